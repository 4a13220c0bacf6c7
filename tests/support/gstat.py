"""The files and models of tests/reference/README.md."""

from pathlib import Path

import numpy as np
import pandas as pd

import orelab as ol
from orelab import Ellipsoid, Exponential, Gaussian, Nugget, Spherical


def tilted(radii, azimuth, dip, rake):
    return Ellipsoid(*radii, azimuth=azimuth, dip=dip, rake=rake)


W_ANI = (
    Nugget(22000)
    + Spherical(40000, Ellipsoid(30, 25, azimuth=166))
    + Spherical(45000, Ellipsoid(150, 50, azimuth=166))
)
W_ISO = Nugget(20000) + Spherical(45000, 35) + Exponential(30000, 90)
J_ISO = Nugget(0.2) + Spherical(0.15, 0.3) + Exponential(0.1, 1.5)
NEST2 = (
    Nugget(0.1)
    + Spherical(0.4, Ellipsoid(60, 25, azimuth=30))
    + Exponential(0.3, Ellipsoid(120, 40, azimuth=166))
    + Gaussian(0.2, Ellipsoid(90, 60, azimuth=75))
)
NEST3 = (
    Nugget(0.1)
    + Spherical(0.4, tilted((60, 30, 12), 35, -20, 15))
    + Exponential(0.3, tilted((120, 70, 25), 130, 25, -40))
    + Gaussian(0.2, tilted((90, 60, 45), 290, -55, 70))
)
D_ROT = (
    Nugget(0.15)
    + Spherical(0.55, tilted((70, 40, 18), 35, -20, 15))
    + Exponential(0.4, tilted((160, 90, 45), 35, -20, 15))
)


def reference(name):
    return pd.read_csv(Path(__file__).parents[1] / "reference" / f"{name}.csv")


def agrees(ours, theirs, tolerance=1e-9):
    """The tolerance is a share of the column's largest value. Empty fields must match."""
    assert len(theirs) and np.shape(ours) == np.shape(theirs)
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=tolerance * np.nanmax(np.abs(theirs)))


def polygons(listed_points=True):
    def by_name(name):
        return {
            key: rows[["x", "y"]] for key, rows in reference(name).groupby("polygon", sort=False)
        }

    if listed_points:
        return ol.Polygons(by_name("polygon_vertices"), points=by_name("polygon_points"))
    return ol.Polygons(by_name("polygon_vertices"), spacing=1)


def along_166(kind, sill, *radii):
    return kind(sill, Ellipsoid(*radii, azimuth=166))


INDICATORS = {
    100: Nugget(0.02) + along_166(Spherical, 0.11, 70, 35),
    250: Nugget(0.04) + along_166(Spherical, 0.17, 65, 30),
    500: Nugget(0.10) + along_166(Spherical, 0.14, 50, 25),
    750: Nugget(0.08) + along_166(Exponential, 0.06, 40, 20),
}


def probability_model(short=None, long=None):
    short = short or Ellipsoid(30, 25, azimuth=166)
    long = long or Ellipsoid(150, 50, azimuth=166)
    return ol.Coregionalisation(
        {
            "i": Nugget(0.09) + Spherical(0.09, short) + Spherical(0.07, long),
            "V_uniform": Nugget(0.018) + Spherical(0.035, short) + Spherical(0.031, long),
            ("i", "V_uniform"): -Nugget(0.028) - Spherical(0.048, short) - Spherical(0.04, long),
        }
    )

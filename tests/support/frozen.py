"""Calls of every estimator that commit 5d473c8 released, and the tables that they gave there.

CONTRIBUTING.md says how to unpack that commit. To write tests/reference/released.json from it:

    PYTHONPATH=build/release/helpers:tests .venv/bin/python -m support.frozen
"""

import json
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import orelab as ol
from support.gstat import D_ROT, INDICATORS, W_ANI, W_ISO, polygons, probability_model, reference

FILE = Path(__file__).parents[1] / "reference" / "released.json"

WALKER = reference("data_walker").assign(domain=lambda at: np.where(at.x < 122, "west", "east"))
FEW = WALKER.iloc[::12]
HOLES = reference("data_drillholes")
UNTIDY = pd.concat([WALKER, WALKER[:40].assign(V=WALKER.V[:40] + 90)], ignore_index=True)
UNTIDY.loc[5::17, "V"] = np.nan

BLOCKS = ol.Blocks((0.5, 0.5), (52, 75), (5, 4))
POINTS = ol.Points(pd.concat([BLOCKS.to_frame()[::2], WALKER[7::160][["x", "y"]]]).reset_index())
TILTED = ol.Blocks((10, 10, 40), (20, 20, 10), (3, 3, 2), azimuth=70, dip=-10, rake=15)

NEAR = ol.Search(16, 4, 28)
OCTANTS = ol.Search(12, radius=ol.Ellipsoid(80, 40, azimuth=166), max_per_octant=3)
BY_HOLE = ol.Search(12, 2, ol.Ellipsoid(70, 40, 18, azimuth=35, dip=-20, rake=15), max_per_hole=3)
LISTS = ol.SampleLists({label: range(9 * label, 9 * label + 12) for label in range(0, 20, 2)})
LOGS = ol.Nugget(0.4) + ol.Spherical(1.1, 45)
PARTS = {"proportion": ol.Part(INDICATORS[500], OCTANTS), "low": ol.Part(W_ISO, ol.Search(8))}
JOINT = probability_model()
TOGETHER = WALKER.assign(i=(WALKER.V <= 500).astype(float).mask(WALKER.index % 3 == 0))
PROBABILITY = {250: INDICATORS[250], 500: JOINT}


def side_of(at):
    return np.where(at.x < 122, "west", "east")


def kriged(domain, samples, targets):
    return ol.krige(samples, "V", targets, W_ISO if domain == "west" else W_ANI, ol.Search(12))


def indicators(domain, samples, targets):
    return ol.krige_indicators(samples, "V", targets, INDICATORS, ol.Search(12))


def passed(targets, search):
    return ol.krige(WALKER, "V", targets, W_ANI, search)


def on(function, samples, *arguments, **options):
    return partial(function, samples, "grade" if samples is HOLES else "V", *arguments, **options)


def cokriged(targets, search, **options):
    return partial(ol.cokrige, TOGETHER, "i", targets, JOINT, search, **options)


CASES = {
    "krige points": on(ol.krige, WALKER, POINTS, W_ANI),
    "krige blocks": on(ol.krige, UNTIDY, BLOCKS, W_ANI, NEAR),
    "krige simple": on(ol.krige, WALKER, BLOCKS, W_ISO, OCTANTS, mean=278),
    "krige positive": on(ol.krige, FEW, BLOCKS, W_ANI, positive_weights=True),
    "krige polygons": on(ol.krige, WALKER, polygons(), W_ANI, ol.Search(24)),
    "krige lists": on(ol.krige, WALKER, BLOCKS, W_ISO, LISTS),
    "krige tilted": on(ol.krige, HOLES, TILTED, D_ROT, BY_HOLE),
    "krige unstable": on(ol.krige, WALKER, BLOCKS, ol.Gaussian(1, 60), ol.Search(12)),
    "restricted": on(ol.krige_restricted, WALKER, BLOCKS, W_ANI, OCTANTS, level=500, reach=15),
    "distance": on(ol.inverse_distance, UNTIDY, BLOCKS, NEAR, power=3),
    "distance points": on(ol.inverse_distance, WALKER, POINTS),
    "distance tilted": on(ol.inverse_distance, HOLES, TILTED, BY_HOLE),
    "distance weights": on(ol.inverse_distance_weights, WALKER, BLOCKS, OCTANTS, target=7),
    "nearest": on(ol.nearest_neighbour, WALKER, BLOCKS, 9),
    "indicators": on(ol.krige_indicators, UNTIDY, BLOCKS, INDICATORS, NEAR, weights="weight"),
    "indicators median": on(ol.krige_indicators, FEW, POINTS, dict.fromkeys([100, 500], W_ISO)),
    "probability": on(ol.krige_indicators, WALKER, BLOCKS, PROBABILITY, NEAR),
    "lognormal": on(ol.krige_lognormal, WALKER, BLOCKS, LOGS, NEAR, zeros=2),
    "lognormal factor": on(
        ol.krige_lognormal, WALKER, POINTS, LOGS, NEAR, shift=30, factor=1.2, spread="neighbours"
    ),
    "cokrige": cokriged(BLOCKS, NEAR),
    "cokrige single": cokriged(POINTS, ol.Search(8), constraint="single", weights="weight"),
    "cokrige simple": cokriged(BLOCKS, None, constraint="none", means={"i": 0.6, "V_uniform": 0.4}),
    "populations": on(ol.krige_two_populations, UNTIDY, BLOCKS, 500, **PARTS),
    "populations kriged": on(
        ol.krige_two_populations, WALKER, BLOCKS, 500, **PARTS, high=ol.Part(W_ISO, NEAR)
    ),
    "passes": partial(ol.in_passes, passed, BLOCKS, [ol.Search(8, 4, 15), NEAR]),
    "domains": partial(ol.by_domain, kriged, WALKER, BLOCKS, side_of),
    "domains one way": partial(
        ol.by_domain, kriged, WALKER, BLOCKS, side_of, soft={("east", "west"): 25}
    ),
    "domains indicators": partial(ol.by_domain, indicators, WALKER, BLOCKS, side_of, soft=10),
    "left out": on(ol.cross_validate, FEW, W_ANI),
    "left out simple": on(ol.cross_validate, FEW, W_ANI, mean=278),
    "left out positive": on(ol.cross_validate, FEW, W_ANI, positive_weights=True),
    "left out holes": on(ol.cross_validate, HOLES, D_ROT, by="hole"),
    "left out search": on(ol.cross_validate, HOLES, D_ROT, BY_HOLE, by="hole"),
    "left out distance": on(ol.cross_validate_inverse_distance, FEW),
    "left out indicators": on(ol.cross_validate_indicators, FEW, PROBABILITY),
    "left out lognormal": on(ol.cross_validate_lognormal, FEW, LOGS, ol.Search(6), zeros=2),
    "explain": on(ol.explain, WALKER, BLOCKS, W_ANI, OCTANTS, target=7),
    "quality": partial(ol.kriging_quality, WALKER, BLOCKS, W_ANI, NEAR),
    "statistics": on(ol.local_statistics, WALKER, BLOCKS, NEAR),
    "spacing": partial(ol.drill_spacing, HOLES, TILTED),
}


def table_of(case):
    """The result as one frame of at most 40 rows."""
    with warnings.catch_warnings(action="ignore", category=ol.DataWarning):
        result = CASES[case]()
    if isinstance(result, ol.Explanation):
        side = result.right_hand_side[:-1]
        return result.samples.assign(side=side, row=result.matrix[2, :-1], mu=result.lagrange)
    if isinstance(result, ol.LocalDistributions):
        above = result.above(400).add_prefix("above ")
        result = pd.concat([result.table, result.mean(), above], axis=1)
    return result[:: -(-len(result) // 40)]


def stored(table):
    columns = json.loads(table.to_json(orient="split", double_precision=13))
    return columns | {"kinds": "".join(dtype.kind for dtype in table.dtypes)}


if __name__ == "__main__":
    lines = [f"{json.dumps(case)}: {json.dumps(stored(table_of(case)))}" for case in CASES]
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")

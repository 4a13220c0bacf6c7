"""A small synthetic deposit at UTM coordinates, and reading the pictures of a 3D view."""

import io

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgb
from PIL import Image

import orelab as ol

UTM = np.array([512_000.0, 7_204_000.0, 600.0])
MARKUP = "<img src=x onerror=alert(1)></script><b>$x^$"


def box(low, high):
    (x0, y0, z0), (x1, y1, z1) = UTM + low, UTM + high
    outline = [(x0, z0), (x1, z0), (x1, z1), (x0, z1)]
    return ol.Solid.from_sections({y0: outline, y1: outline}, ends=0)


def vertical_holes(rocks=("QV", "AND"), at=((20, -15), (60, 30), (115, 30))):
    """Each has 20 m of the first rock, at 5 g/t, over 80 m of the second, at 0.1 g/t."""
    collar = pd.DataFrame(UTM + np.c_[at, np.full(len(at), 70)], columns=[*"xyz"])
    collar = collar.assign(hole=[f"H{n}" for n in range(len(at))], azimuth=0, dip=-90)
    log = pd.DataFrame({"from": [0, 20], "to": [20, 100], "au": [5, 0.1], "rock": rocks})
    return ol.Drillholes(collar, None, collar[["hole"]].merge(log, "cross"), dips="negative down")


def rich_core(**angles):
    """Blocks whose grade falls from the middle outwards."""
    blocks = ol.BlockModel(ol.Blocks(UTM, (10, 8, 5), (10, 8, 10), **angles))
    distance = np.linalg.norm(blocks.coordinates - blocks.coordinates.mean(axis=0), axis=1)
    return blocks.assign(au=8 * np.exp(-distance / 15))


def everything(**options):
    ground = ol.Surface(UTM + np.array([(-9, -9, 70), (130, 0, 75), (40, 90, 60)]), [[0, 1, 2]])
    things = {"lode": box((20, 10, 10), (110, 40, 45)), "ground": ground}
    search = {"search": ol.Ellipsoid(25, 12, 6, azimuth=30, dip=-20), "at": UTM + np.r_[0, 0, 70]}
    return ol.view(vertical_holes(), rich_core(azimuth=75), things, value="au", **search | options)


def pixels_of(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")) / 255


def painted(pixels, colour):
    """Where the picture has this colour, however it is shaded."""
    colour, shown = np.array(to_rgb(colour)), pixels[..., :3]
    light = shown @ colour / (colour @ colour)
    return (np.abs(shown - light[..., None] * colour).max(axis=-1) < 0.02) & (light > 0.4)

"""The one rotation, ellipsoids, planes and solids, and the targets: points, blocks and polygons."""

from orelab.geometry.averaging import average
from orelab.geometry.block_model import BlockModel
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.masks import share_inside
from orelab.geometry.planes import Plane
from orelab.geometry.polygons import Polygons
from orelab.geometry.sections import place_along_lines, true_area
from orelab.geometry.solids import Solid
from orelab.geometry.surfaces import Side, Surface
from orelab.geometry.targets import Blocks, Points
from orelab.geometry.tilings import blocks_within, overlap
from orelab.geometry.unfolding import flatten, unfold

__all__ = [
    "BlockModel",
    "Blocks",
    "Ellipsoid",
    "Plane",
    "Points",
    "Polygons",
    "Side",
    "Solid",
    "Surface",
    "average",
    "blocks_within",
    "flatten",
    "overlap",
    "place_along_lines",
    "share_inside",
    "true_area",
    "unfold",
]

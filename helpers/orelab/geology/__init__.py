"""From logged holes to solids, contact surfaces, domains and local orientations.

>>> import orelab as ol
>>> holes = ol.teaching.SulphideLens().holes  # Synthetic.
>>> lens = ol.geology.vein(holes, "rock", "sulphide")
>>> blocks = ol.BlockModel(lens.grid(20)).split({"lens": lens}, rest=None)
>>> round(float(blocks["volume"].sum()) / lens.volume, 2)
1.0
"""

from orelab.geology.attitudes import orientations
from orelab.geology.checking import Orebody, check_solid
from orelab.geology.contacts import contact
from orelab.geology.shells import shell
from orelab.geology.tagging import group_codes, tag
from orelab.geology.veins import vein

__all__ = [
    "Orebody",
    "check_solid",
    "contact",
    "group_codes",
    "orientations",
    "shell",
    "tag",
    "vein",
]

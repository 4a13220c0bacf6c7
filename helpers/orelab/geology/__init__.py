"""From logged holes to volumes and local orientations."""

from orelab.geology.checking import Orebody, check_solid
from orelab.geology.shells import shell
from orelab.geology.veins import vein

__all__ = ["Orebody", "check_solid", "shell", "vein"]

"""From logged holes to volumes and local orientations."""

from orelab.geology.checking import Orebody, check_solid

__all__ = ["Orebody", "check_solid"]

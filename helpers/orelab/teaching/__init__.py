"""What the notebooks use and a script would not: their set-up, widgets and exercise checks."""

from orelab.teaching._checking import check
from orelab.teaching._confidence_widget import ConfidenceWidget
from orelab.teaching._notebook import setup
from orelab.teaching._variogram_widget import VariogramWidget

__all__ = ["ConfidenceWidget", "VariogramWidget", "check", "setup"]

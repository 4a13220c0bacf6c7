"""Holes, blocks, solids and surfaces in 3D: live in a notebook or a web page, or as a picture."""

from orelab.plots.view.viewing import View, view

__all__ = ["View", "view"]

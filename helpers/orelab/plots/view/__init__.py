"""The 3D view. One scene is drawn by numba as a still picture, and by a browser as a live one."""

from orelab.plots.view.viewing import View, view

__all__ = ["View", "view"]

"""The small plan beside a section, which shows where it lies and which way it looks."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path

from orelab.core.arrays import Array
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, plain
from orelab.plots.sections.layers import broken, central
from orelab.plots.sections.scene import Scene
from orelab.plots.sections.sheets import Sheet, written

_MOST_DOTS = 3000


def draw_ground_plan(ax: Axes, scene: Scene) -> None:
    """What does not depend on the section: the outline of the blocks, the solids and the holes."""
    for blocks in scene.blocks:
        ax.add_artist(Polygon(blocks.footprint, fc="#F1F1F1", ec=GREY, lw=0.5, zorder=0))
    for solid in scene.solids:
        shadow = _shadow(solid.places[solid.mesh.faces, :2])
        look: dict[str, Any] = {"fc": ORANGE, "alpha": 0.3, "lw": 0, "antialiased": False}
        ax.add_artist(PathPatch(shadow, rasterized=True, snap=False, **look))
    for holes in scene.holes:
        ax.plot(*broken(holes.pieces[..., :2]).T, color=GREY, lw=0.3)
        ax.plot(*holes.collars.T[:2], "o", color=INK, ms=1.6, mew=0)
    for samples in scene.samples:
        dots = samples.places[:: 1 + len(samples.places) // _MOST_DOTS]
        ax.plot(*dots.T[:2], "o", color=GREY, ms=1.2, mew=0)
    arrow = {"arrowstyle": "-|>", "color": INK, "lw": 0.8, "shrinkA": 1}
    north: dict[str, Any] = {"ha": "center", "va": "top", "size": 8, "arrowprops": arrow}
    ax.annotate("N", (0.93, 0.99), (0.93, 0.86), "axes fraction", **north)
    ax.set(xticks=[], yticks=[], aspect="equal", anchor="N")
    ax.spines[:].set(visible=True, color=GREY)
    ax.set_title("Key plan", loc="left", size=9, pad=3)


def section_line(sheet: Sheet, corners: Array) -> Array:
    """In plan, the ends of a section at its tie point's height, or the corners of a level one."""
    (left, bottom), (right, top) = corners
    if sheet.level:
        return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
    height = sheet.seen(sheet.through)[1]
    return sheet.located([(left, height), (right, height)])[:, :2]


def frame_key(ax: Axes, scene: Scene, lines: Array) -> None:
    """A square that holds these places on sections, the model, and all but outlying drilling."""
    every = [lines, *([scene.subject[:, :2]] if scene.blocks or scene.solids else [])]
    every += [each.collars[central(each.collars), :2] for each in scene.holes]
    every += [each.places[central(each.places), :2] for each in scene.samples if len(each.places)]
    low, high = (places := np.vstack(every)).min(axis=0), places.max(axis=0)
    middle, half = (low + high) / 2, 0.66 * (high - low).max()
    ax.set(xlim=middle[0] + (-half, half), ylim=middle[1] + (-half, half))


def draw_line(ax: Axes, sheet: Sheet, line: Array, half: float, length_unit: str) -> list[Artist]:
    """The section's line and corridor, its ends, the direction of looking, and a scale."""
    size, (right, _, front) = float(np.ptp(ax.get_xlim())), sheet.axes[:, :2]
    drawn = _draw_scale(ax, size, length_unit)
    if sheet.level:
        return [*drawn, ax.add_artist(Polygon(line, fill=False, ec=BLUE, lw=1.2, zorder=3))]
    if sheet.vertical and half:
        band = np.vstack([line + half * front, line[::-1] - half * front])
        drawn.append(ax.add_artist(Polygon(band, fc=BLUE, alpha=0.2, lw=0, zorder=3)))
    drawn += ax.plot(*line.T, color=BLUE, lw=1.2, zorder=3, scalex=False, scaley=False)
    look: dict[str, Any] = {"ha": "center", "va": "center", "size": 8, "weight": "bold"}
    look["bbox"] = {"fc": "white", "lw": 0, "alpha": 0.7, "pad": 0.5}
    for end, outwards, name in zip(line, (-right, right), ("A", "A'"), strict=True):
        x, y = end + 0.06 * size * outwards
        drawn.append(ax.text(x, y, name, color=BLUE, **look))
        step = -0.09 * size * front / np.linalg.norm(front)
        head = {"head_width": 0.035 * size, "length_includes_head": True, "width": 0.007 * size}
        drawn.append(ax.arrow(*end, *step, fc=BLUE, lw=0, zorder=3, **head))
    return drawn


def _draw_scale(ax: Axes, size: float, length_unit: str) -> list[Artist]:
    power = 10 ** np.floor(np.log10(size / 3))
    length = max(each for each in (power, 2 * power, 5 * power) if each <= size / 3)
    place: dict[str, Any] = {"transform": ax.transAxes, "color": INK}
    bar = ax.plot(
        [0.04, 0.04 + length / size], [0.04, 0.04], lw=1.5, solid_capstyle="butt", **place
    )
    return [*bar, ax.text(0.04, 0.06, plain(f"{written(length)} {length_unit}"), size=7, **place)]


def _shadow(triangles: Array) -> Path:
    """Those that turn one way in plan. Of a closed solid they cover it all, and none cancels."""
    (ax, ay), (bx, by) = np.moveaxis(triangles[:, 1:] - triangles[:, :1], 0, 2)
    return Path.make_compound_path_from_polys(triangles[ax * by > ay * bx])

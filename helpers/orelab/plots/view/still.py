"""The still picture: the shapes, with a frame behind them and a legend, north and a scale."""

import io
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle
from PIL import Image

from orelab.core.arrays import Array
from orelab.geometry.planes import Plane
from orelab.plots.common.style import GREY, INK, PALE
from orelab.plots.common.text import fit_fonts, plain
from orelab.plots.view.pose import Pose
from orelab.plots.view.raster import render
from orelab.plots.view.scene import Scale, Scene

WIDTH, HEIGHT = 900, 560
STAGE = 740  # The width of the picture itself. The legend has the rest.
_LINE = 17


def still(scene: Scene, pose: Pose, sharpness: int = 1) -> bytes:
    """A PNG, with `sharpness` pixels each way for each pixel of the layout."""
    figure = Figure((WIDTH / 100, HEIGHT / 100), 100 * sharpness, facecolor="white")
    figure.set_layout_engine("none")
    lines = [caption(scene, pose), *scene.notes]
    rows = [row for line in lines for row in textwrap.wrap(line, 135)][:8]
    bottom, top = _LINE * len(rows) + 8, HEIGHT - (28 if scene.title else 0)
    page = _panel(figure, 0, WIDTH, HEIGHT)
    _write(page, 8, HEIGHT - 16, _short(scene.title, 95), size=11, weight="bold")
    for number, row in enumerate(rows):
        _write(page, 8, bottom - 12 - _LINE * number, row)
    _legend(page, scene, pose, top - 16, bottom)
    stage = _panel(figure, bottom, STAGE, height := top - bottom)
    _frame(stage, scene, pose, height)
    pixels = render(scene, pose, STAGE, height, sharpness)
    stage.imshow(
        (255 * pixels).round().astype(np.uint8),
        extent=(0, STAGE, 0, height),
        origin="upper",
        aspect="auto",
        interpolation="none",
        zorder=2,
    )
    _north(stage, pose, np.array([46, height - 46]))
    _scale_bar(stage, pose.magnification(STAGE, height), scene.length_unit)
    fit_fonts(figure)
    (canvas := FigureCanvasAgg(figure)).draw()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(
        png := io.BytesIO(), "png"
    )
    return png.getvalue()


def caption(scene: Scene, pose: Pose) -> str:
    tilt = f"{abs(pose.dip):.0f}° {'up' if pose.dip > 0 else 'down'}"
    words = [f"Looking towards {round(pose.azimuth) % 360:03d}°, {tilt}."]
    if pose.cutoff is not None and scene.scale is not None:
        words.append(f"{scene.cut} with {scene.scale.label} of {pose.cutoff:,.10g} or more.")
    if pose.plane is not None:
        thick = f", {pose.thickness:g} {scene.length_unit} thick" if pose.thickness else ""
        words.append(f"Slice {_where(plane_of(scene, pose))}{thick}.")
    if names := [scene.entries[number].label for number in sorted(pose.hidden)]:
        words.append(f"Hidden: {', '.join(names[:5])}{' and more' * (len(names) > 5)}.")
    return " ".join(words)


def plane_of(scene: Scene, pose: Pose) -> Plane:
    """The slice in true coordinates, through its point that is nearest the middle of the frame."""
    assert pose.plane is not None
    normal, middle = pose.slab()[0], scene.frame.mean(axis=0)
    through = scene.origin + middle + (pose.offset - middle @ normal) * normal
    return Plane(pose.plane[0], pose.plane[1], through.round(6).tolist())


def _where(plane: Plane) -> str:
    x, y, z = (f"{round(each, 1) + 0:,.12g}" for each in plane.through)
    if (square := np.abs(plane.axes[2]) > 1 - 1e-9).any():
        return [f"at {x} E", f"at {y} N", f"at elevation {z}"][square.argmax()]
    attitude = f"striking {round(plane.strike) % 360:03d}° and dipping {abs(plane.dip):.0f}°"
    return f"{attitude} through {x} E, {y} N, {z}"


def _panel(figure: Figure, bottom: int, width: int, height: int) -> Axes:
    """Axes whose units are pixels."""
    ax = figure.add_axes((0, bottom / HEIGHT, width / WIDTH, height / HEIGHT))
    ax.set(xlim=(0, width), ylim=(0, height), autoscale_on=False)
    ax.set_axis_off()
    return ax


def _write(ax: Axes, x: float, y: float, text: str, **style: Any) -> None:
    ax.text(x, y, plain(text), {"size": 9, "color": INK, "va": "center", "zorder": 4} | style)


def _short(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _legend(ax: Axes, scene: Scene, pose: Pose, y: float, bottom: float) -> None:
    x = STAGE + 12
    if scene.scale is not None:
        y = _colour_bar(ax, scene.scale, x, y)
    shown = [each for number, each in enumerate(scene.entries) if number not in pose.hidden]
    heading = ""
    for number, entry in enumerate(shown := sorted(shown, key=lambda each: bool(each.heading))):
        if y < bottom + 2 * _LINE and number < len(shown) - 1:
            _write(ax, x, y, f"and {len(shown) - number} more")
            return
        if entry.heading != heading:
            _write(ax, x, y - 6, _short(heading := entry.heading, 17), weight="bold")
            y -= _LINE + 7
        ax.add_patch(Rectangle((x, y - 5), 16, 11, fc=entry.colour, lw=0))
        for row in textwrap.wrap(entry.label, 17, max_lines=2, placeholder="…") or [""]:
            _write(ax, x + 22, y, row)
            y -= _LINE


def _colour_bar(ax: Axes, scale: Scale, x: float, y: float) -> float:
    """Returns the height at which the legend goes on."""
    _write(ax, x, y, _short(scale.label, 17), weight="bold")
    foot = y - 14 - _LINE * len(scale.colours)
    for number, colour in enumerate(scale.colours):
        ax.add_patch(Rectangle((x, foot + _LINE * number), 16, _LINE, fc=colour, lw=0))
    for number, level in enumerate(scale.levels, 1):
        _write(ax, x + 22, foot + _LINE * number, f"{level:,.10g}")
    return foot - 22


def _frame(ax: Axes, scene: Scene, pose: Pose, height: int) -> None:
    """Grid the three far walls of the frame, and write coordinates along their outer edges."""
    turn = pose.axes[:2].T * pose.magnification(STAGE, height)

    def seen(place: Array) -> Array:
        return (place - pose.centre) @ turn + [STAGE / 2, height / 2]

    def moved(place: Array, axis: int, to: float) -> Array:
        return np.where(np.arange(3) == axis, to, place)

    far, near = np.where(pose.axes[2] >= 0, scene.frame, scene.frame[::-1])
    # Each label takes a middle and a half size. The scale and the compass have theirs already.
    lines, taken = [], [np.array([70, 16, 66, 14]), np.array([46, height - 46, 40, 40])]
    for axis, ticks in enumerate(scene.ticks):
        others = [other for other in range(3) if other != axis]
        for place in [far[axis], near[axis], *(tick.place for tick in ticks)]:
            start = moved(far, axis, place)
            lines += [[seen(start), seen(moved(start, other, near[other]))] for other in others]
        edges = [moved(far, other, near[other]) for other in others]
        edge = min(edges, key=lambda each: seen(each)[0 if axis == 2 else 1])
        if np.hypot(*turn[axis]) < 0.2 * np.hypot(*turn.T).max():  # It is seen end on.
            continue
        outward = np.array([turn[axis, 1], -turn[axis, 0]]) / np.hypot(*turn[axis])
        outward *= 1 if outward @ (seen(edge) - seen((far + near) / 2)) > 0 else -1
        for place, label in ticks:
            half = np.array([3.4 * len(label) + 2, 7])
            spot = seen(moved(edge, axis, place)) + outward * (np.abs(outward) @ half + 3)
            free = all((np.abs(spot - other[:2]) > half + other[2:]).any() for other in taken)
            if free and (spot > half).all() and (spot + half < [STAGE, height]).all():
                taken.append(np.r_[spot, half])
                _write(ax, spot[0], spot[1], label, size=8, color="#555555", ha="center")
    ax.add_collection(LineCollection(lines, colors=PALE, linewidths=0.6, zorder=1), autolim=False)


def _north(ax: Axes, pose: Pose, middle: Array) -> None:
    """A compass that lies level, but is never so flat on the screen that it cannot be read."""
    turn, flat = np.radians(pose.azimuth), np.sin(np.radians(-pose.dip))
    flat = max(abs(flat), 0.4) * (-1 if pose.dip > 0 else 1)
    east, north = 26 * np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    east, north = east * [1, flat], north * [1, flat]
    angle = np.linspace(0, 2 * np.pi, 48)[:, None]
    ring = middle + np.cos(angle) * east + np.sin(angle) * north
    arrow = middle + np.array([[0, 1], [0.4, -0.75], [0, -0.35], [-0.4, -0.75]]) @ [east, north]
    ax.add_patch(Polygon(ring, fc="white", ec=GREY, lw=0.7, zorder=3))
    ax.add_patch(Polygon(arrow, fc=INK, lw=0, zorder=3))
    x, y = middle + north * (1 + 10 / np.hypot(*north))
    _write(ax, x, y, "N", ha="center", weight="bold")


def _scale_bar(ax: Axes, magnification: float, unit: str) -> None:
    """With no perspective, it is true for any line that is square to the line of sight."""
    power = 10.0 ** np.floor(np.log10(120 / magnification))
    length = max(step * power for step in (1, 2, 5) if step * power * magnification <= 120.001)
    wide = length * magnification
    ax.add_patch(Rectangle((12, 8), wide, 5, fc="white", ec=INK, lw=0.7, zorder=3))
    ax.add_patch(Rectangle((12, 8), wide / 2, 5, fc=INK, lw=0, zorder=3))
    _write(ax, 12 + wide / 2, 23, f"{length:,.10g} {unit}", ha="center")

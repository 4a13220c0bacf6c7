"""What surrounds a section: full coordinates on its axes, a title, a colour bar and a legend."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.markers import CARETLEFTBASE, CARETRIGHTBASE
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator

from orelab.plots.common.style import GREY, INK, plain, thousands, with_unit
from orelab.plots.sections.scene import Paints, Scene, Shown
from orelab.plots.sections.sheets import Sheet, initials, written

_POINTS = 8.5
_MOST_KEYS = 14


class _Coordinates(Locator):
    """Ticks at round values of a coordinate of the mine, as many as there is room to write.

    Each is labelled with all the `shown` coordinates of its place on the frame's edge.
    """

    def __init__(self, ax: Axes, sheet: Sheet, side: int, shown: dict[int, str]) -> None:
        self._ax, self._sheet, self._side, self._shown = ax, sheet, side, shown
        self._leading = max(shown, key=lambda each: abs(sheet.axes[side, each]))
        self.state = sheet.axes.tolist(), sheet.origin[list(shown)].tolist(), shown
        self._decimals = 0

    def __call__(self) -> Sequence[float]:
        return self.tick_values(*(self._ax.get_xlim, self._ax.get_ylim)[self._side]())

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        start, rate = self._at(0)[self._leading], self._sheet.axes[self._side, self._leading]
        low, high = sorted(start + rate * np.array([vmin, vmax]))
        # Decimals where a whole unit would be more than a fiftieth of the axis.
        self._decimals = max(0, int(np.ceil(np.log10(50 / (high - low)))))
        letters = max(len(row) for end in (vmin, vmax) for row in self.label(end).split("\n"))
        room = self._ax.bbox.size[self._side] * 72 / self._ax.figure.dpi / _POINTS
        least = 1.4 if self._side else 0.62 * letters + 0.6  # Both are in heights of a letter.
        for needed in (max(least + 1, room / 9), least):
            step = _round_step(needed / room * (high - low))
            ticks = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)
            if len(ticks) > 2:
                break
        return list((ticks - start) / rate)

    def label(self, value: float, _: Any = None) -> str:
        place, shown = self._at(value), self._shown.items()
        return "\n".join(written(place[axis], self._decimals) + letter for axis, letter in shown)

    def _at(self, value: float) -> Any:
        edge = self._ax.get_xlim()[0] if self._side else self._ax.get_ylim()[0]
        return self._sheet.located([edge, value] if self._side else [value, edge])


def _round_step(least: float) -> float:
    steps = 10 ** np.floor(np.log10(least)) * np.array([1, 2, 5, 10])
    return float(steps[steps >= least][0])


def frame_sheet(ax: Axes, sheet: Sheet, length_unit: str) -> None:
    """Box the axes, and give them eastings and northings, and elevations."""
    shown = [{0: " E"}, {1: " N"}] if sheet.level else [{0: " E", 1: " N"}, {2: ""}]
    across = "Easting and northing" + ("" if sheet.vertical else " of the lower edge")
    names = ["Easting", "Northing"] if sheet.level else [across, "Elevation"]
    for side, axis in enumerate([ax.xaxis, ax.yaxis]):
        ticks = _Coordinates(ax, sheet, side, shown[side])
        # A widget draws its axes again whenever they get a new locator.
        if getattr(axis.get_major_locator(), "state", None) != ticks.state:
            axis.set(major_locator=ticks, major_formatter=FuncFormatter(ticks.label))
        axis.set_label_text(with_unit(names[side], length_unit), size=9)


def style_axes(ax: Axes) -> None:
    ax.spines[:].set_visible(True)
    ax.tick_params(labelsize=_POINTS)
    ax.grid(color="#E6E6E6", lw=0.5)
    ax.xaxis.set_zorder(-1)
    ax.yaxis.set_zorder(-1)


def mark_ends(ax: Axes, sheet: Sheet) -> None:
    """A and A', as on the key plan, with the point of the compass at each."""
    strike, backing = sheet.plane.strike, {"fc": "white", "lw": 0, "alpha": 0.8, "pad": 1}
    ends = [(0, "left", f"A  {initials(strike + 180)}"), (1, "right", f"{initials(strike)}  A'")]
    for side, align, text in [] if sheet.level else ends:
        place = {"xycoords": "axes fraction", "textcoords": "offset points", "ha": align}
        look: dict[str, Any] = {"va": "top", "weight": "bold", "size": 10, "bbox": backing, **place}
        ax.annotate(text, (side, 1), (5 - 10 * side, -5), **look)


def caption(scene: Scene, half: float, stretch: float, length_unit: str) -> str:
    """The scale and the corridor."""
    text = "True scale" if stretch == 1 else f"Stretched {stretch:g} times upwards"
    near = " and ".join(["holes"] * bool(scene.holes) + ["samples"] * bool(scene.samples))
    reach = plain(f"{written(half, 3)} {length_unit}".strip())
    return f"{text}, with {near} up to {reach} to each side" if near else text


def draw_bar(ax: Axes, paints: Paints, label: str) -> None:
    """A level colour bar, with an arrow at an end that some values lie beyond, if one is needed."""
    graded = [paint for paint in paints.values() if not paint.names]
    ax.set_visible(bool(graded))
    if not graded:
        return
    colours, scale = graded[0].colours, graded[0].scale
    low, high = np.array([scale.vmin, scale.vmax], np.float64)
    ramp = np.linspace(0, 1, 256)[None]
    ax.imshow(ramp, colours, extent=(low, high, 0, 1), aspect="auto", interpolation="nearest")
    for end, marker, beyond, limit in [
        (0, CARETLEFTBASE, np.less, low),
        (1, CARETRIGHTBASE, np.greater, high),
    ]:
        if any(beyond(paint.values, limit).any() for paint in graded):
            look: dict[str, Any] = {"ms": 9, "mew": 0, "clip_on": False, "transform": ax.transAxes}
            ax.plot(end, 0.5, marker=marker, color=colours(float(end)), **look)
    ax.set(xlim=(low, high), ylim=(0, 1))
    ax.set_xlabel(label, size=9)


def style_bar(ax: Axes) -> None:
    ax.spines[:].set_visible(False)
    ax.set_yticks([])
    ax.tick_params(labelsize=_POINTS)
    ax.xaxis.set(major_locator=MaxNLocator(4, steps=[1, 2, 5, 10]), major_formatter=thousands())
    ax.xaxis.set_label_position("top")


def legend_keys(
    ax: Axes, scene: Scene, shown: Shown, paints: Paints
) -> list[tuple[str, dict[str, Any]]]:
    """The name and the style of each line and each code that is on these axes."""
    keys = [(plain(name), look) for name, look in shown.lines.items()]
    if any(len(shown.layers[layer].pieces) for layer in scene.holes):
        trace = {"color": INK, "lw": 0.6, "marker": "o", "ms": 2.5, "markevery": [0]}
        keys.append(("collar and trace", trace))
    if any(len(shown.layers[layer].rows) for layer in scene.samples):
        keys.append(("sample", {"color": GREY, "lw": 0, "marker": "o", "ms": 4}))
    codes = {}
    for layer, paint in paints.items():
        drawn = shown.layers[layer]
        numbers = np.unique(paint.values[drawn.rows[drawn.framed(ax)]] if paint.names else [])
        for number in numbers[np.isfinite(numbers)].astype(int):
            codes[number, paint.names[number]] = paint.colours(paint.scale(number))
    keys += [(plain(name), {"fc": colour}) for (_, name), colour in sorted(codes.items())]
    if (more := len(keys) - _MOST_KEYS + 1) > 1:
        keys[_MOST_KEYS - 1 :] = [(f"and {more} more", {"fc": "none"})]
    return keys


def draw_legend(ax: Axes, keys: list[tuple[str, dict[str, Any]]]) -> None:
    if keys:
        handles = [Patch(**look) if "fc" in look else Line2D([], [], **look) for _, look in keys]
        names = ["\n".join(textwrap.wrap(name, 24)[:2]) for name, _ in keys]
        spacing = {"borderaxespad": 0, "borderpad": 0, "labelspacing": 0.3}
        key = ax.legend(handles, names, loc="upper left", fontsize=8, frameon=False, **spacing)
        key.set_in_layout(False)

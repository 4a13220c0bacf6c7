"""A figure that turns into a PNG quickly, by drawing again only what has changed."""

import io
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.patches import PathPatch
from matplotlib.text import Text
from PIL import Image

from orelab.core.arrays import Array
from orelab.core.errors import expecting
from orelab.plots.common.style import GREY, INK
from orelab.plots.common.text import fit_fonts, plain
from orelab.teaching.framework.pixels import Layer, frame_of, quick_png


class Picture:
    """What is on the figure when this is made stays. What is drawn later lasts until `clear`.

    Ticks and labels take most of matplotlib's time, so each axes is kept as pixels until its own
    limits, ticks or labels change.
    """

    def __init__(self, figure: Figure, title: str = "") -> None:
        self.figure, self._canvas = figure, FigureCanvasAgg(figure)
        self._renderer = self._canvas.get_renderer()
        self._scratch = RendererAgg(*self._canvas.get_width_height(), figure.dpi)
        self._lasting = {child for ax in figure.axes for child in ax.get_children()}
        self._layers: dict[Artist, Layer] = {}
        self._states: dict[Artist, object] = {}
        self._background: Any = None
        self._kept: dict[str, tuple[object, list[Artist]]] = {}
        self._wanted: set[str] = set()  # The kept parts asked for since `clear`.
        self._above = [self._strip([title], "white", 11, "bold")] if title else []
        figure.text(0, 0, plain(title), visible=False)  # So that one note on fonts covers it too.

    @property
    def size(self) -> tuple[int, int]:
        """In pixels, with the title."""
        width, height = self._canvas.get_width_height()
        return width, height + sum(map(len, self._above))

    def clear(self) -> None:
        kept = set(self._kept_artists())
        for artist in self._passing():
            if artist not in kept:
                artist.remove()
        for ax in self.figure.axes:
            ax.containers.clear()
        self._wanted.clear()

    def keep(self, name: str, state: object, draw: Callable[[], object]) -> None:
        """Call `draw`, unless the last picture had this part in an equal state: then show that.

        Among artists of one zorder, kept ones lie lowest, in the order of their names. A kept
        legend is stored as pixels, so it needs a fixed place.
        """
        if name not in self._kept or self._kept[name][0] != state:
            self._drop(name)
            before = set(self._passing())
            draw()
            self._kept[name] = state, [each for each in self._passing() if each not in before]
        self._wanted.add(name)

    def png(self) -> bytes:
        for name in self._kept.keys() - self._wanted:
            self._drop(name)
        fit_fonts(self.figure)
        kept, passing = self._kept_artists(), self._shown()
        self._draw_background(passing)
        for artist in passing:
            if isinstance(artist, Legend) and artist in kept:
                self._layer(artist, artist.parent.bbox.bounds).draw(self._renderer)
            else:
                artist.draw(self._renderer)
        return quick_png(np.vstack([*self._above, self._canvas.buffer_rgba()]))

    def still(self, lines: Sequence[str]) -> bytes:
        """The last picture with these lines under it, for readers who do not run the notebook."""
        below, stream = self._strip(lines, "#F3F3F3", 9, "normal"), io.BytesIO()
        pixels = np.vstack([*self._above, self._canvas.buffer_rgba(), below])
        Image.fromarray(pixels).convert("RGB").save(stream, "png", compress_level=9)
        return stream.getvalue()

    def _draw_background(self, passing: list[Artist]) -> None:
        parts = sorted(self.figure.get_children()[1:], key=Artist.get_zorder)  # After its patch.
        states = {part: _state_of(part) for part in parts}
        if states == self._states:
            self._canvas.restore_region(self._background)
            return
        for artist in passing:
            artist.set_visible(False)
        self._renderer.clear()
        self.figure.patch.draw(self._renderer)
        for part, state in states.items():
            self._layer(part, state).draw(self._renderer)
        for artist in passing:
            artist.set_visible(True)
        self._states, self._background = states, self._canvas.copy_from_bbox(self.figure.bbox)

    def _layer(self, artist: Artist, state: object) -> Layer:
        if artist not in self._layers or self._layers[artist].state != state:
            self._layers[artist] = Layer.of(artist, state, self._scratch)
        return self._layers[artist]

    def _drop(self, name: str) -> None:
        for artist in self._kept.pop(name, (None, []))[1]:
            self._layers.pop(artist, None)
            artist.remove()

    def _strip(self, lines: Sequence[str], colour: str, points: float, weight: str) -> Any:
        """The pixels of these lines, wrapped to the figure's width."""
        width, dpi = self.figure.get_figwidth(), self.figure.dpi
        letters = int(width * (110 if weight == "bold" else 126) / points)
        rows = [row for line in lines for row in textwrap.wrap(line, letters)]
        size = (width, round(0.2 * len(rows) + 0.1, 1))
        strip = Figure(size, dpi, facecolor=colour, constrained_layout=False)
        text = plain("\n".join(rows))
        strip.text(
            0.01, 0.5, text, va="center", size=points, weight=weight, color=INK, linespacing=1.5
        )
        with expecting("no font"):  # The figure itself has said so.
            fit_fonts(strip)
        canvas = FigureCanvasAgg(strip)
        canvas.draw()
        return np.array(canvas.buffer_rgba())

    def _kept_artists(self) -> list[Artist]:
        return [artist for name in sorted(self._kept) for artist in self._kept[name][1]]

    def _shown(self) -> list[Artist]:
        """The passing artists, lowest first. The order does not depend on when they were made."""
        artists = dict.fromkeys([*self._kept_artists(), *self._passing()])
        return sorted(filter(Artist.get_visible, artists), key=Artist.get_zorder)

    def _passing(self) -> list[Artist]:
        added = [c for ax in self.figure.axes for c in ax.get_children() if c not in self._lasting]
        return [artist for artist in added if not _of_a_colour_bar(artist)]


def _of_a_colour_bar(artist: Artist) -> bool:
    """A bar replaces its own colours and arrows when its scale changes."""
    ax = artist.axes
    return (
        isinstance(artist, QuadMesh | PathPatch) and isinstance(ax, Axes) and "outline" in ax.spines
    )


def _state_of(part: Artist) -> object:
    if isinstance(part, Axes):
        colours = [each for each in part.collections if _of_a_colour_bar(each)]
        return frame_of(part), colours, [_state_of(inset) for inset in part.child_axes]
    return part.get_visible(), part.get_text() if isinstance(part, Text) else None


def say_why_empty(ax: Axes, reason: str) -> None:
    """Write across a panel that has nothing to show."""
    place: dict[str, Any] = {"ha": "center", "va": "center", "transform": ax.transAxes}
    ax.text(0.5, 0.5, reason, color=INK, size=9, bbox={"fc": "white", "ec": GREY}, **place)


def show_to_scale(ax: Axes, places: Array) -> None:
    """Fill fixed axes with a plan of these (x, y), at the same scale both ways."""
    room, low, high = np.array(ax.bbox.size), places.min(axis=0), places.max(axis=0)
    half = 0.6 * room * (((high - low) / room).max() or 1 / room.max())
    (left, bottom), (right, top) = (low + high) / 2 - half, (low + high) / 2 + half
    ax.set(xlim=(left, right), ylim=(bottom, top))

"""Parts of a figure kept as pixels, and pixels as a PNG."""

import struct
import zlib
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.ticker import FixedLocator
from PIL import Image


class Layer(NamedTuple):
    """What an artist drew, on a clear ground, and the state that it was drawn in."""

    state: object
    left: int
    bottom: int
    pixels: Any  # The lowest row first.

    @classmethod
    def of(cls, artist: Artist, state: object, scratch: RendererAgg) -> "Layer":
        scratch.clear()
        artist.draw(scratch)
        whole = np.asarray(scratch.buffer_rgba())
        left, top, right, bottom = Image.fromarray(whole).getbbox() or (0, 0, 1, 1)
        return cls(state, left, len(whole) - bottom, whole[top:bottom, left:right][::-1].copy())

    def draw(self, renderer: RendererAgg) -> None:
        renderer.draw_image(renderer.new_gc(), self.left, self.bottom, self.pixels)


def frame_of(ax: Axes) -> object:
    """All that a widget may change of the axes themselves. It is quick, and changes nothing."""
    titles = [ax.get_title(side) for side in ("left", "center", "right")]
    place = ax.get_position(original=True).bounds, ax.get_aspect(), ax.get_visible(), ax.axison
    axes = ax.get_xlim(), ax.get_ylim(), _marks(ax.xaxis), _marks(ax.yaxis)
    return titles, place, axes


def _marks(axis: Axis) -> object:
    locator, formatter = axis.get_major_locator(), axis.get_major_formatter()
    ticks: object = locator, formatter
    if isinstance(locator, FixedLocator):  # `set_ticks` makes new objects, even for the same ticks.
        ticks = (places := list(locator())), formatter.format_ticks(places)
    return axis.get_label_text(), axis.get_scale(), axis.get_visible(), ticks


def quick_png(pixels: Any) -> bytes:
    """Pillow tries several filters on each row, which takes most of its time. This uses none."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 3 * width), np.uint8)  # Each starts with its filter's number.
    colours = Image.fromarray(pixels).tobytes("raw", "RGB")
    rows[:, 1:] = np.frombuffer(colours, np.uint8).reshape(height, -1)
    header = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)  # 8 bits each of RGB.
    chunks = [b"IHDR" + header, b"IDAT" + zlib.compress(rows.data, 1), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )

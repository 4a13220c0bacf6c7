"""What every file of shapes is first read into: named items, among which a reader chooses."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.errors import InputError, counted, listed
from orelab.geometry.coordinates import coordinate_frame, require_mappable

MAX_TRIANGLES = 5_000_000
MAX_POINTS = 3 * MAX_TRIANGLES

Names = str | Sequence[str] | None
Content = Literal["triangles", "intervals", "lines", "points", "blocks"]
_READERS = {
    "triangles": "ol.read_solid or ol.read_surface",
    "lines": "ol.read_strings or ol.read_surface",
    "points": "ol.read_surface or ol.files.read_layers",
    "blocks": "ol.BlockModel.read",
    "intervals": "ol.files.read_layers",
}


class Item(NamedTuple):
    """One kind of content on one layer. It is decoded only if it is wanted.

    `load` gives triangles as an array of (triangle, corner, axis), blocks as a block model, and
    the rest as a frame with x, y and z. Lines have a `segment` too.
    """

    layer: str
    content: Content
    load: Callable[[], Any]


def ready(layer: str, content: Content, value: Any) -> Item:
    return Item(layer, content, lambda: value)


def chosen(
    items: list[Item], wanted: Sequence[Content], layer: Names, notes: list[str], one: bool = True
) -> list[Item]:
    """The items on the layers named, or else those of the first `wanted` content that there is.

    With `one`, layers are never put together unless the user has listed them.
    """
    among = items if layer is None else _named(items, layer)
    found = [item for item in among if item.content in wanted]
    if any(item.content == "triangles" for item in found):
        found = [item for item in found if item.content == "triangles"]
    if not found:
        has = f"It has {_described(among)}. Use {_READERS[among[0].content]}. " if among else ""
        where = "" if layer is None else " on that layer"
        raise InputError(
            f"It holds no {' or '.join(wanted)}{where}. {has}{' '.join(notes)}".strip()
        )
    names = list(dict.fromkeys(item.layer for item in found))
    if one and layer is None and len(names) > 1:
        together = "" if "blocks" in wanted else " A list of names reads those layers as one."
        raise InputError(
            f"It has {found[0].content} on {len(names):,} layers: {listed(names)}. Choose, as in "
            f"layer={names[0]!r}.{together} ol.files.read_layers gives each under its name."
        )
    if others := [item for item in among if item not in found and item.content != "intervals"]:
        notes.append(f"Left out its {_described(others)}.")
    return found


def _named(items: list[Item], layer: Any) -> list[Item]:
    asked = [str(name) for name in (layer if isinstance(layer, list | tuple) else [layer])]
    names, picked = list(dict.fromkeys(item.layer for item in items)), set[str]()
    for name in asked:
        alike = [name] if name in names else [n for n in names if n.casefold() == name.casefold()]
        if len(alike) != 1:
            raise InputError(f"It has no layer '{name}'. Its layers are {listed(names) or 'none'}.")
        picked.update(alike)
    return [item for item in items if item.layer in picked]


def _described(items: list[Item]) -> str:
    contents = dict.fromkeys(item.content for item in items)
    layers = {c: [item.layer for item in items if item.content == c] for c in contents}
    return " and ".join(f"{content} on {listed(names, 6)}" for content, names in layers.items())


def line_frame(lines: Sequence[Array]) -> pd.DataFrame:
    frame = coordinate_frame(np.vstack(lines))
    frame.insert(0, "segment", np.repeat(np.arange(len(lines)) + 1, list(map(len, lines))))
    return frame


def lines_in(frame: pd.DataFrame) -> list[Array]:
    """The points of each run of rows that have one `segment`."""
    segments = pd.factorize(frame["segment"])[0]
    places = frame[["x", "y", "z"]].to_numpy(np.float64, copy=True)
    return np.split(places, np.flatnonzero(np.diff(segments)) + 1)


def require_places(places: Array) -> Array:
    if np.isnan(places).any():
        raise InputError("A coordinate is not a number. Export the file again.")
    require_mappable(places, "It")
    return places


def require_at_most(count: int, limit: int, noun: str) -> None:
    if count > limit:
        raise InputError(
            f"It asks for {counted(count, noun)}, and the limit is {limit:,}. Export a smaller "
            "area, or a coarser version."
        )


def rounding(places: Array, form: str, advice: str) -> list[str]:
    """A note, if 32-bit numbers have lost more than a hundredth of these coordinates' unit."""
    step = float(np.spacing(np.abs(places).max(initial=0).astype(np.float32)))
    note = f"{form} has rounded coordinates this large to steps of {step:.2g}. {advice}"
    return [note] if step > 0.01 else []


@contextmanager
def undamaged(form: str, *faults: type[Exception]) -> Iterator[None]:
    """A damaged file can trip its parser anywhere. The user needs one answer for all of that."""
    faults += (ValueError, LookupError, TypeError, AttributeError, ArithmeticError)
    try:
        yield
    except InputError:
        raise
    except faults as error:
        cause = " ".join(str(error).split())[:120].rstrip(".") or type(error).__name__
        raise InputError(
            f"It is cut short or damaged, and cannot be read as {form} ({cause}). Export it again."
        ) from None

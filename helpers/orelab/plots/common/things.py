"""Sorting the holes, samples, blocks, solids and surfaces that one picture is to show."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from orelab.core.errors import InputError
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import AXES, read_coordinates
from orelab.geometry.solids import Solid
from orelab.geometry.surfaces import Surface
from orelab.geometry.targets import Blocks
from orelab.samples.drilling.drillholes import Drillholes

# In the order of the fields of `Things`. Each key is the name of a thing that was given none.
_KINDS: dict[str, type] = {
    "holes": Drillholes,
    "samples": pd.DataFrame,
    "blocks": BlockModel,
    "solid": Solid,
    "surface": Surface,
}


class Things(NamedTuple):
    """Each kind of thing by name, in the order in which they were given."""

    holes: dict[str, Drillholes]
    samples: dict[str, pd.DataFrame]
    blocks: dict[str, BlockModel]
    solids: dict[str, Solid]
    surfaces: dict[str, Surface]


def sort_things(given: Sequence[Any]) -> Things:
    """Sort things by kind. A dict names those that it holds, and a list is looked into.

    Others are named for their kind, and numbered if there are several. No two share a name. A grid
    becomes a block model. Whatever is not in 3D, or has no row with a place, is refused.

    >>> solid = Solid.from_sections({0: [(0, 0), (9, 0), (0, 9)]}, ends=5)
    >>> things = sort_things([solid, {"lode": solid}, [solid, Blocks((0, 0, 0), 1, 2)]])
    >>> list(things.solids), list(things.blocks)
    (['solid 1', 'lode', 'solid 2'], ['blocks'])
    """
    found = [(name, *_checked(thing)) for name, thing in _named(given, None)]
    if not found:
        raise InputError("Give something to draw: holes, samples, blocks, solids or surfaces.")
    wanted = Counter(kind if name is None else name for name, kind, _ in found)
    kinds: dict[str, dict[str, Any]] = {kind: {} for kind in _KINDS}
    taken = {name for name, count in wanted.items() if count == 1}
    for name, kind, thing in found:
        if wanted[name := kind if name is None else name] > 1:
            numbered = (f"{name} {number}" for number in range(1, len(found) + 1))
            taken.add(name := next(each for each in numbered if each not in taken))
        kinds[kind][name] = thing
    return Things(*kinds.values())


def _named(given: Any, name: str | None) -> Iterator[tuple[str | None, Any]]:
    if isinstance(given, Mapping):
        for key, thing in given.items():
            yield from _named(thing, str(key))
    elif isinstance(given, list | tuple):
        for thing in given:
            yield from _named(thing, name)
    elif given is not None:  # Such as the ground of a study that has none.
        yield name, given


def _checked(thing: Any) -> tuple[str, Any]:
    thing = BlockModel(thing) if isinstance(thing, Blocks) else thing
    kind = next((kind for kind, each in _KINDS.items() if isinstance(thing, each)), None)
    if kind is None:
        advice = f" To colour by a column, write value={thing!r}." if isinstance(thing, str) else ""
        raise InputError(
            f"Cannot draw a {type(thing).__name__}. Give an ol.Drillholes, a frame of samples, an "
            f"ol.BlockModel, an ol.Solid or an ol.Surface, or a dict of them by name.{advice}"
        )
    if kind in ("samples", "blocks"):
        places = thing.coordinates if kind == "blocks" else read_coordinates(thing, "the samples")
        if places.shape[1] != len(AXES):
            raise InputError(f"The {kind} have no z. Draw them with block_map or sample_map.")
        if not np.isfinite(places).all(axis=1).any():
            raise InputError(f"The {kind} have no row with an x, a y and a z. Leave them out.")
    return kind, thing

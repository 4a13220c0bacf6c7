"""Which samples a target is estimated from."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

from orelab.core.checks import require_count, require_type
from orelab.core.errors import InputError
from orelab.core.frozen import FrozenDict
from orelab.core.values import literal, settle
from orelab.geometry.ellipsoid import Ellipsoid, require_reach


@dataclass(frozen=True, repr=False)
class Search:
    """Which samples a target is estimated from: the nearest, within the limits given here.

    Samples are taken nearest first, skipping any whose hole or octant is full.

    Parameters
    ----------
    max_samples
        The most samples to use. By default there is no limit.
    min_samples
        A target that finds fewer is not estimated, and has the status "too few samples".
    radius
        How far to look from a target's centre, in the unit of the coordinates. By default there is
        no limit. With an Ellipsoid, nearness is measured in units of that ellipsoid, and the
        octants follow its axes.
    max_per_hole
        The most samples to take from one drillhole. The samples need a `hole` column.
    max_per_octant
        The most samples to take from each of the eight octants round the centre, or from each of
        the four quadrants in 2D.
    min_holes
        A target whose samples come from fewer drillholes is not estimated, and has the status
        "too few holes". It tests the samples that were taken and does not look further, so set
        `max_per_hole` too. The samples need a `hole` column.

    Examples
    --------
    >>> Search(max_samples=16, min_samples=4, radius=80)
    Search(max_samples=16, min_samples=4, radius=80)
    """

    max_samples: int | None = None
    min_samples: int = 1
    radius: float | Ellipsoid | None = None
    _: KW_ONLY
    max_per_hole: int | None = None
    max_per_octant: int | None = None
    min_holes: int = 1

    def __post_init__(self) -> None:
        for name in ("min_samples", "min_holes"):
            settle(self, **{name: require_count(getattr(self, name), name)})
        for name in ("max_samples", "max_per_hole", "max_per_octant"):
            if getattr(self, name) is not None:
                settle(self, **{name: require_count(getattr(self, name), name)})
        if self.radius is not None:
            settle(self, radius=require_reach(self.radius, "radius"))
        for name in ("min_samples", "min_holes"):
            if self.max_samples and (least := getattr(self, name)) > self.max_samples:
                raise InputError(
                    f"{name} ({least}) is above max_samples ({self.max_samples}), so nothing "
                    "could be estimated."
                )

    def __repr__(self) -> str:
        given = {f.name: v for f in fields(self) if (v := getattr(self, f.name)) != f.default}
        shown = (f"{k}={literal(v) if isinstance(v, float) else v}" for k, v in given.items())
        return f"Search({', '.join(shown)})"


@dataclass(frozen=True, repr=False)
class SampleLists:
    """In place of a search: a list of samples for each target, chosen by hand.

    Parameters
    ----------
    lists
        For each target's label, the row labels of the samples to use. A sample may serve several
        targets. A target with no list is not estimated.
    min_samples
        A target with fewer usable samples in its list is not estimated.

    Examples
    --------
    >>> SampleLists({"stope 1": [0, 1, 2], "stope 2": [2, 3]})
    <SampleLists: 2 targets, 2 to 3 samples each>
    """

    lists: Mapping[Any, Iterable[Hashable]]
    min_samples: int = 1

    def __post_init__(self) -> None:
        require_type(self.lists, "lists", Mapping, "a dict of targets and their samples")
        for target, labels in self.lists.items():
            if isinstance(labels, str) or not isinstance(labels, Iterable):
                raise InputError(f"Target '{target}' needs a list of row labels, not {labels!r}.")
        settle(self, lists=FrozenDict({key: tuple(labels) for key, labels in self.lists.items()}))
        settle(self, min_samples=require_count(self.min_samples, "min_samples"))

    def __repr__(self) -> str:
        sizes = [len(tuple(labels)) for labels in self.lists.values()] or [0]
        return (
            f"<SampleLists: {len(self.lists)} targets, {min(sizes)} to {max(sizes)} samples each>"
        )


AnySearch = Search | SampleLists | None


def require_search(search: AnySearch) -> None:
    kinds = Search, SampleLists, type(None)
    require_type(search, "search", kinds, "an ol.Search, ol.SampleLists or None")

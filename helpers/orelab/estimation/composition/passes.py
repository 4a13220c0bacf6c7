"""Estimating in passes, each with a wider search than the one before."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from orelab.core.checks import require_type
from orelab.core.errors import InputError
from orelab.core.values import settle
from orelab.estimation.engine.task import Results, Task
from orelab.estimation.estimator import Estimator, require_estimator
from orelab.estimation.search import Search


@dataclass(frozen=True, repr=False)
class Passes(Estimator):
    """Try each search in turn, on the targets that are still without an estimate.

    The result gains the column `search_pass`, counted from 1. A target that no pass could estimate
    has 0, and the status that the last pass gave it. Each domain of a target, and each part of a
    two-population estimate, takes the first pass that serves it, and the target has the latest.

    Parameters
    ----------
    estimator
        Any estimator that is not in passes already. The searches replace any that it has.
    searches
        A list of Search, the tightest first.

    Examples
    --------
    >>> import orelab as ol, pandas as pd
    >>> sample = pd.DataFrame({"x": [0], "y": [5], "au": [2.0]})
    >>> passes = Passes(ol.InverseDistance(), [ol.Search(radius=10), ol.Search(radius=20)])
    >>> ol.estimate(sample, "au", ol.Blocks((0, 0), 10, (3, 1)), passes).search_pass.tolist()
    [1, 2, 0]
    """

    estimator: Estimator
    searches: Sequence[Search]

    _POSITIONAL, _DISTRIBUTIONS = 2, True

    def __post_init__(self) -> None:
        require_estimator(self.estimator)
        settle(self, searches=checked_searches(self.searches))
        if any(isinstance(each, Passes) for each in self.estimator._all()):
            raise InputError(
                "Passes inside Passes has no meaning, since both would choose the search. List all "
                "the searches in one of them."
            )

    @property
    def _parts(self) -> tuple[Estimator]:
        return (self.estimator,)

    def _run(self, task: Task) -> Results:
        return self.estimator._run(replace(task, searches=tuple(self.searches)))


def checked_searches(searches: Sequence[Search]) -> tuple[Search, ...]:
    if not isinstance(searches, list | tuple) or not searches:
        raise InputError("searches must be a list of one ol.Search or more, the tightest first.")
    for search in searches:
        require_type(search, "Each of searches", Search, "an ol.Search")
    return tuple(searches)

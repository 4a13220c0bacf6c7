"""What all estimators share: each is a small frozen value, which the verbs can run."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import pandas as pd

from orelab.core.checks import require_array, require_type
from orelab.core.errors import InputError
from orelab.core.frozen import FrozenDict
from orelab.estimation import plain
from orelab.estimation.engine.driver import drive
from orelab.estimation.engine.method import Hooks
from orelab.estimation.engine.straddling import COMMON, Rule, Rules
from orelab.estimation.engine.task import Results, StoredWeights, Task


class Estimator(ABC):
    """A way to estimate, which `estimate`, `cross_validate` and `explain` all take.

    It holds no samples and no results. Two that were made alike compare equal, each prints as the
    code that makes it, and `dataclasses.replace` gives a changed copy.

    Examples
    --------
    >>> import orelab as ol
    >>> gold = ol.Restricted(ol.InverseDistance(ol.Search(8)), level=30, reach=15)
    >>> gold
    Restricted(InverseDistance(Search(max_samples=8)), level=30, reach=15)
    >>> Estimator.from_dict(gold.to_dict()) == gold
    True
    """

    # Its own columns, and how each is combined where a target straddles domains.
    _COLUMNS: ClassVar[Rules] = {}
    _POSITIONAL: ClassVar[int] = 1  # How many of its arguments are printed without their names.
    _DISTRIBUTIONS: ClassVar[bool] = False  # Whether a method gives them, or a wrapper keeps them.

    def __init_subclass__(cls) -> None:
        plain.KINDS[cls.__name__] = cls

    @abstractmethod
    def _run(self, task: Task) -> Results: ...

    @property
    def _parts(self) -> tuple[Estimator, ...]:
        """The estimators that it wraps."""
        return ()

    @property
    def _of_samples(self) -> tuple[str, ...]:
        """The columns without which a sample is of no use to it."""
        return ()

    @property
    def _for_one_grade(self) -> bool:
        """Whether it holds a number in a grade's own unit, such as a threshold."""
        return False

    def _all(self) -> Iterator[Estimator]:
        yield self
        for part in self._parts:
            yield from part._all()

    def to_dict(self) -> dict[str, Any]:
        """The estimator as plain data, which can be stored as JSON or TOML.

        Returns
        -------
        A dict of text, numbers, lists and dicts, which `from_dict` turns back into an equal value.
        """
        return plain.to_plain(self)

    @staticmethod
    def from_dict(data: Mapping[str, Any]) -> Estimator:
        """The estimator that `to_dict` described. Nothing in the data is run as code.

        Parameters
        ----------
        data
            A result of `to_dict`, of any kind of estimator.

        Returns
        -------
        An estimator equal to the one that was stored.
        """
        require_estimator(made := plain.from_plain(data), "What the data describe")
        return made

    def __repr__(self) -> str:
        return plain.as_code(self)


class Method(Hooks, Estimator):
    """An estimator that weighs the samples round each target. The driver does all the rest."""

    def _run(self, task: Task) -> Results:
        return drive(self, task)


def require_estimator(estimator: Any, name: str = "estimator") -> None:
    if isinstance(estimator, type) and issubclass(estimator, Estimator):
        raise InputError(f"{name} must be made first: write ol.{estimator.__name__}(...).")
    require_type(estimator, name, Estimator, "an estimator, such as ol.Kriging(model, search)")


def kinds() -> list[type[Estimator]]:
    return [kind for kind in plain.KINDS.values() if issubclass(kind, Estimator)]


def rules_of(*some: type[Estimator]) -> dict[str, Rule]:
    """The rule for each column that these kinds of estimator give. By default, for all kinds."""
    own = {name: rule for kind in some or kinds() for name, rule in kind._COLUMNS.items()}
    return dict(COMMON) | own


def stored_weights(weights: Any) -> StoredWeights:
    """Declustering weights in a form that a frozen value can hold."""
    if weights is None or isinstance(weights, str):
        return weights
    if isinstance(weights, Mapping) or (isinstance(weights, pd.Series) and weights.index.is_unique):
        numbers = require_array([weight for _, weight in weights.items()], "weights")
        return FrozenDict(zip(weights.keys(), numbers.tolist(), strict=True))
    return tuple(require_array(weights, "weights").ravel().tolist())

"""The library's one error and one warning."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import get_args

from orelab.core.kinds import Kind

# A warning issued at the end of a `with` block has contextlib among the library's own frames.
_INTERNAL = ("orelab.", "contextlib")
_collected: "ContextVar[list[DataWarning] | None]" = ContextVar("collected", default=None)
_ignored: set[Kind] = set()


class InputError(ValueError):
    """Input that cannot be used. The message names it and says what to do.

    >>> import orelab as ol
    >>> ol.lower_limit(20, 25, confidence=70)
    Traceback (most recent call last):
    orelab.core.errors.InputError: confidence must be above 0 and below 1, not 70. For 70 %, ...
    """


class _Undo(ExitStack):
    def _ipython_display_(self) -> None:
        """Show nothing when it is the last value of a notebook's cell."""


class DataWarning(UserWarning):
    """Something was dropped, merged or assumed, and the work went on.

    A program should look at `kind` and `count`. The text is for people, and may be reworded.

    Parameters
    ----------
    *args
        The message: what happened, and what to do about it.
    kind
        A short fixed name for what happened, such as "samples merged". The manual's page on
        warnings lists them all.
    count
        How many samples, blocks, rows or other things it concerns. It is 1 if it concerns the call
        as a whole.

    Examples
    --------
    >>> import warnings, orelab as ol
    >>> with warnings.catch_warnings(record=True, action="always", category=DataWarning) as caught:
    ...     table = ol.grade_tonnage([1, None], tonnes=100, cutoffs=[0])
    >>> print(caught[0].message)
    Left out 1 block with no estimate or no tonnage.
    >>> caught[0].message.kind, caught[0].message.count
    ('blocks left out', 1)
    """

    def __init__(self, *args: object, kind: Kind = "other", count: int = 1) -> None:
        super().__init__(*args)
        self.kind, self.count = kind, int(count)

    @staticmethod
    def ignore(*kinds: Kind) -> ExitStack:
        """Stop showing some kinds of warning, once you have understood them.

        Parameters
        ----------
        *kinds
            Such as "negative estimates". All other kinds are still shown.

        Returns
        -------
        Something for a `with` statement, which shows them again at its end. Without `with`, they
        stay hidden until Python is restarted, or a notebook's `setup()` is run again.

        Examples
        --------
        >>> import orelab as ol
        >>> with DataWarning.ignore("blocks left out"):
        ...     table = ol.grade_tonnage([1, None], tonnes=100, cutoffs=[0])
        >>> table.tonnes.tolist()
        [100.0]
        """
        if unknown := [kind for kind in kinds if kind not in get_args(Kind)]:
            raise InputError(
                f"There is no kind of warning {listed(unknown)}. They are "
                f"{listed(sorted(get_args(Kind)), most=200)}."
            )
        undo = _Undo()
        undo.callback(_ignored.difference_update, set(kinds) - _ignored)
        _ignored.update(kinds)
        return undo


def warn(message: str, kind: Kind, count: int = 1) -> None:
    """Issue a DataWarning that points at the caller's line, however deep the library is."""
    warning = DataWarning(message, kind=kind, count=count)
    if (collected := _collected.get()) is not None:
        collected.append(warning)
        return
    if kind in _ignored:
        return
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith(_INTERNAL):
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)


def ignore_none() -> None:
    """Undo every `DataWarning.ignore`."""
    _ignored.clear()


def pass_on(collected: Iterable[DataWarning], prefix: str = "") -> None:
    """Issue warnings that were collected, with their kinds and counts."""
    for warning in collected:
        warn(f"{prefix}{warning}", warning.kind, warning.count)


@contextmanager
def collecting() -> Iterator[list[DataWarning]]:
    """Gather this thread's DataWarnings in a list, for the caller to show in its own way."""
    collected: list[DataWarning] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)


@contextmanager
def expecting(*kinds: Kind) -> Iterator[None]:
    """Drop the DataWarnings of these kinds. Any other is issued at the end of the block."""
    with collecting() as collected:
        yield
    pass_on(warning for warning in collected if warning.kind not in kinds)


@contextmanager
def once_each() -> Iterator[None]:
    """Issue the DataWarnings of the block at its end, without repeats."""
    with collecting() as collected:
        yield
    pass_on({warning.args: warning for warning in collected}.values())


@contextmanager
def prefixed(text: str) -> Iterator[None]:
    """Put this text before every DataWarning and InputError of the block."""
    try:
        with collecting() as collected:
            yield
    except InputError as error:
        raise InputError(f"{text}{error}") from None
    pass_on(collected, text)


def counted(count: int, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "sample"), counted(1200, "sample")
    ('1 sample', '1,200 samples')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[object], most: int = 40) -> str:
    """Names for a message, cut short if there are many.

    >>> listed(["a", "b", 3], most=2)
    "'a', 'b' and 1 more"
    """
    quoted = [f"'{name}'" for name in names]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest

"""Keeping the library's warnings for the reader, who would not see one issued in a callback."""

from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from typing import TypeVar

from orelab.core.errors import DataWarning, collecting, pass_on

_Result = TypeVar("_Result")


def notice_of(said: Iterable[DataWarning]) -> str:
    """The first warning of each kind. A picture may repeat a calculation many times."""
    first: dict[str, DataWarning] = {}
    for warning in said:
        first.setdefault(warning.kind, warning)
    return " ".join(map(str, first.values()))


def remembered(function: Callable[..., _Result], count: int) -> Callable[..., _Result]:
    """Keep the last `count` results, and repeat a result's warnings whenever it is used again."""

    @lru_cache(count)
    def with_warnings(*given: Hashable, **named: Hashable) -> tuple[_Result, list[DataWarning]]:
        with collecting() as said:
            return function(*given, **named), said

    def recall(*given: Hashable, **named: Hashable) -> _Result:
        result, said = with_warnings(*given, **named)
        pass_on(said)
        return result

    return recall

"""The three kinds of exercise: a number to compute, a function to write, and a choice to judge."""

import math
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np

from orelab.core.errors import InputError, listed
from orelab.core.values import literal
from orelab.teaching.framework.typed import typed_number

NOT_ATTEMPTED = "not attempted yet."
MORE_DIGITS = "That is close. Give at least three significant digits."


def _close(answer: Any, expected: Any, tolerance: float) -> bool:
    try:
        given = np.asarray(answer, dtype=np.float64).squeeze()
    except (TypeError, ValueError):
        return False
    wanted = np.asarray(expected, dtype=np.float64).squeeze()
    return given.shape == wanted.shape and np.allclose(given, wanted, tolerance, 1e-12, True)


def _how_to_write(answer: object) -> str:
    """Advice for a number that Python has read as several, because of its commas, or as text."""
    if isinstance(answer, str):
        try:
            number = literal(typed_number(answer))
        except InputError:
            return ""
        return f"That is text. Write the number without quotes or separators, as {number}."
    if not isinstance(answer, tuple) or len(answer) < 2:
        return ""
    *whole, last = answer
    if any(type(part) is not int for part in whole) or type(last) not in (int, float):
        return ""
    first, *groups = answer
    ways = []
    # Python refuses a group such as 050, and turns 000 into 0.
    if 0 < abs(first) < 1000 and all(group == 0 or 100 <= group < 1000 for group in groups):
        size = sum(abs(part) * 1000**place for place, part in enumerate(reversed(answer)))
        ways.append(literal(math.copysign(size, first)))
    if len(answer) == 2 and type(last) is int and last >= 0:
        ways.append(f"{first}.{last}")
    example = f": write {' or '.join(ways)}" if ways else ""
    return (
        "The answer is one number, and Python reads a comma as the start of another. Leave out "
        f"the commas between thousands, and use a point for decimals{example}."
    )


@dataclass(frozen=True)
class Number:
    """`mistakes` maps a hint to the answer that earns it. Any other wrong answer gets `advice`."""

    right: float
    mistakes: Mapping[str, float]
    advice: str
    tolerance: float = 0.005  # Allows for rounding to three significant digits.

    def reply(self, answer: object) -> str:
        if _close(answer, self.right, self.tolerance):
            return "correct."
        if advice := _how_to_write(answer):
            return f"not yet. {advice}"
        if not isinstance(answer, int | float | np.number) and getattr(answer, "size", 0) != 1:
            return f"not yet. The answer is one number, not a {type(answer).__name__}."
        hints = (h for h, wrong in self.mistakes.items() if _close(answer, wrong, self.tolerance))
        rounded = _close(answer, float(f"{self.right:.2g}"), 0)
        return f"not yet. {next(hints, MORE_DIGITS if rounded else self.advice)}"


@dataclass(frozen=True)
class Function:
    """The learner's function must agree with `right` on every case, which is its arguments."""

    right: Callable[..., Any]
    mistakes: Mapping[str, Callable[..., Any]]
    advice: str
    cases: Sequence[tuple[Any, ...]]

    def reply(self, answer: object) -> str:
        if not callable(answer):
            return "not yet. Pass the function itself: its name, without brackets."
        try:
            results = [answer(*deepcopy(case)) for case in self.cases]
        except Exception as error:
            return f"not yet. Your function raised {type(error).__name__}: {error}"
        if all(result is None or result is ... for result in results):
            return f"{NOT_ATTEMPTED} The function returns nothing."

        def matches(function: Callable[..., Any]) -> bool:
            expected = (function(*case) for case in self.cases)
            return all(_close(a, b, 1e-6) for a, b in zip(results, expected, strict=True))

        if matches(self.right):
            return "correct."
        hints = (hint for hint, wrong in self.mistakes.items() if matches(wrong))
        return f"not yet. {next(hints, self.advice)}"


@dataclass(frozen=True)
class Options:
    """`mistakes` maps a hint to the letter that earns it."""

    right: str
    mistakes: Mapping[str, str]

    def reply(self, answer: object) -> str:
        letter = str(answer).strip(" ().").lower()
        if letter == self.right:
            return "correct."
        letters = listed(sorted([self.right, *self.mistakes.values()]))
        hints = (hint for hint, wrong in self.mistakes.items() if wrong == letter)
        return f"not yet. {next(hints, f'Answer with one of the letters {letters}.')}"


Question = Number | Function | Options

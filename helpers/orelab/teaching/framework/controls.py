"""The controls that a widget can declare, and the ipywidgets that stand for them."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import ipywidgets

from orelab.core.checks import require_between
from orelab.core.errors import InputError, listed
from orelab.core.values import significant
from orelab.teaching.framework.typed import typed_number

_LOG_STEP = 0.0005  # Fine enough to reach any number of three digits.
_LONGEST = 9  # Characters that the box beside a slider has room for.
_POINT_IN_DOUBT = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")  # In much of the world, thousands.


def _decimals(number: float) -> int:
    return len(f"{number:.12f}".rstrip("0").partition(".")[2])


@dataclass(frozen=True)
class Slider:
    """A number between two ends. With no `step`, the scale is logarithmic."""

    label: str
    value: float
    low: float
    high: float
    step: float | None = None

    def checked(self, value: Any, name: str) -> float:
        return require_between(value, name, self.low, self.high)

    def moved(self, old: float, new: float) -> float:
        """The value after a report from the browser, which may snap what it is sent to a step."""
        if self.step:
            snapped = abs(new - old) <= 0.501 * self.step
        else:
            snapped = abs(math.log10(new / old)) <= 0.501 * _LOG_STEP
        return old if snapped else significant(new, 10 if self.step else 3)

    def written(self, value: float) -> str:
        """With the decimals of the step, and more if the value lies between steps.

        >>> [Slider("Radius", 1, 0, 2000, 0.25).written(value) for value in (1250, 0.125)]
        ['1,250.00', '0.125']
        """
        value = significant(value, 6 if abs(value) < 1e5 else 8) + 0.0  # No negative zero.
        decimals = max(_decimals(value), _decimals(self.step or 1))
        text = f"{value:,.{decimals}f}"
        ways = [text, text.replace(",", ""), *(f"{value:.{n}g}" for n in (6, 4))]
        return next((way for way in ways if len(way) <= _LONGEST), f"{value:.2g}")

    def read(self, text: str) -> tuple[float, str]:
        """The value for what the reader typed, and a remark if that had to go to a step."""
        number, ends = typed_number(text), f"{self.written(self.low)} to {self.written(self.high)}"
        if not self.low <= number <= self.high:
            raise InputError(f"{self.written(number)} is off the slider, which runs from {ends}.")
        in_doubt = _POINT_IN_DOUBT.fullmatch(text.strip()) and _decimals(self.step or 1) < 3
        if in_doubt and self.low <= 1000 * number <= self.high:
            raise InputError(f"{text.strip()} could mean {number:g} or {1000 * number:.0f}.")
        if not self.step or number == self.value:
            return number, ""
        steps = round((number - self.low) / self.step)
        value = min(significant(round(self.low + steps * self.step, 14), 10), self.high)
        if abs(value - number) < 1e-6 * self.step or number == self.high:
            return number, ""
        return (
            value,
            f"{self.label} moves in steps of {self.step:,g}, so it is {self.written(value)}.",
        )

    def build(self) -> tuple[Any, dict[str, Any]]:
        """The kind of ipywidget, and its traits."""
        shared = {"value": self.value, "description": self.label, "readout": False}
        if self.step:
            ends = {"min": self.low, "max": self.high}
            return ipywidgets.FloatSlider, {"step": self.step, **ends, **shared}
        ends = {"min": math.log10(self.low), "max": math.log10(self.high)}
        return ipywidgets.FloatLogSlider, {"step": _LOG_STEP, **ends, **shared}


@dataclass(frozen=True)
class Choice:
    """One of several names."""

    label: str
    value: str
    options: tuple[str, ...]

    def checked(self, value: Any, name: str) -> str:
        if str(value) not in self.options:
            raise InputError(f"{name} must be one of {listed(self.options)}, not {value!r}.")
        return str(value)

    def moved(self, old: str, new: str) -> str:
        return new

    def build(self) -> tuple[Any, dict[str, Any]]:
        """The kind of ipywidget, and its traits."""
        traits = {"options": self.options, "value": self.value, "description": self.label}
        return ipywidgets.Dropdown, traits


@dataclass(frozen=True)
class Button:
    label: str
    action: Callable[[], object]


Control = Slider | Choice
Group = Mapping[str, Control | Button]  # By the names that a widget's `set` takes.

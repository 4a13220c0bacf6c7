"""Runs in a notebook's kernel, where it notes each widget that is made and then times it."""

import json
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from orelab.teaching import ConfidenceWidget, VariogramWidget
from orelab.teaching.framework.controls import Choice, Control
from orelab.teaching.framework.shell import Widget
from orelab.teaching.widgets.variogram import VIEW_CONTROLS

AIM, BRISK_AIM = 300, 100  # Milliseconds.


class Probe:
    def __init__(self) -> None:
        self.made: list[Widget] = []
        made, original = self.made, Widget.__init__

        def noting(widget: Widget, *arguments: Any, **named: Any) -> None:
            original(widget, *arguments, **named)
            made.append(widget)

        Widget.__init__ = noting  # type: ignore[method-assign, assignment]

    def report(self, moves: int) -> None:
        print(json.dumps([row for widget in self.made for row in rows(widget, moves)]))


def rows(widget: Widget, moves: int) -> Iterator[tuple[str, int, dict[str, list[float]]]]:
    """A label, the aim, and the times of the controls that it holds for."""
    times, brisk = timed(widget, moves), isinstance(widget, ConfidenceWidget)
    yield f"`{type(widget).__name__}`", BRISK_AIM if brisk else AIM, times
    if isinstance(widget, VariogramWidget):
        curve = {name: each for name, each in times.items() if name not in VIEW_CONTROLS}
        yield "its model's curve", BRISK_AIM, curve


def timed(widget: Widget, moves: int) -> dict[str, list[float]]:
    """The seconds that each move of each control takes."""
    times: dict[str, list[float]] = {}
    for name, first in widget.settings.items():
        for value in new_values(widget._controls[name], first, moves):
            start = time.perf_counter()
            widget.set(**{name: value})
            times.setdefault(name, []).append(time.perf_counter() - start)
        widget.set(**{name: first})
    return times


def new_values(control: Control, now: Any, count: int) -> list[Any]:
    """Spread over the control's whole span. None comes twice, so no cache can answer for it."""
    shares = (np.arange(count) + 0.6) / count
    values: list[Any]
    if isinstance(control, Choice):
        others = [option for option in control.options if option != now]
        values = [others[int(share * len(others))] for share in shares if others]
    elif control.step:
        steps = np.round(shares * (control.high - control.low) / control.step)
        values = np.minimum(control.low + control.step * steps, control.high).tolist()
    else:
        values = (control.low * (control.high / control.low) ** shares).tolist()
    return [value for value in dict.fromkeys(values) if value != now]

"""What all widgets share: controls, a picture, a few lines of numbers, and one notebook output."""

from __future__ import annotations

import base64
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, Self

import matplotlib as mpl
from matplotlib.figure import Figure

from orelab.core.checks import require_type
from orelab.core.errors import DataWarning, InputError, collecting, listed, pass_on
from orelab.core.progress import silent
from orelab.core.values import literal
from orelab.plots.common.style import STYLE
from orelab.teaching.framework.controls import Button, Group, Slider
from orelab.teaching.framework.notices import notice_of
from orelab.teaching.framework.picture import Picture
from orelab.teaching.framework.view import View

_INVITATION = "This is a still picture. Run the notebook to move the controls."


class Widget(ABC):
    """A subclass declares its controls, lays out its figure once, and draws for given settings."""

    def __init__(
        self, groups: Mapping[str, Group], size: tuple[float, float], title: str = ""
    ) -> None:
        require_type(title, "title", str, "text")
        declared = {name: each for group in groups.values() for name, each in group.items()}
        self._controls = {name: c for name, c in declared.items() if not isinstance(c, Button)}
        self._settings: dict[str, Any] = {name: c.value for name, c in self._controls.items()}
        self._busy, self._stale, self._lines = threading.Lock(), False, list[str]()
        self._notice = ""  # What the last button or typed number had to say.
        self._said: list[DataWarning] = []  # What the library said while the picture was drawn.
        self._opening = True
        self._view = View(groups, self._moved, self._typed, self._pressed)
        self._inputs, self._image = self._view.inputs, self._view.image
        self._readout = self._view.readout
        with mpl.rc_context(STYLE):
            # Not pyplot's figure: callbacks arrive on other threads.
            figure = Figure(size, dpi=100, constrained_layout=False)
            self._lay_out(figure)
            self._picture = Picture(figure, title)
            self._image.width, self._image.height = map(str, self._picture.size)
            self._refresh()
        self._opening = False

    @abstractmethod
    def _lay_out(self, figure: Figure) -> None:
        """Add the axes, and whatever no control changes."""

    @abstractmethod
    def _draw(self, settings: dict[str, Any]) -> list[str]:
        """Draw the rest, and return the lines to show under the picture."""

    @property
    def settings(self) -> dict[str, Any]:
        """The value of each control, under the name that `set` takes."""
        return dict(self._settings)

    def set(self, **settings: Any) -> Self:
        """Move controls from code, and draw the picture again.

        Parameters
        ----------
        **settings
            New values, under the names that `settings` lists. A slider takes any number between its
            ends.

        Returns
        -------
        The widget itself, so that a cell can end with this call.
        """
        return self._apply(settings, notice="")

    def _apply(self, settings: dict[str, Any], notice: str) -> Self:
        if unknown := sorted(settings.keys() - self._controls.keys()):
            raise InputError(
                f"There is no control {listed(unknown)}. Choose from {listed(self._controls)}."
            )
        checked = {name: self._controls[name].checked(v, name) for name, v in settings.items()}
        self._settings.update(checked)
        for name, value in checked.items():
            self._view.show_value(name, value)
        self._notice = notice
        self._refresh()
        return self

    def _moved(self, name: str, reported: Any) -> None:
        value = self._controls[name].moved(self._settings[name], reported)
        if value != self._settings[name]:
            self._settings[name], self._notice = value, ""
            self._view.show_number(name, value)
            self._refresh()

    def _typed(self, name: str, text: str) -> None:
        slider, value = self._controls[name], self._settings[name]
        assert isinstance(slider, Slider)
        try:
            value, notice = slider.read(text)
        except InputError as error:
            notice = f"{error} {slider.label} stays at {slider.written(value)}."
        self._apply({name: value}, notice)

    def _pressed(self, action: Callable[[], object]) -> None:
        # Raised or issued in a callback, an error or a warning would go to a log that no one reads.
        try:
            with silent(), collecting() as said:
                action()
        except InputError as error:
            self._apply({}, str(error))
        else:
            if said:
                self._apply({}, f"{self._notice} {notice_of(said)}".strip())

    def _refresh(self) -> None:
        """Draw the latest settings. If another thread is drawing, leave it to that one."""
        self._stale = True
        while self._stale and self._busy.acquire(blocking=False):
            try:
                self._stale = False
                self._render()
            finally:
                self._busy.release()

    def _render(self) -> None:
        self._picture.clear()
        with silent(), collecting() as said:
            try:
                lines = self._draw(self.settings)
            except InputError as error:
                lines = [str(error)]
        with collecting() as on_fonts:
            png = self._picture.png()
        if self._opening:  # It is said once, so it goes under the cell, where it will stay.
            pass_on(on_fonts)
        self._said = said if self._opening else said + on_fonts
        notice = f"{self._notice} {notice_of(self._said)}".strip()
        lines = [line for line in lines if line]
        self._lines = [*lines, notice] if notice else lines
        self._view.show(png, lines, notice, self._way_back())

    def _way_back(self) -> str:
        """A line that says how to return to these settings, if any control has been moved."""
        moved = [
            f"{name}={repr(value) if isinstance(value, str) else literal(value)}"
            for name, value in self.settings.items()
            if value != self._controls[name].value
        ]
        call = f".set({', '.join(moved)})"
        return f"To start from these settings, end the widget's cell with {call}" if moved else ""

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live view, and a picture for wherever no kernel runs."""
        with self._busy:
            still = self._picture.still([*self._lines, _INVITATION])
        if self._stale:
            self._refresh()
        shown = {"text/plain": repr(self), "image/png": base64.b64encode(still).decode()}
        return {**self._view.whole._repr_mimebundle_(**options), **shown}

"""What the browser shows of a widget: columns of controls, the picture, and lines of numbers."""

import html
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib.resources import files
from typing import Any

import ipywidgets

from orelab.teaching.framework.controls import Button, Choice, Control, Group, Slider

_COLUMNS = 3
_STYLE = f"<style>{files(__package__).joinpath('view.css').read_text(encoding='utf-8')}</style>"


class View:
    """It reports what the reader moves, types and presses, and shows what it is given."""

    def __init__(
        self,
        groups: Mapping[str, Group],
        moved: Callable[[str, Any], None],
        typed: Callable[[str, str], None],
        pressed: Callable[[Callable[[], object]], None],
    ) -> None:
        self._moved, self._typed, self._pressed = moved, typed, pressed
        self._layout = ipywidgets.Layout()  # One for all: each is a message to the browser.
        self._sliders: dict[str, Slider] = {}
        self._writing: set[str] = set()  # The boxes whose text is being set from here.
        self.inputs: dict[str, Any] = {}
        self.boxes: dict[str, Any] = {}  # Where each slider's number is shown and typed.
        self.image = self._made(ipywidgets.Image, "picture")
        self.readout = self._made(ipywidgets.HTML, "numbers")
        self._settings = self._made(ipywidgets.HTML, "settings")
        controls = self._made(ipywidgets.Box, "controls", children=self._columns(groups))
        style = self._made(ipywidgets.HTML, "style", value=_STYLE)
        parts = [style, controls, self.image, self.readout, self._settings]
        self.whole = self._made(ipywidgets.VBox, "widget", children=parts)
        self.whole.add_class(f"orelab-{self.whole.model_id}")  # The extension finds it by this.

    def show_value(self, name: str, value: Any) -> None:
        self.inputs[name].value = value
        self.show_number(name, value)

    def show_number(self, name: str, value: Any) -> None:
        """Write a slider's value in its box."""
        if name in self.boxes:
            self._writing.add(name)
            try:
                self.boxes[name].value = self._sliders[name].written(value)
            finally:
                self._writing.discard(name)

    def show(self, png: bytes, lines: Sequence[str], notice: str, settings: str) -> None:
        """`settings` is not on show. It goes under the still picture when the reader saves."""
        rows = "".join(f"<div>{html.escape(line)}</div>" for line in lines)
        if notice:
            rows += f'<div class="orelab-notice" role="alert">{html.escape(notice)}</div>'
        self.image.value = png
        self.readout.value = f'<div class="orelab-readout">{rows}</div>'
        self._settings.value = html.escape(settings)

    def _made(self, kind: Any, role: str, **traits: Any) -> Any:
        return kind(layout=self._layout, _dom_classes=[f"orelab-{role}"], **traits)

    def _columns(self, groups: Mapping[str, Group]) -> list[Any]:
        """Side by side. Beyond three, a short group goes underneath and long ones share tabs."""
        *_, last = names = list(groups)
        if len(names) == _COLUMNS + 1 and len(groups[last]) <= _COLUMNS:
            above = [self._column(groups[name], name) for name in names[:-1]]
            below = [self._column({name: each}) for name, each in groups[last].items()]
            return [*above, self._heading(last), *below]
        alone = len(names) if len(names) <= _COLUMNS else _COLUMNS - 1
        columns = [self._column(groups[name], name) for name in names[:alone]]
        if titles := names[alone:]:
            pages = [self._column(groups[name]) for name in titles]
            columns.append(self._made(ipywidgets.Tab, "tabs", children=pages, titles=titles))
        return columns

    def _column(self, group: Group, heading: str = "") -> Any:
        parts = [part for name, control in group.items() for part in self._row(name, control)]
        if heading:
            parts.insert(0, self._heading(heading))
        return self._made(ipywidgets.Box, "column", children=parts)

    def _heading(self, text: str) -> Any:
        return self._made(ipywidgets.HTML, "heading", value=html.escape(text))

    def _row(self, name: str, control: Control | Button) -> list[Any]:
        if isinstance(control, Button):
            look = {"description": control.label, "button_style": "primary"}
            self.inputs[name] = button = self._made(ipywidgets.Button, "button", **look)
            button.on_click(lambda _: self._pressed(control.action))
            return [button]
        kind, traits = control.build()
        self.inputs[name] = self._made(kind, "input", **traits)
        self.inputs[name].observe(lambda change: self._moved(name, change["new"]), "value")
        if isinstance(control, Choice):
            return [self.inputs[name]]
        # A slider's own readout takes typed text too, but reads 65,000 as 65.
        text = {"value": control.written(control.value), "continuous_update": False}
        box = self._made(ipywidgets.Text, "number", description=control.label, **text)
        box.observe(partial(self._entered, name), "value")
        self.boxes[name], self._sliders[name] = box, control
        return [self.inputs[name], box]

    def _entered(self, name: str, change: dict[str, Any]) -> None:
        if name not in self._writing:
            self._typed(name, change["new"])

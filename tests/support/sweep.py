"""Taking a widget through its extreme settings. A notebook's kernel can run this file too."""

import gc
import re
from unittest.mock import DEFAULT, patch

from orelab.teaching.framework.controls import Choice
from orelab.teaching.framework.shell import Widget

NOT_A_NUMBER = re.compile(r"\b(nan|inf|None)\b|\bNaN\b")
MOST_OPTIONS = 10


def ends(control):
    if not isinstance(control, Choice):
        return [control.low, control.high]
    options = control.options
    return list(options) if len(options) <= MOST_OPTIONS else [options[0], options[-1]]


def extremes(widget):
    """Each control at each of its ends or options, and then all at one end and all at the other."""
    start, controls = widget.settings, widget._controls
    for name, control in controls.items():
        yield from (start | {name: value} for value in ends(control) if value != start[name])
    for end in (0, -1):
        yield {name: ends(control)[end] for name, control in controls.items()}


def texts(widget):
    """All that the reader is told: the lines, and the words in the picture."""
    figure = widget._picture.figure
    drawn = [text for ax in figure.axes for text in ax.texts] + figure.texts
    drawn += [text for ax in figure.axes if ax.get_legend() for text in ax.get_legend().texts]
    titles = [ax.get_title(side) for ax in figure.axes for side in ("left", "center", "right")]
    return [*widget._lines, *titles, *(text.get_text() for text in drawn)]


def assert_sensible(widget):
    where = f"{widget} at {widget.settings}"
    assert widget._lines, f"{where} says nothing"
    assert not [text for text in texts(widget) if NOT_A_NUMBER.search(text)], (where, texts(widget))


def leave_at_wordiest(view_id, notice):
    """Check the widget with this view at every extreme, and leave it where it says the most."""
    live = [each for each in gc.get_objects() if Widget in type(each).__mro__]
    (widget,) = [each for each in live if each._view.whole.model_id == view_id]
    said = []
    unseen = patch.multiple(widget._view, show=DEFAULT, show_value=DEFAULT)
    with unseen, patch.object(widget._picture, "png"):  # The browser needs only the last.
        for settings in list(extremes(widget)):
            assert_sensible(widget.set(**settings))
            said.append((sum(1 + len(line) // 140 for line in widget._lines), settings))
    widget._apply(max(said, key=lambda each: each[0])[1], notice)

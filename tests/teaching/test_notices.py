"""What the library says during a redraw reaches the reader, under the picture."""

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.core.errors import expecting, warn
from orelab.teaching import VariogramWidget
from orelab.teaching.framework.controls import Button, Slider
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.shell import Widget
from support.widgets import drive


class Talker(Widget):
    def __init__(self):
        self.runs, self.work = 0, remembered(self._work, 4)
        press = Button("Press", lambda: warn("Pressed.", "button pressed"))
        super().__init__({"All": {"count": Slider("Count", 0, 0, 3, 1), "press": press}}, (10, 2))

    def _work(self, count):
        self.runs += 1
        with expecting("negative estimates"):
            warn("As expected.", "negative estimates")
            for number in range(count):
                warn(f"Lost <{number}>.", "samples left out")

    def _lay_out(self, figure):
        figure.add_subplot()

    def _draw(self, settings):
        self.work(int(settings["count"]))
        return ["Drawn."]


def test_an_unexpected_warning_is_the_notice_for_as_long_as_it_holds():
    widget = Talker()
    assert widget._lines == ["Drawn."]
    for count, lines in [(3, ["Drawn.", "Lost <0>."]), (0, ["Drawn."])] * 2:
        widget._inputs["count"].value = count
        assert widget._lines == lines
        assert ('role="alert">Lost &lt;0&gt;.<' in widget._readout.value) == bool(count)
    assert widget.runs == 2


def test_a_remembered_result_warns_again_outside_a_redraw():
    with pytest.warns(ol.DataWarning, match="Lost") as caught:
        Talker().set(count=1).work(1)
    assert [each.message.kind for each in caught] == ["samples left out"]


def test_what_a_button_says_is_shown_until_a_control_moves():
    widget = Talker().set(count=1)
    widget._inputs["press"].click()
    assert widget._lines == ["Drawn.", "Pressed. Lost <0>."]
    assert widget.set(count=0)._lines == ["Drawn."]


def test_driving_a_widget_finds_a_notice():
    with pytest.raises(AssertionError, match="samples left out"):
        drive(Talker())


def test_the_fit_button_says_when_the_points_do_not_fix_a_range():
    places = pd.DataFrame(np.random.default_rng(0).uniform(0, 100, (200, 2)), columns=["x", "y"])
    widget = VariogramWidget(places.assign(au=places.x + places.y), "au").set(tolerance=90)
    widget._inputs["fit"].click()  # A trend has no sill.
    assert 'role="alert">The data do not fix' in widget._readout.value

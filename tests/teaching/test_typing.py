"""Numbers as students type them, beside a slider and in an exercise."""

import pytest

import orelab as ol
from orelab.teaching import KrigingWidget, check
from orelab.teaching.framework.controls import Slider

SILL, SHARE = Slider("Sill", 70_000, 0, 180_000, 100), Slider("Share", 0.1, -1, 2, 0.05)
RANGE = Slider("Range", 40, 1, 10_000)


@pytest.mark.parametrize(
    ("slider", "texts", "value"),
    [
        (SILL, ["65,000", "65000", " 65 000 ", "65\u202f000", "65'000", "65_000", "6.5e4"], 65_000),
        (SILL, ["65,000.0", "65 000,0", "+65000."], 65_000),
        (SHARE, ["0.5", ".5", "0,5", ",5", "0,500", "0.500"], 0.5),
        (SHARE, ["-0.25", "−0,25"], -0.25),
        (SHARE, ["1.250", "1,25"], 1.25),
        (RANGE, ["1,234.5", "1234,5"], 1234.5),
    ],
)
def test_a_number_is_read_as_it_is_meant(slider, texts, value):
    assert [slider.read(text) for text in texts] == [(value, "")] * len(texts)


@pytest.mark.parametrize(
    ("slider", "texts", "why"),
    [
        (SILL, ["", "lots", "nan", "inf", "1e999", "6 5", "65k", "1,2,3", "65.000,5"], "not a num"),
        (SILL, ["-1", "180,001", "1,000,000"], "off the slider, which runs from 0 to 180,000"),
        (SHARE, ["1,500"], "1,500.00 is off the slider"),
        (SILL, ["65.000"], "could mean 65 or 65000"),
        (RANGE, ["0"], "off the slider"),
    ],
)
def test_anything_else_is_refused(slider, texts, why):
    for text in texts:
        with pytest.raises(ol.InputError, match=why):
            slider.read(text)


def test_a_number_between_steps_goes_to_the_nearest_and_the_reader_is_told():
    assert SILL.read("65,040") == (65_000, "Sill moves in steps of 100, so it is 65,000.")


@pytest.mark.parametrize(
    ("slider", "value", "text"),
    [
        (Slider("Tolerance", 5, 2.5, 90, 2.5), 2.5, "2.5"),
        (Slider("Radius", 1, 0.25, 3, 0.25), 0.25, "0.25"),
        (Slider("Radius", 1, 0.25, 3, 0.25), 1, "1.00"),
        (Slider("x", 5.5, 5.5, 255.5, 10), 135.5, "135.5"),
        (Slider("y", 7e6, 7e6, 8e6, 0.5), 7_654_321.5, "7654321.5"),
        (SHARE, 0.1 + 0.2, "0.30"),
        (SHARE, -0.0, "0.00"),
        (RANGE, 1230, "1,230"),
    ],
)
def test_a_value_is_written_with_its_step(slider, value, text):
    assert slider.written(value) == text


def test_the_box_and_the_slider_follow_each_other_and_a_refusal_changes_nothing():
    widget = KrigingWidget()
    box, slider = widget._view.boxes["nugget"], widget._inputs["nugget"]
    box.value = "0,5"
    assert (widget.settings["nugget"], slider.value, box.value) == (0.5, 0.5, "0.50")
    box.value = "<b>"
    assert (widget.settings["nugget"], slider.value, box.value) == (0.5, 0.5, "0.50")
    assert "Nugget share stays at 0.50" in widget._lines[-1] and "<b>" not in widget._readout.value
    slider.value = 0.25
    assert box.value == "0.25" and "stays" not in widget._readout.value
    assert widget.set(nugget=0.125).settings["nugget"] == 0.125 and box.value == "0.125"


def test_the_line_under_a_saved_picture_restores_the_settings():
    tuned = KrigingWidget().set(nugget=0.35, others="none", a_x=-7)
    call = tuned._way_back().partition("cell with ")[2]
    assert eval(f"KrigingWidget(){call}").settings == tuned.settings
    assert not KrigingWidget()._way_back()


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        ((31, 250), "write 31250 or 31.250."),
        ((1, 234, 567), "write 1234567."),
        ((2, 5), "write 2.5."),
        ((0, 25), "write 0.25."),
        ((31, 250.5), "write 31250.5."),
        ((-31, 000), "write -31000 or -31.0."),
        ((1, 2, 3), "use a point for decimals."),
        ("31,250", "without quotes or separators, as 31250."),
    ],
)
def test_an_answer_with_commas_is_told_how_to_write_it(answer, advice, capsys):
    check("start/gamma", answer)
    said = capsys.readouterr().out.strip()
    assert said.startswith("start/gamma: not yet.") and said.endswith(advice)


@pytest.mark.parametrize("answer", [31_250, "31250", (31_250,), [31_250.0]])
def test_other_forms_of_the_right_answer_are_accepted(answer, capsys):
    check("start/gamma", answer)
    assert capsys.readouterr().out == "start/gamma: correct.\n"

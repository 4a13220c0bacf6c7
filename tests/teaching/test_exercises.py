import re
import warnings

import matplotlib
import nbformat
import pytest

import orelab as ol
from orelab.teaching import check, setup
from orelab.teaching.marking.checking import exercises
from orelab.teaching.marking.questions import Function, Number
from support.notebooks import NOTEBOOKS

every_exercise = pytest.mark.parametrize("name", exercises())


@pytest.fixture
def reply(capsys):
    def to(name, answer):
        check(name, answer)
        return capsys.readouterr().out.removeprefix(f"{name}: ").strip()

    return to


@pytest.fixture(scope="module")
def stored():
    """Each output's text, and whether its cell is a solution."""
    return [
        ("solution" in cell.metadata.get("tags", []), output.get("text", ""))
        for path in NOTEBOOKS
        for cell in nbformat.read(path, 4).cells
        for output in cell.get("outputs", [])
    ]


@every_exercise
def test_the_stub_is_untouched_and_the_solution_is_accepted(name, stored):
    """In the stored outputs, which nbval holds to what the cells really print."""
    pattern = re.compile(rf"{name}: ([a-z ]+)\.")
    said = [(solved, verdict) for solved, text in stored for verdict in pattern.findall(text)]
    assert said == [(False, "not attempted yet"), (True, "correct")]


@every_exercise
def test_each_common_mistake_gets_its_own_hint(name, reply):
    question = exercises()[name]()
    assert reply(name, question.right) == "correct."
    assert question.mistakes
    for hint, wrong in question.mistakes.items():
        assert reply(name, wrong) == f"not yet. {hint}"


@every_exercise
@pytest.mark.parametrize(
    "nonsense", [-12345.6, "no idea", [1, [2]], {}, float("nan"), lambda *_: "x"]
)
def test_nonsense_is_rejected_without_an_error(name, nonsense, reply):
    assert reply(name, nonsense).startswith("not yet. ")


def test_a_function_that_fails_or_spoils_its_arguments(reply):
    assert "ZeroDivisionError" in reply("start/ore", lambda *_: 1 / 0)
    question = Function(sum, {}, "Try again.", [([1, 2],)])
    assert question.reply(lambda values: values.clear() or 0) == "not yet. Try again."


def test_a_right_number_rounded_too_far_is_not_sent_back_to_the_method():
    question = Number(1.447, {"Halve it.": 2.894}, "Try again.")
    assert question.reply(1.45) == "correct."
    assert "three significant digits" in question.reply(1.4)
    assert question.reply(1.5) == "not yet. Try again."


def test_an_unknown_exercise():
    with pytest.raises(ol.InputError, match="'start/gamma'"):
        check("start/gama", 1)


def test_setup_prints_data_warnings_every_time_and_leaves_others_alone(capsys):
    others = []
    with warnings.catch_warnings(), matplotlib.rc_context():
        warnings.showwarning = lambda message, *_: others.append(str(message))
        for _ in range(2):
            setup()
            ol.grade_tonnage([1, None], 1, [0])
        warnings.warn("something else", stacklevel=1)
    assert capsys.readouterr().out.count("Note: Left out 1 block") == 2
    assert others == ["something else"]

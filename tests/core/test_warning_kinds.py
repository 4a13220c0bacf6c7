"""mypy holds every `warn` and `expecting` to the list of kinds. These tests hold the list."""

import ast
import pickle
import re
from pathlib import Path
from typing import get_args

import pytest

import orelab as ol
from orelab.core.errors import expecting, once_each, prefixed, warn
from orelab.core.kinds import Kind

KINDS = set(get_args(Kind)) - {"other"}
NODES = [
    node
    for path in Path(ol.__file__).parent.rglob("*.py")
    for node in ast.walk(ast.parse(path.read_text("utf-8")))
]


def is_call_of(node, name):
    return isinstance(node, ast.Call) and getattr(node.func, "id", None) == name


def test_every_kind_is_issued_and_explained():
    given = [node.args[1] for node in NODES if is_call_of(node, "warn")]
    assert {kind.value for kind in given if isinstance(kind, ast.Constant)} == KINDS
    page = (Path(__file__).parents[2] / "docs" / "warnings.md").read_text("utf-8")
    assert set(re.findall(r"^\| `(.+?)` \|", page, re.MULTILINE)) == KINDS


def test_no_code_gathers_warnings_only_to_throw_them_away():
    items = [item for node in NODES if isinstance(node, ast.With) for item in node.items]
    gathering = [item for item in items if is_call_of(item.context_expr, "collecting")]
    assert gathering and all(item.optional_vars for item in gathering)


def test_only_what_is_expected_is_dropped_and_the_rest_keeps_its_kind():
    with (
        pytest.warns(ol.DataWarning) as said,
        prefixed("Here: "),
        once_each(),
        expecting("no font"),
    ):
        warn("Boxes.", "no font")
        warn("Two became one.", "samples merged", 2)
        warn("Two became one.", "samples merged", 2)
    (only,) = (pickle.loads(pickle.dumps(each.message)) for each in said)
    assert (str(only), only.kind, only.count) == ("Here: Two became one.", "samples merged", 2)


def test_a_user_can_hide_one_kind_for_a_while():
    with pytest.warns(ol.DataWarning) as said:
        with ol.DataWarning.ignore("no font"):
            with ol.DataWarning.ignore("no font", "no drift"):
                warn("Hidden.", "no drift")
            warn("Still hidden.", "no font")
            warn("Shown.", "no drift")
        warn("Shown again.", "no font")
    assert [str(each.message) for each in said] == ["Shown.", "Shown again."]
    with pytest.raises(ol.InputError, match="no kind of warning 'negative'"):
        ol.DataWarning.ignore("negative")

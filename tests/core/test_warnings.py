import warnings

import pytest

import orelab as ol
from orelab import workflow
from orelab.core.errors import once_each, prefixed, warn


def test_a_warning_of_a_workflow_step_points_at_the_callers_line(walker):
    with pytest.warns(ol.DataWarning, match="taken as 2D") as caught:
        workflow.read("v", samples=walker.assign(z=1))
    assert [each.filename for each in caught] == [__file__]


def test_repeats_are_dropped_and_prefixes_added_in_order():
    with warnings.catch_warnings(record=True, action="always") as caught, once_each():
        warn("first", "other")
        with prefixed("In 'a': "):
            warn("second", "other")
        warn("first", "other")
    assert [str(each.message) for each in caught] == ["first", "In 'a': second"]
    assert {each.filename for each in caught} == {__file__}
    with pytest.raises(ol.InputError, match=r"^In 'a': confidence must"), prefixed("In 'a': "):
        ol.lower_limit(1, 1, confidence=2)

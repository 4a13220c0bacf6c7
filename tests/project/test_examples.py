"""The API reference has a running example for every main function. pytest runs them as doctests."""

import doctest
import inspect
from importlib import import_module

import pytest

import orelab

MODULES = (
    "orelab",
    "orelab.geology",
    "orelab.files.datasets",
    "orelab.workflow",
    "orelab.report",
    "orelab.twins",
)


def lacks_example(thing):
    """Its own docstring counts, not one that it inherits; and only what runs and is compared."""
    examples = doctest.DocTestParser().get_examples(thing.__doc__ or "")
    return not any(each.want and not each.options.get(doctest.SKIP) for each in examples)


@pytest.mark.parametrize("name", MODULES)
def test_every_public_name_has_an_example(name):
    module = import_module(name)
    things = {public: getattr(module, public) for public in module.__all__}
    things.pop("geology", None)  # A package, whose own names are checked.
    if module is orelab.twins:  # Its classes are only ever made by its functions.
        things = {public: thing for public, thing in things.items() if inspect.isfunction(thing)}
    assert things and [public for public, thing in things.items() if lacks_example(thing)] == []


@pytest.mark.parametrize(
    "text", [None, "No example.", ">>> x = 1", ">>> 1  # doctest: +SKIP\n1"], ids=repr
)
def test_an_example_that_checks_nothing_does_not_count(text):
    assert lacks_example(type("Thing", (), {"__doc__": text}))

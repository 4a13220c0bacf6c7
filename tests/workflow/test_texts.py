"""Every model and search reads back from the text that it prints as."""

import inspect
from dataclasses import fields

import pytest

import orelab as ol
from orelab.variography.models import Structure
from orelab.workflow._texts import from_text

CLASSES = [each for each in map(vars(ol).get, ol.__all__) if inspect.isclass(each)]
STRUCTURES = [each for each in CLASSES if issubclass(each, Structure)]
RANGES = [1 / 3, 1e22, ol.Ellipsoid(9, 3, azimuth=-5), ol.Ellipsoid(9, 3, 1e-7, dip=-20, rake=0.1)]


@pytest.mark.parametrize("reach", RANGES, ids=repr)
@pytest.mark.parametrize("kind", STRUCTURES)
def test_a_model_reads_back(kind, reach):
    one, nugget = kind(0.1 + 0.2, reach), ol.Nugget(1e-9)
    for model in (one, nugget, nugget + one + ol.Spherical(2, 50), -one, nugget - one):
        assert from_text(repr(model), "model") == model


def test_all_the_structures_are_tried():
    assert {ol.Linear, ol.Spherical, ol.HoleEffect} <= set(STRUCTURES)


@pytest.mark.parametrize("reach", RANGES, ids=repr)
def test_a_search_reads_back_with_every_option_set(reach):
    counts = {each.name: 2 for each in fields(ol.Search) if each.name != "radius"}
    for search in (ol.Search(), ol.Search(radius=reach, **counts)):
        assert from_text(repr(search), "search") == search


@pytest.mark.parametrize("text", ["-'a'", "Nugget(1) - 'a'", "-Search()", "print(1)", "Model()"])
def test_other_text_is_refused(text):
    with pytest.raises(ol.InputError):
        from_text(text, "model")

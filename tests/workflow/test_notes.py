"""The workflow keeps the kind and the count of what it is told."""

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab import workflow


def kinds(caught):
    return [(each.message.kind, each.message.count) for each in caught]


def test_a_note_is_issued_with_its_kind_and_count_and_kept_as_text():
    samples = ol.datasets.load("walker_lake")
    samples.loc[:6, "v"] = np.nan
    study = workflow.set_units(workflow.read("v", samples=samples))
    with pytest.warns(ol.DataWarning) as caught:
        study = workflow.composite(study)
    assert kinds(caught) == [("samples left out", 7)]
    assert study.notes == [str(caught[0].message)]


def test_the_readers_doubt_about_stacked_samples_stops_the_workflow():
    rows = pd.DataFrame({"x": np.repeat([100, 200], 4), "y": 500, "z": 90, "au": 1.0})
    rows["depth_from"] = [0, 1, 2, 3] * 2
    with pytest.warns(ol.DataWarning) as caught:
        ol.read_samples(rows)
    assert ("stacked samples", 1) in kinds(caught)
    with pytest.raises(ol.InputError, match="Read it as drillholes"):
        workflow.read("au", samples=rows)

"""One name for one idea, and warnings that a program can read."""

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.core.errors import collecting

DRAWN = pd.DataFrame(np.random.default_rng(0).lognormal(size=(4, 30)))
GRID = ol.Blocks((0, 0), 10, (4, 1))
KRIGED = GRID.to_frame().assign(estimate=[-1, -2, 1, 5], variance=1.0, tonnes=1)
RUNS = pd.DataFrame({"realisation": range(4), "estimate": [9, 11, 12, 12], "truth": 10})


@pytest.mark.parametrize(
    ("function", "arguments", "older", "name"),
    [
        (ol.summarise_realisations, [DRAWN], "coverage", "confidence"),
        (ol.production_precision, [DRAWN, [1, 1, 2, 2]], "coverage", "confidence"),
        (ol.moving_precision, [DRAWN, GRID, 3], "coverage", "confidence"),
        (ol.accuracy, [DRAWN, 1], "coverages", "confidences"),
        (ol.summarise, [RUNS, "bias"], "level", "confidence"),
    ],
)
def test_confidence_and_its_older_names(function, arguments, older, name):
    found = function(*arguments, **{name: 0.5})
    assert found.equals(function(*arguments, **{older: 0.5}))
    assert not found.equals(function(*arguments))
    with pytest.raises(ol.InputError, match="not both"):
        function(*arguments, **{older: 0.5, name: 0.5})
    for each in (older, name):
        with pytest.raises(ol.InputError, match=f"^{each} must be above 0"):
            function(*arguments, **{each: 90})


@pytest.mark.parametrize("weights", ["w", [3, 1], pd.Series({1: 1, 0: 3})])
def test_weights_by_name_or_by_number(weights):
    table = pd.DataFrame({"x": [2, 13], "y": 5, "estimate": [1, 5], "observed": 0, "w": [3, 1]})
    assert ol.error_scores(table, weights).mean_error == 2
    compared = ol.compare_grades(table, "estimate", table, weights=weights)
    assert compared["mean"][["samples", "declustered"]].tolist() == [3, 2]


@pytest.mark.parametrize(
    "call",
    [
        lambda: ol.affine_correction([1, 2], 0.5, "w"),
        lambda: ol.indirect_lognormal_correction([1, 2], 0.5, "w"),
        lambda: ol.fit_shape_factor([1, 2], "w"),
    ],
)
def test_a_name_is_no_weight_without_a_frame(call):
    with pytest.raises(ol.InputError, match=r"no table to find"):
        call()


@pytest.mark.parametrize(
    ("call", "kind", "count"),
    [
        (lambda: ol.block_limits(KRIGED, 0.95), "limits raised", 3),
        (lambda: ol.grade_tonnage_by_confidence(KRIGED, 0, [0.5, 0.95]), "limits raised", 3),
        (lambda: ol.lognormal_shortcut(KRIGED, 1), "estimates raised", 2),
        (lambda: ol.affine_correction([1, 1, 9], 4, negatives="keep"), "negative grades", 2),
        (lambda: ol.accuracy(KRIGED, [1, None, None, 1]), "blocks left out", 2),
        (lambda: ol.conditional_bias([1, 2, None], [1, 2, 3]), "blocks left out", 1),
        (
            lambda: ol.local_histograms(KRIGED.assign(estimate=1), 1, ol.Search(2)),
            "variance not reached",
            4,
        ),
        (
            lambda: ol.uniform_conditioning(KRIGED[2:], ol.Anamorphosis([2, 3, 4]), 0.4, 0.1),
            "panels left whole",
            2,
        ),
    ],
)
def test_a_warning_has_its_kind_and_count(call, kind, count):
    with collecting() as said:
        call()
    assert [(each.kind, each.count) for each in said] == [(kind, count)]

"""An argument's newer name does what its older one does, and weights come in either form."""

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab import plots

FRAME = pd.DataFrame({"au": [1, 2, 9, 4], "cu": [2, 4, 5, 1], "w": [4.0, 1, 1, 2], "rock": "a"})


def test_the_band_of_a_fan_takes_confidence_or_coverage():
    curves = ol.grade_tonnage_by_realisation(pd.DataFrame([np.arange(40.0)]), 100, [0, 5])
    for named, percent in [({}, 90), ({"confidence": 0.5}, 50), ({"coverage": 0.6}, 60)]:
        band = plots.grade_tonnage_fan(curves, **named)[0].collections[0]
        assert band.get_label() == f"simulated: {percent} % range"
    with pytest.raises(ol.InputError, match="not both"):
        plots.grade_tonnage_fan(curves, coverage=0.5, confidence=0.5)


@pytest.mark.parametrize("name", ["value", "values"])
def test_columns_are_named_by_value_or_values(name):
    matrix = plots.scatter_matrix(FRAME, **{name: ["au", "cu"]})
    assert [ax.get_xlabel() for ax in matrix.child_axes[2:]] == ["au", "cu"]
    collar = pd.DataFrame({"hole": ["A"], "x": 0, "y": 0, "z": 0, "azimuth": 90, "dip": -60})
    assay = pd.DataFrame({"hole": "A", "from": [0, 4], "to": [4, 10], "au": [1, 3]})
    holes = ol.Drillholes(collar, None, assay, dips="negative down")
    assert plots.hole_log(holes, "A", **{name: "au"})[0].get_xlabel() == "au"
    with pytest.raises(ol.InputError, match="Give value"):
        plots.hole_log(holes, "A")


@pytest.mark.parametrize("weights", ["w", FRAME.w.to_numpy(), FRAME.w[::-1]])
def test_weights_are_a_column_an_array_or_a_series(weights):
    assert plots.box_plots(FRAME, "au", "rock", weights=weights).lines[0].get_xdata() == 23 / 8
    (a, b), (_, d) = np.cov(FRAME.au, FRAME.cu, aweights=FRAME.w)
    text = plots.scatter_matrix(FRAME, ["au", "cu"], weights=weights).child_axes[1].texts[0]
    assert text.get_text().startswith(f"r {b / np.sqrt(a * d):.2f}")

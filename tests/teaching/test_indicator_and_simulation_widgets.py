import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.teaching import LocalDistributionWidget, PathWidget, RealisationWidget
from support.chance import within_sampling_error
from support.widgets import drive, shown

GRID, MODEL = ol.Blocks((100, 200), 10, (4, 3)), ol.Nugget(0.2) + ol.Spherical(0.8, 35)
SCORES = pd.DataFrame({"x": [101, 128], "y": [203, 221], "score": [1.5, -0.7]})


def within(grades):
    """Two holes in each block."""
    holes = pd.concat([GRID.to_frame()] * 2).assign(au=np.ravel(grades))
    return ol.distributions_within(holes, "au", GRID)


def test_the_panel_on_show_and_the_buttons():
    grades = np.ones((2, 12))
    grades[:, 6], grades[:, 9] = (8, 9), (0, 6)
    true = grades.copy()
    true[:, 3] = 7
    widget = LocalDistributionWidget(within(grades), 2, within(true)).set(column=2, row=3)
    assert widget.target == 9
    assert "averages 3 g/t, and 50 % of it is ore, at 6 g/t" in shown(widget)[1]
    drive(widget)
    for button, target in {"Richest": 6, "Most mixed": 9, "Worst miss": 3}.items():
        widget._inputs[button].click()
        assert widget.target == target


@pytest.mark.slow
def test_kriged_indicators_with_panels_out_of_reach():
    models = dict.fromkeys([0], MODEL)
    samples = SCORES.assign(au=[0, 4])
    local = ol.krige_indicators(samples, "au", GRID, models, ol.Search(4, radius=12))
    widget = LocalDistributionWidget(local, 1)
    assert "too few samples" in shown(widget.set(column=4, row=1))[1]
    assert "correction of order" in shown(widget.set(column=1))[1]
    assert "Worst miss" not in widget._inputs


def test_each_node_is_kriged_from_the_samples_and_the_nodes_before_it():
    widget = PathWidget(SCORES, "score", GRID, MODEL).set(step=12, seed=3)
    nodes = widget.nodes
    assert sorted(nodes.index) == list(range(12))
    for k in (0, 1, 11):
        data = pd.concat([SCORES, nodes[:k]], ignore_index=True)
        kriged = ol.krige(data, "score", ol.Points(nodes[k : k + 1]), MODEL, mean=0).iloc[0]
        assert nodes["mean"].iloc[k] == pytest.approx(kriged.estimate)
        assert nodes.deviation.iloc[k] ** 2 == pytest.approx(kriged.variance)
    alone = ol.krige(SCORES, "score", ol.Points(nodes), MODEL, mean=0)
    forgetful = widget.set(rule="draw and forget").nodes
    np.testing.assert_allclose(forgetful["mean"], alone.estimate)
    np.testing.assert_allclose(forgetful.deviation**2, alone.variance)
    np.testing.assert_allclose(widget.set(rule="kriged value only").nodes.score, alone.estimate)


def test_the_draws_are_standard_normal_and_the_controls_work():
    widget = PathWidget(SCORES, "score", ol.Blocks((100, 200), 4.1, 25), MODEL).set(step=625)
    nodes = widget.nodes
    draws = ((nodes.score - nodes["mean"]) / nodes.deviation).to_numpy()
    within_sampling_error([draws, draws**2], [0, 1])
    drive(widget)
    for start, end in [(625, 625), (1, 2)]:
        widget.set(step=start)._inputs["next"].click()
        assert len(widget.nodes) == end


def test_realisations_give_their_tonnes_and_range():
    drawn = pd.DataFrame(5.0 * (np.arange(12)[:, None] <= np.arange(19) // 2))
    widget = RealisationWidget(drawn, GRID, 2, 100).set(number=19)
    assert widget.ore.tolist() == [100 * (1 + k // 2) for k in range(19)]
    assert "1,000 t of ore at 5 g/t" in shown(widget)[1]
    assert "range of 100 to 1,000 t" in shown(widget)[1]
    drive(widget)
    assert "too few" in shown(widget.set(count=18))[1]
    widget._inputs["next"].click()
    assert widget.settings["number"] == 1


def test_bad_input():
    ones, deep = pd.DataFrame(np.ones((12, 3))), ol.Blocks((0, 0, 0), 1, (6, 1, 2))
    cases = {
        "no node is on a sample": lambda: PathWidget(
            SCORES.assign(x=105, y=[205, 215]), "score", GRID, MODEL
        ),
        "at most 1,500": lambda: PathWidget(SCORES, "score", ol.Blocks((0, 0), 1, 40), MODEL),
        "too smooth": lambda: PathWidget(SCORES, "score", GRID, ol.Gaussian(1, 5000)),
        "2D samples": lambda: PathWidget(SCORES.assign(z=0), "score", GRID, MODEL),
        "each of the 12 blocks": lambda: RealisationWidget(ones[:5], GRID, 1, 100),
        "one level of blocks": lambda: RealisationWidget(ones, deep, 1, 100),
        "above zero": lambda: LocalDistributionWidget(within(np.zeros(24)), 0),
        "cutoff": lambda: LocalDistributionWidget(within(np.ones(24)), 50),
    }
    for message, make in cases.items():
        with pytest.raises(ol.InputError, match=message):
            make()

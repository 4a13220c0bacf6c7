import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import orelab as ol
from orelab import plots

HOLES = pd.DataFrame({"x": [1, 2, 3, 4], "y": 5, "au": [1, 2, 4, 9]})
PANELS = ol.Blocks((0, 0), 10, (2, 1))


@pytest.fixture
def ax():
    return Figure().add_subplot()


def line(ax, label):
    (found,) = [each for each in ax.lines if each.get_label() == label]
    return found.get_xydata().T


def test_a_pure_nugget_draws_the_histogram_of_the_samples(ax):
    local = ol.krige_indicators(HOLES, "au", PANELS, dict.fromkeys([1.5, 3], ol.Nugget(1)))
    truth = ol.distributions_within(HOLES[:2], "au", PANELS)
    plots.local_distribution(local, 0, truth=truth, cutoff=2.5, ax=ax)
    for label, grades in {"estimated": HOLES.au, "true": HOLES.au[:2]}.items():
        levels, shares = line(ax, label)
        np.testing.assert_allclose(shares, [100 * (grades < z).mean() for z in levels], atol=1e-9)
    np.testing.assert_allclose(line(ax, "kriged indicators"), [[1.5, 3], [25, 50]])
    assert ax.get_xlim()[1] > 9 and line(ax, "cut-off")[0, 0] == 2.5


def test_a_local_distribution_refuses_what_it_cannot_draw(ax):
    local = ol.distributions_within(HOLES, "au", PANELS)
    other = ol.distributions_within(HOLES, "au", ol.Blocks((0, 0), 10, 1))
    cases = {
        "label of one row": (local, 7, None),
        "too few samples": (local, 1, None),
        "same targets": (local, 0, other),
        "distributions=True": (HOLES, 0, None),
    }
    for message, (given, target, truth) in cases.items():
        with pytest.raises(ol.InputError, match=message):
            plots.local_distribution(given, target, truth=truth, ax=ax)


def test_border_effects_are_drawn_by_name_on_the_whole_scale(ax):
    table = pd.DataFrame({"distance": [5, 10], "ratio": [0.1, 0.3], "pairs": 50})
    plots.border_effect({"halo": table, "veins": table.assign(ratio=0.4)}, ax=ax)
    assert [each.get_ydata().tolist() for each in ax.lines] == [[0.1, 0.3], [0.4, 0.4]]
    assert ax.get_legend_handles_labels()[1] == ["halo", "veins"] and ax.get_ylim() == (0, 1)
    with pytest.raises(ol.InputError, match="ratio"):
        plots.border_effect(table.drop(columns="ratio"), ax=ax)


def test_the_fan_of_39_realisations_runs_from_the_second_to_the_38th():
    drawn = pd.DataFrame(5.0 * (np.arange(40)[:, None] <= np.arange(39)))  # 1 to 39 ore blocks.
    curves = ol.grade_tonnage_by_realisation(drawn, 10, [0, 3, 6])
    others = {"kriged": ol.grade_tonnage(drawn[0], 10, [0, 3, 6])}
    tonnes, grade = plots.grade_tonnage_fan(curves, others, axes=Figure().subplots(1, 2))
    x, y = tonnes.collections[0].get_paths()[0].vertices.T
    np.testing.assert_allclose(np.unique(y[x == 3]), [20, 380])
    assert line(tonnes, "simulated: median")[1].tolist() == [400, 200, 0]
    assert line(tonnes, "kriged")[1].tolist() == [400, 10, 0]
    np.testing.assert_array_equal(line(grade, "simulated: median")[1], [2.5, 5, np.nan])
    with pytest.raises(ol.InputError, match="two realisations"):
        plots.grade_tonnage_fan(curves.query("realisation == 0"))


def test_a_code_keeps_its_colour_when_another_is_absent(ax):
    rocks = pd.Categorical(["shale", None], ["dyke", "shale"])
    image = plots.code_map(PANELS.to_frame().assign(rock=rocks), "rock", ax=ax).images[0]
    shale, blank = image.to_rgba(image.get_array())[0]
    assert tuple(shale) == ax.get_legend().get_patches()[1].get_facecolor()
    assert tuple(blank) == (1, 1, 1, 1)
    with pytest.raises(ol.InputError, match="7 codes"):
        plots.code_map(pd.DataFrame({"x": range(7), "y": 0, "rock": range(7)}), "rock")
    with pytest.raises(ol.InputError, match="regular grid"):
        plots.code_map(HOLES.assign(x=[0, 1, 2.4, 3.7]), "au")

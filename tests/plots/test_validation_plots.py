import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import orelab as ol
from orelab import plots

GRID = ol.Blocks((0, 0, 0), 10, (2, 1, 2))
CLASSES = ["Measured", "Indicated", "Inferred", "Unclassified"]
TABLE = pd.DataFrame({"distance": [10, 20], "gamma": [0.5, 1]})


@pytest.fixture
def ax():
    return Figure().subplots()


def test_ranges_that_are_too_narrow_fall_below_the_diagonal(ax):
    truth = np.random.default_rng(0).normal(0, 2, 2000)
    stated = pd.DataFrame({"estimate": np.zeros(2000), "variance": 1})
    x, y = plots.accuracy({"narrow": ol.accuracy(stated, truth)}, ax=ax).lines[1].get_data()
    assert x.tolist() == pytest.approx(range(10, 100, 10))
    assert (y < x).all()


def test_a_realisation_of_twice_the_grades_has_a_slope_of_two(ax):
    grades = np.random.default_rng(0).lognormal(size=200)
    plots.realisation_qq(pd.DataFrame({0: grades, 1: 2 * grades}), grades, ax=ax)
    assert np.allclose(*ax.lines[0].get_data())
    assert np.allclose(ax.lines[1].get_ydata(), 2 * ax.lines[1].get_xdata())


def test_the_samples_of_a_qq_plot_are_weighted(ax):
    plots.realisation_qq(pd.DataFrame([[1, 1], [2, 2]]), [1, 2, 90], [1, 1, 0], ax=ax)
    assert ax.lines[0].get_xdata().max() == 2


def test_the_model_is_drawn_in_the_direction_asked_for(ax):
    model = ol.Spherical(1, ol.Ellipsoid(100, 40))
    x, y = plots.realisation_variograms([TABLE], model, ol.Direction(90), ax=ax).lines[1].get_data()
    assert np.allclose(y, 1.5 * x / 40 - 0.5 * (x / 40) ** 3)


def test_the_running_mean_leaves_out_targets_with_no_grades(ax):
    plots.running_mean(pd.DataFrame([[1, 5], [3, 7], [np.nan, np.nan]]), 3, ax=ax)
    assert [list(line.get_ydata()) for line in ax.lines] == [[2, 6], [2, 4], [3, 3]]


@pytest.mark.parametrize(
    ("across", "at", "ranks"), [("z", 14, [[1, 0]]), ("y", None, [[3, 2], [1, 0]])]
)
def test_a_bench_and_a_section_of_classes(ax, across, at, ranks):
    plots.class_map(CLASSES, GRID, across, at, ax=ax)
    assert ax.images[0].get_array().tolist() == ranks
    key = ax.get_legend()
    colours = {t.get_text(): p.get_fc() for t, p in zip(key.texts, key.get_patches(), strict=True)}
    assert colours["Measured"] == ax.images[0].to_rgba(3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: plots.accuracy({}),
        lambda: plots.accuracy(TABLE),
        lambda: plots.realisation_qq([1, 2], [1, 2]),
        lambda: plots.realisation_variograms(TABLE, ol.Nugget(1)),
        lambda: plots.realisation_variograms([pd.concat([TABLE, TABLE])], ol.Nugget(1)),
        lambda: plots.running_mean(pd.DataFrame([[np.nan, 1]]), 1),
        lambda: plots.class_map(CLASSES[:3], GRID),
        lambda: plots.class_map(["Proved"] * 4, GRID),
        lambda: plots.class_map(CLASSES, GRID.centres),
    ],
)
def test_bad_input(call):
    with pytest.raises(ol.InputError):
        call()

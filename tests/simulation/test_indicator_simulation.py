import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import orelab as ol
from orelab.simulation.indicators import _accumulate
from support.chance import within_sampling_error

GRID = ol.Blocks((0, 0), 1, (48, 48), points=1)
SEARCH = ol.Search(24)


def far_away(**columns):
    """Samples that give the histogram and condition nothing."""
    frame = pd.DataFrame(columns)
    return frame.assign(x=1000.0 + 100 * frame.index, y=0.0)


def gamma(coded, lag):
    maps = np.asarray(coded, float).reshape(48, 48, -1)
    return ((maps[:, lag:] - maps[:, :-lag]) ** 2).mean(axis=(0, 1)) / 2


def with_nugget(sill, reach):
    """With none, many kriged chances fall outside [0, 1], and the first lag is a fifth too high."""
    return ol.Nugget(sill / 4) + ol.Exponential(3 * sill / 4, reach)


def test_on_a_line_the_exponential_model_is_reproduced_exactly():
    """It is then a Markov chain, and kriging from the two sides is the true conditional chance."""
    line, model = ol.Blocks((0, 0), 1, (400, 1), points=1), ol.Exponential(0.25, 15)
    search = ol.Search(8, max_per_octant=1)
    drawn = ol.simulate_indicators(far_away(au=[1, 3]), "au", line, {2: model}, search, 500)
    low = (drawn <= 2).to_numpy()
    within_sampling_error(low.mean(axis=0), 0.5)
    for lag in (1, 2, 5, 20):
        within_sampling_error((low[lag:] != low[:-lag]).mean(axis=0) / 2, model.gamma(lag))


def test_thresholds_keep_their_proportions_and_their_own_variograms():
    models = {3.5: with_nugget(0.21, 14), 7.5: with_nugget(0.21, 9)}
    samples = far_away(au=np.arange(1.0, 11))
    drawn = ol.simulate_indicators(samples, "au", GRID, models, SEARCH, 200, seed=1)
    assert set(np.unique(drawn)) == set(samples.au)
    for (threshold, model), share in zip(models.items(), (0.3, 0.7), strict=True):
        # Correcting order relations makes the method approximate: allow 0.02, and a tenth.
        assert (drawn <= threshold).to_numpy().mean() == pytest.approx(share, abs=0.02)
        for lag in (1, 2, 4, 8, 16):
            found = gamma(drawn <= threshold, lag).mean()
            assert found == pytest.approx(model.gamma(lag), rel=0.1)


def test_codes_keep_their_proportions_and_variograms():
    shares = {"shale": 0.5, "dyke": 0.2, "schist": 0.3}
    samples = far_away(rock=list(shares), weight=list(shares.values()))
    models = {code: with_nugget(p * (1 - p), 12) for code, p in shares.items()}
    drawn = ol.simulate_categories(samples, "rock", GRID, models, SEARCH, 200, 1, weights="weight")
    for code, share in shares.items():
        within_sampling_error((drawn == code).mean().to_numpy(), share)
        for lag in (1, 2, 4, 8, 16):
            found = gamma(drawn == code, lag).mean()
            assert found == pytest.approx(models[code].gamma(lag), rel=0.1)


@pytest.mark.slow
def test_one_node_follows_simple_kriging_of_its_indicator():
    samples = pd.DataFrame({"x": [0, 4, 30], "y": 0, "au": [1.0, 5.0, 7.0]})
    node, model = ol.Points(pd.DataFrame({"x": [1], "y": [1]})), ol.Spherical(0.2, 10)
    drawn = ol.simulate_indicators(samples, "au", node, {2: model}, SEARCH, 4000)
    chance = ol.krige(samples.assign(i=[1, 0, 0]), "i", node, model, mean=1 / 3).estimate[0]
    for grade, share in {1: chance, 5: (1 - chance) / 2, 7: (1 - chance) / 2}.items():
        within_sampling_error(drawn == grade, share)


@pytest.mark.parametrize("shared", [True, False])
def test_samples_are_honoured_and_more_realisations_leave_the_first(shared):
    samples = ol.datasets.load("walker_lake")[:60]
    targets = ol.Points(pd.concat([samples, samples.assign(x=samples.x + 3)], ignore_index=True))
    models = {100: ol.Spherical(0.2, 50), 400: ol.Spherical(0.1, 30)}
    few, more = (
        ol.simulate_indicators(rows, "v", targets, models, SEARCH, n, shared_path=shared)
        for rows, n in [(samples, 2), (samples[::-1], 3)]
    )
    np.testing.assert_array_equal(few[1][:60], samples.v)
    pd.testing.assert_frame_equal(few, more[[0, 1]])
    assert (few[0] != few[1]).any()


@given(st.lists(st.floats(-1, 2), min_size=1, max_size=9))
def test_the_kernel_corrects_order_as_indicator_kriging_does(kriged):
    below = np.empty(len(kriged) + 2)
    _accumulate(np.array(kriged), below)
    np.testing.assert_allclose(below, [0, *ol.correct_order(kriged), 1], atol=1e-12)


def test_bad_input():
    logs = pd.DataFrame({"x": [0, 5, 9], "y": 0, "rock": ["a", "b", "c"]})
    models = dict.fromkeys("abc", ol.Spherical(1, 5))
    cases = {
        "none for 'c'": (logs, dict.fromkeys("ab", ol.Spherical(1, 5)), SEARCH),
        "max_samples": (logs, models, ol.Search(radius=5)),
        "2 or more": (logs, {}, SEARCH),
        "Linear": (logs, dict.fromkeys("abc", ol.Linear(1, 5)), SEARCH),
    }
    for message, (samples, given_models, search) in cases.items():
        with pytest.raises(ol.InputError, match=message):
            ol.simulate_categories(samples, "rock", GRID, given_models, search)
    with pytest.warns(ol.DataWarning), pytest.raises(ol.InputError, match="disagree"):
        ol.simulate_categories(logs.assign(x=[0, 5, 0]), "rock", GRID, models, SEARCH)
    with pytest.warns(ol.DataWarning, match="Left out 1"):
        ol.simulate_categories(logs.assign(rock=["a", None, "b"]), "rock", GRID, models, SEARCH)

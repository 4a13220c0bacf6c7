import numpy as np
import pytest

import orelab as ol
from support import plain
from support.gstat import agrees


def test_one_grid_gives_the_reference_weights(walker):
    agrees(ol.cell_weights(walker, "V", 20, offsets=1, origin=(0.5, 0.5)), walker.weight)


def test_offsets_average_shifted_grids_in_3d():
    samples, size = plain.scattered(200, 3), np.array([30, 20, 10])
    each = [ol.cell_weights(samples, "au", size, offsets=1, origin=-size * k / 4) for k in range(4)]
    weights = ol.cell_weights(samples, "au", size, offsets=4, origin=(0, 0, 0))
    np.testing.assert_allclose(weights, np.mean(each, axis=0))
    assert weights.sum() == pytest.approx(1)


def test_the_scan_runs_from_the_plain_mean_to_near_the_truth_and_back():
    samples = ol.datasets.load("gslib_cluster")
    means = ol.scan_cell_sizes(samples, "primary", [0.01, 5, 1e5])["mean"]
    assert means[[0, 2]].tolist() == pytest.approx([samples.primary.mean()] * 2)
    assert means[1] == pytest.approx(ol.datasets.load("gslib_true").primary.mean(), rel=0.05)
    assert means[1] == pytest.approx(ol.cell_weights(samples, "primary", 5) @ samples.primary)


def test_rows_without_a_value_take_no_weight_from_the_others(walker):
    with pytest.warns(ol.DataWarning, match="195 of 470"):
        weights = ol.cell_weights(walker, "U", 20)
    assert weights.dropna().equals(ol.cell_weights(walker.dropna(), "U", 20))


def test_windows_are_the_samples_round_their_centres():
    samples = plain.scattered(300)
    windows = ol.moving_windows(samples, "au", (30, 20), min_samples=5)
    assert len(windows) > 3 * len(
        ol.moving_windows(samples, "au", (30, 20), min_samples=5, overlap=False)
    )
    for row in windows.itertuples():
        lag = plain.places(samples) - (row.x, row.y) + 1e-7
        inside = samples.au[(np.abs(lag) < (15, 10)).all(axis=1)]
        assert (row.samples, row.mean, row.variance) == pytest.approx(
            (len(inside), inside.mean(), inside.var())
        )


@pytest.mark.parametrize("exponent", [0, 1, 2])
def test_a_known_proportional_effect_is_found(exponent):
    samples = ol.Blocks((0, 0), 1, 200).to_frame()
    mean = 5 + 4 * (samples.x // 20) + samples.y // 20
    samples["au"] = np.random.default_rng(0).normal(mean, np.sqrt(0.2 * mean**exponent))
    effect = ol.fit_proportional_effect(ol.moving_windows(samples, "au", 20, overlap=False))
    assert effect.exponent == pytest.approx(exponent, abs=0.05)
    assert effect.variance([25, 0, -1]) == pytest.approx([0.2 * 25**exponent, 0, 0], rel=0.03)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: ol.cell_weights(s, "au", 0), "size"),
        (lambda s: ol.cell_weights(s, "au", (1, 2, 3)), "size needs 2"),
        (lambda s: ol.cell_weights(s, "au", 5, offsets=0), "offsets"),
        (lambda s: ol.scan_cell_sizes(s, "au", 5), "list"),
        (lambda s: ol.moving_windows(s, "au", 1), "fullest has 1"),
        (
            lambda s: ol.fit_proportional_effect(ol.moving_windows(s.assign(au=1), "au", 99)),
            "two windows",
        ),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ol.InputError, match=message):
        call(plain.scattered(20))

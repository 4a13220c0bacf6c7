import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import orelab as ol


def test_scores_are_normal_quantiles_of_the_ranks_and_of_the_weights(walker):
    values = np.random.default_rng(0).lognormal(size=50)
    expected = stats.norm.ppf((stats.rankdata(values) - 0.5) / 50)
    np.testing.assert_allclose(ol.NormalScores(values).scores, expected)
    weighted = ol.NormalScores([7, 1, 3], weights=[5, 2, 3])
    np.testing.assert_allclose(stats.norm.cdf(weighted.scores), [0.75, 0.1, 0.35])


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 5)), min_size=1), st.booleans())
def test_it_goes_there_and_back_with_ties_and_zero_weights(rows, wide):
    values, weights = np.array([(3, 1), *rows], dtype=float).T
    transform = ol.NormalScores(values, weights, tails=(-1, 9) if wide else None)
    assert np.isfinite(transform.scores).all()
    np.testing.assert_allclose(transform.to_values(transform.scores), values, atol=1e-3)
    np.testing.assert_allclose(transform.to_values(transform.to_scores(values)), values, atol=1e-3)
    assert (np.diff(transform.to_values(np.linspace(-9, 9, 99))) >= 0).all()


def test_ties_are_ranked_by_the_seed_and_not_by_the_rows():
    first, again, other = (ol.NormalScores(np.zeros(2000), seed=s).scores for s in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()
    assert sorted(first) == sorted(other) and len(set(first)) == 2000
    assert abs(np.corrcoef(first, np.arange(2000))[0, 1]) < 3 / np.sqrt(2000)


def test_the_back_transform_keeps_the_declustered_mean(walker):
    scores = stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000)
    values = ol.NormalScores(walker.V, walker.weight).to_values(scores)
    assert values.mean() == pytest.approx(walker.V @ walker.weight, rel=0.001)


def test_tails():
    assert ol.NormalScores([2, 4]).to_values([-9, 9]).tolist() == [2, 4]
    wide = ol.NormalScores([2, 4], tails=(0, 10))
    assert wide.to_values(stats.norm.ppf([0.125, 0.875])) == pytest.approx([1, 7])
    assert wide.to_scores([1, 7]) == pytest.approx(stats.norm.ppf([0.125, 0.875]))


def test_a_missing_value_needs_no_weight():
    with pytest.warns(ol.DataWarning, match="1 missing"):
        scores = ol.NormalScores([1, np.nan, 2], [1, np.nan, 1]).scores
    assert np.isnan(scores).tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": [1, -1]}, "negative"),
        ({"weights": [1, np.nan]}, "missing for 1"),
        ({"weights": [0, 0]}, "zero for every"),
        ({"weights": [1, 1, 1]}, "same number"),
        ({"tails": (0, 3)}, "from 2 to 4"),
        ({"tails": 9}, "minimum, maximum"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ol.InputError, match=message):
        ol.NormalScores([2, 4], **options)

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import orelab as ol

BLOCKS = pd.DataFrame(
    {
        "estimate": [2.0, 20],
        "variance": [16.0, 25],
        "tonnes": [100.0, 300],
        "tonnes_variance": 900.0,
    }
)


@given(st.floats(0.1, 50), st.floats(0.01, 99), st.floats(0.01, 0.99))
def test_limits_are_scipys_quantiles(mean, variance, confidence):
    log_mean, log_variance = ol.lognormal_parameters(mean, variance)
    laws = {
        "normal": stats.norm(mean, np.sqrt(variance)),
        "lognormal": stats.lognorm(np.sqrt(log_variance), scale=np.exp(log_mean)),
    }
    for name, law in laws.items():
        limit = ol.lower_limit(mean, variance, confidence, name)
        assert law.stats() == pytest.approx((mean, variance))
        assert law.sf(limit) == pytest.approx(confidence)
        assert ol.probability_above(mean, variance, limit, name) == pytest.approx(confidence)


@pytest.mark.parametrize("distribution", ["normal", "lognormal"])
def test_a_block_with_no_variance_is_certain_and_passes_a_cutoff_at_its_grade(distribution):
    assert ol.probability_above(5, 0, [0, 5, 6], distribution).tolist() == [1, 1, 0]
    grades = np.arange(1.0, 30)
    assert ol.lower_limit(grades, 0, 0.9, distribution).tolist() == grades.tolist()


@given(st.lists(st.tuples(st.integers(0, 9), st.floats(1, 99)), min_size=1))
def test_grade_tonnage_is_a_filter_and_a_sum(rows):
    grade, tonnes = np.array(rows).T
    for row in ol.grade_tonnage(grade, tonnes, [3, 0, 9, 10]).itertuples():
        ore = grade >= row.cutoff
        assert (row.tonnes, row.metal) == pytest.approx(
            (tonnes[ore].sum(), tonnes[ore] @ grade[ore])
        )
        assert np.isnan(row.grade) == (not ore.any())


def test_unestimated_blocks_are_counted():
    with pytest.warns(ol.DataWarning, match="Left out 1 block"):
        assert ol.grade_tonnage([1, np.nan], 10, [0]).tonnes[0] == 10


def test_a_negative_limit_is_raised_to_zero_and_counted():
    with pytest.warns(ol.DataWarning, match="zero in 1 block"):
        assert ol.block_limits(BLOCKS, 0.9).grade[0] == 0
    assert ol.block_limits(BLOCKS, 0.9, "lognormal").grade[0] > 0


def test_the_variance_of_total_metal_is_that_of_simulated_totals():
    random, (grade, of_grade, mass, of_mass) = np.random.default_rng(0), BLOCKS.to_numpy().T
    size = (400_000, 2)
    totals = (
        random.normal(grade, of_grade**0.5, size) * random.normal(mass, of_mass**0.5, size)
    ).sum(1)
    assert ol.total_metal(BLOCKS) == pytest.approx((totals.mean(), totals.var()), rel=0.007)


def test_expected_value_and_break_even_of_a_skewed_law():
    law, confidence = stats.lognorm(0.6, loc=-8, scale=10), stats.norm.cdf(np.linspace(-4, 4, 161))
    assert ol.expected_value(confidence, law.isf(confidence)) == pytest.approx(law.mean(), rel=1e-3)
    assert ol.break_even_confidence(confidence, law.isf(confidence)) == pytest.approx(
        law.sf(0), 1e-3
    )


@pytest.mark.parametrize("mean", [-30, 30])
def test_break_even_beyond_the_points(mean):
    law, confidence = stats.norm(mean, 20), [0.6, 0.4]
    assert ol.break_even_confidence(confidence, law.isf(confidence)) == pytest.approx(law.sf(0))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ol.lower_limit(1, -1, 0.7), "variance cannot be negative"),
        (lambda: ol.lower_limit(1, 1, 1), "confidence"),
        (lambda: ol.lower_limit(1, 1, 0.7, "gamma"), "'normal', 'lognormal'"),
        (lambda: ol.lower_limit([0, 0, 1], 1, 0.7, "lognormal"), "2 values of zero or less"),
        (lambda: ol.lower_limit([1, 2], [1, 2, 3], 0.7), "same number"),
        (lambda: ol.tonnes(10, -1, 2.7), "thickness"),
        (lambda: ol.grade_tonnage(BLOCKS.estimate, BLOCKS.tonnes[::-1], [0]), "different orders"),
        (lambda: ol.grade_tonnage([np.nan], 1, [0]), "no block"),
        (lambda: ol.block_limits(BLOCKS.drop(columns="tonnes"), 0.7), "no column 'tonnes'"),
        (lambda: ol.grade_tonnage_by_confidence(BLOCKS, [0], [70]), "write 0.7"),
        (lambda: ol.total_metal(BLOCKS, correlation=2), "correlation"),
        (lambda: ol.expected_value([0.4, 0.6], [1, 2]), "must not rise"),
        (lambda: ol.expected_value([0.4], [1]), "two or more"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises(ol.InputError, match=message):
        call()

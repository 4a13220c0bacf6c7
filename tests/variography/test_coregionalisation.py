import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import orelab as ol
from support.gstat import agrees, probability_model, reference

LAGS, ONE = np.arange(5.0, 125, 5), ol.Spherical(1, 50)


def table(gamma):
    return pd.DataFrame({"distance": LAGS[: len(gamma)], "gamma": gamma, "pairs": 100})


def edges(theirs):
    return np.r_[theirs.lower.iloc[0], theirs.upper]


def test_the_cross_variogram_equals_gstat():
    jura, theirs = reference("data_jura"), reference("variogram_cross")
    ours = ol.cross_variogram(jura, "Cd", "Zn", edges=edges(theirs))
    assert ours.pairs.tolist() == theirs.pairs.tolist()
    agrees(ours.distance, theirs.distance)
    agrees(ours.gamma, theirs.value)
    for name in ("Cd", "Zn"):
        agrees(ol.variogram(jura, name, edges=edges(theirs)).gamma, theirs[f"value_{name}"])


def test_indicator_variograms_equal_gstat(walker):
    for level, theirs in reference("variogram_indicator").groupby("threshold"):
        ours = ol.variogram(
            walker.assign(i=ol.indicator(walker.V, level)), "i", edges=edges(theirs)
        )
        agrees(ours.gamma, theirs.value)


def test_a_cross_variogram_uses_the_rows_with_both_and_survives_unlike_units(walker):
    both, along = walker.dropna(subset="U"), ol.Direction(166)
    frame = walker.assign(tiny=(-1e-12 * walker.V).where(walker.U.notna()))
    with pytest.warns(ol.DataWarning, match="195 with no value of 'V' or 'tiny'"):
        ours = ol.cross_variogram(frame, "V", "tiny", 10, direction=along)
    agrees(ours.gamma, -1e-12 * ol.variogram(both, "V", 10, direction=along).gamma)


@pytest.mark.slow
def test_fifteen_of_the_published_sets_are_not_positive_definite():
    published = ol.datasets.load("manhattan_pk_variograms")
    published["model"] = [
        ol.Nugget(abs(row.nugget)) + ol.Spherical(abs(row.partial_sill), row.range_ft or 1)
        for row in published.itertuples()
    ]
    grid, verdicts = ol.Blocks((0, 0, 0), (35, 35, 20), (11, 11, 4)), []
    for _, zone in published.groupby("zone"):
        direct, (uniform,), cross = (
            zone.model[zone.variogram == v] for v in ("indicator", "uniform", "cross")
        )
        for i, iu in zip(direct, cross, strict=True):
            verdicts.append(
                ol.Coregionalisation({"i": i, "u": uniform, ("i", "u"): -iu}).check(grid).verdict
            )
    assert len(verdicts) == 22 and verdicts.count("not valid") == 15


def test_the_three_verdicts():
    def check(cross):
        return ol.Coregionalisation({"a": ONE, "b": ONE, ("a", "b"): cross}).check()

    assert check(-ONE).verdict == probability_model().check().verdict == "valid"
    assert check(ol.Spherical(0.01, 40)).verdict == "not proven"
    beyond = check(ol.Spherical(1.1, 50))
    assert beyond.verdict == "not valid" and beyond.structures.valid.tolist() == [True, False]
    assert beyond.structures.smallest_eigenvalue[1] == pytest.approx(-0.1)


def test_the_fit_recovers_a_model_and_its_text_gives_it_back():
    true = probability_model(28, 90)
    tables = {key: table(true[key].gamma(LAGS)) for key in ["i", "V_uniform", ("V_uniform", "i")]}
    fitted = ol.fit_coregionalisation(tables, ol.Spherical(7, 28) + ol.Spherical(7, 90))
    for key, points in tables.items():
        np.testing.assert_allclose(fitted[key].gamma(LAGS), points.gamma, rtol=2e-4)
    assert eval(repr(fitted), vars(ol)) == fitted != true


def test_where_the_points_ask_too_much_the_fit_is_the_best_valid_one():
    shape = ONE.gamma(LAGS)
    tables = {"a": table(shape), "b": table(shape), ("a", "b"): table(-2 * shape)}
    fitted = ol.fit_coregionalisation(tables, ONE)  # (s − 1)² + (s − 2)² is least at 1.5.
    for key, sill in [("a", 1.5), (("a", "b"), -1.5)]:
        np.testing.assert_allclose(fitted[key].gamma(LAGS), sill * shape, rtol=2e-4)


@pytest.mark.slow
@given(st.integers(0, 10**6), st.integers(2, 3))
def test_the_fit_is_valid_whatever_the_points(seed, count):
    random, names = np.random.default_rng(seed), "abc"[:count]
    scale = dict(zip(names, 10.0 ** random.integers(-6, 6, count), strict=True))
    tables = {a: table(scale[a] ** 2 * random.uniform(0.1, 1, 8)) for a in names}
    for a, b in [("a", "b"), ("a", "c"), ("b", "c")][: 2 * count - 3]:
        tables[a, b] = table(scale[a] * scale[b] * random.normal(random.normal(0, 2), 1, 8))
    fitted = ol.fit_coregionalisation(tables, ol.Spherical(1, 20) + ol.Exponential(1, 60))
    for near, far in [(0, 1e-3), (1e-3, 15), (15, 1e4)]:  # Every rise must be positive definite.
        rise = [
            [np.diff(fitted[a, b].gamma([near, far]))[0] / scale[a] / scale[b] for a in names]
            for b in names
        ]
        assert np.linalg.eigvalsh(rise)[0] > -1e-12
    assert fitted.check(ol.Blocks((0, 0), 9, 3)).verdict == "valid"


@pytest.mark.parametrize(
    ("models", "message"),
    [
        ({"a": ONE}, "two variables or more"),
        ({"a": ONE, "b": ONE}, "one cross model for"),
        ({"a": ONE, "b": ONE, ("a", "b"): ONE, ("b", "a"): ONE}, "there are 2"),
        ({"a": ONE, "b": ONE, ("a", "b"): ONE, ("a", "c"): ONE}, "neither a variable"),
        ({"a": -ONE, "b": ONE, ("a", "b"): ONE}, "negative sills"),
        ({"a": ONE, "b": ONE, ("a", "b"): 0.5}, "must be a variogram model"),
    ],
)
def test_bad_sets(models, message):
    with pytest.raises(ol.InputError, match=message):
        ol.Coregionalisation(models)


def test_a_cross_variogram_is_not_fitted_alone():
    with pytest.raises(ol.InputError, match="fit_coregionalisation"):
        ol.fit_variogram(table(-LAGS))

"""The compiled solver against the plain one."""

import numpy as np
import pytest

import orelab as ol
from support import plain
from support.gstat import NEST2, NEST3

MODELS = {2: NEST2, 3: NEST3}


def nearest(samples, centre, count):
    return samples.iloc[np.argsort(np.linalg.norm(plain.places(samples) - centre, axis=1))[:count]]


@pytest.mark.parametrize("mean", [None, 2.0])
@pytest.mark.parametrize("count", [1, 2, 7, 24, 100, 101, 150])  # Lanes, LAPACK, and one factor.
@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("point", [True, False])
def test_equals_the_plain_solver(dimension, count, mean, point):
    samples, model = plain.scattered(150, dimension), MODELS[dimension]
    blocks = ol.Blocks.at(plain.scattered(35, dimension, seed=1), 8, points=2)
    targets = blocks.centres if point else blocks
    result = ol.krige(samples, "au", targets, model, ol.Search(count), mean=mean)
    for label, centre in enumerate(plain.places(result)):
        near, points = nearest(samples, centre, count), plain.places(targets.points_of(label))
        expected = plain.krige(plain.places(near), near.au, points, model, mean, point)
        assert result.loc[label, ["estimate", "variance"]].tolist() == pytest.approx(
            expected, 1e-10
        )


def test_neighbourhoods_of_unequal_size_share_the_lanes():
    samples, targets = plain.scattered(200), plain.scattered(70, seed=1)
    result = ol.krige(samples, "au", ol.Points(targets), NEST2, ol.Search(radius=14))
    assert result.samples.nunique() > 8
    for row, centre in zip(result.itertuples(), plain.places(targets), strict=True):
        near = nearest(samples, centre, row.samples)
        expected = plain.krige(plain.places(near), near.au, centre[None], NEST2, point=True)
        assert (row.estimate, row.variance) == pytest.approx(expected, 1e-10)


def test_polygons_from_their_own_lists():
    samples = plain.scattered(40).set_axis([f"s{i}" for i in range(40)])
    outlines = {"a": [(0, 0), (50, 5), (20, 30)], "b": [(50, 50), (90, 50), (90, 53), (50, 80)]}
    lists = {"a": samples.index[:9], "b": samples.index[5:30]}
    stopes = ol.Polygons(outlines, spacing=4)
    result = ol.krige(samples, "au", stopes, NEST2, ol.SampleLists(lists))
    for name, labels in lists.items():
        near, points = samples.loc[labels], stopes.points_of(name)
        expected = plain.krige(
            plain.places(near), near.au, plain.places(points), NEST2, shares=points.share.to_numpy()
        )
        assert result.loc[name, ["estimate", "variance"]].tolist() == pytest.approx(expected, 1e-10)


def test_a_linear_model_on_a_line_interpolates_linearly():
    samples = plain.scattered(12).assign(y=0.0).sort_values("x")
    targets = samples.iloc[1:].assign(x=samples.x.rolling(2).mean().iloc[1:])
    result = ol.krige(samples, "au", ol.Points(targets), ol.Linear(1, 500))
    np.testing.assert_allclose(result.estimate, np.interp(targets.x, samples.x, samples.au))


@pytest.mark.parametrize("mean", [None, 2.0])
@pytest.mark.parametrize("search", [None, ol.Search(12)])
@pytest.mark.parametrize("by", [None, "hole"])
def test_cross_validation_is_kriging_without_the_sample_or_its_hole(by, search, mean):
    samples = plain.scattered(40, 3).sample(frac=1, random_state=0)
    result = ol.cross_validate(samples, "au", NEST3, search, by=by, mean=mean)
    assert result.index.equals(samples.index)
    for label, hole in samples.hole.items():
        rest = samples[samples.hole != hole] if by else samples.drop(label)
        one = ol.krige(rest, "au", ol.Points(samples.loc[[label]]), NEST3, search, mean=mean)
        for column in ("estimate", "variance", "samples"):
            assert result.loc[label, column] == pytest.approx(one.loc[label, column], 1e-9)


@pytest.mark.parametrize("search", [None, ol.Search(4)])
def test_cross_validation_of_a_single_hole_has_too_few_samples(search):
    result = ol.cross_validate(plain.scattered(5), "au", NEST2, search, by="hole")
    assert set(result.status) == {"too few samples"}
    assert result.estimate.isna().all()


@pytest.mark.parametrize("mean", [None, 2.0])
@pytest.mark.parametrize("search", [None, ol.Search(9, radius=ol.Ellipsoid(80, 30, azimuth=20))])
def test_explain_shows_the_system_that_krige_solved(search, mean):
    samples, blocks = plain.scattered(30), ol.Blocks((0, 0), 25, 4)
    row = ol.krige(samples, "au", blocks, NEST2, search, mean=mean).loc[6]
    why = ol.explain(samples, "au", blocks, NEST2, search, target=6, mean=mean)
    solution, centre = np.linalg.solve(why.matrix, why.right_hand_side), mean or 0
    np.testing.assert_allclose(solution[: row.samples], why.weights, atol=1e-12)
    grades = samples.au[why.samples.index]
    assert centre + why.weights @ (grades - centre) == pytest.approx(row.estimate)
    assert why.block_variance - solution @ why.right_hand_side == pytest.approx(row.variance)
    assert why.samples.distance.is_monotonic_increasing
    assert len(why.points) == 16
    assert "weight" in repr(why)


@pytest.mark.parametrize("target", [None, 99, "a", (1, 2)])
def test_explain_needs_one_target(target):
    with pytest.raises(ol.InputError, match="label of one target"):
        ol.explain(plain.scattered(9), "au", ol.Blocks((0, 0), 25, 4), NEST2, target=target)


def test_explain_finds_a_target_in_a_multiindex():
    samples = plain.scattered(9)
    targets = samples.assign(row=range(9)).set_index(["hole", "row"])
    why = ol.explain(samples, "au", ol.Points(targets), NEST2, target=(1, 7))
    assert why.estimate == samples.au[7]


@pytest.mark.parametrize("search", [None, ol.Search(12)])
def test_positive_weights_are_kriging_from_the_samples_that_are_left(search):
    samples, blocks, model = plain.scattered(30), ol.Blocks((0, 0), 25, 4), ol.Spherical(1, 90)
    free = ol.krige(samples, "au", blocks, model, search)
    result = ol.krige(samples, "au", blocks, model, search, positive_weights=True)
    dropped = result.samples < free.samples
    assert dropped.any() and (result.variance > free.variance)[dropped].all()
    for label in result.index:
        why = ol.explain(samples, "au", blocks, model, search, target=label, positive_weights=True)
        kept = samples.loc[why.samples.index]
        expected = plain.krige(plain.places(kept), kept.au, plain.places(why.points), model)
        assert why.weights.min() >= 0
        assert (result.estimate[label], result.variance[label]) == pytest.approx(expected)


def test_global_cross_validation_can_keep_weights_positive():
    samples, model = plain.scattered(25), ol.Spherical(1, 90)
    result = ol.cross_validate(samples, "au", model, positive_weights=True)
    one = ol.krige(samples[1:], "au", ol.Points(samples[:1]), model, positive_weights=True)
    assert result.estimate[0] == pytest.approx(one.estimate[0])

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import orelab as ol


@pytest.fixture
def coded():
    random, centres = np.random.default_rng(0), {"e": 0, "a": 0.1, "d": 9, "b": 9.1, "c": 20}
    rock = random.choice(list(centres), 400)
    return pd.DataFrame({"rock": rock, "au": random.normal(pd.Series(centres)[rock]).round(1)})


def test_combined_codes_keep_whole_numbers_whole_and_mark_what_is_missing():
    frame = pd.DataFrame({"unit": [50, np.nan, 60], "rock": pd.Categorical(["a", "b", None])})
    frame.index = [7, 7, 2]
    combined = ol.combine_codes(frame, ["unit", "rock"])
    assert combined.tolist() == ["50:a", "?:b", "60:?"]
    assert combined.index.equals(frame.index)


def test_the_distance_between_codes_is_kolmogorov_and_smirnovs(coded):
    found = ol.code_distances(coded, "au", "rock")
    assert found.index.tolist() == coded.groupby("rock").au.mean().sort_values().index.tolist()
    for a, b in itertools.product(found.index, repeat=2):
        test = stats.ks_2samp(coded.au[coded.rock == a], coded.au[coded.rock == b])
        assert found.loc[a, b] == pytest.approx(test.statistic)


def test_a_weight_counts_as_that_many_copies(coded):
    coded["copies"] = np.arange(len(coded)) % 4
    repeated = coded.loc[coded.index.repeat(coded.copies)]
    pd.testing.assert_frame_equal(
        ol.code_distances(coded, "au", "rock", "copies"), ol.code_distances(repeated, "au", "rock")
    )


def test_merging_finds_the_populations_that_were_put_in(coded):
    assert ol.merge_codes(coded, "au", "rock", 3)[[*"eadbc"]].tolist() == [1, 1, 2, 2, 3]


@pytest.mark.parametrize("groups", range(1, 6))
def test_there_are_as_many_groups_as_asked_for_even_when_distances_tie(coded, groups):
    assert set(ol.merge_codes(coded, "au", "rock", groups)) == set(range(1, groups + 1))


def test_one_code_is_one_group(coded):
    assert ol.merge_codes(coded.assign(rock="a"), "au", "rock", 1).to_dict() == {"a": 1}


@pytest.mark.parametrize("seed", range(5))
def test_two_clusters_are_the_best_of_all_partitions(seed):
    frame = pd.DataFrame(np.random.default_rng(seed).normal(size=(9, 2)), columns=["a", "b"])
    scaled = stats.zscore(frame.to_numpy())

    def scatter(labels):
        return sum(scaled[labels == k].var(axis=0).sum() * np.sum(labels == k) for k in set(labels))

    best = min(scatter(np.array(each)) for each in itertools.product((1, 2), repeat=9))
    assert scatter(ol.cluster(frame, ["a", "b"], 2).to_numpy()) == pytest.approx(best)


def test_clusters_ignore_units_row_order_and_a_constant_column():
    jura, metals = ol.datasets.load("jura"), ["co", "cr", "ni"]
    found = ol.cluster(jura, metals, 4)
    other = jura.assign(cr=jura.cr * 1024, flat=3).sample(frac=1, random_state=0)
    pd.testing.assert_series_equal(ol.cluster(other, [*metals, "flat"], 4).sort_index(), found)
    assert jura.co.groupby(found).mean().is_monotonic_increasing


def test_a_row_with_a_gap_has_no_cluster():
    with pytest.warns(ol.DataWarning, match="Left out 1 of 4"):
        found = ol.cluster(pd.DataFrame({"zn": [9, None, 1, 8]}, [*"wxyz"]), "zn", 2)
    np.testing.assert_array_equal(found, [2, np.nan, 1, 2])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: ol.combine_codes(t, []), "columns is empty"),
        (lambda t: ol.combine_codes(t, ["rok"]), "no column 'rok'"),
        (lambda t: ol.code_distances(t, "au", None), "by its name"),
        (
            lambda t: ol.code_distances(pd.concat([t, t]).assign(n=range(800)), "au", "n"),
            "over 500",
        ),
        (lambda t: ol.merge_codes(t, "au", "rock", 6), "only 5 codes"),
        (lambda t: ol.cluster(t, [], 2), "value is empty"),
        (lambda t: ol.cluster(t, ["rock"], 2), "holds text"),
        (lambda t: ol.cluster(t.assign(au=1), ["au"], 2), "different samples"),
    ],
)
def test_bad_input(coded, call, message):
    with pytest.raises(ol.InputError, match=message):
        call(coded)

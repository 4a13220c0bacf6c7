"""What `weights` takes, columns of codes given in its place, and block models in the summaries."""

import numpy as np
import pandas as pd
import pytest

import orelab as ol

RANDOM = np.random.default_rng(0)
FRAME = pd.DataFrame(RANDOM.uniform(1, 9, (60, 5)), RANDOM.permutation(60), [*"xyabw"])
FRAME["rock"] = np.tile([*"pqr"], 20)
WEIGHTED = {
    "describe": lambda rows, weights: ol.describe(rows, "a", weights, "rock"),
    "correlations": lambda rows, weights: ol.correlations(rows, ["a", "b"], weights),
    "swaths": lambda rows, weights: ol.swaths(rows, "a", 30, 3, weights),
    "regression": lambda rows, weights: ol.regression(rows, "a", "b", weights).predict(rows),
    "code_distances": lambda rows, weights: ol.code_distances(rows, "a", "rock", weights),
}
OF_SAMPLES = WEIGHTED | {
    "uniform_scores": lambda rows, weights: ol.uniform_scores(rows, "a", weights),
    "StepwiseScores": lambda rows, weights: (
        ol.StepwiseScores(rows[["a", "b", "w"][: 2 + isinstance(weights, str)]], weights).scores
    ),
}


@pytest.mark.parametrize("name", OF_SAMPLES)
def test_a_name_an_array_and_a_series_in_any_order_are_the_same_weights(name):
    call = OF_SAMPLES[name]
    by_name = call(FRAME, "w")
    assert not np.allclose(by_name, call(FRAME, None))
    for weights in (FRAME.w.to_numpy(), FRAME.w.tolist(), FRAME.w.sort_values()):
        np.testing.assert_array_equal(call(FRAME, weights), by_name)


def test_codes_are_merged_by_an_array_of_weights():
    frame = pd.DataFrame({"au": [1, 1, 9, 9], "rock": [*"abbc"]})
    assert ol.merge_codes(frame, "au", "rock", 2, [1, 9, 1, 1]).to_dict()["b"] == 1
    assert ol.merge_codes(frame, "au", "rock", 2, [1, 1, 9, 1]).to_dict()["b"] == 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: ol.quantiles([1, 2], 0.5, "w"),
        lambda: ol.lognormal_mean([1, 2], "w"),
        lambda: ol.scan_top_cuts([1, 2], weights="w"),
        lambda: ol.cut_for_mean([1, 2], 1, "w"),
        lambda: ol.metal_in_top([1, 2], weights="w"),
        lambda: ol.NormalScores([1, 2], "w"),
        lambda: ol.Anamorphosis([1, 2], "w"),
    ],
)
def test_a_name_is_refused_where_there_is_no_table(call):
    with pytest.raises(ol.InputError, match=r"weights.*column"):
        call()


@pytest.mark.parametrize(
    ("function", "options"), [(ol.correlations, {}), (ol.cluster, {"groups": 2})]
)
def test_value_and_values_are_one_argument(function, options):
    names = ["a", "b"]
    assert function(FRAME, value=names, **options).equals(function(FRAME, names, **options))
    assert function(FRAME, values=names, **options).equals(function(FRAME, names, **options))
    with pytest.raises(ol.InputError, match="not both"):
        function(FRAME, names, value=names, **options)
    with pytest.raises(ol.InputError, match=r"^value "):
        function(FRAME, **options)


def test_cluster_still_needs_its_groups():
    with pytest.raises(ol.InputError, match="groups"):
        ol.cluster(FRAME, value=["a", "b"])


@pytest.mark.parametrize(
    ("data", "arguments"),
    [
        ("jura", ("co", "rock")),
        ("jura", ("co", "landuse")),
        ("jura", ("co", "rock", "landuse")),
        ("walker_lake", ("v", "t")),
    ],
)
def test_codes_given_as_weights_are_queried(data, arguments):
    with pytest.warns(ol.DataWarning, match=f"by='{arguments[1]}'") as caught:
        ol.describe(ol.datasets.load(data), *arguments)
    assert [each.message.kind for each in caught] == ["doubtful weights"]


def test_codes_in_words_are_refused_with_the_same_advice():
    with pytest.raises(ol.InputError, match="by='rock'"):
        ol.describe(FRAME, "a", "rock")


@pytest.mark.parametrize(
    "name",
    ["length", "Length (m)", "SampleLength", "longitud", "w", "count", "n_holes", "thickness_ft"],
)
def test_round_amounts_are_not_queried(name):
    frame = pd.DataFrame({"au": [1, 4] * 5, name: [1, 2] * 5})
    assert ol.describe(frame, "au", name)["mean"].item() == pytest.approx(3)


def test_nor_is_an_intervals_length_a_mask_or_a_column_given_itself():
    frame = pd.DataFrame({"au": [1, 4] * 5, "From": 0, "To": [1, 2] * 5, "run": [1, 2] * 5})
    assert ol.describe(frame, "au", "run")["mean"].item() == pytest.approx(3)
    assert ol.describe(frame.assign(ore=frame.au > 2), "au", "ore")["mean"].item() == 4
    other = frame.assign(To=3)
    assert ol.describe(other, "au", other.run)["mean"].item() == pytest.approx(3)
    with pytest.warns(ol.DataWarning, match="looks like codes"):
        ol.describe(other, "au", "run")


def block_model(azimuth, split):
    """Twelve blocks of 10 m. With `split`, the first four are each cut into four alike."""
    grid = ol.Blocks((0, 0), 10, (4, 3), azimuth=azimuth)
    random = np.random.default_rng(1)
    table = grid.to_frame().assign(dx=10, dy=10)
    table = table.assign(a=random.uniform(1, 9, 12), b=random.uniform(1, 9, 12), rock=[*"pqr"] * 4)
    if split:
        offsets = grid.turned(np.array([[-2.5, -2.5], [-2.5, 2.5], [2.5, -2.5], [2.5, 2.5]]))
        parts = [table[:4].assign(x=table.x + x, y=table.y + y, dx=5, dy=5) for x, y in offsets]
        table = pd.concat([*parts, table[4:]], ignore_index=True)
    return ol.BlockModel(grid, table)


@pytest.mark.parametrize("azimuth", [0, 30])
@pytest.mark.parametrize("name", WEIGHTED)
def test_a_block_model_is_its_table_and_unequal_blocks_count_by_volume(name, azimuth):
    call, whole, split = WEIGHTED[name], block_model(azimuth, False), block_model(azimuth, True)
    assert call(whole, None).equals(call(whole.table, None))
    assert call(split, None).equals(call(split.table, "volume"))
    assert call(split, "b").equals(call(split.table, "b"))


@pytest.mark.parametrize("azimuth", [0, 30])
def test_splitting_blocks_changes_no_mean(azimuth):
    whole, split = block_model(azimuth, False), block_model(azimuth, True)
    assert ol.describe(split, "a")["mean"].item() == pytest.approx(whole.table.a.mean())
    east, north = whole.grid.axes[0, :2]
    slices = ol.swaths(split, "a", np.degrees(np.arctan2(east, north)), 10)
    np.testing.assert_allclose(slices["mean"], whole.table.a.to_numpy().reshape(3, 4).mean(axis=0))
    np.testing.assert_allclose(slices.weight, 300)


def test_blocks_with_no_grade_are_counted_as_blocks():
    blocks = block_model(0, False).assign(a=[np.nan] * 5 + [1] * 7)
    with pytest.warns(ol.DataWarning, match="5 of 12 blocks") as caught:
        ol.describe(blocks, "a")
    assert (caught[0].message.kind, caught[0].message.count) == ("blocks left out", 5)


def test_codes_of_a_block_model_are_combined():
    blocks = block_model(0, True).assign(zone="oxide")
    assert ol.combine_codes(blocks, ["rock", "zone"]).tolist()[:2] == ["p:oxide", "q:oxide"]

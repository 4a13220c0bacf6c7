import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import shapely

import orelab as ol
from orelab.geometry.averaging import rows_inside
from support.block_models import GRIDS, sub_blocked, sub_blocks

SMALL = ol.Blocks((0, 0), 10, (3, 1))
every_grid = pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)


def rows(*boxes, **columns):
    return pd.DataFrame(boxes, columns=["x", "y", "dx", "dy"]).assign(**columns)


@every_grid
def test_a_grid_alone_gives_a_row_for_each_block(grid):
    blocks = ol.BlockModel(grid)
    assert not blocks.has_sub_blocks and len(blocks) == len(grid)
    assert set(blocks["volume"]) == {80 if grid.dimension == 2 else 400}
    assert blocks["parent"].tolist() == list(range(len(grid)))
    pd.testing.assert_frame_equal(blocks.to_frame(), grid.to_frame())


@every_grid
def test_rounded_centres_in_any_order_find_their_blocks(grid):
    some = grid.to_frame().sample(9, random_state=0)
    blocks = ol.BlockModel(grid, some.round(2).reset_index(drop=True))
    assert blocks["parent"].tolist() == some.index.tolist()
    np.testing.assert_array_equal(blocks.coordinates, some)


@every_grid
@pytest.mark.parametrize("loose", [False, True])
def test_rounded_sub_blocks_find_their_parents(grid, loose):
    table = sub_blocks(grid)
    parents = ol.Blocks.at(grid.to_frame(), grid.size, **grid.angles) if loose else grid
    blocks = ol.BlockModel(parents, table.round(2))
    counts = (1 + np.arange(len(grid)) % 3) ** grid.dimension
    assert blocks["parent"].tolist() == np.repeat(np.arange(len(grid)), counts).tolist()
    assert blocks.has_sub_blocks
    held, numbers = blocks.parents()
    assert held.index[numbers].tolist() == blocks["parent"].tolist()


@every_grid
def test_a_sub_block_has_the_points_of_a_block_of_its_size(grid):
    blocks = sub_blocked(grid)
    for label in blocks.index[[0, 1, 12]]:
        row = blocks.table.loc[[label]]
        size = row.filter(regex="^d[xyz]$").iloc[0].tolist()
        alone = ol.Blocks.at(row, size, grid.points, **grid.angles)
        np.testing.assert_allclose(blocks.points_of(label), alone.points_of(label), 0, 1e-8)


def test_kriging_a_block_model_is_kriging_each_size_alone():
    blocks, model = sub_blocked(GRIDS["2D"]), ol.Nugget(1) + ol.Spherical(2, 30)
    samples = pd.DataFrame({"x": [3, 22, 41], "y": [4, 25, 9], "au": [1.0, 5.0, 2.0]})
    kriged = ol.estimate(samples, "au", blocks.bare(), ol.Kriging(model))
    for size, table in blocks.table.groupby(["dx", "dy"]):
        alone = ol.krige(samples, "au", ol.Blocks.at(table, size), model)
        pd.testing.assert_frame_equal(kriged.loc[table.index], alone)
    assert ol.BlockModel(blocks.grid, ol.krige(samples, "au", blocks.grid, model))["estimate"].all()


def test_a_table_with_no_coordinates_is_matched_by_label():
    blocks = ol.BlockModel(SMALL, pd.DataFrame({"au": [7.0, 1.0]}, [2, 0]))
    assert blocks[["x", "au"]].to_numpy().tolist() == [[25, 7], [5, 1]]


def test_loose_blocks_hand_their_columns_to_their_sub_blocks():
    grid = ol.Blocks.at(pd.DataFrame({"x": [5, 40], "y": 5, "rock": ["a", "b"]}, ["p", "q"]), 10)
    assert ol.BlockModel(grid)["rock"].to_dict() == {"p": "a", "q": "b"}
    blocks = ol.BlockModel(grid, rows((42.5, 5, 5, 10), (37.5, 5, 5, 10)))
    assert blocks[["parent", "rock"]].to_numpy().tolist() == [["q", "b"]] * 2


def test_a_thin_slice_is_not_mistaken_for_rounding():
    blocks = ol.BlockModel(SMALL, rows((5, 4.9975, 10, 9.995), (5, 9.9975, 10, 0.005)))
    assert blocks["volume"].tolist() == pytest.approx([99.95, 0.05])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame({"x": [5, 35], "y": 5}), "outside the grid in 1 row .* labelled 1"),
        (pd.DataFrame({"x": [0.0, 10], "y": 0}), "not that of one of the grid's blocks in 2 rows"),
        (pd.DataFrame({"x": [5, 15, 5], "y": 5}), "Rows 0 and 2 of the table overlap"),
        (pd.DataFrame({"x": [5, None], "y": 5}), "coordinate is missing"),
        (pd.DataFrame({"x": [5], "y": 5, "z": 0}), "grid is 2D"),
        (pd.DataFrame({"x": [5]}), "no column 'y'"),
        (pd.DataFrame({"x": [5], "y": 5, "dx": 5}), "no column 'dy'"),
        (pd.DataFrame({"XC": [25], "YC": 5}), "look like coordinates"),
        (pd.DataFrame({"dx": [5], "dy": 5}), "need their centres"),
        (pd.DataFrame({"au": [1]}, [3]), "not one of the grid's"),
        (pd.DataFrame({"au": [1, 2]}, [0, 0]), "table repeats '0'"),
        (pd.DataFrame([[1, 2]], columns=["au", "au"]), "more than one column 'au'"),
        (pd.DataFrame({"parent": ["granite"]}), "holds something else"),
        (pd.DataFrame({"volume": [250]}), "more than the block can hold"),
        (rows((9, 5, 5, 5)), "reaches out of its parent"),
        (rows((5, 5, 0, 5)), "not above zero"),
        (rows((10, 5, 20, 10)), "larger than the grid's"),
        (rows((5, 2, 10, 2), (1, 8, 1, 1), (8, 3, 2, 2)), "Rows 0 and 2 of the table overlap"),
        (rows(*[(0.25 + n / 2, 5, 0.6, 10) for n in range(20)]), "more volume than their parent"),
        ([1, 2, 3], "must be a pandas DataFrame"),
    ],
)
def test_tables_that_do_not_fit(table, message):
    with pytest.raises(ol.InputError, match=message):
        ol.BlockModel(SMALL, table)


def test_overlaps_are_found_exactly_where_shapely_finds_them():
    random, verdicts = np.random.default_rng(0), []
    for _ in range(150):
        low = random.integers(0, 7, (4, 2))
        high = low + random.integers(1, 5, (4, 2))
        boxes = shapely.box(*low.T, *high.T)
        verdicts.append(shapely.union_all(boxes).area < shapely.area(boxes).sum())
        table = rows(*np.c_[(low + high) / 2, high - low])
        if verdicts[-1]:
            with pytest.raises(ol.InputError, match="overlap"):
                ol.BlockModel(SMALL, table)
        else:
            ol.BlockModel(SMALL, table)
    assert 20 < sum(verdicts) < 130


def test_selection():
    blocks, cutoff = sub_blocked(GRIDS["3D rotated"]), 1.5
    mask = blocks["au"] > cutoff
    for some in (
        blocks[mask],
        blocks[mask[::-1]],
        blocks[mask.tolist()],
        blocks[mask.astype("boolean").where(mask)],
        blocks.query("au > @cutoff"),
    ):
        assert some.grid is blocks.grid
        pd.testing.assert_frame_equal(some.table, blocks.table[mask])
        label = some.index[-1]
        pd.testing.assert_frame_equal(some.points_of(label), blocks.points_of(label))
    assert "au" in blocks and "ag" not in blocks and len(blocks[:5]) == 5
    whole = blocks.query("dx == 10")
    assert not whole.has_sub_blocks and whole.supports == blocks.grid.supports


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda b: b["ag"], "no column 'ag'"),
        (lambda b: b[["x", "ag"]], "no column 'ag'"),
        (lambda b: b[np.array([0, 1, 2])], "use take"),
        (lambda b: b[[True]], "each of the 3 rows"),
        (lambda b: b[pd.Series([True])], "each block's label"),
        (lambda b: b.query("ag > 1"), "'ag' is not defined"),
        (lambda b: b.query("x + 1"), "true or false"),
        (lambda b: b.assign(volume=1), "grid fixes 'volume'"),
        (lambda b: b.assign(z=1), "grid fixes 'z'"),
        (lambda b: b.assign(au=[1, 2]), "one for each of the 3 rows"),
        (lambda b: b.assign(au=pd.Series([1, 2, 3], list("abc"))), "none of theirs"),
        (lambda b: b.__setitem__("au", 1), r"assign\(au="),
    ],
)
def test_what_is_refused(action, message):
    with pytest.raises(ol.InputError, match=message):
        action(ol.BlockModel(SMALL))


def test_an_empty_selection():
    none = sub_blocked(GRIDS["2D"]).query("au < 0")
    assert len(none) == len(none.reblock((20, 16))) == len(none.assign(ag=1).query("ag > 0")) == 0
    assert "0 blocks" in repr(none) and "<table" in none._repr_html_()
    assert ol.share_inside(none, lambda at: at.x > 0).empty
    assert ol.average(pd.DataFrame({"x": [1], "y": 1, "au": 1}), "au", none).empty
    with pytest.raises(ol.InputError, match="Nothing lies inside"):
        ol.blocks_within(none, shapely.box(0, 0, 9, 9))


def test_nothing_that_the_caller_holds_can_change_a_model():
    frame, grades = SMALL.to_frame().assign(au=1.0), np.ones(3)
    blocks = ol.BlockModel(SMALL, frame).assign(ag=grades)
    before = blocks.table.copy()
    frame.loc[0, ["x", "au"]], grades[0] = 9, 9
    table, column = blocks.table, blocks["au"]
    del table["x"]
    column.iloc[0] = 9
    blocks.assign(au=2)
    pd.testing.assert_frame_equal(blocks.table, before)


@pytest.mark.parametrize("make", [ol.Points, lambda frame: ol.Blocks.at(frame, 10)])
@pytest.mark.parametrize(
    "labels", [[7, 7, 3], [np.nan, 1, np.nan], pd.MultiIndex.from_tuples([(1, "a")] * 3)]
)
def test_targets_keep_their_frames_other_columns(make, labels):
    frame = pd.DataFrame({"x": [1.0, 2, 3], "y": 0.0, "rock": pd.Categorical(list("aba")), 0: 1.5})
    frame.insert(4, "rock", [4, 5, 6], allow_duplicates=True)
    frame = frame.set_axis(labels)
    targets, before = make(frame), frame.copy()
    frame.iloc[0, [0, 3]] = 99
    pd.testing.assert_frame_equal(targets.table, before)
    pd.testing.assert_frame_equal(targets.take(np.array([2, 0])).table, before.iloc[[2, 0]])
    pd.testing.assert_frame_equal(targets.centres.table, before)


@every_grid
def test_it_pickles(grid):
    blocks = sub_blocked(grid)
    again = pickle.loads(pickle.dumps(blocks))
    pd.testing.assert_frame_equal(again.table, blocks.table)
    np.testing.assert_array_equal(again.grid.coordinates, grid.coordinates)
    np.testing.assert_array_equal(again.all_points()[0], blocks.all_points()[0])


def test_taking_and_assigning_do_not_copy_the_model():
    blocks = ol.BlockModel(ol.Blocks((0, 0, 0), 10, (100, 100, 20)))
    tracemalloc.start()
    piece = blocks.assign(au=1.0).take(np.arange(100))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3 * 8 * len(blocks)
    assert len(pickle.dumps(piece)) < 30_000


def test_how_it_is_shown():
    blocks = ol.BlockModel(GRIDS["2D rotated"], sub_blocks(GRIDS["2D rotated"])[:5])
    summary = "5 sub-blocks in 2 blocks of 10 × 8, in a grid of 5 × 4, azimuth 33.3°"
    assert repr(blocks) == f"<BlockModel: {summary}>"
    page = blocks.assign(rock="<i>")._repr_html_()
    assert summary in page and "<i>" not in page


@every_grid
@pytest.mark.parametrize("loose", [False, True])
def test_the_mean_of_a_linear_field_is_its_value_at_the_centre(grid, loose):
    fine = ol.Blocks(grid.corner, np.array(grid.size) / 6, np.array(grid.count) * 6, **grid.angles)
    blocks, slope = sub_blocked(grid), np.array([1.0, -2, 3])[: grid.dimension]
    if loose:
        blocks = ol.BlockModel(
            ol.Blocks.at(grid.to_frame(), grid.size, **grid.angles), blocks.table
        )
    nodes = fine.to_frame().assign(v=(fine.coordinates - grid.corner) @ slope)
    expected = (blocks.coordinates - grid.corner) @ slope
    np.testing.assert_allclose(ol.average(nodes, "v", blocks), expected, atol=1e-7)
    counts = np.bincount(rows_inside(nodes, blocks, "node")[0])
    np.testing.assert_allclose(counts * fine.volume, blocks["volume"])


def test_a_node_on_a_wall_between_sub_blocks_is_in_one_of_them():
    blocks = ol.BlockModel(SMALL, rows((2.5, 5, 5, 10), (7.5, 5, 5, 10), (15, 5, 10, 10)))
    nodes = pd.DataFrame({"x": [0, 5, 10, 20], "y": 5})
    assert np.array(rows_inside(nodes, blocks, "node")).tolist() == [[0, 1, 2], [0, 1, 2]]


def test_the_rows_of_a_block_model_are_averaged_by_volume():
    blocks = ol.BlockModel(SMALL, rows((1, 5, 2, 10), (6, 5, 8, 10), au=[10.0, 0.0]))
    assert ol.average(blocks, "au", ol.Blocks((0, 0), 10, 1)).tolist() == [2]


def test_outlines_cut_rotated_sub_blocks():
    grid = GRIDS["2D rotated"]
    blocks = ol.BlockModel(grid, sub_blocks(grid))
    disc = shapely.Point(grid.coordinates.mean(axis=0)).buffer(13)
    parts = ol.blocks_within(blocks, disc).area
    assert parts.sum() == pytest.approx(disc.area)
    by_parent = parts.groupby(blocks["parent"]).sum()
    np.testing.assert_allclose(by_parent, ol.blocks_within(grid, disc).area, atol=1e-6)
    assert ol.share_inside(blocks, disc) @ blocks["volume"] == pytest.approx(disc.area, rel=0.01)


def test_solids_and_planes_take_a_block_model():
    blocks = ol.BlockModel(GRIDS["3D"], sub_blocks(GRIDS["3D"]))
    square = [(-20, -5), (-5, -5), (-5, 10), (-20, 10)]
    solid = ol.Solid.from_sections({-8: square, 24: square})
    assert ol.share_inside(blocks, solid) @ blocks["volume"] == pytest.approx(15 * 15 * 32)
    assert solid.contains(blocks).equals(solid.contains(blocks.table))
    floor = pd.DataFrame({"x": [0], "y": 0, "z": -5})
    assert ol.flatten(blocks, floor).z.equals(blocks["z"] + 5)
    np.testing.assert_allclose(ol.unfold(blocks, [(-20, 0), (40, 0)]).x, blocks["x"] + 20)
    np.testing.assert_allclose(ol.Plane(0, 0).to_plane(blocks)["offset"], blocks["z"], atol=1e-12)

"""Block models in tables that do not define their grid."""

import re

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from support.block_models import GRIDS, sub_blocks

GRID = ol.Blocks((612_345.6, 7_123_456.7, -310.1), (10, 8, 5), (5, 4, 3))
HEADINGS = [
    "XC YC ZC XINC YINC ZINC",
    "centroid_x centroid_y centroid_z dim_x dim_y dim_z",
    "X Y Z size(X) size(Y) size(Z)",
    "xcentre ycentre zcentre xlength ylength zlength",
    "East North RL dX dY dZ",
]


def read(saved, table, note="does not define its grid", **options):
    with pytest.warns(ol.DataWarning, match=note):
        return ol.BlockModel.read(saved(table.round(3).to_csv(index=False)), **options)


def assert_same_grid(found, grid):
    assert (found.size, found.count, found.angles) == (grid.size, grid.count, grid.angles)
    np.testing.assert_allclose(found.corner, grid.corner, rtol=0, atol=2e-3)


@pytest.mark.parametrize("headings", HEADINGS)
def test_sub_blocks_under_common_headings(saved, headings):
    table = sub_blocks(GRID).sample(frac=1, random_state=0).set_axis(headings.split(), axis=1)
    blocks = read(saved, table.assign(AU=np.r_[-99, np.arange(1, len(table))]))
    assert_same_grid(blocks.grid, GRID)
    assert blocks["volume"].sum() == pytest.approx(60 * 400, rel=1e-3)
    np.testing.assert_allclose(blocks["x"], table.iloc[:, 0], rtol=0, atol=1e-3)
    assert blocks["au"].isna().tolist() == [True] + [False] * (len(table) - 1)


@pytest.mark.parametrize("grid", [GRID, GRIDS["2D"], ol.Blocks((3, 3, 3), 12.5, (9, 2, 2))])
def test_centres_alone_with_some_blocks_absent(saved, grid):
    blocks = read(saved, grid.to_frame().drop(index=[6, 7]), "the spacing of the centres")
    assert_same_grid(blocks.grid, grid)
    assert blocks["volume"].sum() == (len(grid) - 2) * grid.volume


def test_sub_blocks_of_any_width(saved):
    """A wall cuts each parent at its own place, and leaves some slivers."""
    whole = GRID.to_frame().assign(dy=8, dz=5)
    width = np.linspace(0.02, 9.95, len(whole))
    west = whole.assign(x=whole.x - 5 + width / 2, dx=width)
    east = whole.assign(x=whole.x + width / 2, dx=10 - width)
    blocks = read(saved, pd.concat([west, east]), grid={"size": GRID.size})
    assert_same_grid(blocks.grid, GRID)


def test_the_user_overrules_the_grid(saved):
    table = sub_blocks(GRID).query("dx == 5")  # No whole parent shows what size they are.
    assert read(saved, table).grid.size == (5, 4, 2.5)
    assert_same_grid(read(saved, table, grid={"size": (10, 8, 5)}).grid, GRID)
    path = saved(table.rename(columns={"dx": "width"}).to_csv(index=False))
    with pytest.raises(ol.InputError, match="no column for dx"):
        ol.BlockModel.read(path)
    with pytest.warns(ol.DataWarning, match="'width' as dx"):
        assert ol.BlockModel.read(path, grid=GRID, columns={"dx": "width"}).grid is GRID


@pytest.mark.parametrize("sized", [True, False])
@pytest.mark.parametrize("azimuth", [47.25, 88.5, 120])
def test_a_rotated_model_is_refused_with_the_angle_that_reads_it(saved, azimuth, sized):
    grid = ol.Blocks(GRID.corner, (10, 8, 5), (12, 9, 2), azimuth=azimuth)
    table = sub_blocks(grid) if sized else grid.to_frame()
    with pytest.raises(ol.InputError, match="is rotated") as refusal:
        ol.BlockModel.read(saved(table.round(3).to_csv(index=False)))
    advised = float(re.search(r"'azimuth': ([\d.]+)", str(refusal.value))[1])
    assert advised == pytest.approx(azimuth, abs=0.005)
    assert read(saved, table, grid={"azimuth": advised}).grid.count == grid.count
    assert_same_grid(read(saved, table, grid={"azimuth": azimuth}).grid, grid)


def test_a_model_that_dips(saved):
    grid = GRIDS["3D rotated"]
    assert_same_grid(read(saved, sub_blocks(grid), grid=grid.angles).grid, grid)


def test_codes_for_no_estimate(saved):
    table = GRID.to_frame().assign(au=[-0.01, -99, "absent", *[0.5] * 57])
    assert read(saved, table, replace={"absent": None})["au"].count() == 57


def test_datamine_s_own_fields(saved):
    table = sub_blocks(GRID).set_axis(HEADINGS[0].split(), axis=1)
    table = table.assign(XMORIG=612_325.6, YMORIG=7_123_456.7, ZMORIG=-310.1)
    assert read(saved, table).grid.count == (7, 4, 3)
    with pytest.raises(ol.InputError, match="rotated Datamine model"):
        ol.BlockModel.read(saved(table.assign(X0=5000, ANGLE1=30).to_csv(index=False)))


def test_columns_that_bear_a_block_model_s_names(saved):
    table = GRID.to_frame().assign(parent="a", volume=100)
    assert read(saved, table, "before its own 'parent'")["volume"].sum() == 6000
    blocks = read(saved, table.assign(volume=999), "before its own 'volume', 'parent'")
    assert (blocks["volume"].max(), blocks["other volume"].max()) == (400, 999)


SCATTERED = pd.DataFrame(np.random.default_rng(0).uniform(0, 500, (200, 3)), columns=[*"xyz"])
WHOLE = GRID.to_frame().assign(dx=10, dy=8, dz=5)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (sub_blocks(GRID)[[*"xyz"]], {}, "Sub-blocks need their own sizes"),
        (sub_blocks(GRID).query("dx != 5")[[*"xyz"]], {}, "Sub-blocks need their own sizes"),
        (SCATTERED, {}, "Give the size"),
        (GRID.to_frame()[:20], {}, "nor any steps in z"),
        (WHOLE.assign(x=WHOLE.x + 3 * (WHOLE.index == 9)), {}, "fit no grid.*10 long in x"),
        (WHOLE.assign(x=WHOLE.x + 1e9 * (WHOLE.index == 9)), {}, "the limit is"),
        (WHOLE.assign(z=WHOLE.z.where(WHOLE.index != 9)), {}, "row 11: 'z' is missing"),
        (WHOLE.assign(dx=0), {}, "row 2: 'dx'"),
        (WHOLE.drop(columns="z"), {}, "no column 'z'"),
        (WHOLE.assign(xworld=1), {}, "x could be any of"),
        (pd.concat([WHOLE, WHOLE[:1]]), {}, "Rows 2 and 62 .* overlap"),
        (WHOLE, {"grid": {"origin": 0}}, "grid has 'origin'"),
        (WHOLE, {"layer": "model"}, "not an OMF file"),
        (WHOLE[:0], {}, "no rows"),
    ],
)
def test_refusals(saved, table, options, message):
    with pytest.raises(ol.InputError, match=f"table.csv.*{message}"):
        ol.BlockModel.read(saved(table.to_csv(index=False)), **options)


def test_a_few_large_blocks_among_centres_alone_are_queried(saved):
    table = ol.Blocks((0, 0, 0), 3, (9, 9, 3)).to_frame().query("x > 9 or y > 9")
    table.loc[0] = 4.5
    read(saved, table, "1 block touching no other")

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.core.errors import collecting
from support.block_models import GRIDS, sub_blocked

ROW = ol.BlockModel(ol.Blocks((0, 0), 10, (4, 1)))


def merged(blocks, size=(40, 10), **options):
    """The table, and the count of each kind of warning."""
    with collecting() as said:
        table = blocks.reblock(size, **options).table
    return table, {warning.kind: warning.count for warning in said}


def totals(blocks):
    table = blocks.table
    tonnes = table.volume * table.density
    return [table.volume.sum(), tonnes.sum(), (tonnes * table.au).sum()]


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
@pytest.mark.parametrize("factors", [None, (2, 3, 1), (9, 9, 9)])
def test_volume_tonnes_and_metal_are_kept_block_by_block(grid, factors):
    blocks = sub_blocked(grid)
    size = factors and np.multiply(grid.size, factors[: grid.dimension])
    large = blocks.reblock(size)
    assert not large.has_sub_blocks
    assert (large.grid.corner, large.grid.angles) == (grid.corner, grid.angles)
    assert totals(large) == pytest.approx(totals(blocks), rel=1e-12)
    for position in {0, len(large) // 2, len(large) - 1}:
        along = (blocks.coordinates - large.coordinates[position]) @ grid.axes.T
        parts = blocks[(np.abs(along) < np.array(large.grid.size) / 2).all(axis=1)]
        assert totals(large[position : position + 1]) == pytest.approx(totals(parts), rel=1e-12)
        volumes, row = parts["volume"].groupby(parts["domain"]).sum(), large.table.iloc[position]
        assert volumes[row.domain] == pytest.approx(volumes.max())
        for name in ("lode", "halo", "waste"):
            assert row[f"domain_share_{name}"] == pytest.approx(volumes.get(name, 0) / row.volume)


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_two_steps_give_what_one_gives(grid):
    blocks, size = sub_blocked(grid), np.multiply(grid.size, 2)
    pd.testing.assert_frame_equal(blocks.reblock().reblock(size).table, blocks.reblock(size).table)


@pytest.mark.parametrize("names", [["a", "b", "c"], [1, 2, 3]])
def test_a_domain_that_led_in_no_part_can_lead_in_the_whole(names):
    shares = {f"domain_share_{n}": s for n, s in zip(names, [[0.6, 0], [0, 0.6], 0.4], strict=True)}
    table, _ = merged(ROW[:2].assign(domain=names[:2], **shares))
    assert table.domain.tolist() == [names[2]]


def test_a_partly_filled_block_keeps_its_volume():
    large = ROW[:3].assign(au=[1.0, 2, 6]).reblock((20, 10))
    assert large[["volume", "dx", "au"]].to_numpy().tolist() == [[200, 20, 1.5], [100, 20, 6]]
    assert large.reblock((40, 10))["au"].tolist() == [3]


def test_a_part_with_no_grade_adds_no_metal():
    status = ["ok", *["too few samples"] * 3]
    blocks = ROW.assign(au=[8, np.nan, np.nan, np.nan], au_status=status)
    table, said = merged(blocks, (30, 10))
    np.testing.assert_allclose(table.au, [8 / 3, np.nan])
    assert table.au_status.tolist() == status[:2] and said == {"blocks diluted": 1}
    assert blocks.query("au_status == 'ok'").reblock((30, 10))["au"].tolist() == [8]


def test_a_part_with_no_density_adds_no_tonnes():
    blocks = ROW.assign(au=[1.0, 9, 2, 4], density=[3, np.nan, np.nan, np.nan])
    table, said = merged(blocks, (20, 10))
    np.testing.assert_array_equal(table[["au", "density"]], [[1, 1.5], [3, np.nan]])
    assert said == {"blocks diluted": 1}


def test_a_part_with_no_tonnes_is_told_of():
    table, said = merged(ROW[:2].assign(au=[1.0, 9], tonnes=[300, np.nan]))
    assert table[["au", "tonnes"]].iloc[0].tolist() == [1, 300] and said == {"blocks diluted": 1}


def test_tonnes_thickness_and_a_named_density_weigh_the_grade():
    blocks = ROW[:2].assign(au=[1.0, 6.0])
    table, _ = merged(blocks.assign(tonnes=[400, 100], au_metal=[400, 600], density=2))
    assert table[["au", "tonnes", "au_metal"]].iloc[0].tolist() == [2, 500, 1000]
    table, _ = merged(blocks.assign(thickness=[3, 1], rho=[2, 4]), density="rho")
    assert table[["au", "thickness", "rho"]].iloc[0].tolist() == pytest.approx([3, 2, 2.5])


def test_what_cannot_be_averaged_is_left_out_aloud():
    names = ["au_variance", "au_slope", "au_samples", "search_pass", "tonnes_variance", "au_novel"]
    blocks = ROW.assign(au=1.0, au_status="ok", **dict.fromkeys(names, 2))
    table, said = merged(blocks)
    assert list(table.columns[6:]) == ["au", "au_status"] and said == {"columns left out": 6}
    table, said = merged(blocks, how=dict.fromkeys(names, "drop") | {"au_samples": "sum"})
    assert table.au_samples.tolist() == [8] and not said
    pd.testing.assert_frame_equal(blocks.reblock().table, blocks.table)


def test_codes():
    classes = pd.Categorical(["Measured", None, None, "Inferred"], ["Measured", "Inferred"], True)
    blocks = ROW.assign(zone=[10.0, 30, 30, 20], ore=[True, True, True, False], stope=[1, 7, 7, 2])
    table, said = merged(blocks.assign(category=classes, domain=[1, 2, 2, np.nan]))
    assert table[["zone", "ore", "stope"]].iloc[0].tolist() == [30, True, 7]
    assert table.category.isna().all() and table.category.dtype == classes.dtype
    assert table.filter(like="share").iloc[0].to_dict() == {
        "domain_share_1": 0.25,
        "domain_share_2": 0.5,
    }
    assert said == {"taken as codes": 1}
    assert merged(blocks, how={"stope": "mass"})[0].stope.tolist() == [4.25]


def test_loose_blocks_merge_if_they_lie_on_a_grid():
    blocks = sub_blocked(grid := GRIDS["3D rotated"])
    loose = ol.BlockModel(ol.Blocks.at(grid.to_frame(), grid.size, **grid.angles), blocks.table)
    size = (20, 16, 10)
    pd.testing.assert_frame_equal(loose.reblock(size).table, blocks.reblock(size).table, rtol=1e-12)
    with pytest.raises(ol.InputError, match="one regular grid"):
        ol.BlockModel(ol.Blocks.at(pd.DataFrame({"x": [0, 13], "y": 0}), 10)).reblock(20)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 15}, "whole multiple"),
        ({"size": 2}, "whole multiple"),
        ({"size": (20, 20, 20)}, "2 values in 2D"),
        ({"density": "sg"}, "no column 'sg'"),
        ({"density": "au"}, "cannot be negative"),
        ({"by": "zone"}, "no column 'zone'"),
        ({"how": {"ag": "sum"}}, "how names 'ag'"),
        ({"how": {"au": "mean"}}, "must be one of"),
        ({"how": {"rock": "sum"}}, "holds text"),
    ],
)
def test_what_is_refused(options, message):
    with pytest.raises(ol.InputError, match=message):
        ROW.assign(au=-99.0, rock="a").reblock(**options)


def test_a_vein_reports_the_same_tonnes_and_metal_after_reblocking():
    blocks = sub_blocked(GRIDS["2D rotated"])
    blocks = blocks.assign(thickness=np.linspace(1, 3, len(blocks)))
    before, after = (
        ol.grade_tonnage(each, cutoffs=[0], value="au")
        for each in (blocks, blocks.reblock((20, 16)))
    )
    pd.testing.assert_frame_equal(after, before, rtol=1e-12)

"""Widgets take block models, and give what the plain route or a sum by hand gives."""

import numpy as np
import pandas as pd
import pytest
import shapely

import orelab as ol
from orelab import teaching
from support.mixed import mixed
from support.widgets import drive, shown

MODEL = ol.Nugget(0.1) + ol.Spherical(0.9, ol.Ellipsoid(60, 20, azimuth=30))
UPRIGHT, TURNED = (ol.Blocks((0, 0), (10, 8), (6, 5), azimuth=angle) for angle in (90, 60))
NODES = ol.Blocks((-30, -10), 2, (50, 45)).to_frame().eval("au = 3 + sin(x / 9) + cos(y / 7)")
SAMPLES = NODES.iloc[::37].reset_index(drop=True)


def graded(blocks):
    blocks = blocks if isinstance(blocks, ol.BlockModel) else ol.BlockModel(blocks)
    table = blocks.table
    grades = 3 + np.sin(table.x / 9) + np.cos(table.y / 7) + table.get("z", 0) / 20
    known = {"au_variance": 0.2, "au_status": "ok", "au_efficiency": grades / 6}
    return blocks.assign(au=grades, **known, spacing=5 * grades, tonnes=2.5 * table.volume)


def kriged(blocks):
    names = {"au": "estimate", "au_variance": "variance", "au_efficiency": "efficiency"}
    return blocks.table.rename(columns=names)[["x", "y", "spacing", "tonnes", *names.values()]]


def drawn(blocks):
    noise = np.random.default_rng(0).uniform(0.8, 1.2, (len(blocks), 25))
    return pd.DataFrame(noise, blocks.index).mul(blocks.table.au, axis=0)


def within(grid):
    return ol.distributions_within(NODES, "au", grid)


# Each takes what stands for the grid, what stands for its estimates, and the block model.
WIDGETS = {
    "classification": lambda grid, grades, b: teaching.ClassificationWidget(
        grid, grades, drawn(b), (1, 3), (12, 18, 25), 3, 200
    ),
    "distance": lambda grid, _, b: teaching.InverseDistanceWidget(SAMPLES, "au", grid, b.table.au),
    "path": lambda grid, _, b: teaching.PathWidget(
        SAMPLES.assign(au=SAMPLES.au - 3, x=SAMPLES.x + 0.3), "au", grid, MODEL
    ),
    "probability": lambda grid, _, b: teaching.ProbabilityWidget(within(b.grid), grid, 3),
    "recovery": lambda grid, grades, _: teaching.RecoveryWidget(
        SAMPLES, "au", NODES, MODEL, grades, {10: grid}
    ),
    "support": lambda grid, _, b: teaching.SupportWidget(
        SAMPLES, "au", NODES, MODEL, {10: grid}, cutoff=3
    ),
    "confidence": lambda _, grades, b: teaching.ConfidenceWidget(grades, 3),
    "realisation": lambda grid, _, b: teaching.RealisationWidget(drawn(b), grid, 3, 200),
    "swath": lambda grid, grades, _: teaching.SwathWidget(SAMPLES, "au", grid, {"a": grades}),
}
WHOLE_ONLY = list(WIDGETS)[:6]


@pytest.mark.parametrize("name", WIDGETS)
def test_an_upright_block_model_gives_the_picture_of_its_grid_and_frame(name):
    blocks = graded(UPRIGHT)
    plain = WIDGETS[name](UPRIGHT, kriged(blocks), blocks)
    assert shown(WIDGETS[name](blocks, blocks, blocks)) == shown(plain)


@pytest.mark.parametrize("name", WIDGETS)
def test_a_rotated_block_model_is_mapped_as_it_lies(name):
    blocks = graded(TURNED)
    widget = WIDGETS[name](blocks, blocks, blocks)
    corners = np.array([(0, 0), (60, 0), (60, 40), (0, 40)]) @ [[0.75**0.5, 0.5], [-0.5, 0.75**0.5]]
    maps = [
        shapely.union_all(
            [shapely.Polygon(path.vertices) for path in each.get_paths()], grid_size=1e-6
        )
        for ax in widget._picture.figure.axes
        for each in ax.collections
        if type(each).__name__ == "PolyCollection" and len(each.get_paths()) == len(blocks)
    ]
    assert maps and all(
        each.symmetric_difference(shapely.Polygon(corners)).area < 1e-3 for each in maps
    )


@pytest.mark.parametrize("name", WHOLE_ONLY)
def test_a_widget_that_needs_equal_blocks_refuses_sub_blocks(name):
    blocks = graded(mixed(UPRIGHT))
    with pytest.raises(ol.InputError, match=r"sub-blocks.*reblock\(\)"):
        WIDGETS[name](blocks, blocks, blocks)


@pytest.mark.slow
def test_sub_blocks_weigh_by_volume():
    blocks = graded(mixed(TURNED))
    table, ore = blocks.table, drawn(blocks) >= 3
    tonnes = WIDGETS["realisation"](blocks, blocks, blocks).ore
    np.testing.assert_allclose(tonnes, 200 / 80 * table.volume @ ore.astype(float))
    swaths = teaching.SwathWidget(SAMPLES, "au", blocks).set(azimuth=0, width=20).table
    sums = (
        table.assign(metal=table.au * table.volume)
        .groupby(table.y // 20)[["metal", "volume"]]
        .sum()
    )
    np.testing.assert_allclose(swaths.model, sums.metal / sums.volume)
    limits = teaching.ConfidenceWidget(blocks, 3, 0.5).ore
    assert limits.tonnes.sum() == pytest.approx(2.5 * table.volume[table.au >= 3].sum())


def test_a_partly_filled_block_weighs_as_its_filled_volume():
    table = pd.DataFrame({"au": [2.0, 4.0], "volume": [100, 25], "au_status": "ok"})
    known = {"au_variance": 0.01, "efficiency": 0.9, "spacing": 10}
    blocks = ol.BlockModel(ol.Blocks((0, 0), 10, (2, 1)), table).assign(**known)
    holes = blocks.table[["x", "y", "au"]]
    classes = teaching.ClassificationWidget(
        blocks, blocks, drawn(blocks), (1, 3), (12, 18, 25), 3, 200
    )
    assert "Measured 50 t" in classes._lines[0]
    chances = teaching.ProbabilityWidget(
        ol.distributions_within(holes, "au", blocks.grid), blocks, 3
    )
    assert "20 % of the ground" in chances._lines[0]
    assert (
        "Whole blocks: 20.0 % at 4"
        in teaching.ShortcutWidget(blocks, MODEL).set(cutoff=3)._lines[1]
    )
    recovery = teaching.RecoveryWidget(SAMPLES, "au", NODES, MODEL, blocks, {1: UPRIGHT})
    assert recovery.set(cutoff=3).table.tonnes["kriged panels"] == pytest.approx(20)


def test_the_section_widget_pages_through_dipping_sub_blocks():
    blocks = graded(mixed(ol.Blocks((0, 0, 0), (10, 8, 5), (6, 5, 4), azimuth=60, dip=-20)))
    blocks = blocks.assign(
        domain=pd.Series("lode", blocks.index).where(blocks.table.au > 3, "host")
    )
    widget = teaching.SectionWidget(blocks, samples=blocks.table.iloc[::9])
    assert widget._controls["show"].options == ("estimate", "domain", "efficiency")
    drive(widget)
    cut = widget.set(view="west-east section", position=50).slice
    assert list(cut) == list(blocks.table) and cut.volume.nunique() == 3
    mean = np.average(cut.au, weights=cut.volume)
    assert widget._lines[0].startswith(f"{len(cut)} blocks averaging {mean:.3g}")


@pytest.mark.parametrize("turn", [{"azimuth": 60}, {"azimuth": 60, "dip": -30, "rake": 20}])
def test_the_outline_of_rotated_blocks_is_the_boundary_of_the_likely_ones(turn):
    grid = ol.Blocks((0, 0, 0), (10, 8, 5), (6, 5, 3), **turn)
    local = ol.distributions_within(graded(grid).table, "au", grid)
    widget = teaching.ProbabilityWidget(local, ol.BlockModel(grid), 3)
    widget.set(level=widget._controls["level"].options[len(widget._levels) // 2])
    tiles, lines = widget._maps[0].collections
    likely = [
        shapely.Polygon(p.vertices)
        for p, v in zip(tiles.get_paths(), tiles.get_array(), strict=True)
        if v
    ]
    expected = shapely.union_all(shapely.buffer(likely, 1e-7, join_style="mitre")).boundary
    outline = shapely.MultiLineString(lines.get_segments())
    assert 0 < len(likely) < len(tiles.get_paths())
    assert outline.length == pytest.approx(expected.length, 1e-4)
    assert outline.hausdorff_distance(expected) < 1e-3


def test_turning_the_blocks_is_turning_the_model_the_other_way():
    blocks = graded(TURNED)
    model = ol.Nugget(0.1) + ol.Spherical(0.9, ol.Ellipsoid(60, 20, azimuth=60))
    turned = teaching.ShortcutWidget(blocks, MODEL).set(error=0).units.table.unit_variance
    plain = teaching.ShortcutWidget(kriged(blocks), model, (10, 8)).set(error=0).units
    unturned = teaching.ShortcutWidget(kriged(blocks), MODEL, (10, 8)).set(error=0).units
    np.testing.assert_allclose(turned, plain.table.unit_variance, 2e-3)
    assert not np.allclose(turned, unturned.table.unit_variance, 0.02)


def test_a_block_model_serves_as_the_truth_under_a_neighbourhood():
    truth = ol.BlockModel(ol.Blocks((-30, -10), 2, (50, 45))).assign(au=NODES.au)
    made = [teaching.NeighbourhoodWidget(each, "au", MODEL, 40) for each in (truth, NODES)]
    assert shown(made[0]) == shown(made[1])


@pytest.mark.parametrize("form", [lambda w: w.to_numpy(), lambda w: w[::-1]])
@pytest.mark.slow
def test_weights_are_a_column_an_array_or_a_series(form):
    samples, panels = SAMPLES.assign(w=1 + SAMPLES.index % 4.0), kriged(graded(UPRIGHT))
    for make in (
        lambda w: teaching.TopCutWidget(samples, "au", w),
        lambda w: teaching.RecoveryWidget(
            samples, "au", NODES, MODEL, panels, {1: UPRIGHT}, weights=w
        ),
    ):
        assert shown(make(form(samples.w))) == shown(make("w")) != shown(make(None))

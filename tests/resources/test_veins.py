import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import binary_fill_holes
from scipy.spatial import KDTree

import orelab as ol
from support import plain
from support.holes import drilled

SQUARE = shapely.box(0, 0, 100, 100)
BLOCKS = ol.blocks_within(ol.Blocks((0, 0), 100 / 7, 7), SQUARE)


@given(st.integers(0, 999), st.floats(0.1, 0.7))
def test_enclosed_waste_is_what_filling_holes_in_an_image_finds(seed, cutoff):
    grades = np.random.default_rng(seed).random(49)
    arguments = {"thickness": 1, "accumulation": grades, "density": 1, "cutoff": cutoff}
    expected = binary_fill_holes((grades >= cutoff).reshape(7, 7)).ravel()
    assert ol.vein_inventory(BLOCKS, **arguments).ore.tolist() == expected.tolist()
    assert (
        ol.vein_inventory(BLOCKS, **arguments, keep_enclosed=False).ore.tolist()
        == (grades >= cutoff).tolist()
    )


@given(st.integers(0, 999), st.booleans())
def test_enclosed_polygons_are_the_holes_in_the_ore(seed, sectional):
    samples = plain.scattered(40, seed=seed).eval("section = x // 20")
    shapes = (ol.sectional_blocks if sectional else ol.polygons_of_influence)(samples, SQUARE)
    table = ol.vein_inventory(shapes, thickness=1, accumulation=samples.au, density=1, cutoff=1.75)
    waste = shapely.union_all(
        shapely.buffer([shapes.outlines[n] for n in table.index[table.grade < 1.75]], 1e-9)
    )
    inner = [patch for patch in shapely.get_parts(waste) if not patch.intersects(SQUARE.exterior)]
    assert table.area[table.enclosed].sum() == pytest.approx(
        shapely.area(inner).sum() if inner else 0, abs=1e-4
    )


def test_dilution_keeps_the_metal_and_partial_blocks_count_in_part():
    blocks = ol.blocks_within(ol.Blocks((0, 0), 10, (3, 1)), shapely.box(0, 0, 25, 10))
    content = pd.Series({2: 30, 1: 7, 0: 7.5, 9: 99})
    table = ol.vein_inventory(
        blocks, thickness=[1, 1, 3], accumulation=content, density=2, cutoff=5, min_width=1.5
    )
    assert table.ore.tolist() == [True, False, True]
    assert table.metal.tolist() == pytest.approx([1500, 1400, 3000])
    assert ol.ore_total(table).tolist() == pytest.approx([600, 2, 7.5, 4500])
    assert ol.ore_total(table.assign(ore=False)).tonnes == 0


def test_blocks_without_an_estimate_are_never_ore():
    content = np.where(np.arange(49) == 24, np.nan, 9)
    with pytest.warns(ol.DataWarning, match="No estimate for 1 block"):
        assert (
            ol.vein_inventory(BLOCKS, thickness=1, accumulation=content, density=1).ore.sum() == 48
        )
    for bad, message in [(content[1:], "each of the 49"), (pd.Series([1.0]), "lacks blocks")]:
        with pytest.raises(ol.InputError, match=message):
            ol.vein_inventory(BLOCKS, thickness=1, accumulation=bad, density=1)


def test_cutting_assays_removes_more_than_cutting_their_composite():
    holes = drilled([("A", 0, 1, 90), ("A", 1, 4, 10)])
    cut = ol.top_cut(holes, "Cu", 34)
    assert cut.assay.cu.tolist() == [34, 10] and cut.composite("cu", 4).cu[0] == 16
    assert ol.top_cut(holes.composite("cu", 4), "cu", 34).cu[0] == 30  # And `holes` is uncut still.


@pytest.mark.filterwarnings("ignore:Raised to 0")
def test_the_whole_workflow_on_a_published_vein(trial):
    samples = ol.read_samples(trial / "vein_2d" / "samples-2d.csv")
    boundary = shapely.concave_hull(shapely.multipoints(samples[["x", "y"]]), 0.3).buffer(20)
    grid = ol.Blocks(
        boundary.bounds[:2], 20, np.ceil(np.ptp(np.reshape(boundary.bounds, (2, 2)), axis=0) / 20)
    )
    threshold = samples.accum.quantile(0.9)

    def part(frame, value):
        start = ol.Nugget(1) + ol.Spherical(1, 100)
        return ol.Part(ol.fit_variogram(ol.variogram(frame, value), start), ol.Search(12))

    parts = {
        "proportion": part(samples.assign(high=1.0 * (samples.accum > threshold)), "high"),
        "low": part(samples[samples.accum <= threshold], "accum"),
    }
    content = ol.krige_two_populations(samples, "accum", grid, threshold, **parts).estimate
    thickness = ol.krige(samples, "thk", grid, part(samples, "thk").model, ol.Search(12)).estimate
    rules = {"density": 2.8, "min_width": 1.5}
    kriged = ol.vein_inventory(
        ol.blocks_within(grid, boundary), thickness=thickness, accumulation=content, **rules
    )
    polygons = ol.polygons_of_influence(samples, boundary)
    nearest = ol.vein_inventory(
        polygons, thickness=samples.thk, accumulation=samples.accum, **rules
    )
    assert kriged.area.sum() == pytest.approx(boundary.area) == nearest.area.sum()
    # The polygons against brute force: each node of a fine grid takes its nearest sample.
    nodes = plain.places(ol.Blocks(grid.corner, 1, 20 * np.array(grid.count)).to_frame())
    closest = KDTree(plain.places(samples)).query(nodes[shapely.contains_xy(boundary, nodes)])[1]
    assert nearest.metal.sum() == pytest.approx(2.8 * samples.accum[closest].sum(), rel=0.005)
    # Splitting the populations moves metal about, and should keep that of ordinary kriging.
    ordinary = ol.krige(samples, "accum", grid, part(samples, "accum").model, ol.Search(12))
    expected = 2.8 * kriged.area @ ordinary.estimate[kriged.index]
    assert ol.ore_total(kriged).metal == pytest.approx(expected, rel=0.05)

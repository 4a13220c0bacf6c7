"""The section widget at any azimuth, with and without blocks."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import orelab as ol
from orelab import plots
from orelab.teaching import SectionWidget
from support.sweep import assert_sensible, extremes
from support.widgets import drive

CORNER = np.array([548_000, 7_623_000, 1000])
SQUARE = [(10, 5), (50, 5), (50, 30), (10, 30)]


@pytest.fixture(scope="module")
def deposit():
    """Synthetic: three fences of two holes, 30 apart, through a box under flat ground."""
    places = CORNER + np.array([(x, y, 50) for y in (15, 45, 75) for x in (0, 20)])
    collar = pd.DataFrame(places, columns=[*"xyz"]).assign(hole=[*"ABCDEF"], azimuth=90, dip=-60)
    log = pd.DataFrame({"from": [0, 25], "to": [25, 50], "au": [1, 5], "rock": ["host", "vein"]})
    holes = ol.Drillholes(collar, None, collar[["hole"]].merge(log, "cross"), dips="negative down")
    box = ol.Solid.from_sections({5: SQUARE, 85: SQUARE})
    blocks = ol.BlockModel(ol.Blocks(tuple(CORNER), 10, (6, 9, 4)))
    return {
        "blocks": blocks.assign(au=np.arange(216) / 40, domain=np.arange(216) // 108),
        "samples": holes.composite("au", 5),
        "holes": holes,
        "solids": {"lode": ol.Solid(box.vertices + CORNER, box.faces)},
        "ground": ol.Surface.from_points(collar),
    }


def made(deposit, *names, **options):
    graded = {"blocks", "samples", "holes"} & {*names}
    return SectionWidget(
        value="au" if graded else None, **{n: deposit[n] for n in names}, **options
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "names", [("blocks", "samples", "holes", "solids", "ground"), ("holes", "solids", "ground")]
)
def test_every_control_goes_to_both_ends(deposit, names):
    drive(widget := made(deposit, *names))
    for settings in list(extremes(widget)):
        assert_sensible(widget.set(**settings))


@pytest.mark.parametrize("name", ["solids", "ground", "samples", "holes"])
def test_any_one_thing_is_enough(deposit, name):
    widget = made(deposit, name)
    assert widget.slice.empty and not widget._lines[0].startswith("0 ")
    for view in widget._controls["view"].options:
        assert_sensible(widget.set(view=view))


def test_it_opens_on_the_middle_fence(deposit):
    widget = made(deposit, "holes", "solids")
    assert (widget.plane.strike, widget.plane.through[1], widget.settings["width"]) == (
        90,
        7_623_045,
        30,
    )
    assert widget._lines[0] == "2 holes." and widget.set(width=70)._lines[0] == "6 holes."


def test_the_slice_is_the_blocks_whose_corners_lie_on_both_sides(deposit):
    widget, table = made(deposit, "blocks", azimuth=33), deposit["blocks"].table
    east, north = np.cos(np.radians(33)), -np.sin(np.radians(33))
    offsets = []
    for position in (0, 30, 100):
        x, y, _ = widget.set(position=position).plane.through
        away = (table.x - x) * east + (table.y - y) * north
        cut = table[away.abs() < 5 * (east - north)]
        pd.testing.assert_frame_equal(widget.slice, cut)
        assert widget._lines[0] == f"{len(cut)} blocks averaging {cut.au.mean():.3g}."
        offsets.append(away.mean())
    # It steps away from the reader, who looks to 303°, from one corner of the model to the other.
    reach = 30 * east - 45 * north
    assert offsets == pytest.approx(reach * np.array([-1, -0.4, 1]), abs=0.3)


def test_the_view_and_the_azimuth_follow_each_other(deposit):
    widget = made(deposit, "blocks", "samples")
    assert widget.settings["view"] == "bench" and "width" not in widget.settings
    widget._inputs["azimuth"].value = 40
    assert widget._inputs["view"].value == "section at the azimuth" and widget.plane.strike == 40
    widget._inputs["view"].value = "south-north section"
    assert widget._inputs["azimuth"].value == 0 and widget.plane.strike == 0
    widget.set(azimuth=10).set(view="bench")
    assert widget.plane.dip == 0 and not widget._way_back()


@pytest.mark.parametrize("show", ["estimate", "domain", "rock"])
def test_the_line_to_paste_draws_the_same_section(deposit, show):
    widget = made(deposit, *deposit).set(azimuth=70, position=40, show=show)
    ax = Figure().subplots()
    eval(f"{widget._lines[-1][:-1]}, ax=ax)", {"ol": ol, "plots": plots, "ax": ax, **deposit})
    assert len(ax.collections) == len(widget._map.collections) > 1
    for ours, theirs in zip(ax.collections, widget._map.collections, strict=True):
        np.testing.assert_array_equal(ours.get_array(), theirs.get_array())
        assert (ours.get_clim(), ours.cmap) == (theirs.get_clim(), theirs.cmap)
    for ours, theirs in zip(ax.lines, widget._map.lines, strict=True):
        np.testing.assert_allclose(ours.get_xydata(), theirs.get_xydata())


@pytest.mark.slow
def test_blocks_need_no_estimate_beside_holes(deposit):
    blocks = ol.BlockModel(deposit["blocks"].grid).assign(domain=deposit["blocks"]["domain"])
    widget = SectionWidget(blocks, holes=deposit["holes"])
    assert widget._controls["show"].options == ("domain", "au", "rock")
    assert widget._lines[0] == "24 blocks, and 2 holes."
    assert SectionWidget(blocks.grid, holes=deposit["holes"])._lines[0] == widget._lines[0]


def test_bad_input_says_what_to_do(deposit):
    flat = ol.BlockModel(ol.Blocks((0, 0), 10, 3)).assign(estimate=1)
    for call, message in [
        (SectionWidget, "Give something to draw"),
        (lambda: SectionWidget(deposit["holes"]), "by name: holes="),
        (lambda: SectionWidget(flat, holes=deposit["holes"]), "no z"),
        (lambda: SectionWidget(holes=deposit["holes"], value="cu"), "values of 'cu'"),
        (lambda: SectionWidget(deposit["blocks"]), "Name the grade"),
    ]:
        with pytest.raises(ol.InputError, match=message):
            call()


def test_the_mean_of_partly_covered_blocks_counts_only_their_ore():
    blocks = ol.BlockModel(ol.Blocks((0, 0, 0), 10, (2, 1, 1)))
    blocks = blocks.assign(au=[1.0, 11.0], au_covered=[0.9, 0.1])
    said = " ".join(SectionWidget(blocks, value="au")._lines)
    assert "averaging 2." in said and "shrunk" in said

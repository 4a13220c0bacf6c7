import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.geology import check_solid, group_codes, tag, vein
from support.bodies import CUTOFF, SEEDS, TABULAR, curved_lode, soft_blob, steep_lens
from support.holes import drilled as from_rows
from support.layers import between, drilled, frame


def layer(low, high, east=200):
    outline = [(-100, low), (east, low), (east, high), (-100, high)]
    return ol.Solid.from_sections({-100: outline, 200: outline})


def stretches(holes, column="domain"):
    rows = holes.intervals.groupby(column)
    return {
        name: (own.depth_from.min(), own.depth_to.max(), own.length.sum()) for name, own in rows
    }


HOLE = from_rows([("A", 0, 30, 1.0), ("A", 30, 50, 4.0), ("A", 50, 100, 2.0)])


def test_holes_are_cut_at_the_walls_and_the_first_domain_wins():
    tagged = tag(HOLE, {"lode": layer(55.25, 72.5), "halo": layer(40, 80)})
    assert stretches(tagged) == {
        "lode": (27.5, 44.75, 17.25),
        "halo": (20, 60, 22.75),
        "waste": (0, 100, 60),
    }
    assert "lode" not in stretches(tag(HOLE, {"halo": layer(40, 80), "rest": layer(0, 90)}))
    assert "domain" not in HOLE.intervals and tagged.assay.equals(HOLE.assay)


def test_composites_within_a_solid_keep_its_length_and_metal():
    composites = tag(HOLE, {"lode": layer(55.25, 72.5)}).composite("cu", 5, by="domain")
    lode = composites.query("domain == 'lode'")
    assert lode.depth_from.tolist() == [27.5, 32.5, 37.5, 42.5]
    assert lode.cu @ lode.length == pytest.approx(2.5 * 1 + 14.75 * 4)
    assert composites.cu @ composites.length == pytest.approx(30 + 80 + 100)


def test_a_very_thin_solid_is_not_missed_by_a_curved_hole():
    holes = from_rows([("A", 0, 100, 1.0)], [("A", 0, 90, -80), ("A", 100, 90, -60)])
    top, bottom, _ = stretches(tag(holes, {"seam": layer(50, 50.05)}))["seam"]
    assert holes.locate("A", [top, bottom]).z.tolist() == pytest.approx([50.05, 50], abs=0.002)


def test_a_modelled_vein_gives_back_its_logs_without_slivers():
    holes = curved_lode(0).holes
    tagged = tag(holes, {"QV": vein(holes, "rock", "QV")}, rest="AND").intervals
    assert len(tagged) == len(holes.intervals) and (tagged.domain == tagged.rock).all()


def test_sides_of_surfaces_lists_and_a_second_column():
    base = ol.Surface.from_grid([-9, 9], [-9, 9], np.full((2, 2), 81.5))
    tagged = tag(HOLE, {1: [layer(10, 20), layer(30, 40)]}, rest=None)
    tagged = tag(tagged, {"oxide": base.above}, by="zone", rest="fresh")
    assert stretches(tagged) == {1: (60, 90, 20)}
    assert stretches(tagged, "zone") == {"oxide": (0, 18.5, 18.5), "fresh": (18.5, 100, 81.5)}
    assert stretches(tag(tagged, {"all": layer(-5, 105)})) == {"all": (0, 100, 100)}


def test_samples_are_tagged_under_their_own_labels():
    samples = frame((0, 0, 60), (0, 0, 45), (0, 0, 0), (0, np.nan, 60)).set_axis([*"aabc"])
    with pytest.warns(ol.DataWarning, match="no domain to 1 sample"):
        tagged = tag(samples, {"lode": layer(55, 70), "halo": layer(40, 80)})
    assert tagged.domain.fillna("none").tolist() == ["lode", "halo", "waste", "none"]
    with pytest.warns(ol.DataWarning, match="No sample is in 1 domain: 'lode'"):
        tag(samples[:3], {"halo": layer(40, 80), "lode": layer(55, 70)})


def test_tagging_refuses_bad_input():
    solid = layer(0, 10)
    for holes, domains, options, message in [
        (HOLE, solid, {}, "a dict"),
        (HOLE, {}, {}, "empty"),
        (HOLE, {"a": ol.Surface(solid.vertices, solid.faces)}, {}, "contact.below"),
        (
            HOLE,
            {"a": ol.Solid(solid.vertices, solid.faces[1:])},
            {},
            "'a': The solid is not closed",
        ),
        (HOLE, {"a": solid}, {"by": "hole"}, "Choose another"),
        (frame((0, 0, 0))[["x", "y"]], {"a": solid}, {}, "'z'"),
    ]:
        with pytest.raises(ol.InputError, match=message):
            tag(holes, domains, **options)


def test_codes_are_grouped_and_unlogged_core_is_left():
    logs = [("A", 0, 10, "qv "), ("A", 10, 20, "BX"), ("A", 20, 60, "AND")]
    holes = from_rows([("A", 0, 100, 1.0)], [("A", 0, 0, -90)], [("A", 0, 0, 100)], logs)
    grouped = group_codes(holes, "rock", {"lode": ["QV", "BX"]})
    assert stretches(grouped) == {"lode": (0, 20, 20), "AND": (20, 60, 40)}
    with pytest.warns(ol.DataWarning, match="1 code: 'QZ'"):
        grouped = group_codes(holes, "rock", {"lode": ["QZ", "BX"]}, by="unit", rest="host")
    assert stretches(grouped, "unit") == {"lode": (10, 20, 10), "host": (0, 60, 50)}
    with pytest.raises(ol.InputError, match="'bx' is in both 'a' and 'b'"):
        group_codes(holes, "rock", {"a": "BX", "b": "bx"})
    with pytest.raises(ol.InputError, match="None of the groups' codes"):
        group_codes(holes, "rock", {"a": "QZ"})
    numbered = group_codes(pd.DataFrame({"rock": [1.0, 2.0, np.nan]}), "rock", {10: [1]}, rest=20)
    assert numbered.domain.fillna(-1).tolist() == [10, 20, -1]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("A", 0, 5), ("A", 4, 6)], "4 to 6 in hole 'A' overlaps"),
        ([("A", 5, 5)], "no length"),
        ([("A", np.nan, 5)], "missing"),
        ([("B", 0, 5)], "no hole 'B'"),
    ],
)
def test_added_intervals_are_refused_and_not_mended(rows, message):
    with pytest.raises(ol.InputError, match=message):
        HOLE.with_intervals(pd.DataFrame(rows, columns=["hole", "depth_from", "depth_to"]))


def test_a_wireframe_that_is_too_high_and_too_short_is_measured():
    report = check_solid(layer(41, 46.5, east=90), drilled(between(40, 44)), "rock", "QV")
    assert report.iloc[:4].tolist() == [36 * 4, 30 * 1 + 6 * 4, 30 * 2.5, 190 * 300 * 5.5]
    assert report.nearest_neighbour_volume == pytest.approx(4 * 120**2, rel=0.04)


@pytest.mark.slow
@pytest.mark.parametrize("make", [*TABULAR, soft_blob])
def test_the_nearest_neighbour_volume_is_near_the_truth(make):
    bodies = [make(seed) for seed in SEEDS[:3]]
    found = [check_solid(layer(0, 1), body.holes, "rock", "QV") for body in bodies]
    ratios = [
        each.nearest_neighbour_volume / b.volume for each, b in zip(found, bodies, strict=True)
    ]
    assert np.median(ratios) == pytest.approx(1, abs=0.1)


@pytest.mark.slow
def test_stray_assays_do_not_swell_the_nearest_neighbour_volume():
    body = steep_lens(0, nugget=1.0)
    report = check_solid(layer(0, 1), body.holes, "au", CUTOFF)
    assert report.ore_logged > 1.4 * body.holes.intervals.query("rock == 'QV'").length.sum()
    assert report.nearest_neighbour_volume == pytest.approx(body.volume, rel=0.2)

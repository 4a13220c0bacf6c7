"""The synthetic prospect of lessons 3 and 4, and its two widgets."""

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.teaching import BoundaryWidget, CompositeWidget, Prospect
from support.widgets import drive

MODEL, SEARCH = ol.Nugget(1) + ol.Spherical(2, 60), ol.Search(8)


def loaded(prospect):
    tables = prospect.collar, prospect.survey, prospect.assay, prospect.geology
    return ol.Drillholes(*tables, dips="negative down")


@pytest.fixture(scope="module")
def prospect():
    return Prospect()


@pytest.fixture(scope="module")
def holes(prospect):
    return loaded(prospect)


def test_the_surveys_and_logs_describe_the_true_holes(prospect, holes):
    paths, units = prospect.paths, prospect.geology
    assert holes.problems.empty
    np.testing.assert_allclose(holes.locate(paths.hole, paths.depth), paths[[*"xyz"]], atol=0.2)
    units = units[units.to - units["from"] > 0.5]
    truth = prospect.truth(holes.locate(units.hole, (units["from"] + units.to) / 2))
    codes = ["rock", "weathering"]
    assert truth[codes].to_numpy().tolist() == units[codes].to_numpy().tolist()


@pytest.mark.slow
def test_assays_are_unbiased_by_length_and_only_so():
    ratios = []
    for seed in range(6):
        holes = loaded(prospect := Prospect(seed))
        lode = holes.intervals.query("rock == 'lode'")
        true = prospect.truth(holes.locate(lode.hole, lode.depth_from + lode.length / 2)).au
        ratios.append([lode.length @ lode.au / (lode.length @ true), lode.au.sum() / true.sum()])
    weighted, plain = np.mean(ratios, axis=0)
    assert weighted == pytest.approx(1, abs=0.05)  # Three standard errors.
    assert plain > 1.2


def test_the_planted_mistakes_touch_eight_holes_and_not_the_originals(prospect):
    originals = prospect.collar, prospect.survey, prospect.assay
    pairs = zip(prospect.as_received(), originals, strict=True)
    assert len({h for bad, good in pairs for h in good.hole[(bad != good).any(axis=1)]}) == 8
    pd.testing.assert_frame_equal(prospect.assay, Prospect().assay)


@pytest.mark.slow
def test_the_composite_widget(holes):
    drive(widget := CompositeWidget(holes, "au", "rock", "lode"))
    expected = holes.composite("au", 3, by="rock", residual="spread").query("rock == 'lode'")
    found = widget.set(length=3, residual="spread").composites
    pd.testing.assert_frame_equal(found, expected.reset_index(drop=True))
    assert "hold 100.0 %" in widget._lines[2]


def test_a_composite_across_a_contact_takes_the_code_at_its_middle():
    collar = pd.DataFrame({"hole": ["A"], "x": 0, "y": 0, "z": 0, "azimuth": 0, "dip": -90})
    assay = pd.DataFrame({"hole": "A", "from": range(6), "to": range(1, 7), "rock": [*"wooowd"]})
    holes = ol.Drillholes(collar, None, assay.assign(au=[0, 3, 6, 9, 0, 0]), dips="negative down")
    widget = CompositeWidget(holes, "au", "rock", "o").set(length=3, contacts="ignored")
    assert widget.composites.au.tolist() == [3]
    assert "hold 50.0 %" in widget._lines[2]
    assert "No composite" in widget.set(length=4, contacts="respected", residual="drop")._lines[0]


@pytest.mark.slow
def test_the_boundary_widget(prospect, holes):
    drive(widget := BoundaryWidget(prospect, MODEL, SEARCH))
    assert (widget.section.domain == widget.section.rock).all()
    composites = holes.composite("au", 2, by="rock", residual="spread")
    shale = composites[
        (composites.rock == "shale") & (prospect.truth(composites).weathering == "fresh")
    ]
    cells = widget.section.query("rock == 'shale'")
    expected = ol.krige(shale, "au", ol.Points(cells), MODEL, SEARCH, positive_weights=True)
    np.testing.assert_allclose(cells.estimate, expected.estimate)
    for change in ({"footwall": 4}, {"footwall": 0, "footwall_soft": 4}):
        assert widget.set(**change).section.estimate[cells.index].mean() > 3 * cells.estimate.mean()


@pytest.mark.parametrize(("footwall", "hanging_wall"), [(-4, -6), (10, 12)])
def test_every_cell_is_estimated_with_both_walls_at_their_ends(prospect, footwall, hanging_wall):
    widget = BoundaryWidget(prospect, MODEL, SEARCH)
    assert widget.set(footwall=footwall, hanging_wall=hanging_wall).section.estimate.notna().all()


def test_bad_input(prospect, holes):
    with pytest.raises(ol.InputError, match="code must be one of 'basalt'"):
        CompositeWidget(holes, "au", "rock", "reef")
    with pytest.raises(ol.InputError, match="must be a Prospect"):
        BoundaryWidget(holes, MODEL, SEARCH)
    with pytest.raises(ol.InputError, match="needs an x"):
        prospect.truth(pd.DataFrame({"x": [np.nan], "y": 0, "z": 0}))

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab import workflow
from support.mine import MODEL, finished, tables

pytestmark = pytest.mark.filterwarnings("ignore::orelab.DataWarning")
INNER = 140 * 140 * 40  # Between the outer holes.


@pytest.fixture(scope="module")
def study():
    return finished(workflow.read("AU", **tables(), domain="rock"), density={"east": 3, "west": 2})


def test_the_blocks_are_those_of_krige_by_domain_and_fill_the_drilled_volume(study):
    blocks, model = study.blocks, ol.Nugget(0.1) + ol.Spherical(0.4, 70)
    assert blocks.tonnes.groupby(blocks.domain).sum().to_dict() == {
        "east": 1.5 * INNER,
        "west": INNER,
    }
    for name, rows in blocks.groupby("domain"):
        own = study.samples[study.samples.domain == name]
        plain = ol.krige(own, "grade", ol.Blocks.at(rows, (10, 10, 5)), model, study.searches[name])
        pd.testing.assert_frame_equal(rows[plain.columns], plain)
    assert list(blocks.columns) == [*plain.columns, "domain", "tonnes", "class"]
    assert study.checks.passed.all() and not study.warnings


def test_a_step_can_be_run_again_and_changes_no_earlier_study(study):
    again = workflow.cut(study, {"east": 1.5})
    assert again.samples.query("domain == 'east'").grade.max() == 1.5 < study.samples.grade.max()
    assert workflow.cut(again, False).samples.grade.equals(study.samples.uncut)
    with pytest.raises(ol.InputError, match=r"Run workflow\.lay_out_blocks"):
        _ = again.blocks
    with pytest.raises(ol.InputError, match=r"Run workflow\.fit_variograms before"):
        workflow.estimate(again)
    del study.blocks["x"]
    assert "x" in study.blocks


@pytest.mark.parametrize(
    ("length", "grade", "tons", "metal"),
    [
        ("m", "g/t", 1, 0.0321507),
        ("m", "%", 1, 0.01),
        ("m", "ppm", 1, 1e-6),
        ("ft", "%", 0.0283168, 0.01),
        ("ft", "oz/t", 0.0312140, 1),
    ],
)
def test_units(length, grade, tons, metal):
    read = workflow.read("au", **tables())
    study = finished(read, size=(10, 10, 20), length_unit=length, grade_unit=grade, density=2)
    whole = study.grade_tonnage.iloc[0]
    assert whole.tonnes == pytest.approx(2 * INNER * tons, rel=1e-5)
    assert whole.metal == pytest.approx(
        whole.tonnes * study.blocks.estimate.mean() * metal, rel=1e-5
    )


def test_unassayed_core_is_left_out_or_dilutes():
    given = tables()
    given["assay"]["au"] = given["assay"].au.where(given["assay"]["from"] >= 20)
    read = workflow.read("au", **given)
    assert finished(read).blocks.z.max() == 17.5
    assert "Assumed" in workflow.composite(workflow.set_units(read))._repr_html_()
    diluted = workflow.composite(workflow.set_units(read), unassayed=0)
    assert diluted.samples.grade.mean() == pytest.approx(given["assay"].au.mean() / 2)


def test_no_block_is_in_the_air_or_across_an_undrilled_corner():
    given = tables()
    collar = given["collar"].assign(z=lambda t: t.z + t.x / 4).query("x < 80 or y < 80")
    blocks = finished(workflow.read("au", collar=collar, assay=given["assay"])).blocks
    assert (blocks.z <= 40 + blocks.x / 4 + 1e-9).all() and (blocks.z > 60).any()
    assert blocks.query("x > 100 and y > 100").empty


def test_a_solid_or_an_outline_limits_the_tonnes(tmp_path, saved):
    square = [(25, 10), (60, 10), (60, 30), (25, 30)]
    ol.write_solid(ol.Solid.from_sections({20: square, 100: square}, "y"), tmp_path / "ore.obj")
    outline = saved("x,y\n25,20\n60,20\n60,100\n25,100\n")
    for limit, height in [(tmp_path / "ore.obj", 20), (outline, 40)]:
        study = finished(workflow.read("au", **tables(), limit=limit), density=1)
        assert study.blocks.tonnes.sum() == pytest.approx(35 * 80 * height)
    with pytest.raises(ol.InputError, match="same coordinates"):
        finished(workflow.read("au", **tables(), limit=[(900, 0), (990, 0), (900, 90)]))


def test_in_a_vein_thick_samples_count_for_more():
    points = ol.Blocks((0, 0), 20, 6).to_frame().assign(au=[1, 4] * 18, thk=[3, 1] * 18)
    study = workflow.set_units(workflow.read("au", samples=points), density=2)
    study = workflow.cut(workflow.decluster(workflow.composite(study)))
    study = workflow.lay_out_blocks(workflow.fit_variograms(study, "Nugget(1)"), 10)
    blocks = workflow.finish(workflow.choose_search(study, "Search(36)")).blocks
    np.testing.assert_allclose(blocks[["estimate", "thickness", "tonnes"]], [[1.75, 2, 400]] * 100)


def test_unnamed_holes_are_recognised_and_a_domain_of_one_sample_is_only_inferred():
    points = ol.Drillholes(tables()["collar"], None, tables()["assay"]).composite("au", 2)
    points = points.drop(columns="hole").assign(zone=1.0)
    points.loc[545, "zone"] = 2
    study = finished(workflow.read("au", samples=points), model=None, size=(10, 10, 2))
    assert study.samples.hole.nunique() == 64 and study.domains == ["1", "2"]
    assert 20 <= study.spacing <= 22  # The outer holes have fewer neighbours.
    lone = study.blocks.query("domain == '2'")
    assert set(lone.estimate) == {points.au[545]} and set(lone["class"]) == {"Inferred"}


def test_a_domain_table_is_joined_and_gaps_in_it_are_kept():
    given = tables()
    log = given["collar"][1:].assign(depth_from=0, depth_to=40, lith="A")
    log = log[["hole", "depth_from", "depth_to", "lith"]]
    study = workflow.composite(workflow.set_units(workflow.read("au", **given, domain=log)))
    assert study.samples.domain.value_counts().to_dict() == {"A": 1260, "not logged": 20}


def test_a_failed_check_is_put_in_words_with_its_cause():
    read = workflow.read("v", samples=ol.datasets.load("walker_lake"))
    study = workflow.cut(workflow.decluster(workflow.composite(workflow.set_units(read))))
    study = workflow.lay_out_blocks(workflow.fit_variograms(study, "Nugget(9) + Spherical(0.1, 9)"))
    study = workflow.estimate(workflow.choose_search(study, "Search(99)"))
    with pytest.warns(ol.DataWarning, match="Check failed"):
        said = workflow.validate(study).warnings
    assert "above" in said[0] and "Of that gap of +" in said[0]


@pytest.mark.slow
def test_the_checks_and_the_comparison_give_one_gap_for_each_domain():
    files = {name: ol.datasets.load(f"synthetic_{name}") for name in ("collar", "survey", "assay")}
    study = workflow.finish(workflow.read("au", **files))
    gaps = study.checks.value.xs("mean", level="check")
    assert study.comparison.difference.to_dict() == pytest.approx(gaps.to_dict(), abs=1e-12)


@pytest.mark.slow
def test_with_no_choices_the_synthetic_mine_is_close_to_its_truth():
    twin = ol.twins.cinola(seed=21, sections=10)
    files = {name: ol.datasets.load(f"synthetic_{name}") for name in ("collar", "survey", "assay")}
    np.testing.assert_allclose(files["assay"].au, twin.assays.au, atol=0.011)
    study = workflow.finish(workflow.set_units(workflow.read("au", **files), density=twin.DENSITY))
    truth, whole = twin.units(30), study.grade_tonnage.iloc[0]
    assert whole.tonnes == pytest.approx(len(truth) * 13_500, rel=0.05)
    assert whole.grade == pytest.approx(truth.au.mean(), rel=0.05)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"assay": "assays.csv"}, "Change assay.*no file .*assays.csv"),
        ({"limit": "pit.obj"}, "Change limit"),
        ({"grade": "aug"}, "Did you mean 'au'.*Set grade to one of 'au', 'rock'"),
        ({"grade": "rock"}, "holds text"),
        ({"domain": "lith"}, "Set domain to one of"),
        ({"domain": "au"}, "limit is 50 domains"),
        ({"assay": None}, "or else samples"),
        ({"options": {"dip": "down"}}, "no option 'dip'"),
    ],
)
def test_a_wrong_name_stops_the_first_step(changes, message):
    with pytest.raises(ol.InputError, match=message):
        workflow.read(**{"grade": "au", **tables(), **changes})


@pytest.mark.parametrize(
    ("step", "settings", "message"),
    [
        ("set_units", {"density": "sg"}, "Set density to one of"),
        ("set_units", {"density": 2700}, "t/m³"),
        ("set_units", {"thickness": 2}, "in 3D"),
        ("set_units", {"length_unit": "feet"}, "'m', 'ft'"),
        ("composite", {"length": 500}, "shorter"),
        ("cut", {"top_cut": {"north": 1}}, "the domains are 'east', 'west'"),
        ("fit_variograms", {"model": "print('hello')"}, "Cannot read model"),
        ("fit_variograms", {"model": "Spherical(1, Ellipsoid(9, 3))"}, "In 'east'.*2D"),
        ("fit_variograms", {"model": MODEL + " + 3"}, "Cannot read model"),
        ("lay_out_blocks", {"block_size": 0.1}, "larger block_size"),
        ("choose_search", {"search": 16}, "an ol.Search"),
        ("tabulate", {"cutoffs": []}, "empty"),
        ("classify", {"class_spacings": (50, 25, 100)}, "rising"),
    ],
)
def test_bad_settings(study, step, settings, message):
    with pytest.raises(ol.InputError, match=message):
        getattr(workflow, step)(study, **settings)

"""What a 3D view makes of its arguments: colours, limits, files, and bad input."""

import json
import subprocess
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from nbclient import NotebookClient

import orelab as ol
from orelab.plots.view import thinning
from support.views import MARKUP, UTM, box, everything, pixels_of, rich_core, vertical_holes

HOLES, BLOCKS = vertical_holes(), rich_core()
MIDDLE = ol.Plane(0, 90, UTM + 45)


def legend(shown):
    return {entry.label: entry.colour for entry in shown._scene.entries if entry.heading}


def samples(**columns):
    count = len(next(iter(columns.values())))
    return pd.DataFrame(UTM + np.arange(count)[:, None], columns=[*"xyz"]).assign(**columns)


def test_holes_and_blocks_share_a_scale_and_the_cutoff_spares_the_holes():
    shown = ol.view(HOLES, BLOCKS, value="au", levels=[0.1, 5], cutoff=1, unit="g/t")
    (boxes,), intervals = shown._scene.boxes, shown._scene.sticks[-1].paint
    assert intervals.colours == boxes.paint.colours and shown._scene.scale.label == "au (g/t)"
    assert set(intervals.shades) == {1, 2}  # A grade on a level is in the class above it.
    assert shown._pose.shows(intervals).all()
    assert shown._pose.shows(boxes.paint).sum() == (BLOCKS["au"] >= 1).sum()
    alone = ol.view(HOLES, value="au", cutoff=1)
    assert alone._pose.shows(alone._scene.sticks[-1].paint).mean() == 0.2


def test_each_thing_takes_the_first_column_that_it_has_or_its_estimate():
    mixed = ol.view(HOLES, BLOCKS, value=["rock", "au"])
    assert set(legend(mixed)) == {"QV", "AND"} and mixed._scene.scale.label == "au"
    kriged = BLOCKS.assign(estimate=BLOCKS["au"]).drop("au")
    assert ol.view(HOLES, kriged, value="au")._scene.boxes[0].paint.grades is not None
    assert ol.view(HOLES, BLOCKS.assign(au_status="estimated"))._scene.scale.label == "au"


@pytest.mark.parametrize("spread", [0.2, 1, 2])
@pytest.mark.parametrize("median", [0.003, 1, 400])
def test_skewed_grades_use_many_colours(spread, median):
    grades = median * np.exp(np.random.default_rng(0).normal(0, spread, 2000))
    counts = np.bincount(ol.view(samples(au=grades), value="au")._scene.sticks[0].paint.shades)
    assert 6 <= len(counts) <= 10 and counts.max() < 0.5 * len(grades)


def test_the_waste_round_a_narrow_vein_does_not_take_the_colours():
    grades = np.r_[np.full(4980, 0.1), np.full(20, 6)]
    grades *= np.exp(np.random.default_rng(0).normal(0, 0.3, 5000))
    shades = ol.view(samples(au=grades), value="au")._scene.sticks[0].paint.shades
    assert (shades[:4980] == 0).mean() > 0.85 and shades[4980:].min() > shades[:4980].max() + 1


def test_the_waste_of_a_split_model_is_hidden_and_the_view_says_so():
    blocks = BLOCKS.split({"lode": box((20, 16, 10), (50, 40, 30))}, smallest=5)
    shown = ol.view(blocks)
    (boxes,) = shown._scene.boxes
    assert boxes.sizes[shown._pose.shows(boxes.paint)].prod(axis=1).sum() == 30 * 24 * 20
    assert shown._described().endswith("Hidden: waste.")
    assert "Hidden" not in ol.view(blocks, hide=[])._described()


@pytest.mark.parametrize(
    "grades", [[1.0], [0, 0, 0], [0] * 500 + [3], [-2, -1, 0], [1, np.inf, np.nan], [1e-12, 1e35]]
)
def test_odd_grades_are_drawn(grades):
    shown = ol.view(samples(au=grades), value="au")
    assert len(shown._scene.sticks[0].starts) == np.isfinite(grades).sum()
    assert pixels_of(shown.to_png()).shape == (560, 900, 3)


def test_a_rock_has_the_colour_that_it_has_on_a_plan_and_lends_it_to_its_solid():
    holes = vertical_holes(rocks=("QV", "AND"))
    key = ol.plots.hole_plan(holes, "rock", ax=Figure().subplots()).get_legend()
    named = zip(key.get_texts(), key.legend_handles, strict=True)
    expected = {text.get_text(): to_hex(line.get_color()) for text, line in named}
    shown = ol.view(holes, {"AND": box(0, 9)}, value="rock")
    assert legend(shown) == expected and shown._scene.skins[0].colour == expected["AND"]


def test_classes_keep_their_colours_and_rare_codes_share_one():
    classes = legend(ol.view(samples(c=["Inferred", "Inferred", "Measured"]), value="c"))
    assert classes == {"Measured": "#005a8d", "Inferred": "#f0c566"}
    many = legend(ol.view(samples(c=pd.Categorical(np.arange(400.0))), value="c"))
    assert [*many][:2] == ["0", "1"] and [*many][-1] == "others" and len(many) == 61


def test_a_full_box_opens_at_a_cutoff_and_a_shaped_model_does_not():
    assert 0.1 < (BLOCKS["au"] >= ol.view(BLOCKS, value="au").cutoff).mean() < 0.4
    assert ol.view(BLOCKS.query("au > 1.5"), value="au").cutoff is None


def test_a_long_interval_follows_a_curved_hole():
    collar = pd.DataFrame({"hole": ["A"], "x": 0, "y": 0, "z": 0})
    depths, dips = np.linspace(0, 50 * np.pi, 5), np.linspace(-90, 0, 5)
    survey = pd.DataFrame({"hole": "A", "depth": depths, "azimuth": 90, "dip": dips})
    log = pd.DataFrame({"hole": ["A"], "from": 0, "to": 50 * np.pi, "rock": "AND"})
    holes = ol.Drillholes(collar, survey, log, dips="negative down")
    sticks = ol.view(holes, value="rock")._scene.sticks[-1]
    radii = np.linalg.norm((sticks.starts + sticks.ends) / 2 - [100, 0, 0], axis=1)
    assert radii == pytest.approx(100, abs=0.2)
    assert repr(ol.view(ol.Drillholes(collar, survey, dips="negative down"))) == "<View: 'holes'>"


def test_scout_holes_and_wide_ground_do_not_shrink_the_deposit():
    at = [(x, y) for x in range(0, 100, 10) for y in range(0, 100, 10)] + [(9000, 0)]
    ground = ol.Surface(UTM + np.array([(-9e3, -9e3, 70), (9e3, 0, 75), (0, 9e3, 60)]), [[0, 1, 2]])
    with pytest.warns(ol.DataWarning, match="far from the other collars"):
        holes = vertical_holes(at=at)
    scene = ol.view(holes, ground)._scene
    assert np.ptp(scene.frame, axis=0).max() < 200 and "outside the frame" in scene.notes[0]


@pytest.mark.parametrize(
    ("most", "options", "kept", "words"),
    [
        (700, {"cutoff": 1}, (BLOCKS["au"] >= 1).sum(), "that reach the first cut-off"),
        (700, {"cutoff": 0}, 800 - 8 * 6 * 8, "the outer 416 of 800"),
        (700, {"cutoff": 0, "plane": MIDDLE}, 416 + 6 * 8, "the outer 464 of 800"),
        (100, {"cutoff": 0}, 100, "a sample of 100 of 800"),
    ],
)
def test_too_many_blocks_are_thinned_and_the_view_says_so(monkeypatch, most, options, kept, words):
    whole = ol.view(BLOCKS, value="au", **options)
    monkeypatch.setattr(thinning, "MOST_BLOCKS", most)
    with pytest.warns(ol.DataWarning, match=words) as caught:
        shown = ol.view(BLOCKS, value="au", **options)
    (warning,), (boxes,) = [each.message for each in caught], shown._scene.boxes
    assert (warning.kind, warning.count, len(boxes.centres)) == ("view thinned", 800 - kept, kept)
    assert shown._scene.notes == [str(warning)]
    if most == 700:  # What is seen at first is not changed.
        assert shown._pose.exposes(boxes).sum() == whole._pose.exposes(whole._scene.boxes[0]).sum()


def test_too_many_samples_and_triangles_are_thinned(monkeypatch):
    monkeypatch.setattr(thinning, "MOST_STICKS", 50)
    monkeypatch.setattr(thinning, "MOST_TRIANGLES", 1000)
    with pytest.warns(ol.DataWarning, match="a sample of 50 of the 200 samples"):
        scene = ol.view(samples(au=np.arange(200.0)), value="au")._scene
    (balls,) = scene.sticks
    np.testing.assert_allclose(balls.starts[:, 0] + scene.origin[0] - UTM[0], balls.paint.grades)
    x = np.arange(60.0)
    with pytest.warns(ol.DataWarning, match="triangles in place of 6,962"):
        scene = ol.view(ol.Surface.from_grid(x, x, np.tile(x / 2, (60, 1))))._scene
    east, _, up = (scene.skins[0].vertices + scene.origin).T
    assert 300 < len(scene.skins[0].faces) <= 1000 and up == pytest.approx(east / 2, abs=1e-4)


@pytest.mark.parametrize(
    ("things", "options", "kind"),
    [
        ([samples(x=[UTM[0], np.nan])], {}, "missing coordinates"),
        ([BLOCKS.assign(au=np.nan)], {"value": "au"}, "values not drawn"),
        ([BLOCKS], {"plane": ol.Plane(0, 90)}, "doubtful plane"),
    ],
)
def test_what_cannot_be_shown_is_warned_of(things, options, kind):
    with pytest.warns(ol.DataWarning) as caught:
        ol.view(*things, **options).to_png()
    assert [each.message.kind for each in caught] == [kind]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"value": "ag"}, "The columns are .*'au'"),
        ({"value": 3}, "name of a column"),
        ({"value": "rock", "cutoff": 1}, "needs a grade"),
        ({"value": "au", "cutoff": "1"}, "cutoff must be"),
        ({"value": "au", "levels": [2, 1]}, "rising"),
        ({"value": "au", "levels": 5}, "rising"),
        ({"plane": "xy"}, "ol.Plane"),
        ({"thickness": 5}, "give plane"),
        ({"plane": MIDDLE, "thickness": 0}, "above zero"),
        ({"at": UTM}, "give search"),
        ({"search": ol.Search(8)}, "has a radius"),
        ({"search": ol.Ellipsoid(9, 5)}, "2D"),
        ({"search": ol.Ellipsoid(9, 5, 2), "at": (1, 2)}, "at must be"),
        ({"search": ol.Ellipsoid(9, 5, 2), "at": BLOCKS.table}, "800 places"),
        ({"dip": -120}, "dip must be"),
        ({"azimuth": np.nan}, "azimuth must be"),
        ({"zoom": 0}, "zoom must be"),
        ({"opacity": 50}, "opacity must be"),
        ({"hide": "lode"}, "the legend has 'holes'"),
    ],
)
def test_bad_input_says_what_to_do(options, words):
    with pytest.raises(ol.InputError, match=words):
        ol.view(HOLES, **options)


@pytest.mark.slow
def test_it_is_saved_as_a_page_or_a_picture(tmp_path):
    shown = everything(title=MARKUP)
    shown.save(tmp_path / "a.png")
    shown.save(str(tmp_path / "a.HTML"))
    fine = pixels_of((tmp_path / "a.png").read_bytes())
    halved = fine.reshape(560, 2, 900, 2, 3).mean(axis=(1, 3))
    assert np.abs(halved - pixels_of(shown.to_png()))[100:450, 200:600].mean() < 0.01
    text = (tmp_path / "a.HTML").read_text(encoding="utf-8")
    page = BeautifulSoup(text, "html.parser")
    assert page.title.text == MARKUP and len(page("img")) == 1 and not page("b")
    assert all(
        each[key].startswith("data:") for key in ("src", "href") for each in page.select(f"[{key}]")
    )
    assert "three.js authors" in text and "Permission is hereby granted" in text
    for name, words in [("a.pdf", "html or .png"), ("no/a.png", "a.png")]:
        with pytest.raises(ol.InputError, match=words):
            shown.save(tmp_path / name)


def test_the_plane_comes_back_as_it_was_given():
    given = ol.Plane(35, 70, UTM + 30)
    plane = ol.view(BLOCKS, plane=given).plane
    assert (plane.strike, plane.dip) == (35, -70)
    assert np.subtract(plane.through, given.through) @ given.axes[2] == pytest.approx(0, abs=1e-5)


@pytest.mark.slow
def test_importing_orelab_loads_no_drawing():
    code = """import sys, orelab
assert "view" in dir(orelab) and not {"matplotlib", "anywidget"} & set(sys.modules)
from orelab import view
assert "cutoff" in view.__doc__ and "anywidget" not in sys.modules"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.slow
def test_a_notebook_run_without_a_browser_stores_a_picture_and_no_scene():
    cell = nbformat.v4.new_code_cell("import orelab as ol\nol.view(ol.Blocks((0, 0, 0), 5, 60))")
    notebook = NotebookClient(
        nbformat.v4.new_notebook(cells=[cell]), kernel_name="python3"
    ).execute()
    (output,) = notebook.cells[0].outputs
    assert output.data["text/plain"] == "<View: 'blocks'>" and output.data["image/png"]
    assert notebook.metadata.widgets and len(json.dumps(notebook)) < 500_000


def test_copper_creek_is_drawn_whole_and_framed_on_its_close_drilling(trial):
    files = [trial / "copper_creek" / f"{name}.csv" for name in ("collar", "survey", "assay")]
    with pytest.warns(ol.DataWarning):
        holes = ol.Drillholes.read(*files)
    scene = ol.view(holes, value="cu_pct")._scene
    lengths = np.linalg.norm(scene.sticks[-1].ends - scene.sticks[-1].starts, axis=1)
    assayed = holes.intervals.dropna(subset="cu_pct")["length"].sum()
    assert lengths.sum() == pytest.approx(assayed, rel=1e-3)
    assert np.ptp(scene.frame[:, 0]) < 0.6 * np.ptp(holes.collar.x)


def test_a_model_of_proportions_shows_the_true_volume_of_its_lode():
    blocks = BLOCKS.split({"lode": box((21, 16, 10), (22, 40, 30))}, proportions=True)
    shares = blocks["domain_share_lode"]
    shown = ol.view(
        blocks.assign(au=np.where(shares > 0, 5, np.nan), au_covered=shares), value="au"
    )
    assert shown._scene.boxes[0].sizes.prod(axis=1).sum() == pytest.approx(24 * 20, rel=1e-4)
    assert "shrunk" in shown._scene.notes[0]
    assert ol.view(blocks, value="domain")._scene.notes == [
        "Mixed blocks show only their main 'domain'."
    ]
    assert not ol.view(BLOCKS, value="au")._scene.notes


@pytest.mark.parametrize("count", [2, 12])
@pytest.mark.parametrize("column", ["rock", "domain"])
def test_rocks_keep_their_colours_among_blocks_and_other_solids_take_none(column, count):
    logged = samples(rock=[f"R{k}" for k in range(count) for _ in range(count - k)])
    blocks = BLOCKS.assign(**{column: np.where(np.arange(len(BLOCKS)) % 3, "R1", "cover")})
    solids = {name: box(0, 9) for name in "abcde"}
    alone = legend(ol.view(logged, value="rock"))
    shown = ol.view(blocks, logged, solids, value=["rock", column])
    assert alone.items() <= legend(shown).items()
    colours = [*legend(shown).values(), *(skin.colour for skin in shown._scene.skins)]
    assert len({colour.lower() for colour in colours}) == len(colours)

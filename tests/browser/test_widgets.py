"""Every widget of every notebook, live in JupyterLab. Some get a closer look afterwards."""

import re

import nbformat
import pytest
from playwright.sync_api import expect

from support.browser import (
    assert_fits,
    changes,
    drag,
    in_kernel,
    move_something,
    run_all,
    run_cells,
    run_through,
    type_number,
)
from support.notebooks import NOTEBOOKS, ROOT

pytestmark = pytest.mark.browser
SWEEP = f"__import__('runpy').run_path({str(ROOT / 'tests' / 'support' / 'sweep.py')!r})"


def widget_cells(path):
    return [
        number
        for number, cell in enumerate(nbformat.read(path, 4).cells)
        for output in cell.get("outputs", [])
        if output.get("data", {}).get("text/plain", "").endswith("Widget>")
    ]


def weights(widget):
    changes(widget, lambda: widget.get_by_label("Block").select_option("sliver 3"))


def confidence(widget):
    expect(widget).to_contain_text("305,100 t at 13.44 g/t")
    changes(widget, lambda: drag(widget, "Confidence", 25))
    changes(widget, lambda: widget.get_by_label("Distribution").select_option("lognormal"))


def threshold(widget):
    changes(widget, lambda: drag(widget, "Cut", -15))
    changes(widget, lambda: drag(widget, "Threshold", 25))


def coregionalisation(widget):
    expect(widget).to_contain_text("Not valid:")
    changes(widget, widget.get_by_role("button", name="Fit a valid set").click)
    expect(widget).to_contain_text("Valid:")
    changes(widget, lambda: drag(widget, "Nugget", -90))
    expect(widget).to_contain_text("The cross nugget must lie within")


def probability(widget):
    expect(widget).to_contain_text("above 0.0165 oz/t")
    changes(widget, lambda: drag(widget, "Cut-off", 20))
    changes(widget, lambda: widget.get_by_label("Method").select_option("LNK"))
    changes(widget, lambda: widget.get_by_label("Level").select_option("6830"))
    expect(widget).to_contain_text("At z = 6830")


def tilted_model(widget):
    expect(widget).to_contain_text("rake=55")
    changes(widget, lambda: drag(widget, "Rake", -60))


def shortcut(widget):
    expect(widget).to_contain_text("True units")
    changes(widget, lambda: widget.get_by_label("Unit side").select_option("2"))
    for label in ["Shape f", "Times", "Percentile", "Cut-off"]:
        changes(widget, lambda label=label: drag(widget, label, 30))

    cell = widget.page.locator(".jp-CodeCell", has_text="tuner.units")
    stored = cell.locator(".jp-OutputArea-output").text_content()
    run_cells(widget.page, "tuner.units")
    expect(cell.locator(".jp-OutputArea-output")).not_to_have_text(stored)
    expect(cell.locator(".jp-OutputArea-output")).to_contain_text("Synthetic zone 1")


CLOSER_LOOK = {  # At the notebook's last widget.
    "casestudies/poura/1_irregular_blocks.ipynb": weights,
    "casestudies/poura/2_confidence_limits.ipynb": confidence,
    "casestudies/eastmain/1_vein_inventory.ipynb": threshold,
    "casestudies/manhattan/1_zones_and_variograms.ipynb": coregionalisation,
    "casestudies/manhattan/2_probability_and_lognormal_kriging.ipynb": probability,
    "casestudies/cinola/1_two_step_kriging.ipynb": tilted_model,
    "casestudies/cinola/2_recoverable_reserves.ipynb": shortcut,
}
ONLY_THESE_CELLS = {  # The widget follows a long study that it does not need.
    "casestudies/eastmain/2_against_the_truth.ipynb": [
        "setup()",
        "textures, found =",
        "pooled = []",
        "ThresholdWidget(twin",
    ],
    "casestudies/poura/3_against_the_truth.ipynb": [
        *("setup()", "weights, covariances =", "SpacingWidget(twin")
    ],
}
WITH_WIDGETS = [path.relative_to(ROOT).as_posix() for path in NOTEBOOKS if widget_cells(path)]


def test_no_notebook_that_makes_a_widget_is_passed_over():
    making = [path for path in NOTEBOOKS if "Widget(" in path.read_text(encoding="utf-8")]
    assert [ROOT / name for name in WITH_WIDGETS] == making
    assert {*CLOSER_LOOK, *ONLY_THESE_CELLS} <= {*WITH_WIDGETS}
    assert set(ROOT.glob("notebooks/*.ipynb")) <= set(making)


@pytest.mark.parametrize("name", WITH_WIDGETS)
def test_each_widget_fits_and_answers_its_controls(name, open_notebook, tmp_path):
    cells, page = widget_cells(ROOT / name), open_notebook(name)
    if name in ONLY_THESE_CELLS:
        run_cells(page, *ONLY_THESE_CELLS[name])
    else:
        run_through(page, cells[-1])
    widgets = page.locator(".orelab-widget")
    expect(widgets).to_have_count(len(cells))
    for number, widget in enumerate(widgets.all()):
        widget.screenshot(path=tmp_path / f"widget_{number}.png")
        assert_fits(widget)
        if name in CLOSER_LOOK and number == len(cells) - 1:
            CLOSER_LOOK[name](widget)
        else:
            move_something(widget)
        view_id = re.search(r"orelab-([0-9a-f]{32})", widget.get_attribute("class"))[1]
        in_kernel(page, f"{SWEEP}['leave_at_wordiest']({view_id!r}, 'One line more.')")
        expect(widget.get_by_role("alert")).to_have_text("One line more.")
        assert_fits(widget)


CROWDED = """
import orelab as ol
from orelab.teaching import CoregionalisationWidget, VariogramWidget, setup

setup()
sands, jura = ol.datasets.load("oilsands")[:800], ol.datasets.load("jura")
shapes = [ol.Ellipsoid(50 * n, 35 * n, 5 * n, azimuth=123, dip=-12, rake=34) for n in (1, 2, 3)]
three = sum((ol.Spherical(8.25, shape) for shape in shapes), ol.Nugget(1))
display(VariogramWidget(sands, "bitumen", three, title="Three structures in 3D"))
display(CoregionalisationWidget(jura, "cd", "zn", ol.Spherical(1, 0.2) + ol.Spherical(1, 1.3)))
"""


def test_models_with_more_structures_than_any_lesson_has_fit_too(open_notebook, home, tmp_path):
    notebook = nbformat.read(NOTEBOOKS[0], 4)
    notebook.cells = [nbformat.v4.new_code_cell(CROWDED)]
    nbformat.write(notebook, home / "course" / "crowded.ipynb")
    run_all(page := open_notebook("crowded.ipynb"))
    expect(widgets := page.locator(".orelab-widget")).to_have_count(2)
    for number, widget in enumerate(widgets.all()):
        widget.screenshot(path=tmp_path / f"widget_{number}.png")
        assert_fits(widget)
    widgets.first.get_by_role("tab", name="Structure 3").click()
    third = widgets.first.locator(".orelab-tabs")
    changes(widgets.first, lambda: type_number(third, "Range along", "777"))
    expect(widgets.first).to_contain_text("Ellipsoid(777, 105, 15")


DEPOSIT = f"""
import sys

import orelab as ol
from orelab.teaching import SectionWidget, setup

setup()
sys.path.append({str(ROOT / "tests")!r})
from support.bodies import layer_under_hills

holes = layer_under_hills(0).holes
solid = ol.geology.vein(holes, "rock", ["QV"])
ground = ol.Surface.from_points(holes.collar)
SectionWidget(holes=holes, solids={{"layer": solid}}, ground=ground, value="au", title="Synthetic")
"""


def test_the_section_widget_turns_and_steps_before_there_are_blocks(open_notebook, home, tmp_path):
    notebook = nbformat.read(NOTEBOOKS[0], 4)
    notebook.cells = [nbformat.v4.new_code_cell(DEPOSIT)]
    nbformat.write(notebook, home / "course" / "sections.ipynb")
    run_all(page := open_notebook("sections.ipynb"))
    expect(widget := page.locator(".orelab-widget")).to_have_count(1)
    changes(widget, lambda: widget.get_by_label("View").select_option("bench"))
    changes(widget, lambda: type_number(widget, "Azimuth", "37"))
    expect(widget).to_contain_text("strike=37, dip=-90")
    expect(widget.get_by_label("View")).to_have_value("section at the azimuth")
    for label in ["Position", "Corridor", "Azimuth"]:
        changes(widget, lambda label=label: drag(widget, label, 15))
    changes(widget, lambda: widget.get_by_label("Show").select_option("rock"))
    changes(widget, lambda: type_number(widget, "Azimuth", "140"))
    expect(widget).to_contain_text("value='rock', plane=ol.Plane(strike=140,")
    widget.screenshot(path=tmp_path / "section.png")
    assert_fits(widget)

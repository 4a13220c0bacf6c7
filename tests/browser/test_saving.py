"""A widget that is tuned, saved and opened again, and numbers that are typed into it."""

import base64

import matplotlib as mpl
import nbformat
import nbformat.sign
import numpy as np
import pytest
from playwright.sync_api import expect

import orelab as ol
from orelab.cli import FIRST_NOTEBOOK
from orelab.plots.common.style import STYLE
from orelab.teaching import VariogramWidget
from support.browser import changes, drag, in_kernel, open_lab, run_through, type_number
from support.server import serving
from support.widgets import decoded

pytestmark = pytest.mark.browser

VIEW = "application/vnd.jupyter.widget-view+json"
PANEL = "jupyterapp.shell.currentWidget"
# Notes the words that are written on stills, which a test cannot read from their pixels.
NOTE_CAPTIONS = """() => {
    const canvas = CanvasRenderingContext2D.prototype, write = canvas.fillText;
    window.captions = [];
    canvas.fillText = function (text, ...place) {
        captions.push(text);
        write.call(this, text, ...place);
    };
}"""


class Lesson:
    """Lesson 0 in a browser, scrolled to its widget."""

    def __init__(self, browser, url, home):
        self.page, self.path = open_lab(browser, url), home / "course" / FIRST_NOTEBOOK
        cells = nbformat.read(self.path, 4).cells
        self.number = next(n for n, each in enumerate(cells) if "tuner = " in each.source)
        self.cell = self.page.locator(".jp-CodeCell", has_text="tuner = VariogramWidget")
        self.widget = self.cell.locator(".orelab-widget")
        self.scroll()

    def scroll(self):
        self.page.wait_for_function(f"window.jupyterapp && {PANEL}?.isRevealed")
        self.page.evaluate(f"{PANEL}.content.scrollToItem({self.number})")
        self.page.evaluate(NOTE_CAPTIONS)

    def run(self):
        run_through(self.page, self.number)
        self.scroll()
        expect(self.widget).to_contain_text("ol.Nugget(20000)")

    def tune(self, nugget):
        changes(self.widget, lambda: type_number(self.widget, "Nugget", f"{nugget:,}"))
        expect(self.widget).to_contain_text(f"ol.Nugget({nugget})")

    def save(self):
        self.page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => null)")
        return nbformat.read(self.path, 4)

    def captions(self):
        return " ".join(self.page.evaluate("captions.splice(0)"))

    def assert_still(self, nugget):
        still = self.cell.locator(".jp-RenderedImage img")
        expect(still).to_be_visible()
        expect(self.widget).to_have_count(0)
        expect(self.cell).not_to_contain_text("Error displaying widget")
        assert_picture_of(still.get_attribute("src").partition(",")[2], nugget)


@mpl.rc_context(STYLE)
def assert_picture_of(png, nugget):
    """Above its caption, the still is what the library draws for that nugget."""
    model, search = ol.Nugget(20_000) + ol.Spherical(70_000, 40), ol.Search(16)
    widget = VariogramWidget(
        ol.datasets.load("walker_lake"), "v", model, search, lag=10, unit="ppm"
    )
    expected, still = (
        decoded(widget.set(nugget=nugget)._image.value),
        decoded(base64.b64decode(png)),
    )
    np.testing.assert_array_equal(still[: len(expected)], expected)
    assert still[len(expected) :].min() < 100, "There is no writing under the picture."


def test_a_tuned_widget_outlives_its_page_its_kernel_and_its_server(browser, tmp_path):
    with serving(tmp_path) as (url, _):
        lesson = Lesson(browser, url, tmp_path)
        page = lesson.page
        lesson.run()
        lesson.save()
        lesson.tune(35_000)
        assert page.evaluate(f"{PANEL}.context.model.dirty"), "Closing would not offer to save."
        lesson.captions()
        saved = lesson.save()
        (output,) = saved.cells[lesson.number].outputs
        assert VIEW not in output.data and "widgets" not in saved.metadata  # For any other reader.
        assert_picture_of(output.data["image/png"], 35_000)
        caption = lesson.captions()
        assert "model = ol.Nugget(35000) + " in caption and "root mean squared error" in caption
        assert ".set(nugget=35000)" in caption and "Run the notebook to move" in caption
        lesson.tune(40_000)  # Saving has left it live.
        lesson.save()

        # Half of the notebook has not been run, so Jupyter does not trust the file.
        page.reload()
        lesson.scroll()
        expect(lesson.widget).to_contain_text("ol.Nugget(40000)")
        assert not page.evaluate(f"{PANEL}.context.model.dirty")
        lesson.tune(45_000)
        lesson.save()

        page.evaluate(f"{PANEL}.sessionContext.shutdown()")
        lesson.assert_still(45_000)
        assert "The kernel has stopped or restarted" in lesson.captions()
        lesson.cell.screenshot(path=tmp_path / "stopped.png")
        page.close()
        lesson = Lesson(browser, url, tmp_path)
        lesson.assert_still(45_000)
        lesson.page.close()

    with serving(tmp_path) as (url, server):
        lesson = Lesson(browser, url, tmp_path)
        page = lesson.page
        lesson.assert_still(45_000)
        lesson.cell.screenshot(path=tmp_path / "reopened.png")

        def crash():
            run = f"code => void {PANEL}.sessionContext.session.kernel.requestExecute({{code}})"
            page.evaluate(run, "import os; os._exit(1)")
            page.get_by_role("button", name="Ok").click()

        def restart():
            page.evaluate(f"{PANEL}.sessionContext.restartKernel()")

        for nugget, end in [(50_000, restart), (55_000, crash), (60_000, server.terminate)]:
            lesson.run()
            lesson.tune(nugget)
            lesson.captions()
            end()
            lesson.assert_still(nugget)
            assert "The kernel has stopped or restarted" in lesson.captions()
        page.close()


def test_a_notebook_that_was_saved_with_a_dead_view_shows_its_picture(open_notebook, home):
    """As JupyterLab saves it without the extension, and signs it as trusted."""
    notebook = nbformat.read(home / "course" / FIRST_NOTEBOOK, 4)
    (cell,) = notebook.cells = [each for each in notebook.cells if "tuner = " in each.source]
    cell.outputs[0].data[VIEW] = {"model_id": "0" * 32, "version_major": 2, "version_minor": 0}
    nbformat.write(notebook, home / "course" / "old.ipynb")
    nbformat.sign.NotebookNotary(data_dir=str(home / "DATA")).sign(notebook)
    page = open_notebook("old.ipynb")
    assert page.evaluate(f"{PANEL}.model.cells.get(0).trusted")
    expect(page.locator(".jp-RenderedImage img")).to_be_visible()


def test_typed_numbers_are_read_rightly_or_refused(open_notebook):
    page = open_notebook(FIRST_NOTEBOOK)
    run_through(page, 10)
    widget = page.locator(".orelab-widget")
    expect(type_number(widget, "Partial sill", "65,000")).to_have_value("65,000")
    expect(widget).to_contain_text("ol.Spherical(65000, 40)")
    expect(type_number(widget, "Tolerance", "2,5")).to_have_value("2.5")
    for text, why in [("lots", "is not a number"), ("1e9", "is off the slider")] * 2:
        box = type_number(widget, "Partial sill", text)
        expect(widget.get_by_role("alert")).to_contain_text(why)
        expect(box).to_have_value("65,000")
    in_kernel(
        page, "assert tuner.settings['sill1'] == 65000 and tuner.settings['tolerance'] == 2.5"
    )
    changes(widget, lambda: drag(widget, "Partial sill", 20))
    expect(box).not_to_have_value("65,000")
    expect(widget.get_by_role("alert")).to_have_count(0)


def test_a_plain_jupyter_lab_keeps_the_picture_too(browser, tmp_path):
    with serving(tmp_path, plain=True) as (url, _):
        lesson = Lesson(browser, url, tmp_path)
        lesson.run()
        lesson.tune(35_000)
        lesson.save()
        lesson.page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll().then(() => null)")
        lesson.page.reload()
        lesson.scroll()
        lesson.assert_still(35_000)
        lesson.page.close()

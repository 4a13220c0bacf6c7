"""The 3D view in a saved page and in JupyterLab. Chromium draws WebGL without a graphics card."""

import base64
import html
from dataclasses import replace

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

import orelab as ol
from orelab.plots.view.raster import render
from support.browser import LAPTOP, ROOM, in_kernel, run_all
from support.notebooks import ROOT, program
from support.views import MARKUP, UTM, box, everything, pixels_of, vertical_holes

pytestmark = pytest.mark.browser

DRAWN = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
BARE = ".orelab-view-stage > :not([tabindex]) { visibility: hidden }"  # The shapes alone.
CELL = f"""import sys
sys.path.append({str(ROOT / "tests")!r})
from support.views import everything
shown = everything(cutoff=0.5, title="Synthetic deposit")
shown"""


@pytest.fixture
def open_page(browser, tmp_path):
    """Opens a view's page with no network. It must ask for nothing, and report no error."""
    faults, pages = [], []

    def opened(shown, viewport=LAPTOP, browser=browser, **options):
        shown.save(path := tmp_path / "view.html")
        pages.append(page := browser.new_page(viewport=viewport, offline=True, **options))
        page.on("request", lambda each: each.url == path.as_uri() or faults.append(each.url))
        page.on("console", lambda each: each.type == "error" and faults.append(each.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(path.as_uri())
        return page

    yield opened
    for page in pages:
        page.close()
    assert not faults


def shapes(page):
    expect(page.locator(".orelab-view-caption")).not_to_be_empty()
    page.evaluate(DRAWN)
    return pixels_of(page.locator(".orelab-view-stage").screenshot(style=BARE))


def assert_as_still(page, shown, **changes):
    """But for the smoothing of edges, the browser draws what the still picture does."""
    live = shapes(page)
    still = render(shown._scene, replace(shown._pose, **changes), *live.shape[1::-1])
    on_white = 1 + still[..., 3:] * (still[..., :3] - 1)
    differs = np.abs(live - on_white).max(axis=-1) > 0.12
    assert differs.sum() < 0.01 * (still[..., 3] > 0).sum()
    return live


def turn(page, right, down):
    canvas = page.locator("canvas[tabindex]")
    canvas.hover()
    area = canvas.bounding_box()
    page.mouse.down()
    page.mouse.move(area["x"] + area["width"] / 2 + right, area["y"] + area["height"] / 2 + down)
    page.mouse.up()


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.get_by_label(label, exact=True).press("Enter")


def test_the_page_works_offline_and_draws_what_the_still_does(open_page):
    shown = everything(cutoff=0.5, plane=(plane := ol.Plane(120, 70, UTM + 35)))
    page = open_page(shown)
    first = assert_as_still(page, shown)
    expect(page.locator(".orelab-view-caption")).to_have_text(shown._described().split(". ", 1)[1])
    with pytest.raises(AssertionError):  # The comparison can tell one cut-off from another.
        assert_as_still(page, shown, cutoff=0.7)
    enter(page, "Cut-off grade", "1.2")
    assert_as_still(page, shown, cutoff=1.2)
    enter(page, "Thickness of the slice", "12")
    page.get_by_label("lode").uncheck()
    assert_as_still(page, everything(cutoff=1.2, plane=plane, thickness=12, hide="lode"))
    page.get_by_label("Look").select_option("As at first")
    np.testing.assert_array_equal(shapes(page), first)
    page.get_by_label("Slice", exact=True).select_option("Level")
    page.get_by_label("Position of the slice").fill("-50")
    page.get_by_label("Look").select_option("Plan")
    page.get_by_label("Opacity of the solids").fill("1")
    expect(page.locator(".orelab-view-caption")).to_contain_text("Slice at elevation 620.")
    assert_as_still(page, shown, plane=(0, 0), offset=-50, azimuth=0, dip=-90, opacity=1)


def test_names_stay_text_and_a_hole_is_named_under_the_pointer(open_page):
    holes = vertical_holes(rocks=(MARKUP, "AND"), at=[(0, 0)])
    things = holes, {MARKUP + "1": box((-20, -20, 0), (20, 20, 9))}
    page = open_page(shown := ol.view(*things, value="rock", title=MARKUP, length_unit=MARKUP))
    expect(page.get_by_text(MARKUP)).to_have_count(3)
    expect(page.locator("img")).to_have_count(1)
    page.get_by_label("AND", exact=True).uncheck()
    assert_as_still(page, shown, hidden=(1,))
    page.locator("canvas[tabindex]").hover()
    expect(page.locator(".orelab-view-tip")).to_have_text("H0: 512,000 E, 7,204,000 N, 620")


def test_it_works_in_a_frame_of_another_page(open_page):
    page = open_page(shown := everything())
    page.goto("about:blank")
    page.set_content(f'<iframe width=900 height=600 srcdoc="{html.escape(shown.to_html())}">')
    expect(page.frame_locator("iframe").get_by_text("Looking towards")).to_be_visible()


def test_it_fits_a_phone(open_page):
    phone = {"width": 360, "height": 640}
    page = open_page(everything(title="Synthetic"), phone, is_mobile=True, has_touch=True)
    assert min(shapes(page).shape[:2]) >= 250
    for control in page.locator("select, input").all():
        area = control.bounding_box()
        assert area["x"] + area["width"] <= 360 and area["y"] + area["height"] <= 640


def test_without_webgl_the_page_shows_the_still(browser, open_page):
    path = program("chromium", "chromium-browser", "google-chrome")
    plain = browser.browser_type.launch(executable_path=path, args=["--disable-3d-apis"])
    page = open_page(shown := everything(), browser=plain)
    expect(page.get_by_text("This is a still picture")).to_be_visible()
    np.testing.assert_array_equal(
        pixels_of(page.locator("img").screenshot()), pixels_of(shown.to_png())
    )


def test_it_turns_in_jupyterlab_and_is_saved_as_it_was_left(open_notebook, home):
    path = home / "course" / "view.ipynb"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)], metadata=kernel), path
    )
    run_all(page := open_notebook(path.name))
    expect(page.locator(".orelab-view-live")).to_be_visible()
    whole = page.locator(".orelab-view").bounding_box()
    assert whole["width"] <= ROOM["width"] and whole["height"] <= ROOM["height"]
    first, caption = shapes(page), page.locator(".orelab-view-caption")
    looking = caption.text_content()
    turn(page, 90, 25)
    expect(caption).not_to_have_text(looking)
    turned = shapes(page)
    page.get_by_label("Cut-off", exact=True).fill("70")
    cutoff = float(page.get_by_label("Cut-off grade").input_value())
    richer = shapes(page)
    assert np.abs(turned - first).mean() > 0.01
    assert cutoff > 1 and (richer < 1).sum() < 0.95 * (turned < 1).sum()

    still = page.locator(".orelab-view img")
    expect(still).to_have_attribute(
        "alt", f"A 3D view of {everything()._names()}. {caption.text_content()}"
    )
    in_kernel(
        page, f"assert shown.cutoff == {cutoff}; open('left.png', 'wb').write(shown.to_png())"
    )
    page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => null)")
    (output,) = nbformat.read(path, 4).cells[0].outputs
    assert set(output.data) == {"text/plain", "image/png"} and path.stat().st_size < 400_000
    left = pixels_of((home / "course" / "left.png").read_bytes())
    np.testing.assert_array_equal(pixels_of(base64.b64decode(output.data["image/png"]))[:560], left)
    page = open_notebook(path.name)
    expect(page.locator(".jp-RenderedImage img")).to_be_visible()
    expect(page.locator(".orelab-view")).to_have_count(0)

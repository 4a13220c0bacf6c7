"""The static book, opened from file:// in a browser with no network.

The book is built once, unless ORELAB_BOOK names the folder of one. Screenshots are left in
pytest's temporary folder.
"""

import inspect
import json
import os
import re
import subprocess
import sys
from functools import cache
from operator import attrgetter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import orelab
import orelab.report
import orelab.workflow
from support.notebooks import NOTEBOOKS, ROOT, every_notebook

pytestmark = pytest.mark.browser

READMES = [*ROOT.glob("casestudies/**/README.md"), ROOT / "data" / "README.md"]
SOURCES = [*NOTEBOOKS, *ROOT.glob("docs/*.md"), *READMES]
MODULES = ["", ".geology", ".workflow", ".report", ".plots", ".twins", ".teaching", ".datasets"]
FAULTS = """async () => {
    await window.MathJax?.startup.promise;
    const found = (selector) => [...document.querySelectorAll(selector)];
    const prose = document.querySelector("article").cloneNode(true);
    const notProse = "pre, code, .math, .cell, .sig, .field-list strong";
    prose.querySelectorAll(notProse).forEach((each) => each.remove());
    return [
        ...found("[data-mjx-error]").map((each) => each.dataset.mjxError),
        ...found("article .math").filter((each) => !each.querySelector("svg"))
            .map((each) => `not typeset: ${each.textContent}`),
        ...prose.textContent.match(/.{0,30}(\\$\\$|\\\\[a-z]{2,}|``|\\*\\*\\w).{0,30}/g) ?? [],
        ...found("img").filter((each) => !each.naturalWidth).map((each) => each.src),
        ...(document.documentElement.scrollWidth > innerWidth ? ["wider than the window"] : []),
    ];
}"""


def python(*arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    if built := os.environ.get("ORELAB_BOOK"):
        return Path(built).resolve()
    folder = tmp_path_factory.mktemp("book")
    done = python("-m", "book", folder)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture
def page(browser, book):
    """The front page. An error, or a request for anything outside the book, fails the test."""
    page, faults = browser.new_page(viewport={"width": 1400, "height": 1000}, offline=True), []
    page.on("request", lambda it: it.url.startswith(book.as_uri()) or faults.append(it.url))
    page.on("console", lambda it: it.type == "error" and faults.append(f"{page.url}: {it.text}"))
    page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
    page.goto((book / "index.html").as_uri())
    yield page
    page.close()
    assert not faults


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def built(book, source):
    return book / source.relative_to(ROOT).with_suffix(".html")


def test_the_front_page_leads_to_every_notebook_and_page(page, book, tmp_path):
    page.screenshot(path=tmp_path / "front.png")
    listed = page.locator(".sidebar-tree a").evaluate_all("links => links.map(each => each.href)")
    assert {built(book, source).as_uri() for source in SOURCES} <= set(listed)


def test_every_page_shows_its_formulas_and_figures_with_no_network(page, book):
    pages, faults = sorted(book.rglob("*.html")), {}
    assert len(pages) > len(SOURCES)
    for path in pages:
        page.goto(path.as_uri())
        if found := page.evaluate(FAULTS):
            faults[path.relative_to(book).as_posix()] = found
    assert not faults


def test_every_link_leads_to_a_file_and_an_anchor_that_exist(book):
    anchors = cache(lambda path: {tag["id"] for tag in parsed(path).find_all(id=True)} | {""})
    for path in book.rglob("*.html"):
        for link in parsed(path).article.find_all("a", href=True):
            url = urlsplit(link["href"])
            if not url.scheme:
                target = (path.parent / unquote(url.path)).resolve() if url.path else path
                assert target.is_file(), (path, link)
                assert target.suffix != ".html" or url.fragment in anchors(target), (path, link)


@every_notebook
def test_a_notebook_keeps_its_code_and_figures_and_folds_only_its_solutions(book, path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    article = parsed(built(book, path)).article
    shown = [
        (pre.text.strip(), bool(pre.find_parent("details")))
        for pre in article.select(".cell_input pre")
    ]
    assert shown == [
        ("".join(cell["source"]).strip(), "solution" in cell["metadata"].get("tags", []))
        for cell in code
        if cell["source"]
    ]
    figures = sum("image/png" in out.get("data", {}) for cell in code for out in cell["outputs"])
    assert len(article.select(".cell_output img")) == figures


def test_a_lesson_has_formulas_and_tables_and_opens_one_solution_at_a_time(page, tmp_path):
    page.locator(".sidebar-tree").get_by_role("link", name="15. Indicator").click()
    page.locator("article [data-mml-node=mtable]").first.scroll_into_view_if_needed()  # Cases.
    page.screenshot(path=tmp_path / "lesson.png")
    expect(page.locator("table.dataframe").first).to_be_visible()
    solutions = page.locator("#solutions .cell_input")
    assert solutions.count() >= 3 and page.locator("#solutions :is(p, pre):visible").count() == 0
    page.get_by_text("Solution 2", exact=True).click()
    assert [each.is_visible() for each in solutions.all()[:3]] == [False, True, False]
    page.screenshot(path=tmp_path / "solutions.png")


@pytest.mark.parametrize("suffix", MODULES)
def test_the_reference_has_every_public_name_with_every_word_of_its_docstring(book, suffix):
    def words(text):
        return re.sub(r"[\s`*:–-]", "", text)

    module = attrgetter(suffix[1:])(orelab) if suffix else orelab
    entries = {
        term["id"]: term.find_next_sibling("dd").text
        for path in book.glob("api/*.html")
        for term in parsed(path).find_all("dt", id=True)
    }
    for name in module.__all__:
        if not inspect.ismodule(thing := getattr(module, name)):
            shown = entries[f"orelab{suffix}.{name}"]
            assert not callable(thing) or words(thing.__doc__ or "") in words(shown), name


def test_search_finds_a_function_whose_entry_has_its_columns_and_an_example(page, tmp_path):
    page.get_by_placeholder("Search").fill("krige")
    page.keyboard.press("Enter")
    results = page.locator("#search-results")
    expect(results).to_contain_text("Search finished")
    expect(results).to_contain_text("12. Kriging")
    page.screenshot(path=tmp_path / "search.png")
    results.get_by_role("link", name="orelab.krige", exact=True).click()
    entry = page.locator("[id='orelab.krige'] + dd")
    expect(entry.locator("dt:has-text('slope') + dd")).to_contain_text("regression")
    expect(entry.locator(".doctest")).to_contain_text(">>> result = krige(")
    expect(entry).to_be_in_viewport()
    page.screenshot(path=tmp_path / "reference.png")
    entry.locator("p.uses a").first.click()
    expect(page.locator(".cell_input", has_text="ol.krige(").first).to_be_visible()


@pytest.mark.parametrize(
    ("link", "sound"),
    [
        ("docs/page.md#Two-words", True),
        ("data", True),
        ("docs", True),
        ("docs/page.md#three-words", False),
        ("docs/gone.md", False),
    ],
)
def test_a_broken_link_fails_the_build(tmp_path, link, sound):
    source = tmp_path / "source"
    pages = {
        "index.md": f"[A link]({link})\n```{{toctree}}\ndocs/page\ndata/README\n```",
        "docs/page.md": "## Two words\n[Back](../README.md)",
        "data/README.md": "",
    }
    for name, text in pages.items():
        (source / name).parent.mkdir(exist_ok=True)
        (source / name).write_text(f"# Title\n{text}\n")
    script = (
        "import sys, pathlib, book.sources as s; print(s.render(*map(pathlib.Path, sys.argv[1:])))"
    )
    done = python("-c", script, source, tmp_path / "site")
    assert done.stdout.strip() == str(sound), done.stderr


def test_the_book_replaces_no_folder_but_its_own(tmp_path):
    (tmp_path / "thesis.txt").write_text("Years of work")
    done = python("-m", "book", tmp_path)
    assert "something other than a book" in done.stderr and (tmp_path / "thesis.txt").exists()

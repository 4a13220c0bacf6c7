"""JupyterLab, started as a learner starts it, and Chromium pointed at it."""

import pytest
from playwright.sync_api import expect, sync_playwright

from support.browser import open_lab, wait_for_kernel
from support.notebooks import program
from support.server import serving

WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-gpu-compositing"]
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-sync"]
REPLACE_NOTEBOOK = """async path => {
    [...jupyterapp.shell.widgets("main")].forEach(each => each.context && each.dispose());
    await jupyterapp.serviceManager.sessions.shutdownAll();
    const panel = await jupyterapp.commands.execute("docmanager:open", {path});
    await Promise.all([panel.revealed, panel.sessionContext.ready]);
    jupyterapp.shell.activateById(panel.id);
}"""


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=WEBGL + QUIET)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """The folder of the server's course, settings and log."""
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def server(browser, home):
    """The address of a server on a fresh copy of the course."""
    settings = home / "CONFIG" / "lab" / "user-settings" / "@jupyterlab" / "notebook-extension"
    settings.mkdir(parents=True)  # Keep every cell in the page, wherever it is scrolled to.
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    with serving(home) as (url, _):
        yield url


@pytest.fixture(scope="module")
def lab(browser, server):
    """JupyterLab on the notebook that it starts with. Loading it is slow, so tests share it."""
    page = open_lab(browser, server)
    yield page
    page.close()


@pytest.fixture
def open_notebook(lab):
    """Opens a notebook with a fresh kernel, in place of whatever was open."""

    def opened(path):
        lab.evaluate(REPLACE_NOTEBOOK, path)
        wait_for_kernel(lab)
        return lab

    return opened

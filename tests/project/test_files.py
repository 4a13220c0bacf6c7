"""The repository's own files agree with each other, and the notebooks are stored clean."""

import base64
import io
import re
import runpy
import subprocess
import sys
import tomllib
from urllib.parse import unquote

import nbformat
import numpy as np
import pytest
import yaml
from PIL import Image

from support.notebooks import NOTEBOOKS, ROOT, every_notebook

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("[cd]*/**/README.md")]


def test_conda_gets_the_same_packages_as_pip():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    conda = {
        each.replace("matplotlib-base", "matplotlib") for each in listed if isinstance(each, str)
    }
    assert conda == {*PROJECT["dependencies"], f"python{PROJECT['requires-python']}", "pip"}


@every_notebook
def test_a_notebook_is_stored_executed_and_clean(path):
    notebook = nbformat.read(path, 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "widgets" not in notebook.metadata and path.stat().st_size < 1_100_000
    assert "widget-view" not in path.read_text(encoding="utf-8")
    assert not any("NBVAL" in cell.source for cell in code)
    for output in (output for cell in code for output in cell.outputs):
        assert output.get("name") == "stdout" or output.get("data")
    solutions = ["solution" in cell.metadata.get("tags", []) for cell in code]
    assert solutions == sorted(solutions) and sum(solutions) >= 3
    assert path.relative_to(ROOT).as_posix() in (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("path", PAGES + NOTEBOOKS, ids=lambda p: p.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".ipynb":  # In code, `methods["a"](samples)` would look like a link.
        cells = nbformat.reads(text, 4).cells
        text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for link in re.findall(r"\]\((?!https?:)([^)#\s]+)[^)]*\)", text):
        assert (path.parent / unquote(link)).exists(), link


SLOW_CELL = """
import time
from orelab.core.chunks import run_chunks
print("before")
_ = run_chunks(lambda rows: time.sleep(0.3), 9, 1, "Slow work", threaded=False)
print("after")
"""


@pytest.mark.slow
def test_a_progress_bar_leaves_nothing_in_a_refreshed_notebook_and_passes_nbval(tmp_path):
    path = tmp_path / "slow.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(SLOW_CELL)]), path)
    runpy.run_path(str(ROOT / "tools" / "refresh.py"))["refresh"](path)
    (output,) = nbformat.read(path, 4).cells[0].outputs
    assert output.text == "before\nafter\n"
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", path.name]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("opacity", [255, 100])
def test_refreshing_shrinks_a_picture_and_keeps_its_pixels(opacity):
    pixels = np.dstack([*np.indices((50, 80)), np.eye(50, 80), np.full((50, 80), opacity)])
    Image.fromarray(pixels.astype(np.uint8)).save(loose := io.BytesIO(), "png", compress_level=1)
    before = base64.b64encode(loose.getvalue()).decode()
    after = runpy.run_path(str(ROOT / "tools" / "refresh.py"))["compressed"](before)
    assert len(after) < len(before)
    assert np.array_equal(Image.open(io.BytesIO(base64.b64decode(after))).convert("RGBA"), pixels)

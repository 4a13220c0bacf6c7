"""A scratch copy of the project with tables of contents added, and Sphinx run on it.

The copy keeps the project's folders, so that a relative link means what it does on a code host.
"""

import json
import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from sphinx.cmd.build import build_main

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ("notebooks", "casestudies", "data", "docs")
LINKED = ("benchmarks", "book", "helpers", "tests", "tools", ".ci")  # Pages may link to these.
FIRST_IN_MANUAL = ("docs/conventions", "docs/files", "docs/workflow")
BACK_MATTER = ("docs/glossary", "docs/bibliography")


def gather(source: Path) -> None:
    unwanted = shutil.ignore_patterns(".*", "__pycache__")
    for folder in (*FOLDERS, *LINKED):
        if (ROOT / folder).is_dir():
            shutil.copytree(ROOT / folder, source / folder, ignore=unwanted)
    for path in ROOT.glob("[!.]*"):
        if path.is_file():
            shutil.copy(path, source)
    (source / "README.md").rename(source / "index.md")
    _add_contents(source)


def gather_stubs(source: Path) -> None:
    """Only the pages that the API reference cannot stand without, and those empty."""
    (source / "docs").mkdir(parents=True)
    (source / "docs" / "conventions.md").write_text("# Conventions\n", encoding="utf-8")
    (source / "index.md").write_text("# orelab\n\n[API reference](api/index)\n", encoding="utf-8")
    _append_tree(source / "index.md", ["api/index", "docs/conventions"])


def render(source: Path, site: Path) -> bool:
    """Whether Sphinx had nothing to complain of."""
    options = ["--quiet", "--fail-on-warning", "--jobs=auto", f"--conf-dir={ROOT / 'book'}"]
    return not build_main([*options, f"--doctree-dir={source / '.trees'}", str(source), str(site)])


def short_title(path: Path) -> str:
    """A page's title up to its colon: "7. Variograms"."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".ipynb":
        cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "markdown"]
        text = "\n".join("".join(cell["source"]) for cell in cells)
    title = re.search(r"^# ([^:\n]+)", text, re.MULTILINE)
    return title[1] if title else path.stem


def _add_contents(source: Path) -> None:
    def entries(paths: Iterable[Path]) -> list[str]:
        return [f"{short_title(path)} </{path.relative_to(source).as_posix()}>" for path in paths]

    overview = source / "casestudies" / "README.md"
    studies, order = sorted(source.glob("casestudies/*/README.md")), overview.read_text("utf-8")
    studies.sort(key=lambda study: order.find(f"({study.parent.name}/"))
    for study in studies:
        _append_tree(study, entries(sorted(study.parent.glob("*.ipynb"))))
    docs = [f"docs/{path.stem}" for path in sorted(source.glob("docs/*.md"), key=short_title)]
    manual = [page for page in docs if page not in FIRST_IN_MANUAL + BACK_MATTER]
    notes = sorted(path for folder in LINKED for path in (source / folder).rglob("README.md"))
    parts = {
        "The course": entries(sorted(source.glob("notebooks/*.ipynb"))),
        "Case studies": ["Overview <casestudies/README>", *entries(studies)],
        "Manual": [*FIRST_IN_MANUAL, *manual],
        "Reference": ["api/index", *BACK_MATTER, "data/README", *entries(notes)],
    }
    for caption, pages in parts.items():
        _append_tree(source / "index.md", [f":caption: {caption}", "", *pages])


def _append_tree(page: Path, lines: list[str]) -> None:
    with page.open("a", encoding="utf-8") as file:
        file.write("\n".join(["", "```{toctree}", ":hidden:", *lines, "```", ""]))

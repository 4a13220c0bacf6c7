"""Writing the block model, and the report as one page that needs no other file."""

from __future__ import annotations

import base64
import contextlib
import os
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

import jinja2

from orelab.core.checks import require_type
from orelab.core.errors import InputError, once_each
from orelab.files.exports import table_writer
from orelab.files.replacing import replace_files
from orelab.files.sources import PathLike
from orelab.report._figures import FIGURES, figure
from orelab.report._tables import TABLES, table
from orelab.workflow import Study

_FILES = ("blocks.csv", "blocks.vtk", "report.html")
_MOST_PROBLEMS = 200


def write(study: Study, output: PathLike, title: str = "") -> list[Path]:
    """Write a study's blocks and its report to a folder.

    The files are blocks.csv, blocks.vtk and report.html. Files of those names are replaced, unless
    the study was read from one. If any of the three cannot be written, none is replaced.

    Parameters
    ----------
    study
        A `workflow.Study` that has been through every step.
    output
        The folder. It is made if it does not exist.
    title
        Heads the report and each of its figures. By default the report is named after the grade,
        and the figures have no title.

    Returns
    -------
    The paths of the three files.

    Examples
    --------
    >>> import tempfile, warnings
    >>> from orelab import datasets, report, workflow
    >>> holes = datasets.load("walker_lake_exhaustive").query("x % 30 == 10 and y % 30 == 10")
    >>> study = workflow.finish(workflow.read("v", samples=holes))
    >>> with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
    ...     [path.name for path in report.write(study, folder)]
    ['blocks.csv', 'blocks.vtk', 'report.html']
    """
    require_type(output, "output", (str, os.PathLike), "the name of a folder")
    require_type(title, "title", str, "some text")
    page, folder = _page(Study._checked(study), title), Path(output).expanduser()
    paths = [folder / name for name in _FILES]
    for path in paths:
        if path.exists() and any(own.exists() and path.samefile(own) for own in study._paths):
            raise InputError(f"{path.name} in that folder is one of your inputs. Change output.")
    blocks, model, report = paths
    writers = {
        blocks: table_writer(study.blocks, blocks),
        model: table_writer(study.blocks.astype({"class": str}), model, study.targets),
        report: lambda stream: stream.write(page.encode(errors="replace")),
    }
    with once_each(), _making(folder):
        replace_files(writers)
    return paths


@contextlib.contextmanager
def _making(folder: Path) -> Iterator[None]:
    """Folders that are made for the block are removed again if it fails."""
    new = [each for each in (folder, *folder.parents) if not os.path.lexists(each)]
    try:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot make the folder {folder}: {error.strerror}. Change output."
            ) from None
        yield
    except BaseException:
        for each in new:
            with contextlib.suppress(OSError):
                each.rmdir()
        raise


def _page(study: Study, title: str) -> str:
    tables = {name: table(study, name) for name in reversed(TABLES)}
    loader = jinja2.PackageLoader("orelab.report", ".")
    pages = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    choices = study.choices
    with once_each():
        figures = {n: base64.b64encode(figure(study, n, title).png).decode() for n in FIGURES}
    return pages.get_template("report.html").render(
        study=study,
        title=title or f"Resource estimate of {study.grade}",
        tables=tables,
        figures=figures,
        choices=choices.to_dict("records"),
        assumed=choices[choices.assumed].to_dict("records"),
        notes=[str(note) for note in study._notes if note.kind != "check failed"],
        problems=study.problems[:_MOST_PROBLEMS],
        unlisted=max(len(study.problems) - _MOST_PROBLEMS, 0),
        version=metadata.version("orelab"),
    )

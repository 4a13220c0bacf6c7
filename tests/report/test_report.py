import hashlib
import itertools
import os
import re
import warnings
from html import unescape
from pathlib import Path
from unittest.mock import Mock

import meshio
import pandas as pd
import pytest

import orelab as ol
from orelab import report, workflow
from orelab.plots.common.text import NO_FONT
from orelab.teaching import SectionWidget
from support.mine import finished, tables
from support.widgets import drive

pytestmark = pytest.mark.filterwarnings("ignore::orelab.DataWarning")
AWKWARD = {"west": "<b>x</b>", "east": "=1+$\\a$"}


@pytest.fixture(scope="module")
def mine(tmp_path_factory):
    folder, given = tmp_path_factory.mktemp("mine"), tables()
    assay = given["assay"].replace(AWKWARD).rename(columns={"au": "<i>au"})
    pd.concat([assay, assay[:1].assign(hole="<u>lost")]).to_csv(folder / "blocks.csv", index=False)
    given["collar"].to_csv(folder / "collar.csv", index=False)
    files = {"collar": folder / "collar.csv", "assay": folder / "blocks.csv"}
    study = finished(workflow.read("<i>au", **files, domain="rock"))
    return folder, workflow.classify(study, 1, class_spacings=(0, 21, 50))


@pytest.mark.slow
def test_the_three_files(mine):
    folder, study = mine
    blocks, vtk, html = report.write(study, folder / "out" / "new", "<s>Mine")
    table, page = ol.read_table(blocks), html.read_text(encoding="utf-8")
    assert list(table.columns) == list(study.blocks.columns)
    assert set(table.domain) == set(AWKWARD.values()) and "'=1+" in blocks.read_text()
    assert len(meshio.read(vtk).cells[0]) == len(table)
    assert not re.search("<b>x|<i>|<u>|<s>", page) and "&lt;u&gt;lost" in page
    assert "<b>x" not in workflow.cut(study)._repr_html_()
    assert hashlib.sha256((folder / "collar.csv").read_bytes()).hexdigest() in page
    assert "no substitute for a competent person" in page and str(folder) not in page
    assert re.findall(r'(?:src|href)="(.{10})', page) == ["data:image"] * 8
    assert all(f"<th>{name}" in page for name in study.choices.parameter)
    ore = table[(table.estimate >= study.cutoff) & table["class"].isin(["Measured", "Indicated"])]
    ounces = float(f"{ore.tonnes @ ore.estimate / 31.1035:.2g}")
    assert ounces and f"<td>{ounces:,.0f}</td>" in page and "Metal (oz)" in page


@pytest.mark.slow
def test_nothing_is_written_over_an_input_or_from_an_unfinished_study(mine):
    folder, study = mine
    before = (folder / "blocks.csv").read_bytes()
    with pytest.raises(ol.InputError, match="one of your inputs"):
        report.write(study, folder)
    with pytest.raises(ol.InputError, match="Change output"):
        report.write(study, folder / "collar.csv")
    with pytest.raises(ol.InputError, match=r"Run workflow\.classify"):
        report.write(workflow.estimate(study), folder / "early")
    assert (folder / "blocks.csv").read_bytes() == before and not (folder / "early").exists()


@pytest.mark.slow
def test_the_section_widget(mine):
    study = mine[1]
    widget = SectionWidget(study.blocks, study.targets.size, study.samples)
    drive(widget)
    widget.set(view="south-north section", position=0)
    assert set(widget.slice.x) == {15} and "112 blocks" in widget._lines[0]
    assert "160 samples" in widget._lines[0]
    flat = ol.Blocks((0, 0), 10, 3).to_frame().assign(estimate=range(9), slope=[0.5, 1, 1] * 3)
    drive(SectionWidget(flat, 10))


@pytest.mark.slow
def test_names_that_no_font_has_give_one_note(tmp_path):
    given = tables()
    given["assay"] = given["assay"].replace({"west": "氧化带\ufdd0", "east": "_HW"})
    study = workflow.classify(finished(workflow.read("au", **given, domain="rock")), 1)
    with warnings.catch_warnings(record=True, action="always") as caught:
        report.write(study, tmp_path, title="矿 $x^$")
    assert [str(each.message) for each in caught if "font" in str(each.message)] == [NO_FONT]


@pytest.fixture
def quick_page(monkeypatch):
    monkeypatch.setattr(report._page, "_page", lambda study, title: "the new page")


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@pytest.mark.usefixtures("quick_page")
@pytest.mark.parametrize(
    "earlier", [["blocks.csv", "blocks.vtk", "report.html"], ["blocks.vtk"], []]
)
@pytest.mark.parametrize("fault", [PermissionError(13, "Permission denied"), KeyboardInterrupt()])
@pytest.mark.parametrize(("owner", "step"), [(os, "fsync"), (Path, "replace")])
def test_all_files_are_replaced_or_none(mine, tmp_path, monkeypatch, earlier, fault, owner, step):
    for name in earlier:
        (tmp_path / name).write_text(f"the earlier {name}")
    before, real = contents(tmp_path), getattr(owner, step)
    for failing in itertools.count(1):  # Each call fails in turn, until there is none left to.
        calls = itertools.count(1)

        def fail_once(*arguments, calls=calls, failing=failing):
            if next(calls) == failing:
                raise fault
            return real(*arguments)

        monkeypatch.setattr(owner, step, fail_once)
        try:
            paths = report.write(mine[1], tmp_path)
            break
        except (ol.InputError, KeyboardInterrupt) as error:
            assert isinstance(error, KeyboardInterrupt) or "Nothing was changed" in str(error)
            assert contents(tmp_path) == before
    assert failing > 3 and sorted(tmp_path.iterdir()) == paths
    assert not set(contents(tmp_path).values()) & set(before.values())


@pytest.mark.usefixtures("quick_page")
@pytest.mark.parametrize("name", ["blocks.csv", "blocks.vtk", "report.html"])
def test_a_folder_in_the_way_changes_nothing(mine, tmp_path, name):
    (tmp_path / name).mkdir()
    with pytest.raises(ol.InputError, match=f"{name}.*Nothing was changed"):
        report.write(mine[1], tmp_path)
    assert contents(tmp_path) == {name: False}


@pytest.mark.usefixtures("quick_page")
def test_a_failure_leaves_no_new_folder(mine, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", Mock(side_effect=OSError(28, "No space left")))
    with pytest.raises(ol.InputError, match="Nothing was changed"):
        report.write(mine[1], tmp_path / "new" / "out")
    assert not contents(tmp_path)


@pytest.mark.usefixtures("quick_page")
def test_a_file_that_cannot_be_put_back_is_named(mine, tmp_path, monkeypatch):
    (tmp_path / "blocks.csv").write_text("the earlier model")
    real = Path.replace

    def fail_after_setting_aside(path, target):
        if path.name != "blocks.csv":
            raise OSError(5, "Input/output error")
        return real(path, target)

    monkeypatch.setattr(Path, "replace", fail_after_setting_aside)
    with pytest.raises(ol.InputError, match="could not be put back") as raised:
        report.write(mine[1], tmp_path)
    (kept,) = tmp_path.iterdir()
    assert kept.name in str(raised.value) and kept.read_text() == "the earlier model"
    assert "Nothing was changed" not in str(raised.value)


@pytest.mark.slow
def test_failed_checks_are_not_repeated_among_the_other_notes(tmp_path):
    samples = ol.datasets.load("walker_lake")
    samples = pd.concat([samples, samples[:3]], ignore_index=True)
    study = workflow.finish(workflow.read("v", samples=samples))
    study = workflow.finish(workflow.validate(study, tolerance=1e-6))
    page = unescape(report.write(study, tmp_path)[2].read_text(encoding="utf-8"))
    failed = [f"Check failed. {warning}" for warning in study.warnings]
    assert failed and set(failed) < set(study.notes)
    assert [note for note in study.notes if note not in page] == failed

import pytest
from jupyterlab.labapp import LabApp

from orelab.cli import FIRST_NOTEBOOK, main
from orelab.files.course import course_root


def test_start_copies_the_course_and_never_overwrites(tmp_path, capsys):
    folder = tmp_path / "my course é"
    assert main(["start", str(folder), "--no-lab"]) == 0
    mine, data = folder / FIRST_NOTEBOOK, folder / "data" / "README.md"
    assert mine.read_bytes() == (course_root() / FIRST_NOTEBOOK).read_bytes()
    mine.write_text("my answers")
    data.unlink()
    assert main(["start", str(folder), "--no-lab"]) == 0
    assert mine.read_text() == "my answers" and data.is_file()
    assert "Copied 1 file to" in capsys.readouterr().out


def test_start_opens_the_first_notebook_and_passes_options_on(tmp_path, monkeypatch, capsys):
    given = []
    monkeypatch.setattr(LabApp, "launch_instance", given.extend)
    monkeypatch.chdir(tmp_path)
    assert main(["start", "--", "--port", "9000"]) == 0
    assert given[0].endswith("orelab-course") and given[1].endswith(FIRST_NOTEBOOK)
    assert given[2:] == ["--port", "9000"]
    assert "Compiling" in capsys.readouterr().out


@pytest.mark.parametrize("place", ["a file", "inside the course"])
def test_a_folder_that_cannot_be_used(place, tmp_path, capsys):
    (tmp_path / "file").write_text("kept")
    folder = tmp_path / "file" if place == "a file" else course_root() / "notebooks" / "copy"
    assert main(["start", str(folder), "--no-lab"]) == 1
    assert "cannot copy the course" in capsys.readouterr().err
    assert not folder.is_dir()

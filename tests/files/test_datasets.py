import pytest

import orelab as ol
from orelab.files.course import course_root


@pytest.mark.parametrize(
    ("name", "rows", "means"),
    [
        ("walker_lake", 470, {"v": 435.30, "u": 604.08}),
        ("walker_lake_exhaustive", 78_000, {"v": 277.98, "u": 266.04}),
        ("jura", 259, {"cd": 1.3091, "zn": 75.078}),
        ("jura_validation", 100, {"cd": 1.2343, "zn": 77.963}),
        ("coalash", 208, {"coalash": 9.7786}),
        ("meuse", 155, {"zinc": 469.72, "cadmium": 3.2458}),
        ("oilsands", 5808, {"bitumen": 7.7089, "fines": 28.707, "chlorides": 173.95}),
        ("gslib_cluster", 140, {"primary": 4.350}),
        ("gslib_true", 2500, {"primary": 2.580}),
    ],
)
def test_check_figures(name, rows, means):
    frame = ol.datasets.load(name)
    assert len(frame) == rows and {"x", "y"} <= set(frame)
    assert frame[list(means)].mean().to_dict() == pytest.approx(means, rel=2e-4)


def test_the_gslib_samples_lie_on_their_cells():
    both = ol.datasets.load("gslib_cluster").merge(ol.datasets.load("gslib_true"), on=["x", "y"])
    assert len(both) == 140 and (both.primary_x == both.primary_y).all()


@pytest.mark.parametrize("name", ol.datasets.names())
def test_every_data_set_loads_and_is_credited(name):
    assert not ol.datasets.load(name).empty
    assert f"`{name}`" in (course_root() / "data" / "README.md").read_text(encoding="utf-8")


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(ol.InputError, match="Did you mean 'walker_lake'"):
        ol.datasets.load("walkerlake")

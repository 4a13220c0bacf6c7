"""Files as their owners published them, against figures computed separately with pandas."""

import numpy as np
import pandas as pd
import pytest

import orelab as ol

pytestmark = pytest.mark.filterwarnings("ignore::orelab.DataWarning")


def weighted(intervals, value):
    """The count, holes, length and length-weighted mean of the intervals that have the value."""
    rows = intervals.dropna(subset=value)
    length = rows.length if "length" in rows else rows.depth_to - rows.depth_from
    return (
        len(rows),
        rows.hole.nunique(),
        round(length.sum(), 2),
        round(np.average(rows[value], weights=length), 5),
    )


def wolfpass(trial, **options):
    names = ("collar", "survey", "WP_assay", "WP_lith")
    return ol.Drillholes.read(*(trial / "wolfpass" / f"Wolfpass_{n}.csv" for n in names), **options)


def test_babbitt(trial):
    holes = ol.Drillholes.read(
        *(trial / "babbitt" / f"{n}_BABBITT.csv" for n in ("collar", "survey", "assay"))
    )
    assert (len(holes), len(holes.survey), len(holes.intervals)) == (399, 2628, 35_616)
    assert round(holes.intervals.length.sum(), 1) == 541_230.1
    assert weighted(holes.intervals, "cu") == (23_685, 390, 209_074.2, 0.36379)
    assert weighted(holes.intervals, "ni")[2:] == (207_275.2, 0.09093)
    assert holes.problems.problem.tolist() == ["same place as another collar"] * 3
    assert holes.dips == "positive down" and holes.collar.hole[0] == "34873"
    assert holes.traces().depth.max() == holes.intervals.depth_to.max()  # Not the row at 90000.
    for composites in (holes.composite("cu", 10), holes.composite_benches("cu", 40)):
        assert weighted(composites, "cu")[1:] == (390, 209_074.2, 0.36379)


def test_wolfpass(trial):
    holes = wolfpass(trial)
    assert (len(holes), len(holes.survey), len(holes.assay)) == (55, 423, 8332)
    assert round(holes.intervals.length.sum(), 2) == 16_930.77
    assert holes.problems.problem.tolist() == ["same place as another collar"]
    assert weighted(holes.composite("au_gpt", 5, by="rock"), "au_gpt")[2:] == (16_598.12, 0.84712)
    # By default the seven values of -0.02, over 14 m, are below detection and become 0.01.
    count, with_cu, length, mean = weighted(holes.assay, "cu_pct")
    assert (count, with_cu, length) == (7951, 52, 15_992.25)
    assert mean == pytest.approx(0.94936 + 14 * (0.01 + 0.02) / 15_992.25, abs=1e-5)


def test_wolfpass_with_the_other_readings_of_its_limits(trial):
    assert weighted(wolfpass(trial, signed=["cu_pct"]).assay, "cu_pct")[2:] == (15_992.25, 0.94936)
    without = wolfpass(trial, below_detection=None).assay
    assert weighted(without, "cu_pct")[2:] == (15_978.25, 0.95020)
    assert weighted(without, "au_gpt")[2:] == (16_567.12, 0.84870)


def test_kennecott(trial):
    samples = ol.read_samples(trial / "kennecott_blastholes" / "blastholes_tagged.csv")
    assert (samples.hole.nunique(), samples.lookup_domain.nunique()) == (17_687, 12)
    assert samples[["x", "y", "z"]].notna().all(axis=None) and samples.y.min() < 0
    grades = samples.pl_cu
    assert (grades.count(), round(grades.mean(), 4), grades.min(), grades.max()) == (
        17_682,
        0.408,
        0.018,
        3.65,
    )


def test_the_geoscience_australia_workbook(trial):
    table = ol.read_table(trial / "qaqc_ga" / "Dataset.xlsx")
    assert table.select_dtypes("number").shape == (1576, 43) and table.time.is_monotonic_increasing
    found = table.groupby("sampleno").cu.agg(["count", "mean", "std"]).round(3)
    expected = {
        "Till-1": [182, 46.016, 4.327],
        "Till-2": [147, 142.878, 4.474],
        "WG-1": [147, 52.566, 2.764],
        "NAFS 01": [35, 9.017, 2.663],
        "CAT 01": [33, 19.233, 3.695],
    }
    assert {name: found.loc[name].tolist() for name in expected} == expected
    duplicates = table[table.sampleno.str.fullmatch(r"\d+ ?QA", case=False)]
    originals = table.drop_duplicates("sampleno").set_index("sampleno").cu
    a, b = (
        originals[duplicates.sampleno.str.extract(r"(\d+)")[0]].to_numpy(),
        duplicates.cu.to_numpy(),
    )
    assert (len(a), a.mean().round(3), b.mean().round(3)) == (85, 21.512, 20.882)
    assert np.sqrt(np.mean(2 * (a - b) ** 2 / (a + b) ** 2)).round(4) == 0.0950


def test_vein_2d(trial):
    samples = ol.read_samples(trial / "vein_2d" / "samples-2d.csv")
    assert (len(samples), round(np.average(samples.value, weights=samples.thk), 4)) == (218, 4.9074)


def test_gslib_files(trial):
    walker = ol.read_samples(trial / "formats" / "walker.dat")
    v, u = (walker.filter(regex=f"^{name} ").squeeze() for name in "vu")
    assert (len(walker), round(v.mean(), 2), u.count(), round(u.mean(), 2)) == (
        470,
        435.30,
        275,
        604.08,
    )
    assert walker[["x", "y"]].equals(ol.datasets.load("walker_lake")[["x", "y"]].astype(float))
    other = ol.read_table(trial / "formats" / "samples-na.dat")
    assert (len(other), round(other.value.mean(), 4)) == (44, 11.8255)
    assert (other.thk.count(), round(other.thk.mean(), 4)) == (39, 2.6890)


def test_surpac_strings(trial):
    path = trial / "formats" / "surpac_strings.txt"
    points = ol.read_strings(path)
    assert points.groupby("segment").string.first().tolist() == [1, 2, 2, 93]
    assert points.x.max() < points.y.min()  # The file has the northing first.
    assert ol.read_outlines(path).index.tolist() == ["1"]


def test_copper_creek(trial):
    path = trial / "formats" / "copper_creek_survey.csv"
    table = ol.read_table(path)
    assert (len(table), table.hole_id.nunique(), table.dip.min(), table.dip.max()) == (
        5822,
        545,
        -90,
        45,
    )
    collar = pd.DataFrame({"hole": table.hole_id.unique(), "x": range(545), "y": 0, "z": 0})
    holes = ol.Drillholes.read(collar, path)
    assert (holes.dips, len(holes.survey), holes.survey.dip.max()) == ("negative down", 5822, 45)


def test_the_reporting_templates(trial):
    paths = [trial / "formats" / f"template_{name}.txt" for name in ("collar", "survey")]
    survey, holes = ol.read_table(paths[1]), ol.Drillholes.read(*paths)
    assert holes.collar[["x", "y", "z"]].to_numpy().tolist() == [[644_134, 5_832_517, 270]]
    assert len(survey) == 10 and holes.columns["survey"]["azimuth"] == "nat_azimuth"
    lost = holes.problems.query("problem == 'no collar'")  # One row has another hole's name.
    assert (len(holes.survey), len(lost)) == (9, 1)
    assert len(ol.Drillholes.read(paths[0]).survey) == 1


def test_junipero(trial):
    names = ("collar", "survey", "assay", "litho")
    holes = ol.Drillholes.read(*(trial / "junipero" / f"{name}.csv" for name in names))
    assert (len(holes), len(holes.assay)) == (126, 1136)
    assert weighted(holes.assay, "cu")[3] == 0.86710
    assert not holes.problems.problem.str.contains("impossible").any()


def test_copper_creek_whole(trial):
    names = ("collar", "survey", "assay", "lithology")
    holes = ol.Drillholes.read(*(trial / "copper_creek" / f"{name}.csv" for name in names))
    assay = ol.read_table(trial / "copper_creek" / "assay.csv")
    assert (len(holes), len(assay), assay.cu_pct.count()) == (545, 67_321, 67_072)
    assert not holes.problems.problem.str.contains("far|unsurveyed").any()


def test_a_stope_in_dxf(trial):
    stope = ol.read_solid(trial / "formats/stope.dxf")
    assert (len(stope.faces), round(stope.volume, 3), round(stope.area, 3)) == (
        20,
        68_380.187,
        10_392.201,
    )


def test_a_pit_in_dxf(trial):
    pit = ol.read_surface(trial / "formats/faces.dxf")
    assert (len(pit.faces), round(pit.area, 2)) == (489, 273_702.08)
    assert pit.bounds.z.tolist() == [226, 274]


def test_strings_in_dxf(trial):
    lines = ol.read_strings(trial / "formats/strings.dxf").groupby("segment")[["x", "y", "z"]]
    closed = (lines.first() == lines.last()).all(axis=1)
    assert (closed.sum(), (~closed).sum()) == (4, 7 + 2)


def test_the_omf_makers_own_file(trial):
    with pytest.warns(ol.DataWarning, match="Left out the values"):
        layers = ol.files.read_layers(trial / "formats/test_file.omf")
    assert layers["Random Points"].shape == (100, 5) and len(layers["Random Line"]) == 50
    assert len(layers["gridsurf"].faces) == 2 * 10 * 15 and layers["gridsurf"].bounds.z.high == 65
    assert isinstance(layers["trisurf"], ol.Surface)
    assert (layers["vol"].grid.corner, layers["vol"].grid.count) == ((10, 10, -10), (10, 15, 20))

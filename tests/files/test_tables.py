import csv
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import orelab as ol
from orelab.files import grids, sources
from support.tables import NAN, quiet, same


@st.composite
def tables(draw):
    def column(values):
        return draw(st.lists(values, min_size=rows, max_size=rows))

    rows = draw(st.integers(1, 8))
    hundredths = st.integers(-(10**9), 10**9).map(lambda n: n / 100)
    columns = {
        "hole id": column(st.sampled_from(["007", "7", "NA", "1E5", "DH 1", "é-2", "=1+1", "-99"])),
        "east (m)": column(hundredths),
        "rl": column(hundredths | st.sampled_from([-99.0, -9.0])),
        "au": column(hundredths.map(abs) | st.just(NAN)),
        "rock": column(st.sampled_from(["a;b", "c, d", '2" vein', "Gneiß", "<b>x</b>"])),
    }
    return pd.DataFrame(columns)[draw(st.permutations(list(columns)))]


def as_rows(table, decimal, grouping, draw):
    def written(cell):
        if isinstance(cell, str) or (decimal is None and not np.isnan(cell)):
            return cell
        marks = {ord("."): decimal, ord(","): grouping}
        return (
            draw(st.sampled_from(["", "NS", "n/a", "-"]))
            if np.isnan(cell)
            else f"{cell:,.2f}".translate(marks)
        )

    width = table.shape[1]
    names = [draw(st.sampled_from([name, name.upper(), f" {name} "])) for name in table]
    units = [{"east (m)": "m", "rl": "(m)", "au": "g/t"}.get(name, "") for name in table]
    title, blank = ["Assays, phase 2"] + [""] * (width - 1), [""] * width
    total = [
        "Total" if name == "hole id" else written(9.5) if name == "au" else "" for name in table
    ]

    def perhaps(*rows):
        return list(rows) if draw(st.booleans()) else []

    body = [[written(cell) for cell in row] for row in table.itertuples(index=False)]
    return [
        *perhaps(title, blank),
        names,
        *perhaps(units),
        body[0],
        *perhaps(blank),
        *body[1:],
        *perhaps(total),
        *perhaps(blank),
    ]


@pytest.mark.slow
@quiet
@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(tables(), st.data())
def test_any_table_saved_in_any_way_reads_back_equal(saved, table, data):
    def one_of(*options):
        return data.draw(st.sampled_from(options))

    form, stream = one_of(",", ";", "\t", "|", "aligned", "excel"), io.StringIO()
    marks = one_of((".", ""), (",", ""), (".", ","), (",", "."), (",", "\xa0"), (".", "'"))
    rows = as_rows(table, *((None, "") if form == "excel" else marks), data.draw)
    if form != "aligned" and one_of(True, False):
        rows = [["", *row[:2], "", *row[2:], ""] for row in rows]
    if form == "excel":
        book, binary = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        for cell in (cell for row in book.active for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
        book.save(binary)
        return same(ol.read_table(saved(binary.getvalue(), "table.xlsx")), table)
    if form == "aligned":
        align = one_of(str.ljust, str.rjust)
        stream.writelines("".join(align(cell, 22) for cell in row).rstrip() + "\n" for row in rows)
    else:
        quoting = one_of(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
        csv.writer(stream, delimiter=form, quoting=quoting, lineterminator="\n").writerows(rows)
    text = stream.getvalue().replace("\n", one_of("\n", "\r\n", "\r"))
    encoding = one_of("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    same(ol.read_table(saved(text, encoding=encoding)), table)


@quiet
@pytest.mark.parametrize(
    "text",
    [
        "x y au\n1 2 0.5\n3   4\t1.5\n",
        "x\ty\tau\n1 2\t0.5\n3 4 1.5\n",
        "x,y,au\n-,-,-\n1,2,0.5\n3,4,1.5\n",
        "# x y au\n1 2 0,5\n3 4 1,5\n",
        "Pit 3 grade control\n\n  x    y    au\n---  ---  ----\n  1    2   0.5\n  3    4   1.5\n",
        "sep=;\nx;y;au\n1;2;0,5\n3;4;1,5",
        "Project,North\nRows,2\nx,y,au\n1,2,0.5\nx,y,au\n3,4,1.5\nEnd of the report\n",
        "Place,Place,Assay\nx,y,au\n1,2,.5\n3,4,15e-1\n",
        "x, y, au\n1, 2, 0.5,\n3, 4, 1.5,\n\x1a",
        "A title, with a comma\n3 2 1 1\nX\nY\nAu\n1 2 .5\n\n3 4 1.5D0\n",
    ],
)
def test_layouts(saved, text):
    same(ol.read_table(saved(text)), {"x": [1, 3], "y": [2, 4], "au": [0.5, 1.5]})


@quiet
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("au\n-\n2\n3\n", {"au": [NAN, 2, 3]}),
        ("hole,au\nNA,-\nMean Creek,2\n", {"hole": ["NA", "Mean Creek"], "au": [NAN, 2]}),
        ("hole,rock\nm,g\nA,b\n", {"hole": ["m", "A"], "rock": ["g", "b"]}),
        ("hole,rock\nA,qv\nB,sh\n", {"hole": ["A", "B"], "rock": ["qv", "sh"]}),
        ("x,0,1\n5,1.5,2\n6,2.5,3\n", {"x": [5, 6], "0": [1.5, 2.5], "1": [2, 3]}),
        (",Co,CO\na,1,2\nb,3,4\n", {"column 1": ["a", "b"], "co": [1, 3], "co 2": [2, 4]}),
        (
            "hole  au   cu\nA     1.5  2\nB          3\nC     2    4\n",
            {"hole": [*"ABC"], "au": [1.5, NAN, 2], "cu": [2, 3, 4]},
        ),
        ("hole,au,cu\nA,1,2\nB,3\n", {"hole": ["A", "B"], "au": [1, 3], "cu": [2, NAN]}),
        ("hole,au\nA,1\nB,2\nC,4\n,7\n", {"hole": [*"ABC"], "au": [1, 2, 4]}),
        (
            "sample id,domain\n001,1\n002,2\n003,2A\n",
            {"sample id": ["001", "002", "003"], "domain": ["1", "2", "2A"]},
        ),
        ('x,note\n1,"two\nlines"\n2,\n', {"x": [1, 2], "note": ["two\nlines", NAN]}),
        ("x;au\n1,5;1,234\n", {"x": [1.5], "au": [1.234]}),
        ('x,au\n"1,234",1.5\n', {"x": [1234], "au": [1.5]}),
        (
            "type,au\ntotal,1\npartial,2\ntotal,3\n",
            {"type": ["total", "partial", "total"], "au": [1, 2, 3]},
        ),
    ],
)
def test_tables_that_could_be_taken_for_something_else(saved, text, expected):
    same(ol.read_table(saved(text)), expected)


CELLS = [
    "1.5",
    "<0.01",
    ">10",
    "NS",
    "n/a",
    "-",
    "-99",
    "-999",
    "1E31",
    "-1e21",
    "-0.02",
    "",
    "≤ 4",
    "-9",
]


def test_limits_and_codes_are_counted_in_one_warning(saved):
    path = saved("rl,dip,au\n" + "".join(f"-99,-9,{cell}\n" for cell in CELLS))
    with pytest.warns(ol.DataWarning) as caught:
        table = ol.read_table(path)
    same(
        table,
        {"rl": [-99] * 14, "dip": [-9] * 14, "au": [1.5, 0.005, 10, *[NAN] * 7, 0.01, NAN, 2, NAN]},
    )
    (warning,) = caught
    assert "missing value: 8 in 'au'" in str(warning.message) and warning.filename == __file__
    assert sorted(counts["au"] for counts in table.attrs["changes"].values()) == [1, 1, 2, 8]


@quiet
@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        ("<2 -0.5 3", {"below_detection": 0}, [0, 0, 3]),
        ("<2 -0.5 3", {"below_detection": None}, [NAN, NAN, 3]),
        ("<2 -0.5 -99", {"signed": "AU"}, [1, -0.5, -99]),
        ("BDL lost 0 3", {"replace": {"bdl": 0.1, "lost": None, 0: None}}, [0.1, NAN, NAN, 3]),
        ("-1 0.3 0.4", {}, [NAN, 0.3, 0.4]),  # No detection limit lies above the results.
        ("-0.0199999996 1", {}, [0.0099999998, 1]),
        ("1,234 2,500", {"decimal": ","}, [1.234, 2.5]),
        ("1,234 2,500", {"decimal": "."}, [1234, 2500]),
        ("01 x", {"text": ["au"]}, ["01", "x"]),
    ],
)
def test_values(saved, cells, options, expected):
    path = saved("x;au\n" + "".join(f"1;{cell}\n" for cell in cells.split()))
    same(ol.read_table(path, **options)[["au"]], {"au": expected})


def archive():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as made:
        made.writestr("a.csv", "x\n1\n")
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (" \n,,,\n", "is empty"),
        ("x,y,au\n", "header but no rows"),
        (b"\x89PNG\r\n\x1a\n" + bytes(50), "is a picture"),
        (bytes(range(256)) * 9, "binary|code page"),
        (archive(), "zip archive"),
        (b"PK\x03\x04 and no more", "damaged"),
        ("<html><table></table></html>", "HTML"),
        (
            "x,au\n1,2\n\n2,see note\n3,4\n",
            r"table.csv, row 4, column 'au': 'see note' is not a number",
        ),
        ("x,au\n1,2\n2,#DIV/0!\n", "#DIV/0!"),
        ("x,Au_rock_ppm\n1,2\n2,pending\n3,pending\n", "row 3.*'pending'"),
        ("x,au\n1,2\n2,inf\n", "'inf'"),
        ("x;au\n1;1,234\n", "row 2, column 'au': '1,234' could have.*decimal="),
        ("x;au\n1;1.5\n2;2.5\n3;3,5\n", "row 4, column 'au': '3,5'"),
        ("x,au\n1,2\n2,3,5\n", "row 3: more fields"),
        ("x,au,\n1,2,\n2,3,5,\n3,1,\n", "row 3: more fields"),
        ('x,note\n1,"open\n2,b\n', "row 2 is never closed"),
        ('x,y,note\n1,1,"open\n2,2,b\n3,3,shut"\n', "row 2: a stray quotation"),
        ("DH1,0,2,1.5\nDH1,2,4,0.5\n", "no header"),
        ("x y au\n1 2 3\n4 5\n66 777 8888\n", "row 3: 2 fields"),
        ("title\n2\nx\nau\n1 2\n3\n", "row 6: 1 values"),
        ("x,rock\n1,Гранит\n".encode("cp1251"), "unknown code page, from line 2"),
    ],
)
def test_what_cannot_be_read_says_why(saved, content, message):
    with pytest.raises(ol.InputError, match=message):
        ol.read_table(saved(content))


@quiet
def test_options_settle_what_cannot_be_inferred(saved):
    same(ol.read_table(saved("1,2\n3,4\n"), header=["X", "au"]), {"x": [1, 3], "au": [2, 4]})
    same(ol.read_table(saved("a,b\n2019,2020\n3,4\n"), header=2), {"2019": [3], "2020": [4]})
    same(
        ol.read_table(
            saved("x:rock\n1:Гранит\n", encoding="cp1251"), encoding="cp1251", delimiter=":"
        ),
        {"x": [1], "rock": ["Гранит"]},
    )
    for options, message in [
        ({"sheat": 1}, "no option 'sheat'"),
        ({"text": "ag"}, "no column 'ag'"),
        ({"encoding": "x"}, "unknown"),
    ]:
        with pytest.raises(ol.InputError, match=message):
            ol.read_table(saved("x,au\n1,2\n"), **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,v\n1,2\n2,a\n3,b\n", "mostly text, kept as text: 1 in 'v'"),
        ("x,v\n1,2\n-999,3\n", "may be codes"),
    ],
)
def test_what_is_kept_in_doubt_is_said(saved, text, message):
    with pytest.warns(ol.DataWarning, match=message):
        ol.read_table(saved(text))


def test_a_wrong_path(saved):
    folder = saved("x\n1\n", "assays.csv").parent
    with pytest.raises(ol.InputError, match=r"Did you mean 'assays\.csv'"):
        ol.read_table(folder / "assay.csv")
    with pytest.raises(ol.InputError, match="is a folder"):
        ol.read_table(folder)


def test_limits_on_size(saved, monkeypatch):
    with (path := saved("x,au\n1,2\n")).open("ab") as stream:
        stream.truncate(sources.MAX_BYTES + 1)
    with pytest.raises(ol.InputError, match="limit is 500 MB"):
        ol.read_table(path)
    with pytest.raises(ol.InputError, match=f"limit is {grids.MAX_CELLS:,}"):
        ol.read_table(saved("x,au\n" + "1,2\n" * 20_000 + "," * 20_000))
    ol.write_table(pd.DataFrame({"x": [1]}), book := path.with_suffix(".xlsx"))
    monkeypatch.setattr(sources, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(ol.InputError, match="unpacks"):
        ol.read_table(book)


def test_errors_in_a_workbook_are_counted(tmp_path):
    book = openpyxl.Workbook()
    for row in [("x", "au"), (1, 2), (2, "#DIV/0!")]:
        book.active.append(row)
    book.save(path := tmp_path / "book.xlsx")
    with pytest.warns(ol.DataWarning, match="1 error such as"):
        same(ol.read_table(path), {"x": [1, 2], "au": [2, NAN]})


def test_sheets(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx", engine="openpyxl") as book:
        pd.DataFrame({"Read me": ["A cover sheet"]}).to_excel(book, sheet_name="Notes", index=False)
        for name in ("Au", "Cu"):
            pd.DataFrame({"hole": [7], name: [1.234]}).to_excel(
                book, sheet_name=name, index=False, startcol=2
            )
    with pytest.warns(ol.DataWarning, match="Read sheet 'Au' of 'Notes', 'Au', 'Cu'"):
        same(ol.read_table(path), {"hole": ["7"], "au": [1.234]})
    assert (
        list(ol.read_table(path, sheet="cu"))
        == list(ol.read_table(path, sheet=2))
        == ["hole", "cu"]
    )
    with pytest.raises(ol.InputError, match="no sheet 'Ag'"):
        ol.read_table(path, sheet="Ag")


@pytest.mark.parametrize(
    "header",
    [
        "BHID,XCOLLAR,YCOLLAR,ZCOLLAR",
        "HoleID,Easting,Northing,RL",
        "Hole No.,EAST (m),NORTH (m),Elev_m",
        "DH_ID,Mid_X,Mid_Y,Mid_Z",
        "Drillhole,UTM_E,UTM_N,Elevation [ft]",
    ],
)
def test_samples_columns_are_recognised_and_shown(saved, header):
    with pytest.warns(ol.DataWarning, match="as x, .* as y, .* as z, .* as hole"):
        samples = ol.read_samples(saved(f"{header},Au\n007,-99,-9,-0.02,1\n"))
    same(samples, {"hole": ["007"], "x": [-99], "y": [-9], "z": [-0.02], "au": [1]})
    assert samples.attrs["columns"]["hole"] == header.split(",")[0].lower()


@quiet
def test_samples_columns_can_be_overridden_and_doubt_is_an_error(saved):
    path = saved("Tag,East_UTM,East_Local,North,RL,Y\n01,5,-99,2,3,-5\n")
    with pytest.raises(ol.InputError, match="x could be any of 'east_utm', 'east_local'"):
        ol.read_samples(path)
    samples = ol.read_samples(path, {"x": "East_Local", "z": None, "hole": "Tag"})
    assert list(samples) == ["hole", "east_utm", "x", "y", "rl", "other y"]
    assert samples.loc[0, ["hole", "x", "y"]].tolist() == ["01", -99, 2]
    with pytest.raises(ol.InputError, match="Project latitude"):
        ol.read_samples(saved("lat,long,au\n1,2,3\n"))
    assert "z" not in ol.read_samples(saved("x,y,z,au\n1,2,,3\n"))

import meshio
import numpy as np
import openpyxl
import pandas as pd
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader

import orelab as ol
from orelab.core.errors import collecting, expecting
from orelab.files.blocks import read_blocks
from support.block_models import GRIDS, sub_blocked

every_grid = pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
both_formats = pytest.mark.parametrize("name", ["model.csv", "model.xlsx"])
AWKWARD = {
    "Au (g/t)": [-99.0, -0.01, np.nan, 1e-300],
    "rock": ["NA", "001", None, "1e5"],
    "digits": ["001", "2", "30", "4"],
    "remark": [" pad ", 'a,"b"\nc', "=1+1", "é;%&/"],
    "status": pd.Categorical(["ok"] * 3 + [None], ["too few samples", "ok", "a/b=c"]),
    "class": pd.Categorical([3, 1, 1, 2], [3, 2, 1], ordered=True),
    "samples": np.array([0, 16, -9, 4], np.int16),
    "pass": pd.array([1, None, 2, 2], "Int64"),
    "small": np.array([0.1, np.inf, 3, np.nan], np.float32),
    "ore": [True, False, True, True],
    "mined": pd.array([True, None, False, True], "boolean"),
    "when": pd.to_datetime(["2024-01-31", None, "2024-02-01", "2025-12-01"]),
    "zone": pd.Series([1, 2, np.nan, 2], dtype=object),
    "nothing": np.nan,
    7: [0.0, 1.0, 2.0, 3.0],
}
SIMPLE = ol.BlockModel(ol.Blocks((-10.5, 0), 10, (3, 1), azimuth=22.5)).assign(
    Au=[1.234, -99, np.nan], rock=["001", "NA", "002"], samples=[4, 0, 9]
)


def assert_same(again, blocks, exact=True):
    options = {"check_exact": True} if exact else {"rtol": 1e-15}
    pd.testing.assert_frame_equal(again.table, blocks.table, **options)
    assert repr(again.grid) == repr(blocks.grid)


@every_grid
@both_formats
@pytest.mark.parametrize("cut", [False, True])
def test_a_model_comes_back_as_it_was(tmp_path, grid, name, cut):
    blocks = sub_blocked(grid) if cut else sub_blocked(grid).reblock()[::-2]
    blocks.write(tmp_path / name)
    assert_same(ol.BlockModel.read(tmp_path / name), blocks, exact=name.endswith("csv"))


@pytest.mark.parametrize("options", [{}, {"delimiter": ","}], ids=["quick", "general"])
def test_every_float_comes_back_to_the_last_bit(tmp_path, options):
    random = np.random.default_rng(0)
    values = random.normal(size=5000) * 10.0 ** random.integers(-30, 30, 5000)
    blocks = ol.BlockModel(ol.Blocks((0.1, 1 / 3), np.pi, (100, 50), azimuth=np.e))
    blocks = blocks.assign(v=values, key=2**62 + np.arange(5000))
    ol.write_table(blocks, path := tmp_path / "a.csv")
    assert_same(read_blocks(path, **options), blocks)


@pytest.mark.parametrize(
    ("name", "options"), [("a.csv", {}), ("a.csv", {"delimiter": ","}), ("a.xlsx", {})]
)
def test_names_types_and_codes_are_kept(tmp_path, name, options):
    table = pd.DataFrame(AWKWARD).assign(x=[5, 15, 25, 35], y=5)
    table.index = pd.Index(["007", "b", "NA", "d"], name="rock")
    blocks = ol.BlockModel(ol.Blocks((0, 0), 10, (4, 1)), table)
    with expecting("formulas guarded"):
        blocks.write(tmp_path / name)
    if options:  # In a file from elsewhere, spaces after a delimiter only align the columns.
        blocks = blocks.assign(remark=blocks["remark"].str.lstrip())
    assert_same(ol.BlockModel.read(tmp_path / name, **options), blocks)


@both_formats
@pytest.mark.parametrize("cut", [False, True])
def test_blocks_that_form_no_grid(tmp_path, name, cut):
    grid = GRIDS["3D rotated"]
    frame = grid.to_frame().rename(index=lambda n: f"{n:03}")
    loose = ol.Blocks.at(frame, grid.size, 2, **grid.angles)
    table = sub_blocked(grid).table if cut else None
    (blocks := ol.BlockModel(loose, table)).write(tmp_path / name)
    again = ol.BlockModel.read(tmp_path / name)
    pd.testing.assert_frame_equal(again.table, blocks.table, rtol=1e-15)
    pd.testing.assert_frame_equal(again.grid.table, blocks.parents()[0].table, rtol=1e-15)
    assert (again.grid.angles, again.grid.points) == (grid.angles, (2, 2, 2))


def test_labels_of_two_levels(tmp_path):
    labels = pd.MultiIndex.from_tuples([(100, "a"), (100, "b")], names=["bench", None])
    blocks = ol.BlockModel(ol.Blocks.at(pd.DataFrame({"x": [0, 13], "y": 0}, labels), 10))
    blocks.write(path := tmp_path / "a.csv")
    assert_same(ol.BlockModel.read(path), blocks)


@both_formats
def test_the_file_is_a_plain_table(tmp_path, name):
    (blocks := sub_blocked(GRIDS["3D rotated"])).write(path := tmp_path / name)
    plain = pd.read_csv(path) if name.endswith("csv") else pd.read_excel(path, engine="openpyxl")
    np.testing.assert_allclose(plain[["x", "dz", "au"]], blocks[["x", "dz", "au"]], 1e-14)
    assert set(plain.grid_azimuth) == {212.7} and set(plain.grid_ny) == {4}
    assert name.endswith("xlsx") or '"' not in path.read_text()


def resaved(tmp_path, change, **options):
    SIMPLE.write(path := tmp_path / "a.csv")
    table = pd.read_csv(path, dtype={"rock": str}, keep_default_na=False, na_values="")
    change(table).to_csv(path, **{"index": False, **options})
    with collecting() as said:
        return ol.BlockModel.read(path), " ".join(map(str, said))


@pytest.mark.parametrize(
    "options",
    [
        {"sep": ";", "decimal": ","},
        {"sep": "\t", "encoding": "utf-16", "lineterminator": "\r\n"},
        {"quoting": 1},
        {"float_format": "%.3f"},
    ],
)
def test_a_file_saved_by_another_program(tmp_path, options):
    again, said = resaved(
        tmp_path, lambda t: t.iloc[::-1, ::-1].rename(columns=str.upper), **options
    )
    pd.testing.assert_frame_equal(again.table[::-1][SIMPLE.table.columns], SIMPLE.table)
    assert not said


def test_rows_deleted_and_columns_added(tmp_path):
    again, said = resaved(tmp_path, lambda t: t[1:].assign(pit=["01", "02"], value=[-1.5, 2]))
    assert again[["rock", "pit", "value", "samples"]].to_dict("list") == {
        "rock": ["NA", "002"],
        "pit": ["01", "02"],
        "value": [-1.5, 2],
        "samples": [0, 9],
    }
    assert "judged by its values" in said


def test_headings_as_words_over_a_row_of_units(tmp_path):
    def dressed(table):
        units = pd.DataFrame({"x": ["m"], "y": "m", "grid_dx": "m"})
        table = pd.concat([units, table])[table.columns]
        return table.rename(columns=lambda name: name.replace("_", " ").title())

    again, said = resaved(tmp_path, dressed)
    assert_same(again, SIMPLE)
    assert "Left out 1 row with no block, from row 2" in said


def test_a_retyped_status_is_the_same_status(tmp_path):
    SIMPLE.assign(status=pd.Categorical(["ok"] * 3)).write(path := tmp_path / "a.csv")
    path.write_text(path.read_text().replace(",ok,", ",OK ,", 1).replace(",ok,", ",mined,", 1))
    with pytest.warns(ol.DataWarning, match="Added 'mined' to the categories of 'status'"):
        assert ol.BlockModel.read(path)["status"].tolist() == ["ok", "mined", "ok"]


def test_more_categories_than_a_cell_can_list(tmp_path):
    blocks = ol.BlockModel(ol.Blocks((0, 0), 10, (30, 30)))
    blocks = blocks.assign(stope=pd.Categorical([f"stope {n}" for n in blocks.index]))
    blocks.write(path := tmp_path / "a.csv")
    assert_same(ol.BlockModel.read(path), blocks)


def test_a_title_and_a_total_in_a_workbook(tmp_path):
    SIMPLE.write(path := tmp_path / "a.xlsx")
    sheet = (book := openpyxl.load_workbook(path)).active
    sheet.insert_rows(1, 2)
    sheet["A1"], sheet["A7"], sheet["F7"] = "Resource model", "Total", 300
    book.save(path)
    with pytest.warns(ol.DataWarning, match="Left out 2 rows with no block"):
        assert_same(ol.BlockModel.read(path), SIMPLE, exact=False)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t[["x", "y", "Au"]], "Give the size of the blocks"),
        (lambda t: t.drop(columns="grid_azimuth"), "'grid_azimuth' is gone"),
        (lambda t: t.drop(columns=["x", "y"]), "'x' is gone"),
        (lambda t: t.assign(grid_nx=[3, 3, 4]), "row 4, 'grid_nx' differs"),
        (lambda t: t.assign(grid_rake=[0, 0, None]), "row 4, 'grid_rake' is empty"),
        (lambda t: t.assign(Au=[1, "<0.1", 2]), "row 3: '<0.1' in column 'Au' is not a number"),
        (lambda t: t.assign(x=t.x + 2), "a.csv: The centre"),
        (lambda t: pd.concat([t, t]), "repeats"),
        (lambda t: t[:0], "no rows of blocks"),
    ],
)
def test_damage_is_named(tmp_path, change, message):
    with pytest.raises(ol.InputError, match=message):
        resaved(tmp_path, change)


def test_what_cannot_be_written(tmp_path):
    path = tmp_path / "a.csv"
    with pytest.raises(ol.InputError, match="no rows"):
        SIMPLE[:0].write(path)
    with pytest.raises(ol.InputError, match="needs the name 'grid_x'"):
        SIMPLE.assign(grid_x=1).write(path)
    with pytest.raises(ol.InputError, match="Leave size out"):
        ol.write_table(SIMPLE, path, size=10)
    assert not path.exists()


def test_gslib_has_the_sizes_and_the_grid(tmp_path):
    (blocks := sub_blocked(GRIDS["2D rotated"])).write(path := tmp_path / "a.dat")
    names = path.read_text().splitlines()[2 : 2 + (count := int(path.read_text().split("\n")[1]))]
    plain = pd.DataFrame(np.loadtxt(path, skiprows=2 + count), columns=names)
    np.testing.assert_array_equal(plain[["x", "dy", "au"]], blocks[["x", "dy", "au"]])
    assert set(plain.grid_azimuth) == {33.3}
    with pytest.raises(ol.InputError, match="is a GSLIB file"):
        ol.BlockModel.read(path)


@every_grid
def test_vtk_cells_are_the_rotated_sub_blocks(tmp_path, grid):
    with expecting("text coded"):
        (blocks := sub_blocked(grid)).write(path := tmp_path / "a.vtk")
    mesh, dimension = meshio.read(path), grid.dimension
    corners = mesh.points[mesh.cells[0].data][..., :dimension]
    np.testing.assert_allclose(corners.mean(axis=1), blocks.coordinates, 0, 1e-8)
    first_edge = (corners[:, 1] - corners[:, 0]) / blocks[["dx"]].to_numpy()
    azimuth, dip = np.radians([grid.azimuth, grid.dip])
    along = [np.sin(azimuth) * np.cos(dip), np.cos(azimuth) * np.cos(dip), np.sin(dip)]
    np.testing.assert_allclose(first_edge - along[:dimension], 0, atol=1e-8)
    sides = np.ptp(corners @ grid.axes.T, axis=1)
    np.testing.assert_allclose(sides, blocks[["dx", "dy", "dz"][:dimension]], atol=1e-8)
    np.testing.assert_array_equal(mesh.cell_data["au"][0].ravel(), blocks["au"])
    reader, sizes = vtkUnstructuredGridReader(), vtkCellSizeFilter()
    reader.SetFileName(str(path))
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    measured = sizes.GetOutput().GetCellData().GetArray("Area" if dimension == 2 else "Volume")
    np.testing.assert_allclose(vtk_to_numpy(measured), blocks["volume"], rtol=1e-6)

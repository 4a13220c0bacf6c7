"""Writing GSLIB and VTK files, which hold numbers only and are particular about names."""

import json
import re
from collections.abc import Callable, Sequence
from typing import Any, BinaryIO
from urllib.parse import quote

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_per_axis, require_positive
from orelab.core.errors import InputError, counted, listed, warn
from orelab.files.column_names import is_signed
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import SIZES, in_space, read_coordinates
from orelab.geometry.targets import Blocks

Size = float | Sequence[float] | Blocks | BlockModel | None

_GSLIB_TITLE = "Written by orelab. Missing: -999 (set tmin = -998), or -1e31 in signed columns."
_GSLIB_ADVICE = {
    -999: "-999. Set tmin = -998 in GSLIB's parameter file: the usual -1e21 would keep them",
    -1e31: "-1e31, since a value there can be negative. The usual tmin of -1e21 leaves them out",
}
_VTK_WORD_BYTES = 255
# Where a column's name is due, VTK's reader first looks for these.
_VTK_KEYWORD = re.compile("metadata|null_array", re.I | re.ASCII)
_SQUARE = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]
_VTK_HEADER = b"# vtk DataFile Version 3.0\nWritten by orelab\nBINARY\nDATASET UNSTRUCTURED_GRID\n"
# VTK's number and corners for a vertex, a quadrilateral and a hexahedron, by their dimension.
_VTK_CELLS: dict[int, tuple[int, list[tuple[float, ...]]]] = {
    0: (1, [()]),
    2: (9, [*_SQUARE]),
    3: (12, [(x, y, z) for z in (-0.5, 0.5) for x, y in _SQUARE]),
}


def _as_numbers(column: "pd.Series[Any]") -> tuple[Array, dict[int, str]]:
    """Text is coded from 1 in alphabetical order. Returns the key too."""
    if column.dtype.kind in "biuf":
        return column.to_numpy(np.float64, na_value=np.nan), {}
    codes, texts = pd.factorize(column.astype(str).where(column.notna()), sort=True)
    return np.where(codes < 0, np.nan, codes + 1), dict(enumerate(texts, 1))


def _fitting_names(given: list[str], fitted: Callable[[str, str], str], kind: str) -> list[str]:
    """A different name for each column. `fitted` makes one that fits from a name and an ending."""
    taken, names = {name for name in given if name.strip() and fitted(name, "") == name}, []
    kept = set(taken)
    for number, name in enumerate(given, 1):
        start, new, repeat = name if name.strip() else f"column_{number}", name, 1
        if name not in kept:
            while (new := fitted(start, f"_{repeat}" if repeat > 1 else "")) in taken:
                repeat += 1
        taken.add(new)
        names.append(new)
    if changed := [new for new in names if new not in kept]:
        warn(
            f"Renamed {counted(len(changed), 'column')} whose name {kind} cannot hold, to "
            f"{listed(changed, most=6)}.",
            "columns renamed",
            len(changed),
        )
    return names


def write_gslib(table: pd.DataFrame, stream: BinaryIO) -> None:
    lines, columns = [_GSLIB_TITLE, str(table.shape[1])], {}
    gaps: dict[float, dict[str, int]] = {code: {} for code in _GSLIB_ADVICE}
    names = _fitting_names(list(table.columns), lambda n, end: " ".join(n.split()) + end, "GSLIB")
    for name, (_, column) in zip(names, table.items(), strict=True):
        values, key = _as_numbers(column)
        missing = -1e31 if (values < 0).any() or is_signed(name.lower()) else -999
        if count := int(np.isnan(values).sum()):
            gaps[missing][name] = count
        whole = column.dtype.kind != "f" and (missing == -999 or not count)
        columns[name] = np.where(np.isnan(values), missing, values).astype(
            np.int64 if whole else np.float64
        )
        lines.append(name + (f" {json.dumps(key)}" if key else ""))
    stream.write(("\n".join(lines) + "\n").encode())
    pd.DataFrame(columns).to_csv(stream, sep=" ", header=False, index=False, lineterminator="\n")
    notes = [
        f"Wrote {counted(sum(counts.values()), 'missing value')} of {listed(counts, most=6)} as "
        f"{_GSLIB_ADVICE[code]}."
        for code, counts in gaps.items()
        if counts
    ]
    if notes:
        missing_values = sum(sum(counts.values()) for counts in gaps.values())
        warn(" ".join(notes), "missing values coded", missing_values)


def write_vtk(table: pd.DataFrame, size: Size, stream: BinaryIO) -> None:
    shape, corners = _vtk_cells(table, size)
    count, each, _ = corners.shape

    def section(heading: str, values: Any, kind: str) -> None:
        binary = np.asarray(values).astype(f">{kind}").tobytes()
        stream.write(f"{heading}\n".encode() + binary + b"\n")

    stream.write(_VTK_HEADER)
    section(f"POINTS {count * each} double", corners, "f8")
    cells = np.c_[np.full(count, each), np.arange(count * each).reshape(count, each)]
    section(f"CELLS {count} {cells.size}", cells, "i4")
    section(f"CELL_TYPES {count}", np.full(count, shape), "i4")
    owner = "POINT" if size is None else "CELL"
    stream.write(f"{owner}_DATA {count}\nFIELD columns {table.shape[1]}\n".encode())
    keys, names = [], _fitting_names(list(table.columns), _vtk_name, "VTK")
    for name, (_, column) in zip(names, table.items(), strict=True):
        values, key = _as_numbers(column)
        section(f"{_vtk_word(name)} 1 {count} double", values, "f8")
        keys += [f"'{name}' as {listed(key.values(), most=8)}"] if key else []
    if keys:
        warn(
            f"VTK holds numbers, so text is coded from 1 in alphabetical order: {'; '.join(keys)}.",
            "text coded",
            len(keys),
        )


def _vtk_word(name: str) -> str:
    """The name as one word. VTK's reader turns %20 back into a space, and so on."""
    word = re.sub(r'[\s%"]', lambda found: quote(found[0]), name)
    return f"%{ord(word[0]):02X}{word[1:]}" if _VTK_KEYWORD.match(word) else word


def _vtk_name(name: str, ending: str) -> str:
    name = "".join(letter if letter.isprintable() else " " for letter in name[:_VTK_WORD_BYTES])
    while len(_vtk_word(name + ending).encode()) > _VTK_WORD_BYTES:
        name = name[:-1]
    return name + ending


def _vtk_cells(table: pd.DataFrame, size: Size) -> tuple[int, Array]:
    """VTK's number for the cells' shape, and their corners as (rows, corners, 3)."""
    centres = read_coordinates(table, "the frame")
    if unplaced := int((~np.isfinite(centres).all(axis=1)).sum()):
        raise InputError(
            "VTK needs coordinates in every row, and they are missing in "
            f"{counted(unplaced, 'row')}."
        )
    if isinstance(size, BlockModel):
        shape, unit = _VTK_CELLS[size.dimension]
        each = table[list(SIZES[: size.dimension])].to_numpy()
        places = centres[:, None] + size.grid.turned(np.array(unit) * each[:, None])
        return shape, in_space(places.reshape(-1, size.dimension)).reshape(len(table), -1, 3)
    given = size.size if isinstance(size, Blocks) else size
    sides = (
        () if given is None else require_per_axis(given, centres.shape[1], "size", require_positive)
    )
    shape, unit = _VTK_CELLS[len(sides)]
    corners = np.array(unit) * sides
    corners = size.turned(corners) if isinstance(size, Blocks) else corners
    return shape, in_space(centres)[:, None] + in_space(corners)

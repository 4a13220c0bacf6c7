"""Block models in other programs' tables, which give centres and perhaps sizes, but no grid."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.checks import number_column
from orelab.core.errors import InputError, listed, prefixed
from orelab.files import column_names
from orelab.files._grid_inference import inferred_grid
from orelab.files.degrees import require_projected
from orelab.files.tables import Reading, Table, load
from orelab.geometry.block_model import GEOMETRY, BlockModel
from orelab.geometry.coordinates import AXES, SIZES, require_mappable
from orelab.geometry.targets import Blocks

# Headings without their punctuation. @ stands for the axis.
_CENTRE = "@c|@(?:cent(?:re|er|roid)|cen|world|mid)|(?:cent(?:re|er|roid)|cen|world|mid)@"
_SIZE = "d@|@(?:inc|dim|size|len|length)|(?:inc|dim|size|blocksize|len|length)@"


def read_foreign(
    file: Path,
    options: Reading,
    grid: Blocks | Mapping[str, Any] | None,
    columns: Mapping[str, str | None] | None,
) -> BlockModel:
    given = column_names.checked_overrides(columns, (*AXES, *SIZES))
    table = load(file, options, given)
    if table.frame.empty:
        raise InputError(f"{file.name} has a header but no rows of blocks.")
    mapping = _mapping(table, given)
    rows = column_names.renamed(table.frame, mapping, reserved=(*AXES, *SIZES, "parent"))
    for role, name in mapping.items():
        rows[role] = number_column(table.frame, name, file.name)
        if (wrong := rows[role].isna() | ((rows[role] <= 0) & (role in SIZES))).any():
            fault = "is missing" if role in AXES else "is missing, or not above zero"
            raise InputError(f"{file.name}, row {wrong.idxmax()}: '{name}' {fault}.")
    require_mappable(rows[list(mapping)].to_numpy(), file.name)
    require_projected(rows[["x", "y"]].to_numpy(), file.name)
    table.notes[:0] = column_names.described(mapping)
    with prefixed(f"{file.name}: "):
        if not isinstance(grid, Blocks):
            grid = inferred_grid(rows, _known(rows, mapping, grid or {}), table.notes)
        if "volume" in rows and not _is_filled_volume(rows, grid):
            rows = column_names.renamed(rows, {}, reserved=["volume"])
        if moved := [n for n in GEOMETRY if f"other {n}" in set(rows) - set(table.frame)]:
            table.notes.append(
                f"Put 'other' before its own {listed(moved)}, as that name is taken."
            )
        blocks = BlockModel(grid, rows)  # Its messages then give the file's row numbers.
    table.tell()
    return blocks


def _mapping(table: Table, given: Mapping[str, str | None]) -> dict[str, str]:
    """The column for each coordinate and size."""
    names, found = list(table.frame.columns), dict(given)
    for role in (role for role in (*AXES, *SIZES) if role not in given):
        pattern = (_CENTRE if role in AXES else _SIZE).replace("@", role[-1])
        fitting = [n for n in names if _is_named(n, pattern)]
        fitting += [role] if fitting and role in AXES and role in names else []
        if len(fitting := [n for n in fitting if n not in given.values()]) > 1:
            raise InputError(
                f"{table.name}: {role} could be any of {listed(fitting)}. Choose, as in "
                f"{column_names.override({role: fitting[0]})}."
            )
        if fitting or role in SIZES:
            found[role] = next(iter(fitting), None)
    mapping = column_names.recognise(names, "xy", ("z", *SIZES), found, table.name)
    sides = SIZES[: 2 + ("z" in mapping)]
    if "dz" in mapping and "z" not in mapping and "z" not in given:
        column_names.recognise(names, "z", (), {"z": "z"}, table.name)
    if any(side in mapping for side in sides):
        column_names.recognise(names, sides, (), found, table.name)  # It needs all or none.
    return {role: name for role, name in mapping.items() if role in (*AXES, *sides)}


def _is_named(name: str, pattern: str) -> bool:
    """What is in brackets may be a unit, as in "dx (m)", or the axis, as in "size(x)"."""
    return column_names.is_named(name, pattern) or column_names.is_named(
        re.sub(r"[()\[\]]", " ", name), pattern
    )


def _known(
    rows: pd.DataFrame, mapping: Mapping[str, str], grid: Mapping[str, Any]
) -> dict[str, Any]:
    """What the user has said of the grid, and what Datamine's own fields say."""
    angles = [name for name in ("angle1", "angle2", "angle3") if name in rows]
    if mapping["x"] == "xc" and "x0" in rows and rows[angles].ne(0).any(axis=None):
        raise InputError(
            "It is a rotated Datamine model, by its fields X0 and ANGLE1 to ANGLE3, so XC, YC and "
            "ZC are not on the map's grid. Export each centre's real coordinates too, name those "
            "with columns=, and give the first axis's direction, as in grid={'azimuth': 60}."
        )
    origin = [f"{axis}morig" for axis in AXES if axis in rows]
    if mapping["x"] == "xc" and all(name in rows and rows[name].nunique() == 1 for name in origin):
        return {"corner": rows[origin].iloc[0].tolist(), **grid}
    return dict(grid)


def _is_filled_volume(rows: pd.DataFrame, grid: Blocks) -> bool:
    boxes = rows[list(SIZES[: grid.dimension])].prod(axis=1) if "dx" in rows else grid.volume
    volumes = pd.to_numeric(rows["volume"], errors="coerce")
    return bool(np.all((volumes > 0) & (volumes <= 1.01 * boxes)))

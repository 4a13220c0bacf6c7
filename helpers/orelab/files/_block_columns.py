"""The columns by which a plain table carries a block model's grid, labels and types."""

import re
from collections.abc import Hashable
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

import pandas as pd

from orelab.core.errors import InputError, listed
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import AXES, SIZES

LABEL, TYPES = "block_label", "column_types"
# Each argument of Blocks, and its column for each axis.
PER_AXIS = {
    "corner": [f"grid_{axis}" for axis in AXES],
    "size": [f"grid_{side}" for side in SIZES],
    "count": [f"grid_n{axis}" for axis in AXES],
    "points": [f"grid_points_{axis}" for axis in AXES],
}
ANGLES = {angle: f"grid_{angle}" for angle in ("azimuth", "dip", "rake")}
CONSTANTS = [*(name for names in PER_AXIS.values() for name in names), *ANGLES.values()]
PARENT_CENTRE = [f"parent_{axis}" for axis in AXES]  # For sub-blocks of blocks that form no grid.
_LONGEST_CATEGORIES = 2000  # Characters. A spreadsheet's cell holds 32,767.


class Kind(NamedTuple):
    """What a column was before it became text."""

    name: Hashable  # Its name, which may have been a number; for a label, that of the index.
    dtype: str  # pandas' name for it, or "mixed". For categories, the type of their names.
    ordered: bool | None = None  # None unless it held categories.
    categories: tuple[str, ...] = ()


def is_label(name: str) -> bool:
    """Whether the column holds the blocks' labels, or a further level of them."""
    return bool(re.fullmatch(rf"{LABEL}(_\d+)?", name))


def is_ours(name: str) -> bool:
    return is_label(name) or name in (TYPES, *CONSTANTS, *PARENT_CENTRE)


def with_definition(blocks: BlockModel, typed: bool) -> pd.DataFrame:
    """The labels, the table, the grid's definition on every row, and the types on the first."""
    grid, table, index = blocks.grid, blocks.table.reset_index(drop=True), blocks.index
    if taken := [name for name in table.columns if is_ours(str(name).strip().lower())]:
        raise InputError(
            f"The file needs the name {listed(taken)} for the block model's own definition. "
            "Rename that column."
        )
    names: dict[str, Hashable] = {str(name): name for name in table.columns}
    for level, title in enumerate(index.names):
        table.insert(
            level, label := LABEL + f"_{level + 1}" * (level > 0), index.get_level_values(level)
        )
        names[label] = title
    added: dict[str, Any] = {}
    if grid.count is None and blocks.has_sub_blocks:
        parents, numbers = blocks.parents()
        added |= zip(PARENT_CENTRE, parents.coordinates[numbers].T, strict=False)
    for argument, columns in PER_AXIS.items():
        added |= zip(columns, getattr(grid, argument) or (), strict=False)
    added |= {column: float(getattr(grid, angle)) for angle, column in ANGLES.items()}
    if typed:
        note = "&".join(_entry(str(n), names[str(n)], column) for n, column in table.items())
        added[TYPES] = pd.Series([note], dtype=object)
    return pd.concat([table, pd.DataFrame(added, table.index)], axis=1)


def _entry(heading: str, name: Hashable, column: "pd.Series[Any]") -> str:
    """As `heading=dtype/name/order/category/...`, with no comma or quotation mark to trip on."""
    renamed = "" if name == heading else "?" if name is None else f"${name}"
    fields = [_type_of(column), f"#{name}" if pd.api.types.is_integer(name) else renamed]
    if isinstance(kind := column.dtype, pd.CategoricalDtype):
        texts = [str(category) for category in kind.categories]
        fields[0] = _type_of(kind.categories)
        fields.append("ordered" if kind.ordered else "unordered")
        fields += texts if len("/".join(texts)) <= _LONGEST_CATEGORIES else []
    return f"{quote(heading, '')}=" + "/".join(quote(f, "?#$[]") for f in fields).rstrip("/")


def _type_of(values: "pd.Series[Any] | pd.Index") -> str:
    mixed = values.dtype == object and pd.api.types.infer_dtype(values) != "string"
    return "mixed" if mixed else str(values.dtype)


def kinds_in(note: str) -> dict[str, Kind]:
    """What the cell of types says of each heading."""
    kinds = {}
    for entry in filter(None, note.strip().split("&")):
        heading, _, rest = entry.partition("=")
        dtype, renamed, order, *categories = map(unquote, [*rest.split("/"), "", ""])
        name: Hashable = None if renamed == "?" else renamed[1:] if renamed else unquote(heading)
        if re.fullmatch(r"#-?\d+", renamed):
            name = int(renamed[1:])
        ordered = order == "ordered" if order else None
        kinds[unquote(heading)] = Kind(name, dtype, ordered, tuple(filter(None, categories)))
    return kinds


def parent_centres(table: pd.DataFrame, dimension: int) -> pd.DataFrame:
    """A row for each parent of blocks that form no grid, under its label."""
    axes = list(AXES[:dimension])
    names = PARENT_CENTRE[:dimension] if PARENT_CENTRE[0] in table else axes
    if gone := [name for name in (*names, "parent") if name not in table]:
        raise InputError(f"The column {listed(gone)} is gone, and the grid's definition needs it.")
    parents = table[names].set_axis(axes, axis=1)
    # Labels of several levels were written as text in `parent`, but whole in the index.
    if table.index.nlevels == 1 or list(map(str, table.index)) != table["parent"].tolist():
        parents = parents.set_axis(pd.Index(table["parent"]).rename(table.index.names[0]))
    return parents[~parents.index.duplicated()]

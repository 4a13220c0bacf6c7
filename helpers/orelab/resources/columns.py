"""Finding the grade and the tonnes in a block model, or in a plain frame of blocks."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_array, require_columns, require_type
from orelab.core.errors import InputError, listed, warn
from orelab.core.labels import for_each
from orelab.geometry.block_model import BlockModel, table_of

Table = pd.DataFrame | BlockModel
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Given = TypeVar("Given")


def frame_of(blocks: Table) -> pd.DataFrame:
    require_type(
        blocks, "the blocks", (pd.DataFrame, BlockModel), "a pandas DataFrame or an ol.BlockModel"
    )
    return table_of(blocks)


def grade_name(blocks: Table, value: str | None) -> str:
    """The grade's column: `value`, or else `estimate`, or the only one with a status beside it."""
    table = frame_of(blocks)
    if value is None and "estimate" not in table.columns:
        estimated = [name for name in table.columns if f"{name}_status" in table.columns]
        if len(estimated) == 1:
            return str(estimated[0])
        if estimated or isinstance(blocks, BlockModel):
            raise InputError(
                f"Name the grade with value=. The blocks have {listed(estimated or table.columns)}."
            )
    name = "estimate" if value is None else value
    require_columns(table, [name], "the blocks")
    return name


def beside(grade: str, column: str) -> str:
    """The name of a grade's variance or status: `variance` beside `estimate`, or `au_variance`."""
    return column if grade == "estimate" else f"{grade}_{column}"


def each_block(blocks: Table, given: ArrayLike, name: str, negative: bool = True) -> Array:
    """A number for each block, from a column's name, one number, a list or a Series."""
    table = frame_of(blocks)
    if isinstance(given, str):
        return require_array(number_column(table, given, "the blocks"), given, negative)
    return for_each(given, table.index, name, negative, noun="blocks")


def volumes_of(blocks: Table) -> Array:
    """Each block's volume, or 1 for each row of a frame that does not come from a block model."""
    return each_block(blocks, "volume" if is_modelled(blocks) else 1, "volume", negative=False)


def is_modelled(blocks: Table) -> bool:
    """Whether this is a block model, or the table of one."""
    return {"dx", "volume", "parent"} <= set(frame_of(blocks).columns)


def require_whole_blocks(blocks: object, function: str) -> None:
    table = table_of(blocks) if isinstance(blocks, Table) else pd.DataFrame()
    divided = is_modelled(table) and not table.parent.is_unique
    if divided or (isinstance(blocks, BlockModel) and blocks.has_sub_blocks):
        raise InputError(
            f"{function} needs blocks of one size, and these include sub-blocks. "
            "blocks.reblock() gives whole parent blocks."
        )


def for_grade(blocks: Table, grade: str) -> pd.DataFrame:
    """The table, with the thickness that was estimated with this grade if it has no other."""
    table, own = frame_of(blocks), beside(grade, "thickness")
    if "thickness" in table.columns or own not in table.columns:
        return table
    return table.assign(thickness=table[own].clip(lower=0))


def covered(blocks: Table, grade: str) -> Array:
    """The share of each block that the grade stands for: less than 1 if part is in no domain."""
    name = beside(grade, "covered")
    return each_block(blocks, name if name in frame_of(blocks).columns else 1, name, negative=False)


def tonnes_of(
    blocks: Table, tonnes: ArrayLike | None = None, density: ArrayLike | None = None
) -> Array:
    """Each block's tonnes: from an argument if there is one, and otherwise from the columns."""
    table = frame_of(blocks)
    if tonnes is not None and density is not None:
        raise InputError("Give tonnes or a density, not both.")
    if tonnes is not None:
        _require_equal_for_one_number(table, tonnes)
        return each_block(table, tonnes, "tonnes", negative=False)
    if density is None and "tonnes" in table.columns:
        return each_block(table, "tonnes", "tonnes", negative=False)
    if "volume" not in table.columns or (density is None and "density" not in table.columns):
        needed = "a 'density'" if "volume" in table.columns else "a 'volume' and a 'density'"
        raise InputError(
            f"The blocks' tonnes are not known: there is no column 'tonnes'. Give them one, or "
            f"{needed}, as in blocks.assign(density=2.7)."
        )
    if _is_flat(table) and "thickness" not in table.columns:
        warn(
            "The blocks are 2D, so their volume is an area, and the tonnes are those of a layer 1 "
            "thick. Give them a thickness, as in blocks.assign(thickness=5).",
            "thickness assumed",
        )
    return _mass(table, "density" if density is None else density)


def weights_of(blocks: Table, tonnes: ArrayLike | None) -> Array:
    """As `tonnes_of`, where only the proportions matter, so that volumes will do."""
    table = frame_of(blocks)
    if tonnes is not None:
        return tonnes_of(table, tonnes)
    if not is_modelled(table):
        return np.ones(len(table))
    if "tonnes" in table.columns:
        return tonnes_of(table)
    return _mass(table, "density" if "density" in table.columns else 1)


def _mass(table: pd.DataFrame, density: ArrayLike) -> Array:
    volumes = each_block(table, "volume", "volume", negative=False)
    if _is_flat(table) and "thickness" in table.columns:
        volumes *= each_block(table, "thickness", "thickness", negative=False)
    return volumes * each_block(table, density, "density", negative=False)


def _is_flat(table: pd.DataFrame) -> bool:
    return is_modelled(table) and "z" not in table.columns


def _require_equal_for_one_number(table: pd.DataFrame, tonnes: ArrayLike) -> None:
    volumes = volumes_of(table)
    one = np.ndim(tonnes) == 0 and not isinstance(tonnes, str)
    if one and len(volumes) and np.ptp(volumes) > 1e-9 * volumes.max():
        raise InputError(
            "tonnes is one number, but the blocks differ in volume. Leave it out, and give them a "
            "density, as in blocks.assign(density=2.7)."
        )


def grades_and_tonnes(
    grade: ArrayLike | Table, tonnes: ArrayLike | None, value: str | None, density: ArrayLike | None
) -> tuple[pd.DataFrame | None, Any, Any]:
    """From blocks or plain grades: the table if there is one, the grades and the tonnes."""
    # A frame with tonnes beside it and no column named is an array of grades, as it always was.
    named = value is not None or tonnes is None or isinstance(tonnes, str)
    if isinstance(grade, BlockModel) or (isinstance(grade, pd.DataFrame) and named):
        table = for_grade(grade, name := grade_name(grade, value))
        grades = each_block(table, name, "value")
        masses = tonnes_of(table, tonnes, density) * covered(table, name)
        return table, pd.Series(grades, table.index), pd.Series(masses, table.index)
    if value is not None or density is not None:
        raise InputError("value and density need an ol.BlockModel or a frame, not plain grades.")
    return None, grade, required(tonnes, "tonnes")


def column_or_values(table: pd.DataFrame | None, given: Any) -> Any:
    if table is None or not isinstance(given, str):
        return given
    require_columns(table, [given], "the blocks")
    return table[given]


def required(given: Given | None, name: str) -> Given:
    """An argument that has a default only because one before it has."""
    if given is None:
        raise InputError(f"Give {name}, which has no default.")
    return given


def grade_named_second(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Read `f(blocks, "au", ...)` as `f(blocks, value="au", ...)`.

    The second place belongs to `tonnes`. Only from outside the function can a grade's name in that
    place be told from a column of tonnes that is given by keyword.
    """
    parameters = signature(function).parameters.values()
    later = [each.name for each in parameters if each.kind is not each.KEYWORD_ONLY][2:]
    any_call: Callable[..., Result] = function

    @wraps(function)
    def call(*args: Any, **options: Any) -> Result:
        fits = 2 <= len(args) <= 2 + len(later)
        named = fits and isinstance(args[0], Table) and isinstance(args[1], str)
        if named and "value" not in options:
            moved = dict(zip(["value", *later], args[1:], strict=False))
            return any_call(args[0], **moved, **options)
        return function(*args, **options)

    return call

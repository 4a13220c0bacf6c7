"""The weight of each row of a table of samples, or of a block model."""

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_columns
from orelab.core.errors import InputError, listed, warn
from orelab.core.labels import Weights, weights_in
from orelab.files import column_names
from orelab.files.vocabulary import DENSITY, ROLES, THICKNESS
from orelab.geometry.block_model import BlockModel, table_of

Rows = pd.DataFrame | BlockModel

_MOST_CODES = 20
# A heading with one of these words is that of an amount, however round its numbers are.
_AMOUNTS = (
    r"w|wts?|wgt|weights?|weighting|decl\w*|heights?|m|cm|ft|met(?:re|er)s"
    r"|feet|areas?|m2|vol|volumes?|m3|mass|kg|ton(?:ne)?s|tonnage|n|counts?|freq|frequency|copies"
    rf"|samples|assays|holes|blocks|pairs|longitud|peso|poids|{THICKNESS}|{DENSITY}"
    rf"|{ROLES['length'].sure}|{ROLES['length'].weak}"
)


def row_weights(rows: Rows, weights: Weights | None, name: str) -> Array:
    """With no weights the rows count alike, except that blocks of several sizes count by volume."""
    frame = table_of(rows)
    if weights is None:
        unequal = isinstance(rows, BlockModel) and frame.volume.nunique() > 1
        return weights_in(frame, "volume" if unequal else 1, name)
    if isinstance(weights, str):
        _query_codes(frame, weights, name)
    return weights_in(frame, weights, name)


def _query_codes(frame: pd.DataFrame, column: str, name: str) -> None:
    """`weights` stands before `by` in most calls, so a column of codes easily lands in it."""
    require_columns(frame, [column], name)
    given = frame[column].dropna()
    numbers = pd.to_numeric(given, errors="coerce")
    advice = f"To group by it, write by={column!r} in a function that takes by."
    if len(given) and numbers.isna().all():
        raise InputError(
            f"Column '{column}' was given as weights, but it holds text: "
            f"{listed(given.unique(), 5)}. {advice}"
        )
    if _are_like_codes(numbers) and not _is_an_amount(frame, column):
        warn(
            f"Column '{column}' was used as weights, but it looks like codes: "
            f"{listed(np.unique(numbers).astype(int), 8)}. {advice} If these are weights, give "
            "the column itself and not its name.",
            "doubtful weights",
        )


def _are_like_codes(numbers: "pd.Series[float]") -> bool:
    """A few whole numbers that repeat. True and False only pick rows, which weights may do."""
    if pd.api.types.is_bool_dtype(numbers) or not (numbers % 1 == 0).all():
        return False
    return 1 < numbers.nunique() <= min(_MOST_CODES, len(numbers) / 2)


def _is_an_amount(frame: pd.DataFrame, column: str) -> bool:
    """By its heading, or because it is the length of the row's interval."""
    heading = column_names.tidy_name(column)
    if column_names.has_word(heading, _AMOUNTS):
        return True
    numeric = frame.select_dtypes("number")
    tops, bottoms = (
        [each for each in numeric if column_names.is_surely(column_names.tidy_name(each), role)]
        for role in ("depth_from", "depth_to")
    )
    if not (tops and bottoms and column in numeric):
        return False
    return not ((numeric[bottoms[0]] - numeric[tops[0]] - numeric[column]).abs() > 1e-6).any()

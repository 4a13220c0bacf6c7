"""Argument checks. Each returns the value in the form that the library works with."""

import math
from collections.abc import Callable, Collection
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Mask
from orelab.core.errors import InputError, counted, listed

Number = TypeVar("Number", int, float)


def require_number(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def require_positive(value: Any, name: str) -> float:
    if require_number(value, name) <= 0:
        raise InputError(f"{name} must be above zero, not {value}.")
    return float(value)


def require_not_negative(value: Any, name: str) -> float:
    if require_number(value, name) < 0:
        raise InputError(f"{name} must be zero or more, not {value}.")
    return float(value)


def require_between(value: Any, name: str, low: float, high: float) -> float:
    if not low <= require_number(value, name) <= high:
        raise InputError(f"{name} must be from {low:g} to {high:g}, not {value}.")
    return float(value)


def require_count(value: Any, name: str) -> int:
    if require_number(value, name) < 1 or value != int(value):
        raise InputError(f"{name} must be a whole number, 1 or more, not {value}.")
    return int(value)


def require_seed(seed: Any) -> np.random.SeedSequence:
    """None draws a fresh seed from the system."""
    if seed is not None and (isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0):
        raise InputError(f"seed must be a whole number, 0 or more, or None, not {seed!r}.")
    return np.random.SeedSequence(None if seed is None else int(seed))


def require_per_axis(
    values: Any, dimension: int, name: str, check: Callable[[Any, str], Number]
) -> tuple[Number, ...]:
    """A value for each axis, from as many or from one."""
    each = [values] * dimension if np.ndim(values) == 0 else list(values)
    if len(each) != dimension:
        raise InputError(f"{name} needs {dimension} values in {dimension}D, not {values}.")
    return tuple(check(value, name) for value in each)


def require_probability(value: Any, name: str) -> float:
    if not 0 < require_number(value, name) < 1:
        hint = f" For {value:g} %, write {value / 100:g}." if 1 < value < 100 else ""
        raise InputError(f"{name} must be above 0 and below 1, not {value}.{hint}")
    return float(value)


def either(name: str, given: Any, older_name: str, older: Any, default: Any = None) -> Any:
    """The value of an argument that has two names. None stands for one that was left out."""
    if given is not None and older is not None:
        raise InputError(f"Give {name} or {older_name}, not both: they mean the same.")
    return next((each for each in (given, older) if each is not None), default)


def require_choice(value: Any, name: str, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {listed(choices)}, not {value!r}.")


def require_type(value: Any, name: str, kind: type | tuple[type, ...], example: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be {example}, not a {type(value).__name__}.")


def require_array(values: ArrayLike, name: str, negative: bool = True) -> Array:
    """A float copy of the values, in which NaN stands for a missing one."""
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers only: {error}.") from None
    if infinite := int(np.isinf(array).sum()):
        raise InputError(f"{name} has {counted(infinite, 'infinite value')}.")
    if not negative and (below := int((array < 0).sum())):
        raise InputError(f"{name} cannot be negative, but has {counted(below, 'value')} below 0.")
    return array


def require_matching(**arrays: Any) -> None:
    """Refuse arrays that cannot be paired off value by value."""
    shapes = {name: np.shape(array) for name, array in arrays.items() if np.size(array) != 1}
    if len(set(shapes.values())) > 1:
        sizes = ", ".join(f"{name} has shape {shape}" for name, shape in shapes.items())
        raise InputError(f"Give one value each, or the same number of values: {sizes}.")
    indexes = [array.index for array in arrays.values() if isinstance(array, pd.Series)]
    for index in indexes[1:]:
        if not index.equals(indexes[0]) and set(index) == set(indexes[0]):
            raise InputError(
                f"{listed(arrays)} have the same row labels in different orders. Sort them alike."
            )


def require_columns(frame: pd.DataFrame, columns: Collection[str], name: str) -> None:
    require_type(frame, name, pd.DataFrame, "a pandas DataFrame")
    for column in columns:
        require_type(column, f"A column of {name}", str, "given by its name")
        if (found := list(frame.columns).count(column)) != 1:
            fault = "more than one column" if found else "no column"
            raise InputError(
                f"There is {fault} '{column}' in {name}. The columns are {listed(frame.columns)}."
            )


def number_column(frame: pd.DataFrame, column: str, name: str) -> Array:
    """A float copy of one column. Missing values become NaN; text is refused."""
    require_columns(frame, [column], name)
    if isinstance(kind := frame[column].dtype, np.dtype) and kind.kind in "fiu":
        return frame[column].to_numpy(dtype=np.float64, copy=True)
    numbers = pd.to_numeric(frame[column], errors="coerce")
    text = frame[column][numbers.isna().to_numpy() & frame[column].notna().to_numpy()]
    if len(text):
        raise InputError(
            f"Column '{column}' of {name} holds text in {counted(len(text), 'row')}, first "
            f"'{text.iloc[0]}' in row {text.index[0]}. Replace it with a number, or with NaN."
        )
    return numbers.to_numpy(dtype=np.float64, na_value=np.nan, copy=True)


def require_weights(values: ArrayLike, name: str) -> Array:
    weights = require_array(values, name, negative=False)
    if missing := int(np.isnan(weights).sum()):
        raise InputError(
            f"{name} is missing for {counted(missing, 'sample')}. Each needs a weight."
        )
    if not weights.sum():
        raise InputError(f"{name} is zero for every sample.")
    return weights


def require_weighted(
    values: ArrayLike, weights: ArrayLike | None, name: str, negative: bool = True
) -> tuple[Array, Mask, Array]:
    """A float copy of a list, which of it is not missing, and their shares of the weight."""
    given = require_array(values, name, negative)
    known = ~np.isnan(given)
    if given.ndim != 1 or not known.any():
        raise InputError(f"{name} must be a list of numbers, not all missing.")
    if isinstance(weights, str):
        raise InputError(
            f"weights must be numbers here, as there is no table to find {weights!r} in. Give the "
            f"column itself, as in samples[{weights!r}]."
        )
    require_matching(**{name: values}, weights=1 if weights is None else weights)
    each = np.broadcast_to(require_array(1 if weights is None else weights, "weights"), given.shape)
    shares = require_weights(each[known], "weights")
    return given, known, shares / shares.sum()

"""Estimators, and the values in them, as plain data and as code."""

import dataclasses
import inspect
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from orelab.core.errors import InputError, listed
from orelab.core.values import literal
from orelab.estimation.search import SampleLists, Search
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.orientations import Orientations
from orelab.variography import models
from orelab.variography.coregionalisation import Coregionalisation
from orelab.variography.models import Model, Nugget, Structure

_LONGEST = 50  # More orientations or weights than this are counted in print, and not listed.
_VALUES = Search, SampleLists, Ellipsoid, Nugget, *Structure.__subclasses__()

# The only classes that plain data can make. Each estimator adds itself.
KINDS: dict[str, type] = {kind.__name__: kind for kind in (*_VALUES, Coregionalisation)}


def arguments(value: Any) -> dict[str, Any]:
    """Those of a dataclass that differ from their defaults."""
    given = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
    return {field.name: each for field, each in given if each != field.default}


def to_plain(value: Any) -> Any:
    """There is no None in it, and every key is text, because TOML allows nothing else."""
    if isinstance(value, Coregionalisation):
        keys: list[Any] = [*value.variables, *combinations(value.variables, 2)]
        return {"type": "Coregionalisation", "models": to_plain({key: value[key] for key in keys})}
    if isinstance(value, Orientations):
        return to_plain(_columns(value))
    if type(value) in KINDS.values():
        given = {name: to_plain(each) for name, each in arguments(value).items()}
        return {"type": type(value).__name__, **given}
    if isinstance(value, Model):
        terms = [
            [Nugget(part.nugget)] * bool(part.nugget) + [*part.structures] for part in value._signed
        ]
        signed = isinstance(value, models.CrossModel)
        return {"type": "Model", "terms": to_plain(terms[0])} | (
            {"less": to_plain(terms[1])} if signed else {}
        )
    if isinstance(value, Mapping):
        if all(isinstance(key, str) and key != "type" for key in value):
            return {str(key): to_plain(each) for key, each in value.items()}
        return {"type": "dict", "keys": to_plain([*value]), "values": to_plain([*value.values()])}
    if isinstance(value, list | tuple):
        return [to_plain(each) for each in value]
    value = value.item() if isinstance(value, np.generic) else value
    if not isinstance(value, str | int | float):
        raise InputError(f"{value!r} cannot be stored as plain data. Use text or a number.")
    return value


def from_plain(data: Any) -> Any:
    if isinstance(data, list | tuple):
        return tuple(map(from_plain, data))
    if not isinstance(data, Mapping):
        return data
    given = {name: from_plain(each) for name, each in data.items() if name != "type"}
    if "type" not in data:
        return given
    known = {n: each for n, each in KINDS.items() if n[0] != "_" and not inspect.isabstract(each)}
    makers: dict[str, Any] = {"dict": _dict, "Model": _model, **known}
    if not isinstance(kind := data["type"], str) or kind not in makers:
        raise InputError(f"The data have the type {kind!r}, which is none of {listed(known)}.")
    try:
        return makers[kind](**given)
    except (TypeError, ValueError) as error:
        raise InputError(f"The data do not describe a {kind}: {error}") from None


def _dict(keys: tuple[Any, ...], values: tuple[Any, ...]) -> dict[Any, Any]:
    return dict(zip(keys, values, strict=True))


def _model(terms: tuple[Model, ...], less: tuple[Model, ...] | None = None) -> Model:
    added = sum(terms, Nugget(0))
    return added if less is None else added - sum(less, Nugget(0))


def _columns(orientations: Orientations) -> dict[str, list[Any]]:
    frame = orientations.to_frame()
    columns = {str(name): column.tolist() for name, column in frame.items()}
    numbered = orientations.placed or frame.index.tolist() == list(range(len(frame)))
    return columns if numbered else {"label": frame.index.tolist(), **columns}


def as_code(value: Any) -> str:
    """Python that makes an equal value, after `from orelab import *`."""
    if isinstance(value, SampleLists):
        return f"SampleLists({as_code(value.lists)}, {value.min_samples})"
    if hasattr(value, "_POSITIONAL"):
        given, first = arguments(value), dataclasses.fields(value)[: value._POSITIONAL]
        bare = []
        for field in first:
            if field.name not in given:
                break
            bare.append(as_code(given.pop(field.name)))
        named = (f"{name}={_argument(name, each)}" for name, each in given.items())
        return f"{type(value).__name__}({', '.join([*bare, *named])})"
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{_key(key)}: {as_code(each)}' for key, each in value.items())}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_code, value))}]"
    value = value.item() if isinstance(value, np.generic) else value
    return literal(value) if isinstance(value, float) else repr(value)


def _key(key: Any) -> str:
    if isinstance(key, tuple):
        return repr(tuple(each.item() if isinstance(each, np.generic) else each for each in key))
    return as_code(key)


def _argument(name: str, value: Any) -> str:
    if isinstance(value, Orientations) and len(value) <= _LONGEST:
        return as_code(_columns(value))
    if name == "weights" and not isinstance(value, str) and len(value) > _LONGEST:
        return f"<{len(value):,} weights>"
    return as_code(value)

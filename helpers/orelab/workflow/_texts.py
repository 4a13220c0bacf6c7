"""Models and searches written as text, as a parameters cell or papermill has to give them."""

import ast
from typing import Any

from orelab.core.errors import InputError, listed
from orelab.estimation import Search
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.variography.models import Nugget, Structure

_CLASSES: list[type] = [Nugget, *Structure.__subclasses__(), Ellipsoid, Search]
_KINDS = {kind.__name__: kind for kind in _CLASSES}


def from_text(given: Any, name: str) -> Any:
    """The value that this text is the `repr` of. The text is never run. Other things pass through.

    >>> from_text("model = ol.Nugget(1) + Spherical(2, Ellipsoid(9, 3, azimuth=-5))", "model")
    Nugget(1) + Spherical(2, Ellipsoid(9, 3, azimuth=-5))
    """
    if not isinstance(given, str):
        return given
    try:
        text = given.strip().removeprefix(name).lstrip(" =").replace("ol.", "")
        return _built(ast.parse(text, mode="eval").body)
    except InputError:
        raise
    except (SyntaxError, ValueError, TypeError, RecursionError):
        raise InputError(
            f"Cannot read {name} = {given[:80]!r}. Write it as the study shows it, from numbers "
            f"and {listed(_KINDS)}."
        ) from None


def _built(node: ast.expr) -> Any:
    match node:
        case ast.BinOp(left, ast.Add(), right):
            return _built(left) + _built(right)
        case ast.BinOp(left, ast.Sub(), right):
            return _built(left) - _built(right)
        case ast.UnaryOp(ast.USub(), operand):
            return -_built(operand)
        case ast.Call(ast.Name(kind), arguments, named) if kind in _KINDS:
            options = {str(each.arg): _built(each.value) for each in named}
            return _KINDS[kind](*map(_built, arguments), **options)
    return ast.literal_eval(node)

"""Signatures as short text, and the ways in which a new one refuses a call that the old one took.

"(a, /, b, c=, *, d=)" is Python's notation without types and values: `c` and `d` have defaults.
"""

import inspect
import re
import typing
from collections.abc import Callable, Iterator, Mapping
from inspect import Parameter
from typing import Any, NamedTuple

Listing = dict[str, str]


class Argument(NamedTuple):
    position: int | None
    by_keyword: bool
    optional: bool


def written(function: Callable[..., Any], *, bound: bool = False) -> str:
    """With `bound`, the first argument is the instance, whose name no caller uses."""
    parameters = list(inspect.signature(function).parameters.values())
    if bound:
        parameters[0] = Parameter("self", Parameter.POSITIONAL_ONLY)
    words = {kind: list[str]() for kind in inspect._ParameterKind}
    for each in parameters:
        if options := _options(each, function):
            words[Parameter.KEYWORD_ONLY] += options
        else:
            words[each.kind].append(each.name + ("" if each.default is each.empty else "="))
    positional, either, rest, keywords, others = words.values()
    parts = [*positional, "/"] if positional else []
    parts += [*either, *(["*args"] if rest else ["*"] if keywords else []), *keywords]
    return f"({', '.join([*parts, '**kwargs'] if others else parts)})"


def _options(parameter: Parameter, function: Callable[..., Any]) -> list[str]:
    """The keywords that `**options: Unpack[SomeTypedDict]` stands for."""
    if parameter.kind is not Parameter.VAR_KEYWORD:
        return []
    hint = parameter.annotation
    written_as = function.__init__ if inspect.isclass(function) else function
    while isinstance(hint, str):  # Twice, if it is quoted where annotations are postponed.
        hint = eval(hint, inspect.unwrap(written_as).__globals__)
    if typing.get_origin(hint) is not typing.Unpack:
        return []
    (options,) = typing.get_args(hint)
    return [
        key + ("" if key in options.__required_keys__ else "=") for key in options.__annotations__
    ]


def breaks(released: Mapping[str, str], present: Mapping[str, str]) -> list[str]:
    """A sentence for each thing that worked with the first listing and fails with the second."""
    found = []
    for name, old in released.items():
        if name not in present:
            found.append(f"{name} is gone.")
        elif bool(old) != bool(present[name]):
            found.append(f"{name} {'can no longer' if old else 'must now'} be called.")
        elif old:
            found += [f"{name}: {change}." for change in _changes(old, present[name])]
    return found


def _changes(old_text: str, new_text: str) -> Iterator[str]:
    old, new = _arguments(old_text), _arguments(new_text)
    for name, was in old.items():
        if (now := new.get(name)) is None:
            yield f"{name} is gone"
            continue
        if was.position is not None and now.position is None:
            yield f"{name} can no longer be given by position"
        elif was.position is not None and now.position != was.position:
            yield f"{name} has moved"
        if was.by_keyword and not now.by_keyword:
            yield f"{name} can no longer be given by keyword"
        if was.optional and not now.optional:
            yield f"{name} has lost its default"
    for name, now in new.items():
        if name not in old and not now.optional:
            yield f"{name} is new and has no default"


def _arguments(text: str) -> dict[str, Argument]:
    words = re.findall(r"[^(), ][^(),]*", text)
    arguments, position = dict[str, Argument](), 0
    by_keyword, by_position = "/" not in words, True
    for word in words:
        if word == "/":
            by_keyword = True
        elif word.startswith("*"):
            if word != "*":
                arguments[word] = Argument(position if word == "*args" else None, False, True)
            by_position = False
        else:
            place = position if by_position else None
            arguments[word.removesuffix("=")] = Argument(place, by_keyword, word.endswith("="))
            position += 1
    return arguments

"""`help()` explains every parameter and every result. `-k plots` picks one package's names."""

import inspect
import pkgutil
import re
from functools import cached_property
from importlib import import_module
from types import FunctionType, MethodType

import pytest
from sphinx.ext.napoleon import Config
from sphinx.ext.napoleon.docstring import NumpyDocstring

import orelab
from guard.names import RETURNING

NOTHING = ("None", "NoReturn", "Iterator[None]")  # The last is a context manager with no `as`.


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith("orelab.")


def offered():
    """What each `__all__` names, and the classes that some of those functions return."""
    packages = [each.name for each in pkgutil.iter_modules(orelab.__path__) if each.ispkg]
    modules = [orelab, orelab.datasets, *(import_module(f"orelab.{name}") for name in packages)]
    things = [getattr(each, name) for each in modules for name in getattr(each, "__all__", ())]
    for path in RETURNING:
        things.append(
            inspect.signature(pkgutil.resolve_name(path), eval_str=True).return_annotation
        )
    return [thing for thing in things if callable(thing) and is_ours(thing)]


def members(cls):
    """Public methods and properties, inherited ones too, each with the class that defines it."""
    for name in dir(cls):
        owner = next((each for each in cls.__mro__ if name in vars(each)), object)
        if not is_ours(owner) or (name.startswith("_") and name != "__call__"):
            continue
        member = getattr(owner, name)
        if isinstance(member, property | cached_property | FunctionType | MethodType):
            yield owner, name, member


def public_things():
    def label(thing):
        return f"{thing.__module__.split('.')[1]}.{thing.__qualname__}"

    found = {label(thing): thing for thing in offered()}
    for cls in list(filter(inspect.isclass, found.values())):
        found |= {f"{label(owner)}.{name}": member for owner, name, member in members(cls)}
    return dict(sorted(found.items()))


def entries(text, role):
    """(name, description) for each entry that napoleon gives this role, in order."""
    lines = str(NumpyDocstring(text, Config(napoleon_use_ivar=True))).replace("\\", "")
    return [
        (name.strip(), description.strip())
        for names, description in re.findall(rf"^:{role} ([^:]*):(.*(?:\n +.*)*)", lines, re.M)
        for name in names.split(",")
    ]


def signature_of(thing):
    if isinstance(thing, property | cached_property):
        return inspect.Signature()
    try:
        return inspect.signature(thing)
    except ValueError:  # An exception with the built-in constructor.
        return inspect.Signature()


def faults(thing):
    is_class = inspect.isclass(thing)
    text = inspect.cleandoc(thing.__doc__ or "") if is_class else inspect.getdoc(thing)
    if not text:
        return ["it has no docstring"]
    signature = signature_of(thing)
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    wanted = [
        stars.get(each.kind, "") + name
        for name, each in signature.parameters.items()
        if name != "self" and not name.startswith("_")
    ]
    parameters, attributes = entries(text, "param"), entries(text, "ivar")
    # The fields of a result, which only the library makes, are explained as attributes.
    named = [name for name, _ in parameters + attributes]
    found = [f"{name} is left out" for name in wanted if name not in named]
    found += [f"{name} is not a parameter" for name, _ in parameters if name not in wanted]
    found += [f"{name} has no description" for name, what in parameters + attributes if not what]
    returned = re.sub(r"(\w+\.)+", "", str(signature.return_annotation))
    returns = not is_class and signature.return_annotation is not signature.empty
    said = re.search(r"^(Returns|Yields)\n-+\n\S", text, re.M)
    if returns and returned not in NOTHING and not said:
        found.append("it has no Returns section")
    return found


THINGS = public_things()


@pytest.mark.parametrize("name", THINGS)
def test_it_is_explained(name):
    if found := faults(THINGS[name]):
        pytest.fail(f"{name}: {'; '.join(found)}.", pytrace=False)


def test_a_signature_names_its_types_and_does_not_spell_them_out():
    """`help()` fills a screen with one ArrayLike, unless its module postpones annotations."""
    assert not [name for name, thing in THINGS.items() if "numpy." in str(signature_of(thing))]


def test_the_walk_reaches_every_sort_of_name():
    sorts = ["samples.describe", "samples.Drillholes", "samples.Drillholes.read", "files.load"]
    assert {*sorts, "samples.Drillholes.collar", "resources.Total", "report.write"} <= set(THINGS)


WHOLE = """A summary.

Parameters
----------
a, b
    Two numbers.
*more
    Others.

Returns
-------
Their sum.
"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (WHOLE, []),
        (None, ["it has no docstring"]),
        (WHOLE.replace("a, b", "a"), ["b is left out"]),
        (WHOLE.replace("a, b", "a, b, c"), ["c is not a parameter"]),
        (WHOLE.replace("*more", "more"), ["*more is left out", "more is not a parameter"]),
        (WHOLE.replace("    Others.\n", ""), ["*more has no description"]),
        (WHOLE.partition("Returns")[0], ["it has no Returns section"]),
        (WHOLE.replace("Their sum.", ""), ["it has no Returns section"]),
    ],
    ids=range(8),
)
def test_the_check_can_fail(text, expected):
    def add(a, b, *more) -> float:
        return sum([a, b, *more])

    add.__doc__ = text
    assert faults(add) == expected

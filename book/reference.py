"""The API reference: every name in each public module's `__all__`, with its docstring."""

import inspect
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from pathlib import Path
from textwrap import indent
from typing import Any

from sphinx.ext.napoleon import Config
from sphinx.ext.napoleon.docstring import NumpyDocstring

import orelab
from book.signatures import own_classes, signature
from book.sources import short_title

MODULES = ("datasets", "geology", "workflow", "report", "plots", "twins", "teaching")
INTRODUCTION = """
Every example is a doctest, run with the tests. It runs inside the module that defines the name,
so it may write ``krige`` where you would write ``ol.krige``. ``np`` is NumPy and ``pd`` is pandas.
Each entry links to the notebooks that use it most. :doc:`/docs/conventions` has the angles,
ranges and signs that hold throughout.
"""
_HIGHLIGHT = ".. highlight:: pycon"
# Names that share an entry stay together. Returns is prose, where napoleon would look for a type.
_NAPOLEON: Any = Config(
    napoleon_use_param=False, napoleon_custom_sections=["Returns", ("Attributes", "params_style")]
)


def write_reference(source: Path) -> None:
    """One page for each package that `orelab` takes names from, and one for each other module."""
    (source / "api").mkdir()
    code, packages = _notebook_code(source), defaultdict(list)
    for name, thing in _exported(orelab).items():
        package, _, rest = thing.__module__.removeprefix("orelab.").partition(".")
        # A package that has a page under its own name lends `orelab` a part of itself.
        packages[f"{package}.{rest.split('.')[0]}" if package in MODULES else package].append(name)
    pages = [
        (key.split(".")[-1], "orelab", f"orelab.{key}", names)
        for key, names in sorted(packages.items())
    ]
    for key in MODULES:
        module = _module(f"orelab.{key}")
        pages.append((key, f"orelab.{key}", module.__name__, list(_exported(module))))
    index = [
        _heading("API reference", "="),
        _HIGHLIGHT,
        _restructured(orelab.__doc__, {}),
        INTRODUCTION,
    ]
    for key, public, home, names in pages:
        title = key.capitalize() if public == "orelab" else public
        about = inspect.getdoc(import_module(home)) or ""
        text = [_heading(title, "="), f".. py:currentmodule:: {public}", _HIGHLIGHT]
        text += [
            _restructured(about, {}),
            _summary(public, names),
            *(_entry(public, name, code) for name in names),
        ]
        (source / "api" / f"{key}.rst").write_text("\n\n".join(text), encoding="utf-8")
        listed = ", ".join(f":py:obj:`~{public}.{name}`" for name in names)
        index += [_heading(f":doc:`{key}`", "-"), _first_paragraph(about), listed]
    index.append(".. toctree::\n   :hidden:\n\n" + "".join(f"   {key}\n" for key, *_ in pages))
    (source / "api" / "index.rst").write_text("\n\n".join(index), encoding="utf-8")


def _module(public: str) -> Any:
    return orelab.datasets if public == "orelab.datasets" else import_module(public)


def _exported(module: Any) -> dict[str, Any]:
    things = {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
    return {name: thing for name, thing in things.items() if not inspect.ismodule(thing)}


def _heading(title: str, rule: str) -> str:
    return f"{title}\n{rule * len(title)}"


def _docstring(thing: Any) -> str:
    return inspect.cleandoc(thing.__doc__ or "") if callable(thing) else f"`{thing!r}`"


def _restructured(docstring: str, links: dict[str, str]) -> str:
    """`links` gives the full name of each object that a word in backticks may stand for."""

    def linked(word: re.Match[str]) -> str:
        return f":py:obj:`{word[1]} <{links[word[1]]}>`" if word[1] in links else word[0]

    text = str(NumpyDocstring(docstring, _NAPOLEON))
    text = text.replace("** -- ", "** – ")  # Smart quotes would make the dash, but they are off.
    return re.sub(r"`+([^`]+)`+", linked, text)


def _first_paragraph(docstring: str) -> str:
    return " ".join(docstring.split("\n\n")[0].split())


def _summary(public: str, names: list[str]) -> str:
    rows = ""
    for name in names:
        first = _first_paragraph(_docstring(getattr(_module(public), name)))
        rows += f"   * - :py:obj:`~{public}.{name}`\n     - {first}\n"
    return f".. list-table::\n   :class: fields\n\n{rows}"


def _entry(public: str, name: str, code: dict[str, str]) -> str:
    thing = getattr(_module(public), name)
    if not callable(thing):
        return f".. py:data:: {name}\n   :value: {thing!r}\n"
    kind, written = "class" if inspect.isclass(thing) else "function", signature(thing)
    body = [_restructured(_docstring(thing), _links(public, written)), _uses(public, name, code)]
    if inspect.isclass(thing):
        body += _members(public, thing)
    return f".. py:{kind}:: {name}{written}\n\n" + indent("\n\n".join(body), "   ")


def _members(public: str, cls: type) -> Iterator[str]:
    members = {k: v for owner in reversed(own_classes(cls)) for k, v in vars(owner).items()}
    for name, member in sorted(members.items()):
        if name.startswith("_") and name != "__call__":
            continue
        if isinstance(member, property | cached_property):
            head, written = f".. py:property:: {name}", ""
        elif isinstance(member, classmethod | staticmethod) or inspect.isfunction(member):
            written = signature(getattr(cls, name))
            head = f".. py:method:: {name}{written}"
            head += "" if inspect.isfunction(member) else f"\n   :{type(member).__name__}:"
        else:
            continue
        text = _restructured(inspect.getdoc(getattr(cls, name)) or "", _links(public, written))
        yield f"{head}\n   :no-contents-entry:\n\n{indent(text, '   ')}"


def _links(public: str, written: str) -> dict[str, str]:
    """A word in backticks is an argument if it can be, and otherwise may be a public name."""
    links = {f"ol.{name}": f"orelab.{name}" for name in orelab.__all__}
    links |= {name: f"{public}.{name}" for name in _module(public).__all__}
    arguments = re.findall(r"(\w+):", written)
    return {word: name for word, name in links.items() if word not in arguments}


def _notebook_code(source: Path) -> dict[str, str]:
    """Each notebook's code, under a link to it, in reading order."""
    code = {}
    for path in sorted(source.glob("notebooks/*.ipynb")) + sorted(source.glob("case*/*/*.ipynb")):
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        link = (
            f":doc:`{short_title(path)} </{path.relative_to(source).with_suffix('').as_posix()}>`"
        )
        code[link] = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code")
    return code


def _uses(public: str, name: str, code: dict[str, str]) -> str:
    prefix = "ol" if public == "orelab" else public.removeprefix("orelab.")
    use = re.compile(rf"\b{prefix}\.{name}\b|from {public} import (\([^)]*|.*)\b{name}\b")
    counts = Counter({link: len(use.findall(text)) for link, text in code.items() if name in text})
    most = dict((+counts).most_common(5))
    links = [link for link in code if link in most]
    return f".. rst-class:: uses\n\nUsed in: {' · '.join(links)}" if links else ""

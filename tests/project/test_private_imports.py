"""No package imports another's private module or name. import-linter sees modules only."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import orelab

LIBRARY = Path(orelab.__file__).parent


def imported(source, package):
    """The full name of everything that a module of this package imports."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{each.name}" for each in node.names)


def trespasses(source, package):
    def is_private(part):
        return part.startswith("_") and not part.endswith("__")

    own, names = package.split(".")[:2], (name.split(".") for name in imported(source, package))
    return [
        ".".join(parts)
        for parts in names
        if parts[0] == "orelab" and parts[:2] != own and any(map(is_private, parts))
    ]


def test_no_package_imports_what_is_private_to_another():
    found = {}
    for path in sorted(LIBRARY.rglob("*.py")):
        file = path.relative_to(LIBRARY.parent)
        found[file.as_posix()] = trespasses(path.read_text("utf-8"), ".".join(file.parent.parts))
    assert "orelab/samples/drilling/loading.py" in found
    assert {file: names for file, names in found.items() if names} == {}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("from orelab.files._numbers import parse", ["orelab.files._numbers.parse"]),
        ("from orelab.files.tables import _load, load", ["orelab.files.tables._load"]),
        ("from orelab.files import _numbers", ["orelab.files._numbers"]),
        ("import orelab.files._numbers as numbers", ["orelab.files._numbers"]),
        ("def late():\n    from ...files import _numbers", ["orelab.files._numbers"]),
        ("from orelab.samples.drilling.depths import _own\nfrom . import _depths", []),
        ("from orelab import __version__\nfrom numpy import _core", []),
    ],
)
def test_the_check_can_fail(source, expected):
    assert trespasses(source, "orelab.samples.drilling") == expected

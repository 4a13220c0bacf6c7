"""Writing DXF in its plainest form, that of Release 12: 3DFACE, POLYLINE and POINT entities."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO

import pandas as pd

from orelab.core.arrays import Array
from orelab.core.errors import counted, listed, warn
from orelab.files._items import lines_in
from orelab.geometry.coordinates import AXES
from orelab.geometry.triangulations import Triangulation

_LONGEST_NAME = 31
_START = (
    "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n0\nENDSEC\n0\nSECTION\n2\nTABLES\n"
    "0\nTABLE\n2\nLTYPE\n70\n1\n0\nLTYPE\n2\nCONTINUOUS\n70\n0\n3\nSolid line\n72\n65\n73\n0\n"
    "40\n0.0\n0\nENDTAB\n"
)


def write_dxf(layers: Mapping[str, Any], stream: BinaryIO) -> None:
    """Of solids, surfaces, and frames that have been checked as for OMF."""
    names = [_escaped(name) for name in _layer_names(list(layers))]
    table = "".join(
        f"0\nLAYER\n2\n{name}\n70\n0\n62\n{number % 6 + 1}\n6\nCONTINUOUS\n"
        for number, name in enumerate(names)
    )
    stream.write(f"{_START}0\nTABLE\n2\nLAYER\n70\n{len(names)}\n{table}0\nENDTAB\n".encode())
    stream.write(b"0\nENDSEC\n0\nSECTION\n2\nENTITIES\n")
    for name, (given, layer) in zip(names, layers.items(), strict=True):
        if isinstance(layer, pd.DataFrame):
            _report_values(given, layer)
        stream.writelines(entity.encode() for entity in _entities(layer, name))
    stream.write(b"0\nENDSEC\n0\nEOF\n")


def _entities(layer: Triangulation | pd.DataFrame, name: str) -> Iterator[str]:
    if isinstance(layer, Triangulation):
        places = layer.vertices.tolist()
        for a, b, c in layer.faces.tolist():
            corners = (_place(places[vertex], n) for n, vertex in enumerate((a, b, c, c)))
            yield f"0\n3DFACE\n8\n{name}\n{''.join(corners)}"
    elif "segment" in layer:
        yield from (_polyline(line, name) for line in lines_in(layer))
    else:
        yield from (_point(place, name) for place in layer[list(AXES)].to_numpy(float).tolist())


def _place(place: list[float], corner: int = 0) -> str:
    return f"1{corner}\n{place[0]!r}\n2{corner}\n{place[1]!r}\n3{corner}\n{place[2]!r}\n"


def _point(place: list[float], name: str) -> str:
    return f"0\nPOINT\n8\n{name}\n{_place(place)}"


def _polyline(line: Array, name: str) -> str:
    if len(places := line.tolist()) == 1:
        return _point(places[0], name)
    closed = len(places) > 3 and places[0] == places[-1]
    vertices = (f"0\nVERTEX\n8\n{name}\n{_place(p)}70\n32\n" for p in places[: len(line) - closed])
    start = f"0\nPOLYLINE\n8\n{name}\n66\n1\n{_place([0.0] * 3)}70\n{8 + closed}\n"
    return f"{start}{''.join(vertices)}0\nSEQEND\n8\n{name}\n"


def _layer_names(given: list[str]) -> list[str]:
    """Release 12 allows few signs in a name, and takes no account of case."""
    names, taken = list[str](), set[str]()
    for name in given:
        stem, repeat = re.sub(r"[^\w$-]|[^\0-\uffff]", "_", name), 1
        new = stem[:_LONGEST_NAME]
        while new.casefold() in taken:
            ending = f"_{(repeat := repeat + 1)}"
            new = stem[: _LONGEST_NAME - len(ending)] + ending
        names.append(new)
        taken.add(new.casefold())
    if changed := [new for new, old in zip(names, given, strict=True) if new != old]:
        warn(
            f"Renamed {counted(len(changed), 'layer')} whose name DXF cannot hold, to "
            f"{listed(changed, most=6)}.",
            "columns renamed",
            len(changed),
        )
    return names


def _escaped(name: str) -> str:
    return "".join(c if c.isascii() else f"\\U+{ord(c):04X}" for c in name)


def _report_values(name: str, frame: pd.DataFrame) -> None:
    """A `string` that is the same throughout, or an empty `description`, is no loss."""
    spare = ["segment", *AXES]
    spare += ["string"] if "string" in frame and frame["string"].nunique() == 1 else []
    spare += ["description"] if "description" in frame and frame["description"].eq("").all() else []
    if lost := [column for column in frame.columns if column not in spare]:
        warn(
            f"DXF holds only shapes, so the columns {listed(lost, 8)} of '{name}' are left out. "
            "OMF keeps them.",
            "columns left out",
            len(lost),
        )

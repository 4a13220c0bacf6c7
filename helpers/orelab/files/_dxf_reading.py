"""The triangles, lines and points of a DXF drawing, by layer, in world coordinates."""

import io
import re
import struct
from array import array
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from orelab.core.arrays import Array
from orelab.core.errors import InputError, counted
from orelab.files import _dxf_entities
from orelab.files._items import (
    MAX_POINTS,
    Content,
    Item,
    line_frame,
    ready,
    require_at_most,
    require_places,
    undamaged,
)
from orelab.files.sources import read_text
from orelab.geometry.coordinates import coordinate_frame

_DEEPEST = 30  # Blocks within blocks.
_MOST_PIECES = 1_000_000  # That inserts may make: each costs far more than a point does.
_ACIS = {"3DSOLID", "BODY", "REGION", "SURFACE"}
_ENTITIES = re.compile(r"^2\nENTITIES\n", re.M)
_FACE = re.compile(r"^0\n3DFACE\n((?:[1-9]\d*\n.*\n)*+)", re.M)
_CORNERS = [(f"1{corner}", f"2{corner}", f"3{corner}") for corner in range(4)]  # Their group codes.
_Faces = defaultdict[str, "array[float]"]
_Shapes = defaultdict[tuple[str, Content], list[Array]]


def dxf_items(file: Path, encoding: str | None, notes: list[str]) -> list[Item]:
    import ezdxf.lldxf.const  # Slow to import, and seldom needed.

    faults = (ezdxf.lldxf.const.DXFError, struct.error, StopIteration, AssertionError)
    with undamaged("DXF", *faults), np.errstate(all="ignore"):
        faces: _Faces = defaultdict(lambda: array("d"))
        document = _document(file, encoding, faces, notes)
        drawing = _Drawing(document)
        shapes = drawing.shapes(document.modelspace(), ())
        drawing.add_faces(faces, shapes)
        on_paper = sum(
            entity.dxftype() != "VIEWPORT"
            for layout in document.layouts
            if not layout.is_modelspace
            for entity in layout
        )
    if drawing.skipped:
        kinds = ", ".join(f"{count:,} {kind}" for kind, count in drawing.skipped.most_common())
        notes.append(f"Left out entities that are no triangles, lines or points: {kinds}.")
    if _ACIS & drawing.skipped.keys():
        notes.append("A CAD solid has no triangles: turn it into a mesh before you export it.")
    if on_paper:
        notes.append(f"Left out {counted(on_paper, 'object')} in paper space.")
    return [
        _item(_unescaped(layer), content, pieces) for (layer, content), pieces in shapes.items()
    ]


def _document(file: Path, encoding: str | None, faces: _Faces, notes: list[str]) -> Any:
    """The drawing, less what it puts in `faces`."""
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    raw = file.read_bytes()
    if raw.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(raw))
    if not encoding and (page := re.search(rb"\$DWGCODEPAGE\s+3\s+(?i:ANSI)_(\d{3,4})", raw)):
        try:
            raw.decode()
        except UnicodeDecodeError:
            encoding = f"cp{page[1].decode()}"
    del raw
    text = re.sub(r"\n[ \t]+", "\n", read_text(file, encoding, notes).strip() + "\n")
    if " \n" in text or "\t\n" in text:
        text = re.sub(r"(?<![ \t])[ \t]+\n", "\n", text)
    return Drawing.read(io.StringIO(_without_faces(text, faces)))


def _without_faces(text: str, faces: _Faces) -> str:
    """Most large drawings are 3DFACEs, which ezdxf reads in several times this time and memory."""

    def take(entity: re.Match[str]) -> str:
        lines = entity[1].split("\n")
        tags = dict(zip(lines[::2], lines[1::2], strict=False))
        if tags.get("67") == "1":  # In paper space.
            return entity[0]
        numbers = faces[tags.get("8", "0")]
        for x, y, z in _CORNERS if "13" in tags else (*_CORNERS[:3], _CORNERS[2]):
            numbers.extend((float(tags[x]), float(tags[y]), float(tags.get(z, 0))))
        return ""

    start = found.end() if (found := _ENTITIES.search(text)) else len(text)
    if (end := text.find("\n0\nENDSEC\n", start) + 1) <= start:
        return text
    return text[:start] + _FACE.sub(take, text[start:end]) + text[end:]


def _unescaped(name: str) -> str:
    return re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda code: chr(int(code[1], 16)), name)


def _item(layer: str, content: Content, pieces: list[Array]) -> Item:
    places = require_places(np.concatenate(pieces))
    if content == "triangles":
        return ready(layer, content, places.reshape(-1, 3, 3))
    return ready(
        layer, content, line_frame(pieces) if content == "lines" else coordinate_frame(places)
    )


class _Drawing:
    """Works out each block once, and counts what its copies will need before it makes them."""

    def __init__(self, document: Any) -> None:
        self.skipped = Counter[str]()
        self._document, self._blocks = document, dict[str, _Shapes]()
        self._points = self._pieces = 0
        self._spelling = dict[str, str]()

    def shapes(self, entities: Any, within: tuple[str, ...]) -> _Shapes:
        found: _Shapes = defaultdict(list)
        faces: _Faces = defaultdict(lambda: array("d"))
        for entity in entities:
            kind = entity.dxftype()
            if kind not in ("3DFACE", "INSERT", *_dxf_entities.KINDS):
                self.skipped["SURFACE" if kind.endswith("SURFACE") else kind] += 1
                continue
            layer = self._spelt(entity.dxf.layer)
            if kind == "3DFACE":
                faces[layer].extend(_dxf_entities.face_ring(entity))
            elif kind == "INSERT":
                self._insert(entity, layer, within, found)
            else:
                content, places = _dxf_entities.shape_of(entity)
                self._spend(len(places), 0)
                if len(places):
                    found[layer, content].append(places)
                else:
                    self.skipped[f"empty {kind}"] += 1
        self.add_faces(faces, found)
        return found

    def add_faces(self, faces: _Faces, found: _Shapes) -> None:
        for layer, numbers in faces.items():
            found[self._spelt(layer), "triangles"].append(_dxf_entities.face_corners(numbers))

    def _spelt(self, layer: str) -> str:
        """Layers that differ only in case are one layer."""
        return self._spelling.setdefault(layer.casefold(), layer)

    def _insert(self, insert: Any, layer: str, within: tuple[str, ...], found: _Shapes) -> None:
        name = insert.dxf.name.casefold()
        if name in within or len(within) > _DEEPEST:
            raise InputError(
                f"Its block '{insert.dxf.name}' contains itself, or is nested over {_DEEPEST} deep."
            )
        block = self._document.blocks.get(name)
        if block is None or block.block.is_xref:
            self.skipped["INSERT of a block that is not in the file"] += 1
            return
        if name not in self._blocks:
            self._blocks[name] = self.shapes(block, (*within, name))
        pieces = [(key, piece) for key, own in self._blocks[name].items() for piece in own]
        copies = max(insert.mcount, 1)
        self._spend(copies * sum(len(p) for _, p in pieces), copies * max(len(pieces), 1))
        for copy in insert.multi_insert() if copies > 1 else [insert]:
            matrix = np.array(list(copy.matrix44().rows()))
            for (own, content), piece in pieces:  # What is on layer 0 takes the insert's layer.
                moved = piece @ matrix[:3, :3] + matrix[3, :3]
                found[layer if own == "0" else own, content].append(moved)

    def _spend(self, points: int, pieces: int) -> None:
        self._points, self._pieces = self._points + points, self._pieces + pieces
        require_at_most(self._points, MAX_POINTS, "point")
        require_at_most(self._pieces, _MOST_PIECES, "inserted object")

"""Formats that are not read, and what to do with a file in one of them."""

import re
from pathlib import Path
from typing import NamedTuple

from orelab.core.errors import InputError

_SHAPES = "export it as DXF"
_ANYTHING = "export wireframes and strings as DXF, and tables and block models as CSV"
_BLOCKS = "export it as CSV, with the centre and the size of each block"
_GRID = "Convert it to an ESRI ASCII grid, as with GDAL's `gdal_translate -of AAIGrid {} grid.asc`."


class _Format(NamedTuple):
    what: str
    advice: str  # {} stands for the file's name.
    endings: tuple[str, ...] = ()  # They count only if the content is binary.
    signature: bytes | None = None


def _in(program: str, action: str) -> str:
    return f"Open it in {program} and {action}, or ask whoever sent it to do so."


_FORMATS = [
    _Format(
        "a Surpac triangulation",
        _in("Surpac", _SHAPES),
        (".dtm",),
        rb"(?s).{0,600}\nOBJECT, *\d.{0,200}\nTRISOLATION,",
    ),
    _Format("a Surpac block model", _in("Surpac", _BLOCKS), (".mdl",)),
    _Format(
        "a Surpac string file in binary form",
        _in("Surpac", "save it as text or export it as DXF"),
        (".str",),
    ),
    _Format("a Datamine file", _in("Datamine", _ANYTHING), (".dm", ".dmx")),
    _Format("a Vulcan triangulation", _in("Vulcan", _SHAPES), (".00t",)),
    _Format("a Vulcan block model", _in("Vulcan", _BLOCKS), (".bmf",)),
    _Format("a Micromine wireframe", _in("Micromine", _SHAPES), (".tridb",)),
    _Format("a Deswik file", _in("Deswik", _ANYTHING), (".duf",)),
    _Format("a Leapfrog mesh", _in("Leapfrog", "export it as DXF or OBJ"), (), rb"%%?ARANZ-"),
    _Format(
        "an OFF mesh",
        _in("MeshLab", "export it as OBJ"),
        signature=rb"(ST)?C?N?OFF\s+(#[^\n]*\n\s*)*\d+[ \t]+\d+[ \t]+\d+\s",
    ),
    _Format(
        "a glTF scene",
        _in("Blender", "export it as OBJ with z up"),
        signature=rb'(?s)glTF[\x01\x02]\0{3}|\s*\{(?=.*"asset"\s*:\s*\{).*"(scenes|accessors)"\s*:',
    ),
    _Format(
        "a VTK file",
        _in("ParaView", "save a surface as OBJ, or the centres and values of blocks as CSV"),
        signature=rb"# vtk DataFile|\s*(<\?xml[^>]*>\s*)?<VTKFile\s",
    ),
    _Format("a DWG drawing", _in("a CAD program", "save it as DXF"), (".dwg",), rb"AC10\d\d\0"),
    _Format(
        "a picture or a grid in TIFF form",
        f"If it is a GeoTIFF of elevations, c{_GRID[1:]}",
        signature=rb"II[*+]\0|MM\0[*+]",
    ),
    _Format("a Surfer grid", _GRID, signature=rb"DSAA\s*\n|DSBB..?\0|DSRB\x04\0"),
    _Format(
        "a shapefile",
        "Convert it to GeoJSON, as with GDAL's `ogr2ogr -f GeoJSON outlines.geojson {}`.",
        signature=rb"\0\0\x27\x0a\0{20}",
    ),
]
_OMF_2 = _Format(
    "an OMF file of version 2",
    "Export it again as version 1, or its wireframes as DXF and its block models as CSV.",
)


def refuse_foreign(file: Path, start: bytes, binary: bool, members: list[str]) -> None:
    """Judged by the file's first bytes, and by the names in it if it is a zip archive."""
    ending = file.suffix.lower()
    found = [each for each in _FORMATS if each.signature and re.match(each.signature, start)]
    if "index.json.gz" in members or ("project.json" in members and ending == ".omf"):
        found.append(_OMF_2)
    if found:
        verdict = f"is {found[0].what}"
    elif binary and (found := [each for each in _FORMATS if ending in each.endings]):
        verdict = f"is binary, and by its name {found[0].what}"
    else:
        return
    raise InputError(
        f"{file.name} {verdict}, which orelab cannot read. {found[0].advice.format(file.name)}"
    )

"""From a path to text, or to the knowledge that it is a workbook or nothing readable."""

import codecs
import os
import re
import zipfile
from difflib import get_close_matches
from pathlib import Path

from orelab.core.checks import require_type
from orelab.core.errors import InputError
from orelab.files._foreign import refuse_foreign

PathLike = str | os.PathLike[str]
MAX_BYTES = 500_000_000  # Of text, or of a workbook on disk.
MAX_UNPACKED_BYTES = 2_000_000_000

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHERS = {
    "a picture": (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"RIFF"),
    "a PDF document": (b"%PDF-",),
    "a compressed archive": (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a"),
    "a database": (b"SQLite format", b"\0\x01\0\0Standard"),
}
# What each is called, and what reads it.
SHAPE_FORMATS = {
    "dxf": ("a DXF drawing", "ol.read_solid, ol.read_surface or ol.read_strings"),
    "omf": ("an OMF file", "ol.files.read_layers"),
    "ply": ("a PLY mesh", "ol.read_solid or ol.read_surface"),
    "grid": ("an ESRI ASCII grid", "ol.read_surface"),
}
_BEGINNINGS = {
    "dxf": re.compile(r"\s*(999 *\n.*\n\s*)*0[ \t]*\n\s*SECTION\s", re.I),
    "ply": re.compile(r"\s*ply\s+(format|comment)\s", re.I),
    "grid": re.compile(r"\s*(n(cols|rows)|[xy]llc\w+|cellsize)\s+[-+.\d]\S*\s+[a-z]", re.I),
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def checked_path(path: PathLike) -> Path:
    """An existing file of a size that can be read, and in no format that is known not to be."""
    require_type(path, "path", (str, os.PathLike), "the name of a file")
    file = Path(path).expanduser()
    try:
        if file.is_dir():
            raise InputError(f"{file} is a folder. Name a file in it.")
        if not file.is_file():
            beside = [other.name for other in file.parent.glob("*")]
            close = get_close_matches(file.name, beside, n=1)
            hint = f" Did you mean '{close[0]}'?" if close else ""
            raise InputError(f"There is no file {file.absolute()}.{hint}")
        size = file.stat().st_size
        start = _start(file)
    except OSError as error:
        raise InputError(f"Cannot open {file}: {error.strerror}. Is it open elsewhere?") from None
    members = [member.filename for member in _members(file)] if start.startswith(b"PK") else []
    refuse_foreign(file, start, _is_binary(start), members)
    if size > MAX_BYTES:
        raise InputError(
            f"{file.name} has {size / 1e6:,.0f} MB, and the limit is {MAX_BYTES / 1e6:,.0f} MB. "
            "Split it, or export fewer columns."
        )
    return file


def _start(file: Path) -> bytes:
    with file.open("rb") as stream:
        return stream.read(8192)


def _is_binary(start: bytes) -> bool:
    controls = re.findall(rb"[\0-\x08\x0e-\x19]", start := start.rstrip(b"\0"))
    return len(controls) > len(start) / 50 and not _marked_encoding(start)


def shape_format(file: Path) -> str | None:
    """Which of `SHAPE_FORMATS` the file's content is in, if any."""
    start = _start(file)
    if start.startswith(b"\x84\x83\x82\x81"):
        return "omf"
    if start.startswith(b"AutoCAD Binary DXF"):
        return "dxf"
    text = start.decode(_marked_encoding(start) or "latin-1", "replace")
    text = re.sub("\r+\n?", "\n", text)
    return next((name for name, begins in _BEGINNINGS.items() if begins.match(text)), None)


def require_table(file: Path) -> None:
    if kind := shape_format(file):
        what, readers = SHAPE_FORMATS[kind]
        raise InputError(f"{file.name} is {what}, not a table. Read it with {readers}.")


def is_workbook(file: Path) -> bool:
    """Judged by content, since names mislead. Other binary files are refused."""
    with file.open("rb") as stream:
        start = stream.read(32)
    for kind, signatures in _OTHERS.items():
        if start.startswith(signatures):
            raise InputError(f"{file.name} is {kind}, not a table.")
    if start.startswith(b"PK") and (members := _members(file)):
        if not any(member.filename.startswith(("xl/", "content.xml")) for member in members):
            raise InputError(f"{file.name} is a zip archive or a document, not a table. Unpack it.")
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{file.name} unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e9:.0f} GB. "
                "Save the sheet as CSV."
            )
    return start.startswith(_WORKBOOKS)


def _members(file: Path) -> list[zipfile.ZipInfo]:
    """None of a damaged archive, which the workbook's reader will refuse."""
    try:
        with zipfile.ZipFile(file) as archive:
            return archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError):
        return []


def read_text(file: Path, encoding: str | None, notes: list[str]) -> str:
    """The file's text, with every line ending in a newline alone."""
    raw = file.read_bytes()
    chosen = encoding or _marked_encoding(raw)
    try:
        text = raw.decode(chosen) if chosen else _unmarked_text(raw, file, notes)
    except LookupError:
        raise InputError(f"encoding {encoding!r} is unknown. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeError as error:
        raise InputError(
            f"{file.name} is not valid {chosen}: {error}. Give its encoding=."
        ) from None
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    start = text[:4096].replace("\0", "") or "\x01" * len(text[:1])
    if len(re.findall("[\x01-\x08\x0e-\x1a]", start)) > len(start) / 50:
        raise InputError(f"{file.name} is a binary file, not a table. Export it as CSV.")
    text = text.replace("\0", "").replace("\ufeff", "")
    if not text.strip():
        raise InputError(f"{file.name} is empty.")
    return text


def _marked_encoding(raw: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if raw.startswith(mark):
            return name
    even, odd, half = raw[0:400:2].count(0), raw[1:400:2].count(0), len(raw[:400]) / 2
    if max(even, odd) > 0.7 * half and min(even, odd) < 0.1 * half:  # UTF-16 with no mark.
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _unmarked_text(raw: bytes, file: Path, notes: list[str]) -> str:
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        text = raw.decode("utf-8", "surrogateescape")
    # Western words have few accents in a row. A long run means another alphabet's code page.
    run = re.search(rb"[\x80-\xff]{4}", raw)
    if run and b"\0" not in raw[:4096] and re.search("[\udc80-\udcff]{2}", text):
        line = len(raw[: run.start() + 1].splitlines())
        raise InputError(
            f"{file.name} is in an unknown code page, from line {line}. Save it as UTF-8, or "
            "give its encoding=, such as 'cp1251' for Cyrillic or 'gbk' for Chinese."
        )
    notes.append(
        "It is not UTF-8, so its accents were read as Windows-1252; encoding= changes that."
    )
    return re.sub(
        "[\udc80-\udcff]", lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text
    )

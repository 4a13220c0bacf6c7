"""Surpac string files in text form.

A header and an axis record come first. Each point is then a string number, a northing, an easting,
an elevation and any description fields. String 0 ends a segment, and with END it ends the file.
"""

import re
from pathlib import Path

import pandas as pd

from orelab.core.errors import InputError, counted, listed
from orelab.files import column_names
from orelab.files._items import Item, ready
from orelab.files._rings import Outlines, holes_among, is_closed, numbered, parts_of
from orelab.files.column_names import tidy_name
from orelab.geometry.coordinates import require_mappable

_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_POINT = re.compile(r"0*([1-9]\d{0,8})\s*" + rf",\s*({_NUMBER})\s*" * 3 + "(?:,(.*))?", re.ASCII)
_STRING_0 = re.compile(r"0+\s*(,|$)")
_END = re.compile(r"^[ \t]*0[ \t]*,[-+.,0 \t]*END\b", re.I | re.M)


def is_surpac(text: str, file: Path) -> bool:
    """Whether it has Surpac's last record, or begins as a string file that has lost its end."""
    header, axis, third = [line.strip() for line in f"{text.strip()}\n\n".split("\n", 3)[:3]]
    named = file.suffix.lower() == ".str"
    if _heads_a_table(header) and not named:
        return False
    full_axis = len(re.findall(_NUMBER, axis)) == 7 and header.count(",") != 6
    begins = _STRING_0.match(axis) and (named or full_axis or _POINT.fullmatch(third))
    return bool(begins or _END.search(text))


def _heads_a_table(header: str) -> bool:
    try:
        names = [tidy_name(name) for name in header.split(",")]
        return len(column_names.recognise(names, (), "xyz", {}, "")) >= 2
    except InputError:  # It has two names for one axis.
        return True


def read_points(text: str, file: Path, notes: list[str]) -> pd.DataFrame:
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t,")]
    if lines and (lines[0][0] == 1 or not _POINT.fullmatch(lines[0][1])):
        lines = lines[1:]  # The header. The axis record reads as the end of a segment.
    rows, segment, last = [], 0, 0
    for at, (number, line) in enumerate(lines, 1):
        if _END.match(line) or line.strip(" ,").upper() == "END":
            if at < len(lines):
                notes.append(f"Left out {counted(len(lines) - at, 'line')} after END.")
            break
        if found := _POINT.fullmatch(line):
            string, (north, east, up) = int(found[1]), map(float, found.group(2, 3, 4))
            segment, last = segment + (string != last), string
            rows.append((segment, string, east, north, up, (found[5] or "").rstrip(" \t,").strip()))
        elif _STRING_0.match(line):
            last = 0
        else:
            cut = " The file has been cut short." if at == len(lines) else ""
            raise InputError(
                f"{file.name}, row {number}: '{line[:60]}' is not a string number and three "
                f"coordinates.{cut}"
            )
    else:
        if last:
            raise InputError(
                f"{file.name} stops in the middle of string {last}: it has been cut short."
            )
        notes.append("It has no END record, so it may have been cut short, and lack some strings.")
    points = pd.DataFrame(rows, columns=["segment", "string", "x", "y", "z", "description"])
    require_mappable(points[["x", "y", "z"]].to_numpy(float), file.name)
    return points


def items_of(points: pd.DataFrame) -> list[Item]:
    """Each string as a layer."""
    return [ready(str(n), "lines", rows) for n, rows in points.groupby("string", sort=False)]


def closed_strings(points: pd.DataFrame, notes: list[str]) -> Outlines:
    places = points[["x", "y", "z"]].to_numpy()
    segments = list(points.groupby("segment").indices.values())
    strings = [str(points.string.iloc[rows[0]]) for rows in segments]
    closed = [at for at, rows in enumerate(segments) if is_closed(places[rows])]
    rings = [places[segments[at]] for at in closed]
    owners = holes_among(rings, by_winding=True)
    kept = sorted(set(range(len(segments))) - {closed[ring] for ring in owners})
    names = dict(zip(kept, numbered([strings[at] for at in kept]), strict=True))
    if opened := [names[at] for at in sorted(set(kept) - set(closed))]:
        notes.append(
            f"Left out {counted(len(opened), 'open segment')}: {listed(opened, most=6)}. "
            "ol.read_strings reads those too."
        )
    if owners:
        holed = [names[closed[ring]] for ring in sorted(set(owners.values()))]
        notes.append(
            f"Made {counted(len(owners), 'hole')} in {listed(holed, most=6)}: a segment that lies "
            "inside another and runs the other way round is a hole in it."
        )
    return {names[closed[ring]]: [part] for ring, part in parts_of(rings, owners).items()}

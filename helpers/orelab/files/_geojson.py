"""The areas of a GeoJSON file (RFC 7946), and the `crs` member of its older form."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from orelab.core.arrays import Array
from orelab.core.errors import InputError, counted
from orelab.files import column_names
from orelab.files._rings import Outlines, Part, holes_among, is_closed, numbered, parts_of
from orelab.files.column_names import tidy_name
from orelab.files.grids import cell_text
from orelab.geometry.coordinates import require_mappable

# EPSG's codes for longitude and latitude are mostly in the 4000s. The others here are NAD83(2011),
# JGD2011 and GDA2020. The few grids among the 4000s have coordinates that are not on the globe.
_IN_DEGREES = re.compile(r"crs:?(84|83|27)|longlat|epsg.*\b(4\d{3}|6318|6668|784[34])\b")
_WEB_MERCATOR = re.compile(r"\b(3857|900913|102100)\b")
_MALFORMED = (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError)


def is_json(text: str) -> bool:
    """Also if a few lines stand before it, so that the error is about those and not a table."""
    return bool(re.match(r"\s*\{", text) or re.search(r'^\s*\{\s*"', text[:500], re.M))


def read_areas(text: str, file: Path, key: str | None, notes: list[str]) -> Outlines:
    """The outline of each feature that has one, named by its property `key`."""
    try:
        whole = json.loads(text)
        features = whole.get("features", [whole if "geometry" in whole else {"geometry": whole}])
        shapes = [_parts(feature["geometry"]) for feature in features]
        given = [{"id": f.get("id")} | (f.get("properties") or {}) for f in features]
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    except _MALFORMED as error:
        cause = f"a member {error} is missing" if isinstance(error, KeyError) else error
        if not text.lstrip().startswith("{"):
            cause = "it has other text before its first {. Remove that"
        raise InputError(f"{file.name} is not valid GeoJSON: {cause}.") from None
    names = _feature_names(given, key, file)
    outlines = {name: parts for name, (parts, _) in zip(names, shapes, strict=True) if parts}
    if len(outlines) < len(shapes):
        notes.append(f"Left out {counted(len(shapes) - len(outlines), 'feature')} with no area.")
    if loose := sum(lines for parts, lines in shapes if parts):
        notes.append(f"Left out {counted(loose, 'open line')} of features that have an area.")
    if outlines:
        plan = np.vstack([part.shell[:, :2] for parts in outlines.values() for part in parts])
        _judge_crs(whole.get("crs"), plan, file, notes)
    return outlines


def _parts(geometry: Any) -> tuple[list[Part], int]:
    """Its polygons and closed lines, and the number of its lines that stay open."""
    parts, lines = [], []
    for kind, coordinates in _simple(geometry):
        if kind == "LineString":
            lines.append(_positions(coordinates))
        else:
            shell, *holes = map(_positions, coordinates)
            parts.append(Part(shell, holes))
    rings = [line for line in lines if is_closed(line)]
    joined = _joined([line for line in lines if not is_closed(line)])
    rings += filter(is_closed, joined)
    parts += parts_of(rings, holes_among(rings, by_winding=False)).values()
    return parts, sum(not is_closed(line) for line in joined)


def _simple(geometry: Any) -> Iterator[tuple[str, Any]]:
    """The type and the coordinates of each polygon and line, however deep it lies."""
    if not geometry:
        return
    kind = geometry["type"]
    if kind == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _simple(member)
    elif (single := kind.removeprefix("Multi")) in ("Polygon", "LineString"):
        members = [geometry["coordinates"]] if kind == single else geometry["coordinates"]
        yield from ((single, member) for member in members if member and member != [[]])
    elif single != "Point":
        raise ValueError(f"there is no geometry of the type {kind!r}")


def _positions(positions: Any) -> Array:
    if not positions or not all(isinstance(at, list) and len(at) >= 2 for at in positions):
        raise ValueError("each position must be a list of two or three numbers")
    places = np.array([[*at, None][:3] for at in positions], np.float64)
    if places.ndim != 2 or np.isnan(places[:, :2]).any():
        raise ValueError("a position lacks its x or its y")
    require_mappable(places, "A feature")
    return places


def _joined(lines: list[Array]) -> list[Array]:
    """Lines that meet end to end, as one. Shapely would join them in plan alone."""

    def key(place: Array) -> tuple[float, ...]:
        return tuple(np.nan_to_num(place).round(6))

    ends = defaultdict(list)
    for number, line in enumerate(lines):
        ends[key(line[0])].append((number, line))
        ends[key(line[-1])].append((number, line[::-1]))
    used, chains = set(), []
    for number, line in enumerate(lines):
        if number in used:
            continue
        used.add(number)
        chain = [line]
        while onward := [each for each in ends[key(chain[-1][-1])] if each[0] not in used]:
            used.add(onward[0][0])
            chain.append(onward[0][1])
            if key(chain[-1][-1]) == key(line[0]):
                break
        chains.append(np.vstack(chain))
    return chains


def _feature_names(given: list[dict[str, Any]], key: str | None, file: Path) -> list[str]:
    """From the property that is asked for or recognised, or else the features' numbers."""
    fields = [{tidy_name(k): v for k, v in each.items() if v not in (None, "")} for each in given]
    offered = list(dict.fromkeys(name for each in fields for name in each))
    if key is None and "name" in offered:
        offered = [name for name in offered if name != "id"]
    found = column_names.recognise(
        offered, (), ["outline"], {"outline": key} if key else {}, file.name
    )
    chosen = found.get("outline", "")
    return numbered([cell_text(each.get(chosen, n)) for n, each in enumerate(fields, 1)])


def _judge_crs(crs: Any, plan: Array, file: Path, notes: list[str]) -> None:
    """Programs label a mine grid as degrees by default, so the coordinates must agree."""
    named, reach = str(crs or "").lower(), np.abs(plan).max(axis=0)
    on_the_globe = reach.min() <= 90 and reach.max() <= 360
    if on_the_globe and _IN_DEGREES.search(named):
        raise InputError(
            f"{file.name} has a crs in degrees of longitude and latitude. Project them first, to a "
            "grid in metres such as UTM. If they are a local grid, remove the file's crs."
        )
    if on_the_globe and not named and np.ptp(plan, axis=0).max() < min(5, reach.max() / 5):
        notes.append(
            "It names no crs, and its coordinates could be degrees. They were taken as a local "
            "grid: if they are degrees, project them first."
        )
    if _WEB_MERCATOR.search(named):
        notes.append(
            "Its crs is Web Mercator, in which areas are too large: twice at a latitude of 45°. "
            "Project it to a grid such as UTM."
        )

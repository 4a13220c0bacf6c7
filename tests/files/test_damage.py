"""However a file is damaged, its reader returns a result or raises InputError, and nothing else.

To cover another format or reader, add a row to CASES. For a long run, set ORELAB_DAMAGES to the
number of damaged files for each case.
"""

import io
import json
import os
import random
import re
import struct
import warnings
import zipfile
from functools import partial

import pandas as pd
import pytest

import orelab as ol
from support.workbooks import cell, excel, open_document

DAMAGES = int(os.environ.get("ORELAB_DAMAGES", 80))
ODD = [
    *b"0 -1 -0 1e308 -1e308 1e999 1e-320 1e31 nan inf NaN Infinity null true - . , ; 1,5".split(),
    *b'" \' [ ] [] {} [[]] "" "a" <0.01 >10 1/2 0x10 1_0 END % $ # \\ =1+1 2024-01-31'.split(),
    *(b"", b" ", b"\t", b"\n", b"\0", b"\xff", b"9" * 30, b"9" * 5000),
    *(text.encode() for text in ["é", "²", "٣", "氧", "\u2212" + "1", "\ufeff", "\u2028"]),
]
FIELD = re.compile(rb'([^\s,;:\[\]{}"<>=]+)')


def changed(items, draw, odd):
    """The items with one dropped, repeated, swapped, replaced or added, or with the end cut off."""
    items = list(items) or [draw.choice(odd)]
    at, other = draw.randrange(len(items)), draw.randrange(len(items))
    match draw.choice(["drop", "repeat", "swap", "copy", "replace", "replace", "insert", "cut"]):
        case "drop":
            del items[at : at + draw.choice([1, 1, 4])]
        case "repeat":
            items[at:at] = items[at : at + draw.choice([1, 1, 8])]
        case "swap":
            items[at], items[other] = items[other], items[at]
        case "copy":
            items[at] = items[other]
        case "replace":
            items[at] = draw.choice(odd)
        case "insert":
            items.insert(at, draw.choice(odd))
        case "cut":
            del items[at:]
    return items


def damage_bytes(content, draw):
    if content and draw.random() < 0.4:
        at = draw.randrange(len(content))
        return content[:at] + bytes([content[at] ^ 1 << draw.randrange(8)]) + content[at + 1 :]
    return bytes(changed(content, draw, range(256)))


def damage_lines(content, draw):
    return b"\n".join(changed(content.split(b"\n"), draw, ODD))


def damage_fields(content, draw):
    pieces = FIELD.split(content)
    fields = changed(pieces[1::2], draw, ODD)
    fields += [b""] * (len(pieces[::2]) - len(fields))
    return b"".join(gap + field for gap, field in zip(pieces[::2], fields, strict=False))


def damage_one_field(content, draw):
    """The layout stays whole, so that the damage reaches what lies behind the parser."""
    pieces = FIELD.split(content)
    if fields := range(1, len(pieces), 2):
        pieces[draw.choice(fields)] = draw.choice([draw.choice(ODD), pieces[draw.choice(fields)]])
    return b"".join(pieces)


def damaged(content, draw):
    if content.startswith(b"PK") and draw.random() < 0.8:
        members = members_of(content)
        sheets = [name for name in members if re.search("sheets/|Strings|content.xml", name)]
        chosen = draw.choice(draw.choice([sheets or list(members), list(members)]))
        members[chosen] = damaged(members[chosen], draw)
        return zipped(members)
    for _ in range(draw.choice([1, 1, 2, 4])):
        damage = draw.choice([damage_bytes, damage_lines, damage_fields, *[damage_one_field] * 2])
        content = damage(content, draw)
    return content


def members_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def cells_of(text):
    rows = [line.split(",") for line in text.splitlines()]
    return [[float(c) if re.fullmatch(r"-?[\d.]+", c) else c for c in row] for row in rows]


def workbook(text, change=None):
    """An .xlsx file of comma-separated rows. It holds no date, so that its bytes never vary."""
    members = members_of(excel({"Data": cells_of(text)}, change))
    return zipped({name: re.sub(rb"20[-\d]{8}T[:\d]{8}Z", b"", m) for name, m in members.items()})


OUTER = [(100, 200, 50), (160, 200, 50), (160, 240, 20), (100, 240, 20), (100, 200, 50)]
INNER = [(110, 208, 44), (110, 220, 35), (130, 220, 35), (110, 208, 44)]
VERTICES = "Stope,East,North,RL\n" + "".join(
    f"{name},{x},{y},{z}\n" for name, ring in [("A", OUTER), ("B", INNER)] for x, y, z in ring
)
GEOMETRIES = [
    {"type": "Polygon", "coordinates": [OUTER, INNER]},
    {"type": "MultiLineString", "coordinates": [OUTER[:3], OUTER[2:], INNER]},
    {
        "type": "GeometryCollection",
        "geometries": [{"type": "MultiPolygon", "coordinates": [[INNER]]}],
    },
]
FEATURES = [
    {"type": "Feature", "id": n, "properties": {"name": f"S{n}"}, "geometry": geometry}
    for n, geometry in enumerate(GEOMETRIES)
]
CRS = {"type": "name", "properties": {"name": "EPSG:28351"}}
GEOJSON = json.dumps({"type": "FeatureCollection", "crs": CRS, "features": FEATURES}).replace(
    "], ", "],\n"
)
SURPAC = (
    "pit, 01-Jan-24, ,\n0, 0, 0, 0, 0, 0, 0\n"
    + "".join(
        "".join(f"7, {y}, {x}, {z}, , ore\n" for x, y, z in ring) + "0, 0, 0, 0,\n"
        for ring in [OUTER, INNER, OUTER[:2]]
    )
    + "0, 0, 0, 0, END\n"
)
OBJ = (
    "o lode\n"
    + "".join(f"v {x} {y} 0\n" for x, y in [(0, 0), (20, 10), (40, 0), (40, 40), (0, 40)])
    + "v 20 30 15\nf 1 2 3 4 5\nf 1/1 2/1 6/1\nf 2 3 -1\nf 3 4 6\nf 4 5 6\nf 5 1 6\n"
)
CORNERS = [(0, 0, 0), (3, 0, 0), (0, 4, 0), (0, 0, 5)]
TRIANGLES = [[corner for corner in CORNERS if corner != left_out] for left_out in CORNERS]
FACET = "facet normal 0 0 0\nouter loop\n" + "vertex {} {} {}\n" * 3 + "endloop\nendfacet\n"
TEXT_STL = f"solid a\n{''.join(FACET.format(*a, *b, *c) for a, b, c in TRIANGLES)}endsolid a\n"
BINARY_STL = struct.pack("<80xI", 4) + b"".join(
    struct.pack("<12x9f2x", *a, *b, *c) for a, b, c in TRIANGLES
)

COLLARS = "Hole,East,North,RL,EOH,Azi,Dip\n" + "".join(
    f"H{n},{500 + 30 * n},{800 + 7 * n},{95 - n},12,90,-60\n" for n in range(6)
)
SURVEYS = "Hole,Depth,Azimuth,Dip\nH1,0,N45E,-60°\nH1,6,47,-58\nH2,0,270,-90\n"
ASSAYS = (
    "Hole,Depth (m),,Au,Cu %\n,From,To,,\nH1,0,4,2.5,0.3\nH1,1,2,<0.01,-99\nH1,4,6,-0.02,NS\n"
    "H2,0,2,7,1.2\n"
)
CERTIFICATE = (
    "Job 17\nAnalyte;Au;Cu\nUnit;ppb;%\nDetection limit;5;0,01\nMethod;FA;ICP\nA1;BDL;0,4\n"
    "A2;1.250;>10\nA3;40;1,5\nTotal;1.290;\n"
)
SAMPLES = "East_m,North_m,RL_ft,Hole,Au\n500,800,95,H1,0.5\n530,807,94,H2,-1\n560,814,93,H3,7\n"
ALIGNED = (
    "  x    y   au  rock\n500  800  0.5  quartz vein\n530  807       shale\n560  814  1.5  tuff\n"
)
GSLIB = 'A title\n4 2 1 1\nx\ny\n1 g/t\nrock {"1": "QV"}\n500 800 0.5 1\n530 807 -999 1\n'
TEMPLATE = (
    "H0002\tVersion\t4\nH1000\tHole\tEast\tNorth\tAu\nH1001\tNA\tm\tm\tppm\nH1003\t\t\t\t0.01\n"
    "D\tH1\t500\t800\tX\nD\tH2\t530\t807\t1.5\nEOF\n"
)
SHEET = open_document("".join(map(cell, row)) for row in cells_of(SAMPLES))


def formatted(book):
    book["Data"].merge_cells("A3:A5")
    book["Data"]["E6"].number_format, book["Data"]["D6"] = "0.00%", "=1+1"


def composites(table, path):
    sound = {"collar": COLLARS, "survey": SURVEYS, "assay": "Hole,From,To,Au\nH1,0,4,2\nH4,0,1,3"}
    tables = {name: pd.read_csv(io.StringIO(text)) for name, text in sound.items()}
    holes = ol.Drillholes(**{**tables, table: path})
    return holes.composite("au", 1e6), holes.locate(holes.collar.hole, 5)


def outline_areas(path, **options):
    return ol.read_outlines(path, **options).area


def solid_volume(path):
    solid = ol.read_solid(path)
    return solid.problems, solid.volume


on_the_vein = partial(outline_areas, plane=ol.Plane(270, 36.87))

# The reader, which is given a path, and the name and the content of a sound file.
CASES = {
    "samples": (ol.read_samples, "samples.csv", SAMPLES),
    "UTF-16": (ol.read_samples, "samples.txt", SAMPLES.replace(",", "\t").encode("utf-16")),
    "aligned": (ol.read_samples, "samples.txt", ALIGNED),
    "GSLIB": (ol.read_samples, "samples.dat", GSLIB),
    "template": (ol.read_samples, "samples.txt", TEMPLATE),
    "certificate": (ol.read_table, "results.csv", CERTIFICATE),
    "Excel": (ol.read_table, "assays.xlsx", workbook(ASSAYS, formatted)),
    "OpenDocument": (ol.read_samples, "samples.ods", zipped(members_of(SHEET))),
    "collars": (partial(composites, "collar"), "collar.csv", COLLARS),
    "surveys": (partial(composites, "survey"), "survey.csv", SURVEYS),
    "assays": (partial(composites, "assay"), "assay.csv", ASSAYS),
    "vertices": (outline_areas, "stopes.csv", VERTICES),
    "vertices on a plane": (on_the_vein, "stopes.csv", VERTICES),
    "vertices in a workbook": (outline_areas, "stopes.xlsx", workbook(VERTICES)),
    "GeoJSON": (outline_areas, "stopes.geojson", GEOJSON),
    "GeoJSON on a plane": (on_the_vein, "stopes.geojson", GEOJSON),
    "Surpac outlines": (outline_areas, "stopes.str", SURPAC),
    "Surpac strings": (ol.read_strings, "stopes.txt", SURPAC),
    "OBJ": (solid_volume, "lode.obj", OBJ),
    "text STL": (solid_volume, "lode.stl", TEXT_STL),
    "binary STL": (solid_volume, "lode.stl", BINARY_STL),
}


def outcome(read, path):
    """What the reader did: "read", "refused", or else what went wrong."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            read(path)
            result = "read"
        except ol.InputError:
            result = "refused"
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in a compiled library is no Exception.
            result = repr(error)[:200]
    others = [each.message for each in caught if not issubclass(each.category, ol.DataWarning)]
    return repr(others[0]) if others else result


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow
def test_a_damaged_file_is_read_or_refused(saved, case):
    read, name, content = CASES[case]
    sound = content.encode() if isinstance(content, str) else content
    assert outcome(read, saved(sound, name)) == "read"
    examples = {}
    for seed in range(DAMAGES):
        spoilt = damaged(sound, random.Random(f"{case} {seed}"))
        examples.setdefault(outcome(read, saved(spoilt, name)), (seed, spoilt[:600]))
    faults = {key: each for key, each in examples.items() if key not in ("read", "refused")}
    assert not faults, "\n".join(f"{fault}: {example}" for fault, example in faults.items())
    assert len(examples) == 2, "The damage should be fatal to some files, and not to all."

import json

import pytest
import shapely

import orelab as ol

pytestmark = pytest.mark.filterwarnings("ignore::orelab.DataWarning")
AXIS = "pit, 21-Dec-26, , \n0, 0.000, 0.000, 0.000, 0.000, 0.000, 0.000\n"
BREAK = "0, 0.000, 0.000, 0.000,\n"
LOOP = "5, 100, 10, 7,\n5, 100, 30, 7, a, b\n5, 110, 30, 9,\n5, 100, 10, 7,\n"


def test_vertices_in_any_table(saved):
    text = "Stope;Easting;Northing;RL\n07;0;0;0\n;4,5;0;0\n;0;2;-4\n"
    text += "7;0;0;1\n7;1;0;1\n7;1;1;3\n7;0;0;1\n"
    assert ol.read_outlines(saved(text)).area.to_dict() == {"07": 4.5, "7": 0.5}
    assert ol.read_outlines(saved(text), plane="xz").area.tolist() == [9, 1]
    assert ol.read_outlines(saved("id,x,y\n1,0,0\n2,2,0\n3,0,2\n", "pit.csv")).area.to_dict() == {
        "pit": 2
    }


def test_geojson_with_holes_parts_and_other_features(saved):
    ring = shapely.force_3d(shapely.box(0, 0, 9, 9).difference(shapely.box(3, 3, 6, 6)), 5)
    parts = shapely.union(shapely.box(0, 0, 1, 1), shapely.box(5, 5, 7, 7))
    shapes = [ring, parts, shapely.box(0, 0, 2, 1).exterior, shapely.Point(1, 1)]
    features = [
        {
            "type": "Feature",
            "id": 10 + n,
            "properties": {"Name": name, "Cut": n},
            "geometry": json.loads(shapely.to_geojson(shapely.from_wkb(shape.wkb))),
        }
        for n, (name, shape) in enumerate(zip("abbc", shapes, strict=True))
    ]
    path = saved(
        json.dumps({"type": "FeatureCollection", "features": features}), "a.json", "utf-16"
    )
    with pytest.warns(ol.DataWarning, match="1 feature with no area"):
        assert ol.read_outlines(path).area.to_dict() == {"a": 72, "b-1": 5, "b-2": 2}
    assert ol.read_outlines(path, columns={"outline": "Cut"}).index.tolist() == ["0", "1", "2"]
    with pytest.warns(ol.DataWarning, match="degrees"):
        ol.read_outlines(saved(shapely.to_geojson(shapely.box(121.4, -30.8, 121.41, -30.79))))


def test_surpac_has_the_northing_first(saved):
    path = saved(
        AXIS + (LOOP + BREAK) * 2 + "9, 1, 2, 3,\n9, 4, 5, 6,\n" + BREAK + "0, 0, 0, 0, END\n",
        "a.str",
    )
    with pytest.warns(ol.DataWarning, match="1 open segment: '9'"):
        outlines = ol.read_outlines(path).outlines
    assert {name: shape.bounds for name, shape in outlines.items()} == dict.fromkeys(
        ["5-1", "5-2"], (10, 100, 30, 110)
    )
    assert ol.read_strings(path).iloc[1].tolist() == [1, 5, 30, 100, 7, "a, b"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("block,x,y\nbow,0,0\nbow,9,9\nbow,9,0\nbow,0,9\n", r"table\.csv: Polygon 'bow' crosses"),
        ("x,y\n0,0\n1,\n0,1\n", "row 3: a coordinate is missing"),
        ('{"type": "Polygon", "coordinates": [[[0, 0', "not valid GeoJSON"),
        ('{"type": "Polygon", "coordinates": [[[0,0], [Infinity,0], [0,1], [0,0]]]}', "infinite"),
        ('{"type": "Point", "coordinates": [0, 0]}', "no closed outline"),
        (AXIS + LOOP + BREAK + LOOP, "cut short"),
        (AXIS + "5, 1, two, 3\n" + BREAK, "row 3"),
    ],
)
def test_bad_outlines(saved, text, message):
    with pytest.raises(ol.InputError, match=message):
        ol.read_outlines(saved(text))

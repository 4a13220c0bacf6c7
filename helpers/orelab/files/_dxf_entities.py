"""The places of single DXF entities. Triangles are rows of (x, y, z), three to each."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from orelab.core.arrays import Array
from orelab.core.errors import InputError
from orelab.files._items import Content, require_places
from orelab.geometry.faces import triangulated

KINDS = ("POLYLINE", "LWPOLYLINE", "MESH", "LINE", "POINT", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_STEPS = 180  # In a full circle, whose area is then 0.02 % short.
_SPLINE_FRAME = 16  # The flag of a vertex that steers a curve, and is not on it.


def shape_of(entity: Any) -> tuple[Content, Array]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "POINT":
        return "points", _array([dxf.location])
    if kind == "MESH":
        return "triangles", _corners(_array(entity.vertices), [list(f) for f in entity.faces])
    if kind == "POLYLINE" and entity.is_poly_face_mesh:
        return "triangles", _polyface(entity)
    if kind == "POLYLINE" and entity.is_polygon_mesh:
        return "triangles", _polygon_mesh(entity)
    if kind == "POLYLINE":
        return "lines", _polyline(entity)
    if kind == "LWPOLYLINE":
        nodes = _array(entity.get_points("xyb"))
        return "lines", _flat_line(entity, nodes, dxf.elevation, entity.closed)
    return "lines", _array(_curve(entity))


def face_ring(entity: Any) -> tuple[float, ...]:
    """The twelve numbers of a 3DFACE. A triangle repeats a corner, or leaves the fourth out."""
    dxf = entity.dxf
    return (*dxf.vtx0, *dxf.vtx1, *dxf.vtx2, *dxf.get("vtx3", dxf.vtx2))


def face_corners(numbers: Sequence[float]) -> Array:
    """From the numbers of many such rings, one after another."""
    rings = np.array(numbers, np.float64).reshape(-1, 4, 3)
    repeated = (rings == np.roll(rings, 1, axis=1)).all(axis=2)
    three = repeated.any(axis=1)
    kept = np.arange(4) != repeated[three].argmax(axis=1)[:, None]
    quads = rings[~three].reshape(-1, 3)
    halves = _corners(quads, np.arange(len(quads)).reshape(-1, 4).tolist())
    return np.vstack([rings[three][kept], halves])


def _array(places: Iterable[Any]) -> Array:
    return np.array([tuple(place) for place in places], np.float64).reshape(-1, 3)


def _corners(vertices: Array, faces: list[list[int]]) -> Array:
    if any(corner < 0 or corner >= len(vertices) for face in faces for corner in face):
        raise InputError(f"A face names a vertex that is not among its mesh's {len(vertices):,}.")
    return vertices[triangulated(require_places(vertices), faces)].reshape(-1, 3)


def _polyface(entity: Any) -> Array:
    """Corners count from 1. A minus sign only hides an edge, and 0 is no corner."""
    places = _array(v.dxf.location for v in entity.vertices if not v.is_face_record)
    records = (v.dxf for v in entity.vertices if v.is_face_record)
    numbers = ([record.get(f"vtx{n}", 0) for n in range(4)] for record in records)
    return _corners(places, [[*dict.fromkeys(abs(n) - 1 for n in face if n)] for face in numbers])


def _polygon_mesh(entity: Any) -> Array:
    dxf, places = entity.dxf, _array(vertex.dxf.location for vertex in _on_line(entity))
    smoothed = len(places) < len(entity.vertices)
    m, n = (dxf.m_smooth_density, dxf.n_smooth_density) if smoothed else (dxf.m_count, dxf.n_count)
    if m * n != len(places):
        raise InputError(f"A mesh of {m:,} by {n:,} vertices has {len(places):,} of them.")
    wraps = [(0, int(bool(entity.is_m_closed))), (0, int(bool(entity.is_n_closed)))]
    node = np.pad(np.arange(m * n).reshape(m, n), wraps, "wrap")
    quads = np.stack([node[:-1, :-1], node[:-1, 1:], node[1:, 1:], node[1:, :-1]], axis=-1)
    return _corners(places, quads.reshape(-1, 4).tolist())


def _on_line(entity: Any) -> list[Any]:
    return [vertex for vertex in entity.vertices if not vertex.dxf.flags & _SPLINE_FRAME]


def _polyline(entity: Any) -> Array:
    vertices = _on_line(entity)
    places = _array(vertex.dxf.location for vertex in vertices)
    if entity.is_3d_polyline:
        return _closed(places) if entity.is_closed else places
    # Some programs put the elevation of a flat polyline on its vertices.
    height = entity.dxf.elevation.z
    if not height and len(places) and np.ptp(places[:, 2]):
        return _closed(places) if entity.is_closed else places
    nodes = np.c_[places[:, :2], [vertex.dxf.bulge for vertex in vertices]]
    return _flat_line(entity, nodes, height or places[:1, 2].sum(), entity.is_closed)


def _closed(line: Array) -> Array:
    return line if (line[:1] == line[-1:]).all() else np.vstack([line, line[:1]])


def _flat_line(entity: Any, nodes: Array, height: float, closed: bool) -> Array:
    """From rows of x, y and bulge in the entity's own plane."""
    if closed and (nodes[:1, :2] != nodes[-1:, :2]).any():
        nodes = np.vstack([nodes, nodes[:1]])
    flat = nodes[:, 0] + 1j * nodes[:, 1]
    curved = np.flatnonzero(np.abs(nodes[:-1, 2]) > 1e-9)
    arcs = [_arc(flat[at], flat[at + 1], nodes[at, 2]) for at in curved]
    if arcs:
        flat = np.insert(flat, np.repeat(curved + 1, list(map(len, arcs))), np.concatenate(arcs))
    ocs = entity.ocs()
    return np.c_[flat.real, flat.imag, np.full(len(flat), height)] @ _array(
        [ocs.ux, ocs.uy, ocs.uz]
    )


def _arc(start: complex, end: complex, bulge: float) -> Any:
    """The points between two ends. A bulge is the tangent of a quarter of the angle turned."""
    angle = 4 * np.arctan(bulge)
    turns = np.linspace(0, angle, int(np.ceil(abs(angle) / (2 * np.pi) * _STEPS)) + 1)[1:-1]
    return start + (end - start) * np.expm1(1j * turns) / np.expm1(1j * angle)


def _curve(entity: Any) -> Iterable[Any]:
    kind = entity.dxftype()
    if kind == "LINE":
        return entity.dxf.start, entity.dxf.end
    if kind == "CIRCLE":
        return entity.vertices(np.linspace(0, 360, _STEPS + 1) % 360)
    if kind == "ARC":
        return entity.vertices(entity.angles(_STEPS + 1))
    if kind == "ELLIPSE":
        return entity.vertices(entity.params(_STEPS + 1))
    spline = entity.construction_tool()
    return spline.approximate(max(_STEPS, 8 * spline.count))

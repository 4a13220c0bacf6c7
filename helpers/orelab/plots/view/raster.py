"""Drawing a scene's shapes into pixels, with a depth for each so that near things hide far ones.

The kernels work in pixels: x to the right, y up and z towards the reader. A slab is a normal in
those axes, and then the least and greatest distances along it that are drawn. The shaders in
static/drawing.js shade in the same way.
"""

import numpy as np
from matplotlib.colors import to_rgba_array

from orelab.core.arrays import Array
from orelab.core.compiled import compiled, inlined
from orelab.plots.view.pose import Pose
from orelab.plots.view.scene import Floats, Scene

LIGHT = (-0.36, 0.6, 0.714)  # It moves with the camera, above the reader's left shoulder.
_FINE = 2  # Pixels are drawn this many times finer, and then averaged, to smooth the edges.


def render(scene: Scene, pose: Pose, width: int, height: int, sharpness: int = 1) -> Floats:
    """Red, green, blue and opacity from 0 to 1, with the top row first.

    A `sharpness` of 2 gives the fine pixels themselves, and so a picture of twice the size.
    """
    shape = (_FINE * height, _FINE * width)
    image, depth = np.zeros((*shape, 4), np.float32), np.full(shape, -np.inf, np.float32)
    zoom, axes = _FINE * pose.magnification(width, height), pose.axes
    shift = np.array([shape[1] / 2, shape[0] / 2, 0]) - zoom * axes @ pose.centre
    normal, *ends = pose.slab()
    slab = np.r_[axes @ normal, zoom * np.array(ends) + axes @ normal @ shift]

    def seen(places: Floats) -> Array:
        return np.ascontiguousarray(places @ (zoom * axes.T) + shift)

    for boxes in (each for each in scene.boxes if each.entry not in pose.hidden):
        rows = pose.exposes(boxes)
        halves = boxes.sizes[rows].astype(np.float64) * zoom / 2
        colours = to_rgba_array(boxes.paint.colours)[boxes.paint.shades[rows]]
        _boxes(image, depth, slab, seen(boxes.centres[rows]), halves, boxes.axes @ axes.T, colours)
    for sticks in (each for each in scene.sticks if each.entry not in pose.hidden):
        shades = sticks.paint.shades[rows := pose.shows(sticks.paint)]
        radii = _FINE / 2 * np.array(sticks.widths)[shades]
        colours = to_rgba_array(sticks.paint.colours)[shades]
        _sticks(
            image, depth, slab, seen(sticks.starts[rows]), seen(sticks.ends[rows]), radii, colours
        )
    for skin in (each for each in scene.skins if each.entry not in pose.hidden):
        colour = to_rgba_array(skin.colour, pose.opacity if skin.opacity is None else skin.opacity)
        for side in (-1, 1):  # The far side of a solid first, as the near side is seen over it.
            _triangles(image, depth, slab, seen(skin.vertices), skin.faces, colour[0], side)
    step = _FINE // sharpness
    fine = [image[row::step, column::step] for row, column in np.ndindex(step, step)]
    pixels = np.mean(fine, axis=0)[::-1]
    pixels[..., :3] /= pixels[..., 3:].clip(1e-6)
    return pixels.clip(0, 1)


@inlined
def _pixels(low: float, high: float, count: int) -> range:
    """Those whose centres lie between two positions."""
    return range(int(np.ceil(min(max(low - 0.5, 0), count))), int(min(max(high + 0.5, 0), count)))


@inlined
def _lit(x: float, y: float, z: float) -> float:
    """The brightness of a face with this unit normal."""
    return 0.58 + 0.46 * max(0.0, x * LIGHT[0] + y * LIGHT[1] + z * LIGHT[2])


@inlined
def _lay(image: Floats, row: int, column: int, colour: Array, light: float, alpha: float) -> None:
    for band in range(3):
        under = image[row, column, band]
        image[row, column, band] = under + alpha * (min(colour[band] * light, 1.0) - under)
    image[row, column, 3] += alpha * (1 - image[row, column, 3])


@inlined
def _between(start: float, slope: float, low: float, high: float) -> tuple[float, float]:
    """The far and near z between which start + slope z is from low to high."""
    slope = slope if abs(slope) > 1e-9 else 1e-9
    first, second = (low - start) / slope, (high - start) / slope
    return min(first, second), max(first, second)


@compiled
def _boxes(
    image: Floats,
    depth: Floats,
    slab: Array,
    centres: Array,
    halves: Array,
    axes: Array,
    colours: Array,
) -> None:
    """Follow each pixel's ray into the box and the slab, so that a cut block shows a flat face."""
    lights, starts = np.ones(4), np.empty(3)  # A cut face is unshaded, and so matches the legend.
    for axis in range(3):
        sign = 1.0 if axes[axis, 2] > 0 else -1.0
        lights[axis] = _lit(sign * axes[axis, 0], sign * axes[axis, 1], sign * axes[axis, 2])
    for box in range(len(centres)):
        x, y, z = centres[box]
        half, colour, wide, tall = halves[box], colours[box], 0.0, 0.0
        for axis in range(3):
            wide += half[axis] * abs(axes[axis, 0])
            tall += half[axis] * abs(axes[axis, 1])
        edge = 0.22 * min(max(half.max() / _FINE - 1.5, 0.0) / 3, 1.0)  # None on tiny blocks.
        for row in _pixels(y - tall, y + tall, depth.shape[0]):
            for column in _pixels(x - wide, x + wide, depth.shape[1]):
                along = slab[0] * (column + 0.5) + slab[1] * (row + 0.5) + slab[2] * z
                (far, near), face = _between(along, slab[2], slab[3], slab[4]), 3
                for axis in range(3):
                    start = axes[axis, 0] * (column + 0.5 - x) + axes[axis, 1] * (row + 0.5 - y)
                    back, front = _between(start, axes[axis, 2], -half[axis], half[axis])
                    starts[axis], far = start, max(far, back)
                    if front < near:
                        near, face = front, axis
                if far > near or z + near <= depth[row, column]:
                    continue
                light = lights[face]
                for axis in range(3):
                    inside = half[axis] - abs(starts[axis] + axes[axis, 2] * near)
                    parallel = face == 3 and abs(_dot(axes[axis], slab)) > 0.999
                    if axis != face and not parallel and inside < 0.5 * _FINE:
                        light = lights[face] * (1 - edge)
                depth[row, column] = z + near
                _lay(image, row, column, colour, light, 1.0)


@inlined
def _dot(one: Array, other: Array) -> float:
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2]


@compiled
def _sticks(
    image: Floats,
    depth: Floats,
    slab: Array,
    starts: Array,
    ends: Array,
    radii: Array,
    colours: Array,
) -> None:
    for stick in range(len(starts)):
        start, end, radius, colour = starts[stick], ends[stick], radii[stick], colours[stick]
        along = _dot(start, slab)
        first, last = _between(along, _dot(end, slab) - along, slab[3], slab[4])
        first, last = max(first, 0.0), min(last, 1.0)
        if first > last:
            continue
        x, y, z = start
        dx, dy, dz = end[0] - x, end[1] - y, end[2] - z
        square = dx * dx + dy * dy
        for row in _pixels(min(y, y + dy) - radius, max(y, y + dy) + radius, len(depth)):
            for column in _pixels(min(x, x + dx) - radius, max(x, x + dx) + radius, depth.shape[1]):
                right, up = column + 0.5 - x, row + 0.5 - y
                share = (right * dx + up * dy) / square if square > 1e-6 else 1.0 * (dz > 0)
                share = min(max(share, first), last)
                off = ((right - share * dx) ** 2 + (up - share * dy) ** 2) / radius**2
                bulge = np.sqrt(max(1 - off, 0.0))
                near = z + share * dz + radius * bulge
                if off <= 1 and near > depth[row, column]:
                    depth[row, column] = near
                    _lay(image, row, column, colour, 0.68 + 0.34 * bulge, 1.0)


@compiled
def _triangles(
    image: Floats,
    depth: Floats,
    slab: Array,
    vertices: Array,
    faces: np.ndarray,
    colour: Array,
    side: int,
) -> None:
    """Those that face the reader, or those that face away. A line marks where the slab cuts."""
    for face in faces:
        a, b, c = vertices[face[0]], vertices[face[1]], vertices[face[2]]
        ux, uy, uz, vx, vy, vz = (
            b[0] - a[0], b[1] - a[1], b[2] - a[2], c[0] - a[0], c[1] - a[1], c[2] - a[2]
        )  # fmt: skip
        nx, ny, nz = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
        if side * nz <= 1e-12:
            continue
        size = side * np.sqrt(nx * nx + ny * ny + nz * nz)
        light = _lit(nx / size, ny / size, nz / size)
        # Glass is denser where it is seen edge on, which shows its outline.
        alpha = 1 - (1 - colour[3]) ** (0.7 / max(nz / size, 0.3))
        slope = np.hypot(slab[0] - slab[2] * nx / nz, slab[1] - slab[2] * ny / nz)
        line = 1.6 * _FINE * min(slope, 6.0)  # Unlimited, it would catch far faces seen edge on.
        for row in _pixels(min(a[1], b[1], c[1]), max(a[1], b[1], c[1]), depth.shape[0]):
            for column in _pixels(min(a[0], b[0], c[0]), max(a[0], b[0], c[0]), depth.shape[1]):
                # Off centre by a hair, so that a pixel on an edge belongs to one triangle only.
                x, y = column + 0.500013, row + 0.500007
                u = ((x - a[0]) * vy - (y - a[1]) * vx) / nz
                v = ((y - a[1]) * ux - (x - a[0]) * uy) / nz
                if u < 0 or v < 0 or u + v > 1:
                    continue
                z = a[2] + u * uz + v * vz
                along = slab[0] * x + slab[1] * y + slab[2] * z
                inside = min(along - slab[3], slab[4] - along)
                cut = abs(inside) < line / 2
                if (inside < 0 and not cut) or z + (3 * _FINE if cut else 0) <= depth[row, column]:
                    continue
                if cut or alpha >= 1:
                    depth[row, column] = z + (3 * _FINE if cut else 0)
                _lay(image, row, column, colour, 0.75 if cut else light, 1.0 if cut else alpha)

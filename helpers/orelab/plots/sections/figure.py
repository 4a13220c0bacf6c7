"""A section through everything that is known of a deposit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from orelab.core.arrays import Array
from orelab.core.checks import require_number, require_per_axis, require_positive, require_type
from orelab.core.errors import InputError, listed
from orelab.geometry.planes import Plane
from orelab.plots.common.style import panels, plain
from orelab.plots.common.text import shows_names
from orelab.plots.common.things import sort_things
from orelab.plots.sections import key_plan, margins
from orelab.plots.sections.choices import first_azimuth, first_point, first_width
from orelab.plots.sections.paints import paints_for
from orelab.plots.sections.scene import Scene, Shown
from orelab.plots.sections.sheets import Sheet, written
from orelab.plots.spatial.traces import clipped

_WIDTH, _SIDE = 10.0, 1.7  # In inches: the figure, and the column with the key plan.
_UNDER = 40  # In points: two rows of coordinates, and the axis label.
_MOST_NAMED = 60


@shows_names
def section(
    *things: Any,
    value: str | tuple[str | None, str | None] | None = None,
    azimuth: float | None = None,
    through: Sequence[float] | str | None = None,
    plane: Plane | None = None,
    width: float | None = None,
    length: float | None = None,
    stretch: float = 1,
    ax: Axes | None = None,
    label: str | None = None,
    limits: tuple[float, float] | None = None,
    length_unit: str = "m",
) -> Axes:
    """A section at any azimuth through holes, samples, blocks, solids and the ground together.

    Blocks, solids and surfaces are cut exactly by the plane. Holes and samples are drawn where they
    lie within a corridor, moved at right angles onto the plane. A key plan shows the section's
    line, its ends A and A', and arrows in the direction of looking. A block whose value stands for
    only a share of it, as in a model of proportions, is shrunk to that share of its area.

    Parameters
    ----------
    *things
        Any mix of `ol.Drillholes`, frames of samples, `ol.BlockModel`, `ol.Solid` and `ol.Surface`.
        To name solids and surfaces in the legend, give them in a dict, as `{"lode": lode}`.
    value
        The column of grades or codes to colour by, in all that have it. Or a pair of names: the
        blocks', and that of the holes and samples. By default it is the blocks' only estimated
        grade, or else their `domain`.
    azimuth
        The direction in which the section runs from left to right, in degrees clockwise from north.
        The reader looks 90° to the left of it. By default it crosses the strike.
    through
        An (x, y) on the section, or the name of a hole. By default the section follows the fence of
        holes that is nearest to the middle of the deposit.
    plane
        An `ol.Plane`, in place of `azimuth` and `through`. A dip of 0 gives a level plan, with
        north at the top. Any other plane is seen from above, with its strike to the right.
    width
        The width of the corridor, half on each side. By default it is the spacing of the holes
        across the section. With blocks, on a plan or without holes, it is one block's thickness.
    length
        The length of the section, half on each side of the point that it passes through. By default
        it holds all that it meets, apart from surfaces.
    stretch
        The vertical exaggeration, for a deposit that is too flat to read at true scale.
    ax
        The axes to draw on, which give up some room to the key. By default a new figure is made.
    label
        The name on the colour bar. By default it is the column's.
    limits
        The two ends of the colour bar. By default they are zero and the 98th percentile of all the
        blocks, or else of all the holes, so that they are the same on every section. The top is
        raised if much of the metal lies above it, as in a narrow vein.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Returns
    -------
    The section's axes. To draw more on a vertical section, use the distance to the right of
    `through`, and the elevation. On a plan, use x and y.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> blocks = ol.BlockModel(ol.Blocks((0, 0, 0), 10, 3)).assign(au=range(27))
    >>> ax = section(blocks, value="au", azimuth=45, ax=Figure().subplots())
    >>> ax.get_title("left").splitlines()
    ['Section at 045° through 15 E, 15 N, looking north-west', 'True scale']
    """
    scene = Scene(sort_things(things))
    sheet = Sheet(_plane(scene, azimuth, through, plane))
    half = (
        first_width(scene, sheet.plane) if width is None else require_positive(width, "width")
    ) / 2
    reach = np.inf if length is None else require_positive(length, "length") / 2
    if require_positive(stretch, "stretch") != 1 and sheet.level:
        raise InputError("A level plan cannot be stretched upwards. Leave stretch out.")
    columns = _columns(scene, value)
    paints = paints_for(columns, _checked(limits), last=scene.blocks)
    own, ax = ax is None, ax or panels(1, height=5.5, width=_WIDTH)[0]
    corners = _frame(scene, sheet, shown := scene.draw(ax, sheet, half, paints), reach, stretch)
    ax.set(xlim=corners[:, 0], ylim=corners[:, 1], aspect=stretch, anchor="NW")
    if own:
        wide, tall = np.ptp(corners, axis=0) * (1, stretch)
        ax.figure.set_figheight(np.clip(1.3 + (_WIDTH - _SIDE - 1) * tall / wide, 5.2, 8))  # type: ignore[union-attr]
    graded = [paint.column for paint in paints.values() if not paint.names]
    key, bar, legend = _side_column(ax, bool(graded))
    margins.style_axes(ax)
    margins.frame_sheet(ax, sheet, length_unit)
    margins.mark_ends(ax, sheet)
    notes = map(plain, scene.notes(paints))
    caption = "\n".join([margins.caption(scene, half, stretch, length_unit), *notes])
    ax.set_title(f"{sheet.heading}\n{caption}", loc="left", size=10)
    margins.draw_bar(bar, paints, label or plain(" and ".join(dict.fromkeys(graded))))
    margins.draw_legend(legend, margins.legend_keys(ax, scene, shown, paints))
    _draw_key(key, ax, scene, sheet, half if scene.holes or scene.samples else 0, length_unit)
    scene.name_holes(ax, sheet, half, _MOST_NAMED)
    return ax


def _plane(
    scene: Scene, azimuth: float | None, through: Sequence[float] | str | None, plane: Plane | None
) -> Plane:
    if plane is not None:
        require_type(plane, "plane", Plane, "an ol.Plane")
        if azimuth is not None or through is not None:
            raise InputError("Give a plane, or an azimuth and through, but not both.")
        return plane
    azimuth = first_azimuth(scene) if azimuth is None else require_number(azimuth, "azimuth")
    if through is None:
        return Plane(azimuth, 90, first_point(scene, azimuth))
    if isinstance(through, str):
        return Plane(azimuth, 90, _middle_of(scene, through))
    if np.shape(through) not in [(2,), (3,)]:
        raise InputError(f"through must be an (x, y) or the name of a hole, not {through!r}.")
    return Plane(azimuth, 90, (*through, 0)[:3])


def _middle_of(scene: Scene, hole: str) -> tuple[float, ...]:
    for layer in scene.holes:
        if len(found := layer.middles[layer.names.astype(str) == hole]):
            return tuple(found[0].round(1))
    names = listed([name for layer in scene.holes for name in layer.names], 8)
    raise InputError(
        f"There is no hole '{hole}'. " + (f"They are {names}." if names else "Give an (x, y).")
    )


def _columns(scene: Scene, value: Any) -> dict[Any, Any]:
    held = [str(name) for blocks in scene.blocks for name in blocks.table.columns]
    if value is None:
        grades = {name for name in held if name == "estimate" or f"{name}_status" in held}
        value = grades.pop() if len(grades) == 1 else "domain" if "domain" in held else None
    if value is None or isinstance(value, str):
        # As `krige` leaves them, the blocks' grades are called `estimate`, whatever the grade.
        if value and value not in held and "estimate" in held:
            beside = scene.columns(None, value).values()
            if all(column.dtype.kind in "iuf" for column in beside):
                return scene.columns("estimate", value)
        return scene.columns(value, value)
    if not isinstance(value, Sequence) or len(value) != 2:
        raise InputError("value must be one column's name, or two: the blocks' and the holes'.")
    return scene.columns(*value)


def _checked(limits: Any) -> tuple[float, float] | None:
    if limits is None:
        return None
    low, high = require_per_axis(limits, 2, "limits", require_number)
    if low >= high:
        raise InputError(f"limits must be a low end and a higher one, not {limits!r}.")
    return low, high


def _frame(scene: Scene, sheet: Sheet, shown: Shown, reach: float, stretch: float) -> Array:
    """The lower left and upper right corners. The ground adds to the height but not the length."""
    tie, alone = sheet.seen(sheet.through)[:2], not scene.tabled and not scene.solids
    chief = [
        drawn.pieces
        for layer, drawn in shown.layers.items()
        if alone or layer not in scene.surfaces
    ]
    if not len(places := _between(np.concatenate(chief), tie[0], reach)):
        raise _missed(scene, sheet)
    low, high = places.min(axis=0), places.max(axis=0)
    size = (high - low).max() or 1
    if not sheet.level:
        for surface in scene.surfaces:
            pieces, middle = shown.layers[surface].pieces, (low[0] + high[0]) / 2
            over = _between(pieces, middle, (high[0] - low[0]) / 2 + 0.05 * size)[:, 1]
            low[1], high[1] = over.min(initial=low[1]), over.max(initial=high[1])
    size = max(size, (high[1] - low[1]) * stretch)
    # The names of holes hang below their toes.
    low -= np.array([0.04, (0.11 if scene.holes else 0.04) / stretch]) * size
    high += np.array([0.04, 0.05 / stretch]) * size
    middle, half = (low + high) / 2, (high - low) / 2
    half[0] = max(half[0], half[1] * stretch)  # A narrow frame has no room for coordinates.
    if np.isfinite(reach):
        middle[0], half[0] = tie[0], reach
    return np.array([middle - half, middle + half])


def _between(pieces: Array, middle: float, reach: float) -> Array:
    """The ends of those parts of the pieces that are within reach, to the left and right."""
    shift = np.array([middle, 0])
    return np.asarray(clipped(pieces - shift, reach, axis=0)[0].reshape(-1, 2) + shift)


def _missed(scene: Scene, sheet: Sheet) -> InputError:
    low, high = scene.subject.min(axis=0), scene.subject.max(axis=0)
    spans = [
        f"{a} {written(b, 0)} to {written(c, 0)}" for a, b, c in zip("xyz", low, high, strict=True)
    ]
    return InputError(
        f"The section meets nothing ({sheet.heading}). The deposit spans {', '.join(spans)}. "
        "Move the section, or give it more width or length."
    )


def _side_column(ax: Axes, graded: bool) -> tuple[Axes, Axes, Axes]:
    """Take room from the axes for the key plan, the colour bar and the legend, from the top."""
    figure, box = ax.figure, ax.get_position(original=True)
    wide, tall = np.array(box.size) * figure.bbox.size / figure.dpi
    if (place := ax.get_subplotspec()) is None:
        place = figure.add_gridspec(1, 1, left=box.x0, right=box.x1, bottom=box.y0, top=box.y1)[0]
    side = min(_SIDE, 0.3 * wide, 0.5 * tall)
    widths = [wide - side, side, 0.03]  # The last is for the arrow on the colour bar.
    heights = [side, 0.11 if graded else 1e-3, tall - side]
    grid = place.subgridspec(3, 3, width_ratios=widths, height_ratios=heights)
    ax.set_subplotspec(grid[:, 0])
    key, bar, legend = (figure.add_subplot(grid[row, 1]) for row in range(3))
    margins.style_bar(bar)
    legend.set_axis_off()
    # A layout misjudges the labels under axes of a fixed aspect. This keeps their room for them.
    legend.annotate(" ", (0, 0), (0, -_UNDER), "axes fraction", "offset points")
    return key, bar, legend


def _draw_key(key: Axes, ax: Axes, scene: Scene, sheet: Sheet, half: float, unit: str) -> None:
    """The line follows the section's frame, so that it stays true if the reader zooms in."""
    drawn = list[Artist]()

    def follow(_: Axes) -> None:
        for artist in drawn:
            artist.remove()
        line = key_plan.section_line(sheet, np.array([ax.get_xlim(), ax.get_ylim()]).T)
        key_plan.frame_key(key, scene, line)
        drawn[:] = key_plan.draw_line(key, sheet, line, half, unit)

    key_plan.draw_ground_plan(key, scene)
    follow(ax)
    ax.callbacks.connect("xlim_changed", follow)
    ax.callbacks.connect("ylim_changed", follow)

"""Pictures of an ellipsoid's angles: the shape seen from any side, and a stereonet."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from scipy.special import cosdg, sindg

from orelab.core.arrays import Array
from orelab.core.checks import require_choice, require_type
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.planes import Plane
from orelab.geometry.rotation import directions, rotation
from orelab.plots.common.style import COLOURS, GREY, INK, MARKERS, PALE, legend, panels, with_unit
from orelab.plots.common.text import shows_names
from orelab.variography.direction import Direction

AXES = ("major", "semi-major", "minor")
PLAN = Direction(0, dip=-90)
_TURN = np.linspace(0, 360, 121)
_CIRCLE = np.c_[cosdg(_TURN), sindg(_TURN)]


@shows_names
def ellipsoid(
    shape: Ellipsoid, view: Direction = PLAN, *, ax: Axes | None = None, length_unit: str = "m"
) -> Axes:
    """The outline and axes of an ellipsoid, seen from any side.

    The half of an axis that points away from the viewer is dotted.

    Parameters
    ----------
    shape
        The `ol.Ellipsoid` to draw.
    view
        The `ol.Direction` in which the viewer looks. By default it is straight down, which gives a
        plan.
    ax
        The axes to draw on. By default a new figure is made.
    length_unit
        The unit of distances, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = ellipsoid(Ellipsoid(100, 40, azimuth=30), ax=Figure().add_subplot())
    >>> next(tip for tip in ax.lines if tip.get_label() == "major").get_xydata().round()
    array([[50., 87.]])
    """
    require_type(shape, "shape", Ellipsoid, "an ol.Ellipsoid")
    require_type(view, "view", Direction, "an ol.Direction")
    ax = ax or panels(1, height=4.2, width=4.6)[0]
    draw_ellipsoid(ax, shape, view)
    frame_view(ax, view, 1.1 * max(shape.radii), length_unit)
    return ax


@shows_names
def ellipsoid_angle(
    shape: Ellipsoid, angle: str, *, ax: Axes | None = None, length_unit: str = "m"
) -> Axes:
    """One angle of an ellipsoid, seen from the side that shows it.

    The angles turn the ellipsoid in the order azimuth, dip, rake. It is drawn before any later
    turn.

    Parameters
    ----------
    shape
        The `ol.Ellipsoid` to draw.
    angle
        Which angle to show: "azimuth", "dip" or "rake".
    ax
        The axes to draw on. By default a new figure is made.
    length_unit
        The unit of distances, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> shape = Ellipsoid(100, 60, 25, azimuth=50, dip=-30)
    >>> ax = ellipsoid_angle(shape, "dip", ax=Figure().add_subplot())
    >>> ax.get_xlabel(), ax.texts[-1].get_text()
    ('Towards 050° (m)', '−30°')
    """
    require_type(shape, "shape", Ellipsoid, "an ol.Ellipsoid")
    require_choice(angle, "angle", ("azimuth", "dip", "rake"))
    # The shape so far, the view, and on the page where the angle starts and which way it runs.
    turned, view, start, sense = {
        "azimuth": (replace(shape, dip=0, rake=0), PLAN, 90, -1),
        "dip": (replace(shape, rake=0), Direction(shape.azimuth - 90), 0, 1),
        "rake": (shape, Direction(shape.azimuth, shape.dip), 180, -1),
    }[angle]
    ax, size = ellipsoid(turned, view, ax=ax, length_unit=length_unit), getattr(shape, angle)
    turn = start + sense * np.linspace(0, size, 40)
    arc = 0.55 * max(shape.radii) * np.c_[cosdg(turn), sindg(turn)]
    ax.plot(*np.outer([0, 1.9], arc[0]).T, color=INK, ls="--", lw=0.8)
    ax.plot(*arc.T, color=INK, lw=1.2)
    ax.annotate("", arc[-1], arc[-5], arrowprops={"arrowstyle": "-|>", "color": INK, "shrinkB": 0})
    label, box = f"{size:.0f}°".replace("-", "−"), {"fc": "white", "lw": 0, "pad": 1}
    x, y = 1.38 * arc[20]
    ax.text(x, y, label, ha="center", va="center", bbox=box)
    return ax


def draw_ellipsoid(ax: Axes, shape: Ellipsoid, view: Direction) -> None:
    ahead, left, up = rotation(view.azimuth, view.dip)
    axes = rotation(shape.azimuth, shape.dip, shape.rake)[: shape.dimension]
    seen = (axes * np.array(shape.radii)[:, None]) @ np.array([-left, up, ahead]).T
    _, sizes, turn = np.linalg.svd(seen[:, :2], full_matrices=False)
    ax.fill(*(_CIRCLE * sizes @ turn).T, fc="#EFEFEF", ec=GREY, lw=1)
    for pair in ([0, 1], [0, 2], [1, 2]) if shape.dimension == 3 else ():
        ax.plot(*(_CIRCLE @ seen[pair, :2]).T, color=GREY, lw=0.4)
    for axis, name, colour, marker in zip(seen, AXES, COLOURS, MARKERS, strict=False):
        for x, y, depth in (axis, -axis):
            ax.plot([0, x], [0, y], color=colour, ls=":" if depth > 1e-4 * shape.major else "-")
        ax.plot(*axis[:2], marker, color=colour, label=name)


def frame_view(ax: Axes, view: Direction, reach: float, length_unit: str) -> None:
    right, top = (
        {0: "North", 90: "East", 180: "South", 270: "West"}.get(a, f"Towards {a:03.0f}°")
        for a in (round(view.azimuth + 90) % 360, round(view.azimuth + 180 * (view.dip > 0)) % 360)
    )
    top = top if abs(view.dip) == 90 else "Up the page" if view.dip else "Up"
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.set(xlabel=with_unit(right, length_unit), ylabel=with_unit(top, length_unit))


@shows_names
def stereonet(shape: Ellipsoid, *, ax: Axes | None = None) -> Axes:
    """The axes of an ellipsoid, and the plane of the first two, on a stereonet.

    The net is equal-area, and of the lower hemisphere. Its rim is horizontal and its centre is
    straight down. The rings are 30° and 60° of plunge.

    Parameters
    ----------
    shape
        The `ol.Ellipsoid` to draw.
    ax
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = stereonet(Ellipsoid(100, 60, 25, azimuth=90, dip=-30), ax=Figure().add_subplot())
    >>> major = next(mark for mark in ax.lines if mark.get_label() == "major")
    >>> float(major.get_xdata()[0].round(3))  # East of the centre, by √2 sin 30°.
    0.707
    """
    require_type(shape, "shape", Ellipsoid, "an ol.Ellipsoid")
    ax = ax or panels(1, height=4.2, width=4.6)[0]
    frame_net(ax)
    draw_on_net(ax, shape)
    return ax


def frame_net(ax: Axes) -> None:
    for dip in (0, -30, -60):
        ax.plot(*_on_net(directions(_TURN, dip + 0 * _TURN)).T, color=PALE if dip else INK, lw=0.8)
    ax.plot([-1, 1, np.nan, 0, 0], [0, 0, np.nan, -1, 1], color=PALE, lw=0.8)
    for name, (x, y) in zip("NESW", 1.15 * _CIRCLE[:120:30, ::-1], strict=True):
        ax.text(x, y, name, ha="center", va="center")
    ax.set(xlim=(-1.25, 1.25), ylim=(-1.5, 1.25), aspect="equal")
    ax.set_axis_off()


def draw_on_net(ax: Axes, shape: Ellipsoid) -> None:
    plane, _ = Plane.of_ellipsoid(shape)
    ax.plot(*_on_net(_CIRCLE[: 61 if plane.dip else None] @ plane.axes[:2]).T, color=GREY)
    axes = _on_net(rotation(shape.azimuth, shape.dip, shape.rake)[: shape.dimension])
    for place, name, colour, marker in zip(axes, AXES, COLOURS, MARKERS, strict=False):
        ax.plot(*place, marker, color=colour, ms=8, label=name)
    legend(ax, "lower center", ncols=3, columnspacing=0.6, handletextpad=0)


def _on_net(vectors: Array) -> Array:
    down = np.where(vectors[:, 2:] > 1e-12, -vectors, vectors)
    return down[:, :2] / np.sqrt(1 - down[:, 2:])

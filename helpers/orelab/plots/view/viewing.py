"""`ol.view`, and the view that it returns. See docs/view.md."""

from __future__ import annotations

import base64
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.checks import require_between, require_number, require_positive, require_type
from orelab.core.errors import InputError, expecting, listed, warn
from orelab.estimation.search import Search
from orelab.files.replacing import replace_files
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.planes import Plane
from orelab.plots.common.things import sort_things
from orelab.plots.view import browser, layers, opening
from orelab.plots.view.pose import Pose
from orelab.plots.view.scene import Scene
from orelab.plots.view.still import caption, plane_of, still
from orelab.plots.view.thinning import thin_boxes

Reach = Search | Ellipsoid


def view(
    *things: Any,
    value: str | Sequence[str] | None = None,
    cutoff: float | None = None,
    plane: Plane | None = None,
    thickness: float | None = None,
    search: Reach | Sequence[Reach] | Mapping[str, Reach] | None = None,
    at: ArrayLike | pd.DataFrame | None = None,
    azimuth: float | None = None,
    dip: float | None = None,
    zoom: float = 1,
    levels: ArrayLike | None = None,
    opacity: float | None = None,
    hide: str | Sequence[str] | None = None,
    title: str = "",
    unit: str = "",
    length_unit: str = "m",
) -> View:
    """Show holes, samples, blocks, solids and surfaces together in 3D.

    In JupyterLab you can turn the view, move its cut-off, slice it and hide its layers. Anyone who
    only reads the notebook sees a still picture. A block whose value stands for only a share of it,
    as in a model of proportions, is shrunk to that share of its volume.

    Parameters
    ----------
    *things
        Any mix of `ol.Drillholes`, frames of samples with x, y and z, strings from
        `ol.read_strings`, `ol.BlockModel`, `ol.Blocks`, `ol.Solid` and `ol.Surface`. Put them in a
        dict, such as `{"lode": lode}`, to name them in the legend.
    value
        The column that gives the colours: a grade, or a code such as the rock. With a list, each
        thing takes the first that it has, so `["rock", "au"]` shows logged holes among gold blocks.
        A thing that has none of them takes its `estimate` or its `domain`, if it has one.
    cutoff
        Blocks of a lower grade are hidden. If no blocks have a grade, it hides intervals and
        samples instead. By default all are shown, unless the blocks fill a box that would hide
        everything else: then about the richest quarter are.
    plane
        An `ol.Plane` to slice along. Whatever lies between it and you is cut away.
    thickness
        Show only a slice of this thickness, half on each side of the plane.
    search
        An `ol.Ellipsoid`, or an `ol.Search` with a radius, to draw. Put several in a list or dict.
    at
        Where to draw the search: an (x, y, z), a list of them, or a frame. By default it is drawn
        in the middle of the body.
    azimuth, dip
        The direction in which you look, in degrees: clockwise from north, and negative downwards.
        An azimuth of 0 with a dip of -90 gives a plan. By default you face the slice or the body.
    zoom
        How much to magnify the middle of the body. At 1, the whole frame fits in the picture.
    levels
        The grades at which the colour changes, such as `[0.5, 1, 2, 5]`. By default they are round
        numbers, in growing steps if the grades are skewed.
    opacity
        How solid the solids look, from 0 to 1. By default you can see what is inside them.
    hide
        The names in the legend, of layers or of codes, that are hidden at first. By default it
        is only the domain "waste", which would hide the others.
    title
        A line above the picture. Say here if the data are synthetic.
    unit, length_unit
        The units of the grade and of the coordinates, for the legend and the scale.

    Returns
    -------
    A `View`, which shows itself at the end of a cell. Its `save` writes a web page or a picture.

    Examples
    --------
    >>> import orelab as ol
    >>> blocks = ol.BlockModel(ol.Blocks((0, 0, 0), 10, (4, 1, 1))).assign(au=[0.2, 0.8, 1.5, 3])
    >>> lode = ol.Solid.from_sections({5: [(10, 0), (40, 0), (40, 10)]}, ends=5)
    >>> shown = ol.view(blocks, {"lode": lode}, value="au", cutoff=0.5, title="Synthetic lode")
    >>> shown
    <View: 'blocks', 'lode'>
    >>> shown.cutoff
    0.5
    """
    scene, palette = layers.build(sort_things(things), value, levels, str(unit))
    scene.title, scene.length_unit = str(title), str(length_unit)
    pose = _sliced(scene, Pose(cutoff=_cutoff(scene, cutoff)), plane, thickness)
    subject = opening.subject_of(scene, replace(pose, hidden=_hidden(scene, None)))
    if search is not None:
        middle = scene.origin + np.median(subject, axis=0)
        layers.add_searches(scene, palette, search, middle if at is None else at)
    elif at is not None:
        raise InputError("at is where a search is drawn, so give search too.")
    facing, down = opening.best_direction(subject, pose.plane)
    pose = replace(
        pose,
        azimuth=require_number(facing if azimuth is None else azimuth, "azimuth") % 360,
        dip=require_between(down if dip is None else dip, "dip", -90, 90),
        opacity=require_between(_opacity(scene) if opacity is None else opacity, "opacity", 0, 1),
        hidden=_hidden(scene, hide),
    )
    opening.set_frame(scene)
    _query_slice(scene, pose)
    pose = opening.aimed(scene, pose, subject, require_between(zoom, "zoom", 0.01, 1000))
    scene.boxes = [thin_boxes(scene, boxes, pose) for boxes in scene.boxes]
    scene.stops = opening.cutoff_stops(scene)
    return View(scene, pose)


def _cutoff(scene: Scene, cutoff: float | None) -> float | None:
    if cutoff is None:
        return opening.first_cutoff(scene)
    if not scene.cut:
        raise InputError("A cut-off needs a grade. Name its column with value=.")
    return require_between(cutoff, "cutoff", -1e29, 1e29)


def _sliced(scene: Scene, pose: Pose, plane: Plane | None, thickness: float | None) -> Pose:
    if plane is None:
        if thickness is not None:
            raise InputError("thickness is that of a slice, so give plane too.")
        return pose
    require_type(plane, "plane", Plane, "an ol.Plane")
    return replace(
        pose,
        plane=(plane.strike, plane.dip),
        offset=float((plane.through - scene.origin) @ plane.axes[2]),
        thickness=None if thickness is None else require_positive(thickness, "thickness"),
    )


def _query_slice(scene: Scene, pose: Pose) -> None:
    normal, middle = pose.slab()[0], scene.frame.mean(axis=0)
    reach = (np.abs(normal) @ np.ptp(scene.frame, axis=0) + (pose.thickness or 0)) / 2
    if pose.plane is not None and abs(pose.offset - middle @ normal) > reach:
        x, y, z = scene.origin + middle
        advice = f"Give it a point in the deposit, such as through=({x:.0f}, {y:.0f}, {z:.0f})."
        warn(f"The plane lies outside the frame of the view. {advice}", "doubtful plane")


def _opacity(scene: Scene) -> float:
    """Clear enough to show what is inside. Over blocks, a strong tint would falsify the grades."""
    if scene.boxes:
        return 0.12
    return 0.25 if scene.sticks or sum(skin.opacity is None for skin in scene.skins) > 1 else 1


def _hidden(scene: Scene, hide: str | Sequence[str] | None) -> tuple[int, ...]:
    """A name is a layer's if it can be, and otherwise a code's."""
    if hide is None:
        domains = {
            each.label: n for n, each in enumerate(scene.entries) if each.heading == "domain"
        }
        return (domains["waste"],) if "waste" in domains and len(domains) > 1 else ()
    numbers = {entry.label: n for n, entry in enumerate(scene.entries)}  # Layers are entered last.
    names = [str(name) for name in (hide if isinstance(hide, list | tuple | set) else [hide])]
    if unknown := [name for name in names if name not in numbers]:
        raise InputError(f"hide names '{unknown[0]}', but the legend has {listed(numbers)}.")
    return tuple(numbers[name] for name in names)


class View:
    """A 3D view, as `ol.view` returns it.

    It follows what you do to it in JupyterLab, so what you save is what you last saw.

    Parameters
    ----------
    scene, pose
        What is drawn, and how it is seen at first. `ol.view` makes both.

    Examples
    --------
    >>> import orelab as ol
    >>> shown = ol.view(ol.Blocks((0, 0, 0), 10, 3), azimuth=45, dip=-30)
    >>> shown.azimuth, shown.dip, shown.plane
    (45.0, -30.0, None)
    """

    def __init__(self, scene: Scene, pose: Pose) -> None:
        self._scene, self._pose = scene, pose
        self._live: Any = None

    @property
    def azimuth(self) -> float:
        """The direction in which you are looking, in degrees clockwise from north."""
        return self._pose.azimuth

    @property
    def dip(self) -> float:
        """How steeply you are looking, in degrees. It is negative downwards."""
        return self._pose.dip

    @property
    def cutoff(self) -> float | None:
        """The cut-off, or None if every grade is shown."""
        return self._pose.cutoff

    @property
    def plane(self) -> Plane | None:
        """The `ol.Plane` of the slice, or None if there is no slice."""
        return None if self._pose.plane is None else plane_of(self._scene, self._pose)

    def to_html(self) -> str:
        """Make a web page in which the view works without Python or a network.

        Returns
        -------
        The text of the whole page. To put it in another page, escape it as the `srcdoc` of an
        `iframe`.
        """
        return browser.page(self._scene, self._pose, self.to_png(), self._described())

    def to_png(self) -> bytes:
        """Draw the still picture. This needs no browser.

        Returns
        -------
        The bytes of a PNG file, 900 pixels wide and 560 high.
        """
        return still(self._scene, self._pose)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the view to a file, as a web page or as a still picture.

        Parameters
        ----------
        path
            A name that ends in .html for the page, or in .png for the picture. The picture is 1,800
            pixels wide, which is enough for print.
        """
        require_type(path, "path", (str, os.PathLike), "the name of a file")
        file = Path(path).expanduser()
        if (ending := file.suffix.lower()) not in (".html", ".htm", ".png"):
            raise InputError(f"Cannot save a view as '{file.name}'. End the name in .html or .png.")
        content = still(self._scene, self._pose, 2) if ending == ".png" else self.to_html().encode()
        replace_files({file: lambda stream: stream.write(content)})

    def _names(self) -> str:
        return listed((entry.label for entry in self._scene.entries if not entry.heading), 12)

    def _described(self) -> str:
        return f"A 3D view of {self._names()}. {caption(self._scene, self._pose)}"

    def _moved(self, pose: dict[str, Any]) -> None:
        lists: dict[str, Any]
        lists = {name: tuple(each) for name, each in pose.items() if isinstance(each, list)}
        self._pose = Pose(**pose | lists)
        with expecting("no font"):  # The first picture has said so.
            self._live.still, self._live.alt = self.to_png(), self._described()

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live view, and a picture for wherever no kernel runs."""
        from orelab.plots.view.widget import LiveView  # A script that only saves need not wait.

        if self._live is None:
            self._live = LiveView(lambda: browser.packed(self._scene, self._pose), self._moved)
        self._live.still, self._live.alt = self.to_png(), self._described()
        shown = {"text/plain": repr(self), "image/png": base64.b64encode(self._live.still).decode()}
        data, metadata = self._live._repr_mimebundle_(**options)
        return data | shown, metadata

    def __repr__(self) -> str:
        return f"<View: {self._names()}>"

"""How well a solid honours the logs, and the solids that know their own logs."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Mask
from orelab.core.checks import require_type
from orelab.core.frozen import FrozenDict
from orelab.core.values import settle
from orelab.geology._crossings import stretches
from orelab.geology._logs import Logs, Marks, Ore, marks_of
from orelab.geology._nearest import nearest_neighbour_volume
from orelab.geometry.coordinates import coordinate_frame
from orelab.geometry.solids import Solid
from orelab.samples.drilling.drillholes import Drillholes


class Orebody(Solid):
    """A solid that was modelled from logs, as `vein` and `shell` give it.

    It can be used wherever an `ol.Solid` can.

    Parameters
    ----------
    vertices, faces
        As for `ol.Solid`.
    logs
        The ore and waste from which it was made. `vein` and `shell` supply this.
    choices
        The settings that made it.

    Attributes
    ----------
    choices
        Each setting by the name of its argument, with those that were worked out from the data.

    Examples
    --------
    >>> import orelab as ol
    >>> lode = ol.geology.vein(ol.teaching.SulphideLens().holes, "rock", "sulphide")
    >>> isinstance(lode, ol.Solid), lode.closed
    (True, True)
    """

    choices: Mapping[str, Any]
    _logs: Logs | Marks

    def __init__(
        self, vertices: ArrayLike, faces: ArrayLike, logs: Logs | Marks, choices: Mapping[str, Any]
    ) -> None:
        super().__init__(vertices, faces)
        settle(self, _logs=logs, choices=FrozenDict(choices))

    @property
    def report(self) -> pd.Series[float]:
        """How well the solid honours its logs. `check_solid` says what each figure is."""
        return self._report.copy()

    @cached_property
    def _report(self) -> pd.Series[float]:
        return _report(self, self._logs)


def check_solid(
    solid: Solid,
    holes: Drillholes | pd.DataFrame,
    value: str,
    ore: Ore,
    *,
    missing: str = "waste",
) -> pd.Series[float]:
    """Measure how well any solid honours the logs, such as a wireframe from another program.

    Parameters
    ----------
    solid
        A closed `ol.Solid`.
    holes
        The `ol.Drillholes`, or a frame of samples with `x`, `y` and `z`. A frame's rows count by
        their `length`, or as 1 each if there is no such column.
    value
        The name of the column of logged codes or of grades.
    ore
        What should be inside: a code, a list of codes, or the least grade.
    missing
        Core with no code or grade is "waste", or is left out with "ignore".

    Returns
    -------
    A Series of these figures. Lengths are measured along the holes.

    ore_logged
        The length of ore in the holes.
    ore_left_out
        The part of that which is outside the solid.
    waste_taken_in
        The length of waste inside the solid.
    volume
        The solid's volume.
    nearest_neighbour_volume
        The volume of the rock whose nearest logged point is ore, after assays are composited as for
        `shell`. It reaches a little over half the spacing of the holes beyond the outermost ore,
        and two spacings between holes. A large difference between the two volumes needs a reason.
        It is missing if there is only one hole.

    Examples
    --------
    >>> import orelab as ol
    >>> box = ol.Solid.from_sections({-5: [(-5, 0), (5, 0), (5, 2), (-5, 2)]}, ends=10)
    >>> samples = pd.DataFrame({"x": 0, "y": 0, "z": [0.5, 1.5, 2.5, 3.5], "au": [0, 4, 6, 0]})
    >>> check_solid(box, samples, "au", 1)[["ore_left_out", "waste_taken_in"]].tolist()
    [1.0, 1.0]
    """
    require_type(solid, "solid", Solid, "an ol.Solid")
    if isinstance(holes, pd.DataFrame):
        return _report(solid, marks_of(holes, value, ore))
    return _report(solid, Logs(holes, value, ore, missing))


def _report(solid: Solid, logs: Logs | Marks) -> pd.Series[float]:
    if isinstance(logs, Logs):
        length, ore, middles = _cut_at_walls(logs, solid)
    else:
        length, ore, middles = logs.length, logs.ore, coordinate_frame(logs.places)
    inside = solid.contains(middles).to_numpy()
    figures = {
        "ore_logged": length[ore].sum(),
        "ore_left_out": length[ore & ~inside].sum(),
        "waste_taken_in": length[inside & ~ore].sum(),
        "volume": solid.volume,
        "nearest_neighbour_volume": nearest_neighbour_volume(logs),
    }
    return pd.Series(figures).round(1)


def _cut_at_walls(logs: Logs, solid: Solid) -> tuple[Array, Mask, pd.DataFrame]:
    pieces, middles = stretches(logs.holes, [solid], logs.runs.spans)
    run = logs.runs.spans.covering(pieces)
    return pieces.length[run >= 0], logs.runs.ore[run[run >= 0]], middles[run >= 0]

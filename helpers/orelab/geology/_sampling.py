"""A shell's field on a lattice that covers the ground which the shell may take."""

import numpy as np

from orelab.core.arrays import Array
from orelab.core.errors import InputError
from orelab.geology._contouring import WIDEST, Lattice
from orelab.geology._distances import Distances
from orelab.geology._drilling import rounded
from orelab.geology._envelope import Envelope, distances

_USUAL_NODES, _MOST_NODES = 1_000_000, 8_000_000
_USUAL_TRIANGLES, _MOST_TRIANGLES = 200_000, 2_000_000
_BALL = 2.0  # The radius of a ball that cannot pass between neighbouring holes, in spacings.
_WIDEST_GAP = 1.5  # A barren hole further from the ore is taken to be this many spacings away.
_SLACK = 2.0  # In cells: more than the diagonal of one, so that the outermost nodes are outside.


class Ground:
    """Where a shell may lie: near the ore, and in drilled ground or within `extend` of it.

    Lengths are in the coordinates of the distances, but for a resolution, which is a true length.
    Whatever is worked out uses the middling looseness and `extend`, or shells would not be nested.
    """

    def __init__(self, signed: Distances, unit: float, usual_extend: float) -> None:
        self._signed, self._unit, self._usual = signed, unit, (0.5, usual_extend)
        self._gap = signed.spacing.gap
        self._ore = Envelope(signed.ore.data, _BALL * self._gap)
        self._drilled = Envelope(signed.core, _BALL * self._gap)

    def _reach(self, looseness: float, extend: float) -> float:
        return max(extend, looseness * _WIDEST_GAP * self._gap)

    def _room(self, beyond: Array, looseness: float, extend: float) -> Array:
        return np.minimum(self._reach(looseness, extend) - beyond[0], extend - beyond[1])

    def affordable(self, resolution: float) -> float:
        """This resolution, or a coarser one, at which the main ore takes no more than is usual."""
        main, reach = self._ore, self._reach(*self._usual)
        if self._signed.main.n < self._signed.ore.n:
            main = Envelope(self._signed.main.data, _BALL * self._gap)
        # A lattice of twice the side has an eighth of the nodes, and a quarter of the triangles.
        while (nodes := main.nodes(2 * resolution / self._unit, reach, _USUAL_NODES // 8)) is None:
            resolution = rounded(1.2 * resolution)
        if len(nodes) * 8 < _USUAL_TRIANGLES / 2:
            return resolution
        triangles = 4 * self._sampled(2 * resolution, *self._usual)[2]
        return rounded(resolution * max(1, triangles / _USUAL_TRIANGLES) ** 0.5)

    def sampled(self, resolution: float, looseness: float, extend: float) -> tuple[Lattice, Array]:
        """The lattice, and the field on it, which is above zero in the shell."""
        lattice, field, _ = self._sampled(resolution, looseness, extend)
        if lattice.triangles(field > 0) > _MOST_TRIANGLES:
            raise _too_fine(resolution)
        return lattice, field

    def _sampled(
        self, resolution: float, looseness: float, extend: float
    ) -> tuple[Lattice, Array, int]:
        """With the number of triangles in the middling shell of the main ore."""
        cell, most = resolution / self._unit, np.maximum((looseness, extend), self._usual)
        nodes = self._ore.nodes(cell, self._reach(*most) + _SLACK * cell, _MOST_NODES)
        if nodes is None:
            raise _too_fine(resolution)
        if np.abs(nodes).max() >= WIDEST - 1:
            raise InputError("Some ore is very far from the rest. Check the holes' coordinates.")
        lattice = Lattice(nodes)
        places = (lattice.nodes + 0.5) * cell
        beyond = np.array([self._ore.beyond(places), np.zeros(len(places))])
        # The drilled ground holds the ore, so only places outside the ore can be outside it.
        outer = (beyond[0] > 0) & (beyond[0] <= self._reach(*most) + _SLACK * cell)
        beyond[1, outer] = self._drilled.beyond(places[outer])
        needed, pulls = self._room(beyond, *most) > -_SLACK * cell, np.zeros((2, len(places)))
        pulls[:, needed] = self._signed.pulls(places[needed])
        main = self._room(beyond, *self._usual) > 0
        if self._signed.main.n < self._signed.ore.n:
            main[main] = np.isfinite(distances(self._signed.main, places[main], 4 * self._gap))
        ore, waste = pulls[0] * self._signed.weight(places[main], pulls[:, main]), pulls[1]
        field = looseness * ore - (1 - looseness) * waste
        field = np.minimum(2 * field, self._room(beyond, looseness, extend))
        return lattice, field, lattice.triangles(main & (ore > waste))


def _too_fine(resolution: float) -> InputError:
    return InputError(
        f"A resolution of {resolution:g} needs more than {_MOST_NODES:,} cells or "
        f"{_MOST_TRIANGLES:,} triangles. Give a larger `resolution` or a smaller `extend`, or "
        "model fewer holes at a time."
    )

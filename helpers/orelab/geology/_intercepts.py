"""Finding, among all the ore in the holes, the intercepts that belong to one vein."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.errors import InputError, counted
from orelab.geology._drilling import weighted_median
from orelab.geology._logs import Logs, Runs
from orelab.geology._sheets import Sheet, in_line
from orelab.geometry.planes import Plane, strike_and_dip
from orelab.samples.drilling.depths import changes

_ROUNDS = 6
_OF_THE_PARTING = 0.4  # A step of more than this would be a jump to the parallel vein.
_BY_CHANCE = 0.02  # A weak intercept is refused if a stray is likelier than this to fit as well.
_LEAST_SINE = np.sin(np.radians(10))


class Intercepts(NamedTuple):
    """Passages of holes through ore, in order of hole and depth."""

    hole: Integers
    ore: Array  # The length of ore, without the waste between its parts.
    strength: Array  # The same, with more weight for higher grades.
    entry: Array  # The x, y and z of the top.
    exit: Array
    open: Mask  # Two columns: whether the ore may go on above the top, and below the bottom.

    @property
    def middle(self) -> Array:
        return (self.entry + self.exit) / 2

    def take(self, rows: np.ndarray) -> "Intercepts":
        return Intercepts(*(column[rows] for column in self))


def found_in(logs: Logs, max_gap: float | None) -> Intercepts:
    runs = logs.runs
    shut = np.c_[runs.touching, np.r_[runs.touching[1:], False]][runs.ore]
    ore = runs.take(runs.ore)
    gaps = np.where(changes(ore.hole), np.inf, ore.top - np.roll(ore.bottom, 1)) - 1e-6
    strength = logs.strength(ore.spans)
    starts = _unbridged(ore, gaps, strength) if max_gap is None else gaps > max_gap
    first = np.flatnonzero(starts)
    last = np.r_[first[1:], len(starts)] - 1
    hole, top, bottom = ore.spans.joined(starts)
    length, strength = np.add.reduceat([ore.length, strength], first, axis=1)
    opened = ~np.c_[shut[first, 0], shut[last, 1]]
    return Intercepts(hole, length, strength, logs.at(hole, top), logs.at(hole, bottom), opened)


def _unbridged(ore: Runs, gaps: Array, strength: Array) -> Mask:
    """Ore must carry the waste that joins it on. Half a hole's usual ore parts any two veins."""
    widest = weighted_median(np.bincount(ore.hole, ore.length).astype(np.float64)) / 2
    starts = np.ones(len(gaps), bool)
    while True:
        first = np.flatnonzero(starts)
        sums = np.add.reduceat(strength, first)
        bridged = gaps[first] <= np.minimum(sums, np.roll(sums, 1)).clip(max=widest)
        if not bridged.any():
            return starts
        starts[first[bridged]] = False


def in_plane(places: Array, plane: Plane) -> Array:
    """Along the strike, down the dip, and across the plane."""
    return (places - plane.through) @ plane.axes.T


def of_one_vein(found: Intercepts, given: Plane | None, drilled: float) -> tuple[Mask, Plane]:
    """The intercepts that lie along one smooth surface and hold the most ore, and their plane."""
    if (count := len(np.unique(found.hole))) < 3:
        raise InputError(
            f"A vein needs intercepts in three holes or more, and there is ore in "
            f"{counted(count, 'hole')}. Name more codes, or lower the cut-off."
        )
    starts, doubts = _first_guesses(found, given, drilled)
    tries = [_Surface(found, start, given, doubts) for start in starts]
    roughness = min(each.roughness for each in tries)
    surface = max(tries, key=lambda each: each.merit(roughness))
    chosen = surface.chosen | surface.second_passages()
    plane = given or _plane_of(found.take(chosen))
    if given is None:
        _require_breadth(found.take(chosen), plane)
    return chosen, Plane(plane.strike, plane.dip, tuple(found.middle[chosen].mean(axis=0)))


class _Doubts(NamedTuple):
    """The signs that some intercepts belong to something else."""

    crowded: bool  # Whether holes often have several.
    parting: float  # The distance to a parallel vein, if there is one.
    rates: Array  # For each intercept, the strays as strong as it in a unit length of core.


def _first_guesses(
    found: Intercepts, given: Plane | None, drilled: float
) -> tuple[list[Mask], _Doubts]:
    """Weak intercepts are the likeliest to be stray, so the stronger ones set the first surface."""
    best = _best_of_each(found.hole, found.strength, found.ore > 0)
    strongest = np.sort(found.strength[best])
    strong = found.strength >= min(weighted_median(strongest) / 2, strongest[-6:][0])
    starts, parting, stray = [best & strong], np.inf, ~best & ~strong
    both = strong & (np.bincount(found.hole, strong)[found.hole] > 1)
    if len(np.unique(found.hole[both])) >= max(5, starts[0].sum() / 5):
        # Of two parallel veins, the strongest intercepts are a mixture. Try each side as well.
        across = in_plane(found.middle, given or _plane_of(found.take(both)))[:, 2]
        starts += [_best_of_each(found.hole, side * across, both) for side in (1, -1)]
        parting = np.median(np.abs(np.diff(across[both]))[np.diff(found.hole[both]) == 0])
        from_best = np.abs(across - np.bincount(found.hole, across * best)[found.hole])
        stray &= np.abs(from_best - parting) > _OF_THE_PARTING * parting
    strays = np.sort(found.strength[stray])
    rates = ~strong * (len(strays) - np.searchsorted(strays, found.strength)) / drilled
    crowded = len(np.unique(found.hole[~best])) > best.sum() / 10
    return starts, _Doubts(bool(crowded), parting, rates)


class _Surface:
    """From a first guess, drops the intercepts that stand out, and takes in those that fit."""

    def __init__(
        self, found: Intercepts, chosen: Mask, given: Plane | None, doubts: _Doubts
    ) -> None:
        self._found, self._doubts = found, doubts
        plane = given or _plane_of(found.take(chosen))
        self._places = in_plane(found.middle, plane)
        self._widths = np.abs((found.exit - found.entry) @ plane.axes[2])
        self.thickness = float(np.median(self._widths[chosen])) + 1e-9
        self._fit(chosen)
        for _ in range(_ROUNDS):
            self._prune()
            merits = np.log(found.strength) - 4 * self._misfit**2
            better = _best_of_each(found.hole, merits, self._misfit <= 1)
            if (better == self.chosen).all() or better.sum() < 3:
                break
            self._fit(better)
        self._prune()

    def _fit(self, chosen: Mask) -> None:
        flat, across = self._places[:, :2], self._places[:, 2]
        sheet = Sheet(flat[chosen], across[chosen], True)
        self.chosen, self._off = chosen, across - sheet(flat)
        # A hole's own intercept must not vouch for itself, or speak against the hole's others.
        own = np.zeros(self._found.hole.max() + 1)
        own[self._found.hole[chosen]] = sheet.surprises
        self._surprise = np.abs(self._off + own[self._found.hole])
        apart, self._neighbours = KDTree(flat[chosen]).query(flat, min(4, int(chosen.sum())))
        reach = apart[:, 1:].mean(axis=1) + 1e-9
        crowded, parting, rates = self._doubts
        usual = np.median((self._surprise / reach)[chosen])
        slope = np.clip(8 * usual, 0.25, 1) if crowded else 1
        allowed = np.fmax(self.thickness, self._widths / 2) + slope * reach
        allowed = allowed.clip(max=max(_OF_THE_PARTING * parting, self.thickness / 2))
        window = 2 * (self._surprise + usual * reach) + self.thickness
        self._misfit = np.fmax(self._surprise / allowed, rates * window / _BY_CHANCE)

    def _prune(self) -> None:
        """A stray intercept makes its neighbours look stray too, so only the worst of them go."""
        while True:
            misfit = self._misfit[self.chosen]
            worst = (misfit > 1) & (misfit >= misfit[self._neighbours[self.chosen]].max(axis=1))
            if not worst.any() or self.chosen.sum() - worst.sum() < 5:
                return
            kept = self.chosen.copy()
            kept[np.flatnonzero(kept)[worst]] = False
            self._fit(kept)

    @property
    def roughness(self) -> float:
        return 2 * float(np.median(self._surprise[self.chosen])) + self.thickness / 20

    def merit(self, roughness: float) -> float:
        """The ore that it holds, less that which a surface so rough would not have predicted."""
        fitting = np.exp(-((self._surprise / roughness) ** 2))
        return float(np.sum((self._found.strength * fitting)[self.chosen]))

    def second_passages(self) -> Mask:
        """Where a hole meets a curved vein again, well away from its first intercept."""
        hole, flat = self._found.hole, self._places[:, :2]
        first = np.full((hole.max() + 1, 2), np.nan)
        first[hole[self.chosen]] = flat[self.chosen]
        apart = np.linalg.norm(flat - first[hole], axis=1)
        near = np.abs(self._off) <= 0.3 * apart
        return near & (apart > 2 * self.thickness) & (self._misfit <= 1)


def _best_of_each(hole: Integers, merits: Array, allowed: Mask) -> Mask:
    rows = np.flatnonzero(allowed)
    rows = rows[np.lexsort([-merits[rows], hole[rows]])]
    return np.isin(np.arange(len(hole)), rows[changes(hole[rows])])


def _plane_of(found: Intercepts) -> Plane:
    """Least squares, on the intercepts that are not far from the rest or from their plane."""
    middles = found.middle
    far = np.linalg.norm(middles - np.median(middles, axis=0), axis=1)
    kept = far <= 4 * np.median(far) + 1e-9
    kept |= kept.sum() < 5
    for _ in range(_ROUNDS):
        centre = middles[kept].mean(axis=0)
        normal = np.linalg.svd(middles[kept] - centre, full_matrices=False)[2][2]
        off = np.abs((middles - centre) @ normal)
        if (near := kept & (off <= 4 * np.median(off) + 1e-6)).sum() < 5:
            break
        kept = near
    strike, dip = strike_and_dip(normal)
    return Plane(round(strike, 6), round(dip, 6), tuple(centre))


def _require_breadth(found: Intercepts, plane: Plane) -> None:
    """On one section, the plane that fits best is the section itself, with the holes in it."""
    ways = found.exit - found.entry
    sines = np.abs(ways @ plane.axes[2]) / np.linalg.norm(ways, axis=1)
    if in_line(found.middle) or np.median(sines) < _LEAST_SINE:
        raise InputError(
            "The intercepts lie on one line or one section, or the holes run along the body and "
            "not across it, so they do not fix the vein's attitude. Give it, as in "
            "plane=ol.Plane(strike=30, dip=70). For a body that is not tabular, use shell."
        )

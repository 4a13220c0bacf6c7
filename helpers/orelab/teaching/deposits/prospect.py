"""An invented gold lode and its drilling, for the lessons on drillholes and domains."""

from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_columns, require_seed
from orelab.core.errors import InputError
from orelab.geometry.coordinates import AXES, coordinate_frame, read_coordinates
from orelab.geometry.planes import Plane
from orelab.geometry.rotation import directions

_DIP = np.radians(50)
_FRAME = np.array([(np.cos(_DIP), 0, -np.sin(_DIP)), (0, 1, 0), (np.sin(_DIP), 0, np.cos(_DIP))])
_BACKGROUND, _CORE, _RAMP, _ENRICHMENT = 0.05, 4.0, 20, 2.5
_RANGES, _LOG_DEVIATION, _WAVES = np.array([90, 90, 12]), 0.5, 200
_VEINS, _VEIN_LENGTHS, _CONTRAST = 0.3, (0.3, 0.4, 0.5), 4.0
_SHAPE = 4.0  # Of the gamma noise of one metre of core, whose CV is therefore 0.5.
_STEP, _LONGEST, _SURVEYED = 0.1, 300, 30


class Prospect:
    """A synthetic gold lode that dips 50° east, cut by 40 curved holes.

    Basalt lies above it and shale below. Gold stops dead at the footwall, but fades over 20 m
    through the hanging wall, and weathering has enriched a level band of the lode. The geologist
    cuts host rock into 2 m samples and the lode into 1 m, but takes each rich veinlet on its own.
    Lengths are in metres and grades in g/t. It imitates no real deposit.

    Parameters
    ----------
    seed
        The seed of the random numbers. It changes the grades and the holes, but not the geology.

    Attributes
    ----------
    collar, survey, assay, geology
        The tables of the drilling, as a mine keeps them. Dips are negative downwards.
    paths
        Where the holes truly are, with `hole`, `depth`, `x`, `y` and `z`.
    PLANE
        The plane of the lode.

    Examples
    --------
    >>> Prospect().geology.columns.tolist()
    ['hole', 'from', 'to', 'rock', 'weathering']
    """

    PLANE = Plane(strike=0, dip=50, through=(0, 0, 300))

    def __init__(self, seed: int | None = 0) -> None:
        for_field, for_holes = map(np.random.default_rng, require_seed(seed).spawn(2))
        # Cauchy frequencies give an exponential covariance.
        cauchy = for_field.normal(size=(_WAVES, 3)) / for_field.normal(size=(_WAVES, 1))
        self._waves = (3 * cauchy / _RANGES @ _FRAME).T
        self._phases = for_field.uniform(0, 2 * np.pi, _WAVES)
        holes = [self._drill(number, for_holes) for number in range(40)]
        self.collar, self.survey, self.assay, self.geology, self.paths = (
            pd.concat(parts, ignore_index=True) for parts in zip(*holes, strict=True)
        )

    def truth(self, places: pd.DataFrame) -> pd.DataFrame:
        """The true geology and grade at some places, without the noise of a sample.

        Parameters
        ----------
        places
            A frame with `x`, `y` and `z`.

        Returns
        -------
        A frame with `x`, `y`, `z`, `rock`, `weathering`, `footwall`, `hanging_wall` and `au`. The
        two walls are the distances from those contacts, square to the lode's plane, and positive
        towards the lode.
        """
        require_columns(places, AXES, "the places")
        if not np.isfinite(at := read_coordinates(places, "the places")).all():
            raise InputError("Every place needs an x, a y and a z.")
        geology = _geology(at)
        return coordinate_frame(at, places.index).assign(**geology, au=self._grade(at, geology))

    def section(self, y: float = 80, cell: float = 2) -> pd.DataFrame:
        """The truth on a west-east section across the lode, where the drilling has reached.

        Parameters
        ----------
        y
            The section's northing, in metres.
        cell
            The spacing of the grid of points, in metres.

        Returns
        -------
        A frame with the columns of `truth`, and a row for each point.
        """
        x, z = np.meshgrid(np.arange(cell / 2, 190, cell), np.arange(140 + cell / 2, 296, cell))
        grid = self.truth(pd.DataFrame({"x": x.ravel(), "y": y, "z": z.ravel()}))
        return grid.query("footwall > -14 and hanging_wall > -24").reset_index(drop=True)

    def as_received(self) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        """The drilling tables with eight mistakes planted in them, for the reader to find.

        Returns
        -------
        Copies of the collar, survey and assay tables.
        """
        collar, survey, assay = self.collar.copy(), self.survey.copy(), self.assay.copy()

        def row(table: pd.DataFrame, hole: str, number: int) -> Any:
            return table.index[table.hole == hole][number]

        collar.loc[collar.hole == "P22", "z"] += 50
        survey.loc[row(survey, "P15", 2), "azimuth"] -= 200
        survey.loc[survey.hole == "P19", "dip"] *= -1
        assay.loc[row(assay, "P04", 10), "to"] += 1
        swapped = row(assay, "P12", 20)
        assay.loc[swapped, ["from", "to"]] = assay.loc[swapped, ["to", "from"]].to_numpy()
        assay.loc[assay.hole == "P30", "au"] *= 1000
        assay.loc[row(assay, "P35", 5), "au"] = -99
        assay.loc[assay.hole == "P09", "hole"] = "P-9"
        return collar, survey, assay

    def __repr__(self) -> str:
        return f"<Synthetic gold prospect: {len(self.collar)} holes, {len(self.assay):,} assays>"

    def _grade(self, places: Array, geology: dict[str, Any]) -> Array:
        field = np.sqrt(2 / _WAVES) * np.cos(places @ self._waves + self._phases).sum(axis=1)
        ramp = np.clip(0.5 + geology["hanging_wall"] / _RAMP, 0, 1) * (geology["footwall"] > 0)
        enriched = (geology["rock"] == "lode") & (geology["weathering"] == "supergene")
        mean = (_BACKGROUND + _CORE * ramp) * np.where(enriched, _ENRICHMENT, 1)
        return mean * np.exp(_LOG_DEVIATION * field - _LOG_DEVIATION**2 / 2)

    def _drill(self, number: int, random: np.random.Generator) -> tuple[pd.DataFrame, ...]:
        (section, place), hole = divmod(number, 8), f"P{number + 1:02}"
        x, y = random.normal((32 + 30 * place + 12 * (section % 2), 40 * section), 2).round(1)
        top = np.array([x, y, round(300 + 2 * np.sin(x / 70 + y / 90), 1)])
        depth = np.arange(round(_LONGEST / _STEP) + 1) * _STEP
        swing, lift = random.normal((0.07, 0.06), 0.025)  # Degrees a metre.
        azimuth = 270 + swing * depth + np.sin(depth / 25 + number) - np.sin(number)
        dip = -60 + lift * depth
        along = directions(azimuth, dip)
        path = top + np.vstack([np.zeros(3), _STEP * np.cumsum(along[1:] + along[:-1], axis=0) / 2])
        logged = _geology(middles := (path[1:] + path[:-1]) / 2)
        end = 10 * (int(np.argmax(logged["footwall"] < -16)) // 10)  # In steps, as are all depths.
        codes = pd.DataFrame({name: logged[name][:end] for name in ("rock", "weathering")})
        new = (codes != codes.shift()).to_numpy()
        units, read = np.flatnonzero(new.any(axis=1)), np.r_[0 : end : 10 * _SURVEYED, end]
        edges, factors = _cut(np.r_[np.flatnonzero(new[:, 0]), end], logged["rock"], random)
        within = middles[(edges[:-1, None] + np.outer(np.diff(edges), [1, 3, 5]) // 6).ravel()]
        au = self._grade(within, _geology(within)).reshape(-1, 3).mean(axis=1) * factors
        tables: tuple[pd.DataFrame, ...] = (
            coordinate_frame(top[None]).assign(depth=end / 10),
            pd.DataFrame({"depth": depth, "azimuth": azimuth, "dip": dip}).take(read).round(1),
            _intervals(edges).assign(au=au.round(2).clip(0.01)),
            _intervals(np.r_[units, end]).join(codes.iloc[units].reset_index(drop=True)),
            coordinate_frame(path[: end + 1 : 10]).assign(depth=np.arange(end // 10 + 1.0)),
        )
        return tuple(table.assign(hole=hole)[["hole", *table.columns]] for table in tables)


def _geology(places: Array) -> dict[str, Any]:
    down, along, across = ((places - (0, 0, 300)) @ _FRAME.T).T
    footwall = across - 2 * np.sin(down / 35 + along / 60)
    hanging_wall = 15 + 3 * np.sin(down / 45 - along / 50) - footwall
    below = 300 - places[:, 2] + 2 * np.sin(places[:, 0] / 30)
    return {
        "rock": np.select([footwall <= 0, hanging_wall <= 0], ["shale", "basalt"], "lode"),
        "weathering": np.select([below < 26, below < 50], ["oxide", "supergene"], "fresh"),
        "footwall": footwall,
        "hanging_wall": hanging_wall,
    }


def _cut(contacts: Any, rock: Any, random: np.random.Generator) -> tuple[Any, Array]:
    """The samples' ends in steps, and the factor, 1 on average by length, on each one's grade."""
    share = _VEINS * np.mean(_VEIN_LENGTHS) / (_VEINS * np.mean(_VEIN_LENGTHS) + 1 - _VEINS)
    plain, edges, factors = 1 / (1 + share * (_CONTRAST - 1)), [0], []
    for contact in contacts[1:]:
        lode = rock[contact - 1] == "lode"
        while edges[-1] < contact:
            vein = lode and random.random() < _VEINS
            length = random.choice(_VEIN_LENGTHS) if vein else 1 if lode else 2
            stop = edges[-1] + round(length / _STEP)
            edges.append(stop if stop <= contact - 3 else contact)
            factors.append(plain * _CONTRAST if vein else plain if lode else 1)
    shape = _SHAPE * _STEP * np.diff(edges)
    return np.array(edges), np.array(factors) * random.gamma(shape, 1 / shape)


def _intervals(edges: Any) -> pd.DataFrame:
    return pd.DataFrame({"from": edges[:-1] / 10, "to": edges[1:] / 10})

"""A deposit for each student to estimate, and a score against its truth."""

import hashlib
from functools import cached_property
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from orelab.core.errors import InputError, counted, expecting, listed
from orelab.estimation import (
    ByDomain,
    Estimator,
    InverseDistance,
    NearestNeighbour,
    Search,
    estimate,
)
from orelab.files.tables import read_table
from orelab.geometry.targets import Blocks, Points
from orelab.samples.drilling.drillholes import Drillholes
from orelab.teaching.deposits.prospect import Prospect

_CORNER, _SIZE, _COUNT, _POINTS = (0, 0, 150), (10, 10, 10), (16, 17, 13), 5
_DENSITY, _CUTOFF = 2.7, 3.5
_SMALLEST_SEED = 10**12  # A student could try every smaller one in turn, or the likely ones.
_README = """\
SYNTHETIC DATA for {student}. This gold deposit was made by a computer and does not exist.

synthetic_collar.csv   hole, x, y, z, depth
synthetic_survey.csv   hole, depth, azimuth, dip (negative downwards)
synthetic_assay.csv    hole, from, to, au
synthetic_geology.csv  hole, from, to, rock, weathering
synthetic_blocks.csv   block, x, y, z (its centre), weathering, tonnes

Lengths are in metres and grades in g/t. Blocks are 10 m cubes.
A block's tonnes and grade are those of the part of it that is lode of the stated weathering.
Hand in a CSV file with the columns block and estimate, and one row for each block.
"""


class Assignment:
    """One student's synthetic deposit: the lode of a `Prospect`, cut by 40 holes.

    The seed and the student's name together fix the holes and the grades, so nothing need be stored
    between handing out and marking. Everyone gets the same geology and blocks.

    Parameters
    ----------
    seed
        The teacher's secret: a whole number of 13 digits or more, such as `secrets.randbits(100)`
        gives.
    student
        The student's name or number, as text. Capitals and extra spaces do not matter.

    Attributes
    ----------
    student
        The name, without extra spaces.

    Examples
    --------
    >>> task = Assignment(seed=5_839_201_746_550_318, student="s001")
    >>> task.blocks.columns.tolist()
    ['block', 'x', 'y', 'z', 'weathering', 'tonnes']
    >>> task.score(task.blocks.assign(estimate=1.0)).index.tolist()
    ['submitted', 'mean', 'domain means', 'nearest neighbour', 'inverse distance', 'truth']
    """

    def __init__(self, seed: int, student: str) -> None:
        if not isinstance(seed, int | np.integer) or seed < _SMALLEST_SEED:
            raise InputError(
                "seed must be a whole number of 13 digits or more, so that nobody can guess it. "
                "Make one with secrets.randbits(100), and keep it."
            )
        if not isinstance(student, str) or not student.strip():
            raise InputError(f"student must be a name or a number in quotes, not {student!r}.")
        self.student = " ".join(student.split())
        digest = hashlib.sha256(f"{seed}:{self.student.casefold()}".encode()).digest()
        self._deposit = Prospect(int.from_bytes(digest[:16]))

    @property
    def blocks(self) -> pd.DataFrame:
        """The blocks to estimate, which are the 10 m cubes whose centres are in the lode.

        A block's `tonnes` are those of the part of it that is lode, with the same `weathering` as
        its centre.
        """
        return self._truth.drop(columns="au").reset_index()

    def write(self, folder: str | PathLike[str]) -> list[Path]:
        """Write the student's files, which hold neither the seed nor the truth.

        Parameters
        ----------
        folder
            Where to write them. It is made if it does not exist. No file is overwritten.

        Returns
        -------
        The paths of the five tables and of the note that explains them.
        """
        tables = {
            "collar": self._deposit.collar,
            "survey": self._deposit.survey,
            "assay": self._deposit.assay,
            "geology": self._deposit.geology,
            "blocks": self.blocks,
        }
        texts = {
            Path(folder, f"synthetic_{name}.csv"): table.to_csv(index=False, lineterminator="\n")
            for name, table in tables.items()
        }
        texts[Path(folder, "README.txt")] = _README.format(student=self.student)
        if taken := [path.name for path in texts if path.exists()]:
            raise InputError(f"{folder} already holds {listed(taken)}. Choose another folder.")
        Path(folder).mkdir(parents=True, exist_ok=True)
        for path, text in texts.items():
            path.write_text(text, encoding="utf-8")
        return list(texts)

    def score(self, submitted: str | PathLike[str] | pd.DataFrame) -> pd.DataFrame:
        """Compare a student's estimates, and four simple baselines, with the truth.

        Every score but the slope weights the blocks by their tonnes.

        Parameters
        ----------
        submitted
            A file or a frame with the columns `block` and `estimate`, and one row for each block.

        Returns
        -------
        A frame with a row for the student, for each baseline and for the truth, and these columns:

        rmse
            The root mean squared error of the blocks, in g/t.
        relative
            That error, divided by the error of inverse distance.
        bias
            The mean error, as a share of the true mean.
        slope
            The slope of the truth on the estimate. It is NaN if all estimates are the same.
        ore
            The share of the tonnes that are estimated at 3.5 g/t or more.
        promised, delivered
            The estimated and the true grade of those tonnes.
        profit
            Their true metal above the cut-off, as a share of the most that could be had.
        """
        estimates = {"submitted": _estimates(submitted, self._truth.index), **self._baselines}
        table = pd.DataFrame({name: _scores(e, self._truth) for name, e in estimates.items()}).T
        table.insert(1, "relative", table.rmse / table.rmse["inverse distance"])
        return table.rename_axis(f"{self.student} (synthetic)")

    def __repr__(self) -> str:
        return f"<Synthetic deposit for {self.student}: {len(self._deposit.collar)} holes>"

    @cached_property
    def _truth(self) -> pd.DataFrame:
        centres = self._deposit.truth(Blocks(_CORNER, _SIZE, _COUNT).to_frame())
        blocks = centres.loc[centres.rock == "lode", ["x", "y", "z", "weathering"]]
        offsets = Blocks(-np.array(_SIZE) / 2, np.array(_SIZE) / _POINTS, (_POINTS,) * 3).to_frame()
        places = (blocks[[*"xyz"]].to_numpy()[:, None] + offsets.to_numpy()).reshape(-1, 3)
        points = self._deposit.truth(pd.DataFrame(places, columns=[*"xyz"]))
        alike = points.weathering == blocks.weathering.to_numpy().repeat(len(offsets))
        lode = points.au.where(alike & (points.rock == "lode")).to_numpy().reshape(len(blocks), -1)
        tonnes = (np.isfinite(lode).mean(axis=1) * np.prod(_SIZE) * _DENSITY).round()
        numbers = pd.RangeIndex(1, len(blocks) + 1, name="block")
        return blocks.assign(tonnes=tonnes, au=np.nanmean(lode, axis=1)).set_axis(numbers)

    @cached_property
    def _baselines(self) -> dict[str, "pd.Series[float]"]:
        """From the student's own 2 m composites of lode. All but the mean keep to the domain."""
        deposit, blocks = self._deposit, self._truth
        log = deposit.geology.assign(unit=deposit.geology.rock + " " + deposit.geology.weathering)
        holes = Drillholes(deposit.collar, deposit.survey, deposit.assay, log, dips="negative down")
        samples = holes.composite("au", length=2, by="unit")
        samples = samples[samples.unit.str.startswith("lode")]
        metal = (samples.au * samples.length).groupby(samples.unit).sum()
        length, units = samples.groupby("unit").length.sum(), "lode " + blocks.weathering

        def by_unit(method: Estimator) -> "pd.Series[float]":
            each = ByDomain(dict.fromkeys(units.unique(), method), "unit")
            return estimate(samples, "au", Points(blocks), each, domains=units).estimate

        return {
            "mean": pd.Series(metal.sum() / length.sum(), blocks.index),
            "domain means": units.map(metal / length),
            "nearest neighbour": by_unit(NearestNeighbour()),
            "inverse distance": by_unit(InverseDistance(Search(24))),
            "truth": blocks.au,
        }


def _estimates(
    submitted: str | PathLike[str] | pd.DataFrame, blocks: pd.Index
) -> "pd.Series[float]":
    """One finite grade for each block, in the blocks' order."""
    if isinstance(submitted, pd.DataFrame):
        name, table = "The table", submitted.rename(columns=lambda c: str(c).strip().lower())
    else:
        # Whatever the reader blanks or drops is refused below, by block, and places are not used.
        with expecting("reading notes", "stacked samples"):
            name, table = Path(submitted).name, read_table(submitted, below_detection=None)
    if any(list(table).count(column) != 1 for column in ("block", "estimate")):
        raise InputError(
            f"{name} needs one column 'block' and one 'estimate'. It has {listed(table)}."
        )
    numbers = pd.Index(pd.to_numeric(table.block, errors="coerce"))
    grades = pd.to_numeric(table.estimate, errors="coerce").astype(float).to_numpy()
    faults = {
        "not in synthetic_blocks.csv": table.block[~numbers.isin(blocks)],
        "listed more than once": table.block[numbers.duplicated()].unique(),
        "left out": blocks.difference(numbers),
        "with a blank, negative or unreadable estimate": table.block[
            ~(np.isfinite(grades) & (grades >= 0))
        ],
    }
    for fault, which in faults.items():
        if len(which):
            raise InputError(
                f"{name} has {counted(len(which), 'block')} {fault}: {listed(which, most=5)}. "
                f"Give one grade of 0 g/t or more for each of blocks 1 to {len(blocks)}."
            )
    return pd.Series(grades, numbers.astype(int)).reindex(blocks)


def _scores(estimate: "pd.Series[float]", blocks: pd.DataFrame) -> dict[str, float]:
    truth, share = blocks.au, blocks.tonnes / blocks.tonnes.sum()
    estimate = estimate.reindex(blocks.index)
    error, margin, mined = estimate - truth, truth - _CUTOFF, share * (estimate >= _CUTOFF)
    ore = mined.sum()
    return {
        "rmse": np.sqrt(share @ error**2),
        "bias": share @ error / (share @ truth),
        "slope": truth.cov(estimate) / estimate.var() if estimate.nunique() > 1 else np.nan,
        "ore": ore,
        "promised": mined @ estimate / ore if ore else np.nan,
        "delivered": mined @ truth / ore if ore else np.nan,
        "profit": mined @ margin / (share @ margin.clip(lower=0)),
    }

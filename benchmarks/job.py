"""One piece of work in plain numbers, and how every Python library is timed on it.

The peers' environment imports this file too, so it needs only NumPy and pandas.
"""

import json
import os
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
PATIENCE = 20  # Seconds. A library that has used them is not run again.
DRIFT_POINTS, DRIFT_BLOCKS = "points with a drift", "blocks with a drift"
KRIGING = ("blocks", "points", DRIFT_BLOCKS, DRIFT_POINTS)


@dataclass(frozen=True)
class Job:
    """A grid, a search, and models of a nugget and a spherical structure, all of one shape."""

    task: str
    corner: Sequence[float]
    size: Sequence[float]
    count: Sequence[int]
    ratios: Sequence[float]  # Of each axis to the major one.
    azimuth: float
    nuggets: Sequence[float]
    sills: Sequence[float]
    ranges: Sequence[float]
    neighbours: int
    reach: float  # The search's major radius.
    points: Sequence[int] = ()
    thresholds: Sequence[float] = ()
    lag: float = 0
    lags: int = 0
    realisations: int = 0

    @property
    def axes(self) -> list[str]:
        return list("xyz"[: len(self.size)])

    @property
    def models(self) -> list[tuple[float, float, float]]:
        return list(zip(self.nuggets, self.sills, self.ranges, strict=True))

    @property
    def drift(self) -> bool:
        """Whether the mean is linear in the coordinates."""
        return self.task in (DRIFT_POINTS, DRIFT_BLOCKS)

    @property
    def edges(self) -> Array:
        return self.lag * np.arange(self.lags + 1.0)

    def lines(self) -> list[Array]:
        """The coordinates of the block centres along each axis."""
        each = zip(self.corner, self.size, self.count, strict=True)
        return [low + step * (np.arange(count) + 0.5) for low, step, count in each]

    def centres(self) -> Array:
        """A row for each block, with x running fastest."""
        mesh = np.meshgrid(*self.lines(), indexing="ij")
        return np.column_stack([each.ravel("F") for each in mesh])

    def isotropic(self, places: Array) -> Array:
        """The places, turned and stretched so that the ellipsoid becomes a sphere."""
        sin, cos = np.sin(np.radians(self.azimuth)), np.cos(np.radians(self.azimuth))
        turn = np.array([[sin, -cos, 0], [cos, sin, 0], [0, 0, 1]])
        return places @ turn[: len(self.size), : len(self.size)] / self.ratios


Task = Callable[[pd.DataFrame, Job], Sequence[ArrayLike] | Array]


def cores() -> int:
    return int(os.environ["CORES"])


def in_slabs(task: Task, samples: pd.DataFrame, job: Job) -> Array:
    """For a peer without threads: a process for each core, each with a slab of the grid."""
    slabs = []
    for layers in np.array_split(range(job.count[-1]), min(cores(), job.count[-1])):
        corner = [*job.corner[:-1], job.corner[-1] + job.size[-1] * int(layers[0])]
        slabs.append(replace(job, corner=corner, count=[*job.count[:-1], len(layers)]))
    with ProcessPoolExecutor(len(slabs)) as pool:
        return np.hstack([np.asarray(part) for part in pool.map(partial(task, samples), slabs)])


def serve(tasks: Mapping[str, Task]) -> None:
    """Time one task on the job in a folder, and leave the best time and the answer there.

    The answer is a series of columns: gamma and pairs, estimate and variance, or one for each
    realisation or threshold.
    """
    folder, task, repeats = Path(sys.argv[1]), tasks[sys.argv[2]], int(sys.argv[3])
    job = Job(**json.loads((folder / "job.json").read_text()))
    samples = pd.read_csv(folder / "samples.csv", dtype=float, float_precision="round_trip")
    times: list[float] = []
    while len(times) < repeats and sum(times) < PATIENCE:
        start = time.perf_counter()
        answer = task(samples, job)
        times.append(time.perf_counter() - start)
    np.asarray(answer, float).tofile(folder / "answer.bin")
    (folder / "seconds.txt").write_text(str(min(times)))

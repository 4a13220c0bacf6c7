"""The workloads, and the samples that they run on."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from job import DRIFT_BLOCKS, DRIFT_POINTS, Array, Job

import orelab as ol

SMALL, FULL, LARGE = (40, 25, 10), (100, 100, 10), (400, 250, 10)  # Blocks along x, y and z.
BLOCKS_PER_SAMPLE = 5


@dataclass(frozen=True)
class Workload:
    title: str
    aim: float  # The fastest peer's time over orelab's.
    samples: pd.DataFrame
    job: Job


def workloads(quick: bool) -> dict[int, Workload]:
    blocks = block_job(SMALL if quick else FULL)
    scattered, count = uniform_samples(blocks), f"{np.prod(blocks.count):,}"
    lags = replace(blocks, task="variogram", lag=15, lags=20)
    points = replace(blocks, task="points", points=())
    walker = ol.datasets.load("walker_lake")[["x", "y", "v"]].astype(float)
    drawn = _simulation_job(spacing=4 if quick else 1)
    nodes = f"{np.prod(drawn.count):,} nodes"
    drift_points = replace(points, task=DRIFT_POINTS)
    drift_blocks = replace(blocks, task=DRIFT_BLOCKS)
    return {
        1: Workload(f"Variogram of {len(scattered):,} samples", 4, scattered, lags),
        2: Workload(f"Kriging of {count} blocks", 5, scattered, blocks),
        3: Workload(f"Kriging of {count} points", 2.5, scattered, points),
        4: Workload(f"10 simulations of {nodes}", 2, walker, drawn),
        5: Workload(f"9 indicators at {nodes}", 3, walker, _indicator_job(drawn, walker)),
        6: Workload(f"Linear drift at {count} points", 4, scattered, drift_points),
        7: Workload(f"Linear drift in {count} blocks", 4, scattered, drift_blocks),
    }


def block_job(count: tuple[int, int, int]) -> Job:
    return Job(
        task="blocks",
        corner=(0, 0, 0),
        size=(10, 10, 20),
        count=count,
        ratios=(1, 100 / 150, 50 / 150),
        azimuth=30,
        nuggets=[0.2],
        sills=[0.8],
        ranges=[150],
        neighbours=24,
        reach=300,  # Enough for every block to fill its neighbourhood.
        points=(4, 4, 2),
    )


def _simulation_job(spacing: int) -> Job:
    return Job(
        task="simulation",
        corner=(1 - spacing / 2,) * 2,
        size=(spacing,) * 2,
        count=(260 // spacing, 300 // spacing),
        ratios=(1, 1),
        azimuth=0,
        nuggets=[0.2],
        sills=[0.8],
        ranges=[40],
        neighbours=24,
        reach=60,
        realisations=10,
    )


def _indicator_job(grid: Job, samples: pd.DataFrame) -> Job:
    """At the deciles. Richer thresholds have more nugget and a shorter range; none is a fit."""
    shares = np.arange(1, 10) / 10
    variances, random = shares * (1 - shares), np.linspace(0.1, 0.5, 9)
    return replace(
        grid,
        task="indicators",
        ratios=(1, 0.5),
        azimuth=166,
        nuggets=(variances * random).tolist(),
        sills=(variances * (1 - random)).tolist(),
        ranges=np.linspace(80, 40, 9).tolist(),
        neighbours=16,
        reach=300,
        thresholds=np.quantile(samples.v, shares).tolist(),
        realisations=0,
    )


def uniform_samples(job: Job) -> pd.DataFrame:
    """Synthetic samples, spread evenly at random through the grid."""
    rng, count = np.random.default_rng(0), np.prod(job.count) // BLOCKS_PER_SAMPLE
    return _graded(rng.random((count, 3)) * np.multiply(job.size, job.count), rng)


def drillhole_samples(job: Job) -> pd.DataFrame:
    """As many synthetic samples, 2 m apart down inclined holes that mostly stand in clusters."""
    rng, extent = np.random.default_rng(0), np.multiply(job.size, job.count)
    depths = np.arange(1, 200, 2)
    holes = int(np.prod(job.count)) // BLOCKS_PER_SAMPLE // len(depths)
    collars = rng.random((holes, 3)) * extent
    centres, infill = collars[: max(holes // 40, 1)], 7 * holes // 10
    collars[-infill:] = rng.choice(centres, infill) + rng.normal(0, 40, (infill, 3))
    collars[:, 2] = extent[2]
    azimuth, dip = np.radians(rng.normal(120, 10, holes)), np.radians(rng.uniform(60, 90, holes))
    down = np.c_[np.sin(azimuth) * np.cos(dip), np.cos(azimuth) * np.cos(dip), -np.sin(dip)]
    places = collars[:, None] + depths[:, None] * down[:, None]
    return _graded(places.reshape(-1, 3), rng).assign(hole=np.arange(holes).repeat(len(depths)))


def _graded(places: Array, rng: np.random.Generator) -> pd.DataFrame:
    waves = np.sin(places / (40, 50, 15)).sum(axis=1)
    grades = np.exp(0.4 * waves + rng.normal(0, 0.3, len(places)))
    return pd.DataFrame(places, columns=["x", "y", "z"]).assign(v=grades)

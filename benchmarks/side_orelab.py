"""orelab's side."""

from functools import partial

import numpy as np
import pandas as pd
from job import KRIGING, Array, Job, serve

import orelab as ol
from orelab.core.progress import silent


def ellipsoid(job: Job, major: float) -> ol.Ellipsoid:
    return ol.Ellipsoid(*(major * ratio for ratio in job.ratios), azimuth=job.azimuth)


def models(job: Job) -> list[ol.Model]:
    return [ol.Nugget(c0) + ol.Spherical(c, ellipsoid(job, a)) for c0, c, a in job.models]


def search(job: Job) -> ol.Search:
    return ol.Search(job.neighbours, radius=ellipsoid(job, job.reach))


def targets(job: Job) -> ol.Blocks | ol.Points:
    if job.points:
        return ol.Blocks(job.corner, job.size, job.count, points=job.points)
    return ol.Blocks(job.corner, job.size, job.count).centres


def variogram(samples: pd.DataFrame, job: Job) -> list[pd.Series]:
    table = ol.variogram(samples, "v", edges=job.edges)
    return [table.gamma, table.pairs]


def kriging(samples: pd.DataFrame, job: Job) -> list[pd.Series]:
    method = ol.Kriging(models(job)[0], search(job), drift=job.axes if job.drift else ())
    result = ol.estimate(samples, "v", targets(job), method)
    return [result.estimate, result.variance]


def simulation(samples: pd.DataFrame, job: Job, shared: bool = True) -> Array:
    setting = targets(job), models(job)[0], search(job), job.realisations
    return np.asarray(ol.simulate(samples, "v", *setting, seed=1, shared_path=shared)).T


def indicators(samples: pd.DataFrame, job: Job) -> Array:
    method = ol.IndicatorKriging(dict(zip(job.thresholds, models(job), strict=True)), search(job))
    local = ol.estimate(samples, "v", targets(job), method, distributions=True)
    return np.asarray(local.probabilities).T


if __name__ == "__main__":
    with silent():
        serve(
            {
                "variogram": variogram,
                **dict.fromkeys(KRIGING, kriging),
                "simulation": simulation,
                "fresh paths": partial(simulation, shared=False),
                "indicators": indicators,
            }
        )

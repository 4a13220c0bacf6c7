"""boitata's side. It takes every core by itself."""

from functools import partial
from typing import Any

import boitata as bt
import pandas as pd
from job import KRIGING, Job, serve


def shape(job: Job) -> dict[str, Any]:
    return {"rotation": (job.azimuth, 0, 0), "ratios": (*job.ratios, 1)[1:3]}


def models(job: Job) -> list[Any]:
    return [bt.Variogram([("spherical", c, a)], nugget=c0, **shape(job)) for c0, c, a in job.models]


def search(job: Job) -> Any:
    return bt.Search(job.reach, max_samples=job.neighbours, **shape(job))


def grid(job: Job) -> Any:
    """A plan is one layer of blocks, whose centres must be level with the samples."""
    return bt.BlockModel((*job.corner, -0.5)[:3], (*job.size, 1)[:3], (*job.count, 1)[:3])


def data(samples: pd.DataFrame, job: Job) -> tuple[Any, Any]:
    return samples[job.axes].to_numpy(), samples.v.to_numpy()


def variogram(samples: pd.DataFrame, job: Job) -> Any:
    found = bt.experimental_variogram(*data(samples, job), job.lag, job.lag * job.lags)
    return found.gammas, found.counts


def kriging(samples: pd.DataFrame, job: Job) -> Any:
    setting = models(job)[0], search(job)
    if job.points:
        method = bt.BlockKriging(*setting, job.size, discretization=tuple(job.points))
    elif job.drift:
        method = bt.UniversalKriging(*setting, degree=1)
    else:
        method = bt.OrdinaryKriging(*setting)
    return method.fit(*data(samples, job)).predict(grid(job), return_variance=True)


def simulation(samples: pd.DataFrame, job: Job, path: str = "shared") -> Any:
    method = bt.SGS(models(job)[0], search(job)).fit(*data(samples, job))
    return method.simulate(grid(job), n=job.realisations, seed=1, keep=True, path=path).realizations


def indicators(samples: pd.DataFrame, job: Job) -> Any:
    method = bt.MultipleIndicatorKriging(models(job), search(job), job.thresholds)
    return method.fit(*data(samples, job)).predict(grid(job)).cdf.T


if __name__ == "__main__":
    serve(
        {
            "variogram": variogram,
            **dict.fromkeys(KRIGING, kriging),
            "simulation": simulation,
            "fresh paths": partial(simulation, path="random"),
            "indicators": indicators,
        }
    )

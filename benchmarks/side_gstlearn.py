"""gstlearn's side. Its ball tree is Euclidean, so it gets isotropic coordinates for points."""

from functools import partial
from typing import Any

import gstlearn as gl
import numpy as np
import pandas as pd
from job import DRIFT_BLOCKS, DRIFT_POINTS, Array, Job, in_slabs, serve


def table(places: Array, values: Any = None) -> Any:
    gl.defineDefaultSpace(gl.ESpaceType.RN, places.shape[1])
    db = gl.Db.create()
    for k, column in enumerate(places.T):
        db.addColumns(np.ascontiguousarray(column), f"x{k}", gl.ELoc.X, k)
    if values is not None:
        db.addColumns(np.array(values, float), "v", gl.ELoc.Z)
    return db


def model(job: Job, nugget: float, sill: float, **shape: Any) -> Any:
    made = gl.Model.createFromParam(gl.ECov.NUGGET, sill=nugget)
    made.addCovFromParam(gl.ECov.SPHERICAL, sill=sill, **shape)
    made.setDriftIRF(int(job.drift))
    return made


def ball_search(job: Job) -> Any:
    search = gl.NeighMoving.create(nmaxi=job.neighbours, radius=job.reach)
    search.setBallSearch(True)
    return search


def variogram(samples: pd.DataFrame, job: Job) -> Any:
    db, lags = table(samples[job.axes].to_numpy(), samples.v), gl.VarioParam()
    lags.addDir(gl.DirParam.create(nlag=job.lags, dlag=job.lag, breaks=job.edges))
    found = gl.Vario.computeFromDb(lags, db)
    return found.getGgVec(0, 0, 0), found.getSwVec(0, 0, 0)


def kriged(db: Any, targets: Any, shaped: Any, search: Any, **options: Any) -> list[Array]:
    """The estimate, then the standard deviation unless that is turned off."""
    known = len(targets.getAllNames())
    if gl.kriging(db, targets, shaped, search, **options):
        raise RuntimeError("gstlearn could not krige.")
    return [np.asarray(targets.getColumn(name)) for name in targets.getAllNames()[known:]]


def blocks(samples: pd.DataFrame, job: Job) -> Any:
    """Blocks must stay a grid. The tree would then pick the wrong neighbours, so it is left off."""
    db = table(samples[job.axes].to_numpy(), samples.v)
    grid = gl.DbGrid.create(nx=job.count, dx=job.size, x0=[line[0] for line in job.lines()])
    (nugget, sill, major), angles = job.models[0], [90 - job.azimuth, 0, 0]
    ranges = [major * ratio for ratio in job.ratios]
    shaped = model(job, nugget, sill, ranges=ranges, angles=angles)
    search = gl.NeighMoving.create(
        nmaxi=job.neighbours, radius=job.reach, coeffs=job.ratios, angles=angles
    )
    options = gl.KrigOpt()
    options.setOptionCalcul(gl.EKrigOpt.BLOCK, job.points)
    estimate, deviation = kriged(db, grid, shaped, search, krigopt=options)
    return estimate, deviation**2


def at_points(samples: pd.DataFrame, job: Job, values: Any, k: int, **options: Any) -> list[Array]:
    db = table(job.isotropic(samples[job.axes].to_numpy()), values)
    targets, (nugget, sill, major) = table(job.isotropic(job.centres())), job.models[k]
    return kriged(db, targets, model(job, nugget, sill, range=major), ball_search(job), **options)


def points(samples: pd.DataFrame, job: Job) -> Any:
    estimate, deviation = at_points(samples, job, samples.v, 0)
    return estimate, deviation**2


def indicators(samples: pd.DataFrame, job: Job) -> Any:
    below = enumerate(samples.v <= level for level in job.thresholds)
    return [at_points(samples, job, values, k, flag_std=False)[0] for k, values in below]


if __name__ == "__main__":
    shared = {task.__name__: partial(in_slabs, task) for task in (blocks, points, indicators)}
    shared |= {DRIFT_BLOCKS: shared["blocks"], DRIFT_POINTS: shared["points"]}
    serve({"variogram": variogram, **shared})

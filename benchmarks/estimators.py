"""orelab by itself: several grades, local orientations, and a mine's whole estimate."""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import side_orelab as side
from alone import GIGABYTES
from job import Job
from processes import GB, peak_bytes, run
from tables import say, seconds, show, verdict
from workloads import FULL, LARGE, SMALL, block_job, drillhole_samples, uniform_samples

import orelab as ol
from orelab.core.errors import expecting
from orelab.core.progress import silent

GRADES = ["a", "b", "c", "d"]
ONE, MINE = "One grade", "Four grades, by domain, in passes, restricted"


def speed(quick: bool, repeats: int) -> None:
    say("Several grades, and local orientations")
    job = block_job(SMALL if quick else FULL)
    samples, blocks = _with_grades(uniform_samples(job)), side.targets(job)
    plain = ol.Kriging(side.models(job)[0], side.search(job))
    four = replace(job, nuggets=[0.1, 0.2, 0.3, 0.4], sills=[0.8] * 4, ranges=[180, 150, 120, 90])
    own = [ol.Kriging(model, side.search(job)) for model in side.models(four)]
    folded = ol.Kriging(side.models(job)[0], side.search(job), orientation=_folds(blocks))
    cases: dict[str, tuple[Any, Any, float | None]] = {
        ONE: ("a", plain, None),
        "Four grades with one model": (GRADES, plain, 1.5),
        "Four grades, each with its own model": (GRADES, dict(zip(GRADES, own, strict=True)), None),
        "One grade, with an orientation for each block": ("a", folded, 4),
    }
    times: dict[str, list[float]] = {name: [] for name in cases}
    shares = {}
    # The cases take turns, so that a busy spell slows them alike. The first turn loads the kernels.
    for _ in range(repeats + 1):
        for name, (value, estimator, _) in cases.items():
            took, result = _timed(partial(ol.estimate, samples, value, blocks, estimator))
            times[name].append(took)
            shares[name] = _estimated(result)
    rows = []
    for name, (_, _, aim) in cases.items():
        ratio = min(times[name]) / min(times[ONE])
        judged = verdict(f"{aim:g} ×", ratio < aim) if aim else ""
        rows.append([name, shares[name], seconds(min(times[name])), f"{ratio:.1f} ×", judged])
    header = ["Call", "Estimated", "Time", "Over one grade", "Aim"]
    note = f"Workload 2: {len(samples):,} synthetic samples, {len(blocks):,} blocks, one search."
    show("Several grades, and local orientations", header, rows, note)


def memory(quick: bool) -> None:
    rows, count = [], FULL if quick else LARGE
    for case in (ONE, MINE):
        say(f"Block model {count}: {case}")
        share, took, peak = json.loads(run([sys.executable, __file__, json.dumps([case, count])]))
        judged = verdict(f"{GIGABYTES} GB", peak <= GIGABYTES)
        rows.append([case, share, seconds(took), f"{peak:.2f} GB", judged])
    note = (
        "From synthetic drillholes, in one run of a new process, all of whose memory counts. The "
        "lode has two passes, restricted high grades and local orientations; the halo has a drift."
    )
    header = ["Call", "Estimated", "Time", "Peak memory", "Aim"]
    show(f"A block model of {np.prod(count):,} blocks", header, rows, note)


def _fill(case: str, count: tuple[int, int, int]) -> None:
    job = block_job(count)
    samples = _with_grades(drillhole_samples(job)).assign(domain=_domain)
    blocks = ol.BlockModel(ol.Blocks(job.corner, job.size, job.count, points=job.points))
    blocks = blocks.assign(domain=_domain)
    plain = ol.Kriging(side.models(job)[0], side.search(job))
    value, estimator = ("a", plain) if case == ONE else (GRADES, _mine(job, blocks))
    took, result = _timed(lambda: ol.estimate(samples, value, blocks, estimator))
    peak = peak_bytes() / GB
    print(json.dumps([_estimated(result.table), took, peak]))


def _mine(job: Job, blocks: ol.BlockModel) -> ol.ByDomain:
    # Without the limit most blocks would find one straight hole, which cannot carry a drift.
    model, far = side.models(job)[0], replace(side.search(job), max_per_hole=4)
    near = replace(far, min_samples=12, radius=side.ellipsoid(job, job.reach / 4))
    lode = ol.Restricted(ol.Kriging(model, orientation=_folds(blocks)), level=4, reach=15)
    halo = ol.Kriging(model, far, drift=job.axes)
    return ol.ByDomain({"lode": ol.Passes(lode, [near, far]), "halo": halo})


def _with_grades(samples: pd.DataFrame) -> pd.DataFrame:
    """Four synthetic grades that are correlated, and are high in different samples."""
    noise = np.random.default_rng(1).lognormal(0, 0.3, (len(GRADES), len(samples)))
    return samples.assign(**dict(zip(GRADES, samples.v.to_numpy() * noise, strict=True)))


def _domain(places: pd.DataFrame) -> Any:
    """Winding bands, of which half are lode."""
    return np.where(np.sin(places.x / 150 + np.sin(places.y / 200)) > 0, "lode", "halo")


def _folds(blocks: ol.Blocks | ol.Points | ol.BlockModel) -> pd.DataFrame:
    """Angles that change from each block to the next, through 180° of azimuth and 120° of dip."""
    x, y, z = blocks.coordinates.T
    angles = {
        "azimuth": 90 + 90 * np.sin(x / 130 + y / 310),
        "dip": 60 * np.sin(y / 110 + z / 170),
        "rake": 45 * np.sin(x / 190 - z / 90),
    }
    return pd.DataFrame(angles, blocks.index)


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    with silent(), expecting("negative estimates", "no drift"):
        result = work()
    return time.perf_counter() - start, result


def _estimated(table: pd.DataFrame) -> str:
    """The share of the grades that have an estimate: work that was skipped would look fast."""
    return f"{table.filter(['estimate', *GRADES]).notna().to_numpy().mean():.1%}"


if __name__ == "__main__":
    _fill(*json.loads(sys.argv[1]))

"""Whether a peer's answer is the same as orelab's."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from job import DRIFT_BLOCKS, Array, Job
from numpy.typing import NDArray
from scipy.spatial import KDTree
from workloads import Workload

from orelab.estimation import correct_order

EXACT = 1e-6  # As a share of the largest value in the column.
STANDARD_ERRORS = 5  # Between two means over ten realisations: chance gives that once in 10,000.
SPREAD = (2 / 3, 3 / 2)  # For a ratio that is 1 if two ensembles have the same local means.


class Agreement(NamedTuple):
    holds: bool
    evidence: str


def compare(ours: Array, theirs: Array, workload: Workload, own_block_variance: bool) -> Agreement:
    """A peer with its own variance of a block may shift every kriging variance by a constant."""
    samples, job, apart = workload.samples, workload.job, ""
    if ours.shape != theirs.shape:
        return Agreement(False, f"{theirs.size:,} values for {ours.size:,}")
    if missing := int((~np.isfinite(ours) | ~np.isfinite(theirs)).sum()):
        return Agreement(False, f"{missing:,} values are missing")
    columns = job.realisations or len(job.thresholds) or 2
    ours, theirs = ours.reshape(columns, -1), theirs.reshape(columns, -1)
    if job.realisations:
        return _statistically(ours, theirs, samples, job)
    if job.thresholds:  # Some peers leave this step to their user. Doing it twice changes nothing.
        theirs = correct_order(theirs.T).T
    if own_block_variance and job.task in ("blocks", DRIFT_BLOCKS):
        shift = np.median(theirs[1] - ours[1])
        theirs, apart = (
            theirs - [[0], [shift]],
            f", but for {shift:+.3f} in its variance of a block",
        )
    clear = np.full(job.lags, True) if job.lags else _untied(samples, job)
    gap = (np.abs(ours - theirs)[:, clear].max(axis=1) / np.abs(ours).max(axis=1)).max()
    tied = "" if clear.all() else f", but for {(~clear).sum():,} nodes with tied neighbours"
    return Agreement(gap <= EXACT, f"{'within' if gap <= EXACT else 'by'} {gap:.0e}{tied}{apart}")


def _untied(samples: pd.DataFrame, job: Job) -> NDArray[np.bool_]:
    """The targets whose last neighbour is nearer than the next, so that all must pick the same."""
    tree = KDTree(job.isotropic(samples[job.axes].to_numpy()))
    distances, _ = tree.query(job.isotropic(job.centres()), [job.neighbours, job.neighbours + 1])
    return distances[:, 1] - distances[:, 0] > 1e-9


def _statistically(ours: Array, theirs: Array, samples: pd.DataFrame, job: Job) -> Agreement:
    """Compare ranks, because the libraries extend the tails of the histogram differently."""
    distance, node = KDTree(job.centres()).query(samples[job.axes].to_numpy())
    on, grades = distance == 0, samples.v.to_numpy()
    for drawn in (ours, theirs):
        if np.abs(drawn[:, node[on]] - grades[on]).max() > EXACT * grades.max():
            return Agreement(False, "the samples are not honoured")
    a, b = (
        np.searchsorted(np.sort(grades), each, "right") / len(grades) for each in (ours, theirs)
    )
    errors = np.sqrt(np.max(np.divide(*_gap_and_noise(_statistics(a, job), _statistics(b, job)))))
    gap, noise = _gap_and_noise(a, b)
    ratio = gap.mean() / noise.mean()
    return Agreement(
        errors <= STANDARD_ERRORS and SPREAD[0] <= ratio <= SPREAD[1],
        f"statistics within {errors:.1f} standard errors; local means {ratio:.2f} × chance apart",
    )


def _gap_and_noise(a: Array, b: Array) -> tuple[Array, Array]:
    """The squared difference between two means over realisations, and what chance would give."""
    noise = (a.var(axis=0, ddof=1) + b.var(axis=0, ddof=1)) / len(a)
    return (a.mean(axis=0) - b.mean(axis=0)) ** 2, noise


def _statistics(drawn: Array, job: Job) -> Array:
    """Each realisation's mean, variance and variogram along x and y at about 1, 8 and 24 m."""
    maps = drawn.reshape(len(drawn), *job.count[::-1])
    columns = [drawn.mean(axis=1), drawn.var(axis=1)]
    for step in (max(round(lag / job.size[0]), 1) for lag in (1, 8, 24)):
        for each in (maps, maps.swapaxes(1, 2)):
            columns.append(((each[:, step:] - each[:, :-step]) ** 2).mean(axis=(1, 2)) / 2)
    return np.column_stack(columns)

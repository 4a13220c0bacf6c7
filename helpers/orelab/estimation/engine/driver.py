"""The one driver. It locates the samples, searches in passes, shares out the work, and reports."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Integers
from orelab.core.chunks import stream_chunks
from orelab.core.errors import InputError, warn
from orelab.core.jobs import run_jobs
from orelab.estimation.distributions import LocalDistributions
from orelab.estimation.engine.method import Columns, Hooks, Weighed, with_estimate
from orelab.estimation.engine.near import Near, Weights, count_holes
from orelab.estimation.engine.neighbours import check_lists, require_targets
from orelab.estimation.engine.opening import laid_open
from orelab.estimation.engine.scene import Scene, set_scene
from orelab.estimation.engine.statuses import OK, named, report
from orelab.estimation.engine.task import Call, Data, Result, Results, Task
from orelab.estimation.search import SampleLists
from orelab.geometry.coordinates import AXES
from orelab.geometry.ellipsoid import require_dimension
from orelab.variography.models import Model

_ESTIMATES = "the estimates of every grade"
_LEAST_CHUNKS, _MOST_PIECES = 8, 256  # Each piece of an executor's work builds its own search.


def drive(method: Hooks, task: Task) -> Results:
    """Run a method for every grade of a task."""
    results: Results = {}
    for shared in method._sharing(task):
        results |= _driven(method, shared)
    return results


def _driven(method: Hooks, task: Task) -> Results:
    data = method._data(task)
    require_targets(task.targets, data.samples.dimension)
    for restriction in task.restrictions:
        require_dimension(restriction.reach, data.samples.dimension, "reach")
    orientation = method.orientation or task.orientation
    if orientation is not None and orientation.absent:
        _warn_of_flattening(method, task, orientation.absent)
    scene, parents = set_scene(task, data, method._of_targets, orientation)
    if isinstance(method.search, SampleLists) and not task.searches:
        check_lists(method.search, task.call.labels)
        if parents is not None:
            raise InputError("SampleLists name each sub-block, so pass from_parents=False.")
    seen: list[tuple[Near, Weighed]] = []
    if task.call.explain:  # One target, so there is nothing to share out.
        columns = _in_passes(method, scene, task, partial(_at_home, method, seen=seen))
    else:
        columns = _in_passes(method, scene, task, partial(_searched, method, call=task.call))
    if parents is not None:
        columns = {name: column[..., parents] for name, column in columns.items()}
    estimates, status = columns.pop(_ESTIMATES), columns["status"]
    estimates[..., np.flatnonzero(status != OK)] = np.nan
    report(method._models, data.samples, scene.targets, status)
    centres = dict(zip(AXES, task.targets.coordinates.T.copy(), strict=False))
    shared = {**centres, **columns, "status": named(status)}
    table = pd.DataFrame(shared, task.targets.index, copy=False)
    results = {}
    for grade, name in enumerate(data.names):
        result = _result(method._finish(table, estimates[grade], data, grade), task.call)
        if task.call.explain:
            result = result._replace(why=laid_open(scene, *seen[-1], grade, result.table.iloc[0]))
        results[name] = result
    return results


def _warn_of_flattening(method: Hooks, task: Task, absent: tuple[str, ...]) -> None:
    models = [m if isinstance(m, Model) else m[m.variables[0]] for m in method._models]
    shapes = [getattr(search, "radius", None) for search in task.searches or (method.search,)]
    shapes += [structure.range for model in models for structure in model.structures]
    if lost := [angle for angle in absent if any(getattr(shape, angle, 0) for shape in shapes)]:
        warn(
            f"The orientations have no {' or '.join(lost)}, so 0 takes the place of the "
            "ellipsoids' own. Add a column to keep it.",
            "angles assumed",
        )


def _result(finished: pd.DataFrame | LocalDistributions, call: Call) -> Result:
    if isinstance(finished, pd.DataFrame):
        return Result(finished)
    if call.distributions or "estimate" in finished.table.columns:
        return Result(finished.table, finished)
    return Result(with_estimate(finished.table, np.array(finished.mean())), finished)


def _in_passes(method: Hooks, scene: Scene, task: Task, run: Callable[[Scene], Columns]) -> Columns:
    """Each search serves the targets that are still without an estimate."""
    first, *later = map(method._narrowed, task.searches or (method.search,))
    columns, passes = run(replace(scene, search=first)), np.ones(len(scene.targets), np.int64)
    for number, search in enumerate(later, 2):
        if not len(left := np.flatnonzero(columns["status"] != OK)):
            break
        passes[left] = number
        for name, column in run(replace(scene.at(left), search=search)).items():
            columns[name][..., left] = column
    if task.searches:
        columns["search_pass"] = passes * (columns["status"] == OK)
    return columns


def _searched(method: Hooks, scene: Scene, call: Call) -> Columns:
    if call.executor is None:
        return _at_home(method, scene, call.diagnostics)
    if isinstance(scene.search, SampleLists):
        raise InputError("An executor is for large grids: give an ol.Search, not SampleLists.")
    # Each piece is a whole number of chunks, so that every target is rounded as it is at home.
    count, chunk = len(scene.targets), method._worker(scene, scene.neighbours(scene.data)).chunk
    size = chunk * max(_LEAST_CHUNKS, -(-count // (chunk * _MOST_PIECES)))
    bare: Any = method
    bare = replace(bare, orientation=None) if method.orientation else bare  # The scene has it.
    scene = replace(scene, data=scene.data.bare(), searched=None)
    pieces = [scene.at(np.arange(at, min(at + size, count))) for at in range(0, count, size)]
    jobs: list[Callable[[], Columns]] = [
        partial(_at_home, bare, piece, call.diagnostics, chunk) for piece in pieces
    ]
    return _gathered(run_jobs(jobs, call.executor, type(method).__name__), count)


def _at_home(
    method: Hooks,
    scene: Scene,
    diagnostics: bool = False,
    chunk: int | None = None,
    seen: list[tuple[Near, Weighed]] | None = None,
) -> Columns:
    """The one loop over chunks. `seen` gets the neighbours and weights, to explain them."""
    label = type(method).__name__.lstrip("_")
    neighbours, count = scene.neighbours(scene.data), len(scene.targets)
    worker, holes = method._worker(scene, neighbours), _holes(scene.data) if diagnostics else None

    def work(rows: slice) -> Columns:
        weighed = worker.weigh(near := scene.near(neighbours, rows))
        if seen is not None:
            seen.append((near, weighed))
        columns: Columns = {
            _ESTIMATES: weighed.estimates,
            **weighed.columns,
            "status": weighed.weights.status,
        }
        return columns if holes is None else columns | _diagnostics(near, weighed.weights, holes)

    with closing(stream_chunks(work, count, chunk or worker.chunk, label, worker.threaded)) as runs:
        return _gathered(runs, count)


def _gathered(runs: Iterable[Columns], count: int) -> Columns:
    columns: Columns = {}
    start = 0
    for run in runs:
        end = start + len(run["status"])
        for name, part in run.items():
            if not start:
                columns[name] = np.empty((*part.shape[:-1], count), part.dtype)
            columns[name][..., start:end] = part
        start = end
    return columns


def _holes(data: Data) -> Integers:
    """With no `hole` column, each sample counts as a hole."""
    samples = data.samples
    return samples.groups("hole") if "hole" in samples.frame.columns else np.arange(len(samples))


def _diagnostics(near: Near, weights: Weights, holes: Integers) -> Columns:
    used, counts = weights.samples >= 0, weights.counts
    distances, unknown = near.distances(), np.where(counts, 0, np.nan)
    negative = np.maximum(-weights.weights, 0).sum(axis=0)
    return {
        "holes": count_holes(holes, weights.samples),
        "nearest": np.where(used, distances, np.inf).min(axis=0) + unknown,
        "mean_distance": np.where(used, distances, 0).sum(axis=0) / (counts + unknown),
        "negative_weights": np.where(weights.status == OK, negative, np.nan),
    }

"""Cross-validation: the samples as targets, each barred from its own group."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Integers
from orelab.core.errors import InputError, expecting
from orelab.estimation.engine.task import Call, Result
from orelab.estimation.estimator import Estimator
from orelab.estimation.running import run, side_by_side
from orelab.estimation.search import SampleLists
from orelab.geometry.coordinates import in_space, read_coordinates
from orelab.geometry.targets import Points
from orelab.samples.located import Located, distinct_places, locate

_OF_BLOCKS = ["slope", "efficiency", "block_variance"]


def left_out(call: Call, estimators: Mapping[str, Estimator], by: str | None, several: bool) -> Any:
    """The result of `cross_validate`."""
    found = {value: _one(call, value, each, by) for value, each in estimators.items()}
    if call.distributions:
        local = {value: result.local for value, (_, result) in found.items()}
        return local if several else next(iter(local.values()))
    if not several:
        return next(iter(found.values()))[1].table
    rows = np.unique(np.concatenate([own for own, _ in found.values()]))
    tables = {v: result.table.set_axis(own).reindex(rows) for v, (own, result) in found.items()}
    first = call.samples.filter(["x", "y", "z", "hole"]).iloc[rows]
    return side_by_side(first.set_axis(rows), tables).set_axis(first.index)


def _one(call: Call, value: str, estimator: Estimator, by: str | None) -> tuple[Integers, Result]:
    """The rows of the frame that were tested, and the result."""
    if any(isinstance(getattr(each, "search", None), SampleLists) for each in estimator._all()):
        raise InputError(
            "search must be an ol.Search or None here: SampleLists say which samples serve a "
            "block, and not which serve another sample."
        )
    needed = dict.fromkeys(name for each in _line(estimator) for name in each._of_samples)
    with expecting("samples left out", "samples merged"):  # The estimator tells of them itself.
        samples = locate(call.samples, value, *needed)
    order = np.argsort(samples.rows)
    rows, groups = samples.rows[order], _groups(samples, by)
    call = replace(call, labels=call.samples.index, groups=groups)
    targets = Points(call.samples.iloc[rows])
    table, local, _ = run(call, {value: estimator}, targets, barred=groups[rows])[value]
    observed = samples.values[order]
    if call.distributions and local is not None:
        local.table.insert(targets.dimension, "observed", observed)
        return rows, Result(table, local)
    columns = {name: table[name].to_numpy() for name in ("estimate", "variance") if name in table}
    columns["error"] = columns["estimate"] - observed
    if "variance" in columns:
        columns["standardised"] = columns["error"] / np.sqrt(columns["variance"])
    first = samples.table(order).assign(observed=observed, **columns)
    dropped = [*first.columns, *_OF_BLOCKS, *["lagrange"] * ("variance" in table)]
    return rows, Result(
        pd.concat([first, table.drop(columns=dropped, errors="ignore")], axis=1), local
    )


def _line(estimator: Estimator) -> list[Estimator]:
    """The estimator and those within it that every sample must pass through."""
    parts = set(map(id, estimator._parts))
    return [estimator, *(_line(estimator._parts[0]) if len(parts) == 1 else [])]


def _groups(samples: Located, by: str | None) -> Integers:
    """A code for each row of the frame. Rows at one place share theirs.

    A row without the grade can still hold a secondary variable, so it needs a code as well.
    """
    frame, used = samples.frame, samples.of_row >= 0
    if by is None:
        places = np.nan_to_num(in_space(read_coordinates(frame, "the samples")), posinf=0, neginf=0)
        return distinct_places(places)[1]
    samples.groups(by)  # Refuses a sample with no name.
    codes = pd.factorize(frame[by], sort=True)[0]
    lowest = np.full(len(samples), len(frame))
    np.minimum.at(lowest, samples.of_row[used], codes[used])
    codes[used] = lowest[samples.of_row[used]]
    return codes

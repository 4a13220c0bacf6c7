"""Repeating a study over many seeds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.checks import require_count, require_seed, require_type
from orelab.core.errors import DataWarning, InputError, collecting, listed, warn
from orelab.core.jobs import run_jobs
from orelab.core.kinds import Kind

Study = Callable[..., pd.DataFrame | Mapping[str, Any]]
Outcome = tuple[pd.DataFrame, list[DataWarning]]


def ensemble(
    study: Study,
    realisations: int,
    seed: int | None = 0,
    *,
    cases: Mapping[str, Iterable[Any]] | None = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Repeat a study with many independent seeds, and stack its results in one table.

    If the study takes all its randomness from its seed, the table is the same however it is run,
    and more realisations only add rows.

    The study's DataWarnings are issued at the end, one of each kind. Each says in how many runs it
    arose and quotes the first, and its `count` is the total over all the runs.

    Parameters
    ----------
    study
        A function that is called as `study(seed)`. It returns a DataFrame, or a dict for one row.
    realisations
        How many seeds to try.
    seed
        A whole number from which those seeds are made, by default 0. None gives new ones each time.
    cases
        A dict from the names of the study's other arguments to the values to try. Every combination
        is run on the same seeds. By default the study gets only the seed.
    executor
        Any `concurrent.futures` executor, to share out the work. By default the runs are made one
        after another.

    Returns
    -------
    A frame with a column for each argument in `cases`, the number of the `realisation`, the `seed`
    that repeats it, and then the study's named index levels and its columns.

    Examples
    --------
    >>> def study(seed, count):
    ...     return {"mean": np.random.default_rng(seed).normal(size=count).mean()}
    >>> table = ensemble(study, 100, cases={"count": [4, 16]})
    >>> table.columns.tolist(), len(table)
    (['count', 'realisation', 'seed', 'mean'], 200)
    """
    if not callable(study):
        raise InputError("study must be a function of a seed: pass its name, without brackets.")
    children = require_seed(seed).spawn(require_count(realisations, "realisations"))
    # 53 bits, so that a seed survives being read from a row of floats.
    seeds = [int(child.generate_state(1, np.uint64)[0]) >> 11 for child in children]
    jobs = [
        partial(_run, study, case, *numbered)
        for case in _combinations(cases)
        for numbered in enumerate(seeds)
    ]
    outcomes = run_jobs(jobs, executor, "Realisations")
    _warn_once([said for _, said in outcomes])
    return pd.concat([table for table, _ in outcomes], ignore_index=True)


def _combinations(cases: Mapping[str, Iterable[Any]] | None) -> list[dict[str, Any]]:
    require_type(cases, "cases", (Mapping, type(None)), "a dict of arguments and their values")
    lists = {}
    for name, values in (cases or {}).items():
        several = isinstance(values, Iterable) and not isinstance(values, str)
        lists[name] = list(values) if several else [values]
        if not lists[name]:
            raise InputError(f"cases has no value for '{name}'.")
    return [dict(zip(lists, chosen, strict=True)) for chosen in product(*lists.values())]


def _run(study: Study, case: dict[str, Any], number: int, seed: int) -> Outcome:
    try:
        with collecting() as said:
            result = study(seed, **case)
    except Exception as error:
        error.add_note(
            f"In realisation {number}, with seed {seed}{f' and {case}' if case else ''}."
        )
        raise
    require_type(
        result,
        "What the study returns",
        (pd.DataFrame, Mapping, pd.Series),
        "a DataFrame or a dict",
    )
    table = result if isinstance(result, pd.DataFrame) else pd.DataFrame([dict(result)])
    named = [name for name in table.index.names if name is not None and name not in table.columns]
    table = (table.reset_index(named) if named else table).reset_index(drop=True)
    labels = {**case, "realisation": number, "seed": seed}
    if clashes := [name for name in labels if name in table.columns]:
        raise InputError(
            f"The ensemble adds {listed(clashes)} itself. Leave that out of the study's table."
        )
    front = pd.DataFrame({name: [label] * len(table) for name, label in labels.items()})
    return pd.concat([front, table], axis=1), said


def _warn_once(by_run: list[list[DataWarning]]) -> None:
    """One warning of each kind, whose count is the total over all the runs."""
    by_kind = dict[Kind, list[tuple[int, DataWarning]]]()
    for run, said in enumerate(by_run):
        for warning in said:
            by_kind.setdefault(warning.kind, []).append((run, warning))
    for kind, found in by_kind.items():
        runs, example = len({run for run, _ in found}), found[0][1]
        count = sum(warning.count for _, warning in found)
        warn(f"In {runs:,} of {len(by_run):,} runs, for example: {example}", kind, count)

"""From assays to the samples that are kriged: composites, weights and top cuts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.checks import require_positive
from orelab.core.errors import InputError, counted, warn
from orelab.core.values import significant
from orelab.geometry.coordinates import AXES
from orelab.samples.declustering import cell_weights
from orelab.samples.drilling.drillholes import Drillholes
from orelab.samples.located import usable_rows
from orelab.samples.statistics import describe, quantiles
from orelab.samples.tails import disintegration
from orelab.workflow._layout import layout_of, round_number, strings_in
from orelab.workflow._study import GIVEN, Step, Study, for_domains, in_domain, running

_MOST_COMPOSITES, _FEWEST_TO_CUT = 40_000, 30


def composite(study: Study, length: float | None = None, unassayed: float | None = None) -> Study:
    """Make samples of equal length, none of which crosses a domain.

    Points are kept as they are, and take neither `length` nor `unassayed`.

    Parameters
    ----------
    study
        What `set_units` or a later step returned.
    length
        The length of a composite, in the study's length unit. By default it is the length that four
        assays in five do not exceed, or a multiple of that if there are very many.
    unassayed
        The grade of core that has no assay, such as 0. By default the ground nearest to such core
        is not estimated.

    Returns
    -------
    A new `Study` with its `samples`, `domains` and `spacing`.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> study = workflow.read("v", samples=datasets.load("walker_lake"))
    >>> workflow.composite(workflow.set_units(study)).samples.columns.tolist()
    ['x', 'y', 'hole', 'domain', 'grade', 'length']
    """
    with running("composite", study) as step:
        study, gaps = step.earlier, pd.DataFrame(columns=list(AXES), dtype=float)
        if study.holes is not None:
            samples, gaps = _composites(study, study.holes, length, unassayed, step)
        elif length is None and unassayed is None:
            samples = _points(study)
        else:
            raise InputError("Points cannot be composited. Set the length and unassayed to None.")
        layout = layout_of(samples)
        step.choose(
            "drill spacing",
            f"about {layout.spacing:,g} {study.length_unit}",
            f"In most of the ground. At a tenth of the {len(samples):,} samples it is over "
            f"{layout.sparse:,g} {study.length_unit}.",
            lesson="14_neighbourhoods",
        )
        return step.done(
            samples=samples.reset_index(drop=True),
            domains=sorted(samples.domain.unique()),
            spacing=layout.spacing,
            _layout=layout,
            _unassayed=gaps,
        )


def _points(study: Study) -> pd.DataFrame:
    rows, thickness = study._rows, study._thickness
    if isinstance(thickness, str):
        rows[thickness] = rows[thickness].where(rows[thickness] > 0)
    also = [thickness] if isinstance(thickness, str) else []
    kept, places, grades = usable_rows(rows, study.grade, *also)
    rows, holes = rows.iloc[kept], None
    if "hole" in rows.columns and rows.hole.notna().all():
        holes = rows.hole.to_numpy()
    elif (holes := strings_in(places)) is not None:
        warn(
            f"The samples lie in lines, which are taken as {counted(holes.max() + 1, 'hole')}.",
            "holes inferred",
            holes.max() + 1,
        )
    table = pd.DataFrame(places, columns=list(AXES[: places.shape[1]])).assign(
        hole=np.arange(len(rows)) if holes is None else holes,
        domain=rows._domain.to_numpy(),
        grade=grades,
    )
    return table.assign(length=rows[also[0]].to_numpy(np.float64) if also else 1.0)


def _composites(
    study: Study, holes: Drillholes, given: float | None, unassayed: float | None, step: Step
) -> tuple[pd.DataFrame, pd.DataFrame]:
    rows, unit = study._rows, study.length_unit
    assayed = rows[rows[study.grade].notna()]
    length = _length(study, holes, given, step)
    named = holes._changed(study.grade, lambda table, _: table.assign(_domain=rows._domain))
    table = named.composite(
        study.grade, length, by="_domain", residual="spread", unassayed=unassayed
    )
    if (short := table.length < length / 2).all():
        raise InputError(f"No composite has {length / 2:g} {unit} assayed. Use a shorter length.")
    if short.any():
        share = table.length[short].sum() / table.length.sum()
        warn(
            f"Left out {counted(int(short.sum()), 'composite')} with under {length / 2:g} {unit} "
            f"assayed, which hold {share:.1%} of the assayed length.",
            "composites left out",
            short.sum(),
        )
    samples = table[~short].rename(columns={study.grade: "grade", "_domain": "domain"})
    points = holes.traces(length)
    logged = _within(points, assayed if unassayed is None else table)
    drilled = holes.collar.total_depth.sum()
    share = 1 - assayed.length.sum() / drilled
    if unassayed is not None:
        step.choose("unassayed", float(unassayed), GIVEN)
    elif share > 0.005:
        reason = (
            f"{share:.0%} of the drilling has no assay, and the ground nearest to it is not "
            "estimated. If it was skipped as barren, set unassayed = 0 to let it dilute."
        )
        step.choose("unassayed", "left out", reason, assumed=share > 0.1)
    return samples[[*AXES, "hole", "domain", "grade", "length"]], points[~logged][list(AXES)]


def _length(study: Study, holes: Drillholes, given: float | None, step: Step) -> float:
    reason = GIVEN
    if given is None:
        assays = holes.assay
        assays = assays.dropna(subset=study.grade) if study.grade in assays.columns else assays
        lengths = assays.depth_to - assays.depth_from
        given = significant(lengths.quantile(0.8, "higher"), 2)
        reason = "Four assays in five are no longer than this, so few are split."
        if (times := int(np.ceil(lengths.sum() / given / _MOST_COMPOSITES))) > 1:
            given, reason = given * times, f"{times} usual assays, to keep the count manageable."
    length = require_positive(given, "The composite length")
    step.choose("composite_length", f"{length:g} {study.length_unit}", reason)
    return length


def _within(points: pd.DataFrame, intervals: pd.DataFrame) -> np.ndarray:
    """Whether each point down a hole lies in one of these intervals, ends included."""
    found = pd.merge_asof(
        points.reset_index().sort_values("depth"),
        intervals[["hole", "depth_from", "depth_to"]].sort_values("depth_from"),
        left_on="depth",
        right_on="depth_from",
        by="hole",
    )
    return (found.depth <= found.depth_to + 1e-6).to_numpy()[np.argsort(found["index"].to_numpy())]


def decluster(study: Study, cell: float | None = None) -> Study:
    """Give the samples declustering weights, by cells within each domain, and describe them.

    Parameters
    ----------
    study
        What `composite` or a later step returned.
    cell
        The side of a cell in plan, in the study's length unit. By default it is the spacing of the
        sparser holes.

    Returns
    -------
    A new `Study` with its `statistics`, and a `weight` in its `samples`.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> study = workflow.read("v", samples=datasets.load("walker_lake"))
    >>> study = workflow.composite(workflow.set_units(study))
    >>> workflow.decluster(study, cell=20).statistics[["plain_mean", "mean"]].round().to_numpy()
    array([[435., 292.]])
    """
    with running("decluster", study) as step:
        study, samples = step.earlier, step.earlier.samples
        size = (
            round_number(study._layout.sparse) if cell is None else require_positive(cell, "cell")
        )
        reason = "The spacing of the sparser holes, so that each of those has a cell to itself."
        step.choose("cell", f"{size:,g} {study.length_unit}", reason if cell is None else GIVEN)
        sides = [size, size]
        if "z" in samples.columns:  # Flat cells, or a hole's last few samples would fill one.
            sides.append(min(size, 2 * study._layout.step or size))
        weights = [cell_weights(rows, "grade", sides) for _, rows in samples.groupby("domain")]
        raw = pd.concat(weights) * samples.length
        # Domains keep their shares of the samples, so that the weights can be used together.
        scale = raw.groupby(samples.domain).transform("mean") * len(samples)
        samples["weight"] = raw / scale
        table = describe(samples, "grade", "weight", "domain")[["count", "mean", "cv", "maximum"]]
        table.insert(1, "plain_mean", describe(samples, "grade", "length", "domain")["mean"])
        table.insert(0, "holes", samples.groupby("domain").hole.nunique())
        return step.done(samples=samples, statistics=table)


def cut(study: Study, top_cut: float | bool | Mapping[Any, float | bool] | None = None) -> Study:
    """Apply a top cut to the grades of each domain.

    Parameters
    ----------
    study
        What `decluster` or a later step returned.
    top_cut
        A grade, False for no cut, or a dict of those by domain. By default a domain is cut where
        its high tail breaks up, but not below its 98th percentile, and only if it has 30 samples
        and a coefficient of variation above 1.

    Returns
    -------
    A new `Study` with its `top_cuts`. In its `samples`, `grade` is cut and `uncut` is the original.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> study = workflow.read("v", samples=datasets.load("walker_lake"))
    >>> study = workflow.composite(workflow.set_units(study))
    >>> workflow.cut(workflow.decluster(study), top_cut=1000).samples[["uncut", "grade"]].max()
    uncut    1528.1
    grade    1000.0
    dtype: float64
    """
    with running("cut", study) as step:
        study, samples, rows = step.earlier, step.earlier.samples, {}
        samples["uncut"] = samples.grade
        for name, given in for_domains(top_cut, study.domains, "top_cut").items():
            own = samples[samples.domain == name]
            with in_domain(name, study) as label:
                level, reason = _level(own, given, float(study.statistics.cv[name]))
            grades = samples.loc[own.index, "grade"] = own.grade.clip(upper=level)
            metal = own.weight @ own.grade
            rows[name] = [
                level,
                int((own.grade > level).sum()),
                own.weight @ grades / own.weight.sum(),
            ]
            rows[name].append(1 - own.weight @ grades / metal if metal else 0)
            text = f"{level:,g} {study.grade_unit}" if np.isfinite(level) else "none"
            step.choose("top_cut", text, reason, domain=label)
        table = pd.DataFrame(rows.values(), list(rows), ["level", "cut", "mean", "metal_removed"])
        table["level"] = table.level.where(np.isfinite(table.level))
        return step.done(samples=samples, top_cuts=table.rename_axis("domain"))


def _level(samples: pd.DataFrame, given: Any, cv: float) -> tuple[float, str]:
    if given is not None:
        return np.inf if given is False else require_positive(given, "top_cut"), GIVEN
    if len(samples) < _FEWEST_TO_CUT:
        return np.inf, f"Under {_FEWEST_TO_CUT} samples cannot show a tail."
    if not cv > 1:
        return np.inf, f"The CV is only {np.nan_to_num(cv):.2f}, so no few samples rule the mean."
    if (broken := disintegration(samples.grade)) is None:
        return np.inf, f"The CV is {cv:.2f}, but the high grades form one unbroken tail."
    lowest = float(quantiles(samples.grade, 0.98, samples.weight))
    where = (
        "where the tail breaks up"
        if broken >= lowest
        else "the 98th percentile, as the tail breaks up"
    )
    return significant(max(broken, lowest), 2), f"The CV is {cv:.2f}, and this is {where}."

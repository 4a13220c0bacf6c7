"""Grade-tonnage, a first classification, and the resource table."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from orelab.core.checks import require_array, require_not_negative
from orelab.core.errors import InputError, expecting
from orelab.core.values import round_step, significant
from orelab.estimation import drill_spacing
from orelab.resources import classification
from orelab.resources.statement import METAL_UNITS, resource_table
from orelab.resources.tonnage import grade_tonnage
from orelab.samples.statistics import quantiles
from orelab.workflow._study import GIVEN, Step, Study, running
from orelab.workflow._units import METRES, SHORT_TON

# The slope of regression and the kriging efficiency that most blocks of a class must reach.
_STANDARDS = {"Measured": (0.95, 0.8), "Indicated": (0.8, 0.5)}
_BANDS = 20
_CLOSE = 30  # Metres: no wider spacing is called Measured unasked.


def tabulate(study: Study, cutoffs: Sequence[float] | None = None) -> Study:
    """Make the grade-tonnage table of whole blocks, whatever their class.

    Parameters
    ----------
    study
        What `validate` or a later step returned.
    cutoffs
        The cut-offs, in the study's grade unit. By default they are round steps over the blocks'
        grades.

    Returns
    -------
    A new `Study` with its `grade_tonnage`, in which the metal is in its usual unit.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> holes = datasets.load("walker_lake_exhaustive").query("x % 30 == 10 and y % 30 == 10")
    >>> study = workflow.finish(workflow.read("v", samples=holes))
    >>> workflow.tabulate(study, cutoffs=[0, 300]).grade_tonnage.columns.tolist()
    ['cutoff', 'tonnes', 'grade', 'metal', 'metal_unit']
    """
    with running("tabulate", study) as step:
        study = step.earlier
        blocks, reason = study.blocks.dropna(subset="estimate"), GIVEN
        if cutoffs is None:
            top = (
                float(quantiles(blocks.estimate, 0.98, blocks.tonnes)) or blocks.estimate.max() or 1
            )
            gap = round_step(top, 5)
            cutoffs = [significant(gap * n, 6) for n in range(int(top / gap) + 1)]
            reason = "Round steps over the blocks' grades. Smaller mining units will spread wider."
        levels = np.unique(require_array(cutoffs, "cutoffs", negative=False))
        if not len(levels):
            raise InputError("cutoffs is empty. Give one or more, or None.")
        table = grade_tonnage(blocks.estimate, reported_mass(study, blocks), levels)
        metal_unit, factor = METAL_UNITS[study.grade_unit]
        step.choose("cutoffs", f"{', '.join(f'{c:g}' for c in levels)} {study.grade_unit}", reason)
        return step.done(
            grade_tonnage=table.assign(metal=table.metal * factor, metal_unit=metal_unit)
        )


def reported_mass(study: Study, blocks: pd.DataFrame) -> pd.Series[float]:
    """Tonnes, or short tons for grades in ounces a ton."""
    return blocks.tonnes / (SHORT_TON if study.grade_unit == "oz/t" else 1)


def classify(
    study: Study, cutoff: float | None = None, class_spacings: Sequence[float] | None = None
) -> Study:
    """Class the blocks by drill spacing, remove isolated spots, and state the resource.

    A domain with a borrowed variogram is at best Inferred.

    Parameters
    ----------
    study
        What `tabulate` or a later step returned.
    cutoff
        The cut-off of the resource, in the study's grade unit. By default it is the tabulated one
        nearest to the blocks' lower quartile, which is not an economic cut-off.
    class_spacings
        The widest drill spacings for Measured, Indicated and Inferred, in the study's length unit.
        0 leaves a class empty. By default they follow from the spacings at which most blocks are
        well estimated.

    Returns
    -------
    A new `Study` with its `cutoff` and `resource`, and a `class` in its `blocks`.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> holes = datasets.load("walker_lake_exhaustive").query("x % 30 == 10 and y % 30 == 10")
    >>> study = workflow.finish(workflow.read("v", samples=holes))
    >>> study = workflow.classify(study, cutoff=300, class_spacings=(0, 0, 100))
    >>> study.blocks["class"].unique().tolist()
    ['Inferred']
    """
    with running("classify", study) as step:
        study, blocks = step.earlier, step.earlier.blocks
        with expecting("samples merged"):  # An earlier step has said so.
            spacing = drill_spacing(study.samples, study.targets).spacing
        measured, indicated, inferred = _spacings(study, blocks, spacing, class_spacings, step)
        classes = classification.classify(
            measured=spacing <= measured,
            indicated=spacing <= indicated,
            inferred=(spacing <= inferred) & blocks.estimate.notna(),
        )
        smooth = classification.remove_spots(classes, study.targets, passes=2)
        thin = blocks.domain.isin([name for name, fit in study._fits.items() if fit.borrowed])
        blocks["class"] = smooth.mask(thin & (smooth > "Inferred"), "Inferred")
        level = _cutoff(study, blocks, cutoff, step)
        mass = reported_mass(study, blocks)
        table = resource_table(blocks.estimate, mass, blocks["class"], level, study.grade_unit)
        return step.done(blocks=blocks, cutoff=level, resource=table)


def _spacings(
    study: Study,
    blocks: pd.DataFrame,
    spacing: pd.Series[float],
    given: Sequence[float] | None,
    step: Step,
) -> list[float]:
    if given is not None:
        limits = require_array(given, "class_spacings", negative=False)
        if limits.shape != (3,) or not (np.diff(limits) >= 0).all():
            raise InputError("class_spacings must be three rising numbers, such as (25, 50, 100).")
        chosen, reasons = limits.tolist(), [GIVEN] * 3
    else:
        chosen, reasons = [], []
        close = _CLOSE / METRES[study.length_unit]
        caps = min(1.25 * study.spacing, close), max(study.spacing, 2 * min(study.spacing, close))
        for (slope, efficiency), cap in zip(_STANDARDS.values(), caps, strict=True):
            limit = _widest(blocks, spacing, slope, efficiency)
            chosen.append(significant(min(limit, cap), 2))
            reasons.append(
                f"{'Up to here' if limit else 'At no spacing do'} most blocks reach a slope of "
                f"{slope} and an efficiency of {efficiency}."
                + " Wider ones do too, but a fitted variogram is no proof of that."
                * (limit > cap)
            )
        chosen.append(2 * max(chosen[1], study.spacing))
        reasons.append("Twice the usual spacing, or twice that of Indicated if that is more.")
    for name, limit, reason in zip([*_STANDARDS, "Inferred"], chosen, reasons, strict=True):
        text = f"spacing up to {limit:,g} {study.length_unit}" if limit else "none"
        step.choose("class_spacings", text, reason, domain=name)
    return chosen


def _widest(
    blocks: pd.DataFrame, spacing: pd.Series[float], slope: float, efficiency: float
) -> float:
    """The end of the last band of spacing, from the closest, in which most blocks are this good."""
    bands = (spacing.rank(method="first") - 1) * _BANDS // len(spacing)
    good = ((blocks.slope >= slope) & (blocks.efficiency >= efficiency)).groupby(bands).mean()
    passed = (good >= 0.5).cummin()
    return significant(spacing.groupby(bands).quantile(0.9)[passed].max(), 2) if passed.any() else 0


def _cutoff(study: Study, blocks: pd.DataFrame, given: float | None, step: Step) -> float:
    known, levels = blocks.dropna(subset="estimate"), study.grade_tonnage.cutoff
    low = float(quantiles(known.estimate, 0.25, known.tonnes))
    nearest = float(levels.iloc[(levels - low).abs().argmin()])
    level = nearest if given is None else require_not_negative(given, "cutoff")
    reason = (
        "Of the cut-offs, the nearest to the blocks' lower quartile. It is not an economic one."
    )
    text = f"{level:g} {study.grade_unit}"
    step.choose("cutoff", text, reason if given is None else GIVEN, assumed=given is None)
    return level

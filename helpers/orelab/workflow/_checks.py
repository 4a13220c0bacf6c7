"""Validation of the whole model and of each domain, in plain words."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from orelab.core.errors import expecting, warn
from orelab.core.kinds import Kind
from orelab.estimation import cross_validate
from orelab.resources.scoring import error_scores
from orelab.resources.validation import check_model, with_nearest
from orelab.workflow._study import Study, running

WHOLE = "whole model"
_MATERIAL = 0.05  # A domain with less of the metal is listed, but raises no warning.
_LEAST_SLOPE = 0.7
_SAID_BEFORE: tuple[Kind, ...] = ("samples merged", "blocks left out", "doubtful model")
# Cross-validation scores a negative estimate as it is, and cannot score a missing one.
_OF_THE_TRIAL: tuple[Kind, ...] = ("negative estimates", "samples left out")

# For the whole and for each domain: its samples, and its blocks with the nearest of those.
_Compared = dict[str, tuple[pd.DataFrame, pd.DataFrame]]


def validate(study: Study, tolerance: float = 0.05) -> Study:
    """Check the estimate against the samples, as a whole and in each domain.

    It runs `ol.check_model`, and cross-validates by leaving out each hole. A check that fails gives
    a warning if it concerns the whole, or a domain that holds a twentieth of the metal or more.

    Parameters
    ----------
    study
        What `estimate` or a later step returned.
    tolerance
        How far the blocks' mean grade may be from that of their nearest samples, as a fraction:
        0.05 is 5 %.

    Returns
    -------
    A new `Study` with its `checks`, `comparison` and `warnings`.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> holes = datasets.load("walker_lake_exhaustive").query("x % 30 == 10 and y % 30 == 10")
    >>> study = workflow.finish(workflow.read("v", samples=holes))
    >>> checked = workflow.validate(study, tolerance=0.1)
    >>> bool(checked.checks.passed.all()), checked.warnings
    (True, [])
    """
    with running("validate", study) as step:
        study, samples, blocks = step.earlier, step.earlier.samples, step.earlier.blocks
        with expecting(*_SAID_BEFORE, *_OF_THE_TRIAL):
            parts, known = {WHOLE: (samples, blocks)}, blocks.dropna(subset=["estimate", "tonnes"])
            for name in sorted(known.domain.unique()) if len(study.domains) > 1 else []:
                parts[name] = samples[samples.domain == name], blocks[blocks.domain == name]
            checks = {
                name: check_model(own, "grade", rows, rows.tonnes, tolerance=tolerance)
                for name, (own, rows) in parts.items()
            }
            compared = {
                name: (own, with_nearest(own, "grade", rows, rows.tonnes))
                for name, (own, rows) in parts.items()
            }
            comparison = _comparison(study, compared)
        warnings = list(_failures(checks, compared, comparison))
        for warning in warnings:
            warn(f"Check failed. {warning}", "check failed")
        whole = checks[WHOLE].passed
        step.choose(
            "checks passed",
            f"{whole.sum()} of {len(whole)}",
            f"For the whole model, with a tolerance of {tolerance:.0%} on the mean.",
        )
        table = pd.concat(checks, names=["domain", "check"])
        return step.done(checks=table, comparison=comparison, warnings=warnings)


def _failures(
    checks: dict[str, pd.DataFrame], compared: _Compared, comparison: pd.DataFrame
) -> Iterator[str]:
    """A sentence for each failure that matters."""
    for name, table in checks.items():
        if comparison.metal_share[name] >= _MATERIAL:
            where = "" if name == WHOLE else f"In '{name}': "
            for check, remark in table.remark[~table.passed].items():
                yield f"{where}{remark}{_why(*compared[name]) if check == 'mean' else ''}"
    if (slope := comparison.slope[WHOLE]) < _LEAST_SLOPE:
        yield (
            f"The slope of regression averages only {slope:.2f}, so rich blocks will prove "
            "poorer than estimated. Use larger blocks, and do not plan on single ones."
        )


def _comparison(study: Study, compared: _Compared) -> pd.DataFrame:
    samples, both = compared[WHOLE]
    tested = pd.concat(
        cross_validate(own, "grade", study.models[name], search, by="hole").assign(domain=name)
        for name, search in study.searches.items()
        if len(own := samples[samples.domain == name])
    )
    metal, rows = both.tonnes @ both.estimate, {}
    for name, (own, blocks) in compared.items():
        errors = tested if name == WHOLE else tested[tested.domain == name]
        means = (
            blocks[["nearest", "estimate", "slope"]].mul(blocks.tonnes, axis=0).sum()
            / blocks.tonnes.sum()
        )
        scores = error_scores(errors) if errors.estimate.notna().any() else pd.Series(dtype=float)
        rows[name] = {
            "metal_share": blocks.tonnes @ blocks.estimate / metal if metal else 1.0,
            # Weights within domains say nothing of the domains' sizes.
            "declustered": _declustered(own, blocks),
            "nearest": means.nearest,
            "blocks": means.estimate,
            "difference": means.estimate / means.nearest - 1 if means.nearest else np.nan,
            "slope": means.slope,
            "left_out_correlation": scores.get("correlation", np.nan),
            "left_out_slope": scores.get("slope", np.nan),
        }
    table = pd.DataFrame(rows).T.rename_axis("domain")
    return table.sort_values("metal_share", ascending=False, kind="stable")


def _declustered(samples: pd.DataFrame, blocks: pd.DataFrame) -> float:
    """Each domain's declustered mean, weighted by its tonnes."""
    sums = (
        samples.assign(metal=samples.grade * samples.weight)
        .groupby("domain")[["metal", "weight"]]
        .sum()
    )
    return float(np.average(blocks.domain.map(sums.metal / sums.weight), weights=blocks.tonnes))


def _why(samples: pd.DataFrame, both: pd.DataFrame) -> str:
    """Where the gap between the means arises, and how firm the yardstick is."""
    size = both.tonnes @ both.nearest
    gaps = (both.estimate - both.nearest) * both.tonnes / size
    poor = both.efficiency.rank(method="first") <= len(both) / 2
    governed = gaps.groupby([both.domain, both.nearest]).sum()
    worst = (governed * np.sign(gaps.sum())).nlargest(5)
    return (
        f" Of that gap of {gaps.sum():+.1%}, the worse-informed half of the blocks gives "
        f"{gaps[poor].sum():+.1%} and the rest {gaps[~poor].sum():+.1%}. The ground nearest to "
        f"just {len(worst)} grades, among {len(samples):,} samples, gives "
        f"{governed[worst.index].sum():+.1%}."
    )

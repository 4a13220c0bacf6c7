"""Why a target has no estimate, and the warnings that say so."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from orelab.core.arrays import Array, Integers
from orelab.core.errors import counted, warn
from orelab.geometry.coordinates import in_space
from orelab.geometry.targets import Targets
from orelab.samples.located import Located
from orelab.variography.coregionalisation import Coregionalisation
from orelab.variography.models import Model

OK, TOO_FEW, ILL_CONDITIONED, NOT_POSITIVE_DEFINITE, TOO_FEW_HOLES, NO_DRIFT = range(6)
STATUSES = (
    "ok",
    "too few samples",
    "ill-conditioned",
    "not positive definite",
    "too few holes",
    "cannot fit drift",
)
_NAMES = pd.Series(STATUSES).array

# A system is ill-conditioned if the other samples leave less than this share of one sample's
# variance unexplained, or if the weights would multiply an assay error more than fivefold.
SMALLEST_PIVOT = 1e-7
_LARGEST_SQUARED_WEIGHTS = 25.0
_ROUNDING = 1e-9  # A variance this share of the sill below zero is only rounding.


def named(status: Integers) -> ExtensionArray:
    """The column of text for some status codes."""
    return _NAMES.take(status)


def judge(sill: float, invalid: bool, pivots: Array, weights: Array, variance: Array) -> Integers:
    """The status of each solved system. `invalid` says that the model may be at fault."""
    impossible = (pivots <= 0) | (variance < -_ROUNDING * sill)
    stable = np.einsum("it,it->t", weights, weights) <= _LARGEST_SQUARED_WEIGHTS
    status = np.where(stable & (pivots >= SMALLEST_PIVOT * sill), OK, ILL_CONDITIONED)
    # A valid model can only seem otherwise through rounding.
    status[impossible] = NOT_POSITIVE_DEFINITE if invalid else ILL_CONDITIONED
    return status


def report(
    models: Sequence[Model | Coregionalisation],
    samples: Located,
    targets: Targets,
    status: Integers,
) -> None:
    """Warn, once each, of what the user might miss in a long table."""
    joint = [model for model in models if isinstance(model, Coregionalisation)]
    linear = any(isinstance(model, Model) and model._valid_on_a_line_only for model in models)
    if linear and not _on_one_line(samples, targets):
        warn(
            "A Linear structure is valid on a line only, and these samples and targets are not on "
            "one, so variances can come out too small. Prefer a Spherical structure.",
            "doubtful model",
        )
    if doubtful := sum(not model._is_linear for model in joint):
        warn(
            f"Variances can come out too small: for {counted(doubtful, 'set')} of models there is "
            "no valid linear model of coregionalisation. See its check(), and "
            "ol.fit_coregionalisation.",
            "doubtful model",
            doubtful,
        )
    counts = np.bincount(status, minlength=len(STATUSES))
    if count := counts[ILL_CONDITIONED]:
        advice = (
            "cokriging system is ill-conditioned. Add a small nugget to each variable's own model, "
            "and none to the cross models."
            if joint
            else "kriging system is ill-conditioned. The model is too smooth for samples this "
            "close together; add a small nugget."
        )
        warn(f"No estimate for {counted(count, 'target')}: the {advice}", "ill-conditioned", count)
    if count := counts[NOT_POSITIVE_DEFINITE]:
        advice = " Replace the Linear structure with a Spherical one." * linear
        warn(
            f"No estimate for {counted(count, 'target')}: the "
            f"{'models are' if joint else 'model is'} not positive definite for these "
            f"samples.{advice}",
            "not positive definite",
            count,
        )
    if count := counts[NO_DRIFT]:
        warn(
            f"No estimate for {counted(count, 'target')}: the samples found cannot fit the drift. "
            "They are too few or too nearly in line, or the target's value of the drift is missing "
            "or far outside theirs. Widen the search, or take a term out of the drift.",
            "no drift",
            count,
        )


def report_negatives(grades: Array, estimates: Array, advice: str = "") -> None:
    """Warn of estimates below zero from grades that have none."""
    if (count := int((estimates < 0).sum())) and grades.min() >= 0:
        warn(
            f"Negative weights gave {counted(count, 'negative estimate')}, kept as computed."
            + advice,
            "negative estimates",
            count,
        )


def _on_one_line(samples: Located, targets: Targets) -> bool:
    offsets = [support.offsets for support in targets.supports]
    centres, first = in_space(targets.coordinates) - samples.origin, samples.local[0]
    vectors = np.vstack([samples.local - first, centres - first, *offsets])
    spreads = np.linalg.eigvalsh(vectors.T @ vectors)
    return bool(spreads[1] <= 1e-12 * spreads[2])

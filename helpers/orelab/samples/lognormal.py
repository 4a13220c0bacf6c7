"""The lognormal distribution in terms of its own mean and variance."""

import numpy as np
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_matching
from orelab.core.errors import InputError, counted


def lognormal_parameters(mean: ArrayLike, variance: ArrayLike) -> tuple[Array, Array]:
    """The mean and variance of the logarithms, for a lognormal of this mean and variance.

    >>> [round(float(p), 4) for p in lognormal_parameters(20, 25)]
    [2.9654, 0.0606]
    """
    require_matching(mean=mean, variance=variance)
    means = require_array(mean, "mean")
    variances = require_array(variance, "variance", negative=False)
    if bad := int((means <= 0).sum()):
        raise InputError(
            f"A lognormal distribution needs a mean above zero, and there "
            f"{'is' if bad == 1 else 'are'} {counted(bad, 'value')} of zero or less. Leave those "
            "out, raise them to a small grade, or use the normal distribution."
        )
    log_variance = np.log1p(variances / means**2)
    return np.log(means) - log_variance / 2, log_variance

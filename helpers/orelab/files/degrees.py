"""Telling longitude and latitude from a small local grid."""

import numpy as np

from orelab.core.arrays import Array
from orelab.core.errors import InputError


def require_projected(plan: Array, source: str) -> None:
    """Refuse an (n, 2) array of eastings and northings that are in degrees.

    Both kinds can lie within ±90. But a deposit in degrees is a speck far from the origin, while a
    local grid starts near its origin or is many units wide, and is given to a millimetre at best.

    >>> require_projected(np.array([[0, 0], [0.8, 0.5]]), "The trench")
    >>> require_projected(np.array([[-70.51, -27.02], [-70.50, -27.01]]), "The pit")
    Traceback (most recent call last):
    orelab.core.errors.InputError: The pit has coordinates such as (-70.51, -27.02), which ...
    """
    plan = plan[np.isfinite(plan).all(axis=1)]
    if (placed := plan.any(axis=1)).sum() > 2:  # Among others, (0, 0) may mean "not surveyed".
        plan = plan[placed]
    if not len(plan):
        return
    fine = (np.abs(plan - plan.round(3)) > 1e-5).any(axis=1)
    apart = np.abs(plan - np.median(plan, axis=0)).max(axis=1)
    if np.mean((apart < 5) & fine) >= 0.7 and not ((apart >= 5) & (apart < 20)).any():
        plan = plan[apart < 5]  # The others have a code, or have lost their sign.
    reach, width = np.abs(plan).max(axis=0), np.ptp(plan, axis=0).max()
    on_the_globe = reach.min() <= 90 and reach.max() <= 360
    finer_than_a_survey = np.mean(np.abs(plan - plan.round(3)) > 1e-5) > 0.5
    speck = (0 < width < 0.5 or (width < 5 and finer_than_a_survey)) and reach.max() > 5 * width
    if on_the_globe and speck:
        raise InputError(
            f"{source} has coordinates such as ({plan[0, 0]:.7g}, {plan[0, 1]:.7g}), which look "
            "like degrees of longitude and latitude. Project them first, to a grid in metres such "
            "as UTM. If they are kilometres, multiply them by 1,000."
        )

"""Adding rich veins, which were estimated apart, to the ore of the ground around them."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import require_choice, require_type
from orelab.core.errors import InputError
from orelab.core.labels import for_each
from orelab.estimation import LocalDistributions

RULES = ("wholly", "pro rata")


def merge_veins(
    background: LocalDistributions, share: ArrayLike, grade: ArrayLike, rule: str = "wholly"
) -> LocalDistributions:
    """Add rich veins, which were estimated apart, to the ground around them.

    Parameters
    ----------
    background
        `LocalDistributions` of the rock that is not vein, as from `lognormal_shortcut`.
    share
        The share of the rock that is vein, from 0 to 1: one number, or one for each target.
    grade
        The vein's grade: one number, or one for each target.
    rule
        An assumption about mining. With "wholly", the default, all of the vein is ore, undiluted,
        at any cut-off up to its grade. With "pro rata" it is mined only where the background is
        ore, and so in the same proportion.

    Returns
    -------
    `LocalDistributions` of vein and background together. Their table gains `vein_share` and
    `vein_grade`.

    Examples
    --------
    >>> import orelab as ol
    >>> background = ol.lognormal_shortcut(pd.DataFrame({"estimate": [0.5]}), variance=0)
    >>> [merge_veins(background, 0.1, 12, rule).above(1).metal.round(6).item() for rule in RULES]
    [1.2, 0.0]
    """
    require_type(
        background,
        "background",
        LocalDistributions,
        "local distributions, as ol.lognormal_shortcut gives",
    )
    require_choice(rule, "rule", RULES)
    index = background.table.index
    shares, grades = (
        for_each(share, index, "share", negative=False),
        for_each(grade, index, "grade"),
    )
    if (shares > 1).any():
        raise InputError(f"share is a fraction of 1, but it reaches {np.nanmax(shares):g}.")
    grades[shares <= 1e-9] = 0  # No vein needs no grade.
    status = background.table.status
    status = status.mask(np.isnan(shares + grades) & (status == "ok"), "too few samples")
    table = background.table.assign(vein_share=shares, vein_grade=grades, status=status)
    return _Merged(table, background, rule)


class _Merged(LocalDistributions):
    def __init__(self, table: pd.DataFrame, background: LocalDistributions, rule: str) -> None:
        super().__init__(table)
        self._background, self._rule = background, rule
        self._grades = table.vein_grade.to_numpy(copy=True)
        self._shares = table.vein_share.to_numpy() + 0 * self._grades

    def _above(self, cutoffs: Array) -> tuple[Array, Array]:
        proportion, metal = self._background._above(cutoffs)
        vein = self._shares * (self._grades >= cutoffs if self._rule == "wholly" else proportion)
        rest = 1 - self._shares
        return rest * proportion + vein, rest * metal + vein * self._grades

"""Letting high grades count in full close by, and cut further off."""

from __future__ import annotations

from dataclasses import dataclass, replace

from orelab.core.checks import require_positive
from orelab.core.values import settle
from orelab.estimation.engine.task import Restriction, Results, Task
from orelab.estimation.estimator import Estimator, require_estimator
from orelab.geometry.ellipsoid import Ellipsoid, require_reach


@dataclass(frozen=True, repr=False)
class Restricted(Estimator):
    """Cut a high grade for the targets that are far from it, and keep it whole for those nearby.

    Unless a high sample has a negative weight, the estimate lies between the cut and the uncut one.
    Like a top cut, it removes metal. The weights and the variance do not change. One Restricted
    inside another gives two steps, and a sample takes the lowest level that applies.

    Parameters
    ----------
    estimator
        Any estimator. In cokriging only the estimated variable is cut. In indicator kriging a cut
        sample counts in the class of its level, and the classes keep their uncut means.
    level
        The grade to which higher ones are cut.
    reach
        The distance from a target's centre within which a sample keeps its whole grade: a number
        or an Ellipsoid. An Ellipsoid follows the estimator's local orientation, if it has one.

    Examples
    --------
    >>> import orelab as ol, pandas as pd
    >>> samples = pd.DataFrame({"x": [0, 50], "y": 0, "au": [100, 2]})
    >>> points = ol.Points(pd.DataFrame({"x": [5, 40], "y": 0}))
    >>> restrained = Restricted(ol.Kriging(ol.Nugget(1)), level=10, reach=15)
    >>> ol.estimate(samples, "au", points, restrained).estimate.round(6).tolist()
    [51.0, 6.0]
    """

    estimator: Estimator
    level: float
    reach: float | Ellipsoid

    _DISTRIBUTIONS = True

    def __post_init__(self) -> None:
        require_estimator(self.estimator)
        settle(self, level=require_positive(self.level, "level"))
        settle(self, reach=require_reach(self.reach, "reach"))

    @property
    def _parts(self) -> tuple[Estimator]:
        return (self.estimator,)

    @property
    def _for_one_grade(self) -> bool:
        return True

    def _run(self, task: Task) -> Results:
        restrictions = (*task.restrictions, Restriction(self.level, self.reach))
        return self.estimator._run(replace(task, restrictions=restrictions))

"""The pairs behind a variogram, one by one."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_not_negative, require_positive, require_type
from orelab.core.errors import InputError
from orelab.samples.located import Located, locate
from orelab.variography.direction import Direction
from orelab.variography.experimental import SLACK, checked_directions, cone_of

MAX_PAIRS = 10_000_000


def variogram_pairs(
    samples: pd.DataFrame,
    value: str,
    upper: float,
    lower: float = 0,
    *,
    direction: Direction | None = None,
) -> pd.DataFrame:
    """The pairs of samples behind a variogram, for a variogram cloud or an h-scatter plot.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, and the grade.
    value
        The name of the grade's column.
    upper, lower
        A pair is kept if its distance is above `lower`, by default 0, and at most `upper`.
    direction
        The `Direction` in which the pairs must lie. By default all directions count.

    Returns
    -------
    A frame with a row for each pair. Its head is the sample that lies further along the direction,
    or with none further east, and its tail is the other.

    distance
        The distance between the two samples.
    tail_value, head_value
        Their grades.
    gamma
        Half the squared difference of their grades.
    tail_row, head_row
        Their row labels in the samples.

    Examples
    --------
    >>> line = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1, 3, 2]})
    >>> variogram_pairs(line, "au", 15).iloc[:, :4]
       distance  tail_value  head_value  gamma
    0      10.0         1.0         3.0    2.0
    1      10.0         3.0         2.0    0.5
    """
    require_type(direction, "direction", (Direction, type(None)), "an ol.Direction or None")
    located = locate(samples, value)
    if require_positive(upper, "upper") <= require_not_negative(lower, "lower"):
        raise InputError(f"upper ({upper:g}) must be above lower ({lower:g}).")
    pairs, distance = _pairs_between(located, lower, upper, direction)
    if not len(pairs):
        raise InputError(
            f"No pair of samples lies between {lower:g} and {upper:g} apart"
            f"{' in that direction' if direction else ''}. Widen the limits."
        )
    (tail, head), rows = located.values[pairs.T], located.rows[pairs.T]
    return pd.DataFrame(
        {
            "distance": distance,
            "tail_value": tail,
            "head_value": head,
            "gamma": (head - tail) ** 2 / 2,
            "tail_row": samples.index[rows[0]],
            "head_row": samples.index[rows[1]],
        }
    )


def _pairs_between(
    samples: Located, lower: float, upper: float, direction: Direction | None
) -> tuple[Integers, Array]:
    """Each pair as (tail, head), and its distance."""
    tree, reach = KDTree(samples.local), float(upper) * (1 + SLACK)
    if tree.count_neighbors(tree, reach) > 2 * MAX_PAIRS:
        raise InputError(
            f"There are over {MAX_PAIRS:,} pairs. Take a shorter distance, or fewer samples."
        )
    pairs = tree.query_pairs(reach, output_type="ndarray")
    pairs = pairs[np.lexsort(pairs.T[::-1])]
    lags = samples.local[pairs[:, 1]] - samples.local[pairs[:, 0]]
    squared = np.sum(lags**2, axis=1)
    kept = squared > (lower * (1 + SLACK)) ** 2
    for line in checked_directions(direction, samples.dimension):
        along, (cosine, band) = lags @ line.vector, cone_of(line, reach)
        kept &= (along**2 >= cosine * squared) & (squared - along**2 <= band)
        pairs[along < 0] = pairs[along < 0, ::-1]
    return pairs[kept], np.sqrt(squared[kept])

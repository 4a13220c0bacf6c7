"""The samples that a widget can pair again at every move of a control."""

import numpy as np
import pandas as pd

from orelab.samples.located import Located
from orelab.variography.experimental import require_pairs

_MOST = 4000


def paired_samples(located: Located) -> tuple[pd.DataFrame, str]:
    """Coordinates and `value`, and a line for the reader if some samples were left out."""
    require_pairs(located)
    places = (located.local + located.origin)[:, : located.dimension]
    frame = pd.DataFrame(places, columns=[*"xyz"[: located.dimension]]).assign(value=located.values)
    if len(frame) <= _MOST:
        return frame, ""
    rows = np.sort(np.random.default_rng(0).choice(len(frame), _MOST, replace=False))
    note = f"To stay quick, this uses {_MOST:,} of the {len(frame):,} samples, drawn at random."
    return frame.iloc[rows].reset_index(drop=True), note

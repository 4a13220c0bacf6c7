"""Blocks that hold shares of several domains, and so cannot be cut along a wall."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Mask
from orelab.core.errors import InputError, counted, warn
from orelab.geometry._cutting import Pieces

_MOST_IN_DOUBT = 0.1  # Of any one domain's volume.
_TRACE = 1e-6


def divided_rows(pieces: Pieces, volumes: Array) -> Mask:
    """Which boxes, of these volumes, keep some of their rock but not all under one label."""
    kinds = pieces.labels.max(initial=0) + 1
    pairs, pair = np.unique(pieces.boxes * kinds + pieces.labels, return_inverse=True)
    boxes, divided = pairs // kinds, np.zeros(len(volumes), bool)
    divided[boxes[np.bincount(pair, pieces.sizes.prod(axis=1)) < (1 - _TRACE) * volumes[boxes]]] = 1
    return divided


def check_mixtures(table: pd.DataFrame, divided: Mask, replaced: Sequence[str]) -> None:
    """Each part of a divided row inherits its shares, wherever in it the domains really lie."""
    volumes, mixed, doubts = table["volume"].to_numpy(), np.zeros(len(table), bool), {}
    for name, column in table.items():
        if _is_share(str(name)) and column.dtype.kind == "f" and name not in replaced:
            shares = column.to_numpy(np.float64, na_value=0)
            if (cut := divided & (shares > _TRACE) & (shares < 1 - _TRACE)).any():
                doubts[name] = volumes[cut] @ shares[cut] / (volumes @ shares.clip(0))
                mixed |= cut
    if not doubts:
        return
    worst, count = max(doubts, key=doubts.__getitem__), int(mixed.sum())
    fault = (
        f"The cut passes through {counted(count, 'block')} of several domains, with "
        f"{100 * doubts[worst]:.3g} % of the rock that '{worst}' counts. Such a block does not "
        "record where each domain lies"
    )
    advice = (
        "Make every cut on sub-blocks, without proportions=True and before reblock(). Or give the "
        "workings to the first split, as its first domain: {'mined': stope, 'lode': lode}."
    )
    if doubts[worst] > _MOST_IN_DOUBT:
        raise InputError(f"{fault}, so ore would be put on the wrong side. {advice}")
    warn(f"{fault}, so some ore may be on the wrong side. {advice}", "volumes differ", count)


def _is_share(name: str) -> bool:
    return "_share_" in name or name.rpartition("_")[2] == "covered"

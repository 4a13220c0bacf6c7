"""Intervals that claim the same length of a hole.

The finer sample keeps a disputed length: one that lies within the other, or is at most half as
long. Between samples of like length, the one that starts higher keeps it. Only where two have the
very same depths does the order of the rows decide: the first is taken as the original.
"""

import numpy as np
import pandas as pd

from orelab.core.arrays import Integers
from orelab.core.errors import InputError
from orelab.samples.drilling.depths import SLACK, Spans, between, changes, counting, ends, keys
from orelab.samples.drilling.problems import LEFT_OUT, Problems

_MOST_CLAIMS = 20_000_000
_OWN_COLUMNS = ["hole", "_number", "depth_from", "depth_to", "length"]


def spans_of(rows: pd.DataFrame) -> Spans:
    return Spans(rows._number.to_numpy(), rows.depth_from.to_numpy(), rows.depth_to.to_numpy())


def without_overlaps(rows: pd.DataFrame, table: str, problems: Problems) -> pd.DataFrame:
    """The rows, which are in order of hole and top, cut so that no length is in two of them."""
    rows = _without_hiding_blanks(rows, table, problems)
    reached = _reached(rows)
    if (reached <= rows.depth_from + SLACK).all():  # At most, the depths were rounded.
        rows = rows.assign(depth_from=np.maximum(rows.depth_from, reached))
        return problems.add(table, rows, reached >= rows.depth_to, "overlap", LEFT_OUT)
    spans = spans_of(rows)
    pieces, row, piece = _claims(spans, table)
    winner, coarse = _winners(spans, row, piece)
    kept = pieces.take(np.unique(piece))
    starts = changes(winner) | np.r_[True, kept.top[1:] != kept.bottom[:-1]]
    parts, owner = kept.joined(starts), winner[starts]
    real = (parts.length > SLACK) | (spans.length[owner] <= SLACK)
    parts, owner = parts.take(real), owner[real]
    _list(rows, spans, parts, owner, table, problems)
    result = rows.iloc[owner].assign(depth_from=parts.top, depth_to=parts.bottom)
    return _with_coarse_values(result, rows, coarse[starts][real]) if table == "assay" else result


def _reached(rows: pd.DataFrame) -> np.ndarray:
    """The greatest depth of the rows before each, in its hole."""
    deepest = np.maximum.accumulate(keys(rows._number, rows.depth_to)).imag
    return np.where(changes(rows._number.to_numpy()), 0, np.roll(deepest, 1))


def _claims(spans: Spans, table: str) -> tuple[Spans, Integers, Integers]:
    """The pieces between all boundaries, and each pair of a row and a piece that it covers."""
    pieces = between(ends(spans))
    tops = keys(pieces.hole, pieces.top)
    first, last = (np.searchsorted(tops, keys(spans.hole, depth)) for depth in spans[1:])
    if (last - first).sum() > _MOST_CLAIMS:
        raise InputError(
            f"Nearly all intervals of the {table} table overlap. Check its from and to columns."
        )
    row, step = counting(last - first)
    return pieces, row, first[row] + step


def _winners(spans: Spans, row: Integers, piece: Integers) -> tuple[Integers, Integers]:
    """For each piece that is claimed: the row that keeps it, and a coarser one over it, or -1."""
    order = np.lexsort((row, spans.length[row], piece))
    row, piece = row[order], piece[order]
    starts = changes(piece)
    finest = spans.take(row[starts][np.cumsum(starts) - 1])
    own = spans.take(row)
    holds = (own.top <= finest.top + SLACK) & (own.bottom >= finest.bottom - SLACK)
    coarser = (holds & (own.length > finest.length + 2 * SLACK)) | (own.length >= 2 * finest.length)
    none, groups = len(spans.top), np.flatnonzero(starts)
    coarse = np.minimum.reduceat(np.where(coarser, row, none), groups)
    return np.minimum.reduceat(np.where(coarser, none, row), groups), np.where(
        coarse < none, coarse, -1
    )


def _list(
    rows: pd.DataFrame, spans: Spans, parts: Spans, owner: Integers, table: str, problems: Problems
) -> None:
    kept = np.bincount(owner, parts.length, len(rows))
    cut = kept < spans.length - 2 * SLACK
    repeats = rows.duplicated(["_number", "depth_from", "depth_to"]).to_numpy()
    action = np.where(repeats, f"{LEFT_OUT}; an earlier row has the same depths", "").astype(object)
    action[~repeats] = f"{LEFT_OUT}; other intervals cover it"
    left: dict[int, list[tuple[float, float]]] = {}
    for row, top, bottom in zip(*(each[cut[owner]] for each in (owner, *parts[1:])), strict=True):
        left.setdefault(row, []).append((top, bottom))
    for row, stretches in left.items():
        action[row] = "trimmed to " + " and ".join(f"{a:.10g} to {b:.10g}" for a, b in stretches)
        if len(stretches) == 1 and stretches[0][1] == spans.bottom[row]:
            action[row] = f"trimmed to start at {stretches[0][0]:.10g}"
    problems.add(table, rows, cut | (kept == 0), "overlap", action)


def _with_coarse_values(fine: pd.DataFrame, rows: pd.DataFrame, coarse: Integers) -> pd.DataFrame:
    """A re-split is often assayed for one metal only. For the others it takes the composite's."""
    for name, column in rows.drop(columns=_OWN_COLUMNS, errors="ignore").items():
        if column.dtype.kind == "f":
            lacking = fine[name].isna().to_numpy() & (coarse >= 0)
            fine[name] = np.where(lacking, column.to_numpy()[coarse], fine[name])
    return fine


def _without_hiding_blanks(rows: pd.DataFrame, table: str, problems: Problems) -> pd.DataFrame:
    """A row with no values must not displace one that has some."""
    values = rows.drop(columns=_OWN_COLUMNS, errors="ignore")
    numbers = values.select_dtypes("float")
    blank = (
        (numbers if table == "assay" and numbers.shape[1] else values).isna().all(axis=1).to_numpy()
    )
    if blank.all() or not blank.any() or (_reached(rows) <= rows.depth_from + SLACK).all():
        return rows
    filled, spans = rows[~blank], spans_of(rows)
    deepest = np.r_[-1, np.maximum.accumulate(keys(filled._number, filled.depth_to))]
    before = np.searchsorted(
        keys(filled._number, filled.depth_from), keys(spans.hole, spans.bottom - SLACK)
    )
    hiding = blank & (deepest[before] > keys(spans.hole, spans.top + SLACK))
    return problems.add(table, rows, hiding, "overlap", f"{LEFT_OUT}, since it has no values")

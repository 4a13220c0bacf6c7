"""Merging the rows of a block model into larger blocks, without making or losing metal."""

import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import (
    number_column,
    require_array,
    require_choice,
    require_per_axis,
    require_positive,
    require_type,
)
from orelab.core.errors import InputError, counted, listed, warn
from orelab.core.values import literal
from orelab.geometry.coordinates import AXES, SIZES
from orelab.geometry.targets import Blocks

_RULES = ("mass", "volume", "sum", "largest", "drop")
# These are looked for among the words of a column's name.
_UNMERGEABLE = re.compile(
    r"variance|var|kv|sd|std|stdev|deviation|cv|error|slope|efficiency|lagrange|weights?|samples|"
    r"holes|neighbours|distance|pass|lower|upper|precision|probability|quantile|median|p\d\d|log|"
    r"azimuth|dip|rake"
)
_CODE = re.compile(r"domain|zone|rock|lith(ology)?|class|category|code|type|id|ijk")
_AMOUNT = re.compile(r"tonnes|tons|tonnage|metal|ounces|area|volume")
_BY_VOLUME = re.compile(r"density|sg|thickness|accumulation|share")


def coarser(
    grid: Blocks, size: float | Sequence[float], parents: Integers
) -> tuple[Blocks, Integers]:
    """A grid of larger blocks from the same corner, and the position in it of each parent."""
    sides = require_per_axis(size, grid.dimension, "size", require_positive)
    ratios = np.array(sides) / grid.size
    if not np.allclose(ratios, factors := ratios.round(), rtol=1e-6, atol=0):
        raise InputError(
            f"size must be a whole multiple of the grid's {grid.size} along each axis, not {size}."
        )
    if grid.corner and grid.count:
        corner, count = grid.corner, np.array(grid.count)
    else:
        corner, count = _lattice(grid)
    count = np.ceil(count / factors)
    coarse = Blocks(corner, sides, count.tolist(), grid.points, **grid.angles)
    return coarse, coarse.holding(grid.coordinates[parents])


def _lattice(grid: Blocks) -> tuple[tuple[float, ...], Array]:
    """The corner and count of the smallest regular grid that has all these loose blocks."""
    cells = (grid.coordinates - grid.coordinates[0]) @ grid.axes.T / grid.size
    if np.abs(cells - cells.round()).max() > 0.01:
        raise InputError(
            "These blocks do not lie on one regular grid, so they cannot be merged into larger "
            "ones. Use ol.average for their means over other blocks."
        )
    low, high = cells.round().min(axis=0), cells.round().max(axis=0)
    return tuple(grid.coordinates[0] + grid.turned((low - 0.5) * grid.size)), high - low + 1


def merged(
    table: pd.DataFrame,
    groups: Integers,
    density: str | None,
    by: str | None,
    how: Mapping[Any, str],
) -> pd.DataFrame:
    """A row for each group, numbered from 0, with its `volume` and its other columns."""
    rows = _Rows(table, groups, density)
    columns: dict[Hashable, Any] = {"volume": rows.total(rows.volumes)}
    for name, rule in _rules(table, rows, by, how).items():
        columns[name] = rows.combined(name, rule)
    if by is not None and by in columns:
        columns |= _domains(table, rows, by, columns)
    if gaps := [name for name, partial in rows.gaps.items() if partial.any()]:
        count = int(np.any(list(rows.gaps.values()), axis=0).sum())
        warn(
            f"In {counted(count, 'block')}, a part has no value of {listed(gaps, 6)}. That part "
            "counts as zero, so that no metal or tonnes are invented. To leave it out of the "
            "blocks instead, select the rows that have values first.",
            "blocks diluted",
            count,
        )
    return pd.DataFrame(columns)


def inherited(
    table: pd.DataFrame, rows: Integers, part: Array, whole: Array, totals: Sequence[str]
) -> pd.DataFrame:
    """The table of some parts of its rows. Each has its share of the amounts, and all the rest."""
    parts = table.iloc[rows]
    for name, column in table.items():
        words = _words(name)
        squared = words[-1] == "variance" and len(words) > 1 and bool(_AMOUNT.fullmatch(words[-2]))
        summed = column.dtype.kind in "fiu" and (squared or _rule(column, [], None, None) == "sum")
        if summed or name in totals:
            values = number_column(column.to_frame(str(name)), str(name), "the blocks")
            values, power = values[rows], 1 + squared
            parts[name] = np.where(part == whole, values, values / whole**power * part**power)
    return parts


def share_name(by: str, domain: Hashable) -> str:
    return f"{by}_share_{literal(domain) if isinstance(domain, float) else domain}"


class _Rows:
    """The rows' volumes and masses, and their sums over the groups."""

    def __init__(self, table: pd.DataFrame, groups: Integers, density: str | None) -> None:
        self.table, self.groups, self.count = table, groups, int(groups.max(initial=-1)) + 1
        self.volumes = table["volume"].to_numpy()
        self.gaps: dict[Hashable, Mask] = {}
        self.density = density if density is not None or "density" not in table else "density"
        # In 2D `volume` is an area, and the rock's volume is that times its thickness.
        thick = [n for n in table.columns if _words(n)[-1] == "thickness" and "z" not in table]
        self.thickness = "thickness" if "thickness" in thick else next(iter(thick), None)
        self.rock = self.volumes * self._amounts(self.thickness)
        self.masses = self.rock * self._amounts(self.density)
        if "tonnes" in table:
            self.masses = self._amounts("tonnes")

    def _amounts(self, name: str | None) -> Array:
        if name is None:
            return np.ones(len(self.table))
        values = number_column(self.table, name, "the blocks")
        return np.nan_to_num(require_array(values, f"Column '{name}'", negative=False))

    def total(self, values: Array | Mask) -> Array:
        return np.bincount(self.groups, values, self.count).astype(np.float64)

    def combined(self, name: Hashable, rule: str) -> Any:
        column = self.table[name]
        if rule in ("largest", "status"):
            return self._largest(column, prefer="ok" if rule == "status" else None)
        values = number_column(column.to_frame(str(name)), str(name), "the blocks")
        known = ~np.isnan(values)
        some = self.total(known) > 0
        if rule == "sum":
            self.gaps[name] = some & (self.total(~known) > 0)
            return np.where(some, self.total(np.where(known, values, 0)), np.nan)
        weights = self.masses if rule == "mass" else self.volumes
        weights = self.rock if name == self.density else weights
        if f"{name}_covered" in self.table:  # The grade is that of this share of each row.
            weights = weights * self._amounts(f"{name}_covered")
        # A block with no mass at all holds no metal, whatever its grade.
        weights = np.where(self.total(weights)[self.groups] > 0, weights, self.volumes)
        self.gaps[name] = some & (self.total(weights * ~known) > 0)
        shares = weights / self.total(weights)[self.groups]
        return np.where(some, self.total(shares * np.where(known, values, 0)), np.nan)

    def _largest(self, column: "pd.Series[Any]", prefer: str | None) -> Any:
        """The value with most volume in each group. Having no value counts as one more value."""
        codes, names = pd.factorize(column, sort=True)
        codes, kinds = np.where(codes < 0, len(names), codes), len(names) + 1
        pairs, first, pair = np.unique(
            self.groups * kinds + codes, return_index=True, return_inverse=True
        )
        group, code = np.divmod(pairs, kinds)
        shares = (np.bincount(pair, self.volumes) / self.total(self.volumes)[group]).round(9)
        preferred = np.isin(code, [at for at, name in enumerate(names) if name == prefer])
        order = np.lexsort((code, -shares, ~preferred, group))
        winners = order[np.searchsorted(group[order], np.arange(self.count))]
        return column.iloc[first[winners]].reset_index(drop=True)


def _words(name: Hashable) -> list[str]:
    return re.findall(r"[^\W_]+", str(name).lower()) or [""]


def _rules(
    table: pd.DataFrame, rows: _Rows, by: str | None, how: Mapping[Any, str]
) -> dict[Hashable, str]:
    """How each column that is kept combines."""
    names = [name for name in table.columns if name not in (*AXES, *SIZES, "volume", "parent")]
    require_type(how, "how", Mapping, "a dict such as {'au': 'mass'}")
    for name, rule in how.items():
        if name not in names:
            raise InputError(f"how names {name!r}, but the blocks' columns are {listed(names)}.")
        require_choice(rule, f"how[{name!r}]", _RULES)
    grades = [n.removesuffix("status") for n in map(str, names) if n.endswith("_status")]
    rules = {name: how.get(name) or _rule(table[name], grades, rows.density, by) for name in names}
    merging = rows.count < len(table)
    lost = [name for name, rule in rules.items() if rule == "unmergeable" and merging]
    if lost:
        warn(
            f"Left out {listed(lost, 12)}: a larger block's value cannot be worked out from those "
            "of its parts. Estimate the larger blocks to get it, or say how a column combines, as "
            f"in how={{{lost[0]!r}: 'mass'}}.",
            "columns left out",
            len(lost),
        )
    if whole := [name for name, rule in rules.items() if rule == "whole" and merging]:
        warn(
            f"Took the whole numbers of {listed(whole, 12)} as codes, and gave each block the one "
            f"with most volume. For a grade, give how={{{whole[0]!r}: 'mass'}}; for a code, "
            "'largest'.",
            "taken as codes",
            len(whole),
        )
    return {
        name: "largest" if rule in ("unmergeable", "whole") else rule
        for name, rule in rules.items()
        if rule != "drop" and name not in lost
    }


def _rule(column: "pd.Series[Any]", grades: list[str], density: str | None, by: str | None) -> str:
    name, words, kind = str(column.name), _words(column.name), column.dtype.kind
    if kind == "O" and pd.api.types.infer_dtype(column) in ("floating", "mixed-integer-float"):
        kind = "f"
    if kind not in "fiu" or name == by:
        return "status" if words[-1] == "status" else "largest"
    if name == density or "_share_" in name:
        return "volume"
    if name.endswith("_covered"):
        return "mass"
    if f"{name}_" in grades:
        return "volume" if any(map(_BY_VOLUME.fullmatch, words)) else "mass"
    if any(map(_UNMERGEABLE.fullmatch, words)):
        return "unmergeable"
    for pattern, rule in ((_AMOUNT, "sum"), (_BY_VOLUME, "volume"), (_CODE, "largest")):
        if pattern.fullmatch(words[-1]):
            return rule
    if name.startswith(tuple(grades)):  # An estimator's own column, whose meaning is not known.
        return "unmergeable"
    return "mass" if kind == "f" else "whole"


def _domains(
    table: pd.DataFrame, rows: _Rows, by: str, columns: Mapping[Hashable, Any]
) -> dict[Hashable, Any]:
    """Each domain's share of the filled volume; or, if the rows had shares, the main domain."""
    prefix, filled = f"{by}_share_", columns["volume"]
    codes, names = pd.factorize(table[by], sort=True)
    texts = [share_name(by, name).removeprefix(prefix) for name in names]
    earlier = [n for n in columns if isinstance(n, str) and n.startswith(prefix)]
    if not earlier:
        return {
            prefix + text: rows.total(rows.volumes * (codes == code)) / filled
            for code, text in enumerate(texts)
        }
    # A domain can have most of a large block without having had most of any of its parts.
    shares = np.nan_to_num([columns[name] for name in earlier])
    winners = np.vstack([shares, 1 - shares.sum(axis=0)]).round(9).argmax(axis=0)
    known = dict(zip(texts, names, strict=True))
    if isinstance(kind := table[by].dtype, pd.CategoricalDtype):
        known |= {str(name): name for name in kind.categories}
    choices = [known.get(text := name.removeprefix(prefix), text) for name in earlier]
    main = pd.Series(np.array([*choices, np.nan], object)[winners])
    if kind.kind in "fiu":
        main = pd.to_numeric(main, errors="coerce")
    return {by: main if main.isna().any() and kind.kind in "biu" else main.astype(kind)}

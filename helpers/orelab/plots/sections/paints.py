"""One colour scale for the grades of holes, samples and blocks, and one set for their codes."""

from collections.abc import Collection, Mapping
from itertools import cycle
from typing import Any, NamedTuple, TypeVar

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.colors import Colormap, ListedColormap, Normalize, to_rgb

from orelab.core.arrays import Array
from orelab.plots.common.codes import code_name
from orelab.plots.common.style import CLASS_COLOURS, COLOURS, GRADES, PALE
from orelab.plots.spatial.slices import grade_scale
from orelab.resources.classification import CLASSES

# A log has more rocks than the course has colours. The rest are from Paul Tol's muted scheme.
_ROCKS = (*COLOURS, "#332288", "#DDCC77", "#882255", "#999933")
_Key = TypeVar("_Key")


class Paint(NamedTuple):
    """A number for each row, and how it becomes a colour. Codes are numbered as their `names`."""

    values: Array
    colours: Colormap
    scale: Normalize
    column: str
    names: tuple[str, ...] = ()


def paints_for(
    columns: Mapping[_Key, "pd.Series[Any]"],
    limits: tuple[float, float] | None = None,
    last: Collection[_Key] = (),
) -> dict[_Key, Paint]:
    """Paint each column. The first that holds numbers sets the scale, unless `limits` do.

    Columns of codes choose their colours in turn, and those in `last` after all the others.
    """
    numbers = {
        key: column.to_numpy(np.float64, na_value=np.nan)
        for key, column in columns.items()
        if column.dtype.kind in "iuf" and column.name != "domain"
    }
    coded = sorted((key for key in columns if key not in numbers), key=lambda key: key in last)
    paints = _coded({key: columns[key] for key in coded}, bool(numbers))
    if numbers:
        first = next(iter(numbers.values()))
        scale = Normalize(*limits) if limits else _scale(first[np.isfinite(first)])
        for key, values in numbers.items():
            paints[key] = Paint(values, GRADES, scale, str(columns[key].name))
    return paints


def _scale(grades: Array) -> Normalize:
    """As on a bench, unless that would end in the waste, as it does round a narrow vein."""
    scale, rising = grade_scale(grades), np.sort(grades.clip(0))
    metal = rising.cumsum()
    rich = min(rising[np.searchsorted(metal, 0.75 * metal[-1])], np.quantile(grades, 0.998))
    return Normalize(scale.vmin, max(rich, scale.vmax or 0))


def _coded(columns: Mapping[_Key, "pd.Series[Any]"], faint: bool) -> dict[_Key, Paint]:
    """Codes are `faint` if grades are to stand out against them."""
    if not columns:
        return {}
    colours = _colours(list(columns.values()))
    own = {code: colour for code, colour in colours.items() if colour is not None}
    names = (*map(code_name, own), "others")
    full = np.array([to_rgb(colour) for colour in [*own.values(), PALE]])
    shared = ListedColormap(0.7 + 0.3 * full if faint else full)
    scale = Normalize(-0.5, len(own) + 0.5)
    codes, paints = pd.Index(list(colours), dtype=object), {}
    for key, column in columns.items():
        ranks = codes.get_indexer(pd.Index(column.astype(object))).clip(max=len(own))
        values = np.where(ranks < 0, np.nan, ranks)
        paints[key] = Paint(values, shared, scale, str(column.name), names)
    return paints


def _colours(columns: "list[pd.Series[Any]]") -> dict[object, Any]:
    """Each code's colour, and None for the rarest rocks, which come last.

    Classes have their usual colours. Otherwise no column changes a colour that an earlier one gave.
    Domains and categories keep their order, as on `code_map`, and each has a colour. The commonest
    of other codes take the colours that are left.
    """
    counts = [column.astype(object).value_counts() for column in columns]
    if all(each.index.isin(CLASSES.categories).all() for each in counts):
        return {name: CLASS_COLOURS(rank) for rank, name in enumerate(CLASSES.categories)}
    own, many = dict[object, Any](), cycle(mpl.colormaps["tab20"](np.arange(20)).tolist())
    for column, count in zip(columns, counts, strict=True):
        ordered = column.name == "domain" or column.dtype == "category"
        codes = pd.Categorical(column).categories if ordered else count.index
        new, free = [code for code in codes if code not in own], _ROCKS[len(own) :]
        own.update(zip(new, many if ordered and len(new) > len(free) else free, strict=False))
    return own | {code: None for each in counts for code in each.index if code not in own}

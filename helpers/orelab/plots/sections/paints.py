"""One colour scale for the grades of holes, samples and blocks, and one set for their codes."""

from collections.abc import Mapping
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
    names: tuple[str, ...] = ()


def paints_for(
    columns: Mapping[_Key, "pd.Series[Any]"], limits: tuple[float, float] | None = None
) -> dict[_Key, Paint]:
    """Paint each column. The first that holds numbers sets the scale, unless `limits` do."""
    numbers = {
        key: column.to_numpy(np.float64, na_value=np.nan)
        for key, column in columns.items()
        if column.dtype.kind in "iuf" and column.name != "domain"
    }
    paints = _coded(
        {key: each for key, each in columns.items() if key not in numbers}, bool(numbers)
    )
    if numbers:
        first = next(iter(numbers.values()))
        scale = Normalize(*limits) if limits else _scale(first[np.isfinite(first)])
        paints |= {key: Paint(values, GRADES, scale) for key, values in numbers.items()}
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
        paints[key] = Paint(np.where(ranks < 0, np.nan, ranks), shared, scale, names)
    return paints


def _colours(columns: "list[pd.Series[Any]]") -> dict[object, Any]:
    """Each code's colour, and None for the rarest rocks, which come last.

    Classes have their usual colours. Domains and categories keep their order, as on `code_map`, and
    each has a colour. The commonest of the other codes take the colours that are left.
    """
    every = pd.concat([column.astype(object) for column in columns], ignore_index=True)
    if (counts := every.value_counts()).index.isin(CLASSES.categories).all():
        return {name: CLASS_COLOURS(rank) for rank, name in enumerate(CLASSES.categories)}
    ordered = [each for each in columns if each.name == "domain" or each.dtype == "category"]
    first = dict.fromkeys(code for each in ordered for code in pd.Categorical(each).categories)
    many = mpl.colormaps["tab20"](np.arange(len(first)) % 20).tolist()
    palette = _ROCKS if len(first) <= len(_ROCKS) else many
    codes = first | dict.fromkeys(counts.index)
    return {code: palette[k] if k < len(palette) else None for k, code in enumerate(codes)}

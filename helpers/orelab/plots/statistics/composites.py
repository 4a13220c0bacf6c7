"""What compositing does to the spread of grades."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes

from orelab.core.checks import require_columns, require_type
from orelab.core.errors import InputError
from orelab.plots.common.style import GREY, MARKERS, panels, plain, with_unit
from orelab.plots.common.text import shows_names


@shows_names
def composite_variance(
    scans: pd.DataFrame | Mapping[str, pd.DataFrame],
    *,
    ax: Axes | None = None,
    length_unit: str = "m",
) -> Axes:
    """The variance of composites against their length, in per cent of that of the shortest.

    A dashed curve shows what the first scan would do if neighbouring grades were unrelated: its
    variance would fall as 1 / length.

    Parameters
    ----------
    scans
        A result of `ol.scan_composite_lengths`, or a dict of them by name.
    ax
        The axes to draw on. By default a new figure is made.
    length_unit
        The unit of the lengths, as the axis label should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> scan = pd.DataFrame({"length": [1, 2], "variance": [8, 6]})
    >>> composite_variance(scan, ax=Figure().subplots()).lines[0].get_ydata().tolist()
    [100.0, 75.0]
    """
    require_type(scans, "scans", (pd.DataFrame, Mapping), "a result of ol.scan_composite_lengths")
    named = {"composites": scans} if isinstance(scans, pd.DataFrame) else dict(scans)
    for scan in named.values():
        require_columns(scan, ["length", "variance"], "the scan")
    tables = [scan.sort_values("length") for scan in named.values()]
    if not tables or not all(len(table) and table.variance.iloc[0] > 0 for table in tables):
        raise InputError("Give a scan whose shortest composites vary in grade.")
    ax = ax or panels(1)[0]
    for k, (name, table) in enumerate(zip(named, tables, strict=True)):
        left = 100 * table.variance.to_numpy() / table.variance.iloc[0]
        ax.plot(table.length, left, marker=MARKERS[k % len(MARKERS)], label=plain(name))
    lengths = tables[0].length
    ax.plot(lengths, 100 * lengths.iloc[0] / lengths, "--", color=GREY, label="unrelated grades")
    ax.set(xlabel=with_unit("Composite length", length_unit), ylabel="Variance left (%)")
    ax.set(xlim=(0, None), ylim=(0, None))
    ax.legend(loc="upper right")
    return ax

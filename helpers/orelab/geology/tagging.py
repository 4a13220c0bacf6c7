"""Giving samples and drillholes their domains, from logged codes or from solids."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from orelab.core.checks import require_columns, require_type
from orelab.core.errors import InputError, counted, listed, once_each, prefixed, warn
from orelab.geology._crossings import stretches
from orelab.geology._logs import numbered
from orelab.geometry.coordinates import AXES
from orelab.geometry.solids import Solid
from orelab.geometry.surfaces import Side
from orelab.samples.drilling.codes import code_key, code_list, column_named
from orelab.samples.drilling.depths import changes
from orelab.samples.drilling.drillholes import Drillholes

Logged = TypeVar("Logged", Drillholes, pd.DataFrame)
_PLACING = ("hole", "depth_from", "depth_to", "length", *AXES)


def group_codes(
    holes: Logged,
    value: str,
    groups: Mapping[Any, Any],
    *,
    by: str = "domain",
    rest: Hashable = None,
) -> Logged:
    """Gather the many codes of the logs into a few groups, in a new column.

    Case and spaces do not tell codes apart. `ol.merge_codes` suggests groups from the grades.

    Parameters
    ----------
    holes
        The `ol.Drillholes`, or a frame of samples.
    value
        The name of the column of logged codes.
    groups
        A dict of each group's name and its code or codes, such as `{"lode": ["QV", "BX"]}`.
    by
        The name of the new column, which replaces any of that name.
    rest
        The group of all other codes. By default each keeps its own name. Core that was not logged
        is in no group.

    Returns
    -------
    A copy of the holes or the frame, with the new column.

    Examples
    --------
    >>> logged = pd.DataFrame({"rock": ["QV", "bx", "AND", "DAC"]})
    >>> group_codes(logged, "rock", {"lode": ["QV", "BX"]}, rest="host").domain.tolist()
    ['lode', 'lode', 'host', 'host']
    """
    _require_arguments(holes, by, groups, "groups", "{'lode': ['QV', 'BX']}")
    table = holes.intervals if isinstance(holes, Drillholes) else holes
    numbers, labels = pd.factorize(table[column_named(table, value, "the logs")])
    homes = _homes(groups, labels, value)
    names: list[Any] = [
        homes.get(code_key(code), code if rest is None else rest) for code in labels
    ]
    column = pd.Series([*names, None]).to_numpy()[numbers]
    if isinstance(holes, Drillholes):
        return holes.with_intervals(
            table[["hole", "depth_from", "depth_to"]].assign(**{by: column})
        )
    return holes.assign(**{by: column})


def _homes(groups: Mapping[Any, Any], labels: pd.Index, value: str) -> dict[str, Any]:
    homes: dict[str, Any] = {}
    logged, absent = set(map(code_key, labels)), []
    for name, codes in groups.items():
        for code in code_list(codes):
            if (first := homes.setdefault(code_key(code), name)) != name:
                raise InputError(
                    f"The code '{code}' is in both '{first}' and '{name}'. Choose one."
                )
            absent += [] if code_key(code) in logged else [code]
    values = f"The values of '{value}' are {listed(labels)}."
    if not logged & homes.keys():
        raise InputError(f"None of the groups' codes was logged. {values}")
    if absent:
        message = f"Nothing was logged with {counted(len(absent), 'code')}: {listed(absent)}."
        warn(f"{message} {values}", "codes not logged", len(absent))
    return homes


def tag(
    holes: Logged, domains: Mapping[Any, Any], *, by: str = "domain", rest: Hashable = "waste"
) -> Logged:
    """Give drillholes or samples the name of the solid that they lie in.

    Drillholes are cut exactly where they pass through a wall. So `tag(holes, domains).composite(
    "au", 2, by="domain")` makes composites within the solids, and none of them straddles a wall.
    Give the same `domains` to `BlockModel.split`, and the samples and the blocks will agree.

    Parameters
    ----------
    holes
        The `ol.Drillholes`, or a frame of samples with `x`, `y` and `z`.
    domains
        A dict of each domain's name and where it is: an `ol.Solid`, one side of a surface such as
        `contact.above` or `contact.below`, or a list of these. Where domains overlap, the first
        wins.
    by
        The name of the new column, which replaces any of that name.
    rest
        The name for rock that is in none of the domains. None leaves it without a name, as a sample
        with a missing coordinate always is.

    Returns
    -------
    A copy of the holes or the frame, with the new column.

    Examples
    --------
    >>> import orelab as ol
    >>> holes = ol.teaching.SulphideLens().holes  # Synthetic.
    >>> tagged = tag(holes, {"lens": ol.geology.vein(holes, "rock", "sulphide")})
    >>> composites = tagged.composite("zn", 2, by="domain")
    >>> composites.groupby("domain").length.sum().round().to_dict()
    {'lens': 659.0, 'waste': 15281.0}
    """
    _require_arguments(holes, by, domains, "domains", "{'lode': lode, 'halo': halo}")
    regions = [
        (name, _checked(region, name))
        for name, given in domains.items()
        for region in (given if isinstance(given, Sequence) else [given])
    ]
    if isinstance(holes, pd.DataFrame):
        return holes.assign(**{by: _names(holes, regions, rest)})
    meshes = [region.surface if isinstance(region, Side) else region for _, region in regions]
    names = pd.Index(holes.collar.hole)
    pieces, middles = stretches(holes, meshes, numbered(holes.intervals, names))
    found = _names(middles, regions, rest)
    starts = changes(pieces.hole) | changes(pd.factorize(found)[0])
    hole, top, bottom = pieces.joined(starts)
    columns = {"hole": names[hole], "depth_from": top, "depth_to": bottom, by: found[starts]}
    return holes.with_intervals(pd.DataFrame(columns))


def _names(places: pd.DataFrame, regions: list[tuple[Any, Solid | Side]], rest: Any) -> np.ndarray:
    require_columns(places, AXES, "the samples")
    placed = places[list(AXES)].notna().all(axis=1).to_numpy()
    if count := int((~placed).sum()):
        message = f"Gave no domain to {counted(count, 'sample')} with a missing coordinate."
        warn(message, "missing coordinates", count)
    numbers = np.where(placed, len(regions), -1)
    with once_each():
        for number, (name, region) in reversed(list(enumerate(regions))):
            with prefixed(f"Domain '{name}': "):
                numbers[np.flatnonzero(placed)[region.contains(places[placed])]] = number
    names = pd.Series([*(name for name, _ in regions), rest, None], dtype=object)
    if empty := [
        name for name in dict(regions) if name not in set(names[np.unique(numbers[placed])])
    ]:
        warn(
            f"No sample is in {counted(len(empty), 'domain')}: {listed(empty)}. Check that it is "
            "in the holes' coordinates, and that an earlier domain does not cover it.",
            "empty domains",
            len(empty),
        )
    return names.iloc[numbers].infer_objects().to_numpy()


def _checked(region: Any, name: Any) -> Solid | Side:
    example = "an ol.Solid, or a side of a surface such as contact.below"
    require_type(region, f"The domain '{name}'", (Solid, Side), example)
    return region


def _require_arguments(holes: Any, by: str, given: Any, name: str, example: str) -> None:
    require_type(holes, "holes", (Drillholes, pd.DataFrame), "ol.Drillholes or a frame of samples")
    require_type(given, name, Mapping, f"a dict such as {example}")
    require_type(by, "by", str, "the name of a column")
    if by in _PLACING:
        raise InputError(f"'{by}' says where a sample is, so by cannot name it. Choose another.")
    if not given:
        raise InputError(f"{name} is empty. Give a dict such as {example}.")

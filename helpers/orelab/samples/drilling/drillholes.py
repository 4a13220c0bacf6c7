"""A checked set of drillholes."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from copy import copy
from typing import Any, Self, Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.checks import (
    require_array,
    require_choice,
    require_columns,
    require_matching,
    require_not_negative,
    require_number,
    require_positive,
    require_type,
)
from orelab.core.errors import InputError, counted, listed, warn
from orelab.files.column_names import tidy_name
from orelab.files.tables import Reading
from orelab.geometry.coordinates import coordinate_frame
from orelab.geometry.planes import Plane
from orelab.samples.drilling import _directions, _validation, compositing
from orelab.samples.drilling._desurvey import Paths
from orelab.samples.drilling._intervals import Assays, covered
from orelab.samples.drilling.depths import Spans, keys
from orelab.samples.drilling.loading import Columns, Source, load_all, named_sources
from orelab.samples.drilling.problems import Problems


class Drillholes:
    """Collars, surveys and intervals, from DataFrames or files, checked and joined.

    Parameters
    ----------
    collar, survey, assay
        The three tables, each a DataFrame or a file. With no survey, holes follow the azimuth and
        dip of the collar table or of the assay table, or else are vertical.
    *others
        Further tables of intervals, such as lithology. They are merged with the assays.
    dips
        How the dips are written: "negative down", "positive down", or "from vertical" if 0 is
        straight down. By default the sign is inferred, with a warning.
    columns
        Overrides the columns that are recognised, table by table, as in `{"collar": {"x":
        "local_e"}}`.
    feet
        The names of the coordinates and depths that are in feet while the others are in metres.
        They are converted to metres. It is needed only if the headings mix units and do not give
        each one.
    misplaced
        What to do with a hole whose collar is far from the rest, or has 0 for a coordinate that
        cannot be 0: "keep" it (the default) or "drop" it. Either way it is listed in `problems`.
    **options
        Those of `read_table`. Here `sheet` can be a dict by table, as in `{"assay": "Leyes"}`.

    Examples
    --------
    >>> collar = pd.DataFrame({"hole": ["A"], "x": 0, "y": 0, "z": 100})
    >>> survey = pd.DataFrame({"hole": ["A"], "depth": 0, "azimuth": 0, "dip": -90})
    >>> assay = pd.DataFrame({"hole": "A", "from": [0, 1.5, 3.5], "to": [1.5, 3.5, 4.3]})
    >>> assay["cu"] = [2, 4, 10]
    >>> holes = Drillholes(collar, survey, assay, dips="negative down")
    >>> holes.composite("cu", length=2).round(2)
      hole  depth_from  depth_to  length    x    y      z    cu
    0    A         0.0       2.0     2.0  0.0  0.0  99.00   2.5
    1    A         2.0       4.0     2.0  0.0  0.0  97.00   5.5
    2    A         4.0       4.3     0.3  0.0  0.0  95.85  10.0
    """

    def __init__(
        self,
        collar: Source,
        survey: Source | None = None,
        assay: Source | None = None,
        *others: Source,
        dips: str | None = None,
        columns: Columns | None = None,
        feet: Collection[str] | None = None,
        misplaced: str = "keep",
        **options: Unpack[Reading],
    ) -> None:
        require_choice(misplaced, "misplaced", ("keep", "drop"))
        sources, problems = named_sources(collar, survey, assay, others), Problems()
        tables, self._columns, self._units = load_all(sources, columns, feet, options)
        query = _directions.query_dips(tables, self._columns, dips)
        if dips == _directions.FROM_VERTICAL:
            for name in (name for name in ("collar", "survey") if "dip" in tables.get(name, ())):
                tables[name] = tables[name].assign(dip=tables[name].dip.abs() - 90)
        collars = _validation.checked_collar(tables.pop("collar"), problems)
        collars, tables = _validation.well_placed(collars, tables, misplaced == "keep", problems)
        none = pd.DataFrame({name: np.empty(0) for name in ("hole", "depth", "azimuth", "dip")})
        readings = _validation.checked_survey(tables.pop("survey", none), collars, problems)
        self._dips, remark = _directions.dip_convention(readings, dips)
        sign = -1 if self._dips == _directions.POSITIVE_DOWN else 1
        self._survey = readings.assign(dip=sign * readings.dip)
        self._tables = {
            name: _validation.checked_intervals(rows, name, collars, problems)
            for name, rows in tables.items()
        }
        self._intervals = _validation.merged(self._tables, collars) if tables else None
        self._paths = self._desurveyed(collars, problems)
        self._collar = self._with_depths(collars, problems)
        self._problems = problems.table()
        if doubts := " ".join(filter(None, [query, remark])):
            warn(doubts, "dips assumed")
        if len(self._problems):
            warn(self._summary_of_problems(), "drillhole problems", len(self._problems))

    @classmethod
    def read(
        cls,
        collar: Source,
        survey: Source | None = None,
        assay: Source | None = None,
        *others: Source,
        dips: str | None = None,
        columns: Columns | None = None,
        feet: Collection[str] | None = None,
        misplaced: str = "keep",
        **options: Unpack[Reading],
    ) -> Self:
        """Read drillholes from files. It is the same as calling `Drillholes` itself.

        For one workbook, give its path for each table.

        Parameters
        ----------
        collar, survey, assay
            The three tables, each a DataFrame or a file. With no survey, holes follow the azimuth
            and dip of the collar table or of the assay table, or else are vertical.
        *others
            Further tables of intervals, such as lithology. They are merged with the assays.
        dips
            How the dips are written: "negative down", "positive down", or "from vertical" if 0 is
            straight down. By default the sign is inferred, with a warning.
        columns
            Overrides the columns that are recognised, table by table, as in `{"collar": {"x":
            "local_e"}}`.
        feet
            The names of the coordinates and depths that are in feet while the others are in metres.
            They are converted to metres. It is needed only if the headings mix units and do not
            give each one.
        misplaced
            What to do with a hole whose collar is far from the rest, or has 0 for a coordinate that
            cannot be 0: "keep" it (the default) or "drop" it. Either way it is listed in
            `problems`.
        **options
            Those of `read_table`. Here `sheet` can be a dict by table, as in `{"assay": "Leyes"}`.

        Returns
        -------
        The checked `Drillholes`. Their `problems` list what was changed, left out or found
        doubtful.
        """
        own: dict[str, Any] = {
            "dips": dips,
            "columns": columns,
            "feet": feet,
            "misplaced": misplaced,
        }
        return cls(collar, survey, assay, *others, **own, **options)

    def _desurveyed(self, collars: pd.DataFrame, problems: Problems) -> Paths:
        bare = ~np.isin(np.arange(len(collars)), self._survey._number)
        problems.add("collar", collars, bare, "no survey", "taken as vertical")
        plumb = np.c_[np.flatnonzero(bare), np.tile([0, 0, -90], (bare.sum(), 1))]
        rows = np.vstack(
            [self._survey[["_number", "depth", "azimuth", "dip"]].to_numpy(np.float64), plumb]
        )
        hole, depth, azimuth, dip = rows[np.argsort(rows[:, 0], kind="stable")].T
        return Paths(
            collars[["x", "y", "z"]].to_numpy(), hole.astype(np.int64), depth, azimuth, dip
        )

    def _with_depths(self, collars: pd.DataFrame, problems: Problems) -> pd.DataFrame:
        depth = np.zeros(len(collars))
        for name, rows in self._tables.items():
            np.maximum.at(depth, rows._number.to_numpy(), rows.depth_to.to_numpy())
            if name == "assay":
                problems.add("collar", collars, depth == 0, "no assays", "kept")
        depth = np.fmax(depth, collars.get("total_depth", 0))
        # A last reading far below the rest is a placeholder, not the end of the hole.
        real = self._survey[self._survey.depth < 9000]
        surveyed = real.groupby("_number").depth.max().reindex(range(len(collars)), fill_value=0)
        own = collars.drop(columns=["azimuth", "dip"], errors="ignore")  # These are in the survey.
        return own.assign(total_depth=np.where(depth > 0, depth, surveyed)).reset_index(drop=True)

    def _summary_of_problems(self) -> str:
        counts = self._problems.groupby(["table", "problem"], sort=False).size()
        kinds = "; ".join(
            f"{key[0]}: {key[1]} ({n:,})" for key, n in zip(counts.index, counts, strict=True)
        )
        return f"See .problems for {counted(len(self._problems), 'row')}: {kinds}."

    @property
    def collar(self) -> pd.DataFrame:
        """A row for each hole, with `hole`, `x`, `y`, `z`, `total_depth` and any other columns."""
        return self._collar.copy()

    @property
    def survey(self) -> pd.DataFrame:
        """The `hole`, `depth`, `azimuth` and `dip` of the readings in use.

        Dips are negative downwards, however they were written.
        """
        return _public(self._survey)

    @property
    def assay(self) -> pd.DataFrame:
        """The assay table alone, in order and without overlaps."""
        return _public(
            self._tables["assay"] if "assay" in self._tables else self._require_intervals()
        )

    @property
    def intervals(self) -> pd.DataFrame:
        """All the interval tables as one, cut at every boundary of each, with the `length`."""
        return _public(self._require_intervals()).assign(length=lambda t: t.depth_to - t.depth_from)

    @property
    def problems(self) -> pd.DataFrame:
        """The rows that were changed, left out or found doubtful.

        Each has its `table`, `hole`, `row`, `problem` and the `action` taken. `row` counts from 1
        in a file, and is the row's label in a DataFrame.
        """
        return self._problems.copy()

    @property
    def columns(self) -> dict[str, dict[str, str]]:
        """For each table, which of its columns was taken for what."""
        return {table: dict(mapping) for table, mapping in self._columns.items()}

    @property
    def units(self) -> dict[str, dict[str, str]]:
        """For each table, the units that a row of units gives, or to which it was converted."""
        return {table: dict(units) for table, units in self._units.items()}

    @property
    def dips(self) -> str:
        """How the survey was written: "negative down", "positive down" or "from vertical"."""
        return self._dips

    def __len__(self) -> int:
        return len(self._collar)

    def __repr__(self) -> str:
        sizes = {"collar": self._collar, "survey": self._survey, **self._tables}
        lines = [
            f"Drillholes: {counted(len(self), 'hole')}, dips {self._dips}, "
            f"{counted(len(self._problems), 'problem')}"
        ]
        for table, mapping in self._columns.items():
            roles = ", ".join(
                role if role == name else f"{role} = {name}" for role, name in mapping.items()
            )
            lines.append(f"  {table}, {counted(len(sizes[table]), 'row')}: {roles}")
        return "\n".join(lines)

    def _require_intervals(self) -> pd.DataFrame:
        if self._intervals is None:
            raise InputError("These holes have no intervals. Give an assay table.")
        return self._intervals

    def _numbers(self, holes: ArrayLike) -> np.ndarray:
        names = np.atleast_1d(np.asarray(holes, object))
        if ((numbers := _validation.hole_numbers(names, self._collar.hole)) < 0).any():
            raise InputError(
                f"There is no hole {listed(pd.unique(names[numbers < 0]), 5)}. They are "
                f"{listed(self._collar.hole, 8)}."
            )
        return numbers

    def locate(self, hole: ArrayLike, depth: ArrayLike) -> pd.DataFrame:
        """Find the coordinates of points down the holes.

        Parameters
        ----------
        hole
            The name of one hole, or a name for each depth.
        depth
            The distance from the collar along the hole: one number or many.

        Returns
        -------
        A table with the `x`, `y` and `z` of each point.
        """
        require_matching(hole=hole, depth=depth)
        depths = require_array(depth, "depth", negative=False)
        if np.isnan(depths).any():
            raise InputError("depth has a missing value.")
        places = self._paths.at(*np.broadcast_arrays(self._numbers(hole), depths))[0]
        return coordinate_frame(
            places,
            depth.index if isinstance(depth, pd.Series) and len(depth) == len(places) else None,
        )

    def traces(self, step: float = 5) -> pd.DataFrame:
        """Points along each hole, from its collar to its end, for drawing it.

        Parameters
        ----------
        step
            About how far apart the points are, in the unit of the depths.

        Returns
        -------
        A table with the `hole`, `depth`, `x`, `y` and `z` of each point.
        """
        count, depth = len(self), self._collar.total_depth.to_numpy()
        parts = compositing.by_length(
            Spans(np.arange(count), np.zeros(count), depth),
            require_positive(step, "step"),
            "spread",
        )
        nodes = np.sort(np.r_[np.arange(count), keys(parts.hole, parts.bottom)])
        hole = nodes.real.astype(np.int64)
        names = pd.DataFrame({"hole": self._collar.hole.to_numpy()[hole], "depth": nodes.imag})
        return names.join(coordinate_frame(self._paths.at(hole, nodes.imag)[0]))

    def composite(
        self,
        value: str | Sequence[str],
        length: float,
        *,
        by: str | None = None,
        density: str | None = None,
        residual: str = "keep",
        min_coverage: float = 0,
        unassayed: float | None = None,
    ) -> pd.DataFrame:
        """Average the assays over equal lengths down each hole, starting at its first assay.

        Parameters
        ----------
        value
            The name of the column of grades, or a list of several.
        length
            The length of a composite, in the unit of the depths.
        by
            A column of codes, such as the domain. A new composite starts wherever it changes. By
            default codes are ignored.
        density
            A column of densities, so that the grades are weighted by mass. By default they are
            weighted by length alone.
        residual
            What to do with the short piece that is left at the end. "keep" makes it a composite.
            "merge" adds it to the one above if it is under half the length. "spread" shares it
            among them all. "drop" leaves it out, with a warning.
        min_coverage
            A composite is left out if less than this share of `length`, from 0 to 1, has an assay.
            By default only those with no assay are.
        unassayed
            The grade to give to gaps and to intervals with no assay, such as 0. By default they do
            not count.

        Returns
        -------
        A table with a row for each composite. Beside the grades, and the columns `by` and `density`
        if they were named, it has:

        hole, depth_from, depth_to
            Where the composite lies in its hole.
        length
            The length that was assayed. With several grades, each also has its own, such as
            `au_length`.
        x, y, z
            The point halfway along it.
        """
        require_choice(residual, "residual", compositing.RESIDUALS)
        assays = Assays(self._require_intervals(), value, by, density, unassayed)
        spans = compositing.by_length(
            runs := assays.runs(), require_positive(length, "length"), residual
        )
        if residual == "drop" and (lost := round(runs.length.sum() - spans.length.sum(), 5)):
            warn(f"Dropped residuals with a length of {lost:,.6g} in all.", "residuals dropped")
        return covered(self._table(assays, spans), length, min_coverage)

    def composite_benches(
        self,
        value: str | Sequence[str],
        height: float,
        base: float = 0,
        *,
        by: str | None = None,
        density: str | None = None,
        min_coverage: float = 0,
        unassayed: float | None = None,
    ) -> pd.DataFrame:
        """Average the assays over each bench that a hole passes through.

        Flat holes make long composites.

        Parameters
        ----------
        value
            The name of the column of grades, or a list of several.
        height
            The height of a bench, in the unit of the coordinates.
        base
            The elevation of the floor of any one bench.
        by
            A column of codes, such as the domain. A new composite starts wherever it changes. By
            default codes are ignored.
        density
            A column of densities, so that the grades are weighted by mass. By default they are
            weighted by length alone.
        min_coverage
            A composite is left out if its assayed length is less than this share, from 0 to 1, of
            its own length or of the bench's height, whichever is more. By default only those with
            no assay are.
        unassayed
            The grade to give to gaps and to intervals with no assay, such as 0. By default they do
            not count.

        Returns
        -------
        The table of `composite`, with also the elevation of each composite's floor, as `bench`.
        """
        height, base = require_positive(height, "height"), require_number(base, "base")
        assays = Assays(self._require_intervals(), value, by, density, unassayed)
        spans = compositing.by_bench(assays.runs(), self._paths, height, base)
        table = self._table(assays, spans)
        table["bench"] = base + height * np.floor((table.z - base) / height + 1e-9)
        return covered(table, np.maximum(spans.length, height), min_coverage)

    def intercepts(
        self,
        value: str,
        plane: Plane | None = None,
        *,
        within: Mapping[str, Any] | None = None,
        cutoff: float | None = None,
        max_gap: float = 0,
        unassayed: float | None = None,
    ) -> pd.DataFrame:
        """Make one composite for each passage of a hole through a vein.

        Say what the vein is by `within`, by `cutoff`, or by both, when an interval must meet both.

        Parameters
        ----------
        value
            The name of the column of grades.
        plane
            The vein's `Plane`, which is needed for true thicknesses.
        within
            The logged codes of the vein, by column, as in `{"rock": "QV"}` or `{"rock": ["QV",
            "BX"]}`.
        cutoff
            The vein is the intervals at or above this grade.
        max_gap
            Parts up to this far apart down the hole are joined, with what lies between. By default
            only those that touch are.
        unassayed
            The grade to give to gaps and to intervals with no assay, such as 0. By default they do
            not count.

        Returns
        -------
        The table of `composite`, with a row for each intercept. One with no assay has a missing
        grade. With a `plane` it also has the true `thickness`, and the `accumulation`, which is
        grade × thickness.
        """
        require_type(plane, "plane", (Plane, type(None)), "an ol.Plane")
        assays = Assays(self._require_intervals(), [value], None, None, unassayed)
        spans = assays.in_vein(within, cutoff, require_not_negative(max_gap, "max_gap"))
        table = self._table(assays, spans)
        if partial := int(np.sum(table.length < spans.length - 1e-3)):
            warn(
                f"Part or all of {counted(partial, 'intercept')} has no assay. Grades are those of "
                "the rest; see unassayed=.",
                "unassayed intercepts",
                partial,
            )
        if plane is None:
            return table
        entry, leaving = (self._paths.at(spans.hole, depth)[0] for depth in spans[1:])
        thickness = np.abs((leaving - entry) @ plane.axes[2])
        return table.assign(
            thickness=thickness, accumulation=table[next(iter(assays.grades))] * thickness
        )

    def with_intervals(self, table: pd.DataFrame) -> Self:
        """The same holes with more logged columns, such as your own picks of a vein.

        Parameters
        ----------
        table
            A frame with `hole`, `depth_from`, `depth_to` and the new columns, whose intervals do
            not overlap. They need not match the present ones. A column that the holes have already
            is replaced in `intervals`, and stays as it was in `assay`.

        Returns
        -------
        New `Drillholes`, whose `intervals` are cut at the boundaries of both.

        Examples
        --------
        >>> collar = pd.DataFrame({"hole": ["A"], "x": 0, "y": 0, "z": 9, "azimuth": 0, "dip": -90})
        >>> assay = pd.DataFrame({"hole": ["A"], "from": 0, "to": 4, "cu": 2.0})
        >>> holes = Drillholes(collar, None, assay, dips="negative down")
        >>> picks = pd.DataFrame({"hole": ["A"], "depth_from": 1, "depth_to": 4, "zone": "main"})
        >>> holes.with_intervals(picks).intervals
          hole  depth_from  depth_to   cu  zone  length
        0    A         0.0       1.0  2.0   NaN     1.0
        1    A         1.0       4.0  2.0  main     3.0
        """
        require_columns(table, ["hole", "depth_from", "depth_to"], "the table")
        added = _validation.strictly_ordered(table, self._numbers(table.hole))
        tables, other = {"added": added}, copy(self)
        if self._intervals is not None:
            new = added.columns.difference(["_number", "hole", "depth_from", "depth_to"])
            tables = {"intervals": self._intervals.drop(columns=new, errors="ignore"), **tables}
        other._intervals = _validation.merged(tables, self._collar)
        deepest = self._collar.total_depth.to_numpy(np.float64, copy=True)
        np.maximum.at(deepest, added._number.to_numpy(), added.depth_to.to_numpy())
        other._collar = self._collar.assign(total_depth=deepest)
        return other

    def _changed(self, column: str, change: Callable[[pd.DataFrame, str], pd.DataFrame]) -> Self:
        """A copy in which one column of the intervals has been changed."""
        intervals, other = self._require_intervals(), copy(self)
        name = column if column in intervals.columns else tidy_name(column)
        other._intervals = change(_public(intervals), name).assign(_number=intervals._number)
        if owner := next((table for table, rows in self._tables.items() if name in rows), None):
            other._tables = {**self._tables, owner: change(self._tables[owner], name)}
        return other

    def _table(self, assays: Assays, spans: Spans) -> pd.DataFrame:
        return assays.table(spans, self._paths, self._collar.hole.to_numpy())


def _public(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.drop(columns="_number").reset_index(drop=True)

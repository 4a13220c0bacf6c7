"""What is known so far, and the record of how it was decided."""

from __future__ import annotations

import html
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

import pandas as pd

from orelab.core.checks import require_type
from orelab.core.errors import DataWarning, InputError, collecting, listed, pass_on, prefixed
from orelab.estimation import Search
from orelab.geometry.targets import Blocks
from orelab.samples.drilling.drillholes import Drillholes
from orelab.variography.models import Model

# Each step, in order, with the lesson that explains it.
LESSONS = {
    "read": "03_drillholes",
    "set_units": "10_volume_and_density",
    "composite": "03_drillholes",
    "decluster": "05_statistics",
    "cut": "06_top_cuts",
    "fit_variograms": "09_variogram_models",
    "lay_out_blocks": "13_block_kriging",
    "choose_search": "14_neighbourhoods",
    "estimate": "12_kriging",
    "validate": "19_validation",
    "tabulate": "18_recoverable_resources",
    "classify": "20_classification_and_risk",
}
GIVEN = "As you set it."
Value = TypeVar("Value")


class Choice(NamedTuple):
    parameter: str
    domain: str
    value: str
    reason: str
    lesson: str
    assumed: bool  # The data could not say, and the answer hangs on it.


@dataclass
class Step:
    name: str
    before: tuple[Step, ...]
    choices: list[Choice] = field(default_factory=list)
    notes: list[DataWarning] = field(default_factory=list)
    results: dict[str, Any] = field(default_factory=dict)

    def choose(
        self,
        parameter: str,
        value: object,
        reason: str,
        *,
        domain: str = "",
        lesson: str = "",
        assumed: bool = False,
    ) -> None:
        text = f"{value:,.10g}" if isinstance(value, float) else str(value)
        choice = Choice(
            parameter, domain, text, reason, lesson or LESSONS[self.name], bool(assumed)
        )
        self.choices.append(choice)

    @property
    def earlier(self) -> Study:
        return Study(self.before)

    def done(self, **results: Any) -> Study:
        self.results.update(results)
        return Study((*self.before, self))


@contextmanager
def running(name: str, study: Study) -> Iterator[Step]:
    """Keep the step's warnings in its record, and issue those that are new."""
    place, steps = list(LESSONS).index(name), Study._checked(study)._steps
    if len(steps) < place:
        raise InputError(f"Run workflow.{list(LESSONS)[len(steps)]} before workflow.{name}.")
    step = Step(name, steps[:place])
    with collecting() as said:
        yield step
    known = {note.args for note in step.earlier._notes}
    step.notes += {note.args: note for note in said if note.args not in known}.values()
    pass_on(step.notes)


class _Result(Generic[Value]):
    """A copy of a result, from the last step that made or changed it."""

    def __init__(self, step: str) -> None:
        self._step = step

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name

    def __get__(self, study: Study | None, _: type) -> Value:
        if study is None:
            return self  # type: ignore[return-value]
        for step in reversed(study._steps):
            if self._name in step.results:
                found = step.results[self._name]
                changeable = isinstance(found, pd.DataFrame | dict | list)
                return copy(found) if changeable else found
        raise InputError(
            f"The study has no {self._name.strip('_')} yet. Run workflow.{self._step}."
        )


@dataclass(frozen=True, repr=False, eq=False)
class Study:
    """The state of an estimate, with the record of how it was decided. Start one with `read`.

    Each step returns a new study. Asking for a result before its step has run raises an error that
    names the step. Tables come as copies, so changing one does not change the study.

    Attributes
    ----------
    inputs
        The name, size and SHA-256 checksum of each file that was read.
    problems
        The rows of the drillhole tables that were changed, left out or found doubtful.
    holes
        The `ol.Drillholes`, or None if the samples are points.
    grade
        The name of the column that is estimated.
    length_unit, grade_unit
        The units of every length and grade in the study.
    samples
        The composites or points: their coordinates, `hole`, `domain`, `grade` and `length`, and
        later their `weight` and `uncut` grade.
    domains
        The names of the domains.
    spacing
        The drill spacing in most of the ground.
    statistics
        Each domain's holes and samples, its plain and declustered means, its coefficient of
        variation and its highest grade.
    top_cuts
        Each domain's top cut, the samples cut, the cut mean and the share of the metal removed.
    models, searches
        Each domain's variogram model and `ol.Search`, as dicts.
    targets
        The geometry of the blocks, as `ol.Blocks`.
    blocks
        A DataFrame with each block's centre, `domain` and `tonnes`, and later the columns of
        `ol.krige` and its `class`.
    neighbourhoods
        The mean slope, efficiency and negative weights of each search that was tried.
    checks
        The result of `ol.check_model`, for the whole model and for each domain.
    comparison
        The mean grades of blocks and samples, and the scores of the cross-validation, for the whole
        model and for each domain.
    warnings
        A sentence for each failed check that matters.
    grade_tonnage
        The tonnes, grade and metal above each cut-off.
    cutoff, resource
        The cut-off of the resource, and the tonnes, grade and metal of each class above it.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> study = workflow.read("v", samples=datasets.load("walker_lake"))
    >>> study.grade, study.notes
    ('v', [])
    >>> study.samples
    Traceback (most recent call last):
    orelab.core.errors.InputError: The study has no samples yet. Run workflow.composite.
    """

    _steps: tuple[Step, ...] = ()

    inputs = _Result[pd.DataFrame]("read")
    problems = _Result[pd.DataFrame]("read")
    holes = _Result[Drillholes | None]("read")
    grade = _Result[str]("read")
    length_unit = _Result[str]("set_units")
    grade_unit = _Result[str]("set_units")
    samples = _Result[pd.DataFrame]("composite")
    domains = _Result[list[str]]("composite")
    spacing = _Result[float]("composite")
    statistics = _Result[pd.DataFrame]("decluster")
    top_cuts = _Result[pd.DataFrame]("cut")
    models = _Result[dict[str, Model]]("fit_variograms")
    targets = _Result[Blocks]("lay_out_blocks")
    blocks = _Result[pd.DataFrame]("lay_out_blocks")
    searches = _Result[dict[str, Search]]("choose_search")
    neighbourhoods = _Result[pd.DataFrame]("choose_search")
    checks = _Result[pd.DataFrame]("validate")
    comparison = _Result[pd.DataFrame]("validate")
    warnings = _Result[list[str]]("validate")
    grade_tonnage = _Result[pd.DataFrame]("tabulate")
    cutoff = _Result[float]("classify")
    resource = _Result[pd.DataFrame]("classify")

    _rows = _Result[pd.DataFrame]("read")  # The intervals or the points, as read.
    _domain = _Result[str | None]("read")
    _mixed_units = _Result[str]("read")  # Why the headings' units cannot be reconciled, if so.
    _limit = _Result[Any]("read")
    _paths = _Result[list[Any]]("read")
    _densities = _Result[dict[str, float]]("set_units")
    _thickness = _Result[float | str | None]("set_units")
    _layout = _Result[Any]("composite")
    _unassayed = _Result[pd.DataFrame]("composite")
    _fits = _Result[dict[str, Any]]("fit_variograms")

    @staticmethod
    def _checked(study: Study) -> Study:
        require_type(study, "study", Study, "what workflow.read or a later step returned")
        return study

    @property
    def choices(self) -> pd.DataFrame:
        """Each parameter's value and reason, and whether it had to be `assumed`."""
        return pd.DataFrame(
            [c for step in self._steps for c in step.choices], columns=Choice._fields
        )

    @property
    def notes(self) -> list[str]:
        """A sentence for everything that was dropped, merged or assumed on the way."""
        return [str(note) for note in self._notes]

    @property
    def _notes(self) -> list[DataWarning]:
        return [note for step in self._steps for note in step.notes]

    def __repr__(self) -> str:
        lines = [f"Study after workflow.{step.name}" for step in self._steps[-1:]] or ["No study"]
        return "\n".join(lines + [f"  {_label(c)} = {c.value}. {c.reason}" for c in self._latest])

    def _repr_html_(self) -> str | None:
        left = "<td style='text-align:left'>"
        rows = "".join(
            f"<tr>{left}<b>{html.escape(_label(c))}</b></td>{left}{html.escape(c.value)}</td>"
            f"{left}{'<b>Assumed: check it.</b> ' * c.assumed}{html.escape(c.reason)}</td>"
            f"{left}<a href='{c.lesson}.ipynb'>Lesson&nbsp;{int(c.lesson[:2])}</a></td></tr>"
            for c in self._latest
        )
        return f"<table class='tex2jax_ignore mathjax_ignore'>{rows}</table>" if rows else None

    @property
    def _latest(self) -> list[Choice]:
        return self._steps[-1].choices if self._steps else []


def _label(choice: Choice) -> str:
    return f"{choice.parameter} ({choice.domain})" if choice.domain else choice.parameter


def for_domains(given: Any, domains: list[str], name: str) -> dict[str, Any]:
    """A setting for each domain, from one for all or a dict. Those left out of it get None."""
    if not isinstance(given, Mapping):
        return dict.fromkeys(domains, given)
    named = {str(key): value for key, value in given.items()}
    if unknown := [key for key in named if key not in domains]:
        raise InputError(f"{name} names {listed(unknown)}, but the domains are {listed(domains)}.")
    return {domain: named.get(domain) for domain in domains}


@contextmanager
def in_domain(name: str, study: Study) -> Iterator[str]:
    """Put the domain's name on warnings and errors, if there are several. Gives that label."""
    label = name if len(study.domains) > 1 else ""
    with prefixed(f"In '{label}': " if label else ""):
        yield label

"""From a mine's files to a classified estimate, one step at a time.

Each step takes a `Study` and returns a new one. A choice left as None gets a first value from the
data, and `study.choices` says why. Running a step again discards what came after it.

>>> import warnings, orelab as ol
>>> from orelab import workflow
>>> with warnings.catch_warnings(action="ignore"):
...     study = workflow.read("v", samples=ol.datasets.load("walker_lake"))
...     study = workflow.finish(workflow.set_units(study, grade_unit="ppm", thickness=10))
>>> study.resource.index.tolist()
['Measured', 'Indicated', 'Measured + Indicated', 'Inferred']
"""

from __future__ import annotations

from collections.abc import Callable

from orelab.workflow._checks import validate
from orelab.workflow._kriging import choose_search, estimate
from orelab.workflow._preparation import composite, cut, decluster
from orelab.workflow._reading import read
from orelab.workflow._resource import classify, tabulate
from orelab.workflow._study import Study
from orelab.workflow._units import set_units
from orelab.workflow._variograms import fit_variograms
from orelab.workflow._volume import lay_out_blocks

__all__ = [
    "Study",
    "choose_search",
    "classify",
    "composite",
    "cut",
    "decluster",
    "estimate",
    "finish",
    "fit_variograms",
    "lay_out_blocks",
    "read",
    "set_units",
    "tabulate",
    "validate",
]


def finish(study: Study) -> Study:
    """Run the steps that are left, each with its own first choices.

    Parameters
    ----------
    study
        What `read` or any later step returned.

    Returns
    -------
    A new `Study` that has been through every step, and so has its `resource`.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> holes = datasets.load("walker_lake_exhaustive").query("x % 30 == 10 and y % 30 == 10")
    >>> study = workflow.finish(workflow.read("v", samples=holes))
    >>> study.resource.columns.tolist()
    ['tonnes', 'grade', 'metal', 'metal_unit']
    """
    steps: list[Callable[[Study], Study]] = [set_units, composite, decluster, cut, fit_variograms]
    steps += [lay_out_blocks, choose_search, estimate, validate, tabulate, classify]
    for step in steps[len(Study._checked(study)._steps) - 1 :]:
        study = step(study)
    return study

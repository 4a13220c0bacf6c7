"""Choosing each domain's search, and kriging its blocks."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.arrays import Integers, some
from orelab.core.checks import require_type
from orelab.core.errors import InputError, counted, expecting, warn
from orelab.core.kinds import Kind
from orelab.core.values import significant
from orelab.estimation import Search, krige, scan_neighbourhoods
from orelab.geometry.coordinates import in_space, read_coordinates
from orelab.geometry.ellipsoid import Ellipsoid, reducer
from orelab.geometry.targets import Blocks
from orelab.variography.models import Model
from orelab.workflow._study import GIVEN, Study, for_domains, in_domain, running
from orelab.workflow._texts import from_text
from orelab.workflow._variograms import shape_of

_COUNTS = (8, 12, 16, 24, 32, 48)
# The estimate itself tells of these, for the search that is chosen.
_TOLD_LATER: tuple[Kind, ...] = (
    "samples merged",
    "ill-conditioned",
    "not positive definite",
    "doubtful model",
)
_GOOD_SLOPE, _NEAR_ENOUGH = 0.95, 0.03


def choose_search(
    study: Study, search: Search | str | Mapping[Any, Search | str | None] | None = None
) -> Study:
    """Try several sample counts on some of each domain's blocks, and take the least that serves.

    Parameters
    ----------
    study
        The study, once its variograms and its blocks are made.
    search
        A Search to use instead, or its text, or a dict of them by domain. By default the search
        has the shape of the domain's variogram, and is large enough for every block.

    Returns
    -------
    A new study, with `searches` and the table of `neighbourhoods` that were tried.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> holes = datasets.load("walker_lake_exhaustive").query("x % 30 == 10 and y % 30 == 10")
    >>> study = workflow.finish(workflow.read("v", samples=holes))
    >>> workflow.choose_search(study, "Search(12, radius=80)").searches
    {'all': Search(max_samples=12, radius=80)}
    """
    with running("choose_search", study) as step:
        study, samples, searches, scans = step.earlier, step.earlier.samples, {}, {}
        chosen = for_domains(search, study.domains, "search")
        for name, rows in _rows_by_domain(study).items():
            own, model = samples[samples.domain == name], study.models[name]
            given = from_text(chosen[name], "search")
            require_type(given, "search", (Search, type(None)), "an ol.Search")
            with in_domain(name, study) as label, expecting(*_TOLD_LATER):
                first = given or _widest(study, own, study.targets.take(rows), model)
                counts = [n for n in _COUNTS if n >= first.min_samples] or [first.min_samples]
                trials = {n: replace(first, max_samples=n) for n in counts}
                subset = study.targets.take(rows[some(len(rows), 300)])
                scan = scan_neighbourhoods(own, subset, model, trials)
            scans[name] = scan[["slope", "efficiency", "negative_weights"]]
            searches[name], reason = (given, GIVEN) if given else _least(trials, scan)
            step.choose("search", searches[name], reason, domain=label)
        table = pd.concat(scans, names=["domain", "max_samples"])
        return step.done(searches=searches, neighbourhoods=table)


def _rows_by_domain(study: Study) -> dict[str, Integers]:
    codes = study.blocks.domain
    return {name: np.flatnonzero(codes == name) for name in sorted(codes.unique())}


def _widest(study: Study, samples: pd.DataFrame, blocks: Blocks, model: Model) -> Search:
    """The model's ellipsoid, enlarged until all blocks find a few samples, and most many."""
    shape = shape_of(model, blocks.dimension) or Ellipsoid(*[3 * study.spacing] * blocks.dimension)
    frame = reducer(shape).T
    tree = KDTree(in_space(read_coordinates(samples, "the samples")) @ frame)
    centres = in_space(blocks.coordinates) @ frame
    few = tree.query(centres, [min(8, len(samples))])[0].max()
    many = tree.query(centres[some(len(centres), 300)], [min(150, len(samples))])[0]
    needed = max(few, np.median(many))
    radii = [significant(radius * max(1, 1.06 * needed), 2) for radius in shape.radii]
    radius = Ellipsoid(*radii, azimuth=shape.azimuth, dip=shape.dip, rake=shape.rake)
    per_hole = None
    if study._layout.strings:  # Enough to span a block, and a little to either side.
        spanning = blocks.size[-1] / (study._layout.step or math.inf)
        per_hole = int(np.clip(math.ceil(spanning) + 2, 4, 8))
    return Search(radius=radius if len(set(radii)) > 1 else radii[0], max_per_hole=per_hole)


def _least(trials: dict[int, Search], scan: pd.DataFrame) -> tuple[Search, str]:
    enough = (scan.slope >= min(_GOOD_SLOPE, scan.slope.max() - _NEAR_ENOUGH)) & (scan.index >= 16)
    count = int(scan.index[enough][0]) if enough.any() else max(trials)
    why = "The fewest samples, from 16, beyond which the slope of regression gains little."
    if count == max(trials):
        why = "The most samples that were tried, as the slope of regression was still rising."
    reason = f"{why} It averages {scan.slope[count]:.2f}. The shape is the variogram's."
    return trials[count], reason


def estimate(study: Study) -> Study:
    """Ordinary block kriging of the cut grades, each domain from its own samples.

    A block that comes out negative is kriged again with no negative weights.

    Parameters
    ----------
    study
        The study, once its searches are chosen.

    Returns
    -------
    A new study, whose `blocks` have the columns of `krige`, their `domain` and their `tonnes`.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> holes = datasets.load("walker_lake_exhaustive").query("x % 30 == 10 and y % 30 == 10")
    >>> study = workflow.finish(workflow.read("v", samples=holes))
    >>> study = workflow.estimate(workflow.choose_search(study, "Search(4)"))
    >>> study.blocks.samples.unique().tolist()
    [4]
    """
    with running("estimate", study) as step:
        study, samples, parts = step.earlier, step.earlier.samples, []
        blocks, vein = study.blocks, isinstance(study._thickness, str)
        for name, rows in _rows_by_domain(study).items():
            arguments = study.models[name], study.searches[name], vein
            with in_domain(name, study):
                own = samples[samples.domain == name]
                parts.append(_kriged(own, study.targets.take(rows), *arguments))
        table = pd.concat(parts).sort_index()
        if table.estimate.isna().all():
            raise InputError("No block could be estimated. Widen the search, or add a nugget.")
        if again := int(table.pop("again").sum()):
            warn(
                f"Kriged {counted(again, 'negative block')} again, with no negative weights.",
                "blocks kriged again",
                again,
            )
        tonnes = (
            blocks.tonnes * table.thickness.fillna(samples.length.mean()) if vein else blocks.tonnes
        )
        points = " × ".join(map(str, study.targets.points))
        reason = f"Of the cut grades, with {points} points to a block."
        reason += " No sample informs another domain." * (len(study.domains) > 1)
        step.choose("method", "ordinary kriging", reason)
        return step.done(blocks=table.assign(domain=blocks.domain, tonnes=tonnes))


def _kriged(
    samples: pd.DataFrame, blocks: Blocks, model: Model, search: Search, vein: bool
) -> pd.DataFrame:
    def run(targets: Blocks, positive: bool) -> pd.DataFrame:
        held = samples.assign(grade=samples.grade * samples.length) if vein else samples
        table = krige(held, "grade", targets, model, search, positive_weights=positive)
        if vein:
            sizes = krige(samples, "length", targets, model, search, positive_weights=positive)
            ratio = (table.estimate / sizes.estimate).mask(sizes.estimate <= 0, -1)
            table = table.assign(estimate=ratio, thickness=sizes.estimate)
        return table.assign(again=positive)

    with expecting("negative estimates"):  # Those are mended here.
        table = run(blocks, False)
        if len(negative := np.flatnonzero(table.estimate < 0)):
            table = pd.concat([table[~(table.estimate < 0)], run(blocks.take(negative), True)])
    return table

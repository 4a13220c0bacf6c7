"""The figures of a study, for the notebook and the report alike."""

from __future__ import annotations

import io
import math
from collections.abc import Callable
from dataclasses import dataclass, field

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from orelab.core.checks import require_choice
from orelab.core.errors import expecting, once_each
from orelab.core.kinds import Kind
from orelab.core.values import round_step
from orelab.plots.common.style import BLUE, CLASS_COLOURS, GREY, ORANGE, STYLE, plain, with_unit
from orelab.plots.common.text import fit_fonts
from orelab.plots.resources.curves import grade_tonnage
from orelab.plots.spatial.blocks import block_slice
from orelab.plots.spatial.maps import sample_map
from orelab.plots.spatial.slices import Slices, frame_slice
from orelab.plots.statistics.probability import probability
from orelab.plots.statistics.trends import swaths as draw_swaths
from orelab.plots.variography.variograms import variogram
from orelab.report._tables import mass_unit
from orelab.resources.classification import CLASSES, ranks_of
from orelab.resources.validation import with_nearest
from orelab.samples.statistics import swaths
from orelab.workflow import Study

_WIDTH, _MOST_DOMAINS = 10, 18
_IN_THE_NOTES: tuple[Kind, ...] = (
    "samples merged",
    "blocks left out",
)  # The study has told of these.


@dataclass(frozen=True)
class Picture:
    """A finished figure, as `figure` returns it. A notebook shows it.

    Attributes
    ----------
    name
        Which of the report's figures it is.
    png
        The bytes of its PNG file.
    """

    name: str
    png: bytes = field(repr=False)

    def _repr_png_(self) -> bytes:
        return self.png


def figure(study: Study, name: str, title: str = "") -> Picture:
    """Draw one of the report's figures.

    Those with a panel for each domain show the 18 best sampled.

    Parameters
    ----------
    study
        A `workflow.Study` that has been through the step that the figure shows.
    name
        "samples", "tails", "variograms", "neighbourhoods", "sections", "swaths", "grade-tonnage" or
        "classes".
    title
        Text to put above it. By default there is none.

    Returns
    -------
    A picture that a notebook shows. Its attribute `png` holds the bytes of a PNG file.

    Examples
    --------
    >>> from orelab import datasets, report, workflow
    >>> holes = datasets.load("walker_lake_exhaustive").query("x % 30 == 10 and y % 30 == 10")
    >>> study = workflow.finish(workflow.read("v", samples=holes))
    >>> report.figure(study, "tails").png[1:4]
    b'PNG'
    """
    require_choice(name, "name", FIGURES)
    stream = io.BytesIO()
    with mpl.rc_context(STYLE), once_each(), expecting(*_IN_THE_NOTES):
        drawn = FIGURES[name](Study._checked(study))
        if title:
            drawn.suptitle(plain(title), x=0.01, ha="left", size=11, weight="bold")
        fit_fonts(drawn)
        drawn.savefig(stream, format="png", bbox_inches="tight", metadata={"Software": None})
    return Picture(name, stream.getvalue())


def _panels(count: int, height: float = 3.2, across: int = 3) -> tuple[Figure, list[Axes]]:
    columns = min(count, across)
    rows = math.ceil(count / columns)
    drawn = Figure((_WIDTH if columns > 1 else 7, height * rows), layout="constrained")
    return drawn, [drawn.add_subplot(rows, columns, n + 1) for n in range(count)]


def _by_domain(study: Study, names: list[str]) -> tuple[Figure, dict[str, Axes]]:
    shown = [n for n in study.samples.domain.value_counts().index if n in names][:_MOST_DOMAINS]
    drawn, axes = _panels(max(len(shown), 1), 3.8 if len(shown) == 1 else 3)
    for name, ax in zip(shown, axes, strict=False):
        ax.set_title(plain(name) if len(study.domains) > 1 else "")
    if not shown:
        axes[0].set(title="Too few samples to draw", xticks=[], yticks=[])
    return drawn, dict(zip(shown, axes, strict=False))


def _label(study: Study) -> str:
    return with_unit(plain(study.grade), study.grade_unit)


def _samples(study: Study) -> Figure:
    samples, unit = study.samples, study.length_unit
    views = {"Plan": "y", "Seen from the south": "z"} if "z" in samples.columns else {"Plan": "y"}
    wide = np.ptp(samples.x) > 2 * np.ptp(samples.y)
    drawn, axes = _panels(len(views), 2.6 if wide else 4.4, 1 if wide else 2)
    for (title, up), ax in zip(views.items(), axes, strict=True):
        points = pd.DataFrame({"x": samples.x, "y": samples[up], "grade": samples.grade})
        limits = 0, float(samples.grade.quantile(0.98) or samples.grade.max())
        sample_map(points, "grade", ax=ax, label=_label(study), limits=limits, length_unit=unit)
        ax.set(title=title, ylabel=with_unit(up, unit))
    return drawn


def _tails(study: Study) -> Figure:
    samples, levels = study.samples, study.top_cuts.level
    varied = samples[samples.uncut > 0].groupby("domain").uncut.nunique()
    drawn, axes = _by_domain(study, list(varied.index[varied > 2]))
    for name, ax in axes.items():
        own = samples[samples.domain == name]
        probability(own.uncut, own.weight, ax=ax, label=_label(study))
        if pd.notna(levels[name]):
            ax.axvline(levels[name], color=ORANGE, ls="--", lw=1.2)
            ax.set_title(f"cut at {levels[name]:,g}", loc="right", color=ORANGE)
    return drawn


def _variograms(study: Study) -> Figure:
    fits = study._fits
    drawn, axes = _by_domain(study, [name for name, fit in fits.items() if len(fit.experimental)])
    for name, ax in axes.items():
        fit = fits[name]
        variogram(fit.experimental, fit.model, ax=ax, length_unit=study.length_unit)
        ax.set_ylabel("γ of normal scores" if fit.of_scores else "γ of cut grades")
        ax.set_title(f"{ax.get_title('left')}{' (borrowed model)' * fit.borrowed}")
        ax.set_ylim(0, min(ax.get_ylim()[1], 2 * fit.model.sill))
        if len(axes) > 1:
            ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.25), labelspacing=0.1)
    drawn.set_figheight(drawn.get_figheight() * (1.15 if len(axes) > 1 else 1))
    return drawn


def _neighbourhoods(study: Study) -> Figure:
    searches = study.searches
    drawn, axes = _by_domain(study, list(searches))
    for name, ax in axes.items():
        scan = study.neighbourhoods.xs(name)
        for column, colour, marker in [("slope", BLUE, "o"), ("efficiency", ORANGE, "s")]:
            ax.plot(scan.index, scan[column], color=colour, marker=marker, label=column)
        if count := searches[name].max_samples:
            ax.axvline(count, color=GREY, ls="--", lw=1, label="chosen")
        ax.set(xlabel="Most samples", ylabel="Mean over the blocks")
        ax.set_ylim(min(0, ax.dataLim.y0 - 0.05), max(1.05, ax.dataLim.y1))
    drawn.axes[0].legend(loc="best")
    return drawn


def _views(slices: Slices) -> tuple[Figure, dict[str, Axes]]:
    """One under another, each as tall as its shape needs."""
    sides = [(slices.high - slices.low)[slices.shown(across)] for across in slices.across]
    heights = [
        float(np.clip(6 * up * slices.stretch(across) / along, 1.2, 4.2))
        for across, (along, up) in zip(slices.across, sides, strict=True)
    ]
    if min(heights) > 3 and len(heights) > 1:
        drawn, axes = _panels(len(heights), 4.2)
    else:
        drawn = Figure((8, sum(heights) + 0.8 * len(heights)), layout="constrained")
        axes = list(drawn.subplots(len(heights), height_ratios=heights, squeeze=False)[:, 0])
    return drawn, dict(zip(slices.across, axes, strict=True))


def _sections(study: Study) -> Figure:
    blocks, size, samples = study.blocks, study.targets.size, study.samples
    drawn, axes = _views(Slices(blocks, size, samples))
    for across, ax in axes.items():
        names = {"label": _label(study), "length_unit": study.length_unit}
        block_slice(blocks, size, across, samples=samples, ax=ax, **names)  # type: ignore[arg-type]
    return drawn


def _classes(study: Study) -> Figure:
    _ = study.resource
    slices = Slices(study.blocks, study.targets.size, study.samples)
    (drawn, axes), ranks = _views(slices), ranks_of(study.blocks["class"]).astype(np.float64)
    for across, ax in axes.items():
        at = slices.fullest(across)
        slices.draw(ax, across, at, (ranks, None), CLASS_COLOURS, Normalize(-0.5, 3.5))
        frame_slice(ax, slices, across, study.length_unit)
        ax.set_title(slices.title(across, at))
    key = [Patch(color=CLASS_COLOURS(n), label=name) for n, name in enumerate(CLASSES.categories)]
    drawn.legend(handles=key[::-1], loc="outside lower center", ncols=4)
    return drawn


def _swaths(study: Study) -> Figure:
    blocks, size = study.blocks, study.targets.size
    both = with_nearest(study.samples, "grade", blocks, blocks.tonnes)
    drawn, axes = _panels(len(size))
    for axis, side, ax in zip("xyz", size, axes, strict=False):
        width = side * math.ceil((np.ptp(both[axis]) + side) / side / 15)
        lines = {
            name: swaths(both, column, axis, width, "tonnes")
            for name, column in [("blocks", "estimate"), ("nearest sample", "nearest")]
        }
        draw_swaths(lines, ax=ax, label=_label(study), along=with_unit(axis, study.length_unit))
        ax.xaxis.set_major_locator(mpl.ticker.MultipleLocator(round_step(np.ptp(ax.get_xlim()), 2)))
        ax.legend().remove()
    drawn.legend(handles=list(axes[0].lines), loc="outside upper center", ncols=2)
    return drawn


def _grade_tonnage(study: Study) -> Figure:
    drawn, axes = _panels(2, 3.5)
    grade_tonnage(study.grade_tonnage, axes=axes, unit=study.grade_unit)
    axes[0].set_ylabel(f"{mass_unit(study)} above cut-off")
    for ax in axes:
        ax.lines[0].set_marker("o")
    return drawn


FIGURES: dict[str, Callable[[Study], Figure]] = {
    "samples": _samples,
    "tails": _tails,
    "variograms": _variograms,
    "neighbourhoods": _neighbourhoods,
    "sections": _sections,
    "swaths": _swaths,
    "grade-tonnage": _grade_tonnage,
    "classes": _classes,
}

"""Sequential Gaussian simulation, one node at a time."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.linalg import lapack, solve_triangular
from scipy.spatial.distance import cdist

from orelab.core.arrays import Array
from orelab.core.errors import InputError
from orelab.estimation.engine.factors import covariance_matrix
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import SAME_PLACE
from orelab.geometry.targets import Blocks
from orelab.plots.common.style import BLUE, GRADES, GREY, INK, ORANGE, legend
from orelab.samples.located import locate
from orelab.simulation.fields import require_valid
from orelab.teaching.framework.controls import Button, Choice, Group, Slider
from orelab.teaching.framework.grids import GridPanel, require_plan, whole_blocks
from orelab.teaching.framework.picture import say_why_empty
from orelab.teaching.framework.shell import Widget
from orelab.variography.models import Model

_RULES = ("draw and remember", "draw and forget", "kriged value only")
_MOST, _LAGS, _REACH = 1500, 8, 2.5  # Places in all; lags of the variogram; the colours' ends.


class PathWidget(Widget):
    """Sequential Gaussian simulation, one node at a time along a random path.

    There is no search: each node is kriged from every sample and every earlier node.

    Parameters
    ----------
    samples
        A frame with `x`, `y` and the normal scores.
    value
        The column of normal scores.
    grid
        A whole 2D `ol.Blocks`, or an `ol.BlockModel` of one, whose centres are the nodes. There may
        be up to 1,500 samples and nodes in all.
    model
        The variogram model of the normal scores.

    Examples
    --------
    >>> import orelab as ol
    >>> sample = pd.DataFrame({"x": [0], "y": [0], "score": [1.5]})
    >>> widget = PathWidget(sample, "score", ol.Blocks((0, 0), 5, 6), ol.Spherical(1, 20))
    >>> widget.set(step=4).nodes.columns.tolist(), len(widget.nodes)
    (['x', 'y', 'mean', 'deviation', 'score'], 4)
    """

    def __init__(
        self, samples: pd.DataFrame, value: str, grid: Blocks | BlockModel, model: Model
    ) -> None:
        grid = whole_blocks(grid, "grid")
        self._samples, self._model = locate(samples, value), model
        if self._samples.dimension != 2 or grid.dimension != 2 or grid.count is None:
            raise InputError("The widget needs 2D samples, and a whole 2D grid.")
        if len(self._samples) + len(grid) > _MOST:
            raise InputError(f"Use at most {_MOST:,} samples and nodes in all.")
        require_valid(model, 2)
        self._centres, self._count, self._size = grid.to_frame(), grid.count, grid.size
        self._plan, self._along = require_plan(grid), grid.axes[1]
        self._line = "the grid" if grid.angles else "y"
        places = np.c_[self._centres, np.zeros(len(grid))] - self._samples.origin
        if cdist(places, self._samples.local).min() <= SAME_PLACE:
            raise InputError("Shift the grid so that no node is on a sample.")
        self._matrix = covariance_matrix(model, np.vstack([self._samples.local, places]))
        self._walk = lru_cache(4)(self._walked)
        self._walk(1)  # Any refusal belongs here, not under the picture.
        path: Group = {
            "step": Slider("Node", min(30, len(grid)), 1, len(grid), 1),
            "next": Button("Next node", self._advance),
        }
        groups: dict[str, Group] = {
            "Along the path": path,
            "At each node": {"rule": Choice("Rule", _RULES[0], _RULES)},
            "Path and draws": {"seed": Slider("Seed", 1, 1, 20, 1)},
        }
        super().__init__(groups, (10, 3.6))

    @property
    def nodes(self) -> pd.DataFrame:
        """The nodes so far, in order: the `mean` and `deviation` drawn from, and the `score`."""
        settings = self.settings
        return self._walk(int(settings["seed"]))[settings["rule"]][: int(settings["step"])].copy()

    def _advance(self) -> None:
        self.set(step=min(self.settings["step"] + 1, len(self._centres)))

    def _walked(self, seed: int) -> dict[str, pd.DataFrame]:
        """Row k of the Cholesky factor is the simple kriging of place k from those before it."""
        random, known = np.random.default_rng(seed), len(self._samples)
        path = random.permutation(len(self._centres))
        nodes, order = self._centres.iloc[path], np.r_[:known, known + path]
        lower, failed = lapack.dpotrf(self._matrix[order][:, order], lower=True)
        if failed or lower.diagonal().min() ** 2 < 1e-10 * self._model.sill:
            raise InputError("The model is too smooth for nodes this close. Add a small nugget.")
        residuals = solve_triangular(lower[:known, :known], self._samples.values, lower=True)
        kriged, rest = lower[known:, :known] @ residuals, lower[known:, known:]
        noise, alone = random.standard_normal(len(nodes)), np.linalg.norm(rest, axis=1)
        remembered = (kriged + np.tril(rest, -1) @ noise, rest.diagonal())
        laws = (remembered, (kriged, alone), (kriged, 0 * alone))
        return {
            rule: nodes.assign(mean=mean, deviation=deviation, score=mean + deviation * noise)
            for rule, (mean, deviation) in zip(_RULES, laws, strict=True)
        }

    def _lay_out(self, figure: Figure) -> None:
        self._map = GridPanel(figure, 0.05, self._plan, "Normal score", (-_REACH, _REACH))
        self._map.ax.set_title("Samples and nodes so far")
        self._bell = figure.add_axes((0.39, 0.14, 0.27, 0.77), title="The marked node")
        self._bell.set(xlabel="Normal score", xlim=(-3.5, 3.5), ylim=(0, 1.5), yticks=[])
        self._bell.set_ylabel("Probability density")
        self._gamma = ax = figure.add_axes(
            (0.73, 0.14, 0.26, 0.77),
        )
        ax.set_title(f"Variogram, along {self._line}")
        distance = np.linspace(1e-4, _LAGS + 0.5, 80) * self._size[1]
        gamma = self._model.gamma_at(np.outer(distance, self._along))
        ax.plot(distance, gamma, color=INK, lw=1.3, label="model")
        ax.set(xlabel="Distance (m)", ylabel="Variogram γ", xlim=(0, distance[-1]))
        ax.set_ylim(0, 1.5 * self._model.sill)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        walks, step = self._walk(int(settings["seed"])), int(settings["step"])
        nodes, alone = walks[settings["rule"]][:step], walks[_RULES[1]].iloc[step - 1]
        node, scores = nodes.iloc[-1], nodes.score.reindex(self._centres.index).to_numpy()
        self._map.draw(scores)
        x, y, _ = (self._samples.local + self._samples.origin).T
        colours = GRADES((self._samples.values + _REACH) / (2 * _REACH))
        self._map.ax.scatter(x, y, 14, colours, ec=INK, lw=0.5)
        self._map.ax.plot(node.x, node.y, "s", ms=12, mfc="none", mec=ORANGE, mew=2)
        self._draw_bell(alone, color=GREY, ls="--", label="from the samples")
        if settings["rule"] == _RULES[0]:
            self._draw_bell(node, color=BLUE, label="with the earlier nodes")
        self._bell.plot([node.score] * 2, [0, 1.05], color=ORANGE, lw=1.8, label="value kept")
        legend(self._bell, "upper left")
        self._draw_variogram(scores.reshape(self._count[::-1]))
        return [
            f"Node {step} of {len(scores)}. The samples alone give {alone['mean']:.2f}, with a "
            f"standard deviation of {alone.deviation:.2f}.",
            f"This rule draws from a mean of {node['mean']:.2f} and a standard deviation of "
            f"{node.deviation:.2f}, and keeps {node.score:.2f}.",
        ]

    def _draw_bell(self, law: pd.Series[float], **look: Any) -> None:
        steps = np.linspace(-4, 4, 81)
        density = np.exp(-(steps**2) / 2) / (law.deviation * np.sqrt(2 * np.pi))
        self._bell.plot(law["mean"] + law.deviation * steps, density, lw=1.8, **look)

    def _draw_variogram(self, scores: Array) -> None:
        """Lags with fewer than ten pairs are left out."""
        halves = {lag: (scores[lag:] - scores[:-lag]) ** 2 / 2 for lag in range(1, _LAGS + 1)}
        gamma = {k: np.nanmean(h) for k, h in halves.items() if np.isfinite(h).sum() >= 10}
        distances = np.array(list(gamma)) * self._size[1]
        self._gamma.plot(distances, list(gamma.values()), "o", color=BLUE, label="nodes so far")
        legend(self._gamma, "upper left")
        if not gamma:
            say_why_empty(self._gamma, "Too few nodes so far")

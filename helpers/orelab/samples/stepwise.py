"""The stepwise conditional transform (Leuangthong and Deutsch, 2003)."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import ndtr

from orelab.core.arrays import Array, Integers
from orelab.core.checks import (
    number_column,
    require_count,
    require_seed,
    require_type,
    require_weighted,
)
from orelab.core.errors import InputError, counted, listed, warn
from orelab.core.labels import Weights, weights_in
from orelab.samples.normal_scores import NormalScores

_ENOUGH, _FEWEST = 25, 10  # Samples in a class: by default, and before a warning.


class StepwiseScores:
    """The transform from several related grades to independent normal scores, and back.

    The first grade gets its plain `NormalScores`. Those are cut into equally likely classes, and
    the second grade gets scores within each. A third is scored within each pair of classes, and so
    on (Leuangthong and Deutsch, 2003).

    The scores are independent at each sample. Nothing makes them so between samples: check their
    cross variogram.

    Parameters
    ----------
    grades
        A table with a column for each of two grades or more, in the order in which they are
        transformed.
    weights
        A declustering weight for each row: an array, a Series, or the name of a column of the
        table, which is then not taken as a grade. By default the rows count alike.
    classes
        How many classes each grade is cut into. By default there are up to 10, as many as leave
        about 25 samples in each.
    seed
        Fixes the random order in which tied grades are ranked.

    Attributes
    ----------
    scores
        The scores, with the grades' columns and row labels. A row that lacks any grade has none.
    classes
        The number of classes that was used.

    Examples
    --------
    >>> grades = pd.DataFrame({"ni": np.arange(60), "fe": np.arange(60) ** 2})
    >>> transform = StepwiseScores(grades)
    >>> transform
    <StepwiseScores: 'ni', 'fe' in 2 classes>
    >>> np.allclose(transform.to_values(transform.scores), grades)
    True
    """

    def __init__(
        self,
        grades: pd.DataFrame,
        weights: Weights | None = None,
        *,
        classes: int | None = None,
        seed: int | None = 0,
    ) -> None:
        require_type(grades, "grades", pd.DataFrame, "a DataFrame with a column for each grade")
        given = None if weights is None else weights_in(grades, weights, "the grades")
        self._names = list(grades.columns.drop([weights] if isinstance(weights, str) else []))
        if len(self._names) < 2:
            raise InputError("grades needs two columns or more. For one, use ol.NormalScores.")
        values = self._columns(grades, "grades")
        _, known, shares = require_weighted(values.sum(axis=0), given, "grades")
        if missing := int((~known).sum()):
            warn(
                f"No scores for {counted(missing, 'row')} with a missing grade.",
                "samples left out",
                missing,
            )
        most = (known.sum() / _ENOUGH) ** (1 / (len(values) - 1))
        wanted = int(np.clip(most, 1, 10)) if classes is None else classes
        self.classes = require_count(wanted, "classes")
        scores = np.full(values.shape, np.nan)
        scores[:, known] = self._fit(values[:, known], shares, require_seed(seed))
        self.scores = pd.DataFrame(scores.T, grades.index, self._names)

    def to_values(self, scores: pd.DataFrame) -> pd.DataFrame:
        """Turn scores, such as simulated ones, back into grades.

        Parameters
        ----------
        scores
            A table with a column of scores under the name of each grade.

        Returns
        -------
        A table of grades with the same rows. No grade goes beyond the samples of its class.
        """
        given = self._columns(scores, "scores")
        known, values = ~np.isnan(given.sum(axis=0)), np.full(given.shape, np.nan)
        values[:, known] = self._back(given[:, known])
        return pd.DataFrame(values.T, scores.index, self._names)

    def _fit(self, values: Array, shares: Array, seed: np.random.SeedSequence) -> Array:
        self._transforms: list[list[NormalScores]] = []
        scores, cell = np.empty(values.shape), np.zeros(len(shares), np.int64)
        for step, own_seed in enumerate(seed.generate_state(len(values))):
            cells = self.classes**step
            held = np.bincount(cell[shares > 0], minlength=min(cells, len(shares) + 1))
            if held.min() < 2:
                raise InputError(
                    f"With {self.classes} classes, '{self._names[step]}' has a class of fewer than "
                    "2 samples. Use fewer classes or fewer grades."
                )
            self._transforms.append([])
            for rows in (cell == number for number in range(cells)):
                within = NormalScores(values[step, rows], shares[rows], seed=int(own_seed))
                scores[step, rows] = within.scores
                self._transforms[step].append(within)
            cell = self._finer(cell, scores[step])
        if thin := int((held < _FEWEST).sum()):
            warn(
                f"{thin:,} of {len(held):,} classes hold fewer than {_FEWEST} samples, so their "
                "histograms are rough. Use fewer classes.",
                "thin classes",
                thin,
            )
        return scores

    def _back(self, scores: Array) -> Array:
        values, cell = np.empty(scores.shape), np.zeros(scores.shape[1], np.int64)
        for step, transforms in enumerate(self._transforms):
            for number, within in enumerate(transforms):
                rows = cell == number
                values[step, rows] = within.to_values(scores[step, rows])
            cell = self._finer(cell, scores[step])
        return values

    def _finer(self, cell: Integers, scores: Array) -> Integers:
        # A score on a boundary goes up, whichever way the sum of the weights was rounded.
        own = np.minimum(ndtr(scores) * self.classes + 1e-9, self.classes - 1).astype(np.int64)
        return cell * self.classes + own

    def _columns(self, frame: pd.DataFrame, name: str) -> Array:
        return np.array([number_column(frame, column, name) for column in self._names])

    def __repr__(self) -> str:
        plural = "" if self.classes == 1 else "es"
        return f"<StepwiseScores: {listed(self._names)} in {self.classes} class{plural}>"

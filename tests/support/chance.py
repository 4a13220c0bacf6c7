"""Comparing averages over realisations with what theory expects."""

import numpy as np


def within_sampling_error(draws, expected):
    """Realisations run along the last axis. Each mean must be within 4.5 of its standard errors."""
    draws = np.asarray(draws, dtype=float)
    error = draws.std(axis=-1, ddof=1) / np.sqrt(draws.shape[-1])
    np.testing.assert_array_less(np.abs(draws.mean(axis=-1) - expected), 4.5 * error + 1e-12)

"""Random fields, conditional simulation, and studies repeated over many seeds."""

from orelab.simulation.ensembles import ensemble
from orelab.simulation.fields import gaussian_field
from orelab.simulation.indicators import simulate_categories, simulate_indicators
from orelab.simulation.sequential import cosimulate, simulate, simulate_scores
from orelab.simulation.summaries import summarise

__all__ = [
    "cosimulate",
    "ensemble",
    "gaussian_field",
    "simulate",
    "simulate_categories",
    "simulate_indicators",
    "simulate_scores",
    "summarise",
]

"""Estimators, the verbs that run them, and the search and solver under them.

`Estimator`, the class of them all, is the one name here that `orelab` itself does not have.
"""

from orelab.estimation.calibration import lognormal_factor
from orelab.estimation.composition.domains import ByDomain
from orelab.estimation.composition.passes import Passes
from orelab.estimation.composition.restriction import Restricted
from orelab.estimation.composition.shares import domain_shares
from orelab.estimation.cumulative import IndicatorDistributions, correct_order
from orelab.estimation.distributions import LocalDistributions, distributions_within
from orelab.estimation.errors import error_covariance, kriging_weights
from orelab.estimation.estimator import Estimator
from orelab.estimation.explanation import Explanation
from orelab.estimation.influence import polygon_weights, polygons_of_influence, sectional_blocks
from orelab.estimation.methods.accumulation import Accumulation
from orelab.estimation.methods.cokriging import Cokriging
from orelab.estimation.methods.indicators import IndicatorKriging
from orelab.estimation.methods.inverse_distance import InverseDistance
from orelab.estimation.methods.kriging import Kriging
from orelab.estimation.methods.lognormal import LognormalKriging
from orelab.estimation.methods.nearest_neighbour import NearestNeighbour
from orelab.estimation.methods.populations import Part, TwoPopulations
from orelab.estimation.quality import kriging_quality, scan_neighbourhoods
from orelab.estimation.search import SampleLists, Search
from orelab.estimation.shortcuts import (
    by_domain,
    cokrige,
    cross_validate_indicators,
    cross_validate_inverse_distance,
    cross_validate_lognormal,
    in_passes,
    inverse_distance,
    inverse_distance_weights,
    krige,
    krige_indicators,
    krige_lognormal,
    krige_restricted,
    krige_two_populations,
    nearest_neighbour,
)
from orelab.estimation.spacing import drill_spacing
from orelab.estimation.surroundings import local_statistics
from orelab.estimation.verbs import cross_validate, estimate, explain
from orelab.estimation.weighting import correct_weights, estimation_variance

__all__ = [
    "Accumulation",
    "ByDomain",
    "Cokriging",
    "Estimator",
    "Explanation",
    "IndicatorDistributions",
    "IndicatorKriging",
    "InverseDistance",
    "Kriging",
    "LocalDistributions",
    "LognormalKriging",
    "NearestNeighbour",
    "Part",
    "Passes",
    "Restricted",
    "SampleLists",
    "Search",
    "TwoPopulations",
    "by_domain",
    "cokrige",
    "correct_order",
    "correct_weights",
    "cross_validate",
    "cross_validate_indicators",
    "cross_validate_inverse_distance",
    "cross_validate_lognormal",
    "distributions_within",
    "domain_shares",
    "drill_spacing",
    "error_covariance",
    "estimate",
    "estimation_variance",
    "explain",
    "in_passes",
    "inverse_distance",
    "inverse_distance_weights",
    "krige",
    "krige_indicators",
    "krige_lognormal",
    "krige_restricted",
    "krige_two_populations",
    "kriging_quality",
    "kriging_weights",
    "local_statistics",
    "lognormal_factor",
    "nearest_neighbour",
    "polygon_weights",
    "polygons_of_influence",
    "scan_neighbourhoods",
    "sectional_blocks",
]

"""Mineral resource estimation, from samples to a grade-tonnage curve.

Samples and results are pandas DataFrames. Models, targets and searches are small frozen values.
The public interface is what this module names, with `datasets`, `twins`, `plots` and `teaching`.

>>> import orelab as ol
>>> samples = ol.datasets.load("walker_lake")
>>> model = ol.Nugget(22_000) + ol.Spherical(70_000, ol.Ellipsoid(60, 30, azimuth=166))
>>> blocks = ol.Blocks((0.5, 0.5), (20, 20), (13, 15))
>>> kriged = ol.krige(samples, "v", blocks, model, ol.Search(max_samples=16))
>>> ol.grade_tonnage(kriged.estimate, tonnes=1, cutoffs=[300]).columns.tolist()
['cutoff', 'tonnes', 'grade', 'metal']
"""

from importlib import import_module
from types import ModuleType

from orelab.core.chunks import threads
from orelab.core.errors import DataWarning, InputError
from orelab.estimation import (
    Accumulation,
    ByDomain,
    Cokriging,
    Explanation,
    IndicatorDistributions,
    IndicatorKriging,
    InverseDistance,
    Kriging,
    LocalDistributions,
    LognormalKriging,
    NearestNeighbour,
    Part,
    Passes,
    Restricted,
    SampleLists,
    Search,
    TwoPopulations,
    by_domain,
    cokrige,
    correct_order,
    correct_weights,
    cross_validate,
    cross_validate_indicators,
    cross_validate_inverse_distance,
    cross_validate_lognormal,
    distributions_within,
    domain_shares,
    drill_spacing,
    error_covariance,
    estimate,
    estimation_variance,
    explain,
    in_passes,
    inverse_distance,
    inverse_distance_weights,
    krige,
    krige_indicators,
    krige_lognormal,
    krige_restricted,
    krige_two_populations,
    kriging_quality,
    kriging_weights,
    local_statistics,
    lognormal_factor,
    nearest_neighbour,
    polygon_weights,
    polygons_of_influence,
    scan_neighbourhoods,
    sectional_blocks,
)
from orelab.files import datasets
from orelab.files.exports import write_table
from orelab.files.outlines import read_outlines, read_strings
from orelab.files.solids import read_solid, write_solid
from orelab.files.tables import read_samples, read_table
from orelab.geometry.averaging import average
from orelab.geometry.block_model import BlockModel
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.masks import share_inside
from orelab.geometry.planes import Plane
from orelab.geometry.polygons import Polygons
from orelab.geometry.sections import place_along_lines, true_area
from orelab.geometry.solids import Solid
from orelab.geometry.targets import Blocks, Points
from orelab.geometry.tilings import blocks_within, overlap
from orelab.geometry.unfolding import flatten, unfold
from orelab.resources.classification import class_bodies, classify, remove_spots
from orelab.resources.discrete_gaussian import discrete_gaussian, uniform_conditioning
from orelab.resources.economics import break_even_confidence, expected_value
from orelab.resources.inventory import block_limits, grade_tonnage_by_confidence, vein_blocks
from orelab.resources.limits import lower_limit, probability_above
from orelab.resources.local_support import local_correction
from orelab.resources.merging import merge_veins
from orelab.resources.outcomes import (
    grade_tonnage_by_realisation,
    moving_precision,
    production_precision,
    summarise_realisations,
)
from orelab.resources.reconciliation import reconcile
from orelab.resources.recovery import (
    fit_shape_factor,
    local_histograms,
    lognormal_shortcut,
    unit_variance,
)
from orelab.resources.scoring import accuracy, error_scores
from orelab.resources.smoothing import conditional_bias
from orelab.resources.statement import resource_table
from orelab.resources.support import affine_correction, indirect_lognormal_correction
from orelab.resources.tonnage import grade_tonnage, joint_grade_tonnage, metal, tonnes
from orelab.resources.totals import total_metal
from orelab.resources.validation import check_model, compare_grades, with_nearest
from orelab.resources.veins import ore_total, vein_inventory
from orelab.samples.anamorphosis import Anamorphosis
from orelab.samples.contacts import boundary_profile
from orelab.samples.control import blank_summary, false_alarms, reference_summary, run_rules
from orelab.samples.cutting import top_cut
from orelab.samples.declustering import cell_weights, scan_cell_sizes
from orelab.samples.drilling.drillholes import Drillholes
from orelab.samples.drilling.lengths import scan_composite_lengths
from orelab.samples.duplicates import duplicate_pairs, duplicate_summary
from orelab.samples.grouping import cluster, code_distances, combine_codes, merge_codes
from orelab.samples.lognormal import (
    lognormal_above,
    lognormal_mean,
    lognormal_parameters,
    sichel_mean,
)
from orelab.samples.lots import constitution_heterogeneity, sample_lot
from orelab.samples.normal_scores import NormalScores
from orelab.samples.proportional import ProportionalEffect, fit_proportional_effect, moving_windows
from orelab.samples.regressions import Regression, regression
from orelab.samples.sampling import (
    Material,
    crush_size,
    fundamental_error,
    mineralogical_factor,
    protocol_errors,
    sample_mass,
)
from orelab.samples.statistics import correlations, describe, quantiles, swaths
from orelab.samples.stepwise import StepwiseScores
from orelab.samples.tails import cut_for_mean, disintegration, metal_in_top, scan_top_cuts
from orelab.samples.thinning import remove_close, thin
from orelab.samples.transforms import indicator, logarithms, uniform_scores
from orelab.simulation.ensembles import ensemble
from orelab.simulation.fields import gaussian_field
from orelab.simulation.indicators import simulate_categories, simulate_indicators
from orelab.simulation.sequential import cosimulate, simulate, simulate_scores
from orelab.simulation.summaries import summarise
from orelab.variography.anisotropy import downhole_variogram, most_continuous, variogram_map
from orelab.variography.automatic import automatic_variogram
from orelab.variography.back_transforms import log_model_to_grades, score_model_to_grades
from orelab.variography.borders import border_effect
from orelab.variography.clouds import variogram_pairs
from orelab.variography.cofitting import fit_coregionalisation
from orelab.variography.coregionalisation import Coregionalisation, Validity
from orelab.variography.direction import Direction
from orelab.variography.dispersion import dispersion_variance, mean_variogram
from orelab.variography.experimental import cross_variogram, variogram
from orelab.variography.fitting import fit_variogram
from orelab.variography.models import (
    Exponential,
    Gaussian,
    HoleEffect,
    Linear,
    Model,
    Nugget,
    Spherical,
)
from orelab.variography.validity import smallest_eigenvalue

__version__ = "0.1.0"
__all__ = [
    "Accumulation",
    "Anamorphosis",
    "BlockModel",
    "Blocks",
    "ByDomain",
    "Cokriging",
    "Coregionalisation",
    "DataWarning",
    "Direction",
    "Drillholes",
    "Ellipsoid",
    "Explanation",
    "Exponential",
    "Gaussian",
    "HoleEffect",
    "IndicatorDistributions",
    "IndicatorKriging",
    "InputError",
    "InverseDistance",
    "Kriging",
    "Linear",
    "LocalDistributions",
    "LognormalKriging",
    "Material",
    "Model",
    "NearestNeighbour",
    "NormalScores",
    "Nugget",
    "Part",
    "Passes",
    "Plane",
    "Points",
    "Polygons",
    "ProportionalEffect",
    "Regression",
    "Restricted",
    "SampleLists",
    "Search",
    "Solid",
    "Spherical",
    "StepwiseScores",
    "TwoPopulations",
    "Validity",
    "accuracy",
    "affine_correction",
    "automatic_variogram",
    "average",
    "blank_summary",
    "block_limits",
    "blocks_within",
    "border_effect",
    "boundary_profile",
    "break_even_confidence",
    "by_domain",
    "cell_weights",
    "check_model",
    "class_bodies",
    "classify",
    "cluster",
    "code_distances",
    "cokrige",
    "combine_codes",
    "compare_grades",
    "conditional_bias",
    "constitution_heterogeneity",
    "correct_order",
    "correct_weights",
    "correlations",
    "cosimulate",
    "cross_validate",
    "cross_validate_indicators",
    "cross_validate_inverse_distance",
    "cross_validate_lognormal",
    "cross_variogram",
    "crush_size",
    "cut_for_mean",
    "datasets",
    "describe",
    "discrete_gaussian",
    "disintegration",
    "dispersion_variance",
    "distributions_within",
    "domain_shares",
    "downhole_variogram",
    "drill_spacing",
    "duplicate_pairs",
    "duplicate_summary",
    "ensemble",
    "error_covariance",
    "error_scores",
    "estimate",
    "estimation_variance",
    "expected_value",
    "explain",
    "false_alarms",
    "fit_coregionalisation",
    "fit_proportional_effect",
    "fit_shape_factor",
    "fit_variogram",
    "flatten",
    "fundamental_error",
    "gaussian_field",
    "grade_tonnage",
    "grade_tonnage_by_confidence",
    "grade_tonnage_by_realisation",
    "in_passes",
    "indicator",
    "indirect_lognormal_correction",
    "inverse_distance",
    "inverse_distance_weights",
    "joint_grade_tonnage",
    "krige",
    "krige_indicators",
    "krige_lognormal",
    "krige_restricted",
    "krige_two_populations",
    "kriging_quality",
    "kriging_weights",
    "local_correction",
    "local_histograms",
    "local_statistics",
    "log_model_to_grades",
    "logarithms",
    "lognormal_above",
    "lognormal_factor",
    "lognormal_mean",
    "lognormal_parameters",
    "lognormal_shortcut",
    "lower_limit",
    "mean_variogram",
    "merge_codes",
    "merge_veins",
    "metal",
    "metal_in_top",
    "mineralogical_factor",
    "most_continuous",
    "moving_precision",
    "moving_windows",
    "nearest_neighbour",
    "ore_total",
    "overlap",
    "place_along_lines",
    "polygon_weights",
    "polygons_of_influence",
    "probability_above",
    "production_precision",
    "protocol_errors",
    "quantiles",
    "read_outlines",
    "read_samples",
    "read_solid",
    "read_strings",
    "read_table",
    "reconcile",
    "reference_summary",
    "regression",
    "remove_close",
    "remove_spots",
    "resource_table",
    "run_rules",
    "sample_lot",
    "sample_mass",
    "scan_cell_sizes",
    "scan_composite_lengths",
    "scan_neighbourhoods",
    "scan_top_cuts",
    "score_model_to_grades",
    "sectional_blocks",
    "share_inside",
    "sichel_mean",
    "simulate",
    "simulate_categories",
    "simulate_indicators",
    "simulate_scores",
    "smallest_eigenvalue",
    "summarise",
    "summarise_realisations",
    "swaths",
    "thin",
    "threads",
    "tonnes",
    "top_cut",
    "total_metal",
    "true_area",
    "unfold",
    "uniform_conditioning",
    "uniform_scores",
    "unit_variance",
    "variogram",
    "variogram_map",
    "variogram_pairs",
    "vein_blocks",
    "vein_inventory",
    "with_nearest",
    "write_solid",
    "write_table",
]


def __getattr__(name: str) -> ModuleType:
    """Load the upper packages on first use, so that scripts do not wait for matplotlib."""
    if name in ("plots", "teaching", "twins"):
        return import_module(f"orelab.{name}")
    raise AttributeError(f"module 'orelab' has no attribute {name!r}")

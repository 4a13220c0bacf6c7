"""Preparing and describing samples."""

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

__all__ = [
    "Anamorphosis",
    "Drillholes",
    "Material",
    "NormalScores",
    "ProportionalEffect",
    "Regression",
    "StepwiseScores",
    "blank_summary",
    "boundary_profile",
    "cell_weights",
    "cluster",
    "code_distances",
    "combine_codes",
    "constitution_heterogeneity",
    "correlations",
    "crush_size",
    "cut_for_mean",
    "describe",
    "disintegration",
    "duplicate_pairs",
    "duplicate_summary",
    "false_alarms",
    "fit_proportional_effect",
    "fundamental_error",
    "indicator",
    "logarithms",
    "lognormal_above",
    "lognormal_mean",
    "lognormal_parameters",
    "merge_codes",
    "metal_in_top",
    "mineralogical_factor",
    "moving_windows",
    "protocol_errors",
    "quantiles",
    "reference_summary",
    "regression",
    "remove_close",
    "run_rules",
    "sample_lot",
    "sample_mass",
    "scan_cell_sizes",
    "scan_composite_lengths",
    "scan_top_cuts",
    "sichel_mean",
    "swaths",
    "thin",
    "top_cut",
    "uniform_scores",
]

"""From estimates to resources: support, grade-tonnage, confidence, validation and classes."""

from orelab.resources.classification import class_bodies, classify, remove_spots
from orelab.resources.economics import break_even_confidence, expected_value
from orelab.resources.gaussian_model import discrete_gaussian, uniform_conditioning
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

__all__ = [
    "accuracy",
    "affine_correction",
    "block_limits",
    "break_even_confidence",
    "check_model",
    "class_bodies",
    "classify",
    "compare_grades",
    "conditional_bias",
    "discrete_gaussian",
    "error_scores",
    "expected_value",
    "fit_shape_factor",
    "grade_tonnage",
    "grade_tonnage_by_confidence",
    "grade_tonnage_by_realisation",
    "indirect_lognormal_correction",
    "joint_grade_tonnage",
    "local_correction",
    "local_histograms",
    "lognormal_shortcut",
    "lower_limit",
    "merge_veins",
    "metal",
    "moving_precision",
    "ore_total",
    "probability_above",
    "production_precision",
    "reconcile",
    "remove_spots",
    "resource_table",
    "summarise_realisations",
    "tonnes",
    "total_metal",
    "uniform_conditioning",
    "unit_variance",
    "vein_blocks",
    "vein_inventory",
    "with_nearest",
]

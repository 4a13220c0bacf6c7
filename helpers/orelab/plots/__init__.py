"""Figures. Each function draws on the `ax` it is given, or on a new one, and returns it."""

from orelab.plots.common.style import BLUE, GREEN, GREY, INK, ORANGE, panels, use_style
from orelab.plots.estimation.indicators import border_effect, local_distribution
from orelab.plots.estimation.neighbourhoods import neighbourhood_scan
from orelab.plots.estimation.searches import search_map
from orelab.plots.estimation.systems import weights
from orelab.plots.resources.classes import class_map
from orelab.plots.resources.curves import grade_tonnage
from orelab.plots.resources.forecasts import anamorphosis, recovery_errors
from orelab.plots.resources.smoothing import conditional_bias, support_histograms, volume_variance
from orelab.plots.sampling.control_charts import carry_over, control_chart, run_chart
from orelab.plots.sampling.duplicates import (
    duplicate_scatter,
    precision,
    ranked_hard,
    relative_difference,
)
from orelab.plots.sampling.protocols import nomogram, repeats
from orelab.plots.sections.figure import section
from orelab.plots.simulation.comparisons import intervals
from orelab.plots.simulation.curves import grade_tonnage_fan
from orelab.plots.simulation.reproduction import (
    accuracy,
    realisation_qq,
    realisation_variograms,
    running_mean,
)
from orelab.plots.spatial.blocks import block_map, block_slice, code_map
from orelab.plots.spatial.domains import boundary_profile, domain_map
from orelab.plots.spatial.holes import hole_log, hole_plan, hole_section
from orelab.plots.spatial.maps import polygon_map, sample_map
from orelab.plots.spatial.solids import solid_section, wireframe
from orelab.plots.statistics.composites import composite_variance
from orelab.plots.statistics.distributions import block_distribution, histogram, scatter
from orelab.plots.statistics.groups import box_plots, qq
from orelab.plots.statistics.probability import cumulative, probability
from orelab.plots.statistics.relations import regression, scatter_matrix
from orelab.plots.statistics.tails import metal_share, top_cuts
from orelab.plots.statistics.trends import swaths
from orelab.plots.statistics.windows import proportional_effect
from orelab.plots.variography.coregionalisations import cross_variograms, joint_selection
from orelab.plots.variography.fans import direction_window, variogram_map
from orelab.plots.variography.orientations import ellipsoid, ellipsoid_angle, stereonet
from orelab.plots.variography.pairs import h_scatter, variogram_cloud
from orelab.plots.variography.structures import nested_structures
from orelab.plots.variography.variograms import variogram, variogram_comparison

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "accuracy",
    "anamorphosis",
    "block_distribution",
    "block_map",
    "block_slice",
    "border_effect",
    "boundary_profile",
    "box_plots",
    "carry_over",
    "class_map",
    "code_map",
    "composite_variance",
    "conditional_bias",
    "control_chart",
    "cross_variograms",
    "cumulative",
    "direction_window",
    "domain_map",
    "duplicate_scatter",
    "ellipsoid",
    "ellipsoid_angle",
    "grade_tonnage",
    "grade_tonnage_fan",
    "h_scatter",
    "histogram",
    "hole_log",
    "hole_plan",
    "hole_section",
    "intervals",
    "joint_selection",
    "local_distribution",
    "metal_share",
    "neighbourhood_scan",
    "nested_structures",
    "nomogram",
    "panels",
    "polygon_map",
    "precision",
    "probability",
    "proportional_effect",
    "qq",
    "ranked_hard",
    "realisation_qq",
    "realisation_variograms",
    "recovery_errors",
    "regression",
    "relative_difference",
    "repeats",
    "run_chart",
    "running_mean",
    "sample_map",
    "scatter",
    "scatter_matrix",
    "search_map",
    "section",
    "solid_section",
    "stereonet",
    "support_histograms",
    "swaths",
    "top_cuts",
    "use_style",
    "variogram",
    "variogram_cloud",
    "variogram_comparison",
    "variogram_map",
    "volume_variance",
    "weights",
    "wireframe",
]

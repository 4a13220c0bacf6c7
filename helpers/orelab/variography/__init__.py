"""Experimental variograms, variogram models, fitting and block averages."""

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

__all__ = [
    "Coregionalisation",
    "Direction",
    "Exponential",
    "Gaussian",
    "HoleEffect",
    "Linear",
    "Model",
    "Nugget",
    "Spherical",
    "Validity",
    "automatic_variogram",
    "border_effect",
    "cross_variogram",
    "dispersion_variance",
    "downhole_variogram",
    "fit_coregionalisation",
    "fit_variogram",
    "log_model_to_grades",
    "mean_variogram",
    "most_continuous",
    "score_model_to_grades",
    "smallest_eigenvalue",
    "variogram",
    "variogram_map",
    "variogram_pairs",
]

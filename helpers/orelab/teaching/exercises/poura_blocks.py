"""casestudies/poura/1_irregular_blocks.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.geometry.sections import true_area
from orelab.resources.tonnage import tonnes
from orelab.teaching.marking.questions import Function, Number, Options
from orelab.variography.models import Spherical


def mass() -> Number:
    def of(area: float) -> float:
        return float(tonnes(area, thickness=1.578, density=2.65))

    stretch = float(true_area(1, dip=70))
    mistakes = {
        "That uses the area on the section. The vein's own area is larger.": of(444),
        "Divide by the sine of the dip. A projection is smaller than the vein.": of(444 / stretch),
        "Use the sine of the dip, not its cosine.": of(float(true_area(444, dip=20))),
        "That is the volume. Multiply by the density.": of(444 * stretch) / 2.65,
    }
    return Number(of(444 * stretch), mistakes, "Correct the area, with the angle in radians.")


def block_covariance() -> Function:
    model, corners = Spherical(3, 20), np.array([(0.0, 0), (4, 0), (0, 9), (7, 7)])

    def among(points: Array) -> Array:
        return model.covariance_at(points[:, None] - points)

    return Function(
        lambda points, _: among(points).mean(),
        {
            "That is Krige2D's slip. Pair each point with itself too.": (
                lambda p, _: among(p)[np.triu_indices(len(p), 1)].mean()
            ),
            "Take the mean, not the sum.": lambda p, _: among(p).sum(),
        },
        "Find the distance between every two points, apply the covariance, and average.",
        [(points, model.covariance) for points in (corners, 2 * corners[:3])],
    )


def directions() -> Options:
    return Options(
        "b",
        {
            "The twin is the same in every direction, and it shows the same symptom.": "a",
            "A lack of pairs is no evidence that the directions are alike, either.": "c",
        },
    )


EXERCISES = (mass, block_covariance, directions)

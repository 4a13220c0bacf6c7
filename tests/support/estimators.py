"""One small synthetic deposit, and an estimator of every kind that suits it."""

import numpy as np
import pandas as pd

import orelab as ol


def _samples():
    """Thirty vertical holes of six samples, with grades that owe nothing to a model."""
    rng = np.random.default_rng(0)
    collars, hole = rng.uniform(0, 120, (30, 2)), np.arange(30).repeat(6)
    frame = pd.DataFrame(collars[hole], columns=["x", "y"])
    frame = frame.assign(z=np.tile(np.arange(6) * 5.0 + 2, 30) + rng.uniform(0, 1, 180), hole=hole)
    au = np.exp(0.4 * np.sin(frame.x / 20) + 0.3 * np.cos(frame.y / 25) + rng.normal(0, 0.5, 180))
    ag = au * np.exp(rng.normal(0, 0.3, 180))
    return frame.assign(au=au, ag=ag, thickness=rng.uniform(1, 3, 180)).pipe(with_codes)


def with_codes(frame):
    return frame.assign(
        domain=np.where(frame.x < 64, "west", "east"),
        weathering=np.where(frame.z > 15, "oxide", "fresh"),
        depth=np.sqrt(np.abs(40 - frame.z)),
    )


SAMPLES = _samples()
GRID = ol.Blocks((10, 10, 5), (20, 25, 10), (5, 4, 2), points=2)
BLOCKS = ol.Blocks.at(with_codes(GRID.to_frame()), GRID.size, 2)
POINTS = ol.Points(BLOCKS.table)


def shape(scale=1, **angles):
    return ol.Ellipsoid(80 * scale, 45 * scale, 20 * scale, **angles)


def methods(search="usual", orientation=None, **angles):
    """Every method, with all its ellipsoids at these angles."""
    if search == "usual":
        search = ol.Search(12, radius=shape(3, **angles), max_per_hole=3)
    structure, turned = shape(**angles), {"orientation": orientation}

    def model(nugget, sill):
        return ol.Nugget(nugget) + ol.Spherical(sill, structure)

    own = model(0.3, 0.5)
    both = ol.Coregionalisation({"au": own, "ag": model(0.4, 0.6), ("au", "ag"): model(0.2, 0.45)})
    ranks = {"i": model(0.1, 0.15), "u": model(0.03, 0.05), ("i", "u"): -model(0.04, 0.07)}
    part, indicators = ol.Kriging(own, search), {0.8: model(0.1, 0.1), 1.5: own, 3: own}
    return {
        "kriging": ol.Kriging(own, search, **turned),
        "simple": ol.Kriging(own, search, mean=1.2, positive_weights=True, **turned),
        "drift": ol.Kriging(own, search, drift=["x", "depth"], **turned),
        "distance": ol.InverseDistance(search, **turned),
        "nearest": ol.NearestNeighbour(search, **turned),
        "indicators": ol.IndicatorKriging(indicators, search, **turned),
        "probability": ol.IndicatorKriging(
            indicators | {1.5: ol.Coregionalisation(ranks)}, search, **turned
        ),
        "lognormal": ol.LognormalKriging(model(0.2, 0.15), search, spread="neighbours", **turned),
        "cokriging": ol.Cokriging(both, search, **turned),
        "populations": ol.TwoPopulations(1.5, part, part, **turned),
        "populations kriged": ol.TwoPopulations(1.5, part, part, part, **turned),
        "accumulation": ol.Accumulation(part, **turned),
    }


METHODS = methods()
SEARCHES = [
    ol.Search(12, 9, shape(0.5), max_per_hole=3),
    ol.Search(12, radius=shape(3), max_per_hole=3),
]


def domained(each, **options):
    return ol.ByDomain({"west": each, "east": each}, **options)


WRAPPERS = {
    "alone": lambda each: each,
    "passes": lambda each: ol.Passes(each, SEARCHES),
    "restricted": lambda each: ol.Restricted(each, 2, 15),
    "hard": domained,
    "soft": lambda each: domained(each, soft=15),
    "one way": lambda each: domained(each, soft={("east", "west"): 15}),
    "all": lambda each: domained(ol.Passes(ol.Restricted(each, 2, 15), SEARCHES)),
    "all reversed": lambda each: ol.Restricted(ol.Passes(domained(each), SEARCHES), 2, 15),
    "twice": lambda each: ol.ByDomain(
        dict.fromkeys(["oxide", "fresh"], domained(each, soft=40)), "weathering", soft=12
    ),
}

import subprocess
import sys

import pytest

# In a process of its own, since other tests compile kernels too.
SCRIPT = """
import gc, sys
import numba, orelab as ol
from orelab.simulation.warm_up import warm_up

def compiled():
    kernels = [k for k in gc.get_objects() if isinstance(k, numba.core.dispatcher.Dispatcher)]
    return {k.__name__: len(k.signatures) for k in kernels if k.__module__.startswith("orelab")}

slow = {"matplotlib", "ipywidgets", "scipy.optimize", "scipy.ndimage", "scipy.cluster"}
assert not slow & set(sys.modules)
warm_up()
before = compiled()
assert sum(before.values()) >= 7, before
model, stope = ol.Nugget(1) + ol.Exponential(1, 90), ol.Polygons({1: [(0, 0), (9, 0), (0, 9)]})
flat, deep = ol.datasets.load("walker_lake")[:110], ol.datasets.load("oilsands")[:110]
for samples, value in [(flat, "v"), (deep, "bitumen")]:
    ol.fit_variogram(ol.variogram(samples, value, lag=10, direction=ol.Direction(0, tolerance=90)))
    for search in (None, ol.Search(1), ol.Search(101), ol.Search(radius=50, max_per_octant=2)):
        ol.cross_validate(samples, value, model, search)
        ol.krige(samples, value, ol.Blocks.at(samples, 5), model, search, positive_weights=True)
        ol.explain(samples, value, ol.Points(samples[:1]), model, search, mean=1)
ol.krige(flat, "v", stope, model, ol.SampleLists({1: [0, 1]}))
ol.error_covariance(flat, "v", stope, model)
ol.simulate(flat, "v", stope, ol.Spherical(1, 9), ol.Search(8, max_per_octant=2), 3)
ol.simulate_indicators(flat, "v", stope, {100: model, 300: ol.Nugget(1)}, ol.Search(8), 2)
ol.simulate_categories(flat, "t", stope, {1: model, 2: model}, ol.Search(1))
ol.twins.poura(0)
both = ol.Coregionalisation({"i": model, "u": model, ("i", "u"): -ol.Exponential(0.5, 90)})
for search in (ol.Search(1), ol.Search(9)):
    ol.krige_indicators(flat, "v", stope, {100: both, 300: model}, search)
ol.dispersion_variance(model, (5, 5), stope)
lens = ol.Solid.from_sections({0: [(0, 0), (30, 9), (0, 9)]}, ends=20)
ground = ol.Surface.from_grid([-99, 99], [-99, 99], [[5, 5], [9, 9]])
for grid in (lens.grid(10), ol.Blocks((0, 0, 0), 10, 2, azimuth=30, rake=20)):
    blocks = ol.BlockModel(grid).split({"lens": lens, "top": ground.above}).deplete(ground)
    lens.contains(blocks), ground.elevation(blocks), ol.share_inside(blocks, ground)
assert compiled() == before, (compiled(), before)
"""


@pytest.mark.slow
def test_nothing_is_left_to_compile_and_nothing_that_draws_is_imported():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

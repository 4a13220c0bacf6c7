import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import orelab as ol
from support.divided import GRIDS, divided

MODEL = ol.Nugget(0.2) + ol.Spherical(0.8, ol.Ellipsoid(60, 30, 10, azimuth=20))
RANDOM = np.random.default_rng(0)
SAMPLES = pd.DataFrame(RANDOM.uniform((60, 200, -10), (160, 280, 20), (30, 3)), columns=[*"xyz"])
SAMPLES = SAMPLES.assign(
    au=RANDOM.lognormal(size=30), cu=RANDOM.lognormal(size=30), w=[9, 1] * 15
).assign(rock=["a", "b"] * 15)
SEARCH = ol.Search(8)
SIMULATIONS = {
    "simulate": lambda on, **more: ol.simulate(SAMPLES, "au", on, MODEL, SEARCH, 3, **more),
    "indicators": lambda on, **more: ol.simulate_indicators(
        SAMPLES, "au", on, {1: MODEL}, SEARCH, 3, **more
    ),
    "categories": lambda on, **more: ol.simulate_categories(
        SAMPLES, "rock", on, dict.fromkeys("ab", MODEL), SEARCH, 3, **more
    ),
    "cosimulate": lambda on, **more: ol.cosimulate(
        SAMPLES, on, {"au": MODEL, "cu": MODEL}, SEARCH, 3, classes=1, **more
    )["cu"],
}
grids = pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
simulations = pytest.mark.parametrize("simulation", SIMULATIONS.values(), ids=SIMULATIONS)


@grids
@simulations
def test_a_whole_model_is_simulated_as_its_grid(simulation, grid):
    assert_frame_equal(simulation(ol.BlockModel(grid).assign(density=2.7)), simulation(grid))


@grids
def test_each_sub_block_is_the_mean_of_its_own_points(grid):
    blocks = divided(ol.BlockModel(grid), [3, 17, 18])
    cells = (np.indices((4, 4, 2)).reshape(3, -1).T + 0.5) / (4, 4, 2) - 0.5
    offsets = (cells * blocks.table[["dx", "dy", "dz"]].to_numpy()[:, None]) @ grid.axes
    points = pd.DataFrame((blocks.coordinates[:, None] + offsets).reshape(-1, 3), columns=[*"xyz"])
    assert np.allclose(
        np.sort(blocks.all_points()[0].reshape(-1, 32, 3), axis=1),
        np.sort(points.to_numpy().reshape(-1, 32, 3), axis=1),
    )
    # Its own copy of those points, since rounding would change their order, and so the path.
    same = ol.Points(pd.DataFrame(blocks.all_points()[0], columns=[*"xyz"]))
    expected = SIMULATIONS["simulate"](same).to_numpy().reshape(-1, 32, 3).mean(axis=1)
    np.testing.assert_allclose(SIMULATIONS["simulate"](blocks), expected)


@simulations
def test_weights_by_name_or_by_number(simulation):
    grid = GRIDS["upright"]
    named = simulation(grid, weights="w")
    assert not named.equals(simulation(grid))
    for weights in (SAMPLES.w.to_numpy(), SAMPLES.w[::-1]):
        assert_frame_equal(simulation(grid, weights=weights), named)


@grids
def test_a_field_on_some_blocks_is_that_of_their_grid(grid):
    kept, blocks = np.array([31, 4, 17]), ol.BlockModel(grid)
    expected = ol.gaussian_field(grid, MODEL, 2).iloc[kept]
    assert_frame_equal(ol.gaussian_field(blocks.take(kept), MODEL, 2), expected)
    with pytest.raises(ol.InputError, match=r"sub-blocks.*reblock"):
        ol.gaussian_field(divided(blocks, [0]), MODEL)

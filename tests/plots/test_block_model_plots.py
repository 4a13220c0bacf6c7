"""Block models are drawn where they are: checked against closed forms and the blocks' own axes."""

import inspect

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.figure import Figure

import orelab as ol
from orelab import plots
from support.mixed import mixed

TURNS = [{}, {"azimuth": 0}, {"azimuth": 53}, {"azimuth": 53, "dip": -25, "rake": 35}]


def numbered(blocks):
    blocks = blocks if isinstance(blocks, ol.BlockModel) else ol.BlockModel(blocks)
    return blocks.assign(au=np.arange(len(blocks), dtype=float))


def shapes(ax):
    """Each value on show, and the polygon in which it is drawn."""
    if not ax.images:
        drawn = ax.collections[0]
        outlines = [shapely.Polygon(path.vertices) for path in drawn.get_paths()]
        return np.asarray(drawn.get_array()), np.array(outlines)
    values, (left, right, bottom, top) = ax.images[0].get_array(), ax.images[0].get_extent()
    x, y = np.linspace(left, right, values.shape[1] + 1), np.linspace(bottom, top, len(values) + 1)
    row, column = np.nonzero(~np.ma.getmaskarray(values))
    return values.compressed(), shapely.box(x[column], y[row], x[column + 1], y[row + 1])


def holders(blocks, places):
    """By brute force, the row that holds each place, or -1."""
    sizes = blocks.table.filter(["dx", "dy", "dz"]).to_numpy()
    along = (places[:, None] - blocks.coordinates) @ blocks.grid.axes.T
    inside = (np.abs(along) < sizes / 2).all(axis=2)
    return np.where(inside.any(axis=1), inside.argmax(axis=1), -1)


@pytest.mark.parametrize("turn", TURNS)
@pytest.mark.parametrize("across", "xyz")
@pytest.mark.parametrize("split", [False, True])
def test_every_place_on_a_section_has_the_colour_of_the_block_that_holds_it(turn, across, split):
    grid = ol.Blocks((5e5, 7e6, 100), (10, 6, 4), (4, 5, 6), **turn)
    blocks = numbered(mixed(grid) if split else grid)
    blocks = blocks.take(np.flatnonzero(blocks.table.au % 7 != 3))
    axis = "xyz".index(across)
    at = grid.coordinates[:, axis].mean() + 0.7
    ax = plots.block_map(blocks, "au", across=across, at=at, ax=Figure().subplots())
    values, polygons = shapes(ax)

    ends = np.transpose([ax.get_xlim(), ax.get_ylim()])
    flat = np.random.default_rng(0).uniform(*ends, (1500, 2))
    point, polygon = shapely.STRtree(polygons).query(shapely.points(flat), "within")
    drawn = np.full(len(flat), -1.0)
    drawn[point] = values[polygon]
    rows = holders(blocks, np.insert(flat, axis, at, axis=1))
    assert len(set(point)) == len(point) and (rows >= 0).mean() > 0.2 and (rows < 0).any()
    np.testing.assert_array_equal(drawn, np.r_[blocks.table.au, -1][rows])


def test_a_cube_cut_square_to_its_diagonal_gives_a_regular_hexagon():
    cube = ol.Blocks((0, 0, 0), 10, 1, dip=np.degrees(np.arcsin(3**-0.5)), rake=45)
    assert np.allclose(np.abs(cube.axes[:, 2]), 3**-0.5)
    _, (hexagon,) = shapes(plots.block_map(numbered(cube), "au", at=cube.coordinates[0, 2]))
    assert hexagon.area == pytest.approx(100 * 3 * 3**0.5 / 4)
    assert hexagon.length == pytest.approx(60 / 2**0.5)


@pytest.mark.parametrize("turn", TURNS[:3])
def test_sub_blocks_in_plan_have_their_own_areas_and_centres(turn):
    blocks = numbered(mixed(ol.Blocks((0, 0), (10, 6), (4, 3), **turn)))
    values, polygons = shapes(plots.block_map(blocks, "au"))
    np.testing.assert_array_equal(values, blocks.table.au)
    np.testing.assert_allclose(shapely.area(polygons), blocks.table.volume)
    centres = shapely.get_coordinates(shapely.centroid(polygons))
    np.testing.assert_allclose(centres, blocks.coordinates)
    assert shapely.union_all(polygons, grid_size=1e-6).area == pytest.approx(40 * 18)


@pytest.mark.parametrize(
    ("rows", "image", "extent"),
    [
        ([0, 1, 2], [[0, 1, 2]], [0, 30, 0, 25]),
        ([0, 2], [[0, None, 2]], [0, 30, 0, 25]),
        ([4], [[4]], [10, 20, 25, 50]),
    ],
)
def test_the_size_of_a_block_is_not_guessed_from_the_spacing(rows, image, extent):
    blocks = numbered(ol.Blocks((0, 0), (10, 25), (3, 2))).take(np.array(rows))
    (drawn,) = plots.block_map(blocks, "au").images
    assert drawn.get_array().tolist() == image and list(drawn.get_extent()) == extent


@pytest.mark.parametrize(("at", "layer"), [(0, 0), (10, 1), (20, 1)])
def test_a_plane_along_a_wall_cuts_one_layer(at, layer):
    blocks = numbered(mixed(ol.Blocks((0, 0, 0), 10, 2, azimuth=30)))
    values, polygons = shapes(plots.block_map(blocks, "au", at=at))
    assert shapely.area(polygons).sum() == pytest.approx(400)
    assert set(blocks.table.z.iloc[values.astype(int)] // 10) == {layer}


def test_a_plane_along_edges_draws_no_slivers():
    blocks = numbered(ol.Blocks((0, 0, 0), 10, (2, 2, 1), azimuth=45))
    values, polygons = shapes(plots.block_map(blocks, "au", across="x", at=0))
    assert values.tolist() == [0, 3]
    np.testing.assert_allclose(shapely.area(polygons), 100 * 2**0.5, 1e-5)


def test_a_block_model_gives_the_slice_that_its_frame_gives():
    blocks = numbered(ol.Blocks((0, 0, 0), (10, 8, 5), 3)).assign(au_status="ok")
    samples = pd.DataFrame({"x": [3, 14, 25], "y": [10, 11, 22], "z": 7, "au": [1.0, 2, 3]})
    old = plots.block_slice(blocks.table, (10, 8, 5), "y", samples=samples, values=("au", "au"))
    for named in ({}, {"value": "au"}, {"value": ("au", "au")}):
        new = plots.block_slice(blocks, across="y", samples=samples, **named)
        assert new.get_title("left") == old.get_title("left") == "Section at y = 12"
        np.testing.assert_array_equal(new.images[0].get_array(), old.images[0].get_array())
        assert new.collections[0].get_array().tolist() == [1, 2]


def test_classes_codes_and_shares_are_drawn_on_the_same_polygons():
    blocks = numbered(mixed(ol.Blocks((0, 0, 0), 10, 3, azimuth=60, dip=20)))
    rich = (blocks.table.au % 2 == 1).to_numpy()
    classes = np.where(rich, "Measured", "Inferred")
    blocks = blocks.assign(**{"class": classes}, kind=classes, share=1.0 * rich)
    solid = ol.Solid.from_sections({20: [(0, 0), (9, 0), (0, 9)]}, ends=5)
    numbers, expected = shapes(plots.block_map(blocks, "au", across="y", at=20))
    odd = numbers % 2
    for ax, values in [
        (plots.class_map(blocks, across="y", at=20), 1 + 2 * odd),
        (plots.class_map(blocks, "kind", "y", 20), 1 + 2 * odd),
        (plots.class_map(classes, blocks, "y", 20), 1 + 2 * odd),
        (plots.code_map(blocks, "kind", across="y", at=20), odd),
        (plots.solid_section(solid, 20, blocks=blocks, shares="share"), odd),
        (plots.solid_section(solid, 20, blocks=blocks), 0 * odd),
    ]:
        np.testing.assert_array_equal(shapes(ax)[0], values)
        assert shapely.equals_exact(shapes(ax)[1], expected, 1e-9).all()
    bench = plots.domain_map(blocks, "kind")
    np.testing.assert_array_equal(shapes(bench)[0], shapes(plots.block_map(blocks, "share"))[0])


def test_swaths_weigh_sub_blocks_by_volume():
    table = pd.DataFrame({"x": [5, 2.5, 7.5], "y": [5, 15, 15], "dx": [10, 5, 5], "dy": 10})
    blocks = ol.BlockModel(ol.Blocks((0, 0), 10, (1, 2)), table.assign(au=[1, 4, 6]))
    (line,) = plots.swaths(blocks, value="au", axis="x", width=10).lines
    assert line.get_xydata().tolist() == [[5, 3]]


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda b: plots.block_map(b), "value"),
        (lambda b: plots.block_map(b.assign(au_status=1, ag=1, ag_status=1)), "'au', 'ag'"),
        (lambda b: plots.block_map(b, "au", across="y"), "across must be one of 'z'"),
        (lambda b: plots.block_map(b.table, "au", at=5), "need an ol.BlockModel"),
        (lambda b: plots.block_map(b.grid, "au"), "DataFrame or an ol.BlockModel"),
        (lambda b: plots.block_slice(b, "au"), "leave out size"),
        (lambda b: plots.block_slice(b.table, value="au"), "Give size"),
        (lambda b: plots.block_slice(b, value="au", values=("au", "au")), "not both"),
        (lambda b: plots.class_map(b), "no column 'class'"),
        (lambda b: plots.class_map(["Measured"] * 4), "Give a block model"),
        (lambda b: plots.swaths(b, value="au"), "give axis and width"),
    ],
)
def test_bad_input(draw, message):
    with pytest.raises(ol.InputError, match=message):
        draw(numbered(ol.Blocks((0, 0), 10, 2)))


def test_help_shows_each_plot_and_not_its_wrapper():
    for name in filter(str.islower, plots.__all__):
        plot = getattr(plots, name)
        assert plot.__name__ == name and plot.__doc__ == inspect.unwrap(plot).__doc__
        assert "options" not in inspect.signature(plot).parameters

import numpy as np
import pandas as pd
import pytest
import shapely

import orelab as ol
from orelab.teaching import CoregionalisationWidget, ProbabilityWidget
from orelab.teaching.framework.controls import Choice
from support import plain

JURA = ol.datasets.load("jura")
TWO = ol.Spherical(1, 0.2) + ol.Spherical(1, 1.3)
SPACE = plain.scattered(150, 3).assign(Cu=lambda f: np.cos(np.arange(len(f))) - f.au / f.au.std())
TILTED = ol.Spherical(1, ol.Ellipsoid(61, 43, 17, azimuth=30, dip=-20, rake=15))
WAYS = [ol.Direction(30, -20, 45), ol.Direction(120, 0, 45)]

GRID = ol.Blocks((0, 0, 0), (10, 20, 5), (8, 2, 2))
RANDOM = np.random.default_rng(0)
HOLES = pd.DataFrame(RANDOM.uniform(0, (80, 40, 10), (600, 3)), columns=list("xyz"))
HOLES["au"] = RANDOM.lognormal(HOLES.x / 40 - 1, 1)
FOUND = ol.distributions_within(HOLES, "au", GRID)
DOUBLED = ol.distributions_within(HOLES.assign(au=2 * HOLES.au), "au", GRID)
FLAT = ol.Blocks((0, 0), (10, 5), 8)
LEVEL = HOLES.drop(columns="z")


def jura(model=TWO, **options):
    return CoregionalisationWidget(JURA, "cd", "zn", model, lag=0.15, **options)


def mapped(**options):
    return ProbabilityWidget({"found": FOUND, "doubled": DOUBLED}, GRID, 1, HOLES, "au", **options)


def flat(*holes):
    kriged = ol.krige_lognormal(LEVEL, "au", FLAT, ol.Nugget(1), ol.Search(8))
    return ProbabilityWidget(kriged, FLAT, 1, *holes)


WIDGETS = {
    "two structures": jura,
    "3D": lambda: CoregionalisationWidget(SPACE, "au", "Cu", TILTED, direction=WAYS),
    "levels and methods": mapped,
    "2D": flat,
    "2D with samples": lambda: flat(LEVEL, "au"),
}


@pytest.mark.slow
@pytest.mark.parametrize("make", WIDGETS.values(), ids=WIDGETS)
def test_every_control_changes_the_picture(make):
    widget = make()
    for name, control in widget._controls.items():
        first, pictures = widget.settings[name], {bytes(widget._image.value)}
        ends = control.options if isinstance(control, Choice) else (control.low, control.high)
        for value in ends:
            widget._inputs[name].value = value
            pictures.add(bytes(widget._image.value))
        assert len(pictures) > 1, f"{name} changes nothing"
        widget.set(**{name: first})


def test_the_verdict_turns_where_the_cross_sill_passes_the_geometric_mean():
    widget = jura(ol.Spherical(1, 1)).set(first_sill1=0.25, second_sill1=400, cross_nugget=0)
    for sill, valid in [(10, True), (-10, True), (10.1, False), (-10.1, False)]:
        assert (widget.set(cross_sill1=sill).verdict == "valid") == valid
        assert widget._lines[0].startswith("Valid") == valid
        assert ("within ±10." in widget._lines[0]) != valid


def test_the_band_is_the_geometric_mean_of_the_direct_models():
    widget = jura(ol.Spherical(1, 1))
    widget.set(first_nugget=0, second_nugget=0, first_sill1=0.25, second_sill1=400)
    distance, bound = widget._axes["cross"].collections[-1].get_paths()[0].vertices.T
    h = np.minimum(distance, 1)
    np.testing.assert_allclose(np.abs(bound), 10 * (1.5 * h - 0.5 * h**3))


def test_the_points_are_half_the_mean_products_of_differences():
    line = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1, 3, 2], "cu": [6, 2, 4]})
    widget = CoregionalisationWidget(line, "au", "cu", ol.Spherical(1, 15), lag=10)
    points = [ax.collections[0].get_offsets()[0] for ax in widget._axes.values()]
    np.testing.assert_allclose(points, [(10, 1.25), (10, 5), (10, -2.5)])


def test_an_invalid_set_comes_back_whole_and_the_button_mends_it():
    one = ol.Nugget(0.2) + ol.Spherical(0.6, 0.4)
    cross = ol.Nugget(1) - ol.Spherical(18, 1.5)
    given = ol.Coregionalisation({"cd": one, "zn": ol.Spherical(800, 0.9), ("cd", "zn"): cross})
    widget = jura(given)
    assert widget.model == given and widget.verdict == "not valid"
    assert "ranges of structure 1 differ" in widget._lines[0]
    widget._inputs["fit"].click()
    assert widget.verdict == "valid"
    assert {widget.settings[f"{part}_range1"] for part in ("first", "second", "cross")} == {0.4}


def test_the_fit_is_the_librarys_to_three_digits():
    tables = {name: ol.variogram(JURA, name, 0.15, 10) for name in ("cd", "zn")}
    tables["cd", "zn"] = ol.cross_variogram(JURA, "cd", "zn", 0.15, 10)
    expected, lags = ol.fit_coregionalisation(tables, TWO), np.linspace(0.01, 2, 20)
    fitted = jura().set(first_nugget=0, cross_sill2=-5, second_range1=1).fit().model
    for key in tables:
        np.testing.assert_allclose(fitted[key].gamma(lags), expected[key].gamma(lags), rtol=0.01)
    assert jura(expected).model == expected


@pytest.mark.parametrize("factor", [1, -0.0371, 1234.5])
def test_a_fit_on_the_edge_of_validity_survives_rounding(factor):
    widget = CoregionalisationWidget(JURA.assign(zn=factor * JURA.cd), "cd", "zn", TWO)
    assert widget.verdict == widget.fit().verdict == "valid"
    assert widget.model["cd", "zn"].sill == pytest.approx(
        factor * widget.model["cd"].sill, rel=0.02
    )


def test_the_line_to_paste_is_the_model_and_a_range_scales_the_ellipsoid():
    widget = WIDGETS["3D"]().set(first_sill1=0.1, first_range1=122)
    exec(widget._lines[1], pasted := {"ol": ol})
    assert pasted["model"] == widget.model
    reach = widget.model["au"].structures[0].range
    assert reach == ol.Ellipsoid(122, 86, 34, azimuth=30, dip=-20, rake=15)


def test_a_fit_with_scaled_ellipsoids_can_start_another_widget():
    model = WIDGETS["3D"]().set(first_range1=77.7, first_sill1=0.1, second_sill1=0.1).model
    assert CoregionalisationWidget(SPACE, "au", "Cu", model).model == model


@pytest.mark.parametrize("model", [None, ol.Nugget(1), TWO + ol.Exponential(1, 3)])
def test_any_start_is_valid(model):
    assert jura(model).verdict == "valid"


def test_trouble_is_said_in_the_widget():
    widget = jura(ol.Spherical(1, 1)).set(first_nugget=0, first_sill1=0)
    assert "total sill must be above zero" in widget._readout.value
    grid = ol.Blocks((0, 0), 10, 6).to_frame().assign(a=JURA.cd[:36], b=JURA.zn[:36])
    ways = [ol.Direction(0), ol.Direction(45, tolerance=5)]
    widget = CoregionalisationWidget(grid, "a", "b", ol.Spherical(1, 30), lag=4, direction=ways)
    assert "no pairs" in widget.set(direction="azimuth 45°", lag=1)._readout.value


def test_the_blocks_and_the_readout_agree_with_counting():
    widget = mapped(unit="g/t").set(cutoff=1.5, probability=0.4, level="2.5")
    cell = HOLES.x // 10 + 8 * (HOLES.y // 20) + 16 * (HOLES.z // 5)
    share = (HOLES.au >= 1.5).groupby(cell).mean()
    np.testing.assert_allclose(widget.blocks.proportion, share)
    assert widget.blocks.outlined.tolist() == (share >= 0.4).tolist()
    assert f"z = 2.5, the outline holds {(share.iloc[:16] >= 0.4).sum()} of 16" in widget._lines[0]
    inside = HOLES.au[(HOLES.z < 5) & (cell.map(share) >= 0.4)]
    percent = f"{100 * (inside >= 1.5).mean():.0f} %"
    assert (
        f"{percent} of {len(inside)} samples are above the cut-off ({percent}" in widget._lines[1]
    )


def test_right_probabilities_lie_on_the_line_and_inflated_ones_below_it():
    widget = mapped()
    said, found = widget._test.collections[0].get_offsets().T
    np.testing.assert_allclose(said, found)
    said, found = widget.set(method="doubled")._test.collections[0].get_offsets().T
    assert (found <= said).all() and (found < said).any()


def test_the_outline_is_the_boundary_of_the_likely_blocks():
    widget = mapped()
    chosen = widget.blocks.query("outlined and z == 7.5")
    union = shapely.union_all(shapely.box(chosen.x - 5, chosen.y - 10, chosen.x + 5, chosen.y + 10))
    drawn = shapely.MultiLineString(widget._maps[0].collections[0].get_segments())
    assert len(chosen) > 1 and drawn.equals(union.boundary)


def test_gaps_are_counted():
    some = ol.distributions_within(HOLES.query("x > 10 and z > 5"), "au", GRID)
    with pytest.warns(ol.DataWarning, match="blastholes outside the grid"):
        widget = ProbabilityWidget(some, GRID, 1, HOLES.assign(z=HOLES.z - 5), "au")
    assert widget._lines[1:] == ["No estimate for 2 blocks.", "There are no samples on this level."]
    assert widget.set(level="2.5")._lines == ["No block on this level has an estimate."]
    assert not widget.blocks.outlined[:16].any()


def unlike():
    one = ol.Spherical(1, 1)
    return ol.Coregionalisation({"cd": one, "zn": ol.Exponential(1, 1), ("cd", "zn"): one})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: CoregionalisationWidget(JURA, "cd", "au"), "no column 'au'"),
        (lambda: CoregionalisationWidget(JURA, "cd", "cd"), "two columns that vary"),
        (lambda: CoregionalisationWidget(JURA.assign(zn=1), "cd", "zn"), "two columns that vary"),
        (lambda: CoregionalisationWidget(JURA, "cd", "ni", unlike()), "not of 'cd'"),
        (lambda: CoregionalisationWidget(JURA, "cd", "zn", lag=0), "lag must be above zero"),
        (lambda: jura(unlike()), "not in type"),
        (lambda: jura("spherical"), "model must be"),
        (lambda: jura(TILTED), "3D"),
        (lambda: ProbabilityWidget(FOUND.table, GRID, 1), "local distributions"),
        (lambda: ProbabilityWidget({}, GRID, 1), "local distributions"),
        (lambda: ProbabilityWidget(FOUND, FLAT, 1), "those of the grid's blocks"),
        (lambda: ProbabilityWidget(FOUND, GRID.centres, 1), "ol.Blocks"),
        (lambda: ProbabilityWidget(FOUND, GRID, 0), "cutoff must be above zero"),
        (lambda: ProbabilityWidget(FOUND, GRID, 1, HOLES), "Give value"),
        (lambda: ProbabilityWidget(FOUND, GRID, 1, LEVEL, "au"), "2D and the targets 3D"),
        (lambda: ProbabilityWidget(FOUND, GRID, 1, HOLES.assign(x=999), "au"), "No blasthole"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ol.InputError, match=message):
        call()

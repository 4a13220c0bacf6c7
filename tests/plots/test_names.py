"""Every public plot shows a name as it is written, wherever the name comes from."""

import inspect
import io
import warnings
from functools import cache

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager, pyplot
from matplotlib.figure import Figure
from matplotlib.text import Text

import orelab as ol
from orelab import plots
from orelab.plots.common import _fonts
from orelab.plots.common.text import NO_FONT, fit_fonts

# An underscore hides a legend entry, the dollars are bad mathematics, and no font has U+FDD0.
NAME = "_$x^$ 氧\ufdd0"
GRADES = np.array([1.0, 2, 4, 3, 9, 6])
POINTS = pd.DataFrame({"x": [0.0, 10, 20] * 2, "y": np.repeat([0.0, 10], 3), "au": GRADES})
NAMED = POINTS.assign(**{NAME: GRADES**2, f"{NAME} code": [NAME, "b"] * 3})
GAMMA = pd.DataFrame({"distance": [5.0, 10], "gamma": [0.5, 1], "pairs": 50, "ratio": 0.2})
CURVE = ol.grade_tonnage(GRADES, 100, [0, 2, 4])
DRAWN = pd.DataFrame(np.outer(GRADES, [1, 2, 3]))
DUPLICATES = {NAME: ol.duplicate_pairs(GRADES, GRADES + 1), "b": ol.duplicate_pairs([1], [2])}
MODEL, SHAPE, GRID = ol.Spherical(1, 50), ol.Ellipsoid(9, 6, 2), ol.Blocks((-5, -5), 10, (3, 2))
SOLID = ol.Solid.from_sections({0: [(0, 0), (9, 0), (0, 9)]}, ends=5)
RUN = pd.Series(GRADES, pd.RangeIndex(6, name=NAME))
FAN = {"angle": [0, 90], "sector": 90, "lower": 0, "upper": 10, "gamma": [1, 4], "pairs": 50}
SHARES = pd.DataFrame({"coverage": [0.5], "inside": [0.25]})
SCAN = pd.DataFrame({"length": [1, 2], "variance": [8, 6]})
CONTACT = pd.DataFrame({"domain": [NAME, "b"], "distance": [-1, 1], "mean": 2, "error": 1})
ERRORS = pd.DataFrame(
    {"value": 0.1, "low": 0, "high": 0.2}, pd.MultiIndex.from_product([[NAME], [NAME, "b"]])
)


@cache
def holes():
    collar = pd.DataFrame({"hole": [NAME], "x": 0, "y": 0, "z": 0, "azimuth": 90, "dip": -60})
    assay = pd.DataFrame({"hole": NAME, "from": [0, 4], "to": [4, 10], NAME: [1, 3]})
    with warnings.catch_warnings(action="ignore"):
        return ol.Drillholes(collar, None, assay.assign(rock=[NAME, "b"]), dips="negative down")


def two(value):
    return {NAME: value, "b": value}


def pairs():
    return ol.variogram_pairs(POINTS, "au", 25)


def scan():
    return ol.scan_neighbourhoods(POINTS, GRID, MODEL, two(ol.Search(4)))


# For each plot: its data, and the number of legend entries that must bear the name.
CALLS = {
    "accuracy": (lambda: [two(SHARES)], 1),
    "anamorphosis": (lambda: [ol.Anamorphosis(GRADES), two(2)], 1),
    "block_distribution": (lambda: [20, 25, 0.7], 0),
    "block_map": (lambda: [NAMED, NAME], 0),
    "block_slice": (lambda: [NAMED.assign(estimate=GRADES), 10], 0),
    "border_effect": (lambda: [two(GAMMA)], 1),
    "boundary_profile": (lambda: [CONTACT], 1),
    "box_plots": (lambda: [NAMED, NAME, f"{NAME} code"], 0),
    "carry_over": (lambda: [[0.01, 0.11, 0.02], 0.05, [0, 10, 1]], 0),
    "class_map": (lambda: [["Inferred"] * 6, GRID], 0),
    "code_map": (lambda: [NAMED, f"{NAME} code"], 1),
    "composite_variance": (lambda: [two(SCAN)], 1),
    "conditional_bias": (lambda: [GRADES, GRADES + 1], 0),
    "control_chart": (lambda: [RUN, 4, 1], 0),
    "cross_variograms": (lambda: [{NAME: GAMMA, (NAME, "b"): GAMMA}], 0),
    "cumulative": (lambda: [GRADES], 1),
    "domain_map": (lambda: [NAMED, f"{NAME} code"], 1),
    "duplicate_scatter": (lambda: [DUPLICATES], 1),
    "ellipsoid": (lambda: [SHAPE], 0),
    "ellipsoid_angle": (lambda: [SHAPE, "dip"], 0),
    "grade_tonnage": (lambda: [two(CURVE)], 1),
    "grade_tonnage_fan": (
        lambda: [ol.grade_tonnage_by_realisation(DRAWN, 100, [0, 2]), two(CURVE)],
        1,
    ),
    "h_scatter": (lambda: [pairs()], 0),
    "histogram": (lambda: [GRADES], 0),
    "hole_log": (lambda: [holes(), NAME, [NAME, "rock"]], 0),
    "hole_plan": (lambda: [holes(), "rock"], 1),
    "hole_section": (lambda: [holes(), NAME], 0),
    "intervals": (lambda: [ERRORS], 1),
    "joint_selection": (lambda: [GRADES, GRADES, 2, 5], 0),
    "local_distribution": (
        lambda: [ol.distributions_within(POINTS, "au", ol.Blocks((-5, -5), 30, 1)), 0],
        0,
    ),
    "metal_share": (lambda: [GRADES], 1),
    "neighbourhood_scan": (lambda: [scan()], 0),
    "nested_structures": (lambda: [MODEL, 80], 0),
    "polygon_map": (lambda: [ol.Polygons({NAME: [(0, 0), (4, 0), (0, 4)]}), [1.0]], 0),
    "precision": (lambda: [DUPLICATES], 1),
    "probability": (lambda: [GRADES], 1),
    "proportional_effect": (lambda: [pd.DataFrame({"mean": [1, 4], "variance": [4, 36]})], 0),
    "qq": (lambda: [GRADES, GRADES], 0),
    "ranked_hard": (lambda: [DUPLICATES], 1),
    "realisation_qq": (lambda: [DRAWN, GRADES], 0),
    "realisation_variograms": (lambda: [[GAMMA], MODEL], 0),
    "recovery_errors": (lambda: [two(CURVE), CURVE], 1),
    "regression": (lambda: [NAMED, ol.regression(NAMED, "au", NAME)], 0),
    "relative_difference": (lambda: [DUPLICATES], 1),
    "repeats": (lambda: [two(GRADES), 3], 0),
    "run_chart": (lambda: [RUN], 0),
    "running_mean": (lambda: [DRAWN, 4], 0),
    "sample_map": (lambda: [NAMED, NAME], 0),
    "scatter": (lambda: [GRADES, GRADES], 0),
    "scatter_matrix": (lambda: [NAMED, [NAME, "au"]], 1),
    "search_map": (lambda: [POINTS, POINTS.assign(weight=0.2), (0, 0), ol.Search(radius=30)], 0),
    "section": (lambda: [holes(), {NAME: SOLID}, NAMED.assign(z=0)], 1),
    "solid_section": (lambda: [SOLID, 6, "z"], 0),
    "support_histograms": (lambda: [two(GRADES)], 1),
    "swaths": (lambda: [two(ol.swaths(POINTS, "au", "x", 10))], 1),
    "top_cuts": (lambda: [GRADES], 0),
    "variogram": (lambda: [GAMMA, MODEL], 0),
    "variogram_cloud": (lambda: [pairs(), 10], 0),
    "variogram_comparison": (lambda: [two(GAMMA)], 1),
    "variogram_map": (lambda: [pd.DataFrame(FAN)], 0),
    "volume_variance": (lambda: [two(MODEL), 20], 1),
    "weights": (lambda: [ol.explain(POINTS, "au", ol.Points(POINTS[:1] + 1), MODEL)], 0),
    "wireframe": (lambda: [SOLID], 0),
}
NAMELESS = {"direction_window", "nomogram", "stereonet", "panels", "use_style"}
ONE, TWO = ["label", "name", "along", "unit", "length_unit"], ["labels", "names"]


def test_no_plot_is_left_out():
    assert {*CALLS, *NAMELESS} == {name for name in plots.__all__ if name.islower()}


def shown(figure):
    """What Agg is asked to draw as text, and as mathematics."""
    renderer, texts = figure.canvas.get_renderer(), {False: [], True: []}
    draw = renderer.draw_text

    def record(gc, x, y, text, font, angle, ismath=False, mtext=None):
        texts[bool(ismath)].append(text)
        draw(gc, x, y, text, font, angle, ismath, mtext)

    renderer.draw_text = record
    figure.set_layout_engine("none")
    figure.draw(renderer)
    return texts[False], texts[True]


@pytest.mark.parametrize("name", CALLS)
def test_a_name_is_drawn_as_written_with_one_note(name):
    plot, (data, entries) = getattr(plots, name), CALLS[name]
    given = dict.fromkeys(ONE, NAME) | dict.fromkeys(TWO, (NAME, NAME))
    given |= {"by": f"{NAME} code"} if name == "scatter_matrix" else {}
    options = {key: given[key] for key in inspect.signature(plot).parameters if key in given}
    arguments = data()
    with warnings.catch_warnings(record=True, action="always") as caught:
        plot(*arguments, **options)
        texts, mathematics = shown(figure := pyplot.gcf())
    pyplot.close(figure)
    assert [str(each.message) for each in caught] == [NO_FONT]
    assert any(NAME in text for text in texts)
    assert not any("\\$" in text for text in texts) and not any("x^" in m for m in mathematics)
    keys = [text for key in figure.findobj(mpl.legend.Legend) for text in key.get_texts()]
    assert sum(text.get_text().startswith("_") for text in keys) == entries


@pytest.mark.parametrize("name", ["block_map", "box_plots", "hole_section", "regression"])
def test_a_column_that_stands_in_for_a_label_is_drawn_as_written(name):
    with pytest.warns(ol.DataWarning, match="No installed font"):
        getattr(plots, name)(*CALLS[name][0]())
    assert NAME in shown(pyplot.gcf())[0]


def test_mathematics_that_is_asked_for_still_works():
    ax = plots.histogram(GRADES, label="US$ or A$")
    ax.set(yscale="log", ylim=(0.1, 100), title=r"$\gamma$")
    texts, mathematics = shown(ax.figure)
    assert "US$ or A$" in texts
    assert r"$\gamma$" in mathematics and r"$\mathdefault{10^{1}}$" in mathematics


@pytest.fixture
def installed_font(tmp_path, monkeypatch):
    """A font that matplotlib has not listed, whose one letter, U+FDD1, is a triangle."""
    pen, builder = TTGlyphPen(None), FontBuilder(1000)
    pen.moveTo((0, 0)), pen.lineTo((400, 800)), pen.lineTo((800, 0)), pen.closePath()
    builder.setupGlyphOrder([".notdef", "peak"])
    builder.setupCharacterMap({0xFDD1: "peak"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "peak": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (800, 0), "peak": (800, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Peak", "styleName": "Regular"})
    builder.setupOS2(), builder.setupPost(), builder.save(path := str(tmp_path / "peak.ttf"))
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [path])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])
    _fonts._installed.cache_clear()
    yield
    _fonts._installed.cache_clear()


def test_an_installed_font_is_used_without_a_word(installed_font, caplog):
    figure = Figure()
    title = figure.suptitle("Zone \ufdd1", weight="bold")
    with warnings.catch_warnings(action="error"):
        assert fit_fonts(figure)
        figure.savefig(io.BytesIO(), format="png")
    assert title.get_fontfamily() == ["sans-serif", "Peak"] and not caplog.records


def test_a_figure_that_is_drawn_on_again_has_one_note():
    ax = Figure().subplots()
    with pytest.warns(ol.DataWarning) as caught:
        for _ in range(3):
            plots.cumulative(GRADES, name=NAME, ax=ax)
    assert len(caught) == 1


def test_ordinary_text_keeps_its_font():
    figure = plots.variogram(GAMMA, MODEL, unit="µg/g").figure
    assert {tuple(text.get_fontfamily()) for text in figure.findobj(Text)} == {("sans-serif",)}

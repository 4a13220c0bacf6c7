"""The quick picture against matplotlib's own drawing of the whole figure."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

import orelab as ol
from orelab.plots.common.style import STYLE
from orelab.teaching import ConfidenceWidget, VariogramWidget
from orelab.teaching.framework.picture import Picture
from orelab.teaching.framework.pixels import quick_png
from support import plain
from support.gstat import D_ROT
from support.widgets import assert_same_picture, decoded, shown


def two_panels():
    figure = Figure((5, 2.5), dpi=100, constrained_layout=False)
    for left in (0.1, 0.55):
        figure.add_axes((left, 0.2, 0.3, 0.65), xlim=(0, 9), ylim=(1, 9), xlabel="Distance")
    figure.text(0.01, 0.94, "A note")
    return figure


def assert_whole(picture):
    png = picture.png()
    picture.figure.canvas.draw()
    assert_same_picture(png, picture.figure.canvas)


def test_pillow_reads_back_every_pixel():
    pixels = np.random.default_rng(0).integers(0, 256, (7, 13, 4), np.uint8)
    np.testing.assert_array_equal(decoded(quick_png(pixels)), pixels[..., :3])


CHANGES = {
    "x limits": lambda ax: ax.set_xlim(1, 7),
    "y limits": lambda ax: ax.set_ylim(1, 20),
    "y label": lambda ax: ax.set_ylabel("Grade"),
    "title": lambda ax: ax.set_title("Block 7", loc="right"),
    "ticks": lambda ax: ax.set_xticks([2, 5], ["a", "b"]),
    "scale": lambda ax: ax.set_yscale("log"),
    "aspect": lambda ax: ax.set_aspect("equal"),
    "no frame": lambda ax: ax.set_axis_off(),
    "note": lambda ax: ax.figure.texts[0].set_text("Another"),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_a_change_to_the_frame_is_drawn(change):
    picture = Picture(figure := two_panels())
    figure.axes[0].plot([3, 6], [3, 6], "o-")
    before = picture.png()
    change(figure.axes[0])
    assert picture.png() != before
    assert_whole(picture)


def test_only_the_axes_that_changed_are_drawn_again(monkeypatch):
    picture, drawn = Picture(figure := two_panels()), []
    picture.png()
    for ax in figure.axes:
        monkeypatch.setattr(ax, "draw", lambda _, ax=ax: drawn.append(ax))
    figure.axes[1].set_ylim(0, 50)
    picture.png(), picture.png()
    assert drawn == figure.axes[1:]


@pytest.mark.parametrize("inset", [False, True])
def test_a_colour_bar_with_arrows_follows_its_scale(inset):
    figure, scale = two_panels(), Normalize(0, 1)
    ax, box = figure.axes[1], (0.88, 0.2, 0.02, 0.65)
    bar = ax.inset_axes((1.1, 0, 0.07, 1)) if inset else figure.add_axes(box)
    figure.colorbar(colours := ScalarMappable(scale), bar, extend="both")
    picture, seen = Picture(figure), set()
    for top, name in [(1, "viridis"), (5, "viridis"), (5, "magma")]:
        picture.clear()
        colours.set_clim(0, top)
        colours.set_cmap(name)
        seen.add(picture.png())
        assert_whole(picture)
    assert len(seen) == 3


def test_a_kept_part_lasts_while_it_is_asked_for_in_the_same_state():
    picture, drawn = Picture(figure := two_panels()), []
    ax, empty = figure.axes[0], picture.png()

    def draw(height):
        drawn.append(height)
        ax.plot([3, 6], [height] * 2, "k", label=f"at {height}")
        ax.legend(loc="upper right")

    for height in (3, 3, 4):
        picture.clear()
        picture.keep("line", height, lambda height=height: draw(height))
        assert [line.get_ydata()[0] for line in ax.lines] == [height]
        assert_whole(picture)
    assert drawn == [3, 4]
    picture.clear()
    assert picture.png() == empty


BLOCKS = ol.Blocks((0, 0), 10, 4).to_frame().assign(estimate=range(16), variance=9, tonnes=50)
CAUTION = {"confidence": 0.9, "cutoff": 9, "distribution": "lognormal", "block": 0}
TURNS = {
    "dip": 30,
    "range1": 33,
    "third_lag": 4,
    "rake": 20,
    "azimuth": 9,
    "tolerance": 40,
    "lag": 6,
}


@pytest.mark.parametrize(
    ("make", "moves"),
    [
        (lambda: VariogramWidget(plain.scattered(200, 3), "au", D_ROT), TURNS),
        (lambda: ConfidenceWidget(BLOCKS), CAUTION),
        (lambda: ConfidenceWidget(BLOCKS.drop(columns="x")), CAUTION),
    ],
    ids=["variogram", "confidence map", "confidence ranked"],
)
@pytest.mark.slow
def test_a_widget_keeps_only_what_a_move_leaves_alone(make, moves, monkeypatch):
    keeping, forgetting = make(), make()
    keep = forgetting._picture.keep
    monkeypatch.setattr(forgetting._picture, "keep", lambda n, _, draw: keep(n, object(), draw))
    with mpl.rc_context(STYLE):
        for control, value in moves.items():
            move = {control: value}
            assert shown(keeping.set(**move)) == shown(forgetting.set(**move))

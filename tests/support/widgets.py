"""What every widget must do."""

import base64
import io

import matplotlib as mpl
import numpy as np
from PIL import Image

from orelab.plots.common.style import STYLE
from orelab.teaching.framework.controls import Choice

ROUNDING = 3  # Of 255. A kept part is blended twice: on a clear ground, then on the figure.


def shown(widget):
    return bytes(widget._image.value), widget._readout.value


def decoded(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def assert_same_picture(png, canvas):
    """Pillow reads the PNG, and below any title it is what matplotlib has drawn on the canvas."""
    expected = np.asarray(canvas.buffer_rgba())[..., :3]
    gaps = np.abs(decoded(png)[-len(expected) :] - expected)
    assert gaps.max() <= ROUNDING, f"{(gaps > ROUNDING).any(axis=2).sum()} pixels are stale"


def assert_as_if_redrawn(widget):
    """Draw it all again with no kept pixels: what lasts, and on top of it what passes."""
    figure, passing = widget._picture.figure, widget._picture._shown()
    for artist in passing:
        artist.set_visible(False)
    figure.canvas.draw()
    for artist in passing:
        artist.set_visible(True)
        figure.draw_artist(artist)
    assert_same_picture(widget._image.value, figure.canvas)


@mpl.rc_context(STYLE)  # As after `setup()`. The number of ticks depends on it.
def drive(widget, notices=()):
    """Take every control to both ends, or through every option. Each must change something.

    A warning becomes the widget's notice, so pytest cannot see it. `notices` are the kinds allowed.
    """
    for name, control in widget._controls.items():
        first, states = widget.settings[name], {shown(widget)}
        for value in (
            control.options if isinstance(control, Choice) else (control.low, control.high)
        ):
            widget._inputs[name].value = value  # As the browser does.
            assert widget.settings[name] == value
            states.add(shown(widget))
            said = [(each.kind, str(each)) for each in widget._said if each.kind not in notices]
            assert not said, f"{name}={value!r} gives {said}"
        assert len(states) > 1, f"{name} changes nothing"
        assert_as_if_redrawn(widget)
        widget.set(**{name: first})
    bundle = widget._repr_mimebundle_()
    assert bundle["text/plain"] == f"<{type(widget).__name__}>"
    assert bundle["application/vnd.jupyter.widget-view+json"]["model_id"]
    assert Image.open(io.BytesIO(base64.b64decode(bundle["image/png"]))).width == 1000

"""Showing names from the user's data as they are written, in any alphabet."""

import functools
import re
import warnings
import weakref
from collections.abc import Callable, Iterator
from typing import Any, ParamSpec, TypeVar

from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.figure import FigureBase
from matplotlib.text import Text

from orelab.core.errors import warn
from orelab.plots.common import _fonts

NO_FONT = (
    "No installed font has some of the letters in the names, so figures show boxes for them. "
    "Install a font that has them, such as Noto Sans CJK for Chinese, and restart Python."
)
_NO_WIDTH = "\u200b"
_TEXT_ARGUMENTS = ("label", "labels", "along", "unit", "length_unit")
_noted: weakref.WeakSet[FigureBase] = weakref.WeakSet()

_Arguments = ParamSpec("_Arguments")
_Drawn = TypeVar("_Drawn")


def plain(text: object) -> str:
    r"""A name in the form in which matplotlib shows it as it is written.

    Matplotlib reads what lies between dollar signs as mathematics, and keeps a label that starts
    with an underscore out of legends. A name that is plain already comes back unchanged.

    >>> plain("US$ and A$"), plain(plain("US$")), plain("_HW")
    ('US\\$ and A\\$', 'US\\$', '\u200b_HW')
    """
    escaped = re.sub(r"(?<!\\)\$", r"\\$", re.sub("[\0-\t\v-\x1f\x7f]", " ", str(text)))
    return _NO_WIDTH + escaped if escaped.startswith("_") else escaped


def fit_fonts(figure: FigureBase) -> bool:
    """Give each text of a figure an installed font that has its letters. Call it before drawing.

    Where there is no such font, one DataWarning for the figure replaces matplotlib's warning for
    each letter.

    Returns
    -------
    Whether every letter has a font.
    """
    complete = all([_fitted(text) for text in _texts(figure)])  # noqa: C419  Each must be fitted.
    if not complete and figure not in _noted:
        _noted.add(figure)
        warn(NO_FONT, "no font")
    return complete


def shows_names(plot: Callable[_Arguments, _Drawn]) -> Callable[_Arguments, _Drawn]:
    """Make a plot's labels and units `plain`, and fit the fonts of the figure that it draws on."""

    @functools.wraps(plot)
    def draw(*data: Any, **options: Any) -> Any:
        options |= {name: _each_plain(options[name]) for name in _TEXT_ARGUMENTS if name in options}
        drawn: Any = plot(*data, **options)
        for figure in {ax.figure for ax in (drawn if isinstance(drawn, list | tuple) else [drawn])}:
            fit_fonts(figure)
        return drawn

    return draw


def _each_plain(given: Any) -> Any:
    """Anything but text is left for the plot to judge."""
    if isinstance(given, list | tuple):
        return tuple(map(_each_plain, given))
    return plain(given) if isinstance(given, str) else given


def _texts(artist: Artist) -> Iterator[Text]:
    if isinstance(artist, Text):
        yield artist
    elif isinstance(artist, Axis):  # Asking for its children would lay out its ticks, slowly.
        yield artist.label
        yield from (label for tick in artist.majorTicks for label in (tick.label1, tick.label2))
    else:
        for child in artist.get_children():
            yield from _texts(child)


def _fitted(text: Text) -> bool:
    if (letters := text.get_text()).isascii():
        return True
    text.set_text(letters.replace(_NO_WIDTH, ""))  # By now the legend has its entry.
    if not (missing := _fonts.lacking(text.get_text(), text.get_fontproperties())):
        return True
    families, unknown = _fonts.families_for(missing)
    if unknown and not _fonts.boxes():
        for letter in unknown:
            warnings.filterwarnings("ignore", f"Glyph {ord(letter)} ", UserWarning)
    own = [family for family in text.get_fontfamily() if family not in _fonts.boxes()]
    text.set_fontfamily([*own, *families, *(_fonts.boxes() if unknown else [])])
    text.set_fontweight("normal")  # Few such fonts have a bold face, and matplotlib would say so.
    return not unknown

"""Finding installed fonts for letters that a figure's own font lacks."""

import contextlib
from functools import cache, lru_cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

# From version 3.11, matplotlib ships this font of boxes, and warns of none if it is asked for.
_BOXES = "Last Resort High-Efficiency"


def lacking(letters: str, font: font_manager.FontProperties) -> frozenset[str]:
    """The letters that none of the font's families has."""
    left = frozenset(letters) - {"\n"}
    for family in font.get_family():
        if family != _BOXES:
            left = _not_in(
                font_manager.findfont(font_manager.FontProperties(family=[family])), left
            )
    return left


@lru_cache(256)
def families_for(letters: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """Installed families that have these letters, and the letters that none has."""
    families = list[str]()
    for family, path in _installed().items():
        if letters and family != _BOXES and (left := _not_in(path, letters)) != letters:
            families, letters = [*families, family], left
    return tuple(families), letters


def boxes() -> list[str]:
    """The family that draws a box for any letter, if this matplotlib has it."""
    return [_BOXES] if _BOXES in _installed() else []


@cache
def _installed() -> dict[str, str]:
    """A file for each family. Upright sans-serif faces of a normal weight come first."""
    manager = font_manager.fontManager
    # Matplotlib lists the fonts once, on its first run, and misses any that are installed later.
    for path in sorted(set(font_manager.findSystemFonts()) - {f.fname for f in manager.ttflist}):
        with contextlib.suppress(OSError, RuntimeError, ValueError):  # Such as a bitmap font.
            manager.addfont(path)
    ranked = sorted(
        manager.ttflist,
        key=lambda f: (f.style != "normal", f.weight != 400, "Sans" not in f.name, f.name),
    )
    files = dict[str, str]()
    for font in ranked:
        files.setdefault(font.name, font.fname)
    return files


@lru_cache(1024)
def _not_in(path: str, letters: frozenset[str]) -> frozenset[str]:
    try:
        face = FT2Font(str(path))
    except (OSError, RuntimeError):  # It has been removed since matplotlib listed it.
        return letters
    return frozenset(letter for letter in letters if not face.get_char_index(ord(letter)))

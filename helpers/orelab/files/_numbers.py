"""Numbers as people and laboratories write them."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers

NUMBER, BLANK, CODE, BELOW, ABOVE, TEXT = range(6)
MISSING_WORDS = frozenset(
    [
        "ns",
        "n.s.",
        "n/s",
        "nss",
        "is",
        "i.s.",
        "i/s",
        "lnr",
        "snr",
        "nr",
        "na",
        "n.a.",
        "n/a",
        "#n/a",
        "nan",
        "null",
        "none",
        "missing",
        "-",
        "--",
        "---",
        "?",
        "*",
    ]
)
_SHAPE = re.compile(r"(?:[<>]=?)? ?[-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:[ed][-+]?\d+)?")
_SIGNS = str.maketrans({"−": "-", "–": "-", "—": "-", "’": "'", "≤": "<", "≥": ">"})


def _grammar(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{grouping}' ]\d{{3}})+|\d+"
    return re.compile(
        rf"(?:([<>])=? ?)?([-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[ed][-+]?\d+)?)"
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_AS_PYTHON = {
    ".": str.maketrans({",": "", "'": "", " ": "", "d": "e"}),
    ",": str.maketrans({".": "", "'": "", " ": "", "d": "e", ",": "."}),
}


class Parsed(NamedTuple):
    values: Array
    kinds: Integers


def _folded(text: str) -> str:
    return (
        text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_SIGNS)
    ).lower()


def looks_numeric(text: str) -> bool:
    """Whether this could stand in a column of numbers, in any convention."""
    folded = _folded(text)
    shaped = _SHAPE.fullmatch(folded) and any(g.fullmatch(folded) for g in _GRAMMARS.values())
    return bool(shaped) or folded in MISSING_WORDS


def decimal_marks(texts: Iterable[str]) -> tuple[set[str], str | None]:
    """The marks that some text proves, and a text that could be read either way.

    >>> decimal_marks(["1,5", "2"]), decimal_marks(["1,234"])
    (({','}, None), (set(), '1,234'))
    """
    proved, doubtful, joined = set[str](), None, "".join(texts := list(texts))
    for text in texts if "." in joined or "," in joined else []:
        if "." in text or "," in text:
            fits = [mark for mark, rule in _GRAMMARS.items() if rule.fullmatch(_folded(text))]
            doubtful = text if len(fits) == 2 else doubtful
            proved.update(fits if len(fits) == 1 else [])
            if proved and "," not in joined:
                break
    return proved, doubtful


def parse(texts: np.ndarray, decimal: str) -> Parsed:
    """The value and the kind of each text. A limit's value is the limit."""
    values, kinds = np.full(len(texts), np.nan), np.full(len(texts), NUMBER)
    for at, text in enumerate(texts):
        if decimal == "." and "_" not in text and text[-1:].isdigit():
            try:  # Nearly every cell is this plain.
                values[at] = float(text)
                continue
            except ValueError:
                pass
        if found := _GRAMMARS[decimal].fullmatch(folded := _folded(text)):
            values[at] = float(found[2].translate(_AS_PYTHON[decimal]))
            kinds[at] = {None: NUMBER, "<": BELOW, ">": ABOVE}[found[1]]
        else:
            kinds[at] = BLANK if not text else CODE if folded in MISSING_WORDS else TEXT
    return Parsed(values, kinds)


_NINES = [
    -9,
    -99,
    -999,
    -9999,
    -99999,
    -999999,
    -99.9,
    -99.99,
    -999.9,
    -999.99,
    -999.25,
    -9999.9,
    -9999.99,
]


def with_numeric_codes(parsed: Parsed, signed: bool) -> Parsed:
    """Mark the numbers that stand for a missing value or for a detection limit.

    Negative numbers are limits only if they look it: a few round values, none above the median of
    the positive ones. A column with any other negative numbers is left as it is.
    """
    values, kinds = parsed.values.copy(), parsed.kinds.copy()
    kinds[np.abs(values) >= 1e20] = CODE
    negative = (values < 0) & (kinds == NUMBER)
    if not signed and negative.any():
        distinct = np.unique(values[negative])
        nines = np.isclose(distinct[:, None], _NINES, rtol=1e-6).any(axis=1)
        rest = distinct[~nines]
        if len(rest) <= 6 and all(
            np.isclose(float(f"{v:.1e}"), v, rtol=1e-6, atol=0) for v in rest
        ):
            positive = values[(values > 0) & (kinds == NUMBER)]
            ceiling = np.median(positive) if len(positive) else np.inf
            codes = distinct[nines | ((-distinct > ceiling) & (distinct <= -1))]
            kinds[negative], values[negative] = BELOW, -values[negative]
        else:
            codes = distinct[nines & (distinct < min(2 * rest.min(), -9))]
        kinds[negative & np.isin(parsed.values, codes)] = CODE
    values[kinds == CODE] = np.nan
    return Parsed(values, kinds)

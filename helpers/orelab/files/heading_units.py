"""Units, as a heading or a row of units states them."""
# ruff: noqa: RUF001

import re
import unicodedata
from collections.abc import Mapping

METRES = {"m": 1.0, "ft": 0.3048, "cm": 0.01, "mm": 0.001, "km": 1000.0}
LENGTH_UNITS = {
    "ft": r"(?:us)?s?ft(?:us)?|(?<=\()'|feet|foot|pies|pieds|футы?",
    "m": r"m|(?<=\()m[en]|mrl|mfrom|mto|met(?:re|er|ro)s?|м|метры",
    "cm": r"cm|см",
    "mm": r"mm|мм",
    "km": r"km|км",
}
GRADE_UNITS = {
    "ppb": r"ppb|[uμ]g/kg|ng/g|mg/t|мг/т",
    "%": r"%|pct|percent|perc",
    "oz/t": r"opt|ozt?",
    "g/t": r"gpt|gr? ?[/_] ?t(?:onne)?|gt|г/т",
    "ppm": r"ppm|mg/kg|[uμ]g/g",
}
_OTHER_UNITS = (
    r"deg(?:rees?|res)?|grados|graus|град(?:усы)?|°|wt ?%|ppt|oz/?s?t(?:on)?|g/c(?:c|m3)|t/m3|"
    r"т/м3|kg/m3|kg/t|dwt|gon|kg|g|t|tonnes?|m[23]|m ?a?sl|m ?rl|units?"
)
_ANY_UNIT = re.compile("|".join([*LENGTH_UNITS.values(), *GRADE_UNITS.values(), _OTHER_UNITS]))
_JOINED = re.compile(r"pp[mb]|gpt|pct|%|(?<=from|..to|epth|ting|hing|east|orth|elev|tion)(?=ft)")


def bare(text: str) -> str:
    """The text in lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).lower()


def is_unit(text: str) -> bool:
    return bool(_ANY_UNIT.fullmatch(bare(text).strip("()[] ")))


def unit_in(heading: str, units: Mapping[str, str]) -> str | None:
    """Which of these units a heading names, if any.

    >>> unit_in("AuPPB", GRADE_UNITS), unit_in("From (feet)", LENGTH_UNITS)
    ('ppb', 'ft')
    """
    text = _JOINED.sub(r" \g<0> ", f"  {bare(heading)}")
    letter = r"[^\W\d_]"
    named = (
        u for u, words in units.items() if re.search(rf"(?<!{letter})({words})(?!{letter})", text)
    )
    return next(named, None)


def unit_of(name: str, row: Mapping[str, str], units: Mapping[str, str]) -> str | None:
    """A column's unit, from the table's `row` of units or else from its heading."""
    return unit_in(row.get(name, ""), units) or unit_in(name, units)

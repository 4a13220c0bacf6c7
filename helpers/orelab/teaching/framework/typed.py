"""Reading a number as a student types it."""

import math
import re

from orelab.core.errors import InputError

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[, '_])\d{3}((?P=mark)\d{3})*(\.\d*)?")
_DECIMAL_COMMA = re.compile(r"[+-]?(\d*|[1-9]\d{0,2}( \d{3})+),\d+")


def typed_number(text: str) -> float:
    """A comma separates thousands, as it does in the course. Where it cannot, it is a decimal mark.

    >>> [typed_number(text) for text in ("65,000", "65 000", "0,5", "0,250", "−1.5e3")]
    [65000.0, 65000.0, 0.5, 0.25, -1500.0]
    """
    tidy = " ".join(text.replace("−", "-").split())
    if grouped := _GROUPED.fullmatch(tidy):
        tidy = tidy.replace(grouped["mark"], "")
    elif _DECIMAL_COMMA.fullmatch(tidy):
        tidy = tidy.replace(" ", "").replace(",", ".")
    if not _PLAIN.fullmatch(tidy) or not math.isfinite(float(tidy)):
        raise InputError(f"{text.strip()[:20]!r} is not a number such as 65,000 or 0.5.")
    return float(tidy)

"""Numbers as a reader wants them."""

from orelab.core.values import significant

_GRAMS_PER_OUNCE = 31.1034768


def rounded(number: float, digits: int) -> str:
    """A number to some significant digits, with thousands separated.

    >>> rounded(305_065.2, 4), rounded(-0.01234, 2)
    ('305,100', '−0.012')
    """
    return f"{significant(number, digits):,.12g}".replace("-", "−")


def metal_amount(metal: float, unit: str) -> str:
    """Tonnes × grade, in the usual unit for a grade in `unit`.

    >>> metal_amount(4_100_000, "g/t"), metal_amount(25_000, "%")
    ('4,100 kg (131,800 oz)', '250 t')
    """
    if unit in ("g/t", "ppm"):
        ounces = f" ({rounded(metal / _GRAMS_PER_OUNCE, 4)} oz)" if unit == "g/t" else ""
        return f"{rounded(metal / 1000, 4)} kg{ounces}"
    if unit == "%":
        return f"{rounded(metal / 100, 4)} t"
    return f"{rounded(metal, 4)} t × {unit or 'grade'}"

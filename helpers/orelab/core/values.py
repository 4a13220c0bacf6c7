"""Support for the small frozen values: models, targets and searches."""

from typing import Any


def settle(value: object, **fields: Any) -> None:
    """Store checked fields on a frozen dataclass, from its own constructor."""
    for name, field in fields.items():
        object.__setattr__(value, name, field)


def literal(number: float) -> str:
    """A number as Python that gives it back exactly.

    >>> literal(22000.0), literal(0.25)
    ('22000', '0.25')
    """
    return repr(float(number)).removesuffix(".0")


def significant(number: float, digits: int) -> float:
    """A number rounded to some significant digits.

    >>> significant(22187.3, 3)
    22200.0
    """
    return float(f"{number:.{digits}g}")

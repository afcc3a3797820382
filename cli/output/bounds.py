"""Confidence bounds as text, rounded outwards: a quoted bound never claims more than was seen."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context


def upper_bound(value: float) -> str:
    return _rounded(value, 2, ROUND_CEILING)


def interval(low: float, high: float, between: str = "..") -> str:
    """Spell an interval with three digits, as rates have, so that its rate visibly lies inside."""
    return _rounded(low, 3, ROUND_FLOOR) + between + _rounded(high, 3, ROUND_CEILING)


def _rounded(value: float, digits: int, direction: str) -> str:
    rounded = Context(digits, direction).create_decimal(str(value))
    return f"{float(rounded):.{digits - 1}e}" if value else "0"

"""Writing numbers with as many digits as their spread deserves."""

import decimal
import math
from collections.abc import Sequence


def significant_digits(ends: Sequence[float], shown: int = 4) -> int:
    """Enough digits to show `shown` of the spread of the finite ends; six if rounding is all that parts them."""
    finite = [end for end in ends if math.isfinite(end)] or [0.0]
    size, width = max(map(abs, finite)), max(finite) / 2 - min(finite) / 2
    if width <= 1e-12 * size:
        return 6
    return shown + max(0, math.ceil(math.log10(size / width / 2)))


def format_cut(lower: float, upper: float, digits: int) -> str:
    low, high = (f"{float(f'{end + 0.0:.{digits}g}'):.{max(digits, 6)}g}" for end in (lower, upper))
    return low if low == high else f"[{low}, {high}]"


def format_outward(lower: float, upper: float, digits: int) -> tuple[str, str]:
    """The ends rounded away from each other, so that a printed enclosure is one too, but for the last few bits."""
    return _rounded(lower, digits, decimal.ROUND_FLOOR), _rounded(upper, digits, decimal.ROUND_CEILING)


def _rounded(value: float, digits: int, direction: str) -> str:
    rounded = decimal.Context(prec=digits, rounding=direction).create_decimal(f"{value + 0.0:.{max(digits, 13)}g}")
    return f"{float(rounded):.{max(digits, 6)}g}"

"""Directed rounding without touching the processor's rounding mode.

Each operation returns its nearest result and a number with the sign of the rounding error: 0 if the result is
exact, NaN if the sign is unknown. Callers silence NumPy's floating-point warnings.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

EPSILON = 2.0**-52
TINY = 5e-324
LARGEST = float(np.finfo(float).max)
_UNDERFLOW_RISK = 1e-280  # below this the error of a product may itself underflow
_FLUSHED = 1e-307  # libraries may return zero in place of a subnormal result


def down(value: Array, error: Array) -> Array:
    return np.where(error >= 0, value, np.nextafter(value, -np.inf))


def up(value: Array, error: Array) -> Array:
    return np.where(error <= 0, value, np.nextafter(value, np.inf))


def add(x: Array, y: Array) -> tuple[Array, Array]:
    """Knuth's two-sum."""
    total = x + y
    share = total - x
    error = (x - (total - share)) + (y - share)
    return total, np.where(np.isinf(x) | np.isinf(y), 0.0, np.where(np.isfinite(error), error, np.nan))


def multiply(x: Array, y: Array) -> tuple[Array, Array]:
    """Dekker's two-product, with 0 * inf = 0."""
    product = x * y
    (x_high, x_low), (y_high, y_low) = _halves(x), _halves(y)
    error = ((x_high * y_high - product) + x_high * y_low + x_low * y_high) + x_low * y_low
    return _finish(product, np.where(np.abs(product) < _UNDERFLOW_RISK, np.nan, error), x, y)


def divide(x: Array, y: Array) -> tuple[Array, Array]:
    """The quotient, with 0/0 = inf/inf = 0, which other ends of the same intervals then outweigh."""
    quotient = x / y
    product, error = multiply(quotient, y)
    return _finish(quotient, np.sign((x - product) - error) * np.sign(y), x, y)


def sqrt(x: Array) -> tuple[Array, Array]:
    root = np.sqrt(x)
    square, error = multiply(root, root)
    return root, np.where(np.isinf(x), 0.0, (x - square) - error)


def widen(lower: Array, upper: Array, ulps: int) -> Array:
    """The ends of an interval that allows for a library function's error, its underflow and its overflow."""
    lower, upper = np.minimum(lower, LARGEST), np.maximum(upper, -LARGEST)
    share = (ulps + 1) * EPSILON  # one more for the rounding of these lines
    return np.array([lower - (np.abs(lower) * share + _FLUSHED), upper + (np.abs(upper) * share + _FLUSHED)])


def _halves(x: Array) -> tuple[Array, Array]:
    scaled = x * (2.0**27 + 1)
    high = scaled - (scaled - x)
    return high, x - high


def _finish(result: Array, error: Array, x: Array, y: Array) -> tuple[Array, Array]:
    """Settle the underflows, overflows, zeros and infinities of a product or quotient."""
    error = np.where(result == 0, np.sign(x) * np.sign(y), np.where(np.isfinite(error), error, np.nan))
    exact = (x == 0) | (y == 0) | np.isinf(x) | np.isinf(y)
    return np.where(np.isnan(result), 0.0, result), np.where(exact, 0.0, error)

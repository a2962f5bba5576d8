"""Checks on the numbers that callers pass in."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from fuzzycalc.errors import InputError
from fuzzycalc.intervals import Array

MOST_LEVELS = 10_001


def reals(value: Any, name: str, *, finite: bool = True) -> Array:
    """A new float array, or an error that names the value."""
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "biufO" or value is None or isinstance(value, Mapping):
            raise TypeError
        array = given.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a real number or an array of them, not {value!r:.60}") from None
    if np.isnan(array).any():
        raise InputError(f"{name} is NaN, not a number")
    if finite and np.isinf(array).any():
        raise InputError(f"{name} must be finite")
    return array


def grades(value: Any, name: str) -> Array:
    array = reals(value, name)
    if ((array < 0) | (array > 1)).any():
        raise InputError(f"{name} must be from 0 to 1, not {value!r:.60}")
    return array


def count(value: Any, name: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value % 1 != 0 or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r:.60}")
    return int(value) if isinstance(value, int) else int(float(value))


def share(value: Any, name: str) -> float:
    array = reals(value, name)
    if array.ndim or not 0 < array <= 1:
        raise InputError(f"{name} must be above 0 and at most 1, not {value!r:.60}")
    return float(array)


def seed(rng: Any) -> int:
    """A seed as it is; one drawn from a generator, or at random for None."""
    if rng is None or isinstance(rng, np.random.Generator):
        return int(np.random.default_rng(rng).integers(2**32))
    return count(rng, "rng", least=0)


def as_levels(levels: Any) -> Array:
    """A count as evenly spaced levels; a list in rising order, with 0 and 1 added if it lacks them."""
    if np.ndim(levels) > 0:
        return np.union1d(grades(levels, "levels"), [0.0, 1.0])
    number = count(levels, "levels", least=2)
    if number > MOST_LEVELS:
        raise InputError(f"levels must be at most {MOST_LEVELS}, not {number}")
    return np.arange(number) / (number - 1)


def common_shape(shapes: dict[str, tuple[int, ...]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} has shape {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"the arrays do not broadcast together: {listed}") from None

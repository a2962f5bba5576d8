"""The shapes of fuzzy numbers. Their arguments broadcast, so that arrays give an array of fuzzy numbers."""

import itertools
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fuzzycalc.errors import InputError
from fuzzycalc.intervals import Array, Interval
from fuzzycalc.numbers import checks
from fuzzycalc.numbers.number import FuzzyNumber, flat
from fuzzycalc.numbers.profiles import Gaussian, LeftRight, Linear

SHAPE_LEVELS = 101


def triangular(low: ArrayLike, core: ArrayLike, high: ArrayLike) -> FuzzyNumber:
    """Fully possible at `core`, and impossible beyond `low` and `high`."""
    low, core, high = _in_order("triangular", low=low, core=core, high=high)
    return _straight(low, core, core, high)


def trapezoidal(low: ArrayLike, core_low: ArrayLike, core_high: ArrayLike, high: ArrayLike) -> FuzzyNumber:
    """Fully possible from `core_low` to `core_high`, and impossible beyond `low` and `high`."""
    return _straight(*_in_order("trapezoidal", low=low, core_low=core_low, core_high=core_high, high=high))


def interval(low: ArrayLike, high: ArrayLike) -> FuzzyNumber:
    """Fully possible anywhere from `low` to `high`."""
    low, high = _in_order("interval", low=low, high=high)
    return _straight(low, low, high, high)


def gaussian(mean: ArrayLike, sd: ArrayLike, cutoff: ArrayLike = 3) -> FuzzyNumber:
    """The bell exp(-z^2/2) with z = (x - mean)/sd, which ends `cutoff` sd from the mean."""
    mean, sd, cutoff = _arrays("gaussian", mean=mean, sd=sd, cutoff=cutoff)
    if (sd < 0).any():
        raise InputError(f"gaussian: sd must not be negative, but it is {sd.min():g}")
    if (cutoff <= 0).any():
        raise InputError(f"gaussian: cutoff must be positive, but it is {cutoff.min():g}")
    return FuzzyNumber(Gaussian(mean.ravel(), sd.ravel(), cutoff.ravel()), checks.as_levels(SHAPE_LEVELS), mean.shape)


def lr(
    core: ArrayLike,
    *,
    left_spread: ArrayLike,
    right_spread: ArrayLike,
    left: Callable[[float], float] | None = None,
    right: Callable[[float], float] | None = None,
) -> FuzzyNumber:
    """A number with the membership left((core - x)/left_spread) below its core, and likewise above it.

    `left` and `right` fall from 1 at 0 and are used on [0, 1]; both default to 1 - u. A `core` given as a tuple
    (low, high) is flat.
    """
    low, high = core if isinstance(core, tuple) and len(core) == 2 else (core, core)
    low, high = _in_order("lr", core=low, core_high=high)
    low, high, before, after = _arrays("lr", core=low, high=high, left_spread=left_spread, right_spread=right_spread)
    for name, spread in (("left_spread", before), ("right_spread", after)):
        if (spread < 0).any():
            raise InputError(f"lr: {name} must not be negative, but it is {spread.min():g}")
    if left is None and right is None:
        support = Interval.of(low, high) + Interval.of(-before, after)
        return _straight(support.lower, low, high, support.upper)
    flanks = _flank("left", left), _flank("right", right)
    profile = LeftRight(Interval.of(low.ravel(), high.ravel()), before.ravel(), after.ravel(), *flanks)
    return FuzzyNumber(profile, checks.as_levels(SHAPE_LEVELS), low.shape)


def from_cuts(levels: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> FuzzyNumber:
    """A number with straight flanks between nested cuts. `lower` and `upper` are indexed first by level."""
    levels, cuts = checked_stack(levels, lower, upper)
    return FuzzyNumber(Linear(levels, flat(cuts)), levels, cuts.lower.shape[1:])


def from_measurements(values: ArrayLike) -> FuzzyNumber:
    """The number whose cut at α holds the central share 1 - α of the measurements.

    Its support runs from the least to the greatest, and its core is the median.
    """
    sample = checks.reals(values, "the measurements")
    if sample.ndim != 1 or len(sample) < 2:
        raise InputError(f"the measurements must be a list of at least two numbers, not {values!r:.60}")
    levels = checks.as_levels(SHAPE_LEVELS)
    return from_cuts(levels, np.quantile(sample, levels / 2), np.quantile(sample, 1 - levels / 2))


def checked_stack(levels: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> tuple[Array, Interval]:
    levels = checks.as_levels(levels) if np.ndim(levels) == 0 else checks.grades(levels, "levels")
    if levels.ndim != 1 or len(levels) < 2 or levels[0] != 0 or levels[-1] != 1 or (np.diff(levels) <= 0).any():
        raise InputError("levels must rise from 0 to 1")
    lower, upper = checks.reals(lower, "lower", finite=False), checks.reals(upper, "upper", finite=False)
    if lower.shape != upper.shape or lower.shape[:1] != levels.shape:
        raise InputError(
            f"lower and upper need a row for each of the {len(levels)} levels, "
            f"but their shapes are {lower.shape} and {upper.shape}"
        )
    if (lower[1:] < lower[:-1]).any() or (upper[1:] > upper[:-1]).any() or (lower > upper).any():
        raise InputError("the cuts must nest: lower may only rise, upper only fall, and they must not cross")
    return levels, Interval.of(lower, upper)


def _straight(low: Array, core_low: Array, core_high: Array, high: Array) -> FuzzyNumber:
    profile = Linear(np.array([0.0, 1.0]), flat(Interval.of([low, core_low], [high, core_high])))
    return FuzzyNumber(profile, checks.as_levels(SHAPE_LEVELS), low.shape)


def _arrays(shape: str, **given: ArrayLike) -> list[Array]:
    arrays = {name: checks.reals(value, f"{shape}: {name}") for name, value in given.items()}
    common = checks.common_shape({name: array.shape for name, array in arrays.items()})
    return [np.broadcast_to(array, common) for array in arrays.values()]


def _in_order(shape: str, **given: ArrayLike) -> list[Array]:
    arrays = _arrays(shape, **given)
    for (name, array), (next_name, next_array) in itertools.pairwise(zip(given, arrays, strict=True)):
        if (wrong := array > next_array).any():
            raise InputError(
                f"{shape}({', '.join(given)}) is out of order: "
                f"{name} = {array[wrong][0]:.12g} is above {next_name} = {next_array[wrong][0]:.12g}"
            )
    return arrays


def _linear_flank(distance: float) -> float:
    return 1 - distance


def _flank(name: str, function: Callable[[float], float] | None) -> Callable[[float], float]:
    if function is None:
        return _linear_flank
    if not callable(function):
        raise InputError(f"lr: {name} must be a function, such as lambda u: 1 - u**2, not {function!r:.60}")
    grades = checks.reals([function(step / 256) for step in range(257)], f"lr: the value of {name}")
    if abs(grades[0] - 1) > 1e-12 or (np.diff(grades) > 0).any() or grades[-1] < -1e-12:
        raise InputError(f"lr: {name} must be 1 at 0, and must neither rise nor go below 0 on [0, 1]")
    return function

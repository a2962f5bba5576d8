"""Membership and areas of a stack of cuts, exact for straight flanks between its levels.

Each function takes the levels, and cuts whose first axis runs over them.
"""

from collections.abc import Callable

import numpy as np

from fuzzycalc.intervals import Array, Interval, Mask


@np.errstate(all="ignore")
def membership(levels: Array, cuts: Interval, x: Array) -> Array:
    lower, upper = _against(cuts, x)
    return np.minimum(_flank_grade(levels, lower, x), _flank_grade(levels, -upper, -x))


@np.errstate(all="ignore")
def centroid(levels: Array, cuts: Interval) -> Array:
    width, middle = cuts.upper - cuts.lower, cuts.middle
    offset = middle - middle[-1]  # moments about the core lose no digits far from zero
    moments = (width[:-1] * (2 * offset[:-1] + offset[1:]) + width[1:] * (offset[:-1] + 2 * offset[1:])) / 6
    area = _integral(levels, (width[:-1] + width[1:]) / 2)
    finite = middle[-1] + np.where(area > 0, _integral(levels, moments) / area, 0)
    return np.where(np.isfinite(middle[0]), finite, middle[0])


@np.errstate(all="ignore")
def cumulative_area(levels: Array, cuts: Interval, x: Array) -> Array:
    lower, upper = _against(cuts, x)
    width = upper - lower
    area = _integral(levels, (width[:-1] + width[1:]) / 2)
    below = _integral(levels, _mean_positive_part(x - lower) - _mean_positive_part(x - upper))
    # An unbounded flank holds all of the area, and with two of them no share is defined.
    unbounded = np.where(np.isinf(lower[0]), np.where(np.isinf(upper[0]), np.nan, 1.0), 0.0)
    share = np.where(np.isfinite(width[0]), np.clip(below / area, 0, 1), unbounded)
    return np.where(x >= upper[0], 1.0, np.where(x <= lower[0], 0.0, share))


@np.errstate(all="ignore")
def bisector(levels: Array, cuts: Interval) -> Array:
    support = cuts[0]
    half = last_true(lambda x: cumulative_area(levels, cuts, x) <= 0.5, support.lower, support.upper)
    return np.where(np.isfinite(support.middle), half, support.middle)


def last_true(holds: Callable[[Array], Mask], low: Array, high: Array) -> Array:
    """Where a condition that holds at `low` stops holding on the way to `high`, by bisection."""
    for _ in range(54):
        middle = low / 2 + high / 2
        held = holds(middle)
        low, high = np.where(held, middle, low), np.where(held, high, middle)
    return low


def _against(cuts: Interval, x: Array) -> tuple[Array, Array]:
    """The ends, broadcast against x behind their axis of levels."""
    _, count, *shape = cuts.ends.shape
    full = np.broadcast_shapes(shape, x.shape)
    ends = np.broadcast_to(cuts.ends.reshape(2, count, *(1,) * (len(full) - len(shape)), *shape), (2, count, *full))
    return ends[0], ends[1]


def _flank_grade(levels: Array, rising: Array, x: Array) -> Array:
    passed = (rising <= x).sum(axis=0)
    row = np.clip(passed, 1, len(levels) - 1) - 1
    start, stop = (np.take_along_axis(rising, np.asarray(index)[None], axis=0)[0] for index in (row, row + 1))
    share = np.where(np.isinf(start), 1.0, (x - start) / (stop - start))
    grade = levels[row] + share * (levels[row + 1] - levels[row])
    return np.where(passed == 0, 0.0, np.where(passed == len(levels), 1.0, grade))


def _integral(levels: Array, means: Array) -> Array:
    return np.tensordot(np.diff(levels), means, axes=1)


def _mean_positive_part(values: Array) -> Array:
    """The mean of max(v, 0) along each straight piece between two rows."""
    low, high = np.minimum(values[:-1], values[1:]), np.maximum(values[:-1], values[1:])
    return np.where(low >= 0, (low + high) / 2, np.where(high <= 0, 0.0, high / (high - low) * high / 2))

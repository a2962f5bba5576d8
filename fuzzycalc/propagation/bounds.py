"""What one evaluation of a model and its gradient says about the least value on each of many boxes.

Boxes are arrays indexed by variable, then end, then box. To find a greatest value, a `sense` of -1 negates the model.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fuzzycalc.intervals import Array, Interval
from fuzzycalc.intervals.rounding import EPSILON, TINY
from fuzzycalc.propagation.pointwise import enclose_points
from fuzzycalc.symbolic.nodes import Node, walk
from fuzzycalc.symbolic.rules import JUMPS, gradient
from fuzzycalc.symbolic.tape import Tape


class Survey(NamedTuple):
    """The last axis of each array runs over the boxes."""

    boxes: Array  # narrowed to faces that still hold the least value
    bound: Array  # no value on the box is lower
    point: Array  # a promising point
    value: Array  # the value there is no higher
    noise: Array  # how much of that value is uncertain by rounding
    looseness: Array  # how much each variable's width costs the bound; infinite across a jump or a pole


class Objective:
    """A model in terms of `variables`, which are searched, and `parameters`, which are fixed for each box."""

    def __init__(self, root: Node, variables: Sequence[Node], parameters: Sequence[Node]) -> None:
        self._root, self._variables = root, variables
        self._inputs = [*variables, *parameters]
        leaves = set(self._inputs)
        self._jumps = [each for each in walk([root], leaves) if each.op in JUMPS and each not in leaves]
        self._value = Tape([root], self._inputs)
        self._slopes = Tape([root, *gradient(root, variables, across_jumps=False), *self._jumps], self._inputs)

    @functools.cached_property
    def _slopes_across_jumps(self) -> Tape:
        return Tape(gradient(self._root, self._variables), self._inputs)

    @functools.cached_property
    def _value_given_jumps(self) -> Tape:
        return Tape([self._root], [*self._inputs, *self._jumps])

    def survey(self, boxes: Array, parameters: Array, sense: Array) -> Survey:
        count = len(self._variables)
        results = _stack(self._slopes.enclose(_rows(boxes, parameters)), len(sense))
        oriented, jumps = _orient(results[: count + 1], sense), results[count + 1 :]
        natural, slopes = oriented[0, 0], oriented[1:]

        # Slopes that ignore the jumps bound each branch; only slopes that include them may pick a face.
        straddles = np.asarray((jumps[:, 0] < jumps[:, 1]).any(axis=0))
        true_slopes = slopes
        if straddles.any():
            across = self._slopes_across_jumps.enclose(_rows(boxes[..., straddles], parameters[..., straddles]))
            true_slopes = slopes.copy()
            true_slopes[..., straddles] = _orient(_stack(across, int(straddles.sum())), sense[straddles])
        lower = np.where((true_slopes[:, 1] <= 0) & (true_slopes[:, 0] < 0), boxes[:, 1], boxes[:, 0])
        upper = np.where(true_slopes[:, 0] >= 0, boxes[:, 0], boxes[:, 1])

        point, drops = _mean_value_centre(lower, upper, slopes)
        at_point = np.stack([point, point], axis=1)
        value = _orient(enclose_points(self._value, _rows(at_point, parameters), len(sense))[None], sense)[0]
        narrowed, centre = np.stack([lower, upper], axis=1), value[0].copy()

        # In the centre of the form, a jump keeps both its sides and a variable with no bound on its slope its width.
        unbounded = np.isinf(drops)
        if (rough := straddles | unbounded.any(axis=0)).any():
            spread = np.where(unbounded[:, None], narrowed, at_point)
            rows = _rows(spread[..., rough], parameters[..., rough], jumps[..., rough])
            centre[rough] = _orient(_stack(self._value_given_jumps.enclose(rows), int(rough.sum())), sense[rough])[0, 0]
            drops[unbounded] = 0.0

        with np.errstate(all="ignore"):
            drop = drops.sum(axis=0) * (1 + (count + 4) * EPSILON) + count * TINY  # rounded up
            mean_value = np.nextafter(centre - drop, -np.inf)
            bound = np.where((lower == upper).all(axis=0), value[0], np.fmax(natural, mean_value))
            looseness = np.fmax((upper - lower) * (true_slopes[:, 1] - true_slopes[:, 0]), 0.0)
        return Survey(narrowed, bound, point, value[1], noise(value), looseness)


@np.errstate(all="ignore")
def noise(value: Array) -> Array:
    """The part of an enclosure at a point that rounding explains. A jump or a lost digit is not passed off as it."""
    size = np.minimum(np.abs(value[0]), np.abs(value[1]))
    allowed = np.minimum(4 * (value[1] - value[0]) + 16 * EPSILON * size, 1e-9 * size + 1e-12)
    return np.where(np.isfinite(allowed), allowed, 0.0)


@np.errstate(all="ignore")
def _mean_value_centre(lower: Array, upper: Array, slopes: Array) -> tuple[Array, Array]:
    """Baumann's centre, which gives the best mean-value bound, and how far each variable can lower its value."""
    fall, rise = np.maximum(-slopes[:, 0], 0.0), np.maximum(slopes[:, 1], 0.0)
    capped = np.minimum(fall, 1e300)
    share = capped / (capped + np.minimum(rise, 1e300) + TINY)
    centre = np.minimum(np.maximum(lower * (1 - share) + upper * share, lower), upper)
    return centre, np.fmax(np.fmax(rise * (centre - lower), fall * (upper - centre)), 0.0)  # fmax takes 0 * inf as 0


def _rows(*groups: Array) -> list[Interval]:
    return [Interval(row) for group in groups for row in np.ascontiguousarray(group)]


def _stack(intervals: Sequence[Interval], length: int) -> Array:
    stacked = np.empty((len(intervals), 2, length))
    for row, interval in enumerate(intervals):
        stacked[row] = interval.ends
    return stacked


def _orient(ends: Array, sense: Array) -> Array:
    return np.where(sense > 0, ends, -ends[:, ::-1])

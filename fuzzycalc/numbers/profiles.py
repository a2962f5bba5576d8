"""Profiles: how a fuzzy number is cut at any level, stored or not.

A profile describes a flat row of fuzzy numbers. `cut` takes levels and positions in that row, which broadcast.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fuzzycalc.intervals import FUNCTIONS, Array, Indices, Interval, rounding

SAME_LEVEL = 1e-12  # 0.1 * 3 is meant as the level 0.3


class Profile(ABC):
    @abstractmethod
    def cut(self, alpha: Array, columns: Indices) -> Interval:
        """Intervals that contain the cuts."""

    def record(self, columns: Indices) -> dict[str, Any]:
        """What must be saved, beside the cuts, to cut exactly again; nothing if that cannot be saved."""
        return {}

    @property
    def known_levels(self) -> Array | None:
        """The only levels at which `cut` is exact, or None if it is exact at all."""
        return None

    @property
    def cost(self) -> int:
        """How many profiles one cut visits."""
        return 1


@dataclass(frozen=True, eq=False)
class Linear(Profile):
    """Straight flanks between stored cuts."""

    levels: Array
    cuts: Interval

    def cut(self, alpha: Array, columns: Indices) -> Interval:
        row = np.minimum(np.searchsorted(self.levels, alpha, side="right"), len(self.levels) - 1) - 1
        outer, inner = self.cuts[row, columns], self.cuts[row + 1, columns]
        start, stop = self.levels[row], self.levels[row + 1]
        if ((alpha == start) | (alpha == stop)).all():
            return Interval(np.where(alpha == stop, inner.ends, outer.ends))
        share = alpha
        if len(self.levels) > 2:
            share = ((Interval.of(alpha) - Interval.of(start)) / (Interval.of(stop) - Interval.of(start))).lower
        # With the upper ends negated, both ends rise toward the core and are rounded down.
        begin, end = (np.array([each.lower, -each.upper]) for each in (outer, inner))
        with np.errstate(all="ignore"):
            way = rounding.down(*rounding.multiply(share, rounding.down(*rounding.add(end, -begin))))
            moved = np.where(alpha == stop, end, np.fmin(np.fmax(rounding.down(*rounding.add(begin, way)), begin), end))
        return Interval(np.array([moved[0], -moved[1]]))

    def record(self, columns: Indices) -> dict[str, Any]:
        cuts = self.cuts[:, columns]
        return {"straight": {"levels": self.levels, "lower": cuts.lower, "upper": cuts.upper}}


@dataclass(frozen=True, eq=False)
class Stepped(Profile):
    """Enclosures at stored levels. Between them only the cut below is sure to contain the truth."""

    levels: Array
    cuts: Interval

    def cut(self, alpha: Array, columns: Indices) -> Interval:
        return self.cuts[np.searchsorted(self.levels, alpha, side="right") - 1, columns]

    @property
    def known_levels(self) -> Array:
        return self.levels


@dataclass(frozen=True, eq=False)
class Gaussian(Profile):
    mean: Array
    sd: Array
    cutoff: Array

    def cut(self, alpha: Array, columns: Indices) -> Interval:
        reach = FUNCTIONS["sqrt"](Interval.of(-2.0) * FUNCTIONS["log"](Interval.of(alpha))).upper
        reach = np.minimum(reach, self.cutoff[columns])
        return Interval.of(self.mean[columns]) + Interval.of(self.sd[columns]) * Interval.of(-reach, reach)

    def record(self, columns: Indices) -> dict[str, Any]:
        return {"gaussian": {"mean": self.mean[columns], "sd": self.sd[columns], "cutoff": self.cutoff[columns]}}


@dataclass(frozen=True, eq=False)
class LeftRight(Profile):
    """Flanks given by functions that fall from 1 as the distance from the core goes from 0 to 1 spread."""

    core: Interval
    left_spread: Array
    right_spread: Array
    left: Callable[[float], float]
    right: Callable[[float], float]

    def cut(self, alpha: Array, columns: Indices) -> Interval:
        left = Interval.of(self.left_spread[columns]) * Interval.of(_reach(self.left, alpha))
        right = Interval.of(self.right_spread[columns]) * Interval.of(_reach(self.right, alpha))
        return self.core[columns] + Interval.of(-left.upper, right.upper)


def _reach(flank: Callable[[float], float], alpha: Array) -> Array:
    """The distance at which a flank falls below each level, by bisection from outside."""
    grade = np.vectorize(flank, otypes=[float])
    inside, outside = np.zeros(np.shape(alpha)), np.ones(np.shape(alpha))
    for _ in range(53):
        middle = (inside + outside) / 2
        reached = grade(middle) >= alpha
        inside, outside = np.where(reached, middle, inside), np.where(reached, outside, middle)
    # The core is given, though a smooth flank rounds to 1 for some way beyond it.
    return np.where(alpha == 1, 0.0, outside)


@dataclass(frozen=True, eq=False)
class Combined(Profile):
    """An interval operation on other profiles, each with its position for every position of the result."""

    operation: Callable[..., Interval]
    operands: tuple[tuple[Profile, Indices], ...]

    def cut(self, alpha: Array, columns: Indices) -> Interval:
        return self.operation(*(profile.cut(alpha, own[columns]) for profile, own in self.operands))

    @property
    def cost(self) -> int:
        return 1 + sum(profile.cost for profile, _ in self.operands)

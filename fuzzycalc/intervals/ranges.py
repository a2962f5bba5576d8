"""Ranges of real numbers: the domain of a function, or where an equation is valid."""

import math
from dataclasses import dataclass

from fuzzycalc.intervals.arithmetic import Interval, Mask


@dataclass(frozen=True)
class Range:
    """The numbers from `low` to `high`. An open end is left out."""

    low: float = -math.inf
    high: float = math.inf
    open_low: bool = False
    open_high: bool = False
    unit: str = ""

    def contains(self, x: Interval) -> Mask:
        above = x.lower > self.low if self.open_low else x.lower >= self.low
        below = x.upper < self.high if self.open_high else x.upper <= self.high
        return above & below

    def __contains__(self, value: float) -> bool:
        return bool(self.contains(Interval.of(value)))

    def __str__(self) -> str:
        return f"{self._limits()} {self.unit}".strip()

    def _limits(self) -> str:
        low = f"{'above' if self.open_low else 'at least'} {self.low:g}"
        high = f"{'below' if self.open_high else 'at most'} {self.high:g}"
        if math.isinf(self.high):
            return "any number" if math.isinf(self.low) else low
        if math.isinf(self.low):
            return high
        return f"{low} and {high}" if self.open_low or self.open_high else f"from {self.low:g} to {self.high:g}"

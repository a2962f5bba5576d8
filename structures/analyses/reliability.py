"""What the analyses with random inputs share."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

import fuzzycalc as fc
from fuzzycalc.errors import warn
from fuzzycalc.stochastic import Distribution, Estimate
from structures.analyses.results import Entry, crisp, fuzzy
from structures.equation import Max, Min
from structures.parameters import Expr, Parameter

Curves = NDArray[np.float64]  # with time on the last axis

_INSIDE = 1e-9  # how far a value is kept from an end that its range leaves out
_NOTABLE = 1e-3  # share of a distribution outside its range


@dataclass(frozen=True)
class Sampling:
    levels: Any = 11
    samples: int = 100_000
    seed: int = 0

    def options(self, most: float = math.inf) -> dict[str, Any]:
        """The keywords of `fc.probability` and its kin."""
        return {"levels": self.levels, "samples": min(self.samples, most), "rng": self.seed}

    @property
    def note(self) -> str:
        return f"These are estimates from {self.samples:,} samples (seed {self.seed}), whose errors the JSON gives."


def plain_or_fuzzy(number: fc.FuzzyNumber, unit: str = "", **more: Any) -> Entry:
    """A crisp entry if nothing fuzzy has widened the number."""
    low, high = number.support
    return crisp(low, unit, **more) if np.array_equal(low, high) else fuzzy(number, unit, **more)


def estimated(estimate: Estimate, unit: str = "", **more: Any) -> Entry:
    """A sampled figure, with its standard `error` and the 95 % `confidence` interval of its support.

    `more` is as for `fuzzy` and `crisp`.
    """
    confidence = estimate.confidence
    evidence = {"error": estimate.error, "confidence": confidence.support if confidence else None}
    return plain_or_fuzzy(estimate, unit, **more) | evidence | {"verified": False, "samples": estimate.samples}


def time_to_exceed(probability: fc.FuzzyNumber, times: Curves, allowed: float) -> fc.FuzzyNumber:
    """When a probability that is known at some times first exceeds `allowed`; infinite if not by the last."""
    early, late = (_crossing(curves, times, allowed) for curves in (probability.upper, probability.lower))
    return fc.from_cuts(probability.levels, np.maximum.accumulate(early), np.minimum.accumulate(late))


def _crossing(curves: Curves, times: Curves, allowed: float) -> Curves:
    found = np.full(len(curves), np.inf)
    for level, curve in enumerate(curves):
        if (above := curve > allowed).any():
            step = slice(max(above.argmax() - 1, 0), above.argmax() + 1)
            found[level] = np.interp(allowed, curve[step], times[step])
    return found


def time_entry(probability: Estimate, times: Curves, allowed: float, **more: Any) -> Entry:
    """`time_to_exceed` as an entry, with the 95 % confidence interval of its support."""
    assert probability.confidence is not None
    confidence = time_to_exceed(probability.confidence, times, allowed).support
    time = time_to_exceed(probability, times, allowed)
    return plain_or_fuzzy(time, "year", confidence=confidence, horizon=times[-1], **more) | {"verified": False}


def judged(probability: fc.FuzzyNumber, allowed: float) -> Any:
    """For each element: whether the probability is allowed for all fuzzy values, for none, or for some."""
    low, high = probability.support
    return np.where(high <= allowed, "fulfilled", np.where(low > allowed, "not fulfilled", "partial")).tolist()


def symbols_in_range(inputs: Mapping[str, Any], declared: Mapping[str, Parameter]) -> dict[str, Expr]:
    """A symbol for each input. Where the tail of a random one leaves its valid range, it is held at the edge."""
    symbols = {}
    for name, value in inputs.items():
        valid = declared[name].valid
        if isinstance(value, Distribution) and isinstance(valid, fc.Range):
            symbols[name] = _held(name, value, valid)
        else:
            symbols[name] = sp.Symbol(name)
    return symbols


def _held(name: str, distribution: Distribution, valid: fc.Range) -> Expr:
    symbol = held = sp.Symbol(name)
    beyond = fc.probability(sp.Or(symbol < valid.low, symbol > valid.high), {name: distribution}, levels=2).support[1]
    for mean in ends(distribution.mean):
        if mean not in valid:
            raise fc.InputError(f"{name} must be {valid}, but its mean reaches {mean:g} {valid.unit}".strip())
    if beyond > _NOTABLE:
        warn(f"{name} must be {valid}, but {100 * beyond:.2g} % of its distribution is not, and is held at the limit")
    low, high = distribution.support
    if low < valid.low or (low == valid.low and valid.open_low and not distribution.positive):
        held = Max(valid.low + _INSIDE * valid.open_low, held)
    return Min(valid.high - _INSIDE * valid.open_high, held) if high > valid.high else held


def ends(value: Any) -> tuple[float, float]:
    """The least and the greatest value of an input of any kind."""
    return getattr(value, "support", (value, value))


def is_fuzzy(value: Any) -> bool:
    low, high = ends(value)
    return value.fuzzy if isinstance(value, Distribution) else bool(low < high)


def central(value: Any) -> Any:
    """An input with whatever is fuzzy in it at the middle of its core."""
    if isinstance(value, Distribution):
        return replace(value, parameters={key: central(each) for key, each in value.parameters.items()})
    return value.mean_maximum() if isinstance(value, fc.FuzzyNumber) else value


def means(inputs: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value.mean if isinstance(value, Distribution) else value for name, value in inputs.items()}


def span(number: fc.FuzzyNumber, alpha: float = 0, digits: int = 3) -> str:
    """A cut in words."""
    low, high = (f"{float(f'{end:.{digits}g}'):g}" for end in number.cut(alpha))
    return low if low == high else f"{low} to {high}"

"""The verified method: an enclosure of each cut, and attained values that show how tight it is."""

import functools
from typing import NamedTuple

import numpy as np

from fuzzycalc.errors import warn
from fuzzycalc.intervals import Array, Interval
from fuzzycalc.propagation import goals
from fuzzycalc.propagation.bounds import noise
from fuzzycalc.propagation.model import Model
from fuzzycalc.propagation.modules import Region, Searcher
from fuzzycalc.propagation.pointwise import Points, Pointwise
from fuzzycalc.propagation.result import Result, nest
from fuzzycalc.propagation.search import Budget
from fuzzycalc.symbolic.nodes import Node

_BLOCK = 1500  # cuts that are solved together
_BOXES_A_BLOCK = 1_000_000
_BOXES_A_CUT = 2_000
_SIGNS = np.array([1.0, -1.0])[:, None, None]


class Ends(NamedTuple):
    """Arrays by end, level and element; `gaps` is by element."""

    outer: Array
    inner: Array
    points: Points
    gaps: Array


def verified(model: Model, levels: Array, tolerance: float, budget: int | None) -> Result:
    inputs = model.inputs
    searcher = Searcher(model.simplified(), inputs.fuzzy)
    parts, spent = [], 0
    for elements in inputs.blocks(_BLOCK // len(levels)):
        default = _BOXES_A_BLOCK + _BOXES_A_CUT * len(levels) * len(elements)
        share = Budget(default if budget is None else budget * len(elements) // inputs.size)
        parts.append(_solve(searcher, inputs.region(levels[:, None], elements), tolerance, share))
        spent += share.evaluations
    result = enclosure(model, levels, parts, spent, "verified")
    if model.doubt is None and (result.gap or 0) > tolerance:
        warn(
            f"the search ended at a gap of {result.gap:.3g}, above the tolerance of {tolerance:g}; "
            "the cuts are still guaranteed, only wider"
        )
    return result


def _solve(searcher: Searcher, region: Region, tolerance: float, budget: Budget) -> Ends:
    # The modules' own gaps add to the model's, by a factor that is known only afterwards.
    for share, precision in ((0.9, 1e-3 * tolerance), (0.3, 1e-13)):
        goal = functools.partial(goals.Range, region.shape[0], share * tolerance)
        found = searcher.search(region, (1, -1), goal, budget, precision)
        ends = judge(searcher.root, region, found.bound * _SIGNS, found.points)
        if (ends.gaps <= tolerance).all() or budget.spent > budget.left:
            break
    return ends


@np.errstate(invalid="ignore", divide="ignore", over="ignore")
def judge(root: Node, region: Region, outer: Array, points: Points) -> Ends:
    """Nest the enclosures, and measure them against the model's values at the given points."""
    shape = (2, *region.shape)
    points = {name: np.broadcast_to(points.get(name, cut.middle), shape) for name, cut in region.cuts.items()}
    model = Pointwise(root)
    value = model.enclose(points, shape).ends
    bound = np.maximum.accumulate(outer * _SIGNS, axis=1)
    attained, evidence = nest(np.array([value[1, 0], -value[0, 1]]), points | {"": noise(value)})
    distance = np.where(attained == bound, 0.0, attained - bound)
    distance = np.where(distance <= 2 * evidence.pop(""), 0.0, distance).max(axis=(0, 1))
    outer, inner = bound * _SIGNS, attained * _SIGNS
    gaps = np.where(distance > 0, distance / goals.finite_width(*outer), 0.0)

    # Both ends were rounded inward, so where a cut is one point they have crossed.
    core = model.evaluate({name: each[0, -1] for name, each in evidence.items()}, shape[-1:])
    core = np.clip(np.where(np.isnan(core), inner[0, -1], core), outer[0, -1], outer[1, -1])
    crossed = inner[0, -1] > inner[1, -1]
    inner = np.where(crossed, np.array([np.minimum(inner[0], core), np.maximum(inner[1], core)]), inner)
    return Ends(outer, inner, evidence, gaps)


def enclosure(model: Model, levels: Array, parts: list[Ends], evaluations: int, method: str) -> Result:
    """Join the blocks into a result."""
    shape = (2, len(levels), *model.inputs.shape)
    outer, inner = (
        np.concatenate([part.outer for part in parts], -1),
        np.concatenate([part.inner for part in parts], -1),
    )
    points = {name: np.concatenate([part.points[name] for part in parts], -1) for name in parts[0].points}
    gaps = np.concatenate([part.gaps for part in parts])
    if model.doubt:
        # A pole in doubt has made an end infinite already. Any other doubt could affect either end.
        hidden = model.doubt.elements & np.isfinite(outer[:, 0]).all(axis=0)
        highest = next((level for level in levels[:0:-1] if hidden.any() and model.is_in_doubt_at(level)), 0.0)
        outer = np.where(hidden & (levels <= highest)[:, None], -np.inf * _SIGNS, outer)
        gaps = np.where(hidden, np.inf, gaps)
        warn(f"{model.doubt.text}, so the result is unbounded")
    return Result(
        levels,
        Interval(outer.reshape(shape)),
        inner=Interval(inner.reshape(shape)),
        witnesses=points,
        gaps=gaps,
        evaluations=evaluations,
        method=method,
    )

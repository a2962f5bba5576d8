"""Branch and bound on many minimisation problems at once.

Soundness rests on one fact: a box leaves the search only after its bound is counted in its problem's bound.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fuzzycalc.intervals import Array, Indices, Mask
from fuzzycalc.propagation.bounds import Objective, Survey

_CHUNK = 3000  # boxes in one evaluation, so that its arrays stay in the cache
_FEW = 400  # up to this many boxes a round costs about the same, so they are split further
_CROWD = 40  # boxes to a problem, beyond which affine forms repay their cost
_ROUND = 16_384  # most boxes split in one round; the others wait
_MOST_WAITING = 3_000_000  # boxes times variables
_MOST_TRIALS = 40
_THINNEST = 2.0**-100  # of a variable's first width


class Problems(NamedTuple):
    """For each problem, along the last axis: its box, its parameters, and 1 to minimise or -1 to maximise."""

    boxes: Array
    parameters: Array
    sense: Array


class Minimum(NamedTuple):
    """For each problem: a bound on the least value, a value attained, its rounding noise, and where it is."""

    bound: Array
    value: Array
    noise: Array
    point: Array

    @classmethod
    def unknown(cls, problems: Problems) -> Minimum:
        count = len(problems.sense)
        return cls(np.full(count, -np.inf), np.full(count, np.inf), np.zeros(count), problems.boxes[:, 0])

    def improved(self, owner: Indices, value: Array, noise: Array, point: Array) -> Minimum:
        """With the best of some more points, each of which belongs to the problem `owner`."""
        better = Minimum(self.bound, self.value.copy(), self.noise.copy(), self.point.copy())
        np.minimum.at(better.value, owner, value)
        (best,) = np.nonzero(value == better.value[owner])
        problems, first = np.unique(owner[best], return_index=True)
        better.point[:, problems], better.noise[problems] = point[:, best[first]], noise[best[first]]
        return better


# From the state of the search, the bound at which a box of each problem needs no more work.
Goal = Callable[[Minimum], Array]


@dataclass
class Budget:
    """The boxes that may be evaluated, and those that have been. What a part spends counts in its `whole` too."""

    boxes: int
    spent: int = 0
    whole: Budget | None = None

    @property
    def left(self) -> int:
        return self.boxes - self.spent

    def spend(self, boxes: int) -> None:
        self.spent += boxes
        if self.whole:
            self.whole.spend(boxes)

    def part(self, boxes: int) -> Budget:
        return Budget(min(boxes, self.left), whole=self)


class _Pool(NamedTuple):
    boxes: Array
    looseness: Array
    bound: Array
    owner: Indices

    def take(self, chosen: Mask | Indices) -> _Pool:
        places = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return _Pool._make(array.take(places, axis=-1) for array in self)

    def joined(self, other: _Pool) -> _Pool:
        return _Pool._make(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True))


def minimise(objective: Objective, problems: Problems, state: Minimum, goal: Goal, budget: Budget) -> Minimum:
    """Improve on what is known of each problem until the goal is met or the budget is spent."""
    with np.errstate(over="ignore"):
        spans = np.maximum(problems.boxes[:, 1] - problems.boxes[:, 0], np.finfo(float).tiny)
    unsettled = state.bound < goal(state)
    retired = np.where(unsettled, np.inf, state.bound)
    fresh = _Pool(problems.boxes, spans, state.bound, np.arange(len(unsettled))).take(unsettled)
    waiting: _Pool | None = None
    crowded = False
    while len(fresh.owner):
        survey = _survey(objective, fresh, problems, affine=crowded)
        budget.spend(len(fresh.owner))
        pool = _Pool(survey.boxes, survey.looseness, np.maximum(survey.bound, fresh.bound), fresh.owner)
        pool = pool if waiting is None else pool.joined(waiting)
        state = state.improved(fresh.owner, survey.value, survey.noise, survey.point)._replace(bound=retired.copy())
        np.minimum.at(state.bound, pool.owner, pool.bound)

        cutoff = goal(state)
        unsettled = (pool.bound < cutoff[pool.owner]) & _splittable(pool.boxes, spans[:, pool.owner]).any(axis=0)
        if budget.left < 2 or not unsettled.any():
            break
        np.minimum.at(retired, pool.owner[~unsettled], pool.bound[~unsettled])
        pool, waiting = pool.take(unsettled), None
        crowded = len(pool.owner) > max(_FEW / 2, _CROWD * np.count_nonzero(state.bound < cutoff))

        room = min(_ROUND, budget.left // 2)
        if len(pool.owner) > room:
            rank = _rank(pool, cutoff)
            given_up = rank >= max(room, _MOST_WAITING // len(spans))
            np.minimum.at(retired, pool.owner[given_up], pool.bound[given_up])
            pool, waiting = pool.take(rank < room), pool.take((rank >= room) & ~given_up)
        fresh = _split(_with_finite_looseness(objective, pool, problems, spans, cutoff), spans, min(_FEW, budget.left))
    return state


def _chunks(pool: _Pool, problems: Problems, size: int) -> list[Problems]:
    count = -(-len(pool.owner) // size)
    parts = [(pool.boxes, pool.owner)]
    if count > 1:
        parts = list(zip(np.array_split(pool.boxes, count, axis=-1), np.array_split(pool.owner, count), strict=True))
    return [Problems(boxes, problems.parameters[..., owner], problems.sense[owner]) for boxes, owner in parts]


def _survey(objective: Objective, pool: _Pool, problems: Problems, *, affine: bool) -> Survey:
    size = _CHUNK // 2 if affine else _CHUNK
    first, *rest = (objective.survey(*chunk, affine=affine) for chunk in _chunks(pool, problems, size))
    return Survey._make(np.concatenate(arrays, axis=-1) for arrays in zip(first, *rest, strict=True)) if rest else first


@np.errstate(all="ignore")
def _rank(pool: _Pool, cutoff: Array) -> Indices:
    """0 for the most urgent box: the lowest bounds of each problem first, and no problem starves another."""
    deficit = np.minimum(cutoff[pool.owner] - pool.bound, 1e300)
    worst = np.zeros(len(cutoff))
    np.maximum.at(worst, pool.owner, deficit)
    urgency = deficit / worst[pool.owner] / np.bincount(pool.owner)[pool.owner] ** 0.125
    rank = np.empty(len(urgency), dtype=np.intp)
    rank[np.argsort(-urgency, kind="stable")] = np.arange(len(urgency))
    return rank


@np.errstate(all="ignore")
def _with_finite_looseness(objective: Objective, pool: _Pool, problems: Problems, spans: Array, cutoff: Array) -> _Pool:
    """Across a jump or a pole the slopes cannot say which variable to split, so halve each on trial."""
    unbounded = np.isinf(pool.looseness)
    if not (rough := unbounded.any(axis=0)).any():
        return pool
    part = pool.take(rough)
    share = (part.boxes[:, 1] - part.boxes[:, 0]) / spans[:, part.owner]
    # Across a jump the bound improves in proportion to the width, and elsewhere to its square.
    looseness = np.where(unbounded[:, rough], share, share**2 / 4)
    if 1 < len(spans) <= _MOST_TRIALS:
        chunks = _chunks(part, problems, _CHUNK // len(spans))
        bounds = np.concatenate([objective.bounds_of_halves(*chunk) for chunk in chunks], axis=-1)
        bounds = np.clip(bounds, -1e300, np.minimum(cutoff[part.owner], 1e300))
        gain = (bounds - bounds.min(axis=(0, 1))).sum(axis=1)
        looseness = np.sqrt(looseness) * (0.02 + np.fmax(gain / gain.max(axis=0), 0.0))
    pool.looseness[:, rough] = looseness
    return pool


@np.errstate(all="ignore")
def _splittable(boxes: Array, spans: Array) -> Mask:
    lower, upper = boxes[:, 0], boxes[:, 1]
    middle = lower / 2 + upper / 2
    return (lower < middle) & (middle < upper) & (upper - lower >= _THINNEST * spans)


def _split(pool: _Pool, spans: Array, room: int) -> _Pool:
    """Halve each box across its loosest variable, and again for as long as the halves fit the room."""
    while True:
        count = len(pool.owner)
        splittable = _splittable(pool.boxes, spans[:, pool.owner])
        (chosen,) = np.nonzero(splittable.any(axis=0))
        variable = np.where(splittable, pool.looseness, -1.0).argmax(axis=0)[chosen]
        middle = pool.boxes[variable, 0, chosen] / 2 + pool.boxes[variable, 1, chosen] / 2
        pool.looseness[variable, chosen] /= 3
        pool = pool.take(np.concatenate([np.arange(count), chosen]))
        pool.boxes[variable, 1, chosen] = pool.boxes[variable, 0, np.arange(count, len(pool.owner))] = middle
        if not len(chosen) or 2 * len(pool.owner) > room:
            return pool

"""Branch and bound on many minimisation problems at once.

Soundness rests on one fact: a box leaves the search only after its bound is counted in its problem's bound.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fuzzycalc.intervals import Array, Indices, Mask
from fuzzycalc.propagation.bounds import Objective, Survey

_CHUNK = 4096  # boxes in one evaluation, so that its arrays stay in the cache
_FEW = 400  # up to this many boxes a round costs about the same, so they are split further
_ROUND = 16_384  # most boxes split in one round; the others wait
_MOST_WAITING = 3_000_000  # boxes times variables
_THINNEST = 2.0**-100  # of a variable's first width


class Minimum(NamedTuple):
    """The last axis of each array runs over the problems."""

    bound: Array
    value: Array
    noise: Array
    point: Array


# From the state of the search, the bound at which a box of each problem needs no more work.
Goal = Callable[[Minimum], Array]


@dataclass
class Budget:
    """The boxes that may be evaluated, and those that have been."""

    boxes: int
    spent: int = 0

    @property
    def left(self) -> int:
        return self.boxes - self.spent


class _Pool(NamedTuple):
    boxes: Array
    looseness: Array
    bound: Array
    owner: Indices

    def take(self, chosen: Mask | Indices) -> "_Pool":
        places = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return _Pool._make(np.take(array, places, axis=-1) for array in self)

    def joined(self, other: "_Pool") -> "_Pool":
        return _Pool(*(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True)))


def minimise(
    objective: Objective, boxes: Array, parameters: Array, sense: Array, goal: Goal, budget: Budget
) -> Minimum:
    """Bound the least value of `sense` times the objective on each box, and find a point that comes close."""
    count = len(sense)
    with np.errstate(over="ignore"):
        spans = np.maximum(boxes[:, 1] - boxes[:, 0], np.finfo(float).tiny)
    state = Minimum(np.full(count, -np.inf), np.full(count, np.inf), np.zeros(count), boxes[:, 0].copy())
    retired = np.full(count, np.inf)
    fresh = _Pool(boxes, spans, state.bound, np.arange(count))
    waiting: _Pool | None = None
    while True:
        survey = _survey(objective, fresh, parameters, sense)
        budget.spent += len(fresh.owner)
        _keep_best(state, survey, fresh.owner)
        pool = _Pool(survey.boxes, survey.looseness, np.maximum(survey.bound, fresh.bound), fresh.owner)
        pool = pool if waiting is None else pool.joined(waiting)
        state = state._replace(bound=retired.copy())
        np.minimum.at(state.bound, pool.owner, pool.bound)

        cutoff = goal(state)
        unsettled = (pool.bound < cutoff[pool.owner]) & _splittable(pool.boxes, spans[:, pool.owner]).any(axis=0)
        if budget.left < 2 or not unsettled.any():
            return state
        np.minimum.at(retired, pool.owner[~unsettled], pool.bound[~unsettled])
        pool, waiting = pool.take(unsettled), None

        room = min(_ROUND, budget.left // 2)
        if len(pool.owner) > room:
            rank = _rank(pool, cutoff)
            given_up = rank >= max(room, _MOST_WAITING // len(spans))
            np.minimum.at(retired, pool.owner[given_up], pool.bound[given_up])
            pool, waiting = pool.take(rank < room), pool.take((rank >= room) & ~given_up)
        fresh = _bisect(pool, spans)
        while 2 * len(fresh.owner) <= min(_FEW, budget.left) and len(fresh.owner) > len(pool.owner):
            pool, fresh = fresh, _bisect(fresh, spans)


def _survey(objective: Objective, pool: _Pool, parameters: Array, sense: Array) -> Survey:
    chunks = -(-len(pool.owner) // _CHUNK)
    if chunks == 1:
        return objective.survey(pool.boxes, parameters[..., pool.owner], sense[pool.owner])
    parts = zip(np.array_split(pool.boxes, chunks, axis=-1), np.array_split(pool.owner, chunks), strict=True)
    surveys = [objective.survey(boxes, parameters[..., owner], sense[owner]) for boxes, owner in parts]
    return Survey(*(np.concatenate(arrays, axis=-1) for arrays in zip(*surveys, strict=True)))


def _keep_best(state: Minimum, survey: Survey, owner: Indices) -> None:
    np.minimum.at(state.value, owner, survey.value)
    (best,) = np.nonzero(survey.value == state.value[owner])
    improved, first = np.unique(owner[best], return_index=True)
    state.point[:, improved] = survey.point[:, best[first]]
    state.noise[improved] = survey.noise[best[first]]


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
def _splittable(boxes: Array, spans: Array) -> Mask:
    lower, upper = boxes[:, 0], boxes[:, 1]
    middle = lower / 2 + upper / 2
    return (lower < middle) & (middle < upper) & (upper - lower >= _THINNEST * spans)


@np.errstate(all="ignore")
def _bisect(pool: _Pool, spans: Array) -> _Pool:
    """Halve each box across its loosest variable."""
    spans = spans[:, pool.owner]
    priority = pool.looseness
    unbounded = np.isinf(priority)
    if unbounded.any():
        # Across a jump the bound improves in proportion to the width, and elsewhere to its square.
        share = (pool.boxes[:, 1] - pool.boxes[:, 0]) / spans
        priority = np.where(unbounded.any(axis=0), np.where(unbounded, share, share**2 / 4), priority)
    splittable = _splittable(pool.boxes, spans)
    (chosen,) = np.nonzero(splittable.any(axis=0))
    variable = np.where(splittable, priority, -1.0).argmax(axis=0)[chosen]
    middle = pool.boxes[variable, 0, chosen] / 2 + pool.boxes[variable, 1, chosen] / 2
    count = len(pool.owner)
    halves = pool.take(np.concatenate([np.arange(count), chosen]))
    copies = np.arange(count, count + len(chosen))
    halves.boxes[variable, 1, chosen] = halves.boxes[variable, 0, copies] = middle
    halves.looseness[variable, chosen] = halves.looseness[variable, copies] = pool.looseness[variable, chosen] / 3
    return halves

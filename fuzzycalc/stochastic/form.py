"""The first-order reliability method: each margin is replaced by its tangent plane at its most likely failure."""

import functools
from collections.abc import Iterator, Sequence
from typing import NoReturn

import numpy as np
from scipy.special import ndtr, ndtri

from fuzzycalc.errors import DomainError, InputError
from fuzzycalc.intervals import Array, Indices, Mask
from fuzzycalc.stochastic.laws import FromSciPy
from fuzzycalc.stochastic.program import Formula, described
from fuzzycalc.stochastic.system import System, system_of
from fuzzycalc.stochastic.variables import Group, Values
from fuzzycalc.symbolic.nodes import Node

_RANDOM_STARTS = 4  # each with its mirror image
_MOST_STEPS, _MOST_HALVINGS = 200, 20
_FARTHEST = 37.0  # the normal tail underflows beyond it
_OFF_SURFACE, _OFF_AXIS = 1e-8, 1e-4  # the index is wrong by the first, and by the square of the second
_RIVAL = 0.1  # another design point matters if it is this likely, relative to the first
_MOST_CUT_SETS = 2000


def first_order(formula: Formula, groups: Sequence[Group]) -> Array:
    """For each point: the reliability index, whether a second design point matters, and the design point."""
    return np.concatenate([_of_group(formula, group) for group in groups])


def no_design_point(where: str = "") -> NoReturn:
    raise DomainError(
        f"FORM does not converge{' at ' + where if where else ''}: it found no design point. "
        'The event may be impossible or certain, or its margin not smooth; try method="subset"'
    )


def _of_group(formula: Formula, group: Group) -> Array:
    for name, law in group.laws.items():
        if isinstance(law, FromSciPy) and law.discrete:
            raise InputError(f"FORM needs continuous distributions, but that of {name} is discrete")
    system = system_of(formula)
    planes = [_Component(formula, margin, group).tangent_planes() for margin in system.margins]
    indices, normals, rivalled = (np.array(each) for each in zip(*planes, strict=True))
    design = np.full((len(group.rows), len(group.laws)), np.nan)
    if len(planes) > 1:
        index = np.array([_system_index(system, indices[:, row], normals[:, row]) for row in range(len(group.rows))])
    else:
        index = indices[0]
        finite = np.isfinite(index)
        for place, law in enumerate(group.laws.values()):
            design[finite, place] = law.at(index[finite] * normals[0, finite, place])
    return np.column_stack([index, rivalled.any(axis=0), design])


class _Component:
    """The improved Hasofer-Lind-Rackwitz-Fiessler iteration, from several starts for each point, all at once."""

    def __init__(self, formula: Formula, margin: Node, group: Group) -> None:
        self.formula, self.margin, self.group = formula, margin, group
        self.system = system_of(formula)
        self.tape = _tape(self.system, margin, tuple(group.laws))
        self.used = np.array([name in margin.inputs for name in group.laws], dtype=bool)

    def tangent_planes(self) -> tuple[Array, Array, Mask]:
        """For each point: the index, the unit normal toward failure, and whether a second design point matters."""
        count, size = len(self.group.rows), len(self.used)
        points, origin = np.arange(count), np.zeros((count, size))
        at_origin = self._at(origin, points)[0]
        if np.isnan(at_origin).any():
            self.formula.refuse(self._inputs(origin, points)[0], np.isnan(at_origin))
        if self.group.laws and not self.margin.inputs:  # seen to hold always or never, and simplified away
            self._give_up(0)
        if not self.used.any():
            return np.where(at_origin <= 0, -np.inf, np.inf), origin, np.zeros(count, dtype=bool)
        starts = _starts(self.used)
        owners = np.repeat(points, len(starts))
        u, margins, normals, converged = self._iterate(np.tile(starts, (count, 1)), owners)
        distances = np.linalg.norm(u, axis=1).reshape(count, -1)
        found = np.where(converged.reshape(count, -1), distances, np.inf)
        crossed = (margins * at_origin[owners] < 0).reshape(count, -1)
        nearest, best = found.min(axis=1), points * len(starts) + found.argmin(axis=1)
        # A margin that keeps its sign out to where the tail underflows has an infinite index.
        remote = (distances >= _FARTHEST).any(axis=1) & ~crossed.any(axis=1)
        if (
            lost := (np.isinf(nearest) & ~remote) | (crossed & (distances < nearest[:, None] - 1e-3)).any(axis=1)
        ).any():
            self._give_up(int(lost.argmax()))
        elsewhere = (np.linalg.norm(u - u[best][owners], axis=1) > 0.5).reshape(count, -1)
        rivalled = (elsewhere & (ndtr(-found) > _RIVAL * ndtr(-nearest)[:, None])).any(axis=1)
        return np.sign(at_origin) * nearest, np.where(np.isinf(nearest)[:, None], 0.0, normals[best]), rivalled

    def _give_up(self, point: int) -> NoReturn:
        no_design_point(described({name: each[point] for name, each in self.group.swept.items()}))

    def _inputs(self, u: Array, points: Indices) -> tuple[Values, Array]:
        """The inputs, and their slopes with respect to the standard normal variables."""
        values = self.group.fixed | {name: each[points] for name, each in self.group.swept.items()}
        stretch = np.empty(u.shape)
        for place, (name, law) in enumerate(self.group.laws.items()):
            before, values[name], after = law.at(u[:, place] + np.array([[-1e-4], [0], [1e-4]]))
            stretch[:, place] = (after - before) / 2e-4
        return values, stretch

    @np.errstate(all="ignore")
    def _at(self, u: Array, points: Indices) -> tuple[Array, Array]:
        values, stretch = self._inputs(u, points)
        outputs = self.system.evaluate(values, len(u), self.tape)
        return outputs[0], outputs[1:].T * stretch

    @np.errstate(all="ignore")
    def _iterate(self, u: Array, points: Indices) -> tuple[Array, Array, Array, Mask]:
        margins, slopes = self._at(u, points)
        moving = np.ones(len(u), dtype=bool)
        for _ in range(_MOST_STEPS):
            steepness = np.linalg.norm(slopes, axis=1)
            normals = -slopes / steepness[:, None]
            along, ahead = (u * normals).sum(axis=1), margins / steepness
            off_axis = np.linalg.norm(u - along[:, None] * normals, axis=1)
            converged = (np.abs(ahead) < _OFF_SURFACE) & (off_axis < _OFF_AXIS)
            moving &= ~converged & np.isfinite(ahead + along)
            if not moving.any():
                break
            steps = (along + ahead)[:, None] * normals - u
            moving &= self._advance(np.flatnonzero(moving), u, margins, slopes, steps, points)
        # Where the margin only touches zero there is no failure beyond it.
        inside, outside = (self._at(np.nan_to_num(u + side * normals), points)[0] for side in (1e-4, -1e-4))
        return u, margins, normals, converged & (inside < 0) & (outside > 0)

    def _advance(self, rows: Indices, u: Array, margins: Array, slopes: Array, steps: Array, points: Indices) -> Mask:
        """Take as much of each step as lowers Zhang and Der Kiureghian's merit. Says which rows could move."""
        lengths = np.linalg.norm(steps, axis=1)
        steps = steps * np.minimum(1, 4 / lengths)[:, None]
        weights = (2 * np.linalg.norm(u, axis=1) + 10) / np.linalg.norm(slopes, axis=1)
        merits = (u**2).sum(axis=1) / 2 + weights * np.abs(margins)
        moved = np.zeros(len(u), dtype=bool)
        for halvings in range(_MOST_HALVINGS):
            trial = np.clip(u[rows] + steps[rows] / 2**halvings, -_FARTHEST, _FARTHEST)
            margin, slope = self._at(trial, points[rows])
            better = (trial**2).sum(axis=1) / 2 + weights[rows] * np.abs(margin) < merits[rows]
            done = rows[better]
            u[done], margins[done], slopes[done], moved[done] = trial[better], margin[better], slope[better], True
            if not (rows := rows[~better]).size:
                break
        return moved


_tape = functools.lru_cache(maxsize=64)(System.tape_with_slopes)


def _starts(used: Mask) -> Array:
    """The origin alone fails where the gradient vanishes there, and can miss a nearer design point."""
    away = np.random.default_rng(0).standard_normal((_RANDOM_STARTS, len(used))) * used
    away *= (np.linspace(1, 4, _RANDOM_STARTS) / np.linalg.norm(away, axis=1))[:, None]
    return np.concatenate([np.zeros((1, len(used))), away, -away])


def _system_index(system: System, indices: Array, normals: Array) -> float:
    """From the probability that the tangent planes fail as a system, or that they survive if that is less."""
    for outcome in (-1, 1):
        total = 0.0
        for count, states in enumerate(_cases(system, outcome, np.zeros(len(indices)), np.argsort(-outcome * indices))):
            if count > _MOST_CUT_SETS:
                raise InputError('the system has too many ways to fail for FORM; try method="subset"')
            decided = states != 0
            total += _all_below((states * indices)[decided], (states[:, None] * normals)[decided])
        if total < 0.9:
            break
    return float(outcome * ndtri(min(total, 1.0)))


def _cases(system: System, outcome: int, states: Array, order: Indices) -> Iterator[Array]:
    """Disjoint cases that give an outcome. A state is -1 for failure, 1 for survival and 0 for either."""
    if (margin := system.combine(states)) == outcome:
        yield states
    elif margin == 0:
        for state in (-1, 1):
            yield from _cases(system, outcome, np.where(np.arange(len(states)) == order[0], state, states), order[1:])


def _all_below(limits: Array, normals: Array) -> float:
    """P(normals @ u < limits) by Genz's conditioning, which keeps its relative accuracy far out in the tails."""
    order = np.argsort(limits)
    limits, remaining = limits[order], normals[order]
    shares = _lattice(len(limits))
    weights, offsets = np.ones(shares.shape[1]), np.zeros((len(limits), shares.shape[1]))
    for place, limit in enumerate(limits):
        if (spread := np.linalg.norm(remaining[place])) < 1e-3:  # those before have settled it
            weights *= offsets[place] < limit
            continue
        chance = ndtr((limit - offsets[place]) / spread)
        weights *= chance
        loadings = remaining @ remaining[place] / spread
        offsets += loadings[:, None] * ndtri(np.maximum(shares[place] * chance, 1e-300))
        remaining = remaining - loadings[:, None] * remaining[place] / spread
    return float(weights.mean())


@functools.lru_cache(maxsize=32)
def _lattice(size: int) -> Array:
    from scipy.stats import qmc

    return qmc.Sobol(size, scramble=False).random(8192).T + 0.5 / 8192

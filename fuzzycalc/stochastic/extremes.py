"""The least and the greatest value of a statistic on each α-cut of the columns.

A column in which the statistic is proved monotone goes straight to its ends. One in which the model may be monotone
is surveyed along a few lines, and goes to its ends too if they all agree. The rest are searched at every level.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fuzzycalc.intervals import Array, Indices, Mask
from fuzzycalc.propagation.result import nest
from fuzzycalc.stochastic.problem import Trends
from fuzzycalc.stochastic.variables import Variables

Score = Callable[[Array], Array]  # from points by row

_SURVEY_SHARES = np.linspace(0, 1, 5)
_MOST_CORNERS = 16
_MOST_ROUNDS = 60
_SHARPEST = 1e-6  # step, on a peak that is still narrow


@dataclass(frozen=True)
class Objective:
    """`pilot` is a cheaper and rougher `score`, which cannot be trusted within `rare` of the `limits`.

    A score may go past a limit, to show the way where the statistic is flat. A change within `noise` means nothing.
    A search ends at the step `finest`, as a share of the cut, unless that still changes the score by the share `flat`.
    """

    score: Score
    pilot: Score | None = None
    limits: tuple[float, float] = (-math.inf, math.inf)
    rare: float = 0.0
    noise: float = 0.0
    finest: float = 1 / 128
    flat: float = 0.02


def remembered(compute: Score) -> Score:
    """A function of points that works each of them out once."""
    known: dict[bytes, Array] = {}

    def recall(points: Array) -> Array:
        keys = [row.tobytes() for row in points]
        if new := {key: place for place, key in enumerate(keys) if key not in known}:
            known.update(zip(new, compute(points[list(new.values())]), strict=True))
        return np.array([known[key] for key in keys])

    return recall


def extremes(objective: Objective, variables: Variables, levels: Array, trends: Trends | None) -> Array:
    """The points at which the cuts end, by end, level, element and column. Their scores nest."""
    cuts = variables.cuts(levels)
    varies = cuts[0, 0] < cuts[1, 0]
    directions, plain = np.zeros(varies.shape), []
    for place, column in enumerate(variables.columns):
        if trends is not None and varies[:, place].any():
            name = variables.owners[column]
            directions[:, place] = trends.direction(name) if variables.lifts(column) else 0
            plain += [place] if not directions[0, place] and trends.may_be_monotone(name) else []
    if plain:
        directions = _surveyed(objective, cuts, directions, plain)
    search = _Search(objective, cuts, directions)
    if search.free.any():
        search.run()
    points = search.points(slice(None), search.shares)
    scores = (search.signs * objective.score(points)).reshape(cuts.shape[:3])
    source = nest(scores, {"row": np.arange(scores.size, dtype=float).reshape(scores.shape)})[1]["row"]
    return points[source.astype(int)]


def _between(low: Array, high: Array, shares: Array) -> Array:
    return np.clip(low * (1 - shares) + high * shares, low, high)


def _corner(directions: Array, end: int) -> Array:
    """The shares of the cuts that favour the lower end (0) or the upper (1); the middle if that is not known."""
    return 0.5 + directions * (end - 0.5)


@np.errstate(invalid="ignore")
def _surveyed(objective: Objective, cuts: Array, directions: Array, columns: list[int]) -> Array:
    """Lines through the middle suggest directions. Lines through the corners that these point to must agree."""
    moves = np.zeros((2, *directions.shape), dtype=bool)  # whether it was seen to fall, and to rise

    def look(level: int, base: Array) -> None:
        shares = np.tile(base, (len(columns), len(_SURVEY_SHARES), 1, 1))
        for line, column in zip(shares, columns, strict=True):
            line[..., column] = _SURVEY_SHARES[:, None]
        points = _between(cuts[0, level], cuts[1, level], shares)
        scores = objective.score(points.reshape(-1, points.shape[-1])).reshape(points.shape[:-1])
        scores = np.clip(scores, *objective.limits)
        moves[0][:, columns] |= (np.maximum.accumulate(scores, axis=1) - scores > objective.noise).any(axis=1).T
        moves[1][:, columns] |= (scores - np.minimum.accumulate(scores, axis=1) > objective.noise).any(axis=1).T

    def seen() -> Array:
        # An element in which nothing moves, such as a year before any failure, goes the way of all the others.
        falls, rises = np.where(moves.any(axis=0), moves, moves.any(axis=1, keepdims=True))
        return directions + rises - 1.0 * falls

    look(0, np.full(directions.shape, 0.5))
    for level, end in itertools.product(sorted({0, (cuts.shape[1] - 1) // 2}), (1, 0)):
        look(level, _corner(seen(), end))
    return seen()


class _Search:
    """A pattern search from the best of several starts, for every end, level and element at once.

    Those are its rows. Each row seeks the least of its signed score, and moves by shares of its cuts.
    """

    def __init__(self, objective: Objective, cuts: Array, directions: Array) -> None:
        self.objective, self.shape = objective, cuts.shape
        rows = (math.prod(cuts.shape[:3]), cuts.shape[3])
        self.low, self.high = (np.broadcast_to(each, cuts.shape).reshape(rows) for each in cuts)
        corners = np.array([_corner(directions, end) for end in (0, 1)])
        self.shares = np.broadcast_to(corners[:, None], cuts.shape).reshape(rows).copy()
        self.free = (self.shares == 0.5) & (self.low < self.high)
        self.signs = np.repeat([1.0, -1.0], rows[0] // 2)
        self.floors = np.repeat([objective.limits[0], -objective.limits[1]], rows[0] // 2)
        self.best = np.full(rows[0], np.inf)
        self.relief = np.zeros(rows[0])  # the most that a trial has differed from the best, in this sweep
        self.score = objective.pilot or objective.score

    def points(self, rows: Indices | slice, shares: Array) -> Array:
        return _between(self.low[rows], self.high[rows], shares)

    def run(self) -> None:
        searched = self.free.any(axis=1)
        columns = np.flatnonzero(self.free.any(axis=0))
        for start in _starts(len(columns), few=self.shape[2] > 4):
            shares = self.shares.copy()
            shares[:, columns] = start
            self._try(searched, shares)
        self._descend(searched)
        self._descend(self._try_other_levels(searched))
        if self.objective.pilot is not None:
            scores, (least, most) = self.signs * self.best, self.objective.limits
            rare = (scores < least + self.objective.rare) | (scores > most - self.objective.rare)
            unsure = searched & (rare | ~self._at_corner())
            self.score = self.objective.score
            self.best[:] = np.inf
            self._try(unsure, self.shares)
            self._descend(unsure)

    def _at_corner(self) -> Mask:
        return (~self.free | (self.shares == 0) | (self.shares == 1)).all(axis=1)

    @np.errstate(invalid="ignore")
    def _try(self, wanted: Mask, shares: Array) -> Mask:
        """Move each wanted row to the given shares if they are better, and say which moved."""
        rows = np.flatnonzero(wanted & (self.best > self.floors))
        moved = np.zeros_like(wanted)
        if rows.size:
            shares = np.where(self.free[rows], np.clip(shares[rows], 0, 1), self.shares[rows])
            scores = self.signs[rows] * self.score(self.points(rows, shares))
            self.relief[rows] = np.fmax(self.relief[rows], np.abs(scores - self.best[rows]))
            moved[rows] = better = scores < self.best[rows]
            self.best[rows[better]], self.shares[rows[better]] = scores[better], shares[better]
        return moved

    def _sweep(self, wanted: Mask, steps: Array) -> Mask:
        moved, self.relief[:] = np.zeros_like(wanted), 0
        for column, side in itertools.product(np.flatnonzero(self.free.any(axis=0)), (1, -1)):
            shares = self.shares.copy()
            shares[:, column] += side * steps
            moved |= self._try(wanted & self.free[:, column] & (self.shares[:, column] != (side > 0)), shares)
        return moved

    def _descend(self, wanted: Mask) -> None:
        self._sweep(wanted, np.ones(len(wanted)))
        steps = np.where(wanted, 1 / 4, 0)
        for _ in range(_MOST_ROUNDS):
            sharp = ~self._at_corner() & (self.relief > self.objective.flat * np.abs(self.best) + self.objective.noise)
            if not (active := steps >= np.where(sharp, _SHARPEST, self.objective.finest)).any():
                return
            moved = self._sweep(active, steps)
            steps = np.where(moved, steps, steps / np.where(self._at_corner(), 8, 2))

    def _try_other_levels(self, wanted: Mask) -> Mask:
        """A narrow peak that one level has found may lie in the cuts of the others too."""
        found, moved = self.points(slice(None), self.shares).reshape(self.shape), np.zeros_like(wanted)
        widths = np.where(self.free, self.high - self.low, 1)
        for level in np.unique(np.linspace(0, self.shape[1] - 1, 11).astype(int)):
            points = np.broadcast_to(found[:, level, None], self.shape).reshape(widths.shape)
            moved |= self._try(wanted, (points - self.low) / widths)
        return moved


def _starts(size: int, *, few: bool) -> Array:
    """Corners, and points spread evenly between them by an additive recurrence."""
    if 2**size <= _MOST_CORNERS:
        corners = np.array(list(itertools.product((0.0, 1.0), repeat=size)))
    else:
        corners = np.random.default_rng(0).integers(2, size=(_MOST_CORNERS, size)).astype(float)
    root = 2.0
    for _ in range(30):
        root = (1 + root) ** (1 / (size + 1))
    spread = (0.5 + np.arange(min(size, 4) * (4 if few else 16))[:, None] / root ** np.arange(1, size + 1)) % 1
    return np.concatenate([corners, np.round(spread * 64) / 64])

"""Subset simulation: a small probability as a product of larger ones, each sampled by Markov chains."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzycalc.intervals import Array, Indices
from fuzzycalc.stochastic.counting import binomial
from fuzzycalc.stochastic.estimate import Z95
from fuzzycalc.stochastic.program import Formula
from fuzzycalc.stochastic.sampling import Draws, stream
from fuzzycalc.stochastic.system import Tree, system_of
from fuzzycalc.stochastic.variables import Group

_CHAIN = 10  # so a tenth of each stage starts the next
_LEAST = 1e-14  # probability that is followed up
_ACCEPTED = 0.44  # the share of moves that mixes the chains best


def subset(formula: Formula, draws: Draws, groups: Sequence[Group]) -> Array:
    """For each point: the probability, its standard error, and the ends of its 95 % confidence interval."""
    return np.array([_estimate(formula, draws, group, row) for group in groups for row in range(len(group.rows))])


def _estimate(formula: Formula, draws: Draws, group: Group, row: int) -> tuple[float, ...]:
    """Each way to fail gets chains of its own, since shared ones abandon a margin that is slow to start falling."""
    whole = _Run(formula, draws, group, row)
    ways = whole.system.alternatives()
    if len(ways) == 1 or np.mean(whole.margins <= 0) >= 1 / _CHAIN:
        return whole.estimate()
    seeds = (replace(draws, seed=draws.seed + (place << 64)) for place in range(len(ways)))
    values, errors, _, highs = np.array(
        [_Run(formula, own, group, row, way).estimate(ways) for own, way in zip(seeds, ways, strict=True)]
    ).T
    probability, error, unseen = values.sum(), math.hypot(*errors), highs[values == 0].sum()
    factor = math.exp(Z95 * np.linalg.norm(errors[values > 0]) / probability) if probability else 1.0
    return probability, error, probability / factor, probability * factor + unseen


class _Run:
    """Normal numbers are held by variable and sample. A sample's `ancestor` is the first-stage one it stems from."""

    def __init__(self, formula: Formula, draws: Draws, group: Group, row: int, tree: Tree = None) -> None:
        self.formula, self.draws, self.group, self.tree = formula, draws, group, tree
        self.system = system_of(formula)
        self.swept = {name: each[row : row + 1] for name, each in group.swept.items()}
        self.u = np.array(list(draws.all_normals(group.laws).values()))
        components = self._components(self.u)
        self.scales = np.array([_scale(each) for each in components])[:, None]
        self.margins = self._combined(components)
        self.ancestors = np.arange(draws.samples)
        self.spread = 0.6

    def _components(self, u: Array) -> Array:
        values = self.group.values(dict(zip(self.group.laws, u, strict=True))) | self.swept
        margins = self.system.evaluate(values, u.shape[1])
        if np.isnan(margins.min()):
            self.formula.refuse(values, np.isnan(margins).any(axis=0))
        return margins

    def _combined(self, components: Array) -> Array:
        """Scaling must not round a margin down to zero: a strict inequality misses by the least float there is."""
        scaled = components / self.scales
        return self.system.combine(np.where((scaled == 0) & (components > 0), components, scaled), self.tree)

    def estimate(self, ways: Sequence[Tree] = ()) -> tuple[float, ...]:
        """A sample that fails in several of the `ways` is shared among them, so that their estimates add up."""
        samples, reached, stage = self.draws.samples, 1.0, 0
        while reached > _LEAST and (threshold := self._threshold()) > 0:
            seeds = np.flatnonzero(self.margins <= threshold)
            reached, stage = reached * len(seeds) / samples, stage + 1
            self._regrow(seeds, threshold, stream(self.draws.seed, "", stage))
        failed = self.margins <= 0
        if not (stage or ways) or not failed.any():
            last = binomial(np.array(failed.sum()), samples)
            # States of one chain are alike, so only the chains count toward a bound.
            doubt = reached * (_CHAIN if stage else 1)
            return tuple(float(each) * doubt for each in vars(last).values())
        # Families of different ancestors are all but independent, whatever goes on within them (Chan and Lai 2013).
        components = self._components(self.u[:, failed])
        shares = 1 / np.maximum(sum(self.system.combine(components, way) <= 0 for way in ways), np.ones(failed.sum()))
        families = np.bincount(self.ancestors[failed], shares, minlength=samples) / shares.sum()
        cov, probability = math.sqrt(((families - 1 / samples) ** 2).sum()), reached * shares.sum() / samples
        return probability, probability * cov, probability * math.exp(-Z95 * cov), probability * math.exp(Z95 * cov)

    def _threshold(self) -> float:
        """The margin that a tenth are within; the next below it if all are; 0 if they are all the same."""
        tenth = np.partition(self.margins, len(self.margins) // _CHAIN)[len(self.margins) // _CHAIN]
        if tenth <= 0 or np.count_nonzero(self.margins <= tenth) < len(self.margins) / 2:
            return float(tenth)
        return float(self.margins[self.margins < tenth].max(initial=0.0))

    def _regrow(self, seeds: Indices, threshold: float, rng: np.random.Generator) -> None:
        """Conditional sampling with an adapted step (Papaioannou et al. 2015), which any dimension suits."""
        samples, seeds = self.draws.samples, rng.permutation(seeds)
        if len(seeds) < samples // (2 * _CHAIN):
            seeds = np.resize(seeds, samples // _CHAIN)
        u, margins = self.u[:, seeds], self.margins[seeds]
        self.ancestors = np.resize(self.ancestors[seeds], samples)
        for start in range(0, samples, len(seeds)):
            trial = math.sqrt(1 - self.spread**2) * u + self.spread * rng.standard_normal(u.shape)
            at_trial = self._combined(self._components(trial))
            accepted = at_trial <= threshold
            u, margins = np.where(accepted, trial, u), np.where(accepted, at_trial, margins)
            self.u[:, start : start + len(seeds)] = u[:, : samples - start]
            self.margins[start : start + len(seeds)] = margins[: samples - start]
            self.spread = min(1.0, self.spread * math.exp(accepted.mean() - _ACCEPTED))


def _scale(margins: Array) -> float:
    """How far a margin falls in its tail. Unscaled, the one with the smallest unit would lead every chain its way."""
    finite = margins[np.isfinite(margins)]
    if not finite.size:
        return 1.0
    tail, middle = np.quantile(finite, [0.01, 0.5])
    return float(middle - tail) or float(np.abs(finite).max()) or 1.0

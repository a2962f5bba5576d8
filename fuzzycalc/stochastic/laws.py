"""Distributions with plain numbers for parameters, each as a map from a standard normal variable.

Every method draws standard normal numbers, so the same ones serve for all values of the parameters.
"""

import functools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from fuzzycalc.errors import InputError
from fuzzycalc.intervals import Array

_TABLE_REACH, _TABLE_STEPS = 6.0, 192
_TABLE_ERROR = 1e-7  # in the logit, and so relative to the distance from the nearer end


def _special() -> Any:
    import scipy.special

    return scipy.special


class Law(ABC):
    @abstractmethod
    def at(self, z: Array) -> Array:
        """The quantiles that lie z standard normal units out."""

    @abstractmethod
    def mode(self) -> float | None:
        """Where the density is greatest, or None if it is flat."""

    def sample(self, z: Array) -> Array:
        """As `at`, for many numbers."""
        return self.at(z)


@dataclass(frozen=True)
class Normal(Law):
    mean: float
    sd: float

    def at(self, z: Array) -> Array:
        return self.mean + self.sd * z

    def mode(self) -> float:
        return self.mean


@dataclass(frozen=True)
class Lognormal(Law):
    mean: float
    sd: float

    @property
    def _log_variance(self) -> float:
        return math.log1p((self.sd / self.mean) ** 2)

    def at(self, z: Array) -> Array:
        return np.exp(math.sqrt(self._log_variance) * z + (math.log(self.mean) - self._log_variance / 2))

    def mode(self) -> float:
        return self.mean * math.exp(-1.5 * self._log_variance)


@dataclass(frozen=True)
class Gumbel(Law):
    mean: float
    sd: float

    def at(self, z: Array) -> Array:
        return self.mode() - self.sd * math.sqrt(6) / math.pi * np.log(-_special().log_ndtr(z))

    def mode(self) -> float:
        return self.mean - np.euler_gamma * self.sd * math.sqrt(6) / math.pi


@dataclass(frozen=True)
class Weibull(Law):
    mean: float
    sd: float

    @functools.cached_property
    def shape(self) -> float:
        from scipy.optimize import brentq

        cov, gammaln = self.sd / self.mean, _special().gammaln
        if cov < 1e-4:  # the gamma functions cancel, and two terms of their series are enough
            first = cov * math.sqrt(6) / math.pi
            return 1 / (first + 0.730763 * first**2)
        target = math.log1p(cov**2)
        return 1 / brentq(lambda x: gammaln(1 + 2 * x) - 2 * gammaln(1 + x) - target, 1e-5, 1e3, xtol=1e-15)

    @property
    def scale(self) -> float:
        return self.mean * math.exp(-math.lgamma(1 + 1 / self.shape))

    def at(self, z: Array) -> Array:
        return self.scale * (-_special().log_ndtr(-z)) ** (1 / self.shape)

    def mode(self) -> float:
        return self.scale * max(1 - 1 / self.shape, 0) ** (1 / self.shape)


@dataclass(frozen=True)
class Exponential(Law):
    mean: float

    def at(self, z: Array) -> Array:
        return -self.mean * _special().log_ndtr(-z)

    def mode(self) -> float:
        return 0.0


@dataclass(frozen=True)
class Uniform(Law):
    low: float
    high: float

    def at(self, z: Array) -> Array:
        return np.minimum(self.low + (self.high - self.low) * _special().ndtr(z), self.high)

    def mode(self) -> None:
        return None


@dataclass(frozen=True)
class Beta(Law):
    mean: float
    sd: float
    low: float
    high: float

    @property
    def _shapes(self) -> tuple[float, float]:
        below, above = self.mean - self.low, self.high - self.mean
        total = (below * above / self.sd**2 - 1) / (below + above)
        return below * total, above * total

    def at(self, z: Array) -> Array:
        return self._from_logit(_beta_logit(*self._shapes, z))

    def sample(self, z: Array) -> Array:
        """By cubic pieces, since the exact quantile costs a hundred times as much."""
        if (pieces := _beta_pieces(*self._shapes)) is None:
            return self.at(z)
        logit = _interpolate(pieces, z)
        if z.size and max(-z.min(), z.max()) >= _TABLE_REACH:
            beyond = np.abs(z) >= _TABLE_REACH
            logit[beyond] = _beta_logit(*self._shapes, z[beyond])
        return self._from_logit(logit)

    @np.errstate(over="ignore")
    def _from_logit(self, logit: Array) -> Array:
        return np.minimum(self.low + (self.high - self.low) / (1 + np.exp(-logit)), self.high)

    def mode(self) -> float | None:
        a, b = self._shapes
        if math.isclose(a, 1) and math.isclose(b, 1):
            return None
        if a > 1 and b > 1:
            return self.low + (self.high - self.low) * (a - 1) / (a + b - 2)
        return self.low if a < b else self.high


@np.errstate(divide="ignore")
def _beta_logit(a: float, b: float, z: Array) -> Array:
    """Each tail is worked out from its own end, where it keeps its digits."""
    special, upper = _special(), z > 0
    near, far, tail = np.where(upper, b, a), np.where(upper, a, b), special.ndtr(-np.abs(z))
    share = special.betaincinv(near, far, tail)
    rest = np.array(1 - share)
    close = rest < 1e-3
    rest[close] = special.betainccinv(far[close], near[close], np.asarray(tail)[close])
    return np.where(upper, -1, 1) * (np.log(share) - np.log(rest))


@functools.lru_cache(maxsize=512)
@np.errstate(all="ignore")
def _beta_pieces(a: float, b: float) -> Array | None:
    """Hermite coefficients by power and piece, or None if no table of a fair size is accurate between its knots."""
    special = _special()
    for steps in (_TABLE_STEPS, 8 * _TABLE_STEPS):
        z = np.linspace(-_TABLE_REACH, _TABLE_REACH, 2 * steps + 1)
        exact = _beta_logit(a, b, z)
        y = exact[::2]
        log_density = a * special.log_expit(y) + b * special.log_expit(-y) - special.betaln(a, b)
        slope = np.exp(-(z[::2] ** 2) / 2 - log_density) / math.sqrt(2 * math.pi) * (z[2] - z[0])
        rise, left, right = np.diff(y), slope[:-1], slope[1:]
        pieces = np.array([y[:-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise])
        if np.abs(_interpolate(pieces, z[1::2]) - exact[1::2]).max() < _TABLE_ERROR:
            return pieces
    return None


def _interpolate(pieces: Array, z: Array) -> Array:
    place = (z + _TABLE_REACH) * (pieces.shape[1] / (2 * _TABLE_REACH))
    piece = place.astype(np.intp)
    place -= piece
    value = pieces[3].take(piece, mode="clip")
    for coefficients in pieces[2::-1]:
        value *= place
        value += coefficients.take(piece, mode="clip")
    return value


@dataclass(frozen=True)
class FromSciPy(Law):
    """A frozen distribution such as `gamma(2)`, or a random variable such as `Normal(mu=1, sigma=2)`."""

    source: Any

    def at(self, z: Array) -> Array:
        names = ("ppf", "isf") if hasattr(self.source, "ppf") else ("icdf", "iccdf")
        tail, values = np.asarray(_special().ndtr(-np.abs(z))), np.empty(np.shape(z))
        for name, side in zip(names, (z <= 0, z > 0), strict=True):
            values[side] = getattr(self.source, name)(tail[side])
        return values

    @property
    def discrete(self) -> bool:
        return hasattr(self.source, "pmf") and bool(self.source.pmf(self.at(np.zeros(1)))[0] > 0)

    def mode(self) -> float | None:
        from scipy.optimize import minimize_scalar

        if self.discrete:
            raise InputError("a discrete distribution has no density, and so no mode to take")
        x = self.at(np.linspace(-6, 6, 241))
        density = self.source.pdf(x)
        if np.allclose(density, density[120], rtol=1e-9, atol=0):
            return None
        peak = int(density.argmax())
        start, stop = x[max(peak - 1, 0)], x[min(peak + 1, len(x) - 1)]
        best = minimize_scalar(
            lambda share: -self.source.pdf(start + share * (stop - start)), bounds=(0, 1), options={"xatol": 1e-9}
        )
        return float(start + best.x * (stop - start))

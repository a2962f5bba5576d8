"""Random inputs. Any parameter may be a fuzzy number or an array, and all are those of the variable itself."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fuzzycalc.errors import InputError
from fuzzycalc.intervals import Array
from fuzzycalc.numbers import checks, shapes
from fuzzycalc.numbers.number import FuzzyNumber, as_fuzzy, unwrap
from fuzzycalc.stochastic import laws

Parameter = Any  # a number, an array or a fuzzy number

_LAWS: dict[str, Any] = {
    law.__name__.lower(): law
    for law in (laws.Normal, laws.Lognormal, laws.Gumbel, laws.Weibull, laws.Beta, laws.Uniform, laws.Exponential)
}
_POSITIVE = ("lognormal", "weibull", "exponential")


@dataclass(frozen=True, eq=False, repr=False)
class Distribution:
    """A random variable. Make one with `normal`, `lognormal`, `gumbel`, `weibull`, `beta`, `uniform` or `exponential`.

    Plain parameters are checked at once. Fuzzy ones are checked over their whole supports when the distribution
    becomes an input, so that the error can name it.
    """

    family: str
    parameters: Mapping[str, Parameter]
    source: Any = None  # the SciPy distribution that it stands for, if any

    @property
    def shape(self) -> tuple[int, ...]:
        return checks.common_shape({name: getattr(value, "shape", ()) for name, value in self.parameters.items()})

    @property
    def fuzzy(self) -> bool:
        return any((low < high).any() for low, high in self._supports().values())

    @property
    def mean(self) -> Parameter:
        if self.source is not None:
            return float(self.source.mean())
        given = self.parameters
        return given["mean"] if "mean" in given else (given["low"] + given["high"]) / 2

    @property
    def support(self) -> tuple[float, float]:
        """The least and the greatest value that it can take, whatever its parameters."""
        if self.source is not None:
            low, high = self.source.support()
            return float(low), float(high)
        if "low" in (ends := self._supports()):
            return float(ends["low"][0].min()), float(ends["high"][1].max())
        return 0.0 if self.positive else -math.inf, math.inf

    @property
    def positive(self) -> bool:
        return self.source is None and self.family in _POSITIVE

    @property
    def scatters(self) -> bool:
        spreads = [high for name, (_, high) in self._supports().items() if name in ("sd", "cov")]
        return self.support[0] < self.support[1] and all(each.any() for each in spreads)

    @property
    def lifting(self) -> tuple[str, ...]:
        """The parameters that only shift or stretch the distribution, so that every quantile rises with them."""
        if self.family == "uniform":
            return "low", "high"
        stretches = self.positive and "sd" not in self.parameters
        shifts = self.family in ("normal", "gumbel") and "sd" in self.parameters
        return ("mean",) if stretches or shifts else ()

    def law(self, values: Mapping[str, float]) -> laws.Law:
        """The distribution at one value of each parameter."""
        if self.source is not None:
            return laws.FromSciPy(self.source)
        given = dict(values)
        if "cov" in given:
            given["sd"] = given.pop("cov") * abs(given["mean"])
        return laws.Normal(given["mean"], 0.0) if given.get("sd") == 0 else _LAWS[self.family](**given)

    def check(self) -> None:
        """Raise `InputError` unless the distribution exists for all values of its parameters."""
        ends = self._supports()
        verb = "can be" if self.fuzzy else "is"
        for name, (low, high) in ends.items():
            if not np.isfinite([low, high]).all():
                raise InputError(f"{self.family}: {name} must have a finite support")
            if name in ("sd", "cov") and (low < 0).any():
                raise InputError(f"{self.family}: {name} must not be negative, but it {verb} {low.min():g}")
            if name == "mean" and self.positive and (low <= 0).any():
                raise InputError(f"{self.family}: mean must be positive, but it {verb} {low.min():g}")
        if "low" in ends and (wrong := ends["low"][1] > ends["high"][0]).any():
            low, high = ends["low"][1][wrong][0], ends["high"][0][wrong][0]
            raise InputError(f"{self.family}: low must not be above high, but it {verb} {low:g} against {high:g}")
        if self.family == "beta":
            _check_beta(ends, verb)

    def _supports(self) -> dict[str, tuple[Array, Array]]:
        shape = self.shape
        ends = {name: as_fuzzy(value, name).support for name, value in self.parameters.items()}
        return {
            name: (np.broadcast_to(a, shape).ravel(), np.broadcast_to(b, shape).ravel())
            for name, (a, b) in ends.items()
        }

    def __repr__(self) -> str:
        return f"{self.family}({', '.join(f'{name}={value!r}' for name, value in self.parameters.items())})"


def _check_beta(ends: Mapping[str, tuple[Array, Array]], verb: str) -> None:
    """(mean - low)(high - mean) - sd^2 is concave in the mean, so it is least at a corner."""
    low, high = ends["low"][1], ends["high"][0]
    for mean in ends["mean"]:
        sd = ends["sd"][1] if "sd" in ends else ends["cov"][1] * np.abs(mean)
        if (wrong := (mean <= low) | (mean >= high)).any():
            at = wrong.argmax()
            raise InputError(f"beta: mean must lie between {low[at]:g} and {high[at]:g}, but it {verb} {mean[at]:g}")
        if (wrong := sd >= (most := np.sqrt((mean - low) * (high - mean)))).any():
            at = wrong.argmax()
            raise InputError(
                f"beta: with a mean of {mean[at]:g} on [{low[at]:g}, {high[at]:g}], "
                f"sd must be below {most[at]:.4g}, but it {verb} {sd[at]:g}"
            )


def _make(family: str, **given: Parameter) -> Distribution:
    if "cov" in given:
        if (given["sd"] is None) == (given["cov"] is None):
            raise InputError(f"{family} takes either sd or cov")
        del given["sd" if given["sd"] is None else "cov"]
    for name, value in given.items():
        if isinstance(value, Distribution):
            raise InputError(f"{family}: {name} must be a number or a fuzzy number, not a distribution")
        if not isinstance(value, FuzzyNumber):
            given[name] = unwrap(checks.reals(value, f"{family}: {name}"))
    distribution = Distribution(family, given)
    if not distribution.fuzzy:
        distribution.check()
    return distribution


def normal(*, mean: Parameter, sd: Parameter = None, cov: Parameter = None) -> Distribution:
    """The normal distribution. A coefficient of variation `cov` stands for sd = cov |mean|."""
    return _make("normal", mean=mean, sd=sd, cov=cov)


def lognormal(*, mean: Parameter, sd: Parameter = None, cov: Parameter = None) -> Distribution:
    """The lognormal distribution, by the mean and scatter of the variable and not of its logarithm."""
    return _make("lognormal", mean=mean, sd=sd, cov=cov)


def gumbel(*, mean: Parameter, sd: Parameter = None, cov: Parameter = None) -> Distribution:
    """The Gumbel distribution of largest values."""
    return _make("gumbel", mean=mean, sd=sd, cov=cov)


def weibull(*, mean: Parameter, sd: Parameter = None, cov: Parameter = None) -> Distribution:
    """The two-parameter Weibull distribution of smallest values, which starts at 0."""
    return _make("weibull", mean=mean, sd=sd, cov=cov)


def beta(
    *, mean: Parameter, sd: Parameter = None, cov: Parameter = None, low: Parameter, high: Parameter
) -> Distribution:
    """The beta distribution from `low` to `high`."""
    return _make("beta", mean=mean, sd=sd, cov=cov, low=low, high=high)


def uniform(*, low: Parameter, high: Parameter) -> Distribution:
    """The uniform distribution from `low` to `high`."""
    return _make("uniform", low=low, high=high)


def exponential(*, mean: Parameter) -> Distribution:
    """The exponential distribution, which starts at 0."""
    return _make("exponential", mean=mean)


def as_distribution(value: Any) -> Distribution | None:
    """One of ours as it is, one of SciPy's wrapped, and None for anything else."""
    if isinstance(value, Distribution):
        return value
    if not (hasattr(value, "ppf") or hasattr(value, "icdf")):
        return None
    name = getattr(getattr(value, "dist", value), "name", type(value).__name__)
    try:
        median = value.median()
    except TypeError:
        raise InputError(f"SciPy's {name} needs its parameters, as in gamma(2)") from None
    if np.ndim(median):
        raise InputError(f"SciPy's {name} must have single numbers for parameters, not arrays")
    if not np.isfinite(median):
        raise InputError(f"the parameters of SciPy's {name} are not valid")
    return Distribution(name, {}, value)


def from_distribution(distribution: Any, k: float = 1.645) -> FuzzyNumber:
    """The triangle with its core at a distribution's mode, and its ends `k` standard normal units out.

    The default ends are the 5 % and 95 % quantiles. A flat density gives the interval between the ends.
    """
    if (given := as_distribution(distribution)) is None:
        raise InputError(f"from_distribution needs a distribution, not {distribution!r:.60}")
    if given.fuzzy:
        raise InputError("from_distribution needs a distribution whose parameters are not fuzzy")
    reach = checks.reals(k, "from_distribution: k")
    if reach.ndim or not 0 < reach <= 30:
        raise InputError(f"from_distribution: k must be above 0 and at most 30, not {k!r:.60}")
    ends = given._supports()
    corners = [
        _trapezoid(given.law({name: float(low[at]) for name, (low, _) in ends.items()}), float(reach))
        for at in range(math.prod(given.shape))
    ]
    return shapes.trapezoidal(*np.transpose(corners).reshape(4, *given.shape))


def _trapezoid(law: laws.Law, k: float) -> tuple[float, ...]:
    low, high = law.at(np.array([-k, k]))
    if (mode := law.mode()) is None:
        return low, low, high, high
    if not low <= mode <= high:
        raise InputError(
            f"from_distribution: the mode, {mode:.4g}, lies outside the ends {low:.4g} and {high:.4g} "
            f"that k = {k:g} gives; the distribution is too skewed for such a triangle"
        )
    return low, mode, mode, high

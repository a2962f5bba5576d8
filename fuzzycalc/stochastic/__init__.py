"""Random inputs whose parameters may be fuzzy, and the fuzzy probabilities and statistics that follow from them."""

from fuzzycalc.stochastic.distributions import (
    Distribution,
    beta,
    exponential,
    from_distribution,
    gumbel,
    lognormal,
    normal,
    uniform,
    weibull,
)
from fuzzycalc.stochastic.estimate import Estimate, Probability
from fuzzycalc.stochastic.failure import probability
from fuzzycalc.stochastic.statistics import correlation, mean, population, quantile
from fuzzycalc.symbolic.values import SHAPES, Makers

MAKERS: Makers = {
    **SHAPES,
    **{
        maker.__name__: maker
        for maker in (normal, lognormal, gumbel, weibull, beta, uniform, exponential, from_distribution)
    },
}

__all__ = [
    "MAKERS",
    "Distribution",
    "Estimate",
    "Probability",
    "beta",
    "correlation",
    "exponential",
    "from_distribution",
    "gumbel",
    "lognormal",
    "mean",
    "normal",
    "population",
    "probability",
    "quantile",
    "uniform",
    "weibull",
]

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
    "beta",
    "exponential",
    "from_distribution",
    "gumbel",
    "lognormal",
    "normal",
    "uniform",
    "weibull",
]

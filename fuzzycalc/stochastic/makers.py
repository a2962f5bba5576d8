"""The shapes and distributions that a value written as text may call."""

from fuzzycalc.stochastic.distributions import (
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

"""Chloride in ageing, cracked concrete: the DuraCrete model as Altmann et al. (2012) extend it."""

from typing import Annotated

import sympy as sp

from fuzzycalc import Range, define
from structures.equation import Max, Piecewise, equation
from structures.parameters import Content, Diffusion, Distance, Expr, Number, Share, Temperature, Years, positive

_SOURCE = "Altmann et al. (2012)"
_NEXT_TO_NOTHING = 1e-20  # in place of a zero divisor, it gives the limit with no jump to hinder a proof

TESTING_AGE = 0.0767  # years, which is 28 days

Maturity = Annotated[Expr, positive("year")]
Integral = Annotated[Expr, Range(0, unit="mm^2")]
Activation = Annotated[Expr, Range(0, 20_000, unit="K")]


@equation("k_e", source="fib Bulletin 34 (2006)")
def temperature_factor(*, temperature: Temperature, activation_temperature: Activation = 4800) -> Expr:
    """Arrhenius's factor on a diffusion coefficient that was measured at 293 K."""
    return sp.exp(activation_temperature * (sp.Rational(1, 293) - 1 / (temperature + 273.15)))


@equation("t_eff", unit="year", source=f"{_SOURCE} (4)")
def effective_time(
    *, t: Years, age_factor: Share, reference_age: Maturity = TESTING_AGE, exposure_age: Maturity = TESTING_AGE
) -> Expr:
    """The exposure in which concrete that did not age would take up as much chloride as this does in `t`."""
    # (exp(m L) - 1)/m with m = 1 - n, in a form that does not cancel as n nears 1, and that tends to L there.
    m = define("m", Max(_NEXT_TO_NOTHING, 1 - age_factor))
    half = m * define("L", Max(0, sp.log(1 + t / exposure_age))) / 2
    aged = 2 * sp.exp(half) * sp.sinh(half) / m
    return exposure_age * (reference_age / exposure_age) ** age_factor * aged


@equation("A", source=f"{_SOURCE} (4)")
def ageing_factor(
    *, t: Years, age_factor: Share, reference_age: Maturity = TESTING_AGE, exposure_age: Maturity = TESTING_AGE
) -> Expr:
    """The mean diffusion coefficient during an exposure of `t`, as a share of that at the reference age."""
    time = effective_time(t=t, age_factor=age_factor, reference_age=reference_age, exposure_age=exposure_age)
    return Piecewise(((reference_age / exposure_age) ** age_factor, t <= 0), (time / t, True))


@equation("Dt", unit="mm^2", source=f"{_SOURCE} (9) to (11)")
def diffusion_integral(*, diffusion: Diffusion, effective_time: Years, factor: Number = 1) -> Expr:
    """The apparent diffusion coefficient times the duration, for the matrix or for the cracks. The two add up."""
    return factor * diffusion * effective_time


@equation("theta", source=f"{_SOURCE} (1)")
def chloride_share(*, depth: Distance, diffusion_integral: Integral, convection_depth: Distance = 0) -> Expr:
    """How much of the rise in chloride at the surface has reached a depth. All of it has in the convection zone."""
    return sp.erfc(Max(0, depth - convection_depth) / (2 * sp.sqrt(Max(_NEXT_TO_NOTHING, diffusion_integral))))


@equation("C", source=f"{_SOURCE} (1)")
def chloride_content(
    *,
    depth: Distance,
    diffusion_integral: Integral,
    surface_chloride: Content,
    initial_chloride: Content = 0,
    convection_depth: Distance = 0,
) -> Expr:
    """Chloride at a depth, in the unit of the contents given."""
    share = chloride_share(depth=depth, diffusion_integral=diffusion_integral, convection_depth=convection_depth)
    return initial_chloride + (surface_chloride - initial_chloride) * share

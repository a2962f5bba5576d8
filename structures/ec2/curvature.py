"""Curvature and deflection under a lasting load and shrinkage."""

from structures.ec2 import section
from structures.ec2.concrete import EC2, ES
from structures.equation import Min, Piecewise, equation
from structures.parameters import (
    Area,
    Expr,
    Factor,
    Length,
    ModularRatio,
    Moment,
    PositiveArea,
    Share,
    Strain,
    Strength,
)


@equation("zeta", source=f"{EC2} (7.19)")
def zeta(*, M: Moment, Mcr: Moment, beta: Share = 0.5) -> Expr:
    """Weight of the cracked state, which jumps from 0 at the cracking moment. `beta` is 1 for a single short load."""
    # The cap changes no value, and keeps the jump upward on a box that holds both states.
    return Piecewise((1 - beta * Min(1, Mcr / M) ** 2, Mcr < M), (0, True))


@equation("kappa_u", unit="1/mm", source=f"{EC2} 7.4.3, (7.21)")
def uncracked_curvature(
    *, M: Moment, b: Length, h: Length, d: Length, As: Area, m: ModularRatio, eps_cs: Strain
) -> Expr:
    """Curvature of the uncracked section."""
    shape = {"b": b, "h": h, "d": d, "As": As, "m": m}
    return m * (M / ES + eps_cs * section.uncracked_steel_moment(**shape)) / section.uncracked_inertia(**shape)


@equation("kappa_c", unit="1/mm", source=f"{EC2} 7.4.3, (7.21)")
def cracked_curvature(*, M: Moment, b: Length, d: Length, As: PositiveArea, m: ModularRatio, eps_cs: Strain) -> Expr:
    """Curvature of the cracked section: (M/Ec,eff + eps_cs m Sc)/Ic, with m cancelled."""
    shape = {"b": b, "d": d, "As": As, "m": m}
    return (M / (ES * section.cracked_steel_moment(**shape)) + eps_cs) / section.cracked_lever_arm(**shape)


@equation("delta", unit="mm", source=f"{EC2} (7.18)")
def deflection(
    *,
    span: Length,
    M: Moment,
    b: Length,
    h: Length,
    d: Length,
    As: PositiveArea,
    m: ModularRatio,
    fct_eff: Strength,
    eps_cs: Strain = 0,
    k: Factor = 0.104,
) -> Expr:
    """Deflection k span^2 kappa from the curvature at midspan. The default k is for a uniform load on a simple span."""
    shape = {"b": b, "d": d, "As": As, "m": m}
    weight = zeta(M=M, Mcr=section.cracking_moment(h=h, fct_eff=fct_eff, **shape))
    cracked = cracked_curvature(M=M, eps_cs=eps_cs, **shape)
    uncracked = uncracked_curvature(M=M, h=h, eps_cs=eps_cs, **shape)
    return k * span**2 * (weight * cracked + (1 - weight) * uncracked)

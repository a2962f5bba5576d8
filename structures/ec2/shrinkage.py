"""Shrinkage, which counts as positive."""

import sympy as sp

from structures.ec2.concrete import EC2, fcm
from structures.equation import Max, Min, equation
from structures.parameters import Age, Cement, ConcreteStrength, Expr, Humidity, Length

_CEMENT_FACTORS = {"S": (3, 0.13), "N": (4, 0.12), "R": (6, 0.11)}


@equation("k_h", source=f"{EC2} Table 3.3")
def k_h(*, h0: Length) -> Expr:
    """Effect of size: linear between the table's points, and constant beyond them."""
    # The table is convex, so it is the greatest of its chords.
    return Min(1, Max(1.15 - 0.0015 * h0, 1.05 - 0.001 * h0, 0.825 - 0.00025 * h0, 0.7))


@equation("beta_ds", source=f"{EC2} (3.10)")
def beta_ds(*, t: Age, ts: Age, h0: Length) -> Expr:
    """Share of the drying shrinkage reached at age t; 0 until drying starts at age ts."""
    duration = Max(0, t - ts)
    return duration / (duration + 0.04 * h0**1.5)


@equation("epsilon_cd,0", source=f"{EC2} (B.11), (B.12)")
def eps_cd0(*, fck: ConcreteStrength, RH: Humidity, cement: Cement = "N") -> Expr:
    """Basic drying shrinkage."""
    ds1, ds2 = _CEMENT_FACTORS[cement]
    return 0.85e-6 * (220 + 110 * ds1) * sp.exp(-ds2 * fcm(fck=fck) / 10) * 1.55 * (1 - (RH / 100) ** 3)


@equation("epsilon_cd", source=f"{EC2} (3.9)")
def eps_cd(*, fck: ConcreteStrength, h0: Length, RH: Humidity, ts: Age, t: Age, cement: Cement = "N") -> Expr:
    """Drying shrinkage at age t."""
    return beta_ds(t=t, ts=ts, h0=h0) * k_h(h0=h0) * eps_cd0(fck=fck, RH=RH, cement=cement)


@equation("epsilon_ca", source=f"{EC2} (3.11) to (3.13)")
def eps_ca(*, fck: ConcreteStrength, t: Age) -> Expr:
    """Autogenous shrinkage at age t."""
    return (fck - 10) * (1 - sp.exp(-0.2 * sp.sqrt(t))) * 2.5e-6


@equation("epsilon_cs", source=f"{EC2} (3.8)")
def shrinkage_strain(*, fck: ConcreteStrength, h0: Length, RH: Humidity, ts: Age, t: Age, cement: Cement = "N") -> Expr:
    """Total shrinkage at age t."""
    return eps_cd(fck=fck, h0=h0, RH=RH, ts=ts, t=t, cement=cement) + eps_ca(fck=fck, t=t)

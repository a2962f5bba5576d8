"""Strength and stiffness of concrete at an age other than 28 days, when it is cured at 20 degrees."""

import sympy as sp

from structures.ec2.concrete import EC2, Ecm, fcm, fctm
from structures.equation import Max, Min, equation
from structures.parameters import Age, Cement, ConcreteStrength, Expr

_CEMENT_FACTOR = {"S": 0.38, "N": 0.25, "R": 0.2}


@equation("beta_cc", source=f"{EC2} (3.2)")
def beta_cc(*, t: Age, cement: Cement = "N") -> Expr:
    """Strength at age t as a share of that at 28 days; 0 at casting."""
    # The floor changes no value, since the result has underflowed long before it.
    return sp.exp(_CEMENT_FACTOR[cement] * (1 - sp.sqrt(28 / Max(t, 1e-9))))


@equation("f_cm(t)", unit="MPa", source=f"{EC2} (3.1)")
def fcm_t(*, fck: ConcreteStrength, t: Age, cement: Cement = "N") -> Expr:
    """Mean compressive strength at age t."""
    return beta_cc(t=t, cement=cement) * fcm(fck=fck)


@equation("f_ctm(t)", unit="MPa", source=f"{EC2} (3.4)")
def fctm_t(*, fck: ConcreteStrength, t: Age, cement: Cement = "N") -> Expr:
    """Mean tensile strength at age t."""
    share = beta_cc(t=t, cement=cement)
    # The share passes 1 at 28 days, where its power changes from 1 to 2/3.
    return Min(share, share ** sp.Rational(2, 3)) * fctm(fck=fck)


@equation("E_cm(t)", unit="MPa", source=f"{EC2} (3.5)")
def Ecm_t(*, fck: ConcreteStrength, t: Age, cement: Cement = "N") -> Expr:
    """Secant modulus at age t."""
    return beta_cc(t=t, cement=cement) ** 0.3 * Ecm(fck=fck)

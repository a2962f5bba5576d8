"""Strength, stiffness and ultimate strain of concrete."""

import sympy as sp

from structures.equation import Piecewise, equation
from structures.parameters import ConcreteStrength, Expr, Factor

EC2 = "EN 1992-1-1:2004"
ES = 200_000  # the modulus of reinforcing steel in MPa, 3.2.7(4)


@equation("f_cm", unit="MPa", source=f"{EC2} Table 3.1")
def fcm(*, fck: ConcreteStrength) -> Expr:
    """Mean compressive strength."""
    return fck + 8


@equation("f_ctm", unit="MPa", source=f"{EC2} Table 3.1")
def fctm(*, fck: ConcreteStrength) -> Expr:
    """Mean tensile strength, which steps down just above fck = 50."""
    return Piecewise((0.3 * fck ** sp.Rational(2, 3), fck <= 50), (2.12 * sp.log(1 + fcm(fck=fck) / 10), True))


@equation("E_cm", unit="MPa", source=f"{EC2} Table 3.1")
def Ecm(*, fck: ConcreteStrength) -> Expr:
    """Secant modulus of elasticity."""
    return 22_000 * sp.Pow(fcm(fck=fck) / 10, 0.3, evaluate=False)


@equation("f_cd", unit="MPa", source=f"{EC2} (3.15)")
def fcd(*, fck: ConcreteStrength, gamma_c: Factor = 1.5, alpha_cc: Factor = 1) -> Expr:
    """Design compressive strength."""
    return alpha_cc * fck / gamma_c


@equation("epsilon_c2", source=f"{EC2} Table 3.1")
def eps_c2(*, fck: ConcreteStrength) -> Expr:
    """Strain at the peak of the parabola-rectangle law."""
    return Piecewise((0.002, fck <= 50), (0.002 + 0.000085 * (fck - 50) ** 0.53, True))


@equation("epsilon_cu2", source=f"{EC2} Table 3.1")
def eps_cu2(*, fck: ConcreteStrength) -> Expr:
    """Ultimate strain."""
    return Piecewise((0.0035, fck <= 50), (0.0026 + 0.035 * ((90 - fck) / 100) ** 4, True))


@equation("n", source=f"{EC2} Table 3.1")
def parabola_exponent(*, fck: ConcreteStrength) -> Expr:
    """Exponent of the parabola-rectangle law."""
    return Piecewise((2, fck <= 50), (1.4 + 23.4 * ((90 - fck) / 100) ** 4, True))

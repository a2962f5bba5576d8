"""Creep, by Annex B."""

import sympy as sp

from structures.ec2.concrete import EC2, fcm
from structures.equation import Max, Min, equation
from structures.parameters import Age, Cement, ConcreteStrength, Expr, Humidity, Length, Modulus, Number, Temperature

_CEMENT_POWER = {"S": -1, "N": 0, "R": 1}


def _strength_factor(fck: Expr, power: float) -> Expr:
    """alpha_1 to alpha_3 of (B.8c), which are 1 up to fcm = 35."""
    return Min(1, 35 / fcm(fck=fck)) ** power


@equation("h_0", unit="mm", source=f"{EC2} (B.6)")
def notional_size(*, b: Length, h: Length, drying_perimeter: Length = None) -> Expr:
    """Notional size of a rectangle, which by default dries at its sides and soffit."""
    return 2 / (1 / h + 2 / b) if drying_perimeter is None else 2 * b * h / drying_perimeter


@equation("t_0,adj", unit="days", source=f"{EC2} (B.9), (B.10)")
def t0_adj(*, t0: Age, cement: Cement = "N", temperature: Temperature = None) -> Expr:
    """Age at loading, adjusted for the cement and, if one is given, for the temperature until then."""
    matured = t0 if temperature is None else t0 * sp.exp(13.65 - 4000 / (273 + temperature))
    return Max(0.5, matured * (9 / (2 + matured**1.2) + 1) ** _CEMENT_POWER[cement])


@equation("phi_RH", source=f"{EC2} (B.3)")
def phi_RH(*, fck: ConcreteStrength, h0: Length, RH: Humidity) -> Expr:
    """Effect of humidity on creep."""
    drying = (1 - RH / 100) / (0.1 * h0 ** sp.Rational(1, 3))
    return (1 + drying * _strength_factor(fck, 0.7)) * _strength_factor(fck, 0.2)


@equation("beta_H", unit="days", source=f"{EC2} (B.8)")
def beta_H(*, fck: ConcreteStrength, h0: Length, RH: Humidity) -> Expr:
    """Time scale of creep."""
    alpha_3 = _strength_factor(fck, 0.5)
    return Min(h0 * (1 + (0.012 * RH) ** 18) * 1.5 + 250 * alpha_3, 1500 * alpha_3)


@equation("phi_0", source=f"{EC2} (B.2), (B.4), (B.5)")
def phi_0(
    *, fck: ConcreteStrength, h0: Length, RH: Humidity, t0: Age, cement: Cement = "N", temperature: Temperature = None
) -> Expr:
    """Notional creep coefficient."""
    loaded = t0_adj(t0=t0, cement=cement, temperature=temperature)
    return phi_RH(fck=fck, h0=h0, RH=RH) * 16.8 / sp.sqrt(fcm(fck=fck)) / (0.1 + loaded**0.2)


@equation("phi", source=f"{EC2} (B.1), (B.7)")
def creep_coefficient(
    *,
    fck: ConcreteStrength,
    h0: Length,
    RH: Humidity,
    t0: Age,
    t: Age,
    cement: Cement = "N",
    temperature: Temperature = None,
) -> Expr:
    """Creep coefficient at age t for a load applied at age t0; 0 until then."""
    duration = Max(0, t - t0)
    # Two powers, so that the infinite slope at the moment of loading belongs to the time alone.
    development = duration**0.3 * (beta_H(fck=fck, h0=h0, RH=RH) + duration) ** -0.3
    return phi_0(fck=fck, h0=h0, RH=RH, t0=t0, cement=cement, temperature=temperature) * development


@equation("E_c,eff", unit="MPa", source=f"{EC2} (7.20)")
def Ec_eff(*, Ecm: Modulus, creep: Number) -> Expr:
    """Effective modulus under a lasting load, from the creep coefficient."""
    return Ecm / (1 + creep)

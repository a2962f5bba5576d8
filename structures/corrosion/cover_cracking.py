"""The crack that rust opens along a bar.

These equations are a reconstruction that has not been checked against the papers that they follow. The constant
0.105, the subtraction of the pore band and the cracking strain are choices of the reconstruction.
"""

from typing import Annotated

import sympy as sp

import fuzzycalc as fc
from structures.ec2.concrete import fcm
from structures.equation import Max, Min, Piecewise, equation
from structures.parameters import ConcreteStrength, Current, Distance, EffectiveModulus, Expr, Length, Strength, Years

CAUTION = "The corrosion-crack model is a reconstruction that has not been checked against its papers."

_RUST = "after Liu and Weyers (1998); an unchecked reconstruction"
_CYLINDER = "after Li, Melchers and Zheng (2006); an unchecked reconstruction"

PORE_BAND = 0.0125  # mm around the bar, which rust fills before it pushes
STEEL_IN_RUST = 0.57  # by mass
RUST_DENSITY, STEEL_DENSITY = 3.6, 7.85  # mg/mm^3
POISSON = 0.18

_SWELLING = 1 / RUST_DENSITY - STEEL_IN_RUST / STEEL_DENSITY  # mm^3 gained for each mg of rust

Aggregate = Annotated[Expr, fc.Range(8, 32, unit="mm")]


def _radii(diameter: Expr, cover: Expr = 0) -> tuple[Expr, Expr]:
    """The cover as a thick-walled cylinder around the bar and its pore band."""
    inner = diameter / 2 + PORE_BAND
    return inner, inner + cover


@equation("W_rust", unit="mg/mm", source=_RUST)
def rust_mass(*, diameter: Length, icorr: Current, duration: Years) -> Expr:
    """Rust on a bar, by length."""
    return sp.sqrt(2 * (0.105 / STEEL_IN_RUST) * sp.pi * diameter * icorr * duration)


@equation("d_s", unit="mm", source=_RUST)
def rust_expansion(*, diameter: Length, icorr: Current, duration: Years) -> Expr:
    """How far the rust pushes the concrete outward."""
    inner, _ = _radii(diameter)
    gained = rust_mass(diameter=diameter, icorr=icorr, duration=duration) * _SWELLING
    return Max(0, gained / (2 * sp.pi * inner) - PORE_BAND)


@equation("w_c", unit="mm", source=_CYLINDER)
def softened_crack_width(
    *, expansion: Distance, diameter: Length, cover: Length, fct_eff: Strength, Ec_eff: EffectiveModulus
) -> Expr:
    """Width of the crack in a fully softened cover, which is never less than in a partly softened one."""
    _, outer = _radii(diameter, cover)
    return 2 * sp.pi * Max(0, expansion - outer * fct_eff / Ec_eff)


@equation("t_cr", unit="year", source=_RUST)
def cover_cracking_time(
    *, diameter: Length, cover: Length, icorr: Current, fct_eff: Strength, Ec_eff: EffectiveModulus
) -> Expr:
    """Time from the start of corrosion until the rust cracks the cover: infinite if there is no current."""
    inner, outer = _radii(diameter, cover)
    # This is cover ((ri^2 + ro^2)/(ro^2 - ri^2) + nu), with the cover cancelled.
    push = fct_eff / Ec_eff * ((inner**2 + outer**2) / (inner + outer) + POISSON * cover)
    rust = fc.define("W_crit", 2 * sp.pi * inner * (push + PORE_BAND) / _SWELLING, unit="mg/mm")
    at_unit_current = (rust / rust_mass(diameter=diameter, icorr=1, duration=1)) ** 2
    return Piecewise((at_unit_current / icorr, icorr > 0), (sp.oo, True))


@equation("G_f", unit="N/mm", source=_CYLINDER)
def fracture_energy(*, fck: ConcreteStrength, aggregate: Aggregate = 25) -> Expr:
    """Energy to open a crack. Its base is the parabola through 0.025, 0.030 and 0.038 for aggregate of 8, 16, 32 mm."""
    base = 0.025 + (aggregate - 8) * (0.005 / 8 - (aggregate - 16) / 192_000)
    return base * sp.Pow(fcm(fck=fck) / 10, 0.7, evaluate=False)


@equation("w_c", unit="mm", source=_CYLINDER)
def thick_wall_crack_width(
    *,
    expansion: Distance,
    diameter: Length,
    cover: Length,
    fct_eff: Strength,
    Ec_eff: EffectiveModulus,
    fck: ConcreteStrength,
    aggregate: Aggregate = 25,
) -> Expr:
    """Width of the crack in a cover that keeps the share alpha of its hoop stiffness, which its strain determines."""
    inner, outer = _radii(diameter, cover)
    strain = fc.define("epsilon_ct", fct_eff / Ec_eff)
    brittleness = sp.pi * (inner + outer) * fct_eff / fracture_energy(fck=fck, aggregate=aggregate)
    s = _decay(Max(expansion, outer * strain), inner, cover, strain, brittleness)
    return 2 * sp.pi * Max(0, expansion / (sp.cosh(s) + POISSON * sp.sinh(s)) - outer * strain)


def _decay(expansion: Expr, inner: Expr, cover: Expr, strain: Expr, brittleness: Expr) -> Expr:
    """sqrt(alpha) ln(ro/ri), for the least alpha with alpha = (strain/e) exp(-brittleness (e - strain)).

    That equation may have three roots, or none. The search stops at a ceiling below which it has at most one; a root
    above the ceiling, like the ceiling itself, leaves the crack closed.
    """
    thickness = fc.define("ln(r_o/r_i)", sp.log(1 + cover / inner))
    softened = fc.define("epsilon_0", expansion * thickness / cover)  # the mean hoop strain e at alpha = 0
    softening = fc.define("u", brittleness * softened)
    ceiling = fc.define("s_max", 4 / (1 + softening))
    reach = fc.define("k_s", thickness * sp.sqrt(strain / softened) * sp.exp((brittleness * strain - softening) / 2))
    s = sp.Symbol("s")
    left = _hoop_strain_share(Min(s, ceiling))
    return fc.root(s - Min(ceiling, reach / sp.sqrt(left) * sp.exp(softening * (1 - left) / 2)), s, (0, 5))


def _hoop_strain_share(s: Expr) -> Expr:
    """The mean hoop strain as a share of that in a fully softened cover."""
    # tanh(s/2)/(s/2) by Lambert's continued fraction, which has no 0/0 and is exact to rounding for s up to 4.
    denominator = sp.Integer(25)
    for odd in range(23, 0, -2):
        denominator = fc.define("D", odd + s**2 / 4 / denominator)
    half = sp.tanh(s / 2)
    return fc.define("epsilon/epsilon_0", (1 + POISSON * half) / (1 + half * (half + 2 * POISSON)) / denominator)

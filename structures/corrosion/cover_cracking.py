"""The crack that rust opens along a bar.

These equations are a reconstruction that has not been checked against the papers that they follow. The constant
0.105, the subtraction of the pore band and the cracking strain are choices of the reconstruction.
"""

import sympy as sp

from structures.equation import Max, equation
from structures.parameters import Current, Distance, EffectiveModulus, Expr, Length, Strength, Years

CAUTION = "The corrosion-crack model is a reconstruction that has not been checked against its papers."

_RUST = "after Liu and Weyers (1998); an unchecked reconstruction"
_CYLINDER = "after Li, Melchers and Zheng (2006); an unchecked reconstruction"

PORE_BAND = 0.0125  # mm around the bar, which rust fills before it pushes
STEEL_IN_RUST = 0.57  # by mass
RUST_DENSITY, STEEL_DENSITY = 3.6, 7.85  # mg/mm^3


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
    gained = rust_mass(diameter=diameter, icorr=icorr, duration=duration) * (
        1 / RUST_DENSITY - STEEL_IN_RUST / STEEL_DENSITY
    )
    return Max(0, gained / (2 * sp.pi * inner) - PORE_BAND)


@equation("w_c", unit="mm", source=_CYLINDER)
def softened_crack_width(
    *, expansion: Distance, diameter: Length, cover: Length, fct_eff: Strength, Ec_eff: EffectiveModulus
) -> Expr:
    """Width of the crack in a fully softened cover, which is never less than in a partly softened one."""
    _, outer = _radii(diameter, cover)
    return 2 * sp.pi * Max(0, expansion - outer * fct_eff / Ec_eff)

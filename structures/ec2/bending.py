"""Resistance in bending without axial force, by the rectangular stress block."""

import sympy as sp

import fuzzycalc as fc
from structures.ec2.concrete import EC2, ES, eps_cu2, fcd
from structures.equation import Min, equation
from structures.parameters import Area, ConcreteStrength, Expr, Factor, Length, Strength


@equation("lambda", source=f"{EC2} (3.19), (3.20)")
def block_depth_factor(*, fck: ConcreteStrength) -> Expr:
    """Depth of the stress block as a share of the compression zone."""
    return Min(0.8, 0.8 - (fck - 50) / 400)


@equation("eta", source=f"{EC2} (3.21), (3.22)")
def block_strength_factor(*, fck: ConcreteStrength) -> Expr:
    """Stress in the block as a share of fcd."""
    return Min(1, 1 - (fck - 50) / 200)


@equation("M_Rd", unit="N*mm", source=f"{EC2} 3.1.7(3), 6.1")
def MRd(
    *,
    fck: ConcreteStrength,
    fyk: Strength,
    b: Length,
    d: Length,
    As: Area,
    gamma_c: Factor = 1.5,
    gamma_s: Factor = 1.15,
    alpha_cc: Factor = 1,
) -> Expr:
    """Moment of resistance of a rectangle, whether or not its steel yields."""
    stress = block_strength_factor(fck=fck) * fcd(fck=fck, gamma_c=gamma_c, alpha_cc=alpha_cc)
    per_depth = fc.define("q_c", stress * b, unit="N/mm")
    concrete = fc.define("F_c,d", block_depth_factor(fck=fck) * per_depth * d, unit="N")  # with the axis at the steel
    steel = fc.define("F_s,u", As * ES * eps_cu2(fck=fck), unit="N")  # at the concrete's ultimate strain
    elastic = 2 * concrete * sp.sqrt(steel) / (sp.sqrt(steel) + sp.sqrt(steel + 4 * concrete))
    force = fc.define("F_s", Min(As * fyk / gamma_s, elastic), unit="N")
    return force * (d - force / (2 * per_depth))

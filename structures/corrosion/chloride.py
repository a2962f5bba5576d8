"""Ingress of chloride, and the time at which it starts corrosion."""

import sympy as sp

import fuzzycalc as fc
from structures.equation import Max, Piecewise, equation
from structures.parameters import Content, Diffusion, Distance, Expr, WaterCementRatio


@equation("T_i", unit="year", source="Fick's second law, Crank's solution")
def initiation_time(
    *,
    cover: Distance,
    diffusion: Diffusion,
    surface_chloride: Content,
    critical_chloride: Content,
    initial_chloride: Content = 0,
) -> Expr:
    """Time until the chloride at the steel is critical: infinite if that at the surface is not."""
    ratio = _ratio(surface_chloride, critical_chloride, initial_chloride)
    return _time_to_reach(cover, 4 * diffusion * sp.erfcinv(ratio) ** 2, critical_chloride <= initial_chloride)


@equation("T_i,RILEM", unit="year", source="RILEM's parabolic profile; Do, Song, So and Soh (2005) Eq. 6")
def rilem_initiation_time(
    *,
    cover: Distance,
    diffusion: Diffusion,
    surface_chloride: Content,
    critical_chloride: Content,
    initial_chloride: Content = 0,
) -> Expr:
    """The initiation time if the chloride falls along a parabola to its initial content at the depth 2 sqrt(3 D t)."""
    ratio = _ratio(surface_chloride, critical_chloride, initial_chloride)
    return _time_to_reach(cover, 12 * diffusion * (1 - sp.sqrt(ratio)) ** 2, critical_chloride <= initial_chloride)


@equation("D_c", unit="mm^2/year", source="JSCE (2002)")
def jsce_diffusion(*, water_cement_ratio: WaterCementRatio) -> Expr:
    """Diffusion coefficient of chloride, estimated from the mix."""
    return 100 * sp.Pow(10, -3.9 * water_cement_ratio**2 + 7.2 * water_cement_ratio - 2.5, evaluate=False)


def _ratio(surface: Expr, critical: Expr, initial: Expr) -> Expr:
    """The critical rise in chloride as a share of the rise at the surface, and 1 if it is never reached."""
    return 1 / (1 + Max(0, (surface - critical) / (critical - initial)))  # in this form each slope shows its sign


def _time_to_reach(cover: Expr, speed: Expr, at_once: Expr) -> Expr:
    """The critical content is at the depth sqrt(speed t). Named, the speed is solved once for bars and links."""
    speed = fc.define("k_ingress", speed, unit="mm^2/year")
    return Piecewise((0, at_once), (sp.oo, speed <= 0), (cover**2 / speed, True))

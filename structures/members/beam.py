"""A simply supported rectangular beam under a uniform load, with creep, shrinkage and chloride corrosion."""

from typing import NamedTuple

import sympy as sp

import fuzzycalc as fc
from structures import corrosion, ec2
from structures.corrosion.cover_cracking import CAUTION
from structures.ec2.concrete import ES
from structures.equation import Max, Min, Piecewise
from structures.members.member import TIME, Member
from structures.parameters import (
    Age,
    Cement,
    ConcreteModulus,
    ConcreteStrength,
    Content,
    Count,
    Current,
    Diffusion,
    Expr,
    Factor,
    Humidity,
    Length,
    LineLoad,
    PositiveArea,
    Share,
    SteelStrength,
    StrutSlope,
    Temperature,
)

DAYS_A_YEAR = 365.25

_GIVEN_AREA = "As is taken as given: bars and bar_diameter set only the spacing, the cracks and the rate of loss."
_TOO_DEEP = "d is more than h less the cover, the link and half a bar, so the bars have less cover than is given"


class _Steel(NamedTuple):
    """Bars or links at the time t."""

    duration: Expr
    diameter: Expr
    area: Expr
    strength: Expr


def beam(
    *,
    span: Length,
    b: Length,
    h: Length,
    cover: Length,
    bars: Count,
    bar_diameter: Length,
    link_legs: Count,
    link_diameter: Length,
    link_spacing: Length,
    fck: ConcreteStrength,
    cement: Cement,
    fyk: SteelStrength,
    fywk: SteelStrength,
    gk: LineLoad,
    qk: LineLoad,
    psi2: Share,
    RH: Humidity,
    temperature: Temperature,
    loading_age: Age,
    curing_age: Age,
    diffusion: Diffusion,
    surface_chloride: Content,
    critical_chloride: Content,
    icorr: Current,
    d: Length = None,
    As: PositiveArea = None,
    Ecm: ConcreteModulus = None,
    drying_perimeter: Length = None,
    design_load: LineLoad = None,
    gamma_G: Factor = 1.35,
    gamma_Q: Factor = 1.5,
    gamma_c: Factor = 1.5,
    gamma_s: Factor = 1.15,
    alpha_cc: Factor = 1,
    cot_theta: StrutSlope = 2.5,
    deflection_limit: Length = None,
    crack_limit: Length = 0.3,
    pitting_factor: Factor = 2,
) -> Member:
    """The margins in flexure, shear, deflection and cracking. `cover` is to the links."""
    chloride = {"diffusion": diffusion, "surface_chloride": surface_chloride, "critical_chloride": critical_chloride}

    def corroded(depth: Expr, diameter: Expr, area: Expr, strength: Expr) -> _Steel:
        duration = corrosion.corrosion_time(t=TIME, initiation_time=corrosion.initiation_time(cover=depth, **chloride))
        attack = {"diameter": diameter, "icorr": icorr, "duration": duration, "pitting_factor": pitting_factor}
        left = corrosion.remaining_area_ratio(**attack)
        weakened = corrosion.remaining_yield_strength(fyk=strength, remaining_area_ratio=left)
        return _Steel(duration, corrosion.remaining_diameter(**attack), area * left, weakened)

    c = fc.define("c", cover + link_diameter, unit="mm")
    requirements = {
        "cover is too deep: it must leave the bars in the lower half of h": h / 2 - c - bar_diameter / 2,
        "cover is too deep for b: it leaves no room for the bars": b - 2 * c - bar_diameter,
    }
    notes = (CAUTION,) if As is None else (CAUTION, _GIVEN_AREA)
    detailing, oddities = {}, {}
    if d is None:
        d = fc.define("d", h - c - bar_diameter / 2, unit="mm")
    else:
        requirements |= {"d must be less than h": h - d, "d must be more than half of h": d - h / 2}
        detailing["effective_depth"] = oddities[_TOO_DEEP] = (d + c + bar_diameter / 2) / h
    requirements["span must be more than twice the effective depth"] = span - 2 * d

    As = bars * sp.pi * bar_diameter**2 / 4 if As is None else As
    Asw = link_legs * sp.pi * link_diameter**2 / 4
    main, links = corroded(c, bar_diameter, As, fyk), corroded(cover, link_diameter, Asw, fywk)
    steel = fc.define("A_s", main.area, unit="mm^2")

    # The ultimate limit states
    load = fc.define("w_Ed", gamma_G * gk + gamma_Q * qk if design_load is None else design_load, unit="kN/m")
    MEd = fc.define("M_Ed", load * span**2 / 8, unit="N*mm")
    VEd = fc.define("V_Ed", load * (span / 2 - d), unit="N")
    concrete = {"fck": fck, "gamma_c": gamma_c, "alpha_cc": alpha_cc}
    truss = {"z": 0.9 * d, "cot_theta": cot_theta}
    MRd = ec2.MRd(fyk=main.strength, b=b, d=d, As=steel, gamma_s=gamma_s, **concrete)
    VRdc = ec2.VRdc(bw=b, d=d, Asl=steel, **concrete)
    VRds = ec2.VRds(Asw=links.area, s=link_spacing, fywk=links.strength, gamma_s=gamma_s, **truss)
    VRd = fc.define("V_Rd", Max(VRdc, Min(VRds, ec2.VRdmax(bw=b, **truss, **concrete))), unit="N")

    # The serviceability limit states
    Mqp = fc.define("M_qp", fc.define("w_qp", gk + psi2 * qk, unit="kN/m") * span**2 / 8, unit="N*mm")
    h0 = ec2.notional_size(b=b, h=h, drying_perimeter=drying_perimeter)
    ageing = {"fck": fck, "cement": cement, "h0": h0, "RH": RH, "t": DAYS_A_YEAR * TIME}
    creep = ec2.creep_coefficient(t0=loading_age, temperature=temperature, **ageing)
    shrinkage = ec2.shrinkage_strain(ts=curing_age, **ageing)
    Ecm = ec2.Ecm(fck=fck) if Ecm is None else Ecm
    Ec_eff, fctm = ec2.Ec_eff(Ecm=Ecm, creep=creep), ec2.fctm(fck=fck)
    section = {"b": b, "d": d, "As": steel, "m": fc.define("m", ES / Ec_eff)}
    sag = ec2.deflection(span=span, M=Mqp, h=h, fct_eff=fctm, eps_cs=shrinkage, **section)
    Mcr = ec2.cracking_moment(h=h, fct_eff=fctm, **section)
    # A single bar serves the whole width.
    spacing = Piecewise(((b - 2 * c - bar_diameter) / (bars - 1), sp.Gt(bars, 1)), (b, True))
    across = ec2.crack_width(
        fck=fck,
        Ecm=Ecm,
        b=b,
        h=h,
        d=d,
        c=c,
        phi=main.diameter,
        As=steel,
        spacing=fc.define("s_bars", spacing, unit="mm"),
        wide_above=5 * (c + bar_diameter / 2),
        x=ec2.cracked_depth(**section),
        sigma_s=ec2.steel_stress(M=Mqp, **section),
    )
    across = fc.define("w_flexural", Piecewise((across, Mcr < Mqp), (0, True)), unit="mm")
    expansion = corrosion.rust_expansion(diameter=bar_diameter, icorr=icorr, duration=main.duration)
    along = corrosion.softened_crack_width(
        expansion=expansion, diameter=bar_diameter, cover=c, fct_eff=fctm, Ec_eff=Ec_eff
    )

    def while_bars_last(margin: Expr) -> Expr:
        return Piecewise((margin, steel > 0), (-sp.oo, True))

    margins = {
        "flexure": ((MRd - MEd) / 10**6, "kNm"),
        "shear": ((VRd - VEd) / 10**3, "kN"),
        "deflection": (while_bars_last((span / 250 if deflection_limit is None else deflection_limit) - sag), "mm"),
        "crack": (while_bars_last(crack_limit - Max(across, along)), "mm"),
    }
    quantities = {
        "d": d,
        "As": steel,
        "Ecm": Ecm,
        "fctm": fctm,
        "creep": creep,
        "shrinkage": shrinkage,
        "MEd": MEd,
        "VEd": VEd,
        "Mqp": Mqp,
        "Mcr": Mcr,
        "MRd": MRd,
        "VRd": VRd,
        "VRdc": VRdc,
        "VRds": VRds,
        "sag": sag,
        "wk": across,
        "wc": along,
    }
    limit_states = {name: fc.define(name, margin, unit=unit) for name, (margin, unit) in margins.items()}
    needed = ec2.As_req(MEd=MEd, fyk=fyk, b=b, d=d, gamma_s=gamma_s, **concrete)
    detailing |= {
        "minimum_steel": ec2.As_min(fck=fck, fyk=fyk, b=b, d=d) / As,
        "maximum_steel": As / (0.04 * b * h),
        "span_to_depth": span / d / ec2.span_depth_limit(fck=fck, fyk=fyk, b=b, d=d, As=As, As_req=needed),
        "link_spacing": link_spacing / ec2.link_spacing_limit(fck=fck, fywk=fywk, bw=b, d=d, Asw=Asw),
        # EC2 8.2(2), for one layer: without it the cheapest design may have more bars than fit.
        "bar_spacing": (2 * c + bars * bar_diameter + (bars - 1) * Max(bar_diameter, 20)) / b,
    }
    return Member(limit_states, requirements, quantities, notes, detailing, ("bars", "link_legs"), oddities)

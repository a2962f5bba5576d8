"""Loss of steel once corrosion has started."""

from structures.equation import Max, equation
from structures.parameters import Current, Expr, Factor, Length, Share, Strength, Years


@equation("tau", unit="year", source="time since initiation")
def corrosion_time(*, t: Years, initiation_time: Years) -> Expr:
    """How long the steel has been corroding."""
    return Max(0, t - initiation_time)


@equation("r_corr", unit="mm/year", source="Faraday's law")
def corrosion_rate(*, icorr: Current, pitting_factor: Factor = 2) -> Expr:
    """Loss of diameter in a year. A pitting factor of 2 is uniform corrosion."""
    return 0.0116 * pitting_factor * icorr


@equation("D", unit="mm", source="Faraday's law")
def remaining_diameter(*, diameter: Length, icorr: Current, duration: Years, pitting_factor: Factor = 2) -> Expr:
    """Diameter of a bar after corroding for `duration`."""
    return Max(0, diameter - corrosion_rate(icorr=icorr, pitting_factor=pitting_factor) * duration)


@equation("A/A_0", source="geometry of a round bar")
def remaining_area_ratio(*, diameter: Length, icorr: Current, duration: Years, pitting_factor: Factor = 2) -> Expr:
    """Share of a bar's section that is left after corroding for `duration`."""
    return Max(0, 1 - corrosion_rate(icorr=icorr, pitting_factor=pitting_factor) * duration / diameter) ** 2


@equation("f_y", unit="MPa", source="Du, Clark and Chan (2005)")
def remaining_yield_strength(*, fyk: Strength, remaining_area_ratio: Share) -> Expr:
    """Yield strength, which falls by 0.5 % for each per cent of section lost."""
    return fyk * (1 + remaining_area_ratio) / 2

import math
import re

import pytest
import sympy as sp
from pytest import approx

import fuzzycalc as fc
from structures import corrosion, ec2
from tests.support import table

# For each table, the equation that gives each of its result columns.
TABLES = {
    "concrete": {
        "fcm": "fcm",
        "fctm": "fctm",
        "Ecm": "Ecm",
        "eps_c2": "eps_c2",
        "eps_cu2": "eps_cu2",
        "n": "parabola_exponent",
    },
    "creep": {"t0_adj": "t0_adj", "phi_RH": "phi_RH", "beta_H": "beta_H", "phi_0": "phi_0", "phi": "creep_coefficient"},
    "shrinkage": {
        "k_h": "k_h",
        "eps_cd0": "eps_cd0",
        "eps_cd": "eps_cd",
        "eps_ca": "eps_ca",
        "eps_cs": "shrinkage_strain",
    },
    "shear_vrdc": {"vmin": "vmin", "VRdc": "VRdc"},
    "shear_vrds": {"VRds": "VRds"},
    "shear_vrdmax": {"alpha_cw": "alpha_cw", "nu1": "nu1", "VRdmax": "VRdmax"},
    "crack_spacing": {"sr_max": "crack_spacing"},
    "crack_strain": {"eps_sm_minus_eps_cm": "crack_strain"},
    "crack_width": {"hc_eff": "hc_eff", "wk": "crack_width"},
    "bending_rectangle": {"MRd_block": "MRd"},
}
CASES = [(name, column, equation) for name, columns in TABLES.items() for column, equation in columns.items()]


def rows_of(name):
    unit = re.compile("_(MPa|mm2|mm|Nmm|N|d|percent|deg)$")
    return [{unit.sub("", key): value for key, value in row.items()} for row in table(f"ec2/{name}.csv")]


@pytest.mark.parametrize(("name", "column", "equation"), CASES)
def test_reference_tables(name, column, equation):
    """Each row on numbers, and then through the verified method with a symbol for each number."""
    function = getattr(ec2, equation)
    for row in rows_of(name):
        given = {key: value for key, value in row.items() if key in function.parameters}
        assert float(function(**given)) == approx(row[column], rel=1e-9, abs=0), row
        numbers = {key: value for key, value in given.items() if not isinstance(value, str)}
        symbolic = function(**given | {key: sp.Symbol(key) for key in numbers})
        assert fc.propagate(symbolic, numbers, levels=2).core == approx([row[column]] * 2, rel=1e-9, abs=1e-18), row


def test_drying_shrinkage_starts_when_curing_ends():
    assert float(ec2.beta_ds(t=365, ts=7, h0=200)) == approx(0.75986, abs=5e-6)
    assert float(ec2.beta_ds(t=3, ts=7, h0=200)) == 0
    assert float(ec2.creep_coefficient(fck=30, h0=200, RH=50, t0=28, t=7)) == 0


def test_shear_resistance_in_tension_and_with_a_national_parameter():
    section = {"fck": 30, "bw": 300, "d": 450, "Asl": 1000}
    assert float(ec2.VRdc(**section, Ac=150_000, NEd=-1e6)) == 0
    assert float(ec2.VRdc(**section, Ac=150_000)) == float(ec2.VRdc(**section)) == approx(75_910, abs=5)
    assert float(ec2.VRdc(**section, CRdc=0.10)) == approx(63_260, abs=5)
    with pytest.raises(fc.DomainError, match="without Ac: NEd"):
        float(ec2.VRdc(**section, NEd=1e5))


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"fck": -30}, "fck must be from 12 to 90 MPa, not -30"),
        ({"fck": 120}, "fck must be from 12 to 90 MPa, not 120"),
        ({"fck": math.nan}, "fck must be from 12 to 90 MPa, not nan"),
        ({"RH": 120}, "RH must be from 20 to 100 %, not 120"),
        ({"RH": 0.8}, "RH must be from 20 to 100 %, not 0.8"),
        ({"cement": "X"}, "cement must be one of 'S', 'N', 'R'"),
        ({"fck": fc.triangular(20, 25, 30)}, "pass a symbol"),
    ],
)
def test_nonsense_is_refused(changed, message):
    with pytest.raises(fc.FuzzycalcError, match=message):
        ec2.creep_coefficient(**{"fck": 30, "h0": 200, "RH": 50, "t0": 28, "t": 365} | changed)


def test_a_fuzzy_input_must_keep_to_the_valid_range_too():
    with pytest.raises(fc.DomainError, match="fck must be from 12 to 90 MPa, but it is 120"):
        fc.propagate(ec2.fctm(fck=sp.Symbol("f")), {"f": fc.triangular(70, 80, 120)})


def test_tensile_strength_is_not_monotone():
    strength, inputs = ec2.fctm(fck=sp.Symbol("fck")), {"fck": fc.triangular(48, 50, 50.2)}
    result = fc.propagate(strength, inputs)
    assert result.support[1] == approx(4.0716, abs=5e-5)
    assert result.witness(0)[1] == approx({"fck": 50})
    assert fc.monotonicity(strength, inputs)["fck"] == "not monotone"


def test_section_properties_equal_the_textbook_formulas():
    b, h, d, As, m = 300, 500, 430, 1520.0, 21.5
    xu = (b * h**2 / 2 + (m - 1) * As * d) / (b * h + (m - 1) * As)
    xc = (math.sqrt((m * As) ** 2 + 2 * b * m * As * d) - m * As) / b
    expected = {
        ec2.uncracked_depth: xu,
        ec2.uncracked_steel_moment: As * (d - xu),
        ec2.uncracked_inertia: b * h**3 / 12 + b * h * (xu - h / 2) ** 2 + (m - 1) * As * (d - xu) ** 2,
        ec2.cracked_depth: xc,
        ec2.cracked_steel_moment: As * (d - xc),
        ec2.cracked_inertia: b * xc**3 / 3 + m * As * (d - xc) ** 2,
    }
    for equation, value in expected.items():
        depth = {"h": h} if "h" in equation.parameters else {}
        assert float(equation(b=b, d=d, As=As, m=m, **depth)) == approx(value, rel=1e-12)


@pytest.mark.parametrize(("critical", "years"), [(0.04, 18.4078), (0.1, math.inf), (0.2, math.inf), (0, 0)])
def test_initiation_time(critical, years):
    time = corrosion.initiation_time(cover=58, diffusion=129, surface_chloride=0.1, critical_chloride=critical)
    assert float(time) == approx(years, abs=5e-5)


def test_an_equation_carries_its_unit_and_clause():
    strength = ec2.fctm(fck=30)
    assert (strength.name, strength.unit, strength.source) == ("f_ctm", "MPa", "EN 1992-1-1:2004 Table 3.1")

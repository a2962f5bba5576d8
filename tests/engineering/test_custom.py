import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import fuzzycalc as fc
import structures
from structures import ec2
from tests.support import refusal, structures_command, study_file


def custom(folder, inputs, limit_states, define=None, years=1, more=""):
    tables = {"inputs": inputs, "define": define or {}, "limit_states": limit_states}
    text = f'format = 1\nkind = "custom"\nyears = {years}\nlevels = 3\n'
    for name, table in tables.items():
        text += f"[{name}]\n" + "".join(f"{key} = '''{value}'''\n" for key, value in table.items())
    path = folder / "custom.toml"
    path.write_text(text + more, encoding="utf-8")
    return path


def last_support(path, name="g"):
    margin = structures.run(path)["results"][name]["margin"]
    return approx((margin["lower"][0][-1], margin["upper"][0][-1]), rel=1e-9, abs=1e-9), margin["unit"]


@pytest.mark.parametrize("cover", ["triangular(25, 30, 35) mm", "triangular(0.025, 0.030, 0.035) m"])
def test_carbonation(tmp_path, cover):
    path = study_file(tmp_path, "carbonation", cover=f'"{cover}"')
    assert last_support(path, "carbonation") == ((25 - 5 * math.sqrt(80), 35 - 2.5 * math.sqrt(80)), "mm")
    results = structures.run(path)["results"]["carbonation"]
    assert (results["possible_from"]["value"], results["fully_possible_from"]["value"]) == (25, 74)
    assert list(results["sensitivity"]["value"]) == ["k", "cover"]


@pytest.mark.parametrize(
    ("inputs", "margin", "value", "unit"),
    [
        ({"R": "0.2 MN", "S": "50000 N"}, "R - S", 150, "kN"),
        ({"M": "100 kNm", "w": "10 kN/m", "L": "6 m"}, "M - w*L^2/8", 55, "kNm"),
        ({"f": "30 N/mm²", "F": "100 kN", "A": "50 cm^2"}, "f - F/A", 10, "MPa"),
        ({"a": "1 m", "b": "50 cm"}, "1 - b/a", 0.5, ""),
        ({"a": "4 m^2", "b": "50 cm"}, "sqrt(a) - Max(b, 0)", 1500, "mm"),
        ({"a": "1 m", "b": "50 cm", "F": "1 kN"}, "Piecewise((F, b < a), (-oo, True))", 1, "kN"),
        ({"life": "730.5 days"}, "life - t", 1, "year"),
        ({"c": "30 mm", "k": "1 cm/year^0.3", "n": "0.3"}, "c - k*t^n", 20, "mm"),
        ({"C": "0.6 %", "D": "1000 ppm"}, "C - D", 0.5, "%"),
        ({"share": "80 %", "F": "10 kN"}, "share*F*exp(share - share)", 8, "kN"),
        ({"hot": "104 °F", "cold": "10 °C", "step": "5 °C"}, "hot - (cold + step)", 25, "K"),
        ({"most": "20 degC", "core": "60 degC", "skin": "30 degC"}, "most - (core - skin)", -10, "degC"),
        ({"a": "1e-5 1/K", "hot": "60 degC", "cold": "10 degC", "L": "2 m"}, "a*(hot - cold)*L", 1, "mm"),
        ({"M": "2000 Nm", "F": "1 kN", "L": "08 m", "N": "0.01 MNm"}, "M + N - F*L", 4, "kNm"),
        ({"angle": "30 deg", "F": "10 kN"}, "F*sin(angle)", 5, "kN"),
        ({"f": "0.03 GPa", "s": "1000 kPa"}, "ec2.fctm(fck=f) - s", float(ec2.fctm(fck=30)) - 1, "MPa"),
        (
            {"size": "20 cm", "RH": "50 %", "cement": "R", "T": "293.15 K"},
            "ec2.creep_coefficient(fck=30, h0=size, RH=RH, t0=28, t=t, cement=cement, temperature=T)",
            float(ec2.creep_coefficient(fck=30, h0=200, RH=50, t0=28, t=365.25, cement="R", temperature=20)),
            "",
        ),
        (
            {"c": "5.8 cm", "D": "1.29 cm^2/year", "Cs": "0.1 %", "Cc": "400 ppm"},
            "corrosion.initiation_time(cover=c, diffusion=D, surface_chloride=Cs, critical_chloride=Cc) - t",
            58**2 / (4 * 129 * 0.5951160814499948**2) - 1,
            "year",
        ),
        ({"f": "30", "E": "2", "lambda": "1"}, "ec2.fcm(fck=f) - E*exp(t - lambda) + t", 37, ""),
    ],
)
def test_units_are_carried_through(tmp_path, inputs, margin, value, unit):
    support, shown = last_support(custom(tmp_path, inputs, {"g": margin}))
    assert (support.expected, shown) == (approx((value, value), rel=1e-6), unit)


def test_definitions_come_in_any_order(tmp_path):
    assert last_support(custom(tmp_path, {"x": "2"}, {"g": "a"}, {"a": "b + c", "b": "c^2", "c": "x + 1"})) == (
        (12, 12),
        "",
    )


def test_a_failure_between_two_whole_years_is_found(tmp_path):
    path = custom(tmp_path, {"R": "triangular(1, 5, 6)"}, {"g": "R - 3*exp(-1000*(t - 1.5)^2)"}, years=3)
    result = structures.run(path)["results"]["g"]
    assert min(result["margin"]["lower"][0]) > 0
    assert result["failure_possibility"]["value"] == approx([0, 0, 0.5, 0.5], abs=1e-3)


LENGTH_AND_FORCE = {"cover": "30 mm", "load": "5 kN", "T": "20 degC", "RH": "70 %", "step": "5 K"}


@pytest.mark.parametrize(
    ("define", "margin", "message"),
    [
        ({}, "cover + load", "g: cannot add cover (mm) and load (kN)"),
        ({}, "cover - 5", "give the number as an input with its unit"),
        ({}, "Max(cover, t)", "cannot compare"),
        ({}, "exp(cover)", "the argument of exp must be a plain number, not cover (mm)"),
        ({}, "cover^(t/t)", "its exponent must be one fixed number"),
        ({}, "80 - RH", "80 beside RH (%) could be in that unit or not"),
        ({}, "T + step", "give both in degC, or both in K"),
        ({}, "cover*T", "T (degC) could be a temperature or a difference"),
        ({}, "ec2.fctm(fck=cover)", "ec2.fctm: fck must be in MPa, and cover (mm) cannot be converted"),
        ({}, "ec2.fctm(fk=30)", "did you mean 'fck'"),
        ({}, "ec2.fctm(30)", "by its keyword"),
        ({}, "ec2.fctm()", "lacks fck"),
        ({}, "ec2.fctm(fck=300)", "fck must be from 12 to 90"),
        ({}, "ec2.fctn(fck=30)", "did you mean 'ec2.fctm'"),
        ({}, "covr", "g: the name covr is not known; did you mean 'cover'?"),
        ({}, "cover > 0", "is a condition"),
        ({}, "cover*9**9**9", "too large"),
        ({"a": "b", "b": "2*a"}, "a", "cycle: a uses b uses a"),
        ({"cover": "1"}, "cover", "the name cover is already in use"),
        ({"t": "1"}, "cover", "kept for the time"),
        ({"a": "sqrt(cover/cover - 2)"}, "a", "a is undefined"),
    ],
)
def test_bad_expressions_are_refused_by_name(tmp_path, define, margin, message):
    assert message in refusal("run", custom(tmp_path, LENGTH_AND_FORCE, {"g": margin}, define))


WORDS = "cover load T t 0 2 0.5 oo + - * / ^ ( ) , < if else sqrt( Max( exp( Abs( Heaviside( ec2.fcm(fck= ec2. = ' N"


@pytest.mark.filterwarnings("ignore::fuzzycalc.FuzzycalcWarning")
@settings(max_examples=300)
@given(st.lists(st.sampled_from(WORDS.split()), min_size=1, max_size=7).map(" ".join))
def test_any_expression_gives_a_result_or_one_of_our_errors(tmp_path_factory, text):
    try:
        outcome = structures.run(custom(tmp_path_factory.getbasetemp(), LENGTH_AND_FORCE, {"g": text + " "}, years=0))
    except fc.FuzzycalcError as error:
        outcome = error
    assert isinstance(outcome, dict | fc.FuzzycalcError)


@pytest.mark.parametrize("load", ["2", "triangular(1, 2, 3)"])
def test_a_random_input_gives_a_failure_probability(tmp_path, load):
    inputs = {"R": "normal(mean=4000, sd=1000) N", "S": f"normal(mean={load}, sd=1) kN", "top": "9 kN"}
    path = custom(tmp_path, inputs, {"g": "R - S", "never": "top"})
    results = structures.run(path)["results"]
    for subject in ("g", "system"):
        entry = results[subject]["failure_probability"]
        assert (entry["value"] if load == "2" else entry["lower"][-1])[-1] == approx(0.07865, abs=0.004)
    assert results["system"]["governing_limit_state"]["value"] == "g"
    assert structures_command("run", path, "--out", tmp_path).exit_code == 0
    assert (tmp_path / "failure_probability.png").exists()


def test_design_works_on_own_limit_states(tmp_path):
    design = '[design]\ncost = "cover"\nallowed_possibility = 0\n[design.free]\ncover = ["3 cm", "4 cm", "5 cm"]\n'
    path = custom(
        tmp_path, {"k": "triangular(2.5, 3.5, 5) mm/year^0.5"}, {"g": "cover - k*sqrt(t)"}, years=49, more=design
    )
    assert last_support(path) == ((5, 22.5), "mm")


def test_a_cost_carries_units(tmp_path):
    inputs = {"price": "150 1/m^3", "form": "40 1/m^2", "need": "0.85 m^3"}
    design = '[design]\ncost = "{}"\n[design.free]\nh = ["0.2 m", "0.5 m"]\nA = ["2 m^2", "4.5 m^2"]\n'
    path = custom(tmp_path, inputs, {"g": "h*A - need"}, more=design.format("price*h*A + form*A"))
    assert structures.run(path)["results"]["design"]["cost"]["value"] == approx(230)
    path = custom(tmp_path, inputs, {"g": "h*A - need"}, more=design.format("150*h*A + 40*A"))
    assert "design.cost mixes scales" in refusal("run", path)


def test_the_verdict_on_random_inputs_is_of_the_worst_year(tmp_path):
    path = custom(tmp_path, {"R": "normal(mean=10, sd=2)"}, {"g": "R + 20*t - 9"}, years=3)
    assert structures.run(path)["verdict"][0].startswith("The failure probability is highest in year 0, at 0.3")


def test_a_beam_may_add_limit_states_on_its_own_quantities(tmp_path):
    path = study_file(tmp_path, "thesis-beam", years=0, impact='"2 tonne*m/s^2"')
    added = (
        '[define]\nreserve = "VRd - VEd"\n[limit_states]\nknock = "reserve - impact"\ndeep = "d - span/(10*gamma_c)"\n'
    )
    path.write_text(path.read_text() + added)
    results = structures.run(path)["results"]
    assert results["knock"]["margin"]["lower"][0][0] == approx(results["shear"]["margin"]["lower"][0][0] - 2)
    assert (results["deep"]["margin"]["upper"][0][0], results["deep"]["margin"]["unit"]) == (approx(30), "mm")

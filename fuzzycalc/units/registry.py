"""Units, as people write them."""

import functools
import re
from typing import Any

from fuzzycalc.errors import InputError

_SPELLINGS = str.maketrans({"²": "^2", "³": "^3", "⁴": "^4", "µ": "u", "μ": "u", "·": "*", "⋅": "*", "º": "°"})
_SYMBOLS = {
    "year": "year",
    "day": "days",
    "degree_Celsius": "degC",
    "delta_degree_Celsius": "K",
    "degree_Fahrenheit": "degF",
}
# Pint computes whatever arithmetic it is given, so it sees only names with small powers.
_POWER = r"(\^(-?\d(\.\d{1,3})?|\(-?\d(/[1-9]|\.\d{1,3})?\)))?"
_UNIT = re.compile(rf"(1|\(*([A-Za-z_°]{{1,30}}|%|‰){_POWER})([ */]\(*([A-Za-z_°]{{1,30}}|%){_POWER}\)*){{0,8}}")
_TON = re.compile(r"(?<![a-z_])(k|kilo|m|mega|force_)?ton(s|f|_force)?(?![a-z_])", re.IGNORECASE)
_DECADES = {"mm": 0, "cm": 1, "m": 3}
_LENGTH = re.compile(r"(?P<length>mm|cm|m)(\^(?P<power>[234]))?(?P<rest>/year)?")
# Letter case tells mPa from MPa, so these are only offered, unless a text has lost its case altogether.
_COMMON = ("N", "kN", "MN", "Nmm", "kNm", "MNm", "Pa", "kPa", "MPa", "GPa", "mm", "cm", "m", "kg", "uA", "degC")
_USUAL = {unit.lower(): unit for unit in (*_COMMON, "s", "days", "year", "years")}


@functools.cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    registry.define("kNm = kilonewton * meter")
    registry.define("@alias year = y = yrs")
    return registry


@functools.cache
def parse_unit(text: str) -> Any:
    tidy = " ".join(text.translate(_SPELLINGS).replace("**", "^").replace("℃", "°C").split())
    tidy = re.sub(r" ?([*/^]) ?", r"\1", tidy.replace("° ", "°").replace("deg C", "degC"))
    if _TON.search(tidy):
        raise InputError(
            f"the unit {text!r:.40} is ambiguous; write tonne, short_ton or long_ton for a mass, or tf for 1000 kgf"
        )
    above, stroke, below = tidy.partition("/")  # after a stroke, as in W/m.K, a point could multiply or divide
    tidy = re.sub(r"(?<=[A-Za-z\d])\.(?=[A-Za-z])", "*", above) + stroke + below
    tidy = re.sub(r"(?<=[A-Za-z])([234])\b", r"^\1", tidy)
    tidy = tidy if tidy == "kNm" else re.sub(r"^([kM]?N)([cm]?m)\b", r"\1*\2", tidy)  # Pint's Nm is a count of yarn
    if tidy and not _UNIT.fullmatch(tidy):
        raise InputError(f"cannot read the unit {text!r:.40}")
    try:
        return _registry().parse_units(tidy)
    except Exception:  # Pint lets the errors of Python's tokenizer through, among others
        raise InputError(f"the unit {text!r:.40} is not known{_recased(text)}") from None


def in_usual_case(text: str) -> str:
    return re.sub(r"[A-Za-z]+", lambda word: _USUAL.get(word[0].lower(), word[0]), text)


def _recased(text: str) -> str:
    """A clause that offers the unit in its usual letter case, or nothing if it is in that already."""
    usual = in_usual_case(text)
    return f"; did you mean {usual!r:.40}?" if usual != text else ""


def conversion(given: str, wanted: str) -> tuple[float, float]:
    """The scale and the offset that take a number from one unit to another."""
    if given == wanted:
        return 1.0, 0.0
    # Pint takes a third of a second to load, and most studies convert nothing but lengths.
    old, new = _LENGTH.fullmatch(given), _LENGTH.fullmatch(wanted)
    if old and new and old.group("power", "rest") == new.group("power", "rest"):
        return 10.0 ** ((_DECADES[old["length"]] - _DECADES[new["length"]]) * int(old["power"] or 1)), 0.0
    source, target = parse_unit(given), parse_unit(wanted)
    try:
        offset, one = (_registry().Quantity(value, source).to(target).magnitude for value in (0.0, 1.0))
    except TypeError:  # Pint's errors of dimension and of offset units
        cause = f"cannot be converted to {wanted}" if wanted else "does not belong on a plain number"
        raise InputError(f"the unit {given!r} {cause}{_recased(given)}") from None
    return (float(f"{one - offset:.12g}") if offset else float(one)), float(offset)


def converts(given: str, wanted: str) -> bool:
    try:
        conversion(given, wanted)
    except InputError:
        return False
    return True


def factors_of(text: str) -> dict[str, float]:
    """The named units that a unit is a product of, with their powers."""
    return dict(_registry().Quantity(1, parse_unit(text)).unit_items()) if text else {}


@functools.cache
def symbol_and_size(name: str) -> tuple[str, float, dict[str, float]]:
    """A named unit's symbol, its size in base units, and its dimensions."""
    registry = _registry()
    symbol = _SYMBOLS.get(name) or registry.get_symbol(name).translate(_SPELLINGS)
    return symbol, float(registry.get_root_units(name)[0]), dict(registry.get_dimensionality(name))

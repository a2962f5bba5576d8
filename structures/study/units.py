"""Units, as people write them."""

import functools
import re
from typing import Any

from fuzzycalc import InputError

_SPELLINGS = str.maketrans({"²": "^2", "³": "^3", "⁴": "^4", "µ": "u", "μ": "u", "·": "*", "⋅": "*", "º": "°"})
# Pint computes whatever arithmetic it is given, so it sees only names with small powers.
_POWER = r"(\^(-?\d(\.\d{1,3})?|\(-?\d(/[1-9]|\.\d{1,3})?\)))?"
_UNIT = re.compile(rf"(1|\(*([A-Za-z_°]{{1,30}}|%|‰){_POWER})([ */]\(*([A-Za-z_°]{{1,30}}|%){_POWER}\)*){{0,8}}")


@functools.cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    registry.define("kNm = kilonewton * meter")
    registry.define("Nmm = newton * millimeter")
    registry.define("@alias year = y = yrs")
    return registry


@functools.cache
def parse_unit(text: str) -> Any:
    tidy = " ".join(text.translate(_SPELLINGS).replace("**", "^").replace("℃", "°C").split())
    tidy = re.sub(r" ?([*/^]) ?", r"\1", tidy.replace("° ", "°").replace("deg C", "degC"))
    tidy = re.sub(r"(?<=[A-Za-z])([234])\b", r"^\1", tidy)
    if tidy and not _UNIT.fullmatch(tidy):
        raise InputError(f"cannot read the unit {text!r:.40}")
    try:
        return _registry().parse_units(tidy)
    except Exception:  # Pint lets the errors of Python's tokenizer through, among others
        raise InputError(f"the unit {text!r:.40} is not known") from None


def conversion(given: str, wanted: str) -> tuple[float, float]:
    """The scale and the offset that take a number from one unit to another."""
    if given == wanted:
        return 1.0, 0.0
    source, target = parse_unit(given), parse_unit(wanted)
    try:
        offset, one = (_registry().Quantity(value, source).to(target).magnitude for value in (0.0, 1.0))
    except TypeError:  # Pint's errors of dimension and of offset units
        cause = f"cannot be converted to {wanted}" if wanted else "does not belong on a plain number"
        raise InputError(f"the unit {given!r} {cause}") from None
    return (float(f"{one - offset:.12g}") if offset else float(one)), float(offset)

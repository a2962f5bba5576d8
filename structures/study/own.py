"""What a user may add to a study of a member: inputs, definitions and limit states of their own."""

import unicodedata
from collections.abc import Mapping
from typing import Annotated, Any

import pydantic

import fuzzycalc as fc
from fuzzycalc.errors import naming
from fuzzycalc.symbolic.values import Makers
from fuzzycalc.units.dimensions import Unit
from fuzzycalc.units.registry import converts
from structures.members.member import Member
from structures.parameters import Choice
from structures.study.expressions import EQUATIONS, RESERVED, extended
from structures.study.inputs import read_quantity, split_value
from structures.study.member import MemberStudy

MOST_EXPRESSIONS = 500

# An input is held in the first of these that it can be converted to, and otherwise as it was written.
_HELD_IN = ("mm", "MPa")
_WORDS = {
    option.lower()
    for equation in EQUATIONS.values()
    for parameter in equation.parameters.values()
    if isinstance(parameter.valid, Choice)
    for option in parameter.valid.options
}


def _names_checked(table: dict[str, Any]) -> dict[str, Any]:
    for name in table:
        is_logic = name in ("and", "or", "not", "if", "else", "True", "False")
        if not name.isidentifier() or is_logic or len(name) > 100:
            raise ValueError(f"{name!r:.60} cannot be a name; use letters, digits and underscores")
        if (usual := unicodedata.normalize("NFKC", name)) != name:
            raise ValueError(f"{name!r:.60} cannot be a name; write it as {usual!r:.60}")
    return table


Expressions = Annotated[
    dict[str, str], pydantic.Field(max_length=MOST_EXPRESSIONS), pydantic.AfterValidator(_names_checked)
]


class OwnExpressions(MemberStudy):
    define: Expressions = pydantic.Field(default_factory=dict)
    limit_states: Expressions = pydantic.Field(default_factory=dict)

    def input_units(self) -> dict[str, str]:
        return {name: self.unit_of(name) for name in self.inputs}

    def extend(self, member: Member, given: Mapping[str, Any], units: Mapping[str, str] | None) -> Member:
        return extended(member, given, units, self.define, self.limit_states)


def _is_word(value: Any) -> bool:
    """Whether a value is a choice that some equation takes, such as a class of cement."""
    return isinstance(value, str) and value.strip().lower() in _WORDS


def own_unit(value: Any) -> str:
    """The unit in which an input that no kind declares is held."""
    given = "" if _is_word(value) else split_value(value)[1]
    if str(Unit.parse(given)) == "degF":
        return "degC"
    return next((unit for unit in _HELD_IN if given and converts(given, unit)), given)


def read_own_inputs(table: Mapping[str, Any], makers: Makers) -> dict[str, Any]:
    inputs = {}
    for name, value in table.items():
        if name in RESERVED:
            raise fc.InputError(f"the name {name} is kept for {RESERVED[name]}, and cannot be an input")
        try:
            _names_checked({name: value})
        except ValueError as error:
            raise fc.InputError(f"inputs: {error}") from None
        with naming(name):
            inputs[name] = value if _is_word(value) else read_quantity(value, own_unit(value), makers)
    return inputs

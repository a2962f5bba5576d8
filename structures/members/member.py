"""What the analyses need to know of a member."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

import fuzzycalc as fc
from fuzzycalc.errors import warn
from structures.parameters import Expr

TIME = sp.Symbol("t")  # years since casting


def used_by(expression: Expr, inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs that occur in an expression, in their own order."""
    names = {symbol.name for symbol in expression.free_symbols}
    return {name: value for name, value in inputs.items() if name in names}


@dataclass(frozen=True)
class Member:
    """`limit_states` are named margins with units, which fail at or below zero.

    `requirements` are quantities that must be positive for the member to exist, under the message to give if not.
    `detailing` are ratios that a new design must keep at or below 1, and `counts` the inputs that are whole numbers.
    `oddities` are ratios that are worth their message as a warning if they are above 1 on the inputs' cores.
    """

    limit_states: Mapping[str, Expr]
    requirements: Mapping[str, Expr] = field(default_factory=dict)
    quantities: Mapping[str, Expr] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    detailing: Mapping[str, Expr] = field(default_factory=dict)
    counts: tuple[str, ...] = ()
    oddities: Mapping[str, Expr] = field(default_factory=dict)

    def check(self, inputs: Mapping[str, Any]) -> None:
        for message, room in self.requirements.items():
            used = used_by(room, inputs)
            if fc.possibility(room <= 0, used).witness is not None:
                worst, _ = fc.propagate(room, used, levels=2).witness(0)
                at = ", ".join(f"{name} = {value:g}" for name, value in worst.items())
                raise fc.InputError(f"{message} (at {at}, with lengths in mm)")
        for message, ratio in self.oddities.items():
            if fc.propagate(ratio, used_by(ratio, inputs), levels=2).core[0] > 1:
                warn(message)

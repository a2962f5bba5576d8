"""How long a pitting bar takes to lose a share of its section, and to crack its cover."""

from typing import Annotated

import sympy as sp

from fuzzycalc import Range
from structures.equation import Piecewise, equation
from structures.parameters import Choice, Distance, Expr, Length, Share

FIRST_CRACK = 0.05  # mm wide
_OPENING = {"bottom": 12.5, "top": 10}  # mm of width for each mm of attack

Rate = Annotated[Expr, Range(0, unit="mm/year")]
CrackWidth = Annotated[Expr, Range(FIRST_CRACK, unit="mm")]
Casting = Annotated[str, Choice(tuple(_OPENING))]


@equation("x_loss", unit="mm", source="geometry of a round bar")
def attack_for_loss(*, diameter: Length, loss: Share) -> Expr:
    """The loss of diameter that takes a share of the section."""
    return diameter * (1 - sp.sqrt(1 - loss))


@equation("x_crack", unit="mm", source="Alonso et al. (1998) for the first crack; Rodriguez et al. for its growth")
def attack_for_crack(
    *, cover: Distance, diameter: Length, width: CrackWidth = FIRST_CRACK, casting: Casting = "bottom"
) -> Expr:
    """The depth of attack that opens a crack of some width, over a bar at the bottom or the top of the pour."""
    return (7.53 + 9.32 * cover / diameter) / 1000 + (width - FIRST_CRACK) / _OPENING[casting]


@equation("t_p", unit="year", source="a constant rate of corrosion")
def propagation_time(*, attack: Distance, rate: Rate) -> Expr:
    """Time from initiation to a depth of attack."""
    return Piecewise((sp.oo, rate <= 0), (attack / rate, True))

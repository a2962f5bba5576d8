"""Direct and indirect risk from a tree of hazards, the damage that they do and what follows from it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import sympy as sp

import fuzzycalc as fc
from structures.parameters import Expr
from structures.robustness.measures import PAPER


@dataclass(frozen=True)
class Branch:
    """A hazard, a damage state or an outcome. Its `probability` is given the branch that it grows from.

    The consequence of a damage state is direct, and that of an outcome indirect.
    """

    probability: Expr
    consequence: Expr = sp.S.Zero
    branches: Mapping[str, "Branch"] = field(default_factory=dict)


def walk(branches: Mapping[str, Branch], above: str = "") -> Iterator[tuple[str, Branch]]:
    """Every branch, under its dotted name."""
    for name, branch in branches.items():
        yield above + name, branch
        yield from walk(branch.branches, f"{above}{name}.")


def risks(hazards: Mapping[str, Branch]) -> dict[str, Expr]:
    direct = fc.define("R_dir", _expected(hazards, lambda cost, _: cost), source=f"{PAPER} (6)")
    indirect = fc.define("R_ind", _expected(hazards, lambda _, cost: cost), source=f"{PAPER} (7)")
    total = fc.define("R", direct + indirect, source=f"{PAPER} (5)")
    return {"direct_risk": direct, "indirect_risk": indirect, "total_risk": total}


def implicit_index(hazards: Mapping[str, Branch]) -> tuple[Expr, Expr]:
    """The robustness index, and the part of the total risk that must not be zero for it to exist.

    As a quotient the index has most inputs two or three times, and a search over twenty of them does not close.
    As the root I of (1 - I) R_dir - I R_ind, summed state by state, it has each of them once.
    """
    index = sp.Symbol("robustness index")
    balance = _expected(hazards, lambda direct, indirect: (1 - index) * direct - index * indirect)
    # What scales both risks leaves the index alone, even where it falls to zero.
    _, balance = sp.factor_terms(balance).as_independent(index, as_Add=False)
    return fc.root(balance, index, (0, 1)), sp.Abs(balance.subs(index, 0) - balance.subs(index, 1), evaluate=False)


def _expected(hazards: Mapping[str, Branch], loss: Callable[[Expr, Expr], Expr]) -> Expr:
    """The mean of a loss, which is a function of a damage state's direct and mean indirect consequence."""

    def mean(branches: Mapping[str, Branch], value: Callable[[Branch], Expr]) -> Expr:
        return sp.Add(*(branch.probability * value(branch) for branch in branches.values()))

    def of_damage(damage: Branch) -> Expr:
        return loss(damage.consequence, mean(damage.branches, lambda outcome: outcome.consequence))

    return mean(hazards, lambda hazard: mean(hazard.branches, of_damage))

"""One call for every method of propagation."""

from collections.abc import Mapping
from typing import Any

from fuzzycalc.errors import InputError, warn
from fuzzycalc.numbers import checks
from fuzzycalc.propagation.inputs import Inputs
from fuzzycalc.propagation.model import Model
from fuzzycalc.propagation.result import Result
from fuzzycalc.propagation.verified import verified


def propagate(
    model: Any,
    inputs: Mapping[Any, Any],
    *,
    method: str | None = None,
    levels: Any = 11,
    tolerance: float = 1e-6,
    budget: int | None = None,
) -> Result:
    """The fuzzy value of a model, by the extension principle."""
    if method not in (None, "verified"):
        raise InputError(f"there is no method {method!r}")
    given, at = Inputs(inputs), checks.as_levels(levels)
    for name in given.unknown_between(at):
        warn(f"the input {name} was not computed at all of these levels, so its wider cuts below them are used")
    budget = None if budget is None else checks.count(budget, "budget")
    return verified(Model(model, given), at, checks.share(tolerance, "tolerance"), budget)

"""Reading back what `to_json` wrote."""

import json
from typing import Any

import numpy as np

from fuzzycalc.errors import InputError
from fuzzycalc.intervals import Array, Interval
from fuzzycalc.numbers import checks, shapes
from fuzzycalc.numbers.number import FORMAT, FuzzyNumber, flat
from fuzzycalc.numbers.profiles import Linear, Stepped
from fuzzycalc.propagation.result import Result


def from_json(text: str | bytes) -> FuzzyNumber:
    """The fuzzy number, or the result with its evidence, that `to_json` saved."""
    try:
        record = json.loads(text)
        if record["format"] != FORMAT:
            raise InputError(f"its format is {record['format']!r:.20}, and this release reads format {FORMAT}")
        return _result(record) if "method" in record else _number(record)
    except KeyError as error:
        raise InputError(f"this is not a saved fuzzy number: it lacks {error}") from None
    except (TypeError, ValueError, AttributeError, RecursionError) as error:
        raise InputError(f"this is not a saved fuzzy number: {error}") from None


def _numbers(values: Any, name: str) -> Array:
    return checks.reals(np.array(values, dtype=object), name, finite=False)


def _stack(levels: Any, record: dict[str, Any]) -> Any:
    return shapes.checked_stack(levels, _numbers(record["lower"], "lower"), _numbers(record["upper"], "upper"))


def _number(record: dict[str, Any]) -> FuzzyNumber:
    levels, cuts = _stack(record["levels"], record)
    if "gaussian" in record:
        return shapes.gaussian(**record["gaussian"])
    if "straight" in record:
        knots, at_knots = _stack(record["straight"]["levels"], record["straight"])
        if at_knots.lower.shape[1:] != cuts.lower.shape[1:]:
            raise InputError("its straight flanks and its cuts differ in shape")
        return FuzzyNumber(Linear(knots, flat(at_knots)), levels, cuts.lower.shape[1:])
    return FuzzyNumber(Stepped(levels, flat(cuts)), levels, cuts.lower.shape[1:])


def _result(record: dict[str, Any]) -> Result:
    levels, cuts = _stack(record["levels"], record)
    _, inner = _stack(levels, record["inner"])
    shape = cuts.ends.shape
    return Result(
        levels,
        cuts,
        inner=Interval(inner.ends.reshape(shape)),
        witnesses={name: _numbers(values, name).reshape(shape) for name, values in record["witnesses"].items()},
        gaps=_numbers(record["gaps"], "gaps").reshape(shape[2:]) if record["verified"] else None,
        evaluations=checks.count(record["evaluations"], "evaluations", least=0),
        method=str(record["method"]),
    )

"""What a design must satisfy, and the cases in which candidates have been seen not to."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fuzzycalc as fc
from fuzzycalc.propagation.pointwise import Pointwise
from fuzzycalc.symbolic.compiler import to_graph
from structures.members.member import TIME, Member
from structures.parameters import Expr

Values = NDArray[np.float64]
Designs = Mapping[str, Values]  # the free inputs' nominal values, with one element for each candidate

_AT_THE_LIMIT = 1e-9  # a ratio of exactly 1 meets a detailing limit, whichever way it is rounded


def tidy(values: Values) -> Values:
    """The numbers that were meant, without noise that could carry one past a limit: 0.3 for 3 * 0.1."""
    return np.array([float(f"{value:.14g}") for value in values.tolist()])


@dataclass(frozen=True)
class Free:
    """An input to choose: its nominal `values` in rising order, and the `tolerance` that is added to the one chosen.

    A `continuous` one is a range, which its values sample finely.
    """

    values: Values
    tolerance: fc.FuzzyNumber
    continuous: bool = False


class Constraint:
    """A margin that must stay above zero on a box, which holds the free inputs' deviations and the other inputs.

    A point of the box at which one candidate fails is kept as a case. Most other failing candidates fail in one of
    a few such cases, and plain evaluation rules them out; only `verify` admits a candidate.
    """

    def __init__(self, name: str, margin: Expr, box: Mapping[str, tuple[float, float]]) -> None:
        self.name, self._margin = name, margin
        self._box = {symbol.name: box[symbol.name] for symbol in margin.free_symbols}
        self._model = Pointwise(to_graph(margin, {}))
        self._cases = [{name: (low + high) / 2 for name, (low, high) in self._box.items()}]
        self._verdicts: dict[tuple[float, ...], bool | None] = {}

    @property
    def undecided(self) -> bool:
        """Whether some candidate could be shown neither to pass nor to fail."""
        return None in self._verdicts.values()

    def screen(self, designs: Designs) -> Values:
        """Each candidate's least margin in the known cases; minus infinity where it is undefined."""
        points = {name: np.array([[case[name]] for case in self._cases]) + designs.get(name, 0.0) for name in self._box}
        margins = self._model.evaluate(points, (1, len(next(iter(designs.values())))))
        return np.where(np.isnan(margins), -np.inf, margins).min(axis=0)

    def verify(self, design: Mapping[str, float]) -> bool:
        """Whether the margin is proved to stay above zero on the whole box."""
        key = tuple(value for name, value in design.items() if name in self._box)
        if key not in self._verdicts:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", fc.FuzzycalcWarning)  # the chosen design's assessment gives its own
                self._verdicts[key] = self._search(design)
        return bool(self._verdicts[key])

    def _search(self, design: Mapping[str, float]) -> bool | None:
        if self.screen({name: np.array([value]) for name, value in design.items()})[0] <= 0:
            return False
        box = {
            name: fc.interval(*(tidy(np.add(ends, design[name])) if name in design else ends))
            for name, ends in self._box.items()
        }
        failure = fc.possibility(self._margin <= 0, box)
        if failure.value == 0:
            return True
        worst, _ = fc.propagate(self._margin, box, levels=2, tolerance=1e-3).witness(0)
        for point in filter(None, (worst, failure.witness)):
            case = {name: point[name] - design.get(name, 0.0) for name in self._box}
            if case not in self._cases:
                self._cases.append(case)
        return None if failure.witness is None else False


@dataclass(frozen=True)
class Constraints:
    """`requirements` come first: where one fails there is no member, and the `limits` are undefined."""

    requirements: list[Constraint]
    limits: list[Constraint]

    @classmethod
    def of(
        cls, member: Member, inputs: Mapping[str, Any], free: Mapping[str, Free], years: int, level: float
    ) -> "Constraints":
        """The possibility of failure is at most `level` if there is no failure on that one α-cut."""
        numbers = {**inputs, **{name: each.tolerance for name, each in free.items()}}

        def box(alpha: float, until: int) -> dict[str, tuple[float, float]]:
            cuts = {
                name: value.cut(alpha) if isinstance(value, fc.FuzzyNumber) else (value, value)
                for name, value in numbers.items()
            }
            return cuts | {TIME.name: (0, until)}

        support, life, drawn = box(0, 0), box(level, years), box(1, 0)
        return cls(
            [Constraint(message, room, support) for message, room in member.requirements.items()],
            [Constraint(name, margin, life) for name, margin in member.limit_states.items()]
            + [Constraint(name, 1 + _AT_THE_LIMIT - ratio, drawn) for name, ratio in member.detailing.items()],
        )

    def failing(self, design: Mapping[str, float], among: list[Constraint]) -> list[Constraint]:
        """The requirements that a candidate fails or, if there are none, the limits."""
        unmet = [each for each in self.requirements if not each.verify(design)]
        return unmet or [each for each in among if not each.verify(design)]

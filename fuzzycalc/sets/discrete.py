"""The discrete fuzzy set: a grade for each of finitely many values."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from fuzzycalc.errors import DomainError, FuzzycalcError, InputError
from fuzzycalc.numbers import checks
from fuzzycalc.numbers.number import FuzzyNumber
from fuzzycalc.numbers.profiles import SAME_LEVEL


class FuzzySet(Mapping[Any, float]):
    """An immutable mapping from values, which may be numbers, words or tuples, to grades from 0 to 1.

    A value that is not listed has the grade 0. Numbers that agree to 14 digits are one value, so 0.1 + 0.2 is 0.3.
    """

    def __init__(self, grades: Mapping[Any, float]) -> None:
        if not isinstance(grades, Mapping):
            raise InputError(f"a fuzzy set is made from a dict of values and their grades, not {grades!r:.60}")
        self._values = distinct(grades, "the values of a fuzzy set")
        self._grades = {
            identity(value): _grade(grade, f"the grade of {value!r:.40}") for value, grade in grades.items()
        }

    @classmethod
    def from_number(cls, number: FuzzyNumber, values: Iterable[float]) -> FuzzySet:
        """A fuzzy number's membership at the given values."""
        if not isinstance(number, FuzzyNumber) or number.shape:
            raise InputError(f"from_number needs a single fuzzy number, not {number!r:.60}")
        listed = list(distinct(values, "values").values())
        return cls(dict(zip(listed, [round(grade, 14) for grade in number.membership(listed)], strict=True)))

    def membership(self, value: Any) -> float:
        return self.get(value, 0.0)

    @property
    def height(self) -> float:
        """The highest grade."""
        return max(self.values(), default=0.0)

    @property
    def support(self) -> set[Any]:
        return self.strong_cut(0)

    @property
    def core(self) -> set[Any]:
        return self.cut(1)

    def cut(self, alpha: float) -> set[Any]:
        """The listed values whose grade is at least `alpha`."""
        least = _grade(alpha, "alpha") * (1 - SAME_LEVEL)
        return {value for value, grade in self.items() if grade >= least}

    def strong_cut(self, alpha: float) -> set[Any]:
        """The values whose grade is above `alpha`."""
        most = _grade(alpha, "alpha") * (1 + SAME_LEVEL)
        return {value for value, grade in self.items() if grade > most}

    def complement(self, universe: Iterable[Any] | None = None) -> FuzzySet:
        """1 less each grade, over `universe`, which defaults to the listed values."""
        values = self._values if universe is None else distinct(universe, "the universe")
        if outside := [value for value in self.support if identity(value) not in values]:
            raise InputError(f"the universe lacks {outside[0]!r:.40}, which is in the set")
        return FuzzySet({value: round(1 - self.membership(value), 15) for value in values.values()})

    def union(self, other: Mapping[Any, float]) -> FuzzySet:
        """The larger of the two grades."""
        return self._combine(max, FuzzySet(other))

    def intersection(self, other: Mapping[Any, float]) -> FuzzySet:
        """The smaller of the two grades."""
        return self._combine(min, FuzzySet(other))

    def _combine(self, choose: Callable[[float, float], float], other: FuzzySet) -> FuzzySet:
        values = (self._values | other._values).values()
        return FuzzySet({value: choose(self.membership(value), other.membership(value)) for value in values})

    def image(self, function: Callable[..., Any], *others: Mapping[Any, float]) -> FuzzySet:
        """The extension principle: `function` takes a value from this set, and one from each of the `others`.

        An image's grade is the largest, over the arguments that give it, of the least of their grades. The function
        is not called with values of grade 0.
        """
        if not callable(function):
            raise InputError(f"image needs a function, such as lambda x: x**2, not {function!r:.60}")
        members = [[item for item in FuzzySet(each).items() if item[1] > 0] for each in (self, *others)]
        images: dict[Hashable, tuple[Any, float]] = {}
        for choice in itertools.product(*members):
            arguments, grades = zip(*choice, strict=True)
            value = _call(function, arguments)
            first, best = images.get(key := identity(value), (value, 0.0))
            images[key] = value if value == key else first, max(best, min(grades))
        found = list(images.values())
        return FuzzySet(dict(sorted(found) if all(isinstance(value, numbers.Real) for value, _ in found) else found))

    def centroid(self) -> float:
        """The mean of the values, weighted by their grades."""
        values = self._numbers(self.support)
        return float(np.average(values, weights=[self[value] for value in values]))

    def least_maximum(self) -> float:
        return self._numbers(self.cut(self.height))[0]

    def mean_maximum(self) -> float:
        return float(np.mean(self._numbers(self.cut(self.height))))

    def greatest_maximum(self) -> float:
        return self._numbers(self.cut(self.height))[-1]

    def _numbers(self, values: set[Any]) -> list[float]:
        if not self.height:
            raise DomainError("the set is empty, so no number stands for it")
        if words := [value for value in values if not isinstance(value, numbers.Real)]:
            raise InputError(f"only a set of numbers can be defuzzified, but this one holds {words[0]!r:.40}")
        return sorted(values)

    def __getitem__(self, value: Any) -> float:
        return self._grades[identity(value)]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._values.values())

    def __len__(self) -> int:
        return len(self._values)

    def __eq__(self, other: object) -> bool:
        """Whether every value has the same grade in both. It does not matter whether a grade of 0 is listed."""
        if not isinstance(other, Mapping):
            return NotImplemented
        return _members(self) == _members(other)

    def __hash__(self) -> int:
        return hash(frozenset(_members(self).items()))

    def __repr__(self) -> str:
        return f"FuzzySet({dict(self)})"

    __invert__, __or__, __and__ = complement, union, intersection


def identity(value: Any) -> Hashable:
    """What a value is known by: rounding in the last bits does not make a number a new one."""
    if isinstance(value, tuple):
        return tuple(map(identity, value))
    if not isinstance(value, Hashable) or value != value:
        raise InputError(f"{value!r:.60} cannot be a value of a fuzzy set; use numbers, words or tuples")
    return float(f"{value:.14g}") if isinstance(value, float) and not value.is_integer() else value


def distinct(values: Iterable[Any], name: str) -> dict[Hashable, Any]:
    """Values under their identities, in order, with NumPy's numbers as Python's."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list, not {values!r:.60}")
    found: dict[Hashable, Any] = {}
    for value in map(_native, values):
        if (key := identity(value)) in found:
            raise InputError(f"{value!r:.40} is given twice in {name}")
        found[key] = value
    return found


def _native(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _members(grades: Mapping[Any, float]) -> dict[Hashable, float]:
    return {identity(value): grade for value, grade in grades.items() if grade != 0}


def _grade(value: Any, name: str) -> float:
    if isinstance(value, float) and 0 <= value <= 1:
        return float(value)
    grade = checks.grades(value, name)
    if grade.ndim:
        raise InputError(f"{name} must be a single number, not {value!r:.60}")
    return float(grade)


def _call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    def undefined(cause: object) -> DomainError:
        return DomainError(f"the function is undefined at {', '.join(map(repr, arguments))}: {cause}")

    try:
        with np.errstate(divide="raise", invalid="raise"):
            value = _native(function(*arguments))
    except FuzzycalcError:
        raise
    except (ArithmeticError, ValueError) as error:
        raise undefined(error) from error
    if isinstance(value, complex) or (isinstance(value, float) and np.isnan(value)):
        raise undefined(f"it gives {value}")
    return float(value) if getattr(value, "is_number", False) else value  # SymPy's numbers

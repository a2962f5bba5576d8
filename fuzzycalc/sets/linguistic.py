"""The linguistic variable: words that stand for fuzzy numbers."""

from collections.abc import Iterator, Mapping

from fuzzycalc.errors import DomainError, InputError, suggestion
from fuzzycalc.numbers import checks
from fuzzycalc.numbers.number import FuzzyNumber
from fuzzycalc.sets.discrete import FuzzySet


class UnknownTerm(InputError, KeyError):
    """Bad input to a user, and a missing key to a mapping."""

    __str__ = InputError.__str__  # KeyError would put the message in quotes


class LinguisticVariable(Mapping[str, FuzzyNumber]):
    """An immutable mapping from terms, such as "low" and "high", to fuzzy numbers in one `unit`."""

    def __init__(self, name: str, terms: Mapping[str, FuzzyNumber], *, unit: str = "") -> None:
        if not isinstance(terms, Mapping) or not terms:
            raise InputError(f"{name} needs a dict of terms and their fuzzy numbers, not {terms!r:.60}")
        for term, number in terms.items():
            if not isinstance(term, str) or not isinstance(number, FuzzyNumber) or number.shape:
                raise InputError(f"{name}: {term!r:.40} must be a word for a single fuzzy number, not {number!r:.60}")
        self._name, self._terms, self._unit = name, dict(terms), unit

    @property
    def name(self) -> str:
        return self._name

    @property
    def unit(self) -> str:
        return self._unit

    def grades(self, value: float) -> FuzzySet:
        """How well each term describes a value."""
        point = checks.reals(value, self._name)
        if point.ndim:
            raise InputError(f"{self._name} must be a single number, not {value!r:.60}")
        return FuzzySet({term: round(number.membership(point), 14) for term, number in self.items()})

    def classify(self, value: float) -> str:
        """The term that describes a value best; the first of those that do so equally."""
        grades = self.grades(value)
        if not grades.height:
            raise DomainError(f"no term of {self._name} describes {value:g} {self._unit}".strip())
        return max(grades, key=grades.membership)

    def __getitem__(self, term: str) -> FuzzyNumber:
        if term not in self._terms:
            hint = suggestion(str(term), self._terms) or f"; there are {', '.join(self._terms)}"
            raise UnknownTerm(f"{self._name} has no term {term!r:.40}{hint}")
        return self._terms[term]

    def __iter__(self) -> Iterator[str]:
        return iter(self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    def __hash__(self) -> int:
        return hash(frozenset(self._terms))

    def __repr__(self) -> str:
        return f"LinguisticVariable({self._name!r}, {self._terms}, unit={self._unit!r})"

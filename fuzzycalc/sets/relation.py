"""The fuzzy relation: a grade for each pair of values from two lists."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from fuzzycalc.errors import InputError
from fuzzycalc.intervals import Array
from fuzzycalc.numbers import checks
from fuzzycalc.numbers.number import read_only
from fuzzycalc.sets.discrete import FuzzySet, distinct, identity


class Relation:
    """An immutable matrix of `grades`, with a value for each of its `rows` and `columns`: 0, 1, ... by default.

    Relations are lined up by those values, never by position.
    """

    def __init__(
        self, grades: ArrayLike, *, rows: Iterable[Any] | None = None, columns: Iterable[Any] | None = None
    ) -> None:
        self._grades = checks.grades(grades, "the grades of a relation")
        if self._grades.ndim != 2 or not self._grades.size:
            raise InputError(f"the grades of a relation must be a matrix, but their shape is {self._grades.shape}")
        height, width = self._grades.shape
        self._rows = distinct(range(height) if rows is None else rows, "rows")
        self._columns = distinct(range(width) if columns is None else columns, "columns")
        if (len(self._rows), len(self._columns)) != (height, width):
            raise InputError(
                f"the grades are {height} by {width}, but {len(self._rows)} rows "
                f"and {len(self._columns)} columns are named"
            )

    @classmethod
    def product(cls, first: Mapping[Any, float], second: Mapping[Any, float]) -> Relation:
        """The Cartesian product of two fuzzy sets: each pair has the smaller of its two grades."""
        first, second = FuzzySet(first), FuzzySet(second)
        return cls(np.minimum.outer(list(first.values()), list(second.values())), rows=first, columns=second)

    @property
    def grades(self) -> Array:
        return read_only(self._grades)

    @property
    def rows(self) -> tuple[Any, ...]:
        return tuple(self._rows.values())

    @property
    def columns(self) -> tuple[Any, ...]:
        return tuple(self._columns.values())

    @property
    def T(self) -> Relation:
        """The transpose."""
        return Relation(self._grades.T, rows=self.columns, columns=self.rows)

    def complement(self) -> Relation:
        return self._with(np.round(1 - self._grades, 15))

    def union(self, other: Relation) -> Relation:
        """The larger of the two grades of each pair."""
        return self._with(np.maximum(self._grades, self._lined_up(other)))

    def intersection(self, other: Relation) -> Relation:
        """The smaller of the two grades of each pair."""
        return self._with(np.minimum(self._grades, self._lined_up(other)))

    @overload
    def compose(self, other: Relation) -> Relation: ...

    @overload
    def compose(self, other: Mapping[Any, float]) -> FuzzySet: ...

    def compose(self, other: Relation | Mapping[Any, float]) -> Relation | FuzzySet:
        """The max-min composition, also written `r @ s`, through this relation's columns.

        They must be the rows of the other relation, or hold the values of the fuzzy set. `a @ r` is `r.T @ a`.
        """
        if not isinstance(other, Relation):
            through = self._as_column(FuzzySet(other))
            return FuzzySet(dict(zip(self.rows, np.minimum(self._grades, through).max(axis=1), strict=True)))
        if self._columns.keys() != other._rows.keys():
            hint = "; transpose the second with .T" if self._columns.keys() == other._columns.keys() else ""
            raise InputError(
                f"the columns of the first relation, {self.columns!r:.80}, "
                f"must be the rows of the second, {other.rows!r:.80}{hint}"
            )
        second = other._grades[_places(self._columns, other._rows)]
        grades = [np.minimum(row[:, None], second).max(axis=0) for row in self._grades]
        return Relation(grades, rows=self.rows, columns=other.columns)

    def _as_column(self, values: FuzzySet) -> list[float]:
        if unknown := [value for value in values.support if identity(value) not in self._columns]:
            raise InputError(f"the set holds {unknown[0]!r:.40}, but the relation has only {self.columns!r:.80}")
        return [values.membership(value) for value in self.columns]

    def _with(self, grades: Array) -> Relation:
        return Relation(grades, rows=self.rows, columns=self.columns)

    def _has_pairs_of(self, other: Relation) -> bool:
        return self._rows.keys() == other._rows.keys() and self._columns.keys() == other._columns.keys()

    def _lined_up(self, other: Relation) -> Array:
        if not isinstance(other, Relation) or not self._has_pairs_of(other):
            raise InputError("both must be relations, with the same rows and the same columns")
        return other._grades[np.ix_(_places(self._rows, other._rows), _places(self._columns, other._columns))]

    def __getitem__(self, pair: tuple[Any, Any]) -> float:
        """The grade of a row's value and a column's value."""
        row, column = map(identity, pair)
        return float(self._grades[_places([row], self._rows)[0], _places([column], self._columns)[0]])

    def __matmul__(self, other: Any) -> Any:
        return self.compose(other) if isinstance(other, Relation | Mapping) else NotImplemented

    def __rmatmul__(self, other: Mapping[Any, float]) -> FuzzySet:
        return self.T.compose(other) if isinstance(other, Mapping) else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Relation):
            return NotImplemented
        return self._has_pairs_of(other) and np.array_equal(self._grades, self._lined_up(other))

    def __hash__(self) -> int:
        return hash((frozenset(self._rows), frozenset(self._columns)))

    def __repr__(self) -> str:
        return f"Relation({self._grades.tolist()}, rows={self.rows}, columns={self.columns})"

    __invert__, __or__, __and__ = complement, union, intersection


def _places(wanted: Iterable[Hashable], within: Iterable[Hashable]) -> list[int]:
    places = {key: place for place, key in enumerate(within)}
    return [places[key] for key in wanted]

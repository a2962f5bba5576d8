"""Qualitative opinions, aggregated by Mamdani's rule."""

import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import fuzzycalc as fc

Grades = Mapping[Any, float]


@dataclass(frozen=True)
class Aggregate:
    """The `relation` from size to weight that the opinions make together, and each size's composition with it."""

    relation: fc.Relation
    compositions: tuple[fc.FuzzySet, ...]

    @property
    def opinion(self) -> fc.FuzzySet:
        """The composition that stands for all: the highest, and the first of equals."""
        return max(self.compositions, key=lambda each: each.height)


def aggregate_opinions(opinions: Iterable[tuple[Grades, Grades]]) -> Aggregate:
    """Each opinion is a pair of discrete fuzzy sets: the size of an influence, and the weight that it is given."""
    pairs = [(fc.FuzzySet(size), fc.FuzzySet(weight)) for size, weight in opinions]
    if not any(size.height and weight.height for size, weight in pairs):
        raise fc.InputError("at least one opinion needs a size and a weight with a grade above 0")
    all_sizes, all_weights = (functools.reduce(fc.FuzzySet.union, each) for each in zip(*pairs, strict=True))
    # Meeting a set with the union of all changes no grade, and lists it over every value that any opinion uses.
    products = (fc.Relation.product(all_sizes & size, all_weights & weight) for size, weight in pairs)
    relation = functools.reduce(fc.Relation.union, products)
    return Aggregate(relation, tuple(size @ relation for size, _ in pairs))

"""Discrete fuzzy sets, the relations between them, and linguistic variables."""

from fuzzycalc.sets.discrete import FuzzySet
from fuzzycalc.sets.linguistic import LinguisticVariable
from fuzzycalc.sets.relation import Relation

__all__ = ["FuzzySet", "LinguisticVariable", "Relation"]

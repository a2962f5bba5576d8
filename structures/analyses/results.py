"""The shape in which every analysis reports: `results[subject][quantity]`, and a verdict in words."""

import contextlib
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import fuzzycalc as fc

Entry = dict[str, Any]
Progress = Callable[[str, float], None]  # what is being done, and the share that is done


def no_progress(task: str, done: float) -> None:
    """Report nothing."""


@dataclass
class Findings:
    """`axes` are lists other than the years that an entry may run `by`, such as depths.

    An entry with `headline=True` is shown in the summary; with `headline="last"`, only at the last year.
    `equations` are named quantities to write out in a report, with `inputs` giving their symbols' values.
    """

    verdict: list[str]
    results: dict[str, dict[str, Entry]]
    notes: list[str] = field(default_factory=list)
    axes: dict[str, Any] = field(default_factory=dict)
    equations: list[Any] = field(default_factory=list)
    inputs: dict[str, Any] = field(default_factory=dict)


def fuzzy(number: fc.FuzzyNumber, unit: str = "", *, by: str | None = None, **more: Any) -> Entry:
    """A fuzzy quantity, indexed by level and then by the axis `by`, if it has one."""
    entry = {"unit": unit, "lower": number.lower, "upper": number.upper, "verified": False}
    if isinstance(number, fc.Result):
        entry |= {"verified": number.verified, "gap": number.gap}
    return entry | ({"by": by} if by else {}) | more


def crisp(value: Any, unit: str = "", *, by: str | None = None, **more: Any) -> Entry:
    return {"value": value} | ({"unit": unit} if unit else {}) | ({"by": by} if by else {}) | more


@contextlib.contextmanager
def about(subject: str) -> Iterator[None]:
    """Say in each of our warnings what it is about."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", fc.FuzzycalcWarning)
        yield
    for each in caught:
        warnings.warn(f"{subject}: {each.message}", each.category, stacklevel=3)

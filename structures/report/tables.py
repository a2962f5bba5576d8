"""The tables that sum a result up."""

import math
from dataclasses import dataclass

from fuzzycalc.numbers.digits import format_outward
from structures.report.reading import Entry, Result, entries, numbers, words

_MOST_ROWS = 11


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]


def summary_tables(result: Result) -> list[Table]:
    return [table for table in (_by_year(result), _fuzzy_quantities(result)) if table.rows]


def _by_year(result: Result) -> Table:
    columns = {
        subject: entry["value"] for subject, quantity, entry in entries(result) if quantity == "failure_possibility"
    }
    columns["system necessity"] = result["results"]["system"]["failure_necessity"]["value"]
    years = result["years"]
    rows = [[str(years[row]), *(_grade(values[row]) for values in columns.values())] for row in _some_rows(len(years))]
    return Table("Possibility of failure by each year", ["year", *columns], rows)


def _fuzzy_quantities(result: Result) -> Table:
    rows = [
        [subject, words(quantity), entry["unit"], _cut(entry, 0), _cut(entry, -1), _claim(entry)]
        for subject, quantity, entry in entries(result)
        if "lower" in entry
    ]
    return Table(f"At year {result['years'][-1]}", ["", "quantity", "unit", "support", "core", ""], rows)


def _some_rows(count: int) -> list[int]:
    """Round steps, and the last row."""
    step = next(each for power in range(4) for base in (1, 2, 5) if (each := base * 10**power) * _MOST_ROWS >= count)
    return sorted({*range(0, count, step), count - 1})


def _grade(value: float) -> str:
    """Three decimals that never pass a small grade off as 0, or a large one as 1."""
    return f"{value:g}" if value in (0, 1) else f"{min(max(value, 0.001), 0.999):.3f}"


def _cut(entry: Entry, level: int) -> str:
    lower, upper = (float(numbers(entry[end][level]).flat[-1]) for end in ("lower", "upper"))
    if math.isclose(lower, upper, rel_tol=1e-9, abs_tol=1e-12):
        return f"{lower:.4g}"
    return "{} to {}".format(*format_outward(lower, upper, 4))


def _claim(entry: Entry) -> str:
    return f"verified, gap {float(entry['gap']):.1g}" if entry["verified"] else "estimate"

"""An input that is a column of measurements: measurements("survey.csv", "cover") mm."""

import ast
import re
from pathlib import Path
from typing import Any

import fuzzycalc as fc
from fuzzycalc.errors import suggestion, warn
from fuzzycalc.symbolic.syntax import syntax_tree
from fuzzycalc.symbolic.values import read_value, split_unit
from fuzzycalc.units.registry import conversion
from structures.study.tables import Sheet, folded, read_sheet, split_heading

_CALL = re.compile(r"\s*(measurements\s*\(.*?['\"]\s*\))([^'\"]*)", re.DOTALL)
_ARGUMENTS = ("file", "column", "sheet")
_MISSING = {"", "-", "\N{EN DASH}", "\N{EM DASH}", "na", "n/a", "#n/a", "n.a."}
_SUMMARY = re.compile(
    r"(n|(?i:(sub|grand )?total|sum|mean|average|avg|median|min(imum)?|max(imum)?|range|count|variance|cov"
    r"|s\.? ?d|st(andar)?d?\.? ?dev(iation)?|std)( (value|of \w+))?)\W*"
)


def with_measurements(name: str, value: Any, folder: Path) -> Any:
    """The value as it is or, if it names measurements, their cuts written out, so that it needs no file."""
    if not isinstance(value, str) or not value.lstrip().startswith("measurements"):
        return value
    if not (call := _CALL.fullmatch(value)):
        raise fc.InputError("write it as measurements('survey.csv', 'column'), and then its unit")
    given = _arguments(call[1])
    path, column = folder / given["file"], given.get("column", name)
    sheet = read_sheet(path, [column], given.get("sheet"))
    try:
        values, unit = _column(sheet, column, call[2].strip())
        number = fc.from_measurements(values)
    except fc.InputError as error:
        raise fc.InputError(f"{path}: {error}") from None
    return f"from_cuts({len(number.levels)}, {number.lower.tolist()}, {number.upper.tolist()}) {unit}"


def _arguments(call: str) -> dict[str, str]:
    tree = syntax_tree(call)
    if isinstance(tree, ast.Call) and len(tree.args) <= len(_ARGUMENTS):
        given = dict(zip(_ARGUMENTS, tree.args, strict=False)) | {each.arg or "": each.value for each in tree.keywords}
        texts = {
            key: each.value
            for key, each in given.items()
            if isinstance(each, ast.Constant) and isinstance(each.value, str)
        }
        if len(texts) == len(tree.args) + len(tree.keywords) and "file" in texts and set(texts) <= set(_ARGUMENTS):
            return texts
    raise fc.InputError(f"measurements takes ({', '.join(_ARGUMENTS)}), each a text in quotation marks")


def _place(header: list[str], column: str) -> int:
    names = [split_heading(heading)[0] for heading in header]
    for spell in (str, folded):
        places = [
            place for place, both in enumerate(zip(header, names, strict=True)) if spell(column) in map(spell, both)
        ]
        if len(places) > 1:
            raise fc.InputError(f"{len(places)} columns are named {column!r}")
        if places:
            return places[0]
    raise fc.InputError(f"there is no column {column!r}{suggestion(column, names) or f'; there are {names!s:.200}'}")


def _column(sheet: Sheet, column: str, stated_unit: str) -> tuple[list[float], str]:
    """The numbers of a column, and their unit, which the study, the heading or the cells may give."""
    place = _place(sheet.header, column)
    unit, headed = stated_unit, split_heading(sheet.header[place])[1]
    if unit and headed and conversion(headed, unit) != (1, 0):
        raise fc.InputError(f"the column {sheet.header[place]!r} is in {headed}, but the study says {unit}")
    unit = unit or headed
    values: list[float] = []
    for number, cells in sheet.rows:
        cell = cells[place]
        if len(cells) > len(sheet.header):
            raise fc.InputError(
                f"row {number} has more cells than the header; is a decimal comma not in quotation marks?"
            )
        if cell.casefold() in _MISSING:
            continue
        if label := next(filter(_SUMMARY.fullmatch, cells), None):
            warn(f"row {number}, {label!r}, is left out of the measurements")
            continue
        try:
            text, own_unit = split_unit(cell)
            if own_unit and not unit and values:
                raise fc.InputError("the rows above it have no unit")
            unit = unit or own_unit
            scale, offset = conversion(own_unit or unit, unit)
            values.append(read_value(text, scale=scale, offset=offset, makers={}))
        except fc.InputError as error:
            raise fc.InputError(
                f"row {number}, column {column!r}: {cell!r:.60} is not a measurement ({error})"
            ) from None
    return values, unit

"""Decimal commas and thousands separators. A number that could be read two ways is never guessed."""

import re
from collections import defaultdict

_NUMBER = re.compile(r"([-+\N{MINUS SIGN}]?)(\d[\d.,' ]*\d|[.,]?\d+)([eE][-+]?\d+)?((?: ?[^\d\s.,-].*)?)")
_IN_A_SHAPE = re.compile(r"(?<![\w.])\d+(?:[.,]\d+)+")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_OTHER = {".": ",", ",": "."}

Rows = list[tuple[int, list[str]]]


def with_decimal_points(rows: Rows, delimiter: str | None) -> Rows:
    """The rows with every number written as in Python. `delimiter` is None for a workbook.

    A cell that could be read two ways becomes a text that says so, which is an error only if the cell is used.
    """
    marks: dict[int, set[str | None]] = defaultdict(set)
    for _, cells in rows:
        for column, cell in enumerate(cells):
            marks[column].update(map(_decimal_mark, _numbers_in(cell)))
    # A column's own numbers decide. Failing that the dialect does, since other columns may hold labels such as 1.1.
    has_commas = delimiter == ";" or any("," in each for each in marks.values())
    usual = "," if has_commas else "."
    decimals = {column: "".join(sorted(filter(None, each))) or usual for column, each in marks.items()}
    return [
        (number, [_rewritten(cell, decimals[column], delimiter is None) for column, cell in enumerate(cells)])
        for number, cells in rows
    ]


def _is_parted_shape(cell: str) -> bool:
    """A shape in which a comma between two digits does not part two numbers, because something else does."""
    return bool(re.match(r"\w+ ?\(", cell)) and (";" in cell or ", " in cell) and "'" not in cell


def _numbers_in(cell: str) -> list[str]:
    if _is_parted_shape(cell):
        return _IN_A_SHAPE.findall(cell)
    return [number[2]] if (number := _NUMBER.fullmatch(cell)) else []


def _decimal_mark(digits: str) -> str | None:
    """The mark that a number shows to be the decimal one, if it shows any."""
    if _EITHER.fullmatch(digits) or not re.search("[.,]", digits):
        return None
    return next((mark for mark in _OTHER if _is_written_with(digits, mark)), None)


def _is_written_with(digits: str, decimal: str) -> bool:
    return bool(re.fullmatch(rf"(\d*|[1-9]\d{{0,2}}([{_OTHER[decimal]}' ]\d{{3}})+)([{decimal}]\d+)?", digits))


def _rewritten(cell: str, decimal: str, points_are_decimal: bool) -> str:
    for digits in _numbers_in(cell):
        either = _EITHER.fullmatch(digits)
        if either and either[1] != decimal and not (points_are_decimal and either[1] == "."):
            return (
                f"ambiguous: {digits} could be {float(digits.replace(',', '.')):g} or {digits.replace(either[1], '')}"
            )
    if _is_parted_shape(cell):
        return _IN_A_SHAPE.sub(lambda number: _plain(number[0]), cell).replace(";", ",")
    if number := _NUMBER.fullmatch(cell):
        sign, digits, exponent, unit = number.groups("")
        return sign.replace("\N{MINUS SIGN}", "-") + _plain(digits) + exponent + unit
    return cell


def _plain(digits: str) -> str:
    mark = either[1] if (either := _EITHER.fullmatch(digits)) else _decimal_mark(digits) or "."
    return re.sub(f"[{_OTHER[mark]}' ]", "", digits).replace(",", ".") if _is_written_with(digits, mark) else digits

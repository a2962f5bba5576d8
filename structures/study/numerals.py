"""Decimal commas and thousands separators. A number that could be read two ways is never guessed."""

import re

from fuzzycalc import InputError

_NUMBER = re.compile(r"([-+\N{MINUS SIGN}]?)(\d[\d.,' ]*\d|[.,]?\d+)([eE][-+]?\d+)?((?: ?[^\d\s.,-].*)?)")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_OTHER = {".": ",", ",": "."}


def with_decimal_points(rows: list[tuple[int, list[str]]], delimiter: str | None) -> list[tuple[int, list[str]]]:
    """The rows with every number written as in Python. `delimiter` is None for a workbook."""
    seen = {_decimal_mark(number[2]) for _, cells in rows for cell in cells if (number := _NUMBER.fullmatch(cell))}
    marks = seen & {".", ","}
    # A point is a decimal point unless the table shows otherwise, or is in the dialect of those who write commas.
    if len(marks) == 1:
        decimal = marks.pop()
    elif delimiter == ";":
        decimal = "" if marks else ","
    else:
        decimal = "." if not marks or delimiter is None else ""
    return [(number, [_rewritten(cell, decimal, number, delimiter) for cell in cells]) for number, cells in rows]


def _decimal_mark(digits: str) -> str | None:
    """The mark that a number shows to be the decimal one, if it shows any."""
    if _EITHER.fullmatch(digits) or not re.search("[.,]", digits):
        return None
    return next((mark for mark in _OTHER if _is_written_with(digits, mark)), None)


def _is_written_with(digits: str, decimal: str) -> bool:
    return bool(re.fullmatch(rf"(\d*|[1-9]\d{{0,2}}([{_OTHER[decimal]}' ]\d{{3}})+)([{decimal}]\d+)?", digits))


def _rewritten(cell: str, decimal: str, row: int, delimiter: str | None) -> str:
    if re.match(r"\w+ ?\(", cell):
        return _shape(cell)
    if not (number := _NUMBER.fullmatch(cell)):
        return cell
    sign, digits, exponent, unit = number.groups("")
    if either := _EITHER.fullmatch(digits):
        if either[1] != decimal and (delimiter is not None or either[1] == ","):
            both = f"{digits.replace(',', '.')} or {digits.replace(either[1], '')}"
            raise InputError(
                f"row {row}: {cell!r:.40} could be {both}; write it with no thousands separator or with four decimals"
            )
        mark = either[1]
    else:
        mark = _decimal_mark(digits) or "."
    if not _is_written_with(digits, mark):
        return cell
    plain = re.sub(f"[{_OTHER[mark]}' ]", "", digits).replace(",", ".")
    return f"{sign.replace(chr(0x2212), '-')}{plain}{exponent}{unit}"


def _shape(cell: str) -> str:
    """A shape whose numbers have decimal commas, and are then parted by semicolons or by a comma and a space."""
    if ";" in cell or ", " in cell:
        return re.sub(r"(?<=\d),(?=\d)", ".", cell).replace(";", ",") if "." not in cell else cell.replace(";", ",")
    return cell

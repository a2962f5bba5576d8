"""Tables as people really save them: CSV in any dialect, and xlsx."""

import bisect
import csv
import io
import itertools
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from fuzzycalc.errors import InputError, suggestion
from fuzzycalc.units.registry import in_usual_case
from structures.study.numerals import with_decimal_points
from structures.study.text import LARGEST_FILE, read_bytes, read_text

MOST_ROWS = 200_000
MOST_COLUMNS = 1000

Row = tuple[int, list[str]]  # its number in the file, and its cells


class _Page(NamedTuple):
    """A worksheet. Each merged range is its first column, first row, last column and last row, counted from 1."""

    rows: list[Row]
    merged: list[tuple[int, int, int, int]]


@dataclass(frozen=True)
class Sheet:
    """Trimmed texts, with no empty row and with decimal points. A row is at least as long as the header."""

    header: list[str]
    rows: list[Row]


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit of a heading such as "cover (mm)" or "cover [mm]"."""
    match = re.fullmatch(r"(.*?\S)\s*(?:\((.*)\)|\[(.*)\])", heading, re.DOTALL)
    name, unit = (match[1], (match[2] or match[3] or "").strip()) if match else (heading, "")
    return name, in_usual_case(unit) if heading.isupper() else unit


def folded(name: str) -> str:
    """A name without its letter case, and with spaces and underscores alike."""
    return "_".join(name.casefold().replace("_", " ").split())


def read_sheet(
    path: Path, expected: Collection[str] = (), sheet: str | None = None, *, fill_merged: bool = False
) -> Sheet:
    """The table under the header, which is the first full row; one that holds an `expected` name if there is one.

    The value of a merged range stands in its first cell or, with `fill_merged`, in each.
    """
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or protected Excel file; save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        (rows, merged), delimiter = _page(data, path, expected, sheet), None
    else:
        (rows, delimiter), merged = _csv_rows(read_text(path), path), []
    if not rows:
        raise InputError(f"{path} is empty")
    start = _header_place(rows, expected)
    if fill_merged:
        _fill(rows[start][1], rows[start + 1 :], merged)
    indent = min(next(place for place, cell in enumerate(cells) if cell) for _, cells in rows[start:])
    (_, header), *body = ((number, cells[indent:]) for number, cells in rows[start:])
    body = [(number, cells + [""] * (len(header) - len(cells))) for number, cells in body if cells != header]
    return Sheet(header, with_decimal_points(body, delimiter))


def _fill(header: list[str], body: list[Row], merged: list[tuple[int, int, int, int]]) -> None:
    """Copy each merged range's value to its other cells that have a heading. An empty row stays left out."""
    numbers = [number for number, _ in body]
    for left, top, right, bottom in merged:
        rows = body[bisect.bisect_left(numbers, top) : bisect.bisect_right(numbers, bottom)]
        if not rows or rows[0][0] != top or not (value := "".join(rows[0][1][left - 1 : left])):
            continue
        for _, cells in rows:
            cells += [""] * (len(header) - len(cells))
            for place in range(left - 1, min(right, len(header))):
                if header[place]:
                    cells[place] = value


def _tidy(numbered: Any, path: Path) -> list[Row]:
    rows = []
    for count, (number, cells) in enumerate(numbered):
        if count >= MOST_ROWS or len(cells) > MOST_COLUMNS:
            raise InputError(f"{path} has more than {MOST_ROWS} rows or {MOST_COLUMNS} columns")
        trimmed = [" ".join(cell.replace("\N{ZERO WIDTH SPACE}", "").split()) for cell in cells]
        while trimmed and not trimmed[-1]:
            trimmed.pop()
        if trimmed:
            rows.append((number, trimmed))
    return rows


def _names(cells: list[str], expected: Collection[str]) -> bool:
    wanted = {folded(name) for name in expected}
    return any(folded(cell) in wanted or folded(split_heading(cell)[0]) in wanted for cell in cells)


def _header_place(rows: list[Row], expected: Collection[str]) -> int:
    filled = [sum(map(bool, cells)) for _, cells in rows]
    usual = max(Counter(filled).items(), key=lambda each: (each[1], each[0]))[0]
    named = [place for place, (_, cells) in enumerate(rows[:100]) if _names(cells, expected)]
    full = [place for place in named or range(len(rows)) if filled[place] >= usual]
    return (full or named)[0]


def _csv_rows(text: str, path: Path) -> tuple[list[Row], str]:
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    text = text[declared.end() - 1 :] if declared else text
    readings = {each: _split(text, each, path) for each in ([declared[1]] if declared else ";\t|,") if each in text}

    def evidence(delimiter: str) -> int:
        """The rows that it splits into the commonest number of cells."""
        return max(Counter(len(cells) for _, cells in readings[delimiter] if len(cells) > 1).values(), default=0)

    delimiter = max(readings, key=evidence, default=",")
    rows = readings.get(delimiter) or _split(text, delimiter, path)
    # One column of decimal commas looks like two under a header that has only one.
    split = [",".join(cells) for _, cells in rows if len(cells) > 1]
    if delimiter == "," and split and all(re.fullmatch(r"[-+]?[\d. ]+,\d+(\s*[^\d,][^,]*)?", row) for row in split):
        return _split(text, ";", path), ""
    _refuse_open_quotes(text, delimiter, path)
    return rows, delimiter


def _refuse_open_quotes(text: str, delimiter: str, path: Path) -> None:
    """A cell may hold a line break, but not what looks like a whole further row."""
    for number, cells in enumerate(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), start=1):
        later_lines = [line for cell in cells for line in cell.split("\n")[1:]]
        if any(line.count(delimiter) >= max(1, len(cells) - 1) for line in later_lines):
            raise InputError(f"{path}, row {number}: a quotation mark is left open, and takes in the rows below")


def _split(text: str, delimiter: str, path: Path) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return _tidy(((number, _rejoined(cells, delimiter)) for number, cells in enumerate(reader, start=1)), path)
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}; is a quotation mark left open?") from None


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Mend a shape that was typed without quotes, and so was split at its commas."""
    joined: list[str] = []
    depth = 0
    for cell in cells:
        if depth > 0:
            joined[-1] += f"{delimiter} {cell}"
        else:
            joined.append(cell)
        if depth > 0 or re.match(r"\w+\(", cell):
            depth += cell.count("(") - cell.count(")")
    return cells if depth else joined


def _page(data: bytes, path: Path, expected: Collection[str], sheet: str | None) -> _Page:
    """The sheet that is asked for, or else the only one that has an expected heading, or any content."""
    sheets = _worksheets(data, path)
    if sheet is not None:
        if not (chosen := [name for name in sheets if folded(name) == folded(sheet)]):
            raise InputError(
                f"{path} has no sheet {sheet!r}{suggestion(sheet, sheets) or '; it has ' + ', '.join(sheets)}"
            )
        return sheets[chosen[0]]
    named = [name for name, page in sheets.items() if any(_names(cells, expected) for _, cells in page.rows[:100])]
    if len(named) > 1:
        raise InputError(f"{path} has such a table on several sheets ({', '.join(named)}); name the sheet, or keep one")
    return sheets[named[0]] if named else next((page for page in sheets.values() if page.rows), _Page([], []))


def _worksheets(data: bytes, path: Path) -> dict[str, _Page]:
    import openpyxl

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 10 * LARGEST_FILE:
            raise InputError(f"{path} unpacks to more than {LARGEST_FILE // 10**5} MB")
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), True, data_only=only) for only in (True, False)
            )
            return {
                each.title: _Page(_cells(each, formulas[each.title], path), _merged(each)) for each in values.worksheets
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path} cannot be read as an xlsx file: {error}") from None


def _merged(worksheet: Any) -> list[tuple[int, int, int, int]]:
    """From the sheet's XML: openpyxl lists merged ranges only in the mode that builds every cell of them."""
    from openpyxl.utils import range_boundaries

    with worksheet._get_source() as source:
        ranges = re.findall(rb"<(?:\w+:)?mergeCell\s[^<>]*?ref=[\"']([A-Z]+\d+:[A-Z]+\d+)", source.read())
    return [range_boundaries(each.decode()) for each in ranges]


def _cells(values: Any, formulas: Any, path: Path) -> list[Row]:
    values.reset_dimensions()  # some programs write wrong ones
    formulas.reset_dimensions()
    rows = (list(map(_cell_text, *pair)) for pair in zip(values.iter_rows(), formulas.iter_rows(), strict=True))
    trimmed = (cells[: len(cells) - len(list(itertools.takewhile("".__eq__, reversed(cells))))] for cells in rows)
    return _tidy(((number, cells) for number, cells in enumerate(trimmed, start=1) if cells), path)


def _cell_text(cell: Any, formula: Any) -> str:
    """What the cell shows. A formula that was never calculated stays a text, so that it is not taken for a blank."""
    if cell.value is None:
        return "" if cell.data_type == "str" else str(formula.value or "")
    if cell.data_type == "n" and re.search(r'%(?=[^"]*("[^"]*"[^"]*)*$)', cell.number_format or ""):
        return f"{100 * cell.value:.14g} %"
    return str(cell.value)

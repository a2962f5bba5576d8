"""Writing a result to a folder."""

import csv
import io
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fuzzycalc import InputError
from fuzzycalc.console import write_files
from fuzzycalc.jsonable import as_json
from structures.report.reading import Entry, Result, entries

_COLUMNS = ["subject", "quantity", "unit", "year", "level", "item", "lower", "upper", "value"]


def check_folder(folder: Path) -> None:
    """Fail before the work, not after it."""
    nearest = next(each for each in (folder, *folder.absolute().parents) if os.path.exists(each))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(
            f"cannot write to {folder}: {nearest} is {'read-only' if nearest.is_dir() else 'not a folder'}"
        )


def write(result: Result, folder: Path) -> None:
    from structures.report.figures import figures
    from structures.report.page import page

    images = figures(result)
    texts = {"result.json": as_json(result), "result.csv": as_csv(result), "report.html": page(result, images)}
    files = {name: text.encode(errors="replace") for name, text in texts.items()}
    write_files(folder, files | {f"{name}.png": image for name, image in images.items()})


def as_csv(result: Result) -> str:
    """One row for each figure, or for each cut."""
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, lineterminator="\n")
    writer.writeheader()
    for subject, quantity, entry in entries(result):
        for row in _rows(result, entry):
            cells = {"subject": subject, "quantity": quantity, "unit": entry.get("unit", "")} | row
            writer.writerow({column: as_cell(cell) for column, cell in cells.items()})
    return text.getvalue()


def as_cell(value: Any) -> Any:
    """A spreadsheet would run a text that begins like a formula."""
    is_formula = isinstance(value, str) and value != "-inf" and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_formula else value


def _rows(result: Result, entry: Entry) -> Iterator[dict[str, Any]]:
    def along(values: Any) -> list[tuple[dict[str, Any], Any]]:
        if isinstance(values, dict):
            return [({"item": key}, value) for key, value in values.items()]
        if entry.get("by") == "years":
            return [({"year": year}, value) for year, value in zip(result["years"], values, strict=True)]
        if "by" in entry:
            return [({"item": place}, value) for place, value in zip(result[entry["by"]], values, strict=True)]
        return [({}, value) for value in values] if isinstance(values, list) else [({}, values)]

    if "value" in entry:
        yield from (place | {"value": value} for place, value in along(entry["value"]))
        return
    for level, lower, upper in zip(result["levels"], entry["lower"], entry["upper"], strict=True):
        for (place, low), (_, high) in zip(along(lower), along(upper), strict=True):
            yield place | {"level": level, "lower": low, "upper": high}

"""Helpers that several test files share."""

import csv
import re
from pathlib import Path

from typer.testing import CliRunner

from structures import examples
from structures.cli import app

DATA = Path(__file__).parent / "data"


def table(name):
    """The rows of a reference table, with numbers as floats."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text

    with (DATA / name).open(encoding="utf-8") as file:
        return [{key: cell(text) for key, text in row.items()} for row in csv.DictReader(file)]


def study_file(folder, example="salt-store", **changes):
    """An example with some keys changed to the given TOML, removed (None), or added to its last table."""
    text = examples.path_of(example).read_text(encoding="utf-8")
    for key, value in changes.items():
        line = "" if value is None else f"{key} = {value}"
        text, found = re.subn(rf"^{key} = .*$", lambda _, line=line: line, text, count=1, flags=re.MULTILINE)
        if not found:
            text = (
                f"{line}\n{text}" if key in ("levels", "tolerance", "budget", "samples", "seed") else f"{text}{line}\n"
            )
    path = folder / "study.toml"
    path.write_text(text, encoding="utf-8")
    return path


def structures_command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def refusal(*arguments):
    """The one message with which the command refuses bad input."""
    outcome = structures_command(*arguments)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    (message,) = outcome.stderr.splitlines()
    return message

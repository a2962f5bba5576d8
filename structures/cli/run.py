"""`structures run`."""

from pathlib import Path
from typing import Annotated

import typer

from fuzzycalc import InputError
from fuzzycalc.console import as_json, command
from structures import examples


def run(
    study: Annotated[Path | None, typer.Argument(metavar="[STUDY.toml]", help="The study file.")] = None,
    example: Annotated[str | None, typer.Option(metavar="NAME", help="Run an example in place of a file.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print the whole result as JSON.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the JSON, a CSV and figures here.")] = None,
) -> None:
    """Run a study. Exit 0 means that it ran, whatever its verdict; bad input exits 2."""
    with command():
        if (study is None) == (example is None):
            raise InputError("give either a study file or --example NAME; `structures example` lists the examples")
        path = study or examples.path_of(example or "")

        from structures.report import files, terminal
        from structures.study import kinds

        if out:
            files.check_folder(out)
        with terminal.progress_bar() as progress:
            result = kinds.run(path, progress=progress)
        if out:
            files.write(result, out)
        if json:
            print(as_json(result))
        else:
            terminal.show(result)

"""What the commands of both packages share: errors, warnings and output files."""

import atexit
import contextlib
import gc
import os
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import typer

from fuzzycalc.errors import FuzzycalcError, FuzzycalcWarning, InputError


def new_app(description: str) -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(help=description)(lambda: None)
    return app


@contextlib.contextmanager
def command() -> Iterator[None]:
    """Warnings go to standard error as plain lines. Bad input gives one message there and the exit code 2."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    # Searching SymPy's many objects for cycles, often and once more at exit, would take a fifth of a short run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    with warnings.catch_warnings():
        warnings.simplefilter("default", FuzzycalcWarning)
        warnings.showwarning = lambda message, *_, **__: print(f"warning: {printable(str(message))}", file=sys.stderr)
        try:
            yield
        except FuzzycalcError as error:
            print(f"error: {printable(str(error))}", file=sys.stderr)
            raise typer.Exit(2) from None
        except KeyboardInterrupt:
            print("interrupted", file=sys.stderr)
            raise typer.Exit(130) from None


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    """No file takes its name until all of them are written."""
    drafts = {folder / name: folder / f".{name}.{os.getpid()}.part" for name in files}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for (target, draft), content in zip(drafts.items(), files.values(), strict=True):
            if target.is_dir():
                raise InputError(f"cannot write {target}: it is a folder")
            draft.write_bytes(content)
        for target, draft in drafts.items():
            draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def printable(text: str) -> str:
    """Users' text without the control characters that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)

"""What the commands of both packages share: errors, warnings and JSON."""

import contextlib
import json
import math
import sys
import warnings
from collections.abc import Iterator
from typing import Any

import typer

from fuzzycalc.errors import FuzzycalcError, FuzzycalcWarning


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


def printable(text: str) -> str:
    """Users' text without the control characters that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def plain(value: Any) -> Any:
    """Arrays and numbers as JSON has them: infinities are "inf" and "-inf", and NaN is None."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def as_json(value: Any) -> str:
    return json.dumps(plain(value), allow_nan=False)

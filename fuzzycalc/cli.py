"""The `fuzzycalc` command."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import fuzzycalc as fc
from fuzzycalc.console import command, new_app, write_files
from fuzzycalc.jsonable import as_json

if TYPE_CHECKING:
    from fuzzycalc import Result

app = new_app("Carry fuzzy numbers through an expression, with a guarantee.")

Expression = Annotated[str, typer.Argument(help='An expression, such as "x*(1-x)".', show_default=False)]
Assignments = Annotated[
    list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help='Its inputs, such as "x=triangular(0, 0.4, 1)".')
]
Levels = Annotated[int, typer.Option(help="How many evenly spaced levels to cut at.")]
Tolerance = Annotated[float, typer.Option(help="The largest gap, as a share of the support's width.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]

_LEADING_MINUS = {"ignore_unknown_options": True}  # so that "-x" is an expression


@app.command("eval", context_settings=_LEADING_MINUS)
def evaluate(
    expression: Expression,
    assignments: Assignments = None,
    method: Annotated[
        str, typer.Option(help="verified, interval, vertex, transformation, optimisation or sampling.")
    ] = "verified",
    levels: Levels = 11,
    tolerance: Tolerance = 1e-6,
    json: Json = False,
) -> None:
    """Print the cuts of an expression."""
    with command():
        result = fc.propagate(
            expression, _read_inputs(assignments or []), method=method, levels=levels, tolerance=tolerance
        )
        print(as_json({"format": 1, "expression": expression} | _record(result)) if json else _table(result))


@app.command(context_settings=_LEADING_MINUS)
def compare(
    expression: Expression,
    assignments: Assignments = None,
    levels: Levels = 11,
    tolerance: Tolerance = 1e-6,
    json: Json = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the JSON and a figure here.")] = None,
) -> None:
    """Run every method, and show what each misses of the true range or adds to it."""
    with command():
        comparison = fc.compare(expression, _read_inputs(assignments or []), levels=levels, tolerance=tolerance)
        methods = {name: _record(comparison[name]) | vars(row) for name, row in comparison.rows.items()}
        record = as_json({"format": 1, "expression": expression, "methods": methods, "skipped": comparison.skipped})
        if out:
            from matplotlib.figure import Figure

            figure, image = Figure(layout="constrained"), io.BytesIO()
            comparison.plot(figure.subplots()).set_xlabel(expression[:80], parse_math=False)
            figure.savefig(image, format="png", dpi=130)
            write_files(out, {"comparison.json": record.encode(), "comparison.png": image.getvalue()})
        print(record if json else comparison)


def _read_inputs(assignments: list[str]) -> dict[str, Any]:
    from fuzzycalc.symbolic.values import read_value, split_unit

    inputs: dict[str, Any] = {}
    for assignment in assignments:
        name, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals or not name.isidentifier():
            raise fc.InputError(f'cannot read {assignment!r:.60}; write an input as "x=triangular(1, 2, 3)"')
        if name in inputs:
            raise fc.InputError(f"the input {name} is given twice")
        try:
            value, unit = split_unit(text)
            inputs[name] = read_value(value)
        except fc.InputError as error:
            raise fc.InputError(f"{name}: {error}") from None
        if getattr(inputs[name], "shape", ()):
            raise fc.InputError(f"{name}: it must be a single value, not a list")
        if unit:
            raise fc.InputError(f"{name}: this command converts no units, so leave out {unit!r:.30}")
    return inputs


def _record(result: "Result") -> dict[str, Any]:
    lower, upper = result.witness(0)
    return {
        "levels": result.levels,
        "lower": result.lower,
        "upper": result.upper,
        "verified": result.verified,
        "gap": result.gap,
        "method": result.method,
        "evaluations": result.evaluations,
        "centroid": result.centroid(),
        "witness": {"lower": lower, "upper": upper},
    }


def _table(result: "Result") -> str:
    from fuzzycalc.numbers.digits import format_outward, significant_digits

    digits = significant_digits(result.support, shown=6)
    claim = f"verified, gap {result.gap:.2g}" if result.verified else "an estimate"
    lines = [
        f"{claim}; interpolated centroid {result.centroid():.{digits - 2}g}",
        f"{'level':>6} {'lower':>16} {'upper':>16}",
    ]
    for level, lower, upper in zip(result.levels, result.lower, result.upper, strict=True):
        lines.append("{:>6.4g} {:>16} {:>16}".format(level, *format_outward(lower, upper, digits)))
    return "\n".join(lines)

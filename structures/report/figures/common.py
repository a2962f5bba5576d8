"""Figures that several kinds of study share."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fuzzycalc.plot import draw_bands
from structures.report.reading import Result, entries, numbers, words


def panels(count: int) -> tuple[Figure, list[Axes]]:
    columns = min(count, 2)
    rows = -(-count // columns)
    figure = Figure(figsize=(3 + 3.5 * columns, 1.2 + 2.9 * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def bands(result: Result, quantity: str, limit: float | None = None) -> Figure:
    """A fuzzy quantity along its axis, in a panel for each subject that has it, with a line at `limit`."""
    shown = {subject: entry for subject, name, entry in entries(result) if name == quantity}
    figure, all_axes = panels(len(shown))
    for axes, (subject, entry) in zip(all_axes, shown.items(), strict=True):
        lower, upper = (
            entry[end] if end in entry else [entry["value"]] * len(result["levels"]) for end in ("lower", "upper")
        )
        shades = draw_bands(axes, *map(numbers, (result[entry["by"]], result["levels"], lower, upper)))
        if limit is not None:
            axes.axhline(limit, color="firebrick", linewidth=1)
        unit = f" ({entry['unit']})" if entry.get("unit") else ""
        axes.set(title=words(subject), xlabel=entry["by"].removesuffix("s"), ylabel=words(quantity) + unit)
    figure.colorbar(shades, ax=all_axes, label="level α", shrink=0.7)
    return figure

"""The figures of a result."""

import io
from collections.abc import Iterator

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fuzzycalc.plot import draw_bands
from structures.report.reading import Result, entries, numbers, words


def figures(result: Result) -> dict[str, bytes]:
    """PNG images by name."""
    images = {}
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False}):  # users' text stays text
        for name, figure in _draw(result):
            figure.suptitle(result["title"], wrap=True)
            image = io.BytesIO()
            figure.savefig(image, format="png", dpi=130)
            images[name] = image.getvalue()
    return images


def _draw(result: Result) -> Iterator[tuple[str, Figure]]:
    yield "margins", _bands(result, "margin")
    yield "failure_possibility", _possibility(result)


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    columns = min(count, 2)
    rows = -(-count // columns)
    figure = Figure(figsize=(3 + 3.5 * columns, 1.2 + 2.9 * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def _bands(result: Result, quantity: str) -> Figure:
    shown = {subject: entry for subject, name, entry in entries(result) if name == quantity}
    figure, panels = _panels(len(shown))
    for axes, (subject, entry) in zip(panels, shown.items(), strict=True):
        shades = draw_bands(axes, *map(numbers, (result["years"], result["levels"], entry["lower"], entry["upper"])))
        axes.axhline(0, color="firebrick", linewidth=1)
        unit = f" ({entry['unit']})" if entry["unit"] else ""
        axes.set(title=subject, xlabel="year", ylabel=words(quantity) + unit)
    figure.colorbar(shades, ax=panels, label="level α", shrink=0.7)
    return figure


def _possibility(result: Result) -> Figure:
    figure, (axes,) = _panels(1)
    years = np.array(result["years"])
    marker = "o" if len(years) == 1 else ""
    for subject, quantity, entry in entries(result):
        if (subject, quantity) == ("system", "failure_necessity"):
            axes.plot(years, entry["value"], "k--", marker=marker, label="system, necessity")
        elif (subject, quantity) == ("system", "failure_possibility"):
            axes.plot(years, entry["value"], color="0.8", linewidth=6, marker=marker, zorder=1, label="system")
        elif quantity == "failure_possibility":
            axes.plot(years, entry["value"], marker=marker, label=subject)
    axes.set(xlabel="year", ylabel="possibility of failure by then", ylim=(-0.03, 1.03))
    axes.legend()
    return figure

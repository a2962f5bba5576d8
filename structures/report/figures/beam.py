"""The figures of an assessment."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from fuzzycalc.plot import draw_ranking
from structures.report.figures.common import bands, panels
from structures.report.reading import Result, entries


def draw(result: Result) -> Iterator[tuple[str, Figure]]:
    yield "margins", bands(result, "margin", limit=0)
    yield "failure_possibility", _possibility(result)
    if any(entry["value"] for _, quantity, entry in entries(result) if quantity == "sensitivity"):
        yield "sensitivity", _sensitivity(result)


def _sensitivity(result: Result) -> Figure:
    shown = {subject: entry["value"] for subject, quantity, entry in entries(result) if quantity == "sensitivity"}
    figure, all_axes = panels(len(shown))
    for axes, (subject, shares) in zip(all_axes, shown.items(), strict=True):
        draw_ranking(dict(list(shares.items())[:12]), axes).set_title(f"{subject}, year {result['years'][-1]}")
    return figure


def _possibility(result: Result) -> Figure:
    figure, (axes,) = panels(1)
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

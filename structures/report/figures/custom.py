"""The figures of a custom study: those of an assessment, or the probabilities if an input is random."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from structures.report.figures import beam
from structures.report.figures.common import bands, panels
from structures.report.reading import Result


def draw(result: Result) -> Iterator[tuple[str, Figure]]:
    if "failure_probability" not in (system := result["results"]["system"]):
        yield from beam.draw(result)
    elif "lower" in system["failure_probability"]:
        yield "failure_probability", bands(result, "failure_probability")
    else:
        figure, (axes,) = panels(1)
        for subject, quantities in result["results"].items():
            axes.plot(result["years"], quantities["failure_probability"]["value"], marker=".", label=subject)
        axes.set(xlabel="year", ylabel="failure probability")
        axes.legend()
        yield "failure_probability", figure

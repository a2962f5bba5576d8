"""Drawing entries that are crisp or fuzzy, whichever the inputs made them."""

from typing import Any

from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from structures.report.reading import Entry, numbers


def draw_curve(axes: Axes, x: ArrayLike, entry: Entry, colour: str, label: str | None = None) -> None:
    """A line, or the core's ends in a band that darkens with the level."""
    x = numbers(x)
    style: dict[str, Any] = {"color": colour, "marker": "o" if len(x) == 1 else ""}
    if "value" in entry:
        axes.plot(x, numbers(entry["value"]), label=label, **style)
        return
    lower, upper = numbers(entry["lower"]), numbers(entry["upper"])
    step = -(-len(lower) // 11)
    for low, high in zip(lower[::step], upper[::step], strict=True):
        axes.fill_between(x, low, high, color=colour, alpha=0.09, linewidth=0)
    axes.plot(x, lower[-1], label=label, **style)
    axes.plot(x, upper[-1], **style)

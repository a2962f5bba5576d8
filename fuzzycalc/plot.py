"""Drawing fuzzy numbers with Matplotlib."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize

from fuzzycalc.intervals import Array

_SHADES = LinearSegmentedColormap.from_list("levels", ["#d6e6f4", "#6aaed6", "#08306b"])


def draw_bands(axes: Axes, x: Array, levels: Array, lower: Array, upper: Array) -> ScalarMappable:
    """Cuts by level and by x as nested bands, darker toward the core. An infinite end runs off the axes."""
    if len(x) == 1:
        x, lower, upper = x + np.array([-0.5, 0.5]), lower.repeat(2, axis=1), upper.repeat(2, axis=1)
    ends = np.array([lower, upper])
    if np.isinf(ends).any():
        low, high = _finite_view(ends)
        axes.set_ylim(low, high)
        lower, upper = np.clip(ends, 2 * low - high, 2 * high - low)
    for level, below, above in zip(levels, lower, upper, strict=True):
        axes.fill_between(x, below, above, color=_SHADES(level), linewidth=1.5 if level == 1 else 0)
    axes.margins(x=0)
    return ScalarMappable(Normalize(0, 1), _SHADES)


def _finite_view(ends: Array) -> tuple[float, float]:
    """Limits that show zero and most finite ends. On their way to infinity a few would flatten all the rest."""
    finite = np.append(ends[np.isfinite(ends)], 0.0)
    low = np.quantile(finite, 0.15) if (ends == -np.inf).any() else finite.min()
    high = np.quantile(finite, 0.85) if (ends == np.inf).any() else finite.max()
    low, high = min(low, 0.0), max(high, 0.0)
    spare = 0.1 * (high - low) or 1.0
    return low - spare, high + spare

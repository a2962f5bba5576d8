"""A small picture of a fuzzy number for notebooks, drawn without Matplotlib."""

import html

import numpy as np

from fuzzycalc.intervals import Array

_WIDTH, _HEIGHT = 240, 60


def as_html(summary: str, levels: Array, lower: Array, upper: Array) -> str:
    text = f"<code>{html.escape(summary)}</code>"
    outline = np.concatenate([lower, upper[::-1]])
    finite = outline[np.isfinite(outline)]
    if lower.ndim > 1 or not finite.size:
        return text
    share = (outline - finite.min()) / np.ptp(finite) if np.ptp(finite) else np.sign(outline - finite[0]) + 0.5
    x = np.clip(10 + share * (_WIDTH - 20), 0, _WIDTH)
    y = 2 + (1 - np.concatenate([levels, levels[::-1]])) * (_HEIGHT - 4)
    points = " ".join(f"{across:.1f},{down:.1f}" for across, down in zip(x, y, strict=True))
    shape = f'<polygon points="{points}" fill="#6aaed6" fill-opacity="0.4" stroke="#2171b5" stroke-width="1.5"/>'
    return f'<div><svg width="{_WIDTH}" height="{_HEIGHT}" role="img">{shape}</svg><br>{text}</div>'

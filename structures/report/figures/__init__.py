"""The figures of a result. The module named after its kind draws them, in `draw(result)`."""

import importlib
import io
import warnings

import matplotlib

from structures.report.reading import Result


def figures(result: Result) -> dict[str, bytes]:
    """PNG images by name."""
    draw = importlib.import_module(f"{__name__}.{result['kind']}").draw
    images = {}
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False}):  # users' text stays text
        for name, figure in draw(result):
            figure.suptitle(result["title"][:100])
            image = io.BytesIO()
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
                figure.savefig(image, format="png", dpi=130)
            images[name] = image.getvalue()
    return images

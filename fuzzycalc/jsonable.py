"""Strict JSON, in which infinities are "inf" and "-inf" and an undefined figure is null."""

import json
import math
from typing import Any


def plain(value: Any) -> Any:
    """The value as lists, dicts, texts and finite numbers."""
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

"""The design that a study has chosen, as a study file of its own."""

import json
import re
from typing import Any

from structures.analyses.design import DESIGN
from structures.study.member import MemberStudy
from structures.study.own import OwnExpressions
from structures.study.schema import Study


def chosen_study(study: Study, result: dict[str, Any]) -> str | None:
    """TOML without the [design] table, which needs no other file; None if nothing was chosen."""
    if not isinstance(study, MemberStudy) or not study.design or "inputs" not in result["results"][DESIGN]:
        return None
    chosen = study.with_inputs(result["results"][DESIGN]["inputs"]["value"])
    table = chosen.model_dump(exclude={"design"}, exclude_unset=True)
    if isinstance(chosen, OwnExpressions):  # a beam without its cost would take the prices for misspellings
        prices = chosen.used_names() - chosen.model_copy(update={"design": None}).used_names() - set(chosen.declared)
        table["inputs"] = {name: value for name, value in chosen.inputs.items() if name not in prices}
    tables = {name: each for name, each in table.items() if isinstance(each, dict)}
    parts = [_lines({key: value for key, value in table.items() if key not in tables})]
    return "\n".join(parts + [f"[{name}]\n{_lines(each)}" for name, each in tables.items()])


def _lines(table: dict[str, Any]) -> str:
    return "".join(
        f"{key if re.fullmatch(r'[A-Za-z0-9_]+', key) else _value(key)} = {_value(value)}\n"
        for key, value in table.items()
    )


def _value(value: Any) -> str:
    """TOML spells texts, numbers and lists as JSON does, but for one control character."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")

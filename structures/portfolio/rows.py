"""The table of members: each row is the study with some of its inputs replaced."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import fuzzycalc as fc
from fuzzycalc.errors import naming, suggestion, warn
from fuzzycalc.units.registry import converts
from structures.study.expressions import RESERVED
from structures.study.inputs import split_value
from structures.study.measurements import with_measurements
from structures.study.own import OwnExpressions
from structures.study.schema import Study
from structures.study.tables import Sheet, folded, read_sheet, split_heading

_NAME_HEADINGS = ("member", "name", "id", "label", "mark", "ref", "element", "beam")
_NAME_WORDS = {*_NAME_HEADINGS, "no", "nr", "num", "number", "reference", "code", "tag"}  # as in "beam no."
_REMARK_HEADINGS = ("note", "notes", "comment", "comments", "remark", "remarks", "description", "location")
_NOT_MEMBERS = ("total", "totals", "sum", "mean", "average", "median", "```")


class Row(NamedTuple):
    number: int
    name: str
    cells: list[str]


class _Column(NamedTuple):
    place: int
    unit: str


@dataclass(frozen=True)
class Members:
    study: Study
    path: Path
    header: list[str]
    columns: dict[str, _Column]  # by the name of the input
    rows: list[Row]

    @classmethod
    def read(cls, path: Path, study: Study) -> "Members":
        known = _input_names(study)
        sheet = read_sheet(path, known, fill_merged=True)
        with naming(str(path)):
            columns, named_by = _columns(sheet, known, study.inputs)
            if chosen := [name for name in columns if name in _free_names(study)]:
                raise fc.InputError(
                    f"a column gives {chosen[0]}, which the design chooses; "
                    "take it out of [design.free], or begin its heading with # to have it ignored"
                )
            if not sheet.rows:
                raise fc.InputError("there are no members under the header")
        rows, taken = [], set()
        for number, cells in sheet.rows:
            name = (named_by is not None and cells[named_by]) or f"row {number}"
            if name.casefold().rstrip(":") in _NOT_MEMBERS:
                warn(f"row {number}, {name!r}, is not taken for a member")
                continue
            if not any(cells[column.place] for column in columns.values()):
                warn(f"row {number}, {name!r:.60}, gives no input, so it is the study unchanged")
            while name in taken:
                name += f" (row {number})"
            taken.add(name)
            rows.append(Row(number, name, cells))
        return cls(study, path, sheet.header, columns, rows)

    def study_of(self, row: Row) -> Study:
        """An empty cell keeps the study's value."""
        if stray := [cell for place, cell in enumerate(row.cells) if cell and not "".join(self.header[place:][:1])]:
            raise fc.InputError(
                f"{stray[0]!r:.40} is under no heading; is a value with a comma not in quotation marks?"
            )
        changes = {}
        for name, (place, unit) in self.columns.items():
            if row.cells[place]:
                with naming(name):
                    value = with_measurements(name, _with_unit(row.cells[place], unit), self.path.parent)
                    changes[name] = _like(value, self.study.inputs.get(name))
        return self.study.model_copy(update={"inputs": self.study.inputs | changes}).in_folder(self.path.parent)


def _input_names(study: Study) -> list[str]:
    names = [*study.inputs, *study.declared]  # a column may set an input that the study leaves at its default
    if isinstance(study, OwnExpressions):
        names += sorted(study.used_names() - {*study.define, *study.limit_states, *RESERVED})
    return list(dict.fromkeys([*names, *_free_names(study)]))


def _free_names(study: Study) -> list[str]:
    return list(study.design.free) if isinstance(study, OwnExpressions) and study.design else []


def _columns(sheet: Sheet, known: Collection[str], given: Mapping[str, Any]) -> tuple[dict[str, _Column], int | None]:
    """The inputs' columns, and the place of the members' names. To skip a misspelt column would give wrong numbers."""
    columns: dict[str, _Column] = {}
    named_by = None
    for place, heading in enumerate(sheet.header):
        title, unit = split_heading(heading)
        if name := _input_named(title, known):
            if name in columns:
                raise fc.InputError(f"two columns give {name}")
            if unit.isupper() and unit == (usual := _unit_of(given.get(name)) or "").upper():
                unit = usual  # a header in capitals
            columns[name] = _Column(place, "" if unit == "-" else unit)
        elif _is_for_names(title) and not unit:
            named_by = place if named_by is None else named_by
        elif not heading or heading.startswith("#") or folded(title) in _REMARK_HEADINGS:
            continue
        elif place == 0 and not unit and not _nearest(title, known) and not _starts_with_values(sheet, given):
            warn(f"the column {heading!r:.60} is not an input, so it is taken for the members' names")
            named_by = place
        else:
            hint = _nearest(title, known) or "; to have it ignored, begin its heading with #"
            raise fc.InputError(f"the column {heading!r:.60} is not an input of the study{hint}")
    if not columns:
        raise fc.InputError(f"no column is an input of the study; the header is {sheet.header!s:.200}")
    return columns, named_by


def _words(title: str) -> list[str]:
    return re.findall(r"[^\W_]+", title.casefold())


def _is_for_names(title: str) -> bool:
    """Every word must say so: "beam no." heads names, but "beam span" does not."""
    words = _words(title)
    return bool(words) and words[0] in _NAME_HEADINGS and set(words) <= _NAME_WORDS


def _nearest(title: str, known: Collection[str]) -> str:
    """A clause that offers the input that a heading holds among other words, or else one that is spelt like it."""
    words = set(_words(title))
    held = [name for name in known if _words(name) and set(_words(name)) <= words]
    rest = "_".join(word for word in _words(title) if word not in _NAME_HEADINGS)
    return f"; did you mean {max(held, key=len)!r}?" if held else suggestion(rest, known)


def _starts_with_values(sheet: Sheet, given: Mapping[str, Any]) -> bool:
    """Whether the first column holds a value with a unit like some input's, and so cannot be one of names."""
    usual = set(filter(None, map(_unit_of, given.values())))
    units = set(filter(None, (_unit_of(cells[0]) for _, cells in sheet.rows if " " in cells[0])))
    return any(converts(unit, other) for unit in units for other in usual)


def _input_named(title: str, known: Collection[str]) -> str | None:
    alike = [title] if title in known else [name for name in known if folded(name) == folded(title)]
    if len(alike) > 1:
        raise fc.InputError(f"the column {title!r} could be {' or '.join(alike)}; match the letter case of one")
    return alike[0] if alike else None


def _unit_of(value: Any) -> str | None:
    """None for what is no quantity, such as a word."""
    try:
        return split_value(value)[1]
    except fc.InputError:
        return None


def _with_unit(cell: str, unit: str) -> str:
    return f"{cell} {unit}" if unit and _unit_of(cell) == "" else cell


def _like(value: str, replaced: Any) -> str:
    """A user's own input has no declared unit, so only the value that it replaces can show that one was forgotten."""
    if _unit_of(value) == "" and (unit := _unit_of(replaced)):
        if unit == "%":
            return f"{value} %"
        raise fc.InputError(
            f'it needs a unit, in the cell as in "{value:.60} {unit}" or in the heading as in "({unit})"'
        )
    return value

"""Studies of a member with limit states."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Self

import pydantic

import fuzzycalc as fc
from fuzzycalc.errors import naming
from fuzzycalc.units.dimensions import PLAIN, Dimensions, Unit, convert, on_one_scale, shown_unit
from structures.analyses.assessment import assess
from structures.analyses.design import Choice, choose, failure_possibility, report
from structures.analyses.design_constraints import Free
from structures.analyses.results import Findings, Progress
from structures.members.member import Member
from structures.parameters import Expr
from structures.study.design import Design, as_written
from structures.study.schema import Study


class MemberStudy(Study):
    design: Design | None = None
    budget: Annotated[int, pydantic.Field(ge=1, le=10**9)] | None = None

    @abstractmethod
    def assemble(self) -> tuple[Member, dict[str, Any]]:
        """The member, with a symbol for each numeric input, and those inputs in the member's units."""

    @abstractmethod
    def unit_of(self, name: str) -> str:
        """The unit in which `assemble` gives an input."""

    def analyse(self, progress: Progress) -> Findings:
        return self.assess(progress) if self.design is None else self._redesign(self.design, progress)

    def assess(self, progress: Progress) -> Findings:
        member, inputs = self.assemble()
        return assess(
            member,
            inputs,
            years=self.years,
            levels=self.levels,
            tolerance=self.tolerance,
            budget=self.budget,
            progress=progress,
        )

    def with_inputs(self, changes: Mapping[str, Any]) -> Self:
        return self.model_copy(update={"inputs": {**self.inputs, **changes}})

    def _redesign(self, design: Design, progress: Progress) -> Findings:
        cost, allowed = design.read_cost(), design.allowed_possibility
        complete = self.with_inputs({name: each.first for name, each in design.free.items() if name not in self.inputs})
        member, inputs = complete.assemble()
        if random := [name for name, value in inputs.items() if not isinstance(value, fc.FuzzyNumber | float | int)]:
            raise fc.InputError(f"[design] needs fuzzy or crisp inputs, but {random[0]} is random")
        cost, notes = complete._cost_with_units(cost, member, inputs)
        free = complete._free_inputs(design, member, inputs)
        if not design.detailing:
            member = replace(member, detailing={})

        def attempt(level: float) -> tuple[Choice, dict[str, Any], Findings]:
            choice = choose(member, inputs, free, cost, years=self.years, allowed=level, progress=progress)
            written = complete._written(choice.nominal, free)
            return choice, written, self.with_inputs(written).assess(progress)

        choice, written, findings = attempt(allowed)
        # An assessment bounds the possibility only to its tolerance, and should not seem to show the target missed.
        if choice.found and 0 < allowed < failure_possibility(findings):
            safer = attempt(max(allowed - min(self.tolerance, 1e-3), 0))
            if safer[0].found:
                choice, written, findings = replace(safer[0], proved=False), *safer[1:]
        findings = report(choice, written, findings, years=self.years, allowed=allowed)
        return replace(findings, notes=notes + findings.notes)

    def _cost_with_units(self, cost: Expr, member: Member, inputs: Mapping[str, Any]) -> tuple[Expr, list[str]]:
        """The cost with its units converted, and notes on them.

        Prices typed as bare numbers have no units to check, so then every name must be on one common scale.
        """
        texts = {name: getattr(each, "unit", "") for name, each in member.quantities.items()}
        texts |= {name: self.unit_of(name) for name in inputs}
        used = {symbol: texts.get(symbol.name, "") for symbol in sorted(cost.free_symbols, key=str)}
        if not any(used.values()):
            return cost, []
        units = {symbol: Unit.parse(text) for symbol, text in used.items()}
        try:
            measured = Dimensions(units, {}).measure(cost)
        except fc.InputError as error:
            if not on_one_scale(units.values()):
                raise fc.InputError(f"design.cost mixes scales, so its units must agree, but: {error}") from None
            return cost, [f"The cost takes {', '.join(f'{name} in {text}' for name, text in used.items() if text)}."]
        unit, label = shown_unit(measured.unit or PLAIN, always=False)
        return convert(measured, unit), [f"The cost is in {label}."] if label else []

    def _free_inputs(self, design: Design, member: Member, inputs: Mapping[str, Any]) -> dict[str, Free]:
        free = {}
        for name, each in design.free.items():
            with naming(f"design.free.{name}"):
                if name not in inputs:
                    raise fc.InputError("only a numeric input can be free")
                free[name] = each.in_unit(self.unit_of(name), inputs[name], whole=name in member.counts)
        with naming("design.free"):
            for end in (0, -1):  # reading the outermost candidates checks every value against its valid range
                self.with_inputs(
                    self._written({name: each.values[end] for name, each in free.items()}, free)
                ).assemble()
        return free

    def _written(self, nominal: Mapping[str, float], free: Mapping[str, Free]) -> dict[str, Any]:
        return {
            name: as_written(float(nominal[name]), each.tolerance, self.unit_of(name)) for name, each in free.items()
        }

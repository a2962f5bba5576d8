"""Studies of a member with limit states."""

from abc import abstractmethod
from typing import Any

from structures.analyses.assessment import assess
from structures.analyses.results import Findings, Progress
from structures.members.member import Member
from structures.study.schema import Study


class MemberStudy(Study):
    @abstractmethod
    def assemble(self) -> tuple[Member, dict[str, Any]]:
        """The member, with a symbol for each numeric input, and those inputs in the member's units."""

    @abstractmethod
    def unit_of(self, name: str) -> str:
        """The unit in which `assemble` gives an input."""

    def analyse(self, progress: Progress) -> Findings:
        return self.assess(progress)

    def assess(self, progress: Progress) -> Findings:
        member, inputs = self.assemble()
        return assess(member, inputs, years=self.years, levels=self.levels, tolerance=self.tolerance, progress=progress)

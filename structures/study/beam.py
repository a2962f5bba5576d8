"""Studies of kind "beam"."""

from typing import Any

from structures.members.beam import beam
from structures.members.member import Member
from structures.parameters import parameters
from structures.study.member import MemberStudy
from structures.study.schema import build


class BeamStudy(MemberStudy):
    def assemble(self) -> tuple[Member, dict[str, Any]]:
        return build(beam, self.read_inputs(parameters(beam)))

    def unit_of(self, name: str) -> str:
        return getattr(parameters(beam)[name].valid, "unit", "")

"""Studies of kind "beam"."""

from structures.analyses.assessment import assess
from structures.analyses.results import Findings, Progress
from structures.members.beam import beam
from structures.parameters import parameters
from structures.study.inputs import read_inputs
from structures.study.schema import Study, build


class BeamStudy(Study):
    def analyse(self, progress: Progress) -> Findings:
        member, inputs = build(beam, read_inputs(self.inputs, parameters(beam)))
        return assess(member, inputs, years=self.years, levels=self.levels, tolerance=self.tolerance, progress=progress)

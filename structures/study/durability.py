"""Studies of kind "durability"."""

from fuzzycalc.symbolic.values import split_unit
from structures.analyses.durability import durability, exposure
from structures.analyses.results import Findings, Progress
from structures.parameters import parameters
from structures.study.sampled import Chance, SampledStudy

_TERMS = "The numbers behind the words for crack_intensity are our assumptions; no source gives any."


class DurabilityStudy(SampledStudy):
    allowed_probability: Chance = 0.1

    def analyse(self, progress: Progress) -> Findings:
        declared = parameters(exposure)
        inputs = self.read_inputs(declared)
        content = next(value for name, value in self.inputs.items() if declared[name].content)
        findings = durability(
            inputs,
            years=self.years,
            allowed_probability=self.allowed_probability,
            sampling=self.sampling,
            content_unit=split_unit(str(content))[1],
            progress=progress,
        )
        if any(inputs.get("crack_intensity") is term for term in declared["crack_intensity"].terms.values()):
            findings.notes.append(_TERMS)
        return findings

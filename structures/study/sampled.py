"""Studies whose inputs may be random."""

from typing import Annotated, Any

import pydantic

from structures.analyses.reliability import Sampling
from structures.study.schema import Study

LEAST_SAMPLES, MOST_SAMPLES = 100, 10_000_000

Chance = Annotated[float, pydantic.Field(gt=0, lt=1)]


class SampledStudy(Study):
    samples: Annotated[int, pydantic.Field(ge=LEAST_SAMPLES, le=MOST_SAMPLES)] = Sampling.samples
    seed: Annotated[int, pydantic.Field(ge=0)] = Sampling.seed

    @pydantic.field_validator("samples", mode="before")
    @classmethod
    def _whole(cls, value: Any) -> Any:
        """TOML reads 1e5 as a float."""
        return int(value) if isinstance(value, float) and value.is_integer() else value

    @property
    def sampling(self) -> Sampling:
        return Sampling(self.levels, self.samples, self.seed)

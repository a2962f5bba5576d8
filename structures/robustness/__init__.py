"""Risk and robustness, after Wolinski (2013). A failure probability is called pf."""

from structures.robustness.diagram import BOUNDARIES, Boundary, boundary_of, risk_zones
from structures.robustness.entropy import entropy_correction
from structures.robustness.measures import (
    redundancy_index,
    reliability_index,
    reserve_strength,
    robustness_index,
    safety_measure,
    vulnerability,
)
from structures.robustness.opinions import aggregate_opinions
from structures.robustness.series import series_failure_probability

__all__ = [
    "BOUNDARIES",
    "Boundary",
    "aggregate_opinions",
    "boundary_of",
    "entropy_correction",
    "redundancy_index",
    "reliability_index",
    "reserve_strength",
    "risk_zones",
    "robustness_index",
    "safety_measure",
    "series_failure_probability",
    "vulnerability",
]

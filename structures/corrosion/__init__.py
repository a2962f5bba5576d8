"""Equations of chloride corrosion, in mm, MPa, years and uA/cm^2."""

from structures.corrosion.chloride import initiation_time
from structures.corrosion.cover_cracking import rust_expansion, rust_mass, softened_crack_width
from structures.corrosion.propagation import (
    corrosion_rate,
    corrosion_time,
    remaining_area_ratio,
    remaining_diameter,
    remaining_yield_strength,
)

__all__ = [
    "corrosion_rate",
    "corrosion_time",
    "initiation_time",
    "remaining_area_ratio",
    "remaining_diameter",
    "remaining_yield_strength",
    "rust_expansion",
    "rust_mass",
    "softened_crack_width",
]

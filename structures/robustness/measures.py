"""Measures of reliability and robustness."""

from typing import Annotated

import sympy as sp

import fuzzycalc as fc
from structures.equation import equation
from structures.parameters import Expr, Factor, Number, Probability

PAPER = "Wolinski (2013)"

OpenProbability = Annotated[Expr, fc.Range(0, 1, open_low=True, open_high=True)]
AnyNumber = Annotated[Expr, fc.Range()]


@equation("beta", source="EN 1990 (C.1)")
def reliability_index(*, pf: OpenProbability) -> Expr:
    """The number of standard normal units beyond which lies the failure probability."""
    return sp.sqrt(2) * sp.erfcinv(2 * pf)


@equation("N", source=f"Blockley, in {PAPER}")
def safety_measure(*, pf: OpenProbability) -> Expr:
    """The failure probability's order of magnitude, negated."""
    return -sp.log(pf) / sp.log(10)


@equation("beta_r", source=f"{PAPER} (1)")
def redundancy_index(*, beta_intact: Factor, beta_damaged: AnyNumber) -> Expr:
    """Reliability of the intact structure over its loss through damage, which must be positive."""
    kept = sp.Symbol("beta_damaged/beta_intact")
    valid = {kept: fc.Range(high=1, open_high=True)}
    return fc.define("beta_r", 1 / (1 - kept), where={kept: beta_damaged / beta_intact}, valid=valid)


@equation("V", source=f"{PAPER} (2)")
def vulnerability(*, pf_intact: OpenProbability, pf_damaged: Probability) -> Expr:
    """How many times more likely failure is after damage."""
    return pf_damaged / pf_intact


@equation("RSR", source=f"{PAPER} (3)")
def reserve_strength(*, capacity: Number, design_load: Factor) -> Expr:
    """Characteristic capacity over the design load, in any unit that they share."""
    return capacity / design_load


@equation("I_rob", source=f"{PAPER} (4), (13)")
def robustness_index(*, direct_risk: Number, indirect_risk: Number) -> Expr:
    """The direct risk's share of the total, which is undefined without any risk."""
    return direct_risk / (direct_risk + indirect_risk)

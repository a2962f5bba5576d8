"""Words that a study accepts in place of a number."""

import fuzzycalc as fc

# The beam thesis gives the peaks, the inner flanks and a scale that ends at 2. The two outer flanks are our assumption.
CORROSION_RATE = fc.LinguisticVariable(
    "icorr",
    {
        "low": fc.triangular(0, 0.25, 0.75),
        "moderate": fc.triangular(0.25, 0.75, 1.25),
        "high": fc.triangular(0.75, 1.25, 2),
    },
    unit="uA/cm^2",
)

"""The multiple of the load at which an output would just reach its level, where it follows the load."""

import math
from dataclasses import dataclass

from fugunc.scenario.scenario import Case


@dataclass(frozen=True)
class Scaling:
    """How one output of one case follows its load."""

    hindrance: str = ""  # why it does not
    of_concentrations: bool = False
    rate: float = math.nan  # the one applied amount, as the user wrote it
    unit: str = ""

    def factor(self, threshold: float, p95: float) -> tuple[float, str]:
        """With a note."""
        if self.hindrance:
            return math.nan, f"no rate_factor: {self.hindrance}"
        if not (p95 > 0 and threshold > 0):
            return math.nan, "no rate_factor: the 95th percentile or the threshold is not above 0"
        return (
            threshold / p95,
            "rate_factor is a multiple of the given concentrations" if self.of_concentrations else "",
        )


def scaling(case: Case, output: str) -> Scaling:
    plan, inputs = case.plan, case.plan.model.inputs
    if not plan.model.outputs[output].linear:
        return Scaling("the output is not proportional to the applied amount")
    upstream = plan.leading_to([output])
    loads = [n for n in upstream if n in inputs and n not in plan.steps and inputs[n].load and case.screening.get(n)]
    kinds = {inputs[load].load for load in loads}
    if len(kinds) > 1:
        return Scaling("part of the exposure is given and does not follow the rate")
    # On the way from the load to the output, and held within limits of their own.
    between = plan.following(loads).intersection(upstream)
    capped = [
        e.name for e in case.varied if e.name in between and (e.distribution.low > 0 or e.distribution.high < math.inf)
    ]
    if any(name not in loads for name in capped):
        return Scaling("a min or max keeps the exposure from following the rate")
    replaced = any(each.name in loads and not each.entry.relative for each in case.varied)
    if len(loads) != 1 or loads[0] not in case.given or replaced or capped or kinds != {"applied"}:
        return Scaling(of_concentrations="measured" in kinds)
    return Scaling(rate=case.given[loads[0]].number, unit=case.given[loads[0]].unit)

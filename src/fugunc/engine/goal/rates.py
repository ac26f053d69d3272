"""The multiple of the load at which an output would just reach its level, where it follows the load."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from fugunc.models.plan import Plan
from fugunc.results.rows import Follows
from fugunc.scenario.scenario import Case

_NO_RATE_LOWERS = "it rests on given concentrations, so no rate lowers it"
_JUST_BELOW = 1 - 1e-8  # a value at the level exceeds it


@dataclass(frozen=True)
class Scaling:
    """How one output of one case follows its load."""

    follows: Follows
    hindrance: str = ""  # why it has no rate_factor
    rate: float = math.nan  # the one applied amount, as the user wrote it
    unit: str = ""
    remark: str = ""
    proportional_to_given: bool = False  # where it follows no rate

    def at(self, threshold: float, critical: float) -> "Scaling":
        """For a level, and the percentile of the output that has to stay below it."""
        if self.hindrance or (0 < critical < math.inf and threshold > 0):
            return self
        return Scaling(Follows.OTHERWISE, "the deciding percentile or the threshold is not above 0")

    def factor(self, threshold: float, critical: float, just_below: bool = False) -> float:
        return math.nan if self.hindrance else threshold / critical * (_JUST_BELOW if just_below else 1)

    def factor_on_given(self, threshold: float, critical: float) -> float:
        """The multiple of the given concentrations, for an output that rests on those in a case that has a rate."""
        if self.follows is Follows.NOTHING and self.proportional_to_given and critical > 0 and threshold > 0:
            return threshold / critical
        return math.nan

    @property
    def note(self) -> str:
        return f"no rate_factor: {self.hindrance}" if self.hindrance else self.remark


def _loads(plan: Plan, outputs: Iterable[str]) -> dict[str, str]:
    """Those that the outputs rest on, each with its kind."""
    inputs = plan.model.inputs
    upstream = plan.leading_to(name for name in outputs if name in plan)
    return {
        name: inputs[name].load for name in upstream if name in inputs and name not in plan.steps and inputs[name].load
    }


def scaling(case: Case, output: str) -> Scaling:
    plan, model = case.plan, case.plan.model
    if not model.outputs[output].linear:
        return Scaling(Follows.OTHERWISE, "the output is not proportional to the applied amount")
    every = _loads(plan, [output])
    replaced = {each.name for each in case.varied if not each.entry.relative}
    loads = [name for name in every if case.screening.get(name) or name in replaced]  # above 0 in some draw
    measured = any(every[name] == "measured" for name in loads)
    # On the way from the load to the output, and held within limits of their own.
    between = plan.following(loads).intersection(plan.leading_to([output]))
    capped = {
        e.name for e in case.varied if e.name in between and (e.distribution.low > 0 or e.distribution.high < math.inf)
    }
    if "applied" not in every.values():
        if any("applied" in _loads(each, model.outputs).values() for each in (plan, case.screening_plan)):
            return Scaling(Follows.NOTHING, _NO_RATE_LOWERS, proportional_to_given=capped.issubset(loads))
    elif measured:
        return Scaling(Follows.OTHERWISE, "part of the exposure is given and does not follow the rate")
    elif not loads:
        return Scaling(Follows.OTHERWISE, "nothing is applied")
    if not capped.issubset(loads):
        return Scaling(Follows.OTHERWISE, "a limit on a distribution keeps the exposure from following the rate")
    if measured and all(case.origin(name) == "series" for name in loads):
        return Scaling(Follows.SERIES, remark="rate_factor is a multiple of the series, every day of it")
    if measured:
        with_series = any(case.origin(name) == "series" for name in loads)
        what = "the series and the given concentrations" if with_series else "the given concentrations"
        return Scaling(Follows.CONCENTRATIONS, remark=f"rate_factor is a multiple of {what}")
    if capped or not replaced.isdisjoint(loads):
        return Scaling(
            Follows.RATE, remark="rate_factor multiplies the whole distribution of the load, with its limits"
        )
    if len(loads) != 1 or loads[0] not in case.given:
        return Scaling(Follows.RATE)
    return Scaling(Follows.RATE, rate=case.given[loads[0]].number, unit=case.given[loads[0]].unit)

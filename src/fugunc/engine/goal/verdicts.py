"""Each output and level of a case, judged against the goal."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from fugunc.arrays import Counts
from fugunc.engine.analyses.nested import Nested
from fugunc.engine.analyses.output_tables import OutputTables
from fugunc.engine.goal import populations
from fugunc.estimators import goal, intervals, value_of_information
from fugunc.estimators.goal import CriticalValue
from fugunc.models.declaration import Array, Level, OutputSpec, reaches
from fugunc.phrases import listed
from fugunc.results.rows import ExceedanceRow, VerdictRow
from fugunc.scenario.entries.entry import UNCERTAINTY, VARIABILITY
from fugunc.scenario.scenario import Case, Scenario

OWN_LEVEL = "set in the scenario"


class Way(Enum):
    POOLED = auto()  # p_met is the chance of staying below the level
    KNOWN_SHARE = auto()  # nothing is uncertain, so the share is within the goal or it is not
    NESTED = auto()


@dataclass(frozen=True)
class Aim:
    """How the goal bears on one output."""

    way: Way
    below: float  # the share of the draws that must stay below the level
    remark: str = ""


def aim(scenario: Scenario, case: Case, output: str) -> Aim:
    needed, share = scenario.goal.needed, scenario.goal.share
    if share is None:
        return Aim(Way.POOLED, needed)
    kinds = populations.kinds(case, output)
    if VARIABILITY not in kinds:
        return Aim(Way.POOLED, needed, "nothing behind this output varies, so the share is all or none")
    if UNCERTAINTY not in kinds:
        return Aim(Way.KNOWN_SHARE, 1 - share, "nothing behind this output is uncertain, so p_met is 0 or 1")
    return Aim(Way.NESTED, needed)


def critical_values(scenario: Scenario, case: Case, outputs: Mapping[str, Array]) -> dict[str, CriticalValue]:
    """Of one batch."""
    judged = (name for name in case.outputs if scenario.thresholds[name])
    return {name: CriticalValue.of(outputs[name], aim(scenario, case, name).below) for name in judged}


def level_of(output: OutputSpec, threshold: float) -> Level:
    named = (level for level in output.levels if math.isclose(level.value, threshold))
    return next(named, Level(threshold, OWN_LEVEL, "the scenario's [thresholds]"))


class Verdicts:
    def __init__(
        self, scenario: Scenario, outputs: OutputTables, batches: Sequence[Mapping[str, CriticalValue]], nested: Nested
    ) -> None:
        self._scenario, self._outputs, self._nested, self._case = scenario, outputs, nested, outputs.case
        self._aims = {name: aim(scenario, self._case, name) for name in outputs.scalings}
        self._critical = {
            name: goal.critical_value(
                [CriticalValue.of(nested.critical[name], each.below)]
                if each.way is Way.NESTED
                else [b[name] for b in batches]
            )
            for name, each in self._aims.items()
        }
        for name in self._aims.keys() & outputs.counted.keys():
            self._critical[name] = (float(goal.covering(outputs.counted[name], self._aims[name].below)),) * 2
        self.assessed = [self._judged(row) for row in outputs.exceedance]

    def _p_met(self, row: ExceedanceRow) -> tuple[float, float, float, int]:
        """With its interval, and the draws that it rests on."""
        each = self._aims[row.output]
        if each.way is Way.NESTED:
            critical = self._nested.critical[row.output]
            within = np.count_nonzero(~reaches(critical, row.threshold), axis=-1)
            p_met, low, high = map(float, intervals.probability(within, critical.shape[-1]))
            return p_met, low, high, critical.size
        below = (1 - row.probability, 1 - row.high, 1 - row.low)
        p_met, low, high = (
            (float(reaches(share, each.below)) for share in below) if each.way is Way.KNOWN_SHARE else below
        )
        return p_met, low, high, self._outputs.layout.total

    def _judged(self, row: ExceedanceRow) -> VerdictRow:
        spec, needed = self._scenario.model.outputs[row.output], self._scenario.goal.needed
        each, (critical, at_most) = self._aims[row.output], self._critical[row.output]
        p_met, low, high, draws = self._p_met(row)
        scaling = self._outputs.scalings[row.output].at(row.threshold, critical)
        factor, sure = (scaling.factor(row.threshold, value, just_below=True) for value in (critical, at_most))
        notes, beyond = [each.remark, scaling.note], min(each.below, 1 - each.below) * draws
        if not scaling.hindrance and low < high and beyond < intervals.FEW_EVENTS:
            notes.append(f"rate_factor is rough: only {beyond:.0f} draws lie beyond the goal")
        return VerdictRow(
            row.case,
            row.output,
            row.threshold,
            level_of(spec, row.threshold).name,
            p_met,
            low,
            high,
            needed,
            goal.verdict(low, high, needed),
            factor,
            factor * scaling.rate,
            scaling.unit,
            "; ".join(filter(None, notes)),
            sure,
            scaling.follows.value,
            scaling.hindrance,
            populations.share_of(self._case, row.output),
            doubt=spec.doubt,
        )

    def not_assessed(self) -> list[VerdictRow]:
        scenario, case, wanted = self._scenario, self._case, self._scenario.settings.outputs
        rows = []
        for name, thresholds in scenario.thresholds.items():
            if thresholds and name not in case.outputs and (wanted is None or name.lower() in wanted):
                lacks = case.screening_plan.missing(name)
                rows.append(
                    VerdictRow(case.name, name, math.nan, "", note=f"needs {listed(lacks)}", lacks="\n".join(lacks))
                )
        return rows

    def met_after(self, counts: Counts) -> Array:
        """By level and uncertain input, from the counts of the pooled draws."""
        aims = [self._aims[row.output] for row in self.assessed]
        allowed = np.array([1 - each.below for each in aims])
        found = value_of_information.met_after(counts, allowed)
        if self._nested.study_counts is not None:
            nested = [each.way is Way.NESTED for each in aims]
            found[nested] = value_of_information.met_after(self._nested.study_counts, allowed)[nested]
        for place, (each, row) in enumerate(zip(aims, self.assessed, strict=True)):
            if each.way is Way.KNOWN_SHARE:
                found[place] = row.p_met
        return found

"""Each output and level of a case, judged against the goal."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from fugunc.arrays import Counts
from fugunc.engine.analyses.nested import Nested
from fugunc.engine.analyses.output_tables import OutputTables
from fugunc.engine.goal import populations
from fugunc.engine.goal.rates import Scaling
from fugunc.engine.simulation import simulate
from fugunc.estimators import goal, intervals, sampled_years, value_of_information
from fugunc.estimators.goal import CriticalValue
from fugunc.messages.phrases import count, listed
from fugunc.messages.words import percent, stated_percent
from fugunc.models.declaration import Array, reaches
from fugunc.results.rows import ExceedanceRow, Follows, VerdictRow
from fugunc.scenario.entries.entry import UNCERTAINTY, VARIABILITY
from fugunc.scenario.scenario import Case, Scenario


class Method(Enum):
    """How the chance of meeting the goal, p_met, is found for an output."""

    POOLED = auto()  # it is the chance of staying below the level
    KNOWN_SHARE = auto()  # nothing is uncertain, so the share is within the goal or it is not
    YEARS = auto()  # only the year is drawn, so it is a binomial chance
    NESTED = auto()  # it is the part of the outer draws in which the share is within the goal


@dataclass(frozen=True)
class Criterion:
    """What the goal asks of one output."""

    method: Method
    below: float  # the share of the draws that must stay below the level
    remark: str = ""
    ceiling: float = 1.0  # the highest p_met that the years of a series can give; the draws say what part of it


class ChanceMet(NamedTuple):
    """p_met with its 95% interval, and the number of draws that it rests on."""

    value: float
    low: float
    high: float
    draws: int


def criterion(scenario: Scenario, case: Case, output: str) -> Criterion:
    needed = scenario.goal.needed
    if scenario.goal.share is None:
        return Criterion(Method.POOLED, needed)
    kinds = populations.kinds(case, output)
    if VARIABILITY not in kinds:
        return Criterion(Method.POOLED, needed, "nothing behind this output varies, so the share is all or none")
    if populations.rests_on_years(case, output):
        method = Method.YEARS if populations.only_years(case, output) else Method.NESTED
        ceiling = sampled_years.confidence(0, len(case.years), scenario.goal.share)
        remark = f"p_met takes the {count(len(case.years), 'year')} as a sample of all years"
        return Criterion(method, needed / ceiling, remark, ceiling)
    if UNCERTAINTY not in kinds:
        remark = "nothing behind this output is uncertain, so p_met is 0 or 1"
        return Criterion(Method.KNOWN_SHARE, 1 - scenario.goal.share, remark)
    return Criterion(Method.NESTED, needed)


def critical_values(scenario: Scenario, case: Case, outputs: Mapping[str, Array]) -> dict[str, CriticalValue]:
    """Of one batch, for each output that has a level: the percentile that must stay below that level."""
    found = {}
    for name in case.outputs:
        if scenario.thresholds[name]:
            found[name] = CriticalValue.of(outputs[name], criterion(scenario, case, name).below)
    return found


class Verdicts:
    """The rows of verdict.csv for one case."""

    def __init__(
        self, scenario: Scenario, outputs: OutputTables, batches: Sequence[Mapping[str, CriticalValue]], nested: Nested
    ) -> None:
        self._scenario = scenario
        self._case = outputs.case
        self._outputs = outputs
        self._batches = batches
        self._nested = nested
        judged = dict.fromkeys(name for name, _ in outputs.levels)
        self._criteria = {name: criterion(scenario, self._case, name) for name in judged}
        self._counted = outputs.counted | self._at_every_site()
        self._critical = {name: self._critical_value(name) for name in judged}
        self.assessed = [self._judge(row) for row in outputs.exceedance]

    def _at_every_site(self) -> dict[str, Array]:
        """The values of the outputs whose share is known, and can be counted."""
        found = {}
        for name, asked in self._criteria.items():
            if asked.method is not Method.KNOWN_SHARE:
                continue
            if sites := populations.every_site(self._scenario, self._case, name):
                found[name] = simulate(self._case, sites, [name])[name]
        return found

    def _critical_value(self, output: str) -> tuple[float, float]:
        """The percentile that must stay below the level, and a value that the true one is unlikely to be above."""
        asked = self._criteria[output]
        share, needed = self._scenario.goal.share, self._scenario.goal.needed
        if asked.method is Method.YEARS and share is not None:
            exact = sampled_years.deciding_year(self._counted[output], share, needed)
            return exact, exact
        if output in self._counted:
            exact = float(goal.covering(self._counted[output], asked.below))
            return exact, exact
        if asked.method is Method.NESTED:
            return goal.critical_value([CriticalValue.of(self._nested.critical[output], asked.below)])
        return goal.critical_value([batch[output] for batch in self._batches])

    def _chance_met(self, row: ExceedanceRow) -> ChanceMet:
        asked = self._criteria[row.output]
        if asked.method is Method.NESTED:
            critical = self._nested.critical[row.output]
            within = np.count_nonzero(~reaches(critical, row.threshold), axis=-1)
            value, low, high = intervals.probability(within, critical.shape[-1])
            ceiling = asked.ceiling
            return ChanceMet(ceiling * float(value), ceiling * float(low), ceiling * float(high), critical.size)

        below = ChanceMet(1 - row.probability, 1 - row.high, 1 - row.low, self._outputs.layout.total)
        share = self._scenario.goal.share
        if asked.method is Method.POOLED or share is None:
            return below
        if row.output in self._counted:
            reached = reaches(self._counted[row.output], row.threshold)
            if asked.method is Method.YEARS:
                exact = sampled_years.confidence(int(reached.sum()), reached.size, share)
            else:
                exact = float(reaches(1 - float(reached.mean()), asked.below))
            return ChanceMet(exact, exact, exact, reached.size)
        return ChanceMet(
            value=float(reaches(below.value, asked.below)),
            low=float(reaches(below.low, asked.below)),
            high=float(reaches(below.high, asked.below)),
            draws=below.draws,
        )

    def _too_few_years(self, asked: Criterion) -> Scaling | None:
        """Where the goal would fail even if no year reached the level."""
        share, needed = self._scenario.goal.share, self._scenario.goal.needed
        if share is None or reaches(asked.ceiling, needed):
            return None
        hindrance = (
            f"a series of {count(len(self._case.years), 'year')} gives a confidence of at most "
            f"{percent(asked.ceiling, unlike=needed)} at any rate, and {stated_percent(needed)} takes at least "
            f"{count(sampled_years.fewest_years(share, needed), 'year')}"
        )
        return Scaling(Follows.OTHERWISE, hindrance)

    def _judge(self, row: ExceedanceRow) -> VerdictRow:
        spec = self._scenario.model.outputs[row.output]
        needed = self._scenario.goal.needed
        asked = self._criteria[row.output]
        met = self._chance_met(row)

        critical, critical_at_most = self._critical[row.output]
        scaling = self._too_few_years(asked) or self._outputs.scalings[row.output].at(row.threshold, critical)
        rate_factor = scaling.factor(row.threshold, critical, just_below=True)

        notes = [asked.remark, scaling.note]
        draws_beyond = min(asked.below, 1 - asked.below) * met.draws
        if not scaling.hindrance and met.low < met.high and draws_beyond < intervals.FEW_EVENTS:
            notes.append(f"rate_factor is rough: only {draws_beyond:.0f} draws lie beyond the goal")

        return VerdictRow(
            case=row.case,
            output=row.output,
            threshold=row.threshold,
            level=spec.level_at(row.threshold).name,
            p_met=met.value,
            low=met.low,
            high=met.high,
            needed=needed,
            verdict=goal.verdict(met.low, met.high, needed),
            rate_factor=rate_factor,
            rate=rate_factor * scaling.rate,
            rate_unit=scaling.unit,
            note="; ".join(filter(None, notes)),
            sure_factor=scaling.factor(row.threshold, critical_at_most, just_below=True),
            factor_on_given=scaling.factor_on_given(row.threshold, critical),
            follows=scaling.follows.value,
            hindrance=scaling.hindrance,
            share_of=populations.share_of(self._case, row.output),
            caveat=spec.caveat,
            counted=self._scenario.goal.counts(row.output, row.threshold),
        )

    def not_assessed(self) -> list[VerdictRow]:
        """A row for each output that has a level and was asked for, but lacks an input."""
        wanted = self._scenario.settings.outputs
        rows = []
        for name, thresholds in self._scenario.thresholds.items():
            asked_for = wanted is None or name.lower() in wanted
            is_lacking = name not in self._case.outputs and not self._case.screening_plan.rules_out(name)
            if thresholds and asked_for and is_lacking:
                lacks = self._case.screening_plan.missing(name)
                note = f"needs {listed(lacks)}"
                rows.append(VerdictRow(self._case.name, name, math.nan, level="", note=note, lacks="\n".join(lacks)))
        return rows

    def met_after(self, counts: Counts) -> value_of_information.MetAfter:
        """Whether each level meets the goal once an input is known. ``counts`` are of the pooled draws."""
        criteria = [self._criteria[row.output] for row in self.assessed]
        allowed = np.array([1 - each.below for each in criteria])
        met_now = np.array([reaches(row.p_met, row.needed) for row in self.assessed])
        chance, where = value_of_information.met_after(counts, allowed, met_now)
        if self._nested.study_counts is not None:
            nested = [each.method is Method.NESTED for each in criteria]
            of_outer_draws = value_of_information.met_after(self._nested.study_counts, allowed, met_now)
            chance[nested] = of_outer_draws.chance[nested]
            where[nested] = of_outer_draws.where[nested]
        for position, each in enumerate(criteria):
            if each.method not in (Method.POOLED, Method.NESTED):  # no uncertain input leads to it
                chance[position] = met_now[position]
                where[position] = met_now[position]
        return value_of_information.MetAfter(chance, where)

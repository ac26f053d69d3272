"""The answer in plain sentences, made from the tables' numbers. The decision is the assessor's."""

import math

from fugunc.errors import count, listed
from fugunc.report.lookup import OF_CONCERN, Lookup
from fugunc.report.words import at_most, chance, exact, index, number, percent, with_unit, within
from fugunc.results.rows import (
    ExceedanceRow,
    RankingRow,
    SkippedRow,
    StudyRow,
    SummaryRow,
    VariabilityRow,
)

_MOST_OUTPUTS = 5
_WORTH_A_STUDY = 0.01
_PASSING = 0.05  # the chance that rate_factor aims at


class Answer:
    def __init__(self, lookup: Lookup) -> None:
        self.lookup = lookup

    def sentences(self) -> list[str]:
        lookup, case = self.lookup, self.lookup.featured[0]
        named = [f"Case {case}:"] if len(lookup.cases) > 1 else []
        return [*self.overview(), *named, *self.of_case(case)]

    def overview(self) -> list[str]:
        lookup = self.lookup
        found = [self._across_cases(), self._ranking()] if len(lookup.cases) > 1 else []
        if skipped := len(list(lookup.across(SkippedRow))):
            found.append(f"Skipped as invalid, and in none of these numbers: {count(skipped, 'case')}.")
        return list(filter(None, found))

    def of_case(self, case: str) -> list[str]:
        outputs = self.lookup.of_concern(case, _MOST_OUTPUTS)
        found = [self._output(case, output) for output in outputs]
        found += [self._others(case, outputs), self._driver(case, outputs[0]), self._sites(case, outputs[0])]
        return list(filter(None, [*found, self._species(case), self._rate(case), self._study(case)]))

    def _name(self, name: str) -> str:
        return " + ".join(map(within, self.lookup.label(name).split(" + ")))

    def _level(self, row: ExceedanceRow | VariabilityRow | StudyRow) -> str:
        return with_unit(exact(row.threshold), self.lookup.unit(row.output))

    def _across_cases(self) -> str:
        lookup, worst = self.lookup, self.lookup.worst_rows
        if not worst:
            rows = sorted(
                (r for r in lookup.across(SummaryRow, output=lookup.lead_output) if not math.isnan(r.p50)),
                key=lambda row: row.p50,
            )
            if not len(rows):
                return ""
            low, high = (f"{with_unit(number(r.p50), r.unit)} ({r.case})" for r in (rows[0], rows[-1]))
            name = self._name(lookup.lead_output)
            return f"Across {count(len(rows), 'case')}, the median {name} runs from {low} to {high}."
        over = [row for row in worst if row.probability > _PASSING]
        some = f"{len(over):,} have" if len(over) > 1 else f"{len(over) or 'none'} has"
        text = f"Of {len(lookup.cases):,} cases, {some} more than a 5% chance of reaching a level of concern"
        highest = [f"{row.case} ({chance(row.probability, row.low, row.high)})" for row in over[:7]]
        highest += [f"{len(over) - 7:,} more"] if len(over) > 7 else []
        text += f": {listed(highest)}." if highest else "."
        if without := len(lookup.cases) - len(worst):
            text += f" For {count(without, 'case')} no output has a level of concern, for lack of an endpoint."
        return text

    def _ranking(self) -> str:
        rows = [row for row in self.lookup.across(RankingRow) if not math.isnan(row.rank)]
        if len(rows) < 2:
            return ""
        top, above = max(rows, key=lambda row: row.rank), sum(row.p_above_benchmark > 0.5 for row in rows)
        return (
            f"By screening hazard, {top.case} ranks highest of {len(rows):,}, at {number(top.relative_hazard)} times "
            f"the benchmark, {self.lookup.about.benchmark}; in 90% of the draws its rank is from "
            f"{top.rank_p5:,.0f} to {top.rank_p95:,.0f}. "
            f"More likely than not above the benchmark: {count(above, 'case')}."
        )

    def _output(self, case: str, output: str) -> str:
        lookup = self.lookup
        row, levels = (
            lookup.summary(case, output),
            lookup.rows(ExceedanceRow, case, output=output),
        )
        text = f"{lookup.label(output)}: the screening value is {with_unit(number(row.screening), row.unit)}"
        if math.isnan(row.screening_percentile):
            text += f" ({row.note})."
        else:
            text += f", and 90% of the draws lie from {number(row.p5)} to {with_unit(number(row.p95), row.unit)}."
        if not len(levels):
            return f"{text} No level of concern is set for it."
        chances = [f"{self._level(r)} is {chance(r.probability, r.low, r.high)}" for r in levels]
        return f"{text} The chance that it reaches {', that it reaches '.join(chances)}."

    def _others(self, case: str, told: list[str]) -> str:
        rows = self.lookup.rows(ExceedanceRow, case)
        rest = [row for row in rows if row.output not in told]
        if not len(rest):
            return ""
        top, others = max(rest, key=lambda row: row.probability), len({row.output for row in rest})
        if top.probability < OF_CONCERN and top.high < OF_CONCERN:
            return f"The chance is below 1% for {count(others, 'other output')} with a level of concern."
        highest = chance(top.probability, top.low, top.high)
        return f"For {count(others, 'other output')} with a level of concern, the highest chance is {highest}."

    def _driver(self, case: str, output: str) -> str:
        drivers = self.lookup.main_drivers(case, output)
        if not drivers:
            return ""
        names = listed([f"{self._name(row.input)} ({index(row.share)})" for row in drivers], most=4)
        verb = "drivers, too close to rank, are" if len(drivers) > 1 else "driver is"
        return (
            f"For the {self._name(output)}, the main {verb} {names}, by the share of variance ({drivers[0].measure})."
        )

    def _sites(self, case: str, output: str) -> str:
        level = self.lookup.open_level(case, output)
        row = level and self.lookup.row(VariabilityRow, case, output=output, threshold=level.threshold)
        if not row or not row.both_kinds:
            return ""
        return (
            f"The {self._name(output)} reaches {self._level(row)} for between {percent(row.p5)} and "
            f"{percent(row.p95)} of {row.share_of} (the 90% range of what is uncertain; median {percent(row.p50)}). "
            "The chances above are for one picked at random."
        )

    def _species(self, case: str) -> str:
        if not (names := self.lookup.species_affected(case)):
            return ""
        row = self.lookup.summary(case, names[0])
        return (
            f"The share of species affected is {percent(row.mean)} on average, and from {percent(row.p5)} to "
            f"{percent(row.p95)} in 90% of the draws."
        )

    def _rate(self, case: str) -> str:
        every = self.lookup.rows(ExceedanceRow, case)
        rows = [row for row in every if not math.isnan(row.rate_factor)]
        if not len(rows):
            return ""
        row = min(rows, key=lambda row: row.rate_factor)
        load = "given concentrations" if row.of_concentrations else "applied amount"
        amount = f"{at_most(row.rate_factor)} times the {load}"
        if not math.isnan(row.rate):
            amount = f"{with_unit(at_most(row.rate), row.rate_unit)} ({amount})"
        scope = "Every chance" if len(rows) == len(every) else "Every chance that follows the applied amount"
        verb = "would fall to 5% or less at" if row.rate_factor < 1 else "stays at 5% or less up to"
        return f"{scope} {verb} {amount}. That is set by the {self._name(row.output)} at {self._level(row)}."

    def _study(self, case: str) -> str:
        rows = self.lookup.rows(StudyRow, case)
        if not len(rows):
            return ""
        best = max(rows, key=lambda row: row.wrong_now - row.wrong_after)
        if best.wrong_now - best.wrong_after < _WORTH_A_STUDY:
            return "No study of one input would lower the chance of a wrong call by as much as 1 percentage point."
        rivals = self.lookup.rows(StudyRow, case, output=best.output, threshold=best.threshold)
        close = [
            self._name(row.input)
            for row in rivals
            if row.input != best.input
            and row.wrong_after_low <= best.wrong_after_high
            and row.wrong_now - row.wrong_after >= _WORTH_A_STUDY
        ]
        return (
            f"A study of {self._name(best.input)} would help most: once {best.learns} is known exactly, "
            "the chance of a wrong call on "
            f"the {self._name(best.output)} at {self._level(best)} falls from {percent(best.wrong_now)} to "
            f"{percent(best.wrong_after)}."
        ) + (f" One of {listed(close, 'or')} would help about as much." if close else "")

"""The answer in plain sentences, made from the tables' numbers. The decision is the assessor's."""

import math
from typing import Any

from fugunc.analysis.findings import OF_CONCENTRATIONS
from fugunc.analysis.tally import SPECIES_AFFECTED
from fugunc.errors import listed
from fugunc.report.reading import OF_CONCERN, Reading
from fugunc.report.words import at_most, chance, count, exact, index, number, percent, with_unit, within

_MOST_OUTPUTS = 5
_WORTH_A_STUDY = 0.01
_PASSING = 0.05  # the chance that rate_factor aims at


class Answer:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading

    def sentences(self) -> list[str]:
        reading, case = self.reading, self.reading.featured[0]
        named = [f"Case {case}:"] if len(reading.cases) > 1 else []
        return [*self.overview(), *named, *self.of_case(case)]

    def overview(self) -> list[str]:
        reading = self.reading
        found = [self._across_cases(), self._ranking()] if len(reading.cases) > 1 else []
        if skipped := len(reading.table("skipped")):
            found.append(f"Skipped as invalid, and in none of these numbers: {count(skipped, 'case')}.")
        return list(filter(None, found))

    def of_case(self, case: str) -> list[str]:
        outputs = self.reading.of_concern(case, _MOST_OUTPUTS)
        found = [self._output(case, output) for output in outputs]
        found += [self._others(case, outputs), self._driver(case, outputs[0]), self._sites(case, outputs[0])]
        return list(filter(None, [*found, self._species(case), self._rate(case), self._study(case)]))

    def _name(self, name: str) -> str:
        return " + ".join(map(within, self.reading.label(name).split(" + ")))

    def _level(self, row: Any) -> str:
        return with_unit(exact(row.threshold), self.reading.unit(row.output))

    def _across_cases(self) -> str:
        reading, worst = self.reading, self.reading.worst_rows
        if not len(worst):
            rows = reading.table("summary", output=reading.lead_output).dropna(subset="p50").sort_values("p50")
            if not len(rows):
                return ""
            low, high = (f"{with_unit(number(r.p50), r.unit)} ({r.case})" for r in rows.iloc[[0, -1]].itertuples())
            name = self._name(reading.lead_output)
            return f"Across {count(len(rows), 'case')}, the median {name} runs from {low} to {high}."
        over = worst[worst["probability"] > _PASSING]
        some = f"{len(over):,} have" if len(over) > 1 else f"{len(over) or 'none'} has"
        text = f"Of {len(reading.cases):,} cases, {some} more than a 5% chance of reaching a level of concern"
        highest = [f"{row.case} ({chance(row.probability, row.low, row.high)})" for row in over[:7].itertuples()]
        highest += [f"{len(over) - 7:,} more"] * (len(over) > 7)
        text += f": {listed(highest)}." if highest else "."
        if without := len(reading.cases) - len(worst):
            text += f" For {count(without, 'case')} no output has a level of concern, for lack of an endpoint."
        return text

    def _ranking(self) -> str:
        rows = self.reading.table("ranking").dropna(subset="rank")
        if len(rows) < 2:
            return ""
        top, above = next(rows.nlargest(1, "rank").itertuples()), int((rows["p_above_benchmark"] > 0.5).sum())
        return (
            f"By screening hazard, {top.case} ranks highest of {len(rows):,}, at {number(top.relative_hazard)} times "
            f"the benchmark, {self.reading.about['benchmark']}; in 90% of the draws its rank is from "
            f"{top.rank_p5:,.0f} to {top.rank_p95:,.0f}. "
            f"More likely than not above the benchmark: {count(above, 'case')}."
        )

    def _output(self, case: str, output: str) -> str:
        reading = self.reading
        row, levels = (
            reading.row("summary", case, output=output),
            reading.table("exceedance", case, output=output),
        )
        text = f"{reading.label(output)}: the screening value is {with_unit(number(row.screening), row.unit)}"
        if math.isnan(row.screening_percentile):
            text += f" ({row.note})."
        else:
            text += f", and 90% of the draws lie from {number(row.p5)} to {with_unit(number(row.p95), row.unit)}."
        if not len(levels):
            return f"{text} No level of concern is set for it."
        chances = [f"{self._level(r)} is {chance(r.probability, r.low, r.high)}" for r in levels.itertuples()]
        return f"{text} The chance that it reaches {', that it reaches '.join(chances)}."

    def _others(self, case: str, told: list[str]) -> str:
        rows = self.reading.table("exceedance", case)
        rest = rows[~rows["output"].isin(told)]
        if not len(rest):
            return ""
        top, others = next(rest.nlargest(1, "probability").itertuples()), rest["output"].nunique()
        if top.probability < OF_CONCERN and top.high < OF_CONCERN:
            return f"The chance is below 1% for {count(others, 'other output')} with a level of concern."
        highest = chance(top.probability, top.low, top.high)
        return f"For {count(others, 'other output')} with a level of concern, the highest chance is {highest}."

    def _driver(self, case: str, output: str) -> str:
        drivers = self.reading.main_drivers(case, output)
        if not drivers:
            return ""
        names = listed([f"{self._name(row.input)} ({index(row.share)})" for row in drivers], most=4)
        verb = "drivers, too close to rank, are" if len(drivers) > 1 else "driver is"
        return (
            f"For the {self._name(output)}, the main {verb} {names}, by the share of variance ({drivers[0].measure})."
        )

    def _sites(self, case: str, output: str) -> str:
        level = self.reading.open_level(case, output)
        row = level and self.reading.row("variability", case, output=output, threshold=level.threshold)
        if not row or row.note:
            return ""
        return (
            f"The {self._name(output)} reaches {self._level(row)} for between {percent(row.p5)} and "
            f"{percent(row.p95)} of {row.share_of} (the 90% range of what is uncertain; median {percent(row.p50)}). "
            "The chances above are for one picked at random."
        )

    def _species(self, case: str) -> str:
        row = self.reading.row("summary", case, output=SPECIES_AFFECTED.name)
        if row is None:
            return ""
        return (
            f"The share of species affected is {percent(row.mean)} on average, and from {percent(row.p5)} to "
            f"{percent(row.p95)} in 90% of the draws."
        )

    def _rate(self, case: str) -> str:
        every = self.reading.table("exceedance", case)
        rows = every.dropna(subset="rate_factor")
        if not len(rows):
            return ""
        row = next(rows.nsmallest(1, "rate_factor").itertuples())
        load = "given concentrations" if OF_CONCENTRATIONS in row.note else "applied amount"
        amount = f"{at_most(row.rate_factor)} times the {load}"
        if not math.isnan(row.rate):
            amount = f"{with_unit(at_most(row.rate), row.rate_unit)} ({amount})"
        scope = "Every chance" if len(rows) == len(every) else "Every chance that follows the applied amount"
        verb = "would fall to 5% or less at" if row.rate_factor < 1 else "stays at 5% or less up to"
        return f"{scope} {verb} {amount}. That is set by the {self._name(row.output)} at {self._level(row)}."

    def _study(self, case: str) -> str:
        rows = self.reading.table("studies", case)
        if not len(rows):
            return ""
        best = max(rows.itertuples(), key=lambda row: row.wrong_now - row.wrong_after)
        if best.wrong_now - best.wrong_after < _WORTH_A_STUDY:
            return "No study of one input would lower the chance of a wrong call by as much as 1 percentage point."
        rivals = self.reading.rows("studies", case, output=best.output, threshold=best.threshold)
        close = [
            self._name(row.input)
            for row in rivals
            if row.input != best.input
            and row.wrong_after_low <= best.wrong_after_high
            and row.wrong_now - row.wrong_after >= _WORTH_A_STUDY
        ]
        known = best.note.partition(";")[0] or "once it is known"
        return (
            f"A study of {self._name(best.input)} would help most: {known} exactly, the chance of a wrong call on "
            f"the {self._name(best.output)} at {self._level(best)} falls from {percent(best.wrong_now)} to "
            f"{percent(best.wrong_after)}."
        ) + f" One of {listed(close, 'or')} would help about as much." * bool(close)

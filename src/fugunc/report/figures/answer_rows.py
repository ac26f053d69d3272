"""What the first page's figure shows, row by row. The drawing and its caption both come from this."""

import math
from dataclasses import dataclass
from typing import Literal

from fugunc.messages import bounds, words
from fugunc.report.figures.sizes import MOST_ANSWER_ROWS
from fugunc.report.lookup import Lookup, descending
from fugunc.results.rows import RankingRow, SummaryRow

NOT_COUNTED = "not counted"


@dataclass(frozen=True)
class AnswerRow:
    label: str
    screening: float
    low: float = math.nan  # the 5th percentile, if it varies
    high: float = math.nan
    levels: tuple[float, ...] = ()  # that the verdict counts
    other_levels: tuple[float, ...] = ()
    screening_bound: str = ""
    range_bound: str = ""
    remark: str = ""  # in the column at the right

    @property
    def has_range(self) -> bool:
        return not math.isnan(self.low)

    @property
    def is_left_out(self) -> bool:
        return bool(self.other_levels) and not self.levels


@dataclass(frozen=True)
class AnswerRows:
    kind: Literal["outputs", "cases", "hazards"]
    rows: list[AnswerRow]
    total: int  # of rows, had there been room
    axis: str
    remarks: str  # the heading of the column at the right


def of(lookup: Lookup) -> AnswerRows:
    if len(lookup.cases) == 1:
        return _outputs(lookup)
    if ranked := [row for row in lookup.across(RankingRow) if not math.isnan(row.rank)]:
        return _hazards(lookup, ranked)
    return _cases(lookup)


def _outputs(lookup: Lookup) -> AnswerRows:
    every = lookup.by_concern(lookup.lead_case)
    shown = lookup.foremost(lookup.lead_case)[:MOST_ANSWER_ROWS]
    rows = [_row(lookup, lookup.lead_case, output, lookup.label_with_unit(output)) for output in shown]
    return AnswerRows("outputs", rows, len(every), _axis(lookup, shown), "Goal")


def food_chain(lookup: Lookup, case: str) -> AnswerRows:
    """The highest trophic level is the first row."""
    chain = lookup.food_chain(case)
    rows = [_row(lookup, case, output, level) for level, output in reversed(chain.items())]
    unit = lookup.unit(next(iter(chain.values())))
    return AnswerRows("outputs", rows, len(rows), f"Concentration ({unit})", "Goal")


def _cases(lookup: Lookup) -> AnswerRows:
    every = [(row.case, row.output) for row in lookup.governing]
    if not every:
        summaries = lookup.across(SummaryRow, output=lookup.lead_output)
        every = [(row.case, row.output) for row in sorted(summaries, key=lambda row: descending(row.p50))]
    shown = every[:MOST_ANSWER_ROWS]
    outputs = list(dict.fromkeys(output for _, output in shown))
    rows = []
    for case, output in shown:
        label = f"{case}: {words.within(lookup.label_with_unit(output))}" if len(outputs) > 1 else case
        rows.append(_row(lookup, case, output, label))
    return AnswerRows("cases", rows, len(every), _axis(lookup, outputs), "Goal")


def _axis(lookup: Lookup, outputs: list[str]) -> str:
    if len(outputs) == 1:
        return lookup.label_with_unit(outputs[0])
    if any(lookup.unit(output) for output in outputs):
        return "Value, in the unit of its row"
    if all(lookup.label(output).endswith("RQ") for output in outputs):
        return "Risk quotient (RQ)"
    return "Risk quotient (RQ), index or other result"


def _row(lookup: Lookup, case: str, output: str, label: str) -> AnswerRow:
    summary = lookup.summary(case, output)
    verdicts = [row for row in lookup.verdicts(case) if row.output == output]
    counted = [row for row in verdicts if row.counted]
    remark = NOT_COUNTED if verdicts else ""
    if counted:
        remark = lookup.call(case, counted[0].verdict)
    varies = not lookup.is_fixed(case, output)
    return AnswerRow(
        label,
        summary.screening,
        low=summary.p5 if varies else math.nan,
        high=summary.p95 if varies else math.nan,
        levels=tuple(row.threshold for row in counted),
        other_levels=tuple(row.threshold for row in verdicts if not row.counted),
        screening_bound=summary.screening_bound,
        range_bound=summary.bound if varies else "",
        remark=remark,
    )


def _hazards(lookup: Lookup, ranked: list[RankingRow]) -> AnswerRows:
    (benchmark,) = (row for row in ranked if row.case == lookup.about.benchmark)
    rows = []
    for row in sorted(ranked, key=lambda row: -row.relative_hazard)[:MOST_ANSWER_ROWS]:
        if row is benchmark:
            rows.append(AnswerRow(row.case, row.relative_hazard, remark="benchmark"))
            continue
        bound = _bound_of_ratio(row.bound, benchmark.bound)
        above = ""
        if lookup.anything_varies:
            above = bounds.bounded_chance(row.p_above_benchmark, row.p_above_low, row.p_above_high, bound)
        rows.append(AnswerRow(row.case, row.relative_hazard, screening_bound=bound, remark=above))
    axis = f"Hazard relative to {benchmark.case}"
    return AnswerRows("hazards", rows, len(ranked), axis, "Chance above it" if lookup.anything_varies else "")


def _bound_of_ratio(above: str, below: str) -> str:
    sides = {above, bounds.opposite(below)} - {""}
    if len(sides) > 1:
        return bounds.NEITHER
    return sides.pop() if sides else ""

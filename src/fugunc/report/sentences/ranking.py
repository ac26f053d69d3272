"""What the opening says of the order of many cases."""

import math

from fugunc.estimators.goal import MET
from fugunc.messages.phrases import listed
from fugunc.messages.words import number
from fugunc.report.lookup import Lookup
from fugunc.results.rows import InputRow, RankingRow

_FEWEST_CASES = 4  # with fewer, the report shows each in full
_RUNNERS_UP = 2


def sentence(lookup: Lookup) -> str:
    """By hazard where there is a benchmark; or else by concern, or by the median of the main output."""
    ranked = [row for row in lookup.across(RankingRow) if not math.isnan(row.rank)]
    if len(ranked) > 1:
        return _by_hazard(lookup, sorted(ranked, key=lambda row: -row.rank))
    if len(lookup.cases) < _FEWEST_CASES:
        return ""
    if len(lookup.governing) > 1:
        first, *others = lookup.governing
        if first.verdict != MET or not math.isnan(first.rate_factor):
            start = f"Of the {len(lookup.governing):,} cases with a verdict, {first.case} is of most concern"
            return f"{start}, followed by {listed(row.case for row in others[:_RUNNERS_UP])}."
    cases = [row.case for row in lookup.leading(lookup.lead_output)]
    if len(cases) < 2:
        return ""
    return (
        f"The median {lookup.name(lookup.lead_output)} is highest for {cases[0]}, "
        f"followed by {listed(cases[1 : 1 + _RUNNERS_UP])}."
    )


def _by_hazard(lookup: Lookup, highest_first: list[RankingRow]) -> str:
    top, *others = highest_first
    total = len(highest_first)
    benchmark = lookup.about.benchmark
    text = (
        f"Of the {total:,} cases that could be ranked, {top.case} is the most hazardous at its screening values, "
        f"followed by {listed(row.case for row in others[:_RUNNERS_UP])}."
    )
    if top.case == benchmark:
        text += " It is also the benchmark."
    else:
        text += f" Its hazard is {number(top.relative_hazard)} times that of the benchmark, {benchmark}."
    if lookup.about.hazard:
        text += f" Hazard here is the {lookup.about.hazard}."
    if lookup.anything_varies:
        lowest_place = math.ceil(total + 1 - top.rank_p5)
        place = "first" if lowest_place <= 1 else f"among the first {lowest_place:,}"
        text += f" With a chance of at least 95%, {top.case} ranks {place}."
    if any(row.sign and row.used for row in lookup.across(InputRow)):
        text += " Where a toxicity value is a limit, the ranking takes the limit as its value."
    return text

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
    if ranked := _by_hazard(lookup):
        runners_up = listed(row.case for row in ranked[1 : 1 + _RUNNERS_UP])
        return f"Of the {len(ranked):,} cases ranked, {ranked[0].case} is the most hazardous, followed by {runners_up}."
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


def _by_hazard(lookup: Lookup) -> list[RankingRow]:
    """The highest first, and none where there is nothing to compare."""
    ranked = [row for row in lookup.across(RankingRow) if not math.isnan(row.rank)]
    return sorted(ranked, key=lambda row: -row.rank) if len(ranked) > 1 else []


def hazard_of_first(lookup: Lookup) -> str:
    """What the ranking by hazard means, and how sure its first place is."""
    ranked = _by_hazard(lookup)
    if not ranked:
        return ""
    top, benchmark = ranked[0], lookup.about.benchmark
    sentences = []
    if lookup.about.hazard:
        sentences.append(f"Hazard here is the {lookup.about.hazard}.")
    if top.case == benchmark:
        sentences.append(f"{top.case} is also the benchmark.")
    else:
        times = number(top.relative_hazard)
        sentences.append(
            f"At its screening values, {top.case} has {times} times the hazard of the benchmark, {benchmark}."
        )
    if lookup.anything_varies:
        lowest_place = math.ceil(len(ranked) + 1 - top.rank_p5)
        place = "the most hazardous" if lowest_place <= 1 else f"among the {lowest_place:,} most hazardous"
        sentences.append(f"With a chance of at least 95%, it is {place}.")
    if any(row.sign and row.used for row in lookup.across(InputRow)):
        sentences.append("Where a toxicity value is a limit, the ranking takes the limit as its value.")
    return " ".join(sentences)

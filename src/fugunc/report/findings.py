"""What the report says in words beyond its opening lines."""

import math

from fugunc.estimators.goal import MET
from fugunc.messages.phrases import count, listed
from fugunc.messages.words import index, number, percent, within
from fugunc.report import opening, rate_advice, study_advice, years
from fugunc.report.lookup import Lookup
from fugunc.results.rows import InputRow, RankingRow, VariabilityRow


def across_cases(lookup: Lookup) -> list[str]:
    failing = [row.case for row in lookup.governing if row.verdict != MET]
    found = [f"The goal is not met, or too close to call, for {listed(failing, most=20)}."] if failing else []
    rows = [row for row in lookup.across(RankingRow) if not math.isnan(row.rank)]
    if len(rows) > 1:
        top, above = max(rows, key=lambda row: row.rank), sum(row.p_above_benchmark > 0.5 for row in rows)
        found.append(
            f"By screening hazard, {top.case} ranks highest of {len(rows):,}, at {number(top.relative_hazard)} times "
            f"the benchmark, {lookup.about.benchmark}; in 90% of the draws its rank is from "
            f"{top.rank_p5:,.0f} to {top.rank_p95:,.0f}. More likely than not above the benchmark: "
            f"{count(above, 'case')}."
        )
        if any(row.sign and row.used for row in lookup.across(InputRow)):
            found[-1] += " Where an endpoint is a limit, the ranking takes the limit as its value."
    return found


def of_case(lookup: Lookup, case: str) -> list[str]:
    """With its own verdict, rate and study, unless the opening lines are about it."""
    output, found = lookup.by_concern(case)[0], []
    if (rows := lookup.deciding(case)) and case != lookup.governing[0].case:
        found += [
            opening.governing(lookup, rows[0]),
            opening.any_level(lookup, case),
            rate_advice.rate(lookup, case),
            study_advice.study(lookup, rows[0]),
        ]
    if lookup.governing or case != lookup.featured[0]:
        found.append(opening.main_output(lookup, case))
    return [
        *filter(None, found),
        *filter(
            None,
            [
                driver(lookup, case, output),
                _assumed(lookup, case, output),
                _share(lookup, case),
                years.tail(lookup, case),
            ],
        ),
        *_species(lookup, case),
    ]


def held_fixed(lookup: Lookup, case: str) -> str:
    return "; ".join(within(lookup.label(name)) for name in lookup.held_fixed(case))


def driver(lookup: Lookup, case: str, output: str) -> str:
    drivers = lookup.main_drivers(case, output)
    if not drivers:
        return ""
    names = listed([f"{lookup.name(row.input)} ({index(row.share, row.low, row.high)})" for row in drivers], most=4)
    verb = "drivers, too close to rank, are" if len(drivers) > 1 else "driver is"
    text = f"Of the inputs that were varied, its main {verb} {names}, by the share of variance ({drivers[0].measure})."
    return (
        f"{text} Held fixed, and so given no share: {fixed}."
        if 0 < len(lookup.held_fixed(case)) <= 15 and (fixed := held_fixed(lookup, case))
        else text
    )


def _assumed(lookup: Lookup, case: str, output: str) -> str:
    """An index is a share of the variance, so those of the assumed inputs add up to theirs."""
    assumed = {row.input for row in lookup.rows(InputRow, case) if row.assumed}
    drivers = [row for row in lookup.drivers(case, output) if row.share > 0]
    if not drivers:
        return ""
    resting = [row for row in drivers if not assumed.isdisjoint(row.input.split("+"))]
    if not resting:
        return "None of its variance rests on a width that is marked as an assumption or has no source."
    share = sum(row.share for row in resting) / sum(row.share for row in drivers)
    amount = "All" if len(resting) == len(drivers) else _rough_share(share)
    return (
        f"{amount} of its variance rests on widths that are wholly or partly assumed: "
        f"{listed(lookup.name(row.input) for row in resting)}."
    )


def _rough_share(share: float) -> str:
    if share < 0.01:
        return "Under 1%"
    return "Over 99%" if share > 0.99 else f"About {share:.0%}"


def model_error(lookup: Lookup) -> str:
    if names := lookup.about.model_errors:
        return (
            f"Of the model's own error, the numbers hold only the {listed(map(lookup.name, names))}, where an "
            "output rests on it."
        )
    return "The error of the model itself is in none of the numbers."


def _share(lookup: Lookup, case: str) -> str:
    level = next(iter(lookup.verdicts(case)), None)
    row = level and lookup.row(VariabilityRow, case, output=level.output, threshold=level.threshold)
    if not row or not row.both_kinds:
        return ""
    at_limit = "These shares take the limit as the endpoint's value. " if lookup.bound(case, row.output) else ""
    return (
        f"It reaches {lookup.level(row.output, row.threshold)} for between {percent(row.p5)} and {percent(row.p95)} of "
        f"{row.share_of} (the 90% range of what is uncertain; median {percent(row.p50)}). "
        f"{at_limit}A chance of exceeding is for one picked at random."
    )


def _species(lookup: Lookup, case: str) -> list[str]:
    return [
        f"The {lookup.name(row.output)} is {percent(row.mean)} on average, and from {percent(row.p5)} to "
        f"{percent(row.p95)} in 90% of the draws."
        for row in (lookup.summary(case, name) for name in lookup.species_affected(case))
    ]

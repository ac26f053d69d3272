"""What the report says in words beyond its opening lines."""

from fugunc.messages.phrases import listed
from fugunc.messages.words import percent, rounded_share, within
from fugunc.report.lookup import Lookup
from fugunc.report.sentences import opening, rate_advice, study_advice, years
from fugunc.results.rows import InputRow, VariabilityRow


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
    found += [opening.driver(lookup, case), assumed(lookup, case, output), years.tail(lookup, case)]
    return [*filter(None, found), *beyond_the_table(lookup, case)]


def beyond_the_table(lookup: Lookup, case: str) -> list[str]:
    """The shares of sites and of species."""
    return [sentence for sentence in (_share(lookup, case), *_species(lookup, case)) if sentence]


def held_fixed(lookup: Lookup, case: str) -> str:
    return "; ".join(within(lookup.label(name)) for name in lookup.held_fixed(case))


def assumed(lookup: Lookup, case: str, output: str) -> str:
    """An index is a share of the variance, so those of the assumed inputs add up to theirs."""
    marked = {row.input for row in lookup.rows(InputRow, case) if row.assumed}
    drivers = [row for row in lookup.drivers(case, output) if row.share > 0]
    if not drivers:
        return ""
    resting = [row for row in drivers if not marked.isdisjoint(row.input.split("+"))]
    variance = f"the variance of the {lookup.name(output)}{lookup.for_case(case)}"
    if not resting:
        return f"None of {variance} rests on a spread that is marked as an assumption or has no source."
    share = sum(row.share for row in resting) / sum(row.share for row in drivers)
    amount = "All" if len(resting) == len(drivers) else rough_share(share, prefix="about ").capitalize()
    return (
        f"{amount} of {variance} rests on spreads that are wholly or partly assumed: "
        f"those of {listed(lookup.name(row.input) for row in resting)}."
    )


def rough_share(share: float, prefix: str = "") -> str:
    """For a share that is good to a point or two. ``prefix`` goes before one that is given as a figure.

    >>> rough_share(0.004), rough_share(0.254), rough_share(0.254, prefix="about "), rough_share(1, prefix="about ")
    ('under 1%', '25%', 'about 25%', 'over 99%')
    """
    if share < 0.01:
        return "under 1%"
    return "over 99%" if share > 0.99 else prefix + percent(share)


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
    if not row or not row.both_kinds or row.p5 == row.p95:
        return ""
    at_limit = " These shares take the limit as the endpoint's value." if lookup.bound(case, row.output) else ""
    output = f"{lookup.name(row.output)}{lookup.for_case(case)}"
    return (
        f"The {output} reaches {lookup.level(row.output, row.threshold)} for between "
        f"{rounded_share(row.p5)} and {rounded_share(row.p95)} of {row.share_of}. That is the 90% range of the "
        f"uncertainty, and the middle estimate is {rounded_share(row.p50)}.{at_limit}"
    )


def _species(lookup: Lookup, case: str) -> list[str]:
    return [
        f"The {lookup.name(row.output)} is {rounded_share(row.mean)} on average, and from "
        f"{rounded_share(row.p5)} to {rounded_share(row.p95)} in 90% of the draws."
        for row in (lookup.summary(case, name) for name in lookup.species_affected(case))
    ]

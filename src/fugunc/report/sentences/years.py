"""What the report says of the years of a series."""

import math
from collections import Counter

from fugunc.estimators.goal import MET
from fugunc.messages.phrases import count
from fugunc.messages.words import stated_percent
from fugunc.report.lookup import Lookup
from fugunc.results.rows import SeriesRow, VerdictRow, YearsRow


def reached(lookup: Lookup, verdict: VerdictRow) -> str:
    row = lookup.row(YearsRow, verdict.case, output=verdict.output, threshold=verdict.threshold)
    if row is None:
        return ""
    years = f"{row.years_reached:,.0f} of the {count(int(row.years), 'year')}"
    return f"With no allowance for uncertainty, the level is reached in {years}."


def _worse_than_all(years: int) -> str:
    """Of years + 1 that are alike, each is as likely as any other to be the worst."""
    return f"a further year would be worse than all of them with a chance of 1 in {years + 1:,}"


def _taken_as_a_sample(lookup: Lookup) -> bool:
    """By the verdict. In a result that is older than the doubts, it took the years to be all that there are."""
    return lookup.about.goal.share is not None and any(not math.isnan(row.doubts) for row in lookup.governing)


def too_few(lookup: Lookup) -> str:
    """Where a goal is met by years so few that the unseen ones alone could break it."""
    passing = {row.case for row in lookup.governing if row.verdict == MET}
    years = min((int(row.years) for row in lookup.across(YearsRow, passing)), default=0)
    goal = lookup.about.goal
    allowed = 1 - goal.needed if goal.share is None else goal.share
    if not years or _taken_as_a_sample(lookup) or 1 / (years + 1) <= allowed + 1e-12:
        return ""
    return f"But {count(years, 'year')} cannot show the worst {stated_percent(allowed)}: {_worse_than_all(years)}."


def tail(lookup: Lookup, case: str) -> str:
    years = max(Counter(row.input for row in lookup.rows(SeriesRow, case)).values(), default=0)
    if not years:
        return ""
    text = (
        f"The draws hold only the {count(years, 'year')} of the series, and so show nothing of rarer ones: "
        f"{_worse_than_all(years)}. The intervals are numerical, and leave out how another run of years would differ."
    )
    if _taken_as_a_sample(lookup):
        text += " The verdict's confidence does allow for that, as it takes these years to be a sample of all years."
    return text

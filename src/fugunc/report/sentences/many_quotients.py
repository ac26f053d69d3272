"""What is said of RQs that are too many to name. Each sentence is empty where there are few."""

from collections import Counter
from collections.abc import Collection

from fugunc.estimators.goal import NOT_MET, TOO_CLOSE
from fugunc.messages.phrases import count, listed
from fugunc.report.lookup import Lookup

_MOST_LEVELS = 3


def in_all(lookup: Lookup, case: str) -> str:
    """How many of the results fail, each counted once whatever its number of levels."""
    if not lookup.has_grid(case):
        return ""
    outputs = {row.output for row in lookup.deciding(case)}
    return f"Of {count(len(outputs), 'result')} counted{lookup.for_case(case)}, {_tally(lookup, case, outputs)}."


def others(lookup: Lookup, case: str) -> str:
    """For a table or a figure that shows only the foremost."""
    if not lookup.has_grid(case):
        return ""
    rest = set(lookup.by_concern(case)).difference(lookup.foremost(case))
    return (
        f"Each kind of RQ{lookup.for_case(case)} is shown by the one of most concern. "
        f"Of {count(len(rest), 'other RQ')}, {_tally(lookup, case, rest)}."
    )


def _tally(lookup: Lookup, case: str, outputs: Collection[str]) -> str:
    worst: dict[str, str] = {}
    for row in lookup.deciding(case):
        if row.output in outputs:
            worst.setdefault(row.output, row.verdict)
    verdicts = Counter(worst.values())
    failing = verdicts[NOT_MET]
    how_many = "all" if failing == len(outputs) > 1 else failing or "none"
    clauses = [f"{how_many} {'fail' if failing > 1 else 'fails'} the goal"]
    for amount, state in ((verdicts[TOO_CLOSE], "too close to call"), (len(outputs) - len(worst), "not counted")):
        if amount:
            clauses.append(f"{amount} {'is' if amount == 1 else 'are'} {state}")
    return listed(clauses) + (", unless an open doubt changes that" if case in lookup.cases_in_doubt else "")


def not_counted(lookup: Lookup) -> str:
    """The levels that the verdict leaves out, over all cases."""
    rows = sorted(lookup.not_counted, key=lambda row: row.concern)
    levels = dict.fromkeys(f"{lookup.level(row.output, row.threshold)} ({row.level})" for row in rows)
    outputs = {row.output for row in rows}
    text = f"The verdict does not count {count(len(outputs), 'result')} at {listed(levels, 'or', most=_MOST_LEVELS)}."
    failing = list(dict.fromkeys(row.output for row in rows if row.verdict == NOT_MET))
    close = {row.output for row in rows if row.verdict == TOO_CLOSE}.difference(failing)
    text += f" If they counted, {len(failing) or 'none'} would fail"
    if failing and len(lookup.cases) > 1:
        text += " in at least one case"
    if failing:
        text += f", above all the {lookup.name(failing[0])}"
    return f"{text}, and {len(close)} would be too close to call." if close else f"{text}."

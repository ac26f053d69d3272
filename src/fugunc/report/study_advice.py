"""What the report says of the study that would help most."""

import math

from fugunc.estimators.goal import MET, TOO_CLOSE
from fugunc.messages.phrases import listed
from fugunc.messages.words import percent
from fugunc.report.lookup import Lookup
from fugunc.results.rows import StudyRow, VerdictRow

_WORTH_A_STUDY = 0.01
_AS_GOOD = 0.02  # of p_met_after, which is about its numerical error


def study(lookup: Lookup, row: VerdictRow) -> str:
    """Advice for the case that ``row`` governs."""
    every, where = lookup.rows(StudyRow, row.case), lookup.for_case(row.case)
    if not every:
        return f"No input{where} was given an uncertainty, so there is no study to weigh."
    if math.isnan(every[0].p_met_after):
        return "Run the scenario again for advice on studies, as this result is older than that."
    if row.verdict == MET:
        worst = min(every, key=lambda each: each.p_met_after)
        if 1 - worst.p_met_after < _WORTH_A_STUDY:
            return (
                f"No study is needed{where}: none of a single input has a 1% chance of overturning the verdict "
                "at any level."
            )
        return (
            f"No study is needed{where}. A study of {lookup.name(worst.input)} is the likeliest to overturn the "
            "verdict: once "
            f"{worst.learns} is known exactly, the {lookup.name(worst.output)} would fail with a chance of "
            f"{percent(1 - worst.p_met_after)}."
        )
    best, *others = sorted(
        lookup.rows(StudyRow, row.case, output=row.output, threshold=row.threshold), key=lambda each: -each.p_met_after
    )
    target = f"the {lookup.name(row.output)}{where}"
    if row.verdict == TOO_CLOSE:
        return f"More draws come before any study: until then it is open on which side of the goal {target} lies."
    if best.p_met_after < _WORTH_A_STUDY:
        return f"No study of a single input has a 1% chance of bringing {target} within the goal."
    close = [lookup.name(e.input) for e in others if e.p_met_after >= max(best.p_met_after - _AS_GOOD, _WORTH_A_STUDY)]
    return (
        f"The best study is of {lookup.name(best.input)}: once {best.learns} is known exactly, {target} would meet the "
        f"goal with a chance of {percent(best.p_met_after)}."
    ) + (f" A study of {listed(close, 'or')} is about as good." if close else "")

"""What the report says of the study that is likeliest to change the overall verdict."""

import math
from collections.abc import Iterable, Sequence

from fugunc.estimators.goal import MET, TOO_CLOSE
from fugunc.messages.phrases import listed
from fugunc.messages.words import percent
from fugunc.report.lookup import Lookup
from fugunc.results.rows import Learns, StudyRow, VerdictRow

_NEGLIGIBLE = 0.01
_UNLIKELY = 0.1
_AS_GOOD = 0.02  # about the numerical error of these chances
_MOST_OUTPUTS = 3

_RESULT_OF_A_STUDY: dict[str, str] = {
    Learns.VALUE: "the {input} known exactly",
    Learns.CENTRAL_VALUE: "the central value of the {input} known exactly",
    Learns.FIT: "the median and spread of the {input} known exactly",
}


def study(lookup: Lookup, row: VerdictRow) -> str:
    """Advice for the case that ``row`` governs."""
    where = lookup.for_case(row.case)
    by_input = list({each.input: each for each in lookup.rows(StudyRow, row.case)}.values())
    if not by_input:
        return f"No input{where} was given an uncertainty, so there is no study to weigh."
    if math.isnan(by_input[0].p_all_met_after):
        return "Run the scenario again for advice on studies, as this result is older than that advice."
    if row.verdict == TOO_CLOSE:
        return f"Run more draws before planning a study{where}. They may settle the verdict without new data."
    if row.verdict == MET:
        return _if_met(lookup, min(by_input, key=lambda each: each.p_all_met_after))
    return _if_not_met(lookup, sorted(by_input, key=lambda each: -each.p_all_met_after))


def _result(lookup: Lookup, row: StudyRow) -> str:
    return _RESULT_OF_A_STUDY[row.learns].format(input=lookup.name(row.input))


def _this_verdict(lookup: Lookup, case: str) -> str:
    where = lookup.for_case(case)
    return f"the verdict{where}" if where else "this verdict"


def _if_met(lookup: Lookup, likeliest: StudyRow) -> str:
    verdict = _this_verdict(lookup, likeliest.case)
    chance = 1 - likeliest.p_all_met_after
    if chance >= _UNLIKELY:
        return (
            f"Better data could overturn {verdict}. "
            f"With {_result(lookup, likeliest)}, the chance of that is {percent(chance)}."
        )
    if chance < _NEGLIGIBLE:
        point = f"No study is needed{lookup.for_case(likeliest.case)}."
        reason = "No single study has even a 1% chance of overturning the verdict."
    else:
        point = f"A single study is unlikely to overturn {verdict}."
        reason = f"Even with {_result(lookup, likeliest)}, the chance of that is only {percent(chance)}."
    if likeliest.case not in lookup.cases_in_doubt:
        return f"{point} {reason}"
    first = f"Settle each open doubt{lookup.for_case(likeliest.case)} before deciding on a study."
    if chance < _NEGLIGIBLE:
        return f"{first} If the scenario is right, no single study has even a 1% chance of overturning the verdict."
    return f"{first} If the scenario is right, a single study is unlikely to overturn the verdict. {reason}"


def _if_not_met(lookup: Lookup, best_first: Sequence[StudyRow]) -> str:
    best, *others = best_first
    verdict = _this_verdict(lookup, best.case)
    chance = best.p_all_met_after
    if chance < _NEGLIGIBLE:
        point = f"No single study can meet the goal{lookup.for_case(best.case)}."
        reason = "Whichever input were known exactly, the chance of a pass would be under 1%."
        return f"{point} {reason} {_obstacle(lookup, best.case)}"
    if chance < _UNLIKELY:
        return (
            f"A single study is unlikely to change {verdict}. "
            f"Even with {_result(lookup, best)}, the chance of meeting the goal is only {percent(chance)}."
        )
    text = (
        f"Better data could change {verdict}. The best study is of the "
        f"{lookup.name(best.input)}. "
        f"With {_result(lookup, best)}, the chance of meeting the goal is {percent(chance)}."
    )
    if close := [lookup.name(each.input) for each in others if each.p_all_met_after >= chance - _AS_GOOD]:
        text += f" A study of the {listed(close, 'or')} is about as good."
    return text


def _obstacle(lookup: Lookup, case: str) -> str:
    """Why no study meets the goal: an output that none helps, or outputs that no one result helps together."""
    deciding = lookup.deciding(case)
    by_level = [lookup.rows(StudyRow, case, output=row.output, threshold=row.threshold) for row in deciding]
    if beyond_help := [rows[0] for rows in by_level if max(each.p_met_after for each in rows) < _NEGLIGIBLE]:
        return f"After any one study, {_outputs(lookup, beyond_help)} would almost surely still fail."

    best = max(by_level[0], key=lambda each: each.p_met_after)
    after_best = [each for rows in by_level for each in rows if each.input == best.input]
    helps = f"With {_result(lookup, best)}, {_outputs(lookup, [best])} could pass."
    if left := [each for each in after_best if each.p_met_after < _NEGLIGIBLE]:
        return f"{helps} But {_outputs(lookup, left)} would almost surely still fail."
    rivals = [each for each in after_best if each.output != best.output and each.p_met_after < 1]
    if not rivals:
        return f"The obstacle is {_outputs(lookup, [best])}."
    return f"{helps} But a result that lets it pass would almost surely fail {_outputs(lookup, rivals, 'or')}."


def _outputs(lookup: Lookup, rows: Iterable[StudyRow], joiner: str = "and") -> str:
    names = dict.fromkeys(f"the {lookup.name(row.output)}" for row in rows)
    return listed(names, joiner, most=_MOST_OUTPUTS)

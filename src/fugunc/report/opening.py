"""The five lines that open the report, in the terminal and the notebook too. Each is a claim that a rerun tests."""

import math
from collections import Counter
from collections.abc import Sequence

from fugunc.estimators.goal import MET, NOT_ASSESSED, NOT_MET, TOO_CLOSE
from fugunc.phrases import count, listed
from fugunc.report import robustness, years
from fugunc.report.lookup import Lookup
from fugunc.results.rows import Follows, SkippedRow, StudyRow, VerdictRow
from fugunc.words import at_most, chance, estimate, number, percent, stated_percent, with_unit

_WORTH_A_STUDY = 0.01
_AS_GOOD = 0.02  # of p_met_after, which is about its numerical error


def lines(lookup: Lookup) -> list[str]:
    """The verdict, the output that governs it, the rate, the best study, and what was not assessed."""
    if not lookup.governing:
        return [_NO_VERDICT, main_output(lookup, lookup.featured[0]), _not_assessed(lookup)]
    row = lookup.governing[0]
    return [_verdict(lookup), governing(lookup, row), rate(lookup, row.case), study(lookup, row), _not_assessed(lookup)]


def goal_words(lookup: Lookup) -> str:
    goal = lookup.about.goal
    if goal.share is None:
        words = f"a chance of at most {stated_percent(1 - goal.needed)} of reaching each level of concern"
        return words if goal.stated else f"{words}; that is fugunc's default, and no regulator's"
    among = listed(
        dict.fromkeys(row.share_of for row in lookup.across(VerdictRow, lookup.featured) if row.share_of), "or"
    )
    return (
        f"{stated_percent(goal.needed)} confidence that at most {stated_percent(goal.share)} of {among or 'sites'} "
        "reach each level of concern"
    )


_NO_VERDICT = (
    "There is no verdict: no output was set against a level of concern. That takes a toxicity endpoint or a threshold."
)


def _verdict(lookup: Lookup) -> str:
    many = len(lookup.cases) > 1
    rows = lookup.governing if many else lookup.verdicts(lookup.cases[0])
    counts, what = Counter(row.verdict for row in rows), "case" if many else "level"

    def among(verdict: str) -> str:
        if len(rows) == 1:
            return f"the one {what} assessed"
        amount = ("all" if len(rows) > 2 else "the") if counts[verdict] == len(rows) else f"{counts[verdict]:,} of the"
        return f"{amount} {count(len(rows), what)} assessed"

    at = "in" if many else "at"
    if counts[NOT_MET]:
        text = f"The goal is NOT MET: it fails {at} {among(NOT_MET)}"
        text += f", and is too close to call {at} {counts[TOO_CLOSE]:,} more" if counts[TOO_CLOSE] else ""
    elif counts[TOO_CLOSE]:
        text = f"The goal is TOO CLOSE to call with these draws {at} {among(TOO_CLOSE)}"
    else:
        text = f"The goal is MET {at} {among(MET)}"
    sentences = [f"{text}. It asks for {goal_words(lookup)}.", years.too_few(lookup), robustness.sentence(lookup)]
    return " ".join(filter(None, sentences))


def _in_case(lookup: Lookup, case: str) -> str:
    return f" for {case}" if len(lookup.cases) > 1 else ""


def _level(lookup: Lookup, row: VerdictRow) -> str:
    return lookup.level(row.output, row.threshold) + (f" ({row.level})" if row.level else "")


def governing(lookup: Lookup, row: VerdictRow) -> str:
    goal, summary = lookup.about.goal, lookup.summary(row.case, row.output)
    role = "comes closest" if row.verdict == MET else "governs"
    screened = with_unit(number(summary.screening), summary.unit)
    text = f"The {lookup.name(row.output)}{_in_case(lookup, row.case)} {role}. Its screening value is {screened}, and "
    if goal.share is None:
        odds = chance(1 - row.p_met, 1 - row.high, 1 - row.low, unlike=1 - row.needed)
        text += f"the chance that it reaches {_level(lookup, row)} is {odds}."
    else:
        odds, share = chance(row.p_met, row.low, row.high, unlike=row.needed), stated_percent(goal.share)
        text += f"the confidence that at most {share} of {row.share_of} reach {_level(lookup, row)} is {odds}."
    text += f" It {row.doubt}." if row.doubt else ""
    return f"{text} {years.reached(lookup, row)}".rstrip()


def main_output(lookup: Lookup, case: str) -> str:
    row = lookup.summary(case, lookup.by_concern(case)[0])
    text = (
        f"The {lookup.name(row.output)}{_in_case(lookup, case)} is screened at "
        f"{with_unit(number(row.screening), row.unit)}"
    )
    if math.isnan(row.screening_percentile):
        return f"{text} ({row.note})."
    low, high = estimate(row.p5, row.p5_low, row.p5_high), estimate(row.p95, row.p95_low, row.p95_high)
    return f"{text}, and 90% of the draws lie from {low} to {with_unit(high, row.unit)}."


def _amount(row: VerdictRow) -> str:
    load = {Follows.CONCENTRATIONS.value: "given concentrations", Follows.SERIES.value: "series"}.get(
        row.follows, "load"
    )
    if math.isnan(row.rate):
        return f"{at_most(row.sure_factor, row.rate_factor)} times the {load}"
    return with_unit(at_most(row.sure_factor / row.rate_factor * row.rate, row.rate), row.rate_unit)


def rate(lookup: Lookup, case: str) -> str:
    rows, where = lookup.verdicts(case), _in_case(lookup, case)
    scaled = sorted((row for row in rows if not row.hindrance), key=lambda row: row.sure_factor)
    # What no rate changes, and meets the goal, is no obstacle at any rate.
    obstacles = [row for row in rows if row.hindrance and (row.follows != Follows.NOTHING or row.verdict != MET)]
    if stuck := next((row for row in obstacles if row.follows == Follows.NOTHING and row.verdict == NOT_MET), None):
        text = (
            f"No rate meets the goal{where}: the {lookup.name(stuck.output)} rests on given concentrations, and no "
            "rate lowers it."
        )
    elif obstacles or not scaled:
        row = (obstacles or rows)[0]
        text = f"No rate can be given for the {lookup.name(row.output)}{where}: {row.hindrance}."
    else:
        return f"The goal {_met_at(lookup, scaled, where)}"
    return (
        f"{text} For the outputs that are proportional to the load, the goal {_met_at(lookup, scaled, '')}"
        if scaled
        else text
    )


def _met_at(lookup: Lookup, rows: Sequence[VerdictRow], where: str) -> str:
    first, sound = rows[0], next((row for row in rows if not row.doubt), rows[0])
    verb = "would be met" if first.sure_factor < 1 else "stays met"
    text = f"{verb}{where} at {_amount(first)} or less. The {lookup.name(first.output)} sets that"
    if sound is first:
        return f"{text}."
    return f"{text}, but it {first.doubt}; the other outputs allow {_amount(sound)}."


def study(lookup: Lookup, row: VerdictRow) -> str:
    """Advice for the case that ``row`` governs."""
    every, where = lookup.rows(StudyRow, row.case), _in_case(lookup, row.case)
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


def _not_assessed(lookup: Lookup) -> str:
    about, outputs, cases, lacks = lookup.about, dict[str, None](), set(), dict[str, None]()
    for row in lookup.across(VerdictRow, verdict=NOT_ASSESSED):
        outputs[row.output] = None
        cases.add(row.case)
        lacks |= dict.fromkeys(row.lacks.splitlines())
    found = []
    if outputs:
        what = f"the {lookup.name(next(iter(outputs)))}" if len(outputs) == 1 else count(len(outputs), "output")
        where = f" (in {len(cases):,} of the {len(lookup.cases):,} cases)" if len(lookup.cases) > 1 else ""
        found.append(f"{what}, for lack of {listed(lacks, most=10)}{where}")
    if about.only_some_outputs:
        found.append("the outputs that [analysis] leaves out")
    if skipped := len(list(lookup.across(SkippedRow))):
        found.append(f"{count(skipped, 'case')} skipped as invalid")
    if not about.lists_unassessed:
        found.append("any output whose endpoint was not given, which this older result does not list")
    return f"Not assessed: {'; '.join(found)}." if found else "Every output that has a level of concern was assessed."

"""Whether the verdict survives its assumptions: what becomes of each case, and a few sentences on it."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fugunc.estimators.goal import MET, NOT_ASSESSED, NOT_MET, TOO_CLOSE
from fugunc.messages.phrases import count, listed
from fugunc.report.lookup import Lookup
from fugunc.results.rows import RobustnessRow

_WORST_FIRST = (NOT_MET, NOT_ASSESSED, TOO_CLOSE, MET)  # one level that fails decides a case, whatever is unknown
_WORDS = {NOT_MET: "not met", MET: "met", TOO_CLOSE: "too close to call"}


@dataclass(frozen=True)
class Outcome:
    """Of one case under one change."""

    case: str
    change: str  # in plain words
    stated: str
    verdict: str
    other_calls: int  # levels with another verdict than was stated
    idle: str  # why the change bears on no level
    held: frozenset[str]


def worst(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=_WORST_FIRST.index)


def _outcome(rows: Sequence[RobustnessRow]) -> Outcome:
    return Outcome(
        rows[0].case,
        rows[0].plain_change,
        worst(row.stated_verdict for row in rows),
        worst(row.verdict for row in rows),
        sum(row.verdict not in (row.stated_verdict, NOT_ASSESSED) for row in rows),
        rows[0].idle if all(row.idle for row in rows) else "",
        frozenset(name for row in rows for name in row.held.splitlines()),
    )


def counted_rows(lookup: Lookup, cases: Sequence[str] | None = None, **equal: object) -> list[RobustnessRow]:
    """Those of the levels that the overall verdict rests on."""
    left_out = {(row.output, row.threshold) for row in lookup.not_counted}
    return [row for row in lookup.across(RobustnessRow, cases, **equal) if (row.output, row.threshold) not in left_out]


def outcomes_by_change(lookup: Lookup) -> dict[str, list[Outcome]]:
    found: dict[str, list[Outcome]] = {}
    for _, rows in itertools.groupby(counted_rows(lookup), key=lambda row: row.case):
        by_change: dict[str, list[RobustnessRow]] = {}
        for row in rows:
            by_change.setdefault(row.change, []).append(row)
        for change, own in by_change.items():
            found.setdefault(change, []).append(_outcome(own))
    return found


def differs(outcome: Outcome) -> bool:
    return outcome.verdict not in (outcome.stated, NOT_ASSESSED)


def sentence(lookup: Lookup) -> str:
    """Empty where robustness was not asked for."""
    by_change, many = outcomes_by_change(lookup), len(lookup.cases) > 1
    every = [each for outcomes in by_change.values() for each in outcomes]
    if not every:
        return ""
    tried = list(dict.fromkeys(each.change for each in every if not each.idle and each.verdict != NOT_ASSESSED))
    if differing := list(filter(differs, every)):
        clauses = [_fate(differing, many), *_what_changes(differing, many)]
    else:
        clauses = [_survival(every, tried, many)]
        clauses += dict.fromkeys(each[0].idle for each in by_change.values() if all(one.idle for one in each))
    if unknown := [each for each in every if each.verdict == NOT_ASSESSED]:
        clauses.append(f"it could not be assessed with {_changes(unknown, many)}")
    if held := sorted({name for each in every for name in each.held}):
        clauses.append(spread_held(lookup, held))
    return " ".join(f"{clause[0].upper()}{clause[1:]}." for clause in clauses)


def spread_held(lookup: Lookup, inputs: Iterable[str]) -> str:
    return f"the spread of {listed(f'the {lookup.name(name)}' for name in inputs)} could not be changed"


def _survival(every: Sequence[Outcome], tried: Sequence[str], many: bool) -> str:
    if not tried:
        return "The verdict could not be put to any test"
    whose = "Each case's verdict" if many else "The verdict"
    open_call = all(each.stated == TOO_CLOSE for each in every)
    text = f"{whose} {'stays too close to call with' if open_call else 'survives'} each change"
    text += " that could be assessed" if any(each.verdict == NOT_ASSESSED for each in every) else " tried"
    levels = ", though the call at some levels changes" if any(each.other_calls for each in every) else ""
    return f"{text} ({', '.join(tried)}){levels}"


def _fate(differing: Sequence[Outcome], many: bool) -> str:
    if chosen := [each for each in differing if TOO_CLOSE not in (each.stated, each.verdict)]:
        text = "The verdict does not survive its assumptions"
    elif chosen := [each for each in differing if each.verdict == TOO_CLOSE]:
        text = "The verdict may not survive its assumptions"
    else:
        chosen, text = list(differing), "Other assumptions would settle the call"
    return f"{text} in {count(len({each.case for each in chosen}), 'case')}" if many else text


def _what_changes(differing: Sequence[Outcome], many: bool) -> list[str]:
    groups = {words: [each for each in differing if each.verdict == verdict] for verdict, words in _WORDS.items()}
    return [f"the goal is {words} with {_changes(group, many)}" for words, group in groups.items() if group]


def _changes(outcomes: Sequence[Outcome], many: bool) -> str:
    cases: dict[str, list[str]] = {}
    for each in outcomes:
        cases.setdefault(each.change, []).append(each.case)
    return listed((f"{change} (for {listed(cases[change], most=2)})" if many else change for change in cases), "or")

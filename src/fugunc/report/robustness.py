"""Whether the verdict survives its assumptions: one sentence, and one table."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fugunc.errors import count, listed
from fugunc.estimators.goal import MET, NOT_ASSESSED, NOT_MET, TOO_CLOSE
from fugunc.report.listings import Listing
from fugunc.report.lookup import Lookup
from fugunc.report.words import ABSENT, chance, percent, stated_percent
from fugunc.results.rows import ExceedanceRow, RobustnessRow

_WORST_FIRST = (NOT_MET, NOT_ASSESSED, TOO_CLOSE, MET)  # one level that fails decides a case, whatever is unknown
_WORDS = {NOT_MET: "not met", MET: "met", TOO_CLOSE: "too close to call"}
_MOST_NOTES = 8


@dataclass(frozen=True)
class Outcome:
    """Of one case under one change."""

    case: str
    change: str
    stated: str
    verdict: str
    other_calls: int  # levels with another verdict than was stated
    idle: str  # why the change bears on no level
    held: frozenset[str]


def _worst(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=_WORST_FIRST.index)


def _outcome(rows: Sequence[RobustnessRow]) -> Outcome:
    return Outcome(
        rows[0].case,
        rows[0].change,
        _worst(row.stated_verdict for row in rows),
        _worst(row.verdict for row in rows),
        sum(row.verdict not in (row.stated_verdict, NOT_ASSESSED) for row in rows),
        rows[0].idle if all(row.idle for row in rows) else "",
        frozenset(name for row in rows for name in row.held.splitlines()),
    )


def _outcomes(lookup: Lookup) -> dict[str, list[Outcome]]:
    """By change."""
    found: dict[str, list[Outcome]] = {}
    for _, rows in itertools.groupby(lookup.across(RobustnessRow), key=lambda row: row.case):
        by_change: dict[str, list[RobustnessRow]] = {}
        for row in rows:
            by_change.setdefault(row.change, []).append(row)
        for change, own in by_change.items():
            found.setdefault(change, []).append(_outcome(own))
    return found


def _differs(outcome: Outcome) -> bool:
    return outcome.verdict not in (outcome.stated, NOT_ASSESSED)


def sentence(lookup: Lookup) -> str:
    """Empty where robustness was not asked for."""
    by_change, many = _outcomes(lookup), len(lookup.cases) > 1
    every = [each for outcomes in by_change.values() for each in outcomes]
    if not every:
        return ""
    tried = list(dict.fromkeys(each.change for each in every if not each.idle and each.verdict != NOT_ASSESSED))
    if differing := list(filter(_differs, every)):
        clauses = [f"{_fate(differing, many)}: the goal is {_what_changes(differing, many)}"]
    else:
        clauses = [_survival(every, tried, many)]
        clauses += dict.fromkeys(each[0].idle for each in by_change.values() if all(one.idle for one in each))
    if unknown := [each for each in every if each.verdict == NOT_ASSESSED]:
        clauses.append(f"it could not be assessed with {_changes(unknown, many)}")
    if held := sorted({name for each in every for name in each.held}):
        clauses.append(f"the width of {listed(held)} could not be changed")
    return f"{'; '.join(clauses)}."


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


def _what_changes(differing: Sequence[Outcome], many: bool) -> str:
    groups = {words: [each for each in differing if each.verdict == verdict] for verdict, words in _WORDS.items()}
    return ", and ".join(f"{words} with {_changes(group, many)}" for words, group in groups.items() if group)


def _changes(outcomes: Sequence[Outcome], many: bool) -> str:
    cases: dict[str, list[str]] = {}
    for each in outcomes:
        cases.setdefault(each.change, []).append(each.case)
    return listed((f"{change} (for {listed(cases[change], most=2)})" if many else change for change in cases), "or")


def listing(lookup: Lookup) -> Listing:
    by_change = _outcomes(lookup)
    if not by_change:
        return Listing("", [], [])
    return _of_cases(lookup, by_change) if len(lookup.cases) > 1 else _of_one_case(lookup, by_change)


def _marks(table: Listing, rows: Iterable[RobustnessRow], idle: bool) -> str:
    """That a change does not bear on an output is said only where it bears on none."""
    notes = list(dict.fromkeys(row.note for row in rows if row.note and (idle or not row.idle)))
    fitting = notes[:2] if len(table.notes) < _MOST_NOTES else [note for note in notes if note in table.notes]
    more = ["robustness.csv has more notes"] if len(fitting) < len(notes) else []
    return "".join(map(table.mark, [*fitting, *more]))


def _of_one_case(lookup: Lookup, by_change: dict[str, list[Outcome]]) -> Listing:
    lead, share = lookup.governing[0], lookup.about.goal.share
    key = {"output": lead.output, "threshold": lead.threshold}
    columns = ["Change", "Goal", "Levels that fail#", "Chance of exceeding#"]
    columns += [f"Confidence in at most {stated_percent(share)}#"] if share else []
    table = Listing(
        f"The verdict with one change at a time. The {'numbers on the right are' if share else 'chance is'} for the "
        f"{lookup.name(lead.output)} at {lookup.level(lead.output, lead.threshold)}; robustness.csv has every level.",
        columns,
        [],
    )

    def add(change: str, verdicts: Sequence[str], row: ExceedanceRow | RobustnessRow, p_met: float) -> None:
        failing = ABSENT if _worst(verdicts) == NOT_ASSESSED else f"{verdicts.count(NOT_MET)} of {len(verdicts)}"
        cells = [change, _worst(verdicts), failing, chance(row.probability, row.low, row.high)]
        table.rows.append([*cells, *([percent(p_met, unlike=lead.needed)] if share else [])])

    stated = [row.verdict for row in lookup.verdicts(lead.case)]
    add("none", stated, lookup.rows(ExceedanceRow, lead.case, **key)[0], lead.p_met)
    for change, (outcome,) in by_change.items():
        rows = lookup.rows(RobustnessRow, lead.case, change=change)
        (row,) = lookup.rows(RobustnessRow, lead.case, change=change, **key)
        add(change + _marks(table, rows, bool(outcome.idle)), [each.verdict for each in rows], row, row.p_met)
    return table


def _of_cases(lookup: Lookup, by_change: dict[str, list[Outcome]]) -> Listing:
    verdicts = (MET, TOO_CLOSE, NOT_MET, NOT_ASSESSED)
    table = Listing(
        "The number of cases with each verdict, with one change at a time; robustness.csv has every case and level.",
        ["Change", *(f"{verdict.capitalize()}#" for verdict in verdicts), "Cases with another verdict"],
        [],
    )

    def add(change: str, counts: Counter[str], others: str) -> None:
        table.rows.append([change, *(f"{counts[verdict]:,}" for verdict in verdicts), others or ABSENT])

    add("none", Counter(row.verdict for row in lookup.governing), "")
    for change, outcomes in by_change.items():
        marks = _marks(table, lookup.across(RobustnessRow, change=change), all(each.idle for each in outcomes))
        others = listed((f"{each.case} ({each.verdict})" for each in outcomes if _differs(each)), most=5)
        add(change + marks, Counter(each.verdict for each in outcomes), others)
    return table

"""The report's table of the verdict under each change of the assumptions."""

from collections import Counter
from collections.abc import Iterable, Sequence

from fugunc.estimators.goal import MET, NOT_ASSESSED, NOT_MET, TOO_CLOSE
from fugunc.messages.phrases import listed
from fugunc.messages.words import ABSENT, chance, percent, stated_percent
from fugunc.report.listings import Listing
from fugunc.report.lookup import Lookup
from fugunc.report.sentences.robustness import Outcome, counted_rows, differs, outcomes_by_change, spread_held, worst
from fugunc.results.rows import ExceedanceRow, RobustnessRow


def listing(lookup: Lookup) -> Listing:
    by_change = outcomes_by_change(lookup)
    if not by_change:
        return Listing("", [], [])
    return _of_cases(lookup, by_change) if len(lookup.cases) > 1 else _of_one_case(lookup, by_change)


def _named(lookup: Lookup, table: Listing, rows: Iterable[RobustnessRow], outcomes: Sequence[Outcome]) -> str:
    """The change, with the marks of its notes. That it does not bear on an output is said only if it bears on none."""
    notes = []
    if all(each.idle for each in outcomes):
        notes.append(f"unchanged: {outcomes[0].idle}")
    if held := sorted({name for each in outcomes for name in each.held}):
        notes.append(spread_held(lookup, held))
    elif any(row.note and not row.idle for row in rows):
        notes.append("robustness.csv has a note on how this change was made, or why it could not be")
    return outcomes[0].change + "".join(map(table.mark, notes))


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
        verdict_column="Goal",
    )

    def add(change: str, verdicts: Sequence[str], row: ExceedanceRow | RobustnessRow, p_met: float) -> None:
        failing = ABSENT if worst(verdicts) == NOT_ASSESSED else f"{verdicts.count(NOT_MET)} of {len(verdicts)}"
        cells = [change, lookup.call(lead.case, worst(verdicts)), failing, chance(row.probability, row.low, row.high)]
        table.rows.append([*cells, *([percent(p_met, unlike=lead.needed)] if share else [])])

    stated = [row.verdict for row in lookup.deciding(lead.case)]
    add("none", stated, lookup.rows(ExceedanceRow, lead.case, **key)[0], lead.p_met)
    for change, (outcome,) in by_change.items():
        rows = counted_rows(lookup, [lead.case], change=change)
        (row,) = lookup.rows(RobustnessRow, lead.case, change=change, **key)
        add(_named(lookup, table, rows, [outcome]), [each.verdict for each in rows], row, row.p_met)
    return table


def _of_cases(lookup: Lookup, by_change: dict[str, list[Outcome]]) -> Listing:
    verdicts = (MET, TOO_CLOSE, NOT_MET, NOT_ASSESSED)
    table = Listing(
        "The cases that have a verdict, counted with one change at a time; robustness.csv has every case and level.",
        ["Change", *(f"{verdict.capitalize()}#" for verdict in verdicts), "Cases with another verdict"],
        [],
    )

    def add(change: str, counts: Counter[str], others: str) -> None:
        table.rows.append([change, *(f"{counts[verdict]:,}" for verdict in verdicts), others or ABSENT])

    add("none", Counter(row.verdict for row in lookup.governing), "")
    for change, outcomes in by_change.items():
        name = _named(lookup, table, lookup.across(RobustnessRow, change=change), outcomes)
        others = listed((f"{each.case} ({each.verdict})" for each in outcomes if differs(each)), most=5)
        add(name, Counter(each.verdict for each in outcomes), others)
    return table

"""The runs' chances and verdicts, as rows for a file and as a table for the page."""

from collections.abc import Iterator, Sequence

from fugunc.estimators.goal import NOT_ASSESSED
from fugunc.messages.bounds import bounded_chance, opposite
from fugunc.messages.words import percent_span
from fugunc.report.blocks import TableBlock, TableColumn
from fugunc.report.comparison.runs import NamedRun
from fugunc.report.lookup import MOST_CASES_SHOWN
from fugunc.results.rows import ExceedanceRow, VerdictRow

COLUMNS = ("run", "case", "output", "threshold", "probability", "low", "high", "verdict")
_MOST_RUNS_ACROSS = 4


def rows(runs: Sequence[NamedRun]) -> Iterator[list[str | float]]:
    for run in runs:
        verdicts = {(row.case, row.output, row.threshold): row.verdict for row in run.lookup.across(VerdictRow)}
        for row in run.lookup.across(ExceedanceRow):
            key = (row.case, row.output, row.threshold)
            yield [run.name, *key, row.probability, row.low, row.high, verdicts.get(key, NOT_ASSESSED)]


def tables(runs: Sequence[NamedRun]) -> list[TableBlock]:
    """As many as it takes to keep each within the width of a page."""
    every = dict.fromkeys(row.case for run in runs for row in run.lookup.governing[:1])
    every |= dict.fromkeys(row.case for run in runs for row in run.lookup.governing)
    every |= dict.fromkeys(case for run in runs for case in run.lookup.cases)
    cases = list(every)[:MOST_CASES_SHOWN]

    cells: dict[tuple[str, str, str], dict[str, str]] = {}
    labels = {}
    for case in cases:
        for run in runs:
            for row in run.lookup.verdicts(case):
                key = (case, row.output, run.lookup.level(row.output, row.threshold))
                labels[key] = run.lookup.label(row.output) + (f"\n{case}" if len(every) > 1 else "")
                cells.setdefault(key, {})[run.name] = _cell(run, row)

    notes = ["In brackets is the 95% interval of the numerical error, which more draws would narrow."]
    if any(run.lookup.about.goal.share is not None for run in runs):
        notes.append("A confidence is that no more than the goal's share reaches the level, so a higher one is safer.")
    if len(every) > len(cases):
        notes.append(f"Of the {len(every):,} cases, {len(cases)} are shown. The file comparison.csv has them all.")
    found = []
    for start in range(0, len(runs), _MOST_RUNS_ACROSS):
        names = [run.name for run in runs[start : start + _MOST_RUNS_ACROSS]]
        columns = [TableColumn(title, of_numbers=False, of_verdicts=False) for title in ("Output", "Level")]
        columns += [TableColumn(name, of_numbers=False, of_verdicts=False) for name in names]
        lines = []
        for key, by_run in cells.items():
            lines.append([labels[key], key[-1], *(by_run.get(name, NOT_ASSESSED) for name in names)])
        found.append(
            TableBlock("The verdict at each level of concern, and the chance of reaching it", columns, lines, notes)
        )
    return found


def _cell(run: NamedRun, row: VerdictRow) -> str:
    lookup = run.lookup
    bound = lookup.bound(row.case, row.output)
    lines = [lookup.call(row.case, row.verdict)]
    if lookup.is_fixed(row.case, row.output):
        lines.append("screening value only" + (", from a limit" if bound else ""))
    elif lookup.about.goal.share is None:
        low, high = 1 - row.high, 1 - row.low
        lines.append(f"chance {bounded_chance(1 - row.p_met, low, high, bound, unlike=1 - row.needed)}")
        lines.append("" if bound else f"({percent_span(low, high)})")
    else:
        lines.append(f"confidence {bounded_chance(row.p_met, row.low, row.high, opposite(bound), unlike=row.needed)}")
        lines.append("" if bound else f"({percent_span(row.low, row.high)})")
    if not row.counted:
        lines.append("not counted in the verdict")
    if run.predates_doubts:
        lines.append("not checked for doubts")
    return "\n".join(filter(None, lines))

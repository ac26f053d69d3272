"""What a comparison says, on its page, in a notebook and in the terminal."""

from collections.abc import Sequence

from fugunc.messages.phrases import listed
from fugunc.report import calibration
from fugunc.report.blocks import Block, Box, Heading, Report, TableBlock, TableColumn, paragraph, shown
from fugunc.report.comparison import facts, side_by_side
from fugunc.report.comparison.changes import Change, RunPair
from fugunc.report.comparison.runs import NamedRun
from fugunc.report.sentences import opening

_MOST_DOUBTS = 3
_MOST_CHANGES = 200
_MOST_CHANGES_PRINTED = 20
_UNLIKE = {
    "Model": "models",
    "Goal": "protection goals",
    "Case": "cases",
    "Output": "outputs",
    "Level of concern": "levels of concern",
}
_TERMS = (
    "Each run is one assessment, which draws the uncertain and variable inputs many times and counts how often an "
    "output reaches its level of concern. The protection goal says how often is acceptable. An open doubt is a "
    "question about the inputs or the model that the assessor has not answered."
)


def title(runs: Sequence[NamedRun]) -> str:
    titles = {run.lookup.title for run in runs}
    return f"Comparison of {len(runs)} runs" + (f": {titles.pop()}" if len(titles) == 1 else "")


def report(runs: Sequence[NamedRun], pairs: Sequence[RunPair], figure: Block) -> Report:
    body = [*_what_changed(pairs), Heading("Chances and verdicts", anchor="chances", in_menu="Chances")]
    body.append(paragraph(_TERMS))
    goals = {facts.goal(run.lookup) for run in runs}
    if len(goals) == 1:
        body.append(paragraph(opening.goal_sentence(runs[0].lookup)))
    else:
        body += [paragraph(f"{run.name}: {opening.goal_sentence(run.lookup)}") for run in runs]
    body += shown(side_by_side.tables(runs)) or [paragraph("No run set an output against a level of concern.")]
    return Report(title(runs), particulars=[], first_page=[*_answer(runs, pairs), figure], body=body)


def summary(runs: Sequence[NamedRun], pairs: Sequence[RunPair]) -> list[Block]:
    return [*_answer(runs, pairs), *_what_changed(pairs), *side_by_side.tables(runs)]


def lines(runs: Sequence[NamedRun], pairs: Sequence[RunPair]) -> list[str]:
    found = [*map(_verdict, runs), *_cautions(pairs)]
    for pair in pairs:
        found += ["", f"{pair.title}:"]
        for change in list(pair.changes)[:_MOST_CHANGES_PRINTED]:
            found.append(f"  {_subject(pair, change)}, {change.kind.lower()}: {change.before} -> {change.after}")
        found += [f"  {text}" for text in (*_more(pair, _MOST_CHANGES_PRINTED), *pair.remarks())]
    return found


def _answer(runs: Sequence[NamedRun], pairs: Sequence[RunPair]) -> list[Block]:
    last = runs[-1]
    headline = f"The last run is “{last.name}”. {opening.of(last.lookup).verdict}"
    lead_in = " ".join([*_cautions(pairs), "The runs follow in order."])
    return [Box("answer", [headline, lead_in, *map(_verdict, runs)])]


def _verdict(run: NamedRun) -> str:
    said = opening.of(run.lookup, most_doubts=_MOST_DOUBTS)
    parts = (said.verdict, said.governing, *said.doubts, said.not_counted)
    return f"{run.name}: {' '.join(filter(None, parts))}"


def _cautions(pairs: Sequence[RunPair]) -> list[str]:
    found = []
    for pair in pairs:
        kinds = {change.kind for change in pair.changes}
        if unlike := [words for kind, words in _UNLIKE.items() if kind in kinds]:
            found.append(
                f"“{pair.earlier.name}” and “{pair.later.name}” have different {listed(unlike)}, so they do not answer "
                "the same question."
            )
        if "Calibration" in kinds:
            found.append(_calibration(pair))
    return found


def _calibration(pair: RunPair) -> str:
    def calibrated(run: NamedRun) -> str:
        data = "; and to ".join(map(calibration.measurements, run.lookup.calibrations))
        return f"In “{run.name}”, uncertain inputs are calibrated to {data}."

    if pair.earlier.lookup.calibrations and pair.later.lookup.calibrations:
        return f"{calibrated(pair.earlier)} “{pair.later.name}” rests on another calibration."
    without, other = sorted((pair.earlier, pair.later), key=lambda run: bool(run.lookup.calibrations))
    return f"{calibrated(other)} In “{without.name}”, none is."


def _what_changed(pairs: Sequence[RunPair]) -> list[Block]:
    titles = ("What", "Change in", "Before", "After")
    columns = [TableColumn(each, of_numbers=False, of_verdicts=False) for each in titles]
    blocks: list[Block] = [Heading("What changed", anchor="changes", in_menu="What changed")]
    for pair in pairs:
        rows = []
        for change in list(pair.changes)[:_MOST_CHANGES]:
            rows.append([_subject(pair, change), change.kind, change.before, change.after])
        blocks.append(TableBlock(pair.title, columns, rows, notes=[]) if rows else Heading(pair.title, 2))
        blocks.append(paragraph(" ".join([*_more(pair, _MOST_CHANGES), *pair.remarks()])))
    return shown(blocks)


def _subject(pair: RunPair, change: Change) -> str:
    where = pair.where(change)
    return f"{change.subject} (for {where})" if where else change.subject


def _more(pair: RunPair, most: int) -> list[str]:
    rest = len(pair.changes) - most
    return [f"The file changes.csv has {rest:,} more."] if rest > 0 else []

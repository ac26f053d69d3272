"""The first page, which answers: whether the use passes, how sure that is, why, and what to do."""

from collections.abc import Iterator

from fugunc.messages.doubts import Doubt
from fugunc.report.blocks import (
    Block,
    Box,
    Figures,
    Strong,
    paragraph,
    pictures,
)
from fugunc.report.lookup import Lookup
from fugunc.report.sentences import findings, opening

_MOST_DOUBTS = 3  # so that the figure stays on the page
_NOT_STATED = "Not stated"
_FOR_A_VERDICT = "For a verdict, give a toxicity value or a level of concern that counts, and run the assessment again."


def particulars(lookup: Lookup) -> list[tuple[str, str]]:
    stated = lookup.about.report
    written = {"Author": stated.author, "Date": stated.date, "Purpose": stated.purpose}
    return [(name, text or _NOT_STATED) for name, text in written.items()]


def blocks(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    said = opening.of(lookup, most_doubts=_MOST_DOUBTS)
    case = lookup.lead_case
    yield Box("answer", said.answer())
    yield pictures(figures, "answer")
    parts = {
        "How to read this.": [_terms(lookup)],
        "What drives it.": [said.driver, findings.assumed(lookup, case, lookup.by_concern(case)[0])],
        "What to do next.": [said.rate, said.study] if lookup.governing else [_FOR_A_VERDICT],
        "What it leaves out.": [said.not_counted, said.not_assessed],
    }
    for lead_in, sentences in parts.items():
        if text := " ".join(filter(None, sentences)):
            yield paragraph(Strong(lead_in), f" {text}")


def doubts_left_over(lookup: Lookup) -> list[Doubt]:
    return lookup.open_doubts[_MOST_DOUBTS:]


def _terms(lookup: Lookup) -> str:
    screening = "A screening value is the usual estimate, from one value of each input."
    if lookup.anything_varies:
        screening += " The ranges and chances come from giving the inputs a spread."
    if not lookup.governing and not lookup.not_counted:
        return screening
    if all(lookup.unit(row.output) for row in lookup.governing or lookup.not_counted):
        return f"A level of concern is the value that a result should stay below. {screening}"
    return (
        "A risk quotient (RQ) or index is an exposure divided by a toxicity value. Its level of concern is the value "
        f"from which harm is of concern. {screening}"
    )

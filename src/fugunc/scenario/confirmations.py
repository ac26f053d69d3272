"""[[confirmed]]: the user's reasons for letting a doubt stand."""

from collections.abc import Iterable, Iterator, Sequence

from fugunc.errors import InputError, Problems
from fugunc.messages.doubts import CODES, Confirmation, Doubt
from fugunc.messages.phrases import printable, shown, suggest
from fugunc.messages.problems import Place, Problem
from fugunc.reading.text import tidy
from fugunc.scenario import schema


def read(written: Sequence[schema.ConfirmedSection], place: str) -> tuple[Confirmation, ...]:
    problems = Problems()
    confirmations = []
    for number, entry in enumerate(written, 1):
        with problems.at(Place(f"{place}, [[confirmed]] {number}", ("confirmed", str(number)), entry.subject)):
            confirmations.append(_read(entry))
    problems.raise_all()
    return tuple(confirmations)


def _read(entry: schema.ConfirmedSection) -> Confirmation:
    if entry.code not in CODES:
        cause = f"{shown(entry.code)} is not the code of a doubt"
        raise InputError(cause, code="unknown-doubt", remedy=suggest(entry.code, CODES))
    reason = printable(" ".join(entry.reason.split()))
    if not reason:
        remedy = "say why the scenario is right as it is, for the reader of the report"
        raise InputError("the reason is empty", code="missing-reason", remedy=remedy)
    case = None if entry.case is None else tidy(entry.case)
    return Confirmation(entry.code, tidy(entry.subject), reason, case)


def unused(confirmations: Sequence[Confirmation], doubts: Iterable[tuple[str, Doubt]]) -> Iterator[Problem]:
    """A note for each entry that confirms none of the doubts, which come with their cases."""
    confirmed = [(case, doubt) for case, doubt in doubts if not doubt.is_open]
    for number, each in enumerate(confirmations, 1):
        if not any(each.covers(doubt, case) for case, doubt in confirmed):
            where = "" if each.case is None else f" in a case {each.case}"
            cause = f"there is no doubt {each.code} about {each.subject}{where}, so this confirms nothing"
            remedy = "correct it or remove it"
            yield Problem("unused-confirmation", cause, remedy, each.subject).at(f"[[confirmed]] {number}")

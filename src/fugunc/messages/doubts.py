"""A doubt stands between an error and a note.

The run goes on, but its answer rests on something that the user has not confirmed and that could change the verdict.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from fugunc.messages.problems import Problem, cases_named

UNUSED_COLUMN = "unused-column"
MIXED_ROWS = "mixed-rows"
IMPLAUSIBLE_VALUE = "implausible-value"
CONTRADICTION = "contradiction"
BORROWED_VALUE = "borrowed-value"
LIMIT_VALUE = "limit-value"
LOST_SPREAD = "lost-spread"
OUTSIDE_MODEL = "outside-model"
CODES = (
    UNUSED_COLUMN,
    MIXED_ROWS,
    IMPLAUSIBLE_VALUE,
    CONTRADICTION,
    BORROWED_VALUE,
    LIMIT_VALUE,
    LOST_SPREAD,
    OUTSIDE_MODEL,
)


@dataclass(frozen=True)
class Doubt(Problem):
    """Its cause says what was seen and why that matters, and its remedy what to do. Both are whole sentences.

    The report prints the cause, so that names inputs by their labels. The remedy may name keys and flags.
    """

    reason: str = ""  # the user's, for confirming it; empty while it is open

    @property
    def is_open(self) -> bool:
        return not self.reason

    def __str__(self) -> str:
        return f"{super().__str__()} [{self.code}: {self.subject}]"


@dataclass(frozen=True)
class Confirmation:
    """An entry of [[confirmed]]."""

    code: str
    subject: str
    reason: str
    case: str | None = None  # every case, if none is named

    def covers(self, doubt: Doubt, case: str) -> bool:
        same_doubt = self.code == doubt.code and self.subject.casefold() == doubt.subject.casefold()
        return same_doubt and (self.case is None or self.case.casefold() == case.casefold())


def settled(doubts: Iterable[Doubt], case: str, confirmations: Sequence[Confirmation]) -> tuple[Doubt, ...]:
    """One doubt for each code and subject, with the user's reason where it is confirmed."""
    joined: dict[tuple[str, str], Doubt] = {}
    for doubt in dict.fromkeys(doubts):
        key = (doubt.code, doubt.subject)
        joined[key] = _joined(joined[key], doubt) if key in joined else doubt

    found = []
    for doubt in joined.values():
        reasons = dict.fromkeys(each.reason for each in confirmations if each.covers(doubt, case))
        found.append(replace(doubt, reason=" ".join(reasons)))
    return tuple(found)


def _joined(first: Doubt, second: Doubt) -> Doubt:
    causes = dict.fromkeys([first.cause, second.cause])
    remedies = dict.fromkeys([first.remedy, second.remedy])
    return replace(first, cause=" ".join(causes), remedy=" ".join(remedies))


def by_kind(found: Iterable[tuple[str, Doubt]], case_count: int) -> list[Doubt]:
    """One doubt for all the cases that have its code, subject and reason. ``found`` pairs a case with a doubt.

    The ``names`` of each are its subjects.
    """
    groups: dict[tuple[str, str, str], dict[str, Doubt]] = {}
    for case, doubt in found:
        groups.setdefault((doubt.code, doubt.subject, doubt.reason), {})[case] = doubt

    # Several subjects may share their words, as when no spread reaches any of seven RQs.
    subjects: dict[Doubt, list[str]] = {}
    for by_case in groups.values():
        doubt = _for_all(by_case, case_count)
        subjects.setdefault(replace(doubt, subject=""), []).append(doubt.subject)
    return [replace(doubt, subject=", ".join(names), names=tuple(names)) for doubt, names in subjects.items()]


def _for_all(by_case: dict[str, Doubt], case_count: int) -> Doubt:
    first_case, first = next(iter(by_case.items()))
    if case_count == 1:
        return first
    place = cases_named(list(by_case))
    if len(by_case) == case_count > 2:
        place = f"all {case_count:,} cases"
    in_the_same_words = len({doubt.cause for doubt in by_case.values()}) == 1
    return first.at(place if in_the_same_words else f"{place}, with the figures of {first_case}")

"""Whatever fugunc tells the user is a Problem: an error, a warning or a note.

Code looks at a problem's code, subject and places, and never at its words. The terminal prints ``str(problem)``.
The report and the app put the same fields into words for their own readers.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Self

from fugunc.messages.phrases import listed, printable


@dataclass(frozen=True)
class Place:
    """One step on the way to a problem: a file, a key, a row or a parameter."""

    text: str  # as the terminal prints it, such as "soil.toml, [inputs] depth = 15"
    keys: tuple[str, ...] = ()  # the keys of the scenario that lead here, such as ("inputs", "depth")
    subject: str = ""  # the input, output or column that stands here

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Problem:
    """An error, a warning or a note. ``str(problem)`` is its line in the terminal.

    Attributes
    ----------
    code : str
        The kind of problem, such as ``"missing-unit"``. It stays the same when a message is reworded.
    cause : str
        What was seen, in words.
    remedy : str
        What to do about it, in words. It is empty for a note that asks for nothing.
    subject : str
        The input, output, key, column or file that it is about.
    place : str
        Where it was found, such as ``"soil.toml, [inputs] depth = 15"``.
    plain : str
        A warning or note as the report's body gives it, for a reader who never sees the scenario: whole sentences,
        with labels and no keys. Where it is empty, the body only counts the problem.
    """

    code: str
    cause: str
    remedy: str = ""
    subject: str = ""
    places: tuple[Place, ...] = ()  # the outermost first
    names: tuple[str, ...] = ()  # what the remedy offers or asks for, for a reader who words it anew
    plain: str = field(default="", kw_only=True)

    @property
    def place(self) -> str:
        return ": ".join(place.text for place in self.places)

    @property
    def message(self) -> str:
        """The cause and the remedy, without the place."""
        if not self.remedy:
            return self.cause
        if self.cause.endswith("."):
            return f"{self.cause} {self.remedy}"
        return f"{self.cause}; {self.remedy}"

    def at(self, place: Place | str) -> Self:
        """The same problem, with a place in front of those that it has."""
        if isinstance(place, str):
            place = Place(place)
        if not place.text:
            return self
        return replace(self, places=(place, *self.places), subject=self.subject or place.subject)

    def __str__(self) -> str:
        return printable(f"{self.place}: {self.message}" if self.places else self.message)


def by_cases(found: Iterable[tuple[str, Problem]]) -> list[Problem]:
    """Each problem once, placed at all the cases that have it. ``found`` pairs a case's name with a problem."""
    cases: dict[Problem, list[str]] = {}
    for case, problem in found:
        cases.setdefault(problem, []).append(case)
    return [problem.at(cases_named(names)) for problem, names in cases.items()]


def cases_named(names: list[str]) -> str:
    return f"{'cases' if len(names) > 1 else 'case'} {listed(names, most=20)}"

"""What fugunc raises and warns. Each carries the problems behind it."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Self

from fugunc.messages.doubts import Doubt
from fugunc.messages.problems import Place, Problem


class FuguncError(Exception):
    """An exception that carries one problem or several. Its text has a line for each."""

    problems: tuple[Problem, ...]

    def __init__(
        self,
        cause: object = "",
        *,
        code: str = "other",
        remedy: str = "",
        subject: str = "",
        place: Place | str = "",
        names: Iterable[str] = (),
    ) -> None:
        self._carry([Problem(code, str(cause), remedy, subject, names=tuple(names)).at(place)])

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> Self:
        error = cls()
        error._carry(problems)
        return error

    def _carry(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        self.args = ("\n".join(map(str, self.problems)),)


class InputError(FuguncError, ValueError):
    """A mistake in what the user gave. The command line ends with status 2.

    Attributes
    ----------
    problems : tuple of Problem
        Every mistake that was found, each with its ``code``, ``subject``, ``place`` and ``remedy``.
    """


class RunError(FuguncError, RuntimeError):
    """A failure that is no mistake of the user's, such as a worker that died. The command line ends with status 1.

    Attributes
    ----------
    problems : tuple of Problem
        What failed, with its ``code``, ``subject``, ``place`` and ``remedy``.
    """


class FuguncWarning(FuguncError, UserWarning):
    """Something that the user should know and that does not stop the work.

    Attributes
    ----------
    problems : tuple of Problem
        The note or warning, with its ``code``, ``subject``, ``place`` and ``remedy``.
    """


def warn(problems: Iterable[Problem]) -> None:
    for problem in problems:
        warnings.warn(FuguncWarning.of([problem]), stacklevel=3)


def refuse_open(doubts: Iterable[Doubt]) -> None:
    """What strict does: an open doubt is an error."""
    if still_open := [doubt for doubt in doubts if doubt.is_open]:
        raise InputError.of(still_open)


def tell_doubts(doubts: Sequence[Doubt], strict: bool) -> None:
    if strict:
        refuse_open(doubts)
    warn(doubts)


@contextmanager
def at(place: Place | str) -> Iterator[None]:
    """Put the place in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError.of(problem.at(place) for problem in error.problems) from None


class Problems(list[Problem]):
    """Gathers mistakes, so that the user sees them all at once."""

    @contextmanager
    def at(self, place: Place | str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.extend(problem.at(place) for problem in error.problems)

    def raise_all(self) -> None:
        if self:
            raise InputError.of(self)

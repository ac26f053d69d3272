"""What fugunc raises and warns, and the helpers that word it."""

import difflib
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A mistake in what the user gave. The message names the place, the cause and the remedy."""


class RunError(RuntimeError):
    """A failure that is no mistake of the user's. The message says what failed, what is left and what to do."""


class FuguncWarning(UserWarning):
    """Something that the user should know and that does not stop the work."""


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put the place in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError("\n".join(f"{place}: {line}" for line in str(error).splitlines())) from None


class Problems(list[str]):
    """Gathers mistakes, so that the user sees them all at once."""

    @contextmanager
    def at(self, place: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.extend(f"{place}: {line}" if place else line for line in str(error).splitlines())

    def raise_all(self) -> None:
        if self:
            raise InputError("\n".join(self))


def shown(value: object) -> str:
    """A value as the user wrote it, short and safe to print."""
    text = json.dumps(value, ensure_ascii=False, default=str, skipkeys=True)
    return text if len(text) <= 70 else f"{text[:67]}..."


def in_one_line(error: BaseException) -> str:
    """A library's error, to quote in a message.

    >>> in_one_line(ValueError("no such\\n  font"))
    'ValueError: no such font'
    """
    text = " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")
    return text if len(text) <= 200 else f"{text[:197]}..."


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lower_case = {choice.lower(): choice for choice in choices}
    matches = difflib.get_close_matches(word.lower(), by_lower_case, n=1, cutoff=cutoff)
    return by_lower_case[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for an unknown word: the near miss, or else the choices."""
    choices = list(choices)
    if match := nearest(word, choices):
        return f"did you mean {match}?"
    return f"choose from {listed(choices, 'or', most=20)}" if choices else "remove it"


def listed(words: Iterable[str], last: str = "and", most: int | None = None) -> str:
    """
    >>> listed("abc"), listed("abcde", most=2)
    ('a, b and c', 'a, b and 3 more')
    """
    words = list(words)
    if most is not None and len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun if amount == 1 else f'{noun}s'}"


def by_message(pairs: Iterable[tuple[str, str]]) -> list[str]:
    """One line for each message, with the cases that it is about."""
    cases: dict[str, list[str]] = {}
    for case, message in pairs:
        cases.setdefault(message, []).append(case)
    return [
        f"{'cases' if len(names) > 1 else 'case'} {listed(names, most=20)}: {message}"
        for message, names in cases.items()
    ]

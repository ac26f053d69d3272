"""Small helpers that put values and lists into messages."""

import difflib
import json
import re
from collections.abc import Iterable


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


def printable(text: str) -> str:
    """With a visible escape for each character that no terminal, workbook or netCDF file can hold."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", lambda m: ascii(m[0])[1:-1], text)

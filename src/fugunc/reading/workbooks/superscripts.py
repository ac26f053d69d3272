"""Text that is partly raised: a power, a degree sign or a footnote's mark."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from fugunc.messages.problems import Problem
from fugunc.reading.cells import NoNumber
from fugunc.reading.text import plain, tidy

_RAISE = str.maketrans("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻")
_ONLY_A_NUMBER = re.compile(r"[\W\d_eEx]*\d[eE]?[ +-]*")
_TEN = re.compile(r"(?<![\w.,])10 ?$|\dx10 ?$", re.IGNORECASE)
_TIMES_TEN = re.compile(r"\d ?[x×*·⋅] ?10 ?$", re.IGNORECASE)
_HAS_A_SQUARE = re.compile(r"(?<![^\W\d])([cdkmµμu]?m|ft|in|yd|s|r)$", re.IGNORECASE)


class TextRun(NamedTuple):
    text: str
    raised: bool = False


def read(runs: Sequence[TextRun]) -> tuple[str, bool]:
    """The text, and whether a footnote's mark was left out of it.

    >>> read([TextRun("g/cm"), TextRun("3", True)])
    ('g/cm³', False)
    >>> read([TextRun("LD50"), TextRun("1", True), TextRun(" (mg/kg)")])
    ('LD50 (mg/kg)', True)
    """
    parts = [
        TextRun("".join(run.text for run in group), raised)
        for raised, group in itertools.groupby((run for run in runs if run.text), key=lambda run: run.raised)
    ]
    text, footnote, in_doubt = "", False, False
    for (part, raised), following in itertools.pairwise([*parts, TextRun("")]):
        if not raised or not part.strip():
            text += part
            continue
        mark, space = plain(part), " " if part[-1].isspace() else ""
        power = mark.translate(_RAISE) if re.fullmatch(r"[+-]?\d+", mark) else ""
        if mark in ("o", "O", "0", "°") and re.match(r" ?[CF]\b", following.text):
            text += "°"
        elif _ONLY_A_NUMBER.fullmatch(text) and re.search(r"[\d+-]", mark):
            # 10² may be 100, or 10 with footnote 2. Neither 2 × 10² nor 10⁻² leaves that doubt.
            in_doubt |= not (power and (_TIMES_TEN.search(text) or (_TEN.search(text) and mark[0] in "+-")))
            text += (power or f"^{mark}") + space
        elif power and (mark[0] == "-" or not text.strip() or _TEN.search(text) or _is_square(text, mark)):
            text += power + space
        elif mark in ("+", "-"):  # a charge, or the sign of a power whose digit was not raised
            text += mark.translate(_RAISE) + space
        else:
            footnote = True
            text += " " if space or following.text[:1].isalnum() else ""
    if in_doubt:
        problem = Problem(
            "power-or-footnote",
            "the raised part may be a power or a footnote's mark",
            "write a power as in 1e4, or delete the mark",
        )
        # The brackets keep it from being read as a number, whatever is done to the text.
        return NoNumber(f"({tidy(text)})", problem), False
    return tidy(text), footnote


def _is_square(text: str, mark: str) -> bool:
    return mark in ("2", "3") and bool(_HAS_A_SQUARE.search(text))

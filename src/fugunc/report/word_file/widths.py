"""Shares the width of the page among a table's columns. All lengths are in points."""

import unicodedata
from collections.abc import Iterable, Sequence

from fugunc.report.blocks import Table

# As in styles.xml.
_FONT_SIZE = 8.5
_CELL_MARGINS = 8.0

_BOLD = 1.08
_SLACK = 2.0
_LONGEST_KEPT_WHOLE = 130.0  # a longer word, such as a path, is broken and leaves room for the other columns
_SHORT_PHRASE = 85.0


def _ems(character: str) -> float:
    """About its width in Arial."""
    if character in " .,:;'!|/[]()-fijlrtI":
        return 0.3
    if character in "mwMW%@…" or unicodedata.east_asian_width(character) in "WF":
        return 0.95
    return 0.72 if character.isupper() else 0.57


def _widest(texts: Iterable[str], weight: float = 1.0) -> float:
    ems = max((sum(map(_ems, text)) for text in texts), default=0.0)
    return ems * weight * _FONT_SIZE + _CELL_MARGINS + _SLACK


def _wishes(table: Table, place: int) -> list[float]:
    """The widths that a column would like, the most pressing first."""
    column, cells = table.columns[place], [row[place] for row in table.rows]
    lines = _widest(line for cell in cells for line in cell.splitlines())
    words = max(_widest(word for cell in cells for word in cell.split()), _widest(column.title.split(), _BOLD))
    least = lines if column.of_verdicts else min(words, _SHORT_PHRASE / 2)
    whole_words = max(least, min(max(words, lines) if column.of_numbers else words, _LONGEST_KEPT_WHOLE))
    short_phrases = max(whole_words, min(lines, _SHORT_PHRASE))
    whole_lines = max(short_phrases, lines)
    return [0.0, least, whole_words, short_phrases, whole_lines, max(whole_lines, _widest([column.title], _BOLD))]


def column_widths(table: Table, total: float) -> list[float]:
    """Grants every column its wishes in turn, for as long as there is room."""
    granted: Sequence[float] = []
    for wished in zip(*(_wishes(table, place) for place in range(len(table.columns))), strict=True):
        if sum(wished) > total:
            lacking = [wish - width for wish, width in zip(wished, granted, strict=True)]
            return [width + more for width, more in zip(granted, _share(total - sum(granted), lacking), strict=True)]
        granted = wished
    return [width * total / sum(granted) for width in granted]


def _share(room: float, needs: Sequence[float]) -> list[float]:
    """Equally, but to none more than it needs: one long cell must not starve the other columns."""
    shares = [0.0] * len(needs)
    for served, place in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
        shares[place] = min(needs[place], room / (len(needs) - served))
        room -= shares[place]
    return shares

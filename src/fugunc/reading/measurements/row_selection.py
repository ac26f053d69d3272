"""Keeps the rows that `where` asks for."""

import re
from collections import Counter
from dataclasses import replace

from fugunc.errors import InputError, at
from fugunc.messages.phrases import count, listed, shown
from fugunc.messages.problems import Problem
from fugunc.reading import numbers, text
from fugunc.reading.grids import Cell
from fugunc.reading.measurements import data_headers
from fugunc.reading.measurements.data_request import Where
from fugunc.reading.tables import Table, as_text, is_missing


def is_unstated(cell: Cell) -> bool:
    return is_missing(cell) or as_text(cell).upper() in ("NR", "NC", "NOT REPORTED")


def stated(table: Table, place: int) -> list[str]:
    """The different things that a column says."""
    return [as_text(cell) for cell in dict.fromkeys(cells[place] for _, cells in table.rows) if not is_unstated(cell)]


def comparable(cell: Cell) -> str:
    """The same for LC50* and lc50, and for 96 and 96.0."""
    written = "" if is_missing(cell) else text.plain(as_text(cell)).casefold().replace("μ", "u")
    written = written.rstrip("*/") or written  # a star alone is a flag
    if re.fullmatch(r"[\d.,e+-]+", written):
        try:
            number, rest = numbers.split(written)
        except InputError:
            return written
        return written if rest else as_text(number)
    return written


def tally(table: Table, place: int) -> Counter[str]:
    """How many rows have each value, under its first spelling."""
    spellings: dict[str, str] = {}
    found: Counter[str] = Counter()
    for cell, rows in Counter(cells[place] for _, cells in table.rows).items():
        found[spellings.setdefault(comparable(cell), as_text(cell))] += rows
    return found


def in_words(found: Counter[str]) -> str:
    return listed((f"{value or 'nothing'} in {count(rows, 'row')}" for value, rows in found.most_common()), most=6)


def select(table: Table, where: Where) -> tuple[Table, dict[int, str]]:
    """The table with those rows only, and what each column that chose them was read as."""
    if not where:
        return table, {}
    for row, cells in table.rows:  # a row whose cells have slipped would fail to match, unseen
        with at(table.place(row)):
            table.check_row(cells)
    mapping: dict[int, list[str]] = {}
    for column, values in where.items():
        mapping.setdefault(data_headers.find(table, column), []).extend(values)
    chosen = table
    meanings: dict[int, str] = {}
    for place, values in mapping.items():
        header, found = table.headers[place], tally(chosen, place)
        present = set(map(comparable, found))
        values = [value if comparable(value) in present else text.unescaped(value) for value in values]
        wanted = set(map(comparable, values))
        if absent := [value for value in values if comparable(value) not in present]:
            among = f" among those with {listed(meanings.values())}" if meanings else ""
            raise InputError(
                f"no row has {header} = {shown(absent[0])}{among}",
                code="no-matching-rows",
                remedy=f"choose from {in_words(found)}",
                subject=header,
                place=table.name,
            )
        if "" not in wanted and (blank := [str(row) for row, cells in chosen.rows if is_missing(cells[place])]):
            note = Problem(
                "rows-left-out",
                f"{count(len(blank), 'row')} left out, with no {header}: {listed(blank, most=10)}",
                subject=header,
            )
            table.notices.append(note.at(table.name))
        chosen = replace(chosen, rows=[row for row in chosen.rows if comparable(row[1][place]) in wanted])
        meanings[place] = f"{header} = {listed(values, 'or')}"
    note = Problem(
        "rows-selected",
        f"{len(chosen.rows)} of {len(table.rows)} rows have {listed(meanings.values())}",
        subject=table.name,
    )
    table.notices.append(note.at(table.name))
    return chosen, {place: f"the choice of rows, {meaning}" for place, meaning in meanings.items()}

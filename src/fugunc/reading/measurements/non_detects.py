"""Rows that lie below a limit: those that `nondetect` marks, and those that have only the limit in `limit_column`."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from fugunc.errors import InputError, at
from fugunc.messages.doubts import MIXED_ROWS, Doubt
from fugunc.messages.phrases import count
from fugunc.messages.problems import Problem
from fugunc.reading import numbers
from fugunc.reading.grids import Cell
from fugunc.reading.measurements import data_headers, observations, remedies
from fugunc.reading.measurements.data_request import DataRequest
from fugunc.reading.measurements.observations import Observation
from fugunc.reading.measurements.row_selection import comparable, in_words, is_unstated, tally
from fugunc.reading.tables import Table, as_text


@dataclass(frozen=True)
class NonDetects:
    table: Table
    codes: dict[int, set[str]]  # by column, what marks a non-detect
    limits: int | None
    limit_marks: numbers.Marks

    def marks(self, cells: list[Cell]) -> bool:
        return any(comparable(cells[place]) in codes for place, codes in self.codes.items())

    def below_limit(self, cells: list[Cell], unit: str) -> Observation | None:
        """None if the row has no limit. ``unit`` is that of the row's value, for a limit that states none."""
        if self.limits is None or is_unstated(cells[self.limits]):
            return None
        header = self.table.headers[self.limits]
        with at(f"its limit in {header}"):
            unit = data_headers.name_and_unit(header)[1] or unit
            limit = observations.read_one(cells[self.limits], unit, self.limit_marks)
            if not 0 < limit.high < math.inf:
                raise InputError(
                    "a limit must be a number above 0",
                    code="not-positive",
                    remedy=f"correct it, or name another column with {remedies.give('limit_column')}",
                )
        return replace(limit, low=-math.inf)

    def meanings(self, values: int) -> dict[int, str]:
        """A column in which no code was found has no role, so that a misspelt code closes no doubt."""
        meanings = {}
        for place, codes in self.codes.items():
            if place != values and any(comparable(cells[place]) in codes for _, cells in self.table.rows):
                meanings[place] = "the mark of a non-detect"
        if self.limits is not None:
            meanings[self.limits] = "the limit of a non-detect"
        return meanings

    def doubts(self, values: Mapping[int, Observation], ignored: Collection[int]) -> list[Doubt]:
        """On a code that was not named, though each of its values equals the limit of a non-detect."""
        rows = [(cells, values[row]) for row, cells in self.table.rows if row in values]
        limits = {value.high for cells, value in rows if self.marks(cells)}
        found = []
        for place in sorted(self.codes.keys() - set(ignored)):
            by_code: dict[str, list[Observation]] = {}
            for cells, value in rows:
                if not self.marks(cells) and not is_unstated(cells[place]):
                    by_code.setdefault(as_text(cells[place]), []).append(value)
            for code, own in by_code.items():
                if all(value.exact and value.high in limits for value in own):
                    found.append(_unnamed_code(data_headers.title(self.table, place), code))
        return found

    def notes(self, values: int) -> list[Problem]:
        notes = []
        for place, codes in self.codes.items():
            header = data_headers.title(self.table, place)
            others = tally(self.table, place)
            marked = sum(others.pop(value) for value in list(others) if comparable(value) in codes)
            cause = f"{header} marks {count(marked, 'row')} as below a limit"
            if others and place != values:
                cause += f", and not those with {in_words(others)}"
            notes.append(Problem("non-detects-read", cause, subject=header))
        return notes


def _unnamed_code(header: str, code: str) -> Doubt:
    cause = f"The rows with {code} in {header} were taken as measured, but each value equals a non-detect's limit."
    remedy = (
        f"If {code} marks a non-detect too, give {remedies.give_rows('nondetect', header, [code])}. "
        f"If it does not, give {remedies.give('ignore', header)}, which keeps the codes that you named."
    )
    return Doubt(MIXED_ROWS, cause, remedy, header, names=("nondetect", "ignore"))


def of(whole: Table, table: Table, request: DataRequest, values: int) -> NonDetects:
    """Of ``table``, the chosen rows of ``whole``."""
    codes: dict[int, set[str]] = {}
    for column, written in request.nondetect.items():
        codes.setdefault(data_headers.find(table, column), set()).update(map(comparable, written))
    if not request.limit_column:
        return NonDetects(table, codes, limits=None, limit_marks=numbers.USUAL)
    limits = data_headers.find(table, request.limit_column)
    return NonDetects(table, codes, limits, limit_marks=whole.marks([values, limits])[limits])

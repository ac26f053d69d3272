"""Columns of a table of cases that change the meaning of another: its unit, its sign, or what was tested."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from fugunc.errors import InputError
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.reading import numbers, units
from fugunc.reading.cases import column_lines, contents
from fugunc.reading.cases.database_headers import words
from fugunc.reading.cases.headers import InputColumn
from fugunc.reading.grids import Cell
from fugunc.reading.tables import Table, as_text, is_missing
from fugunc.reading.text import label_and_unit

_SIGN = r"[<>≤≥]{1,2}=?|[=~≈]|ca\.?"
_KIND_WORDS = r"units?|uom|op|operator|sign|qualifier|qual|prefix|modifier|censor\w*|flag|of|measure|value|mean"
_ENDPOINT = r"(?i)([lei][cd]|ic) ?\d\d|[nl]oa?e[cl]|matc"
_TESTED = {
    "species": r"species|organism|taxon|animal|rats?|mouse|mice|rabbit|dog|quail|bobwhite|mallard|duck|trout|daphnia",
    "medium or route": r"medium|media|route|exposure|freshwater|saltwater|marine|oral|dermal|inhalation|dietary",
}


class UnclearSide(NamedTuple):
    """A column of units or of signs that is not applied, and the columns that it may belong to."""

    what: str  # "unit" or "sign"
    owners: list[int]


class SideColumns:
    def __init__(self, table: Table, inputs: Mapping[int, InputColumn]) -> None:
        self._table = table
        self._inputs = inputs
        self.units: dict[int, int] = {}  # an input's column, and the column of its units
        self.signs: dict[int, int] = {}
        self.unclear: dict[int, UnclearSide] = {}
        self._named: dict[str, set[int]] = {}  # the inputs' columns whose units, or signs, [columns] places

    @property
    def meanings(self) -> dict[int, str]:
        found = {}
        for what, sides in (("unit", self.units), ("sign", self.signs)):
            for owner, index in sides.items():
                if owner in self._inputs:
                    found[index] = f"the {what} of {self._table.headers[owner]}"
        return found

    def find(self, free: Collection[int]) -> None:
        """Adds to those that [columns] names."""
        self._named = {"unit": set(self.units), "sign": set(self.signs)}
        for index in free:
            values = contents.filled(self._table, index)
            if values and not re.match(r"[+-]?[.,]?\d(?!/)", values[0]):
                self._classify(index, values)

    def _classify(self, index: int, values: list[str]) -> None:
        header = words(self._table.headers[index])
        # A sign stands before its value as a rule, and a unit after.
        if all(re.fullmatch(_SIGN, value) for value in values):
            if set(values) != {"="}:
                owners = self._owners_of_sign(index, neighbours=[index + 1, index - 1])
                self._attach(index, "sign", owners, self.signs)
        elif {"unit", "units"} & set(header) or all(len(value) > 1 and units.is_unit(value) for value in values[:20]):
            owners = self._owners_of_unit(index, values[:20], neighbours=[index - 1, index + 1])
            if any(self._takes_any(owner, values) for owner in owners):
                self._attach(index, "unit", owners, self.units)
        elif any(re.fullmatch(r"[<>≤≥]{1,2}=?", value) for value in values):
            self._doubt(index, "sign", self._owners_of_sign(index, neighbours=[index + 1, index - 1]))
        elif "%" in values:
            bare = [other for other, column in self._inputs.items() if not column.unit and column.spec.bounds.high == 1]
            self._doubt(index, "unit", [other for other in bare if other not in self.units])
        else:
            self._note_mixed_tests(index, header, values)

    def _takes_any(self, owner: int, written: list[str]) -> bool:
        """A column headed "Unit" may hold the names of plots, or the units of something else."""
        column = self._inputs.get(owner)
        return column is not None and (column.lacks_unit or any(units.fits(unit, column.spec) for unit in written))

    def _doubt(self, index: int, what: str, owners: list[int]) -> None:
        if any(owner in self._inputs and owner not in self._named[what] for owner in owners):
            self.unclear[index] = UnclearSide(what, owners)

    def _stem(self, index: int) -> set[str]:
        label = label_and_unit(self._table.headers[index])[0]
        return {
            word
            for word in words(re.sub(r"(?i)(?<=\w)units?$", "", label))
            if not re.fullmatch(rf"{_KIND_WORDS}|\d", word)
        }

    def _numeric(self, index: int) -> bool:
        inside = 0 <= index < len(self._table.headers)
        return inside and any(re.match(r"[+-]?[.,]?\d(?!/)", as_text(cells[index])) for _, cells in self._table.rows)

    def _namesakes(self, index: int, neighbours: list[int]) -> list[int]:
        """The columns of numbers that the header names, as "Koc unit" names Koc. Of several, a neighbour wins."""
        stem = self._stem(index)
        if not stem:
            return []
        others = [other for other in range(len(self._table.headers)) if other != index]
        sharing = [other for other in others if stem <= self._stem(other) and self._numeric(other)]
        namesakes = [other for other in sharing if self._stem(other) == stem] or sharing
        for neighbour in neighbours:
            if neighbour in namesakes:
                return [neighbour]
        return namesakes

    def _owners_of_unit(self, index: int, written: list[str], neighbours: list[int]) -> list[int]:
        if namesakes := self._namesakes(index, neighbours):
            return namesakes
        beside = [other for other in neighbours if self._numeric(other)]
        lacking = []
        for other, column in self._inputs.items():
            if column.lacks_unit and any(units.fits(unit, column.spec) for unit in written):
                lacking.append(other)
        for neighbour in beside:
            if neighbour in lacking:
                return [neighbour]
        return lacking or beside[:1]

    def _owners_of_sign(self, index: int, neighbours: list[int]) -> list[int]:
        if namesakes := self._namesakes(index, neighbours):
            return namesakes
        # Between two columns of numbers, a sign may be of either.
        beside = [other for other in neighbours if self._numeric(other)]
        return beside or list(self._inputs)

    def _attach(self, index: int, what: str, owners: list[int], found: dict[int, int]) -> None:
        """Enters the column in ``found`` under the input that it belongs to, which must be beyond doubt."""
        read = [other for other in owners if other in self._inputs]
        if read and (len(owners) > 1 or read[0] in found):
            self._doubt(index, what, owners)
        elif read:
            found[read[0]] = index

    def _note_mixed_tests(self, index: int, header: list[str], values: list[str]) -> None:
        endpoints = [
            self._table.headers[other]
            for other, column in self._inputs.items()
            if re.search(_ENDPOINT, column.spec.name)
        ]
        if not endpoints or len(values) < 2:
            return
        said = [*header, *(word for value in values[:50] for word in words(value))]
        kinds = ["endpoint"] if all(re.search(_ENDPOINT, value) for value in values) else []
        kinds += [kind for kind, pattern in _TESTED.items() if any(re.fullmatch(pattern, word) for word in said)]
        if kinds:
            notice = Problem(
                "mixed-tests",
                f"the rows differ in {kinds[0]} ({listed(values, most=4)}), "
                f"yet {listed(endpoints)} is read alike in all",
                "check that each row has the test that its input stands for",
            )
            self._table.notices.append(notice.at(self._table.column_place(index)))

    def unit(self, index: int, cells: list[Cell]) -> str:
        cell = cells[self.units[index]] if index in self.units else ""
        return "" if is_missing(cell) else as_text(cell)

    def sign(self, index: int, cells: list[Cell]) -> str:
        """That of a limit, in the value's own cell or in its column of signs. It is empty for an exact value."""
        own, _ = numbers.split_limit(cells[index])
        cell = cells[self.signs[index]] if index in self.signs else ""
        if is_missing(cell):
            return own
        column = column_lines.key_of(self._table, self.signs[index])
        beside, rest = numbers.split_limit(cell)
        if rest and cell != "=":
            raise InputError(
                f"the sign in {column} makes it a rough value",
                code="limit-as-value",
                remedy=f"give one number, or write {column_lines.as_toml(column, column_lines.IGNORE)} under [columns] "
                "to take the numbers as they stand",
            )
        if own and own != beside:
            raise InputError(
                f"its sign contradicts the one in {column}", code="conflicting-signs", remedy="keep one sign"
            )
        return beside

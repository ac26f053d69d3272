"""Columns of a table of cases that change the meaning of another: its unit, its sign, or what was tested."""

import re
from collections.abc import Collection, Mapping

from fugunc.errors import InputError, Problems
from fugunc.phrases import listed
from fugunc.problems import Problem
from fugunc.reading import units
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


class SideColumns:
    def __init__(
        self, table: Table, inputs: Mapping[int, InputColumn], free: Collection[int], problems: Problems
    ) -> None:
        self._table, self._inputs = table, inputs
        self.units: dict[int, int] = {}  # the place of an input, and that of its units
        self._signs: dict[int, int] = {}
        self.meanings: dict[int, str] = {}
        for place in free:
            values = list(dict.fromkeys(as_text(c[place]) for _, c in table.rows if not is_missing(c[place])))
            with problems.at(table.column_place(place)):
                if values and not re.match(r"[+-]?[.,]?\d(?!/)", values[0]):
                    self._classify(place, values)

    def _classify(self, place: int, values: list[str]) -> None:
        header = words(self._table.headers[place])
        if all(re.fullmatch(_SIGN, value) for value in values):
            if set(values) != {"="}:
                # A sign stands before its value as a rule, and a unit after.
                self._attach(place, self._signs, "sign", list(self._inputs), [place + 1, place - 1])
        elif {"unit", "units"} & set(header) or all(len(v) > 1 and units.is_unit(v) for v in values[:20]):
            fitting = [p for p, column in self._inputs.items() if any(units.fits(v, column.spec) for v in values[:20])]
            self._attach(place, self.units, "unit", fitting, [place - 1, place + 1])
        else:
            self._mind_the_test(place, header, values)

    def _stem(self, place: int) -> set[str]:
        label = label_and_unit(self._table.headers[place])[0]
        return {
            word
            for word in words(re.sub(r"(?i)(?<=\w)units?$", "", label))
            if not re.fullmatch(rf"{_KIND_WORDS}|\d", word)
        }

    def _numeric(self, place: int) -> bool:
        inside = 0 <= place < len(self._table.headers)
        return inside and any(re.match(r"[+-]?[.,]?\d(?!/)", as_text(cells[place])) for _, cells in self._table.rows)

    def _attach(self, place: int, found: dict[int, int], what: str, possible: list[int], neighbours: list[int]) -> None:
        stem, others = self._stem(place), [p for p in range(len(self._table.headers)) if p != place]
        namesakes = [p for p in others if stem and stem <= self._stem(p) and self._numeric(p)]
        owners = [p for p in namesakes if self._stem(p) == stem] or namesakes
        beside = [p for p in neighbours if self._numeric(p)]
        if what == "unit" and not owners:
            wanting = [p for p in possible if self._inputs[p].lacks_unit]
            owners = [p for p in beside if p in wanting][:1] or wanting or beside[:1]
        elif not owners:
            # Between two columns of numbers, a sign may be of either.
            owners = beside if not self._inputs.keys().isdisjoint(beside) else beside or possible
        elif len(owners) > 1:
            owners = [p for p in beside if p in owners][:1] or owners
        read = [p for p in owners if p in self._inputs]
        if read and (len(owners) > 1 or read[0] in found):
            names = listed((self._table.headers[p] for p in owners), "or")
            raise InputError(
                f"this may be the {what} of {names}",
                code="side-column-unclear",
                remedy=f"name it after the one that it belongs to, as in "
                f'"{label_and_unit(self._table.headers[read[0]])[0]} {what}", or ignore it under [columns]',
            )
        if read:
            found[read[0]] = place
            self.meanings[place] = f"the {what} of {self._table.headers[read[0]]}"

    def _mind_the_test(self, place: int, header: list[str], values: list[str]) -> None:
        endpoints = [
            self._table.headers[p] for p, column in self._inputs.items() if re.search(_ENDPOINT, column.spec.name)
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
            self._table.notices.append(notice.at(self._table.column_place(place)))

    def unit(self, place: int, cells: list[Cell]) -> str:
        cell = cells[self.units[place]] if place in self.units else ""
        return "" if is_missing(cell) else as_text(cell)

    def check_sign(self, place: int, cells: list[Cell]) -> None:
        cell = cells[self._signs[place]] if place in self._signs else ""
        if not is_missing(cell) and cell != "=":
            header = self._table.headers[self._signs[place]]
            raise InputError(
                f"the sign in column {header or self._signs[place] + 1} makes it a limit or a rough value",
                code="limit-as-value",
                remedy="give one number, or ignore that column under [columns] to take the limits as values",
            )

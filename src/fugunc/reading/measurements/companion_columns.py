"""Finds the columns that complete a column of values: that of its units, and that of its signs.

The words below are frozen. Any other column is the user's to name, with unit_column or sign_column.
"""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass
from enum import IntEnum

from fugunc.messages.problems import Problem
from fugunc.reading import text
from fugunc.reading.grids import Cell
from fugunc.reading.measurements import observations, remedies
from fugunc.reading.measurements.data_headers import name_and_unit, names_toxicity, title, words
from fugunc.reading.measurements.row_selection import stated, tally
from fugunc.reading.tables import Table, as_text, is_missing, squeezed

_SIGNS = {
    ">": r">+=?|=>|[≥≫⩾]|g[te]|gte|(greater|more|higher)( than)?( or equal( to)?)?|above|right[ -]censored",
    "<": r"<+=?|=<|[≤≪⩽]|l[te]|lte|(less|lower than)( than)?( or equal( to)?)?|below|left[ -]censored",
    "": r"=+|[~≈]|eq|equals?( to)?|exact|ca?\.?|approx\w*\.?|about|none|nr|uncensored",
}
_SIDES = {"left": "<", "right": ">"}  # signs only under a header that speaks of censoring
_UNIT_WORD = r"units?|uom"
_SIGN_WORD = r"op|operator|signs?|qualifiers?|qual|relation|modifier|prefix|inequality|cens(or\w*)?"
_ENOUGH = 200  # different cells, to tell whether a column holds units
_FILLERS = {"of", "measure", "measurement", "the", "for"}
_COUNTER = {"id", "no", "nr", "n", "number", "year", "ref", "reference", "cas", "row", "index", "replicate", "date"}
_DURATION = {"duration", "dur", "time", "hours", "days", "age", "period"}
_CONDITION = {"ph", "temp", "temperature", *_DURATION}
_LIMIT = {"lower", "upper", "low", "high", "min", "max", "ci", "cl", "lcl", "ucl", "sd", "se", "left", "right"}


class _Claim(IntEnum):
    """How surely a column of units or signs belongs to the values."""

    NONE = 0  # it may be another column's
    UNRIVALLED = 1
    BESIDE = 2
    NAMED = 3


def sign_of(cell: Cell) -> str | None:
    """One of < and >, nothing for an exact value, and None for what is no sign."""
    written = text.plain(as_text(cell)).lower().strip("'\"")
    if is_missing(written):
        return ""
    for sign, spellings in _SIGNS.items():
        if re.fullmatch(spellings, written):
            return sign
    return _SIDES.get(written)


def holds_only_signs(table: Table, place: int) -> bool:
    signs = [sign_of(cell) for cell in stated(table, place)]
    return any(signs) and None not in signs


def holds_units_in_cells(table: Table, place: int) -> bool:
    cells = stated(table, place)[:_ENOUGH]
    # A lone letter is more often a code, such as S for static or M for male.
    units = [cell for cell in cells if (len(cell) > 1 or cell in "dh%") and observations.looks_like_unit(cell)]
    return 2 * len(units) > len(cells) or (2 * len(units) == len(cells) and any("/" in cell for cell in units))


@dataclass(frozen=True)
class Companions:
    table: Table
    values: Sequence[int]  # one column, or the left and the right limits
    toxicity: bool
    taken: Container[int]  # the columns that the user ignores, or has given another role

    def unit_column(self, place: int) -> int | None:
        claims = {other: self._unit_claim(other, place) for other in self._free() if self._holds_units(other)}
        found = self._strongest(claims, _UNIT_WORD)
        if found is None:
            if not name_and_unit(self.table.headers[place])[1]:
                self._note_unapplied([other for other in claims if not self._are_times(other)], place, "unit")
        elif claims[found] < _Claim.NAMED and (self._stem(found, _UNIT_WORD) or not self._headed(found, _UNIT_WORD)):
            name = title(self.table, found)
            cause = f"{name} is read as the unit of {title(self.table, place)}"
            self._note(Problem("unit-column-read", cause, subject=name))
        return found

    def sign_column(self, place: int) -> int | None:
        claims = {other: self._sign_claim(other, place) for other in self._free() if self._holds_signs(other)}
        found = self._strongest(claims, _SIGN_WORD)
        if found is None:
            self._note_unapplied(list(claims), place, "sign")
        else:
            name = title(self.table, found)
            cause = f"the signs in {name} mark censored values of {title(self.table, place)}"
            self._note(Problem("sign-column-read", cause, subject=name))
        return found

    def _unit_claim(self, other: int, place: int) -> _Claim:
        times, measured = self._are_times(other), self._measured(other)
        in_header = name_and_unit(self.table.headers[place])[1]
        # Only a time can own hours, and it can own nothing else.
        owners = [each for each in measured if times or not self._has_word(each, _DURATION)]
        if (by_name := self._by_name(other, place, owners, _UNIT_WORD)) is not None:
            return by_name
        if times and (self.toxicity or (in_header and not observations.is_time(in_header))):
            return _Claim.NONE
        stem = self._stem(other, _UNIT_WORD)
        if stem and self._headed(other, _UNIT_WORD) and not holds_units_in_cells(self.table, other):
            return _Claim.NONE  # such as "Experimental unit"
        before = next((each for each in range(other - 1, -1, -1) if not self._holds_signs(each)), None)
        if before in self.values:
            return _Claim.BESIDE
        rivals = []
        for owner in owners:
            is_duration = times and self._has_word(owner, _DURATION)
            needs_no_unit = self._has_word(owner, _CONDITION | _LIMIT) or name_and_unit(self.table.headers[owner])[1]
            if is_duration or not needs_no_unit:
                rivals.append(owner)
        if times and any(self._has_word(each, _DURATION) for each in rivals):
            return _Claim.NONE
        if not rivals:
            return _Claim.UNRIVALLED
        if stem or not self._headed(other, _UNIT_WORD):
            return _Claim.NONE
        # A plain "Units" serves every column of the same sort, as in LC50, NOEC, Units.
        if self.toxicity and before in rivals and not names_toxicity(self.table.headers[before]):
            return _Claim.NONE if len(stated(self.table, other)) > 1 or in_header else _Claim.UNRIVALLED
        return _Claim.UNRIVALLED

    def _sign_claim(self, other: int, place: int) -> _Claim:
        measured = self._measured(other)
        if (by_name := self._by_name(other, place, measured, _SIGN_WORD)) is not None:
            return by_name
        if other + 1 == place:
            return _Claim.BESIDE
        rivals = [each for each in measured if not self._has_word(each, _CONDITION | _LIMIT)]
        follows = other - 1 == place or (other - 2 == place and self._holds_units(other - 1))
        if other + 1 in rivals:  # a sign stands before its number
            return _Claim.NONE
        if follows:
            return _Claim.UNRIVALLED
        return _Claim.NONE if rivals or other + 1 in measured else _Claim.UNRIVALLED

    def _by_name(self, other: int, place: int, measured: Sequence[int], role: str) -> _Claim | None:
        """From the words that its header shares with theirs: conc1_unit goes with conc1_mean, not conc2_mean."""
        stem = self._stem(other, role)

        def shared(column: int) -> int:
            theirs = words(self.table.headers[column])
            if "".join(stem) == squeezed(name_and_unit(self.table.headers[column])[0]):
                return len(stem)
            common = [word for word in stem if any(_same_word(word, each) for each in theirs)]
            return 0 if all(map(str.isdigit, common)) else len(common)

        ours, best_other = shared(place), max(map(shared, measured), default=0)
        if stem and ours == len(stem):
            return _Claim.NAMED
        if best_other > ours or (role == _SIGN_WORD and _CONDITION.intersection(stem)):
            return _Claim.NONE
        return None

    def _strongest(self, claims: dict[int, _Claim], role: str) -> int | None:
        """None also where two that differ are level."""
        ranks: dict[int, tuple[_Claim, int]] = {}
        for other, claim in claims.items():
            if claim == _Claim.NAMED:
                ranks[other] = (claim, len(self._stem(other, role)))
            elif claim > _Claim.NONE:
                ranks[other] = (claim, self._headed(other, role))
        best = [other for other, rank in ranks.items() if rank == max(ranks.values())]
        return best[0] if len({self._cells(other) for other in best}) == 1 else None

    def _cells(self, place: int) -> tuple[Cell, ...]:
        return tuple(cells[place] for _, cells in self.table.rows)

    def _others(self) -> list[int]:
        return [place for place in range(len(self.table.headers)) if place not in self.values]

    def _free(self) -> list[int]:
        return [place for place in self._others() if place not in self.taken]

    def _measured(self, besides: int) -> list[int]:
        """The other columns of numbers that could have a unit or a sign."""
        return [
            place
            for place in self._others()
            if place != besides
            and self.table.headers[place]
            and not self._has_word(place, _COUNTER)
            and not self._headed(place, f"{_UNIT_WORD}|{_SIGN_WORD}")
            and self._are_numbers(place)
        ]

    def _are_numbers(self, place: int) -> bool:
        cells = stated(self.table, place)
        return 2 * sum(bool(re.match(r"[<>~≤≥=+-]* ?[.,]?\d(?!/)", cell)) for cell in cells) >= len(cells)

    def _holds_units(self, place: int) -> bool:
        return not self._are_numbers(place) and (
            self._headed(place, _UNIT_WORD) or holds_units_in_cells(self.table, place)
        )

    def _are_times(self, place: int) -> bool:
        cells = stated(self.table, place)
        return 2 * sum(map(observations.is_time, cells)) >= len(cells)

    def _holds_signs(self, place: int) -> bool:
        cells = stated(self.table, place)
        if not self._headed(place, r"cens\w*") and any(cell.lower() in _SIDES for cell in cells):
            return False
        signs = [sign_of(cell) for cell in cells]
        return any(signs) and (None not in signs or self._headed(place, _SIGN_WORD))

    def _has_word(self, place: int, among: set[str]) -> bool:
        name = name_and_unit(self.table.headers[place])[0]
        is_endpoint = names_toxicity(name) and _LIMIT.isdisjoint(words(name))  # such as "LC50 at 96 hours"
        return not is_endpoint and not among.isdisjoint(words(name))

    def _headed(self, place: int, role: str) -> bool:
        return any(_without_role(word, role) != word for word in words(self.table.headers[place]))

    def _stem(self, place: int, role: str) -> list[str]:
        """The header's words that may name the column's owner."""
        header = re.sub(r"(?i)(?<=unit)(s?)[._]+\d+$", r"\1", self.table.headers[place])  # R's and pandas' Unit.1
        rest = [_without_role(word, role) for word in words(header)]
        return [word for word in rest if word and word not in _FILLERS]

    def _note(self, note: Problem) -> None:
        self.table.notices.append(note.at(self.table.name))

    def _note_unapplied(self, others: Sequence[int], place: int, role: str) -> None:
        """Of a column that says the same in each row. Any other is a doubt."""
        for other in others:
            if len(tally(self.table, other)) == 1:
                name = title(self.table, other)
                cause = f"the {role} in {name} may be another column's, and was not applied"
                remedy = f"if it is that of {title(self.table, place)}, give {remedies.give(f'{role}_column', name)}"
                self._note(Problem("column-not-applied", cause, remedy, subject=name))


def _without_role(word: str, role: str) -> str:
    if re.fullmatch(role, word):
        return ""
    return re.sub(r"units?$", "", word) if _UNIT_WORD in role else word


def _same_word(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    return one == other or (len(short) >= 3 and short.isalpha() and long.startswith(short))

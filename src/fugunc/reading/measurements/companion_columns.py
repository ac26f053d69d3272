"""Finds the columns that complete a column of values: that of its units, and that of its signs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from fugunc.errors import InputError
from fugunc.messages.phrases import listed, shown
from fugunc.messages.problems import Problem
from fugunc.reading import text
from fugunc.reading.grids import Cell
from fugunc.reading.measurements import observations
from fugunc.reading.measurements.data_headers import name_and_unit, names_toxicity, title, words
from fugunc.reading.measurements.row_selection import stated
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

    ANOTHERS = 0
    DOUBTFUL = 1
    UNRIVALLED = 2
    BESIDE = 3
    NAMED = 4


def sign_of(cell: Cell) -> str | None:
    """One of < and >, nothing for an exact value, and None for what is no sign."""
    written = text.plain(as_text(cell)).lower().strip("'\"")
    if is_missing(written):
        return ""
    for sign, spellings in _SIGNS.items():
        if re.fullmatch(spellings, written):
            return sign
    return _SIDES.get(written)


@dataclass(frozen=True)
class Companions:
    table: Table
    values: Sequence[int]  # one column, or the left and the right limits
    toxicity: bool

    def unit_column(self, place: int) -> int | None:
        claims = {other: self._unit_claim(other, place) for other in self._others() if self._holds_units(other)}
        found = self._strongest(claims, place, _UNIT_WORD)
        if found is not None:
            if claims[found] < _Claim.NAMED and (self._stem(found, _UNIT_WORD) or not self._headed(found, _UNIT_WORD)):
                name = title(self.table, found)
                cause = f"{name} is read as the unit of {title(self.table, place)}"
                self._note(Problem("unit-column-read", cause, subject=name))
            return found
        if not name_and_unit(self.table.headers[place])[1]:
            for other, claim in claims.items():
                if claim == _Claim.DOUBTFUL and len(stated(self.table, other)) > 1:
                    raise self._doubt(other, place, "unit")
                if not self._are_times(other):
                    self._note(self._not_applied(other, place, "unit"))
        return None

    def sign_column(self, place: int) -> int | None:
        claims = {other: self._sign_claim(other, place) for other in self._others() if self._holds_signs(other)}
        found = self._strongest(claims, place, _SIGN_WORD)
        if found is not None:
            name = title(self.table, found)
            cause = f"the signs in {name} mark censored values of {title(self.table, place)}"
            self._note(Problem("sign-column-read", cause, subject=name))
            return found
        for other, claim in claims.items():
            if claim == _Claim.DOUBTFUL:
                raise self._doubt(other, place, "sign")
            self._note(self._not_applied(other, place, "sign"))
        for other in self._others():
            if other not in claims and self._may_flag_limits(other):
                name = title(self.table, other)
                cause = f"{name} may mark censored values, and was not applied"
                remedy = "if it does, let it hold only <, > and empty cells"
                self._note(Problem("column-not-applied", cause, remedy, subject=name))
        return None

    def _unit_claim(self, other: int, place: int) -> _Claim:
        times, measured = self._are_times(other), self._measured(other)
        in_header = name_and_unit(self.table.headers[place])[1]
        # Only a time can own hours, and it can own nothing else.
        owners = [each for each in measured if times or not self._has_word(each, _DURATION)]
        if (by_name := self._by_name(other, place, owners, _UNIT_WORD)) is not None:
            return by_name
        if times and (self.toxicity or (in_header and not observations.is_time(in_header))):
            return _Claim.ANOTHERS
        stem = self._stem(other, _UNIT_WORD)
        if stem and self._headed(other, _UNIT_WORD) and not self._has_units_in_cells(other):
            return _Claim.ANOTHERS  # such as "Experimental unit"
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
            return _Claim.ANOTHERS
        if not rivals:
            return _Claim.UNRIVALLED
        if stem or not self._headed(other, _UNIT_WORD):
            return _Claim.DOUBTFUL
        # A plain "Units" serves every column of the same sort, as in LC50, NOEC, Units.
        if self.toxicity and before in rivals and not names_toxicity(self.table.headers[before]):
            return _Claim.DOUBTFUL if len(stated(self.table, other)) > 1 or in_header else _Claim.UNRIVALLED
        return _Claim.UNRIVALLED

    def _sign_claim(self, other: int, place: int) -> _Claim:
        measured = self._measured(other)
        if (by_name := self._by_name(other, place, measured, _SIGN_WORD)) is not None:
            return by_name
        if other + 1 == place:
            return _Claim.BESIDE
        rivals = [each for each in measured if not self._has_word(each, _CONDITION | _LIMIT)]
        follows = other - 1 == place or (other - 2 == place and self._holds_units(other - 1))
        if other + 1 in rivals:
            # A sign stands before its number, but only a second endpoint is as likely to have one.
            is_endpoint = names_toxicity(self.table.headers[other + 1])
            return _Claim.ANOTHERS if is_endpoint and not follows else _Claim.DOUBTFUL
        if follows:
            return _Claim.UNRIVALLED
        return _Claim.DOUBTFUL if rivals or other + 1 in measured else _Claim.UNRIVALLED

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
            return _Claim.ANOTHERS
        return None

    def _strongest(self, claims: dict[int, _Claim], place: int, role: str) -> int | None:
        ranks: dict[int, tuple[_Claim, int]] = {}
        for other, claim in claims.items():
            if claim == _Claim.NAMED:
                ranks[other] = (claim, len(self._stem(other, role)))
            elif claim > _Claim.DOUBTFUL:
                ranks[other] = (claim, self._headed(other, role))
        best = [other for other, rank in ranks.items() if rank == max(ranks.values())]
        if len({self._cells(other) for other in best}) > 1:
            raise InputError(
                f"{listed(title(self.table, other) for other in best)} could each belong to {title(self.table, place)}",
                code="ambiguous-column",
                remedy="name each after the column that it belongs to",
                subject=title(self.table, place),
                place=self.table.name,
            )
        return best[0] if best else None

    def _cells(self, place: int) -> tuple[Cell, ...]:
        return tuple(cells[place] for _, cells in self.table.rows)

    def _others(self) -> list[int]:
        return [place for place in range(len(self.table.headers)) if place not in self.values]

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
        return not self._are_numbers(place) and (self._headed(place, _UNIT_WORD) or self._has_units_in_cells(place))

    def _has_units_in_cells(self, place: int) -> bool:
        cells = stated(self.table, place)[:_ENOUGH]
        # A lone letter is more often a code, such as S for static or M for male.
        units = [cell for cell in cells if (len(cell) > 1 or cell in "dh%") and observations.looks_like_unit(cell)]
        return 2 * len(units) > len(cells) or (2 * len(units) == len(cells) and any("/" in cell for cell in units))

    def _are_times(self, place: int) -> bool:
        cells = stated(self.table, place)
        return 2 * sum(map(observations.is_time, cells)) >= len(cells)

    def _holds_signs(self, place: int) -> bool:
        cells = stated(self.table, place)
        if not self._headed(place, r"cens\w*") and any(cell.lower() in _SIDES for cell in cells):
            return False
        signs = [sign_of(cell) for cell in cells]
        return any(signs) and (None not in signs or self._headed(place, _SIGN_WORD))

    def _may_flag_limits(self, place: int) -> bool:
        cells = stated(self.table, place)
        if self._headed(place, rf"{_SIGN_WORD}|(non)?detect(ed|s)?"):
            return any(sign_of(cell) is None for cell in cells)
        return "<" in cells or ">" in cells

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

    def _own_header(self, place: int, role: str) -> str:
        return shown(f"{name_and_unit(self.table.headers[place])[0]} {role}")

    def _doubt(self, other: int, place: int, role: str) -> InputError:
        name = title(self.table, other)
        return InputError(
            f"the {role}s in {name} may belong to {title(self.table, place)} or to another column",
            code="ambiguous-column",
            remedy=f"head it {self._own_header(place, role)}, or likewise after that other column",
            subject=name,
            place=self.table.name,
        )

    def _not_applied(self, other: int, place: int, role: str) -> Problem:
        name = title(self.table, other)
        return Problem(
            "column-not-applied",
            f"the {role}s in {name} were taken for another column's, and not applied",
            f"if they belong to {title(self.table, place)}, head it {self._own_header(place, role)}",
            subject=name,
        )


def _without_role(word: str, role: str) -> str:
    if re.fullmatch(role, word):
        return ""
    return re.sub(r"units?$", "", word) if _UNIT_WORD in role else word


def _same_word(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    return one == other or (len(short) >= 3 and short.isalpha() and long.startswith(short))

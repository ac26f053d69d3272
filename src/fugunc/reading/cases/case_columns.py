"""Settles what each column of a table of cases is: an input, something about one, ignored, or unused."""

import json
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace

from fugunc.errors import InputError, Problems
from fugunc.models.declaration import Declaration
from fugunc.phrases import listed, suggest
from fugunc.problems import Place, Problem
from fugunc.reading import numbers, origins, units
from fugunc.reading.cases.database_headers import split_unit, words
from fugunc.reading.cases.headers import (
    CHEMICAL_HEADERS,
    EXPORT_HEADERS,
    NAME_HEADERS,
    InputColumn,
    Vocabulary,
    domain_key,
)
from fugunc.reading.cases.ionisation import Ionisation
from fugunc.reading.cases.side_columns import SideColumns
from fugunc.reading.notices import ColumnFate
from fugunc.reading.tables import Table, as_text, is_missing, squeezed
from fugunc.reading.text import label_and_unit, plain
from fugunc.reading.values import keys_of

IGNORE, NAME, CHEMICAL, SERIES = "ignore", "name", "chemical", "series"


@dataclass(frozen=True)
class ColumnMapping:
    """What the scenario says about the table."""

    model: Declaration
    rests_on: Callable[
        [Collection[InputColumn]], Collection[str]
    ]  # the inputs that an output would rest on, with these
    columns: Mapping[str, str] = field(default_factory=dict)  # a header, and what it is
    ignore: Collection[str] = ()
    made_for_it: bool = True  # ``columns`` was written for this table, so a header that it lacks is a mistake


class CaseColumns:
    def __init__(self, table: Table, vocabulary: Vocabulary, mapping: ColumnMapping) -> None:
        self.table, self._vocabulary, self._wishes, self._problems = table, vocabulary, mapping, Problems()
        self._keys = [squeezed(header) for header in table.headers]
        self.exported = not EXPORT_HEADERS.isdisjoint(self._keys)
        self.inputs: dict[int, InputColumn] = {}
        self.naming: list[int] = []
        self.chemical: int | None = None
        self.series: int | None = None
        self.refused: dict[int, str] = {}
        self._ignored = {place for header in mapping.ignore for place in self._called(header)}
        self._meanings: dict[int, str] = {}  # of the other columns that are read
        self._remarks: dict[int, str] = {}  # on unused ones
        self._follow_wishes()
        wished = set(self.inputs)
        self._by_names()
        self._series_files()
        doubtful = self._by_words() | self._either_endpoint(wished)
        self.domains = self._domains()
        self.origins = self._origins()
        self.ionisation = Ionisation(table, self._free())
        self._meanings |= self.ionisation.meanings
        self.beside = SideColumns(table, self.inputs, self._free(), self._problems)
        self._meanings |= self.beside.meanings
        self.needed = mapping.rests_on(list(self.inputs.values()))
        self._check_units()
        self._question(doubtful)
        if not self.inputs and self.series is None and not self._problems:
            problem = Problem(
                "no-input-columns",
                f"no column is an input of this model (found {listed(table.headers, most=8)})",
                "the header needs names such as log_kow or koc (L/kg), or say what a column is under [columns]",
            )
            self._problems.append(problem.at(table.file_place))
        self._problems.raise_all()

    def _called(self, header: str) -> list[int]:
        headers = self.table.headers
        return (
            [place for place, each in enumerate(headers) if plain(each).casefold() == plain(header).casefold()]
            or [place for place, key in enumerate(self._keys) if key == squeezed(header)]
            or [place for place, each in enumerate(headers) if squeezed(label_and_unit(each)[0]) == squeezed(header)]
        )

    def _free(self) -> list[int]:
        taken = {
            *self.inputs,
            *self.naming,
            self.chemical,
            *self.refused,
            *self._ignored,
            *self._meanings,
            *self._remarks,
        }
        return [place for place in range(len(self._keys)) if place not in taken]

    def _notify(self, place: int, notice: Problem) -> None:
        self.table.notices.append(notice.at(self.table.column_place(place)))

    def _accept(self, place: int, column: InputColumn) -> None:
        model = self._wishes.model
        if column.spec.name in model.inputs:
            self.inputs[place] = column
        elif column.spec.name in model.refused:
            self.refused[place] = model.refused[column.spec.name]
        else:
            self._remarks[place] = f"{column.spec.name}, which this model does not take"

    def _follow_wishes(self) -> None:
        for header, meaning in self._wishes.columns.items():
            keys = ("columns", header)
            with self._problems.at(Place(f"[columns] {json.dumps(header, ensure_ascii=False)}", keys, header)):
                places = self._called(header)
                if not places and meaning.strip().lower() != IGNORE:
                    absent = f"{self.table.name} has no column {header}"
                    if self._wishes.made_for_it:
                        raise InputError(
                            absent,
                            code="unknown-column",
                            remedy=suggest(header, self.table.headers),
                            names=self.table.headers,
                        )
                    self.table.notices.append(Problem("unknown-column", absent).at(Place("[columns]", keys, header)))
                for place in places:
                    self._follow(place, meaning.strip())

    def _follow(self, place: int, meaning: str) -> None:
        header = self.table.headers[place]
        if meaning.lower() == IGNORE:
            self._ignored.add(place)
        elif meaning.lower() == NAME:
            self.naming = [place]
        elif meaning.lower() == CHEMICAL and CHEMICAL not in keys_of(self._wishes.model.inputs):
            if self.chemical not in (None, place):
                raise InputError(
                    f"{self.table.headers[self.chemical]} is the chemical already",
                    code="duplicate-column",
                    remedy="keep one of the two",
                )
            self.chemical = place
        elif meaning.lower() == SERIES and SERIES not in keys_of(self._wishes.model.inputs):
            self.series, self._meanings[place] = place, "the file of the case's series"
        elif (column := self._vocabulary.column(meaning)) is None:
            choices = [*keys_of(self._wishes.model.inputs), NAME, CHEMICAL, SERIES, IGNORE]
            raise InputError(
                f"{meaning} is not an input",
                code="unknown-input",
                names=choices,
                remedy=suggest(label_and_unit(meaning)[0], choices),
            )
        else:
            split = split_unit(plain(header), column.spec)
            own = split[1] if split else label_and_unit(header)[1]
            if (
                own
                and column.unit
                and not (split and units.conversion(own, column.spec) == units.conversion(column.unit, column.spec))
            ):
                self._notify(
                    place, Problem("overridden-unit", f"read in {column.unit}, as [columns] says, not in {own}")
                )
            if "log" in words(header) and not column.logarithm:
                cause = f"read as {column.key}, as [columns] says, not as a logarithm"
                self._notify(place, Problem("overridden-logarithm", cause))
            self._accept(place, replace(column, unit=column.unit or own))

    def _given(self) -> set[str]:
        return {name for column in self.inputs.values() for name in (column.spec.name, column.spec.rival)}

    def _by_names(self) -> None:
        wished = self._given()
        for place in self._free():
            if (column := self._vocabulary.column(self.table.headers[place])) and column.spec.name in wished:
                self._remarks[place] = f"[columns] takes {column.spec.name} from another column"
            elif column:
                self._accept(place, column)
        if not self.naming:
            naming = [self._keys.index(key) for key in NAME_HEADERS if key in self._keys]
            naming = [place for place in naming if place in self._free()]
            # An export falls back on its identifiers where it found no name.
            self.naming = naming if self.exported else naming[:1]
        if not self.naming and self.chemical is not None:
            self.naming, self.chemical = [self.chemical], None
        elif self.naming and self.chemical is None:
            others = [*self._free(), *self.naming[1:]]
            self.chemical = next((p for key in CHEMICAL_HEADERS for p in others if self._keys[p] == key), None)

    def _series_files(self) -> None:
        """By its contents too, as a series may be one of homologues or of experiments."""
        for place in self._free():
            named = self._keys[place] in (SERIES, "seriesfile", "timeseries")
            files = (re.search(r"\.[A-Za-z]{3,4}$", as_text(cells[place])) for _, cells in self.table.rows)
            if self.series is None and named and any(files):
                self._follow(place, SERIES)

    def _by_words(self) -> dict[int, list[InputColumn]]:
        """Takes each header that is sure and has no rival, and returns what the others may be."""
        given, model = self._given(), self._wishes.model
        found = {
            place: [
                pair
                for pair in self._vocabulary.from_words(self.table.headers[place])
                if pair[0].spec.name in model.inputs
            ]
            for place in self._free()
            if self._has_numbers(place) and not (self.exported and re.search("pred|opera", self._keys[place]))
        }
        sure = {place: column for place, pairs in found.items() for column, certain in pairs if certain}
        for place, column in sure.items():
            names = {column.spec.name, column.spec.rival} - {""}
            if given.isdisjoint(names) and sum(other.spec.name in names for other in sure.values()) == 1:
                self.inputs[place] = column
        return {place: [column for column, _ in pairs] for place, pairs in found.items()}

    def _either_endpoint(self, wished: Collection[int]) -> dict[int, list[InputColumn]]:
        """A fish's LC50 is fish_lc50, but in a model that also takes lc50 it may be meant for that."""
        found, given = {}, self._given()
        for place, column in list(self.inputs.items()):
            header = self.table.headers[place]
            if column.spec.endpoint and place not in wished and column.spec.name not in header.lower():
                others = [
                    each
                    for each, _ in self._vocabulary.from_words(header)
                    if each.spec.name in self._wishes.model.inputs and each.spec.name not in given
                ]
                if others:
                    found[place] = [*others, self.inputs.pop(place)]
        return found

    def _has_numbers(self, place: int) -> bool:
        return any(re.match(r"[<>≤≥~=+−-]* ?[.,]?\d", as_text(cells[place])) for _, cells in self.table.rows)

    def _unit_in_cells(self, place: int) -> str:
        for _, cells in self.table.rows:
            try:
                if unit := numbers.split(cells[place])[1]:
                    return unit
            except InputError:
                continue
        return ""

    def _unit_beside(self, place: int) -> str:
        beside = (as_text(cells[place + 1]) for _, cells in self.table.rows[:20] if place + 1 < len(cells))
        return next((text for text in beside if len(text) > 1 and units.is_unit(text)), "")

    def _domains(self) -> dict[int, int]:
        """The column of each prediction's domain flag."""
        flags = {domain_key(header): place for place, header in enumerate(self.table.headers) if place in self._free()}
        wanted = {place: domain_key(column.domain) for place, column in self.inputs.items() if column.domain}
        found = {place: flags[key] for place, key in wanted.items() if key in flags}
        self._meanings |= {flag: f"the domain of {self.table.headers[place]}" for place, flag in found.items()}
        return found

    def _origins(self) -> dict[int, list[str]]:
        """Each column that says where values came from, and the inputs that it speaks of."""
        found = {}
        for place in self._free():
            header = self.table.headers[place]
            stem, count = re.subn(r"(?i)(?<![a-z])(origin|evidence|source|basis|method|type)(?![a-z])", " ", header)
            if not count:
                continue
            cells = [cells[place] for _, cells in self.table.rows if not is_missing(cells[place])]
            if column := self._vocabulary.column(stem.strip(" _.-()")):
                names, meant = [column.spec.name], "origin" in header.lower()
            else:
                properties = (
                    each.spec for each in self.inputs.values() if each.spec.of_chemical and not each.spec.endpoint
                )
                names, meant = (
                    [spec.name for spec in properties] if self._keys[place] in ("origin", "evidence") else [],
                    False,
                )
            if names and cells and (meant or all(map(origins.known, cells))):
                found[place] = names
                self._meanings[place] = f"the origin of {listed(names)}"
        return found

    def _offered_key(self, place: int, column: InputColumn) -> str:
        """What [columns] could say of the column, with the usual unit where it has none."""
        if column.lacks_unit and not self._unit_in_cells(place):
            return replace(column, unit=column.usual_unit or column.spec.unit).key
        return column.key

    def _lines(self, place: int, column: InputColumn) -> str:
        """The choice to paste."""
        header = json.dumps(self.table.headers[place], ensure_ascii=False)
        key = self._offered_key(place, column)
        proviso = "" if key == column.key else " if that is its unit"
        return f'under [columns], write {header} = "{key}"{proviso}, or {header} = "ignore"'

    def _check_units(self) -> None:
        for place, column in list(self.inputs.items()):
            try:
                if column.unit:
                    units.conversion(column.unit, column.spec)
                elif (
                    column.lacks_unit
                    and place not in self.beside.units
                    and self._has_numbers(place)
                    and not self._unit_in_cells(place)
                ):
                    raise InputError(
                        f"{column.spec.name} needs a unit",
                        code="column-unclear",
                        subject=column.spec.name,
                        names=[self._offered_key(place, column)],
                        remedy=f"put it in the header, or, {self._lines(place, column)}",
                    )
            except InputError as error:
                if column.spec.name in self.needed:
                    self._problems += [problem.at(self.table.column_place(place)) for problem in error.problems]
                else:
                    del self.inputs[place]
                    self._remarks[place] = f"{column.spec.name} with no usable unit; no output rests on it"

    def _question(self, doubtful: Mapping[int, list[InputColumn]]) -> None:
        """A column that may be an input stops the run, if its unit fits and an output would rest on it."""
        given = self._given()
        for place in (place for place in self._free() if place in doubtful):
            header, guesses = self.table.headers[place], doubtful[place]
            typo = None if guesses or self.exported else self._vocabulary.misspelt(header)
            if typo and typo.spec.name in self._wishes.model.inputs:
                unit = typo.unit or self._unit_in_cells(place) or self._unit_beside(place)
                # With no unit to go by, only the very letters of the input's name are enough.
                swapped = sorted(self._keys[place]) == sorted(squeezed(typo.spec.name))
                guesses = [typo] if (units.fits(unit, typo.spec) if unit else swapped or not typo.lacks_unit) else []
                self._remarks[place] = f"nearly spells {typo.spec.name}"
            elif guesses:
                self._remarks[place] = f"may be {guesses[0].spec.name}"
            open_ = [each for each in guesses if each.spec.name not in given]
            if used := [e for e in open_ if e.spec.name in self._wishes.rests_on([*self.inputs.values(), e])]:
                problem = self._unclear(place, used, misspelt=typo is not None)
                self._problems.append(problem.at(self.table.column_place(place)))

    def _unclear(self, place: int, candidates: list[InputColumn], misspelt: bool) -> Problem:
        keys = [replace(each, unit="").key if each.spec.log_bounds else each.spec.name for each in candidates]
        names = listed(dict.fromkeys(keys), "or")
        offered = tuple(dict.fromkeys(self._offered_key(place, each) for each in candidates))
        convert = "convert it to log10 first, or " if "ln" in words(self.table.headers[place]) else ""
        remedy = f"To settle it, {convert}{self._lines(place, candidates[0])}"
        if misspelt:
            return Problem("column-unclear", "not an input", f"did you mean {names}? {remedy}", names=offered)
        return Problem("column-unclear", f"this may hold {names}.", remedy, names=offered)

    def fates(self) -> list[ColumnFate]:
        table = self.table
        meanings = self._meanings | dict.fromkeys(self.naming, "the case's name")
        meanings |= {} if self.chemical is None else {self.chemical: "the case's chemical"}
        meanings |= {place: replace(c, unit=c.unit or c.implied_unit).key for place, c in self.inputs.items()}
        return [
            ColumnFate(
                table.name,
                header or f"number {place + 1} (no header)",
                "read" if place in meanings else "ignored" if place in self._ignored else "unused",
                meanings.get(place) or self._remarks.get(place, ""),
            )
            for place, header in enumerate(table.headers)
            if header or any(not is_missing(cells[place]) for _, cells in table.rows)
        ]

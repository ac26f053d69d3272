"""Settles what each column of a table of cases is: an input, something about one, ignored, or unused."""

import json
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace

from fugunc.errors import InputError, Problems
from fugunc.messages.phrases import listed, suggest
from fugunc.messages.problems import Place, Problem
from fugunc.models.declaration import Declaration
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
from fugunc.reading.notices import ColumnFate, Fate
from fugunc.reading.tables import Table, as_text, is_missing, squeezed
from fugunc.reading.text import label_and_unit, plain
from fugunc.reading.values import keys_of

IGNORE, NAME, CHEMICAL, SERIES = "ignore", "name", "chemical", "series"


@dataclass(frozen=True)
class ColumnMapping:
    """What the scenario says about the table."""

    model: Declaration
    # Given these columns, the inputs that an output would rest on.
    rests_on: Callable[[Collection[InputColumn]], Collection[str]]
    columns: Mapping[str, str] = field(default_factory=dict)  # a header, and what it is
    ignore: Collection[str] = ()
    made_for_it: bool = True  # ``columns`` was written for this table, so a header that it lacks is a mistake


class CaseColumns:
    """The meaning of each column, by its index. [columns] comes first, then inputs' names, then databases' words."""

    def __init__(self, table: Table, vocabulary: Vocabulary, mapping: ColumnMapping) -> None:
        self.table = table
        self._vocabulary = vocabulary
        self._mapping = mapping
        self._problems = Problems()
        self._keys = [squeezed(header) for header in table.headers]
        self.exported = not EXPORT_HEADERS.isdisjoint(self._keys)
        self.inputs: dict[int, InputColumn] = {}
        self.name_columns: list[int] = []
        self.chemical: int | None = None
        self.series: int | None = None
        self.refused: dict[int, Problem] = {}
        self._ignored: set[int] = set()
        for header in mapping.ignore:
            self._ignored.update(self._columns_named(header))
        self._meanings: dict[int, str] = {}  # of the other columns that are read
        self._remarks: dict[int, str] = {}  # on unused ones
        self._apply_mapping()
        mapped = set(self.inputs)
        self._match_names()
        self._find_name_and_chemical()
        self._find_series_files()
        doubtful = self._match_words() | self._either_endpoint(mapped)
        self.domains = self._find_domain_flags()
        self.origins = self._find_origins()
        self.ionisation = Ionisation(table, self._unassigned())
        self._meanings |= self.ionisation.meanings
        self.side_columns = SideColumns(table, self.inputs, self._unassigned(), self._problems)
        self._meanings |= self.side_columns.meanings
        self.needed = mapping.rests_on(list(self.inputs.values()))
        self._check_units()
        self._ask_about_doubtful(doubtful)
        if not self.inputs and self.series is None and not self._problems:
            problem = Problem(
                "no-input-columns",
                f"no column is an input of this model (found {listed(table.headers, most=8)})",
                "the header needs names such as log_kow or koc (L/kg), or say what a column is under [columns]",
            )
            self._problems.append(problem.at(table.file_place))
        self._problems.raise_all()

    def _columns_named(self, header: str) -> list[int]:
        """By the header as it is written, or else by its letters and digits, or else by those without its unit."""
        headers = list(enumerate(self.table.headers))
        if exact := [index for index, each in headers if plain(each).casefold() == plain(header).casefold()]:
            return exact
        key = squeezed(header)
        if alike := [index for index, each in headers if squeezed(each) == key]:
            return alike
        return [index for index, each in headers if squeezed(label_and_unit(each)[0]) == key]

    def _unassigned(self) -> list[int]:
        taken = {
            *self.inputs,
            *self.name_columns,
            self.chemical,
            *self.refused,
            *self._ignored,
            *self._meanings,
            *self._remarks,
        }
        return [index for index in range(len(self._keys)) if index not in taken]

    def _notify(self, index: int, notice: Problem) -> None:
        self.table.notices.append(notice.at(self.table.column_place(index)))

    def _accept(self, index: int, column: InputColumn) -> None:
        model = self._mapping.model
        if column.spec.name in model.inputs:
            self.inputs[index] = column
        elif column.spec.name in model.refused:
            self.refused[index] = model.refused[column.spec.name]
        else:
            self._remarks[index] = f"{column.spec.name}, which this model does not take"

    def _apply_mapping(self) -> None:
        for header, meaning in self._mapping.columns.items():
            keys = ("columns", header)
            with self._problems.at(Place(f"[columns] {json.dumps(header, ensure_ascii=False)}", keys, header)):
                indices = self._columns_named(header)
                if not indices and meaning.strip().lower() != IGNORE:
                    absent = f"{self.table.name} has no column {header}"
                    if self._mapping.made_for_it:
                        raise InputError(
                            absent,
                            code="unknown-column",
                            remedy=suggest(header, self.table.headers),
                            names=self.table.headers,
                        )
                    self.table.notices.append(Problem("unknown-column", absent).at(Place("[columns]", keys, header)))
                for index in indices:
                    self._assign(index, meaning.strip())

    def _assign(self, index: int, meaning: str) -> None:
        if meaning.lower() == IGNORE:
            self._ignored.add(index)
        elif meaning.lower() == NAME:
            self.name_columns = [index]
        elif meaning.lower() == CHEMICAL and CHEMICAL not in keys_of(self._mapping.model.inputs):
            if self.chemical not in (None, index):
                raise InputError(
                    f"{self.table.headers[self.chemical]} is the chemical already",
                    code="duplicate-column",
                    remedy="keep one of the two",
                )
            self.chemical = index
        elif meaning.lower() == SERIES and SERIES not in keys_of(self._mapping.model.inputs):
            self.series = index
            self._meanings[index] = "the file of the case's series"
        elif (column := self._vocabulary.column(meaning)) is None:
            choices = [*keys_of(self._mapping.model.inputs), NAME, CHEMICAL, SERIES, IGNORE]
            raise InputError(
                f"{meaning} is not an input",
                code="unknown-input",
                names=choices,
                remedy=suggest(label_and_unit(meaning)[0], choices),
            )
        else:
            self._assign_input(index, column)

    def _assign_input(self, index: int, column: InputColumn) -> None:
        """Takes the column as [columns] gives it, with a note where its header says otherwise."""
        header = self.table.headers[index]
        split = split_unit(plain(header), column.spec)
        header_unit = split[1] if split else label_and_unit(header)[1]
        if header_unit and column.unit:
            fits = split is not None
            if not fits or units.conversion(header_unit, column.spec) != units.conversion(column.unit, column.spec):
                cause = f"read in {column.unit}, as [columns] says, not in {header_unit}"
                self._notify(index, Problem("overridden-unit", cause))
        if "log" in words(header) and not column.logarithm:
            cause = f"read as {column.key}, as [columns] says, not as a logarithm"
            self._notify(index, Problem("overridden-logarithm", cause))
        self._accept(index, replace(column, unit=column.unit or header_unit))

    def _given_inputs(self) -> set[str]:
        specs = [column.spec for column in self.inputs.values()]
        return {spec.name for spec in specs} | {spec.rival for spec in specs}

    def _match_names(self) -> None:
        mapped = self._given_inputs()
        for index in self._unassigned():
            if (column := self._vocabulary.column(self.table.headers[index])) and column.spec.name in mapped:
                self._remarks[index] = f"[columns] takes {column.spec.name} from another column"
            elif column:
                self._accept(index, column)

    def _find_name_and_chemical(self) -> None:
        if not self.name_columns:
            found = [self._keys.index(key) for key in NAME_HEADERS if key in self._keys]
            found = [index for index in found if index in self._unassigned()]
            # An export falls back on its identifiers where it found no name.
            self.name_columns = found if self.exported else found[:1]
        if not self.name_columns and self.chemical is not None:
            self.name_columns = [self.chemical]
            self.chemical = None
        elif self.name_columns and self.chemical is None:
            self.chemical = self._chemical_among([*self._unassigned(), *self.name_columns[1:]])

    def _chemical_among(self, indices: list[int]) -> int | None:
        for key in CHEMICAL_HEADERS:
            for index in indices:
                if self._keys[index] == key:
                    return index
        return None

    def _find_series_files(self) -> None:
        """By its contents too, as a series may be one of homologues or of experiments."""
        for index in self._unassigned():
            named = self._keys[index] in (SERIES, "seriesfile", "timeseries")
            files = (re.search(r"\.[A-Za-z]{3,4}$", as_text(cells[index])) for _, cells in self.table.rows)
            if self.series is None and named and any(files):
                self._assign(index, SERIES)

    def _match_words(self) -> dict[int, list[InputColumn]]:
        """Takes each header that is sure and has no rival, and returns what the others may be."""
        given = self._given_inputs()
        candidates: dict[int, list[InputColumn]] = {}
        sure: dict[int, InputColumn] = {}
        for index in self._unassigned():
            other_prediction = self.exported and re.search("pred|opera", self._keys[index])
            if other_prediction or not self._has_numbers(index):
                continue
            candidates[index] = []
            for column, is_sure in self._vocabulary.from_words(self.table.headers[index]):
                if column.spec.name in self._mapping.model.inputs:
                    candidates[index].append(column)
                    if is_sure:
                        sure[index] = column
        for index, column in sure.items():
            names = {column.spec.name, column.spec.rival} - {""}
            if given.isdisjoint(names) and sum(other.spec.name in names for other in sure.values()) == 1:
                self.inputs[index] = column
        return candidates

    def _either_endpoint(self, mapped: Collection[int]) -> dict[int, list[InputColumn]]:
        """A fish's LC50 is fish_lc50, but in a model that also takes lc50 it may be meant for that."""
        found = {}
        given = self._given_inputs()
        for index, column in list(self.inputs.items()):
            header = self.table.headers[index]
            if column.spec.endpoint and index not in mapped and column.spec.name not in header.lower():
                others = [
                    each
                    for each, _ in self._vocabulary.from_words(header)
                    if each.spec.name in self._mapping.model.inputs and each.spec.name not in given
                ]
                if others:
                    found[index] = [*others, self.inputs.pop(index)]
        return found

    def _has_numbers(self, index: int) -> bool:
        return any(re.match(r"[<>≤≥~=+−-]* ?[.,]?\d", as_text(cells[index])) for _, cells in self.table.rows)

    def _unit_in_cells(self, index: int) -> str:
        for _, cells in self.table.rows:
            try:
                if unit := numbers.split(cells[index])[1]:
                    return unit
            except InputError:
                continue
        return ""

    def _unit_beside(self, index: int) -> str:
        beside = (as_text(cells[index + 1]) for _, cells in self.table.rows[:20] if index + 1 < len(cells))
        return next((text for text in beside if len(text) > 1 and units.is_unit(text)), "")

    def _find_domain_flags(self) -> dict[int, int]:
        """The column of each prediction's domain flag."""
        flags = {
            domain_key(header): index for index, header in enumerate(self.table.headers) if index in self._unassigned()
        }
        wanted = {index: domain_key(column.domain) for index, column in self.inputs.items() if column.domain}
        found = {index: flags[key] for index, key in wanted.items() if key in flags}
        self._meanings |= {flag: f"the domain of {self.table.headers[index]}" for index, flag in found.items()}
        return found

    def _find_origins(self) -> dict[int, list[str]]:
        """Each column that says where values came from, and the inputs that it speaks of."""
        found = {}
        for index in self._unassigned():
            header = self.table.headers[index]
            stem, count = re.subn(r"(?i)(?<![a-z])(origin|evidence|source|basis|method|type)(?![a-z])", " ", header)
            if not count:
                continue
            cells = [cells[index] for _, cells in self.table.rows if not is_missing(cells[index])]
            if column := self._vocabulary.column(stem.strip(" _.-()")):
                names = [column.spec.name]
                says_origin = "origin" in header.lower()
            elif self._keys[index] in ("origin", "evidence"):
                specs = [each.spec for each in self.inputs.values()]
                names = [spec.name for spec in specs if spec.of_chemical and not spec.endpoint]
                says_origin = False
            else:
                continue
            if names and cells and (says_origin or all(map(origins.known, cells))):
                found[index] = names
                self._meanings[index] = f"the origin of {listed(names)}"
        return found

    def _offered_key(self, index: int, column: InputColumn) -> str:
        """What [columns] could say of the column, with the usual unit where it has none."""
        if column.lacks_unit and not self._unit_in_cells(index):
            return replace(column, unit=column.usual_unit or column.spec.unit).key
        return column.key

    def _mapping_advice(self, index: int, column: InputColumn) -> str:
        """The choice to paste."""
        header = json.dumps(self.table.headers[index], ensure_ascii=False)
        key = self._offered_key(index, column)
        proviso = "" if key == column.key else " if that is its unit"
        return f'under [columns], write {header} = "{key}"{proviso}, or {header} = "ignore"'

    def _check_units(self) -> None:
        for index, column in list(self.inputs.items()):
            try:
                if column.unit:
                    units.conversion(column.unit, column.spec)
                elif (
                    column.lacks_unit
                    and index not in self.side_columns.units
                    and self._has_numbers(index)
                    and not self._unit_in_cells(index)
                ):
                    raise InputError(
                        f"{column.spec.name} needs a unit",
                        code="column-unclear",
                        subject=column.spec.name,
                        names=[self._offered_key(index, column)],
                        remedy=f"put it in the header, or, {self._mapping_advice(index, column)}",
                    )
            except InputError as error:
                if column.spec.name in self.needed:
                    self._problems += [problem.at(self.table.column_place(index)) for problem in error.problems]
                else:
                    del self.inputs[index]
                    self._remarks[index] = f"{column.spec.name} with no usable unit; no output rests on it"

    def _ask_about_doubtful(self, doubtful: Mapping[int, list[InputColumn]]) -> None:
        """A column that may be an input stops the run, if its unit fits and an output would rest on it."""
        given = self._given_inputs()
        for index in (index for index in self._unassigned() if index in doubtful):
            header, guesses = self.table.headers[index], doubtful[index]
            typo = None if guesses or self.exported else self._vocabulary.misspelt(header)
            if typo and typo.spec.name in self._mapping.model.inputs:
                unit = typo.unit or self._unit_in_cells(index) or self._unit_beside(index)
                # With no unit to go by, only the very letters of the input's name are enough.
                swapped = sorted(self._keys[index]) == sorted(squeezed(typo.spec.name))
                guesses = [typo] if (units.fits(unit, typo.spec) if unit else swapped or not typo.lacks_unit) else []
                self._remarks[index] = f"nearly spells {typo.spec.name}"
            elif guesses:
                self._remarks[index] = f"may be {guesses[0].spec.name}"
            not_given = [each for each in guesses if each.spec.name not in given]
            if used := [e for e in not_given if e.spec.name in self._mapping.rests_on([*self.inputs.values(), e])]:
                problem = self._unclear(index, used, misspelt=typo is not None)
                self._problems.append(problem.at(self.table.column_place(index)))

    def _unclear(self, index: int, candidates: list[InputColumn], misspelt: bool) -> Problem:
        keys = [replace(each, unit="").key if each.spec.log_bounds else each.spec.name for each in candidates]
        names = listed(dict.fromkeys(keys), "or")
        offered = tuple(dict.fromkeys(self._offered_key(index, each) for each in candidates))
        convert = "convert it to log10 first, or " if "ln" in words(self.table.headers[index]) else ""
        remedy = f"To settle it, {convert}{self._mapping_advice(index, candidates[0])}"
        if misspelt:
            return Problem("column-unclear", "not an input", f"did you mean {names}? {remedy}", names=offered)
        return Problem("column-unclear", f"this may hold {names}.", remedy, names=offered)

    def fates(self) -> list[ColumnFate]:
        meanings = self._meanings | dict.fromkeys(self.name_columns, "the case's name")
        if self.chemical is not None:
            meanings[self.chemical] = "the case's chemical"
        for index, column in self.inputs.items():
            meanings[index] = replace(column, unit=column.unit or column.implied_unit).key
        fates = []
        for index, header in enumerate(self.table.headers):
            if not header and all(is_missing(cells[index]) for _, cells in self.table.rows):
                continue
            fate: Fate = "unused"
            if index in meanings:
                fate = "read"
            elif index in self._ignored:
                fate = "ignored"
            label = header or f"number {index + 1} (no header)"
            meaning = meanings.get(index) or self._remarks.get(index, "")
            fates.append(ColumnFate(self.table.name, label, fate, meaning))
        return fates

"""Settles what each column of a table of cases is: an input, something about one, ignored, or unused."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace

from fugunc.errors import InputError, Problems
from fugunc.messages.doubts import UNUSED_COLUMN, Doubt
from fugunc.messages.phrases import listed, suggest
from fugunc.messages.problems import Place, Problem
from fugunc.models.catalogue import all_inputs
from fugunc.models.declaration import Declaration
from fugunc.reading import origins, units
from fugunc.reading.cases import column_lines, contents, suggestions
from fugunc.reading.cases.column_lines import ALL_OTHERS, ColumnLine
from fugunc.reading.cases.column_lines import CHEMICAL as CHEMICAL
from fugunc.reading.cases.column_lines import IGNORE as IGNORE
from fugunc.reading.cases.column_lines import NAME as NAME
from fugunc.reading.cases.column_lines import SERIES as SERIES
from fugunc.reading.cases.database_headers import split_unit, words
from fugunc.reading.cases.headers import (
    CHEMICAL_HEADERS,
    EXPORT_HEADERS,
    NAME_HEADERS,
    InputColumn,
    Vocabulary,
    domain_key,
    is_of_an_export,
)
from fugunc.reading.cases.ionisation import Ionisation, waits_for_the_option
from fugunc.reading.cases.side_columns import SideColumns
from fugunc.reading.notices import ColumnFate, Fate
from fugunc.reading.tables import Table, as_text, is_missing, squeezed
from fugunc.reading.text import label_and_unit, plain
from fugunc.reading.values import keys_of


@dataclass(frozen=True)
class ColumnMapping:
    """What the scenario says about the table."""

    model: Declaration | None  # with none, every built-in input is taken
    # Given these columns, the inputs that an output would rest on.
    rests_on: Callable[[Collection[InputColumn]], Collection[str]]
    columns: Mapping[str, object] = field(default_factory=dict)  # a header, and what it is
    ignore: Collection[str] = ()
    made_for_it: bool = True  # ``columns`` was written for this table, so a header that it lacks is a mistake
    skip_invalid: bool = False
    newer_than_release_2: bool = False  # the scenario has a model, an option or an input that release 2 had not


class CaseColumns:
    """The meaning of each column, by its index. [columns] comes first, then inputs' names, then databases' words.

    It raises nothing: ``problems`` has what stops a run.
    """

    def __init__(self, table: Table, vocabulary: Vocabulary, mapping: ColumnMapping) -> None:
        self.table = table
        self._vocabulary = vocabulary
        self._mapping = mapping
        self._taken = mapping.model.inputs if mapping.model else all_inputs()
        self._required = mapping.model.required if mapping.model else {}
        self.problems = Problems()
        self._keys = [squeezed(header) for header in table.headers]
        self.exported = not EXPORT_HEADERS.isdisjoint(self._keys)
        self.inputs: dict[int, InputColumn] = {}
        self.name_columns: list[int] = []
        self.chemical: int | None = None
        self.series: int | None = None
        self.refused: dict[int, Problem] = {}
        self.side_columns = SideColumns(table, self.inputs)
        self.lines: dict[int, ColumnLine] = {}  # of the columns that [columns] names
        self.guesses: dict[int, list[InputColumn]] = {}  # what a column that is not read may be
        self._ignores_others = ALL_OTHERS in mapping.ignore
        self._ignored: set[int] = set()
        for header in set(mapping.ignore) - {ALL_OTHERS}:
            self._ignored.update(column_lines.columns_named(table, header))
        self._meanings: dict[int, str] = {}  # of the other columns that are read
        self._remarks: dict[int, str] = {}  # on unused ones
        self._unreadable: dict[int, str] = {}  # why a column that would be read is not
        self._of_other_models: set[int] = set()
        self._apply_mapping()
        self._in_release_1 = self._read_by_release_1()
        self._match_names()
        self._find_name_and_chemical()
        self._find_series_files()
        self._match_words()
        self._leave_either_endpoint()
        self.domains = self._find_domain_flags()
        self.origins = self._find_origins()
        self.ionisation = self._find_ionisation()
        self.side_columns.find(self._unassigned())
        self.needed = self._needed_inputs()
        self._leave_later_inputs()
        self._check_units()
        self._refuse_slips()

    def _unassigned(self) -> list[int]:
        taken = {
            *self.inputs,
            *self.name_columns,
            self.chemical,
            *self.refused,
            *self._ignored,
            *self._meanings,
            *self.side_columns.meanings,
            *self._remarks,
        }
        return [index for index in range(len(self._keys)) if index not in taken]

    def _notify(self, index: int, notice: Problem) -> None:
        self.table.notices.append(notice.at(self.table.column_place(index)))

    def _accept(self, index: int, column: InputColumn) -> None:
        model = self._mapping.model
        name = column.spec.name
        if name in self._taken:
            self.inputs[index] = column
        elif model and name in model.refused and not self.may_pass_over(index):
            self.refused[index] = model.refused[name]
        else:
            self._remarks[index] = f"{name}, which this model does not take"
            if not (model and name in model.refused):
                self._of_other_models.add(index)

    def _apply_mapping(self) -> None:
        for header, written in self._mapping.columns.items():
            keys = ("columns", header)
            with self.problems.at(Place(f"[columns] {column_lines.quoted(header)}", keys, header)):
                line = column_lines.read(written)
                ignored = line.input.lower() == IGNORE
                if header == ALL_OTHERS:
                    if not ignored:
                        cause = "the other columns can only be ignored"
                        raise InputError(cause, code="invalid-value", remedy='write "*" = "ignore"')
                    self._ignores_others = True
                    continue
                indices = column_lines.columns_named(self.table, header)
                if not indices and not ignored:
                    absent = self._absent(header)
                    if self._mapping.made_for_it:
                        raise InputError.of([absent])
                    self.table.notices.append(Problem(absent.code, absent.cause).at(Place("[columns]", keys, header)))
                for index in indices:
                    self.lines[index] = line
                    self._assign(index, line)

    def _absent(self, header: str) -> Problem:
        headers = tuple(self.table.headers)
        cause = f"{self.table.name} has no column {header}"
        return Problem("unknown-column", cause, suggest(header, headers), names=headers)

    def _assign(self, index: int, line: ColumnLine) -> None:
        meaning = line.input.lower()
        input_keys = keys_of(self._taken)
        is_role = meaning == NAME or (meaning in (CHEMICAL, SERIES) and meaning not in input_keys)
        if is_role and line != ColumnLine(line.input, long_form=line.long_form):
            raise InputError(f"a {meaning} has no unit, scale or sign", code="unknown-key", remedy=f'write "{meaning}"')
        if meaning == IGNORE:
            self._ignored.add(index)
        elif meaning == NAME:
            self.name_columns = [index]
        elif is_role and meaning == CHEMICAL:
            if self.chemical not in (None, index):
                raise InputError(
                    f"{self.table.headers[self.chemical]} is the chemical already",
                    code="duplicate-column",
                    remedy="keep one of the two lines",
                )
            self.chemical = index
        elif is_role:
            self.series = index
            self._meanings[index] = "the file of the case's series"
        elif (column := self._vocabulary.named(line.input)) is None:
            choices = [*input_keys, NAME, CHEMICAL, SERIES, IGNORE]
            raise InputError(
                f"{line.input} is not an input",
                code="unknown-input",
                names=choices,
                remedy=suggest(label_and_unit(line.input)[0], choices),
            )
        else:
            self._assign_input(index, _with_unit_and_scale(column, line), line)

    def _assign_input(self, index: int, column: InputColumn, line: ColumnLine) -> None:
        """Takes the column as [columns] gives it, with a note where its header says otherwise."""
        header = self.table.headers[index]
        split = split_unit(plain(header), column.spec)
        header_unit = split[1] if split else label_and_unit(header)[1]
        if line.unit_column:
            self.side_columns.units[index] = self._side_column(index, "unit_column", line.unit_column)
            header_unit = ""
        if line.sign_column:
            self.side_columns.signs[index] = self._side_column(index, "sign_column", line.sign_column)
        if header_unit and column.unit:
            fits = split is not None
            if not fits or units.conversion(header_unit, column.spec) != units.conversion(column.unit, column.spec):
                cause = f"read in {column.unit}, as [columns] says, not in {header_unit}"
                self._notify(index, Problem("overridden-unit", cause))
        if {"log", "ln"} & set(words(header)) and not column.logarithm and not line.scale:
            cause = f"read as {column.key}, as [columns] says, not as a logarithm"
            self._notify(index, Problem("overridden-logarithm", cause, "if it is one, give its scale there"))
        by_header = self._vocabulary.column(header)
        if line.long_form and by_header and by_header.spec.name == column.spec.name:
            column = replace(column, predicted=by_header.predicted, domain=by_header.domain)
        self._accept(index, replace(column, unit=column.unit or header_unit))

    def _side_column(self, owner: int, key: str, header: str) -> int:
        found = column_lines.columns_named(self.table, header)
        if not found:
            raise InputError.of([self._absent(header).at(key)])
        if len(found) > 1:
            positions = listed((f'{key} = "column {index + 1}"' for index in found), "or")
            raise InputError(
                f"several columns are headed {header}", code="duplicate-column", remedy=f"write {positions}"
            )
        if found == [owner]:
            raise InputError(f"{key} names the column itself", code="invalid-value", remedy="delete that key")
        return found[0]

    def _read_by_release_1(self) -> dict[int, InputColumn]:
        found = {}
        for index, header in enumerate(self.table.headers):
            if index not in self._ignored and (column := self._vocabulary.read_by_release_1(header)):
                found[index] = column
        return found

    def _refused_by_release_1(self, index: int) -> bool:
        near = self._vocabulary.near_miss_in_release_1(self.table.headers[index])
        if near is None or self.exported or not contents.starts_with_digits(self.table, index):
            return False
        present = {column.spec.name for column in self._in_release_1.values()}
        return near.spec.name in self._taken and near.spec.name not in present

    def may_pass_over(self, index: int) -> bool:
        """Whether release 1 ran without this column, so that a fault in it is a doubt and no error."""
        if index in self.lines or index in self._in_release_1 or self._refused_by_release_1(index):
            return False
        if index in self.inputs and self.inputs[index].spec.name in self._required:
            return False
        return any(column.spec.name in self._taken for column in self._in_release_1.values())

    def pass_over(self, index: int, reason: str) -> None:
        """Leaves out a column that was to be read."""
        self._unreadable[index] = reason
        self._remarks[index] = reason
        self._meanings.pop(index, None)
        self.origins.pop(index, None)
        if column := self.inputs.pop(index, None):
            self.guesses[index] = [column]
            self.needed = self._needed_inputs()

    def _needed_inputs(self) -> set[str]:
        return {*self._mapping.rests_on(list(self.inputs.values())), *self._required}

    def _find_ionisation(self) -> Ionisation:
        found = Ionisation(self.table, self._unassigned(), self.inputs, self._mapping.model)
        self.inputs |= found.input_column
        self._meanings |= found.meanings
        return found

    def _given_inputs(self) -> set[str]:
        specs = [column.spec for column in self.inputs.values()]
        return {spec.name for spec in specs} | {spec.rival for spec in specs}

    def _match_names(self) -> None:
        mapped = self._given_inputs()
        for index in self._unassigned():
            column = self._vocabulary.column(self.table.headers[index])
            if column is None or waits_for_the_option(column, self._mapping.model):
                continue
            if self._vocabulary.is_later_input(column) and column.spec.name not in self._taken:
                self._of_other_models.add(index)  # it stays free for what release 2 made of it
            elif column.spec.name in mapped:
                self._remarks[index] = f"[columns] takes {column.spec.name} from another column"
                self.guesses[index] = [column]
            else:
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
                self._assign(index, ColumnLine(SERIES))

    def _match_words(self) -> None:
        """Takes each header that is sure and has no rival, and keeps what the others may be."""
        given = self._given_inputs()
        sure: dict[int, InputColumn] = {}
        for index in self._unassigned():
            other_prediction = self.exported and re.search("pred|opera", self._keys[index])
            if other_prediction or not contents.starts_with_digits(self.table, index):
                continue
            self.guesses[index] = []
            for column, is_sure in self._vocabulary.from_words(self.table.headers[index]):
                if column.spec.name in self._taken:
                    self.guesses[index].append(column)
                    if is_sure:
                        sure[index] = column
                elif is_sure:
                    self._of_other_models.add(index)
        for index, column in sure.items():
            names = {column.spec.name, column.spec.rival} - {""}
            if given.isdisjoint(names) and sum(other.spec.name in names for other in sure.values()) == 1:
                self.inputs[index] = column

    def _leave_either_endpoint(self) -> None:
        """A fish's LC50 is fish_lc50, but in a model that also takes lc50 it may be meant for that."""
        for index, column in list(self.inputs.items()):
            header = self.table.headers[index]
            by_words = index not in self.lines and column.spec.name not in header.lower()
            if column.spec.endpoint and by_words and (others := self._inputs_not_given(header)):
                self.guesses[index] = [*others, self.inputs.pop(index)]

    def _later_inputs(self) -> dict[int, InputColumn]:
        return {index: column for index, column in self.inputs.items() if self._vocabulary.is_later_input(column)}

    def _leave_later_inputs(self) -> None:
        """An old table may have such a header by chance, so it changes the result only on the user's word."""
        later = self._later_inputs()
        never_ran = later.keys() == self.inputs.keys() and self.series is None  # a table with no input was refused
        if never_ran or self._mapping.newer_than_release_2 or not later.keys().isdisjoint(self.lines):
            return
        for index, column in later.items():
            if column.spec.name in self.needed:
                self.pass_over(index, f"{column.spec.name} is a new input, which this scenario does not ask for")

    def _inputs_not_given(self, header: str) -> list[InputColumn]:
        given = self._given_inputs()
        possible = [column for column, _ in self._vocabulary.from_words(header)]
        return [column for column in possible if column.spec.name in self._taken and column.spec.name not in given]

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

    def _check_units(self) -> None:
        needed = self.needed
        for index, column in list(self.inputs.items()):
            problem = self._unit_problem(index, column)
            if problem is None:
                continue
            stops_the_run = column.spec.name in needed and not self.may_pass_over(index)
            self.pass_over(index, f"{column.spec.name} with no usable unit")
            if stops_the_run:
                remedy = self._advice(index)
                refusal = replace(problem, cause=f"{problem.message}.", remedy=remedy, names=self._offered(index))
                self.problems.append(refusal.at(self.table.column_place(index)))

    def _unit_problem(self, index: int, column: InputColumn) -> Problem | None:
        if column.unit:
            try:
                units.conversion(column.unit, column.spec)
            except InputError as error:
                return error.problems[0]
        elif (
            column.lacks_unit
            and index not in self.side_columns.units
            and contents.starts_with_digits(self.table, index)
            and not contents.unit_in_cells(self.table, index)
        ):
            remedy = f"put it in the header, as in {column.spec.name} ({column.spec.unit})"
            return Problem("column-unclear", f"{column.spec.name} needs a unit", remedy, column.spec.name)
        return None

    def _misspelt(self, index: int) -> list[InputColumn]:
        header = self.table.headers[index]
        typo = None if self.exported else self._vocabulary.misspelt(header)
        if typo is None or typo.spec.name not in self._taken:
            return []
        beside = next(iter(contents.units_beside(self.table, index)), "")
        unit = typo.unit or contents.unit_in_cells(self.table, index) or (beside if len(beside) > 1 else "")
        # With no unit to go by, only the very letters of the input's name are enough.
        label = squeezed(label_and_unit(header)[0])
        swapped = sorted(label) == sorted(squeezed(replace(typo, unit="").key))
        if not (units.fits(unit, typo.spec) if unit else swapped or not typo.lacks_unit):
            return []
        # Any other slip may be another quantity, as Koa or DT90 is, so its line leaves the input blank.
        return [typo if swapped else replace(typo, strange_words=(header,))]

    def _refuse_slips(self) -> None:
        """A header that nearly names an input stops the run only if it did so in both releases."""
        given = self._given_inputs()
        for index in self._unassigned():
            if index not in self.guesses:
                continue
            misspelt = not self.guesses[index]
            if misspelt:
                self.guesses[index] = self._misspelt(index)
            guesses = self.guesses[index]
            if guesses:
                self._remarks[index] = f"may be {listed(dict.fromkeys(each.spec.name for each in guesses), 'or')}"
            natural_logarithm = "ln" in words(self.table.headers[index])  # no slip: only [columns] can say it
            if self._ignores_others or natural_logarithm or not self._refused_by_release_1(index):
                continue
            used = []
            for guess in guesses:
                name = guess.spec.name
                if name not in given and name in self._mapping.rests_on([*self.inputs.values(), guess]):
                    used.append(replace(guess, unit="").key if guess.spec.log_bounds else name)
            if used:
                names = listed(dict.fromkeys(used), "or")
                cause = "not an input" if misspelt else f"this may hold {names}."
                remedy = f"did you mean {names}? {self._advice(index)}" if misspelt else self._advice(index)
                problem = Problem("column-unclear", cause, remedy, names=self._offered(index))
                self.problems.append(problem.at(self.table.column_place(index)))

    def _open_guesses(self, index: int) -> list[InputColumn]:
        given = self._given_inputs()
        guesses = self.guesses.get(index) or self._inputs_not_given(self.table.headers[index])
        return [guess for guess in guesses if guess.spec.name not in given]

    def suggestion(self, index: int) -> ColumnLine:
        """For a column that is not read."""
        guesses = self._open_guesses(index)
        was_input = index in self._unreadable and index in self.guesses
        if not was_input and not contents.holds_numbers(self.table, index):
            return ColumnLine(IGNORE)
        if not guesses and index in self._of_other_models:
            return ColumnLine(IGNORE)
        if guesses and self.guesses.get(index):
            # That another column gives the one input does not make this column the other.
            guesses = self.guesses[index]
        return suggestions.line_for(self.table, index, guesses)

    def _advice(self, index: int) -> str:
        key = column_lines.key_of(self.table, index)
        return suggestions.advice(key, self.suggestion(index), self._open_guesses(index))

    def _offered(self, index: int) -> tuple[str, ...]:
        """The inputs that the column may be, each with its unit only if the header has it."""
        line = self.suggestion(index).written
        if isinstance(line, str):
            return (line,)
        return tuple(dict.fromkeys(guess.spec.name for guess in self._open_guesses(index)))

    def doubt(self, index: int) -> Doubt | None:
        """About a column that is neither read nor ignored."""
        header = self.table.headers[index]
        key = column_lines.key_of(self.table, index)
        named = f"The column {column_lines.quoted(header)}" if key == header else key.capitalize()
        if side := self.side_columns.unclear.get(index):
            owners = listed((column_lines.quoted(self.table.headers[owner]) for owner in side.owners), "or")
            cause = f"{named} of {self.table.name} may hold the {side.what} of {owners}, and is not applied."
            remedy = (
                f"If it does, add {side.what}_column = {column_lines.quoted(key)} to that column's line "
                f"under [columns], in the long form. If it does not, write {column_lines.as_toml(key, IGNORE)}."
            )
        elif index in self._unreadable or self._is_unexplained(index):
            cause = (
                f"{named} of {self.table.name} holds numbers, but is not used. If it is an input, the result lacks it."
            )
            if index in self._unreadable and not contents.holds_numbers(self.table, index):
                cause = f"{named} of {self.table.name} cannot be read, so the result lacks it."
            remedy = self._advice(index)
            if index in self._unreadable:
                remedy = f"It was passed over ({self._unreadable[index]}). {remedy}"
        else:
            return None
        return Doubt(UNUSED_COLUMN, cause, remedy, header or key, names=self._offered(index))

    def _is_unexplained(self, index: int) -> bool:
        header = self.table.headers[index]
        if self.exported and is_of_an_export(header, self.table.headers):
            return False
        if index in self._of_other_models:
            # An LC50 in mg/L is an input of the fugacity models, but may be meant for the fish of another.
            guesses = [] if index in self.lines else self._open_guesses(index)
            if not any(guess.unit or not guess.strange_words for guess in guesses):
                return False
        return contents.holds_numbers(self.table, index)

    def fates(self) -> dict[int, ColumnFate]:
        meanings = self._meanings | self.side_columns.meanings | dict.fromkeys(self.name_columns, "the case's name")
        if self.chemical is not None:
            meanings[self.chemical] = "the case's chemical"
        for index, column in self.inputs.items():
            meanings[index] = replace(column, unit=column.unit or column.implied_unit).key
        fates = {}
        for index, header in enumerate(self.table.headers):
            if not header and all(is_missing(cells[index]) for _, cells in self.table.rows):
                continue
            fate: Fate = "unused"
            if index in meanings:
                fate = "read"
            elif index in self._ignored or self._ignores_others:
                fate = "ignored"
            label = header or f"number {index + 1} (no header)"
            meaning = meanings.get(index) or self._remarks.get(index, "")
            fates[index] = ColumnFate(self.table.name, label, fate, meaning)
        return fates


def _with_unit_and_scale(column: InputColumn, line: ColumnLine) -> InputColumn:
    name = column.spec.name
    if line.unit and (column.unit or line.unit_column):
        remedy = f'write input = "{name}", with either unit or unit_column'
        raise InputError("the unit is given twice", code="given-twice", remedy=remedy)
    if column.logarithm and line.scale not in (None, "log10"):
        cause = f"{line.input} is a log10, but the scale is {line.scale}"
        raise InputError(cause, code="given-twice", remedy=f'write input = "{name}"')
    if line.unit:
        units.conversion(line.unit, column.spec)
        column = replace(column, unit=line.unit)
    if line.scale and line.scale != "linear":
        return replace(column, logarithm=True, scale=line.scale)
    return column

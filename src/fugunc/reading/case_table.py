"""Cases from a table: the user's own, or an export of CompTox or OPERA."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from fugunc import limits
from fugunc.errors import InputError, Problems, listed
from fugunc.models.catalogue import all_inputs
from fugunc.models.declaration import Declaration
from fugunc.reading import numbers, tables, units, values
from fugunc.reading.grids import UNCOMPUTED, Cell
from fugunc.reading.headers import EXPORT_HEADERS, NAME_HEADERS, Column, Vocabulary
from fugunc.reading.notices import Notices
from fugunc.reading.tables import Table, as_text, is_missing, squeezed
from fugunc.reading.text import printable, read_name
from fugunc.reading.values import Given


@dataclass
class WrittenCase:
    """A case as it was read, before it meets the scenario's inputs."""

    name: str
    place: str
    given: dict[str, Given] = field(default_factory=dict)
    predicted: set[str] = field(default_factory=set)
    blank: list[str] = field(default_factory=list)  # inputs that have a column but no value in this row
    tables: dict[str, object] = field(default_factory=dict)  # its own uncertainty and variability
    warnings: list[str] = field(default_factory=list)
    problems: Problems = field(default_factory=Problems)


def read(source: tables.Source, model: Declaration, ignore: Collection[str], notices: Notices) -> list[WrittenCase]:
    vocabulary = Vocabulary(all_inputs() | model.inputs)
    table = tables.read(source, vocabulary.recognises)
    if len(table.rows) > limits.CASES:
        raise InputError(f"{table.name}: more than the limit of {limits.CASES:,} cases; split the table")
    reader = _Reader(table, vocabulary, model, {squeezed(header) for header in ignore})
    cases = [reader.case(number, cells) for number, cells in table.rows]
    notices += table.notices + _suspect_logarithms(table, reader.columns, cases)
    return cases


class _Reader:
    def __init__(self, table: Table, vocabulary: Vocabulary, model: Declaration, ignore: set[str]) -> None:
        self.table, self.model = table, model
        self.keys = [squeezed(header) for header in table.headers]
        self.exported = not EXPORT_HEADERS.isdisjoint(self.keys)
        known = {
            place: column
            for place, header in enumerate(table.headers)
            if self.keys[place] not in ignore and (column := vocabulary.column(header))
        }
        naming = [self.keys.index(key) for key in NAME_HEADERS if key in self.keys and key not in ignore]
        # An export falls back on its identifiers where it found no name.
        self.naming = naming if self.exported else naming[:1]
        self.columns = {place: column for place, column in known.items() if column.spec.name in model.inputs}
        self.refused = {place: model.refused[c.spec.name] for place, c in known.items() if c.spec.name in model.refused}
        self.marks = table.marks(self.columns)
        unknown = [
            p for p, key in enumerate(self.keys) if p not in known and p not in self.naming and key not in ignore
        ]
        self._check_columns(vocabulary, [] if self.exported else unknown)
        self._list_unused(sorted({*unknown, *known} - {*self.columns}))

    def _check_columns(self, vocabulary: Vocabulary, unknown: list[int]) -> None:
        table, problems = self.table, Problems()
        for place, column in self.columns.items():
            with problems.at(f"{table.name}, column {table.headers[place]}"):
                if column.unit:
                    units.conversion(column.unit, column.spec)
        present = {column.spec.name for column in self.columns.values()}
        for place in unknown:
            header = table.headers[place]
            close = vocabulary.near_miss(header)
            if close is None or close.spec.name not in self.model.inputs:
                continue
            meant = f"log_{close.spec.name}" if close.logarithm else close.spec.name
            remark = f"{table.name}, column {header}: not an input; did you mean {meant}?"
            ignoring = f'cases = {{ file = "{table.name}", ignore = ["{header}"] }}'
            if close.spec.name in present or not any(_starts_as_number(cells[place]) for _, cells in table.rows):
                table.notices.append(f"{remark} It was not used")
            else:
                problems.append(f"{remark} If it holds just that, rename it. If not: {ignoring}")
        if not self.columns and not problems:
            problems.append(
                f"{table.name}: no column is an input of this model (found {listed(table.headers, most=8)}); "
                "the header needs names such as log_kow or koc (L/kg)"
            )
        problems.raise_all()

    def _list_unused(self, places: list[int]) -> None:
        table = self.table
        flags = {squeezed(column.domain) for column in self.columns.values() if column.domain}
        unused = [
            table.headers[place] or f"number {place + 1} (no header)"
            for place in places
            if self.keys[place] not in flags and (table.headers[place] or any(c[place] != "" for _, c in table.rows))
        ]
        if unused:
            table.notices.append(f"{table.name}: columns not used: {listed(unused, most=40)}")
        if not self.naming:
            table.notices.append(f"{table.name}: there is no column name, so the cases are named by their rows")
        if any(column.predicted and not column.domain for column in self.columns.values()):
            table.notices.append(f"{table.name}: the values are OPERA predictions, and the file has no domain flags")

    def case(self, row: int, cells: list[Cell]) -> WrittenCase:
        case = WrittenCase(f"row {row}", self.table.place(row))
        with case.problems.at(case.place):
            if self.naming:
                names = [cells[place] for place in self.naming]
                found = (name for name in names if not (self.exported and is_missing(name)))
                case.name = read_name(as_text(next(found, "")))
            self.table.check_row(cells)
        for place, reason in self.refused.items():
            if not is_missing(cells[place]):
                case.problems.append(f"{self.table.place(row, place, cells[place])}: {reason}")
        for place, column in self.columns.items():
            if is_missing(cells[place]):
                case.blank.append(column.spec.name)
            else:
                try:
                    self._take(case, column, cells, self.marks[place], cells[place])
                except InputError as error:
                    case.problems.append(printable(f"{self.table.place(row, place, cells[place])}: {error}"))
        if self.exported and "ionization" in self.keys and cells[self.keys.index("ionization")] in ("1", "2", 1, 2):
            case.warnings.append("OPERA finds that it ionises, and the models are for neutral chemicals")
        return case

    def _take(self, case: WrittenCase, column: Column, cells: list[Cell], marks: numbers.Marks, cell: Cell) -> None:
        spec = column.spec
        if cell == UNCOMPUTED:
            raise InputError("open the workbook in a spreadsheet program and save it, so that it is computed")
        if spec.name in case.given:
            raise InputError(f"another column gives {spec.name} too; keep one of the two")
        number, unit = values.number_and_unit(cell, spec, column.unit, marks)
        if spec.unit and not unit and not (column.logarithm and spec.log_bounds):
            raise InputError(f"{spec.name} needs a unit; put it in the header, as in {spec.name} ({spec.unit})")
        given = values.convert(number, unit, spec, column.logarithm)
        if column.logarithm and not spec.log_bounds:  # there is no key such as log_henry to write it under
            given = values.convert(10**number, unit, spec)
        case.given[spec.name] = values.checked(given, spec)
        if column.predicted:
            case.predicted.add(spec.name)
        domain = squeezed(column.domain)
        if domain and domain in self.keys and as_text(cells[self.keys.index(domain)]) in ("0", "0.0", "0,0"):
            case.warnings.append(f"the prediction of {spec.name} is outside OPERA's applicability domain")


def _starts_as_number(cell: Cell) -> bool:
    return bool(re.match(r"[<>~+−-]? ?[.,]?\d", as_text(cell)))


def _suspect_logarithms(table: Table, columns: Mapping[int, Column], cases: list[WrittenCase]) -> list[str]:
    notices = []
    for place, column in columns.items():
        name = column.spec.name
        found = [case.given[name].number for case in cases if name in case.given]
        if column.spec.log_bounds and not column.logarithm and len(found) > 2 and max(found) < 10:
            notices.append(
                f"{table.name}, column {table.headers[place]}: every value is below 10; "
                f"if these are logarithms, name the column log_{name}"
            )
    return notices

"""Cases from a table: the user's own, or an export of CompTox or OPERA."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fugunc import limits
from fugunc.errors import InputError, Problems
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Place, Problem
from fugunc.models.catalogue import all_inputs
from fugunc.reading import numbers, origins, tables, units, values
from fugunc.reading.cases.case_columns import CaseColumns, ColumnMapping
from fugunc.reading.cases.headers import NAME_HEADERS, InputColumn, Vocabulary
from fugunc.reading.grids import Cell
from fugunc.reading.notices import ColumnFate, Notices
from fugunc.reading.tables import Table, as_text, is_missing, squeezed
from fugunc.reading.text import path_in, read_name
from fugunc.reading.values import GivenValue

_KEYS = ("cases",)


@dataclass
class WrittenCase:
    """A case as it was read, before it meets the scenario's inputs."""

    name: str
    place: str
    given: dict[str, GivenValue] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)  # where a value came from, if that is stated
    blank: list[str] = field(default_factory=list)  # inputs that have a column but no value in this row
    tables: dict[str, object] = field(default_factory=dict)  # its own uncertainty and variability
    warnings: list[Problem] = field(default_factory=list)
    problems: Problems = field(default_factory=Problems)
    faults: dict[Problem, object] = field(default_factory=dict)  # of a problem, what it has in common with other cases'
    short_place: str = ""
    chemical: str = ""
    series: object = None  # its own, as written
    series_file: Path | None = None  # from its cell of a table

    def refuse(self, problem: Problem, fault: object) -> None:
        self.problems.append(problem)
        self.faults[problem] = fault


class _FailedCell(NamedTuple):
    case: WrittenCase
    place: Place
    problem: Problem


def _table(source: tables.Source, vocabulary: Vocabulary, named: Iterable[str]) -> Table:
    mapped = set(map(squeezed, named))

    @cache
    def is_input(header: str) -> bool:
        return squeezed(header) in mapped or vocabulary.is_input(header)

    def is_known(header: str) -> bool:
        return squeezed(header) in NAME_HEADERS or is_input(header)

    return tables.read(source, recognises=is_known, decisive=is_input, keys=_KEYS)


def headers(source: tables.Source, named: Iterable[str]) -> list[str]:
    """As `read` finds them, for a table that it refuses."""
    return _table(source, Vocabulary(all_inputs()), named).headers


def read(source: tables.Source, mapping: ColumnMapping, notices: Notices) -> list[WrittenCase]:
    vocabulary = Vocabulary(all_inputs() | mapping.model.inputs)
    table = _table(source, vocabulary, mapping.columns)
    if len(table.rows) > limits.CASES:
        raise InputError(
            f"more than the limit of {limits.CASES:,} cases",
            code="over-limit",
            place=table.file_place,
            remedy="split the table",
        )
    columns = CaseColumns(table, vocabulary, mapping)
    cases = [_start_case(table, columns, row, cells) for row, cells in table.rows]
    if columns.series is not None:
        for case, (_, cells) in zip(cases, table.rows, strict=True):
            if not is_missing(cells[columns.series]):
                case.series_file = path_in(source.path.parent, as_text(cells[columns.series]))
    marks = table.marks(columns.inputs)
    for index in sorted(columns.inputs):
        _read_column(table, columns, index, marks[index], cases)
    fates = columns.fates()
    notices.columns += fates
    notices += table.notices + _suspect_logarithms(table, columns.inputs, cases)
    notices += [notice.at(table.file_place) for notice in _column_notices(columns, fates)]
    return cases


def _column_notices(columns: CaseColumns, fates: list[ColumnFate]) -> Iterator[Problem]:
    if unused := [each for each in fates if each.fate == "unused"]:
        described = [f"{each.column} ({each.meaning})" if each.meaning else each.column for each in unused]
        names = tuple(each.column for each in unused)
        yield Problem("unused-columns", f"columns not used: {listed(described, most=40)}", names=names)
    if not columns.name_columns:
        yield Problem("no-name-column", "there is no column name, so the cases are named by their rows")
    if any(column.predicted and index not in columns.domains for index, column in columns.inputs.items()):
        yield Problem("no-domain-flags", "the values are OPERA predictions, and the file has no domain flags")


def _start_case(table: Table, columns: CaseColumns, row: int, cells: list[Cell]) -> WrittenCase:
    """A row's case, with all but the values of its inputs."""
    case = WrittenCase(f"row {row}", table.place(row), short_place=f"row {row}")
    with case.problems.at(table.row_place(row)):
        if columns.name_columns:
            names = [cells[index] for index in columns.name_columns]
            if columns.exported:
                names = [name for name in names if not is_missing(name)]
            case.name = read_name(as_text(names[0]) if names else "")
        if columns.chemical is not None and not is_missing(cells[columns.chemical]):
            case.chemical = read_name(as_text(cells[columns.chemical]))
        table.check_row(cells)
    for index, problem in columns.refused.items():
        if not is_missing(cells[index]):
            case.refuse(problem.at(table.cell_place(row, index, cells[index])), index)
    for index, inputs in columns.origins.items():
        if not is_missing(cells[index]):
            try:
                case.origins |= dict.fromkeys(inputs, origins.read(cells[index]))
            except InputError as error:
                for problem in error.problems:
                    case.refuse(problem.at(table.cell_place(row, index, cells[index])), (index, cells[index]))
    case.warnings += columns.ionisation.warnings(cells)
    return case


def _read_column(
    table: Table, columns: CaseColumns, index: int, marks: numbers.Marks, cases: list[WrittenCase]
) -> None:
    column = columns.inputs[index]
    name = column.spec.name
    failed: list[_FailedCell] = []
    notes: set[Problem] = set()
    any_read = False
    for case, (row, cells) in zip(cases, table.rows, strict=True):
        if is_missing(cells[index]):
            case.blank.append(name)
            continue
        try:
            if name in case.given:
                raise InputError(
                    f"another column gives {name} too",
                    code="duplicate-column",
                    subject=name,
                    remedy="keep one of the two",
                )
            sign = columns.side_columns.sign(index, cells)
            if sign:
                _check_limit(column, needed=name in columns.needed)
            given = _value(cells[index], column, columns.side_columns.unit(index, cells), marks)
        except InputError as error:
            cell_place = table.cell_place(row, index, cells[index])
            failed += [_FailedCell(case, cell_place, problem) for problem in error.problems]
            continue
        any_read = True
        case.given[name] = replace(given, sign=sign) if sign else given
        if given.note:
            notes.add(given.note)
        if column.predicted:
            case.origins.setdefault(name, origins.OPERA)
        if index in columns.domains and as_text(cells[columns.domains[index]]) in ("0", "0.0", "0,0"):
            cause = f"the prediction of {name} is outside OPERA's applicability domain"
            case.warnings.append(Problem("outside-domain", cause, subject=name))
    table.notices += [note.at(table.column_place(index)) for note in sorted(notes, key=str)]
    if failed and name not in columns.needed:
        rows = listed((cell.case.short_place for cell in failed), most=5)
        cause = f"not read in {rows} ({failed[0].problem}); no output rests on it"
        table.notices.append(Problem("unread-cells", cause, subject=name).at(table.column_place(index)))
        return
    for cell in failed:
        # Where no cell could be read, the fault is the column's.
        fault = (index, cell.problem) if any_read else index
        cell.case.refuse(cell.problem.at(cell.place), fault)


def _check_limit(column: InputColumn, needed: bool) -> None:
    values.check_may_be_limit(column.spec)
    if not needed:  # it is passed over with a note, as to read it could change which draws the cases share
        raise InputError("it is a limit", code="limit-as-value", remedy="it can stay as it is")


def _value(cell: Cell, column: InputColumn, unit_in_row: str, marks: numbers.Marks) -> GivenValue:
    spec = column.spec
    if unit_in_row and column.unit and units.conversion(unit_in_row, spec) != units.conversion(column.unit, spec):
        raise InputError(
            f"its row is in {unit_in_row} but its header in {column.unit}",
            code="conflicting-units",
            subject=spec.name,
            remedy="keep one unit",
        )
    _, unsigned = numbers.split_limit(cell)
    number, unit = values.number_and_unit(unsigned, spec, unit_in_row or column.unit, marks)
    if not unit and column.implied_unit and number < 1:
        raise InputError(
            f"too small for {column.implied_unit}",
            code="missing-unit",
            subject=spec.name,
            remedy="put its unit in the header",
        )
    if not unit and column.lacks_unit:
        raise InputError(
            f"{spec.name} needs a unit",
            code="missing-unit",
            subject=spec.name,
            remedy=f"put it in the header, as in {spec.name} ({spec.unit})",
        )
    unit = unit or column.implied_unit
    given = values.convert(number, unit, spec, column.logarithm)
    if column.logarithm and not spec.log_bounds:  # there is no key such as log_henry to write it under
        given = values.convert(10**number, unit, spec)
    return values.checked(given, spec)


def _suspect_logarithms(table: Table, columns: Mapping[int, InputColumn], cases: list[WrittenCase]) -> list[Problem]:
    notices = []
    for index, column in columns.items():
        name = column.spec.name
        found = [case.given[name].number for case in cases if name in case.given]
        if column.spec.log_bounds and not column.logarithm and len(found) > 2 and max(found) < 10:
            remedy = f"if these are logarithms, name the column log_{name}"
            notice = Problem("possible-logarithms", "every value is below 10", remedy, subject=name)
            notices.append(notice.at(table.column_place(index)))
    return notices

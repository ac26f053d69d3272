"""Cases from a table: the user's own, or an export of CompTox or OPERA."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fugunc import limits
from fugunc.errors import InputError, Problems
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Place, Problem
from fugunc.reading import numbers, origins, tables, units, values
from fugunc.reading.cases import column_lines, layout
from fugunc.reading.cases.case_columns import CaseColumns, ColumnMapping
from fugunc.reading.cases.headers import NAME_HEADERS, InputColumn, Vocabulary
from fugunc.reading.grids import Cell
from fugunc.reading.notices import ColumnFate, Notices
from fugunc.reading.tables import Table, as_text, is_missing, squeezed
from fugunc.reading.text import path_in, read_name, unescaped
from fugunc.reading.values import GivenValue

_KEYS = ("cases",)
_TO_LOG10 = {"log10": 1.0, "ln": 1 / math.log(10), "-log10": -1.0}
_OPPOSITE_SIGN = {">": "<", "≥": "≤", "<": ">", "≤": "≥"}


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
    mapped = set()
    for key in named:
        mapped |= {squeezed(key), squeezed(unescaped(key))}

    @cache
    def is_input(header: str) -> bool:
        return squeezed(header) in mapped or vocabulary.is_input(header)

    def is_known(header: str) -> bool:
        return squeezed(header) in NAME_HEADERS or is_input(header)

    return tables.read(source, recognises=is_known, decisive=is_input, keys=_KEYS)


def headers(source: tables.Source, named: Iterable[str]) -> list[str]:
    """As `read` finds them, for a table that it refuses."""
    return _table(source, Vocabulary({}), named).headers


def read(source: tables.Source, mapping: ColumnMapping, notices: Notices) -> list[WrittenCase]:
    columns, cases = examine(source, mapping)
    columns.problems.raise_all()
    table = columns.table
    if columns.series is not None:
        for case, (_, cells) in zip(cases, table.rows, strict=True):
            if not is_missing(cells[columns.series]):
                case.series_file = path_in(source.path.parent, as_text(cells[columns.series]))
    fates = columns.fates()
    notices.columns += fates.values()
    notices += dict.fromkeys(table.notices)
    unused = []
    for index, fate in fates.items():
        if fate.fate == "unused" and (doubt := columns.doubt(index)):
            notices.append(doubt)
        elif fate.fate == "unused":
            unused.append(fate)
    notices += [notice.at(table.file_place) for notice in _column_notices(columns, unused)]
    return cases


def examine(source: tables.Source, mapping: ColumnMapping) -> tuple[CaseColumns, list[WrittenCase]]:
    """The columns and the cases, each with its problems. It raises only where there is no table to look at."""
    vocabulary = Vocabulary(mapping.model.inputs if mapping.model else {})
    table = _table(source, vocabulary, mapping.columns)
    if len(table.rows) > limits.CASES:
        raise InputError(
            f"more than the limit of {limits.CASES:,} cases",
            code="over-limit",
            place=table.file_place,
            remedy="split the table",
        )
    columns = CaseColumns(table, vocabulary, mapping)
    if problem := layout.problem(source, columns, vocabulary):
        columns.problems.append(problem.at(table.file_place))
    while True:
        notices_before = list(table.notices)
        try:
            return columns, _cases(columns, mapping.skip_invalid)
        except _UnreadableColumnError as error:
            table.notices = notices_before
            columns.pass_over(error.index, error.reason)


class _UnreadableColumnError(Exception):
    """Of a column that release 1 passed over, and that therefore may not stop a run."""

    def __init__(self, index: int, cell: _FailedCell) -> None:
        self.index = index
        self.reason = f"{cell.case.short_place}: {cell.problem.message}"


def _cases(columns: CaseColumns, skip_invalid: bool) -> list[WrittenCase]:
    table = columns.table
    cases = [_start_case(table, columns, row, cells) for row, cells in table.rows]
    marks = table.marks(columns.inputs)
    optional = {index for index in [*columns.inputs, *columns.origins] if columns.may_pass_over(index)}
    # Of two columns that give one input, the optional one yields.
    for index in sorted([*columns.inputs, *columns.origins], key=lambda index: (index in optional, index)):
        if index in columns.origins:
            failed = _read_origins(columns, index, cases)
        else:
            failed = _read_column(table, columns, index, marks[index], cases)
        only_rows_are_lost = skip_invalid and len(failed) < len(cases)
        if failed and index in optional and not only_rows_are_lost:
            raise _UnreadableColumnError(index, failed[0])
        filled = sum(not is_missing(cells[index]) for _, cells in table.rows) if failed else 0
        for cell in failed:
            # Where no cell could be read, the fault is the column's.
            fault = index if len(failed) == filled else (index, cell.problem)
            cell.case.refuse(cell.problem.at(cell.place), fault)
    return cases


def _column_notices(columns: CaseColumns, unused: list[ColumnFate]) -> Iterator[Problem]:
    if unused:
        described = [f"{each.column} ({each.meaning})" if each.meaning else each.column for each in unused]
        names = tuple(each.column for each in unused)
        yield Problem("unused-columns", f"columns not used: {listed(described, most=40)}", names=names)
    if not columns.name_columns:
        yield Problem("no-name-column", "there is no column name, so the cases are named by their rows")
    if any(column.predicted and index not in columns.domains for index, column in columns.inputs.items()):
        yield Problem("no-domain-flags", "the values are OPERA predictions, and the file has no domain flags")


def _start_case(table: Table, columns: CaseColumns, row: int, cells: list[Cell]) -> WrittenCase:
    """A row's case, with all but the values of its inputs."""
    case = WrittenCase(table.row_name(row), table.place(row), short_place=table.row_name(row))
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
    case.warnings += columns.ionisation.warnings(cells)
    return case


def _read_origins(columns: CaseColumns, index: int, cases: list[WrittenCase]) -> list[_FailedCell]:
    failed = []
    for case, (row, cells) in zip(cases, columns.table.rows, strict=True):
        if not is_missing(cells[index]):
            try:
                case.origins |= dict.fromkeys(columns.origins[index], origins.read(cells[index]))
            except InputError as error:
                place = columns.table.cell_place(row, index, cells[index])
                failed += [_FailedCell(case, place, problem) for problem in error.problems]
    return failed


def _read_column(
    table: Table, columns: CaseColumns, index: int, marks: numbers.Marks, cases: list[WrittenCase]
) -> list[_FailedCell]:
    """Gives each case its value, and returns the cells that an output needs and that cannot be read."""
    column = columns.inputs[index]
    name = column.spec.name
    failed: list[_FailedCell] = []
    notes: set[Problem] = set()
    ignoring = column_lines.as_toml(column_lines.key_of(table, index), column_lines.IGNORE)
    clashing = {name, column.spec.rival} if columns.may_pass_over(index) else {name}
    for case, (row, cells) in zip(cases, table.rows, strict=True):
        if is_missing(cells[index]):
            case.blank.append(name)
            continue
        try:
            if not clashing.isdisjoint(case.given):
                raise InputError(
                    f"another column gives {name} too",
                    code="duplicate-column",
                    subject=name,
                    remedy=f"keep one of the two, as with {ignoring} under [columns]",
                )
            sign = columns.side_columns.sign(index, cells)
            if sign:
                _check_limit(column, needed=name in columns.needed)
            given = _value(cells[index], column, columns.side_columns.unit(index, cells), marks)
        except InputError as error:
            cell_place = table.cell_place(row, index, cells[index])
            failed += [_FailedCell(case, cell_place, problem) for problem in error.problems]
            continue
        if sign and column.logarithm and column.scale == "-log10":
            sign = _OPPOSITE_SIGN[sign]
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
        return []
    return failed


def _check_limit(column: InputColumn, needed: bool) -> None:
    values.check_may_be_limit(column.spec)
    if not needed:  # it is passed over with a note, as to read it could change which draws the cases share
        raise InputError("it is a limit", code="limit-as-value", remedy="it can stay as it is")


def _value(cell: Cell, column: InputColumn, unit_in_row: str, marks: numbers.Marks) -> GivenValue:
    spec = column.spec
    if infinite := values.infinite(cell, spec):
        return infinite
    if unit_in_row and column.unit and units.conversion(unit_in_row, spec) != units.conversion(column.unit, spec):
        raise InputError(
            f"its row is in {unit_in_row} but its header in {column.unit}",
            code="conflicting-units",
            subject=spec.name,
            remedy="keep one unit, or name the column of units with unit_column under [columns]",
        )
    _, unsigned = numbers.split_limit(cell)
    number, unit = values.number_and_unit(unsigned, spec, unit_in_row or column.unit, marks)
    if not unit and column.implied_unit and number < 1:
        raise InputError(
            f"too small for {column.implied_unit}",
            code="missing-unit",
            subject=spec.name,
            remedy="put its unit in the header, or give it as unit under [columns]",
        )
    if not unit and column.lacks_unit:
        raise InputError(
            f"{spec.name} needs a unit",
            code="missing-unit",
            subject=spec.name,
            remedy=f"put it in the header, as in {spec.name} ({spec.unit}), or give it as unit under [columns]",
        )
    unit = unit or column.implied_unit
    if column.logarithm:
        number *= _TO_LOG10[column.scale]
    given = values.convert(number, unit, spec, column.logarithm)
    if column.logarithm and not spec.log_bounds:  # there is no key such as log_henry to write it under
        magnitude = 10**number
        if spec.whole and math.isclose(magnitude, round(magnitude), rel_tol=1e-9):
            magnitude = float(round(magnitude))
        given = values.convert(magnitude, unit, spec)
    return values.checked(given, spec)

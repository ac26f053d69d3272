"""Observations from a table of the user's own: one column of values, or two of limits."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fugunc.errors import InputError, at
from fugunc.messages.phrases import count, listed, shown
from fugunc.messages.problems import Place, Problem
from fugunc.reading import numbers, text
from fugunc.reading.cells import Cell, is_value
from fugunc.reading.measurements import data_headers, logarithms, non_detects, observations, one_per, remedies, species
from fugunc.reading.measurements.companion_columns import Companions, sign_of
from fugunc.reading.measurements.data_request import DataRequest
from fugunc.reading.measurements.mixed_rows import Groups, PooledRows
from fugunc.reading.measurements.non_detects import NonDetects
from fugunc.reading.measurements.observations import ColumnProblems, Observation, Placed
from fugunc.reading.measurements.row_selection import is_unstated, stated
from fugunc.reading.tables import Table, as_text, is_missing, squeezed

_NOT_TOXICITY = r"(?i)b[acs]f|bmf|residue|tissue|weight|mass|length|intake|rate|k(oc|d|ow)|dt ?_?50|half|lipid"
_MAY_BE_TOXICITY = r"(?i)conc|value|result|mean|dose|response|effect|left|low|^$"
_ENDPOINT_CELL = rf"(?i)(\d+ ?-?[hd]\w*[ -])?({data_headers.ENDPOINT})\b"


@dataclass(frozen=True)
class _Column:
    place: int
    marks: numbers.Marks
    header_unit: str
    units: int | None
    signs: int | None
    units_overrule_header: bool

    def stated_units(self, cells: list[Cell]) -> list[str]:
        in_row = "" if self.units is None or is_unstated(cells[self.units]) else as_text(cells[self.units])
        if in_row and self.units_overrule_header:
            return [in_row]
        return [unit for unit in (in_row, self.header_unit) if unit]


def read(whole: Table, table: Table, request: DataRequest) -> tuple[Placed, dict[int, str], PooledRows]:
    """From ``table``, the chosen rows of ``whole``. Also what each column was read as, and each row's value."""
    places = [data_headers.find(table, name) for name in request.value_columns] or [0]
    taken = data_headers.ignored(table, request.ignore)
    for name in filter(None, (request.unit_column, request.sign_column, request.limit_column)):
        taken.add(data_headers.find(table, name))
    naming = species.columns(table, {*places, *taken})
    toxicity = _is_toxicity(table, places[0], request, bool(naming))
    columns = _columns(whole, Companions(table, places, toxicity, taken), request)
    below = non_detects.of(whole, table, request, places[0])
    _check_headers(table, columns, request)

    found, used = _observations(table, columns, below, request)
    table.notices.extend(note.at(table.name) for note in below.notes(places[0]))
    meanings = below.meanings(places[0]) | _meanings(table, columns)
    values = dict(zip((row for row, _ in used.rows), _to_compare(found, request), strict=True))
    settled = {places[0], *data_headers.ignored(table, [name for name in request.ignore if name != "*"])}
    table.notices.extend(doubt.at(table.name) for doubt in below.doubts(values, ignored=settled))

    groups: Groups = {}
    if toxicity and naming:
        groups = one_per.species_groups(used, naming)
        found = _with_species(used, naming, found, groups)
    if request.averaging_column:
        place = data_headers.find(table, request.averaging_column)
        meanings.setdefault(place, one_per.MEANING)
        groups = one_per.column_groups(used, place)
        found = _means(used, found, groups, request)
        one_per.tell(used, groups, place, of_species=False)
    elif toxicity and naming:
        meanings |= dict.fromkeys(naming, "the species")
        if request.counts_each_row:
            groups = {}
        else:
            found = _means(used, found, groups, request)
            one_per.tell(used, groups, naming[-1], of_species=True)
    return found, meanings, PooledRows(table, values, averaged_by=groups)


def _columns(whole: Table, companions: Companions, request: DataRequest) -> list[_Column]:
    """The user's word on units and signs comes before what the headers suggest."""
    units = data_headers.find(whole, request.unit_column) if request.unit_column else None
    signs = data_headers.find(whole, request.sign_column) if request.sign_column else None
    marks = whole.marks(companions.values)
    return [
        _Column(
            place=place,
            marks=marks[place],
            header_unit=data_headers.name_and_unit(whole.headers[place])[1],
            units=companions.unit_column(place) if units is None else units,
            signs=companions.sign_column(place) if signs is None else signs,
            units_overrule_header=units is not None,
        )
        for place in companions.values
    ]


def _check_headers(table: Table, columns: Sequence[_Column], request: DataRequest) -> None:
    header = table.headers[columns[0].place]
    with at(Place(f"{table.name}, {header}", subject=header)):
        remedy = f"correct the header, or leave out {remedies.give('unit')}"
        observations.agree([request.unit, *(column.header_unit for column in columns)], remedy)
    table.notices.extend(doubt.at(table.name) for doubt in logarithms.doubts(header, request))
    if len(columns) == 1 and {"left", "right"} & {squeezed(data_headers.name_and_unit(h)[0]) for h in table.headers}:
        note = Problem(
            "unread-limits",
            f"only {header} is read",
            "if two columns hold the limits of censored values, name them with --left and --right (in a "
            "scenario, left and right)",
            subject=header,
        )
        table.notices.append(note.at(table.name))


def _is_toxicity(table: Table, place: int, request: DataRequest, has_species: bool) -> bool:
    label, unit = data_headers.name_and_unit(table.headers[place])
    if request.logarithm:
        return False
    if data_headers.names_toxicity(f"{table.headers[place]} {request.spec.name if request.spec else ''}"):
        return True
    if re.search(_NOT_TOXICITY, re.sub(r"(?i)concentrat", "", label)):
        return False
    if any(_holds_endpoints(table, other) for other in range(len(table.headers))):
        return True
    return request.spec is None and has_species and bool(re.search(_MAY_BE_TOXICITY, label) or "/l" in unit.lower())


def _holds_endpoints(table: Table, place: int) -> bool:
    cells = stated(table, place)
    return 2 * sum(bool(re.match(_ENDPOINT_CELL, cell)) for cell in cells) > len(cells)


def _observations(
    table: Table, columns: Sequence[_Column], below: NonDetects, request: DataRequest
) -> tuple[Placed, Table]:
    """Also the table of the rows that gave one."""
    first = columns[0].place
    problems = ColumnProblems(table.headers[first])
    found = []
    used = []
    empty = []
    for row, cells in table.rows:
        with problems.at(place := table.place(row, first, cells[first])):
            table.check_row(cells, of_data=True)
            if (observation := _in_row(table, cells, columns, below, request)) is None:
                empty.append(str(row))
            else:
                found.append((place, _on_wanted_scale(observation, request)))
                used.append((row, cells))
    problems.raise_all()
    if empty:
        names = listed((table.headers[column.place] for column in columns), "or")
        note = Problem(
            "rows-left-out",
            f"{count(len(empty), 'row')} left out, with no {names}: {listed(empty, most=10)}",
            subject=table.headers[first],
        )
        table.notices.append(note.at(table.name))
    return found, replace(table, rows=used)


def _in_row(
    table: Table, cells: list[Cell], columns: Sequence[_Column], below: NonDetects, request: DataRequest
) -> Observation | None:
    in_row = [unit for column in columns for unit in column.stated_units(cells)]
    unit = in_row[0] if in_row else ""
    if len(columns) == 1:
        if limit := _limit_for_value(table, cells, columns[0], below, unit):
            _check_units(table, columns[0], in_row)
            return replace(limit, unit=limit.unit or request.unit)
        given = [_value(table, cells, columns[0], below, unit)]
    else:
        given = [None if _is_infinite(cells[c.place]) else _value(table, cells, c, below, unit) for c in columns]
    own = [each.unit for each in given if each and each.unit]
    if not any(given):
        return None
    _check_units(table, columns[0], [*own, *in_row])
    unit = own[0] if own else request.unit
    if len(columns) == 2:
        return _between(given[0], given[1], unit, logarithm=request.written_scale != "linear")
    return given[0] and replace(given[0], unit=unit)


def _check_units(table: Table, column: _Column, in_row: list[str]) -> None:
    if len(set(in_row)) < 2:
        return
    remedy = "keep one"
    if column.units is not None and column.header_unit and not column.units_overrule_header:
        name = data_headers.title(table, column.units)
        remedy = (
            f"if the column {name} is right, give {remedies.give('unit_column', name)}; "
            f"if the header is, give {remedies.give('ignore', name)}"
        )
    observations.agree(in_row, remedy)


def _limit_for_value(
    table: Table, cells: list[Cell], column: _Column, below: NonDetects, unit: str
) -> Observation | None:
    """From the column of limits, for a row that is marked as a non-detect, or has 0 or nothing for its value."""
    if below.limits is None:
        return None
    if below.marks(cells):
        return below.below_limit(cells, unit)
    value = _value(table, cells, column, below, unit)
    if value is None:
        return below.below_limit(cells, unit)
    return below.below_limit(cells, value.unit) if value.high == 0 else None


def _is_infinite(cell: Cell) -> bool:
    return bool(re.fullmatch(r"(?i)[+-]?(inf(inity)?|∞)", text.plain(as_text(cell))))


def _value(table: Table, cells: list[Cell], column: _Column, below: NonDetects, unit: str) -> Observation | None:
    cell = cells[column.place]
    if below.marks(cells):
        if not is_value(cell):
            raise InputError(
                "this non-detect has no limit",
                code="missing-limit",
                remedy=f"give it one, in a column that is named with {remedies.give('limit_column')}",
                names=("limit_column",),
            )
        return _with_sign(observations.read_one(cell, unit, column.marks), "<", "the mark of a non-detect")
    if is_missing(cell):
        return None
    value = _number(table, cell, column, unit)
    if column.signs is None or (sign := sign_of(cells[column.signs])) == "":
        return value
    header, code = data_headers.title(table, column.signs), as_text(cells[column.signs])
    if sign is not None:
        return _with_sign(value, sign, f"{shown(code)} in {header}")
    if column.signs in below.codes:  # the user has said which of its codes matter
        return value
    raise InputError(
        f"{shown(code)} in {header} is no sign",
        code="bad-sign",
        remedy=f"name each code that marks a non-detect, as with {remedies.give_rows('nondetect', header, [code])}, "
        f"or leave the whole column unread with {remedies.give('ignore', header)}",
        names=("nondetect", "ignore"),
    )


def _number(table: Table, cell: Cell, column: _Column, unit: str) -> Observation:
    try:
        return observations.read_one(cell, unit, column.marks)
    except InputError as error:
        if is_value(cell):
            raise
        marked = remedies.give_rows("nondetect", data_headers.title(table, column.place), [as_text(cell)])
        remedy = (
            f"write a number such as 0.5 or <0.5, or, if it marks a non-detect, give {marked} "
            f"and name the column of limits with {remedies.give('limit_column')}"
        )
        names = ("nondetect", "limit_column")
        raise InputError.of(replace(problem, remedy=remedy, names=names) for problem in error.problems) from None


def _with_sign(value: Observation, sign: str, origin: str) -> Observation:
    limit = replace(value, high=math.inf) if sign == ">" else replace(value, low=-math.inf)
    if not value.exact and limit != value:
        raise InputError(f"{origin} contradicts the value's own sign or range", code="bad-sign", remedy="keep one")
    return limit


def _between(left: Observation | None, right: Observation | None, unit: str, logarithm: bool) -> Observation | None:
    if (left and left.low == -math.inf) or (right and right.high == math.inf):
        raise InputError(
            "a left limit cannot have <, nor a right limit >", code="bad-sign", remedy="leave the open end empty"
        )
    low = left.low if left else -math.inf
    high = right.high if right else math.inf
    if low > high:
        raise InputError(
            f"the left limit is above the right one, {high:g}", code="bad-range", remedy="swap or correct them"
        )
    if low == 0 < high and not logarithm:
        low = -math.inf
    return None if math.isinf(low) and math.isinf(high) else Observation(low, high, unit)


def _meanings(table: Table, columns: Sequence[_Column]) -> dict[int, str]:
    meanings = {}
    roles = ["the values"] if len(columns) == 1 else ["the lower limits", "the upper limits"]
    for column, role in zip(columns, roles, strict=True):
        meanings[column.place] = f"{role}, in {column.header_unit}" if column.header_unit else role
        for place, what in ((column.units, "unit"), (column.signs, "sign")):
            if place is not None:
                meanings.setdefault(place, f"the {what} of {table.headers[column.place]}")
    return meanings


def _on_wanted_scale(written: Observation, request: DataRequest) -> Observation:
    """The value itself, or its log10 for an entry such as log_kow."""
    if request.logarithm and request.written_scale == "log10":
        return written
    value = logarithms.undone(written, request.written_scale)
    return logarithms.as_log10(value) if request.logarithm else value


def _values_themselves(found: Placed, request: DataRequest) -> Placed:
    if not request.logarithm:
        return found
    return [(place, logarithms.undone(each, "log10")) for place, each in found]


def _to_compare(found: Placed, request: DataRequest) -> list[Observation]:
    """In one unit, for the medians of a doubt. What cannot be converted is left for the caller to refuse."""
    try:
        return observations.in_commonest_unit(_values_themselves(found, request), request.spec)[0]
    except InputError:
        return [replace(each, unit="") for _, each in found]


def _means(table: Table, found: Placed, groups: Groups, request: DataRequest) -> Placed:
    means = one_per.means(table, _values_themselves(found, request), groups, request.spec)
    return [(place, logarithms.as_log10(mean)) for place, mean in means] if request.logarithm else means


def _with_species(table: Table, naming: Sequence[int], found: Placed, species_rows: Groups) -> Placed:
    names = {row: name for name, rows in species_rows.items() for row in rows}
    group_column = species.group_column(table, naming)
    named = []
    for (row, cells), (place, observation) in zip(table.rows, found, strict=True):
        group = "" if group_column is None else species.group(cells[group_column])
        named.append((place, replace(observation, species=names[row], group=group)))
    return named

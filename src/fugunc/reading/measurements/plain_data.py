"""Observations from a table of the user's own: one column of values, or two of limits."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fugunc.errors import InputError, at
from fugunc.messages.phrases import count, listed, shown
from fugunc.messages.problems import Place, Problem
from fugunc.reading import numbers, text
from fugunc.reading.grids import Cell
from fugunc.reading.measurements import data_headers, observations, pooling, species
from fugunc.reading.measurements.companion_columns import Companions, sign_of
from fugunc.reading.measurements.data_request import DataRequest
from fugunc.reading.measurements.observations import ColumnProblems, Observation, Placed
from fugunc.reading.measurements.row_selection import is_unstated
from fugunc.reading.tables import Table, as_text, is_missing, squeezed

_NOT_TOXICITY = r"(?i)b[acs]f|bmf|residue|tissue|weight|mass|length|intake|rate|k(oc|d|ow)|dt ?_?50|half|lipid"
_MAY_BE_TOXICITY = r"(?i)conc|value|result|mean|dose|response|effect|left|low|^$"


@dataclass(frozen=True)
class _Column:
    place: int
    marks: numbers.Marks
    header_unit: str
    units: int | None
    signs: int | None

    def stated_units(self, cells: list[Cell]) -> list[str]:
        in_row = "" if self.units is None or is_unstated(cells[self.units]) else as_text(cells[self.units])
        return [unit for unit in (in_row, self.header_unit) if unit]


def read(whole: Table, table: Table, request: DataRequest) -> tuple[Placed, dict[int, str]]:
    """From ``table``, the chosen rows of ``whole``. Also what each column was read as."""
    places = [data_headers.find(table, name) for name in request.value_columns] or [0]
    naming = species.columns(table, places)
    toxicity = _is_toxicity(table, places[0], request, bool(naming))
    companions = Companions(table, places, toxicity)
    marks = whole.marks(places)
    columns = [
        _Column(
            place=place,
            marks=marks[place],
            header_unit=data_headers.name_and_unit(table.headers[place])[1],
            units=companions.unit_column(place),
            signs=companions.sign_column(place),
        )
        for place in places
    ]
    header = table.headers[places[0]]
    with at(Place(f"{table.name}, {header}", subject=header)):
        observations.agree([request.unit, *(column.header_unit for column in columns)])
    found, used = _observations(table, columns, request)
    meanings = _meanings(table, columns)
    if toxicity and naming:
        meanings |= dict.fromkeys(naming, "the species")
        found = _by_species(used, naming, found, request)
    elif naming and len({species.name([cells[place] for place in naming]) for _, cells in used.rows}) < len(found):
        note = Problem(
            "repeated-species",
            f"species recur in {data_headers.title(table, naming[-1])}, and each row counts once",
            "for one value a species, name the endpoint in the header of the values, as in LC50",
            subject=data_headers.title(table, naming[-1]),
        )
        table.notices.append(note.at(table.name))
    pooling.warn(used, meanings, toxicity, of_unknown_columns=toxicity)
    if len(places) == 1 and {"left", "right"} & {squeezed(data_headers.name_and_unit(h)[0]) for h in table.headers}:
        note = Problem(
            "unread-limits",
            f"only {header} is read",
            "if two columns hold the limits of censored values, name them with --left and --right (in a "
            "scenario, left and right)",
            subject=header,
        )
        table.notices.append(note.at(table.name))
    return found, meanings


def _is_toxicity(table: Table, place: int, request: DataRequest, has_species: bool) -> bool:
    label, unit = data_headers.name_and_unit(table.headers[place])
    if request.logarithm:
        return False
    if data_headers.names_toxicity(f"{table.headers[place]} {request.spec.name if request.spec else ''}"):
        return True
    if re.search(_NOT_TOXICITY, re.sub(r"(?i)concentrat", "", label)):
        return False
    if pooling.has_endpoints(table):
        return True
    return request.spec is None and has_species and bool(re.search(_MAY_BE_TOXICITY, label) or "/l" in unit.lower())


def _observations(table: Table, columns: Sequence[_Column], request: DataRequest) -> tuple[Placed, Table]:
    """Also the table of the rows that gave one."""
    first = columns[0].place
    problems = ColumnProblems(table.headers[first])
    found = []
    used = []
    empty = []
    for row, cells in table.rows:
        with problems.at(place := table.place(row, first, cells[first])):
            table.check_row(cells, of_data=True)
            if (observation := _in_row(table, cells, columns, request)) is None:
                empty.append(str(row))
            else:
                found.append((place, observation))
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


def _in_row(table: Table, cells: list[Cell], columns: Sequence[_Column], request: DataRequest) -> Observation | None:
    stated = [unit for column in columns for unit in column.stated_units(cells)]
    unit = stated[0] if stated else ""
    if len(columns) == 1:
        given = [_value(table, cells, columns[0], unit)]
    else:
        given = [None if _is_infinite(cells[each.place]) else _value(table, cells, each, unit) for each in columns]
    own = [each.unit for each in given if each and each.unit]
    if not any(given):
        return None
    observations.agree([*own, *stated])
    unit = own[0] if own else request.unit
    if len(columns) == 2:
        return _between(given[0], given[1], unit, request.logarithm)
    return given[0] and replace(given[0], unit=unit)


def _is_infinite(cell: Cell) -> bool:
    return bool(re.fullmatch(r"(?i)[+-]?(inf(inity)?|∞)", text.plain(as_text(cell))))


def _value(table: Table, cells: list[Cell], column: _Column, unit: str) -> Observation | None:
    if is_missing(cells[column.place]):
        return None
    value = observations.read_one(cells[column.place], unit, column.marks)
    if column.signs is None or (sign := sign_of(cells[column.signs])) == "":
        return value
    beside = f"{shown(as_text(cells[column.signs]))} in {data_headers.title(table, column.signs)}"
    if sign is None:
        raise InputError(f"{beside} is no sign", code="bad-sign", remedy="write <, > or nothing")
    limit = replace(value, high=math.inf) if sign == ">" else replace(value, low=-math.inf)
    if not value.exact and limit != value:
        raise InputError(f"{beside} contradicts the value's own sign or range", code="bad-sign", remedy="keep one")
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


def _with_species(table: Table, naming: Sequence[int], found: Placed, names: Sequence[str]) -> Placed:
    group_column = species.group_column(table, naming)
    named = []
    for (_, cells), (place, observation), name in zip(table.rows, found, names, strict=True):
        group = "" if group_column is None else species.group(cells[group_column])
        named.append((place, replace(observation, species=name, group=group)))
    return named


def _by_species(table: Table, naming: Sequence[int], found: Placed, request: DataRequest) -> Placed:
    names = [species.name([cells[place] for place in naming]) for _, cells in table.rows]
    header = data_headers.title(table, naming[-1])
    if unnamed := [str(row) for (row, _), name in zip(table.rows, names, strict=True) if not name]:
        note = Problem(
            "unnamed-species",
            f"no {header} in row {listed(unnamed, most=10)}",
            "each counts as a species",
            subject=header,
        )
        table.notices.append(note.at(table.name))
    keys = [name or f"row {row}" for (row, _), name in zip(table.rows, names, strict=True)]
    found = _with_species(table, naming, found, keys)
    if len(set(keys)) == len(keys):
        return found
    problems = ColumnProblems()
    for place, each in found:
        with problems.at(place):
            if each.high <= 0 or (each.low <= 0 and math.isinf(each.high)):
                raise InputError("a toxicity value must be above 0", code="not-positive", remedy="correct it")
    problems.raise_all()
    groups: dict[str, list[Observation]] = {}
    for key, observation in zip(keys, observations.in_commonest_unit(found, request.spec)[0], strict=True):
        groups.setdefault(key, []).append(observation)
    repeated = [f"{name} ({len(group)} rows)" for name, group in groups.items() if len(group) > 1]
    note = Problem(
        "species-averaged",
        f"{len(found)} rows give {len(groups)} species, by {header}; one geometric mean stands for "
        f"{listed(repeated, most=6)}",
        subject=header,
    )
    table.notices.append(note.at(table.name))
    return [(f"{table.name}, {name}", species.geometric_mean(group)) for name, group in groups.items()]

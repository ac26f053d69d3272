"""Measured values, some of them censored, from a list or from a column of a table."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fugunc import limits
from fugunc.errors import InputError, Problems, listed, shown, suggest
from fugunc.models.declaration import Array, Form, Input
from fugunc.reading import numbers, text, units, values
from fugunc.reading.tables import Table, as_text, is_missing, label_and_unit, squeezed

_MUST_NOT_DIFFER = ("chemical", "chemicalname", "compound", "substance", "endpoint")
_UNIT_HEADERS = ("unit", "units")
# For data that belong to no input: the kinds of unit that a column may mix.
_KINDS = (
    Input("this column", "mg/L", "", medium="water"),
    *(Input("this column", unit, "") for unit in ("mg/kg", "mg/kg/day", "mmol/L", "L/kg", "d", "cm", "Pa")),
)


@dataclass(frozen=True)
class Observation:
    low: float  # -inf where the value is only known to be below high
    high: float
    unit: str

    @property
    def exact(self) -> bool:
        return self.low == self.high

    def scaled(self, conversion: units.Conversion, unit: str) -> "Observation":
        low, high = (limit * conversion.factor + conversion.offset for limit in (self.low, self.high))
        return Observation(low, high, unit)

    @property
    def written(self) -> str:
        if self.exact:
            number = repr(self.low)
        elif math.isinf(self.low) or math.isinf(self.high):
            number = f">{self.low!r}" if math.isinf(self.high) else f"<{self.high!r}"
        else:
            number = f"{self.low!r} to {self.high!r}"
        return f"{number} {self.unit}".strip()


def limits_of(observations: Sequence[Observation]) -> tuple[Array, Array]:
    return np.array([each.low for each in observations]), np.array([each.high for each in observations])


def read_one(written: object, stated_unit: str = "", marks: numbers.Marks = numbers.USUAL) -> Observation:
    """A value, a limit such as ">1700 ug/L", or a range such as "2 to 5 mg/L". Its own unit comes first."""
    if isinstance(written, str):
        written = text.plain(written).removeprefix("~")
        if limit := re.match(r"([<>]=?|[≤≥]) ?(.*)", written):
            number, unit = numbers.split(limit[2], marks)
            low, high = (number, math.inf) if limit[1][0] in ">≥" else (-math.inf, number)
            return Observation(low, high, unit or stated_unit)
        if len(ends := written.split(" to ")) == 2:
            (low, low_unit), (high, unit) = (numbers.split(end, marks) for end in ends)
            if low_unit not in ("", unit) or low > high:
                raise InputError('write a range from low to high in one unit, as in "2 to 5 mg/L"')
            return Observation(low, high, unit or stated_unit)
    number, unit = numbers.split(written, marks)
    return Observation(number, number, unit or stated_unit)


def from_list(written: Sequence[object], unit: str) -> list[tuple[str, Observation]]:
    """Each observation with its place."""
    problems, found = Problems(), []
    for position, value in enumerate(written, 1):
        place = f"value {position} = {shown(value)}"
        with problems.at(place):
            found.append((place, read_one(value, unit)))
    problems.raise_all()
    return found


def names_column(column: str, header: str) -> bool:
    return squeezed(column) in (squeezed(header), squeezed(label_and_unit(header)[0]))


def from_table(table: Table, column: str, unit: str) -> list[tuple[str, Observation]]:
    matches = [p for p, header in enumerate(table.headers) if header.lower() == column.lower()] or [
        p for p, header in enumerate(table.headers) if names_column(column, header)
    ]
    if not matches:
        raise InputError(f"{table.name}: there is no column {column}; {suggest(column, table.headers)}")
    if len(matches) > 1:
        raise InputError(f"{table.name}: {len(matches)} columns are called {column}; rename one")
    place = matches[0]
    in_header = label_and_unit(table.headers[place])[1]
    own_units = [f"{squeezed(label_and_unit(column)[0])}{word}" for word in _UNIT_HEADERS]
    keys = [squeezed(header) for header in table.headers]
    unit_place = next((keys.index(key) for key in (*own_units, *_UNIT_HEADERS) if key in keys), None)
    marks, signs = table.marks([place])[place], _signs_before(table, place)
    for other in (keys.index(key) for key in _MUST_NOT_DIFFER if key in keys):
        if len(kinds := dict.fromkeys(as_text(cells[other]) for _, cells in table.rows)) > 1:
            table.notices.append(
                f"{table.name}: the rows differ in {table.headers[other]} ({listed(kinds, most=5)}), and all are pooled"
            )
    problems, found, empty = Problems(), [], []
    for row, cells in table.rows:
        with problems.at(where := table.place(row, place, cells[place])):
            table.check_row(cells, of_data=True)
            if is_missing(cells[place]):
                empty.append(str(row))
                continue
            in_row = "" if unit_place is None or is_missing(cells[unit_place]) else as_text(cells[unit_place])
            written = (
                f"{cells[signs]}{as_text(cells[place])}"
                if signs is not None and cells[signs] not in ("", "=")
                else cells[place]
            )
            observation = read_one(written, in_row or in_header or unit, marks)
            _agree([observation.unit, in_row, in_header])
            found.append((where, observation))
    problems.raise_all()
    if empty:
        table.notices.append(f"{table.name}: {len(empty)} rows left out, with no {column}: {listed(empty, most=10)}")
    if unit and in_header:
        _agree([unit, in_header])
    return found


def _signs_before(table: Table, place: int) -> int | None:
    """The column of < and > that stands just before the values, if there is one."""
    found = None
    for other in range(len(table.headers)):
        cells = {cells[other] for _, cells in table.rows} - {"", "="}
        if cells and cells <= {"<", ">", "<=", ">=", "≤", "≥", "~"}:
            found = other if other == place - 1 else found
            use = "mark censored values" if other == place - 1 else "were not used; move it just before the values"
            table.notices.append(f"{table.name}: the signs in column {table.headers[other] or other + 1} {use}")
    return found


def _agree(stated: Iterable[str]) -> None:
    distinct = sorted({unit for unit in stated if unit})
    if len({unit.lower() for unit in distinct}) > 1:
        spec = common_kind(distinct[0])
        if len({units.conversion(unit, spec) for unit in distinct}) > 1:
            raise InputError(f"the unit is given both as {' and as '.join(distinct)}; keep one")


def common_kind(unit: str) -> Input:
    """A stand-in input that converts units of the same kind as ``unit``."""
    for spec in _KINDS:
        try:
            units.conversion(unit, spec)
        except InputError:
            continue
        return spec
    return Input("this column", text.plain(unit), "")


def in_one_unit(
    found: Sequence[tuple[str, Observation]], spec: Input, logarithm: bool = False
) -> tuple[list[Observation], Form | None]:
    """In the input's unit, or that of the form that is returned. Logarithms stay logarithms."""
    if not 0 < len(found) <= limits.DATA_VALUES:
        raise InputError(f"there are {len(found):,} values; give from 1 to {limits.DATA_VALUES:,}")
    problems, converted, forms = Problems(), [], set()
    for place, observation in found:
        with problems.at(place):
            for limit in {observation.low, observation.high} - {-math.inf, math.inf}:
                values.checked(values.convert(limit, observation.unit, spec, logarithm), spec)
            conversion = units.conversion(observation.unit or spec.unit, spec)
            forms.add(conversion.form)
            if logarithm:
                conversion = units.Conversion(offset=math.log10(conversion.factor))
            converted.append(observation.scaled(conversion, spec.unit if not conversion.form else conversion.form.unit))
    problems.raise_all()
    if len(forms) > 1:
        raise InputError("the values mix kinds of unit, such as grams and moles; convert them to one kind")
    return converted, forms.pop()


def in_commonest_unit(found: Sequence[tuple[str, Observation]]) -> tuple[list[Observation], str]:
    counts = Counter(each.unit for _, each in found)
    unit = counts.most_common(1)[0][0] if counts else ""
    if len(counts) < 2:
        return [each for _, each in found], unit
    kind, problems, data = common_kind(unit), Problems(), []
    for place, each in found:
        with problems.at(place):
            factor = units.conversion(each.unit, kind).factor / units.conversion(unit, kind).factor
            data.append(each.scaled(units.Conversion(factor), unit))
    problems.raise_all()
    return data, unit

"""What the cells of a column hold, whatever its header."""

import re

from fugunc.errors import InputError
from fugunc.reading import numbers, units
from fugunc.reading.cells import NoValue
from fugunc.reading.tables import Table, as_text, is_missing
from fugunc.reading.text import plain

_NUMBER = re.compile(r"(?:ca\.?|[<>≤≥~≈=+−–( -])*[.,]?\d(?:[\d.,' ]*\d)?\.?(?:[eE][+-]?\d+)?\)?(?P<rest>.*)")
_NO_QUANTITY = re.compile(
    r"\d+([-/])\d+\1\d+.*|\d\d?\.\d\d?\.\d{2,4}\b.*|\d\d?:\d\d.*"  # a CAS number, a date, a time
    r"|(?i:\d\d?\.?[ -]?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b.*)"
    r"|\d+'?(,\d+'?)*[A-Z]?-[A-Za-z(\[].*"  # a name such as 2,4-D
    r"|1/[a-z].*"  # a unit
)


def filled(table: Table, index: int) -> list[str]:
    """Each different value of the column, in the order of the rows."""
    cells = dict.fromkeys(cells[index] for _, cells in table.rows)
    return list(dict.fromkeys(as_text(cell) for cell in cells if not is_missing(cell)))


def holds_numbers(table: Table, index: int) -> bool:
    """One cell such as 12, >2000 or 12 d is enough. Such as "12 Tage" or "10-20" must be half of the values."""
    values = filled(table, index)
    begin_as_numbers = 0
    for value in map(plain, values):
        found = _NUMBER.fullmatch(value)
        if found is None or _NO_QUANTITY.fullmatch(value):
            continue
        rest = found["rest"].strip(" *")
        if not rest or units.is_unit(rest):
            return True
        begin_as_numbers += 1
    if begin_as_numbers and 2 * begin_as_numbers >= len(values):
        return True
    return any(isinstance(cells[index], NoValue) for _, cells in table.rows)


def starts_with_digits(table: Table, index: int) -> bool:
    """The looser test by which release 2 chose the headers to look into."""
    return any(re.match(r"[<>≤≥~=+−-]* ?[.,]?\d", as_text(cells[index])) for _, cells in table.rows)


def unit_in_cells(table: Table, index: int) -> str:
    for _, cells in table.rows:
        try:
            if unit := numbers.split(numbers.split_limit(cells[index])[1])[1]:
                return unit
        except InputError:
            continue
    return ""


def units_beside(table: Table, index: int) -> list[str]:
    """The units in the next column, if it holds nothing else."""
    values = filled(table, index + 1)[:20] if index + 1 < len(table.headers) else []
    if values and all(map(units.is_unit, values)) and not holds_numbers(table, index + 1):
        return values
    return []

"""A row of units under the header, as USEtox has."""

import re

from fugunc.errors import InputError
from fugunc.models.declaration import InputSpec
from fugunc.reading import units
from fugunc.reading.cells import Cell, Rows, as_text, is_missing, is_value
from fugunc.reading.text import label_and_unit, plain

_COMPOUND = re.compile(
    r"(?!n/[a-z]$)[^/]*[a-zμ1)] ?/ ?[a-zμ(1].*"  # mg/L, but not n/d
    r"|(.*[ .·*])?[a-zμ]{1,5}\^?-[1-3]\b.*|.*[a-z]\^?[23]|.* per .*|per .*"  # L.kg-1, m3, per day
    r"|%.*|pp[mbt]\b.*|log(10)?\b.*|months?",
    re.IGNORECASE,
)
_SIMPLE = [InputSpec("this column", unit, "") for unit in ("", "d", "cm", "ha", "L", "kg", "mol", "g/mol", "Pa", "K")]


def is_unit(cell: Cell) -> bool:
    """
    >>> [is_unit(cell) for cell in ("L.kg-1", "[-]", "days", "°C", "ND", "n/d", "(see text)")]
    [True, True, True, True, False, False, False]
    """
    if is_missing(cell) or is_value(cell):
        return False
    unit = _unbracketed(plain(as_text(cell)))
    return bool(_COMPOUND.fullmatch(unit)) or any(_converts(unit, spec) for spec in _SIMPLE)


def _converts(unit: str, spec: InputSpec) -> bool:
    try:
        units.conversion(unit, spec)
    except InputError:
        return False
    return True


def leads(body: Rows) -> bool:
    """Whether the first row holds units: it has no value, and a unit stands over a column of numbers."""
    cells = body[0][1]
    filled = {column: cell for column, cell in enumerate(cells) if not is_missing(cell)}
    if filled and _is_label(as_text(next(iter(filled.values())))):
        return True
    if any(is_value(cell) for cell in filled.values()):
        return False
    if 0 in filled and not re.fullmatch(r"[(\[].*[)\]]", as_text(cells[0])):  # a case may be called D or PCB-1
        return is_unit(cells[0]) and any(is_value(below[0]) for _, below in body[1:])
    return any(is_unit(cell) and _holds_numbers(body[1:], column) for column, cell in filled.items())


def _holds_numbers(rows: Rows, column: int) -> bool:
    below = [cells[column] for _, cells in rows if column < len(cells) and not is_missing(cells[column])]
    return not below or any(is_value(cell) for cell in below)


def joined(headers: list[str], body: Rows) -> list[str]:
    """The headers, with the units of the first row."""
    cells = [as_text(cell) for cell in body[0][1]] + [""] * len(headers)
    found = []
    for column, (header, cell) in enumerate(zip(headers, cells, strict=False)):
        unit, stated = _unbracketed(cell), label_and_unit(header)[1]
        if is_missing(unit):
            # A bare dash may only fill a gap, but [-] says that a number has no dimension.
            dimensionless = plain(unit) == "-" and unit != cell and not stated and _holds_numbers(body[1:], column)
            found.append(f"{header} (-)" if dimensionless else header)
        else:
            found.append(header if _is_label(unit) or stated == plain(unit) else f"{header} ({unit})")
    return found


def _is_label(text: str) -> bool:
    return text.lower().strip("()[]:") in ("unit", "units")


def _unbracketed(text: str) -> str:
    return re.sub(r"^[(\[](.*)[)\]]$", r"\1", text).strip()

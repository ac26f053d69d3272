"""A column's cells as concentrations. Nothing is filled in: the first cell that is no value is named."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from fugunc.errors import InputError, at
from fugunc.messages.phrases import shown
from fugunc.messages.problems import Place
from fugunc.models.declaration import Array
from fugunc.reading import numbers
from fugunc.reading.cells import Cell, as_text, is_missing

_NOT_PLAIN = re.compile(r"[^0-9.eE+\- ]")


def plain(cells: Sequence[str]) -> Array | None:
    """All at once, where every cell is an ordinary number with a decimal point, and none is negative."""
    if _NOT_PLAIN.search("".join(cells)):
        return None
    try:
        values = np.array(cells, float)
    except ValueError:
        return None
    return np.abs(values) if np.all((values >= 0) & np.isfinite(values)) else None


def one_by_one(cells: Sequence[Cell], name: str, place: Callable[[int], str], marks: numbers.Marks) -> Array:
    known: dict[Cell, float] = {}
    for day, cell in enumerate(cells):
        if cell not in known:
            written = f" = {shown(as_text(cell).strip())[1:-1]}" if as_text(cell).strip() else ""
            with at(Place(f"{place(day)}, {name}{written}", subject=name)):
                known[cell] = _value(cell, marks)
    return np.array([known[cell] for cell in cells])


def _value(cell: Cell, marks: numbers.Marks) -> float:
    numbers.check_readable(cell)
    written = as_text(cell).strip()
    if re.fullmatch(r"\*+", written):
        raise InputError(
            "stars stand for a number too large for its field",
            code="not-a-number",
            remedy="correct the model's input and run it again",
        )
    if re.fullmatch(r"(?i)[+-]?(nan|inf(inity)?)", written):
        raise InputError(
            "not a number, as after a failed run, and not zero",
            code="not-a-number",
            remedy="run the model again, or give the value",
        )
    if is_missing(cell):
        raise InputError(
            "the value is missing, and no gap is filled",
            code="missing-value",
            remedy="give that day's value, or 0 if there was none",
        )
    if re.match(r"(?i)[<>≤≥]|(n\.?d\.?|b?[dq]l|lo[dq])$", written):
        raise InputError(
            "a censored value cannot be averaged",
            code="censored-value",
            remedy="put the number that you want used in its place",
        )
    value, rest = numbers.split(cell, marks)
    if rest:
        raise InputError(
            f"{shown(rest)} follows the number",
            code="not-a-number",
            remedy="give the number alone, and any unit in the header",
        )
    if value < 0:
        raise InputError(
            "a concentration cannot be negative",
            code="impossible-value",
            remedy="if this marks a missing value, give that day's value",
        )
    return abs(value)

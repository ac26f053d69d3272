"""What a cell of a table may hold."""

import re
from typing import Self

from fugunc.messages.problems import Problem
from fugunc.reading.text import plain

Cell = str | float  # a workbook's numbers stay numbers, so no separator is in doubt
Row = tuple[int, list[Cell]]  # with its number, as a spreadsheet shows it
Rows = list[Row]

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "-", "--"}
ERROR_CODE = re.compile(r"#(DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!)|Err:\d{3}")


class NoNumber(str):
    """Text that brings its own cause and remedy, for when a number is wanted of it."""

    problem: Problem

    def __new__(cls, text: str, problem: Problem) -> Self:
        cell = super().__new__(cls, text)
        cell.problem = problem
        return cell

    def __reduce__(self) -> tuple[type[Self], tuple[str, Problem]]:
        return type(self), (str(self), self.problem)


class NoValue(NoNumber):
    """A formula that failed or was never computed."""


class Percentage(str):
    """A workbook's number with its % sign. The decimal point is ours, so it shows nothing of the user's habits."""


def failed_formula(code: str) -> NoValue:
    problem = Problem("failed-formula", f"its formula ends in the error {code}", "mend the formula, or type the value")
    return NoValue(code, problem)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and plain(cell).lower() in _MISSING


def is_value(cell: Cell) -> bool:
    """Whether it was meant as a number, readable or not."""
    return starts_as_number(cell) or isinstance(cell, NoNumber)


def starts_as_number(cell: Cell) -> bool:
    """
    >>> [starts_as_number(cell) for cell in ("≥ 5 mg/L", "−.5", 2.0, "1/d", "ND")]
    [True, True, True, False, False]
    """
    return not isinstance(cell, str) or bool(re.match(r"[<>≤≥~≈=+−–\- ]*[.,]?\d(?! ?/)", cell))

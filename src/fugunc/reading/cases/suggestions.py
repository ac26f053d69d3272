"""The line of [columns] to offer for a column that is not read. What is not known is left blank, never guessed."""

import re
from collections.abc import Sequence

from fugunc.messages.phrases import listed
from fugunc.reading import units
from fugunc.reading.cases import column_lines, contents
from fugunc.reading.cases.column_lines import IGNORE, ColumnLine
from fugunc.reading.cases.headers import InputColumn
from fugunc.reading.tables import Table
from fugunc.reading.text import label_and_unit, plain

# Words of a header that change neither what is measured nor its unit.
_HARMLESS = {"lab", "laboratory", "field", "mean", "geomean", "median", "ln"}
_LOGARITHM = re.compile(r"(?i:log|(?<![a-z])(ln|lg))|(?<![A-Za-z])p[A-Z]")
_OTHER_LOGARITHM = re.compile(r"(?i)(^|[ (\[])- ?(log|ln|lg)")


def line_for(table: Table, index: int, guesses: Sequence[InputColumn]) -> ColumnLine:
    """``guesses`` are the inputs that the header may stand for."""
    header = plain(table.headers[index])
    column = _only_reading(guesses)
    unit = _unit(column) if column else _unit_in_brackets(header)
    unit_column = None
    if not unit and contents.units_beside(table, index):
        unit_column = column_lines.key_of(table, index + 1)
    scale = _scale(table, index, column)
    if not unit and (unit_column or contents.unit_in_cells(table, index) or not _needs_unit(column)):
        return ColumnLine(column.spec.name if column else "", None, scale, unit_column)
    return ColumnLine(column.spec.name if column else "", unit, scale)


def _only_reading(guesses: Sequence[InputColumn]) -> InputColumn | None:
    if len({guess.spec.name for guess in guesses}) != 1:
        return None
    column = guesses[0]
    unexplained = set(column.strange_words) - _HARMLESS
    if not column.unit:
        unexplained -= {_unit(column)}
    return None if unexplained else column


def _unit(column: InputColumn) -> str:
    """That of the header, which may stand among its words, as in "DT50 hrs lab"."""
    among_words = [word for word in column.strange_words if len(word) > 1 and units.fits(word, column.spec)]
    unit = column.unit or (among_words[0] if len(among_words) == 1 else "")
    if unit.lower() == "min" or not unit or not units.fits(unit, column.spec):  # "min" may be the minimum
        return ""
    return unit


def _unit_in_brackets(header: str) -> str:
    label, unit = label_and_unit(header)
    has_factor = re.search(r"10\^|100|[x×*] ?10", label)
    return unit if unit.lower() not in ("", "min") and units.is_unit(unit) and not has_factor else ""


def _needs_unit(column: InputColumn | None) -> bool:
    """A fraction does too, as it may be written as a percentage."""
    return column is None or bool(column.spec.unit) or column.spec.bounds.high == 1


def _scale(table: Table, index: int, column: InputColumn | None) -> str | None:
    header = plain(table.headers[index])
    if column is None:
        return "" if _LOGARITHM.search(header) else None
    natural = "ln" in column.strange_words
    if _OTHER_LOGARITHM.search(header) or (natural and column.logarithm):
        return ""
    if natural:
        return "ln"
    if column.logarithm:
        return "log10"
    small = (re.fullmatch(r"-.*|1?\d([.,]\d+)?", plain(value)) for value in contents.filled(table, index))
    may_be_logarithms = column.spec.log_bounds and all(small)
    return "" if may_be_logarithms or _LOGARITHM.search(header) else None


def advice(key: str, line: ColumnLine, guesses: Sequence[InputColumn] = ()) -> str:
    """Whole sentences, with the lines to paste."""
    ignoring = column_lines.as_toml(key, IGNORE)
    if line.input == IGNORE:
        return f"If it does not matter, write {ignoring} under [columns]."
    text = f"To use it, write {column_lines.as_toml(key, line.written)} under [columns]"
    if line.blanks:
        text += f", and fill in the {listed(line.blanks)}"
    if guesses and not line.input:
        text += f" (it may be {listed(dict.fromkeys(guess.spec.name for guess in guesses), 'or')})"
    return f"{text}. If it does not matter, write {ignoring}."

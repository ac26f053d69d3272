"""Each column of a table of cases, for one who is to confirm it: what it holds, and what to write under [columns]."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from fugunc.messages.problems import Problem
from fugunc.models.declaration import Declaration
from fugunc.reading.cases import case_table, column_lines, contents
from fugunc.reading.cases.case_columns import CaseColumns, ColumnMapping
from fugunc.reading.cases.column_lines import CHEMICAL, IGNORE, NAME, SERIES, ColumnLine, WrittenLine
from fugunc.reading.cases.headers import InputColumn
from fugunc.reading.notices import Fate
from fugunc.reading.tables import Source


@dataclass(frozen=True)
class ColumnOverview:
    """One column of a table of cases.

    Attributes
    ----------
    header : str
        Its key under [columns]: the header, or such as ``"column 4"`` where that is empty or repeated.
    samples : tuple of str
        Its first three different values.
    holds_numbers : bool
        Cells such as ``12 d`` and ``>2000`` count. CAS numbers and dates do not.
    fate : {"read", "ignored", "unused"}
        A column that stops the run is unused.
    meaning : str
        What it is read as, or else what it may be or why it is not read.
    suggestion : str, dict or None
        Its value under [columns], in the short or the long form. An empty text in the long form is a blank to
        fill in. It is None for a column that is read and has no line of its own, such as a column of units.
    needs_answer : bool
        Whether it is an error or a doubt until it is mapped or ignored.
    """

    header: str
    samples: tuple[str, ...]
    holds_numbers: bool
    fate: Fate
    meaning: str
    suggestion: WrittenLine | None
    needs_answer: bool


def describe(
    source: Source, model: Declaration | None = None, columns: Mapping[str, object] | None = None
) -> list[ColumnOverview]:
    """Say what becomes of each column, also of a table that cannot be run.

    Parameters
    ----------
    source
        The file, with its sheet and layout.
    model
        With none, the inputs of every built-in model are known.
    columns
        The scenario's [columns]. A line with a mistake is passed over.
    """
    return describe_with_problems(source, model, columns)[0]


def describe_with_problems(
    source: Source, model: Declaration | None = None, columns: Mapping[str, object] | None = None
) -> tuple[list[ColumnOverview], list[Problem]]:
    """As `describe`, with the problems of the table's columns and layout that stop a run."""
    found, _ = case_table.examine(source, ColumnMapping(model, _every_input, columns or {}))
    table = found.table
    overviews = []
    for index, fate in found.fates().items():
        overview = ColumnOverview(
            header=column_lines.key_of(table, index),
            samples=tuple(contents.filled(table, index)[:3]),
            holds_numbers=contents.holds_numbers(table, index),
            fate=fate.fate,
            meaning=fate.meaning,
            suggestion=_suggestion(found, index, fate.fate),
            needs_answer=fate.fate == "unused" and found.doubt(index) is not None,
        )
        overviews.append(overview)
    return overviews, list(found.problems)


def _every_input(columns: Collection[InputColumn]) -> set[str]:
    return {column.spec.name for column in columns}


def _suggestion(found: CaseColumns, index: int, fate: Fate) -> WrittenLine | None:
    if fate == "ignored":
        return IGNORE
    if fate == "unused":
        return found.suggestion(index).written
    if index in found.inputs:
        return _line_of_input(found, index).written
    if index == found.chemical and index not in found.name_columns:
        return CHEMICAL
    if found.name_columns == [index]:
        return NAME
    return SERIES if index == found.series else None


def _line_of_input(found: CaseColumns, index: int) -> ColumnLine:
    """The line that reads the column as it is read now."""
    column = found.inputs[index]
    # Only the long form keeps an export's column a prediction.
    line = ColumnLine(column.spec.name, column.unit or None, long_form=column.predicted)
    if column.has_log_key:
        line = replace(line, input=f"log_{column.spec.name}")
    elif column.logarithm:
        line = replace(line, scale=column.scale)
    sides = found.side_columns
    if index in sides.units and not column.unit:
        line = replace(line, unit_column=column_lines.key_of(found.table, sides.units[index]))
    if index in sides.signs:
        line = replace(line, sign_column=column_lines.key_of(found.table, sides.signs[index]))
    return line

"""Why a table gives no cases: it is transposed, or none of its columns is known."""

from dataclasses import replace

from fugunc.errors import InputError
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.reading import tables
from fugunc.reading.cases import contents
from fugunc.reading.cases.case_columns import CaseColumns
from fugunc.reading.cases.column_lines import quoted
from fugunc.reading.cases.headers import Vocabulary
from fugunc.reading.tables import Source, Table, as_text


def problem(source: Source, columns: CaseColumns, vocabulary: Vocabulary) -> Problem | None:
    table = columns.table
    first = next(index for index in range(len(table.headers)) if table.headers[index] or contents.filled(table, index))
    if columns.series is not None or columns.inputs.keys() - {first}:
        return None
    may_be_headers = not source.transpose and not contents.holds_numbers(table, first)
    if may_be_headers and any(map(vocabulary.is_input, contents.filled(table, first)[:50])):
        return _transposed(source, _row_of_names(source, table, first, vocabulary))
    if columns.inputs or columns.problems:
        return None
    return Problem(
        "no-input-columns",
        f"no column is an input of this model (found {listed(table.headers, most=8)})",
        "the header needs names such as log_kow or koc (L/kg). Say what each column is under [columns], which "
        "`fugunc columns FILE` prints. If the header is another row, or each case is a column, add header_row = N "
        "or transpose = true to cases = { file = ... }",
    )


def _row_of_names(source: Source, table: Table, first: int, vocabulary: Vocabulary) -> int:
    """The row that was taken for the header or, if that is an input's, the nearest full row above the inputs."""
    header_is_input = vocabulary.is_input(table.headers[first])
    for row in range(table.rows[0][0] - 1, 0, -1):
        try:
            headers = tables.read(replace(source, header_row=row), recognises=vocabulary.is_input).headers
        except InputError:
            continue
        if len(headers) <= first + 1:
            continue
        if header_is_input and not vocabulary.is_input(as_text(headers[first])):
            return row
        if not header_is_input and headers[-1] == table.headers[-1]:
            return row
    return 1


def _transposed(source: Source, row: int) -> Problem:
    keys = [f"file = {quoted(source.path.name)}"]
    if source.sheet:
        keys.append(f"sheet = {quoted(source.sheet)}")
    keys += [f"header_row = {row}", "transpose = true"]
    return Problem(
        "transposed-table",
        "the inputs stand in rows, so each case seems to be a column",
        f"in the scenario, and in place of --cases, write cases = {{ {', '.join(keys)} }}, with the file's path from "
        f"the scenario's folder; `fugunc columns` takes --header-row {row} --transpose",
        names=("header_row", "transpose"),
    )

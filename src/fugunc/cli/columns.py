"""`fugunc columns`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fugunc.cli import terminal
from fugunc.cli.application import Sheet, command
from fugunc.errors import InputError, warn
from fugunc.messages.phrases import printable, shown, suggest

if TYPE_CHECKING:
    from fugunc.models.declaration import Declaration
    from fugunc.reading.cases.overview import ColumnOverview

_LEGEND = """\
[columns]
# A line that starts with # is not in force. To use one, delete its # and fill in each blank."""


@command
def columns(
    file: Annotated[Path, typer.Argument(help="A table of cases.")],
    model: Annotated[
        str | None, typer.Option(metavar="NAME", help="Know only this model's inputs; all if left out.")
    ] = None,
    sheet: Sheet = None,
    header_row: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="The row of the header, counted from 1 as saved.")
    ] = None,
    transpose: Annotated[bool, typer.Option("--transpose", help="Each case is a column.")] = False,
) -> None:
    """Print what each column of a table of cases is, as a [columns] table to paste into a scenario."""
    from fugunc.reading.cases import overview
    from fugunc.reading.tables import Source

    source = Source(file, sheet, header_row=header_row, transpose=transpose)
    found, problems = overview.describe_with_problems(source, _declaration(model))
    warn(problem for problem in problems if problem.code == "transposed-table")
    terminal.say("\n".join([_LEGEND, *map(_line, found)]))


def _declaration(name: str | None) -> "Declaration | None":
    from fugunc.models.catalogue import MODELS

    if name is None:
        return None
    if name.lower() not in MODELS:
        remedy = suggest(name, MODELS)
        raise InputError(
            "not a built-in model", code="unknown-model", remedy=remedy, subject="model", place=f"--model {name}"
        )
    return MODELS[name.lower()].with_defaults()


def _line(column: "ColumnOverview") -> str:
    from fugunc.reading.cases.column_lines import as_toml, quoted

    samples = " | ".join(shown(sample)[1:].removesuffix('"') for sample in column.samples) or "empty"
    if column.suggestion is None:
        return printable(f"# {quoted(column.header)} is read as {' '.join(column.meaning.split())}  # {samples}")
    line = f"{as_toml(column.header, column.suggestion)}  # {samples}"
    if column.fate == "read":
        return printable(line)
    remark = f": {' '.join(column.meaning.split())}" if column.meaning else ""
    return printable(f"# {line}  (not read{remark})")

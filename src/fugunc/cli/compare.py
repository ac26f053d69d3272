"""fugunc compare."""

from pathlib import Path
from typing import Annotated

import typer

from fugunc.cli import terminal
from fugunc.cli.application import Docx, command


@command
def compare(
    results: Annotated[list[Path], typer.Argument(help="The results.nc or folder of each run, the earliest first.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write; not the folder of a run.")],
    docx: Docx = False,
) -> None:
    """Set runs side by side: what changed, their verdicts and their curves."""
    from fugunc import comparison

    compared = comparison.compare(results)
    folder = compared.save(out, docx)
    terminal.say(f"{compared}\n\nReport: {folder / 'report.html'}")
    if docx:
        terminal.say(f"Word file: {folder / 'report.docx'}")

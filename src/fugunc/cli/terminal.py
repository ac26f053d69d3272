"""What the commands print: tables on standard output, messages and progress on standard error."""

import io
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fugunc.errors import FuguncWarning
from fugunc.reading.text import printable
from fugunc.results.csv_text import Cell, write_csv

_LONG_TABLE = 400  # rows; rich is too slow beyond


def _console(stream: TextIO) -> Console:
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    width = None if stream.isatty() else 200
    return Console(file=stream, markup=False, highlight=False, emoji=False, width=width)


def say(text: str) -> None:
    _console(sys.stdout).print(printable(text), soft_wrap=True)


def tell(text: str) -> None:
    _console(sys.stderr).print(printable(text), soft_wrap=True)


def table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """A header that ends in # is of numbers."""
    if len(rows) > _LONG_TABLE:
        lines = [
            [name.removesuffix("#") for name in columns],
            *([c.replace("\n", "; ") for c in row] for row in rows),
        ]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        say("\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines))
        return
    console = _console(sys.stdout)
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in columns:
        grid.add_column(
            Text(name.removesuffix("#")), justify="right" if name.endswith("#") else "left", overflow="fold"
        )
    for row in rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    with console.capture() as captured:
        console.print(grid)
    console.file.write("".join(f"{line.rstrip()}\n" for line in captured.get().splitlines()))


def csv(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    write_csv(sys.stdout, header, rows)


@contextmanager
def plain_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        usual = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any) -> None:
            if issubclass(category, FuguncWarning):
                tell(f"Note: {message}")
            else:
                usual(message, category, *place)

        warnings.simplefilter("always", FuguncWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield


@contextmanager
def progress() -> Iterator[Callable[[str, int, int], None] | None]:
    """A bar with the time left, where standard error is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.progress import Progress

    with Progress(console=_console(sys.stderr), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=None)

        def advance(stage: str, done: int, total: int) -> None:
            if done == 0:
                bar.reset(task, total=total, description=stage)
            bar.update(task, completed=done)

        yield advance

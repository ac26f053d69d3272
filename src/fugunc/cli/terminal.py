"""What the commands print: tables on standard output, messages and progress on standard error."""

import errno
import io
import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fugunc.cli.stand_ins import spelled_in
from fugunc.errors import FuguncWarning
from fugunc.messages.doubts import Doubt
from fugunc.messages.phrases import printable
from fugunc.results.csv_text import Cell, write_csv

_LONG_TABLE = 400  # rows; rich is too slow beyond
# Rich's own choice, outside UTF-8, has bars between the columns.
_HYPHEN_RULE = box.Box(str(box.SIMPLE_HEAD).replace("─", "-"), ascii=True)


def _console(stream: TextIO) -> Console:
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    redirected: dict[str, Any] = {} if stream.isatty() else {"width": 200, "legacy_windows": False}
    return Console(file=stream, markup=False, highlight=False, emoji=False, **redirected)


def _for(stream: TextIO, text: str) -> str:
    return spelled_in(stream.encoding or "utf-8", printable(text))


class OutputError(OSError):
    """Standard output is closed or full."""


def stand_in_for_closed_streams() -> None:
    """Or the first file to be opened would get a stream's number, and with it whatever a library prints."""
    while (number := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(number, True)
    os.close(number)
    if sys.stderr is None:
        sys.stderr = os.fdopen(2, "w")


def give_up_output() -> None:
    """Or Python would try again at exit to print what is left, and complain."""
    if sys.stdout is not None:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def _output() -> Iterator[TextIO]:
    if sys.stdout is None:
        raise OutputError(errno.EBADF, "standard output is closed")
    try:
        yield sys.stdout
        sys.stdout.flush()
    except OSError as error:
        if error.errno in (errno.EPIPE, errno.EINVAL):  # the second is how Windows says that the reader has left
            raise BrokenPipeError from None
        give_up_output()
        raise OutputError(error.errno, error.strerror) from None


def say(text: str) -> None:
    with _output() as stream:
        _print(stream, _for(stream, text))


def _print(stream: TextIO, content: str | Table) -> None:
    """Not by rich itself, which ends the program where a pipe is broken."""
    console = _console(stream)
    with console.capture() as captured:
        console.print(content, soft_wrap=isinstance(content, str))
    stream.write("".join(f"{line.rstrip()}\n" for line in captured.get().splitlines()))


def tell(text: str) -> None:
    _console(sys.stderr).print(_for(sys.stderr, text), soft_wrap=True)


def table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """A header that ends in # is of numbers."""
    with _output() as stream:
        _print(stream, _laid_out(stream, columns, rows))


def _laid_out(stream: TextIO, columns: Sequence[str], rows: Sequence[Sequence[str]]) -> str | Table:
    # Before the layout, as a stand-in may be longer than its symbol.
    columns, *rows = ([_for(stream, cell) for cell in row] for row in (columns, *rows))
    if len(rows) > _LONG_TABLE:
        lines = [
            [name.removesuffix("#") for name in columns],
            *([c.replace("\n", "; ") for c in row] for row in rows),
        ]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.ljust, line, widths)) for line in lines)
    rule = _HYPHEN_RULE if _console(stream).options.ascii_only else box.SIMPLE_HEAD
    grid = Table(box=rule, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in columns:
        grid.add_column(
            Text(name.removesuffix("#")), justify="right" if name.endswith("#") else "left", overflow="fold"
        )
    for row in rows:
        grid.add_row(*map(Text, row))
    return grid


def csv(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """The same bytes on every system."""
    with _output() as stream:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", newline="\n")
        write_csv(stream, header, rows)


@contextmanager
def plain_cache_notice() -> Iterator[None]:
    """One note for the several lines that Matplotlib logs when it cannot write to its folders."""
    told = False

    def passes(record: logging.LogRecord) -> bool:
        nonlocal told
        if record.funcName != "_get_config_or_cache_dir":
            return True
        if not told:
            tell("Note: Matplotlib cannot write to its cache, which slows each run; name a folder in MPLCONFIGDIR")
        told = True
        return False

    logger = logging.getLogger("matplotlib")
    logger.addFilter(passes)
    try:
        yield
    finally:
        logger.removeFilter(passes)


@contextmanager
def plain_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        usual = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any) -> None:
            if _is_doubt(message):
                tell(f"Doubt: {message}")
            elif issubclass(category, FuguncWarning):
                tell(f"Note: {message}")
            else:
                usual(message, category, *place)

        warnings.simplefilter("always", FuguncWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _is_doubt(message: Warning | str) -> bool:
    return isinstance(message, FuguncWarning) and any(isinstance(each, Doubt) for each in message.problems)


@contextmanager
def without_doubts() -> Iterator[None]:
    usual = warnings.showwarning

    def show(message: Warning | str, *rest: Any) -> None:
        if not _is_doubt(message):
            usual(message, *rest)

    warnings.showwarning = show  # type: ignore[assignment]
    try:
        yield
    finally:
        warnings.showwarning = usual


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

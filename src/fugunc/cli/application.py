"""What all commands share: options, and errors turned into messages and exit statuses."""

import atexit
import functools
import gc
import os
import signal
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, ParamSpec

import typer

from fugunc.cli import terminal
from fugunc.errors import InputError, RunError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
P = ParamSpec("P")

Scenario = Annotated[str, typer.Argument(help="A scenario file, or the name of an example.")]
Cases = Annotated[Path | None, typer.Option(metavar="FILE", help="A table of cases, in place of the scenario's.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of cases, in a workbook.")]
SkipInvalid = Annotated[bool, typer.Option("--skip-invalid", help="Leave out invalid cases, and list them.")]
Sets = Annotated[
    list[str] | None,
    typer.Option(
        "--distributions",
        metavar="NAME",
        help="A set's name or file; repeatable. Replaces the scenario's list.",
    ),
]
Strict = Annotated[bool, typer.Option("--strict", help="Make an open doubt an error.")]
Docx = Annotated[bool, typer.Option("--docx", help="Write the report as a Word file too.")]
Csv = Annotated[bool, typer.Option("--csv", help="Print CSV.")]


def command(function: Callable[P, None]) -> Callable[P, None]:
    """Registers a command, and turns its errors into messages and exit statuses."""

    @functools.wraps(function)
    def guarded(*arguments: P.args, **options: P.kwargs) -> None:
        if threading.current_thread() is threading.main_thread():
            for name in ("SIGTERM", "SIGBREAK"):  # so that a kill, or Ctrl-Break on Windows, stops the workers too
                if hasattr(signal, name):
                    signal.signal(getattr(signal, name), signal.default_int_handler)
        # The libraries bring many objects and next to no garbage, so search them seldom, and not at exit.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        try:
            with terminal.plain_warnings(), terminal.plain_cache_notice():
                return function(*arguments, **options)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(1) from None
        except (InputError, RunError, KeyboardInterrupt, MemoryError, OSError) as error:
            terminal.tell(str(_explained(error)))
            raise typer.Exit(2 if isinstance(error, InputError) else 1) from None

    app.command()(guarded)
    return guarded


def _explained(error: BaseException) -> BaseException:
    if isinstance(error, KeyboardInterrupt):
        return RunError("Interrupted.", code="interrupted")
    if isinstance(error, MemoryError):
        return RunError("Out of memory", code="too-large", remedy="use fewer cases or outputs, or --no-draws.")
    if isinstance(error, OSError):
        return RunError(f"Failed: {error}. Earlier results are as they were.", code="system-error")
    return error

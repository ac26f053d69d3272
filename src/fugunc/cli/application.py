"""What all commands share: options, and errors turned into messages and exit statuses."""

import atexit
import functools
import gc
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, ParamSpec

import typer

from fugunc import stopping
from fugunc.cli import terminal
from fugunc.errors import InputError, RunError
from fugunc.messages.phrases import listed
from fugunc.results import saves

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
        terminal.stand_in_for_closed_streams()
        # The libraries bring many objects and next to no garbage, so search them seldom, and not at exit.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        with saves.recorded() as saved:
            try:
                with stopping.on_signals(), terminal.plain_warnings(), terminal.plain_cache_notice():
                    function(*arguments, **options)
            except BrokenPipeError:  # the reader has left, as `head` does, and wants no message
                terminal.give_up_output()
                raise typer.Exit(1) from None
            except (InputError, RunError, KeyboardInterrupt, MemoryError, OSError) as error:
                with suppress(OSError):  # after a hang-up there is nobody to tell
                    terminal.tell(str(_explained(error, saved)))
                raise typer.Exit(2 if isinstance(error, InputError) else 1) from None

    app.command()(guarded)
    return guarded


def _explained(error: BaseException, saved: list[Path]) -> BaseException:
    if saved:
        state = f"The new files are saved in {listed(map(str, saved))}."
    else:
        state = "Nothing was saved. Earlier results are as they were."
    if isinstance(error, KeyboardInterrupt):
        return RunError(f"Interrupted. {state}", code="interrupted")
    if isinstance(error, MemoryError):
        return RunError(
            f"Out of memory. {state}", code="too-large", remedy="Use fewer cases or outputs, or --no-draws."
        )
    if isinstance(error, terminal.OutputError):
        return RunError(f"The output could not be printed ({error.strerror}). {state}", code="output-failed")
    if isinstance(error, OSError):
        return RunError(f"Failed: {error}. {state}", code="system-error")
    return error

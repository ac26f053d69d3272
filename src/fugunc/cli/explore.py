"""fugunc explore."""

from pathlib import Path
from typing import Annotated

import typer

from fugunc import quick_xarray
from fugunc.cli import terminal
from fugunc.cli.application import command
from fugunc.errors import RunError

_EXTRA = ("starlette", "uvicorn", "tomlkit")


@command
def explore(
    scenario: Annotated[str | None, typer.Argument(help="A scenario file or an example, to start from.")] = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, show_default=False, help="A free one if not given.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    folder: Annotated[
        Path, typer.Option(metavar="DIR", file_okay=False, help="Where the assessments are saved.")
    ] = Path("fugunc-assessments"),
) -> None:
    """Make an assessment in the browser, on this computer alone."""
    quick_xarray.load()
    try:
        from fugunc.explore import server
    except ImportError as error:
        if (error.name or "").partition(".")[0] not in _EXTRA:
            raise
        raise RunError(
            'The app needs the extra "explore".',
            code="missing-extra",
            remedy='In fugunc\'s folder, install it with: pip install ".[explore]"',
            subject="explore",
        ) from None

    def announce(address: str) -> None:
        terminal.say(address)
        terminal.tell("The app is at that address; keep it to yourself. Ctrl-C ends it.")
        terminal.tell(f"Each change is saved in {folder.resolve()}")

    server.serve(scenario, port, not no_browser, announce, folder.resolve())

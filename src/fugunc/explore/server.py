"""Serves the app on loopback until it is stopped."""

import socket
import tempfile
import threading
import warnings
import webbrowser
from collections.abc import Callable
from pathlib import Path

import uvicorn

import fugunc
from fugunc import stopping
from fugunc.errors import FuguncWarning, InputError
from fugunc.explore import answers, runs
from fugunc.explore.drafts import Drafts
from fugunc.explore.guard import AccessKeys, Guard
from fugunc.explore.routes import Routes


def serve(scenario: str | None, port: int, browser: bool, announce: Callable[[str], None], saved_under: Path) -> None:
    warnings.simplefilter("ignore", FuguncWarning)  # the page shows them, from the result
    with tempfile.TemporaryDirectory(prefix="fugunc-", ignore_cleanup_errors=True) as scratch, _listening(port) as door:
        drafts = Drafts(Path(scratch).resolve(), saved_under)
        keys = AccessKeys(door.getsockname()[1])
        first = drafts.from_file(scenario) if scenario else None
        app = Guard(Routes(drafts, keys.token, first).app, keys)
        # No log of requests, as each holds the token.
        settings = uvicorn.Config(
            app, log_level="error", access_log=False, lifespan="off", ws="none", proxy_headers=False
        )
        announce(keys.address)
        if browser:
            threading.Thread(target=webbrowser.open, args=(keys.launch_address,), daemon=True).start()
        if first is None:
            runs.in_background(_warm_up)
        server = _Server(settings, drafts)
        # Not by an exception, which could come in the middle of a request that saves.
        with stopping.signals_to(server.handle_exit):
            server.run([door])
            runs.let_finish()


class _Server(uvicorn.Server):
    def __init__(self, settings: uvicorn.Config, drafts: Drafts) -> None:
        super().__init__(settings)
        self._drafts = drafts

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._drafts.close()  # which ends the requests that wait for news
        await super().shutdown(sockets)


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(
            f"it cannot be used ({error.strerror})",
            code="unusable-port",
            remedy="leave it out, and a free one is taken",
            subject="--port",
            place=f"--port {port}",
        ) from None


def _warm_up() -> None:
    """Loads the libraries while the user chooses a start."""
    answers.pictures(fugunc.run("oxyfluorfen", samples=128, sensitivity_samples=128, draws=False), None)

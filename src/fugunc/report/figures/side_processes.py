"""Processes that load matplotlib and ArviZ while the analysis runs, and then draw the figures side by side.

They change only the wait: whatever they do not finish, the main process draws.
"""

from __future__ import annotations

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING

from fugunc import machine

if TYPE_CHECKING:
    import xarray as xr

# Two draw. On Linux one loads the libraries and then splits, which spares the other the loading.
_FORKS = sys.platform == "linux"
_COUNT = 1 if _FORKS else 2
_MOST_BYTES = 50 * 2**20  # of tables; copies of more would cost more than they save
_processes: ContextVar[tuple[subprocess.Popen[bytes], ...]] = ContextVar("processes", default=())


@contextmanager
def standing_by(wanted: bool = True) -> Iterator[None]:
    command = [sys.executable, "-P", "-m", __name__]  # -P: import nothing from the working folder
    settings, quiet = os.environ | {"OPENBLAS_NUM_THREADS": "1"}, subprocess.DEVNULL
    try:
        with suppress(OSError):
            for _ in range(_COUNT if wanted and machine.cores() > 1 else 0):
                started = subprocess.Popen(
                    command,
                    0,
                    stdin=subprocess.PIPE,
                    stdout=quiet,
                    stderr=quiet,
                    env=settings,
                    start_new_session=_FORKS,
                )
                _processes.set((*_processes.get(), started))
        yield
    finally:
        dismiss()


@contextmanager
def drawing(tree: xr.DataTree, folder: Path) -> Iterator[None]:
    """Has them draw into ``folder`` meanwhile, if they are standing by."""
    from fugunc.results.draws import GROUPS

    kept = {name: node for name, node in tree.children.items() if name not in GROUPS}
    if _processes.get() and sum(node.nbytes for node in kept.values()) > _MOST_BYTES:
        dismiss()
    if _processes.get():
        tables = {name: node.to_dataset().compute() for name, node in kept.items()}
        work = pickle.dumps((dict(tree.attrs), tables, folder.absolute()))
        for process in _processes.get():
            # From a thread, as it may not be listening yet.
            threading.Thread(target=_send, args=(process, work), daemon=True).start()
    try:
        yield
    finally:
        dismiss()


def _send(process: subprocess.Popen[bytes], work: bytes) -> None:
    with suppress(OSError):
        process.communicate(work)


def at_work() -> bool:
    return any(process.poll() is None for process in _processes.get())


def dismiss() -> None:
    for process in _processes.get():
        if _FORKS:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()
    _processes.set(())


def _serve() -> None:
    gc.disable()  # it lives for seconds
    sys.modules["dask"] = None  # type: ignore[assignment]  # or xarray would load it, to no use
    import matplotlib

    if Path(matplotlib.get_cachedir()).name.startswith("matplotlib-"):
        return  # a temporary one, which a killed process would leave behind; the main process tells the user
    import xarray as xr

    from fugunc.distributions.posterior import import_arviz
    from fugunc.report.figures import drawing, style
    from fugunc.report.figures.selection import Selection
    from fugunc.report.lookup import Lookup

    style.warm_up()
    import_arviz()
    attrs, tables, folder = pickle.load(sys.stdin.buffer)
    lookup = Lookup(xr.DataTree.from_dict({"/": xr.Dataset(attrs=attrs), **tables}))
    slowest_first = sorted(Selection(lookup).figures, key=lambda each: each.function != "densities")
    twin = os.fork() if _FORKS else 0
    drawing.draw_unclaimed(lookup, slowest_first, folder)
    if twin:
        os.waitpid(twin, 0)


if __name__ == "__main__":
    _serve()

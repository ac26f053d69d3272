"""A second process that loads matplotlib while the analysis runs, and then draws its share of the figures.

It changes only the wait: whatever it does not finish, the first process draws.
"""

from __future__ import annotations

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import xarray as xr

_MOST_BYTES = 50 * 2**20  # of tables; a copy of more would cost more than it saves
_process: ContextVar[subprocess.Popen[bytes] | None] = ContextVar("process", default=None)


@contextmanager
def standing_by(wanted: bool = True) -> Iterator[None]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if wanted and cores > 1:
        with suppress(OSError):
            # -P keeps the working folder's files from being imported.
            command, quiet = [sys.executable, "-P", "-m", __name__], subprocess.DEVNULL
            _process.set(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, bufsize=0))
    try:
        yield
    finally:
        _stop()


@contextmanager
def drawing(tree: xr.DataTree, folder: Path) -> Iterator[None]:
    """Has it draw into ``folder`` meanwhile, if one is standing by."""
    from fugunc.results.draws import GROUPS

    if process := _process.get():
        tables = {name: node.to_dataset() for name, node in tree.children.items() if name not in GROUPS}
        if sum(table.nbytes for table in tables.values()) > _MOST_BYTES:
            _stop()
        else:
            work = dict(tree.attrs), {name: table.compute() for name, table in tables.items()}, folder.absolute()
            # From a thread, as it may not be listening yet.
            threading.Thread(target=_send, args=(process, pickle.dumps(work)), daemon=True).start()
    try:
        yield
    finally:
        _stop()


def _send(process: subprocess.Popen[bytes], work: bytes) -> None:
    with suppress(OSError):
        process.communicate(work)


def at_work() -> bool:
    process = _process.get()
    return process is not None and process.poll() is None


def _stop() -> None:
    if process := _process.get():
        _process.set(None)
        process.kill()
        process.wait()


def _serve() -> None:
    gc.disable()  # it lives for seconds
    import xarray as xr

    from fugunc.report.figures import gallery, style
    from fugunc.report.figures.selection import Selection
    from fugunc.report.lookup import Lookup

    style.warm_up()
    attrs, tables, folder = pickle.load(sys.stdin.buffer)
    lookup = Lookup(xr.DataTree.from_dict({"/": xr.Dataset(attrs=attrs), **tables}))
    gallery.draw_unclaimed([each for each in Selection(lookup).figures if not each.of_density], folder)


if __name__ == "__main__":
    _serve()

"""Lets one process at a time change a results folder. The system frees the lock of a process that is killed."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from fugunc import stopping
from fugunc.errors import warn
from fugunc.messages.problems import Problem

_NAME = ".fugunc-lock"
_PAUSE_SECONDS = 0.05
_TRIES_BEFORE_A_NOTE = 40


@contextmanager
def held(folder: Path) -> Iterator[None]:
    """Makes the folder if need be, and waits for its turn."""
    path = folder / _NAME
    file = _locked(path)
    try:
        yield
    finally:
        with stopping.postponed():
            # While it is still locked, where the system allows that. Windows deletes no file that anyone has open.
            if os.name == "nt":
                file.close()
            with suppress(OSError):
                path.unlink()
            file.close()


def _locked(path: Path) -> BinaryIO:
    tries = 0
    while (file := _try_to_lock(path)) is None:
        tries += 1
        if tries == _TRIES_BEFORE_A_NOTE:
            cause = f"another run is saving into {path.parent}, and this one waits for it"
            warn([Problem("folder-busy", cause, "give each run its own folder to keep both", str(path.parent))])
        stopping.check()
        time.sleep(_PAUSE_SECONDS)
    return file


def _try_to_lock(path: Path) -> BinaryIO | None:
    import filelock

    path.parent.mkdir(parents=True, exist_ok=True)
    file = path.open("ab")
    try:
        is_locked = filelock.lock_descriptor(file.fileno(), blocking=False)
    except OSError as error:  # some network drives have no locks
        cause = f"{path.parent} cannot be locked ({error.strerror})"
        warn([Problem("no-lock", cause, "let no other run save there at the same time", str(path.parent))])
        return file
    # The one before may have deleted this file since it was opened, and then its lock keeps nobody out.
    with suppress(FileNotFoundError):
        if is_locked and os.path.samestat(os.fstat(file.fileno()), path.stat()):
            return file
    file.close()
    return None

"""Worker processes on this machine. They can be started early, to load their libraries while the scenario is read."""

import gc
import importlib
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from fugunc import stopping
from fugunc.errors import RunError
from fugunc.parallel.workers import wait_for

_WATCH_SECONDS = 0.5
_GRACE_SECONDS = 2
_started: ContextVar["Processes | None"] = ContextVar("started", default=None)


class Processes:
    def __init__(self, count: int, preload: str | None) -> None:
        """Each process first imports the module ``preload``."""
        from multiprocessing import resource_tracker

        import loky

        self.count = count
        environment = {
            "OMP_NUM_THREADS": "1",
            "OPENBLAS_NUM_THREADS": "1",
            "PYTHONFAULTHANDLER": os.environ.get("PYTHONFAULTHANDLER", ""),  # or loky would dump a crashed one's stack
        }
        # In two steps, as starting the helpers that track loky's semaphores lets Ctrl-C through again.
        with _blind_to_the_working_folder():
            with _deaf_to_the_terminal():
                self._pool = loky.ProcessPoolExecutor(
                    count, initializer=_begin, initargs=(os.getpid(), preload), env=environment
                )
                if os.name == "posix":
                    resource_tracker.ensure_running()
            with _deaf_to_the_terminal():
                self._pool.submit(int)  # any first call starts them all

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        with _explained(), stopping.postponed():
            return self._pool.submit(function, *arguments)

    def result(self, future: Any) -> Any:
        with _explained():
            return wait_for(future)

    def end(self) -> None:
        """Kills them, whatever they are doing."""
        if _started.get() is self:
            _started.set(None)
        with stopping.postponed():
            self._pool.shutdown(kill_workers=True)


def standing_by() -> Processes | None:
    """Those that were started around this call."""
    return _started.get()


@contextmanager
def started(count: int, preload: str | None = None) -> Iterator[Processes]:
    """Those that stand by, if they are as many, or else new ones."""
    earlier = standing_by()
    if earlier and earlier.count == count:
        yield earlier
        return
    processes = None
    try:
        with stopping.postponed():
            processes = Processes(count, preload)
        _started.set(processes)
        yield processes
    finally:
        if processes:
            processes.end()
        _started.set(earlier)


@contextmanager
def _explained() -> Iterator[None]:
    import loky

    try:
        yield
    except loky.BrokenProcessPool as error:
        raise RunError(
            "a worker process died, most often for lack of memory",
            code="worker-died",
            remedy="run again with fewer --workers",
            subject="workers",
        ) from error


@contextmanager
def _blind_to_the_working_folder() -> Iterator[None]:
    """Or a new process would take a file of the user's, such as random.py, for Python's own module."""
    earlier = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        del os.environ["PYTHONSAFEPATH"]
        if earlier is not None:
            os.environ["PYTHONSAFEPATH"] = earlier


@contextmanager
def _deaf_to_the_terminal() -> Iterator[None]:
    """Ctrl-C and a hang-up go to the whole group. New processes inherit this, so only the parent answers them."""
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    from_terminal = {signal.SIGINT, signal.SIGHUP}
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, from_terminal)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


def _begin(parent: int, preload: str | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _end_soon)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    gc.set_threshold(100_000)
    if preload:
        importlib.import_module(preload)


def _end_soon(*_: object) -> None:
    """The parent may have got the signal too. It should end us, as it would wait for ever for half a result."""
    threading.Timer(_GRACE_SECONDS, os._exit, [1]).start()


def _end_with(parent: int) -> None:
    """A parent that is killed outright cannot end its workers."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    os._exit(1)

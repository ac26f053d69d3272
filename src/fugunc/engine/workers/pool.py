"""Worker processes on this machine. They can be started early, to load their libraries while the scenario is read."""

import gc
import importlib
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from fugunc.errors import RunError

_IDLE_SECONDS = 120  # that a worker waits, as when it has lost its parent
_started: ContextVar[tuple[int, Any]] = ContextVar("started", default=(0, None))


@contextmanager
def of(workers: int) -> Iterator[Any]:
    """The pool that was started around this call, or else a new one."""
    if _started.get()[0] == workers:
        yield _started.get()[1]
        return
    import loky

    single_threaded = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    environment = single_threaded | {"PYTHONFAULTHANDLER": os.environ.get("PYTHONFAULTHANDLER", "")}  # no dump
    pool = loky.ProcessPoolExecutor(workers, timeout=_IDLE_SECONDS, initializer=_prepare, env=environment)
    token = _started.set((workers, pool))
    try:
        pool.submit(int)  # any first call starts them all
        yield pool
    except loky.BrokenProcessPool as error:
        raise RunError(
            "a worker process died, most often for lack of memory",
            code="worker-died",
            remedy="run again with fewer --workers",
            subject="workers",
        ) from error
    finally:
        _started.reset(token)
        pool.shutdown(kill_workers=True)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops them
    gc.set_threshold(100_000)
    importlib.import_module("fugunc.engine.jobs")

"""A connection to a Dask cluster, whose failures each become one message."""

import logging
import pkgutil
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from fugunc import stopping
from fugunc.errors import InputError, RunError, warn
from fugunc.messages.phrases import in_one_line
from fugunc.messages.problems import Problem
from fugunc.version import __version__

CONNECT_SECONDS = 5
PATIENCE_SECONDS = 120  # with a cluster that has lost its workers, or is silent


@dataclass
class Cluster:
    client: Any
    address: str
    count: int = 1

    def threads(self) -> int:
        with self._in_touch():
            return sum(self.client.nthreads(callback_timeout=PATIENCE_SECONDS).values())

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        with self._in_touch():
            return self.client.submit(function, *arguments, pure=False)

    def result(self, future: Any) -> Any:
        last_seen = time.monotonic()
        while True:
            stopping.check()
            with self._in_touch(), suppress(TimeoutError):
                if (error := future.exception(timeout=CONNECT_SECONDS)) is None:
                    return future.result(timeout=PATIENCE_SECONDS)
                break
            if self.threads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > PATIENCE_SECONDS:
                raise RunError(
                    f"the cluster at {self.address} has lost all its workers",
                    code="no-workers",
                    remedy="start some and run again",
                    subject="scheduler",
                )
        raise self._explained(error)

    def _explained(self, error: BaseException) -> BaseException:
        from distributed import KilledWorker

        if isinstance(error, KilledWorker):
            return RunError(
                f"the workers at {self.address} keep dying, most often for lack of memory",
                code="worker-died",
                remedy="see their logs, and give each more memory or fewer threads",
                subject="scheduler",
            )
        if not isinstance(error, InputError):
            self.check_versions()  # of a worker that joined late
        return error

    def check_versions(self) -> None:
        # A function of the standard library, which a machine can run whatever else it has.
        ask = (pkgutil.resolve_name, "fugunc:__version__")
        with self._in_touch():
            answers = self.client.run(*ask, on_error="return")
            found = {f"the worker at {worker}": answer for worker, answer in answers.items()}
            try:
                found[f"the scheduler at {self.address}"] = self.client.run_on_scheduler(*ask)
            except ImportError as error:
                found[f"the scheduler at {self.address}"] = error
        for who, answer in found.items():
            if isinstance(answer, ImportError) or (isinstance(answer, str) and answer != __version__):
                theirs = f"fugunc {answer}" if isinstance(answer, str) else "no fugunc"
                raise RunError(
                    f"{who} has {theirs} and this is {__version__}",
                    code="version-mismatch",
                    remedy="install the same on all",
                    subject="scheduler",
                )

    @contextmanager
    def _in_touch(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            # Once the client has lost its scheduler, its methods fail in many ways.
            if isinstance(error, OSError | CancelledError) or self.client.status != "running":
                raise RunError(
                    f"the Dask scheduler at {self.address} has gone away",
                    code="no-scheduler",
                    remedy="start it again, or run without --scheduler",
                    subject="scheduler",
                ) from error
            raise RunError(
                f"the cluster at {self.address} failed ({in_one_line(error)})",
                code="cluster-failed",
                remedy="see its logs, and check that all its machines have this one's Python and libraries",
                subject="scheduler",
            ) from error


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        import distributed  # noqa: F401  # first, as it sets up the loggers that are silenced below
    except ImportError:
        remedy = 'install it with: pip install "fugunc[dask]"'
        raise InputError("a scheduler needs Dask", code="missing-extra", remedy=remedy, subject="scheduler") from None
    with _without_logs():
        client, libraries_differ = _client(address, CONNECT_SECONDS)
        try:
            cluster = Cluster(client, address)
            _wait_for_workers(cluster, 2 * CONNECT_SECONDS)
            cluster.count = max(cluster.threads(), 1)
            cluster.check_versions()
            if libraries_differ:
                cause = (
                    "the cluster's Python or libraries differ from this machine's, so the numbers may differ from a "
                    "run here"
                )
                warn([Problem("libraries-differ", cause, "install the same on all", "scheduler")])
            yield cluster
        finally:
            with suppress(Exception):  # a scheduler that has gone takes no leave
                client.close()


def _client(address: str, seconds: float) -> tuple[Any, bool]:
    """A connected client, and whether Dask found that the cluster's libraries differ from ours."""
    from distributed import Client
    from distributed.versions import VersionMismatchWarning

    try:
        _greet(address, seconds)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", VersionMismatchWarning)
            client = Client(address, timeout=seconds, set_as_default=False)
    except Exception:  # whatever else listens there, or whatever is wrong with the address
        raise InputError(
            f"no Dask scheduler answers at {address}",
            code="no-scheduler",
            remedy="start one with `dask scheduler`, and give the address that it prints",
            subject="scheduler",
        ) from None
    return client, any(each.category is VersionMismatchWarning for each in caught)


def _wait_for_workers(cluster: Cluster, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while not cluster.threads():
        if time.monotonic() > deadline:
            raise InputError(
                f"the scheduler at {cluster.address} has no workers",
                code="no-workers",
                remedy=f"start one with `dask worker {cluster.address}`",
                subject="scheduler",
            )
        time.sleep(0.1)


def _greet(address: str, seconds: float) -> None:
    """Dask's client would wait for ever on a port that is open and silent."""
    import asyncio

    from distributed import Security
    from distributed.comm import connect

    async def greeting() -> None:
        connection = await connect(address, seconds, **Security().get_connection_args("client"))
        await connection.close()

    with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already runs a loop
        thread.submit(asyncio.run, asyncio.wait_for(greeting(), 2 * seconds)).result()


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs a traceback for each failure that it also raises."""
    names = {"distributed", "tornado", "asyncio"}
    names |= {name for name in list(logging.root.manager.loggerDict) if name.partition(".")[0] in names}
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)

"""What any kind of workers can do."""

import contextvars
import itertools
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from fugunc import stopping

T = TypeVar("T")
_POLL_SECONDS = 0.2


class Workers(Protocol):
    count: int  # of calls that they make at once

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Starts a call, and gives its future."""

    def result(self, future: Any) -> Any:
        """Waits for what the call returns or raises. A stop ends the wait."""


def in_order(workers: Workers, function: Callable[..., T], calls: Iterable[tuple[Any, ...]]) -> Iterator[T]:
    """The result of each call. Only a few calls are out at a time, so that results cannot pile up."""
    submitted = (workers.submit(function, *arguments) for arguments in calls)
    pending = deque(itertools.islice(submitted, 2 * workers.count + 1))
    while pending:
        pending.extend(itertools.islice(submitted, 1))
        yield workers.result(pending.popleft())


def wait_for(future: "futures.Future[T]") -> T:
    while not futures.wait([future], _POLL_SECONDS).done:
        stopping.check()
    return future.result()


@dataclass
class Threads:
    count: int
    executor: futures.ThreadPoolExecutor

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        # In this thread's context, so that a stop reaches the call.
        return self.executor.submit(contextvars.copy_context().run, function, *arguments)

    def result(self, future: Any) -> Any:
        return wait_for(future)


@contextmanager
def threads(count: int) -> Iterator[Threads]:
    executor = futures.ThreadPoolExecutor(count)
    try:
        yield Threads(count, executor)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)

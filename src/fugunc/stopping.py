"""Stops the work, for Ctrl-C, a request to terminate, a closed terminal or the app's Stop.

Each of these makes a `StopRequest`, and every loop that can take long calls `check`. A signal also raises `Stopped` at
once, which ends a wait or an import. That alone would not do: Python drops an exception that comes within a finalizer,
and libraries turn it into errors of their own.
"""

import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from types import FrameType
from typing import Any

# Only Windows has Ctrl-Break, and it has no hang-up.
SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]

Handler = Callable[[int, FrameType | None], None]


class Stopped(KeyboardInterrupt):
    """The work was asked to stop."""


@dataclass
class StopRequest:
    made: bool = False


_request: ContextVar[StopRequest | None] = ContextVar("stop_request", default=None)


def check() -> None:
    request = _request.get()
    if request and request.made:
        raise Stopped from None


@contextmanager
def on_request(request: StopRequest) -> Iterator[None]:
    """The work within ends with `Stopped` once the request is made, from whichever thread."""
    token = _request.set(request)
    try:
        yield
        check()
    except Exception:
        check()  # it may be the stop in a library's wrapping
        raise
    finally:
        _request.reset(token)


@contextmanager
def on_signals(numbers: Iterable[int] = SIGNALS) -> Iterator[None]:
    """For a command."""
    with on_request(_request.get() or StopRequest()), signals_to(_stop, numbers), _without_dropped_stops():
        yield


@contextmanager
def on_ctrl_c() -> Iterator[None]:
    """For a function that a user's program calls. That program keeps any handler that it has set."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler and _in_main_thread():
        with on_signals([signal.SIGINT]):
            yield
    else:
        yield


@contextmanager
def postponed() -> Iterator[None]:
    """For work that must not be cut off at just any point. A signal takes effect at a `check`, or at the end."""
    ours = [number for number in SIGNALS if signal.getsignal(number) is _stop]
    caught: list[int] = []

    def note(number: int, frame: FrameType | None) -> None:
        caught.append(number)
        if number in ours:
            _make_request()

    try:
        with signals_to(note):
            yield
    finally:
        if caught:
            signal.raise_signal(caught[0])


@contextmanager
def signals_to(handler: Handler, numbers: Iterable[int] = SIGNALS) -> Iterator[None]:
    """An ignored signal stays so, as nohup means it to."""
    earlier = {}
    try:
        for number in numbers if _in_main_thread() else ():
            if signal.getsignal(number) not in (signal.SIG_IGN, None):
                earlier[number] = signal.signal(number, handler)
        yield
    finally:
        for number, other in earlier.items():
            signal.signal(number, other)


def _in_main_thread() -> bool:
    """No other may set a handler."""
    return threading.current_thread() is threading.main_thread()


def _make_request() -> None:
    if request := _request.get():
        request.made = True


def _stop(number: int, frame: FrameType | None) -> None:
    _make_request()
    if not _is_cleaning_up():
        raise Stopped


def _is_cleaning_up() -> bool:
    """After an earlier signal. A second one must not leave the temporary files behind."""
    error = sys.exception()
    while error is not None and not isinstance(error, Stopped):
        error = error.__context__
    return error is not None


@contextmanager
def _without_dropped_stops() -> Iterator[None]:
    """Python prints a traceback for each exception that it drops. The next `check` makes up for these."""
    usual = sys.unraisablehook

    def report(dropped: Any) -> None:
        if dropped.exc_type is not Stopped:
            usual(dropped)

    sys.unraisablehook = report
    try:
        yield
    finally:
        sys.unraisablehook = usual

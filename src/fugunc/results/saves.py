"""A record of what a command has saved, so that its last message is true wherever it fails."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_saved: ContextVar[list[Path] | None] = ContextVar("saved", default=None)


@contextmanager
def recorded() -> Iterator[list[Path]]:
    saved: list[Path] = []
    token = _saved.set(saved)
    try:
        yield saved
    finally:
        _saved.reset(token)


def record(place: Path) -> None:
    if (saved := _saved.get()) is not None:
        saved.append(place)

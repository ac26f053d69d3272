"""Writes an HDF5 file so that neither a full disk nor Ctrl-C can crash the process.

HDF5 does not survive a write that fails: it ends in a segmentation fault when the file is closed. So it is never told.
The error is kept, and raised between two of its calls.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fugunc import stopping


class GuardedFile(io.FileIO):
    """For h5py to write to. Call `check` after each step."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        whole = left = memoryview(data).cast("B")
        try:
            while left and not self.failure:
                left = left[super().write(left) :]
        except OSError as error:
            self.failure = error
        return len(whole)

    def truncate(self, size: int | None = None) -> int:
        try:
            super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error
        return size or 0

    def check(self) -> None:
        stopping.check()
        if self.failure:
            raise self.failure


@contextmanager
def guarded(path: Path) -> Iterator[GuardedFile]:
    # To HDF5, a Ctrl-C within one of the methods above would be a write that failed.
    with stopping.postponed(), GuardedFile(path, "w+") as file:
        try:
            yield file
        finally:
            file.check()

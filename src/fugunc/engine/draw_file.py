"""A temporary file for draws that are too many for memory. It holds plain numbers, one array after the other."""

import math
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import xarray as xr
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from fugunc import stopping
from fugunc.errors import RunError
from fugunc.models.declaration import Array

Shape = tuple[int, int, int]  # cases, replicates, draws
_FLOAT = np.dtype(float)


class DrawFile:
    """It is deleted by `remove`, or else when nothing reads from it any more."""

    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self._size = 0  # bytes
        with _explained(), stopping.postponed():
            folder = Path(tempfile.mkdtemp(prefix="fugunc-"))
            self.file = (folder / "draws").open("w+b")
            self.remove = weakref.finalize(self, _remove, folder, self.file)

    def new_array(self) -> "StoredArray":
        array = StoredArray(self, self._size, self._shape)
        self._size += _FLOAT.itemsize * math.prod(self._shape)
        return array


@dataclass
class StoredArray(BackendArray):
    owner: DrawFile
    offset: int  # bytes
    shape: Shape
    dtype = _FLOAT

    def __setitem__(self, key: tuple[int, slice], values: Array) -> None:
        """Takes whole replicates of one case."""
        case, replicates = key
        first = int(np.ravel_multi_index((case, replicates.start, 0), self.shape))
        file = self.owner.file
        with _explained():
            file.seek(self.offset + first * _FLOAT.itemsize)
            file.write(np.ascontiguousarray(values, _FLOAT).data)
            file.flush()

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER_1VECTOR, self._read)

    def _read(self, key: tuple[Any, ...]) -> Array:
        # Mapped anew for each read, as a lasting map would keep all that was ever read in this process's memory.
        mapped = np.memmap(self.owner.file, _FLOAT, "r", self.offset, self.shape)
        return np.array(xr.Variable(("case", "replicate", "draw"), mapped)[key].values)


def lazy_dataset(variables: dict[str, tuple[Any, StoredArray, Any]], coordinates: dict[str, Any]) -> xr.Dataset:
    """Takes what `xarray.Dataset` takes. Values are read only when they are asked for."""
    lazy = {name: (dims, indexing.LazilyIndexedArray(array), attrs) for name, (dims, array, attrs) in variables.items()}
    return xr.open_dataset(xr.Dataset(lazy, coordinates), engine=_Backend, cache=False)


class _Backend(BackendEntrypoint):
    """Through this, xarray makes the arrays behave as those of any file: they can be copied and assigned to."""

    def open_dataset(self, filename_or_obj: Any, *, drop_variables: Any = None) -> Any:
        return filename_or_obj


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RunError(
            f"the draws could not be written to the temporary folder {tempfile.gettempdir()} ({error.strerror}), "
            "so nothing was saved",
            code="temporary-file-failed",
            remedy="free some space, name another folder in TMPDIR (TEMP on Windows), or use --no-draws",
            subject="draws",
        ) from error


def _remove(folder: Path, file: BinaryIO) -> None:
    with stopping.postponed():
        # First, as Windows deletes no open file. On a full disk it cannot write what it holds, which nobody needs now.
        with suppress(OSError):
            file.close()
        shutil.rmtree(folder, ignore_errors=True)

"""How draws are laid out in a netCDF file."""

from collections.abc import Mapping, Sequence
from typing import Any

import h5netcdf
import h5py
import numpy as np

# A unit such as "d" must not turn numbers into time spans.
OPEN_OPTIONS: dict[str, Any] = {"decode_times": False, "decode_timedelta": False}
IN_MEMORY_BYTES = 200 * 2**20
DIMENSIONS = ("case", "replicate", "draw")
GROUPS = ("draws", "inputs")
_CHUNK = 2**17  # values


def create(
    file: h5netcdf.File, group: str, cases: Sequence[str], shape: tuple[int, ...], attrs: Mapping[str, object]
) -> h5netcdf.Group:
    """An empty group of draws in an open netCDF file; ``attrs`` has those of each variable."""
    created = file.create_group(group)
    created.dimensions = dict(zip(DIMENSIONS, shape, strict=True))
    created.create_variable("case", ("case",), h5py.string_dtype(), data=np.array(cases, dtype=object))
    for dimension, size in zip(DIMENSIONS[1:], shape[1:], strict=True):
        created.create_variable(dimension, (dimension,), data=np.arange(size))
    chunks = (1, min(shape[1], max(_CHUNK // shape[2], 1)), shape[2])
    for name, described in attrs.items():
        variable = created.create_variable(name, DIMENSIONS, float, fillvalue=np.nan, chunks=chunks, fletcher32=True)
        variable.attrs.update(described)
    return created

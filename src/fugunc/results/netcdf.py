"""Writes Datasets as netCDF-4 groups, by h5py: h5netcdf takes several times as long over many variables."""

import itertools
import math
import zlib
from collections.abc import Callable, Iterator

import h5py
import numpy as np
import xarray as xr

_ONLY_A_DIMENSION = "This is a netCDF dimension but not a netCDF variable."  # the format's own mark
_CHUNK = 2**17  # values
_SLAB = 2**22  # values read from a Dataset at once
_WORTH_PACKING = 4096  # bytes


def write_group(
    group: h5py.Group, dataset: xr.Dataset, dimension_ids: Iterator[int], packed: bool, check: Callable[[], None]
) -> None:
    """``check`` is called before each piece, and may raise to end the writing."""
    group.attrs.update(dataset.attrs)
    labels = " ".join(str(name) for name in dataset.coords if name not in dataset.dims)
    stored = {name: _variable(group, str(name), each, packed, check) for name, each in dataset.variables.items()}
    scales = {}
    for name, size in dataset.sizes.items():
        scale = scales[name] = stored[name] if name in stored else group.create_dataset(name, (size,), ">f4")
        scale.make_scale(name if name in stored else f"{_ONLY_A_DIMENSION}{size:10}")
        scale.attrs["_Netcdf4Dimid"] = np.int32(next(dimension_ids))
    for name in (name for name in stored if name not in scales):
        variable = dataset.variables[name]
        for axis, dimension in enumerate(variable.dims):
            h5py.h5ds.attach_scale(stored[name].id, scales[dimension].id, axis)
        if labels and name in dataset.data_vars and "row" in variable.dims:
            stored[name].attrs["coordinates"] = labels


def _variable(
    group: h5py.Group, name: str, variable: xr.Variable, packed: bool, check: Callable[[], None]
) -> h5py.Dataset:
    check()
    if variable.dtype.kind in "OU":
        return group.create_dataset(name, dtype=h5py.string_dtype(), data=variable.values.astype(object))
    packed = packed and variable.nbytes >= _WORTH_PACKING
    # Either way a checksum turns damage into an error, where it would have been a wrong number.
    filters = {"compression": "gzip", "shuffle": True} if packed else {"fletcher32": True}
    chunks = _chunk_shape(variable.shape, _CHUNK)
    stored = group.create_dataset(name, variable.shape, variable.dtype, chunks=chunks, **filters)
    stored.attrs.update(variable.attrs)
    if packed:
        whole = variable.values
        for piece in _pieces(variable.shape, chunks):
            check()
            stored.id.write_direct_chunk([each.start for each in piece], _deflated(whole[piece], chunks))
    else:
        for piece in _pieces(variable.shape, _chunk_shape(variable.shape, _SLAB)):
            check()
            stored[piece] = variable[piece].values
    return stored


def _chunk_shape(shape: tuple[int, ...], most: int) -> tuple[int, ...]:
    """Whole along the last axes, as far as they fit.

    >>> _chunk_shape((17, 8, 2048), 2**16), _chunk_shape((3, 80, 2**17), 2**17)
    ((4, 8, 2048), (1, 1, 131072))
    """
    return tuple(max(min(size, most // math.prod(shape[axis + 1 :])), 1) for axis, size in enumerate(shape))


def _pieces(shape: tuple[int, ...], step: tuple[int, ...]) -> Iterator[tuple[slice, ...]]:
    along = (
        [slice(start, min(start + each, size)) for start in range(0, size, each)]
        for size, each in zip(shape, step, strict=True)
    )
    return itertools.product(*along)


def _deflated(values: np.ndarray, chunks: tuple[int, ...]) -> bytes:
    """For HDF5's shuffle and gzip. Random digits hold no repeats, so not seeking any is over twice as quick."""
    full = np.pad(values, [(0, chunk - size) for chunk, size in zip(chunks, values.shape, strict=True)])
    shuffled = np.ascontiguousarray(full).reshape(-1, 1).view(np.uint8).T.tobytes()
    packer = zlib.compressobj(strategy=zlib.Z_RLE)
    return packer.compress(shuffled) + packer.flush()

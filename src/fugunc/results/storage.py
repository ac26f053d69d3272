"""Reads and writes results.nc."""

import errno
import io
import math
import shutil
from pathlib import Path

import h5netcdf
import h5py
import numpy as np
import xarray as xr

from fugunc.errors import InputError
from fugunc.results import draws as stored_draws
from fugunc.results import migration
from fugunc.results.migration import FORMAT_VERSION

_BUILT_IN_MEMORY = 100 * 2**20  # bytes
_SLAB = 2**22  # draws copied at once
_REQUIRED = ("title", "seed", "scenario", "scenario_text", "versions", "about")


def write(tree: xr.DataTree, path: Path) -> None:
    # HDF5 can crash when a write fails. So a small file is made in memory, and a large one only if it fits.
    if tree.nbytes <= _BUILT_IN_MEMORY:
        content = io.BytesIO()
        _write_tree(tree, content)
        path.write_bytes(content.getbuffer())
    elif shutil.disk_usage(path.parent).free < 1.05 * tree.nbytes:
        raise OSError(errno.ENOSPC, f"{path.name} needs {tree.nbytes / 2**30:.1f} GiB, and the disk has less free")
    else:
        _write_tree(tree, path)


def _write_tree(tree: xr.DataTree, target: Path | io.BytesIO) -> None:
    small = {name: node.to_dataset() for name, node in tree.children.items() if name not in stored_draws.GROUPS}
    with h5netcdf.File(target, "w") as file:
        file.attrs.update(tree.attrs)
        for name, dataset in small.items():
            _write_group(file.create_group(name), dataset)
        for name in stored_draws.GROUPS:
            if name in tree.children:
                _write_draws(file, name, tree[name].to_dataset())


def _write_group(group: h5netcdf.Group, dataset: xr.Dataset) -> None:
    group.attrs.update(dataset.attrs)
    group.dimensions = dict(dataset.sizes)
    labels = " ".join(str(name) for name in dataset.coords if name not in dataset.dims)
    for name, variable in dataset.variables.items():
        if variable.dtype.kind in "OU":
            group.create_variable(name, variable.dims, h5py.string_dtype(), data=variable.values.astype(object))
        else:
            # The checksum turns damage into an error, where it would have been a wrong number.
            group.create_variable(name, variable.dims, data=variable.values, fletcher32=True)
        if labels and name in dataset.data_vars and "row" in variable.dims:
            group[name].attrs["coordinates"] = labels


def _write_draws(file: h5netcdf.File, name: str, draws: xr.Dataset) -> None:
    cases, replicates, each = shape = tuple(draws.sizes[dimension] for dimension in stored_draws.DIMENSIONS)
    attrs = {str(variable): draws[variable].attrs for variable in draws.data_vars}
    group = stored_draws.create(file, name, list(draws["case"].values), shape, attrs)
    across, down = max(_SLAB // (replicates * each), 1), max(_SLAB // each, 1)
    for variable in attrs:
        for case, replicate in np.ndindex(math.ceil(cases / across), math.ceil(replicates / down)):
            slab = (
                slice(case * across, min((case + 1) * across, cases)),
                slice(replicate * down, min((replicate + 1) * down, replicates)),
            )
            group[variable][slab] = draws[variable].variable[slab].values


def read(path: Path) -> xr.DataTree:
    """All of it into memory, except draws too large for that."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file; name the results.nc of a run")
    try:
        with h5netcdf.File(path, "r") as file:
            _check_version(path, file.attrs.get("format_version"))
        tree = xr.open_datatree(path, engine="h5netcdf", **stored_draws.OPEN_OPTIONS, cache=False)
        if any(key not in tree.attrs for key in _REQUIRED) or not {"summary", "details"} <= set(tree.children):
            raise KeyError
        draws = sum(tree[name].nbytes for name in stored_draws.GROUPS if name in tree.children)
        large = draws > stored_draws.IN_MEMORY_BYTES
        for name, node in tree.children.items():
            if not (large and name in stored_draws.GROUPS):
                node.load()
        if not large:
            tree.close()
        migration.upgrade(tree)
    except InputError:
        raise
    except Exception as error:  # HDF5 reports damage as any of a dozen errors
        raise InputError(
            f"{path}: damaged, or not a results file ({type(error).__name__}); restore a copy, or run the "
            "scenario again"
        ) from None
    return tree


def _check_version(path: Path, version: object) -> None:
    if not isinstance(version, int | np.integer) or version < 1:
        raise InputError(f"{path}: not written by fugunc, as it has no format_version; name the results.nc of a run")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {version}, and this fugunc reads up to {FORMAT_VERSION}; upgrade fugunc"
        )

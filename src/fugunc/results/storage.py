"""Reads and writes results.nc."""

import itertools
from pathlib import Path

import h5netcdf
import h5py
import numpy as np
import xarray as xr

from fugunc.errors import InputError
from fugunc.results import draws as stored_draws
from fugunc.results import hdf5_file, migration, netcdf
from fugunc.results.migration import FORMAT_VERSION

_REQUIRED = ("title", "seed", "scenario", "scenario_text", "versions", "about")


def write(tree: xr.DataTree, path: Path) -> None:
    dimension_ids = itertools.count()
    with hdf5_file.guarded(path) as target, h5py.File(target, "w", track_order=True) as file:
        file.attrs.update(tree.attrs)
        for name in sorted(tree.children, key=lambda name: name in stored_draws.GROUPS):
            dataset = tree[name].to_dataset()
            # Draws shrink by only a sixth, which is not worth minutes of waiting.
            packed = name not in stored_draws.GROUPS or dataset.nbytes <= stored_draws.IN_MEMORY_BYTES
            group = file.create_group(name, track_order=True)
            netcdf.write_group(group, dataset, dimension_ids, packed, target.check)


def read(path: Path) -> xr.DataTree:
    """All of it into memory, except draws too large for that."""
    if not path.is_file():
        raise InputError(
            "there is no such file",
            code="file-not-found",
            remedy="name the results.nc of a run",
            subject=path.name,
            place=str(path),
        )
    try:
        with h5netcdf.File(path, "r") as file:
            _check_version(path, file.attrs.get("format_version"))
        # A unit such as "d" must not turn numbers into time spans.
        tree = xr.open_datatree(path, engine="h5netcdf", decode_times=False, decode_timedelta=False, cache=False)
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
            f"damaged, or not a results file ({type(error).__name__})",
            code="damaged-file",
            remedy="restore a copy, or run the scenario again",
            subject=path.name,
            place=str(path),
        ) from None
    return tree


def _check_version(path: Path, version: object) -> None:
    if not isinstance(version, int | np.integer) or version < 1:
        raise InputError(
            "not written by fugunc, as it has no format_version",
            code="foreign-file",
            remedy="name the results.nc of a run",
            subject=path.name,
            place=str(path),
        )
    if version > FORMAT_VERSION:
        raise InputError(
            f"has format version {version}, and this fugunc reads up to {FORMAT_VERSION}",
            code="newer-format",
            remedy="upgrade fugunc",
            subject=path.name,
            place=str(path),
        )

"""Draws of an input from an ArviZ file, such as a PyMC or Stan fit."""

import hashlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from fugunc import limits
from fugunc.errors import InputError
from fugunc.messages.phrases import listed, suggest
from fugunc.models.declaration import Array
from fugunc.reading.text import is_file


def fingerprint(path: Path) -> str:
    """The same for every copy of a file, wherever it lies."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read(path: Path, variable: str, select: Mapping[str, object]) -> Array:
    """By chain and draw."""
    import xarray as xr

    if not is_file(path):
        raise InputError(
            "there is no such file", code="file-not-found", remedy="check the path", subject=path.name, place=str(path)
        )
    try:
        with xr.open_dataset(path, group="posterior", engine="h5netcdf") as posterior:
            names = [str(name) for name in posterior.data_vars]
            if variable not in names:
                raise InputError(
                    f"{path.name} has no variable {variable}",
                    code="unknown-variable",
                    subject=variable,
                    names=names,
                    remedy=suggest(variable, names),
                )
            if posterior[variable].size > 100 * limits.DATA_VALUES:
                raise InputError(
                    f"{variable} in {path.name} has too many values",
                    code="over-limit",
                    subject=variable,
                    remedy="thin the chains",
                )
            draws = posterior[variable].load()
    except InputError:
        raise
    except (OSError, KeyError, ValueError, RuntimeError):
        raise InputError(
            f"{path.name} is not a netCDF file with a posterior group",
            code="unreadable-file",
            subject=path.name,
            remedy="save it from ArviZ",
        ) from None
    try:
        draws = draws.sel(select)
    except (KeyError, ValueError, TypeError, IndexError):
        raise InputError(
            f"{variable} in {path.name} has nothing at {dict(select)}",
            code="empty-selection",
            subject=variable,
            remedy="check select",
        ) from None
    if others := [str(dim) for dim in draws.dims if dim not in ("chain", "draw")]:
        raise InputError(
            f"{variable} also varies by {listed(others)}",
            code="selection-needed",
            subject=variable,
            names=others,
            remedy=f"add select = {{ {others[0]} = ... }}",
        )
    if draws.ndim != 2 or draws.size == 0 or draws.dtype.kind not in "fiu" or not np.isfinite(draws).all():
        raise InputError(
            f"{variable} in {path.name} must be finite numbers by chain and draw",
            code="unusable-draws",
            subject=variable,
            remedy="check the fit",
        )
    return np.asarray(draws.transpose("chain", "draw").values, dtype=float)

"""Writes the file of a calibration."""

import tempfile
from collections.abc import Iterable
from pathlib import Path

import h5py
import xarray as xr

from fugunc import stopping
from fugunc.errors import InputError
from fugunc.results import hdf5_file, saves


def check(path: Path, being_read: Iterable[Path]) -> None:
    """Only an earlier calibration may be overwritten, and none that the scenario reads."""
    if not path.exists():
        return
    if not _is_calibration(path):
        cause = "this is no earlier calibration, so it is left as it is"
    elif any(other.exists() and path.samefile(other) for other in being_read):
        cause = "the scenario reads this calibration as a prior, so it is left as it is"
    else:
        return
    raise InputError(cause, code="file-exists", remedy="name another file", subject=path.name, place=f"--out {path}")


def _is_calibration(path: Path) -> bool:
    try:
        with h5py.File(path, "r") as file:
            return "posterior" in file and "calibration" in file.attrs and "stages" in file.attrs
    except OSError:
        return False


def write(tree: xr.DataTree, path: Path) -> None:
    """Whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".fugunc-") as folder:
        staged = Path(folder) / "calibration.nc"
        with hdf5_file.guarded(staged) as file:
            tree.to_netcdf(file, engine="h5netcdf")
        with stopping.postponed():
            staged.replace(path)
            saves.record(path)

"""Keeps the draws as they come: in memory while they are few, and otherwise in a temporary file."""

import math
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import h5netcdf
import h5py
import numpy as np
import xarray as xr

from fugunc.engine import reported
from fugunc.engine.sampling import SampleLayout
from fugunc.engine.simulation import following_inputs
from fugunc.errors import InputError
from fugunc.models.declaration import Array
from fugunc.results import draws as stored_draws
from fugunc.results.draws import DIMENSIONS, GROUPS, OPEN_OPTIONS, create
from fugunc.scenario.scenario import Case, Scenario


class DrawStore:
    def __init__(self, scenario: Scenario, layout: SampleLayout) -> None:
        specs = scenario.model.quantities
        present = {
            "draws": {name for case in scenario.cases for name in reported.screening(case)},
            "inputs": {name for case in scenario.cases for name in following_inputs(case)},
        }
        self._attrs = {
            group: {name: {"units": s.unit or "1", "long_name": s.label} for name, s in specs.items() if name in names}
            for group, names in present.items()
        }
        self._cases, self._shape = scenario.case_names, (len(scenario.cases), layout.replicates, layout.draws)
        size = 8 * math.prod(self._shape) * sum(map(len, present.values()))
        self._file = None
        if size <= stored_draws.IN_MEMORY_BYTES:
            self._arrays = {g: {n: np.full(self._shape, np.nan) for n in names} for g, names in self._attrs.items()}
            return
        free = shutil.disk_usage(tempfile.gettempdir()).free
        if 2 * size > free:
            raise InputError(
                f"the draws would take {size / 2**30:,.1f} GiB, and as much again while they are saved, but "
                f"{free / 2**30:,.1f} GiB are free",
                code="too-large",
                remedy="use --no-draws, fewer samples, or outputs under [analysis]",
                subject="draws",
            )
        self._path = Path(tempfile.mkdtemp(prefix="fugunc-"), "draws.nc")
        self._open: list[h5netcdf.File | h5py.File] = []
        self._removal = weakref.finalize(self, _remove, self._path.parent, self._open)
        self._file = h5netcdf.File(self._path, "w")
        self._open.append(self._file)
        self._arrays = {g: create(self._file, g, self._cases, self._shape, a).variables for g, a in self._attrs.items()}

    def add(self, place: int, case: Case, replicates: range, draws: Mapping[str, Mapping[str, Array]]) -> None:
        for group, arrays in self._arrays.items():
            for name in arrays:
                # An input that varies only in other cases has its one value here.
                values = draws[group].get(name, case.screening.get(name) if group == "inputs" else None)
                if values is not None:
                    whole = np.broadcast_to(values, (len(replicates), self._shape[2]))
                    arrays[name][place, replicates.start : replicates.stop] = whole

    def discard(self) -> None:
        """After a failure, whose traceback may keep this store alive for long."""
        if self._file is not None:
            self._removal()

    def datasets(self) -> dict[str, xr.Dataset]:
        if self._file is not None:
            self._file.close()
            # The datasets hold the reader, so from here on the file lasts as long as any of them does.
            handle = h5py.File(self._path, "r")
            self._open.append(handle)
            reader = h5netcdf.File(handle, "r", decode_vlen_strings=True)
            weakref.finalize(reader, _remove, self._path.parent, [handle])
            self._removal.detach()
            stores = {group: xr.backends.H5NetCDFStore(reader, group) for group in GROUPS}
            return {group: xr.open_dataset(store, **OPEN_OPTIONS, cache=False) for group, store in stores.items()}
        coordinates = {"case": np.array(self._cases, dtype=object)} | {
            dimension: np.arange(size) for dimension, size in zip(DIMENSIONS[1:], self._shape[1:], strict=True)
        }
        return {
            group: xr.Dataset({n: (DIMENSIONS, a, self._attrs[group][n]) for n, a in arrays.items()}, coordinates)
            for group, arrays in self._arrays.items()
        }


def _remove(folder: Path, files: list[h5netcdf.File | h5py.File]) -> None:
    """Closes first, as Windows deletes no open file."""
    for file in files:
        with suppress(Exception):  # on a full disk HDF5 cannot write what it holds, which nobody needs now
            file.close()
    shutil.rmtree(folder, ignore_errors=True)

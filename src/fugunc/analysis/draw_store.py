"""Keeps the draws as they come: in memory while they are few, and otherwise in a temporary file."""

import math
import shutil
import tempfile
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import h5netcdf
import h5py
import numpy as np
import xarray as xr

from fugunc.analysis import tally
from fugunc.analysis.sampling import Layout
from fugunc.analysis.simulation import following_inputs
from fugunc.errors import InputError
from fugunc.models.declaration import Array
from fugunc.scenario.scenario import Case, Scenario

IN_MEMORY_BYTES = 200 * 2**20
DIMENSIONS = ("case", "replicate", "draw")
GROUPS = ("draws", "inputs")
_CHUNK = 2**17  # values


def create(file: Any, group: str, cases: Sequence[str], shape: tuple[int, ...], attrs: Mapping[str, Any]) -> Any:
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


class DrawStore:
    def __init__(self, scenario: Scenario, layout: Layout) -> None:
        specs = scenario.model.quantities | {tally.SPECIES_AFFECTED.name: tally.SPECIES_AFFECTED}
        present = {
            "draws": {name for case in scenario.cases for name in tally.reported(case)},
            "inputs": {name for case in scenario.cases for name in following_inputs(case)},
        }
        self._attrs = {
            group: {name: {"units": s.unit or "1", "long_name": s.label} for name, s in specs.items() if name in names}
            for group, names in present.items()
        }
        self._cases, self._shape = scenario.case_names, (len(scenario.cases), layout.replicates, layout.draws)
        size = 8 * math.prod(self._shape) * sum(map(len, present.values()))
        self._file = None
        if size <= IN_MEMORY_BYTES:
            self._arrays = {g: {n: np.full(self._shape, np.nan) for n in names} for g, names in self._attrs.items()}
            return
        free = shutil.disk_usage(tempfile.gettempdir()).free
        if 2 * size > free:
            raise InputError(
                f"the draws would take {size / 2**30:,.1f} GiB, and as much again while they are saved, but "
                f"{free / 2**30:,.1f} GiB are free; use --no-draws, fewer samples, or outputs under [analysis]"
            )
        folder = Path(tempfile.mkdtemp(prefix="fugunc-"))
        self._path, self._removal = folder / "draws.nc", weakref.finalize(self, shutil.rmtree, folder, True)
        self._file = h5netcdf.File(self._path, "w")
        self._arrays = {g: create(self._file, g, self._cases, self._shape, a).variables for g, a in self._attrs.items()}

    def add(self, place: int, case: Case, replicates: range, draws: Mapping[str, Mapping[str, Array]]) -> None:
        for group, arrays in self._arrays.items():
            for name in arrays:
                # An input that varies only in other cases has its one value here.
                values = draws[group].get(name, case.screening.get(name) if group == "inputs" else None)
                if values is not None:
                    whole = np.broadcast_to(values, (len(replicates), self._shape[2]))
                    arrays[name][place, replicates.start : replicates.stop] = whole

    def datasets(self) -> dict[str, xr.Dataset]:
        if self._file is not None:
            self._file.close()
            # The datasets hold the reader, so from here on the file lasts as long as any of them does.
            reader = h5netcdf.File(self._path, "r", decode_vlen_strings=True)
            weakref.finalize(reader, shutil.rmtree, self._path.parent, True)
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


# A unit such as "d" must not turn numbers into time spans.
OPEN_OPTIONS: dict[str, Any] = {"decode_times": False, "decode_timedelta": False}

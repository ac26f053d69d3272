"""Keeps the draws as they come: in memory while they are few, and otherwise in a temporary file."""

import math
import shutil
import tempfile
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from fugunc.engine import reported
from fugunc.engine.draw_file import DrawFile, lazy_dataset
from fugunc.engine.sampling import SampleLayout
from fugunc.engine.simulation import following_inputs
from fugunc.errors import InputError
from fugunc.models.declaration import Array
from fugunc.results import draws as stored_draws
from fugunc.results.draws import DIMENSIONS
from fugunc.scenario.scenario import Case, Scenario


class DrawStore:
    def __init__(self, scenario: Scenario, layout: SampleLayout) -> None:
        self._specs = scenario.model.quantities
        self._cases = scenario.case_names
        self._shape = (len(scenario.cases), layout.replicates, layout.draws)
        present = {
            "draws": {name for case in scenario.cases for name in reported.screening(case)},
            "inputs": {name for case in scenario.cases for name in following_inputs(case)},
        }
        size = 8 * math.prod(self._shape) * sum(map(len, present.values()))
        self._file = None
        if size > stored_draws.IN_MEMORY_BYTES:
            _check_free_space(size)
            self._file = DrawFile(self._shape)
        self._arrays: dict[str, dict[str, Any]] = {}
        for group, names in present.items():
            self._arrays[group] = {name: self._new_array() for name in self._specs if name in names}

    def _new_array(self) -> Any:
        return self._file.new_array() if self._file else np.full(self._shape, np.nan)

    def add(self, place: int, case: Case, replicates: range, draws: Mapping[str, Mapping[str, Array]]) -> None:
        for group, arrays in self._arrays.items():
            for name, array in arrays.items():
                # An input that varies only in other cases has its one value here.
                otherwise = case.screening.get(name, np.nan) if group == "inputs" else np.nan
                values = np.broadcast_to(draws[group].get(name, otherwise), (len(replicates), self._shape[2]))
                array[place, replicates.start : replicates.stop] = values

    def discard(self) -> None:
        """After a failure, whose traceback may keep this store alive for long."""
        if self._file:
            self._file.remove()

    def datasets(self) -> dict[str, xr.Dataset]:
        coordinates = {
            "case": np.array(self._cases, dtype=object),
            "replicate": np.arange(self._shape[1]),
            "draw": np.arange(self._shape[2]),
        }
        dataset = lazy_dataset if self._file else xr.Dataset
        found = {}
        for group, arrays in self._arrays.items():
            variables = {name: (DIMENSIONS, array, self._attrs(name)) for name, array in arrays.items()}
            found[group] = dataset(variables, coordinates)
        return found

    def _attrs(self, name: str) -> dict[str, str]:
        return {"units": self._specs[name].unit or "1", "long_name": self._specs[name].label}


def _check_free_space(size: int) -> None:
    free = shutil.disk_usage(tempfile.gettempdir()).free
    if 2 * size > free:
        raise InputError(
            f"the draws would take {size / 2**30:,.1f} GiB, and as much again while they are saved, but "
            f"{free / 2**30:,.1f} GiB are free",
            code="too-large",
            remedy="use --no-draws, fewer samples, or outputs under [analysis]",
            subject="draws",
        )

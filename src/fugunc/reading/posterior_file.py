"""Draws of an input from an ArviZ file, such as a PyMC or Stan fit, or a calibration."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fugunc import limits
from fugunc.errors import InputError
from fugunc.messages.phrases import listed, suggest
from fugunc.models.declaration import Array
from fugunc.reading.calibration_record import ATTRIBUTE, CalibrationRecord, UsedCalibration
from fugunc.reading.text import is_file


@dataclass(frozen=True)
class CalibratedVariable:
    """What a calibration's file says of one variable, beside its draws."""

    calibration: UsedCalibration
    name: str
    unit: str | None  # None where the file does not say
    prior: tuple[float, ...]  # the 5th, 50th and 95th percentiles
    posterior: tuple[float, ...]
    #: Each variable of the file, with the cases that have their own; None where the cases share it.
    variables: Mapping[str, frozenset[str] | None]


def fingerprint(path: Path) -> str:
    """The same for every copy of a file, wherever it lies."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read(path: Path, variable: str, select: Mapping[str, object], group: str = "posterior") -> Array:
    """By chain and draw."""
    import xarray as xr

    if not is_file(path):
        raise InputError(
            "there is no such file", code="file-not-found", remedy="check the path", subject=path.name, place=str(path)
        )
    try:
        with xr.open_dataset(path, group=group, engine="h5netcdf") as posterior:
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
            f"{path.name} is not a netCDF file with a {group} group",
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


def calibrated(path: Path, variable: str, select: Mapping[str, object], chains: Array) -> CalibratedVariable | None:
    """None where the file is no calibration. ``chains`` is what `read` gave for the same arguments."""
    import xarray as xr

    with xr.open_dataset(path, engine="h5netcdf") as root:
        attributes = dict(root.attrs)
    if ATTRIBUTE not in attributes or "stages" not in attributes:
        return None
    try:
        pareto_k = float(attributes["pareto_k"])
        record = CalibrationRecord.model_validate_json(attributes[ATTRIBUTE])
        calibration = UsedCalibration(
            observations=record.observations,
            earlier=record.earlier,
            file=path.name,
            draws=chains.size,
            ess=float(attributes["ess"]),
            pareto_k=pareto_k if math.isfinite(pareto_k) else None,
            stages=int(attributes["stages"]),
        )
        prior = read(path, variable, select, group="prior")
    except (InputError, KeyError, TypeError, ValueError):
        raise InputError(
            f"{path.name} is a calibration, but its record or its prior is damaged",
            code="damaged-file",
            subject=path.name,
            remedy="make it again with fugunc calibrate",
        ) from None

    variables: dict[str, frozenset[str] | None] = {}
    with xr.open_dataset(path, group="posterior", engine="h5netcdf") as posterior:
        unit = posterior[variable].attrs.get("units")
        for name, draws in posterior.data_vars.items():
            variables[str(name)] = None
            if "case" in draws.dims:
                first_draw = draws.isel(chain=0, draw=0).dropna("case")
                variables[str(name)] = frozenset(map(str, first_draw["case"].values))
    return CalibratedVariable(
        calibration, variable, unit, prior=_percentiles(prior), posterior=_percentiles(chains), variables=variables
    )


def _percentiles(draws: Array) -> tuple[float, ...]:
    return tuple(np.quantile(draws, [0.05, 0.5, 0.95]).tolist())

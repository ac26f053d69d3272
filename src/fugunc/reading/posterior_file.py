"""Draws of an input from an ArviZ file, such as a PyMC or Stan fit."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fugunc import limits
from fugunc.errors import InputError, listed, suggest
from fugunc.models.declaration import Array
from fugunc.reading.text import is_file

HIGHEST_R_HAT, LOWEST_ESS = 1.01, 400  # as ArviZ's documentation advises


def read(path: Path, variable: str, select: Mapping[str, Any]) -> Array:
    """By chain and draw."""
    import xarray as xr

    if not is_file(path):
        raise InputError(f"{path}: there is no such file; check the path")
    try:
        with xr.open_dataset(path, group="posterior", engine="h5netcdf") as posterior:
            names = [str(name) for name in posterior.data_vars]
            if variable not in names:
                raise InputError(f"{path.name} has no variable {variable}; {suggest(variable, names)}")
            if posterior[variable].size > 100 * limits.DATA_VALUES:
                raise InputError(f"{variable} in {path.name} has too many values; thin the chains")
            draws = posterior[variable].load()
    except InputError:
        raise
    except (OSError, KeyError, ValueError, RuntimeError):
        raise InputError(f"{path.name} is not a netCDF file with a posterior group; save it from ArviZ") from None
    try:
        draws = draws.sel(select)
    except (KeyError, ValueError, TypeError, IndexError):
        raise InputError(f"{variable} in {path.name} has nothing at {dict(select)}; check select") from None
    if others := [str(dim) for dim in draws.dims if dim not in ("chain", "draw")]:
        raise InputError(f"{variable} also varies by {listed(others)}; add select = {{ {others[0]} = ... }}")
    if draws.ndim != 2 or draws.size == 0 or draws.dtype.kind not in "fiu" or not np.isfinite(draws).all():
        raise InputError(f"{variable} in {path.name} must be finite numbers by chain and draw; check the fit")
    return np.asarray(draws.transpose("chain", "draw").values, dtype=float)


def import_arviz() -> Any:
    """Late, because it takes seconds, and without version 0.23's notice of its successor."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        import arviz

    return arviz


def diagnose(chains: Array) -> list[str]:
    """What is poor about the chains."""
    arviz = import_arviz()
    found = []
    with np.errstate(all="ignore"):
        r_hat = float(arviz.rhat(chains)) if min(chains.shape[0] * 2, chains.shape[1]) >= 4 else None
        ess = float(arviz.ess(chains)) if chains.shape[1] >= 4 else chains.size
    if r_hat is None:
        found.append("R-hat needs two chains or more, so convergence was not checked")
    elif not r_hat <= HIGHEST_R_HAT:
        found.append(f"R-hat is {r_hat:.3f}, above {HIGHEST_R_HAT}, so the chains have not converged; run them longer")
    if not ess >= LOWEST_ESS:
        found.append(f"the effective sample size is {ess:.0f}, below {LOWEST_ESS}, so its tails are rough")
    return found

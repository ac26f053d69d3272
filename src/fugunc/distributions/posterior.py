"""Loads ArviZ, and tells by its diagnostics whether a posterior's chains can be trusted."""

import importlib
import os
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from types import ModuleType

import numpy as np

from fugunc.messages.problems import Problem
from fugunc.models.declaration import Array

# As ArviZ's documentation advises.
HIGHEST_R_HAT = 1.01
LOWEST_ESS = 400

_FEWEST_DRAWS = 4  # in a chain, for ArviZ to diagnose it
# Where platformdirs, which ArviZ asks, looks for the cache folder: on Linux and macOS, and on Windows.
_CACHE_VARIABLES = ("XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA")


@cache
def import_arviz() -> ModuleType:
    """Late, because it takes seconds, and without version 0.23's notice of its successor."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        try:
            return importlib.import_module("arviz")
        except OSError:
            # Version 0.23 notes the day of that notice in the user's cache folder, and fails where it cannot.
            with _temporary_cache_folder():
                return importlib.import_module("arviz")


@contextmanager
def _temporary_cache_folder() -> Iterator[None]:
    before = {name: os.environ[name] for name in _CACHE_VARIABLES if name in os.environ}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ.update(dict.fromkeys(_CACHE_VARIABLES, folder))
        try:
            yield
        finally:
            for name in _CACHE_VARIABLES:
                del os.environ[name]
            os.environ.update(before)


def diagnose(chains: Array) -> list[Problem]:
    """What is poor about the chains, which are the rows."""
    with np.errstate(all="ignore"):
        found = [_convergence_problem(chains), _sample_size_problem(chains)]
    return [problem for problem in found if problem is not None]


def _convergence_problem(chains: Array) -> Problem | None:
    chain_count, draws = chains.shape
    if chain_count < 2 or draws < _FEWEST_DRAWS:
        return Problem("unchecked-convergence", "R-hat needs two chains or more, so convergence was not checked")
    r_hat = float(import_arviz().rhat(chains))
    if r_hat <= HIGHEST_R_HAT:
        return None
    cause = f"R-hat is {r_hat:.3f}, above {HIGHEST_R_HAT}, so the chains have not converged"
    return Problem("unconverged-chains", cause, "run them longer")


def _sample_size_problem(chains: Array) -> Problem | None:
    arviz = import_arviz()
    bulk = float(arviz.ess(chains)) if chains.shape[1] >= _FEWEST_DRAWS else chains.size
    if not bulk >= LOWEST_ESS:  # NaN too
        cause = f"the effective sample size is {bulk:.0f}, below {LOWEST_ESS}, so its tails are rough"
        return Problem("small-effective-sample", cause)
    if chains.shape[1] < _FEWEST_DRAWS:
        return None
    tail = float(arviz.ess(chains, method="tail", prob=(0.05, 0.95)))  # ArviZ 1 has no default for prob
    if tail >= LOWEST_ESS:
        return None
    cause = (
        f"the tail effective sample size is {tail:.0f}, below {LOWEST_ESS}, so its 5th and 95th percentiles are rough"
    )
    return Problem("small-tail-sample", cause, "run the chains longer")

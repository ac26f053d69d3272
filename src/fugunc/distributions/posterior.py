"""Whether a posterior's chains can be trusted, by ArviZ's diagnostics."""

import importlib
import tempfile
import warnings
from types import ModuleType

import numpy as np

from fugunc.models.declaration import Array

HIGHEST_R_HAT, LOWEST_ESS = 1.01, 400  # as ArviZ's documentation advises


def import_arviz() -> ModuleType:
    """Late, because it takes seconds, and without version 0.23's notice of its successor."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        try:
            return importlib.import_module("arviz")
        except OSError:
            return _import_without_cache()


def _import_without_cache() -> ModuleType:
    """Version 0.23 notes the day of that notice in the user's cache folder, and fails where it cannot."""
    from unittest import mock

    # No environment variable moves that folder on every system.
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        mock.patch("platformdirs.user_cache_dir", return_value=folder),
    ):
        return importlib.import_module("arviz")


def diagnose(chains: Array) -> list[str]:
    """What is poor about the chains."""
    arviz = import_arviz()
    found = []
    with np.errstate(all="ignore"):
        r_hat = float(arviz.rhat(chains)) if min(chains.shape[0] * 2, chains.shape[1]) >= 4 else None
        ess = float(arviz.ess(chains)) if chains.shape[1] >= 4 else chains.size
        # ArviZ 1 has no default for prob.
        tail = float(arviz.ess(chains, method="tail", prob=(0.05, 0.95))) if chains.shape[1] >= 4 else chains.size
    if r_hat is None:
        found.append("R-hat needs two chains or more, so convergence was not checked")
    elif not r_hat <= HIGHEST_R_HAT:
        found.append(f"R-hat is {r_hat:.3f}, above {HIGHEST_R_HAT}, so the chains have not converged; run them longer")
    if not ess >= LOWEST_ESS:
        found.append(f"the effective sample size is {ess:.0f}, below {LOWEST_ESS}, so its tails are rough")
    elif not tail >= LOWEST_ESS:
        found.append(
            f"the tail effective sample size is {tail:.0f}, below {LOWEST_ESS}, so its 5th and 95th percentiles are "
            "rough; run the chains longer"
        )
    return found

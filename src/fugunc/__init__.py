"""Probabilistic uncertainty analysis of fugacity-based risk screening.

The names in ``__all__``, and those of ``fugunc.equations`` and ``fugunc.plots``, are the public interface.
"""

import importlib
from typing import TYPE_CHECKING, Any

from fugunc.errors import FuguncWarning, InputError, RunError
from fugunc.version import __version__

if TYPE_CHECKING:
    from fugunc import equations, plots
    from fugunc.api import calibrate, check, open_result, run, salib_problem, screen
    from fugunc.comparison import RunComparison, compare
    from fugunc.loading import load
    from fugunc.models.custom import Input, Model, Output
    from fugunc.result import Result
    from fugunc.scenario.scenario import Scenario

__all__ = [
    "FuguncWarning",
    "Input",
    "InputError",
    "Model",
    "Output",
    "Result",
    "RunComparison",
    "RunError",
    "Scenario",
    "__version__",
    "calibrate",
    "check",
    "compare",
    "equations",
    "load",
    "open_result",
    "plots",
    "run",
    "salib_problem",
    "screen",
]

# Imported on first use, so that `fugunc --help` starts at once.
_HOMES = {
    **dict.fromkeys(("calibrate", "check", "open_result", "run", "salib_problem", "screen"), "api"),
    **dict.fromkeys(("RunComparison", "compare"), "comparison"),
    "load": "loading",
    **dict.fromkeys(("Input", "Model", "Output"), "models.custom"),
    "Result": "result",
    "Scenario": "scenario.scenario",
}


def __getattr__(name: str) -> Any:
    if name in ("equations", "plots"):
        return importlib.import_module(f"fugunc.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'fugunc' has no attribute {name!r}")
    return getattr(importlib.import_module(f"fugunc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

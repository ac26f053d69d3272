"""The report's figures, for your own use.

Each takes a Result and returns the matplotlib Axes that it drew on: ``ax``, or a new one. Where no output or
case is named, it is the one of most concern. Each raises `fugunc.InputError` if the result lacks what it shows.
"""

from fugunc.report.figures.bars import heat_map, intervals, outputs, ranks, shapley, shares, sobol
from fugunc.report.figures.curves import (
    convergence,
    density,
    exceedance,
    joint_probability,
    nested,
    scatter,
    time_course,
    years,
)

__all__ = [
    "convergence", "density", "exceedance", "heat_map", "intervals", "joint_probability", "nested", "outputs",
    "ranks", "scatter", "shapley", "shares", "sobol", "time_course", "years",
]  # fmt: skip

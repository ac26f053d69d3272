"""Years of use and the kinetic worm, stepped and integrated with none of fugunc's closed forms."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar


def background_by_stepping(rate, years, count, interval, depth, tillage_depth):
    """Two layers, day by day, up to the moment before the last year's first application."""
    upper, lower = 0.0, 0.0
    below = max(tillage_depth - depth, 0)
    application_days = {interval * each for each in range(count)}
    for _ in range(years - 1):
        for day in range(365):
            upper = (upper + (day in application_days)) * math.exp(-rate)
            lower *= math.exp(-rate)
        upper = lower = (upper * depth + lower * below) / (depth + below)
    return upper


class Integrated(NamedTuple):
    exposure_peak: float
    exposure_mean: float
    residue_peak: float
    residue_mean: float
    residue_on: object


@cache
def integrated(period, elimination, metabolism, rate, background, count=1, interval=1):
    loss = elimination + metabolism
    # The states are the exposure, the residue and the integral of each.
    matrix = np.array([[-rate, 0, 0, 0], [elimination, -loss, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0]], dtype=float)
    starts = interval * np.arange(count)
    tail = 40 / max(rate, loss)
    lengths = [*np.diff(starts), tail + 2 * period]
    state, pieces = np.array([background, background * elimination / loss, 0, 0]), []
    for length in lengths:
        state = state + np.array([1, 0, 0, 0])
        piece = solve_ivp(
            lambda _, y: matrix @ y, (0, length), state, "LSODA", dense_output=True, rtol=1e-10, atol=1e-18
        )
        pieces.append(piece.sol)
        state = piece.y[:, -1]

    def at(days, which):
        days = np.atleast_1d(days)
        latest = np.searchsorted(starts, days, side="right") - 1
        values = np.empty(len(days))
        for index in np.unique(latest):
            values[latest == index] = pieces[index](days[latest == index] - starts[index])[which]
        return values

    after_each = (starts[:, None] + [0, *np.geomspace(1e-9, 1, 60) * (tail + period)]).ravel()
    grid = np.unique([*after_each, *np.maximum(starts - period, 0), *np.linspace(0, starts[-1], 200)])

    def highest(curve):
        values = curve(grid)
        found = [values.max()]
        # Two humps can be nearer in height than the grid can tell, so each application's is refined.
        latest = np.searchsorted(starts, grid, side="right")
        for application in np.unique(latest):
            best = int(np.argmax(np.where(latest == application, values, -np.inf)))
            for low, high in ((max(best - 1, 0), best), (best, min(best + 1, len(grid) - 1))):
                bounds = grid[low], grid[high]
                found.append(-minimize_scalar(lambda day: -curve(day)[0], bounds=bounds, options={"xatol": 1e-7}).fun)
        return max(found)

    return Integrated(
        exposure_peak=at(starts, 0).max(),
        exposure_mean=highest(lambda day: (at(day + period, 2) - at(day, 2)) / period),
        residue_peak=highest(lambda day: at(day, 1)),
        residue_mean=highest(lambda day: (at(day + period, 3) - at(day, 3)) / period),
        residue_on=lambda days: at(days, 1),
    )

"""Level IV: what follows from one or several doses. Amounts are shares of one dose."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fugunc.models.declaration import Array
from fugunc.models.fugacity.network import Network
from fugunc.models.fugacity.propagator import EXPOSURE, LOST, Propagator

WINDOW = 4.0  # days: the 96 hours of an LC50 test
_BLOCK = 4096  # draws solved together, so that the work stays in the processor's cache

Landing = Mapping[int, Array]  # the share of each dose that starts in a compartment


@dataclass(frozen=True)
class Dosing:
    applications: Array
    interval: Array


class _Course:
    """One block of draws, through its applications."""

    def __init__(self, propagator: Propagator, dosing: Dosing, landing: Landing) -> None:
        self.propagator, self.count, self.interval = propagator, dosing.applications, dosing.interval
        self.last_time = (self.count - 1) * self.interval
        self.dose = np.zeros_like(propagator.rates[:, 0])
        for compartment, share in landing.items():
            self.dose[compartment] = share
        after = [self.dose]
        for _ in range(1, int(self.count.max())):
            after.append(propagator.advance(after[-1], self.interval) + self.dose)
        self._after = np.stack(after)

    def after(self, application: Array) -> Array:
        """The state just after an application, counted from 0."""
        return np.ascontiguousarray(self._after[application.astype(int), :, np.arange(len(application))].T)

    def state(self, time: Array, near: Array) -> Array:
        """The state at ``time``; ``near`` settles which side of an application is meant."""
        application = np.minimum(np.floor(near / self.interval), self.count - 1)
        since = np.maximum(time - application * self.interval, 0)
        return self.propagator.advance(self.after(application), since)

    def weights(self, row: int) -> Array:
        picked = np.zeros_like(self.dose)
        picked[row] = 1
        return picked

    def highest_mean(self, window: float, after_last: Array) -> Array:
        """Of the watched compartment, over ``window`` days. ``after_last`` is a scan from the last application."""
        weights = np.zeros_like(self.dose)
        weights[:LOST] = self.propagator.advance(self.propagator.identity(), np.asarray(window))[EXPOSURE]
        exposure, _ = self.propagator.highest(weights, after_last)
        if self.count.max() > 1:
            exposure = np.maximum(exposure, self._best_window_over_applications(window))
        return exposure / window

    def _best_window_over_applications(self, window: float) -> Array:
        """The highest exposure of a window that opens before the last application.

        A window that closes before it never wins: one interval later it holds the same and one dose more.
        """
        earliest = np.maximum(self.last_time - window, 0)
        reach = min(int(self.count.max()), math.ceil(window / self.interval.min()) + 1)
        recent = self.last_time - np.arange(reach)[:, None] * self.interval
        # Between these, neither end of the window meets an application.
        edges = np.sort(np.clip(np.concatenate([recent, recent - window]), earliest, self.last_time), axis=0)
        best = np.zeros_like(earliest)
        for opens, length in zip(edges, np.diff(edges, axis=0), strict=False):
            if length.any():
                middle = opens + length / 2
                change = self.state(opens + window, middle + window) - self.state(opens, middle)
                states = self.propagator.scan(change, until=float(length.max()))
                best = np.maximum(best, self.propagator.highest(self.weights(EXPOSURE), states, length)[0])
        return best


def peaks(network: Network, dosing: Dosing, landing: Landing, water: int, sediment: int) -> tuple[Array, ...]:
    """Water's peak, its time in days, its highest mean over WINDOW, and sediment's peak, as shares of one dose.

    The mass balances are those of Zitko & McLeese, equation 39, with each dose put in all at once.
    """

    def solve(course: _Course) -> Array:
        propagator = course.propagator
        # Each application leaves more than the one before, so the peaks are at the last or after it.
        states = propagator.scan(course.after(course.count - 1))
        water_peak, delay = propagator.highest(course.weights(water), states)
        sediment_peak, _ = propagator.highest(course.weights(sediment), states)
        return np.stack([water_peak, course.last_time + delay, course.highest_mean(WINDOW, states), sediment_peak])

    return tuple(_over_draws(solve, network, dosing, landing, water))


def highest_means(
    network: Network, dosing: Dosing, landing: Landing, water: int, windows: Sequence[float]
) -> tuple[Array, ...]:
    """Water's highest mean over each window of days, as a share of one dose, by the mass balances of ``peaks``."""

    def solve(course: _Course) -> Array:
        states = course.propagator.scan(course.after(course.count - 1))
        return np.stack([course.highest_mean(float(window), states) for window in windows])

    return tuple(_over_draws(solve, network, dosing, landing, water))


def over_time(network: Network, dosing: Dosing, landing: Landing, duration: float, points: int) -> tuple[Array, ...]:
    """Each compartment's share of one dose at even times from 0 to ``duration`` days, along a new last axis.

    The mass balances are those of ``peaks``.
    """
    spacing = duration / (points - 1)

    def solve(course: _Course) -> Array:
        propagator = course.propagator
        amounts = np.zeros((points, propagator.size, propagator.draws))
        for application in range(int(course.count.max())):
            time = application * course.interval
            first_seen = np.ceil(time / spacing - 1e-9).astype(int)
            arrived = propagator.advance(course.dose, np.maximum(first_seen * spacing - time, 0))
            draws = np.flatnonzero((application < course.count) & (first_seen < points))
            amounts[first_seen[draws], :, draws] += arrived[:LOST, draws].T
        one_step = propagator.advance(propagator.identity(), np.asarray(spacing))[:LOST]
        for point in range(1, points):
            amounts[point] += np.einsum("ikd,kd->id", one_step, amounts[point - 1])
        return amounts

    return tuple(np.moveaxis(_over_draws(solve, network, dosing, landing, 0), 0, -1))


def _over_draws(
    solve: Callable[[_Course], Array], network: Network, dosing: Dosing, landing: Landing, watched: int
) -> Array:
    constants = {pair: flow / network.holding[pair[0]] for pair, flow in (network.transfer or {}).items()}
    parts = [*constants.values(), *network.loss, *landing.values(), dosing.applications, dosing.interval]
    shape = np.broadcast_shapes(*(np.shape(part) for part in parts))
    flat = np.stack([np.broadcast_to(part, shape).ravel() for part in parts]).astype(float)
    size = len(network.holding)
    ends = np.cumsum([len(constants), size, len(landing)])

    def courses() -> Iterator[_Course]:
        for start in range(0, flat.shape[1], _BLOCK):
            rates, losses, shares, (applications, interval) = np.split(flat[:, start : start + _BLOCK], ends)
            transfer = np.zeros((size, size, len(interval)))
            for (origin, to), rate in zip(constants, rates, strict=True):
                transfer[to, origin] = rate
            propagator = Propagator(transfer, losses, watched)
            yield _Course(propagator, Dosing(applications, interval), dict(zip(landing, shares, strict=True)))

    solved = np.concatenate([solve(course) for course in courses()], axis=-1)
    return solved.reshape(solved.shape[:-1] + shape)

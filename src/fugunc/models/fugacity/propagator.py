"""exp(A t) for a network's rate matrix A, for all draws at once.

The exponential is built for times that double, each the square of the one before. All its entries are
shares of an amount, so squaring only adds and multiplies positive numbers. That keeps it accurate where
eigenvectors are not: rates that are equal, zero or many orders apart, and one-way transfers.

The last axis is always the draw. A state's rows are the amounts in the compartments, then the amount
lost so far, then the time integral of the amount in one watched compartment.
"""

import math

import numpy as np

from fugunc.models.declaration import Array, ModelError

LOST, EXPOSURE = -2, -1
_FIRST_STEP = 2.0**-7  # of the fastest time constant; the series and the peak's interpolation need it small
_SERIES_TERMS = 7
_FOREVER = 1e24  # days


class Propagator:
    def __init__(self, transfer: Array, loss: Array, watched: int) -> None:
        """``transfer[to, origin]`` and ``loss[origin]`` are rate constants in 1/d."""
        self.size, self.draws = loss.shape
        diagonal = np.arange(self.size)
        outflow = transfer.sum(axis=0) + loss
        fastest = float(outflow.max())
        if not fastest < 1e30:
            raise ModelError(
                "a rate is too large to compute with",
                code="rate-too-large",
                remedy="check the half-lives and their units",
            )
        self.rates = np.concatenate([transfer, loss[None], np.zeros_like(loss)[None]])
        self.rates[diagonal, diagonal] = -outflow
        self.rates[EXPOSURE, watched] = 1.0
        self._first_time = 2.0 ** math.floor(math.log2(_FIRST_STEP / max(fastest, _FIRST_STEP)))
        self._rungs = [self._series(self.identity(), np.float64(self._first_time))]

    def identity(self) -> Array:
        """One state for each compartment, with all of a unit amount in it."""
        return np.broadcast_to(np.eye(self.size + 2, self.size)[..., None], self.rates.shape)

    def time(self, level: int) -> float:
        return math.ldexp(self._first_time, level)

    def rung(self, level: int) -> Array:
        """The propagator over ``time(level)``."""
        while len(self._rungs) <= level:
            squared = self.apply(self._rungs[-1], self._rungs[-1])
            # Rounding in a column's sum would otherwise double with every squaring.
            squared[:EXPOSURE] /= squared[:EXPOSURE].sum(axis=0)
            self._rungs.append(squared)
        return self._rungs[level]

    def level_of(self, time: float) -> int:
        """The highest level whose time is within ``time``; negative if there is none."""
        return math.frexp(time / self._first_time)[1] - 1 if time > 0 else -1

    def apply(self, propagator: Array, state: Array) -> Array:
        moved = self._product(propagator[: len(state)], state)
        if len(state) > self.size:
            moved[self.size :] += state[self.size :]
        return moved

    def advance(self, state: Array, time: Array) -> Array:
        """The state after ``time``, which may differ between draws."""
        remaining = np.asarray(time)
        for level in range(self.level_of(float(remaining.max())), -1, -1):
            fits = remaining >= self.time(level)
            if fits.any():
                state = np.where(fits, self.apply(self.rung(level), state), state)
                remaining = remaining - fits * self.time(level)
        return self._series(state, remaining) if remaining.any() else state

    def scan(self, state: Array, until: float | None = None) -> Array:
        """The state at time 0 and at each level's time, to ``until``; or else the amounts, until none can rise."""
        if until is None:
            state = state[: self.size]
        states = [state, self.apply(self.rung(0), state)]
        while self.time(len(states) - 2) < (_FOREVER if until is None else until):
            states.append(self.apply(self.rung(len(states) - 1), state))
            # Once every amount has fallen over some span, each later span lies below the one before.
            if until is None and np.all(states[-1] <= states[-2] * (1 - 1e-6)):
                break
        return np.stack(states)

    def highest(self, weights: Array, states: Array, limit: Array | float = math.inf) -> tuple[Array, Array]:
        """The highest ``weights · state`` before ``limit``, and its time, from a ``scan``.

        The time is infinite where the value only levels off.
        """
        slope_weights = np.einsum("id,ijd->jd", weights, self.rates)
        if not weights[self.size :].any():  # then only the amounts need to be carried on
            weights, states = weights[: self.size], states[:, : self.size]
        values = np.einsum("id,tid->td", weights, states)
        rising = np.einsum("jd,tjd->td", slope_weights, states[:, : self.size]) > 0
        times = np.array([0.0, *(self.time(level) for level in range(len(states) - 1))])
        turns = rising[:-1] & ~rising[1:] & (times[:-1, None] < limit)
        promise = np.full(turns.shape[::-1], -np.inf)  # by draw and span
        spans, turning = np.divmod(np.flatnonzero(turns), self.draws)
        promise[turning, spans] = np.maximum(values[spans, turning], values[spans + 1, turning])
        best, when = values[0], np.zeros(self.draws)
        draws = np.arange(self.draws)
        for _ in range(self.size // 2):  # a sum of n exponentials has at most n / 2 maxima
            span = promise.argmax(axis=1)
            found = promise[draws, span] > -np.inf
            if not found.any():
                break
            promise[draws, span] = -np.inf
            start = np.ascontiguousarray(states[span, :, draws].T)
            value, delay = self._summit(weights, slope_weights, start, span - 1)
            better = found & (value > best) & (times[span] + delay <= limit)
            best, when = np.where(better, value, best), np.where(better, times[span] + delay, when)
        levels_off = (times[-1] < limit) & (values[-1] >= best * (1 - 1e-12))
        return np.where(levels_off, values[-1], best), np.where(levels_off, np.inf, when)

    def _summit(self, weights: Array, slope_weights: Array, state: Array, level: Array) -> tuple[Array, Array]:
        """Bisect for the turning point that lies within ``time(level)`` of the state."""

        def slope(at: Array) -> Array:
            return np.einsum("jd,jd->d", slope_weights, at[: self.size])  # type: ignore[no-any-return]

        delay = np.zeros(self.draws)
        for finer in range(int(level.max()) - 1, -1, -1):
            trial = self.apply(self.rung(finer), state)
            climb = (finer < level) & (slope(trial) > 0)
            state = np.where(climb, trial, state)
            delay += climb * self.time(finer)
        before, after = slope(state), slope(self.apply(self.rung(0), state))
        turning = (before > 0) & (after <= 0)
        rest = self.time(0) * np.divide(before, before - after, out=np.zeros(self.draws), where=turning)
        return np.einsum("id,id->d", weights, state) + before * rest / 2, delay + rest

    def _series(self, state: Array, time: Array | np.float64) -> Array:
        """Taylor's series, for a time no longer than the first."""
        term, moved = state, state.copy()
        for power in range(1, _SERIES_TERMS + 1):
            term = self._product(self.rates, term)
            term *= time / power
            moved += term
        return moved

    def _product(self, matrix: Array, state: Array) -> Array:
        return np.einsum("ikd,k...d->i...d", matrix, state[: self.size])  # type: ignore[no-any-return]

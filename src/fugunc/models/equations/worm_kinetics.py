"""A worm as one compartment, which follows dW/dt = ke E − (ke + km) W.

E is the exposure and W the residue, each as a multiple of what a single application gives at equilibrium.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from fugunc.models.declaration import Numbers

_NO_DECAY = 1e-14  # 1/d; slower decay is lost in round-off, so the limit without decay is taken


class _State(NamedTuple):
    day: Numbers  # since the year's first application
    exposure: Numbers
    residue: Numbers
    exposure_integral: Numbers  # since day 0


def _either(condition: object, if_true: _State, if_false: _State) -> _State:
    return _State(*(np.where(np.asarray(condition), one, other) for one, other in zip(if_true, if_false, strict=True)))


@dataclass(frozen=True)
class _Worm:
    elimination: Numbers
    metabolism: Numbers
    decay: Numbers  # in the soil
    background: Numbers
    applications: Numbers
    interval: Numbers

    @property
    def loss(self) -> Numbers:
        return self.elimination + self.metabolism

    def after(self, state: _State, days: Numbers) -> _State:
        """With no application in between."""
        lag = np.exp(-np.minimum(self.decay, self.loss) * days) * exprel(-np.abs(self.loss - self.decay) * days)
        return _State(
            day=state.day + days,
            exposure=state.exposure * np.exp(-self.decay * days),
            residue=state.residue * np.exp(-self.loss * days) + self.elimination * state.exposure * days * lag,
            exposure_integral=state.exposure_integral + state.exposure * days * exprel(-self.decay * days),
        )

    def at_applications(self) -> Iterator[_State]:
        """Just after each. A draw that has fewer applications than others stays at its last."""
        state = _State(0.0, self.background + 1, self.background * self.elimination / self.loss, 0.0)
        yield state
        for done in range(1, int(np.max(self.applications))):
            is_due = np.where(done < self.applications, 1.0, 0.0)
            state = self.after(state, self.interval * is_due)
            state = state._replace(exposure=state.exposure + is_due)
            yield state

    def at_last_application(self) -> _State:
        for state in self.at_applications():
            last = state
        return last

    def days_to_turn(self, straight: Numbers) -> Numbers:
        """Days until a rising residue or mean turns. ``straight`` is the answer where loss and decay are equal."""
        x = np.maximum((self.loss - self.decay) * straight, np.nextafter(-1, 0))
        days: Numbers = straight * np.where(x == 0, 1, np.log1p(x) / x)
        return days

    def or_limit(self, value: Numbers, last: _State) -> Numbers:
        """Without decay the residue rises for ever, towards its steady state."""
        found: Numbers = np.where(self.decay < _NO_DECAY, last.exposure * self.elimination / self.loss, value)[()]
        return found


def steady_state_share(worm_elimination_rate: Numbers, worm_metabolism_rate: Numbers) -> Numbers:
    """Residue in a worm under constant exposure, over that at equilibrium.

    The formula is::

        worm_elimination_rate / (worm_elimination_rate + worm_metabolism_rate)

    Parameters
    ----------
    worm_elimination_rate : float or ndarray
        Rate constant of elimination, 1/d.
    worm_metabolism_rate : float or ndarray
        Rate constant of metabolism, 1/d. It may be 0.

    Returns
    -------
    float or ndarray
        Fraction, without unit.

    References
    ----------
    Derived from one compartment with first-order rates. The split into elimination and metabolism is fugunc's own.

    Examples
    --------
    >>> print(steady_state_share(worm_elimination_rate=0.2, worm_metabolism_rate=0.05))
    0.8
    """
    return worm_elimination_rate / (worm_elimination_rate + worm_metabolism_rate)


def kinetic_worm_peak(
    worm_elimination_rate: Numbers,
    worm_metabolism_rate: Numbers,
    rate_soil: Numbers,
    background: Numbers = 0,
    applications: Numbers = 1,
    application_interval: Numbers = 0,
) -> Numbers:
    """Highest residue in a kinetic worm, over the residue at equilibrium with a single application.

    It comes after the last application. With ke for elimination, K for that plus metabolism, k for decay in soil,
    and the exposure E and the residue W just after that application, the formula is::

        (ke / K) × E × exp(−k × t), at t = ln(1 + (K − k) × u) / (K − k), with u = (1 − K × W / (ke × E)) / k

    Parameters
    ----------
    worm_elimination_rate : float or ndarray
        Rate constant of elimination, 1/d.
    worm_metabolism_rate : float or ndarray
        Rate constant of metabolism, 1/d. It may be 0.
    rate_soil : float or ndarray
        First-order rate constant in soil, 1/d. It may be 0.
    background : float or ndarray, default 0
        ``soil_background`` of the same use. The worm starts at steady state with it.
    applications : float or ndarray, default 1
        Number of equal applications, a whole number.
    application_interval : float or ndarray, default 0
        Time between applications, d.

    Returns
    -------
    float or ndarray
        Ratio, without unit.

    References
    ----------
    Derived from one compartment with first-order rates, the model of OECD Test Guideline 317.

    Examples
    --------
    By hand, where the worm eliminates as fast as the soil decays, the peak is 1 / e:

    >>> value = kinetic_worm_peak(worm_elimination_rate=0.1, worm_metabolism_rate=0, rate_soil=0.1)
    >>> print(f"{value:.4g}")
    0.3679
    """
    worm = _Worm(worm_elimination_rate, worm_metabolism_rate, rate_soil, background, applications, application_interval)
    last = worm.at_last_application()
    with np.errstate(all="ignore"):
        shortfall = 1 - worm.loss * last.residue / (worm.elimination * last.exposure)
        days = worm.days_to_turn(np.maximum(shortfall, 0) / worm.decay)
        return worm.or_limit(worm.after(last, days).residue, last)


def kinetic_worm_mean(
    averaging_period: Numbers,
    worm_elimination_rate: Numbers,
    worm_metabolism_rate: Numbers,
    rate_soil: Numbers,
    background: Numbers = 0,
    applications: Numbers = 1,
    application_interval: Numbers = 0,
) -> Numbers:
    """Highest time-weighted average in a kinetic worm, over the residue at equilibrium with a single application.

    A window that closes before the last application never wins. Of the others, those that open between the same two
    applications have one best opening s. With the symbols of ``kinetic_worm_peak``, and T for the period, the formula
    is::

        highest (ke × ∫E − W(s + T) + W(s)) / (K × T), with the integral from s to s + T

    Parameters
    ----------
    averaging_period : float or ndarray
        Length of the period, d.
    worm_elimination_rate : float or ndarray
        Rate constant of elimination, 1/d.
    worm_metabolism_rate : float or ndarray
        Rate constant of metabolism, 1/d. It may be 0.
    rate_soil : float or ndarray
        First-order rate constant in soil, 1/d. It may be 0.
    background : float or ndarray, default 0
        ``soil_background`` of the same use. The worm starts at steady state with it.
    applications : float or ndarray, default 1
        Number of equal applications, a whole number.
    application_interval : float or ndarray, default 0
        Time between applications, d.

    Returns
    -------
    float or ndarray
        Ratio, without unit.

    References
    ----------
    Derived from one compartment with first-order rates, the model of OECD Test Guideline 317.

    Examples
    --------
    With a half-life of 10 days in both soil and worm, numerical integration gives 0.3383 over 21 days:

    >>> value = kinetic_worm_mean(
    ...     averaging_period=21, worm_elimination_rate=0.0693147, worm_metabolism_rate=0, rate_soil=0.0693147
    ... )
    >>> print(f"{value:.4g}")
    0.3383
    """
    worm = _Worm(worm_elimination_rate, worm_metabolism_rate, rate_soil, background, applications, application_interval)
    last = worm.at_last_application()
    earliest = last.day - averaging_period
    best: Numbers = 0.0
    with np.errstate(all="ignore"):
        for done, applied in enumerate(worm.at_applications(), 1):
            next_day = np.where(done < applications, applied.day + application_interval, np.inf)
            can_win = next_day > earliest
            if can_win.any():
                first = worm.after(applied, np.maximum(earliest - applied.day, 0))
                mean = _best_mean(worm, first, next_day, last, averaging_period)
                best = np.maximum(best, np.where(can_win, mean, 0))
    return worm.or_limit(best, last)


def _best_mean(worm: _Worm, first: _State, next_day: Numbers, last: _State, period: Numbers) -> Numbers:
    """Of the windows that open from ``first`` to ``next_day``, all of which close after the last application."""

    def closing(opening: _State) -> _State:
        return worm.after(last, np.maximum(opening.day - last.day + period, 0))

    def mean(opening: _State, end: _State) -> Numbers:
        taken_up = worm.elimination * (end.exposure_integral - opening.exposure_integral)
        return (taken_up - end.residue + opening.residue) / (worm.loss * period)

    end = closing(first)
    straight = (first.residue - end.residue) / (worm.elimination * (end.exposure - first.exposure))
    turns = np.isfinite(straight) & (straight > 0)
    delay = np.where(turns, np.minimum(worm.days_to_turn(straight), next_day - first.day), 0)
    later = worm.after(first, delay)
    highest: Numbers = np.maximum(mean(first, end), mean(later, closing(later)))
    return highest


def residue_on(
    days: Numbers,
    worm_elimination_rate: Numbers,
    worm_metabolism_rate: Numbers,
    rate_soil: Numbers,
    background: Numbers = 0,
    applications: Numbers = 1,
    application_interval: Numbers = 0,
) -> Numbers:
    """W on some days since the first application. The other arguments are those of ``kinetic_worm_peak``."""
    worm = _Worm(worm_elimination_rate, worm_metabolism_rate, rate_soil, background, applications, application_interval)
    states = worm.at_applications()
    latest = next(states)
    for state in states:
        latest = _either(state.day <= days, state, latest)
    return worm.after(latest, days - latest.day).residue

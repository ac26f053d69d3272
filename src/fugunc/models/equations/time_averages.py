"""Repeated applications and time-weighted averages, under first-order decay."""

import math

import numpy as np
from scipy.special import exprel

from fugunc.models.declaration import Numbers


def accumulation_factor(applications: Numbers, application_interval: Numbers, rate_soil: Numbers) -> Numbers:
    """Applications' worth in the soil just after the last.

    With no decay it is the number of applications. The formula is::

        (1 − exp(−applications × rate_soil × application_interval))
        / (1 − exp(−rate_soil × application_interval))

    Parameters
    ----------
    applications : float or ndarray
        Number of equal applications, a whole number.
    application_interval : float or ndarray
        Time between applications, d.
    rate_soil : float or ndarray
        First-order rate constant in soil, 1/d. It may be 0.

    Returns
    -------
    float or ndarray
        The peak over that of a single application, without unit.

    References
    ----------
    Derived from first-order decay. No publication is followed.

    Examples
    --------
    By hand, three applications a half-life apart leave 1 + 0.5 + 0.25:

    >>> value = accumulation_factor(applications=3, application_interval=10, rate_soil=0.0693147)
    >>> print(f"{value:.3g}")
    1.75
    """
    decay = rate_soil * application_interval
    total: Numbers = applications * exprel(-applications * decay) / exprel(-decay)
    return total


def mean_over_peak(rate_soil: Numbers, averaging_period: Numbers) -> Numbers:
    """Time-weighted average after one application, over the peak.

    With no decay it is 1. The formula is::

        (1 − exp(−rate_soil × averaging_period)) / (rate_soil × averaging_period)

    Parameters
    ----------
    rate_soil : float or ndarray
        First-order rate constant in soil, 1/d. It may be 0.
    averaging_period : float or ndarray
        Length of the period, d.

    Returns
    -------
    float or ndarray
        Ratio, without unit.

    References
    ----------
    Derived from first-order decay. No publication is followed.

    Examples
    --------
    By hand, a half-life of 10 days over 21 days gives (1 − 0.2333) / 1.4556:

    >>> value = mean_over_peak(rate_soil=0.0693147, averaging_period=21)
    >>> print(f"{value:.4g}")
    0.5267
    """
    mean: Numbers = exprel(-rate_soil * averaging_period)
    return mean


def highest_mean_over_peak(
    rate_soil: Numbers,
    averaging_period: Numbers,
    applications: Numbers,
    application_interval: Numbers,
    background: Numbers = 0,
) -> Numbers:
    """Highest time-weighted average of repeated applications, over the peak after the last.

    Between applications a window's mean moves one way, so the best window opens at an application. One that closes
    before the last application never wins. The formula is::

        C(t) = background × exp(−rate_soil × t)
               + Σ exp(−rate_soil × time since the application), over the applications so far
        highest mean of C(t) over averaging_period / highest C(t)

    Parameters
    ----------
    rate_soil : float or ndarray
        First-order rate constant in soil, 1/d. It may be 0.
    averaging_period : float or ndarray
        Length of the period, d.
    applications : float or ndarray
        Number of equal applications, a whole number.
    application_interval : float or ndarray
        Time between applications, d.
    background : float or ndarray, default 0
        ``soil_background`` of the same use: what earlier years have left just before the first application.

    Returns
    -------
    float or ndarray
        Ratio, without unit.

    References
    ----------
    Derived from first-order decay. No publication is followed.

    Examples
    --------
    By hand, for two applications a half-life of 10 days apart, the 20 days from the first have a mean of (0.75 +
    0.5) / 1.386, and the peak is 1.5:

    >>> value = highest_mean_over_peak(
    ...     rate_soil=0.0693147, averaging_period=20, applications=2, application_interval=10
    ... )
    >>> print(f"{value:.3g}")
    0.601
    """

    def integral(days: Numbers) -> Numbers:
        return days * mean_over_peak(rate_soil, days)

    def just_after(count: Numbers) -> Numbers:
        left: Numbers = background * np.exp(-rate_soil * np.maximum(count - 1, 0) * application_interval)
        return accumulation_factor(count, application_interval, rate_soil) + left

    best: Numbers = 0.0
    later_ones: Numbers = 0.0  # what the applications after the window's opening add to its integral
    most_in_window = int(min(np.max(applications), math.ceil(np.max(averaging_period / application_interval))))
    for later in range(most_in_window):
        if later:
            later_ones = later_ones + integral(np.maximum(averaging_period - later * application_interval, 0))
        present = just_after(np.maximum(applications - later, 0))
        best = np.maximum(best, np.where(later < applications, present * integral(averaging_period) + later_ones, 0))
    return best / averaging_period / just_after(applications)

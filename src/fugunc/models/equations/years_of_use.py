"""What earlier years of use leave in the soil."""

import numpy as np
from scipy.special import exprel

from fugunc.models.declaration import Numbers

YEAR = 365  # days


def earlier_years_factor(years_of_use: Numbers, rate_soil: Numbers) -> Numbers:
    """Sum of the peaks of all earlier years, as they stand at the latest of them, over that of the first year.

    With no decay it is the number of earlier years. At the plateau the numerator is 1. The formula is::

        (1 − exp(−365 × rate_soil × (years_of_use − 1))) / (1 − exp(−365 × rate_soil))

    Parameters
    ----------
    years_of_use : float or ndarray
        Years with the same applications, the assessed one included: a whole number, or ``inf`` for the plateau.
    rate_soil : float or ndarray
        First-order rate constant in soil, 1/d. It may be 0, except at the plateau.

    Returns
    -------
    float or ndarray
        Ratio, without unit.

    References
    ----------
    Derived from first-order decay. For one application a year it leads to the accumulated concentration of EFSA
    (2012, 2015), as R's pfm codes it.

    Examples
    --------
    By hand, with a half-life of one year, three earlier years leave 1 + 0.5 + 0.25:

    >>> value = earlier_years_factor(years_of_use=4, rate_soil=0.693147 / 365)
    >>> print(f"{value:.3g}")
    1.75
    """
    decay = YEAR * rate_soil
    earlier = years_of_use - 1
    with np.errstate(divide="ignore", invalid="ignore"):
        so_far = earlier * exprel(-decay * earlier) / exprel(-decay)
        plateau = -1 / np.expm1(-decay)
    total: Numbers = np.where(np.isinf(years_of_use), plateau, so_far)[()]
    return total


def tillage_dilution(depth: Numbers, tillage_depth: Numbers) -> Numbers:
    """Share of the earlier years' residue that tillage leaves within the mixing depth.

    Tillage that is no deeper than the mixing depth dilutes nothing. The formula is::

        min(1, depth / tillage_depth)

    Parameters
    ----------
    depth : float or ndarray
        Mixing depth, cm.
    tillage_depth : float or ndarray
        Depth to which the soil is mixed just before each year's first application, cm.

    Returns
    -------
    float or ndarray
        Fraction, without unit.

    References
    ----------
    Derived from even mixing, as in the accumulated concentration of EFSA (2012, 2015) that R's pfm codes.

    Examples
    --------
    >>> print(tillage_dilution(depth=5, tillage_depth=20))
    0.25
    """
    share: Numbers = np.minimum(1.0, depth / tillage_depth)
    return share


def soil_background(
    tillage_factor: Numbers,
    first_year: Numbers,
    earlier_years: Numbers,
    rate_soil: Numbers,
    applications: Numbers = 1,
    application_interval: Numbers = 0,
) -> Numbers:
    """Applications' worth that earlier years have left, just before the last year's first application.

    The formula is::

        tillage_factor × first_year × earlier_years
        × exp(−rate_soil × (365 − (applications − 1) × application_interval))

    Parameters
    ----------
    tillage_factor : float or ndarray
        ``tillage_dilution``, or 1 without tillage.
    first_year : float or ndarray
        The first year's peak in applications' worth: 1 for a single application, or else ``accumulation_factor``.
    earlier_years : float or ndarray
        ``earlier_years_factor``, without unit.
    rate_soil : float or ndarray
        First-order rate constant in soil, 1/d. It may be 0.
    applications : float or ndarray, default 1
        Number of equal applications in a year, a whole number.
    application_interval : float or ndarray, default 0
        Time between applications, d. All of a year's intervals must fit into 365 days.

    Returns
    -------
    float or ndarray
        Concentration over that from a single application, without unit.

    References
    ----------
    Derived from first-order decay. No publication is followed for several applications a year.

    Examples
    --------
    By hand, with a half-life of one year, half of 1.75 is left, and tillage leaves a quarter of that:

    >>> value = soil_background(tillage_factor=0.25, first_year=1, earlier_years=1.75, rate_soil=0.693147 / 365)
    >>> print(f"{value:.3g}")
    0.219
    """
    days_since_last = YEAR - (applications - 1) * application_interval
    left: Numbers = tillage_factor * first_year * earlier_years * np.exp(-rate_soil * days_since_last)
    return left

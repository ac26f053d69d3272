"""What sprays, granules and treated seed leave on food and on the ground."""

import numpy as np

from fugunc.models.declaration import Numbers
from fugunc.models.equations.time_averages import accumulation_factor

ACRE = 0.40468564224  # ha
POUND = 0.45359237  # kg
SQUARE_FOOT = 0.09290304  # m2


def peak_foliar_load(
    first_application_rate: Numbers,
    application_rate: Numbers,
    applications: Numbers,
    application_interval: Numbers,
    rate_foliage: Numbers,
) -> Numbers:
    """The most that is on foliage at any time: just after the first spray, or just after the last.

    The formula is::

        q = exp(−rate_foliage × application_interval)
        max(first_application_rate,
            first_application_rate × q^(applications − 1) + application_rate × (1 − q^(applications − 1)) / (1 − q))

    Parameters
    ----------
    first_application_rate : float or ndarray
        Rate of the first application, kg/ha.
    application_rate : float or ndarray
        Rate of each later application, kg/ha.
    applications : float or ndarray
        Number of applications, with the first; a whole number.
    application_interval : float or ndarray
        Time between applications, d.
    rate_foliage : float or ndarray
        First-order rate constant on foliage, 1/d. It may be 0.

    Returns
    -------
    float or ndarray
        Load, kg/ha. Times a residue per unit dose, it gives the residue on a food.

    References
    ----------
    US EPA's T-REX, which adds the sprays up day by day.

    Examples
    --------
    By hand, 2 kg/ha and then twice 1.5 kg/ha, a half-life apart, leave 0.5 + 0.75 + 1.5:

    >>> value = peak_foliar_load(2, 1.5, applications=3, application_interval=10, rate_foliage=0.0693147)
    >>> print(f"{value:.4g}")
    2.75
    """
    later = applications - 1
    of_first = first_application_rate * np.exp(-later * rate_foliage * application_interval)
    of_later = application_rate * accumulation_factor(later, application_interval, rate_foliage)
    peak: Numbers = np.maximum(first_application_rate, of_first + of_later)
    return peak


def pounds_per_acre(rate: Numbers) -> Numbers:
    """A rate in the unit that the Kenaga values are per.

    The formula is::

        rate × 0.40468564224 / 0.45359237

    Parameters
    ----------
    rate : float or ndarray
        Active ingredient over the whole field, kg/ha.

    Returns
    -------
    float or ndarray
        The rate, lb/acre.

    References
    ----------
    The international acre and pound, which are exact in hectares and kilograms.

    Examples
    --------
    By hand, 0.4047 / 0.4536:

    >>> value = pounds_per_acre(rate=1)
    >>> print(f"{value:.4g}")
    0.8922
    """
    return rate * ACRE / POUND


def highest_rate(first_application_rate: Numbers, application_rate: Numbers, applications: Numbers) -> Numbers:
    """The highest rate of a single application. With one application it is the first rate.

    The formula is::

        max(first_application_rate, application_rate × min(1, applications − 1))

    Parameters
    ----------
    first_application_rate : float or ndarray
        Rate of the first application, kg/ha.
    application_rate : float or ndarray
        Rate of each later application, kg/ha.
    applications : float or ndarray
        Number of applications, with the first; a whole number.

    Returns
    -------
    float or ndarray
        Rate, kg/ha.

    References
    ----------
    US EPA's T-REX.

    Examples
    --------
    The later rate counts from the second application on:

    >>> value = highest_rate(first_application_rate=1, application_rate=1.5, applications=2)
    >>> print(f"{value:.4g}")
    1.5
    """
    highest: Numbers = np.maximum(first_application_rate, application_rate * np.minimum(1.0, applications - 1))
    return highest


def broadcast_surface_load(rate: Numbers, incorporated_fraction: Numbers) -> Numbers:
    """What an application to the whole field leaves on the surface.

    The formula is::

        100 × rate × (1 − incorporated_fraction)

    Parameters
    ----------
    rate : float or ndarray
        Active ingredient over the whole field, kg/ha.
    incorporated_fraction : float or ndarray
        The share that is buried, from 0 to 1.

    Returns
    -------
    float or ndarray
        Load, mg/m2.

    References
    ----------
    US EPA's T-REX, which buries nothing unless there is a band.

    Examples
    --------
    By hand, 90% of 200 mg/m2:

    >>> value = broadcast_surface_load(rate=2, incorporated_fraction=0.1)
    >>> print(f"{value:.4g}")
    180
    """
    return 100 * rate * (1 - incorporated_fraction)


def banded_surface_load(
    rate: Numbers, row_spacing: Numbers, band_width: Numbers, incorporated_fraction: Numbers
) -> Numbers:
    """What an application in bands leaves on the surface of a band.

    The formula is::

        100 × rate × row_spacing / band_width × (1 − incorporated_fraction)

    Parameters
    ----------
    rate : float or ndarray
        Active ingredient over the whole field, kg/ha.
    row_spacing : float or ndarray
        From one row's centre to the next, cm.
    band_width : float or ndarray
        Width of the treated strip, cm.
    incorporated_fraction : float or ndarray
        The share that is buried, from 0 to 1.

    Returns
    -------
    float or ndarray
        Load, mg/m2.

    References
    ----------
    US EPA's T-REX.

    Examples
    --------
    By hand, 180 mg/m2 gathered on a fifth of the field:

    >>> value = banded_surface_load(rate=2, row_spacing=75, band_width=15, incorporated_fraction=0.1)
    >>> print(f"{value:.4g}")
    900
    """
    return broadcast_surface_load(rate, incorporated_fraction) * row_spacing / band_width


def seed_surface_load(seed_concentration: Numbers, seeding_rate: Numbers) -> Numbers:
    """What treated seed brings to the surface, if none is buried.

    The formula is::

        seed_concentration × seeding_rate / 10000

    Parameters
    ----------
    seed_concentration : float or ndarray
        Active ingredient on the seed, mg/kg.
    seeding_rate : float or ndarray
        Seed sown, kg/ha.

    Returns
    -------
    float or ndarray
        Load, mg/m2.

    References
    ----------
    US EPA's T-REX, which takes 2.2 lb for a kilogram and so comes out 0.21% higher.

    Examples
    --------
    By hand, 50,000 mg on a hectare:

    >>> value = seed_surface_load(seed_concentration=500, seeding_rate=100)
    >>> print(f"{value:.4g}")
    5
    """
    return seed_concentration * seeding_rate / 10_000


def ld50s_per_square_foot(surface_load: Numbers, ld50: Numbers, *, body_weight: Numbers) -> Numbers:
    """How many median lethal doses for one animal lie on a square foot.

    The formula is::

        surface_load × 0.09290304 / (ld50 × body_weight / 1000)

    Parameters
    ----------
    surface_load : float or ndarray
        Active ingredient on the surface, mg/m2.
    ld50 : float or ndarray
        LD50 at the animal's weight, mg/kg.
    body_weight : float or ndarray
        Weight of the assessed animal, g.

    Returns
    -------
    float or ndarray
        The area RQ, without unit.

    References
    ----------
    US EPA's T-REX.

    Examples
    --------
    By hand, 9.29 mg over 2 mg:

    >>> value = ld50s_per_square_foot(surface_load=100, ld50=100, body_weight=20)
    >>> print(f"{value:.4g}")
    4.645
    """
    return surface_load * SQUARE_FOOT / (ld50 * body_weight / 1000)


def dose_from_whole_prey(residue: Numbers, prey_weight: Numbers, *, body_weight: Numbers) -> Numbers:
    """The daily dose of an animal that eats one whole prey a day.

    The formula is::

        residue × prey_weight / body_weight

    Parameters
    ----------
    residue : float or ndarray
        Concentration in the prey, mg/kg.
    prey_weight : float or ndarray
        Weight of the prey, g.
    body_weight : float or ndarray
        Weight of the assessed animal, g.

    Returns
    -------
    float or ndarray
        Dose, mg/kg/day.

    References
    ----------
    US EPA's T-HERPS, for amphibians that eat mammals.

    Examples
    --------
    By hand, a prey of a quarter of the animal's weight:

    >>> value = dose_from_whole_prey(residue=100, prey_weight=35, body_weight=140)
    >>> print(f"{value:.4g}")
    25
    """
    return residue * prey_weight / body_weight

"""Transfer between compartments, and loss from them. A D value times a fugacity is a flow."""

from fugunc.models.declaration import Numbers


def film_transport(diffusivity: Numbers, capacity: Numbers, film_thickness: Numbers) -> Numbers:
    """Transport by diffusion through a still film, L.

    The formula is::

        diffusivity / film_thickness × capacity

    Parameters
    ----------
    diffusivity : float or ndarray
        Diffusivity in the phase, m2/yr.
    capacity : float or ndarray
        Fugacity capacity of the phase, mol/(m3 atm).
    film_thickness : float or ndarray
        Thickness of the film, m.

    Returns
    -------
    float or ndarray
        L, mol/(m2 atm yr).

    References
    ----------
    Zitko & McLeese (1980), equation 47.

    Examples
    --------
    By hand, for the forest's air, 1.6e5 × 40:

    >>> value = film_transport(diffusivity=160, capacity=40, film_thickness=0.001)
    >>> print(f"{value:.3g}")
    6.4e+06
    """
    return diffusivity / film_thickness * capacity


def two_film_transfer(area: Numbers, one_side: Numbers, other_side: Numbers) -> Numbers:
    """D value of an interface with a film on each side.

    The formula is::

        area × one_side × other_side / (one_side + other_side)

    Parameters
    ----------
    area : float or ndarray
        Contact area, m2.
    one_side : float or ndarray
        Transport through the film on one side, mol/(m2 atm yr), from ``film_transport``.
    other_side : float or ndarray
        Transport through the film on the other side, mol/(m2 atm yr).

    Returns
    -------
    float or ndarray
        D value, mol/(atm yr).

    References
    ----------
    Zitko & McLeese (1980), equation 44.

    Examples
    --------
    By hand, 100 × 18 / 9:

    >>> value = two_film_transfer(area=100, one_side=3, other_side=6)
    >>> print(f"{value:.3g}")
    200
    """
    return area * one_side * other_side / (one_side + other_side)


def parallel_transport(
    first_velocity: Numbers, first_capacity: Numbers, second_velocity: Numbers, second_capacity: Numbers
) -> Numbers:
    """Transport by two processes side by side, such as rain and the settling of aerosol.

    The formula is::

        first_velocity × first_capacity + second_velocity × second_capacity

    Parameters
    ----------
    first_velocity : float or ndarray
        Velocity of the first process, m/h.
    first_capacity : float or ndarray
        Fugacity capacity of what the first process moves, mol/(m3 atm).
    second_velocity : float or ndarray
        Velocity of the second process, m/h.
    second_capacity : float or ndarray
        Fugacity capacity of what the second process moves, mol/(m3 atm).

    Returns
    -------
    float or ndarray
        Transport, mol/(m2 atm h).

    References
    ----------
    Not read from a publication. It is part of the EQC region, which reproduces Level III runs of US EPA's EPI Suite
    within 1%.

    Examples
    --------
    By hand, 0.1 + 0.6:

    >>> value = parallel_transport(
    ...     first_velocity=1e-4, first_capacity=1000, second_velocity=6e-10, second_capacity=1e9
    ... )
    >>> print(f"{value:.3g}")
    0.7
    """
    return first_velocity * first_capacity + second_velocity * second_capacity


def parallel_transfer(
    area: Numbers, first_velocity: Numbers, first_capacity: Numbers, second_velocity: Numbers, second_capacity: Numbers
) -> Numbers:
    """D value of two processes side by side, such as runoff and erosion.

    The formula is::

        area × (first_velocity × first_capacity + second_velocity × second_capacity)

    Parameters
    ----------
    area : float or ndarray
        Contact area, m2.
    first_velocity : float or ndarray
        Velocity of the first process, m/h.
    first_capacity : float or ndarray
        Fugacity capacity of what the first process moves, mol/(m3 atm).
    second_velocity : float or ndarray
        Velocity of the second process, m/h.
    second_capacity : float or ndarray
        Fugacity capacity of what the second process moves, mol/(m3 atm).

    Returns
    -------
    float or ndarray
        D value, mol/(atm h).

    References
    ----------
    Not read from a publication. It is part of the EQC region, which reproduces Level III runs of US EPA's EPI Suite
    within 1%.

    Examples
    --------
    By hand, 100 × (0.05 + 0.01):

    >>> value = parallel_transfer(
    ...     area=100, first_velocity=5e-5, first_capacity=1000, second_velocity=1e-8, second_capacity=1e6
    ... )
    >>> print(f"{value:.3g}")
    6
    """
    return area * parallel_transport(first_velocity, first_capacity, second_velocity, second_capacity)


def volatilisation_from_water(
    area: Numbers, air_side_velocity: Numbers, z_air: Numbers, water_side_velocity: Numbers, z_water: Numbers
) -> Numbers:
    """D value from water to air, through the films of both in series.

    The formula is::

        area / (1 / (air_side_velocity × z_air) + 1 / (water_side_velocity × z_water))

    Parameters
    ----------
    area : float or ndarray
        Contact area, m2.
    air_side_velocity : float or ndarray
        Mass transfer coefficient on the air's side, m/h.
    z_air : float or ndarray
        Fugacity capacity of air, mol/(m3 atm).
    water_side_velocity : float or ndarray
        Mass transfer coefficient on the water's side, m/h.
    z_water : float or ndarray
        Fugacity capacity of water, mol/(m3 atm).

    Returns
    -------
    float or ndarray
        D value, mol/(atm h).

    References
    ----------
    Not read from a publication. It is part of the EQC region, which reproduces Level III runs of US EPA's EPI Suite
    within 1%.

    Examples
    --------
    By hand, 10 / (1 / 200 + 1 / 50):

    >>> value = volatilisation_from_water(
    ...     area=10, air_side_velocity=5, z_air=40, water_side_velocity=0.05, z_water=1000
    ... )
    >>> print(f"{value:.3g}")
    400
    """
    return area / (1 / (air_side_velocity * z_air) + 1 / (water_side_velocity * z_water))


def volatilisation_from_soil(
    area: Numbers, air_side_velocity: Numbers, z_air: Numbers, soil_diffusion: Numbers
) -> Numbers:
    """D value from soil to air, through the soil and the air above it in series.

    The formula is::

        area / (1 / (air_side_velocity × z_air) + 1 / soil_diffusion)

    Parameters
    ----------
    area : float or ndarray
        Contact area, m2.
    air_side_velocity : float or ndarray
        Mass transfer coefficient on the air's side, m/h.
    z_air : float or ndarray
        Fugacity capacity of air, mol/(m3 atm).
    soil_diffusion : float or ndarray
        Diffusion through the soil's air and water, mol/(m2 atm h), from ``parallel_transport``.

    Returns
    -------
    float or ndarray
        D value, mol/(atm h).

    References
    ----------
    Not read from a publication. It is part of the EQC region, which reproduces Level III runs of US EPA's EPI Suite
    within 1%.

    Examples
    --------
    By hand, 10 / (1 / 200 + 1 / 50):

    >>> value = volatilisation_from_soil(area=10, air_side_velocity=5, z_air=40, soil_diffusion=50)
    >>> print(f"{value:.3g}")
    400
    """
    return area / (1 / (air_side_velocity * z_air) + 1 / soil_diffusion)


def absorption_and_deposition(volatilisation: Numbers, area: Numbers, deposition: Numbers) -> Numbers:
    """D value from air to water or soil.

    Absorption has the D value of volatilisation. Rain and aerosol add to it. The formula is::

        volatilisation + area × deposition

    Parameters
    ----------
    volatilisation : float or ndarray
        D of volatilisation from the same surface, mol/(atm h).
    area : float or ndarray
        Contact area, m2.
    deposition : float or ndarray
        Transport by rain and aerosol, mol/(m2 atm h), from ``parallel_transport``.

    Returns
    -------
    float or ndarray
        D value, mol/(atm h).

    References
    ----------
    Not read from a publication. It is part of the EQC region, which reproduces Level III runs of US EPA's EPI Suite
    within 1%.

    Examples
    --------
    By hand, 400 + 7:

    >>> value = absorption_and_deposition(volatilisation=400, area=10, deposition=0.7)
    >>> print(f"{value:.3g}")
    407
    """
    return volatilisation + area * deposition


def loss_rate(degradation_rate: Numbers, residence_time: Numbers) -> Numbers:
    """Rate constant of loss from a compartment, by degradation and outflow.

    The formula is::

        degradation_rate + 1 / residence_time

    Parameters
    ----------
    degradation_rate : float or ndarray
        First-order rate constant of degradation, 1/d.
    residence_time : float or ndarray
        Residence time in the compartment, d.

    Returns
    -------
    float or ndarray
        Rate constant, 1/d.

    References
    ----------
    Outflow is treated as degradation, as in Zitko & McLeese (1980), equation 28.

    Examples
    --------
    By hand, 0.1 + 0.25:

    >>> value = loss_rate(degradation_rate=0.1, residence_time=4)
    >>> print(f"{value:.3g}")
    0.35
    """
    return degradation_rate + 1 / residence_time

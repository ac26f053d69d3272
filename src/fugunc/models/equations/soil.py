"""Concentrations in soil and its pore water."""

from fugunc.models.declaration import Numbers


def soil_concentration_from_rate(
    application_rate: Numbers, accumulation: Numbers, depth: Numbers, bulk_density: Numbers
) -> Numbers:
    """Concentration in soil, where the application is spread evenly through a depth.

    1 kg/ha mixed into 1 cm is 10 mg per litre of soil. The formula is::

        10 × application_rate × accumulation / (depth × bulk_density)

    Parameters
    ----------
    application_rate : float or ndarray
        Active ingredient in one application, kg/ha.
    accumulation : float or ndarray
        Applications' worth present, without unit: 1 for a single application, or else ``accumulation_factor``.
    depth : float or ndarray
        Mixing depth, cm.
    bulk_density : float or ndarray
        Bulk density of dry soil, kg/L.

    Returns
    -------
    float or ndarray
        Concentration, mg/kg of dry soil.

    References
    ----------
    US EPA's earthworm appendix for oxamyl.

    Examples
    --------
    By hand, 2 lb/acre in 1 cm is 22.417 mg in 1.3 kg of soil:

    >>> value = soil_concentration_from_rate(application_rate=2.2417, accumulation=1, depth=1, bulk_density=1.3)
    >>> print(f"{value:.4g}")
    17.24
    """
    return 10 * application_rate * accumulation / (depth * bulk_density)


def soil_concentration_under_crop(
    application_rate: Numbers, interception: Numbers, accumulation: Numbers, depth: Numbers, bulk_density: Numbers
) -> Numbers:
    """Concentration in soil, where a crop intercepts part of the application.

    Nothing is washed off the crop later. The formula is::

        10 × application_rate × (1 − interception) × accumulation / (depth × bulk_density)

    Parameters
    ----------
    application_rate : float or ndarray
        Active ingredient in one application, kg/ha.
    interception : float or ndarray
        Share of the application that the crop keeps off the soil, from 0 to 1.
    accumulation : float or ndarray
        Applications' worth present, without unit: 1 for a single application, or else ``accumulation_factor``.
    depth : float or ndarray
        Mixing depth, cm.
    bulk_density : float or ndarray
        Bulk density of dry soil, kg/L.

    Returns
    -------
    float or ndarray
        Concentration, mg/kg of dry soil.

    References
    ----------
    As ``soil_concentration_from_rate``. The term for interception is ours.

    Examples
    --------
    By hand, three quarters of 1 mg/kg:

    >>> value = soil_concentration_under_crop(
    ...     application_rate=1.3, interception=0.25, accumulation=1, depth=10, bulk_density=1.3
    ... )
    >>> print(f"{value:.3g}")
    0.75
    """
    return soil_concentration_from_rate(application_rate * (1 - interception), accumulation, depth, bulk_density)


def bulk_partition(
    kd: Numbers, bulk_density: Numbers, water_content: Numbers, porosity: Numbers, kaw: Numbers
) -> Numbers:
    """Ratio of the concentration in bulk soil to that in pore water, Kbw.

    It adds the sorbed, dissolved and gaseous shares. The formula is::

        bulk_density × kd + water_content + (porosity − water_content) × kaw

    Parameters
    ----------
    kd : float or ndarray
        Soil-water partition coefficient, L/kg.
    bulk_density : float or ndarray
        Bulk density of dry soil, kg/L.
    water_content : float or ndarray
        Water's share of the soil's volume, from 0 to 1.
    porosity : float or ndarray
        The pores' share of the volume, from 0 to 1.
    kaw : float or ndarray
        Air-water partition coefficient, without unit.

    Returns
    -------
    float or ndarray
        Kbw, without unit.

    References
    ----------
    Trapp & McFarlane (1995), as equation 3 of US EPA's earthworm appendix for oxamyl.

    Examples
    --------
    By hand, 0.156 + 0.3 + 0:

    >>> value = bulk_partition(kd=0.12, bulk_density=1.3, water_content=0.3, porosity=0.5, kaw=0)
    >>> print(f"{value:.3g}")
    0.456
    """
    return bulk_density * kd + water_content + (porosity - water_content) * kaw


def porewater_from_soil(soil_per_volume: Numbers, kbw: Numbers) -> Numbers:
    """Concentration in pore water, at equilibrium with the soil.

    The formula is::

        soil_per_volume / kbw

    Parameters
    ----------
    soil_per_volume : float or ndarray
        Concentration in soil, mg/L of soil: that in mg/kg times the bulk density.
    kbw : float or ndarray
        Ratio of bulk soil to pore water, without unit, from ``bulk_partition``.

    Returns
    -------
    float or ndarray
        Concentration, mg/L.

    References
    ----------
    US EPA's earthworm appendix for oxamyl, equation 2.

    Examples
    --------
    By hand, 3 / 0.456:

    >>> value = porewater_from_soil(soil_per_volume=3, kbw=0.456)
    >>> print(f"{value:.3g}")
    6.58
    """
    return soil_per_volume / kbw

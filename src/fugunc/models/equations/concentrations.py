"""The amount applied, and the concentrations that a fugacity gives."""

from fugunc.models.declaration import Numbers


def applied_amount(application_rate: Numbers, treated_area: Numbers) -> Numbers:
    """Amount in one application.

    The formula is::

        1e8 × application_rate × treated_area

    Parameters
    ----------
    application_rate : float or ndarray
        Active ingredient in one application, kg/ha.
    treated_area : float or ndarray
        Treated area, km2.

    Returns
    -------
    float or ndarray
        Amount, mg.

    References
    ----------
    A change of units: 1 kg/ha on 1 km2 is 1e8 mg.

    Examples
    --------
    By hand, 0.28 kg/ha on 100 ha is 28 kg:

    >>> value = applied_amount(application_rate=0.28, treated_area=1)
    >>> print(f"{value:.3g}")
    2.8e+07
    """
    return 1e8 * application_rate * treated_area


def water_concentration_from_fugacity(fugacity: Numbers, z_water: Numbers) -> Numbers:
    """Dissolved concentration in water.

    The product of the two is in mg/m3. The formula is::

        fugacity × z_water / 1000

    Parameters
    ----------
    fugacity : float or ndarray
        Fugacity times molecular weight, atm mg/mol.
    z_water : float or ndarray
        Fugacity capacity of water, mol/(m3 atm).

    Returns
    -------
    float or ndarray
        Concentration, mg/L.

    References
    ----------
    Zitko & McLeese (1980), equation 26.

    Examples
    --------
    By hand, 2 mg/m3:

    >>> value = water_concentration_from_fugacity(fugacity=0.002, z_water=1000)
    >>> print(f"{value:.3g}")
    0.002
    """
    return fugacity * z_water / 1000


def solids_concentration_from_fugacity(
    fugacity: Numbers, z_water: Numbers, koc: Numbers, organic_carbon: Numbers
) -> Numbers:
    """Concentration on the solids of soil, sediment or water.

    The formula is::

        fugacity × z_water / 1000 × koc × organic_carbon

    Parameters
    ----------
    fugacity : float or ndarray
        Fugacity times molecular weight, atm mg/mol.
    z_water : float or ndarray
        Fugacity capacity of water, mol/(m3 atm).
    koc : float or ndarray
        Organic carbon-water partition coefficient, L/kg.
    organic_carbon : float or ndarray
        Organic carbon's share of the solids' dry weight, from 0 to 1.

    Returns
    -------
    float or ndarray
        Concentration, mg/kg of dry solids.

    References
    ----------
    Zitko & McLeese (1980), equation 5, taken per kg of solids and with Kd = Koc × organic carbon.

    Examples
    --------
    By hand, 0.002 mg/L × 50 L/kg:

    >>> value = solids_concentration_from_fugacity(fugacity=0.002, z_water=1000, koc=500, organic_carbon=0.1)
    >>> print(f"{value:.3g}")
    0.1
    """
    return water_concentration_from_fugacity(fugacity, z_water) * koc * organic_carbon


def biota_concentration_from_fugacity(fugacity: Numbers, z_water: Numbers, bcf: Numbers) -> Numbers:
    """Concentration in fish or other biota, at equilibrium with water.

    The formula is::

        fugacity × z_water / 1000 × bcf

    Parameters
    ----------
    fugacity : float or ndarray
        Fugacity times molecular weight, atm mg/mol.
    z_water : float or ndarray
        Fugacity capacity of water, mol/(m3 atm).
    bcf : float or ndarray
        Bioconcentration factor, L/kg.

    Returns
    -------
    float or ndarray
        Concentration, mg/kg of wet weight.

    References
    ----------
    Zitko & McLeese (1980), equation 15.

    Examples
    --------
    By hand, 0.002 mg/L × 200 L/kg:

    >>> value = biota_concentration_from_fugacity(fugacity=0.002, z_water=1000, bcf=200)
    >>> print(f"{value:.3g}")
    0.4
    """
    return water_concentration_from_fugacity(fugacity, z_water) * bcf

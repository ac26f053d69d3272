"""Fugacity capacities, Z: the concentration in a phase over its fugacity."""

import numpy as np

from fugunc.models.declaration import Numbers
from fugunc.models.equations.properties import GAS_CONSTANT


def air_capacity(temperature: Numbers) -> Numbers:
    """Fugacity capacity of air, by the ideal gas law.

    R is 8.20574e-5 atm m3/(mol K). The formula is::

        1 / (R × temperature)

    Parameters
    ----------
    temperature : float or ndarray
        Temperature, K.

    Returns
    -------
    float or ndarray
        Fugacity capacity, mol/(m3 atm).

    References
    ----------
    Zitko & McLeese (1980), equation 2.

    Examples
    --------
    By hand, 1 / 0.02447:

    >>> value = air_capacity(temperature=298.15)
    >>> print(f"{value:.3g}")
    40.9
    """
    return 1 / (GAS_CONSTANT * temperature)


def water_capacity(henry: Numbers) -> Numbers:
    """Fugacity capacity of water.

    The formula is::

        1 / henry

    Parameters
    ----------
    henry : float or ndarray
        Henry's constant, atm m3/mol.

    Returns
    -------
    float or ndarray
        Fugacity capacity, mol/(m3 atm).

    References
    ----------
    Zitko & McLeese (1980), equation 4.

    Examples
    --------
    By hand, 1 / 0.004:

    >>> value = water_capacity(henry=0.004)
    >>> print(f"{value:.3g}")
    250
    """
    return 1 / henry


def solids_capacity(koc: Numbers, organic_carbon: Numbers, density: Numbers, z_water: Numbers) -> Numbers:
    """Fugacity capacity of soil, sediment or suspended solids, per volume of the solids.

    The formula is::

        koc × (organic_carbon × density) × z_water

    Parameters
    ----------
    koc : float or ndarray
        Organic carbon-water partition coefficient, L/kg.
    organic_carbon : float or ndarray
        Organic carbon's share of the solids' dry weight, from 0 to 1.
    density : float or ndarray
        Density of the solids, kg/L.
    z_water : float or ndarray
        Fugacity capacity of water, mol/(m3 atm).

    Returns
    -------
    float or ndarray
        Fugacity capacity, mol/(m3 atm).

    References
    ----------
    Zitko & McLeese (1980), equation 9, with the solids' own density in place of their concentration in water.

    Examples
    --------
    By hand, 2 × 2.4 × 10:

    >>> value = solids_capacity(koc=100, organic_carbon=0.02, density=2.4, z_water=10)
    >>> print(f"{value:.3g}")
    48
    """
    return koc * (organic_carbon * density) * z_water


def solids_capacity_in_water(
    solids_content: Numbers, koc: Numbers, organic_carbon: Numbers, z_water: Numbers
) -> Numbers:
    """Fugacity capacity of suspended solids, per volume of the water that carries them.

    1 L/kg is 1e-6 m3/g. The formula is::

        1e-6 × solids_content × organic_carbon × koc × z_water

    Parameters
    ----------
    solids_content : float or ndarray
        Suspended solids in the water, g/m3.
    koc : float or ndarray
        Organic carbon-water partition coefficient, L/kg.
    organic_carbon : float or ndarray
        Organic carbon's share of the solids' dry weight, from 0 to 1.
    z_water : float or ndarray
        Fugacity capacity of water, mol/(m3 atm).

    Returns
    -------
    float or ndarray
        Fugacity capacity, mol/(m3 atm).

    References
    ----------
    Zitko & McLeese (1980), equation 9.

    Examples
    --------
    By hand, 2e-6 × 10 × 500:

    >>> value = solids_capacity_in_water(solids_content=2, koc=1000, organic_carbon=0.01, z_water=500)
    >>> print(f"{value:.3g}")
    0.01
    """
    return 1e-6 * solids_content * organic_carbon * koc * z_water


def biota_capacity(lipid_fraction: Numbers, kow: Numbers, z_water: Numbers) -> Numbers:
    """Fugacity capacity of fish or other biota, per volume of the biota.

    The formula is::

        lipid_fraction × kow × z_water

    Parameters
    ----------
    lipid_fraction : float or ndarray
        Lipid's share of the organism's wet weight, from 0 to 1.
    kow : float or ndarray
        Octanol-water partition coefficient, without unit; not its logarithm.
    z_water : float or ndarray
        Fugacity capacity of water, mol/(m3 atm).

    Returns
    -------
    float or ndarray
        Fugacity capacity, mol/(m3 atm).

    References
    ----------
    Not read from a publication. It is part of the EQC region, which reproduces Level III runs of US EPA's EPI Suite
    within 1%.

    Examples
    --------
    By hand, 50 × 10:

    >>> value = biota_capacity(lipid_fraction=0.05, kow=1000, z_water=10)
    >>> print(f"{value:.3g}")
    500
    """
    return lipid_fraction * kow * z_water


def biota_capacity_in_water(
    biota_volume_fraction: Numbers, lipid_fraction: Numbers, kow: Numbers, z_water: Numbers
) -> Numbers:
    """Fugacity capacity of biota, per volume of the water that carries them.

    The formula is::

        biota_volume_fraction × lipid_fraction × kow × z_water

    Parameters
    ----------
    biota_volume_fraction : float or ndarray
        Volume of biota over that of the water, from 0 to 1.
    lipid_fraction : float or ndarray
        Lipid's share of the organism's wet weight, from 0 to 1.
    kow : float or ndarray
        Octanol-water partition coefficient, without unit; not its logarithm.
    z_water : float or ndarray
        Fugacity capacity of water, mol/(m3 atm).

    Returns
    -------
    float or ndarray
        Fugacity capacity, mol/(m3 atm).

    References
    ----------
    Zitko & McLeese (1980), equation 19, with the lipid fraction that it drops.

    Examples
    --------
    By hand, 5e-5 × 100 × 10:

    >>> value = biota_capacity_in_water(biota_volume_fraction=5e-5, lipid_fraction=0.1, kow=1000, z_water=10)
    >>> print(f"{value:.3g}")
    0.05
    """
    return biota_volume_fraction * lipid_fraction * kow * z_water


def aerosol_capacity(z_air: Numbers, vapor_pressure: Numbers, melting_point: Numbers, temperature: Numbers) -> Numbers:
    """Fugacity capacity of aerosol, per volume of the particles.

    It rests on the vapour pressure that the chemical would have as a liquid. The 6e6 is in Pa. The formula is::

        z_air × 6e6 × min(1, exp(6.79 × (1 − melting_point / temperature))) / vapor_pressure

    Parameters
    ----------
    z_air : float or ndarray
        Fugacity capacity of air, mol/(m3 atm).
    vapor_pressure : float or ndarray
        Vapour pressure, Pa.
    melting_point : float or ndarray
        Melting point, K.
    temperature : float or ndarray
        Temperature, K.

    Returns
    -------
    float or ndarray
        Fugacity capacity, mol/(m3 atm).

    References
    ----------
    Not read from a publication. It is part of the EQC region, which reproduces Level III runs of US EPA's EPI Suite
    within 1%.

    Examples
    --------
    By hand, for a liquid, 40 × 6e6 / 6:

    >>> value = aerosol_capacity(z_air=40, vapor_pressure=6, melting_point=250, temperature=298)
    >>> print(f"{value:.3g}")
    4e+07
    """
    fugacity_ratio: Numbers = np.exp(np.minimum(0, 6.79 * (1 - melting_point / temperature)))
    return z_air * 6e6 * fugacity_ratio / vapor_pressure


def bulk_air_capacity(z_air: Numbers, aerosol_volume_fraction: Numbers, z_aerosol: Numbers) -> Numbers:
    """Fugacity capacity of air with its aerosol.

    The formula is::

        z_air + aerosol_volume_fraction × z_aerosol

    Parameters
    ----------
    z_air : float or ndarray
        Fugacity capacity of air, mol/(m3 atm).
    aerosol_volume_fraction : float or ndarray
        Volume of aerosol over that of the air, from 0 to 1.
    z_aerosol : float or ndarray
        Fugacity capacity of aerosol, mol/(m3 atm).

    Returns
    -------
    float or ndarray
        Fugacity capacity, mol/(m3 atm).

    References
    ----------
    Not read from a publication. It is part of the EQC region, which reproduces Level III runs of US EPA's EPI Suite
    within 1%.

    Examples
    --------
    By hand, 40 + 2:

    >>> value = bulk_air_capacity(z_air=40, aerosol_volume_fraction=2e-11, z_aerosol=1e11)
    >>> print(f"{value:.3g}")
    42
    """
    return z_air + aerosol_volume_fraction * z_aerosol


def bulk_water_capacity(
    z_water: Numbers,
    solids_volume_fraction: Numbers,
    z_solids: Numbers,
    biota_volume_fraction: Numbers,
    z_biota: Numbers,
) -> Numbers:
    """Fugacity capacity of water with its suspended solids and fish.

    The formula is::

        z_water + solids_volume_fraction × z_solids + biota_volume_fraction × z_biota

    Parameters
    ----------
    z_water : float or ndarray
        Fugacity capacity of water, mol/(m3 atm).
    solids_volume_fraction : float or ndarray
        Volume of suspended solids over that of the water, from 0 to 1.
    z_solids : float or ndarray
        Fugacity capacity of the solids, mol/(m3 atm), from ``solids_capacity``.
    biota_volume_fraction : float or ndarray
        Volume of biota over that of the water, from 0 to 1.
    z_biota : float or ndarray
        Fugacity capacity of the biota, mol/(m3 atm), from ``biota_capacity``.

    Returns
    -------
    float or ndarray
        Fugacity capacity, mol/(m3 atm).

    References
    ----------
    Not read from a publication. It is part of the EQC region, which reproduces Level III runs of US EPA's EPI Suite
    within 1%.

    Examples
    --------
    By hand, 10 + 5 + 2:

    >>> value = bulk_water_capacity(
    ...     z_water=10, solids_volume_fraction=5e-6, z_solids=1e6, biota_volume_fraction=1e-6, z_biota=2e6
    ... )
    >>> print(f"{value:.3g}")
    17
    """
    return z_water + solids_volume_fraction * z_solids + biota_volume_fraction * z_biota


def bulk_soil_capacity(
    porosity: Numbers, water_content: Numbers, z_air: Numbers, z_water: Numbers, z_solids: Numbers
) -> Numbers:
    """Fugacity capacity of soil with its air and water.

    The formula is::

        (porosity − water_content) × z_air + water_content × z_water + (1 − porosity) × z_solids

    Parameters
    ----------
    porosity : float or ndarray
        The pores' share of the volume, from 0 to 1.
    water_content : float or ndarray
        Water's share of the soil's volume, from 0 to 1.
    z_air : float or ndarray
        Fugacity capacity of air, mol/(m3 atm).
    z_water : float or ndarray
        Fugacity capacity of water, mol/(m3 atm).
    z_solids : float or ndarray
        Fugacity capacity of the solids, mol/(m3 atm), from ``solids_capacity``.

    Returns
    -------
    float or ndarray
        Fugacity capacity, mol/(m3 atm).

    References
    ----------
    Not read from a publication. It is part of the EQC region, which reproduces Level III runs of US EPA's EPI Suite
    within 1%.

    Examples
    --------
    By hand, 8 + 3 + 24:

    >>> value = bulk_soil_capacity(porosity=0.5, water_content=0.3, z_air=40, z_water=10, z_solids=48)
    >>> print(f"{value:.3g}")
    35
    """
    return (porosity - water_content) * z_air + water_content * z_water + (1 - porosity) * z_solids


def bulk_sediment_capacity(porosity: Numbers, z_water: Numbers, z_solids: Numbers) -> Numbers:
    """Fugacity capacity of sediment with its water.

    The formula is::

        porosity × z_water + (1 − porosity) × z_solids

    Parameters
    ----------
    porosity : float or ndarray
        The pores' share of the volume, from 0 to 1.
    z_water : float or ndarray
        Fugacity capacity of water, mol/(m3 atm).
    z_solids : float or ndarray
        Fugacity capacity of the solids, mol/(m3 atm), from ``solids_capacity``.

    Returns
    -------
    float or ndarray
        Fugacity capacity, mol/(m3 atm).

    References
    ----------
    Not read from a publication. It is part of the EQC region, which reproduces Level III runs of US EPA's EPI Suite
    within 1%.

    Examples
    --------
    By hand, 8 + 20:

    >>> value = bulk_sediment_capacity(porosity=0.8, z_water=10, z_solids=100)
    >>> print(f"{value:.3g}")
    28
    """
    return porosity * z_water + (1 - porosity) * z_solids

"""Residues in earthworms."""

from fugunc.models.declaration import Numbers

JAGER_WATER = 0.84  # the worm's contents (Jager 1998)
JAGER_LIPID = 0.012


def two_route_uptake(
    kow: Numbers,
    lipid_fraction: Numbers,
    soil_per_volume: Numbers,
    kd: Numbers,
    bulk_density: Numbers,
    porewater_concentration: Numbers,
    worm_density: Numbers,
) -> Numbers:
    """Residue in earthworms, from soil and from pore water.

    It is the sum of ``soil_uptake`` and ``porewater_uptake``, which count the same equilibrium twice. The formula
    is::

        kow × lipid_fraction × (soil_per_volume / (kd × bulk_density) + porewater_concentration) / worm_density

    Parameters
    ----------
    kow : float or ndarray
        Octanol-water partition coefficient, without unit; not its logarithm.
    lipid_fraction : float or ndarray
        Lipid's share of the organism's wet weight, from 0 to 1.
    soil_per_volume : float or ndarray
        Concentration in soil, mg/L of soil: that in mg/kg times the bulk density.
    kd : float or ndarray
        Soil-water partition coefficient, L/kg.
    bulk_density : float or ndarray
        Bulk density of dry soil, kg/L.
    porewater_concentration : float or ndarray
        Concentration in pore water, mg/L.
    worm_density : float or ndarray
        Density of the worm, kg/L.

    Returns
    -------
    float or ndarray
        Residue, mg/kg of wet worm.

    References
    ----------
    Equation 9 of US EPA's earthworm appendix for oxamyl, divided by the worm's density to give it per kg.

    Examples
    --------
    US EPA's appendix for oxyfluorfen prints 77.92 mg/kg. It takes its 17.14 mg/kg of soil as mg/L:

    >>> value = two_route_uptake(
    ...     kow=29400, lipid_fraction=0.01, soil_per_volume=17.14, kd=99.38, bulk_density=1.3,
    ...     porewater_concentration=0.13236, worm_density=1
    ... )
    >>> print(f"{value:.4g}")
    77.92
    """
    return kow * lipid_fraction * (soil_per_volume / (kd * bulk_density) + porewater_concentration) / worm_density


def soil_uptake(
    kow: Numbers,
    lipid_fraction: Numbers,
    soil_per_volume: Numbers,
    kd: Numbers,
    bulk_density: Numbers,
    worm_density: Numbers,
) -> Numbers:
    """Residue in earthworms, from soil alone.

    It is too high where the soil's water holds more than its solids. The formula is::

        kow × lipid_fraction × soil_per_volume / (kd × bulk_density) / worm_density

    Parameters
    ----------
    kow : float or ndarray
        Octanol-water partition coefficient, without unit; not its logarithm.
    lipid_fraction : float or ndarray
        Lipid's share of the organism's wet weight, from 0 to 1.
    soil_per_volume : float or ndarray
        Concentration in soil, mg/L of soil: that in mg/kg times the bulk density.
    kd : float or ndarray
        Soil-water partition coefficient, L/kg.
    bulk_density : float or ndarray
        Bulk density of dry soil, kg/L.
    worm_density : float or ndarray
        Density of the worm, kg/L.

    Returns
    -------
    float or ndarray
        Residue, mg/kg of wet worm.

    References
    ----------
    The first term of equation 9 of US EPA's earthworm appendix for oxamyl.

    Examples
    --------
    By hand, 10 × 26 / 13:

    >>> value = soil_uptake(
    ...     kow=1000, lipid_fraction=0.01, soil_per_volume=26, kd=10, bulk_density=1.3, worm_density=1
    ... )
    >>> print(f"{value:.3g}")
    20
    """
    return kow * lipid_fraction * soil_per_volume / (kd * bulk_density) / worm_density


def porewater_uptake(
    kow: Numbers, lipid_fraction: Numbers, porewater_concentration: Numbers, worm_density: Numbers
) -> Numbers:
    """Residue in earthworms, from pore water alone.

    The formula is::

        kow × lipid_fraction × porewater_concentration / worm_density

    Parameters
    ----------
    kow : float or ndarray
        Octanol-water partition coefficient, without unit; not its logarithm.
    lipid_fraction : float or ndarray
        Lipid's share of the organism's wet weight, from 0 to 1.
    porewater_concentration : float or ndarray
        Concentration in pore water, mg/L.
    worm_density : float or ndarray
        Density of the worm, kg/L.

    Returns
    -------
    float or ndarray
        Residue, mg/kg of wet worm.

    References
    ----------
    The second term of equation 9 of US EPA's earthworm appendix for oxamyl.

    Examples
    --------
    By hand, 10 × 0.5:

    >>> value = porewater_uptake(kow=1000, lipid_fraction=0.01, porewater_concentration=0.5, worm_density=1)
    >>> print(f"{value:.3g}")
    5
    """
    return kow * lipid_fraction * porewater_concentration / worm_density


def jager_uptake(kow: Numbers, porewater_concentration: Numbers, worm_density: Numbers) -> Numbers:
    """Residue in earthworms, in the European form.

    The constants are the worm's water and lipid contents. It is advised for log Kow from 1 to 8. The formula is::

        (0.84 + 0.012 × kow) × porewater_concentration / worm_density

    Parameters
    ----------
    kow : float or ndarray
        Octanol-water partition coefficient, without unit; not its logarithm.
    porewater_concentration : float or ndarray
        Concentration in pore water, mg/L.
    worm_density : float or ndarray
        Density of the worm, kg/L.

    Returns
    -------
    float or ndarray
        Residue, mg/kg of wet worm.

    References
    ----------
    Jager (1998).

    Examples
    --------
    By hand, 0.84 + 998.16:

    >>> value = jager_uptake(kow=83180, porewater_concentration=1, worm_density=1)
    >>> print(f"{value:.5g}")
    999
    """
    return (JAGER_WATER + JAGER_LIPID * kow) * porewater_concentration / worm_density

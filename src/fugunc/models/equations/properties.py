"""Properties of a chemical that follow from others."""

import math

import numpy as np
from scipy import constants

from fugunc.models.declaration import Numbers

GAS_CONSTANT: float = constants.R / constants.atm  # atm m3/(mol K)
PASCALS_PER_ATM: float = constants.atm


def henry_from_vapor_pressure(vapor_pressure: Numbers, molecular_weight: Numbers, solubility: Numbers) -> Numbers:
    """Henry's constant, from the vapour pressure and the solubility.

    The formula is::

        vapor_pressure / 101325 × molecular_weight / solubility

    Parameters
    ----------
    vapor_pressure : float or ndarray
        Vapour pressure, Pa.
    molecular_weight : float or ndarray
        Molecular weight, g/mol.
    solubility : float or ndarray
        Solubility in water, mg/L.

    Returns
    -------
    float or ndarray
        Henry's constant, atm m3/mol.

    References
    ----------
    Equation 5 of US EPA's earthworm appendix for oxamyl.

    Examples
    --------
    By hand, 0.001 atm over 0.5 mol/m3:

    >>> value = henry_from_vapor_pressure(vapor_pressure=101.325, molecular_weight=200, solubility=100)
    >>> print(f"{value:.3g}")
    0.002
    """
    return vapor_pressure / PASCALS_PER_ATM * molecular_weight / solubility


def air_water_partition(henry: Numbers, temperature: Numbers) -> Numbers:
    """Ratio of the concentration in air to that in water, Kaw.

    R is 8.20574e-5 atm m3/(mol K). The formula is::

        henry / (R × temperature)

    Parameters
    ----------
    henry : float or ndarray
        Henry's constant, atm m3/mol.
    temperature : float or ndarray
        Temperature, K.

    Returns
    -------
    float or ndarray
        Kaw, without unit.

    References
    ----------
    Equation 4 of US EPA's earthworm appendix for oxamyl.

    Examples
    --------
    By hand, 0.001 / 0.02445:

    >>> value = air_water_partition(henry=0.001, temperature=298)
    >>> print(f"{value:.3g}")
    0.0409
    """
    return henry / (GAS_CONSTANT * temperature)


def koc_from_solubility(solubility: Numbers) -> Numbers:
    """Estimate of Koc from the solubility.

    The formula is::

        10^(3.64 − 0.55 × log10(solubility))

    Parameters
    ----------
    solubility : float or ndarray
        Solubility in water, mg/L.

    Returns
    -------
    float or ndarray
        Koc, L/kg.

    References
    ----------
    Kenaga (1980), as given by Zitko & McLeese (1980).

    Examples
    --------
    By hand, 10^2.54:

    >>> value = koc_from_solubility(solubility=100)
    >>> print(f"{value:.3g}")
    347
    """
    return 10 ** (3.64 - 0.55 * np.log10(solubility))


def kow_from_solubility(solubility: Numbers, molecular_weight: Numbers) -> Numbers:
    """Estimate of Kow from the solubility.

    The regression takes the solubility in µmol/L, and so needs the molecular weight. The formula is::

        10^(5.00 − 0.67 × log10(1000 × solubility / molecular_weight))

    Parameters
    ----------
    solubility : float or ndarray
        Solubility in water, mg/L.
    molecular_weight : float or ndarray
        Molecular weight, g/mol.

    Returns
    -------
    float or ndarray
        Kow, without unit; not its logarithm.

    References
    ----------
    Chiou et al. (1977), as given by Zitko & McLeese (1980).

    Examples
    --------
    By hand, 100 µmol/L gives 10^3.66:

    >>> value = kow_from_solubility(solubility=20, molecular_weight=200)
    >>> print(f"{value:.4g}")
    4571
    """
    return 10 ** (5.00 - 0.67 * np.log10(1000 * solubility / molecular_weight))


def rate_from_half_life(half_life: Numbers) -> Numbers:
    """First-order rate constant, from a half-life.

    The formula is::

        ln(2) / half_life

    Parameters
    ----------
    half_life : float or ndarray
        Half-life, d.

    Returns
    -------
    float or ndarray
        Rate constant, 1/d.

    References
    ----------
    Zitko & McLeese (1980), equation 33, there per year.

    Examples
    --------
    By hand, 0.693 / 10:

    >>> value = rate_from_half_life(half_life=10)
    >>> print(f"{value:.3g}")
    0.0693
    """
    return math.log(2) / half_life


def bioconcentration_factor(
    lipid_fraction: Numbers, kow: Numbers, biota_density: Numbers, bcf_error: Numbers
) -> Numbers:
    """Ratio of the concentration in an aquatic organism to that in water, the BCF.

    The formula is::

        lipid_fraction / biota_density × kow × bcf_error

    Parameters
    ----------
    lipid_fraction : float or ndarray
        Lipid's share of the organism's wet weight, from 0 to 1.
    kow : float or ndarray
        Octanol-water partition coefficient, without unit; not its logarithm.
    biota_density : float or ndarray
        Density of the organism, kg/L.
    bcf_error : float or ndarray
        Factor for the error of this equation, without unit; 1 for none.

    Returns
    -------
    float or ndarray
        BCF, L/kg.

    References
    ----------
    Zitko & McLeese (1980), equation 15.

    Examples
    --------
    By hand, 5% of 1000:

    >>> value = bioconcentration_factor(lipid_fraction=0.05, kow=1000, biota_density=1, bcf_error=1)
    >>> print(f"{value:.3g}")
    50
    """
    return lipid_fraction / biota_density * kow * bcf_error

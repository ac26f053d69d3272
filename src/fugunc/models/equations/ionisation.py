"""How an acid or a base with one ionising group divides between its two forms, and how each is sorbed."""

import numpy as np

from fugunc.models.declaration import Numbers


def neutral_fraction_of_acid(pka: Numbers, soil_ph: Numbers) -> Numbers:
    """Share of a dissolved acid that is neutral.

    The formula is::

        1 / (1 + 10^(soil_ph − pka))

    Parameters
    ----------
    pka : float or ndarray
        pKa; for a base, that of its conjugate acid.
    soil_ph : float or ndarray
        pH of the soil's water.

    Returns
    -------
    float or ndarray
        The fraction, from 0 to 1.

    References
    ----------
    The law of mass action, in the form of Henderson and Hasselbalch.

    Examples
    --------
    One pH unit above the pKa there are ten ions to each neutral molecule:

    >>> value = neutral_fraction_of_acid(pka=4, soil_ph=5)
    >>> print(f"{value:.3g}")
    0.0909
    """
    return 1 / (1 + 10.0 ** (soil_ph - pka))


def neutral_fraction_of_base(pka: Numbers, soil_ph: Numbers) -> Numbers:
    """Share of a dissolved base that is neutral.

    The formula is::

        1 / (1 + 10^(pka − soil_ph))

    Parameters
    ----------
    pka : float or ndarray
        pKa; for a base, that of its conjugate acid.
    soil_ph : float or ndarray
        pH of the soil's water.

    Returns
    -------
    float or ndarray
        The fraction, from 0 to 1.

    References
    ----------
    The law of mass action, in the form of Henderson and Hasselbalch.

    Examples
    --------
    One pH unit below the pKa there are ten ions to each neutral molecule:

    >>> value = neutral_fraction_of_base(pka=8, soil_ph=7)
    >>> print(f"{value:.3g}")
    0.0909
    """
    return 1 / (1 + 10.0 ** (pka - soil_ph))


def neutral_fraction_of_acid_at_solids(pka: Numbers, soil_ph: Numbers) -> Numbers:
    """Share of an acid that is neutral at the surface of the solids.

    The pH there is taken as 0.6 below that of the water. The formula is::

        1 / (1 + 10^(soil_ph − 0.6 − pka))

    Parameters
    ----------
    pka : float or ndarray
        pKa; for a base, that of its conjugate acid.
    soil_ph : float or ndarray
        pH of the soil's water.

    Returns
    -------
    float or ndarray
        The fraction, from 0 to 1.

    References
    ----------
    Franco, Fu & Trapp (2009), as coded in RIVM's SimpleBox. The paper was not read.

    Examples
    --------
    Half is neutral where the pH at the surface equals the pKa:

    >>> value = neutral_fraction_of_acid_at_solids(pka=4.4, soil_ph=5)
    >>> print(f"{value:.3g}")
    0.5
    """
    return neutral_fraction_of_acid(pka, soil_ph - 0.6)


def neutral_fraction_of_base_at_solids(pka: Numbers) -> Numbers:
    """Share of a base that is neutral at the surface of the solids.

    The pH there is taken as 4.5 in every soil. The formula is::

        1 / (1 + 10^(pka − 4.5))

    Parameters
    ----------
    pka : float or ndarray
        pKa; for a base, that of its conjugate acid.

    Returns
    -------
    float or ndarray
        The fraction, from 0 to 1.

    References
    ----------
    Franco & Trapp (2008), as coded in RIVM's SimpleBox. The paper was not read.

    Examples
    --------
    Half is neutral where the pKa is 4.5:

    >>> value = neutral_fraction_of_base_at_solids(pka=4.5)
    >>> print(f"{value:.3g}")
    0.5
    """
    return neutral_fraction_of_base(pka, 4.5)


def koc_of_neutral_acid(kow: Numbers) -> Numbers:
    """Koc of an acid's neutral form, by a regression.

    The formula is::

        10^(0.54 log10 kow + 1.11)

    Parameters
    ----------
    kow : float or ndarray
        Octanol-water partition coefficient of the neutral form.

    Returns
    -------
    float or ndarray
        Koc, L/kg.

    References
    ----------
    Franco & Trapp (2008), as coded in RIVM's SimpleBox. The paper was not read.

    Examples
    --------
    By hand, 10^2.19:

    >>> value = koc_of_neutral_acid(kow=100)
    >>> print(f"{value:.3g}")
    155
    """
    return 10 ** (0.54 * np.log10(kow) + 1.11)


def koc_of_anion(kow: Numbers) -> Numbers:
    """Koc of an acid's ion, by a regression.

    The formula is::

        10^(0.11 log10 kow + 1.54)

    Parameters
    ----------
    kow : float or ndarray
        Octanol-water partition coefficient of the neutral form.

    Returns
    -------
    float or ndarray
        Koc, L/kg.

    References
    ----------
    Franco & Trapp (2008), as coded in RIVM's SimpleBox. The paper was not read.

    Examples
    --------
    By hand, 10^1.76:

    >>> value = koc_of_anion(kow=100)
    >>> print(f"{value:.3g}")
    57.5
    """
    return 10 ** (0.11 * np.log10(kow) + 1.54)


def koc_of_neutral_base(kow: Numbers) -> Numbers:
    """Koc of a base's neutral form, by a regression.

    The formula is::

        10^(0.37 log10 kow + 1.70)

    Parameters
    ----------
    kow : float or ndarray
        Octanol-water partition coefficient of the neutral form.

    Returns
    -------
    float or ndarray
        Koc, L/kg.

    References
    ----------
    Franco & Trapp (2008), as coded in RIVM's SimpleBox. The paper was not read.

    Examples
    --------
    By hand, 10^2.44:

    >>> value = koc_of_neutral_base(kow=100)
    >>> print(f"{value:.3g}")
    275
    """
    return 10 ** (0.37 * np.log10(kow) + 1.70)


def koc_of_cation(pka: Numbers, kow: Numbers) -> Numbers:
    """Koc of a base's ion, by a regression.

    Taking a negative pKa as 0 is our choice; such a base has almost no ions. The formula is::

        10^(max(pka, 0)^0.65 × (kow / (kow + 1))^0.14)

    Parameters
    ----------
    pka : float or ndarray
        pKa; for a base, that of its conjugate acid.
    kow : float or ndarray
        Octanol-water partition coefficient of the neutral form.

    Returns
    -------
    float or ndarray
        Koc, L/kg.

    References
    ----------
    Franco & Trapp (2008), as coded in RIVM's SimpleBox. The paper was not read.

    Examples
    --------
    By hand, both factors of the exponent are 1:

    >>> value = koc_of_cation(pka=1, kow=1e6)
    >>> print(f"{value:.3g}")
    10
    """
    return 10 ** (np.maximum(pka, 0) ** 0.65 * (kow / (kow + 1)) ** 0.14)


def koc_of_both_forms(neutral_fraction_at_solids: Numbers, koc_neutral: Numbers, koc_ion: Numbers) -> Numbers:
    """Koc of an acid or a base, from those of its two forms.

    The formula is::

        neutral_fraction_at_solids × koc_neutral + (1 − neutral_fraction_at_solids) × koc_ion

    Parameters
    ----------
    neutral_fraction_at_solids : float or ndarray
        Neutral fraction at the surface of the solids.
    koc_neutral : float or ndarray
        Koc of the neutral form, L/kg.
    koc_ion : float or ndarray
        Koc of the ion, L/kg.

    Returns
    -------
    float or ndarray
        Koc, L/kg.

    References
    ----------
    Franco & Trapp (2008), as coded in RIVM's SimpleBox. The paper was not read.

    Examples
    --------
    By hand, 100 + 30:

    >>> value = koc_of_both_forms(neutral_fraction_at_solids=0.25, koc_neutral=400, koc_ion=40)
    >>> print(f"{value:.3g}")
    130
    """
    return neutral_fraction_at_solids * koc_neutral + (1 - neutral_fraction_at_solids) * koc_ion

"""What birds, mammals and amphibians eat, and their endpoints."""

from fugunc.models.declaration import Numbers


def food_intake_fraction(
    water_fraction: Numbers, *, coefficient: Numbers, exponent: Numbers, body_weight: Numbers
) -> Numbers:
    """Wet food eaten in a day, over body weight.

    Times the concentration in the diet in mg/kg, it gives the daily dose in mg/kg/day. The formula is::

        coefficient × body_weight^exponent / (1 − water_fraction) / body_weight

    Parameters
    ----------
    water_fraction : float or ndarray
        Water's share of the food's wet weight, from 0 to below 1.
    coefficient : float or ndarray
        Dry food that an animal of 1 g eats, g/d: 0.621 for mammals, 0.648 for birds and 0.013 for amphibians.
    exponent : float or ndarray
        Allometric exponent, without unit: 0.564 for mammals, 0.651 for birds and 0.773 for amphibians.
    body_weight : float or ndarray
        Weight of the assessed animal, g.

    Returns
    -------
    float or ndarray
        Intake, 1/d.

    References
    ----------
    US EPA's T-REX and T-HERPS. For mammals it is equation 10 of US EPA's earthworm appendix for oxamyl.

    Examples
    --------
    US EPA's appendix for oxyfluorfen takes 95% for a 15 g mammal:

    >>> value = food_intake_fraction(water_fraction=0.8, coefficient=0.621, exponent=0.564, body_weight=15)
    >>> print(f"{value:.2g}")
    0.95
    """
    dry_food = coefficient * body_weight**exponent
    return dry_food / (1 - water_fraction) / body_weight


def adjusted_mammal_endpoint(endpoint: Numbers, tested_weight: Numbers, *, body_weight: Numbers) -> Numbers:
    """A mammal's LD50 or NOAEL, scaled from the tested to the assessed weight.

    The formula is::

        endpoint × (tested_weight / body_weight)^0.25

    Parameters
    ----------
    endpoint : float or ndarray
        The tested animal's LD50, mg/kg, or its NOAEL, mg/kg/day.
    tested_weight : float or ndarray
        Weight of the tested animal, g.
    body_weight : float or ndarray
        Weight of the assessed animal, g.

    Returns
    -------
    float or ndarray
        The adjusted endpoint, in the unit of ``endpoint``: mg/kg or mg/kg/day.

    References
    ----------
    US EPA's T-REX. Its earthworm appendix for oxyfluorfen prints it for the NOAEL.

    Examples
    --------
    By hand, 20 × 2.198:

    >>> value = adjusted_mammal_endpoint(endpoint=20, tested_weight=350, body_weight=15)
    >>> print(f"{value:.4g}")
    43.96
    """
    return endpoint * (tested_weight / body_weight) ** 0.25


def adjusted_bird_ld50(
    ld50: Numbers, tested_weight: Numbers, mineau_factor: Numbers, *, body_weight: Numbers
) -> Numbers:
    """A bird's LD50, scaled from the tested to the assessed weight.

    The formula is::

        ld50 × (body_weight / tested_weight)^(mineau_factor − 1)

    Parameters
    ----------
    ld50 : float or ndarray
        The tested bird's LD50, mg/kg.
    tested_weight : float or ndarray
        Weight of the tested animal, g.
    mineau_factor : float or ndarray
        Mineau scaling factor, without unit. The earthworm model's default is 1.15.
    body_weight : float or ndarray
        Weight of the assessed animal, g.

    Returns
    -------
    float or ndarray
        The adjusted LD50, mg/kg.

    References
    ----------
    US EPA's T-REX, and T-HERPS for amphibians.

    Examples
    --------
    By hand, 1900 × 0.7204:

    >>> value = adjusted_bird_ld50(ld50=1900, tested_weight=178, mineau_factor=1.15, body_weight=20)
    >>> print(f"{value:.4g}")
    1369
    """
    return ld50 * (body_weight / tested_weight) ** (mineau_factor - 1)


def noael_from_noaec(noaec: Numbers) -> Numbers:
    """A laboratory rat's NOAEL, from its NOAEC.

    The rat is taken to eat 5% of its weight a day. The formula is::

        noaec / 20

    Parameters
    ----------
    noaec : float or ndarray
        NOAEC, mg/kg of diet.

    Returns
    -------
    float or ndarray
        NOAEL, mg/kg/day.

    References
    ----------
    US EPA's T-REX.

    Examples
    --------
    By hand, 5% of 400:

    >>> value = noael_from_noaec(noaec=400)
    >>> print(f"{value:.3g}")
    20
    """
    return noaec / 20

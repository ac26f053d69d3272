"""Uptake and loss in an aquatic food web at steady state, as in US EPA's KABAM."""

import numpy as np

from fugunc.models.declaration import Numbers

WARM_WATER = 290.65  # K, which is 17.5 °C


def freely_dissolved_share(kow: Numbers, particulate_carbon: Numbers, dissolved_carbon: Numbers) -> Numbers:
    """Share of the chemical in the water column that is not bound to organic carbon.

    The formula is::

        1 / (1 + (0.35 × particulate_carbon + 0.08 × dissolved_carbon) × 1e-6 × kow)

    Parameters
    ----------
    kow : float or ndarray
        Octanol-water partition coefficient, without unit.
    particulate_carbon : float or ndarray
        Particulate organic carbon in the water, mg/L.
    dissolved_carbon : float or ndarray
        Dissolved organic carbon in the water, mg/L.

    Returns
    -------
    float or ndarray
        The share, from 0 to 1.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    >>> value = freely_dissolved_share(kow=1e6, particulate_carbon=2, dissolved_carbon=3.75)
    >>> print(f"{value:.4g}")
    0.5
    """
    return 1 / (1 + (0.35 * particulate_carbon + 0.08 * dissolved_carbon) * 1e-6 * kow)


def sediment_from_porewater(koc: Numbers, porewater: Numbers, organic_carbon: Numbers) -> Numbers:
    """Concentration in sediment at equilibrium with its pore water.

    The formula is::

        koc × porewater × organic_carbon

    Parameters
    ----------
    koc : float or ndarray
        Organic carbon-water partition coefficient, L/kg.
    porewater : float or ndarray
        Concentration dissolved in the sediment's pore water, mg/L.
    organic_carbon : float or ndarray
        Organic carbon's share of the sediment's dry weight.

    Returns
    -------
    float or ndarray
        Concentration, mg/kg dry weight.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    >>> value = sediment_from_porewater(koc=25000, porewater=0.005, organic_carbon=0.04)
    >>> print(f"{value:.4g}")
    5
    """
    return koc * porewater * organic_carbon


def breathed_concentration(
    dissolved_share: Numbers, water: Numbers, porewater: Numbers, *, porewater_share: Numbers
) -> Numbers:
    """Concentration in the mix of open water and pore water that an organism breathes.

    The formula is::

        (1 − porewater_share) × dissolved_share × water + porewater_share × porewater

    Parameters
    ----------
    dissolved_share : float or ndarray
        Share of the water column's concentration that is freely dissolved.
    water : float or ndarray
        Total concentration in the water column, mg/L.
    porewater : float or ndarray
        Concentration dissolved in the sediment's pore water, mg/L.
    porewater_share : float or ndarray
        Share of pore water in the water that the organism breathes.

    Returns
    -------
    float or ndarray
        Concentration, mg/L.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    >>> value = breathed_concentration(dissolved_share=1, water=0.006, porewater=0.005, porewater_share=0.05)
    >>> print(f"{value:.4g}")
    0.00595
    """
    return (1 - porewater_share) * dissolved_share * water + porewater_share * porewater


def organism_water_partition(
    lipid: Numbers, nlom: Numbers, water_fraction: Numbers, kow: Numbers, *, nlom_sorption: Numbers
) -> Numbers:
    """Ratio of the concentration in an organism to that in water, at equilibrium.

    The formula is::

        (lipid + nlom_sorption × nlom) × kow + water_fraction

    Parameters
    ----------
    lipid : float or ndarray
        Lipid's share of the organism's wet weight.
    nlom : float or ndarray
        Share of non-lipid organic matter in the organism's wet weight.
    water_fraction : float or ndarray
        Water's share of the organism's wet weight.
    kow : float or ndarray
        Octanol-water partition coefficient, without unit.
    nlom_sorption : float or ndarray
        How strongly non-lipid organic matter sorbs, beside octanol: 0.35 in plants, and 0.035 in animals.

    Returns
    -------
    float or ndarray
        Partition coefficient, L/kg.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    >>> value = organism_water_partition(lipid=0.04, nlom=0.23, water_fraction=0.73, kow=1e5, nlom_sorption=0.035)
    >>> print(f"{value:.4g}")
    4806
    """
    return (lipid + nlom_sorption * nlom) * kow + water_fraction


def ventilation_rate(weight: Numbers, oxygen: Numbers) -> Numbers:
    """Water that an aquatic animal breathes in a day.

    The formula is::

        1400 × weight^0.65 / oxygen

    Parameters
    ----------
    weight : float or ndarray
        Wet weight of the animal, kg.
    oxygen : float or ndarray
        Dissolved oxygen, mg/L.

    Returns
    -------
    float or ndarray
        Ventilation, L/d.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    >>> value = ventilation_rate(weight=1, oxygen=5)
    >>> print(f"{value:.4g}")
    280
    """
    return 1400 * weight**0.65 / oxygen


def feeding_rate(weight: Numbers, temperature: Numbers) -> Numbers:
    """Food that an aquatic animal eats in a day, unless it is a filter feeder.

    The formula is::

        0.022 × weight^0.85 × exp(0.06 × (temperature − 273.15))

    Parameters
    ----------
    weight : float or ndarray
        Wet weight of the animal, kg.
    temperature : float or ndarray
        Temperature of the water, K.

    Returns
    -------
    float or ndarray
        Wet food, kg/d.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    >>> value = feeding_rate(weight=1, temperature=273.15)
    >>> print(f"{value:.4g}")
    0.022
    """
    eaten: Numbers = 0.022 * weight**0.85 * np.exp(0.06 * (temperature - 273.15))
    return eaten


def filter_feeding_rate(ventilation: Numbers, suspended_solids: Numbers) -> Numbers:
    """Food that a filter feeder eats in a day: all the solids in the water that it breathes.

    The formula is::

        ventilation × suspended_solids × 1e-6

    Parameters
    ----------
    ventilation : float or ndarray
        Water that the animal breathes, L/d.
    suspended_solids : float or ndarray
        Suspended solids in the water, g/m3.

    Returns
    -------
    float or ndarray
        Food, kg/d.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    >>> value = filter_feeding_rate(ventilation=100, suspended_solids=30)
    >>> print(f"{value:.4g}")
    0.003
    """
    return ventilation * suspended_solids * 1e-6


def uptake_by_gills(ventilation: Numbers, weight: Numbers, kow: Numbers) -> Numbers:
    """An aquatic animal's rate constant of uptake from water, k1.

    The formula is::

        ventilation / weight / (1.85 + 155 / kow)

    Parameters
    ----------
    ventilation : float or ndarray
        Water that the animal breathes, L/d.
    weight : float or ndarray
        Wet weight of the animal, kg.
    kow : float or ndarray
        Octanol-water partition coefficient, without unit.

    Returns
    -------
    float or ndarray
        Rate constant, L/kg/d.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    The large fish of US EPA's test case for KABAM:

    >>> value = uptake_by_gills(ventilation=280, weight=1, kow=1e5)
    >>> print(f"{value:.4g}")
    151.2
    """
    return ventilation / weight / (1.85 + 155 / kow)


def uptake_by_phytoplankton(kow: Numbers) -> Numbers:
    """Phytoplankton's rate constant of uptake from water, k1.

    The formula is::

        1 / (6e-5 + 5.5 / kow)

    Parameters
    ----------
    kow : float or ndarray
        Octanol-water partition coefficient, without unit.

    Returns
    -------
    float or ndarray
        Rate constant, L/kg/d.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    >>> value = uptake_by_phytoplankton(kow=1e5)
    >>> print(f"{value:.4g}")
    8696
    """
    return 1 / (6e-5 + 5.5 / kow)


def uptake_from_food(feeding: Numbers, weight: Numbers, kow: Numbers) -> Numbers:
    """An aquatic animal's rate constant of uptake from food, kd.

    The formula is::

        feeding / weight / (3e-7 × kow + 2)

    Parameters
    ----------
    feeding : float or ndarray
        Wet food that the animal eats, kg/d.
    weight : float or ndarray
        Wet weight of the animal, kg.
    kow : float or ndarray
        Octanol-water partition coefficient, without unit.

    Returns
    -------
    float or ndarray
        Rate constant, 1/d.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    The large fish of US EPA's test case for KABAM:

    >>> value = uptake_from_food(feeding=0.05411, weight=1, kow=1e5)
    >>> print(f"{value:.4g}")
    0.02666
    """
    return feeding / weight / (3e-7 * kow + 2)


def egestion_rate(
    food_uptake: Numbers,
    diet_lipid: Numbers,
    diet_nlom: Numbers,
    diet_water: Numbers,
    kow: Numbers,
    kbw: Numbers,
    *,
    lipid_digested: Numbers,
    nlom_digested: Numbers,
) -> Numbers:
    """An aquatic animal's rate constant of loss with its faeces, ke.

    The formula is::

        sorbing = (1 − lipid_digested) × diet_lipid + 0.035 × (1 − nlom_digested) × diet_nlom
        food_uptake × (sorbing × kow + 0.75 × diet_water) / kbw

    Parameters
    ----------
    food_uptake : float or ndarray
        Rate constant of uptake from food, as `uptake_from_food` gives it, 1/d.
    diet_lipid : float or ndarray
        Lipid's share of the diet.
    diet_nlom : float or ndarray
        Share of non-lipid organic matter in the diet.
    diet_water : float or ndarray
        Water's share of the diet.
    kow : float or ndarray
        Octanol-water partition coefficient, without unit.
    kbw : float or ndarray
        The organism-water partition coefficient, L/kg.
    lipid_digested : float or ndarray
        Share of the lipid eaten that is digested.
    nlom_digested : float or ndarray
        Share of the non-lipid organic matter eaten that is digested.

    Returns
    -------
    float or ndarray
        Rate constant, 1/d.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    The large fish of US EPA's test case for KABAM:

    >>> value = egestion_rate(
    ...     food_uptake=0.026656,
    ...     diet_lipid=0.04,
    ...     diet_nlom=0.23,
    ...     diet_water=0.73,
    ...     kow=1e5,
    ...     kbw=4805.73,
    ...     lipid_digested=0.92,
    ...     nlom_digested=0.6,
    ... )
    >>> print(f"{value:.4g}")
    0.003564
    """
    sorbing = (1 - lipid_digested) * diet_lipid + 0.035 * (1 - nlom_digested) * diet_nlom
    return food_uptake * (sorbing * kow + 0.75 * diet_water) / kbw


def growth_coefficient(temperature: Numbers) -> Numbers:
    """Rate constant of growth of an aquatic animal of 1 kg. Times weight^−0.2, it is that of any other.

    The formula is::

        0.0005 below 17.5 °C, and 0.00251 from there up

    Parameters
    ----------
    temperature : float or ndarray
        Temperature of the water, K.

    Returns
    -------
    float or ndarray
        Rate constant, 1/d.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    >>> value = growth_coefficient(temperature=288.15)
    >>> print(f"{value:.4g}")
    0.0005
    """
    is_warm = temperature >= WARM_WATER - 1e-9  # the round-off of a conversion from °C or °F
    return np.where(is_warm, 0.00251, 0.0005)[()]


def phytoplankton_residue(k1: Numbers, breathed: Numbers, k2: Numbers, kg: Numbers, km: Numbers) -> Numbers:
    """Concentration in phytoplankton at steady state.

    The formula is::

        k1 × breathed / (k2 + kg + km)

    Parameters
    ----------
    k1 : float or ndarray
        Rate constant of uptake from water, L/kg/d.
    breathed : float or ndarray
        Concentration in the water that the organism breathes, mg/L.
    k2 : float or ndarray
        Rate constant of loss to water, 1/d.
    kg : float or ndarray
        Rate constant of dilution by growth, 1/d.
    km : float or ndarray
        Rate constant of metabolism, 1/d.

    Returns
    -------
    float or ndarray
        Concentration, mg/kg wet weight.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    US EPA's test case for KABAM:

    >>> value = phytoplankton_residue(k1=8695.65, breathed=0.006, k2=1.81125, kg=0.1, km=0)
    >>> print(f"{value:.4g}")
    27.3
    """
    return k1 * breathed / (k2 + kg + km)


def aquatic_animal_residue(
    k1: Numbers, breathed: Numbers, kd: Numbers, diet: Numbers, k2: Numbers, ke: Numbers, kg: Numbers, km: Numbers
) -> Numbers:
    """Concentration in an aquatic animal at steady state.

    The formula is::

        (k1 × breathed + kd × diet) / (k2 + ke + kg + km)

    Parameters
    ----------
    k1 : float or ndarray
        Rate constant of uptake from water, L/kg/d.
    breathed : float or ndarray
        Concentration in the water that the organism breathes, mg/L.
    kd : float or ndarray
        Rate constant of uptake from food, 1/d.
    diet : float or ndarray
        Concentration in the diet, mg/kg wet weight.
    k2 : float or ndarray
        Rate constant of loss to water, 1/d.
    ke : float or ndarray
        Rate constant of egestion, 1/d.
    kg : float or ndarray
        Rate constant of dilution by growth, 1/d.
    km : float or ndarray
        Rate constant of metabolism, 1/d.

    Returns
    -------
    float or ndarray
        Concentration, mg/kg wet weight.

    References
    ----------
    Arnot & Gobas (2004), as coded in US EPA's KABAM.

    Examples
    --------
    The large fish of US EPA's test case for KABAM:

    >>> value = aquatic_animal_residue(
    ...     k1=151.225,
    ...     breathed=0.006,
    ...     kd=0.026656,
    ...     diet=41.05,
    ...     k2=0.031468,
    ...     ke=0.003564,
    ...     kg=0.0005,
    ...     km=0,
    ... )
    >>> print(f"{value:.4g}")
    56.33
    """
    return (k1 * breathed + kd * diet) / (k2 + ke + kg + km)


def dose_from_food_and_water(diet: Numbers, intake: Numbers, water: Numbers, drinking: Numbers) -> Numbers:
    """Daily dose of a bird or mammal that eats from the water and drinks it.

    The formula is::

        diet × intake + water × drinking

    Parameters
    ----------
    diet : float or ndarray
        Concentration in the diet, mg/kg wet weight.
    intake : float or ndarray
        Wet food eaten in a day over body weight, 1/d.
    water : float or ndarray
        Total concentration in the water column, mg/L.
    drinking : float or ndarray
        Water drunk in a day over body weight, L/kg/d.

    Returns
    -------
    float or ndarray
        Dose, mg/kg/day.

    References
    ----------
    US EPA's KABAM.

    Examples
    --------
    >>> value = dose_from_food_and_water(diet=20, intake=0.5, water=0.1, drinking=0.1)
    >>> print(f"{value:.4g}")
    10.01
    """
    return diet * intake + water * drinking

"""Mackay's standard region of 100,000 km2, as in EPA's EPI Suite. D values are per hour.

The equations and constants marked "EQC" were not read from a publication. The evidence for them is that
they reproduce four EPI Suite Level III runs within 0.1%, or 0.7% with the fish term, which EPI Suite
appears to leave out.
"""

from collections.abc import Callable

import numpy as np

from fugunc.models.chemical import GAS_CONSTANT, GAS_CONSTANT_WORDS, TEMPERATURE_BOUNDS, temperature_advice
from fugunc.models.declaration import DENSITY, Array, Bounds, Ordering, Quantity, Step, step
from fugunc.models.fugacity.environment import Z_WATER, Compartment, Environment, capacity, constant, solid_phase


def air_capacity(temperature: Array) -> Array:
    """Z of air in mol/(m3 atm), from kelvin: the ideal gas law (Zitko & McLeese, equation 2)."""
    return 1 / (GAS_CONSTANT * temperature)


def aerosol_capacity(z_air: Array, vapor_pressure: Array, melting_point: Array, temperature: Array) -> Array:
    """Z of aerosol in mol/(m3 atm), from the vapour pressure that the chemical would have as a liquid.

    ``vapor_pressure`` and the 6e6 are in Pa, both temperatures in K. EQC; not read from a publication.
    """
    fugacity_ratio = np.exp(np.minimum(0, 6.79 * (1 - melting_point / temperature)))
    return z_air * 6e6 * fugacity_ratio / vapor_pressure


def fish_capacity(biota_lipid_fraction: Array, kow: Array, z_water: Array) -> Array:
    """Z of fish in mol/(m3 atm), per m3 of fish. EQC; not read from a publication."""
    return biota_lipid_fraction * kow * z_water


def bulk_air(z_air: Array, aerosol_volume_fraction: Array, z_aerosol: Array) -> Array:
    """Z of air with its aerosol, in mol/(m3 atm). EQC; not read from a publication."""
    return z_air + aerosol_volume_fraction * z_aerosol


def bulk_water(
    z_water: Array,
    suspended_solids_volume_fraction: Array,
    z_suspended_solids: Array,
    biota_volume_fraction: Array,
    z_biota: Array,
) -> Array:
    """Z of water with its solids and fish, in mol/(m3 atm). EQC; not read from a publication."""
    return z_water + suspended_solids_volume_fraction * z_suspended_solids + biota_volume_fraction * z_biota


def bulk_soil(soil_porosity: Array, soil_water_content: Array, z_air: Array, z_water: Array, z_soil: Array) -> Array:
    """Z of soil's air, water and solids, by volume, in mol/(m3 atm). EQC; not read from a publication."""
    air = soil_porosity - soil_water_content
    return air * z_air + soil_water_content * z_water + (1 - soil_porosity) * z_soil


def bulk_sediment(sediment_porosity: Array, z_water: Array, z_sediment: Array) -> Array:
    """Z of sediment's water and solids, by volume, in mol/(m3 atm). EQC; not read from a publication."""
    return sediment_porosity * z_water + (1 - sediment_porosity) * z_sediment


def two_paths(first_velocity: Array, first_capacity: Array, velocity: Array, capacity: Array) -> Array:
    """Transport in mol/(m2 atm h) by two processes side by side, each a velocity in m/h times a Z.

    EQC; not read from a publication.
    """
    return first_velocity * first_capacity + velocity * capacity


def parallel_transfer(area: Array, *paths: Array) -> Array:
    """D in mol/(atm h) of ``two_paths`` across an area in m2. EQC; not read from a publication."""
    return area * two_paths(*paths)


def volatilisation_from_water(
    water_area: Array, air_side_velocity: Array, z_air: Array, water_side_velocity: Array, z_water: Array
) -> Array:
    """D in mol/(atm h) through the films of air and water in series, from m2 and m/h.

    EQC; not read from a publication.
    """
    return water_area / (1 / (air_side_velocity * z_air) + 1 / (water_side_velocity * z_water))


def volatilisation_from_soil(
    soil_area: Array, soil_boundary_velocity: Array, z_air: Array, soil_diffusion: Array
) -> Array:
    """D in mol/(atm h) through the soil and the air above it in series.

    The area is in m2, the velocity in m/h and ``soil_diffusion`` in mol/(m2 atm h). EQC; not read from a
    publication.
    """
    return soil_area / (1 / (soil_boundary_velocity * z_air) + 1 / soil_diffusion)


def absorption_and_deposition(volatilisation: Array, area: Array, deposition: Array) -> Array:
    """D from air in mol/(atm h): absorption, whose D is that of volatilisation, plus rain and aerosol.

    The area is in m2 and ``deposition`` in mol/(m2 atm h). EQC; not read from a publication.
    """
    return volatilisation + area * deposition


def _transfer(origin: str, to: str, function: Callable[..., Array], formula: str, needs: str = "") -> Step:
    gives = Quantity(f"d_{origin}_{to}", "mol/(atm h)", f"Transfer from {origin} to {to}")
    names = needs.split()
    return step(gives, function, formula.format(*names), names or None)


def _paths(name: str, label: str, needs: str) -> Step:
    gives = Quantity(name, "mol/(m2 atm h)", label)
    return step(gives, two_paths, "{} × {} + {} × {}".format(*needs.split()), needs.split())


_PARALLEL = "{} × ({} × {} + {} × {})"
_STEPS = (
    Z_WATER,
    step(capacity("air"), air_capacity, f"1 / (R × temperature), {GAS_CONSTANT_WORDS}"),
    step(
        capacity("aerosol"), aerosol_capacity,
        "z_air × 6e6 × min(1, exp(6.79 × (1 − melting_point / temperature))) / vapor_pressure",
    ),
    step(capacity("biota"), fish_capacity, "biota_lipid_fraction × kow × z_water"),
    *map(solid_phase, ("soil", "sediment", "suspended_solids")),
    step(capacity("bulk_air"), bulk_air, "z_air + aerosol_volume_fraction × z_aerosol"),
    step(
        capacity("bulk_water"), bulk_water,
        "z_water + suspended_solids_volume_fraction × z_suspended_solids + biota_volume_fraction × z_biota",
    ),
    step(
        capacity("bulk_soil"), bulk_soil,
        "(soil_porosity − soil_water_content) × z_air + soil_water_content × z_water + "
        "(1 − soil_porosity) × z_soil",
    ),
    step(
        capacity("bulk_sediment"), bulk_sediment,
        "sediment_porosity × z_water + (1 − sediment_porosity) × z_sediment",
    ),
    _paths("deposition", "Rain and aerosol deposition", "rain_velocity z_water aerosol_velocity z_aerosol"),
    _paths("soil_diffusion", "Diffusion through soil", "soil_air_velocity z_air soil_water_velocity z_water"),
    _transfer(
        "water", "air", volatilisation_from_water,
        "water_area / (1 / (air_side_velocity × z_air) + 1 / (water_side_velocity × z_water))",
    ),
    _transfer(
        "soil", "air", volatilisation_from_soil,
        "soil_area / (1 / (soil_boundary_velocity × z_air) + 1 / soil_diffusion)",
    ),
    _transfer("air", "water", absorption_and_deposition, "{} + {} × {}", "d_water_air water_area deposition"),
    _transfer("air", "soil", absorption_and_deposition, "{} + {} × {}", "d_soil_air soil_area deposition"),
    _transfer(
        "soil", "water", parallel_transfer, _PARALLEL, "soil_area runoff_velocity z_water erosion_velocity z_soil"
    ),
    _transfer(
        "water", "sediment", parallel_transfer, _PARALLEL,
        "water_area sediment_water_velocity z_water settling_velocity z_suspended_solids",
    ),
    _transfer(
        "sediment", "water", parallel_transfer, _PARALLEL,
        "water_area sediment_water_velocity z_water resuspension_velocity z_sediment",
    ),
)  # fmt: skip
_COMPARTMENTS = tuple(
    Compartment(name, f"{name}_volume", f"z_bulk_{name}", None if name == "soil" else f"{name}_residence_time")
    for name in ("air", "water", "soil", "sediment")
)
_ROUTES = [("air", "water"), ("air", "soil"), ("water", "sediment")]
_TRANSFER_ONLY = "water_area and soil_area set only the transfers. No volume or load follows them."
_RAIN_ONLY = "rain_velocity sets only the washout of vapour. Runoff and aerosol deposition do not follow it."

EQC = Environment(
    title="the EQC region of EPA's EPI Suite",
    inputs=(
        constant("area", "km2", 1e5, "Treated area"),
        constant("temperature", "K", 298.15, bounds=TEMPERATURE_BOUNDS),
        constant("air_volume", "m3", 1e14),
        constant("water_volume", "m3", 2e11),
        constant("soil_volume", "m3", 1.8e10),
        constant("sediment_volume", "m3", 5e8),
        constant("water_area", "m2", 1e10, given_caution=_TRANSFER_ONLY),
        constant("soil_area", "m2", 9e10, given_caution=_TRANSFER_ONLY),
        constant("soil_organic_carbon", "", 0.02),
        constant("sediment_organic_carbon", "", 0.04),
        constant("suspended_solids_organic_carbon", "", 0.2),
        constant("soil_density", "g/cm3", 2.4, bounds=DENSITY, meaning="Of the solids"),
        constant("sediment_density", "g/cm3", 2.4, bounds=DENSITY, meaning="Of the solids"),
        constant("suspended_solids_density", "g/cm3", 1.5, bounds=DENSITY),
        constant("biota_lipid_fraction", "", 0.05),
        constant("biota_density", "g/cm3", 1, bounds=DENSITY),
        constant("aerosol_volume_fraction", "", 2e-11, bounds=Bounds(0, 1)),
        constant("suspended_solids_volume_fraction", "", 5e-6, bounds=Bounds(0, 1)),
        constant("biota_volume_fraction", "", 1e-6, bounds=Bounds(0, 1)),
        constant("soil_porosity", "", 0.5),
        constant("soil_water_content", "", 0.3),
        constant("sediment_porosity", "", 0.8),
        constant("air_side_velocity", "m/h", 5, "Air-side mass transfer over water"),
        constant("water_side_velocity", "m/h", 0.05, "Water-side mass transfer"),
        constant("rain_velocity", "m/h", 1e-4, "Rain", given_caution=_RAIN_ONLY),
        constant("aerosol_velocity", "m/h", 6e-10, "Aerosol deposition"),
        constant("soil_boundary_velocity", "m/h", 5, "Air-side mass transfer over soil"),
        constant("soil_air_velocity", "m/h", 0.02, "Diffusion in soil air"),
        constant("soil_water_velocity", "m/h", 1e-5, "Diffusion in soil water"),
        constant("runoff_velocity", "m/h", 5e-5, "Runoff of water"),
        constant("erosion_velocity", "m/h", 1e-8, "Runoff of solids"),
        constant("sediment_water_velocity", "m/h", 1e-4, "Sediment-water mass transfer"),
        constant("settling_velocity", "m/h", 5e-7, "Settling of solids"),
        constant("resuspension_velocity", "m/h", 2e-7, "Resuspension of sediment"),
        constant("air_residence_time", "d", 100 / 24, meaning="100 hours"),
        constant("water_residence_time", "d", 1000 / 24, meaning="1,000 hours"),
        constant("sediment_residence_time", "d", 50_000 / 24, meaning="50,000 hours, until burial"),
    ),
    steps=_STEPS,
    at_equilibrium=_COMPARTMENTS,
    connected=_COMPARTMENTS,
    transfers={
        (origin, to): f"d_{origin}_{to}"
        for origin, to in [*_ROUTES, *(route[::-1] for route in _ROUTES), ("soil", "water")]
    },
    days_per_time_unit=1 / 24,
    carried_by_water=("suspended_solids", "biota"),
    contact_areas={"water_area": "water_volume", "soil_area": "soil_volume"},
    advice=(temperature_advice("the capacities of air and aerosol"),),
    orderings=(Ordering("soil_water_content", "soil_porosity", "soil cannot hold more water than it has pores"),),
    assumptions=(
        "The region is a standard for comparing chemicals and describes no real place.",
        "Water's share includes its solids and fish. Soil and sediment concentrations are those on the dry "
        "solids, without pore water.",
    ),
)

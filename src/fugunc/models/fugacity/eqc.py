"""Mackay's standard region of 100,000 km2, as in EPA's EPI Suite. D values are per hour.

Its equations and constants were not read from a publication. The evidence for them is that
they reproduce four EPI Suite Level III runs within 0.1%, or 0.7% with the fish term, which EPI Suite
appears to leave out.
"""

from fugunc.models import ranges
from fugunc.models.chemical import GAS_CONSTANT_WORDS, TEMPERATURE_BOUNDS, temperature_advice
from fugunc.models.declaration import DENSITY, Bounds, Ordering, Quantity, Step, step
from fugunc.models.equations.capacities import (
    aerosol_capacity,
    air_capacity,
    biota_capacity,
    bulk_air_capacity,
    bulk_sediment_capacity,
    bulk_soil_capacity,
    bulk_water_capacity,
)
from fugunc.models.equations.transfers import (
    absorption_and_deposition,
    parallel_transfer,
    parallel_transport,
    volatilisation_from_soil,
    volatilisation_from_water,
)
from fugunc.models.fugacity.environment import (
    Z_WATER,
    Compartment,
    Environment,
    capacity,
    constant,
    solid_phase,
    transport_constant,
)


def _transfer(origin: str, to: str) -> Quantity:
    return Quantity(f"d_{origin}_{to}", "mol/(atm h)", f"Transfer from {origin} to {to}")


def _transport(name: str, label: str, needs: list[str]) -> Step:
    gives = Quantity(name, "mol/(m2 atm h)", label)
    return step(gives, parallel_transport, "{} × {} + {} × {}".format(*needs), needs)


def _from_air(surface: str) -> Step:
    needs = [f"d_{surface}_air", f"{surface}_area", "deposition"]
    return step(_transfer("air", surface), absorption_and_deposition, "{} + {} × {}".format(*needs), needs)


def _parallel(origin: str, to: str, needs: list[str]) -> Step:
    return step(_transfer(origin, to), parallel_transfer, "{} × ({} × {} + {} × {})".format(*needs), needs)


_STEPS = (
    Z_WATER,
    step(capacity("air"), air_capacity, f"1 / (R × temperature), {GAS_CONSTANT_WORDS}"),
    step(
        capacity("aerosol"),
        aerosol_capacity,
        "z_air × 6e6 × min(1, exp(6.79 × (1 − melting_point / temperature))) / vapor_pressure",
    ),
    step(
        capacity("biota"),
        biota_capacity,
        "biota_lipid_fraction × kow × z_water",
        ["biota_lipid_fraction", "kow", "z_water"],
    ),
    *map(solid_phase, ("soil", "sediment", "suspended_solids")),
    step(capacity("bulk_air"), bulk_air_capacity, "z_air + aerosol_volume_fraction × z_aerosol"),
    step(
        capacity("bulk_water"),
        bulk_water_capacity,
        "z_water + suspended_solids_volume_fraction × z_suspended_solids + biota_volume_fraction × z_biota",
        ["z_water", "suspended_solids_volume_fraction", "z_suspended_solids", "biota_volume_fraction", "z_biota"],
    ),
    step(
        capacity("bulk_soil"),
        bulk_soil_capacity,
        "(soil_porosity − soil_water_content) × z_air + soil_water_content × z_water + (1 − soil_porosity) × z_soil",
        ["soil_porosity", "soil_water_content", "z_air", "z_water", "z_soil"],
    ),
    step(
        capacity("bulk_sediment"),
        bulk_sediment_capacity,
        "sediment_porosity × z_water + (1 − sediment_porosity) × z_sediment",
        ["sediment_porosity", "z_water", "z_sediment"],
    ),
    _transport(
        "deposition", "Rain and aerosol deposition", ["rain_velocity", "z_water", "aerosol_velocity", "z_aerosol"]
    ),
    _transport(
        "soil_diffusion", "Diffusion through soil", ["soil_air_velocity", "z_air", "soil_water_velocity", "z_water"]
    ),
    step(
        _transfer("water", "air"),
        volatilisation_from_water,
        "water_area / (1 / (air_side_velocity × z_air) + 1 / (water_side_velocity × z_water))",
        ["water_area", "air_side_velocity", "z_air", "water_side_velocity", "z_water"],
    ),
    step(
        _transfer("soil", "air"),
        volatilisation_from_soil,
        "soil_area / (1 / (soil_boundary_velocity × z_air) + 1 / soil_diffusion)",
        ["soil_area", "soil_boundary_velocity", "z_air", "soil_diffusion"],
    ),
    _from_air("water"),
    _from_air("soil"),
    _parallel("soil", "water", ["soil_area", "runoff_velocity", "z_water", "erosion_velocity", "z_soil"]),
    _parallel(
        "water",
        "sediment",
        ["water_area", "sediment_water_velocity", "z_water", "settling_velocity", "z_suspended_solids"],
    ),
    _parallel(
        "sediment", "water", ["water_area", "sediment_water_velocity", "z_water", "resuspension_velocity", "z_sediment"]
    ),
)
_COMPARTMENTS = tuple(
    Compartment(name, f"{name}_volume", f"z_bulk_{name}", None if name == "soil" else f"{name}_residence_time")
    for name in ("air", "water", "soil", "sediment")
)
_ROUTES = [("air", "water"), ("air", "soil"), ("water", "sediment")]
_TRANSFER_ONLY = "The areas of water and soil set only the transfers. No volume or load follows them."
_RAIN_ONLY = "The rate of rain sets only the washout of vapour. Runoff and aerosol deposition do not follow it."

EQC = Environment(
    title="the EQC region of EPA's EPI Suite",
    inputs=(
        constant("area", "km2", 1e5, "Treated area"),
        constant("temperature", "K", 298.15, bounds=TEMPERATURE_BOUNDS, plausible=ranges.TEMPERATURE),
        constant("air_volume", "m3", 1e14),
        constant("water_volume", "m3", 2e11),
        constant("soil_volume", "m3", 1.8e10),
        constant("sediment_volume", "m3", 5e8),
        constant("water_area", "m2", 1e10, given_caution=_TRANSFER_ONLY),
        constant("soil_area", "m2", 9e10, given_caution=_TRANSFER_ONLY),
        constant("soil_organic_carbon", "", 0.02, plausible=ranges.ORGANIC_CARBON),
        constant("sediment_organic_carbon", "", 0.04, plausible=ranges.SEDIMENT_CARBON),
        constant("suspended_solids_organic_carbon", "", 0.2, plausible=ranges.SEDIMENT_CARBON),
        constant(
            "soil_density", "g/cm3", 2.4, bounds=DENSITY, meaning="Of the solids", plausible=ranges.SOLIDS_DENSITY
        ),
        constant(
            "sediment_density", "g/cm3", 2.4, bounds=DENSITY, meaning="Of the solids", plausible=ranges.SOLIDS_DENSITY
        ),
        constant("suspended_solids_density", "g/cm3", 1.5, bounds=DENSITY, plausible=ranges.SOLIDS_DENSITY),
        constant("biota_lipid_fraction", "", 0.05, plausible=ranges.FISH_LIPID),
        constant("biota_density", "g/cm3", 1, bounds=DENSITY, plausible=ranges.TISSUE_DENSITY),
        constant("aerosol_volume_fraction", "", 2e-11, bounds=Bounds(0, 1), plausible=ranges.AEROSOL_FRACTION),
        constant("suspended_solids_volume_fraction", "", 5e-6, bounds=Bounds(0, 1), plausible=ranges.VOLUME_FRACTION),
        constant("biota_volume_fraction", "", 1e-6, bounds=Bounds(0, 1), plausible=ranges.VOLUME_FRACTION),
        constant("soil_porosity", "", 0.5, plausible=ranges.POROSITY),
        constant("soil_water_content", "", 0.3, plausible=ranges.WATER_CONTENT),
        constant("sediment_porosity", "", 0.8, plausible=ranges.POROSITY),
        transport_constant("air_side_velocity", "m/h", 5, "Air-side mass transfer over water"),
        transport_constant("water_side_velocity", "m/h", 0.05, "Water-side mass transfer"),
        transport_constant("rain_velocity", "m/h", 1e-4, "Rain", given_caution=_RAIN_ONLY),
        transport_constant("aerosol_velocity", "m/h", 6e-10, "Aerosol deposition"),
        transport_constant("soil_boundary_velocity", "m/h", 5, "Air-side mass transfer over soil"),
        transport_constant("soil_air_velocity", "m/h", 0.02, "Diffusion in soil air"),
        transport_constant("soil_water_velocity", "m/h", 1e-5, "Diffusion in soil water"),
        transport_constant("runoff_velocity", "m/h", 5e-5, "Runoff of water"),
        transport_constant("erosion_velocity", "m/h", 1e-8, "Runoff of solids"),
        transport_constant("sediment_water_velocity", "m/h", 1e-4, "Sediment-water mass transfer"),
        transport_constant("settling_velocity", "m/h", 5e-7, "Settling of solids"),
        transport_constant("resuspension_velocity", "m/h", 2e-7, "Resuspension of sediment"),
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

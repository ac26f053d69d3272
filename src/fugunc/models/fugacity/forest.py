"""The sprayed square kilometre of forest of Zitko & McLeese (1980).

Four constants are missing from the report or misstated there; docs/models.md gives the evidence for them.
"""

from fugunc.models import ranges, sources
from fugunc.models.declaration import DENSITY, Quantity, Step, step
from fugunc.models.equations.capacities import biota_capacity_in_water, solids_capacity_in_water
from fugunc.models.equations.transfers import film_transport, two_film_transfer
from fugunc.models.fugacity.environment import (
    Z_WATER,
    Compartment,
    Environment,
    capacity,
    constant,
    solid_phase,
    transport_constant,
)

DAYS_PER_YEAR = 365.0


def _film(name: str) -> Step:
    needs = [f"{name}_diffusivity", f"z_{name}", f"{name}_film_thickness"]
    film = Quantity(f"l_{name}", "mol/(m2 atm yr)", f"Transport through the film of {name}")
    return step(film, film_transport, "{} × {} / {}".format(*needs), needs)


def _interface(name: str) -> Step:
    needs = [f"water_{name}_area", "l_water", f"l_{name}"]
    exchange = Quantity(f"d_water_{name}", "mol/(atm yr)", f"Transfer between water and {name}")
    return step(exchange, two_film_transfer, "{0} × {1} × {2} / ({1} + {2})".format(*needs), needs)


_AIR, _WATER, _SEDIMENT, _SOIL = (
    Compartment(name, f"{name}_volume", f"z_{name}") for name in ("air", "water", "sediment", "soil")
)
_SUSPENDED, _BIOTA = (Compartment(name, "water_volume", f"z_{name}") for name in ("suspended_solids", "biota"))

FOREST = Environment(
    title="the forest of Zitko & McLeese (1980)",
    inputs=(
        constant("area", "km2", 1, "Treated area", source=sources.ZITKO_SIZES),
        constant("air_volume", "m3", 1e9, source=sources.ZITKO_SIZES),
        constant("water_volume", "m3", 2e5, source=sources.ZITKO_SIZES),
        constant("sediment_volume", "m3", 2e3, source=sources.ZITKO_SIZES),
        constant("soil_volume", "m3", 1e5, source=sources.ZITKO_SIZES),
        constant(
            "z_air",
            "mol/(m3 atm)",
            40,
            "Fugacity capacity of air",
            meaning="1 / RT, as the report rounds it",
            plausible=ranges.AIR_CAPACITY,
            source=sources.ZITKO,
        ),
        constant(
            "suspended_solids_content",
            "g/m3",
            2,
            "Suspended solids in water",
            medium="water",
            plausible=ranges.SUSPENDED_SOLIDS,
            source=sources.ZITKO_SIZES,
        ),
        constant(
            "suspended_solids_organic_carbon", "", 0.01, plausible=ranges.SEDIMENT_CARBON, source=sources.ZITKO_INFERRED
        ),
        constant(
            "sediment_organic_carbon",
            "",
            0.10,
            meaning="The report's text says 1%; its tables use 10%",
            plausible=ranges.SEDIMENT_CARBON,
            source=sources.ZITKO_INFERRED,
        ),
        constant("soil_organic_carbon", "", 0.10, plausible=ranges.ORGANIC_CARBON, source=sources.ZITKO),
        constant(
            "sediment_density",
            "g/cm3",
            2,
            bounds=DENSITY,
            plausible=ranges.SOLIDS_DENSITY,
            source=sources.ZITKO_INFERRED,
        ),
        constant(
            "soil_density", "g/cm3", 2, bounds=DENSITY, plausible=ranges.SOLIDS_DENSITY, source=sources.ZITKO_INFERRED
        ),
        constant(
            "biota_volume_fraction",
            "",
            5e-5,
            meaning="Of the water",
            plausible=ranges.VOLUME_FRACTION,
            source=sources.ZITKO_SIZES,
        ),
        constant("biota_lipid_fraction", "", 0.1, plausible=ranges.FISH_LIPID, source=sources.ZITKO_INFERRED),
        constant("biota_density", "g/cm3", 1, bounds=DENSITY, plausible=ranges.TISSUE_DENSITY, source=sources.ZITKO),
        constant("water_air_area", "m2", 4e4, "Water-air contact area", source=sources.ZITKO_SIZES),
        constant("water_sediment_area", "m2", 4e4, "Water-sediment contact area", source=sources.ZITKO_SIZES),
        transport_constant("air_diffusivity", "m2/yr", 160, source=sources.ZITKO),
        transport_constant("water_diffusivity", "m2/yr", 1.6e-2, source=sources.ZITKO),
        transport_constant("sediment_diffusivity", "m2/yr", 3e-6, source=sources.ZITKO),
        transport_constant("air_film_thickness", "m", 1e-3, source=sources.ZITKO),
        transport_constant("water_film_thickness", "m", 1e-4, source=sources.ZITKO),
        transport_constant("sediment_film_thickness", "m", 1e-5, source=sources.ZITKO),
    ),
    steps=(
        Z_WATER,
        step(
            capacity("suspended_solids"),
            solids_capacity_in_water,
            "1e-6 × suspended_solids_content × suspended_solids_organic_carbon × koc × z_water",
            ["suspended_solids_content", "koc", "suspended_solids_organic_carbon", "z_water"],
        ),
        step(
            capacity("biota"),
            biota_capacity_in_water,
            "biota_volume_fraction × biota_lipid_fraction × kow × z_water",
            ["biota_volume_fraction", "biota_lipid_fraction", "kow", "z_water"],
        ),
        *map(solid_phase, ("sediment", "soil")),
        *map(_film, ("air", "water", "sediment")),
        *map(_interface, ("air", "sediment")),
    ),
    at_equilibrium=(_AIR, _WATER, _SUSPENDED, _SEDIMENT, _BIOTA, _SOIL),
    connected=(_AIR, _WATER, _SEDIMENT),
    transfers={
        ("air", "water"): "d_water_air",
        ("water", "air"): "d_water_air",
        ("water", "sediment"): "d_water_sediment",
        ("sediment", "water"): "d_water_sediment",
    },
    days_per_time_unit=DAYS_PER_YEAR,
    carried_by_water=("biota",),
    contact_areas={"water_air_area": "water_volume", "water_sediment_area": "sediment_volume"},
    assumptions=(
        "The forest is hypothetical: its authors chose its sizes to compare chemicals, not to describe a site.",
        "The sediment has 10% organic carbon by default, as in the report's tables; its text says 1%.",
    ),
)

"""The models' equations, as plain functions of numbers or NumPy arrays.

These are the very functions that the models run. Each takes its arguments in the units that it states. Unlike a
scenario, it converts no unit and checks no range. Arrays are broadcast against each other.

Steps that only multiply or divide two quantities, such as a risk quotient, have no function here. Nor have the mass
balances of Levels I to IV, which ``fugunc.screen`` solves.

Examples
--------
>>> import numpy as np
>>> from fugunc import equations
>>> equations.bulk_partition(kd=np.array([0.12, 0.49]), bulk_density=1.3, water_content=0.3, porosity=0.5, kaw=0)
array([0.456, 0.937])
"""

from fugunc.models.equations.capacities import (
    aerosol_capacity,
    air_capacity,
    biota_capacity,
    biota_capacity_in_water,
    bulk_air_capacity,
    bulk_sediment_capacity,
    bulk_soil_capacity,
    bulk_water_capacity,
    solids_capacity,
    solids_capacity_in_water,
    water_capacity,
)
from fugunc.models.equations.concentrations import (
    applied_amount,
    biota_concentration_from_fugacity,
    solids_concentration_from_fugacity,
    water_concentration_from_fugacity,
)
from fugunc.models.equations.foliar import (
    banded_surface_load,
    broadcast_surface_load,
    dose_from_whole_prey,
    highest_rate,
    ld50s_per_square_foot,
    peak_foliar_load,
    pounds_per_acre,
    seed_surface_load,
)
from fugunc.models.equations.food_web import (
    aquatic_animal_residue,
    breathed_concentration,
    dose_from_food_and_water,
    egestion_rate,
    feeding_rate,
    filter_feeding_rate,
    freely_dissolved_share,
    growth_coefficient,
    organism_water_partition,
    phytoplankton_residue,
    sediment_from_porewater,
    uptake_by_gills,
    uptake_by_phytoplankton,
    uptake_from_food,
    ventilation_rate,
)
from fugunc.models.equations.ionisation import (
    koc_of_anion,
    koc_of_both_forms,
    koc_of_cation,
    koc_of_neutral_acid,
    koc_of_neutral_base,
    neutral_fraction_of_acid,
    neutral_fraction_of_acid_at_solids,
    neutral_fraction_of_base,
    neutral_fraction_of_base_at_solids,
)
from fugunc.models.equations.properties import (
    air_water_partition,
    bioconcentration_factor,
    henry_from_vapor_pressure,
    koc_from_solubility,
    kow_from_solubility,
    rate_from_half_life,
)
from fugunc.models.equations.soil import (
    bulk_partition,
    porewater_from_soil,
    soil_concentration_from_rate,
    soil_concentration_under_crop,
)
from fugunc.models.equations.time_averages import accumulation_factor, highest_mean_over_peak, mean_over_peak
from fugunc.models.equations.transfers import (
    absorption_and_deposition,
    film_transport,
    loss_rate,
    parallel_transfer,
    parallel_transport,
    two_film_transfer,
    volatilisation_from_soil,
    volatilisation_from_water,
)
from fugunc.models.equations.uptake import jager_uptake, porewater_uptake, soil_uptake, two_route_uptake
from fugunc.models.equations.wildlife import (
    adjusted_bird_ld50,
    adjusted_mammal_endpoint,
    food_intake_fraction,
    noael_from_noaec,
)
from fugunc.models.equations.worm_kinetics import kinetic_worm_mean, kinetic_worm_peak, steady_state_share
from fugunc.models.equations.years_of_use import earlier_years_factor, soil_background, tillage_dilution

__all__ = [
    "absorption_and_deposition",
    "accumulation_factor",
    "adjusted_bird_ld50",
    "adjusted_mammal_endpoint",
    "aerosol_capacity",
    "air_capacity",
    "air_water_partition",
    "applied_amount",
    "aquatic_animal_residue",
    "banded_surface_load",
    "bioconcentration_factor",
    "biota_capacity",
    "biota_capacity_in_water",
    "biota_concentration_from_fugacity",
    "breathed_concentration",
    "broadcast_surface_load",
    "bulk_air_capacity",
    "bulk_partition",
    "bulk_sediment_capacity",
    "bulk_soil_capacity",
    "bulk_water_capacity",
    "dose_from_food_and_water",
    "dose_from_whole_prey",
    "earlier_years_factor",
    "egestion_rate",
    "feeding_rate",
    "film_transport",
    "filter_feeding_rate",
    "food_intake_fraction",
    "freely_dissolved_share",
    "growth_coefficient",
    "henry_from_vapor_pressure",
    "highest_mean_over_peak",
    "highest_rate",
    "jager_uptake",
    "kinetic_worm_mean",
    "kinetic_worm_peak",
    "koc_from_solubility",
    "koc_of_anion",
    "koc_of_both_forms",
    "koc_of_cation",
    "koc_of_neutral_acid",
    "koc_of_neutral_base",
    "kow_from_solubility",
    "ld50s_per_square_foot",
    "loss_rate",
    "mean_over_peak",
    "neutral_fraction_of_acid",
    "neutral_fraction_of_acid_at_solids",
    "neutral_fraction_of_base",
    "neutral_fraction_of_base_at_solids",
    "noael_from_noaec",
    "organism_water_partition",
    "parallel_transfer",
    "parallel_transport",
    "peak_foliar_load",
    "phytoplankton_residue",
    "porewater_from_soil",
    "porewater_uptake",
    "pounds_per_acre",
    "rate_from_half_life",
    "sediment_from_porewater",
    "seed_surface_load",
    "soil_background",
    "soil_concentration_from_rate",
    "soil_concentration_under_crop",
    "soil_uptake",
    "solids_capacity",
    "solids_capacity_in_water",
    "solids_concentration_from_fugacity",
    "steady_state_share",
    "tillage_dilution",
    "two_film_transfer",
    "two_route_uptake",
    "uptake_by_gills",
    "uptake_by_phytoplankton",
    "uptake_from_food",
    "ventilation_rate",
    "volatilisation_from_soil",
    "volatilisation_from_water",
    "water_capacity",
    "water_concentration_from_fugacity",
]

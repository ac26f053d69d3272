"""From a fugacity to what is reported: concentrations, the BCF and lethality indices.

Amounts are carried in mg rather than mol, so a "fugacity" here is the true one times the molecular
weight. The models are linear, and so the weight is needed only where an input comes in moles.
"""

import numpy as np

from fugunc.models import levels_of_concern, ranges
from fugunc.models.declaration import InputSpec, Ordering, OutputSpec, Quantity, Step, molar, step
from fugunc.models.equations.concentrations import (
    biota_concentration_from_fugacity,
    solids_concentration_from_fugacity,
    water_concentration_from_fugacity,
)
from fugunc.models.equations.properties import bioconcentration_factor
from fugunc.models.fugacity.environment import Compartment, words

FUGACITY_UNIT = "atm mg/mol"
PHASES = {  # unit, and the medium that decides what ppm means
    "air": ("mg/m3", ""),
    "water": ("mg/L", "water"),
    "suspended_solids": ("mg/kg", "soil"),
    "sediment": ("mg/kg", "soil"),
    "biota": ("mg/kg", "tissue"),
    "soil": ("mg/kg", "soil"),
}

BCF_ERROR = InputSpec(
    "bcf_error",
    "",
    "Error of the BCF model",
    default=1.0,
    of_chemical=True,
    model_error=True,
    meaning="A factor on the BCF and the concentration in biota; the mass balance does not take it",
    plausible=ranges.MODEL_ERROR,
)
INPUTS = (
    InputSpec(
        "lc50",
        "mg/L",
        "LC50",
        meaning="Lowest 96-hour LC50",
        medium="water",
        forms=(molar("mmol/L"),),
        endpoint=True,
        of_chemical=True,
        plausible=ranges.AQUATIC_ACUTE,
    ),
    InputSpec(
        "lc50_max",
        "mg/L",
        "Highest LC50",
        medium="water",
        forms=(molar("mmol/L"),),
        endpoint=True,
        of_chemical=True,
        plausible=ranges.AQUATIC_ACUTE,
    ),
    BCF_ERROR,
)
LC50_ORDER = Ordering("lc50", "lc50_max", "lc50 is the lowest LC50 and lc50_max the highest", in_draws=False)
BCF = OutputSpec("bcf", "L/kg", "Bioconcentration factor")
HAZARD = Quantity("hazard", "L/kg", "Hazard")


def concentration(gives: Quantity, phase: str, fugacity: str, air: Compartment) -> Step:
    """The step from a fugacity to a phase's concentration in its reporting unit."""
    if phase == "air":
        return step(gives, np.multiply, f"{fugacity} × {air.capacity}", [fugacity, air.capacity])
    needs, formula = [fugacity, "z_water"], f"{fugacity} × z_water / 1000"
    if phase == "water":
        return step(gives, water_concentration_from_fugacity, formula, needs)
    if phase == "biota":
        return step(gives, biota_concentration_from_fugacity, f"{formula} × bcf", [*needs, "bcf"])
    carbon = f"{phase}_organic_carbon"
    return step(gives, solids_concentration_from_fugacity, f"{formula} × koc × {carbon}", [*needs, "koc", carbon])


def concentration_output(phase: str, name: str = "", label: str = "") -> OutputSpec:
    unit, medium = PHASES[phase]
    label = label or f"Concentration in {words(phase)}"
    return OutputSpec(name or f"{phase}_concentration", unit, label, linear=True, medium=medium)


def effects(exposure: str) -> list[Step]:
    def index(name: str, label: str, lc50: str) -> Step:
        output = OutputSpec(name, "", label, levels_of_concern.LETHALITY, linear=True)
        return step(output, np.divide, f"{exposure} / {lc50}", [exposure, lc50])

    return [
        step(
            BCF,
            bioconcentration_factor,
            "biota_lipid_fraction × kow / biota_density × bcf_error",
            ["biota_lipid_fraction", "kow", "biota_density", "bcf_error"],
        ),
        index("lethality_index", "Lethality index", "lc50"),
        index("lethality_index_min", "Lethality index, least sensitive species", "lc50_max"),
        step(HAZARD, np.multiply, "lethality_index × bcf", ["lethality_index", "bcf"]),
    ]

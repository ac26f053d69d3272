"""Residues in earthworms, after US EPA's appendices for endosulfan, PCNB, oxyfluorfen and oxamyl."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np

from fugunc.arrays import Flags
from fugunc.models import (
    carry_over,
    chemical,
    kinetic_worm,
    property_doubts,
    ranges,
    soil_doubts,
    soil_means,
    sources,
    wildlife,
)
from fugunc.models.declaration import (
    BY_MASS,
    BY_VOLUME,
    DENSITY,
    FRACTION,
    NON_NEGATIVE,
    Array,
    Bounds,
    Check,
    Declaration,
    InputSpec,
    Numbers,
    Ordering,
    Quantity,
    Step,
    UnitForm,
    as_output,
    molar,
    outputs_of,
    step,
)
from fugunc.models.equations.properties import air_water_partition
from fugunc.models.equations.soil import (
    bulk_partition,
    porewater_from_soil,
    soil_concentration_from_rate,
    soil_concentration_under_crop,
)
from fugunc.models.equations.time_averages import accumulation_factor
from fugunc.models.equations.uptake import (
    JAGER_LIPID,
    JAGER_WATER,
    jager_uptake,
    porewater_uptake,
    soil_uptake,
    two_route_uptake,
)
from fugunc.models.soil_means import decays


def no_air_water_partition() -> np.float64:
    """Kaw, without unit, where no Henry's constant can be had. Taking it as 0 is our assumption."""
    return np.float64(0)


def _per_volume(density: str) -> tuple[UnitForm, ...]:
    per_litre = UnitForm("mmol/L", times=("molecular_weight",), over=(density,))
    return molar("mmol/kg"), UnitForm("mg/L", over=(density,)), per_litre


KD = InputSpec(
    "kd",
    "L/kg",
    "Kd",
    meaning="Soil-water partition coefficient",
    stands_in_for="koc",
    of_chemical=True,
    differs_by_site=True,
    plausible=ranges.KD,
)
SOIL = InputSpec(
    "soil_concentration",
    "mg/kg",
    "Concentration in soil",
    NON_NEGATIVE,
    medium="soil",
    load="measured",
    meaning="Per mass of dry soil or per volume of soil; replaces rate and depth",
    forms=_per_volume("bulk_density"),
    daily=True,
    given_caution="The concentration in soil was given, so the application rate and the depth have no effect.",
    plausible=ranges.SOIL_CONCENTRATION,
)
POREWATER = InputSpec(
    "porewater_concentration",
    "mg/L",
    "Concentration in pore water",
    NON_NEGATIVE,
    medium="water",
    load="measured",
    forms=(molar("mmol/L"),),
    daily=True,
    given_caution="The concentration in pore water was given, so it does not follow Kd, as it would in the model "
    "that it came from. Any effect of Kd by way of pore water is left out.",
    plausible=ranges.POREWATER_CONCENTRATION,
)
WORM = InputSpec(
    "worm_concentration",
    "mg/kg",
    "Concentration in earthworms",
    NON_NEGATIVE,
    medium="tissue",
    load="measured",
    meaning="Per wet weight",
    forms=_per_volume("worm_density"),
    daily=True,
    plausible=ranges.WORM_CONCENTRATION,
)
PEAKS = (SOIL, POREWATER, WORM)
MEANS = tuple(map(soil_means.of, PEAKS))
INPUTS = (
    KD,
    InputSpec(
        "lipid_fraction",
        "",
        "Worm lipid fraction",
        FRACTION,
        default=0.01,
        meaning="Of wet weight (Cobb et al. 1995)",
        forms=BY_MASS,
        plausible=ranges.WORM_LIPID,
        default_source=sources.COBB,
    ),
    InputSpec(
        "bulk_density",
        "g/cm3",
        "Bulk density",
        DENSITY,
        default=1.3,
        meaning="Dry soil",
        plausible=ranges.BULK_DENSITY,
        default_source=sources.EPA_OXAMYL_TABLE,
    ),
    InputSpec(
        "depth", "cm", "Mixing depth", meaning="The layer that the application is averaged over", plausible=ranges.DEPTH
    ),
    chemical.APPLICATION_RATE,
    *chemical.REPEATS,
    InputSpec(
        "organic_carbon",
        "",
        "Soil organic carbon",
        FRACTION,
        meaning="Fraction of dry weight",
        forms=BY_MASS,
        plausible=ranges.ORGANIC_CARBON,
    ),
    InputSpec(
        "water_content",
        "",
        "Soil water content",
        Bounds(0, 1),
        default=0.3,
        meaning="Of the soil's volume",
        forms=BY_VOLUME,
        plausible=ranges.WATER_CONTENT,
        default_source=sources.EPA_OXAMYL_TABLE,
    ),
    InputSpec(
        "porosity",
        "",
        "Soil porosity",
        FRACTION,
        default=0.5,
        meaning="Of the soil's volume",
        forms=BY_VOLUME,
        given_caution="The porosity sets only the volume of the soil's air. The bulk density does not follow it.",
        plausible=ranges.POROSITY,
        default_source=sources.EPA_OXAMYL_TABLE,
    ),
    InputSpec(
        "temperature",
        "K",
        "Temperature",
        chemical.TEMPERATURE_BOUNDS,
        default=298.0,
        plausible=ranges.TEMPERATURE,
        default_source=sources.EPA_OXAMYL_TABLE,
    ),
    InputSpec(
        "worm_density",
        "g/cm3",
        "Worm density",
        DENSITY,
        default=1.0,
        plausible=ranges.TISSUE_DENSITY,
        default_source=sources.EPA_OXAMYL,
    ),
    InputSpec(
        "worm_uptake_error",
        "",
        "Error of the uptake model",
        default=1.0,
        meaning="A factor on the concentration in earthworms",
        of_chemical=True,
        model_error=True,
        plausible=ranges.MODEL_ERROR,
    ),
    *PEAKS,
    InputSpec(
        "interception",
        "",
        "Crop interception",
        Bounds(0, 1),
        default=0.0,
        meaning="The fraction of each application that the crop keeps off the soil",
        plausible=ranges.INTERCEPTION,
    ),
    soil_means.PERIOD,
    *MEANS,
    *carry_over.INPUTS,
    *kinetic_worm.INPUTS,
)
_TO_KD = step(KD, np.multiply, "koc × organic_carbon", ["koc", "organic_carbon"])
_TO_POREWATER = step(POREWATER, porewater_from_soil, "cs / kbw", ["cs", "kbw"])
_ASSUMPTIONS = (
    chemical.NEUTRAL_IN_SOIL,
    kinetic_worm.AT_EQUILIBRIUM,
    "An application is spread evenly through the mixing depth. Exposure is the peak, or for chronic "
    "RQs the highest mean over the averaging period where one is given.",
    "Eating worms is the only route of exposure: no granules, drinking water or skin contact.",
)

UPTAKE = {
    "two-route": step(
        WORM,
        two_route_uptake,
        "kow × lipid_fraction × (cs / (kd × bulk_density) + porewater_concentration) / worm_density",
        ["kow", "lipid_fraction", "cs", "kd", "bulk_density", "porewater_concentration", "worm_density"],
        caution="The soil and pore-water routes count the same equilibrium twice: the residue is the sum of what "
        "each route gives alone. EPA's later tools keep one term.",
    ),
    "soil": step(
        WORM,
        soil_uptake,
        "kow × lipid_fraction × cs / (kd × bulk_density) / worm_density",
        ["kow", "lipid_fraction", "cs", "kd", "bulk_density", "worm_density"],
    ),
    "porewater": step(WORM, porewater_uptake, "kow × lipid_fraction × porewater_concentration / worm_density"),
    "jager": step(WORM, jager_uptake, "(0.84 + 0.012 × kow) × porewater_concentration / worm_density"),
}
SOIL_BASIS = {
    "volume": step(
        Quantity("cs", "mg/L", "Concentration per volume of soil"),
        np.multiply,
        "soil_concentration × bulk_density",
        ["soil_concentration", "bulk_density"],
    ),
    "mass": step(
        Quantity("cs", "mg/L", "Concentration per kg of soil, taken as per litre"),
        np.positive,
        "soil_concentration",
        ["soil_concentration"],
        caution="This run puts a concentration per kg where the equation wants one per litre, as EPA's "
        "oxyfluorfen appendix does. What follows from it is divided by the bulk density in g/cm3: too low "
        "where that is above 1, and too high where it is below 1.",
    ),
}


def _times_error(equation: Callable[..., object], *values: Numbers) -> Numbers:
    """Residue in mg/kg of wet worm, times the last of the values, which is the uptake model's own error."""
    *arguments, error = values
    return cast(Numbers, equation(*arguments)) * error


def _with_its_error(uptake: Step) -> Step:
    return replace(
        uptake,
        function=partial(_times_error, uptake.function),
        needs=(*uptake.needs, "worm_uptake_error"),
        formula=f"{uptake.formula} × worm_uptake_error",
    )


def _accumulation_steps() -> list[Step]:
    """One application, several that add up, or several that decay."""
    total = carry_over.ACCUMULATION
    once = step(total, np.positive, "applications", ["applications"], applies=chemical.applied_once)
    without_decay = replace(
        once,
        applies=lambda given: chemical.repeated(given) and not decays(given),
        caution="No half-life in soil was given, so the applications add up without decay.",
    )
    with_decay = step(
        total,
        accumulation_factor,
        "(1 − exp(−applications × rate_soil × application_interval)) / (1 − exp(−rate_soil × application_interval))",
        applies=lambda given: chemical.repeated(given) and decays(given),
        caution="Decay in soil acts between applications. Unless an averaging period is given, chronic RQs too "
        "take the peak after the last.",
    )
    one_year = [once, without_decay, with_decay]
    return [*carry_over.steps(one_year), *one_year]


def _soil_steps() -> list[Step]:
    under_crop = step(
        SOIL,
        soil_concentration_under_crop,
        "10 × application_rate × (1 − interception) × accumulation / (depth × bulk_density)",
        applies=lambda given: "interception" in given,
        caution="What the crop intercepts never reaches the soil. Where rain washes it off or the leaves "
        "fall, the concentration in soil is too low.",
    )
    bare = step(SOIL, soil_concentration_from_rate, "10 × application_rate × accumulation / (depth × bulk_density)")
    return [under_crop, bare]


def _porewater_steps() -> list[Step]:
    kaw = Quantity("kaw", "", "Air-water partition coefficient")
    with_henry = step(
        kaw,
        air_water_partition,
        f"henry / (R × temperature), {chemical.GAS_CONSTANT_WORDS}",
        caution="Henry's constant enters only through the soil's air, so unless the chemical is very "
        "volatile a sensitivity index near 0 is the right answer for it.",
    )
    without_henry = step(
        kaw,
        no_air_water_partition,
        "0",
        caution="No Henry's constant was given or could be derived, so the soil's air holds nothing.",
    )
    kbw = step(
        Quantity("kbw", "", "Bulk soil to pore water ratio"),
        bulk_partition,
        "bulk_density × kd + water_content + (porosity − water_content) × kaw",
    )
    return [with_henry, without_henry, kbw, _TO_POREWATER]


def _understated(worm: Array, kow: Array, porewater: Array, worm_density: Array, lipid_fraction: Array) -> Flags:
    """Polar: the worm's water holds more than its lipid, and the residue falls short of the form that has both."""
    return (kow * lipid_fraction < JAGER_WATER) & (worm < jager_uptake(kow, porewater, worm_density))


def _overstated(
    worm: Array, kow: Array, porewater: Array, worm_density: Array, kd: Array, bulk_density: Array, water: Array
) -> Flags:
    """Weakly sorbed: the soil's water holds more than its solids, and the residue is above Jager's."""
    return (kd * bulk_density < water) & (worm > jager_uptake(kow, porewater, worm_density))


def _uptake_checks(uptake: str) -> list[Check]:
    if uptake == "jager":
        above_lipid = Check(
            (WORM.name,),
            lambda worm: worm > chemical.MG_PER_KG * JAGER_LIPID,
            code="residue-above-lipid",
            subject=WORM.name,
            cause=f"the worm holds more chemical than its lipid weighs ({JAGER_LIPID:g} × 1e6 mg/kg in Jager's "
            "form), which partitioning into lipid cannot give",
            impossible=True,
            plain="The worm holds more chemical than its lipid weighs, which partitioning into lipid cannot give.",
        )
        return [above_lipid]
    compared = (kinetic_worm.EQUILIBRIUM.name, "kow", POREWATER.name, "worm_density")
    form = 'the default, uptake = "two-route",' if uptake == "two-route" else f'uptake = "{uptake}", like the default,'
    use_jager = 'set uptake = "jager" under [options]'
    polar = Check(
        (*compared, "lipid_fraction"),
        _understated,
        code="polar-chemical",
        subject=WORM.name,
        cause=f"the chemical is polar, and {form} understates polar chemicals, as it leaves out the worm's water",
        remedy=use_jager,
        tolerated=0.5,
        bears_on=(WORM.name,),
        equation_of=WORM.name,
        plain="The chemical is polar. The equation for uptake leaves out the worm's water, so it "
        "understates the residue of such a chemical.",
    )
    weakly_sorbed = Check(
        (*compared, "kd", "bulk_density", "water_content"),
        _overstated,
        code="weakly-sorbed-chemical",
        subject=WORM.name,
        cause="the residue in worms is too high, as the soil route puts all of the chemical on the solids, and with "
        "this kd most is in the soil's water",
        remedy=use_jager,
        tolerated=0.5,
        bears_on=(WORM.name,),
        equation_of=WORM.name,
        plain="The residue in worms is too high. The equation for uptake puts all of the chemical "
        "on the soil's solids, but with this Kd most is in the soil's water.",
    )
    lipid = chemical.lipid_check(WORM.name, "worm", "lipid_fraction")
    return [lipid, polar] if uptake == "porewater" else [lipid, polar, weakly_sorbed]


def declare(
    uptake: str, soil_basis: str, estimate: bool, receptors: Sequence[wildlife.Receptor], derive_noael: bool = False
) -> Declaration:
    decay_inputs, decay_step = chemical.degradation("soil")
    per_volume = SOIL_BASIS[soil_basis]
    into_worms = _with_its_error(UPTAKE[uptake])
    kinetics = kinetic_worm.KineticWorm(into_worms)
    steps = [
        *chemical.derivations(estimate),
        decay_step,
        _TO_KD,
        *_accumulation_steps(),
        *_soil_steps(),
        *_porewater_steps(),
        per_volume,
        *kinetics.steps(WORM),
        *soil_means.steps(PEAKS, per_volume, _TO_POREWATER, into_worms),
    ]
    if derive_noael:
        steps.append(wildlife.DERIVED_NOAEL)
    steps += wildlife.steps(receptors)

    advice = [chemical.temperature_advice("the soil's air"), soil_means.advice, carry_over.advice, kinetics.advice]
    if any(receptor.taxon == "mammal" for receptor in receptors):
        advice.append(wildlife.noael_advice)

    return Declaration(
        title="Earthworm fugacity model (US EPA), with wildlife intake as in T-REX and T-HERPS",
        declared_inputs=(*chemical.INPUTS, *INPUTS, *decay_inputs, *wildlife.INPUTS),
        declared_outputs=(*map(as_output, PEAKS + MEANS), *outputs_of(steps)),
        steps=tuple(steps),
        main_output=WORM.name,
        checks=(
            chemical.solubility_check(POREWATER.name, "pore water", bears_on=(POREWATER.name, SOIL.name)),
            chemical.kow_check(1, 8, "the range advised for partitioning into earthworms (Jager 1998)"),
            *_uptake_checks(uptake),
            carry_over.CHECK,
        ),
        doubts=(property_doubts.contradictions, *soil_doubts.CHECKS),
        advice=tuple(advice),
        orderings=(Ordering("water_content", "porosity", "soil cannot hold more water than it has pores"),),
        refinements=(kinetic_worm.REFINEMENT, carry_over.REFINEMENT),
        refusals=(*carry_over.REFUSALS, kinetic_worm.REFUSAL),
        time_course=kinetic_worm.TIME_COURSE,
        trial_correlations=chemical.TRIAL_CORRELATIONS,
        assumptions=_ASSUMPTIONS,
    )

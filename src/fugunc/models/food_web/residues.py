"""The concentration in each trophic level. A level eats only those below it, so they are solved in turn."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fugunc.messages.problems import Problem
from fugunc.models.declaration import Numbers, OutputSpec, Quantity, Refusal, Step, step
from fugunc.models.equations import food_web as equations
from fugunc.models.food_web import diets, inputs
from fugunc.models.food_web.organisms import TrophicLevel, in_words

_WATER = inputs.WATER.name
_POREWATER = inputs.POREWATER.name

SHARED = (
    step(
        Quantity("dissolved_share", "", "Freely dissolved share in water"),
        equations.freely_dissolved_share,
        "1 / (1 + (0.35 × particulate_organic_carbon + 0.08 × dissolved_organic_carbon) × 1e-6 × kow)",
        ["kow", "particulate_organic_carbon", "dissolved_organic_carbon"],
    ),
    step(
        Quantity("sediment_concentration", "mg/kg", "Concentration in sediment"),
        equations.sediment_from_porewater,
        f"koc × {_POREWATER} × sediment_organic_carbon",
        ["koc", _POREWATER, "sediment_organic_carbon"],
    ),
    step(
        Quantity("growth_coefficient", "1/d", "Growth rate of an animal of 1 kg"),
        equations.growth_coefficient,
        "by the temperature: 0.0005 below 17.5 °C, and 0.00251 from there up",
    ),
)


def steps(level: TrophicLevel) -> list[Step]:
    found = _exchange_with_water(level)
    if level.is_animal:
        found += [*diets.steps(level), *_feeding(level), *_animal(level)]
    else:
        found += _phytoplankton(level)
    return found + _factors(level)


def _concentration(level: TrophicLevel) -> OutputSpec:
    label = f"Concentration in {in_words(level.name)}"
    return OutputSpec(f"{level.name}_concentration", "mg/kg", label, linear=True, medium="tissue")


def _exchange_with_water(level: TrophicLevel) -> list[Step]:
    name = level.name
    words = in_words(name)
    lipid = f"{name}_lipid_fraction"
    nlom = f"{name}_nlom_fraction"
    water = Quantity(f"{name}_water_fraction", "", f"Water fraction of {words}")
    sorption = 0.035 if level.is_animal else 0.35
    return [
        step(water, _remainder, f"1 − {lipid} − {nlom}", [lipid, nlom]),
        step(
            Quantity(f"{name}_kbw", "L/kg", f"Partition between {words} and water"),
            partial(equations.organism_water_partition, nlom_sorption=sorption),
            f"({lipid} + {sorption} × {nlom}) × kow + {water.name}",
            [lipid, nlom, water.name, "kow"],
        ),
        _ratio(inputs.rate_constants(level)["k2"], f"{name}_k1", f"{name}_kbw"),
        _breathed(level),
    ]


def _breathed(level: TrophicLevel) -> Step:
    breathed = Quantity(f"{level.name}_breathed", "mg/L", f"Concentration that {in_words(level.name)} take up from")
    share = level.porewater_share
    if not share:
        return step(breathed, np.multiply, f"dissolved_share × {_WATER}", ["dissolved_share", _WATER])
    return step(
        breathed,
        partial(equations.breathed_concentration, porewater_share=share),
        f"(1 − {share}) × dissolved_share × {_WATER} + {share} × {_POREWATER}",
        ["dissolved_share", _WATER, _POREWATER],
    )


def _phytoplankton(level: TrophicLevel) -> list[Step]:
    name = level.name
    return [
        step(inputs.rate_constants(level)["k1"], equations.uptake_by_phytoplankton, "1 / (6e-5 + 5.5 / kow)"),
        step(
            _concentration(level),
            equations.phytoplankton_residue,
            f"{name}_k1 × {name}_breathed / ({name}_k2 + {name}_kg + {name}_km)",
            _of(level, "k1", "breathed", "k2", "kg", "km"),
        ),
    ]


def _feeding(level: TrophicLevel) -> list[Step]:
    name = level.name
    words = in_words(name)
    weight = f"{name}_weight"
    ventilation = Quantity(f"{name}_ventilation", "L/d", f"Water breathed by {words}")
    feeding = Quantity(f"{name}_feeding", "kg/d", f"Food eaten by {words}")
    if level.filters:
        formula = f"{ventilation.name} × suspended_solids_content × 1e-6"
        eats = step(feeding, equations.filter_feeding_rate, formula, [ventilation.name, "suspended_solids_content"])
    else:
        formula = f"0.022 × {weight}^0.85 × exp(0.06 × (temperature − 273.15))"
        eats = step(feeding, equations.feeding_rate, formula, [weight, "temperature"])
    return [
        step(
            ventilation,
            equations.ventilation_rate,
            f"1400 × {weight}^0.65 / dissolved_oxygen",
            [weight, "dissolved_oxygen"],
        ),
        eats,
        step(
            Quantity(f"{name}_gut_exchange", "1/d", f"Exchange in the gut of {words}"),
            equations.uptake_from_food,
            f"{feeding.name} / {weight} / (3e-7 × kow + 2)",
            [feeding.name, weight, "kow"],
        ),
    ]


def _animal(level: TrophicLevel) -> list[Step]:
    name = level.name
    rates = inputs.rate_constants(level)
    gut = f"{name}_gut_exchange"  # egestion follows this, even where the uptake from food is given
    sorbing = (
        f"(1 − {level.lipid_digested}) × {name}_diet_lipid + 0.035 × (1 − {level.nlom_digested}) × {name}_diet_nlom"
    )
    return [
        step(
            rates["k1"],
            equations.uptake_by_gills,
            f"{name}_ventilation / {name}_weight / (1.85 + 155 / kow)",
            [*_of(level, "ventilation", "weight"), "kow"],
        ),
        step(rates["kd"], np.positive, gut, [gut]),
        step(
            rates["ke"],
            partial(equations.egestion_rate, lipid_digested=level.lipid_digested, nlom_digested=level.nlom_digested),
            f"{gut} × (({sorbing}) × kow + 0.75 × {name}_diet_water) / {name}_kbw",
            [gut, *_of(level, "diet_lipid", "diet_nlom", "diet_water"), "kow", f"{name}_kbw"],
        ),
        step(rates["kg"], _growth, f"growth_coefficient / {name}_weight^0.2", ["growth_coefficient", f"{name}_weight"]),
        step(
            _concentration(level),
            equations.aquatic_animal_residue,
            f"({name}_k1 × {name}_breathed + {name}_kd × {name}_diet_concentration) "
            f"/ ({name}_k2 + {name}_ke + {name}_kg + {name}_km)",
            _of(level, "k1", "breathed", "kd", "diet_concentration", "k2", "ke", "kg", "km"),
        ),
    ]


def _factors(level: TrophicLevel) -> list[Step]:
    name = level.name
    words = in_words(name)
    concentration = f"{name}_concentration"
    in_lipid = Quantity(f"{name}_in_lipid", "mg/kg", f"Concentration in the lipid of {words}")
    bcf = OutputSpec(
        f"bcf_{name}", "L/kg", f"BCF of {words}", undefined="the concentration in water or the loss to it is 0"
    )
    baf = OutputSpec(f"baf_{name}", "L/kg", f"BAF of {words}", undefined="the concentration in water is 0")
    bsaf = OutputSpec(
        f"bsaf_{name}", "", f"BSAF of {words}", undefined="the concentration in pore water or the lipid is 0"
    )
    bmf = OutputSpec(
        f"bmf_{name}", "", f"BMF of {words}", undefined="the concentration in the prey or a lipid fraction is 0"
    )
    found = [
        _ratio(in_lipid, concentration, f"{name}_lipid_fraction"),
        step(
            bcf,
            _bcf,
            f"{name}_k1 × {name}_breathed / {name}_k2 / {_WATER}",
            [*_of(level, "k1", "breathed", "k2"), _WATER],
        ),
        _ratio(baf, concentration, _WATER),
        step(bsaf, _bsaf, f"{in_lipid.name} / (koc × {_POREWATER})", [in_lipid.name, "koc", _POREWATER]),
    ]
    if level.is_animal:
        found.append(
            step(bmf, _bmf, f"{in_lipid.name} / {name}_prey_in_lipid", _of(level, "in_lipid", "prey_in_lipid"))
        )
    return found


def refusals(level: TrophicLevel) -> Iterator[Refusal]:
    fractions = _of(level, "lipid_fraction", "nlom_fraction")
    for fraction in fractions:
        yield Refusal(
            needs=(f"{level.name}_water_fraction",),
            applies=partial(diets.is_first_given, fraction, fractions),
            broken=lambda water: water <= 1e-12,  # 1 − 0.7 − 0.3 is not quite 0
            problem=Problem(
                "no-water-left",
                f"the lipid and the non-lipid organic matter of {in_words(level.name)} add up to 1 or more, "
                "which leaves no water",
                f"lower {fractions[0]} or {fractions[1]}, which are shares of the wet weight",
                subject=fraction,
                names=tuple(fractions),
            ),
        )


def _of(level: TrophicLevel, *quantities: str) -> list[str]:
    return [f"{level.name}_{quantity}" for quantity in quantities]


def _ratio(gives: Quantity, above: str, below: str) -> Step:
    return step(gives, np.divide, f"{above} / {below}", [above, below])


def _remainder(lipid: Numbers, nlom: Numbers) -> Numbers:
    """The share of an organism that is water."""
    return 1 - lipid - nlom


def _growth(coefficient: Numbers, weight: Numbers) -> Numbers:
    """The rate constant of dilution by growth, 1/d, at a weight in kg."""
    return coefficient / weight**0.2


def _bcf(k1: Numbers, breathed: Numbers, k2: Numbers, water: Numbers) -> Numbers:
    """What an organism would hold by exchange with water alone, over the total in the water column."""
    return k1 * breathed / k2 / water


def _bsaf(in_lipid: Numbers, koc: Numbers, porewater: Numbers) -> Numbers:
    """The concentration in lipid over that in the sediment's organic carbon."""
    return in_lipid / (koc * porewater)


def _bmf(in_lipid: Numbers, in_lipid_of_prey: Numbers) -> Numbers:
    """The concentration in lipid over the prey's, which is undefined where a prey has no lipid."""
    return np.where(np.isfinite(in_lipid_of_prey), in_lipid / in_lipid_of_prey, np.nan)[()]

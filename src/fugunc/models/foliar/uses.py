"""The foliar model for each use: a spray, granules or treated seed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fugunc.models import chemical, wildlife
from fugunc.models.declaration import Declaration, InputSpec, Quantity, Refusal, Step, outputs_of, step
from fugunc.models.equations.foliar import ACRE, POUND, peak_foliar_load, pounds_per_acre
from fugunc.models.equations.properties import rate_from_half_life
from fugunc.models.foliar import amphibians as herps
from fugunc.models.foliar import feeding, ground, inputs
from fugunc.models.foliar.feeding import Food
from fugunc.models.wildlife import Receptor

USES = ("spray", "granules", "seed")
_SPRAYED = tuple(Food.named(name, label) for name, label in inputs.FOODS.items())
_SEEDS = Food("seeds", "seeds", "residue_fruit")
_TREATED_SEED = Food.named("treated_seed", "treated seed")
_SAME_FIRST_RATE = step(inputs.FIRST_RATE, np.positive, "application_rate", ["application_rate"])
_ONE_FOOD = "An animal eats one food as its whole diet, all of it from the treated field."
_ONLY_ROUTE = "Drinking water, breathing and skin contact are left out."


def _load_steps() -> list[Step]:
    load = Quantity("peak_load", "kg/ha", "Peak load on foliage")
    decay = Quantity("rate_foliage", "1/d", "Dissipation rate on foliage")
    left = "exp(−(applications − 1) × rate_foliage × application_interval)"
    return [
        step(decay, rate_from_half_life, "ln 2 / half_life_foliage", ["half_life_foliage"]),
        step(load, np.positive, "first_application_rate", ["first_application_rate"], applies=chemical.applied_once),
        step(
            load,
            peak_foliar_load,
            f"max(first_application_rate, first_application_rate × {left} + application_rate × (1 − {left}) "
            "/ (1 − exp(−rate_foliage × application_interval)))",
            applies=chemical.repeated,
        ),
        step(
            Quantity("peak_load_us", "lb/acre", "Peak load in US units"),
            pounds_per_acre,
            f"peak_load × {ACRE} / {POUND}",
            ["peak_load"],
        ),
    ]


def _residue(food: Food, residues: str) -> Step:
    return step(
        food.as_output(),
        np.multiply,
        f"rud_{food.name} × peak_load_us",
        [f"rud_{food.name}", "peak_load_us"],
        caution=f"Unless a residue per unit dose was given, the screening value takes EPA's "
        f"{inputs.KENAGA_WORDS[residues]} Kenaga value. Where the draws come from fugunc's Kenaga set, their spread "
        "is our assumption: lognormal, with EPA's mean as the mean and its upper bound as the 95th percentile.",
    )


def _eating(receptors: Sequence[Receptor], fresh: Sequence[Food], seed: Food) -> list[Step]:
    """The doses and dose RQs of birds and mammals."""
    found: list[Step] = []
    for receptor in receptors:
        intakes = {food: wildlife.intake(receptor, inputs.FOOD_WATER.name) for food in fresh}
        intakes[seed] = wildlife.intake(receptor, inputs.SEED_WATER.name, food="seed")
        found += {each.gives: each for each in intakes.values()}.values()
        for food, intake in intakes.items():
            found.append(feeding.dose_from_intake(receptor, food, intake.gives[0].name))
            found += feeding.dose_quotients(receptor, food)
    return found


def _diets(foods: Sequence[Food]) -> list[Step]:
    found = []
    for taxon in ("bird", "mammal"):
        for food in foods:
            found += feeding.diet_quotients(taxon, food)
    return found


def _declaration(
    title: str, specs: Sequence[InputSpec], steps: list[Step], receptors: Sequence[Receptor], main_output: str
) -> Declaration:
    """With what every use has: the endpoints and the area RQs of birds and mammals."""
    steps = list(steps)
    for receptor in receptors:
        steps += [*wildlife.adjusted_endpoints(receptor).values(), ground.area_quotient(receptor)]
    has_mammals = any(receptor.taxon == "mammal" for receptor in receptors)
    return Declaration(
        title=title,
        declared_inputs=(*specs, *wildlife.ENDPOINT_INPUTS),
        declared_outputs=outputs_of(steps),
        steps=tuple(steps),
        main_output=main_output,
        advice=(wildlife.noael_advice,) if has_mammals else (),
        refinements=(ground.REFINEMENT,),
    )


def _spray(receptors: Sequence[Receptor], amphibians: Sequence[Receptor], residues: str) -> Declaration:
    steps = [_SAME_FIRST_RATE, *_load_steps(), *(_residue(food, residues) for food in _SPRAYED)]
    steps += [*_eating(receptors, _SPRAYED, _SEEDS), *_diets(_SPRAYED)]
    if amphibians:
        steps += herps.steps(amphibians)
    specs = (
        *inputs.RATES,
        inputs.HALF_LIFE,
        *inputs.residues_per_dose(residues),
        inputs.FOOD_WATER,
        inputs.SEED_WATER,
        *inputs.ON_THE_GROUND,
        *inputs.OF_AMPHIBIANS,
    )
    title = "Residues on the food of wildlife, as in US EPA's T-REX and T-HERPS"
    model = _declaration(title, specs, [*steps, *ground.FROM_RATE], receptors, _SPRAYED[0].residue)
    return replace(
        model,
        refusals=ground.REFUSALS,
        refinements=(*model.refinements, *herps.REFINEMENTS),
        assumptions=(
            "The residue on every food is proportional to the rate, and falls with one half-life. Acute and chronic "
            "RQs both take its peak.",
            f"{_ONE_FOOD} Seeds carry the residue of fruit.",
            _ONLY_ROUTE,
        ),
    )


def _granules(receptors: Sequence[Receptor]) -> Declaration:
    title = "LD50s of granules on a square foot, as in US EPA's T-REX"
    specs = (*inputs.RATES, *inputs.ON_THE_GROUND)
    model = _declaration(title, specs, [_SAME_FIRST_RATE, *ground.FROM_RATE], receptors, ground.SURFACE_LOAD.name)
    return replace(
        model,
        advice=(),
        refusals=ground.REFUSALS,
        assumptions=("Granules leave no residue on food, and chronic risk from them is not assessed.", _ONLY_ROUTE),
    )


def _seed(receptors: Sequence[Receptor]) -> Declaration:
    residue = step(_TREATED_SEED.as_output(), np.positive, "seed_concentration", ["seed_concentration"])
    steps = [residue, *_eating(receptors, (), _TREATED_SEED), *_diets([_TREATED_SEED]), ground.FROM_SEED]
    specs = (inputs.SEED_CONCENTRATION, inputs.SEEDING_RATE, inputs.SEED_WATER)
    title = "Treated seed as the food of wildlife, as in US EPA's T-REX"
    model = _declaration(title, specs, steps, receptors, _TREATED_SEED.residue)
    whole_diet = "Treated seed is an animal's whole diet. Its residue does not decay, and no seed is buried."
    return replace(model, assumptions=(whole_diet, _ONLY_ROUTE))


def declare(
    use: str, residues: str, amphibians: bool, derive_noael: bool, receptors: Sequence[Receptor]
) -> Declaration:
    birds_and_mammals = [receptor for receptor in receptors if receptor.taxon != "amphibian"]
    if use == "spray":
        own = [receptor for receptor in receptors if receptor.taxon == "amphibian"]
        model = _spray(birds_and_mammals, [*own, *herps.RECEPTORS] if amphibians else own, residues)
    elif use == "granules":
        model = _granules(birds_and_mammals)
    else:
        model = _seed(birds_and_mammals)
    if derive_noael:
        model = replace(model, steps=(wildlife.DERIVED_NOAEL, *model.steps))
    # Refusals, and not errors here, so that the app can still show the form in which to mend them.
    always = partial(Refusal, needs=(), applies=lambda given: True, broken=lambda: True)
    refusals = [always(problem=problem) for problem in herps.problems(use, amphibians, receptors)]
    return replace(model, refusals=(*model.refusals, *refusals))

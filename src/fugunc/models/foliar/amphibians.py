"""Amphibians and reptiles on a sprayed field, as in EPA's T-HERPS."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fugunc.messages.problems import Place, Problem
from fugunc.models import wildlife
from fugunc.models.declaration import InputSpec, Numbers, Quantity, Refinement, Step, step
from fugunc.models.equations.foliar import dose_from_whole_prey
from fugunc.models.equations.wildlife import food_intake_fraction
from fugunc.models.foliar import feeding, inputs
from fugunc.models.foliar.feeding import Food
from fugunc.models.wildlife import Receptor

RECEPTORS = (
    Receptor("amphibian_1_4g", "1.4 g amphibian", "amphibian", 1.4),
    Receptor("amphibian_37g", "37 g amphibian", "amphibian", 37),
    Receptor("amphibian_238g", "238 g amphibian", "amphibian", 238),
)
SMALL_INSECTS = Food.named("small_insects", "small insects")
LARGE_INSECTS = Food.named("large_insects", "large insects")
HERBIVORE = Food.named("herbivorous_mammal", "herbivorous mammals")
INSECTIVORE = Food.named("insectivorous_mammal", "insectivorous mammals")
PREY_AMPHIBIAN = Food.named("prey_amphibian", "prey amphibians")
_PREY_WEIGHTS = {
    HERBIVORE: inputs.PREY_MAMMAL_WEIGHT,
    INSECTIVORE: inputs.PREY_MAMMAL_WEIGHT,
    PREY_AMPHIBIAN: inputs.PREY_AMPHIBIAN_WEIGHT,
}
REFINEMENTS = (
    Refinement(
        SMALL_INSECTS.residue,
        "Amphibians and reptiles are as sensitive as birds, and take up nothing through the skin. Their small insects "
        "carry the residue of broadleaf plants, and their large insects that of fruit.",
    ),
    Refinement(
        "prey_intake_mammal",
        "A prey animal holds one day's dose. An amphibian that is heavier than the prey mammal eats one a day.",
    ),
)

Condition = Callable[[Mapping[str, float]], bool]


def _heavier_than(prey: InputSpec, weight: float) -> Condition:
    return lambda given: weight > given.get(prey.name, prey.default or 0)


def _if_eaten(steps: list[Step], food: Food, weight: float) -> list[Step]:
    """Only an animal that is heavier than a prey eats it."""
    if food not in _PREY_WEIGHTS:
        return steps
    return [replace(each, applies=_heavier_than(_PREY_WEIGHTS[food], weight)) for each in steps]


def _intake_of_prey(water_fraction: Numbers, weight: Numbers, *, taxon: str) -> Numbers:
    """Wet food a day over body weight, 1/d, of a prey whose weight in g is an input."""
    coefficient, exponent = wildlife.ALLOMETRY[taxon]
    return food_intake_fraction(water_fraction, coefficient=coefficient, exponent=exponent, body_weight=weight)


def _prey_intake(taxon: str, water: InputSpec, weight: InputSpec) -> Step:
    coefficient, exponent = wildlife.ALLOMETRY[taxon]
    return step(
        Quantity(f"prey_intake_{taxon}", "1/d", f"Prey {taxon}, food eaten over body weight"),
        partial(_intake_of_prey, taxon=taxon),
        f"{coefficient} × {weight.name}^{exponent} / (1 − {water.name}) / {weight.name}",
        [water.name, weight.name],
    )


def _residues() -> list[Step]:
    found = [
        step(SMALL_INSECTS.as_output(), np.positive, "residue_broadleaf", ["residue_broadleaf"]),
        step(LARGE_INSECTS.as_output(), np.positive, "residue_fruit", ["residue_fruit"]),
        _prey_intake("mammal", inputs.FOOD_WATER, inputs.PREY_MAMMAL_WEIGHT),
        _prey_intake("amphibian", inputs.INSECT_WATER, inputs.PREY_AMPHIBIAN_WEIGHT),
    ]
    for prey, its_food, intake in (
        (HERBIVORE, "residue_short_grass", "prey_intake_mammal"),
        (INSECTIVORE, "residue_fruit", "prey_intake_mammal"),
        (PREY_AMPHIBIAN, SMALL_INSECTS.residue, "prey_intake_amphibian"),
    ):
        found.append(step(prey.as_output("in"), np.multiply, f"{its_food} × {intake}", [its_food, intake]))
    return found


def _dose(receptor: Receptor, food: Food) -> Step:
    if food not in (HERBIVORE, INSECTIVORE):
        return feeding.dose_from_intake(receptor, food, f"intake_{receptor.name}")
    return step(
        feeding.dose_of(receptor, food),
        partial(dose_from_whole_prey, body_weight=receptor.weight),
        f"{food.residue} × prey_mammal_weight / {receptor.weight:g}",
        [food.residue, "prey_mammal_weight"],
    )


def steps(receptors: Sequence[Receptor]) -> list[Step]:
    foods = (SMALL_INSECTS, LARGE_INSECTS, *_PREY_WEIGHTS)
    found = _residues()
    for receptor in receptors:
        eats_amphibians = _heavier_than(inputs.PREY_AMPHIBIAN_WEIGHT, receptor.weight)
        found.append(replace(wildlife.intake(receptor, inputs.PREY_WATER.name), applies=eats_amphibians))
        found.append(wildlife.intake(receptor, inputs.INSECT_WATER.name))
        found += wildlife.adjusted_endpoints(receptor, inputs.AMPHIBIAN_MINEAU.name).values()
        for food in foods:
            found += _if_eaten([_dose(receptor, food), *feeding.dose_quotients(receptor, food)], food, receptor.weight)
    heaviest = max(receptor.weight for receptor in receptors)
    for food in foods:
        found += _if_eaten(feeding.diet_quotients("amphibian", food), food, heaviest)
    return found


def problems(use: str, by_option: bool, receptors: Sequence[Receptor]) -> Iterator[Problem]:
    """Why the amphibians that a scenario asks for cannot be assessed."""
    cause = f'amphibians are assessed only for a spray, and this is use = "{use}"'
    if by_option and use != "spray":
        option = Place("[options] amphibians = true", ("options", "amphibians"), "amphibians")
        yield Problem("unused-receptors", cause, 'set amphibians = false, or use = "spray"').at(option)
    for number, receptor in enumerate(receptors, 1):
        place = Place(f"[[receptors]] {number}", ("receptors", str(number)), receptor.name)
        if receptor.taxon == "amphibian" and use != "spray":
            remedy = 'remove this receptor, or set use = "spray" under [options]'
            yield Problem("unused-receptors", cause, remedy).at(place)
        elif by_option and any(receptor.name == each.name for each in RECEPTORS):
            twice = f"amphibians = true adds a receptor that is called {receptor.name} too"
            yield Problem("duplicate-name", twice, "rename or remove this one").at(place)

"""What each trophic level's diet holds: means over its foods, weighted by their shares."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.models.declaration import Numbers, Quantity, Refusal, Step, step
from fugunc.models.food_web.organisms import SEDIMENT, SEDIMENT_MAKE_UP, TrophicLevel, in_words

DIET_TOLERANCE = 0.01  # how far from 1 the shares of a diet may add up
_PARTS = {"lipid": "Lipid", "nlom": "Non-lipid organic matter", "water": "Water"}


def adds_up(total: Numbers) -> bool:
    return bool(np.all(np.abs(total - 1) <= DIET_TOLERANCE + 1e-12))


def steps(level: TrophicLevel) -> list[Step]:
    """The equations name only the level's usual foods, unless a case gives a share to another."""
    others = [level.share_of(food) for food in level.foods if food not in level.diet]

    def eats_as_usual(given: Mapping[str, float]) -> bool:
        return not any(share in given for share in others)

    usual = [replace(each, applies=eats_as_usual) for each in _means(level, list(level.diet))]
    return usual + _means(level, level.foods)


def _means(level: TrophicLevel, foods: Sequence[str]) -> list[Step]:
    name = level.name
    diet = f"the diet of {in_words(name)}"
    shares = [level.share_of(food) for food in foods]
    total = Quantity(f"{name}_diet_total", "", f"Sum of the shares in {diet}")
    found = [step(total, _sum, " + ".join(shares), shares)]

    concentration = Quantity(f"{name}_diet_concentration", "mg/kg", f"Concentration in {diet}")
    found.append(_mean(concentration, level, {food: f"{food}_concentration" for food in foods}))

    prey = [food for food in foods if food != SEDIMENT]
    in_lipid = Quantity(f"{name}_prey_in_lipid", "mg/kg", f"Concentration in the lipid of the prey of {in_words(name)}")
    found.append(_mean(in_lipid, level, {food: f"{food}_in_lipid" for food in prey}))

    for part, label in _PARTS.items():
        in_sediment = SEDIMENT_MAKE_UP[part] if SEDIMENT in foods else 0.0
        gives = Quantity(f"{name}_diet_{part}", "", f"{label} in {diet}")
        found.append(_mean(gives, level, {food: f"{food}_{part}_fraction" for food in prey}, in_sediment))
    return found


def _mean(gives: Quantity, level: TrophicLevel, by_food: Mapping[str, str], in_sediment: float = 0.0) -> Step:
    """``by_food`` names the quantity of each food, and ``in_sediment`` is the sediment's where that is a constant."""
    total = f"{level.name}_diet_total"
    needs = [total]
    terms = []
    for food, quantity in by_food.items():
        needs += [level.share_of(food), quantity]
        terms.append(f"{level.share_of(food)} × {quantity}")
    function: Callable[..., Numbers] = _weighted_mean
    if in_sediment:
        needs.append(level.share_of(SEDIMENT))
        terms.append(f"{level.share_of(SEDIMENT)} × {in_sediment}")
        function = partial(_weighted_mean_with_last, last=in_sediment)
    return step(gives, function, f"({' + '.join(terms)}) / {total}", needs)


def _sum(*terms: Numbers) -> Numbers:
    """The sum of the terms."""
    return sum(terms, start=0.0)


def _weighted_mean(total: Numbers, *shares_and_values: Numbers) -> Numbers:
    """Each share is followed by its value. A food that is not eaten adds nothing, even where its value is undefined."""
    pairs = zip(shares_and_values[::2], shares_and_values[1::2], strict=True)
    return _sum(*(share * value for share, value in pairs if np.any(share))) / total


def _weighted_mean_with_last(total: Numbers, *shares_and_values: Numbers, last: float) -> Numbers:
    """The same, where the last share's value is a constant."""
    return _weighted_mean(total, *shares_and_values, last)


def refusals(level: TrophicLevel) -> Iterator[Refusal]:
    """Shares that do not add up. Draws need not, as each is divided by its sum."""
    shares = [level.share_of(food) for food in level.foods]
    defaults = listed(f"{level.share_of(food)} = {share:g}" for food, share in level.diet.items())
    for share in shares:
        yield Refusal(
            needs=(f"{level.name}_diet_total",),
            applies=partial(is_first_given, share, shares),
            broken=lambda total: not adds_up(total),
            problem=Problem(
                "diet-not-whole",
                f"the shares in the diet of {in_words(level.name)} do not add up to 1, within {DIET_TOLERANCE}",
                f"change the others too, since one that is not given keeps its default: {defaults}",
                subject=share,
                names=tuple(shares),
            ),
            in_draws=False,
        )


def is_first_given(name: str, among: Sequence[str], given: Mapping[str, float]) -> bool:
    """So that an error about several inputs is raised once, at one that the user wrote."""
    return name == next((each for each in among if each in given), among[0])

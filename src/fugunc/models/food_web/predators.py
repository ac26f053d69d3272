"""Doses and risk quotients of the birds and mammals that eat from the food web."""

from functools import partial

import numpy as np

from fugunc.models import wildlife
from fugunc.models.declaration import Numbers, OutputSpec, Quantity, Step, step
from fugunc.models.equations.food_web import dose_from_food_and_water
from fugunc.models.equations.wildlife import food_intake_fraction
from fugunc.models.food_web.inputs import WATER
from fugunc.models.wildlife import Receptor

# Each is a × weight^b, with the weight in kg. They are KABAM's, and not those of T-REX.
DRY_FOOD = {"mammal": (0.0687, 0.822), "bird": (0.0582, 0.651)}  # kg/d
DRINK = {"mammal": (0.099, 0.9), "bird": (0.059, 0.67)}  # L/d
LONGEST_MEAN = 60  # days; our own choice. A longer mean hides a season in which the prey reach their steady state.


def steps(receptor: Receptor) -> list[Step]:
    name = receptor.name
    diet = Quantity(f"eaten_by_{name}", "mg/kg", f"{receptor.label}, concentration in the diet")
    dose = OutputSpec(f"dose_{name}", "mg/kg/day", f"{receptor.label}, daily dose", linear=True, medium="dose")
    coefficient, exponent = DRINK[receptor.taxon]
    kg = receptor.weight / 1000
    found = [
        _mean_of_diet(diet, receptor, "concentration"),
        *_intake(receptor),
        step(
            dose,
            partial(dose_from_food_and_water, drinking=coefficient * kg**exponent / kg),
            f"{diet.name} × intake_{name} + {WATER.name} × {coefficient} × {kg:.12g}^{exponent} / {kg:.12g}",
            [diet.name, f"intake_{name}", WATER.name],
        ),
    ]
    for term, adjustment in wildlife.adjusted_endpoints(receptor).items():
        (endpoint,) = adjustment.gives
        found += [adjustment, _quotient(receptor, term, "dose", dose.name, endpoint.name)]
    for term, tested in (("acute", "lc50"), ("chronic", "noaec")):
        found.append(_quotient(receptor, term, "diet", diet.name, f"{receptor.taxon}_{tested}"))
    return found


def _quotient(receptor: Receptor, term: str, basis: str, exposure: str, endpoint: str) -> Step:
    return wildlife.quotient(
        name=f"rq_{receptor.name}_{term}_{basis}",
        label=f"{receptor.label}, {term} {basis} RQ",
        levels=wildlife.LEVELS[term],
        exposure=exposure,
        endpoint=endpoint,
        risk=(term, f"{receptor.taxon}s"),
        longest_mean=LONGEST_MEAN,
        grid=("RQ", receptor.label, f"{term.capitalize()} {basis}"),
    )


def _intake(receptor: Receptor) -> list[Step]:
    intake = Quantity(f"intake_{receptor.name}", "1/d", f"{receptor.label}, food eaten over body weight")
    if receptor.intake_fraction is not None:
        return [step(intake, partial(np.float64, receptor.intake_fraction), "as given", [])]
    water = Quantity(f"water_in_diet_{receptor.name}", "", f"{receptor.label}, water fraction of the diet")
    coefficient, exponent = DRY_FOOD[receptor.taxon]
    kg = receptor.weight / 1000
    equation = partial(food_intake_fraction, coefficient=coefficient, exponent=exponent, body_weight=kg)
    formula = f"{coefficient} × {kg:.12g}^{exponent} / (1 − {water.name}) / {kg:.12g}"
    return [_mean_of_diet(water, receptor, "water_fraction"), step(intake, equation, formula, [water.name])]


def _mean_of_diet(gives: Quantity, receptor: Receptor, quantity: str) -> Step:
    total = sum(share for _, share in receptor.diet)
    shares = {f"{food}_{quantity}": share / total for food, share in receptor.diet if share}
    formula = " + ".join(name if share == 1 else f"{share:.12g} × {name}" for name, share in shares.items())
    return step(gives, partial(_weighted_sum, shares=tuple(shares.values())), formula, list(shares))


def _weighted_sum(*values: Numbers, shares: tuple[float, ...]) -> Numbers:
    """The sum of each value times its share."""
    return sum((share * value for share, value in zip(shares, values, strict=True)), start=0.0)

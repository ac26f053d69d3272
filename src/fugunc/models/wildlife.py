"""The intake, endpoints and RQs of wildlife, as in EPA's T-REX and T-HERPS, and the steps for eaters of earthworms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fugunc.messages.problems import Problem
from fugunc.models import levels_of_concern, ranges, soil_means, sources
from fugunc.models.declaration import (
    FRACTION,
    Bounds,
    CaseFacts,
    InputSpec,
    Level,
    OutputSpec,
    Quantity,
    Step,
    step,
)
from fugunc.models.equations.wildlife import (
    adjusted_bird_ld50,
    adjusted_mammal_endpoint,
    food_intake_fraction,
    noael_from_noaec,
)

LEVELS = {"acute": levels_of_concern.WILDLIFE_ACUTE, "chronic": levels_of_concern.CHRONIC}
# Dry food in g a day is a * weight^b, with weight in g.
ALLOMETRY = {"mammal": (0.621, 0.564), "bird": (0.648, 0.651), "amphibian": (0.013, 0.773)}


@dataclass(frozen=True)
class Receptor:
    name: str
    label: str
    taxon: str
    weight: float  # g
    intake_fraction: float | None = None  # wet food a day over body weight; allometric if None
    diet: tuple[tuple[str, float], ...] = ()  # each food with its share, where the model asks for them


DEFAULT_RECEPTORS = tuple(
    Receptor(f"{taxon}_{weight}g", f"{weight} g {taxon}", taxon, weight)
    for taxon, weights in (("mammal", (15, 35, 1000)), ("bird", (20, 100, 1000)))
    for weight in weights
)

NOAEL = InputSpec(
    "mammal_noael",
    "mg/kg/day",
    "Mammal NOAEL",
    meaning="Chronic daily dose",
    medium="dose",
    endpoint=True,
    of_chemical=True,
    plausible=ranges.NOAEL,
)
ENDPOINT_INPUTS = (
    InputSpec(
        "bird_ld50",
        "mg/kg",
        "Bird LD50",
        meaning="Acute oral; also used for amphibians",
        medium="dose",
        endpoint=True,
        of_chemical=True,
        plausible=ranges.LD50,
    ),
    InputSpec(
        "bird_lc50",
        "mg/kg",
        "Bird LC50",
        meaning="Subacute, in the diet",
        medium="diet",
        endpoint=True,
        of_chemical=True,
        plausible=ranges.DIET_LC50,
    ),
    InputSpec(
        "bird_noaec",
        "mg/kg",
        "Bird NOAEC",
        meaning="Chronic, in the diet",
        medium="diet",
        endpoint=True,
        of_chemical=True,
        plausible=ranges.BIRD_NOAEC,
    ),
    InputSpec(
        "bird_test_weight",
        "g",
        "Tested bird's weight",
        default=178.0,
        plausible=ranges.BIRD_WEIGHT,
        default_source=sources.T_REX,
    ),
    InputSpec(
        "mineau_factor",
        "",
        "Mineau scaling factor",
        Bounds(0, 5, low_allowed=False),
        default=1.15,
        of_chemical=True,
        plausible=ranges.MINEAU_FACTOR,
        default_source=sources.T_REX,
    ),
    InputSpec(
        "mammal_ld50",
        "mg/kg",
        "Mammal LD50",
        meaning="Acute oral",
        medium="dose",
        endpoint=True,
        of_chemical=True,
        plausible=ranges.LD50,
    ),
    InputSpec(
        "mammal_lc50",
        "mg/kg",
        "Mammal LC50",
        meaning="Acute, in the diet",
        medium="diet",
        endpoint=True,
        of_chemical=True,
        plausible=ranges.DIET_LC50,
    ),
    InputSpec(
        "mammal_noaec",
        "mg/kg",
        "Mammal NOAEC",
        meaning="Chronic, in the diet",
        medium="diet",
        endpoint=True,
        of_chemical=True,
        plausible=ranges.MAMMAL_NOAEC,
    ),
    NOAEL,
    InputSpec(
        "mammal_test_weight",
        "g",
        "Tested mammal's weight",
        default=350.0,
        plausible=ranges.MAMMAL_WEIGHT,
        default_source=sources.EPA_OXYFLUORFEN,
    ),
)
_INTAKE_ONLY = (
    "The worm's water content sets only how much wet food an animal eats. It does not change the worm's residue."
)
INPUTS = (
    InputSpec(
        "worm_water_fraction",
        "",
        "Worm water fraction",
        Bounds(0, 1, high_allowed=False),
        default=0.8,
        default_caution=_INTAKE_ONLY,
        given_caution=_INTAKE_ONLY,
        plausible=ranges.WORM_WATER,
        default_source=sources.EPA_OXAMYL,
    ),
    InputSpec(
        "diet_fraction",
        "",
        "Share of worms in the diet",
        FRACTION,
        default=1.0,
        given_caution="The part of the diet that is not worms is taken to be clean, and as wet as worms.",
        plausible=ranges.DIET_FRACTION,
        default_source=sources.EPA_OXYFLUORFEN,
    ),
    *ENDPOINT_INPUTS,
    InputSpec(
        "worm_lc50",
        "mg/kg",
        "Earthworm LC50",
        meaning="Acute, in dry soil",
        medium="soil",
        endpoint=True,
        of_chemical=True,
        plausible=ranges.WORM_LC50,
    ),
    InputSpec(
        "worm_noec",
        "mg/kg",
        "Earthworm NOEC",
        meaning="Chronic, in dry soil",
        medium="soil",
        endpoint=True,
        of_chemical=True,
        plausible=ranges.WORM_NOEC,
    ),
)


DERIVED_NOAEL = step(
    NOAEL,
    noael_from_noaec,
    "mammal_noaec / 20",
    ["mammal_noaec"],
    caution="The mammal NOAEL was not measured but derived as NOAEC / 20, as T-REX does for a laboratory rat, which "
    "eats 5% of its weight a day. It is too low if the tested animal ate more, and too high if it ate less.",
)


def noael_advice(case: CaseFacts) -> Iterator[Problem]:
    if "mammal_noaec" in case.given and NOAEL.name not in case.available:
        yield Problem(
            code="missing-noael",
            cause="it has mammal_noaec but no mammal_noael, so the mammals' chronic dose RQs are not assessed, and "
            "they can be far above the diet RQ",
            remedy="give mammal_noael, or set derive_noael = true under [options] for T-REX's NOAEC / 20 for the rat",
            subject=NOAEL.name,
            names=(NOAEL.name,),
            plain="No mammal NOAEL was given, so the mammals' chronic dose RQs are not assessed. They "
            "can be far above the diet RQ.",
        )


def quotient(
    name: str,
    label: str,
    levels: tuple[Level, ...],
    exposure: str,
    endpoint: str,
    risk: tuple[str, str],
    caution: str = "",
    caveat: str = "",
    longest_mean: int = 1,
    grid: tuple[str, str, str] | None = None,
) -> Step:
    rq = OutputSpec(
        name, "", label, levels, linear=True, caveat=caveat, longest_mean=longest_mean, risk=risk, grid=grid
    )
    return step(rq, np.divide, f"{exposure} / {endpoint}", [exposure, endpoint], caution=caution)


def _for_term(
    term: str,
    at_risk: str,
    name: str,
    label: str,
    exposure: str,
    endpoint: str,
    levels: tuple[Level, ...] = (),
    longest_mean: int = soil_means.USUAL_PERIOD,
) -> list[Step]:
    """A chronic RQ takes the time-weighted average of its exposure, where the case asks for one."""
    levels = levels or LEVELS[term]
    risk = (term, at_risk)
    if term == "acute":
        return [quotient(name, label, levels, exposure, endpoint, risk)]
    on_peak = quotient(name, label, levels, exposure, endpoint, risk, longest_mean=longest_mean)
    on_mean = quotient(name, label, levels, exposure + soil_means.SUFFIX, endpoint, risk, longest_mean=longest_mean)
    return [
        replace(on_mean, applies=soil_means.averaged),
        replace(on_peak, applies=lambda given: not soil_means.averaged(given)),
    ]


def _product(gives: Quantity, exposure: str, factor: str) -> list[Step]:
    """At the peak, and as a time-weighted average."""
    mean = Quantity(gives.name + soil_means.SUFFIX, gives.unit, f"{gives.label}, time-weighted average")
    pairs = ((gives, exposure), (mean, exposure + soil_means.SUFFIX))
    return [step(each, np.multiply, f"{of} × {factor}", [of, factor]) for each, of in pairs]


def intake(receptor: Receptor, water_fraction: str, food: str = "food") -> Step:
    """``water_fraction`` names an input. ``food`` tells apart a second intake of the same animal."""
    prefix = "intake" if food == "food" else f"{food}_intake"
    eaten = Quantity(f"{prefix}_{receptor.name}", "1/d", f"{receptor.label}, {food} eaten over body weight")
    if receptor.intake_fraction is not None:
        return step(eaten, partial(np.float64, receptor.intake_fraction), "as given", [])
    coefficient, exponent = ALLOMETRY[receptor.taxon]
    weight = receptor.weight
    equation = partial(food_intake_fraction, coefficient=coefficient, exponent=exponent, body_weight=weight)
    formula = f"{coefficient} × {weight:g}^{exponent} / (1 − {water_fraction}) / {weight:g}"
    return step(eaten, equation, formula, [water_fraction])


def adjusted_endpoints(receptor: Receptor, mineau_factor: str = "mineau_factor") -> dict[str, Step]:
    name, label, weight = receptor.name, receptor.label, receptor.weight
    ld50 = Quantity(f"ld50_{name}", "mg/kg", f"{label}, adjusted LD50")
    if receptor.taxon != "mammal":
        formula = f"bird_ld50 × ({weight:g} / bird_test_weight)^({mineau_factor} − 1)"
        needs = ["bird_ld50", "bird_test_weight", mineau_factor]
        return {"acute": step(ld50, partial(adjusted_bird_ld50, body_weight=weight), formula, needs)}
    noael = Quantity(f"noael_{name}", "mg/kg/day", f"{label}, adjusted NOAEL")
    return {
        term: step(
            adjusted,
            partial(adjusted_mammal_endpoint, body_weight=weight),
            f"{tested} × (mammal_test_weight / {weight:g})^0.25",
            [tested, "mammal_test_weight"],
        )
        for term, adjusted, tested in (("acute", ld50, "mammal_ld50"), ("chronic", noael, "mammal_noael"))
    }


def _dose_steps(receptor: Receptor) -> list[Step]:
    name = receptor.name
    dose = OutputSpec(f"dose_{name}", "mg/kg/day", f"{receptor.label}, daily dose", linear=True, medium="dose")
    found = [intake(receptor, "worm_water_fraction"), *_product(dose, "diet", f"intake_{name}")]
    for term, adjustment in adjusted_endpoints(receptor).items():
        (endpoint,) = adjustment.gives
        found.append(adjustment)
        found += _for_term(
            term,
            at_risk=f"{receptor.taxon}s",
            name=f"rq_{name}_{term}_dose",
            label=f"{receptor.label}, {term} dose RQ",
            exposure=dose.name,
            endpoint=endpoint.name,
        )
    return found


def _diet_quotients(taxon: str) -> list[Step]:
    found = []
    for term, tested in (("acute", "lc50"), ("chronic", "noaec")):
        found += _for_term(
            term,
            at_risk=f"{taxon}s",
            name=f"rq_{taxon}_{term}_diet",
            label=f"{taxon.capitalize()}, {term} diet RQ",
            exposure="diet",
            endpoint=f"{taxon}_{tested}",
        )
    return found


def _worm_quotients() -> list[Step]:
    tissue = quotient(
        name="rq_worm_acute",
        label="Earthworm, acute tissue RQ",
        levels=levels_of_concern.WORM_TISSUE,
        exposure="worm_concentration",
        endpoint="worm_lc50",
        risk=("acute", "earthworms"),
        caution="The earthworm tissue RQ divides a concentration in tissue by an LC50 in soil, as EPA's appendix "
        "does. The earthworm soil RQ compares soil with soil.",
        caveat="compares tissue with an LC50 in soil",
    )
    acute_soil = quotient(
        name="rq_worm_acute_soil",
        label="Earthworm, acute soil RQ",
        levels=levels_of_concern.WORM_SOIL,
        exposure="soil_concentration",
        endpoint="worm_lc50",
        risk=("acute", "earthworms"),
    )
    chronic_soil = _for_term(
        "chronic",
        at_risk="earthworms",
        name="rq_worm_chronic_soil",
        label="Earthworm, chronic soil RQ",
        levels=levels_of_concern.WORM_CHRONIC,
        exposure="soil_concentration",
        endpoint="worm_noec",
        longest_mean=1,  # a nominal NOEC is the concentration at the start of the test
    )
    return [tissue, acute_soil, *chronic_soil]


def steps(receptors: Sequence[Receptor]) -> list[Step]:
    diet = Quantity("diet", "mg/kg", "Concentration in the diet")
    found = _product(diet, "worm_concentration", "diet_fraction")
    for receptor in receptors:
        found += _dose_steps(receptor)
    return [*found, *_diet_quotients("bird"), *_diet_quotients("mammal"), *_worm_quotients()]

"""Acids and bases: what the option ``ionisation`` changes in a model that was declared for neutral chemicals."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fugunc.messages.doubts import OUTSIDE_MODEL, Doubt
from fugunc.messages.problems import Problem
from fugunc.models import chemical, ranges
from fugunc.models.declaration import Bounds, CaseFacts, Check, Declaration, InputSpec, Quantity, Step, step
from fugunc.models.equations import ionisation as equations

NONE, ACID, BASE = CHOICES = ("none", "acid", "base")
WITH_ARTICLE = {ACID: "an acid", BASE: "a base"}
EVIDENCE = "from-pka"  # the error of the regression for Koc

PKA = InputSpec(
    "pka",
    "",
    "pKa",
    Bounds(-5, 20),
    meaning="For the option ionisation; a base's is that of its conjugate acid",
    is_logarithm=True,
    of_chemical=True,
    plausible=ranges.PKA,
)
SOIL_PH = InputSpec(
    "soil_ph",
    "",
    "Soil pH",
    Bounds(2, 12),
    meaning="For the option ionisation; at Levels I to IV it serves for the water too",
    is_logarithm=True,
    plausible=ranges.SOIL_PH,
)
INPUTS = (PKA, SOIL_PH)
NEUTRAL_FRACTION = Quantity("neutral_fraction", "", "Neutral fraction in water")
_AT_SOLIDS = Quantity("neutral_fraction_at_solids", "", "Neutral fraction at the solids")
_KOC_NEUTRAL = Quantity("koc_neutral", "L/kg", "Koc of the neutral form")
_KOC_ION = Quantity("koc_ion", "L/kg", "Koc of the ion")
_APPARENT_HENRY = Quantity("apparent_henry", chemical.HENRY.unit, "Apparent Henry's constant")

_FORMS = {
    ACID: (
        step(NEUTRAL_FRACTION, equations.neutral_fraction_of_acid, "1 / (1 + 10^(soil_ph − pka))"),
        step(_AT_SOLIDS, equations.neutral_fraction_of_acid_at_solids, "1 / (1 + 10^(soil_ph − 0.6 − pka))"),
        step(_KOC_NEUTRAL, equations.koc_of_neutral_acid, "10^(0.54 log10 kow + 1.11)"),
        step(_KOC_ION, equations.koc_of_anion, "10^(0.11 log10 kow + 1.54)"),
    ),
    BASE: (
        step(NEUTRAL_FRACTION, equations.neutral_fraction_of_base, "1 / (1 + 10^(pka − soil_ph))"),
        step(
            _AT_SOLIDS,
            equations.neutral_fraction_of_base_at_solids,
            "1 / (1 + 10^(pka − 4.5))",
            caution="The estimate of a base's Koc takes a pH of 4.5 at the solids, so it does not follow the soil pH.",
        ),
        step(_KOC_NEUTRAL, equations.koc_of_neutral_base, "10^(0.37 log10 kow + 1.70)"),
        step(_KOC_ION, equations.koc_of_cation, "10^(max(pka, 0)^0.65 × (kow / (kow + 1))^0.14)"),
    ),
}
_TO_KOC = replace(
    step(
        chemical.KOC,
        equations.koc_of_both_forms,
        "neutral_fraction_at_solids × koc_neutral + (1 − neutral_fraction_at_solids) × koc_ion",
        estimate=True,
        caution="Koc comes from the regressions of Franco & Trapp (2008) and Franco, Fu & Trapp (2009), as coded in "
        "RIVM's SimpleBox. They count organic carbon alone, and no clay or oxides.",
    ),
    evidence=EVIDENCE,
)
_TO_APPARENT_HENRY = step(_APPARENT_HENRY, np.multiply, "neutral_fraction × henry", ["neutral_fraction", "henry"])

DOUBT_REMEDY = (
    'Set ionisation = "acid" or "base" under [options], and give pka and soil_ph. '
    "If the chemical is neutral at the pH of the site, confirm this and say so."
)


def with_option(neutral: Declaration, choice: str) -> Declaration:
    """The model with the inputs for ionisation, and for an acid or a base with its equations too."""
    model = replace(neutral, declared_inputs=(*neutral.declared_inputs, *INPUTS))
    if choice == NONE:
        return replace(model, doubts=(*model.doubts, _pka_without_the_option))
    kept_steps = [_with_apparent_henry(each) for each in model.steps if chemical.KOC not in each.gives]
    kept_assumptions = [each for each in model.assumptions if each not in chemical.ASSUMED_NEUTRAL]
    return replace(
        model,
        ionisation=choice,
        required={**model.required, **{spec.name: f"the ionisation of this {choice}" for spec in INPUTS}},
        steps=(*_FORMS[choice], _TO_KOC, _TO_APPARENT_HENRY, *kept_steps),
        checks=tuple(map(_of_the_neutral_form, model.checks)),
        advice=(*model.advice, _derived_henry),
        assumptions=(*_assumptions(choice), *kept_assumptions),
    )


def estimated_koc(case: CaseFacts) -> float | None:
    """What the regression gives, even where a measured value wins. None for a neutral chemical, or without Kow."""
    if not all(need in case.available for need in _TO_KOC.needs):
        return None
    return float(equations.koc_of_both_forms(*map(case.value, _TO_KOC.needs)))


def _with_apparent_henry(equation: Step) -> Step:
    """An ion does not enter the air."""
    henry = chemical.HENRY.name
    if henry not in equation.needs:
        return equation
    needs = tuple(_APPARENT_HENRY.name if need == henry else need for need in equation.needs)
    return replace(equation, needs=needs, formula=re.sub(rf"\b{henry}\b", _APPARENT_HENRY.name, equation.formula))


def _of_the_neutral_form(check: Check) -> Check:
    """The solubility limits only the neutral form."""
    if check.code != chemical.ABOVE_SOLUBILITY:
        return check
    cause = (
        "the concentration of the dissolved neutral form is above its solubility, which the model does not allow for"
    )
    return replace(
        check,
        needs=(*check.needs, NEUTRAL_FRACTION.name),
        outside=lambda concentration, solubility, neutral_fraction: neutral_fraction * concentration > solubility,
        cause=cause,
        plain=f"{cause.capitalize()}.",
    )


def _assumptions(choice: str) -> tuple[str, ...]:
    return (
        f"The chemical is {WITH_ARTICLE[choice]} with one ionising group. Its Kow, Henry's constant and solubility "
        "are those of the neutral form, and only that form enters the air. All water has the pH of the soil.",
        "Organisms take up the ion as they do the neutral form: by Kow, from the whole dissolved concentration.",
    )


def _derived_henry(case: CaseFacts) -> Iterator[Problem]:
    if chemical.HENRY.name in case.in_use and chemical.HENRY.name not in case.given:
        yield Problem(
            code="henry-from-solubility",
            cause="henry is derived from the solubility, and if that holds the ions too they are counted twice",
            remedy="give the solubility of the neutral form, or its henry",
            subject=chemical.HENRY.name,
            plain="Henry's constant was derived from the solubility. If that solubility holds the ions too, they are "
            "counted twice, and too little of the chemical enters the air.",
        )


def _pka_without_the_option(case: CaseFacts) -> Iterator[Doubt]:
    partitions = any(name in case.in_use for name in ("kow", "koc", "kd", "henry"))
    if PKA.name in case.given and partitions:
        yield unused_pka()


def unused_pka() -> Doubt:
    cause = (
        "A pKa is given, but the chemical is treated as neutral. An ion is sorbed differently, and does not enter "
        "the air."
    )
    return Doubt(OUTSIDE_MODEL, cause, DOUBT_REMEDY, PKA.name)

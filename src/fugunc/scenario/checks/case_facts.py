"""What a model is told of a case, so that it can warn of it or doubt it."""

import math
from collections.abc import Mapping
from functools import partial

from fugunc.messages.words import number, with_unit, within
from fugunc.models.declaration import CaseFacts, ModelError, Values
from fugunc.scenario.scenario import Case


def facts_of(case: Case) -> CaseFacts:
    plan = case.screening_plan
    return CaseFacts(
        screening=case.screening,
        given=case.given,
        logarithms=[name for name, given in case.given.items() if given.logarithm],
        varied={each.name for each in case.possible},
        available=plan.parents,
        in_use=plan.leading_to(case.outputs),
        what_if=partial(what_if, case),
        value=partial(_value, case),
        value_if=partial(_value_if, case),
        is_estimate=partial(_is_estimate, case),
        in_words=plan.model.in_words,
        series=[name for name, origin in case.origins.items() if origin == "series"],
    )


def _value(case: Case, name: str) -> float:
    if name in case.screening:
        return case.screening[name]
    return _value_if(case, name, dict(case.screening))


def _value_if(case: Case, name: str, known: Values) -> float:
    return float(case.screening_plan.evaluate([name], case.start, known=known)[name])


def _is_estimate(case: Case, name: str) -> bool:
    plan = case.screening_plan
    return any(plan.origin(each) == "estimated" for each in plan.leading_to([name]))


def what_if(case: Case, changes: Mapping[str, float]) -> str:
    """The screening value with other values of some inputs, which are in the units of `Case.screening`.

    It speaks of the output that would then be of most concern, and is empty where no output would change.
    """
    try:
        values = case.screening_plan.evaluate(case.outputs, case.start, known=dict(changes))
    except ModelError:
        return ""
    changed = [
        name
        for name in case.outputs
        if math.isfinite(values[name]) and not math.isclose(values[name], case.screening[name], rel_tol=1e-3)
    ]
    if not changed:
        return ""
    model = case.plan.model

    def concern(name: str) -> tuple[float, bool]:
        spec = model.outputs[name]
        lowest_level = min(spec.thresholds, default=0)
        over_level = values[name] / lowest_level if lowest_level > 0 and not spec.caveat else -math.inf
        return over_level, name == model.main_output

    spec = model.outputs[max(changed, key=concern)]
    then = with_unit(number(float(values[spec.name])), spec.unit)
    return f"the {within(spec.label)} would be {then}, not {number(case.screening[spec.name])}"

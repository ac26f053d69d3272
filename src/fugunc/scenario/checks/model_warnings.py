"""The warnings that a model declares, as far as they can be told before any draw."""

from collections.abc import Mapping, Sequence

from fugunc.models.declaration import CaseFacts, Check, Values
from fugunc.models.plan import Plan
from fugunc.scenario.scenario import Case


def passed_limits(plan: Plan, outputs: Sequence[str], start: Mapping[str, float], screening: Values) -> list[Check]:
    checks = plan.checks(outputs)
    values = plan.evaluate([need for check in checks for need in check.needs], start, known=screening)
    return [check for check in checks if check.outside(*(values[need] for need in check.needs))]


def advice(case: Case) -> list[str]:
    plan = case.screening_plan
    varied = {each.name for each in case.possible}
    facts = CaseFacts(case.screening, case.given, varied, plan.parents, plan.leading_to(case.outputs))
    return [text for advise in plan.model.advice for text in advise(facts)]

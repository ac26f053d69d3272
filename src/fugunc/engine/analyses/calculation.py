"""The screening calculation of a case, step by step, with the cautions that go with its equations."""

import math
from collections.abc import Iterator

from fugunc.results.rows import CalculationRow
from fugunc.scenario.scenario import Case


def rows(case: Case) -> list[CalculationRow]:
    plan, quantities, table = case.screening_plan, case.plan.model.quantities, []
    names = [name for name in plan.leading_to(case.outputs) if name in plan.steps and name in case.screening]
    for number, name in enumerate(names, 1):
        step, value = plan.steps[name], case.screening[name]
        formula = f"{step.formula}, an estimate" if step.estimate else step.formula
        table.append(
            CalculationRow(
                case.name, number, name, formula, value if math.isfinite(value) else math.nan, quantities[name].unit
            )
        )
    return table


def cautions(case: Case) -> Iterator[str]:
    plan, inputs = case.screening_plan, case.plan.model.inputs
    for name in plan.leading_to(case.outputs):
        if name in plan.steps:
            yield plan.steps[name].caution
        else:
            yield inputs[name].given_caution if name in plan.given else inputs[name].default_caution

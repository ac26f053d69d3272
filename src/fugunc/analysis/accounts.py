"""What a reviewer checks a case by: its inputs, its calculation step by step, and its cautions."""

import math
from collections.abc import Iterator

import numpy as np

from fugunc.analysis import tally
from fugunc.analysis.sampling import Layout, Sampler
from fugunc.analysis.simulation import following_inputs, simulate
from fugunc.analysis.tables import Row
from fugunc.models.declaration import Values
from fugunc.scenario.entries import TABLES
from fugunc.scenario.scenario import Case, Varied

NOT_USED = "not used: no output rests on it"
_OFTEN = 0.05


def input_rows(sampler: Sampler, case: Case, values: Values) -> list[Row]:
    model, plan = case.plan.model, case.screening_plan
    varied_names = [each.name for each in case.varied]
    shown = [model.time_course.duration] if model.time_course and model.time_course.duration in case.given else []
    in_use, moving = plan.leading_to([*case.outputs, *varied_names, *shown]), following_inputs(case)
    rows = []
    for name, spec in model.inputs.items():
        if name not in case.given and (name not in in_use or (name in model.outputs and name not in varied_names)):
            continue
        chain = [each for each in case.varied if each.name == name]
        given, value = case.given.get(name), case.screening.get(name, math.nan)
        percentiles = _percentiles(sampler, case, name, chain, values) if name in moving else [value] * 3
        notes = [each.remark for each in chain]
        notes += [f"takes the distribution of {each.entry.name}" for each in chain if each.entry.name != name]
        if name in moving and not case.plan.following(varied_names).isdisjoint(case.plan.parents.get(name, ())):
            notes.append("follows its parents draw by draw")
        written = f"{'log10 = ' * given.logarithm}{given.written}" if given and name not in case.origins else ""
        rows.append((
            name, spec.unit, value, written, case.origin(name),
            *(next((each.entry.description for each in chain if each.entry.table == table), "") for table in TABLES),
            "; ".join(dict.fromkeys(each.entry.source or "no source given" for each in chain)),
            *percentiles, "; ".join(dict.fromkeys(filter(None, notes))) if name in in_use else NOT_USED,
        ))  # fmt: skip
    return rows


def _percentiles(sampler: Sampler, case: Case, name: str, chain: list[Varied], values: Values) -> list[float]:
    upstream = case.plan.leading_to([name])
    only = chain[0] if len(chain) == sum(each.name in upstream for each in case.varied) == 1 else None
    if only is None or only.error_slot or only.entry.posterior_file or only.entry.form:
        return list(tally.quantiles(np.sort(values[name], axis=None), tally.PERCENTILES).tolist())
    distribution, centre = only.distribution, case.screening[name]
    if distribution.relative and not distribution.truncated:
        return list((centre * sampler.percentiles.quantiles(distribution)).tolist())
    return list(sampler.percentiles.quantiles(distribution, centre if distribution.relative else 1.0).tolist())


def inputs_alone(sampler: Sampler, case: Case) -> list[Row]:
    """The same rows, without running the model."""
    layout = Layout.fitting(sampler.scenario.settings.samples)
    points = sampler.draws(case, layout, layout.batches[0])
    return input_rows(sampler, case, simulate(case, points, following_inputs(case)))


def calculation_rows(case: Case) -> list[Row]:
    plan, quantities = case.screening_plan, case.plan.model.quantities
    names = [name for name in plan.leading_to(case.outputs) if name in plan.steps and name in case.screening]
    return [
        (
            number,
            name,
            plan.steps[name].formula + ", an estimate" * plan.steps[name].estimate,
            _finite(case.screening[name]),
            quantities[name].unit,
        )
        for number, name in enumerate(names, 1)
    ]


def _finite(value: float) -> float:
    return value if math.isfinite(value) else math.nan


def warnings(case: Case, values: Values) -> list[str]:
    found = list(case.warnings)
    for check in case.plan.model.checks:
        if check.message in found or check.needs[0] not in values:
            continue
        needs = [values.get(name, case.screening.get(name)) for name in check.needs]
        if all(need is not None for need in needs) and np.mean(check.outside(*needs)) > _OFTEN:
            found.append(f"in more than {_OFTEN:.0%} of the draws, {check.message}")
    return found


def cautions(case: Case) -> Iterator[str]:
    plan, inputs = case.screening_plan, case.plan.model.inputs
    for name in plan.leading_to(case.outputs):
        if name in plan.steps:
            yield plan.steps[name].caution
        else:
            yield inputs[name].given_caution if name in plan.given else inputs[name].default_caution

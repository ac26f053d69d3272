"""Each input of a case: its value, its origin, its distributions and its percentiles."""

import math

import numpy as np

from fugunc.engine.sampling import SampleLayout, Sampler
from fugunc.engine.simulation import following_inputs, simulate
from fugunc.estimators.percentiles import quantiles
from fugunc.models.declaration import Values
from fugunc.results.rows import InputRow
from fugunc.scenario.entries.entry import UNCERTAINTY, VARIABILITY
from fugunc.scenario.scenario import Case, VariedInput


def rows(sampler: Sampler, case: Case, values: Values) -> list[InputRow]:
    model, plan = case.plan.model, case.screening_plan
    varied_names = [each.name for each in case.varied]
    shown = [model.time_course.duration] if model.time_course and model.time_course.duration in case.given else []
    in_use, moving = plan.leading_to([*case.outputs, *varied_names, *shown]), following_inputs(case)
    table = []
    for name, spec in model.inputs.items():
        if name not in case.given and (name not in in_use or (name in model.outputs and name not in varied_names)):
            continue
        chain = [each for each in case.varied if each.name == name]
        given, value = case.given.get(name), case.screening.get(name, math.nan)
        p5, p50, p95 = _percentiles(sampler, case, name, chain, values) if name in moving else [value] * 3
        notes = [each.remark for each in chain]
        notes += [f"takes the distribution of {each.entry.name}" for each in chain if each.entry.name != name]
        follows = name in moving and not case.plan.following(varied_names).isdisjoint(case.plan.parents.get(name, ()))
        notes += ["follows its parents draw by draw"] if follows else []
        written = ""
        if given and name not in case.origins:
            written = f"log10 = {given.written}" if given.logarithm else given.written
        for years in (each.entry.years for each in chain if each.entry.years):
            enough = len(years.labels) >= years.return_period
            written = f"the 1-in-{years.return_period:g}-year value" if enough else "the highest year"
        described = {each.entry.table: each.entry.description for each in chain}
        table.append(InputRow(
            case.name, name, spec.unit, value, written, case.origin(name),
            uncertainty=described.get(UNCERTAINTY, ""), variability=described.get(VARIABILITY, ""),
            source="; ".join(dict.fromkeys(each.entry.source or "no source given" for each in chain)),
            p5=p5, p50=p50, p95=p95,
            note="; ".join(dict.fromkeys(filter(None, notes))) if name in in_use else "not used: no output rests on it",
            used=name in in_use, follows_parents=follows, assumed=any(each.entry.assumed for each in chain),
        ))  # fmt: skip
    return table


def _percentiles(sampler: Sampler, case: Case, name: str, chain: list[VariedInput], values: Values) -> list[float]:
    upstream = case.plan.leading_to([name])
    only = chain[0] if len(chain) == sum(each.name in upstream for each in case.varied) == 1 else None
    if only is None or only.error_slot or only.entry.paired_by or only.entry.form:
        return list(quantiles(np.sort(values[name], axis=None)).tolist())
    distribution, centre = only.distribution, case.screening[name]
    if distribution.relative and not distribution.truncated:
        return list((centre * sampler.percentiles.quantiles(distribution)).tolist())
    return list(sampler.percentiles.quantiles(distribution, centre if distribution.relative else 1.0).tolist())


def drawn_inputs(sampler: Sampler, case: Case) -> Values:
    """The first batch of the inputs that vary, without running the model."""
    layout = SampleLayout.fitting(sampler.scenario.settings.samples)
    return simulate(case, sampler.draws(case, layout, layout.batches[0]), following_inputs(case))


def without_running(sampler: Sampler, case: Case) -> list[InputRow]:
    return rows(sampler, case, drawn_inputs(sampler, case))

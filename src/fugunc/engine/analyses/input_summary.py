"""Each input of a case: its value, its origin, its distributions and its percentiles."""

import math

import numpy as np

from fugunc.distributions.marginals import Parametric, Resampled
from fugunc.engine.sampling import SampleLayout, Sampler
from fugunc.engine.simulation import following_inputs, simulate
from fugunc.estimators.percentiles import quantiles
from fugunc.models.declaration import Values
from fugunc.reading.text import as_choice
from fugunc.results.rows import InputRow
from fugunc.scenario.entries.entry import UNCERTAINTY, VARIABILITY
from fugunc.scenario.scenario import Case, VariedInput


def rows(sampler: Sampler, case: Case, values: Values) -> list[InputRow]:
    """For each input that is given, or that an output rests on."""
    model = case.plan.model
    varied = [each.name for each in case.varied]
    targets = [*case.outputs, *varied]
    if model.time_course and model.time_course.duration in case.given:
        targets.append(model.time_course.duration)
    in_use = case.screening_plan.leading_to(targets)
    moving = following_inputs(case)

    table = []
    for name in model.inputs:
        is_only_an_output = name in model.outputs and name not in varied
        if name in case.given or (name in in_use and not is_only_an_output):
            table.append(_row(sampler, case, name, values, used=name in in_use, moves=name in moving))
    return table


def _row(sampler: Sampler, case: Case, name: str, values: Values, *, used: bool, moves: bool) -> InputRow:
    chain = [each for each in case.varied if each.name == name]
    value = case.screening.get(name, math.nan)
    p5, p50, p95 = _percentiles(sampler, case, name, chain, values) if moves else [value] * 3
    follows_parents = moves and not case.moving.isdisjoint(case.plan.parents.get(name, ()))
    described = {each.entry.table: each.entry.description for each in chain}
    sources = dict.fromkeys(each.entry.source or "no source given" for each in chain)
    row = InputRow(
        case=case.name,
        input=name,
        unit=case.plan.model.inputs[name].unit,
        value=value,
        written=_as_written(case, name, chain),
        origin=case.origin(name),
        uncertainty=described.get(UNCERTAINTY, ""),
        variability=described.get(VARIABILITY, ""),
        source="; ".join(sources),
        p5=p5,
        p50=p50,
        p95=p95,
        note=_note(chain, follows_parents) if used else "not used: no output rests on it",
        used=used,
        follows_parents=follows_parents,
        assumed=any(each.entry.assumed for each in chain),
        sign=case.given[name].sign if name in case.given else "",
        value_source=case.value_source(name),
    )
    for each in chain:
        if each.entry.table == UNCERTAINTY:
            row.uncertainty_shape = _shape(each)
            row.uncertainty_source = each.entry.source
            row.uncertainty_assumed = each.entry.assumed
        else:
            row.variability_shape = _shape(each)
            row.variability_source = each.entry.source
            row.variability_assumed = each.entry.assumed
    return row


def _shape(varied: VariedInput) -> str:
    """What kind of distribution it is, for a reader who needs no parameters."""
    entry, marginal = varied.entry, varied.distribution.marginal
    if entry.years:
        return f"one of the years {entry.years.labels[0]} to {entry.years.labels[-1]}"
    if entry.calibrated:
        return "calibrated to measurements"
    if entry.chains is not None:
        return "from a Bayesian fit"
    if entry.evidence:
        return "as typical of such values" if entry.assumed else "as seen in other chemicals"
    if isinstance(marginal, Resampled):
        return f"drawn from {len(marginal.values):,} values"
    if entry.from_data:
        values = entry.written["values"]
        assert isinstance(values, list)
        shape = f"fitted to {len(values):,} values"
    else:
        shape = as_choice(str(entry.written.get("dist", "lognormal")))
        shape = "PERT" if shape == "pert" else shape
        if isinstance(marginal, Parametric) and marginal.of_logarithm:
            shape += " on a log scale"
    return f"{shape}, truncated" if varied.distribution.truncated else shape


def _as_written(case: Case, name: str, chain: list[VariedInput]) -> str:
    for each in chain:
        if years := each.entry.years:
            enough = len(years.labels) >= years.return_period
            return f"the 1-in-{years.return_period:g}-year value" if enough else "the highest year"
    if name not in case.given or (name in case.origins and not case.given[name].sign):
        return ""
    given = case.given[name]
    return f"log10 = {given.written}" if given.logarithm else given.written


def _note(chain: list[VariedInput], follows_parents: bool) -> str:
    notes = [each.remark for each in chain if each.remark]
    notes += [f"takes the distribution of {each.entry.name}" for each in chain if each.entry.name != each.name]
    if follows_parents:
        notes.append("follows its parents draw by draw")
    return "; ".join(dict.fromkeys(notes))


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

"""Drives a case's equations with draws."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fugunc.arrays import Flags
from fugunc.distributions.marginals import Distribution, Parametric
from fugunc.engine.sampling import Points
from fugunc.errors import InputError, at
from fugunc.messages.phrases import listed
from fugunc.models.declaration import ModelError, Values
from fugunc.scenario.scenario import Case, VariedInput


def simulate(case: Case, points: Points, targets: Sequence[str], known: Values | None = None) -> Values:
    """The targets and all that they rest on, at the points. What is ``known`` is not computed again."""
    chains: dict[str, list[VariedInput]] = {}  # an input's uncertainty, and then its variability
    for each in case.varied:
        chains.setdefault(each.name, []).append(each)
    vary = {name: partial(_draw, chain, points) for name, chain in chains.items()}
    with at(f"case {case.name}"):
        try:
            values = case.plan.evaluate(targets, case.start, vary, known)
        except ModelError as error:
            raise InputError.of(replace(each, cause=f"in some draws {each.cause}") for each in error.problems) from None
        _check(case, values, [name for name in targets if not known or name not in known])
    return values


def unchanged(case: Case, values: Values, changed: Iterable[str]) -> Values:
    """What need not be computed again when only some inputs are drawn anew."""
    stale = case.plan.following(changed)
    return {name: value for name, value in values.items() if name not in stale}


def with_drawn_parameters(varied: VariedInput, points: Points) -> Distribution:
    distribution, error = varied.distribution, varied.entry.parameter_error
    if error is None or varied.error_slot is None or not isinstance(distribution.marginal, Parametric):
        return distribution
    parameters = error.at(points[varied.error_slot].uniforms)
    return replace(distribution, marginal=replace(distribution.marginal, family=error.family, parameters=parameters))


def _draw(chain: Sequence[VariedInput], points: Points, value: Any, values: Values) -> Any:
    for varied in chain:
        distribution, column = varied.distribution, points[varied.slot]
        with at(varied.entry.place):
            if varied.error_slot:
                value = with_drawn_parameters(varied, points).quantile(column.uniforms)
            elif not distribution.relative:
                value = column.quantiles(distribution)
            elif not distribution.truncated:
                value = value * column.quantiles(distribution)
            elif np.ndim(value) == 0:
                value = column.quantiles(distribution, float(value))
            else:
                value = distribution.quantile(column.uniforms, value)
        if varied.entry.form:
            value = value * varied.entry.form.factor(values)
    return value


def _check(case: Case, values: Values, targets: Collection[str]) -> None:
    outputs = case.plan.model.outputs
    if refused := case.plan.model.broken_by(case.start, values, are_draws=True):
        raise InputError.of(replace(each, cause=f"in some draws {each.cause}") for each in refused)
    for name in targets:
        if not (name in outputs and outputs[name].undefined) and not np.isfinite(values[name]).all():
            _refuse(case, values, name, ~np.isfinite(values[name]))
    for order in (each for each in case.plan.model.orderings if each.in_draws and each.lesser in values):
        if np.any(values[order.lesser] > values[order.greater]):
            raise InputError(
                f"in some draws {order.lesser} is above {order.greater}, but {order.reason}",
                code="impossible-state",
                remedy="narrow them",
                subject=order.lesser,
            )


def _refuse(case: Case, values: Values, name: str, bad: Flags) -> None:
    upstream = case.plan.leading_to([name])
    inputs = dict.fromkeys(each.name for each in case.varied if each.name in upstream)
    first = [
        f"{each} = {np.broadcast_to(values[each], bad.shape)[bad][0]:.4g}"
        for each in inputs
        if np.ndim(values[each]) == bad.ndim
    ]
    raise InputError(
        f"{name} is not a finite number in {100 * bad.mean():.2g}% of the draws, the first with {listed(first)}",
        code="not-finite",
        remedy="narrow these distributions with min and max",
        subject=name,
    )


def following_inputs(case: Case) -> list[str]:
    """The inputs that differ from draw to draw: those with a distribution and those derived from them."""
    varied = {each.name for each in case.varied}
    model = case.plan.model
    needed = case.plan.leading_to([*case.outputs, *sorted(varied)])
    return [
        name
        for name in model.inputs
        if name in varied or (name in case.moving and name in needed and name not in model.outputs)
    ]


def levels(case: Case, thresholds: Mapping[str, Sequence[float]]) -> list[tuple[str, float]]:
    return [(name, threshold) for name in case.outputs for threshold in thresholds[name]]

"""How well an output agrees with its measured values, whose errors are lognormal."""

import numpy as np
from scipy import special

from fugunc.messages.problems import Problem
from fugunc.messages.words import number
from fugunc.models.declaration import Array
from fugunc.reading.calibration_record import ObservedTable, Prediction
from fugunc.scenario.observed import ObservedOutput
from fugunc.scenario.scenario import Case

CONFLICT_TAIL = 0.005  # on either side
SCATTER_TAIL = 0.01


def log_likelihood(table: ObservedOutput, predicted: Array) -> Array:
    """Up to a constant, for each draw of the output."""
    log_predicted = _logarithm(predicted)
    total = np.zeros(predicted.shape)
    for value, nondetect in zip(table.values, table.nondetects, strict=True):
        z = (np.log(value) - log_predicted) / np.log(table.gsd)
        total += special.log_ndtr(z) if nondetect else -(z**2) / 2
    return total


def _logarithm(predicted: Array) -> Array:
    """An output of 0 or less agrees with every non-detect and with no detected value."""
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(predicted, 0))


def _chance_of_lower_mean(values: list[float], gsd: float, predicted: Array) -> float:
    z = np.sqrt(len(values)) * (np.log(values).mean() - _logarithm(predicted)) / np.log(gsd)
    return float(special.ndtr(z).mean())


def prediction(predicted: Array) -> Prediction:
    p5, p50, p95 = np.percentile(predicted, [5, 50, 95])
    return Prediction(p5=p5, p50=p50, p95=p95)


def compared_with_prior(table: ObservedOutput, case: Case, predicted: Array) -> ObservedTable:
    """The record of a table, with the prior standing in for the posterior until there is one."""
    p_at_limits = _chance_of_lower_mean(list(table.values), table.gsd, predicted)
    p_detected = _chance_of_lower_mean(table.detected, table.gsd, predicted) if table.detected else None
    too_low = p_at_limits < CONFLICT_TAIL
    too_high = p_detected is not None and p_detected > 1 - CONFLICT_TAIL
    spec = case.plan.model.outputs[table.output]
    return ObservedTable(
        case=case.name,
        output=table.output,
        label=spec.label,
        unit=spec.unit,
        values=table.values,
        nondetects=table.nondetects,
        gsd=table.gsd,
        source=table.source,
        p_at_limits=p_at_limits,
        p_detected=p_detected,
        conflicts=too_low or too_high,
        prior=prediction(predicted),
        posterior=prediction(predicted),
    )


def warnings(table: ObservedOutput, predicted: Array) -> list[Problem]:
    found = []
    if len(table.detected) > 1:
        degrees = len(table.detected) - 1
        variance = np.log(table.detected).var(ddof=1)
        if special.chdtrc(degrees, degrees * variance / np.log(table.gsd) ** 2) < SCATTER_TAIL:
            cause = (
                f"the detected values scatter with a GSD of {number(np.exp(np.sqrt(variance)))}, more than "
                f"gsd = {table.gsd:g} allows, so the posterior is too narrow"
            )
            remedy = "raise gsd, or give the values of different sites to different cases"
            found.append(Problem("excess-scatter", cause, remedy, "gsd"))
    if negative := np.count_nonzero(predicted < 0):
        cause = f"{table.output} is below 0 in {negative:,} of the prior's draws, which are weighed as if it were 0"
        found.append(Problem("negative-output", cause, "if it cannot be, bound the inputs with min and max"))
    return [problem.at(table.place) for problem in found]

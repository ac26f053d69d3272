"""Each varying input of a case as it will be drawn, in the unit that the user wrote it in."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fugunc.engine.analyses import input_summary
from fugunc.engine.jobs import SAMPLE
from fugunc.engine.sampling import Sampler
from fugunc.errors import InputError
from fugunc.estimators import densities
from fugunc.models.declaration import Array
from fugunc.reading import numbers, units
from fugunc.scenario.scenario import Case, Scenario


@dataclass(frozen=True)
class Preview:
    unit: str
    screening: float
    percentiles: tuple[float, ...]  # the 5th, 50th and 95th
    density: densities.Density
    logarithmic: bool  # the density is per order of magnitude
    descriptions: dict[str, str]  # by table
    source: str


def of_case(scenario: Scenario, case: Case) -> dict[str, Preview]:
    sampler = Sampler(scenario)
    values = input_summary.drawn_inputs(sampler, case)
    found = {}
    for row in input_summary.rows(sampler, case, values):
        if np.ndim(values.get(row.input, 0)) == 0:  # it does not vary
            continue
        unit, convert = _as_written(case, row.input)
        sample = convert(values[row.input].ravel()[:SAMPLE])
        screening, *percentiles = convert(np.array([row.value, row.p5, row.p50, row.p95])).tolist()
        logarithmic = bool(sample.min() > 0 and sample.max() > 8 * sample.min())
        entries = [each.entry for each in case.varied if each.name == row.input]
        found[row.input] = Preview(
            unit=unit,
            screening=screening,
            percentiles=tuple(percentiles),
            density=densities.density(sample, logarithmic),
            logarithmic=logarithmic,
            descriptions={entry.table: entry.description for entry in entries},
            source=row.source,
        )
    return found


def _as_written(case: Case, name: str) -> tuple[str, Callable[[Array], Array]]:
    """The unit of its value, or else of its distribution, and the way there from the model's."""
    spec, given = case.plan.model.inputs[name], case.given.get(name)
    written = [given.unit] if given and case.origins.get(name) not in ("median", "series") else []
    for entry in (each.entry.written for each in case.varied if each.name == name):
        written += [str(entry.get("unit", "")), *(_unit_of(value) for key, value in entry.items() if key != "cv")]
    unit = next((each for each in written if each and units.fits(each, spec)), spec.unit)
    way = units.conversion(unit, spec)
    scale = way.form.factor(dict(case.screening)) if way.form else 1.0

    def convert(values: Array) -> Array:
        return (values / scale - way.offset) / way.factor

    if given and given.logarithm:
        return f"log10 {unit}".strip(), lambda values: np.log10(convert(values))
    return unit, convert


def _unit_of(parameter: object) -> str:
    if isinstance(parameter, list) and parameter:  # of data
        return _unit_of(parameter[0])
    try:
        return numbers.split(parameter)[1] if isinstance(parameter, str) else ""
    except InputError:
        return ""

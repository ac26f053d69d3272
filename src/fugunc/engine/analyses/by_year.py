"""A case's series year by year, and the years in which each level is reached."""

import numpy as np

from fugunc.engine.simulation import levels
from fugunc.models.declaration import Array, reaches
from fugunc.results.rows import Row, SeriesRow, YearsRow
from fugunc.scenario.scenario import Case, Scenario


def outputs(case: Case) -> dict[str, Array]:
    """Each year's value of the outputs that rest on a series, with the other inputs at their screening values."""
    known = {each.name: each.entry.years.values for each in case.varied if each.entry.years}
    if not known:
        return {}
    moved = case.screening_plan.following(known)
    names = [name for name in case.outputs if name in moved]
    values = case.screening_plan.evaluate(names, case.start, known=known)
    return {name: values[name] for name in names}


def rows(scenario: Scenario, case: Case) -> list[Row]:
    found: list[Row] = [
        SeriesRow(case.name, each.name, year, years.window, value, scenario.model.inputs[each.name].unit)
        for each in case.varied
        if (years := each.entry.years)
        for year, value in zip(years.labels, years.values.tolist(), strict=True)
    ]
    by_year = outputs(case)
    for name, threshold in levels(case, scenario.thresholds):
        if name in by_year:
            reached = np.array(case.years)[reaches(by_year[name], threshold)]
            found.append(
                YearsRow(case.name, name, threshold, len(case.years), len(reached), " ".join(map(str, reached)))
            )
    return found

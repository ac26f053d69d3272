"""Each compartment's percentiles over time."""

import numpy as np

from fugunc.engine.sampling import Points, ReorderedColumn, power_of_two_within
from fugunc.engine.simulation import simulate
from fugunc.estimators.percentiles import quantiles
from fugunc.results.rows import TimeCourseRow
from fugunc.scenario.scenario import Case, Scenario

MOST_DRAWS = 4096


def rows(scenario: Scenario, case: Case, points: Points, shape: tuple[int, int]) -> list[TimeCourseRow]:
    course, wanted = scenario.model.time_course, scenario.settings.outputs
    if course is None or (wanted is not None and course.name not in wanted):
        return []
    curves = {compartment: curve for compartment, curve in course.curves.items() if curve.name in case.plan}
    if not curves:
        return []
    names = [curve.name for curve in curves.values()]
    draws = min(shape[1], power_of_two_within(MOST_DRAWS // shape[0]))
    first = (np.arange(shape[0])[:, None] * shape[1] + np.arange(draws)).ravel()
    duration = case.screening[course.duration]
    fewer: Points = {slot: ReorderedColumn(column, first) for slot, column in points.items()}
    values = simulate(case, fewer, names, {course.duration: duration})
    screening = case.screening_plan.evaluate(names, case.start)
    times = np.linspace(0, duration, course.points)
    table = []
    for compartment, curve in curves.items():
        ordered = np.sort(values[curve.name].reshape(-1, course.points).T)
        numbers = np.column_stack([times, screening[curve.name], quantiles(ordered)])
        table += [
            TimeCourseRow(case.name, compartment, curve.unit, point, *row) for point, row in enumerate(numbers.tolist())
        ]
    return table

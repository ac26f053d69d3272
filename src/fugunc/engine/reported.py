"""What the summary has a row for: a case's outputs, and the share of species affected where it has one."""

import numpy as np

from fugunc.engine.sampling import Points
from fugunc.engine.simulation import with_drawn_parameters
from fugunc.models.declaration import SPECIES_AFFECTED, Array, Values
from fugunc.scenario.entries.entry import VARIABILITY
from fugunc.scenario.scenario import Case


def _species_affected(case: Case, values: Values, points: Points | None = None) -> dict[str, Array]:
    """The share of species whose endpoint the exposure reaches; without points, by the best fit."""
    found, by_endpoint = {}, {species.endpoint: species for species in case.plan.model.species}
    fitted = [
        each for each in case.varied if each.name in by_endpoint and each.entry.table == VARIABILITY and each.error_slot
    ]
    for each in fitted:
        species = by_endpoint[each.name]
        distribution = each.distribution if points is None else with_drawn_parameters(each, points)
        scale = each.entry.form.factor(values) if each.entry.form else 1
        name = (species.affected if len(fitted) > 1 else SPECIES_AFFECTED).name
        found[name] = distribution.cdf(values[species.exposure] / scale)
    return found


def screening(case: Case) -> dict[str, float]:
    affected = _species_affected(case, dict(case.screening))
    return {name: case.screening[name] for name in case.outputs} | {name: float(v) for name, v in affected.items()}


def draws(case: Case, values: Values, points: Points, shape: tuple[int, ...]) -> dict[str, Array]:
    found = {name: values[name] for name in case.outputs} | _species_affected(case, values, points)
    return {name: np.broadcast_to(value, shape) for name, value in found.items()}

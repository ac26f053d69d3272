"""A case's warnings, with the limits of the model that its draws pass."""

import numpy as np

from fugunc.models.declaration import Values
from fugunc.results.rows import WarningRow
from fugunc.scenario.scenario import Case

_OFTEN = 0.05


def rows(case: Case, values: Values) -> list[WarningRow]:
    found = list(case.warnings)
    for check in case.plan.model.checks:
        if check in case.passed_limits or check.needs[0] not in values:
            continue
        needs = [values.get(name, case.screening.get(name)) for name in check.needs]
        if all(need is not None for need in needs) and np.mean(check.outside(*needs)) > _OFTEN:
            found.append(f"in more than {_OFTEN:.0%} of the draws, {check.message}")
    return [WarningRow(case.name, number, text) for number, text in enumerate(found, 1)]

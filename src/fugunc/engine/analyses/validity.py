"""A case's warnings, with the limits of the model that its draws pass."""

from dataclasses import replace

import numpy as np

from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.models.declaration import Check, Values
from fugunc.results.rows import WarningRow
from fugunc.scenario.scenario import Case

_RARE = 0.01  # an impossible state in fewer of the draws than this gets no warning


def rows(case: Case, values: Values) -> list[WarningRow]:
    warnings = list(case.warnings)
    checks = case.plan.checks(case.outputs)
    values = case.plan.evaluate([need for check in checks for need in check.needs], case.start, known=values)
    for check in checks:
        outside = check.outside(*(values[need] for need in check.needs))
        if np.ndim(outside) == 0:  # no draw moves it, so the screening values have said all
            continue
        share = np.count_nonzero(outside) / np.size(outside)
        at_screening = check in case.passed_limits
        if check.impossible and at_screening:
            how_often = f"at the screening values and in {_percent(share)}"
            warnings[warnings.index(check.problem)] = _in_draws(case, check, how_often)
        elif check.impossible and share >= _RARE:
            warnings.append(_in_draws(case, check, f"in {_percent(share)}"))
        elif not at_screening and share > check.tolerated:
            warnings.append(_in_draws(case, check, f"in more than {check.tolerated:.0%}"))
    return [WarningRow.of(case.name, number, problem) for number, problem in enumerate(warnings, 1)]


def _in_draws(case: Case, check: Check, how_often: str) -> Problem:
    cause = f"{how_often} of the draws{_not_drawn(case, check)}, {check.cause}"
    plain = f"{check.plain} This is so {how_often} of the draws." if check.plain else ""
    return replace(check.problem, cause=cause, plain=plain)


def _percent(share: float) -> str:
    """Whole percents, so that the messages of many cases group.

    >>> [_percent(share) for share in (0.004, 0.371, 0.998, 1)]
    ['under 1%', '37%', 'over 99%', '100%']
    """
    if share < _RARE:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def _not_drawn(case: Case, check: Check) -> str:
    behind, drawn = case.plan.leading_to(check.needs), {each.name for each in case.varied}
    held = dict.fromkeys(each.name for each in case.possible if each.name in behind and each.name not in drawn)
    return f" (with {listed(held)} not drawn, as no chosen output needs that)" if held else ""

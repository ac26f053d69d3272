"""Chooses the cases that the report shows in full, and those whose curves are kept."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fugunc.engine.analyses.curves import MOST_CASES
from fugunc.results.rows import SummaryRow, VerdictRow
from fugunc.scenario.scenario import Case, Scenario

_ALL_SHOWN = 3  # cases; of more, the report shows in full the one of most concern and the closest call


@dataclass(frozen=True)
class Standing:
    """Where a case stands among the others."""

    case: Case
    concern: tuple[float, ...]  # the lowest is of most concern
    closeness: float  # of the call: 1 where the chance of failing is just what the goal allows


def standing(case: Case, summary: Sequence[SummaryRow], verdicts: Sequence[VerdictRow]) -> Standing:
    """By its verdicts, and then by the median of its main output."""
    medians = {row.output: row.p50 for row in summary}
    main_median = medians.get(case.plan.model.main_output, 0)
    if not verdicts:
        return Standing(case, concern=(math.inf, -main_median), closeness=0.0)
    governing = min(verdicts, key=lambda row: row.concern)
    closeness = min(governing.p_met / governing.needed, (1 - governing.p_met) / (1 - governing.needed))
    return Standing(case, concern=(*governing.concern, -main_median), closeness=closeness)


def shown_in_full(scenario: Scenario, standings: Sequence[Standing]) -> list[str]:
    if scenario.settings.detail_cases:
        return list(dict.fromkeys(scenario.settings.detail_cases))
    by_concern = sorted(standings, key=lambda each: each.concern)
    if len(by_concern) <= _ALL_SHOWN:
        return [each.case.name for each in by_concern]
    names = [by_concern[0].case.name]
    closest_call = max(standings, key=lambda each: each.closeness)
    if closest_call.closeness > 0 and closest_call.case.name not in names:
        names.append(closest_call.case.name)
    return names


def with_curves(standings: Sequence[Standing], shown: Sequence[str]) -> list[Case]:
    """Those that are shown in full, and then the others of most concern."""
    ordered = sorted(standings, key=lambda each: (each.case.name not in shown, each.concern))
    return [each.case for each in ordered[:MOST_CASES]]

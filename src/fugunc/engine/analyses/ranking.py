"""Cases ranked by hazard against a benchmark, draw by draw."""

import math

import numpy as np

from fugunc.engine.sampling import FEWEST_DRAWS, SampleLayout, power_of_two_within
from fugunc.estimators import intervals, ranks
from fugunc.messages.bounds import KINDS
from fugunc.models.declaration import Array
from fugunc.results.rows import RankingRow
from fugunc.scenario import bounds
from fugunc.scenario.scenario import Scenario

_MOST_VALUES = 2**23  # cases times draws, held at once


def draws_used(cases: int, layout: SampleLayout) -> int:
    """Of each replicate."""
    room = max(_MOST_VALUES // (cases * layout.replicates), FEWEST_DRAWS)
    return min(layout.draws, power_of_two_within(room))


class Ranking:
    def __init__(self, scenario: Scenario, layout: SampleLayout) -> None:
        assert scenario.model.hazard
        self.scenario, self.hazard, self.layout = scenario, scenario.model.hazard, layout
        self.ranked = [case for case in scenario.cases if self.hazard in case.screening]
        self._place = {case.name: place for place, case in enumerate(self.ranked)}
        self.draws = draws_used(len(scenario.cases), layout)
        self._values = np.empty((len(self.ranked), layout.replicates, self.draws))

    def add(self, case: str, replicates: range, hazard: Array) -> None:
        self._values[self._place[case], replicates.start : replicates.stop] = hazard

    def rows(self) -> list[RankingRow]:
        """One for each case."""
        assert self.scenario.benchmark
        benchmark = self._place[self.scenario.benchmark]
        screening = np.array([case.screening[self.hazard] for case in self.ranked])
        above = np.stack(intervals.probability((self._values > self._values[benchmark]).sum(axis=-1), self.draws), -1)
        above[benchmark] = 0
        rank, spread = ranks.ranks(screening), ranks.percentiles(self._values.reshape(len(self.ranked), -1))
        fewer = f"from {self._values[0].size:,} of the draws" if self.draws < self.layout.draws else ""
        rows = []
        for case in self.scenario.cases:
            if (place := self._place.get(case.name)) is None:
                missing = self.scenario.model.in_words(*case.screening_plan.missing(self.hazard))
                note, none = f"not ranked: it lacks {missing}", math.nan
                rows.append(RankingRow(case.name, none, none, none, none, none, none, note, none, none))
            else:
                (p5, p50, p95), (chance, low, high) = spread[place], above[place]
                note = "the benchmark" if place == benchmark else fewer
                if bound := bounds.of_screening(case, [self.hazard]).get(self.hazard):
                    limits = self.scenario.model.in_words(*bound.by_limit)
                    as_bound = f"its hazard is {KINDS[bound.direction]}, as only a limit is known for {limits}"
                    note = "; ".join(filter(None, [note, as_bound]))
                relative = screening[place] / screening[benchmark]
                row = RankingRow(case.name, relative, rank[place], p5, p50, p95, chance, note, low, high)
                row.bound = bound.direction if bound else ""
                rows.append(row)
        return rows

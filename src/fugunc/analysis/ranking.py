"""Cases ranked by hazard against a benchmark, draw by draw."""

import math

import numpy as np
from scipy.stats import rankdata

from fugunc.analysis import intervals
from fugunc.analysis.sampling import FEWEST_DRAWS, Layout
from fugunc.analysis.tables import Row
from fugunc.errors import listed
from fugunc.models.declaration import Array
from fugunc.scenario.scenario import Scenario

_MOST_VALUES = 2**23  # cases times draws, held at once
_RANKED_AT_ONCE = 2**20


def draws_used(cases: int, layout: Layout) -> int:
    """Of each replicate."""
    room = max(_MOST_VALUES // (cases * layout.replicates), FEWEST_DRAWS)
    return min(layout.draws, 1 << (room.bit_length() - 1))


class Ranking:
    def __init__(self, scenario: Scenario, layout: Layout) -> None:
        assert scenario.model.hazard
        self.scenario, self.hazard, self.layout = scenario, scenario.model.hazard, layout
        self.ranked = [case for case in scenario.cases if self.hazard in case.screening]
        self._place = {case.name: place for place, case in enumerate(self.ranked)}
        self.draws = draws_used(len(scenario.cases), layout)
        self._values = np.empty((len(self.ranked), layout.replicates, self.draws))

    def add(self, case: str, replicates: range, hazard: Array) -> None:
        self._values[self._place[case], replicates.start : replicates.stop] = hazard

    def rows(self) -> list[Row]:
        """One for each case."""
        assert self.scenario.benchmark
        benchmark = self._place[self.scenario.benchmark]
        screening = np.array([case.screening[self.hazard] for case in self.ranked])
        above = intervals.probability((self._values > self._values[benchmark]).sum(axis=-1), self.draws)
        ranks = self._values.reshape(len(self.ranked), -1)  # overwritten, to spare the memory
        step = max(_RANKED_AT_ONCE // len(ranks), 1)
        for start in range(0, ranks.shape[1], step):
            ranks[:, start : start + step] = rankdata(ranks[:, start : start + step], "min", axis=0)
        spread = np.quantile(ranks, [0.05, 0.5, 0.95], axis=1, method="inverted_cdf", overwrite_input=True)
        numbers = np.column_stack([screening / screening[benchmark], rankdata(screening, "min"), *spread, *above])
        numbers[benchmark, 5:] = 0
        fewer = f"from {ranks.shape[1]:,} of the draws" * (self.draws < self.layout.draws)
        rows = []
        for case in self.scenario.cases:
            if (place := self._place.get(case.name)) is None:
                note = f"not ranked: it has no {listed(case.screening_plan.missing(self.hazard))}"
                rows.append((*[math.nan] * 6, note, math.nan, math.nan))
            else:
                found = numbers[place].tolist()
                rows.append((*found[:6], "the benchmark" if place == benchmark else fewer, *found[6:]))
        return rows

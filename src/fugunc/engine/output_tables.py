"""The summary, exceedance and convergence rows of a case, from the statistics of its batches."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fugunc.engine import rates, reported
from fugunc.engine.sampling import Layout
from fugunc.engine.simulation import levels
from fugunc.estimators import intervals
from fugunc.estimators.batch_statistics import Batch, Pooled
from fugunc.models.declaration import Array
from fugunc.results.rows import ConvergenceRow, ExceedanceRow, SummaryRow
from fugunc.scenario.scenario import Case, Scenario

_HEAVY_TAIL = 0.25  # a half-width above this share of the mean


class OutputTables:
    def __init__(self, scenario: Scenario, case: Case, layout: Layout, batches: Sequence[Batch]) -> None:
        self.case, self.layout, self.specs = case, layout, scenario.model.reported
        self.pooled = Pooled(batches, layout.prefixes)
        self.levels = levels(case, scenario.thresholds)
        self.scalings = {name: rates.scaling(case, name) for name in dict.fromkeys(name for name, _ in self.levels)}
        self.screening = reported.screening(case)
        self._place = {name: place for place, name in enumerate(self.screening)}

    @cached_property
    def summary(self) -> list[SummaryRow]:
        mean, mean_low, mean_high = (each.tolist() for each in self.pooled.means())
        share, share_low, share_high = (each.tolist() for each in self.pooled.screening_percentiles())
        p5, p50, p95 = np.stack(self.pooled.quantiles, axis=-1)[:, :3].swapaxes(0, 1).tolist()
        rows = []
        for at, (name, screening) in enumerate(self.screening.items()):
            (p5_value, p5_low, p5_high), (median, p50_low, p50_high), (p95_value, p95_low, p95_high) = (
                p5[at],
                p50[at],
                p95[at],
            )
            row = SummaryRow(
                self.case.name, name, self.specs[name].unit, screening if math.isfinite(screening) else math.nan,
                share[at], mean[at], p5_value, median, p95_value, "", share_low[at], share_high[at], mean_low[at],
                mean_high[at], p5_low, p5_high, p50_low, p50_high, p95_low, p95_high,
            )  # fmt: skip
            self._qualify(row)
            rows.append(row)
        return rows

    def _qualify(self, row: SummaryRow) -> None:
        case, place = self.case, self._place[row.output]
        if not self.pooled.defined[place]:
            row.note = f"undefined in some draws or all: {self.specs[row.output].undefined}"
        elif self.pooled.constant[place]:
            row.note = "the same in every draw, so the screening value has no percentile"
        elif row.mean_high - row.mean > _HEAVY_TAIL * abs(row.mean):
            row.note = "the mean is rough: see its interval"
            if any(each.error_slot and row.output in case.plan.following([each.name]) for each in case.varied):
                row.note = "no mean: the error of the fitted parameters gives too heavy a tail"
                row.mean = row.mean_low = row.mean_high = math.nan

    @cached_property
    def _probabilities(self) -> Array:
        """By level, prefix, and then the estimate, its low and its high limit."""
        found = np.stack(self.pooled.probabilities(), axis=-1)
        fixed = [self.pooled.constant[self._place[name]] for name, _ in self.levels]
        found[fixed] = found[fixed][..., :1]
        return found

    @cached_property
    def exceedance(self) -> list[ExceedanceRow]:
        rows = []
        for (name, threshold), (chance, low, high) in zip(
            self.levels, self._probabilities[:, -1].tolist(), strict=True
        ):
            place = self._place[name]
            scaling = self.scalings[name].at(threshold, self.summary[place].p95)
            factor = scaling.factor(threshold, self.summary[place].p95)
            notes = [scaling.note]
            if self.pooled.constant[place]:
                notes.append("the output is the same in every draw")
            elif not self.pooled.defined[place]:
                notes.append(f"a draw counts as exceeding where {self.specs[name].undefined}")
            elif min(chance, 1 - chance) * self.layout.total < intervals.FEW_EVENTS:
                notes.append(f"fewer than {intervals.FEW_EVENTS} draws on one side: read the interval")
            rows.append(ExceedanceRow(
                self.case.name, name, threshold, chance, low, high, factor, "; ".join(filter(None, notes)),
                factor * scaling.rate, scaling.unit,
            ))  # fmt: skip
        return rows

    def convergence(self) -> list[ConvergenceRow]:
        return [
            ConvergenceRow(self.case.name, name, threshold, prefix * self.layout.replicates, *found)
            for (name, threshold), by_prefix in zip(self.levels, self._probabilities.tolist(), strict=True)
            for prefix, found in zip(self.layout.prefixes, by_prefix, strict=True)
        ]

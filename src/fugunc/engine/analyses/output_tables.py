"""The summary, exceedance and convergence rows of a case, from the statistics of its batches."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from fugunc.distributions.marginals import Resampled
from fugunc.engine import reported
from fugunc.engine.analyses import by_year
from fugunc.engine.goal import populations, rates
from fugunc.engine.sampling import SampleLayout
from fugunc.engine.simulation import levels
from fugunc.estimators import intervals, means
from fugunc.estimators.batch_statistics import Batch, Pooled
from fugunc.messages.phrases import count
from fugunc.models.declaration import Array, reaches
from fugunc.results.rows import ConvergenceRow, ExceedanceRow, SummaryRow
from fugunc.scenario.scenario import Case, Scenario

_ROUGH = 0.25  # a half-width above this share of the mean


@lru_cache(maxsize=16)  # case after case asks about the same values
def _has_rare_outliers(marginal: Resampled, draws: int) -> bool:
    return means.has_rare_outliers(marginal.values, draws)


def _with_limits(column: str, estimate: Sequence[float]) -> dict[str, float]:
    value, low, high = estimate
    return {column: value, f"{column}_low": low, f"{column}_high": high}


class OutputTables:
    def __init__(self, scenario: Scenario, case: Case, layout: SampleLayout, batches: Sequence[Batch]) -> None:
        self.case, self.layout, self.specs = case, layout, scenario.model.reported
        self.pooled = Pooled(batches, layout.prefixes)
        self.levels = levels(case, scenario.thresholds)
        self.scalings = {name: rates.scaling(case, name) for name in dict.fromkeys(name for name, _ in self.levels)}
        self.screening = reported.screening(case)
        self._place = {name: place for place, name in enumerate(self.screening)}
        # Where only the year is drawn, the years are counted: 3 of 30 must not come out a hair above 10%.
        self.counted = {name: v for name, v in by_year.outputs(case).items() if populations.only_years(case, name)}

    @cached_property
    def summary(self) -> list[SummaryRow]:
        # Each is a list by output, of the estimate with its low and high limit.
        means = np.stack(self.pooled.means(), axis=-1).tolist()
        percentiles = np.stack(self.pooled.screening_percentiles(), axis=-1).tolist()
        quantiles = np.stack(self.pooled.quantiles, axis=-1)[:, :3].tolist()
        rows = []
        for position, (name, screening) in enumerate(self.screening.items()):
            p5, p50, p95 = quantiles[position]
            row = SummaryRow(
                case=self.case.name,
                output=name,
                unit=self.specs[name].unit,
                screening=screening if math.isfinite(screening) else math.nan,
                note="",
                bound="",
                screening_bound="",
                **_with_limits("screening_percentile", percentiles[position]),
                **_with_limits("mean", means[position]),
                **_with_limits("p5", p5),
                **_with_limits("p50", p50),
                **_with_limits("p95", p95),
            )
            self._qualify(row)
            rows.append(row)
        return rows

    def _qualify(self, row: SummaryRow) -> None:
        place = self._place[row.output]
        if not self.pooled.defined[place]:
            row.note = f"undefined in some draws or all: {self.specs[row.output].undefined}"
        elif self.is_exact(row.output):
            row.note = "the same in every draw, so the screening value has no percentile"
        elif self.pooled.constant[place]:
            row.note = (
                "the same in every draw, though a distribution leads to it and a rarer draw might differ, "
                "so the screening value has no percentile and the mean no interval"
            )
            row.mean_low = row.mean_high = math.nan
        else:
            self._qualify_mean(row)

    def _qualify_mean(self, row: SummaryRow) -> None:
        rough = row.mean_high - row.mean > _ROUGH * abs(row.mean)
        if rough and self._leads_to(row.output, [each.name for each in self.case.varied if each.error_slot]):
            row.note = "no mean: the error of the fitted parameters gives too heavy a tail"
            row.mean = row.mean_low = row.mean_high = math.nan
        elif reason := self._why_no_interval(row.output):
            row.note = f"the mean has no interval: {reason}"
            row.mean_low = row.mean_high = math.nan
        elif rough:
            row.note = "the mean is rough: see its interval"

    def _why_no_interval(self, output: str) -> str:
        if self.pooled.heavy_tailed[self._place[output]]:
            return "the tail is so heavy that a few extreme draws decide it; prefer the percentiles"
        for name in self._with_rare_outliers:
            if output not in self.case.outputs or self._leads_to(output, [name]):
                return f"{name} has outlying values so rare that the draws may miss them; raise samples"
        return ""

    @cached_property
    def _with_rare_outliers(self) -> list[str]:
        marginals = [(each.name, each.distribution.marginal) for each in self.case.varied]
        return [
            name
            for name, marginal in marginals
            if isinstance(marginal, Resampled) and _has_rare_outliers(marginal, self.layout.total)
        ]

    def _leads_to(self, output: str, inputs: Sequence[str]) -> bool:
        return output in self.case.plan.following(inputs)

    def is_exact(self, output: str) -> bool:
        """No distribution leads to it. The share of species affected is outside the plan, and always has one."""
        return output in self.case.outputs and output not in self.case.moving

    @cached_property
    def _probabilities(self) -> Array:
        """By level, prefix, and then the estimate, its low and its high limit."""
        found = np.stack(self.pooled.probabilities(), axis=-1)
        exact = [self.is_exact(name) for name, _ in self.levels]
        found[exact] = found[exact][..., :1]
        for place, (name, threshold) in enumerate(self.levels):
            if name in self.counted:
                found[place] = reaches(self.counted[name], threshold).mean()
        return found

    @cached_property
    def exceedance(self) -> list[ExceedanceRow]:
        rows = []
        of_all_draws = self._probabilities[:, -1].tolist()
        for (name, threshold), (chance, low, high) in zip(self.levels, of_all_draws, strict=True):
            p95 = self.summary[self._place[name]].p95
            scaling = self.scalings[name].at(threshold, p95)
            rate_factor = scaling.factor(threshold, p95)
            notes = [scaling.note, self._note_on_chance(name, chance)]
            rows.append(
                ExceedanceRow(
                    case=self.case.name,
                    output=name,
                    threshold=threshold,
                    probability=chance,
                    low=low,
                    high=high,
                    rate_factor=rate_factor,
                    note="; ".join(filter(None, notes)),
                    rate=rate_factor * scaling.rate,
                    rate_unit=scaling.unit,
                )
            )
        return rows

    def _note_on_chance(self, output: str, chance: float) -> str:
        if not self.pooled.defined[self._place[output]]:
            return f"a draw counts as exceeding where {self.specs[output].undefined}"
        if output in self.counted:
            years = len(self.case.years)
            return f"{round(chance * years)} of the {count(years, 'year')}"
        if self.is_exact(output):
            return "the output is the same in every draw"
        if self.pooled.constant[self._place[output]]:
            return "no draw differed, but a distribution leads to the output: read the interval"
        if min(chance, 1 - chance) * self.layout.total < intervals.FEW_EVENTS:
            return f"fewer than {intervals.FEW_EVENTS} draws on one side: read the interval"
        return ""

    def convergence(self) -> list[ConvergenceRow]:
        rows = []
        for (name, threshold), by_prefix in zip(self.levels, self._probabilities.tolist(), strict=True):
            for prefix, (chance, low, high) in zip(self.layout.prefixes, by_prefix, strict=True):
                samples = prefix * self.layout.replicates
                rows.append(ConvergenceRow(self.case.name, name, threshold, samples, chance, low, high))
        return rows

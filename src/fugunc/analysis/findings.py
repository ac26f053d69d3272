"""The summary and exceedance tables of a case, from the tallies of its batches."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fugunc.analysis import intervals, tally
from fugunc.analysis.sampling import Layout
from fugunc.analysis.simulation import is_constant, levels
from fugunc.analysis.tables import Row
from fugunc.models.declaration import Array
from fugunc.scenario.scenario import Case, Scenario

OF_CONCENTRATIONS = "rate_factor is a multiple of the given concentrations"
_HEAVY_TAIL = 0.25  # a half-width above this share of the mean


class Findings:
    def __init__(self, scenario: Scenario, case: Case, layout: Layout, tallies: Sequence[tally.Tally]) -> None:
        self.case, self.layout, self.tallies = case, layout, tallies
        self.specs = scenario.model.outputs | {tally.SPECIES_AFFECTED.name: tally.SPECIES_AFFECTED}
        self.levels = levels(case, scenario.thresholds)
        self.screening = tally.reported(case)
        self.place = {name: place for place, name in enumerate(self.screening)}
        extremes = np.concatenate([each.extremes for each in tallies], axis=-1)
        self.defined = np.isfinite(extremes).all(axis=-1)
        with np.errstate(invalid="ignore"):
            self.constant = is_constant(extremes.min(axis=-1), extremes.max(axis=-1))

    def _joined(self, field: str) -> Array:
        return np.concatenate([getattr(each, field) for each in self.tallies], axis=-1)

    @cached_property
    def quantiles(self) -> Array:
        """The estimate, its low and its high limit; each by output and share."""
        weights = [each.means.shape[-1] / self.layout.replicates for each in self.tallies]
        pooled = sum(weight * each.pooled_quantiles for weight, each in zip(weights, self.tallies, strict=True))
        assert isinstance(pooled, np.ndarray)
        found = np.stack([pooled, *intervals.around(pooled, self._joined("quantiles"))])
        return np.where(self.defined[:, None], found, np.nan)

    def summary(self) -> list[Row]:
        means, below = self._joined("means"), self._joined("below_screening")
        mean, share = np.where(self.defined, means.mean(axis=-1), np.nan), below.mean(axis=-1)
        half = np.maximum(intervals.half_width(below), 1 / self.layout.draws)
        percentile = 100 * np.stack([share, np.maximum(share - half, 0), np.minimum(share + half, 1)])
        percentile[:, self.constant | ~self.defined] = np.nan
        mean_low, mean_high = intervals.around(mean, means)
        centre, low, high = self.quantiles[..., :3]
        limits = [
            percentile[1],
            percentile[2],
            mean_low,
            mean_high,
            *np.stack([low.T, high.T], 1).reshape(6, -1),
        ]
        first, second = (
            np.column_stack([percentile[0], mean, centre]).tolist(),
            np.column_stack(limits).tolist(),
        )
        rows = []
        for (name, screening), numbers, more in zip(self.screening.items(), first, second, strict=True):
            note = ""
            if not self.defined[self.place[name]]:
                note = f"undefined in some draws or all: {self.specs[name].undefined}"
            elif self.constant[self.place[name]]:
                note = "the same in every draw, so the screening value has no percentile"
            elif more[3] - numbers[1] > _HEAVY_TAIL * abs(numbers[1]):
                note = "the mean is rough: see its interval"
                if any(each.error_slot and name in self.case.plan.following([each.name]) for each in self.case.varied):
                    note = "no mean: the error of the fitted parameters gives too heavy a tail"
                    numbers[1] = more[2] = more[3] = math.nan
            value = screening if math.isfinite(screening) else math.nan
            rows.append((name, self.specs[name].unit, value, *numbers, note, *more))
        return rows

    @cached_property
    def _probabilities(self) -> Array:
        """By level, prefix, and then the estimate, its low and its high limit."""
        found = np.stack(intervals.probability(self._joined("events"), self.layout.prefixes), axis=-1)
        fixed = [self.constant[self.place[name]] for name, _ in self.levels]
        found[fixed] = found[fixed][..., :1]
        return found

    def exceedance(self) -> list[Row]:
        rows = []
        for (name, threshold), found in zip(self.levels, self._probabilities[:, -1].tolist(), strict=True):
            factor, note = self._rate_factor(name, threshold)
            notes = [note]
            if self.constant[self.place[name]]:
                notes.append("the output is the same in every draw")
            elif not self.defined[self.place[name]]:
                notes.append(f"a draw counts as exceeding where {self.specs[name].undefined}")
            elif min(found[0], 1 - found[0]) * self.layout.total < intervals.FEW_EVENTS:
                notes.append(f"fewer than {intervals.FEW_EVENTS} draws on one side: read the interval")
            rate, unit = self._rate(name)
            rows.append((name, threshold, *found, factor, "; ".join(filter(None, notes)), factor * rate, unit))
        return rows

    def convergence(self) -> list[Row]:
        return [
            (name, threshold, prefix * self.layout.replicates, *found)
            for (name, threshold), by_prefix in zip(self.levels, self._probabilities.tolist(), strict=True)
            for prefix, found in zip(self.layout.prefixes, by_prefix, strict=True)
        ]

    def _loads(self, name: str) -> list[str]:
        plan = self.case.plan
        inputs = plan.model.inputs
        upstream = [each for each in plan.leading_to([name]) if each in inputs and each not in plan.steps]
        return [each for each in upstream if inputs[each].load and self.case.screening.get(each)]

    def _capped(self, name: str) -> list[str]:
        """The inputs on the way from the load to an output that are held within limits of their own."""
        between = self.case.plan.following(self._loads(name)).intersection(self.case.plan.leading_to([name]))
        limited = (each for each in self.case.varied if each.distribution.low > 0 or each.distribution.high < math.inf)
        return [each.name for each in limited if each.name in between]

    def _rate_factor(self, name: str, threshold: float) -> tuple[float, str]:
        p95 = float(self.quantiles[0, self.place[name], 2])
        if not self.specs[name].linear:
            return math.nan, "no rate_factor: the output is not proportional to the applied amount"
        kinds = {self.case.plan.model.inputs[load].load for load in self._loads(name)}
        if len(kinds) > 1:
            return math.nan, "no rate_factor: part of the exposure is given and does not follow the rate"
        if any(each not in self._loads(name) for each in self._capped(name)):
            return math.nan, "no rate_factor: a min or max keeps the exposure from following the rate"
        if not (p95 > 0 and threshold > 0):
            return math.nan, "no rate_factor: the 95th percentile or the threshold is not above 0"
        return threshold / p95, OF_CONCENTRATIONS * ("measured" in kinds)

    def _rate(self, name: str) -> tuple[float, str]:
        """The one applied amount, as the user wrote it, if the output rests on no other."""
        loads, case = self._loads(name), self.case
        if not self.specs[name].linear or len(loads) != 1 or loads[0] not in case.given:
            return math.nan, ""
        replaced = any(each.name == loads[0] and not each.entry.relative for each in case.varied)
        if replaced or self._capped(name) or case.plan.model.inputs[loads[0]].load != "applied":
            return math.nan, ""
        return case.given[loads[0]].number, case.given[loads[0]].unit

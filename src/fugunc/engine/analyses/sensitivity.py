"""Runs a case at Saltelli's points, for the Sobol indices of its outputs."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fugunc.engine.sampling import Points, SampleLayout, Sampler, Stream
from fugunc.engine.simulation import simulate, unchanged
from fugunc.estimators import sobol
from fugunc.models.declaration import Values
from fugunc.results.rows import InteractionRow, Row, SensitivityRow
from fugunc.scenario.entries.correlations import blocks
from fugunc.scenario.scenario import Case, Correlation, Scenario, Slot

TOO_WIDE_NOTE = "interval too wide to rank; raise sensitivity_samples"


@dataclass(frozen=True)
class Factor:
    """An input, or several that can only be drawn together."""

    names: tuple[str, ...]
    slots: tuple[Slot, ...]
    shown: tuple[str, ...] = ()  # without the means that go with their peak

    @property
    def label(self) -> str:
        return "+".join(self.shown)


def factors(case: Case, correlations: Sequence[Correlation] = ()) -> list[Factor]:
    slots_of: dict[str, list[Slot]] = {}
    for each in case.varied:
        slots_of.setdefault(each.name, []).extend(each.slots)
    apart = {each.name for each in case.varied if not case.goes_with_its_peak(each)}
    found = []
    for names in blocks(slots_of, correlations):
        slots = dict.fromkeys(slot for name in names for slot in slots_of[name])
        shown = [name for name in names if name in apart] or names
        found.append(Factor(tuple(names), tuple(slots), tuple(shown)))
    return found


class View(NamedTuple):
    """An output on one scale, which has indices of its own."""

    output: str
    scale: str
    threshold: float  # NaN unless the scale is exceedance


def views(scenario: Scenario, output: str) -> Iterator[View]:
    for scale in dict.fromkeys(scenario.settings.scales):
        if scale == "exceedance":
            for threshold in scenario.thresholds[output]:
                yield View(output, scale, threshold)
        else:
            yield View(output, scale, math.nan)


def estimate(sampler: Sampler, case: Case, layout: SampleLayout, replicates: range) -> list[sobol.Estimate]:
    """For each view of each output, from one batch."""
    groups = factors(case, sampler.scenario.correlations)
    a, b = sampler.points(Stream.SOBOL, case.slots, replicates, layout.draws, copies=2)
    at_a = simulate(case, a, case.outputs)
    at_b = simulate(case, b, case.outputs)
    mixed_runs = [[_with_columns_from(b, group, case, a, at_a) for group in groups]]
    if sampler.scenario.settings.second_order:
        mixed_runs.append([_with_columns_from(a, group, case, b, at_b) for group in groups])

    estimates = []
    for output in case.outputs:
        acting = [index for index, group in enumerate(groups) if output in case.plan.following(group.names)]
        runs = [at_a, at_b]
        for by_factor in mixed_runs:
            runs += [by_factor[index] for index in acting]
        stacked = np.empty((len(runs), len(replicates), layout.draws))
        for matrix, run in zip(stacked, runs, strict=True):
            matrix[...] = run[output]
        extremes = stacked.min(), stacked.max()
        for view in views(sampler.scenario, output):
            found = sobol.on_scale(stacked, len(acting), extremes, view.scale, view.threshold)
            estimates.append(_with_idle_factors(found, acting, len(groups)))
    return estimates


def _with_columns_from(other: Points, factor: Factor, case: Case, base: Points, at_base: Values) -> Values:
    """The outputs at the base points with one factor's columns replaced. Only what follows from it is computed."""
    points = base | {slot: other[slot] for slot in factor.slots}
    values = simulate(case, points, case.outputs, unchanged(case, at_base, factor.names))
    return {name: values[name] for name in case.outputs}


def _with_idle_factors(found: sobol.Estimate, acting: Sequence[int], count: int) -> sobol.Estimate:
    """A factor that does not lead to the output has indices of exactly 0."""
    if found.indices is None:
        return found
    replicates = found.indices.shape[-1]
    indices = np.zeros((2, count, replicates))
    indices[:, acting] = found.indices
    if found.pairs is None:
        return sobol.Estimate(indices, found.note)
    pairs = np.zeros((count, count, replicates))
    pairs[np.ix_(acting, acting)] = found.pairs
    return sobol.Estimate(indices, found.note, pairs)


def rows(
    scenario: Scenario, case: Case, layout: SampleLayout, batches: Sequence[Sequence[sobol.Estimate]]
) -> list[Row]:
    labels = [group.label for group in factors(case, scenario.correlations)]
    every_view = [view for output in case.outputs for view in views(scenario, output)]
    found: list[Row] = []
    for view, estimates in zip(every_view, zip(*batches, strict=True), strict=True):
        least_half_width = 1 / layout.draws if view.scale == "exceedance" else 0.0
        found += _index_rows(case, view, labels, estimates, least_half_width)
        if scenario.settings.second_order:
            found += _interaction_rows(case, view, labels, estimates, least_half_width)
    return found


def _index_rows(
    case: Case, view: View, labels: Sequence[str], estimates: Sequence[sobol.Estimate], least_half_width: float
) -> Iterator[SensitivityRow]:
    mean, half_width = sobol.pooled([each.indices for each in estimates], (2, len(labels)), least_half_width)
    note = max(each.note for each in estimates)
    for label, (s1, st), (s1_half, st_half) in zip(labels, mean.T.tolist(), half_width.T.tolist(), strict=True):
        too_wide = not note and max(s1_half, st_half) > sobol.TOO_WIDE
        yield SensitivityRow(
            case.name,
            *view,
            input=label,
            s1=s1,
            s1_low=s1 - s1_half,
            s1_high=s1 + s1_half,
            st=st,
            st_low=st - st_half,
            st_high=st + st_half,
            note=TOO_WIDE_NOTE if too_wide else note,
            too_wide=too_wide,
        )


def _interaction_rows(
    case: Case, view: View, labels: Sequence[str], estimates: Sequence[sobol.Estimate], least_half_width: float
) -> Iterator[InteractionRow]:
    count = len(labels)
    mean, half_width = sobol.pooled([each.pairs for each in estimates], (count, count), least_half_width)
    for first, second in itertools.combinations(range(count), 2):
        s2 = float(mean[first, second])
        half = float(half_width[first, second])
        yield InteractionRow(case.name, *view, labels[first], labels[second], s2=s2, low=s2 - half, high=s2 + half)

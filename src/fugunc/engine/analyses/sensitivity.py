"""Runs a case at Saltelli's points, for the Sobol indices of its outputs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fugunc.engine.sampling import SampleLayout, Sampler, Stream
from fugunc.engine.simulation import simulate, unchanged
from fugunc.estimators import sobol
from fugunc.results.rows import SensitivityRow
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
    slots: dict[str, list[Slot]] = {}
    for each in case.varied:
        slots.setdefault(each.name, []).extend(each.slots)
    apart = {each.name for each in case.varied if not case.goes_with_its_peak(each)}
    return [
        Factor(
            tuple(names),
            tuple(dict.fromkeys(slot for name in names for slot in slots[name])),
            tuple([name for name in names if name in apart] or names),
        )
        for names in blocks(slots, correlations)
    ]


def views(scenario: Scenario, name: str) -> Iterator[tuple[str, float]]:
    """Each scale of an output, with its threshold."""
    for scale in dict.fromkeys(scenario.settings.scales):
        yield from ((scale, level) for level in (scenario.thresholds[name] if scale == "exceedance" else [math.nan]))


def estimate(sampler: Sampler, case: Case, layout: SampleLayout, replicates: range) -> list[sobol.Estimate]:
    groups = factors(case, sampler.scenario.correlations)
    a, b = sampler.points(Stream.SOBOL, case, replicates, layout.draws, copies=2)
    at_a = simulate(case, a, case.outputs)
    runs = [at_a]
    # A with one factor's columns from B; only what follows from that factor is computed again.
    for group in [Factor(tuple(each.name for each in case.varied), tuple(b)), *groups]:
        points = a | {slot: b[slot] for slot in group.slots}
        values = simulate(case, points, case.outputs, unchanged(case, at_a, group.names))
        runs.append({name: values[name] for name in case.outputs})
    found = []
    for name in case.outputs:
        acting = [place for place, group in enumerate(groups) if name in case.plan.following(group.names)]
        stacked = np.empty((2 + len(acting), len(replicates), layout.draws))
        for row, run in zip(stacked, [runs[0], runs[1], *(runs[2 + place] for place in acting)], strict=True):
            row[...] = run[name]
        extremes = stacked.min(), stacked.max()
        for scale, threshold in views(sampler.scenario, name):
            each = sobol.on_scale(stacked, extremes, scale, threshold)
            if each.indices is not None:
                every = np.zeros((2, len(groups), len(replicates)))
                every[:, acting] = each.indices
                each.indices = every
            found.append(each)
    return found


def rows(
    scenario: Scenario, case: Case, layout: SampleLayout, batches: Sequence[Sequence[sobol.Estimate]]
) -> list[SensitivityRow]:
    labels = [group.label for group in factors(case, scenario.correlations)]
    keys = [(name, *view) for name in case.outputs for view in views(scenario, name)]
    stepped = [scale == "exceedance" for _, scale, _ in keys]
    mean, half = sobol.pooled(batches, stepped, (len(labels), layout.replicates, layout.draws))
    numbers = np.stack([mean, mean - half, mean + half], axis=-1).swapaxes(1, 2).tolist()
    notes = [max(part.note for part in parts) for parts in zip(*batches, strict=True)]
    wide = (half.max(axis=1) > sobol.TOO_WIDE).tolist()
    return [
        SensitivityRow(
            case.name,
            name,
            scale,
            threshold,
            label,
            s1,
            s1_low,
            s1_high,
            st,
            st_low,
            st_high,
            note or (TOO_WIDE_NOTE if too_wide else ""),
            too_wide and not note,
        )
        for (name, scale, threshold), note, by_factor, widths in zip(keys, notes, numbers, wide, strict=True)
        for label, ((s1, s1_low, s1_high), (st, st_low, st_high)), too_wide in zip(
            labels, by_factor, widths, strict=True
        )
    ]

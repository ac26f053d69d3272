"""Two-dimensional Monte Carlo: for each draw of what is uncertain, the share of sites over a threshold."""

from dataclasses import dataclass, field

import numpy as np

from fugunc.arrays import Counts
from fugunc.engine import sampling
from fugunc.engine.goal import populations, studies
from fugunc.engine.sampling import CubeColumn, Points, SampleLayout, Sampler, Stream
from fugunc.engine.simulation import levels, simulate
from fugunc.estimators import goal
from fugunc.estimators.percentiles import CURVE, quantiles
from fugunc.models.declaration import Array, reaches
from fugunc.results.rows import VariabilityRow
from fugunc.scenario.entries.entry import TABLES, UNCERTAINTY, VARIABILITY, YEARS
from fugunc.scenario.scenario import Case, Slot
from fugunc.scenario.schema import Settings

_BAND_DRAWS = 4096  # outer draws that the figure's band is taken from


def applies(case: Case) -> bool:
    return {slot.table for slot in case.slots} == set(TABLES)


def sizes(settings: Settings) -> tuple[SampleLayout, int]:
    return SampleLayout.fitting(settings.outer_samples), 2 ** max(settings.inner_samples - 1, 1).bit_length()


@dataclass
class Nested:
    rows: list[VariabilityRow] = field(default_factory=list)
    bands: dict[str, Array] = field(default_factory=dict)  # by output: percentiles of its quantiles over sites
    # For a goal on a share, by output: what all but that share of the sites stay within, by replicate and outer draw.
    critical: dict[str, Array] = field(default_factory=dict)
    study_counts: Counts | None = None  # of the outer draws in which that reaches each level


def run(sampler: Sampler, case: Case, with_bands: bool) -> Nested:
    keys, allowed = levels(case, sampler.scenario.thresholds), sampler.scenario.goal.share
    if not keys or not applies(case):
        return Nested()
    names = list(dict.fromkeys(name for name, _ in keys))
    outer, inner = sizes(sampler.scenario.settings)
    every = range(outer.replicates)
    (uncertain,) = sampler.points(Stream.OUTER, case, every, outer.draws, table=UNCERTAINTY)
    (variable,) = sampler.points(Stream.INNER, case, every, inner, table=VARIABILITY)
    step = min(outer.draws, max(sampling.BATCH // inner, 1))
    if 0 < len(case.years) <= inner:
        inner -= inner % len(case.years)
        variable = _each_year_equally_often(variable, inner)
    shares, critical = [], []
    curves: list[list[Array]] = []
    # Each replicate has its own sites, so that their error does not repeat in every outer draw.
    for replicate in every:
        sites = {slot: CubeColumn(column.shares[replicate, None, :]) for slot, column in variable.items()}
        for start in range(0, outer.draws, step):
            truths = {
                slot: CubeColumn(c.shares[replicate, start : start + step, None]) for slot, c in uncertain.items()
            }
            values = simulate(case, truths | sites, names)
            found = {name: np.broadcast_to(values[name], (step, inner)) for name in names}
            shares.append([np.count_nonzero(reaches(found[name], level), axis=1) / inner for name, level in keys])
            if allowed is not None:
                critical.append([goal.covering(found[name], 1 - allowed) for name in names])
            if with_bands and len(curves) * step < _BAND_DRAWS:
                curves.append([quantiles(np.sort(found[name]), CURVE) for name in names])
    nested = Nested([_row(case, *key, share) for key, share in zip(keys, np.concatenate(shares, axis=-1), strict=True)])
    if curves:
        bands = quantiles(np.sort(np.concatenate(curves, axis=1).swapaxes(1, 2)))
        nested.bands = dict(zip(names, bands.swapaxes(1, 2), strict=True))
    if critical:
        by_output = np.concatenate(critical, axis=-1).reshape(len(names), outer.replicates, outer.draws)
        nested.critical = dict(zip(names, by_output, strict=True))
        knowable = [e.name for e in studies.candidates(case) if VARIABILITY not in populations.kinds(case, e.name)]
        failing = [reaches(nested.critical[name], level) for name, level in keys]
        nested.study_counts = studies.count(case, uncertain, simulate(case, uncertain, knowable), failing)
    return nested


def _each_year_equally_often(variable: Points, count: int) -> Points:
    """Or else a share of exactly 3 years in 30 would pass a goal of 10% in some replicates and fail it in others."""
    found = {slot: CubeColumn(column.shares[:, :count]) for slot, column in variable.items()}
    years = Slot(VARIABILITY, YEARS)
    return found | {years: CubeColumn((found[years].shares.argsort().argsort() + 0.5) / count)}


def _row(case: Case, output: str, level: float, shares: Array) -> VariabilityRow:
    kinds, share_of, note = populations.kinds(case, output), populations.share_of(case, output), ""
    shares = np.sort(shares)
    if VARIABILITY not in kinds:
        note = f"nothing behind this output differs between {share_of}, so the share is all or none"
    elif UNCERTAINTY not in kinds:
        note = "nothing behind this output is uncertain, so the share is one number"
        shares[:] = shares.mean()  # the replicates differ only by their sites
    p5, p50, p95 = quantiles(shares).tolist()
    return VariabilityRow(case.name, output, level, p5, p50, p95, note, float(shares.mean()), share_of, not note)

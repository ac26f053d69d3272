"""Two-dimensional Monte Carlo: for each draw of what is uncertain, the share of sites over a threshold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from fugunc.arrays import Counts, Flags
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
    judged = levels(case, sampler.scenario.thresholds)
    if not judged or not applies(case):
        return Nested()
    outputs = list(dict.fromkeys(name for name, _ in judged))
    allowed_share = sampler.scenario.goal.share
    uncertain, variable = _points(sampler, case)

    shares, critical, curves = [], [], []
    drawn = 0
    for block in _blocks(case, outputs, uncertain, variable):
        shares.append([reaches(block[name], level).mean(axis=1) for name, level in judged])
        if allowed_share is not None:
            critical.append([goal.covering(block[name], 1 - allowed_share) for name in outputs])
        if with_bands and drawn < _BAND_DRAWS:
            curves.append([quantiles(np.sort(block[name]), CURVE) for name in outputs])
        drawn += len(block[outputs[0]])

    nested = Nested()
    for (name, level), share in zip(judged, np.concatenate(shares, axis=-1), strict=True):
        nested.rows.append(_row(case, name, level, share))
    if curves:
        bands = quantiles(np.sort(np.concatenate(curves, axis=1).swapaxes(1, 2)))
        nested.bands = dict(zip(outputs, bands.swapaxes(1, 2), strict=True))
    if critical:
        by_output = np.concatenate(critical, axis=-1).reshape(len(outputs), *_shape(uncertain))
        nested.critical = dict(zip(outputs, by_output, strict=True))
        failing = [reaches(nested.critical[name], level) for name, level in judged]
        nested.study_counts = _study_counts(case, uncertain, failing)
    return nested


def _points(sampler: Sampler, case: Case) -> tuple[Points, Points]:
    """The outer points, of what is uncertain, and the inner ones, of what varies."""
    outer, inner = sizes(sampler.scenario.settings)
    replicates = range(outer.replicates)
    (uncertain,) = sampler.points(Stream.OUTER, case.slots, replicates, outer.draws, table=UNCERTAINTY)
    (variable,) = sampler.points(Stream.INNER, case.slots, replicates, inner, table=VARIABILITY)
    if 0 < len(case.years) <= inner:
        variable = _each_year_equally_often(variable, inner - inner % len(case.years))
    return uncertain, variable


def _shape(points: Points) -> tuple[int, ...]:
    """The numbers of replicates and of draws."""
    return next(iter(points.values())).uniforms.shape


def _blocks(case: Case, outputs: Sequence[str], uncertain: Points, variable: Points) -> Iterator[dict[str, Array]]:
    """The outputs by outer draw and site, for as many outer draws at a time as fit in memory."""
    replicates, outer_draws = _shape(uncertain)
    _, site_count = _shape(variable)
    step = min(outer_draws, sampling.power_of_two_within(max(sampling.BATCH // site_count, 1)))
    # Each replicate has its own sites, so that their error does not repeat in every outer draw.
    for replicate in range(replicates):
        sites = _sliced(variable, np.s_[replicate, None, :])
        for start in range(0, outer_draws, step):
            truths = _sliced(uncertain, np.s_[replicate, start : start + step, None])
            values = simulate(case, truths | sites, outputs)
            yield {name: np.broadcast_to(values[name], (step, site_count)) for name in outputs}


def _sliced(points: Points, index: tuple[int | slice | None, ...]) -> Points:
    return {slot: CubeColumn(column.uniforms[index]) for slot, column in points.items()}


def _study_counts(case: Case, uncertain: Points, failing: Sequence[Flags]) -> Counts | None:
    same_at_all_sites = [
        each.name for each in studies.candidates(case) if VARIABILITY not in populations.kinds(case, each.name)
    ]
    return studies.count(case, uncertain, simulate(case, uncertain, same_at_all_sites), failing)


def _each_year_equally_often(variable: Points, count: int) -> Points:
    """Or else a share of exactly 3 years in 30 would pass a goal of 10% in some replicates and fail it in others."""
    sites = _sliced(variable, np.s_[:, :count])
    years = Slot(VARIABILITY, YEARS)
    ranks = sites[years].uniforms.argsort().argsort()
    return sites | {years: CubeColumn((ranks + 0.5) / count)}


def _row(case: Case, output: str, level: float, shares: Array) -> VariabilityRow:
    kinds, share_of, note = populations.kinds(case, output), populations.share_of(case, output), ""
    shares = np.sort(shares)
    if VARIABILITY not in kinds:
        note = f"nothing behind this output differs between {share_of}, so the share is all or none"
    elif UNCERTAINTY not in kinds:
        note = "nothing behind this output is uncertain, so the share is one number"
        shares[:] = shares.mean()  # the replicates differ only by their sites
    p5, p50, p95 = quantiles(shares).tolist()
    return VariabilityRow(
        case.name,
        output,
        level,
        p5=p5,
        p50=p50,
        p95=p95,
        note=note,
        mean=float(shares.mean()),
        share_of=share_of,
        both_kinds=not note,
    )

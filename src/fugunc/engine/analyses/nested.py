"""Two-dimensional Monte Carlo: for each draw of what is uncertain, the share of sites over a threshold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fugunc.arrays import Counts, Flags
from fugunc.engine import sampling
from fugunc.engine.goal import populations, studies
from fugunc.engine.sampling import CubeColumn, Points, SampleLayout, Sampler, Stream
from fugunc.engine.simulation import levels, simulate
from fugunc.estimators import goal, multiples, sampled_years
from fugunc.estimators.percentiles import CURVE, quantiles
from fugunc.models.declaration import Array, reaches
from fugunc.results.rows import VariabilityRow
from fugunc.scenario.entries.entry import TABLES, UNCERTAINTY, VARIABILITY, YEARS
from fugunc.scenario.goal import Goal
from fugunc.scenario.scenario import Case, Slot
from fugunc.scenario.schema import Settings

_BAND_DRAWS = 4096  # outer draws that the figure's band is taken from
_BLOCK_VALUES = 2**22  # of all the outputs together, in memory at once
_YEAR = Slot(VARIABILITY, YEARS)
_RUN_OF_YEARS = Slot(UNCERTAINTY, YEARS)  # how the years that were seen differ from all years
_WEIGHTS_OF_YEARS = 2  # the key of their random numbers; the outer points have 0 and 1


def applies(case: Case, asked: Goal) -> bool:
    """Under a goal on a share, the years of a series are a sample, and so are uncertain too."""
    years_and_more = bool(case.years) and len(case.slots) > 1
    return _has_both_kinds(case) or (asked.share is not None and years_and_more)


def _has_both_kinds(case: Case) -> bool:
    return {slot.table for slot in case.slots} == set(TABLES)


def sizes(settings: Settings) -> tuple[SampleLayout, int]:
    return SampleLayout.fitting(settings.outer_samples), 2 ** max(settings.inner_samples - 1, 1).bit_length()


@dataclass
class Nested:
    rows: list[VariabilityRow] = field(default_factory=list)
    bands: dict[str, Array] = field(default_factory=dict)  # by output: percentiles of its quantiles over sites
    # For a goal on a share, by output: what all but that share of the sites stay within, by replicate and outer draw.
    # Where it rests on years, this is given that the unseen years do not break the goal by themselves.
    critical: dict[str, Array] = field(default_factory=dict)
    study_counts: Counts | None = None  # of the outer draws in which that reaches each level


def run(sampler: Sampler, case: Case, with_bands: bool) -> Nested:
    judged = levels(case, sampler.scenario.thresholds)
    if not judged or not applies(case, sampler.scenario.goal):
        return Nested()
    outputs = list(dict.fromkeys(name for name, _ in judged))
    allowed_share = sampler.scenario.goal.share
    uncertain, variable = _points(sampler, case)

    counted = _counted_sites(sampler, case, outputs) if allowed_share is not None else {}
    finder = _CriticalFinder(sampler, case, uncertain)

    shares, curves = [], []
    critical: dict[str, list[Array]] = {name: [] for name in outputs}
    drawn = 0
    for block in _blocks(case, outputs, uncertain, variable):
        shares.append([reaches(block[name], level).mean(axis=1) for name, level in judged])
        if allowed_share is not None:
            for name in critical.keys() - counted.keys():
                critical[name].append(finder.find(name, block[name], drawn, variable, allowed_share, counted=False))
        if with_bands and drawn < _BAND_DRAWS:
            curves.append(_curves_over_sites(block))
        drawn += len(block[outputs[0]])

    nested = Nested()
    if _has_both_kinds(case):
        for (name, level), share in zip(judged, np.concatenate(shares, axis=-1), strict=True):
            nested.rows.append(_row(case, name, level, share))
    if curves and _has_both_kinds(case):
        for name, by_block in zip(outputs, zip(*curves, strict=True), strict=True):
            by_share = np.concatenate(by_block).T
            nested.bands[name] = quantiles(np.sort(by_share)).T
    if allowed_share is not None:
        for name, sites in counted.items():
            critical[name] = list(finder.over_every_site(name, sites, allowed_share))
        nested.critical = {name: np.concatenate(critical[name]).reshape(_shape(uncertain)) for name in outputs}
        failing = [reaches(nested.critical[name], level) for name, level in judged]
        nested.study_counts = _study_counts(case, uncertain, failing)
    return nested


def _curves_over_sites(block: dict[str, Array]) -> list[Array]:
    """By output, outer draw and share. Sorting is slow, so a multiple of another output takes that one's curves."""
    scaled = multiples.among(block)
    curves: dict[str, Array] = {}
    for name, values in block.items():
        if name in scaled:
            original, factor = scaled[name]
            curves[name] = factor * curves[original]
        else:
            curves[name] = quantiles(np.sort(values), CURVE)
    return list(curves.values())


def _counted_sites(sampler: Sampler, case: Case, outputs: Sequence[str]) -> dict[str, Points]:
    """For the outputs whose sites can be counted, and need not be drawn."""
    found = {name: populations.every_site(sampler.scenario, case, name) for name in outputs}
    return {name: sites for name, sites in found.items() if sites}


@dataclass
class _CriticalFinder:
    """Finds, for each outer draw, the value that all but a share of the sites stay within."""

    sampler: Sampler
    case: Case
    uncertain: Points

    def over_every_site(self, output: str, sites: Points, share: float) -> Iterator[Array]:
        replicates, _ = _shape(self.uncertain)
        variable = {slot: CubeColumn(np.tile(column.uniforms, (replicates, 1))) for slot, column in sites.items()}
        drawn = 0
        for block in _blocks(self.case, [output], self.uncertain, variable):
            yield self.find(output, block[output], drawn, variable, share, counted=True)
            drawn += len(block[output])

    def find(self, output: str, values: Array, drawn: int, variable: Points, share: float, counted: bool) -> Array:
        """``values`` are by outer draw and site, and come after so many outer draws as were ``drawn`` before."""
        if not populations.rests_on_years(self.case, output):
            return goal.covering(values, 1 - share) if counted else goal.interpolated(values, 1 - share)

        replicate, start = divmod(drawn, _shape(self.uncertain)[1])
        block = np.s_[replicate, start : start + len(values)]
        uniforms = self.uncertain[_RUN_OF_YEARS].uniforms[block]
        years = len(self.case.years)
        if counted and list(variable) == [_YEAR]:
            return sampled_years.critical_of_years(values, share, uniforms)
        year_of_site = (variable[_YEAR].uniforms[replicate] * years).astype(int)
        weights = self._weights_of_years[block][:, year_of_site]
        return sampled_years.critical_of_years_and_sites(values, weights, years, share, uniforms)

    @cached_property
    def _weights_of_years(self) -> Array:
        """By replicate, outer draw and year. Divided by their sum, they have a flat Dirichlet distribution."""
        random = sampling.generator(self.sampler.scenario.settings.seed, Stream.OUTER, _WEIGHTS_OF_YEARS)
        return random.standard_exponential((*_shape(self.uncertain), len(self.case.years)))


def _points(sampler: Sampler, case: Case) -> tuple[Points, Points]:
    """The outer points, of what is uncertain, and the inner ones, of what varies."""
    outer, inner = sizes(sampler.scenario.settings)
    replicates = range(outer.replicates)
    slots = case.slots
    if case.years and sampler.scenario.goal.share is not None:
        slots = [*slots, _RUN_OF_YEARS]
        inner = max(inner, 1 << (len(case.years) - 1).bit_length())  # so that no year is missed
    (uncertain,) = sampler.points(Stream.OUTER, slots, replicates, outer.draws, table=UNCERTAINTY)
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
    draws_at_once = min(sampling.BATCH, _BLOCK_VALUES // len(outputs))
    step = min(outer_draws, sampling.power_of_two_within(max(draws_at_once // site_count, 1)))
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
    """Or else 3 years in 30 would be more than 10% in some replicates, and less in others."""
    sites = _sliced(variable, np.s_[:, :count])
    ranks = sites[_YEAR].uniforms.argsort().argsort()
    return sites | {_YEAR: CubeColumn((ranks + 0.5) / count)}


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

"""Two-dimensional Monte Carlo: for each draw of what is uncertain, the share of sites over a threshold."""

import numpy as np

from fugunc.engine import sampling
from fugunc.engine.sampling import Column, Layout, Sampler, Stream
from fugunc.engine.simulation import levels, simulate
from fugunc.estimators.percentiles import CURVE, quantiles
from fugunc.models.declaration import Array, reaches
from fugunc.results.rows import VariabilityRow
from fugunc.scenario.entries import TABLES, UNCERTAINTY, VARIABILITY
from fugunc.scenario.scenario import Case
from fugunc.scenario.schema import Settings

_BAND_DRAWS = 4096  # outer draws that the figure's band is taken from


def applies(case: Case) -> bool:
    return {slot.table for slot in case.slots} == set(TABLES)


def sizes(settings: Settings) -> tuple[Layout, int]:
    return Layout.fitting(settings.outer_samples), 2 ** max(settings.inner_samples - 1, 1).bit_length()


def run(sampler: Sampler, case: Case, with_bands: bool) -> tuple[list[VariabilityRow], dict[str, Array]]:
    """The table's rows, and for each output the 5th, 50th and 95th percentile of its quantiles over sites."""
    keys = levels(case, sampler.scenario.thresholds)
    if not keys or not applies(case):
        return [], {}
    names = list(dict.fromkeys(name for name, _ in keys))
    outer, inner = sizes(sampler.scenario.settings)
    every = range(outer.replicates)
    (uncertain,) = sampler.points(Stream.OUTER, case, every, outer.draws, table=UNCERTAINTY)
    (variable,) = sampler.points(Stream.INNER, case, every, inner, table=VARIABILITY)
    step = min(outer.draws, max(sampling.BATCH // inner, 1))
    shares = []
    curves: list[list[Array]] = []
    # Each replicate has its own sites, so that their error does not repeat in every outer draw.
    for replicate in every:
        sites = {slot: Column(column.shares[replicate, None, :]) for slot, column in variable.items()}
        for start in range(0, outer.draws, step):
            truths = {slot: Column(c.shares[replicate, start : start + step, None]) for slot, c in uncertain.items()}
            values = simulate(case, truths | sites, names)
            found = {name: np.broadcast_to(values[name], (step, inner)) for name in names}
            shares.append([np.count_nonzero(reaches(found[name], level), axis=1) / inner for name, level in keys])
            if with_bands and len(curves) * step < _BAND_DRAWS:
                curves.append([quantiles(np.sort(found[name]), CURVE) for name in names])
    share = np.sort(np.concatenate(shares, axis=-1))
    for row, (name, _) in zip(share, keys, strict=True):
        if _kinds(case, name) == {VARIABILITY}:
            row[:] = row.mean()  # the replicates differ only by their sites
    rows = [
        VariabilityRow(
            case.name,
            name,
            level,
            p5,
            p50,
            p95,
            _note(case, name),
            float(mean),
            _population(case, name),
            len(_kinds(case, name)) == 2,
        )
        for (name, level), (p5, p50, p95), mean in zip(keys, quantiles(share), share.mean(axis=-1), strict=True)
    ]
    if not curves:
        return rows, {}
    bands = quantiles(np.sort(np.concatenate(curves, axis=1).swapaxes(1, 2)))
    return rows, dict(zip(names, bands.swapaxes(1, 2), strict=True))


def _kinds(case: Case, name: str) -> set[str]:
    """The tables of the distributions that an output rests on."""
    upstream = case.plan.leading_to([name])
    return {slot.table for each in case.varied if each.name in upstream for slot in each.slots}


def _note(case: Case, name: str) -> str:
    if VARIABILITY not in _kinds(case, name):
        return "nothing behind this output differs between sites, so the share is all or none"
    return (
        ""
        if UNCERTAINTY in _kinds(case, name)
        else "nothing behind this output is uncertain, so the share is one number"
    )


def _population(case: Case, name: str) -> str:
    upstream, species = case.plan.leading_to([name]), case.plan.model.species
    varying = {each.name for each in case.varied if each.name in upstream and each.entry.table == VARIABILITY}
    if species is None or species.endpoint not in varying:
        return "sites"
    return "species" if len(varying) == 1 else "species and sites"

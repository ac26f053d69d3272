"""Two-dimensional Monte Carlo: for each draw of what is uncertain, the share of sites over a threshold."""

import numpy as np

from fugunc.analysis import sampling, tally
from fugunc.analysis.sampling import Column, Layout, Sampler, Stream
from fugunc.analysis.simulation import levels, simulate
from fugunc.analysis.tables import Row
from fugunc.models.declaration import Array, reaches
from fugunc.scenario.entries import TABLES, UNCERTAINTY, VARIABILITY
from fugunc.scenario.scenario import Case
from fugunc.scenario.schema import Settings

_NOT_UNCERTAIN = "nothing behind this output is uncertain, so the share is one number"
_BAND_DRAWS = 4096  # outer draws that the figure's band is taken from


def applies(case: Case) -> bool:
    return {slot.table for slot in case.slots} == set(TABLES)


def sizes(settings: Settings) -> tuple[Layout, int]:
    return Layout.fitting(settings.outer_samples), 2 ** max(settings.inner_samples - 1, 1).bit_length()


def run(sampler: Sampler, case: Case, with_bands: bool) -> tuple[list[Row], dict[str, Array]]:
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
                curves.append([tally.quantiles(np.sort(found[name]), tally.CURVE) for name in names])
    share = np.sort(np.concatenate(shares, axis=-1))
    for row, (name, _) in zip(share, keys, strict=True):
        if _note(case, name) == _NOT_UNCERTAIN:
            row[:] = row.mean()  # the replicates differ only by their sites
    rows = [
        (name, level, *percentiles.tolist(), _note(case, name), float(mean), _population(case, name))
        for (name, level), percentiles, mean in zip(
            keys, tally.quantiles(share, tally.PERCENTILES), share.mean(axis=-1), strict=True
        )
    ]
    if not curves:
        return rows, {}
    bands = tally.quantiles(np.sort(np.concatenate(curves, axis=1).swapaxes(1, 2)), tally.PERCENTILES)
    return rows, dict(zip(names, bands.swapaxes(1, 2), strict=True))


def _note(case: Case, name: str) -> str:
    upstream = case.plan.leading_to([name])
    tables = {slot.table for each in case.varied if each.name in upstream for slot in each.slots}
    if VARIABILITY not in tables:
        return "nothing behind this output differs between sites, so the share is all or none"
    return _NOT_UNCERTAIN * (UNCERTAINTY not in tables)


def _population(case: Case, name: str) -> str:
    upstream, species = case.plan.leading_to([name]), case.plan.model.species
    varying = {each.name for each in case.varied if each.name in upstream and each.entry.table == VARIABILITY}
    if species is None or species.endpoint not in varying:
        return "sites"
    return "species" if len(varying) == 1 else "species and sites"

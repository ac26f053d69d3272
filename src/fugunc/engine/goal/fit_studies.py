"""What a study of a fitted distribution would be worth. It settles both the median and the spread.

Two parameters cannot be cut into one row of bins, so the model is run for each of many sets of parameters instead.
"""

import math
from collections.abc import Sequence

import numpy as np

from fugunc.distributions.fitting import ParameterError
from fugunc.distributions.marginals import Parametric
from fugunc.engine.goal import populations, studies
from fugunc.engine.sampling import BATCH, FEWEST_REPLICATES, CubeColumn, Points, Sampler, Stream, generator
from fugunc.engine.simulation import levels, simulate
from fugunc.estimators import sampled_years
from fugunc.models.declaration import Array, reaches
from fugunc.scenario.entries.entry import UNCERTAINTY, VARIABILITY, YEARS
from fugunc.scenario.scenario import Case, Slot

_STRATA = 32  # of the median, each with as many spreads
_STRATA_IF_NESTED = 16  # each set of parameters then takes a nested run of its own
_GROUPS = 32  # of the sets; each has its own draws of the other inputs, so that their error averages out
_FEWEST_BEYOND = 4  # draws beyond the percentile that the goal asks about
_FEWEST_POOLED = 512
_FEWEST_OUTER = 64
_FEWEST_SITES = 128
_FEWEST_SITES_IN_YEARS = 1024  # as each year has its own weight, and so needs a fair sample of the sites
_DRAWS_PER_REPLICATE = 2048  # as in a run with the default draws, whose points the sampler has at hand
_YEAR = Slot(VARIABILITY, YEARS)
_RUN_OF_YEARS = Slot(UNCERTAINTY, YEARS)  # how the years that were seen differ from all years
_WEIGHTS_OF_YEARS = 3  # the key of their random numbers; the nested run has the lower ones


def run(sampler: Sampler, case: Case) -> dict[str, studies.MetByLevel]:
    """By fitted input, for the levels that rest on it: with which of its possible parameters the goal is met."""
    found: dict[str, studies.MetByLevel] = {}
    for varied in studies.candidates(case):
        if varied.error_slot is None or varied.entry.parameter_error is None:
            continue
        following = case.plan.following([each.name for each in case.varied if each.error_slot == varied.error_slot])
        judged = [(name, level) for name, level in levels(case, sampler.scenario.thresholds) if name in following]
        outputs = list(dict.fromkeys(name for name, _ in judged))
        found[varied.name] = {}
        if outputs:
            study = _Study(sampler, case, varied.error_slot)
            critical = study.critical_values(varied.entry.parameter_error, outputs)
            found[varied.name] = {(name, level): ~reaches(critical[name], level) for name, level in judged}
    return found


class _Study:
    """Runs the model by set of parameters, outer draw and site. A goal on a chance pools all else as sites."""

    def __init__(self, sampler: Sampler, case: Case, error_slot: Slot) -> None:
        goal, settings = sampler.scenario.goal, sampler.scenario.settings
        self._goal = goal
        self._case = case
        self._error_slot = error_slot
        self._seed = settings.seed
        slots = case.slots
        if case.years and goal.share is not None:
            slots = [*slots, _RUN_OF_YEARS]
        others = [slot for slot in slots if slot != error_slot]

        if goal.share is None:
            self._outer_slots = []
            self._sites_below = goal.needed
            self._sites = _draws_to_see(goal.needed, fewest=_FEWEST_POOLED, most=min(settings.samples, BATCH))
        else:
            self._outer_slots = [slot for slot in others if slot.table == UNCERTAINTY]
            self._sites_below = 1 - goal.share
            fewest = max(_FEWEST_SITES_IN_YEARS, 2 * len(case.years)) if case.years else _FEWEST_SITES
            self._sites = _draws_to_see(goal.share, fewest=fewest, most=settings.inner_samples)
        self._outer = 1
        if self._outer_slots:
            self._outer = _draws_to_see(goal.needed, fewest=_FEWEST_OUTER, most=settings.outer_samples)

        largest = max(self._sites, self._outer)
        draws = max(largest, _DRAWS_PER_REPLICATE)
        (points,) = sampler.points(Stream.DRAWS, slots, range(FEWEST_REPLICATES), draws)
        self._uniforms = {slot: points[slot].uniforms.ravel() for slot in others}
        self._groups = min(_GROUPS, FEWEST_REPLICATES * draws // largest)

    def critical_values(self, error: ParameterError, outputs: Sequence[str]) -> dict[str, Array]:
        """By output and set of parameters: the value that must stay below the level."""
        sets = _evenly_spread(error, _STRATA_IF_NESTED if self._outer_slots else _STRATA)
        step = max(BATCH // (self._outer * self._sites), 1)
        blocks = []
        for group in range(self._groups):
            others = self._other_inputs(group)
            of_group = sets[group :: self._groups]
            for start in range(0, len(of_group), step):
                parameters = {self._error_slot: CubeColumn(of_group[start : start + step, None, None])}
                values = simulate(self._case, others | parameters, outputs)
                blocks.append([self._critical(name, values[name], others, group) for name in outputs])
        return dict(zip(outputs, np.concatenate(blocks, axis=-1), strict=True))

    def _other_inputs(self, group: int) -> Points:
        """A run of 2, 4, 8... Sobol points that starts at a multiple of its length is a balanced sample."""
        points = {}
        for slot, uniforms in self._uniforms.items():
            shape = (1, self._outer, 1) if slot in self._outer_slots else (1, 1, self._sites)
            size = math.prod(shape)
            points[slot] = CubeColumn(uniforms[group * size : (group + 1) * size].reshape(shape))
        return points

    def _critical(self, output: str, values: Array, others: Points, group: int) -> Array:
        """``values`` are by set of parameters, outer draw and site."""
        share, needed = self._goal.share, self._goal.needed
        if share is not None and populations.rests_on_years(self._case, output):
            needed /= sampled_years.confidence(0, len(self._case.years), share)
            if needed > 1:  # the years are too few, whatever the study finds
                return np.full(len(values), math.inf)
            over_sites = self._over_years_and_sites(values, share, others, group)
        else:
            # Hazen's rule takes each draw for the middle of its stratum, which suits a small balanced sample.
            over_sites = np.quantile(values, self._sites_below, axis=2, method="hazen")
        return np.asarray(np.quantile(over_sites, needed, axis=1, method="hazen"))

    def _over_years_and_sites(self, values: Array, share: float, others: Points, group: int) -> Array:
        """As in the nested run, the years of a series are a sample of all years."""
        years, sets = len(self._case.years), len(values)
        year_of_site = (others[_YEAR].uniforms.ravel() * years).astype(int)
        random = generator(self._seed, Stream.OUTER, _WEIGHTS_OF_YEARS, group)
        of_years = random.standard_exponential((self._outer, years))
        weights = of_years[:, year_of_site] / np.bincount(year_of_site)[year_of_site]
        critical = sampled_years.critical_of_years_and_sites(
            values=np.broadcast_to(values, (sets, self._outer, self._sites)).reshape(-1, self._sites),
            weights=np.tile(weights, (sets, 1)),
            years=years,
            share=share,
            uniforms=np.tile(others[_RUN_OF_YEARS].uniforms.ravel(), sets),
        )
        return critical.reshape(sets, self._outer)


def _draws_to_see(share: float, fewest: int, most: int) -> int:
    """Rounded up to a power of 2."""
    wanted = math.ceil(_FEWEST_BEYOND / min(share, 1 - share))
    wanted = max(min(wanted, most), fewest)
    return 1 << (wanted - 1).bit_length()


def _evenly_spread(error: ParameterError, strata: int) -> Array:
    """The probabilities at which ``error`` gives equally likely parameters, even in both median and spread."""
    weights = error.weights
    middles = error.cumulative - weights / 2
    marginal = Parametric(error.family, error.parameters)
    spread = marginal.quantile(0.9) - marginal.quantile(0.1)
    order = np.lexsort((spread, np.floor(middles * strata)))
    steps = (np.arange(strata**2) + 0.5) / strata**2
    return np.asarray(middles[order[np.searchsorted(np.cumsum(weights[order]), steps)]])

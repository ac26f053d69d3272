"""Compares each stated correlation with the rank that the draws have.

A correlation joins two columns of the sample. The inputs have its rank too, unless one of them also follows a parent
that varies, or has ties. Only then are trial draws made. They are the same whatever the seed and the sample size.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain, product

import numpy as np
import scipy

from fugunc.distributions import copula
from fugunc.distributions.marginals import Distribution, Resampled
from fugunc.errors import InputError, at
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.models.declaration import Array, ModelError, Values
from fugunc.scenario.entries.correlations import copula_among
from fugunc.scenario.scenario import Case, Correlation, Slot, VariedInput

TOLERANCE = 0.02
_DRAWS = 2048

Pair = tuple[VariedInput, VariedInput]


def compared(
    cases: Sequence[Case], correlations: Sequence[Correlation], slots: Sequence[Slot], matrix: Array, place: str
) -> list[Case]:
    """The cases, with a warning for each rank that is not met. Raises where the scenario's own is diluted."""
    if not correlations:
        return list(cases)
    trial = _Trial(slots, matrix)
    found = []
    for case in cases:
        with at(f"{place}, case {case.name}" if len(cases) > 1 else place):
            warnings = [warning for each in correlations for warning in _warnings(case, each, trial)]
        found.append(replace(case, warnings=(*case.warnings, *warnings)) if warnings else case)
    return found


def _warnings(case: Case, correlation: Correlation, trial: "_Trial") -> Iterator[Problem]:
    first_slot, second_slot = correlation.slots
    firsts = [each for each in case.varied if each.slot == first_slot]
    seconds = [each for each in case.varied if each.slot == second_slot]
    for pair in product(firsts, seconds):
        parents = {each.name: found for each in pair if (found := _varied_parents(case, each))}
        alone = trial.rank_alone(pair, correlation.rank)
        drawn = trial.rank(case, pair) if parents else alone
        if not abs(drawn - correlation.rank) > TOLERANCE:
            continue
        differs = (
            f"{pair[0].name} and {pair[1].name} have a rank correlation of {drawn:.2f} in the draws, not the stated "
            f"{correlation.rank:g}"
        )
        plain = (
            f"In the draws {case.plan.model.in_words(pair[0].name, pair[1].name)} have a rank correlation of "
            f"{drawn:.2f}, not the stated {correlation.rank:g}."
        )
        subject = listed(each.name for each in pair)
        follows = listed(f"{name} also follows {listed(found)}" for name, found in parents.items())
        if abs(drawn - alone) <= TOLERANCE < abs(alone - correlation.rank):
            yield Problem("rank-not-met", f"{differs}, as resampled values have ties", subject=subject, plain=plain)
        elif correlation.from_set:
            cause = f"{differs}: the set correlates only their own errors, and {follows}"
            yield Problem("rank-not-met", cause, subject=subject, plain=plain)
        else:
            remedy = _against_dilution(parents, pair)
            raise InputError(f"{differs}, since {follows}", code="diluted-correlation", remedy=remedy, subject=subject)


def _against_dilution(parents: dict[str, list[str]], pair: Pair) -> str:
    remedy = f"give {listed(parents)} a value of its own or a distribution that is not relative"
    correlated = {each.name for each in pair}
    others = [name for name in dict.fromkeys(chain.from_iterable(parents.values())) if name not in correlated]
    if others:
        return f"make {listed(others)} fixed, state the correlation for a parent instead, or {remedy}"
    return remedy


def _varied_parents(case: Case, varied: VariedInput) -> list[str]:
    upstream = case.plan.leading_to(case.plan.parents[varied.name])
    return [each.name for each in case.varied if each.name in upstream and each.slot.table == varied.slot.table]


def _resampled(varied: VariedInput) -> Resampled | None:
    marginal = varied.distribution.marginal
    return marginal if isinstance(marginal, Resampled) else None


class _Trial:
    """Trial draws from the scenario's copula, kept for all cases."""

    def __init__(self, slots: Sequence[Slot], matrix: Array) -> None:
        self._slots, self._matrix = list(slots), matrix
        self._columns: dict[tuple[Slot, ...], dict[Slot, Array]] = {}
        # Most cases have their distributions in common.
        self._quantiles = lru_cache(maxsize=64)(self._quantiles_of)
        self._tied = lru_cache(maxsize=64)(self._rank_with_ties)

    def rank_alone(self, pair: Pair, stated: float) -> float:
        """Were no parent to vary."""
        first, second = map(_resampled, pair)
        if first is None and second is None:
            return stated
        return self._tied((pair[0].slot, pair[1].slot), first, second)

    def rank(self, case: Case, pair: Pair) -> float:
        """With the other table held at its medians."""
        names, table = [each.name for each in pair], pair[0].slot.table
        upstream = [each for each in case.varied if each.name in case.plan.leading_to(names)]
        moving = tuple(dict.fromkeys(each.slot for each in upstream if each.slot.table == table))
        vary = {}
        for name in {each.name for each in upstream}:
            spreads = [each for each in upstream if each.name == name]
            vary[name] = partial(self._draw, spreads, moving)
        try:
            values = case.plan.evaluate(names, case.start, vary)
        except ModelError as error:
            found = [replace(each, cause=f"in some draws {each.cause}") for each in error.problems]
            raise InputError.of(found) from None
        return _spearman(*(values[name] for name in names))

    def _draw(self, spreads: Sequence[VariedInput], moving: tuple[Slot, ...], value: Array, values: Values) -> Array:
        for each in spreads:
            distribution = each.distribution
            if distribution.relative and distribution.truncated:
                value = distribution.quantile(self._probabilities(moving).get(each.slot, 0.5), value)
            else:
                drawn = self._quantiles(distribution, moving, each.slot)
                value = value * drawn if distribution.relative else drawn
            if each.entry.form:
                value = value * each.entry.form.factor(values)
        return value

    def _quantiles_of(self, distribution: Distribution, moving: tuple[Slot, ...], slot: Slot) -> Array:
        if slot not in moving and isinstance(distribution.marginal, Resampled):
            return np.asarray(np.median(distribution.marginal.values))
        return np.asarray(distribution.quantile(self._probabilities(moving).get(slot, 0.5)))

    def _rank_with_ties(self, slots: tuple[Slot, Slot], *marginals: Resampled | None) -> float:
        columns = []
        for marginal, probabilities in zip(marginals, self._probabilities(slots).values(), strict=True):
            columns.append(marginal.quantile(probabilities) if marginal else probabilities)
        return _spearman(*columns)

    def _probabilities(self, slots: tuple[Slot, ...]) -> dict[Slot, Array]:
        if slots not in self._columns:
            matrix = copula_among(slots, self._slots, self._matrix)
            points = scipy.stats.qmc.Sobol(len(slots), rng=0).random(_DRAWS).T.copy()
            self._columns[slots] = dict(zip(slots, copula.correlate(matrix, points), strict=True))
        return self._columns[slots]


def _spearman(first: Array, second: Array) -> float:
    with np.errstate(invalid="ignore"):
        return float(np.corrcoef(scipy.stats.rankdata(np.broadcast_arrays(first, second), axis=1))[0, 1])

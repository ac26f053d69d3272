"""Replicated scrambled Sobol points, through the copula."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache

import numpy as np
from scipy.stats import qmc

from fugunc.arrays import Places
from fugunc.distributions import copula
from fugunc.distributions.marginals import Distribution
from fugunc.models.declaration import Array
from fugunc.scenario.entries.correlations import copula_among
from fugunc.scenario.scenario import Case, Scenario, Slot

FEWEST_REPLICATES = 8
FEWEST_DRAWS = 16  # in a replicate
BATCH = 2**17  # draws in memory at once
_BITS = 30


class Stream(IntEnum):
    """Each use of random numbers has its own, so that turning one off changes no other."""

    DRAWS, ORDER, SOBOL, SHAPLEY, OUTER, INNER, POSTERIOR = range(7)


@dataclass(frozen=True)
class SampleLayout:
    replicates: int
    draws: int  # in each; a power of 2

    @classmethod
    def fitting(cls, samples: int) -> "SampleLayout":
        """The smallest convenient layout with at least so many draws.

        >>> SampleLayout.fitting(16384), SampleLayout.fitting(10_000).total
        (SampleLayout(replicates=8, draws=2048), 10240)
        """
        draws = min(BATCH, 2 ** (max(samples // FEWEST_REPLICATES, FEWEST_DRAWS).bit_length() - 1))
        return cls(max(FEWEST_REPLICATES, -(-samples // draws)), draws)

    @property
    def total(self) -> int:
        return self.replicates * self.draws

    @property
    def batches(self) -> list[range]:
        size = BATCH // self.draws
        return [range(start, min(start + size, self.replicates)) for start in range(0, self.replicates, size)]

    @property
    def prefixes(self) -> list[int]:
        """The sizes at which a replicate's first draws are a balanced sample themselves."""
        return [2**power for power in range(FEWEST_DRAWS.bit_length() - 1, self.draws.bit_length())]


class CubeColumn:
    """One slot's shares, between 0 and 1. It remembers quantiles, which most cases have in common."""

    def __init__(self, shares: Array) -> None:
        self._shares = shares
        self._quantiles: dict[tuple[Distribution, float], Array] = {}

    @property
    def shares(self) -> Array:
        return self._shares

    def quantiles(self, distribution: Distribution, centre: float = 1.0) -> Array:
        if (distribution, centre) not in self._quantiles:
            if len(self._quantiles) > 3:
                self._quantiles.clear()
            self._quantiles[distribution, centre] = distribution.quantile(self._shares, centre)
        return self._quantiles[distribution, centre]


class ReorderedColumn(CubeColumn):
    """Some places of another column, or all of them in another order."""

    def __init__(self, column: CubeColumn, places: Places) -> None:
        self._column, self._places = column, places

    @property
    def shares(self) -> Array:
        return self._column.shares.take(self._places)

    def quantiles(self, distribution: Distribution, centre: float = 1.0) -> Array:
        return self._column.quantiles(distribution, centre).take(self._places)


Points = dict[Slot, CubeColumn]


def generator(seed: int, *key: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def hypercube(seed: int, key: Sequence[int], replicates: range, draws: int, dimensions: int) -> Array:
    """By dimension, replicate and draw."""
    points = np.empty((dimensions, len(replicates), draws))
    for place, replicate in enumerate(replicates if dimensions else ()):
        engine = qmc.Sobol(dimensions, bits=_BITS, rng=generator(seed, *key, replicate))
        points[:, place] = engine.random_base2(draws.bit_length() - 1).T
    # The middle of each cell, since a scrambled point can be exactly 0.
    points += 2.0 ** -(_BITS + 1)
    return points


class Sampler:
    """Keeps the last points of each stream, since case after case asks for the same."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._last: dict[Stream, tuple[object, list[Points]]] = {}
        self.percentiles = CubeColumn(np.array([0.05, 0.5, 0.95]))

    def points(
        self, stream: Stream, case: Case, replicates: range, draws: int, copies: int = 1, table: str = ""
    ) -> list[Points]:
        """Independent ``copies`` of the columns of the scenario and the case, or of those of one ``table``."""
        return self._points(stream, case.slots, replicates, draws, copies, table)

    def _points(
        self, stream: Stream, of_case: Sequence[Slot], replicates: range, draws: int, copies: int = 1, table: str = ""
    ) -> list[Points]:
        slots = [slot for slot in self.scenario.slots if table in ("", slot.table)]
        extra = [slot for slot in of_case if slot not in self.scenario.slots and table in ("", slot.table)]
        key, seed = (replicates, draws, extra), self.scenario.settings.seed
        if self._last.get(stream, (None,))[0] != key:
            self._last.pop(stream, None)
            common = hypercube(seed, (stream, 0), replicates, draws, copies * len(slots))
            # Later dimensions: two scrambles of one dimension are not independent.
            own = hypercube(seed, (stream, 1), replicates, draws, copies * len(slots + extra) if extra else 0)
            parts = zip(np.split(common, copies), np.split(own[len(common) :], copies), strict=True)
            self._last[stream] = (
                key,
                [
                    dict(
                        zip(
                            slots + extra,
                            map(CubeColumn, [*copula.correlate(self.copula(slots), first), *second]),
                            strict=True,
                        )
                    )
                    for first, second in parts
                ],
            )
        return self._last[stream][1]

    def copula(self, slots: Sequence[Slot]) -> Array:
        return copula_among(slots, self.scenario.slots, self.scenario.copula)

    def draws(self, case: Case, layout: SampleLayout, replicates: range) -> Points:
        """The case's own columns come in an order keyed by its name, so that cases compare draw by draw.

        It takes its chemical's columns as an earlier case has them, and a posterior's or the year as all do.
        """

        @cache
        def order(name: str) -> Places:
            random = generator(self.scenario.settings.seed, Stream.ORDER, replicates.start, _number(name))
            return _shuffled(random, layout, replicates)

        def in_order(column: CubeColumn, name: str | None) -> CubeColumn:
            return column if name is None else ReorderedColumn(column, order(name))

        (points,) = self.points(Stream.DRAWS, case, replicates, layout.draws)
        drawn = {slot: in_order(points[slot], case.name if slot in case.own_slots else None) for slot in points}
        for slot, lender in case.shared_draws.items():
            lent = points
            if slot not in self.scenario.slots:
                (lent,) = self._points(Stream.DRAWS, lender.slots, replicates, layout.draws)
            drawn[slot] = in_order(lent[slot], lender.order)
        for slot in dict.fromkeys(each.slot for each in case.varied if each.entry.paired_by):
            common = (points[other] for other in self.scenario.slots if other.name == slot.name)
            drawn[slot] = next(common, None) or self._paired(slot.name, layout, replicates)
        return drawn

    def _paired(self, fingerprint: str, layout: SampleLayout, replicates: range) -> CubeColumn:
        """For a file or series that only cases name. Shuffling makes it independent of every other column."""
        seed, key = self.scenario.settings.seed, (Stream.POSTERIOR, _number(fingerprint))
        (shares,) = hypercube(seed, (*key, 0), replicates, layout.draws, 1)
        return CubeColumn(shares.take(_shuffled(generator(seed, *key, 1, replicates.start), layout, replicates)))


def _number(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])


def _shuffled(random: np.random.Generator, layout: SampleLayout, replicates: range) -> Places:
    """Within doubling blocks, so that the first draws of a replicate stay a balanced sample."""
    order = np.arange(len(replicates) * layout.draws).reshape(len(replicates), -1)
    for start, end in zip([0, *layout.prefixes], layout.prefixes, strict=False):
        random.permuted(order[:, start:end], axis=1, out=order[:, start:end])
    return order

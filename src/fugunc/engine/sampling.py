"""Replicated scrambled Sobol points, through the copula."""

import hashlib
import itertools
import math
from collections.abc import Iterable, Sequence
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
_REMEMBERED_QUANTILES = 4  # sets of them, in one column


class Stream(IntEnum):
    """Each use of random numbers has its own, so that turning one off changes no other."""

    DRAWS, ORDER, SOBOL, SHAPLEY, OUTER, INNER, POSTERIOR, CALIBRATION = range(8)


def power_of_two_within(limit: int) -> int:
    return 1 << (limit.bit_length() - 1)


@dataclass(frozen=True)
class SampleLayout:
    """How the draws are divided into independent replicates."""

    replicates: int
    draws: int  # in each; a power of 2

    @classmethod
    def fitting(cls, samples: int) -> "SampleLayout":
        """The smallest convenient layout with at least so many draws.

        >>> SampleLayout.fitting(16384), SampleLayout.fitting(10_000).total
        (SampleLayout(replicates=8, draws=2048), 10240)
        """
        wanted = max(samples // FEWEST_REPLICATES, FEWEST_DRAWS)
        draws = min(power_of_two_within(wanted), BATCH)
        replicates = max(math.ceil(samples / draws), FEWEST_REPLICATES)
        return cls(replicates, draws)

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
    """One slot's uniform numbers, between 0 and 1. It remembers quantiles, which most cases have in common."""

    def __init__(self, uniforms: Array) -> None:
        self._uniforms = uniforms
        self._quantiles: dict[tuple[Distribution, float], Array] = {}

    @property
    def uniforms(self) -> Array:
        return self._uniforms

    def quantiles(self, distribution: Distribution, centre: float = 1.0) -> Array:
        if (distribution, centre) not in self._quantiles:
            if len(self._quantiles) >= _REMEMBERED_QUANTILES:
                self._quantiles.clear()
            self._quantiles[distribution, centre] = distribution.quantile(self._uniforms, centre)
        return self._quantiles[distribution, centre]


class ReorderedColumn(CubeColumn):
    """Some draws of another column, or all of them in another order."""

    def __init__(self, column: CubeColumn, order: Places) -> None:
        self._column = column
        self._order = order

    @property
    def uniforms(self) -> Array:
        return self._column.uniforms.take(self._order)

    def quantiles(self, distribution: Distribution, centre: float = 1.0) -> Array:
        return self._column.quantiles(distribution, centre).take(self._order)


Points = dict[Slot, CubeColumn]


def as_points(slots: Sequence[Slot], uniforms: Iterable[Array]) -> Points:
    return {slot: CubeColumn(column) for slot, column in zip(slots, uniforms, strict=True)}


def generator(seed: int, *key: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def hypercube(seed: int, key: Sequence[int], replicates: range, draws: int, dimensions: int) -> Array:
    """Scrambled Sobol points, by dimension, replicate and draw."""
    points = np.empty((dimensions, len(replicates), draws))
    if dimensions == 0:
        return points
    for position, replicate in enumerate(replicates):
        engine = qmc.Sobol(dimensions, bits=_BITS, rng=generator(seed, *key, replicate))
        points[:, position] = engine.random_base2(draws.bit_length() - 1).T
    # The middle of each cell, since a scrambled point can be exactly 0.
    points += 2.0 ** -(_BITS + 1)
    return points


@dataclass(frozen=True)
class _PointsRequest:
    """With the scenario's seed and copula, this settles the points."""

    stream: Stream
    replicates: range
    draws: int
    copies: int
    scenario_slots: tuple[Slot, ...]
    case_slots: tuple[Slot, ...]  # that the scenario does not have


class Sampler:
    """Gives each case its points. It keeps the last of each stream, since case after case asks for the same."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.percentiles = CubeColumn(np.array([0.05, 0.5, 0.95]))
        self._last_request: dict[Stream, _PointsRequest] = {}
        self._last_points: dict[Stream, list[Points]] = {}

    def copula(self, slots: Sequence[Slot]) -> Array:
        return copula_among(slots, self.scenario.slots, self.scenario.copula)

    def points(
        self, stream: Stream, slots: Sequence[Slot], replicates: range, draws: int, *, copies: int = 1, table: str = ""
    ) -> list[Points]:
        """Independent ``copies`` of the scenario's columns and a case's ``slots``, or of those of one ``table``."""
        scenario_slots = self.scenario.slots
        case_slots = tuple(slot for slot in slots if slot not in scenario_slots)
        if table:
            scenario_slots = tuple(slot for slot in scenario_slots if slot.table == table)
            case_slots = tuple(slot for slot in case_slots if slot.table == table)
        request = _PointsRequest(stream, replicates, draws, copies, scenario_slots, case_slots)
        if self._last_request.get(stream) != request:
            self._last_request.pop(stream, None)
            self._last_points.pop(stream, None)  # first, so that memory never holds both
            self._last_points[stream] = self._generate(request)
            self._last_request[stream] = request
        return self._last_points[stream]

    def _generate(self, request: _PointsRequest) -> list[Points]:
        def cube(key: int, dimensions: int) -> Array:
            seed = self.scenario.settings.seed
            return hypercube(seed, (request.stream, key), request.replicates, request.draws, dimensions)

        slots = request.scenario_slots + request.case_slots
        of_scenario = cube(0, request.copies * len(request.scenario_slots))
        of_case = cube(1, 0)
        if request.case_slots:
            # The later dimensions of a wider cube, as two scrambles of one dimension are not independent.
            of_case = cube(1, request.copies * len(slots))[len(of_scenario) :]

        matrix = self.copula(request.scenario_slots)
        copies = []
        for shared, own in zip(np.split(of_scenario, request.copies), np.split(of_case, request.copies), strict=True):
            correlated = copula.correlate(matrix, shared)
            copies.append(as_points(slots, [*correlated, *own]))
        return copies

    def draws(self, case: Case, layout: SampleLayout, replicates: range) -> Points:
        """The points of a case's main run, in an order that lets cases be compared draw by draw."""

        @cache
        def order_of(case_name: str) -> Places:
            random = generator(self.scenario.settings.seed, Stream.ORDER, replicates.start, _hashed(case_name))
            return _shuffled(random, layout, replicates)

        (points,) = self.points(Stream.DRAWS, case.slots, replicates, layout.draws)
        drawn = dict(points)

        # A case's own inputs are independent of every other case's, so each case shuffles them in its own way.
        for slot in case.own_slots & points.keys():
            drawn[slot] = ReorderedColumn(points[slot], order_of(case.name))

        # The properties of a chemical are drawn just as in the first case of that chemical.
        for slot, first_case in case.shared_draws.items():
            source = points
            if slot not in self.scenario.slots:
                (source,) = self.points(Stream.DRAWS, first_case.slots, replicates, layout.draws)
            drawn[slot] = source[slot]
            if first_case.order is not None:
                drawn[slot] = ReorderedColumn(source[slot], order_of(first_case.order))

        # All cases take the same draw of a posterior, and the same year of a series.
        for slot in dict.fromkeys(each.slot for each in case.varied if each.entry.paired_by):
            in_scenario = [other for other in self.scenario.slots if other.name == slot.name]
            if in_scenario:
                drawn[slot] = points[in_scenario[0]]
            else:
                drawn[slot] = self._paired_column(slot.name, layout, replicates)
        return drawn

    def _paired_column(self, fingerprint: str, layout: SampleLayout, replicates: range) -> CubeColumn:
        """For a file or series that only cases name. Shuffling makes it independent of every other column."""
        seed = self.scenario.settings.seed
        key = (Stream.POSTERIOR, _hashed(fingerprint))
        (uniforms,) = hypercube(seed, (*key, 0), replicates, layout.draws, dimensions=1)
        order = _shuffled(generator(seed, *key, 1, replicates.start), layout, replicates)
        return CubeColumn(uniforms.take(order))


def _hashed(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])


def _shuffled(random: np.random.Generator, layout: SampleLayout, replicates: range) -> Places:
    """Within doubling blocks, so that the first draws of a replicate stay a balanced sample."""
    order = np.arange(len(replicates) * layout.draws).reshape(len(replicates), -1)
    for start, end in itertools.pairwise([0, *layout.prefixes]):
        random.permuted(order[:, start:end], axis=1, out=order[:, start:end])
    return order

"""What knowing one input would be worth: how often the best call is then wrong, and how often a goal is met."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy import special

from fugunc.arrays import Counts, Flags
from fugunc.estimators import intervals
from fugunc.estimators.batch_statistics import Estimates
from fugunc.models.declaration import Array

BINS = 128
_FINE_STEPS = 8 * BINS
_EVIDENCE = 2.0  # standard errors from even odds, for a bin to make its own call
_NO_TREND = 9.0  # chi-square on three terms; an input with no effect stays below it 97 times in 100
_NO_BEND = 6.0  # the same on two terms, 95 times in 100
_CURVE_STEPS = 7
_PRIOR = np.diag([1e-6, 1e-6, 4.0, 4.0])  # keeps the curve straight where few events say otherwise


def _cubic(points: int) -> Array:
    """By term and point: orthonormal polynomials of the normal score, at the middles of even steps from 0 to 1."""
    by_point = hermevander(special.ndtri((np.arange(points) + 0.5) / points), 3) / np.sqrt([1, 1, 2, 6])
    return np.ascontiguousarray(by_point.T)


_AT_BINS, _FINELY = _cubic(BINS), _cubic(_FINE_STEPS)
_PRODUCTS_AT_BINS = _AT_BINS[:, None] * _AT_BINS  # by term, term and bin


def positions(values: Array) -> Array:
    """Where each draw stands in its replicate, from 0 to 1."""
    return (values.argsort(axis=-1, kind="stable").argsort(axis=-1) + 0.5) / values.shape[-1]  # type: ignore[no-any-return]


def count(inputs: Sequence[Array], exceeding: Sequence[Flags]) -> Counts:
    """By level, input, bin and replicate: the events, after a first level that counts all draws.

    ``inputs`` are positions from 0 to 1. They and ``exceeding`` are by replicate and draw.
    """
    replicates = len(inputs[0])
    counts = np.zeros((1 + len(exceeding), len(inputs), replicates * BINS), np.int32)
    events = [np.flatnonzero(exceeds) for exceeds in exceeding]
    first_bins = BINS * np.arange(replicates)[:, None]  # each replicate has bins of its own
    for place, position in enumerate(inputs):
        bins = ((position * BINS).astype(np.int32) + first_bins).ravel()
        for level, chosen in enumerate([bins, *(bins[each] for each in events)]):
            counts[level, place] = np.bincount(chosen, minlength=replicates * BINS)
    return counts.reshape(*counts.shape[:2], replicates, BINS).swapaxes(-1, -2)


def wrong_now(counts: Counts) -> Array:
    """By level."""
    chance = counts[1:, 0].sum(axis=(1, 2)) / counts[0, 0].sum()
    return np.minimum(chance, 1 - chance)  # type: ignore[no-any-return]


def wrong_after(counts: Counts) -> Estimates:
    """By level and input."""
    draws, events = counts[0], counts[1:]
    per_replicate = draws[0, :, 0].sum()
    wrong = np.empty((*events.shape[:2], events.shape[-1]))
    # Choosing and scoring on the same draws would show a gain for an input with no effect.
    even, odd = slice(0, None, 2), slice(1, None, 2)
    for chosen_on, scored_on in ((even, odd), (odd, even)):
        size = draws[..., chosen_on].sum(axis=-1)
        lead = 2 * events[..., chosen_on].sum(axis=-1) - size
        calls = _calls(lead, size)[..., None]
        scored = events[..., scored_on]
        wrong[..., scored_on] = np.where(calls, draws[..., scored_on] - scored, scored).sum(axis=-2) / per_replicate
    after, half = wrong.mean(axis=-1), np.maximum(intervals.half_width(wrong), 1 / per_replicate)
    return Estimates(after, np.maximum(after - half, 0), after + half)


def _calls(lead: Counts, draws: Counts) -> Flags:
    """Whether to call each bin exceeding. It follows the wider bin around it unless its own draws are clear.

    ``lead`` is by how many the draws that exceed outnumber the others.
    """
    if lead.shape[-1] == 1:
        return lead > 0
    wider = _calls(lead[..., ::2] + lead[..., 1::2], draws[..., ::2] + draws[..., 1::2])
    return np.where(lead**2 > _EVIDENCE**2 * draws, lead > 0, wider.repeat(2, axis=-1))


class MetAfter(NamedTuple):
    """Whether each level meets the goal once an input is known."""

    chance: Array  # by level and input
    where: Flags  # by level, input and equally likely value of that input, from the lowest to the highest


def met_after(counts: Counts, allowed: Array, met_now: Flags) -> MetAfter:
    """A level is met where the chance of an event is at most ``allowed``. An input with no effect leaves ``met_now``.

    A bin has too few events to be judged alone, so a probit curve is fitted across the bins. It is exact for a
    product of lognormals. Where it does not fit, as at a step, the bins are clear enough by themselves.
    """
    events = counts[1:].sum(axis=-1)
    draws = np.broadcast_to(counts[0].sum(axis=-1), events.shape)
    limit = np.broadcast_to(allowed[:, None], events.shape[:2])
    chance = events.sum(axis=-1) / draws.sum(axis=-1)
    trend = np.einsum("lib,tb->lit", events - draws * chance[..., None], _AT_BINS[1:])
    acts = (trend**2).sum(axis=-1) > _NO_TREND * draws.sum(axis=-1) * chance * (1 - chance)
    where = np.broadcast_to(met_now[:, None, None], (*acts.shape, _FINE_STEPS)).copy()
    found = where[..., 0].astype(float)
    if acts.any():
        events, draws, most = events[acts], draws[acts], limit[acts][:, None]
        terms, fits = _probit_curve(events, draws)
        on_curve = np.einsum("kt,tp->kp", terms, _FINELY) <= special.ndtri(most)
        in_bins = events <= most * draws
        found[acts] = np.where(fits, on_curve.mean(axis=-1), (draws * in_bins).sum(axis=-1) / draws.sum(axis=-1))
        for row in np.flatnonzero(~fits):
            on_curve[row] = _at_fine_steps(in_bins[row], draws[row])
        where[acts] = on_curve
    return MetAfter(found, where)


def _at_fine_steps(in_bins: Flags, draws: Counts) -> Flags:
    """Each bin takes as many steps as its draws earn it, so an empty one takes none."""
    steps = (np.arange(_FINE_STEPS) + 0.5) / _FINE_STEPS
    return in_bins[np.searchsorted(np.cumsum(draws) / draws.sum(), steps)]


def _probit_curve(events: Counts, draws: Counts) -> tuple[Array, Flags]:
    """Each row's terms, by Fisher scoring, and whether they fit it."""
    score = special.ndtri((events + 0.5) / (draws + 1))
    for _ in range(_CURVE_STEPS):
        chance, density = special.ndtr(score), np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
        gain = density / (chance * (1 - chance))
        weights = draws * density * gain
        normal = np.einsum("kb,stb->kst", weights, _PRODUCTS_AT_BINS) + _PRIOR
        target = np.einsum("kb,tb->kt", weights * score + gain * (events - draws * chance), _AT_BINS)
        terms = np.linalg.solve(normal, target[..., None])[..., 0]
        score = np.einsum("kt,tb->kb", terms, _AT_BINS).clip(-6, 6)
    # A straight line is steadier, so it stands unless the draws show a bend.
    line = np.zeros_like(terms)
    line[:, :2] = np.linalg.solve(normal[:, :2, :2], target[:, :2, None])[..., 0]
    bent = np.einsum("ks,kst,kt->k", terms - line, normal, terms - line) > _NO_BEND
    terms = np.where(bent[:, None], terms, line)
    expected = draws * special.ndtr(score)
    variance = expected * special.ndtr(-score)
    misfit = ((events - expected) ** 2 / (variance + 0.25)).sum(axis=-1)
    return terms, misfit <= 1.5 * (variance / (variance + 0.25)).sum(axis=-1) + 10

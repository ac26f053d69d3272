"""A network of compartments, and its steady states. Every array is over draws."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fugunc.messages.problems import Problem
from fugunc.models.declaration import Array, ModelError

NO_STEADY_STATE = Problem(
    code="no-steady-state",
    cause="there is no steady state, because the chemical is emitted and never lost",
    remedy="give a half-life or a rate constant above 0, such as half_life_water",
    subject="half_life_water",
)


@dataclass(frozen=True)
class Network:
    holding: Sequence[Array]  # V Z, mol/atm
    loss: Sequence[Array] = ()  # reaction plus advection, 1/d
    transfer: Mapping[tuple[int, int], Array] | None = None  # D from one compartment to another, mol/(atm d)


def equilibrium(network: Network, amount: Array) -> Array:
    """Level I: the one fugacity in atm mg/mol, M / sum(V Z), from mg (Zitko & McLeese, equation 25)."""
    return amount / total(network.holding)


def equilibrium_steady_state(network: Network, emission: Array) -> Array:
    """Level II: the one fugacity in atm mg/mol, I / sum(V Z K), from mg/d (Zitko & McLeese, equation 29)."""
    removal = total([held * rate for held, rate in zip(network.holding, network.loss, strict=True)])
    if np.any(removal == 0):
        raise ModelError.of([NO_STEADY_STATE])
    return emission / removal


def steady_state(network: Network, emissions: Sequence[Array]) -> list[Array]:
    """Level III: each compartment's fugacity in atm mg/mol, from emissions in mg/d.

    The mass balances are those of Zitko & McLeese, equation 35, for any number of compartments and with a
    D for each direction.

    Compartments are eliminated one at a time, and what would have passed through one is handed on to
    the others. Nothing is subtracted, so a loss far slower than the transfers keeps all its digits.
    """
    size = len(network.holding)
    flow = dict(network.transfer or {})
    removal = [held * rate for held, rate in zip(network.holding, network.loss, strict=True)]
    source = list(emissions)
    outflow: dict[int, Array] = {}
    for last in reversed(range(size)):
        onward = [to for to in range(last) if (last, to) in flow]
        outflow[last] = total([removal[last], *(flow[last, to] for to in onward)])
        if np.any(outflow[last] == 0):
            raise ModelError.of([NO_STEADY_STATE])
        for to in onward:
            source[to] = source[to] + source[last] * flow[last, to] / outflow[last]
        for origin in (origin for origin in range(last) if (origin, last) in flow):
            passing = flow[origin, last] / outflow[last]
            removal[origin] = removal[origin] + passing * removal[last]
            for to in (to for to in onward if to != origin):
                flow[origin, to] = flow.get((origin, to), 0.0) + passing * flow[last, to]
    fugacity: list[Array] = []
    for to in range(size):
        inflow = [flow[origin, to] * fugacity[origin] for origin in range(to) if (origin, to) in flow]
        fugacity.append(total([source[to], *inflow]) / outflow[to])
    return fugacity


def total(parts: Sequence[Array]) -> Array:
    return sum(parts[1:], parts[0])

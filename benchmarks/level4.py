"""The peak in water and its highest 96-hour mean, for fenitrothion in the forest, three ways."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from fugunc.models.fugacity import kinetics
from fugunc.models.fugacity.network import Network

DAYS = 40  # beyond every draw's best window


def draws(count):
    """Holding capacities, loss rates and transfers, with Koc and H each within 1 order."""
    koc, henry = np.array([[710], [9.3e-7]]) * 10 ** (0.51 * np.random.default_rng(1).standard_normal((count, 2)).T)
    capacities = [np.full(count, 40.0), 1 / henry, 0.2 * koc / henry]
    air, water, sediment = (speed * z for speed, z in zip((1.6e5, 160, 0.3), capacities, strict=True))
    to_air, to_sediment = (4e4 * water * other / (water + other) / 365 for other in (air, sediment))
    holding = [volume * z for volume, z in zip((1e9, 2e5, 2e3), capacities, strict=True)]
    losses = [np.float64(rate / 365) for rate in (250, 200, 15)]
    return Network(holding, losses, {(0, 1): to_air, (1, 0): to_air, (1, 2): to_sediment, (2, 1): to_sediment})


def matrices(network):
    """By draw. The fourth state integrates the amount in water."""
    rates = np.zeros((len(network.holding[0]), 4, 4))
    rates[:, range(3), range(3)], rates[:, 3, 1] = -np.array(network.loss), 1
    for (origin, to), flow in network.transfer.items():
        rates[:, to, origin] += flow / network.holding[origin]
        rates[:, origin, origin] -= flow / network.holding[origin]
    return rates


def with_fugunc(network):
    peak, _, mean, _ = kinetics.peaks(network, kinetics.Dosing(np.float64(1), np.float64(1)), {0: np.float64(1)}, 1, 2)
    return np.array([peak, mean])


def _highest(states, per_day):
    window = 4 * per_day
    return [states[1].max(axis=-1), (states[3, ..., window:] - states[3, ..., :-window]).max(axis=-1) / 4]


def with_solve_ivp(network):
    """With a tolerance and a grid that keep every draw within 0.1%."""
    times, found = np.linspace(0, DAYS, 20 * DAYS + 1), []
    for rates in matrices(network):
        solution = solve_ivp(
            lambda _, state, rates=rates: rates @ state, (0, DAYS), [1, 0, 0, 0], "LSODA", times, rtol=1e-4, atol=1e-9
        )
        found.append(_highest(solution.y, 20))
    return np.array(found).T


def with_expm(network):
    step = expm(matrices(network) / 20)
    states = [np.broadcast_to([1.0, 0, 0, 0], step.shape[:2])]
    for _ in range(20 * DAYS):
        states.append(np.einsum("dij,dj->di", step, states[-1]))
    return np.array(_highest(np.array(states).T, 20))

"""The truth for the scenario of helpers.worm, and how often the intervals hold it.

Run it for the full check: python tests/closed_forms.py 200
"""

import itertools
import math
import sys
from collections import Counter

import numpy as np
from helpers import ORDER, RQ, SCREENING, chance_over, one, worm
from scipy import integrate, stats

import fugunc

ORDERS = {"kow": 1.0, "kd": 0.7, "lipid_fraction": 0.2}
SIGMA = ORDER * math.hypot(*ORDERS.values())
RARE = SCREENING * 10 ** (SIGMA * stats.norm.isf(1e-4))


def scenario(orders=ORDERS, **analysis):
    uncertainty = {name: {"orders": value} for name, value in orders.items()}
    return worm(analysis=analysis, uncertainty=uncertainty, thresholds={RQ: [1, 10, RARE]})


def log_index(name):
    return (ORDER * ORDERS[name] / SIGMA) ** 2


def explained(share, chance):
    """The share of an indicator's variance that is explained by a share of the variance of its logarithm."""
    level = stats.norm.isf(chance)

    def squared(z):
        return stats.norm.sf((level - math.sqrt(share) * z) / math.sqrt(1 - share)) ** 2 * stats.norm.pdf(z)

    return (integrate.quad(squared, -9, 9, limit=200)[0] - chance**2) / (chance * (1 - chance))


def exceedance_indices(name, threshold):
    chance = chance_over(threshold, SIGMA)
    return explained(log_index(name), chance), 1 - explained(1 - log_index(name), chance)


def coverage(seeds, **analysis):
    """For each kind of number, the share of the seeds whose 95% interval holds the truth."""
    several, single = fugunc.load(scenario(**analysis)), fugunc.load(scenario({"kow": 1.0}, **analysis))
    truths = {("log10", name): (log_index(name),) * 2 for name in ORDERS}
    truths |= {("exceedance", name): exceedance_indices(name, 1) for name in ORDERS}
    held = Counter()
    for seed in range(seeds):
        result = fugunc.run(several, seed=seed, draws=False)
        indices, chances = result.sensitivity.query("not threshold > 1"), result.exceedance
        for (scale, name), (first, total) in truths.items():
            row = one(indices, scale=scale, input=name)
            held[f"first-order index, {scale}, {name}"] += row.s1_low <= first <= row.s1_high
            held[f"total index, {scale}, {name}"] += row.st_low <= total <= row.st_high
        alone = fugunc.run(single, seed=seed, draws=False, sensitivity=False).exceedance
        for what, sigma, rows in (("three inputs", SIGMA, chances), ("one input", ORDER, alone[:2])):
            for row in rows.itertuples():
                truth = chance_over(row.threshold, sigma)
                held[f"probability of {truth:.2g}, {what}"] += row.low <= truth <= row.high
    return {name: count / seeds for name, count in held.items()}


def ishigami(x1, x2, x3):
    return np.sin(x1) + 7 * np.sin(x2) ** 2 + 0.1 * x3**4 * np.sin(x1)


def shapley_of_a_sum(weights, correlation):
    """Of weights · z for standard normal z, from the variance that each coalition explains."""

    def explained(known):
        across = (correlation @ weights)[known]
        return across @ np.linalg.solve(correlation[np.ix_(known, known)], across) if known else 0

    count, effects = len(weights), np.zeros(len(weights))
    for player, size in itertools.product(range(count), repeat=2):
        for others in itertools.combinations(set(range(count)) - {player}, size):
            gain = explained([*others, player]) - explained(list(others))
            effects[player] += gain / (count * math.comb(count - 1, size))
    return effects / (weights @ correlation @ weights)


if __name__ == "__main__":
    found = coverage(int(sys.argv[1]))
    print("\n".join(f"{share:6.1%}  {name}" for name, share in found.items()))
    sys.exit(bool(np.min(list(found.values())) < 0.9))

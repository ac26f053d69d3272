"""The truth for the scenario of helpers.worm, and how often the intervals hold it.

Run it for the full check: python tests/closed_forms.py 200
"""

import itertools
import math
import sys
import tempfile
from collections import Counter
from pathlib import Path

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


def _lognormal(**orders):
    mean = SCREENING * math.exp((math.log(10) * ORDER * math.hypot(*orders.values())) ** 2 / 2)
    return {name: {"orders": value} for name, value in orders.items()}, mean


def _resampled_rate(path, common, rare):
    """A rate of 1 kg/ha, but in the rare fields 1,000."""
    path.write_text("rate (kg/ha)\n" + "1\n" * common + "1000\n" * rare)
    return {"application_rate": {"dist": "empirical", "data": str(path), "column": "rate (kg/ha)"}}


def mean_and_rare_chance_cases(folder):
    """By name: the distributions, the true mean, a threshold and the true chance of reaching it."""
    cases = {}
    for name, orders, chance in (
        ("one input of 0.2 orders", {"kow": 0.2}, 1e-5),
        ("one input of 1 order", {"kow": 1.0}, 1e-4),
        ("three inputs, 1.24 orders in all", ORDERS, 1.5e-3),
        ("two inputs of 1.5 orders", {"kow": 1.5, "kd": 1.5}, 5e-4),
    ):
        threshold = SCREENING * 10 ** (ORDER * math.hypot(*orders.values()) * stats.norm.isf(chance))
        cases[name] = (*_lognormal(**orders), threshold, chance)
    loglogistic = {"kow": {"dist": "loglogistic", "shape": 2.5, "scale": 1e5}}
    cases["loglogistic, shape 2.5"] = (loglogistic, SCREENING / np.sinc(1 / 2.5), 10 * SCREENING, 1 / (1 + 10**2.5))
    for fields in (3_000, 75_000):
        step = _resampled_rate(Path(folder) / f"{fields}.csv", fields - 1, 1)
        cases[f"a step in 1 of {fields:,}"] = (step, SCREENING * (1 + 999 / fields), 10 * SCREENING, 1 / fields)
    return cases


def mean_and_rare_chance_coverage(seeds, **analysis):
    """By case, the seeds that show an interval on the mean, that hold the mean, and that hold the chance."""
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, (uncertainty, mean, threshold, chance) in mean_and_rare_chance_cases(folder).items():
            loaded = fugunc.load(worm(analysis=analysis, uncertainty=uncertainty, thresholds={RQ: [threshold]}))
            found[name] = counts = Counter()
            for seed in range(seeds):
                result = fugunc.run(loaded, seed=seed, draws=False, sensitivity=False)
                row, over = one(result.summary, output=RQ), one(result.exceedance, output=RQ)
                counts["shown"] += not math.isnan(row.mean_low)
                counts["mean"] += row.mean_low <= mean <= row.mean_high
                counts["chance"] += over.low <= chance <= over.high
    return found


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
    seeds = int(sys.argv[1])
    found = coverage(seeds)
    for name, counts in mean_and_rare_chance_coverage(seeds).items():
        found[f"rare chance, {name}"] = counts["chance"] / seeds
        if counts["shown"]:
            found[f"mean, {name} (interval shown in {counts['shown']} runs)"] = counts["mean"] / counts["shown"]
        else:
            print(f"  none  mean, {name} (interval shown in no run)")
    print("\n".join(f"{share:6.1%}  {name}" for name, share in found.items()))
    sys.exit(bool(np.min(list(found.values())) < 0.9))

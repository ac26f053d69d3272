"""The six families of ssdtools on a made-up table of species, against fits made here with SciPy."""

import numpy as np
import pandas as pd
from pytest import approx
from scipy import optimize, special, stats

# Two groups that overlap a little, so that the mixture has one clear optimum and no family takes all the weight.
SENSITIVE = stats.lognorm(0.5, scale=2).ppf((np.arange(10) + 0.5) / 10)
TOLERANT = stats.lognorm(0.7, scale=14).ppf((np.arange(18) + 0.5) / 18)
VALUES = np.concatenate([SENSITIVE, TOLERANT]).round(2)
SCIPY_FAMILIES = {
    "lognormal": stats.lognorm,
    "loglogistic": stats.fisk,
    "gamma": stats.gamma,
    "weibull": stats.weibull_min,
    "loggumbel": stats.invweibull,
}


def species_table():
    species = [f"Species {number}" for number in range(len(VALUES))]
    table = pd.DataFrame({"Chemical": "Examplate", "Species": species, "Conc": VALUES, "Units": "mg/L"})
    table.to_csv("species.csv", index=False)
    return "species.csv"


def fitted_mixture():
    """The log-likelihood and the distribution function of two lognormals."""

    def mixed(function, parameters, values):
        logit, first_mean, first_log_sd, second_mean, second_log_sd = parameters
        first = function(values, np.exp(first_log_sd), scale=np.exp(first_mean))
        second = function(values, np.exp(second_log_sd), scale=np.exp(second_mean))
        return special.expit(logit) * first + special.expit(-logit) * second

    start = [special.logit(10 / 28), *np.log([2, 0.5, 14, 0.7])]
    best = optimize.minimize(lambda parameters: -np.log(mixed(stats.lognorm.pdf, parameters, VALUES)).sum(), start)
    return -best.fun, lambda value: mixed(stats.lognorm.cdf, best.x, value)


def aicc(log_likelihood, parameters):
    return -2 * log_likelihood + 2 * parameters * len(VALUES) / (len(VALUES) - parameters - 1)


def fifth_percentile(cdf):
    return optimize.brentq(lambda value: cdf(value) - 0.05, 1e-3, 100)


def test_likelihoods_weights_and_hc5_of_six_families_and_their_average(fit):
    rows = {}
    for name, family in SCIPY_FAMILIES.items():
        fitted = family(*family.fit(VALUES, floc=0))
        rows[name] = {"log_likelihood": fitted.logpdf(VALUES).sum(), "parameters": 2, "cdf": fitted.cdf}
    log_likelihood, cdf = fitted_mixture()
    rows["lognormal-mixture"] = {"log_likelihood": log_likelihood, "parameters": 5, "cdf": cdf}
    expected = pd.DataFrame.from_dict(rows, orient="index")
    expected["aicc"] = aicc(expected["log_likelihood"], expected["parameters"])
    expected["weight"] = special.softmax(-expected["aicc"].to_numpy() / 2)
    expected["p5"] = expected["cdf"].map(fifth_percentile)

    table, _ = fit(species_table(), "--column", "Conc", "--family", "ssdtools")

    found = table.drop("average")
    for column in ("log_likelihood", "aicc", "weight"):
        assert found[column].to_dict() == approx(expected[column].to_dict(), abs=1e-3)
    assert found["p5"].to_dict() == approx(expected["p5"].to_dict(), rel=1e-3)
    average = fifth_percentile(lambda value: expected["weight"] @ [cdf(value) for cdf in expected["cdf"]])
    assert table.loc["average", "p5"] == approx(average, rel=1e-3)

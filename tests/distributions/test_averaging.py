import math
from pathlib import Path

import numpy as np
import pytest
from helpers import level, one, refusal, screened, tables, worm, write
from pytest import approx
from scipy import optimize, stats

import fugunc
from fugunc.distributions.averaging import Average
from fugunc.distributions.comparison import compare
from fugunc.distributions.fitting import Censored
from fugunc.distributions.lognormal_mixture import TwoLognormals
from fugunc.distributions.marginals import Parametric

VALUES = np.array([0.11, 0.38, 0.52, 1.2, 1.9, 2.6, 4.8, 7.3, 13, 21, 46, 88])
EXPOSURE = 1.90043  # ug/L, of fenitrothion at level I
DEFAULTS = {"lognormal", "loglogistic", "gamma", "weibull", "normal"}


def column(cells):
    return write("data.csv", "LC50 (ug/L)\n" + "\n".join(map(str, cells)))


def entry(family, values=VALUES, **keys):
    return {"dist": "fit", "family": family, "values": [float(value) for value in values], **keys}


def species(family, values=VALUES, table="variability", **keys):
    return level(1, {"lc50": None}, **{table: {"lc50": entry(family, values, unit="ug/L", **keys)}})


def scipys_mixture(values):
    """The distribution function, and its inverse, from SciPy's own fits of the default families."""
    marginals = [
        each(*each.fit(values, floc=0)) for each in (stats.lognorm, stats.fisk, stats.gamma, stats.weibull_min)
    ]
    marginals.append(stats.norm(*stats.norm.fit(values)))
    likelihoods = np.array([marginal.pdf(values).prod() for marginal in marginals])  # all have two parameters

    def cdf(value):
        return likelihoods @ [marginal.cdf(value) for marginal in marginals] / likelihoods.sum()

    return cdf, lambda wanted: optimize.brentq(lambda value: cdf(value) - wanted, -1e3, 1e6)


def test_the_last_row_is_the_percentile_of_the_mixture(fit):
    table, _ = fit(column(VALUES), "--family", "average")
    assert set(table.index[:-1]) == DEFAULTS and table.index[-1] == "average"
    assert table.loc["average", ["log_likelihood", "aicc", "weight"]].isna().all()
    assert table.loc["average", "p5"] == approx(scipys_mixture(VALUES)[1](0.05), rel=1e-4)


def test_the_interval_holds_the_error_of_each_family_by_its_weight():
    fits = compare(Censored(VALUES, VALUES), ["lognormal", "gamma", "average"]).fits
    average = Average(fits)
    for limit, expected in zip(average.error.interval(0.05), (0.025, 0.975), strict=True):
        below = [
            each.error.weights @ (Parametric(each.error.family, each.error.parameters).cdf(limit) > 0.05)
            for each in fits
        ]
        assert average.weights @ below == approx(expected, abs=0.001)


def test_the_six_families_of_ssdtools_on_the_boron_data(fit, public):
    table, _ = fit(public / "ccme_boron.csv", "--column", "Conc", "--family", "ssdtools")
    # From the example of glance() in ssdtools' reference.
    weights = {
        "gamma": 0.357, "loggumbel": 0.0134, "loglogistic": 0.0656, "lognormal": 0.177, "lognormal-mixture": 0.0296,
        "weibull": 0.357,
    }  # fmt: skip
    assert {family: float(f"{weight:.3g}") for family, weight in table["weight"].dropna().items()} == weights
    assert table["weight"].dropna() @ table["p5"].drop("average") == approx(1.242, abs=5e-4)
    assert table.loc["average", "p5"] == approx(1.242, rel=0.02)


@pytest.mark.parametrize("spelling", ["loggumbel", "lgumbel", "log-Gumbel"])
def test_a_log_gumbel_is_a_gumbel_of_the_logarithms(fit, spelling):
    theirs = stats.gumbel_r(*stats.gumbel_r.fit(np.log(VALUES)))
    assert fit(column(VALUES), "--family", spelling)[0].loc["loggumbel", "p5"] == approx(math.exp(theirs.ppf(0.05)))
    assert screened(species(spelling))["lc50"] == approx(math.exp(theirs.median()) / 1000)


def test_two_groups_far_apart_are_fitted_one_by_one(fit):
    low, high = VALUES[:5], 1e7 * VALUES[3:]
    cells = [*low, *high, ">1e7"]
    row = fit(column(cells), "--family", "lnorm_lnorm")[0].loc["lognormal-mixture"]
    assert row.p5 == approx(math.exp(stats.norm.ppf(0.05 * 15 / 5, np.log(low).mean(), np.log(low).std())), rel=1e-4)
    assert row.aicc == approx(-2 * row.log_likelihood + 10 + 60 / 9)
    assert row.p5_low < row.p5 < row.p5_high < low.max()


def test_the_interval_of_a_large_mixture_is_that_of_its_lower_part(fit):
    logs = stats.norm.ppf((np.arange(100) + 0.5) / 100)
    row = fit(column(np.exp([*logs, *(logs + 12)])), "--family", "lognormal-mixture")[0].loc["lognormal-mixture"]
    # By the delta method, from the errors of the lower part's mean, sd and proportion.
    z = stats.norm.ppf(0.1)
    error = math.sqrt(1 / 100 + z**2 / 200 + (0.2 / stats.norm.pdf(z)) ** 2 * 0.25 / 200)
    assert math.log(row.p5_high / row.p5_low) == approx(2 * 1.96 * error, rel=0.05)


def test_the_quantiles_of_two_lognormals():
    marginal, probabilities = Parametric(TwoLognormals(), (0.0, 0.5, 3.0, 1.5, 0.3)), np.array([1e-12, 0.05, 0.3, 0.9])
    theirs = stats.Mixture([stats.Normal(mu=0, sigma=0.5), stats.Normal(mu=3, sigma=1.5)], weights=[0.3, 0.7])
    assert theirs.cdf(np.log(marginal.quantile(probabilities))) == approx(probabilities, rel=1e-6, abs=0)
    assert theirs.ccdf(np.log(marginal.quantile(probabilities, from_above=True))) == approx(
        probabilities, rel=1e-6, abs=0
    )
    assert [marginal.quantile(0.0), marginal.quantile(1.0), marginal.cdf(-1.0)] == [0, math.inf, 0]


@pytest.mark.parametrize(("values", "words"), [(VALUES[:6], "7 values"), ([1, 1, 1, 1, 20, 30, 50, 90], "collapses")])
def test_a_mixture_that_cannot_be_fitted_is_refused_or_left_out(fit, values, words):
    table, notes = fit(column(values), "--family", "ssdtools")
    assert "lognormal-mixture" not in table.index and words in notes
    assert words in refusal(species("lnorm_lnorm", values))
    assert any(words in str(notice) for notice in fugunc.load(species("ssdtools", values)).notices)


def test_the_plot_shows_every_family_and_the_average(cli):
    assert cli("fit", column(VALUES), "--family", "ssdtools", "--family", "normal").exit_code == 0
    drawn = Path("results/data-fit/fits.svg").read_text("utf-8")
    assert all(family in drawn for family in (*DEFAULTS, "loggumbel", "lognormal-mixture", "average"))


@pytest.mark.parametrize("least", [0, 2])
def test_an_uncertain_average_is_drawn_from_the_mixture(least):
    cdf, quantile = scipys_mixture(VALUES)
    limits = {"min": least} if least else {}
    result = fugunc.run(species("average", table="uncertainty", **limits))
    row = one(result.summary, output="lethality_index")
    lc50 = [quantile(cdf(least) + each * (1 - cdf(least))) for each in (0.95, 0.5, 0.05)]
    assert row.screening == approx(EXPOSURE / lc50[1], rel=1e-4)
    assert [row.p5, row.p50, row.p95] == approx(EXPOSURE / np.array(lc50), rel=0.01)


@pytest.mark.parametrize("family", ["average", "ssdtools", "lognormal-mixture"])
def test_the_share_of_species_agrees_with_the_interval_of_the_fit(fit, family):
    row = fit(column(VALUES), "--family", family)[0].iloc[-1]
    # An exposure at the upper limit of the 5th percentile affects over 5% of species with a chance of 97.5%.
    scenario = species(family, VALUES * EXPOSURE / row.p5_high)
    result = fugunc.run(scenario | {"analysis": {"outputs": ["lethality_index"]}})
    affected = np.asarray(result.draws["species_affected"])
    assert np.mean(affected > 0.05) == approx(0.975, abs=0.005)
    assert one(result.exceedance, threshold=1).probability == approx(affected.mean(), abs=0.01)
    assert one(result.variability, threshold=1).p50 == approx(np.median(affected), abs=0.01)


def test_what_the_normal_puts_below_zero_is_refused_until_it_is_truncated():
    values = [1, 4, 6, 7, 9, 12, 15]
    cdf, quantile = scipys_mixture(np.array(values))
    assert f"{100 * cdf(0):.3g}% of the distribution is below" in refusal(species("average", values))
    assert screened(species("average", values, min=0))["lc50"] == approx(quantile((1 + cdf(0)) / 2) / 1e3, rel=1e-4)


def test_an_average_of_logarithms_with_any_number_of_workers():
    logs = np.array([2.1, 2.6, 2.8, 3.0, 3.3, 3.4, 4.2])
    scenario = worm({"kow": None}, {"samples": 1024}, variability={"log_kow": entry("average", logs)})
    assert math.log10(screened(scenario)["kow"]) == approx(scipys_mixture(logs)[1](0.5), rel=1e-4)
    for workers in (1, 2):
        fugunc.run(scenario, workers=workers).save(f"by{workers}", report=False)
    assert tables("by1") == tables("by2") != {}

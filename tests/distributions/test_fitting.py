import math
from pathlib import Path

import numpy as np
import pytest
from helpers import level, one, write
from pytest import approx
from scipy import integrate, optimize, stats

import fugunc

VALUES = np.array([1.2, 2.9, 4.4, 9.5, 13.0, 31.0, 58.0, 140.0])


def column(*cells):
    return write("data.csv", "LC50 (ug/L)\n" + "\n".join(map(str, cells)))


def test_ssdtools_on_the_boron_data(fit, public):
    table, _ = fit(public / "ccme_boron.csv", "--column", "Conc")
    expected = {
        "lognormal": (-117.514, 239.508, 1.68117), "loglogistic": (-118.507, 241.495, 1.56226),
        "gamma": (-116.815, 238.110, 1.07428), "weibull": (-116.813, 238.105, 1.08673),
    }  # fmt: skip
    for family, (likelihood, aicc, p5) in expected.items():
        assert list(table.loc[family, ["log_likelihood", "aicc"]]) == approx([likelihood, aicc], abs=1e-3)
        assert table.loc[family, "p5"] == approx(p5, rel=1e-4)


def test_a_lognormal_fit_has_its_closed_form_and_the_exact_interval(fit):
    table, _ = fit(column(*VALUES), "--column", "lc50")
    assert list(table.reset_index()) == ["family", "n", "log_likelihood", "aicc", "weight", "p5", "p5_low", "p5_high"]
    logs, row, z = np.log(VALUES), table.loc["lognormal"], stats.norm.ppf(0.95)
    assert row.p5 == approx(math.exp(logs.mean() - z * logs.std()))
    factors = stats.nct.ppf([0.975, 0.025], 7, z * math.sqrt(8)) / math.sqrt(8)
    assert [row.p5_low, row.p5_high] == approx(np.exp(logs.mean() - factors * logs.std(ddof=1)), rel=0.02)
    support = np.exp(-table["aicc"] / 2)
    assert list(table["weight"]) == approx(list(support / support.sum()), nan_ok=True)  # the average has none


@pytest.mark.parametrize(
    ("family", "scipy_family"),
    [("lognormal", stats.lognorm), ("loglogistic", stats.fisk), ("gamma", stats.gamma), ("weibull", stats.weibull_min)],
)
def test_a_censored_fit_agrees_with_scipys(fit, family, scipy_family):
    cells = [f"{cell} ug/L" for cell in (*VALUES, "<1", "≥ 170", "3 to 8")]
    row = fit(write("data.csv", "\n".join(["LC50", ">0.1 mg/L", *cells])), "--family", family)[0].loc[family]
    data = stats.CensoredData(VALUES, left=[1], right=[100, 170], interval=[[3, 8]])
    theirs = scipy_family(*scipy_family.fit(data, floc=0))
    likelihood = (
        theirs.logpdf(VALUES).sum()
        + theirs.logcdf(1)
        + theirs.logsf([100, 170]).sum()
        + np.log(theirs.cdf(8) - theirs.cdf(3))
    )
    assert (row.n, row.log_likelihood, row.p5) == approx((12, likelihood, theirs.ppf(0.05)), rel=1e-3)


def test_a_censored_fit_agrees_with_a_likelihood_written_out(fit):
    def minus_log_likelihood(parameters):
        mean, sd = parameters
        densities = [
            -0.5 * ((math.log(x) - mean) / sd) ** 2 - math.log(x * sd * math.sqrt(2 * math.pi)) for x in VALUES
        ]
        return -sum(densities) - math.log(0.5 * math.erfc((math.log(1700) - mean) / sd / math.sqrt(2)))

    best = optimize.minimize(minus_log_likelihood, [2, 2], method="Powell", tol=1e-12)
    row = fit(column(*VALUES, ">1700"))[0].loc["lognormal"]
    assert (row.log_likelihood, row.p5) == approx((-best.fun, math.exp(best.x[0] - 1.6448536 * best.x[1])), rel=1e-5)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ([1, 2, 3], "there are 3"),
        ([4] * 9, "identical"),
        ([">1", ">2", ">3", 4, 5], "mostly censored"),
        ([1, 2, 3, 4, "high"], "row 6"),
    ],
)
def test_data_that_cannot_be_fitted(cli, cells, words):
    done = cli("fit", column(*cells))
    assert done.exit_code == 2 and words in done.stderr


def test_a_column_of_signs_censors_and_mixed_chemicals_are_said(fit):
    expected, _ = fit(column(*VALUES, ">170"))
    rows = [f"a,,{value}" for value in VALUES] + ["b,>,170"]
    table, notes = fit(write("signs.csv", "\n".join(["Chemical,Op,LC50 (ug/L)", *rows])), "--column", "LC50")
    assert table.equals(expected) and "[mixed-rows: Chemical]" in notes


@pytest.mark.parametrize("label", ["Arithmetic mean", "Geomean", "Geometric mean (n=8)", "SD", "Median", "Max"])
def test_a_row_of_statistics_is_not_data(cli, label):
    rows = [f"soil,{value}" for value in VALUES] + [f"{label},20"]
    done = cli("fit", write("koc.csv", "\n".join(["Soil,Koc", *rows])), "--column", "koc")
    assert done.exit_code == 2 and "row 10" in done.stderr


def test_a_first_value_is_not_taken_for_a_header(cli):
    done = cli("fit", write("bare.csv", "\n".join(map(str, VALUES))))
    assert done.exit_code == 2 and "add a header" in done.stderr


def test_fit_plots_the_fits(cli):
    assert cli("fit", column(*VALUES, ">200"), "--column", "LC50").exit_code == 0
    assert "weibull" in Path("results/data-fit/fits.svg").read_text("utf-8")


def test_a_species_sensitivity_distribution():
    entry = {"dist": "fit", "family": "lognormal", "values": list(VALUES), "unit": "ug/L"}
    result = fugunc.run(level(1, {"lc50": None}, variability={"lc50": entry}))
    logs, exposure = np.log(VALUES), math.log(1.90043)
    row = one(result.summary, output="species_affected")
    assert row.screening == approx(stats.norm.cdf(exposure, logs.mean(), logs.std()), rel=1e-4)
    # With the parameters' error, a species picked at random follows Student's t.
    expected = stats.t.cdf((exposure - logs.mean()) / (logs.std(ddof=1) * math.sqrt(1 + 1 / 8)), 7)
    assert row.mean == approx(expected, abs=0.003)
    assert one(result.exceedance, threshold=1).probability == approx(expected, abs=0.007)

    def chance_below(share):  # of the share of species affected, over the posterior of the spread
        def given(chi2):
            sd = logs.std(ddof=1) * math.sqrt(7 / chi2)
            return stats.norm.sf(
                exposure - sd * stats.norm.ppf(share), logs.mean(), sd / math.sqrt(8)
            ) * stats.chi2.pdf(chi2, 7)

        return integrate.quad(given, 0, 80)[0]

    nested = one(result.variability, threshold=1)
    assert nested.share_of == "species"
    for found in (row, nested):
        assert [chance_below(share) for share in (found.p5, found.p50, found.p95)] == approx(
            [0.05, 0.5, 0.95], abs=0.03
        )

import math

import numpy as np
import pytest
from closed_forms import shapley_of_a_sum
from helpers import KOW_WITH_KD, ORDER, PEARSON, RQ, SCREENING, THREE, chance_over, level, one, refusal, worm
from pytest import approx
from scipy import integrate, stats

import fugunc


@pytest.fixture(scope="module")
def correlated():
    return fugunc.run(worm(uncertainty=THREE, correlations=KOW_WITH_KD))


def test_exceedance_under_correlation(correlated):
    sigma = ORDER * math.sqrt(1 + 0.49 + 0.16 - 2 * 0.7 * PEARSON)
    assert one(correlated.exceedance).probability == approx(chance_over(1, sigma), abs=0.005)


def test_draws_have_the_rank_correlation_and_their_marginals(correlated):
    kow, kd, depth = (correlated.inputs[name].values.ravel() for name in THREE)
    assert stats.spearmanr(kow, kd).statistic == approx(0.7, abs=0.01)
    assert stats.spearmanr(kow, depth).statistic == approx(0, abs=0.01)
    assert stats.kstest(np.log10(kd), stats.norm(2, 0.7 * ORDER).cdf).statistic < 0.005
    assert stats.kstest(np.log10(kow), stats.norm(5, ORDER).cdf).statistic < 0.005


def test_a_correlated_block_is_one_input(correlated):
    block = 1 + 0.49 - 2 * 0.7 * PEARSON
    assert one(correlated.sensitivity, scale="log10", input="kow+kd").st == approx(block / (block + 0.16), abs=0.01)


def test_shapley_effects_have_their_closed_form(correlated):
    matrix = np.array([[1, PEARSON, 0], [PEARSON, 1, 0], [0, 0, 1]])
    effects = correlated.shapley.set_index("input")["effect"]
    assert list(effects[list(THREE)]) == approx(shapley_of_a_sum(np.array([1, -0.7, -0.4]), matrix), abs=0.02)
    assert effects.sum() == approx(1)


def test_shapley_effects_of_many_inputs():
    names, weights = [f"x{place}" for place in range(9)], np.linspace(0.2, 1, 9)
    matrix = np.eye(9)
    matrix[7, 8] = matrix[8, 7] = matrix[0, 8] = matrix[8, 0] = 2 * math.sin(math.pi * 0.5 / 6)
    model = fugunc.Model(
        lambda **x: math.prod(x.values()), [fugunc.Input(n, default=1) for n in names], [fugunc.Output("y")]
    )
    effects = fugunc.run({
        "model": model,
        "uncertainty": {name: {"orders": weight} for name, weight in zip(names, weights, strict=True)},
        "correlations": [{"between": [name, "x8"], "rank": 0.5} for name in ("x0", "x7")],
    }).shapley["effect"]  # fmt: skip
    assert list(effects) == approx(shapley_of_a_sum(weights, matrix), abs=0.02)
    assert effects.sum() == approx(1)


@pytest.mark.parametrize(
    ("tables", "uncertain", "variable"),
    [
        ({"uncertainty": {"kow": {"orders": 0.5}}, "variability": {"kd": {"orders": 1}}}, 0.5, 1),
        ({"uncertainty": {"kow": {"orders": 0.5}}, "variability": {"kow": {"orders": 1}}}, 0.5, 1),
        (
            {
                "uncertainty": {"kow": {"orders": 1}, "kd": {"orders": 0.7}},
                "variability": {"depth": {"orders": 1}},
                "correlations": KOW_WITH_KD,
            },
            math.sqrt(1.49 - 1.4 * PEARSON),
            1,
        ),
    ],
)
def test_percentiles_of_the_share_of_sites(tables, uncertain, variable):
    result = fugunc.run(worm(**tables), sensitivity=False)
    medians = SCREENING * 10 ** (ORDER * uncertain * stats.norm.ppf([0.05, 0.5, 0.95]))
    row = one(result.variability)
    assert [row.p5, row.p50, row.p95] == approx([chance_over(1, ORDER * variable, m) for m in medians], abs=0.015)
    assert one(result.exceedance).probability == approx(
        chance_over(1, ORDER * math.hypot(uncertain, variable)), abs=0.005
    )


@pytest.mark.parametrize("threshold", [1, SCREENING, 6])
@pytest.mark.parametrize("own", [{}, {"kow": 1e5}])
def test_wrong_after_by_quadrature(threshold, own):
    uncertainty = THREE | {"henry": {"orders": 1}}
    scenario = worm({"henry": "1e-7 atm m3/mol"}, {"outputs": [RQ, "porewater_concentration"]}, uncertainty=uncertainty)
    rows = fugunc.run(
        scenario | {"thresholds": {RQ: threshold}, "cases": [{"name": "a"} | own]}, sensitivity=False
    ).studies
    total = ORDER * math.sqrt(1.65)
    for name, entry in THREE.items():
        known = ORDER * entry["orders"]

        def wrong(z, known=known):
            chance = chance_over(threshold, math.sqrt(total**2 - known**2), SCREENING * 10 ** (known * z))
            return min(chance, 1 - chance) * stats.norm.pdf(z)

        assert one(rows, input=name).wrong_after == approx(integrate.quad(wrong, -8, 8, limit=200)[0], abs=0.01)
    idle, chance = one(rows, input="henry"), chance_over(threshold, total)
    assert idle.wrong_now == approx(min(chance, 1 - chance), abs=0.01)
    assert idle.wrong_now - idle.wrong_after < 0.01


def test_knowing_the_only_uncertain_input_leaves_no_doubt():
    assert one(fugunc.run(worm(uncertainty={"kow": {"orders": 1}})).studies).wrong_after < 0.01


@pytest.mark.parametrize(
    ("make", "output", "key"),
    [
        (worm, RQ, "application_rate"),
        (lambda i: level(4, i), "lethality_index", "application_rate"),
        (lambda i: level(3, i), "lethality_index", "emission_air"),
    ],
)
def test_the_implied_rate_gives_a_5_percent_chance(make, output, key):
    def exceedance(inputs, seed):
        scenario = make(inputs) | {"distributions": ["literature-1-order"]}
        return one(fugunc.run(scenario, seed=seed, sensitivity=False).exceedance, output=output, threshold=1)

    first = exceedance({}, 1)
    assert first.rate == approx(first.rate_factor * float(make({})["inputs"][key].split()[0]))
    assert exceedance({key: f"{first.rate:e} {first.rate_unit}"}, 2).probability == approx(0.05, abs=0.003)


def test_no_rate_factor_where_the_output_does_not_follow_the_load():
    share = fugunc.run(level(1, thresholds={"water_fraction": "1 %"}, distributions=["measured"]), sensitivity=False)
    mixed = worm({"porewater_concentration": "1 mg/L"}, options={"uptake": "two-route"}, distributions=["measured"])
    for row in (one(share.exceedance, output="water_fraction"), one(fugunc.run(mixed, sensitivity=False).exceedance)):
        assert math.isnan(row.rate_factor) and "no rate_factor" in row.note


def test_no_rate_factor_where_a_max_holds_the_exposure():
    capped = worm(variability={"soil_concentration": {"orders": 0.5, "max": "2 mg/kg"}})
    row = one(fugunc.run(capped, sensitivity=False).exceedance)
    assert math.isnan(row.rate_factor) and "a limit on a distribution" in row.note


def test_precision_adds_draws_until_it_is_met():
    result = fugunc.run(worm(uncertainty=THREE), samples=512, precision=0.002, sensitivity=False)
    row, record = one(result.exceedance), result.convergence
    assert max(row.high - row.probability, row.probability - row.low) <= 0.002
    assert record["samples"].max() == result.draws[RQ].size > 512
    assert record["probability"].iloc[-1] == row.probability


def test_precision_stops_at_the_cap_and_says_which():
    with pytest.warns(fugunc.FuguncWarning, match=f"max_samples = 4,096.*{RQ} at 1 in base"):
        fugunc.run(
            worm(analysis={"max_samples": 4096}, uncertainty=THREE), samples=512, precision=1e-4, sensitivity=False
        )


def test_a_model_of_ones_own_gets_everything():
    def pond(load, volume, koc):
        return {"Water": load / volume / koc}

    inputs = [
        fugunc.Input("load", "g", load=True),
        fugunc.Input("volume", "m3"),
        fugunc.Input("koc", "L/kg", default=1),
    ]
    model = fugunc.Model(pond, inputs, [fugunc.Output("Water", "mg/L", thresholds=[1], linear=True)], hazard="Water")
    result = fugunc.run({
        "model": model,
        "inputs": {"load": "2 kg", "volume": "1e6 L"},
        "uncertainty": {"load": {"orders": 1}, "koc": {"orders": 0.5}},
        "variability": {"volume": {"orders": 0.3}},
        "correlations": [{"between": ["load", "koc"], "rank": 0.7}],
        "cases": [{"name": "a"}, {"name": "b", "volume": "2000 m3"}],
        "options": {"benchmark": "a"},
    })  # fmt: skip
    sigma = ORDER * math.sqrt(1.25 - PEARSON + 0.09)
    assert one(result.exceedance, case="a").probability == approx(chance_over(1, sigma, 2), abs=0.005)
    assert all(len(getattr(result, name)) for name in ("shapley", "variability", "studies", "ranking"))
    assert "The Python function pond" in (result.save("out") / "report.html").read_text("utf-8")


def test_a_scenario_file_cannot_name_code():
    assert "no such model" in refusal(worm(model="os.system"))

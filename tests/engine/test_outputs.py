import math
import warnings

import closed_forms
import numpy as np
import pytest
from closed_forms import ishigami
from helpers import ORDER, RQ, SCREENING, chance_over, level, one, tables, worm
from pytest import approx
from scipy import stats

import fugunc
from fugunc.engine import sampling


@pytest.fixture(scope="module")
def product():
    return fugunc.run(closed_forms.scenario())


def test_percentiles_and_mean_have_their_closed_forms(product):
    row, sigma = one(product.summary), closed_forms.SIGMA
    assert row.screening == approx(SCREENING)
    assert [row.p5, row.p50, row.p95] == approx(SCREENING * 10 ** (sigma * stats.norm.ppf([0.05, 0.5, 0.95])), rel=0.02)
    assert row.screening_percentile == approx(50, abs=0.5)
    assert row.mean == approx(SCREENING * math.exp((sigma * math.log(10)) ** 2 / 2), rel=0.02)


def test_tables_are_those_of_the_kept_draws(product):
    draws, inputs = product.draws[RQ], product.inputs
    assert draws.dims == ("case", "replicate", "draw") and inputs["kd"].attrs["units"] == "L/kg"
    assert one(product.summary).p95 == approx(np.quantile(draws, 0.95), rel=1e-12)
    assert one(product.exceedance, threshold=1).probability == (draws >= 1).mean()
    np.testing.assert_allclose(draws, inputs["kow"] * inputs["lipid_fraction"] / inputs["kd"] * (10 / 6.5) / 10)


@pytest.mark.parametrize("threshold", [1, 10])
def test_exceedance_has_its_closed_form(product, threshold):
    assert one(product.exceedance, threshold=threshold).probability == approx(
        chance_over(threshold, closed_forms.SIGMA), abs=0.004
    )


@pytest.mark.parametrize("name", closed_forms.ORDERS)
def test_sobol_indices_have_their_closed_forms(product, name):
    row = one(product.sensitivity, scale="log10", input=name)
    assert [row.s1, row.st] == approx([closed_forms.log_index(name)] * 2, abs=0.005)
    row = one(product.sensitivity, threshold=1, input=name)
    assert [row.s1, row.st] == approx(closed_forms.exceedance_indices(name, 1), abs=0.03)


def test_a_rare_event_has_undefined_indices_and_an_exact_interval(product):
    rare = product.sensitivity.query("threshold > 10")
    assert rare["st"].isna().all() and rare["note"].str.contains("too few draws reach").all()
    row = product.exceedance.iloc[-1]
    exact = stats.binomtest(round(row.probability * 16384), 16384).proportion_ci()
    assert (row.low, row.high) == approx((exact.low, exact.high))


@pytest.mark.parametrize(
    ("example", "case", "output", "orders", "expected"),
    [
        ("oxyfluorfen", "base", "rq_mammal_15g_chronic_dose", "1-order", (0.111, 1.70, 26.0, 0.625)),
        ("oxyfluorfen", "base", "rq_mammal_15g_chronic_dose", "1.5-orders", (0.0282, 1.70, 101, 0.584)),
        (level(1), "base", "lethality_index", "1-order", (0.279, 1.90, 11.8, 0.710)),
        (level(1), "base", "lethality_index", "1.5-orders", (0.106, 1.88, 25.0, 0.643)),
    ],
)
def test_independently_computed_distributions(example, case, output, orders, expected):
    scenario = fugunc.load(example, distributions=[f"literature-{orders}"])
    result = fugunc.run(scenario, samples=2**17, sensitivity=False, draws=False)
    row = one(result.summary, case=case, output=output)
    assert (row.p5, row.p50, row.p95) == approx(expected[:3], rel=0.01)
    assert one(result.exceedance, output=output, threshold=1).probability == approx(expected[3], abs=0.002)


def test_ishigami_through_the_same_code():
    names = ["x1", "x2", "x3"]
    result = fugunc.run({
        "model": fugunc.Model(ishigami, [fugunc.Input(name) for name in names], [fugunc.Output("y")]),
        "uncertainty": {name: {"dist": "uniform", "min": -math.pi, "max": math.pi} for name in names},
        "analysis": {"scales": ["linear", "log10"], "sensitivity_samples": 32768},
    })  # fmt: skip
    first, second, joint = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * (1 / 18 - 1 / 50)
    linear, total = result.sensitivity.query("scale == 'linear'"), first + second + joint
    assert list(linear["s1"]) == approx(np.array([first, second, 0]) / total, abs=0.01)
    assert list(linear["st"]) == approx(np.array([first + joint, second, joint]) / total, abs=0.01)
    assert result.sensitivity.query("scale == 'log10'")["note"].str.contains("0 or less").all()


def test_one_input_has_all_the_variance_and_one_with_no_path_has_none():
    scenario = worm(analysis={"outputs": [RQ, "soil_concentration"]}, uncertainty={"kow": {"orders": 1}})
    rows = fugunc.run(scenario).sensitivity
    assert (rows.query("output == @RQ")[["s1", "s1_low", "st", "st_high"]] == 1).all(axis=None)
    assert "same in every draw" in one(rows, output="soil_concentration").note


def test_an_output_that_is_constant_but_for_round_off_has_no_indices():
    scenario = level(1, uncertainty={"application_rate": {"orders": 1}, "lc50": {"orders": 1}})
    rows = fugunc.run(scenario).sensitivity.query("output == 'water_fraction'")
    assert len(rows) == 2 and rows["st"].isna().all() and rows["note"].str.startswith("undefined").all()


def test_indices_that_cannot_be_ranked_are_marked():
    scenario = closed_forms.scenario({"kow": 1.5, "kd": 1.5}, scales=["linear"])
    assert fugunc.run(scenario).sensitivity["note"].str.contains("rank").all()
    rows = fugunc.run("oxyfluorfen", samples=128, sensitivity_samples=256).sensitivity.dropna(subset="st")
    wide = np.maximum(rows["s1_high"] - rows["s1"], rows["st_high"] - rows["st"]) > 0.1
    assert wide.any() and not wide.all() and rows["note"].str.contains("too wide").equals(wide)


def test_a_draw_that_is_not_finite_names_its_inputs():
    model = fugunc.Model(lambda x: np.sqrt(x), [fugunc.Input("x", default=1)], [fugunc.Output("y")])
    with pytest.raises(fugunc.InputError, match=r"y is not a finite number in 16% .* x = -"):
        fugunc.run({"model": model, "uncertainty": {"x": {"dist": "normal", "sd": 1}}})


@pytest.mark.parametrize("seed", [0, 7])
def test_the_same_seed_gives_the_same_bytes_and_global_state_is_untouched(seed):
    before = np.random.get_state()  # noqa: NPY002
    for folder, used in (("a", seed), ("b", seed), ("c", seed + 1)):
        fugunc.run("oxyfluorfen-refined", seed=used, samples=1024, sensitivity_samples=512).save(folder, report=False)
    assert tables("a") == tables("b") != tables("c")
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002


def test_no_point_is_0(monkeypatch):
    class Unscrambled(stats.qmc.Sobol):
        def __init__(self, dimensions, bits, rng):
            super().__init__(dimensions, bits=bits, scramble=False)

    monkeypatch.setattr(sampling.qmc, "Sobol", Unscrambled)
    points = sampling.hypercube(0, (), range(1), 16, 2)
    assert 0 < points.min() < 1e-9 and points.max() < 1


def test_a_sample_size_is_rounded_up_with_a_notice():
    with pytest.warns(fugunc.FuguncWarning, match="10,000 is rounded up to 10,240"):
        result = fugunc.run(closed_forms.scenario(), samples=10_000, sensitivity=False)
    assert result.draws[RQ].size == 10_240


def test_many_batches_agree_with_the_closed_form():
    result = fugunc.run(closed_forms.scenario({"kow": 1.0, "kd": 1.0}), samples=300_000, sensitivity_samples=200_000)
    sigma = ORDER * math.sqrt(2)
    assert one(result.summary).p95 == approx(SCREENING * 10 ** (sigma * stats.norm.ppf(0.95)), rel=0.003)
    assert one(result.exceedance, threshold=1).probability == approx(chance_over(1, sigma), abs=5e-4)
    assert list(result.sensitivity.query("scale == 'log10'")["st"]) == approx([0.5, 0.5], abs=1e-3)
    assert np.isfinite(result.draws[RQ]).all()


def test_shared_inputs_get_the_same_draws_so_half_the_rate_is_half_the_rq():
    cases = [{"name": "full"}, {"name": "half", "application_rate": "0.5 kg/ha"}]
    draws = fugunc.run(worm(distributions=["literature-1-order", "field-soil"], cases=cases), sensitivity=False).draws[
        RQ
    ]
    np.testing.assert_allclose(draws.sel(case="half"), draws.sel(case="full") / 2)


def test_adding_a_case_changes_no_other():
    kept = {"name": "b", "kow": 2e4, "kd": "5 L/kg"}
    added = {"name": "a", "kow": 3e4, "uncertainty": {"depth": {"orders": 0.2}}}
    alone, both = (fugunc.run(worm(distributions=["literature-1-order"], cases=c)) for c in ([kept], [added, kept]))
    np.testing.assert_array_equal(alone.draws[RQ].sel(case="b"), both.draws[RQ].sel(case="b"))
    for name in ("summary", "exceedance", "sensitivity", "studies"):
        assert getattr(both, name).query("case == 'b'").reset_index(drop=True).equals(getattr(alone, name))
    assert (both.inputs["depth"].sel(case="b") == 5).all()
    assert abs(np.corrcoef(*np.log(both.inputs["kow"].values.reshape(2, -1)))[0, 1]) < 0.03


def test_to_arviz_has_replicates_as_chains(product):
    posterior = product.to_arviz().posterior
    assert posterior[RQ].dims == ("chain", "draw", "case") and posterior["kow"].shape == (8, 2048, 1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import arviz

        assert arviz.rhat(product.to_arviz())["kow"].item() == approx(1, abs=0.01)

"""fugunc.calibrate against closed forms, and what it warns of and refuses."""

import math
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from calibration_scenarios import MEASURED, conjugate, field_study, logs, observed, records, told
from pytest import approx
from scipy import stats

import fugunc

MEANS = np.log([1e4, 50])
SPREADS = np.log([2, 1.5])
ERROR = math.log(1.4) ** 2
RESIDUAL = np.log(MEASURED).mean() - math.log(4)


def assert_normal(draws, means, covariance):
    """Within four standard errors of 2,500 independent draws."""
    spreads = np.sqrt(np.diag(covariance))
    assert (np.mean(draws, axis=1) - means) / spreads == approx(0, abs=0.08)
    assert np.std(draws, axis=1) == approx(spreads, rel=0.06)
    assert np.corrcoef(draws) == approx(covariance / np.outer(spreads, spreads), abs=0.08)


@pytest.mark.parametrize(
    ("scenario", "kow", "kd", "correlation", "worm"),
    [
        (field_study(), (5168, 1.458), (62.67, 1.424), 0.868, (1.649, 1.208)),
        (
            field_study(variability={"soil_concentration": {"gsd": 1.3}}),
            (5490, 1.516),
            (61.39, 1.431),
            0.705,
            (1.789, 1.353),
        ),
        (field_study(observed(["<1 mg/kg"])), (3285, 1.597), (73.18, 1.442), 0.522, (0.898, 1.518)),
    ],
)
def test_the_reference_posteriors(scenario, kow, kd, correlation, worm):
    tree = fugunc.calibrate(scenario, samples=65536)
    assert list(tree["posterior"].data_vars) == ["kow", "kd"]
    log_kow = logs(tree, "kow")
    log_kd = logs(tree, "kd")
    for draws, expected in ((log_kow, kow), (log_kd, kd), (math.log(0.02) + log_kow - log_kd, worm)):
        assert np.exp([draws.mean(), draws.std()]) == approx(expected, rel=0.01)
    assert np.corrcoef(log_kow, log_kd)[0, 1] == approx(correlation, abs=0.01)


def test_the_prior_chance_and_both_predictions():
    (record,) = records(fugunc.calibrate(field_study(variability={"soil_concentration": {"gsd": 1.3}})))
    between_sites = math.log(1.3) ** 2
    ends = stats.norm.ppf([0.05, 0.5, 0.95])
    prior_variance = SPREADS @ SPREADS + between_sites
    assert list(record["prior"].values()) == approx(4 * np.exp(ends * math.sqrt(prior_variance)), rel=0.02)
    at_any_site = math.sqrt(math.log(1.353) ** 2 + between_sites)
    assert list(record["posterior"].values()) == approx(1.789 * np.exp(ends * at_any_site), rel=0.03)
    assert records(fugunc.calibrate(field_study()))[0]["p_at_limits"] == approx(0.128, abs=1e-3)


def test_a_correlated_input_that_no_observed_output_rests_on_is_in_the_posterior():
    scenario = field_study(correlations=[{"between": ["kow", "bird_noaec"], "rank": -0.7}])
    scenario["inputs"] |= {"bird_noaec": "10 mg/kg", "bird_lc50": "500 mg/kg"}
    scenario["uncertainty"] |= {"bird_noaec": {"gsd": 3}, "bird_lc50": {"gsd": 3}}
    tree = fugunc.calibrate(scenario)
    assert set(tree["posterior"].data_vars) == {"kow", "kd", "bird_noaec"}
    prior = np.diag(np.log([2, 1.5, 3]) ** 2)
    prior[0, 2] = prior[2, 0] = 2 * math.sin(-0.7 * math.pi / 6) * math.log(2) * math.log(3)
    expected = conjugate(np.log([1e4, 50, 10]), prior, [1, -1, 0], RESIDUAL, ERROR / 3)
    assert_normal([logs(tree, name) for name in ("kow", "kd", "bird_noaec")], *expected)


def test_a_sharp_likelihood_is_tempered_to_the_posterior():
    tree = fugunc.calibrate(field_study(observed([1.0], gsd=1.005)), samples=4096)
    assert tree.attrs["stages"] > 1 and math.isnan(tree.attrs["pareto_k"])
    error = math.log(1.005) ** 2
    draws = np.array([logs(tree, "kow"), logs(tree, "kd")])
    assert_normal(draws, *conjugate(MEANS, np.diag(SPREADS**2), [1, -1], -math.log(4), error))
    assert (draws[0] - draws[1]).std() == approx(math.sqrt(error), rel=0.06)


def test_cases_share_the_chemical_and_keep_their_own_soil_and_site():
    scenario = field_study(
        observed(case="north"),
        observed([3.0, 4.0], case="South"),
        cases=[
            {"name": name, "kd": kd} for name, kd in (("north", "50 L/kg"), ("south", "100 L/kg"), ("west", "9 L/kg"))
        ],
        variability={"soil_concentration": {"gsd": 1.3}},
    )
    tree = fugunc.calibrate(scenario, samples=32768)
    assert tree["posterior"]["kow"].dims == ("chain", "draw")
    assert list(tree["posterior"]["kd"]["case"].values) == ["north", "south"]
    expected = conjugate(
        prior_means=np.log([1e4, 50, 100]),
        prior_covariance=np.diag(np.log([2, 1.5, 1.5]) ** 2),
        slopes=[[1, -1, 0], [1, 0, -1]],
        residuals=[RESIDUAL, np.log([3, 4]).mean() - math.log(2)],
        error_covariance=np.diag(ERROR / np.array([3, 2]) + math.log(1.3) ** 2),
    )
    assert_normal([logs(tree, "kow"), logs(tree, "kd", case="north"), logs(tree, "kd", case="south")], *expected)


def test_the_posterior_of_a_chemical_goes_to_its_other_uses_alone():
    cases = [{"name": name, "chemical": name[0], "kow": 1e4} for name in ("a1", "b1", "a2")]
    tree = fugunc.calibrate(field_study(observed(case="a2"), cases=cases))
    assert list(tree["posterior"]["case"].values) == ["a1", "a2"]
    assert np.array_equal(logs(tree, "kow", case="a1"), logs(tree, "kow", case="a2"))


def test_two_tables_of_one_case_are_of_one_site_and_an_input_is_kept_without_its_variability():
    scenario = field_study(observed([1.2]), observed([2.0, 1.6]), variability={"kd": {"gsd": 2}})
    tree = fugunc.calibrate(scenario)
    expected = conjugate(MEANS, np.diag(SPREADS**2), [1, -1], RESIDUAL, ERROR / 3 + math.log(2) ** 2)
    assert_normal([logs(tree, "kow"), logs(tree, "kd")], *expected)


def test_an_output_that_the_analysis_leaves_out_can_be_observed():
    scenario = field_study(analysis={"outputs": ["soil_concentration"]})
    xr.testing.assert_identical(fugunc.calibrate(scenario), fugunc.calibrate(field_study()))


def pond(observations, **tables):
    model = fugunc.Model(
        lambda load, volume: {"Water": load / volume},
        [fugunc.Input("load", "g", bounds=(0, 1e9)), fugunc.Input("volume", "m3", bounds=(0, 1e12))],
        [fugunc.Output("Water", "mg/L")],
    )
    return {
        "model": model,
        "inputs": {"load": "1 kg", "volume": "1000 m3"},
        "uncertainty": {"load": {"gsd": 2}},
        "observations": [{"output": "Water", "values": observations, "gsd": 1.4}],
    } | tables


def test_a_model_of_ones_own_with_values_in_another_unit():
    tree = fugunc.calibrate(pond(["500 ug/L"]))
    assert tree["posterior"]["load"].attrs["units"] == "g"
    expected = conjugate(np.log([1000]), np.array([[math.log(2) ** 2]]), [1], math.log(0.5), ERROR)
    assert logs(tree, "load").mean() == approx(expected[0][0], abs=0.01)
    assert logs(tree, "load").var() == approx(expected[1][0, 0], rel=0.03)


def test_the_intervals_of_200_made_up_studies_hold_the_truth_nine_times_in_ten():
    random = np.random.default_rng(1)
    held = []
    for seed in range(200):
        kow, kd = np.exp(random.normal(MEANS, SPREADS))
        worm = 0.02 * kow / kd
        values = worm * 1.3 ** random.normal() * 1.4 ** random.normal(size=3)
        written = [value if value > 2 else "<2 mg/kg" for value in values]
        scenario = field_study(observed(written), variability={"soil_concentration": {"gsd": 1.3}})
        posterior = fugunc.calibrate(scenario, samples=8192, seed=seed)["posterior"]
        kows = posterior["kow"].values
        kds = posterior["kd"].values
        ranks = np.array([(kows < kow).mean(), (kds < kd).mean(), (0.02 * kows / kds < worm).mean()])
        held.append((ranks > 0.05) & (ranks < 0.95))
    assert np.mean(held, axis=0) == approx(0.9, abs=0.05)


@pytest.mark.parametrize("gsd", [3, 1.4, 1.01])
def test_the_same_seed_gives_the_same_posterior(gsd):
    scenario = field_study(observed([2.0], gsd=gsd))
    first, again, other = (fugunc.calibrate(scenario, samples=4096, seed=seed) for seed in (5, 5, 6))
    xr.testing.assert_identical(first, again)
    assert not first["posterior"].equals(other["posterior"])


def test_few_samples_are_raised_with_a_note():
    assert "samples-rounded" in told(fugunc.calibrate, field_study(), samples=100)
    assert dict(fugunc.calibrate(field_study(), samples=100)["prior"].sizes) == {"chain": 4, "draw": 1024}


@pytest.mark.parametrize(
    ("values", "conflicts"),
    [
        # For one value, the prior's 0.5th and 99.5th percentiles are 0.425 and 37.7 mg/kg.
        ([0.4], True),
        ([0.45], False),
        ([36], False),
        ([40], True),
        (["<0.4 mg/kg"], True),
        (["<1000 mg/kg"], False),
        ([40, "<1000 mg/kg"], True),
    ],
)
def test_observations_beyond_the_prior_raise_a_doubt(values, conflicts):
    found = told(fugunc.calibrate, field_study(observed(values)), samples=4096)
    assert {code: each.subject for code, each in found.items()} == (
        {"contradiction": "worm_concentration"} if conflicts else {}
    )


def test_a_conflict_is_an_error_if_strict_until_it_is_confirmed():
    scenario = field_study(observed([0.3]))
    assert refusal(scenario, strict=True).code == "contradiction"
    scenario["confirmed"] = [{"code": "contradiction", "subject": "worm_concentration", "reason": "It is metabolised."}]
    assert records(fugunc.calibrate(scenario, strict=True))[0]["conflicts"]


def test_more_scatter_than_the_error_allows_gets_a_warning():
    # Two values may differ by a factor of 1.4 ** (2.576 √2) = 3.41.
    assert not told(fugunc.calibrate, field_study(observed([2, 6.7])))
    assert told(fugunc.calibrate, field_study(observed([2, 6.9])))["excess-scatter"].subject == "gsd"


def refusal(scenario, **options):
    with pytest.raises(fugunc.InputError) as caught:
        fugunc.calibrate(scenario, samples=4096, **options)
    (problem,) = caught.value.problems
    return problem


TWO_CASES = [{"name": "north"}, {"name": "south"}]
DERIVED_KD = {"soil_concentration": "2 mg/kg", "kow": 1e4, "koc": "2500 L/kg", "organic_carbon": 0.02}


@pytest.mark.parametrize(
    ("scenario", "code", "place", "remedy"),
    [
        (field_study(observations=[]), "no-observations", "scenario", "[[observations]]"),
        (
            field_study(observed(output="worm_concentraton")),
            "unknown-output",
            "[[observations]] 1",
            "worm_concentration",
        ),
        (field_study(observed(case="nort"), cases=TWO_CASES), "unknown-case", "[[observations]] 1", "north"),
        (field_study(cases=TWO_CASES), "missing-key", "[[observations]] 1", 'case = "north"'),
        (field_study(observed(), observed([0])), "out-of-bounds", "[[observations]] 2", "limit of detection"),
        (field_study(observed([-1])), "out-of-bounds", "-1 mg/kg", "limit of detection"),
        (field_study(observed(["2 mg/L"])), "wrong-unit", "2 mg/L", "mg/kg"),
        (field_study(observed(["2 mg/kg dw"])), "wrong-unit", "2 mg/kg dw", "check"),
        (field_study(observed(["2"])), "missing-unit", "[[observations]] 1", "add one"),
        (field_study(observed([">2 mg/kg"])), "limit-as-value", ">2 mg/kg", "non-detect"),
        (field_study(observed([])), "invalid-value", "[observations]", "correct"),
        (field_study(observed(gsd=1)), "out-of-bounds", "[[observations]] 1", "gsd = 1.2"),
        (field_study({"output": "worm_concentration", "values": "1 mg/kg"}), "missing-key", "[observations]", "add"),
        (
            field_study(observed(output="soil_concentration")),
            "nothing-uncertain",
            "[[observations]] 1",
            "[uncertainty]",
        ),
        (field_study(observed(["1"], output="rq_bird_chronic_diet")), "missing-input", "[[observations]] 1", "give"),
        (
            field_study(inputs=DERIVED_KD, variability={"organic_carbon": {"gsd": 1.5}}),
            "moving-centre",
            "[uncertainty] kd",
            "fixed",
        ),
        (field_study(observed([1e-5])), "unreachable-observations", "[[observations]]", "widen the priors"),
    ],
)
def test_a_refusal_has_a_place_and_a_remedy(scenario, code, place, remedy):
    problem = refusal(scenario)
    assert problem.code == code and problem.subject
    assert place in problem.place and remedy in problem.remedy


def with_series(**tables):
    days = [f"{day:%Y-%m-%d},{day.year - 2000}" for day in xr.date_range("2001-01-01", "2010-12-31")]
    Path("soil.csv").write_text("\n".join(["date,soil", *days]))
    series = {"soil_concentration": {"data": "soil.csv", "unit": "mg/kg"}}
    return field_study(inputs={"kow": 1e4, "kd": "50 L/kg"}, series=series, **tables)


def test_the_year_of_a_series_is_drawn_once_for_a_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tree = fugunc.calibrate(with_series(), samples=65536)
    residuals = np.log(MEASURED).mean() - np.log(2 * np.arange(1, 11))
    variance = SPREADS @ SPREADS + ERROR / 3
    mean_residual = np.average(residuals, weights=stats.norm.pdf(residuals, scale=math.sqrt(variance)))
    assert logs(tree, "kow").mean() == approx(MEANS[0] + SPREADS[0] ** 2 * mean_residual / variance, abs=0.02)
    problem = refusal(with_series(uncertainty={"soil_concentration": {"gsd": 2}}))
    assert (problem.code, problem.subject) == ("moving-centre", "soil_concentration")


def from_file(tree, path):
    tree.to_netcdf(path, engine="h5netcdf")
    entry = {"dist": "posterior", "data": str(path)}
    return {"kow": entry, "kd": entry | {"unit": "L/kg"}}


def test_a_posterior_takes_new_observations_and_never_the_same_twice(tmp_path):
    first = from_file(fugunc.calibrate(field_study(observed([1.2, 2.0])), samples=32768), tmp_path / "first.nc")
    tree = fugunc.calibrate(field_study(observed([1.6]), uncertainty=first))
    expected = conjugate(MEANS, np.diag(SPREADS**2), [1, -1], RESIDUAL, ERROR / 3)
    assert_normal([logs(tree, "kow"), logs(tree, "kd")], *expected)

    second = from_file(tree, tmp_path / "second.nc")
    for prior, values in ((first, ["2000 ug/kg", 1.2]), (first, MEASURED), (first, [1.2, 3]), (second, [1.2, 2.0])):
        assert refusal(field_study(observed(values), uncertainty=prior)).code == "observations-used-twice"


def test_a_posterior_has_only_so_many_draws_for_a_second_calibration(tmp_path):
    first = from_file(fugunc.calibrate(field_study(observed([1.2, 2.0])), samples=4096), tmp_path / "first.nc")
    sharp = field_study(observed([1.65], gsd=1.015), uncertainty=first)
    assert "small-effective-sample" in told(fugunc.calibrate, sharp, samples=4096)
    assert "original priors" in refusal(field_study(observed([1.65], gsd=1.001), uncertainty=first)).remedy


def test_run_and_screen_use_no_observation_and_keep_them():
    scenario = field_study(analysis={"samples": 128})
    assert "observations-not-used" in told(fugunc.screen, scenario)
    assert "observations-not-used" in told(fugunc.run, scenario, sensitivity=False)
    result = fugunc.run(scenario, sensitivity=False)
    assert result.summary.equals(fugunc.run(scenario | {"observations": []}, sensitivity=False).summary)
    assert result.scenario["observations"] == scenario["observations"]
    xr.testing.assert_equal(fugunc.calibrate(result.scenario), fugunc.calibrate(scenario))

"""The expected values come from yearly maxima that each test lays into its own daily file."""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import one, refusal, screened, write
from pytest import approx
from scipy import stats

import fugunc

PEAKS = np.random.default_rng(7).permutation(np.arange(1.0, 31))  # ug/L
LASTS = np.random.default_rng(8).integers(1, 20, 30)  # days
MEANS_21 = PEAKS * LASTS / 21


def daily(name="pond.csv", scale=1.0, years=30, first=1961, header="concentration (ug/L)"):
    """Each June has one flat pulse."""
    days = pd.date_range(f"{first}-01-01", f"{first + years - 1}-12-31")
    values = pd.Series(0.0, days)
    for year, peak, lasts in zip(range(first, first + years), PEAKS, LASTS, strict=False):
        values[pd.date_range(f"{year}-06-01", periods=lasts)] = scale * peak
    values.rename_axis("date").rename(header).to_csv(name)
    return name


def pond(inputs=(), **tables):
    given = {"invertebrate_ec50": "55 ug/L", "invertebrate_noaec": "10 ug/L"} | dict(inputs)
    return {"model": "aquatic", "series": {"water_concentration": {"data": daily()}}, "inputs": given} | tables


def one_in_ten(values):
    ordered = np.sort(values)
    return ordered[26] + 0.9 * (ordered[27] - ordered[26])  # position 27.9 of 30


def test_the_screening_value_is_the_one_in_ten_year_one():
    found = screened(pond())
    assert found["rq_invertebrate_acute"] == approx(27.9 / 55)
    assert found["rq_invertebrate_chronic"] == approx(one_in_ten(MEANS_21) / 10)
    other = pond(series={"water_concentration": {"data": "pond.csv", "return_period": 2}})
    assert screened(other)["water_concentration"] == approx(0.0155)


def test_with_no_other_distribution_the_chance_is_the_share_of_years():
    result = fugunc.run(pond())
    for output, threshold, reached in (
        ("rq_invertebrate_acute", 0.5, PEAKS >= 27.5),
        ("rq_invertebrate_chronic", 1, MEANS_21 >= 10),
    ):
        row = one(result.exceedance, output=output, threshold=threshold)
        assert (row.low, row.probability, row.high) == approx([reached.mean()] * 3, abs=1e-15)
        assert float((result.draws[output] >= threshold * (1 - 1e-12)).mean()) == approx(reached.mean(), abs=0.002)
        years = one(result.years, output=output, threshold=threshold)
        assert years.which.split() == [str(1961 + place) for place in np.flatnonzero(reached)]


def test_a_draw_takes_one_year_with_all_its_windows():
    draws = fugunc.run(pond(), sensitivity=False).draws
    pairs = np.stack(
        [draws[name].values.ravel() * 1000 for name in ("water_concentration", "water_concentration_21d")], -1
    )
    assert np.unique(pairs.round(9), axis=0) == approx(np.unique(np.stack([PEAKS, MEANS_21], -1), axis=0))


@pytest.mark.parametrize("goal", [{"share": 0.1, "confidence": 0.35}, {"chance": 0.1}])
def test_three_years_in_thirty_meet_a_goal_of_a_tenth_and_the_rate_just_does(goal):
    row = one(fugunc.run(pond(goal=goal)).verdict, output="rq_invertebrate_acute", threshold=0.5)
    assert row.verdict == "met" and row.rate_factor == approx(27.5 / 27) and "multiple of the series" in row.note
    for factor, verdict in ((row.rate_factor, "met"), (row.rate_factor * 1.001, "not met")):
        scaled = pond(goal=goal, series={"water_concentration": {"data": daily("scaled.csv", factor)}})
        assert one(fugunc.run(scaled).verdict, output="rq_invertebrate_acute", threshold=0.5).verdict == verdict


@pytest.mark.parametrize("uncertain", ["invertebrate_noaec", "water_concentration"])
def test_with_an_uncertainty_it_agrees_with_a_sum_over_the_years(uncertain):
    result = fugunc.run(pond(uncertainty={uncertain: {"gsd": 2}}, goal={"share": 0.1, "confidence": 0.9}))
    by_year = stats.norm.cdf(np.log(MEANS_21 / 10) / np.log(2))
    row = one(result.exceedance, output="rq_invertebrate_chronic")
    assert row.probability == approx(by_year.mean(), abs=0.003) and row.low <= by_year.mean() <= row.high
    # Fewer than b years reach the level exactly when the b-th highest does not.
    confidence = stats.binom.pmf(np.arange(1, 31), 30, 0.1) @ (1 - np.sort(by_year)[::-1])
    assert one(result.verdict, output="rq_invertebrate_chronic").p_met == approx(confidence, abs=0.002)
    assert one(result.variability, output="rq_invertebrate_chronic").share_of == "years"


def test_the_years_have_their_share_of_the_variance():
    result = fugunc.run(pond(uncertainty={"invertebrate_noaec": {"gsd": 2}}))
    row = one(result.sensitivity, output="rq_invertebrate_chronic", scale="log10", input="water_concentration")
    variance = np.log(MEANS_21).var()
    assert row.st == approx(variance / (variance + np.log(2) ** 2), abs=0.01)


def test_a_series_differs_by_case():
    Path("runs").mkdir()
    daily("runs/ditch.csv", 3.0, years=12)
    write("runs/cases.csv", "name,series,water_concentration (ug/L)\nusual,,\nditch,ditch.csv,\ntyped,,4\n")
    in_line = [
        {"name": "usual"},
        {"name": "ditch", "series": "runs/ditch.csv"},
        {"name": "typed", "water_concentration": "4 ug/L"},
    ]
    for cases in ("runs/cases.csv", in_line):
        result = fugunc.run(pond(cases=cases), sensitivity=False)
        chances = result.exceedance.query("output == 'rq_invertebrate_acute' and threshold == 0.5")["probability"]
        assert list(chances) == approx([0.1, np.mean(3 * PEAKS[:12] >= 27.5), 0])


def test_a_rerun_and_the_report_need_no_daily_file(cli):
    cases = [
        {"name": "usual"},
        {"name": "ditch", "series": {"water_concentration": {"data": daily("ditch.csv", 3, 12)}}},
    ]
    first = fugunc.run(
        pond(cases=cases, uncertainty={"invertebrate_noaec": {"gsd": 2}}), samples=1024, sensitivity_samples=256
    )
    first.save("out", report=False)
    Path("pond.csv").unlink(), Path("ditch.csv").unlink()
    again = fugunc.run(fugunc.open_result("out").scenario)
    for table in ("summary", "verdict", "series", "years", "sensitivity", "input_summary"):
        pd.testing.assert_frame_equal(getattr(first, table), getattr(again, table))
    assert cli("report", "out").exit_code == 0
    assert "worse than all of them with a chance of 1 in 13" in Path("out/report.html").read_text("utf-8")


def test_few_years_are_said_to_be_few():
    scenario = pond({"invertebrate_ec50": "5 mg/L", "invertebrate_noaec": "1 mg/L"})
    assert "cannot show" not in repr(fugunc.run(scenario))  # 1 in 31 is within 5%
    result = fugunc.run(scenario | {"series": {"water_concentration": daily("short.csv", years=6)}})
    assert "meets the protection goal" in repr(result) and "6 years cannot show the worst 5%" in repr(result)
    assert "too few for a 1-in-10-year value" in result.warnings["warning"].item()
    assert one(result.summary, output="water_concentration").screening == approx(PEAKS[:6].max() / 1000)


def soil(inputs=(), **series):
    given = {"kd": "2 L/kg", "kow": 1e4, "bird_noaec": "100 mg/kg", "worm_noec": "5 mg/kg", "worm_lc50": "50 mg/kg"}
    series = {"soil_concentration": {"data": daily("soil.csv", header="soil (mg/kg)")}} | series
    return {"model": "earthworm", "options": {"uptake": "porewater"}, "inputs": given | dict(inputs), "series": series}


def test_a_soil_series_is_averaged_and_carried_to_the_worms():
    per_soil = 1e4 * 0.01 * 1.3 / (1.3 * 2 + 0.3) / 100
    assert screened(soil())["rq_bird_chronic_diet"] == approx(27.9 * per_soil)
    result = fugunc.run(soil({"averaging_period": "3 weeks"}))
    assert one(result.summary, output="rq_bird_chronic_diet").screening == approx(one_in_ten(MEANS_21) * per_soil)
    assert one(result.exceedance, output="rq_worm_chronic_soil").probability == approx(np.mean(MEANS_21 >= 5))
    assert one(result.exceedance, output="rq_worm_acute_soil").probability == approx(np.mean(PEAKS >= 2.5))
    assert result.warnings.empty


def test_a_spread_on_what_a_series_leads_to_moves_its_average_too():
    scenario = soil({"averaging_period": "21 d"}) | {"uncertainty": {"worm_concentration": {"gsd": 3}}}
    draws = fugunc.run(scenario, sensitivity=False).draws
    uptake = (draws[f"worm_concentration{end}"] / draws[f"soil_concentration{end}"] for end in ("", "_twa"))
    np.testing.assert_allclose(*uptake)


def test_przm_drives_the_earthworm_model(public):
    file = str(public / "series" / "przm508_soil.zts")
    columns = {
        "soil_concentration": {"data": file, "column": "TCON1", "unit": "mg/kg"},
        "porewater_concentration": {"data": file, "column": "DCON1", "unit": "mg/L"},
    }
    result = fugunc.run(soil({"averaging_period": "21 d"}, **columns) | {"uncertainty": {"kow": {"orders": 1}}})
    found = result.summary.set_index("output")["screening"]
    names = [f"{where}_concentration{end}" for where in ("soil", "porewater") for end in ("", "_twa")]
    assert list(found[names]) == approx([1.466, 1.163, 1.040, 0.8398], abs=5e-4)
    assert found["rq_bird_chronic_diet"] == approx(0.8398, abs=1e-4)
    assert set(result.sensitivity["input"]) == {"kow", "soil_concentration+porewater_concentration"}
    assert (result.save("out") / "report.html").exists()


def test_a_model_of_ones_own_takes_a_series():
    model = fugunc.Model(
        lambda level: 2 * level, [fugunc.Input("level", "ug/L")], [fugunc.Output("doubled", "ug/L", thresholds=[20])]
    )
    result = fugunc.run({"model": model, "series": {"level": {"data": daily(), "window": 21}}})
    assert result.exceedance["probability"].item() == approx(np.mean(MEANS_21 >= 10))


def test_a_series_that_is_nearly_always_zero():
    series = {
        "water_concentration": {
            "yearly": dict.fromkeys(("1", "21", "60"), [0] * 29 + [40]),
            "unit": "ug/L",
            "start": datetime.date(1961, 1, 1),
        }
    }
    result = fugunc.run(pond(series=series))
    assert one(result.summary, output="water_concentration").screening == 0
    assert one(result.exceedance, output="rq_invertebrate_chronic").probability == approx(1 / 30)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: pond({"water_concentration": "1 ug/L"}), "has a value too"),
        (lambda: pond({"water_concentration_21d": "1 ug/L"}), "has a value too"),
        (lambda: pond(variability={"water_concentration": {"gsd": 2}}), "under [uncertainty]"),
        (lambda: pond(uncertainty={"water_concentration": {"gsd": 2, "median": "1 ug/L"}}), "orders, gsd or cv"),
        (lambda: pond(series={"water_concentration": {}}), "has no file"),
        (lambda: pond(series={"fish_lc50": "pond.csv"}), "a series cannot give this"),
        (lambda: pond(series={"water_concentration": {"data": "pond.csv", "colum": "x"}}), "did you mean column"),
        (lambda: pond() | {"model": "level1"}, 'use model = "aquatic"'),
        (lambda: soil({"averaging_period": "2.5 d"}), "whole number of days"),
        (lambda: soil(porewater_concentration=daily(first=1971)), "series of the same years"),
        (lambda: soil(soil_concentration=daily()), "ug/L"),
    ],
)
def test_what_has_no_meaning_is_refused(make, said):
    assert said in refusal(make())

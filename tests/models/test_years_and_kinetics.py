"""Carry-over from year to year and the kinetic worm, as a scenario uses them."""

import json
import math

import numpy as np
import pytest
from helpers import RQ, SCREENING, WORM_TOML, doubts_of, one, screened, worm, write
from pytest import approx
from scipy import stats

import fugunc

SOIL = 10 / (5 * 1.3)  # mg/kg after one application
RESIDUE = SCREENING * 10  # at equilibrium with that
RATES = {"worm_elimination_rate": "0.2 1/d", "worm_metabolism_rate": "0.05 1/d"}
THREE = {"applications": 3, "application_interval": "14 d", "half_life_soil": "200 d", "averaging_period": "21 d"}
TILLED = THREE | {"years_of_use": 5, "tillage_depth": "20 cm"}
NO_RATE = {"application_rate": None, "depth": None}
QUICK = {"samples": 256, "sensitivity": False, "robustness": False}
CONCENTRATIONS = [f"{where}_concentration{mean}" for where in ("soil", "worm") for mean in ("", "_twa")]


def use(*inputs, **tables):
    merged = {name: value for each in inputs for name, value in each.items()}
    return worm(merged, **tables) | {"analysis": {}}


def in_applications(scenario):
    found = screened(scenario)
    return [found[name] / unit for name, unit in zip(CONCENTRATIONS, (SOIL, SOIL, RESIDUE, RESIDUE), strict=True)]


def outside_model(scenario):
    return {subject for code, subject in doubts_of(scenario) if code == "outside-model"}


def warnings_of(scenario):
    return {(each.code, each.subject) for each in fugunc.load(scenario).cases[0].warnings}


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({"half_life_soil": "1000 d", "years_of_use": math.inf}, [4.47365, 4.44125] * 2),
        (
            {"half_life_soil": "10 d", "worm_elimination_rate": f"{math.log(2) / 10} 1/d"},
            [1, 0.526750, 0.367879, 0.338289],
        ),
        (
            THREE | RATES | {"half_life_soil": "10 d", "application_interval": "7 d"},
            [1.99450, 1.27768, 1.18386, 0.974044],
        ),
        (TILLED | RATES, [3.13954, 3.02802, 2.40233, 2.37061]),
    ],
)
def test_reference_values(inputs, expected):
    """From two soil layers stepped day by day, with solve_ivp for the last year. They have six digits."""
    found = in_applications(use({"averaging_period": "21 d"}, inputs))
    assert [float(f"{value:.6g}") for value in found] == expected


def test_the_limits_give_the_numbers_of_one_year_at_equilibrium():
    plain = in_applications(use(THREE))
    assert in_applications(use(THREE, {"years_of_use": 1, "tillage_depth": "20 cm"})) == plain
    assert in_applications(use(TILLED, {"tillage_depth": "1e12 cm"})) == approx(plain, rel=1e-10)
    assert in_applications(use(THREE, {"worm_elimination_rate": "1e6 1/d"})) == approx(plain, rel=1e-6)
    assert in_applications(use(TILLED, {"worm_elimination_rate": "1e6 1/d"})) == approx(
        in_applications(use(TILLED)), rel=1e-6
    )
    assert in_applications(use(TILLED, {"tillage_depth": "2 cm"})) == in_applications(use(THREE, {"years_of_use": 5}))


@pytest.mark.parametrize("no_decay", [{}, {"rate_soil": "0 1/d", "application_interval": "7 d"}])
def test_without_decay_the_years_add_up_and_the_worm_reaches_its_steady_state(no_decay):
    inputs = {"applications": 3, "years_of_use": 4, "averaging_period": "21 d"}
    assert in_applications(use(inputs, no_decay, RATES)) == approx([12, 12, 9.6, 9.6])


@pytest.mark.parametrize(
    ("inputs", "subject", "words"),
    [
        ({"years_of_use": 0}, "years_of_use", "at least 1"),
        ({"years_of_use": 1001}, "years_of_use", "inf for the plateau"),
        ({"years_of_use": 2.5}, "years_of_use", "whole number"),
        ({"years_of_use": -math.inf}, "years_of_use", "not a finite"),
        ({"applications": math.inf}, "applications", "not a finite"),
        ({"years_of_use": "inf"}, "years_of_use", "no plateau"),
        ({"years_of_use": "inf", "rate_soil": "0 1/d"}, "years_of_use", "no plateau"),
        ({"tillage_depth": "0 cm"}, "tillage_depth", "above 0"),
        (TILLED | {"application_interval": "122 d"}, "application_interval", "years_of_use above 1"),
        ({"worm_elimination_rate": "0 1/d"}, "worm_elimination_rate", "above 0"),
        (RATES | {"worm_metabolism_rate": "-1 1/d"}, "worm_metabolism_rate", "at least 0"),
        ({"worm_metabolism_rate": "1 1/d"}, "worm_metabolism_rate", "needs worm_elimination_rate"),
    ],
)
def test_refusals(inputs, subject, words):
    with pytest.raises(fugunc.InputError, match=words) as caught:
        fugunc.load(use(inputs))
    (problem,) = caught.value.problems
    assert problem.subject == subject
    assert problem.remedy
    assert ("inputs", subject) in [place.keys for place in problem.places]


def test_the_years_take_no_distribution():
    with pytest.raises(fugunc.InputError, match="years_of_use cannot have a distribution"):
        fugunc.load(use(TILLED, uncertainty={"years_of_use": {"dist": "empirical", "values": [2, 3]}}))


def test_a_draw_whose_applications_overrun_the_year_is_refused():
    interval = {"dist": "uniform", "min": "10 d", "max": "130 d"}
    with pytest.raises(fugunc.InputError, match="in some draws applications × application_interval is above 365"):
        fugunc.run(use(TILLED, uncertainty={"application_interval": interval}), **QUICK)


def test_warnings_about_the_years():
    assert not warnings_of(use(TILLED, RATES))
    assert not warnings_of(use(THREE, {"years_of_use": 1}))
    assert ("tillage-without-years", "tillage_depth") in warnings_of(use(TILLED, {"years_of_use": 1}))
    assert not warnings_of(use(TILLED, {"averaging_period": "337 d"}))
    assert warnings_of(use(TILLED, {"averaging_period": "338 d"})) == {("mean-into-next-year", "averaging_period")}


def test_a_given_soil_is_the_peak_of_one_years_course():
    one_year = in_applications(use(THREE, RATES))
    scenario = use(TILLED, RATES, NO_RATE, {"soil_concentration": f"{one_year[0] * SOIL} mg/kg"})
    assert in_applications(scenario) == approx(one_year)
    assert ("given-holds-history", "years_of_use") in warnings_of(scenario)
    assert not outside_model(scenario)


def test_a_given_mean_gives_upper_bounds():
    given = {"soil_concentration": f"{2 * SOIL} mg/kg", "soil_concentration_twa": f"{SOIL} mg/kg"}
    scenario = use(THREE, RATES, NO_RATE, given)
    assert in_applications(scenario) == approx([2, 1, 1.6, 0.8])
    assert ("residue-upper-bound", "worm_elimination_rate") in warnings_of(scenario)


@pytest.mark.parametrize("period", [{}, {"averaging_period": "21 d"}])
def test_a_series_gives_upper_bounds(period):
    yearly = {"1": list(range(11, 31)), "21": list(range(10, 30))}
    series = {"soil_concentration": {"yearly": yearly, "unit": "mg/kg", "start": "1961-01-01"}}
    inputs = NO_RATE | period | {"half_life_soil": "10 d", "years_of_use": 5}
    scenario = use(inputs, RATES, series=series)
    assert screened(scenario)[RQ] == approx(0.8 * screened(use(inputs, series=series))[RQ])
    expected = {("residue-upper-bound", "worm_elimination_rate"), ("given-holds-history", "years_of_use")}
    assert expected <= warnings_of(scenario)
    assert fugunc.run(scenario, **QUICK).time_course.empty


def test_a_given_residue_wins():
    given = {"worm_concentration": "3 mg/kg"}
    assert in_applications(use(THREE, RATES, given)) == in_applications(use(THREE, given))
    assert ("given-residue", "worm_elimination_rate") in warnings_of(use(THREE, RATES, given))


def test_the_warnings_about_uptake_judge_the_equilibrium():
    slow = {"kd": "0.1 L/kg", "half_life_soil": "1 d", "worm_elimination_rate": "0.001 1/d"}
    assert ("weakly-sorbed-chemical", "worm_concentration") in warnings_of(use(slow))


@pytest.mark.parametrize("worms", [{}, RATES])
def test_the_persistence_doubt_says_what_its_remedy_gives(worms):
    inputs = THREE | worms | {"applications": 5, "application_interval": "3 d", "half_life_soil": "900 d"}
    (doubt,) = fugunc.load(use(inputs)).open_doubts(with_draws=False)
    assert "years_of_use" in doubt.remedy
    assert f"would be {screened(use(inputs, {'years_of_use': 'inf'}))[RQ]:#.3g}," in doubt.cause
    for years in (1, 10, "inf"):
        assert not outside_model(use(inputs, {"years_of_use": years}))


@pytest.mark.parametrize("written", ["inf", '"inf"', '{ value = inf, source = "Label" }'])
def test_the_plateau_is_stored_as_text_and_runs_again(written):
    text = WORM_TOML.replace("[inputs]", f'[inputs]\nhalf_life_soil = "1000 d"\nyears_of_use = {written}')
    fugunc.run(write("plateau.toml", text), **QUICK).save("out", report=False)
    stored = fugunc.open_result("out/results.nc").tree.attrs["scenario"]
    scenario = json.loads(stored, parse_constant=pytest.fail)
    assert screened(scenario)[RQ] == approx(4.47365 * SCREENING, rel=2e-6)


def test_cases_of_one_chemical_share_the_draws_of_the_rates():
    table = "name,chemical,years_of_use,worm_elimination_rate (1/d)\na,x,inf,0.2\nb,x,1,0.2\nc,y,3,0.2\n"
    spread = {"worm_elimination_rate": {"gsd": 2}}
    scenario = fugunc.load(use({"half_life_soil": "365 d"}, uncertainty=spread), cases=write("uses.csv", table))
    assert [case.screening["soil_concentration"] / SOIL for case in scenario.cases] == approx([2, 1, 1.75])
    result = fugunc.run(scenario, **QUICK)
    a, b, c = (result.draws["worm_concentration"].sel(case=name).values.ravel() for name in "abc")
    assert stats.spearmanr(a, b).statistic == approx(1)
    assert abs(stats.spearmanr(a, c).statistic) < 0.3
    assert [case.screening["years_of_use"] for case in fugunc.load(result.scenario).cases] == [math.inf, 1, 3]


def test_the_time_course_of_one_application():
    """With equal rates k, the residue is k t exp(-k t)."""
    scenario = use({"rate_soil": "0.1 1/d", "worm_elimination_rate": "0.1 1/d"}, uncertainty={"kow": {"gsd": 2}})
    course = fugunc.run(scenario, **QUICK).time_course
    time = course["time"].to_numpy()
    expected = RESIDUE * 0.1 * time * np.exp(-0.1 * time)
    assert set(course["compartment"]) == {"worms"}
    assert course["screening"].to_numpy() == approx(expected)
    assert course["p95"].to_numpy() == approx(expected * 2**1.645, rel=0.05)
    assert fugunc.run(use(THREE), **QUICK).time_course.empty


def test_the_assumptions_follow_what_is_in_use():
    def assumptions(*inputs):
        return " ".join(json.loads(fugunc.run(use(*inputs), **QUICK).tree.attrs["about"])["assumptions"])

    plain, refined = assumptions(THREE), assumptions(TILLED, RATES)
    assert "neither metabolise" in plain
    assert "neither metabolise" not in refined
    for words in ("every 365 days", "one compartment"):
        assert words in refined
        assert words not in plain


def test_the_rate_that_passes_is_that_of_every_application_in_every_year():
    spread = {"worm_elimination_rate": {"gsd": 2}, "half_life_soil": {"gsd": 1.5}}
    settings = QUICK | {"samples": 4096}
    (factor,) = fugunc.run(use(TILLED, RATES, uncertainty=spread), **settings).overall["rate_factor"]
    lowered = use(TILLED, RATES, {"application_rate": f"{factor} kg/ha"}, uncertainty=spread)
    (chance,) = fugunc.run(lowered, **settings).overall["p_any"]
    assert chance == approx(0.05, abs=0.01)


def test_sobol_indices_find_the_rate_that_matters():
    """Without decay the residue is ke / (ke + km), which for km far above ke is a plain ratio."""
    rates = {"worm_elimination_rate": "0.001 1/d", "worm_metabolism_rate": "100 1/d"}
    spread = {"worm_elimination_rate": {"gsd": 4}, "worm_metabolism_rate": {"gsd": 2}}
    indices = fugunc.run(worm(rates, uncertainty=spread), samples=256, robustness=False).sensitivity
    assert one(indices, scale="log10", input="worm_elimination_rate").s1 == approx(0.8, abs=0.02)

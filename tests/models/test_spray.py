"""Spray that lands on water or soil at Level IV."""

import numpy as np
import pytest
from helpers import level, one, screened, write
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

import fugunc
from fugunc.models import formulas
from fugunc.models.fugacity import kinetics
from fugunc.models.fugacity.network import Network
from fugunc.report.lookup import Lookup

REFERENCE = {
    "application_rate": "1 kg/ha",
    "koc": "1000 L/kg",
    "henry": "1e-6 atm m3/mol",
    "half_life_air": "1 d",
    "half_life_water": "5 d",
    "half_life_sediment": "50 d",
    "lc50": "0.1 mg/L",
}
FOR_AEROSOL = {"kow": 1000, "vapor_pressure": "0.01 Pa", "melting_point": "330 K"}
REPEATED = {"applications": 3, "application_interval": "7 d"}
QUICK = {"samples": 256, "sensitivity_samples": 256}


def forest(inputs=(), **tables):
    return {"model": "level4", "inputs": REFERENCE | dict(inputs)} | tables


def region(inputs=(), **tables):
    return forest(FOR_AEROSOL | dict(inputs), options={"environment": "eqc"}, **tables)


def uniform(low, high):
    return {"dist": "uniform", "min": low, "max": high}


def test_the_reference_values():
    """They were found by eigenvectors and by solve_ivp."""
    assert screened(forest())["water_peak"] == approx(0.00762579, abs=5e-9)
    found = screened(forest({"spray_to_water": 0.04}))
    assert found["water_peak"] == approx(0.0222489, abs=5e-8)
    assert found["water_peak_time"] == approx(1.109, abs=5e-4)
    assert found["water_twa"] == approx(0.0205716, abs=5e-8)
    assert found["sediment_peak"] == approx(0.161452, abs=5e-7)


@pytest.mark.parametrize(("place", "shares"), [(forest, ["water"]), (region, ["water", "soil"])])
def test_shares_of_0_change_no_number(place, shares):
    without = screened(place(REPEATED))
    found = screened(place(REPEATED | {f"spray_to_{name}": 0 for name in shares}))
    assert {name: found[name] for name in without} == without
    assert not [name for name in without if "spray" in name]


def test_water_can_peak_at_the_moment_of_the_last_application():
    once = screened(forest({"spray_to_water": 1}))
    assert (once["water_peak"], once["water_peak_time"]) == (approx(1e8 / 2e8), 0)  # 100 kg in 200,000 m3
    assert screened(forest(REPEATED | {"spray_to_water": 1}))["water_peak_time"] == 14


def test_each_share_starts_in_its_own_compartment():
    case = fugunc.load(region({"spray_to_water": 0.1, "spray_to_soil": 0.6})).cases[0]
    names = [f"{name}_course_share" for name in ("air", "water", "soil", "sediment")]
    found = case.screening_plan.evaluate(names, case.start)
    assert [found[name][0] for name in names] == approx([0.3, 0.1, 0.6, 0])


AIR, WATER, SOIL, SEDIMENT = range(4)
ROUTES = [(AIR, WATER), (WATER, AIR), (AIR, SOIL), (SOIL, AIR), (SOIL, WATER), (WATER, SEDIMENT), (SEDIMENT, WATER)]
RATES = st.sampled_from([0.0, 0.3, 0.3, 1e-7, 1e4]) | st.floats(-2, 1).map(lambda power: 10**power)
SHARES = st.sampled_from([0.0, 1.0]) | st.floats(0.001, 0.999)


@settings(max_examples=20, derandomize=True)
@given(
    transfers=st.lists(RATES, min_size=7, max_size=7),
    losses=st.lists(RATES, min_size=4, max_size=4),
    on_water=SHARES,
    of_rest_on_soil=SHARES,
    count=st.integers(1, 4),
    interval=st.sampled_from([0.7, 3.0, 9.0]),
)
@example([0.3] * 7, [0.3] * 4, 0.2, 0.5, 3, 3.0)
@example([0.0] * 7, [0.0] * 4, 0.2, 0.5, 3, 3.0)
@example([0.01, 0, 0, 0, 0.3, 1, 0.01], [1, 0.1, 0.01, 0.1], 0.02, 0.9, 2, 9.0)  # water falls, and runoff lifts it
def test_the_solution_agrees_with_a_stiff_solver(transfers, losses, on_water, of_rest_on_soil, count, interval):
    dose = np.array([(1 - on_water) * (1 - of_rest_on_soil), on_water, (1 - on_water) * of_rest_on_soil, 0, 0])
    matrix = -np.diag([*losses, 0.0])
    matrix[-1, WATER] = 1  # the last row integrates the water
    for (origin, to), rate in zip(ROUTES, transfers, strict=True):
        matrix[to, origin] += rate
        matrix[origin, origin] -= rate
    starts, windows, horizon = interval * np.arange(count), (1, 4, 21), 1e4
    solver = {"method": "Radau", "jac": matrix, "dense_output": True, "rtol": 1e-7, "atol": 1e-12}
    once = solve_ivp(lambda _, state: matrix @ state, (0, 2 * horizon), dose, **solver).sol

    def at(times):
        return sum(once(np.maximum(times - start, 0)) * (times >= start) for start in starts)

    def agrees(found, curve):
        """A curve that is at its highest at the horizon may go on rising."""
        still_rising = curve[-1] >= curve.max() * (1 - 1e-6)
        return found == approx(curve.max(), rel=5e-4, abs=1e-9) or (still_rising and curve.max() < found <= count)

    network = Network(np.ones(4), np.array(losses), dict(zip(ROUTES, np.array(transfers), strict=True)))
    sprayed = network, kinetics.Dosing(np.float64(count), np.float64(interval)), dict(enumerate(dose[:4]))
    water_peak, peak_time, water_twa, sediment_peak = kinetics.peaks(*sprayed, WATER, SEDIMENT)
    means = kinetics.highest_means(*sprayed, WATER, windows)

    times = np.unique(starts[:, None] + [0, *np.geomspace(1e-7, horizon, 1500)])
    assert agrees(water_peak, at(times)[WATER])
    assert agrees(sediment_peak, at(times)[SEDIMENT])
    assert peak_time > horizon or at(np.array([peak_time]))[WATER, 0] == approx(water_peak, rel=1e-5, abs=1e-9)
    assert water_twa == means[1]
    for window, mean in zip(windows, means, strict=True):
        opens = np.unique(np.maximum([*times, *(times - window)], 0))
        assert agrees(mean, (at(opens + window)[-1] - at(opens)[-1]) / window)
    course = np.array(kinetics.over_time(*sprayed, duration=30.0, points=31))
    assert course == approx(at(np.arange(31.0))[:4], rel=1e-5, abs=1e-8)


def refused(action, scenario, **options):
    with pytest.raises(fugunc.InputError) as caught:
        action(scenario, **options)
    (problem,) = caught.value.problems
    assert problem.place and problem.remedy
    return problem


def test_more_than_the_whole_dose_is_refused():
    problem = refused(fugunc.load, region({"spray_to_water": 0.5, "spray_to_soil": 0.6}))
    assert (problem.code, problem.subject) == ("impossible-state", "spray_to_water")
    assert "spray_to_water and spray_to_soil add up to 1.1," in problem.cause
    assert screened(region({"spray_to_water": "7 %", "spray_to_soil": "93 %"}))["spray_to_air"] == approx(0)


def test_more_than_the_whole_dose_is_refused_in_a_draw():
    scenario = region({"spray_to_soil": 0.5}, uncertainty={"spray_to_water": uniform(0.1, 0.6)})
    assert "in some draws spray_to_water and spray_to_soil add up" in refused(fugunc.run, scenario, samples=256).cause


@pytest.mark.parametrize(
    "scenario", [forest({"spray_to_soil": 0.5}), forest(uncertainty={"spray_to_soil": uniform(0, 1)})]
)
def test_the_forest_has_no_soil_to_spray(scenario):
    problem = refused(fugunc.load, scenario)
    assert (problem.code, problem.subject) == ("refused-input", "spray_to_soil")


def test_a_steady_level_says_that_it_takes_no_share():
    assert "unused-input" in [note.code for note in fugunc.load(level(3, {"spray_to_water": 0.1})).notices]


def test_each_case_of_a_table_has_its_own_share():
    table = write("uses.csv", "name,spray_to_water\noverspray,0.04\nbuffer,\n")
    cases = fugunc.load(forest({"spray_to_water": 0}, cases=str(table))).cases
    assert [case.screening["water_peak"] for case in cases] == approx([0.0222489, 0.00762579], rel=3e-6)


def test_an_uncertain_share_has_its_index_and_its_assumption():
    """Nothing passes through the air, so the exposure is in proportion to the share."""
    inputs = {"henry": "1e-15 atm m3/mol", "water_air_area": "1e-6 m2", "spray_to_water": 0.5}
    result = fugunc.run(forest(inputs, uncertainty={"spray_to_water": uniform(0, 1)}, analysis=QUICK))
    assert one(result.summary, output="water_peak").mean == approx(0.25, rel=0.01)
    indices = result.sensitivity.query("output == 'lethality_index' and threshold.isna()")
    assert len(indices) and indices.st.to_numpy() == approx(1, abs=0.15)
    about = Lookup.of(result).about
    said = " ".join(about.assumptions)
    assert "start where they land" in said and "None falls straight on water" not in said
    assert not [each.label for each in about.quantities.values() if "_" in each.label]


def test_the_rate_that_passes_is_that_of_every_application():
    def run(rate):
        inputs = REPEATED | {"spray_to_water": 0.04, "application_rate": f"{rate} kg/ha"}
        return fugunc.run(forest(inputs, uncertainty={"spray_to_water": {"gsd": 1.5}}, analysis=QUICK))

    factor = run(1).overall.rate_factor.item()
    assert factor < 0.9
    assert run(factor).overall.rate_factor.item() == approx(1, rel=0.02)


def test_the_report_says_whether_the_dose_is_split():
    def sentence(scenario):
        return formulas.in_words(fugunc.load(scenario).cases[0].screening_plan.steps["water_peak_share"].formula, {})

    assert "shares of the spray" in sentence(forest({"spray_to_water": 0.04}))
    assert "spray" not in sentence(forest())


def test_the_doubt_on_yearly_use_follows_where_the_spray_lands():
    """Persistent in soil alone: what falls on water is gone in a year, and what falls on soil builds up."""

    def doubted(**shares):
        inputs = {"half_life_soil": "2000 d", "koc": "1e4 L/kg", "henry": "1e-9 atm m3/mol"}
        return [each.subject for each in fugunc.load(region(inputs | shares)).cases[0].doubts]

    assert "half_life_soil" in doubted(spray_to_soil=1)
    assert "half_life_soil" not in doubted(spray_to_water=1)

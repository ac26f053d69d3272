"""A spread that does not reach the answer is a doubt, and a spare entry of a set is none."""

import math

import pytest
from helpers import RQ, doubtful, doubts_of, level, one, worm
from pytest import approx
from scipy import stats

import fugunc


def lost(scenario):
    return {subject for code, subject in doubts_of(scenario) if code == "lost-spread"}


def run(scenario):
    return fugunc.run(scenario, sensitivity=False)


def test_a_run_in_which_nothing_varies_is_not_called_probabilistic():
    scenario = doubtful("no-spread")
    assert doubts_of(scenario) == {("lost-spread", "rq_fish_chronic")}
    report = (run(scenario).save("out") / "report.html").read_text("utf-8")
    assert "probabilistic" not in report.lower() and "The chance that the fish" not in report

    mended = run(scenario | {"uncertainty": {"fish_noaec": {"orders": 0.3}}})
    assert mended.doubts.empty
    assert mended.overall["p_any"].item() == approx(stats.norm.cdf(math.log10(0.95) / (0.3 / 1.96)), abs=0.001)


def test_screen_loses_no_spread():
    assert fugunc.screen(doubtful("no-spread"), strict=True)["rq_fish_chronic"].item() == approx(0.95)


def test_only_an_output_with_a_counted_level_needs_a_spread():
    scenario = doubtful("no-spread-one-output")
    assert doubts_of(scenario) == {("lost-spread", "rq_worm_chronic_soil")}
    assert not doubts_of(scenario | {"goal": {"leave_out": ["rq_worm_chronic_soil"]}})
    assert lost(scenario | {"thresholds": {"soil_concentration": "3 mg/kg"}}) == {
        "rq_worm_chronic_soil",
        "soil_concentration",
    }


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_each_level_model_needs_a_spread(number):
    assert lost(level(number)) == {"lethality_index"}
    assert not lost(level(number, distributions=["literature-1-order"]))


def test_a_given_kd_mutes_the_soils_of_cropland():
    scenario = doubtful("kd-mutes-cropland")
    assert doubts_of(scenario) == {("lost-spread", "kd")}
    del scenario["inputs"]["organic_carbon"]
    assert doubts_of(scenario) == {("lost-spread", "kd")}
    assert lost(scenario | {"distributions": ["cropland", "literature-1-order"]}) == {"kd"}
    assert not doubts_of(scenario | {"variability": {"kd": {"gsd": 1.9}}})

    del scenario["inputs"]["kd"]
    scenario["inputs"] |= {"koc": "1000 L/kg", "organic_carbon": 0.02}
    mended = run(scenario)
    assert mended.doubts.empty and mended.overall["p_any"].item() == approx(0.653, abs=0.002)


def test_a_given_concentration_mutes_what_it_could_be_computed_from():
    sets = {"distributions": ["literature-1-order", "field-soil"]}
    measured = {"soil_concentration": "1.5 mg/kg"}
    assert lost(worm(measured, **sets)) == {"soil_concentration"}
    # With no rate there is no other way to the soil, and the set's depth is a spare entry.
    assert not lost(worm(measured | {"application_rate": None, "depth": None}, **sets))
    porewater = worm(
        {"porewater_concentration": "15 ug/L"}, options={"uptake": "porewater"}, distributions=["measured"]
    )
    assert lost(porewater) == {"porewater_concentration"}


def test_a_spread_that_would_move_next_to_nothing_is_no_loss():
    given = {"porewater_concentration": "15 ug/L", "henry": "1e-7 atm m3/mol"}
    scenario = worm(given, options={"uptake": "two-route"}, distributions=["literature-1-order"])
    assert not lost(scenario)
    scenario["inputs"]["henry"] = "10 atm m3/mol"
    assert lost(scenario) == {"porewater_concentration"}


def test_a_given_henrys_constant_mutes_the_vapour_pressure():
    properties = {"vapor_pressure": "0.01 Pa", "solubility": "30 mg/L"}
    spreads = {"description": "a set", "uncertainty": {name: {"orders": 1} for name in ("vapor_pressure", "koc")}}
    assert lost(level(1, properties, distributions=[spreads])) == {"henry"}
    assert not lost(level(1, properties | {"henry": None}, distributions=[spreads]))


@pytest.mark.parametrize("uptake", ["porewater", "two-route"])
def test_an_error_on_one_column_of_a_series(uptake):
    scenario = doubtful("series-error-one-column") | {"options": {"uptake": uptake}}
    assert doubts_of(scenario) == {("lost-spread", "porewater_concentration")}
    scenario["uncertainty"]["porewater_concentration"] = {"gsd": 2}
    assert not doubts_of(scenario)
    if uptake == "porewater":
        years = scenario["series"]["porewater_concentration"]["yearly"]["1"]
        chances = [stats.norm.cdf(math.log(3000 * 0.01 * each / 1000 / 4) / math.log(2)) for each in years]
        assert one(run(scenario).exceedance, output=RQ).probability == approx(sum(chances) / len(years), abs=0.002)


def test_a_goal_on_a_share_needs_variability():
    scenario = doubtful("share-without-sites")
    assert doubts_of(scenario) == {("lost-spread", RQ)}
    assert not doubts_of(scenario | {"variability": {"kd": {"gsd": 1.5}}})


def test_an_untreated_control_needs_no_spread():
    cases = [{"name": "treated"}, {"name": "control", "application_rate": "0 kg/ha"}]
    assert not lost(worm(uncertainty={"application_rate": {"gsd": 1.2}}, cases=cases))


def test_a_model_of_your_own_needs_a_spread():
    outputs = [fugunc.Output("rq", thresholds=[1])]
    model = fugunc.Model(lambda dose: dose / 2, [fugunc.Input("dose")], outputs)
    assert lost({"model": model, "inputs": {"dose": 1}}) == {"rq"}

"""A chemical that takes another's value is a doubt. The uses of one chemical share theirs."""

import pytest
from helpers import RQ, doubtful, doubts_of, level, one, worm, write
from pytest import approx

import fugunc

SPREAD = {"uncertainty": {"kow": {"orders": 0.5}}}


def borrowed(scenario):
    found = {}
    for case in fugunc.load(scenario).cases:
        if subjects := {doubt.subject for doubt in case.doubts if doubt.code == "borrowed-value"}:
            found[case.name] = subjects
    return found


def test_an_empty_cell_takes_another_chemicals_toxicity():
    scenario = doubtful("borrowed-value")
    assert borrowed(scenario) == {"alpha": {"bird_noaec"}, "beta": {"bird_noaec"}}
    write("borrowed-value.csv", "name,kow,kd (L/kg),bird_noaec (mg/kg)\nalpha,3000,20,200\nbeta,8000,30,2\n")
    result = fugunc.run(scenario, sensitivity=False)
    assert result.doubts.empty
    assert one(result.exceedance, case="beta", output=RQ).probability == approx(0.953, abs=0.001)


@pytest.mark.parametrize(
    ("table", "subjects"),
    [
        ("name,kow\na,1e4\nb,2e4\n", {"kd", "bird_noaec"}),
        ("name,bird_noaec (ppm)\na,\nb,20\n", {"kow", "kd", "bird_noaec"}),
        ("name,chemical,depth (cm)\na,x,5\nb,y,10\n", {"kow", "kd", "bird_noaec"}),
        ("name,chemical,kow\na,x,1e4\nb,X,2e4\n", None),
        ("name,application_rate (kg/ha),kd (L/kg)\na,1,\nb,2,80\n", None),
    ],
)
def test_what_tells_chemicals_from_uses(table, subjects):
    assert borrowed(worm(cases=write("cases.csv", table), **SPREAD)).get("a") == subjects


def test_cases_in_the_scenario_and_in_another_model():
    cases = [{"name": "a", "log_kow": 2.3}, {"name": "b", "log_kow": 3, "lc50": "1 mg/L"}]
    found = borrowed(level(1, cases=cases))
    assert "lc50" in found["a"] and "lc50" not in found["b"] and "koc" in found["b"]


def test_a_value_that_no_output_rests_on_is_not_borrowed():
    table = write("cases.csv", "name,kow,kd (L/kg),bird_noaec (ppm)\na,1e4,50,10\nb,2e4,60,20\n")
    assert not doubts_of(worm({"melting_point": "300 K"}, cases=table, **SPREAD))

"""Endpoints that are limits. In limit-endpoint, RQ = 15 × soil / LD50, with Kow known within half an order."""

import warnings

import pytest
from helpers import DATA, ORDER, chance_over, doubtful, level, one, refusal, worm, write

import fugunc
from fugunc.report.lookup import Lookup
from fugunc.report.sentences import opening

RQ = "rq_robin_acute_dose"
FILE = DATA / "doubts" / "limit-endpoint.toml"
QUICK = ["--no-sensitivity", "--no-report", "--samples", "1024"]


def scenario(**inputs):
    found = doubtful("limit-endpoint")
    found["inputs"] |= inputs
    return found


def run(source):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return fugunc.run(source, samples=2048, sensitivity=False)


def doubted(result):
    rows = result.doubts[result.doubts.code == "limit-value"]
    return list(zip(rows.case, rows.subject, strict=True))


def said(result):
    return " ".join(opening.lines(Lookup(result.tree)))


def test_an_upper_bound_is_doubted_only_where_it_fails():
    result = run(scenario())
    assert one(result.summary, case="low", output=RQ).screening == pytest.approx(0.015)
    assert one(result.overall, case="low").verdict == "met"
    row = one(result.exceedance, case="high", output=RQ, threshold=0.1)
    assert row.probability == pytest.approx(chance_over(0.1, 0.5 * ORDER, 0.075), abs=0.005)
    assert "an upper bound" in row.note
    assert doubted(result) == [("high", "bird_ld50")]
    assert "is at most 31" in said(result)
    assert "screening value is at most 0.0750" in said(result)
    assert one(result.input_summary, case="low", input="bird_ld50").written == ">2000 mg/kg"
    assert doubted(run(result.scenario)) == doubted(result)


def test_a_lower_bound_never_gives_a_plain_met_nor_a_rate():
    result = run(scenario(bird_ld50="<2000 mg/kg"))
    assert ("low", "bird_ld50") in doubted(result)
    assert "No rate can be promised" in said(result)
    assert doubted(run(scenario(bird_ld50="<0.1 mg/kg"))) == []  # it fails at every level, and can only be worse


def test_a_value_with_no_spread_is_called_a_bound_too():
    assert "It rests on a limit, and is an upper bound." in said(run(scenario() | {"uncertainty": {}}))


def test_the_doubt_can_be_confirmed_and_a_level_left_out_raises_none():
    confirmed = [{"code": "limit-value", "subject": "bird_ld50", "reason": "The limit dose."}]
    assert list(run(scenario() | {"confirmed": confirmed}).overall.doubts) == [0, 0]
    assert doubted(run(scenario() | {"goal": {"leave_out": [RQ]}})) == []


def test_a_distribution_of_its_own_takes_the_place_of_the_limit():
    source = scenario()
    source["uncertainty"]["bird_ld50"] = {"dist": "uniform", "min": "100 mg/kg", "max": "200 mg/kg"}
    result = run(source)
    assert doubted(result) == []
    assert "the screening value is an upper bound" in one(result.summary, case="low", output=RQ).note


@pytest.mark.parametrize(("sign", "kept"), [("> ", ">"), (">=", "≥"), ("≥", "≥"), ("<", "<"), ("<= ", "≤"), ("≤", "≤")])
def test_a_sign_is_read_in_a_cell_and_beside_it(sign, kept):
    for table in (f"bird_noaec (mg/kg)\na,{sign}2150\nb,7", f"sign,bird_noaec (mg/kg)\na,{sign},2150\nb,=,7"):
        cases = fugunc.load(worm({"bird_noaec": None}), cases=write("t.csv", f"name,{table}")).cases
        assert [case.given["bird_noaec"].written for case in cases] == [f"{kept}2150 mg/kg", "7 mg/kg"]


def test_what_cannot_be_a_limit_is_refused():
    assert "only for a toxicity endpoint" in refusal(worm({"kd": ">100 L/kg"}))
    assert "rough value" in refusal(worm({"bird_noaec": "~10 mg/kg"}))
    assert "contradicts" in refusal(worm(), cases=write("t.csv", "name,sign,bird_noaec (mg/kg)\na,>,<5"))


def test_a_limit_that_no_output_rests_on_is_passed_over():
    with pytest.warns(match="no output rests on it"):
        (case,) = fugunc.load(worm(), cases=write("t.csv", "name,kow,mammal_ld50 (mg/kg)\na,1e5,>2000")).cases
    assert "mammal_ld50" not in case.given


def bounds_of(source):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return {name: each.attrs["bound"] for name, each in fugunc.screen(source).items() if "bound" in each.attrs}


def test_a_derived_endpoint_and_a_fugacity_level_follow():
    source = worm({"mammal_noaec": "<400 mg/kg"}, {"outputs": ["rq_mammal_15g_chronic_dose", "rq_bird_chronic_diet"]})
    source["options"]["derive_noael"] = True
    assert bounds_of(source) == {"rq_mammal_15g_chronic_dose": "lower"}
    assert "upper" in bounds_of(level(1, {"lc50": ">1 mg/L"})).values()


def test_the_ranking_says_which_hazard_is_a_bound():
    cases = [{"name": "exact"}, {"name": "limit", "lc50": ">1 mg/L"}]
    ranking = run(level(1, cases=cases, options={"benchmark": "exact"})).ranking
    assert list(ranking.note) == [
        "the benchmark",
        "its hazard is an upper bound, as only a limit is known for the LC50",
    ]


def test_the_direction_comes_from_the_model():
    def function(load, noec, lc50):
        return {"rq": load / noec, "margin": noec / load, "both": load / noec + load / lc50, "exposure": load}

    inputs = [fugunc.Input("load"), fugunc.Input("noec", of_chemical=True), fugunc.Input("lc50")]
    model = fugunc.Model(function, inputs, [fugunc.Output(name) for name in ("rq", "margin", "both", "exposure")])
    source = {"model": model, "inputs": {"load": 1, "noec": ">4", "lc50": "<9"}}
    assert bounds_of(source) == {"rq": "upper", "margin": "lower", "both": "neither"}


def test_the_commands_print_bounds(cli, tmp_path):
    assert "<0.01500" in cli("screen", FILE, "--strict").stdout
    as_csv = cli("screen", FILE, "--csv")
    assert "<" not in as_csv.stdout
    assert "an upper bound" in as_csv.stderr
    assert "<0.0750" in cli("run", FILE, *QUICK).stdout
    assert cli("run", FILE, *QUICK, "--strict", "--out", tmp_path / "strict").exit_code == 2
    assert not (tmp_path / "strict").exists()

    lower = write("lower.toml", FILE.read_text().replace(">2000", "<2000"))
    for command in ("screen", "check"):
        refused = cli(command, lower, "--strict")
        assert refused.exit_code == 2
        assert "[limit-value: bird_ld50]" in refused.stderr

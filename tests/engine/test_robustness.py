"""Each row is set against a run with that change written by hand, and each sentence against the runs that it names."""

import os
from pathlib import Path

import pandas as pd
import pytest
from helpers import DATA, KOW_WITH_KD, ORDER, RQ, SCREENING, WORM_TOML, chance_over, level, one, tables, worm, write
from pytest import approx
from scipy import stats

import fugunc

pytestmark = pytest.mark.filterwarnings("ignore::fugunc.FuguncWarning")
HALVED, DOUBLED, REMOVED = "assumed widths halved", "assumed widths doubled", "assumed correlations removed"
IN_WORDS = {
    "uptake = two-route": "uptake from both soil and pore water",
    "uptake = porewater": "uptake from pore water alone",
    "uptake = jager": "Jager's equation for uptake",
    HALVED: "assumed spreads halved",
    DOUBLED: "assumed spreads doubled",
}
BOTH, WATER, JAGER, NARROWER, WIDER = IN_WORDS.values()
FORMS = ("two-route", "porewater", "jager")
SENTENCE_STARTS = ("The verdict", "Each case's verdict", "Other assumptions")
QUICK = {"samples": 2048, "sensitivity": False, "draws": False}
NESTED = {"outer_samples": 256, "inner_samples": 64}


def robust(scenario, **options):
    return fugunc.run(scenario, robustness=True, **QUICK | options)


def sentence(result):
    (line,) = (line for line in repr(result).splitlines() if line.startswith(SENTENCE_STARTS))
    return line


def assert_equal(result, change, by_hand):
    rows, again = result.robustness.query("change == @change"), fugunc.run(by_hand, **QUICK)
    assert len(rows) == len(again.exceedance) > 0
    for row in rows.itertuples():
        key = {"case": row.case, "output": row.output, "threshold": row.threshold}
        chance, call = one(again.exceedance, **key), one(again.verdict, **key)
        assert chance.low <= row.probability <= chance.high
        assert call.low <= row.p_met <= call.high and row.verdict == call.verdict


def nested_worm(goal, width=1.0, uptake="soil", correlated=True):
    measured = {"between": ["kd", "bird_noaec"], "rank": 0.3, "source": "a study"}
    return worm(
        {"bird_noaec": "40 mg/kg"},
        NESTED,
        options={"uptake": uptake},
        goal=goal,
        uncertainty={
            "kow": {"orders": width},
            "kd": {"orders": 0.7 * width, "source": "An Assumption"},
            "bird_noaec": {"orders": 0.3, "source": "a study"},
        },
        variability={"depth": {"gsd": 1.5**width}},
        correlations=[measured, *(KOW_WITH_KD if correlated else [])],
        cases=[{"name": "a"}, {"name": "b", "kow": 3e4, "variability": {"depth": {"gsd": 3**width}}}],
    )


@pytest.mark.parametrize("goal", [{"chance": 0.1}, {"share": 0.1, "confidence": 0.8}])
def test_each_row_equals_a_run_with_that_change(goal):
    result = robust(nested_worm(goal))
    by_hand = {f"uptake = {form}": nested_worm(goal, uptake=form) for form in FORMS}
    by_hand |= {HALVED: nested_worm(goal, 0.5), DOUBLED: nested_worm(goal, 2)}
    by_hand |= {REMOVED: nested_worm(goal, correlated=False)}
    assert set(result.robustness["change"]) == set(by_hand)  # Kow and Kd are correlated already
    for change, scenario in by_hand.items():
        assert_equal(result, change, scenario)


def depth(dist, **lengths):
    return {"depth": {"dist": dist} | {key: f"{value} cm" for key, value in lengths.items()}}


@pytest.mark.parametrize(
    ("stated", "doubled"),
    [
        (depth("uniform", min=6, max=9), depth("uniform", min=4.5, max=10.5)),
        (depth("loguniform", min=4, max=16), depth("loguniform", min=2, max=32)),
        (depth("normal", mean=7, sd=1, min=3), depth("normal", mean=7, sd=2, min=3)),
        (depth("triangular", min=6, mode=7, max=8), depth("triangular", min=5, mode=7, max=9)),
        (depth("lognormal", p5=4, p95=9), depth("lognormal", p5=8 / 3, p95=13.5)),
        ({"log_kow": {"dist": "normal", "sd": 0.2}}, {"log_kow": {"dist": "normal", "sd": 0.4}}),
        (
            {"kow": {"dist": "loglogistic", "shape": 4, "scale": 1e5}},
            {"kow": {"dist": "loglogistic", "shape": 2, "scale": 1e5}},
        ),
        (
            {"kow": {"dist": "empirical", "values": [8e4, 1e5, 2e5], "source": "assumed"}},
            {"kow": {"dist": "empirical", "values": [6.4e4, 1e5, 4e5]}},
        ),
    ],
)
def test_a_width_is_doubled_as_a_user_would(stated, doubled):
    levels = {RQ: [0.9, 1, 1.2, 2]}
    result = robust(worm(uncertainty=stated, thresholds=levels))
    assert_equal(result, DOUBLED, worm(uncertainty=doubled, thresholds=levels))
    rows = result.robustness.query("change == @DOUBLED")
    assert (rows["probability"] - rows["stated_probability"]).abs().max() > 0.05


def test_a_doubled_width_is_truncated_at_the_physical_bound():
    row = one(robust(worm(uncertainty=depth("uniform", min=1, max=9))).robustness, change=DOUBLED)
    # -3 to 13 cm is cut to 0 to 13, and the RQ reaches 1 below 5 cm × SCREENING.
    assert row.probability == approx(5 * SCREENING / 13, abs=0.005)
    assert row.note == "depth is truncated at the physical bound of 0 cm, which removes 19%"
    water = {"water_content": {"dist": "uniform", "min": 0.25, "max": 0.48}}
    wet = robust(worm(uncertainty=water, options={"uptake": "porewater"}))
    assert "physical bound of 0.5" in one(wet.robustness, change=DOUBLED).note


def test_a_form_that_cannot_run_is_not_assessed():
    inputs = {"application_rate": None, "depth": None, "kd": None, "porewater_concentration": "0.001 mg/L"}
    scenario = worm(inputs, options={"uptake": "porewater"}, uncertainty={"kow": {"orders": 0.2}})
    for each in (
        scenario,
        scenario | {"cases": [{"name": "a"}, {"name": "b", "kd": "9 L/kg", "soil_concentration": "0.001 mg/kg"}]},
    ):
        result = robust(each)
        row = next(result.robustness.query("change == 'uptake = soil'").itertuples())
        assert row.verdict == "not assessed" and pd.isna(row.probability) and "needs" in row.note
        assert f"could not be assessed with {BOTH}" in sentence(result)
    assert one(result.robustness, case="b", change="uptake = soil").verdict == "met"


def test_a_form_runs_without_the_entries_that_it_has_no_use_for():
    spreads = {"kow": {"orders": 1}, "lipid_fraction": {"gsd": 1.3}}
    linked = [{"between": ["kow", "lipid_fraction"], "rank": 0.5}]
    result = robust(worm(uncertainty=spreads, correlations=linked))
    assert_equal(result, "uptake = jager", worm(uncertainty={"kow": {"orders": 1}}, options={"uptake": "jager"}))


def test_draws_that_one_case_cannot_have_stop_no_other_and_workers_change_nothing():
    def span(low, high):
        return {"dist": "uniform", "min": low, "max": high}

    tight = {"name": "tight", "uncertainty": {"water_content": span(0.2, 0.4), "porosity": span(0.4, 0.6)}}
    scenario = worm(
        options={"uptake": "porewater"}, uncertainty={"kow": {"orders": 1}}, cases=[{"name": "a"}, tight, {"name": "z"}]
    )
    found = robust(scenario).robustness
    doubled = found.query("change == @DOUBLED")
    assert list(doubled["verdict"]) == ["not met", "not assessed", "not met"]
    assert "water_content is above porosity" in one(doubled, case="tight").note
    pd.testing.assert_frame_equal(robust(scenario, workers=2, chunk_size=3).robustness, found)


def test_what_changes_nothing_is_said():
    inputs = {"application_rate": None, "depth": None, "kd": None, "kow": None, "worm_concentration": "1 mg/kg"}
    result = robust(worm(inputs, uncertainty={"bird_noaec": {"orders": 0.5, "source": "a study"}}))
    rows = result.robustness
    assert len(rows) == 6 and rows["note"].str.startswith("unchanged").all()
    assert (rows["probability"] == result.exceedance["probability"][0]).all()
    assert sentence(result).endswith(
        "The verdict could not be put to any test. The choice of uptake does not bear on it. No assumed spread bears "
        "on it. No assumed correlation bears on it."
    )


def test_other_models_have_no_other_form():
    own = fugunc.Model(lambda x: {"y": x}, [fugunc.Input("x", "")], [fugunc.Output("y", thresholds=[10])])
    result = robust({"model": own, "inputs": {"x": 1}, "uncertainty": {"x": {"orders": 1}}})
    assert one(result.robustness, change=DOUBLED).probability == approx(chance_over(10, 2 * ORDER, 1), abs=0.005)
    for each in (result, robust(level(3, uncertainty={"koc": {"orders": 1}}))):
        assert set(each.robustness["change"]) == {HALVED, DOUBLED, REMOVED}


def test_files_are_found_again_and_must_be_the_same():
    write("cases.csv", "name,kow,lipid_fraction\na,1e5,0.03\nb,2e4,0.02\n")
    write("set.toml", '[uncertainty]\ndepth = { gsd = 2, source = "assumption" }\n')
    drawn = {"dist": "posterior", "data": DATA / "posterior-arviz-1.nc", "unit": "mL/g", "source": "assumed prior"}

    def loaded(uptake):
        scenario = worm(uncertainty={"kd": drawn}, options={"uptake": uptake})
        return fugunc.load(scenario, cases="cases.csv", distributions=["set.toml"])

    stated, by_hand = loaded("jager"), loaded("soil")
    Path("elsewhere").mkdir()
    os.chdir("elsewhere")
    result = robust(stated)
    assert_equal(result, "uptake = soil", by_hand)
    assert sentence(result).endswith("The spread of the Kd could not be changed.")
    write("../cases.csv", "name,kow\na,1\nb,2\n")
    assert "has changed since" in one(robust(stated).robustness, case="a", change="uptake = soil").note


def at_chance(chance, orders=1.0):
    """The NOAEC at which the RQ has this chance of reaching 1."""
    return {"bird_noaec": f"{10 * SCREENING * 10 ** (orders * ORDER * stats.norm.isf(chance))} mg/kg"}


@pytest.mark.parametrize(
    ("chance", "words"),
    [
        (1e-15, f"The verdict survives each change tried ({BOTH}, {WATER}, {JAGER}, "
         f"{NARROWER}, {WIDER}). No assumed correlation bears on it."),
        (0.02, f"does not survive its assumptions. The goal is not met with {BOTH} or {WIDER}."),
        (0.1, f"does not survive its assumptions. The goal is met with {NARROWER}."),
        (stats.norm.sf(2 * stats.norm.isf(0.05)),
         f"may not survive its assumptions. The goal is too close to call with {WIDER}."),
        (0.05, f"Other assumptions would settle the call. The goal is not met with {BOTH}, {JAGER} "
         f"or {WIDER}. The goal is met with {NARROWER}."),
    ],
)  # fmt: skip
def test_the_sentence_is_true_of_the_runs_that_it_names(chance, words):
    def scenario(orders=1.0, uptake="soil"):
        return worm(at_chance(chance), uncertainty={"kow": {"orders": orders}}, options={"uptake": uptake})

    result = robust(scenario())
    assert sentence(result).endswith(words)
    by_hand = {f"uptake = {form}": scenario(uptake=form) for form in FORMS}
    for change, each in (by_hand | {HALVED: scenario(0.5), DOUBLED: scenario(2)}).items():
        differs = fugunc.run(each, **QUICK).verdict["verdict"][0] != result.verdict["verdict"][0]
        assert differs == (IN_WORDS[change] in words.partition("The goal is")[2])


def test_the_sentence_names_the_cases():
    chances = {"safe": 1e-15, "narrow": 0.005, "over": 0.1}
    cases = [{"name": name} | at_chance(chance) for name, chance in chances.items()]
    assert sentence(robust(worm(uncertainty={"kow": {"orders": 1}}, cases=cases))).endswith(
        f"The verdict does not survive its assumptions in 2 cases. The goal is not met with {WIDER} (for narrow). "
        f"The goal is met with {NARROWER} (for over)."
    )


def test_the_flag_and_the_key_add_one_table_and_change_no_other(cli):
    write("flag.toml", WORM_TOML)
    write("key.toml", WORM_TOML + "robustness = true\n")
    plain = cli("run", "flag.toml", "--no-sensitivity", "--no-report", "--out", "plain")
    cli("run", "key.toml", "--no-sensitivity", "--no-report", "--out", "key")
    flag = cli("run", "flag.toml", "--no-sensitivity", "--robustness", "--out", "flag")
    made = tables("flag")
    assert made["robustness.csv"] == tables("key")["robustness.csv"]
    assert made.pop("robustness.csv").startswith(b"case,output,threshold,change,probability,verdict,")
    assert made == tables("plain")
    assert "survives" in flag.stdout and "survives" not in plain.stdout
    page = Path("flag/report.html").read_text(encoding="utf-8")
    assert f"<td>{WIDER}</td>" in page and "--robustness" in page

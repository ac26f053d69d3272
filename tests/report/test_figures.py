"""The figures of the first page and the body, and the claims of their captions."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import fugunc
from fugunc.report.figures import answer_rows, drawing
from fugunc.report.figures.selection import Selection
from fugunc.report.lookup import Lookup

INPUTS = {"kow": 1000, "kd": "10 L/kg", "application_rate": "2 kg/ha", "depth": "5 cm"}
TOXICITY = {"mammal_noaec": "10 mg/kg"}
SPREADS = {"kow": {"gsd": 1.2}, "mammal_noaec": {"gsd": 3}}


def looked_up(sensitivity_samples=128, **scenario):
    scenario = {"model": "earthworm", "inputs": INPUTS | TOXICITY, "distributions": []} | scenario
    return Lookup(fugunc.run(scenario, samples=1024, sensitivity_samples=sensitivity_samples, workers=1).tree)


def in_section(lookup, section):
    return [each for each in Selection(lookup).figures if each.section == section]


def texts(lookup, figure):
    return " ".join(re.findall(r">([^<>]+)</text>", drawing.svg(lookup, figure).decode()))


@pytest.fixture(scope="module")
def varying():
    return looked_up(sensitivity_samples=256, uncertainty=SPREADS)


def test_the_answer_has_the_range_of_a_lognormal_quotient(varying):
    (row,) = answer_rows.of(varying).rows
    factor = np.exp(stats.norm.ppf(0.95) * np.hypot(np.log(1.2), np.log(3)))
    assert (row.low, row.high) == pytest.approx((row.screening / factor, row.screening * factor), rel=0.05)
    assert (row.levels, row.remark) == ((1,), "not met")


def test_the_curve_is_shown_once_and_its_caption_reads_off_the_chance(varying):
    (curve,) = in_section(varying, "results")
    assert not in_section(varying, "exceedance")
    screening = varying.summary(varying.lead_case, varying.lead_output).screening
    chance = stats.norm.cdf(np.log(screening) / np.hypot(np.log(1.2), np.log(3)))
    stated = re.search(r"At 1, the chance is ([\d.]+)%", curve.caption)
    assert float(stated[1]) == pytest.approx(100 * chance, abs=1.5)


def test_the_drivers_are_plain_and_name_the_widest_input(varying):
    (figure,) = in_section(varying, "drivers")
    assert "The largest share is that of mammal NOAEC." in figure.caption
    assert not re.search(r"Sobol|S1|ST|_", figure.caption + texts(varying, figure))


def test_the_new_figures_are_numbered_last_and_captions_are_sentences(varying):
    figures = Selection(varying).figures
    assert [each.section for each in figures[-2:]] == ["answer", "drivers"]
    for each in figures:
        assert re.fullmatch(r"[A-Z][^_]+\. [^_]+\.", each.caption)


@pytest.mark.parametrize("inputs", [INPUTS | TOXICITY, INPUTS])
def test_there_is_an_answer_with_no_spread_and_with_no_quotient(inputs):
    lookup = looked_up(inputs=inputs)
    (figure,) = in_section(lookup, "answer")
    assert not in_section(lookup, "results") + in_section(lookup, "drivers")
    assert "90% range" not in texts(lookup, figure)
    assert ("Level of concern" in texts(lookup, figure)) == ("mammal_noaec" in inputs)


def test_a_limit_and_what_is_not_counted_are_marked():
    lookup = looked_up(inputs=INPUTS | {"mammal_noaec": ">10 mg/kg", "worm_lc50": "89 mg/kg"}, uncertainty=SPREADS)
    rows = {row.label: row for row in answer_rows.of(lookup).rows}
    assert rows["Earthworm, acute tissue RQ"].remark == "not counted"
    assert rows["Mammal, chronic diet RQ"].screening_bound == "upper"
    (figure,) = in_section(lookup, "answer")
    assert "(at most)" in texts(lookup, figure)
    assert "does not count" in figure.caption


def test_many_cases_show_the_worst_that_fit():
    Path("cases.csv").write_text("name,application_rate (kg/ha)\n" + "".join(f"Use {n},{n}\n" for n in range(1, 19)))
    inputs = {name: value for name, value in INPUTS.items() if name != "application_rate"}
    lookup = looked_up(inputs=inputs | TOXICITY, cases="cases.csv")
    assert [row.label for row in answer_rows.of(lookup).rows] == [f"Use {n}" for n in range(18, 3, -1)]
    (figure,) = in_section(lookup, "answer")
    assert "the first 15 of 18 cases" in figure.caption
    assert (figure.width, figure.height) == (6.5, 3.2)


def test_hazards_are_relative_to_the_benchmark_and_keep_their_bounds():
    Path("cases.csv").write_text("name,lc50 (mg/L)\nA,>4\nB,1\nC,0.5\n")
    inputs = {
        "kow": 1000,
        "koc": "400 L/kg",
        "henry": "1 Pa m3/mol",
        "molecular_weight": "250 g/mol",
        "application_rate": "1 kg/ha",
    }
    lookup = looked_up(model="level1", inputs=inputs, cases="cases.csv", options={"benchmark": "B"})
    rows = answer_rows.of(lookup).rows
    assert [(row.label, row.screening_bound) for row in rows] == [("C", ""), ("B", ""), ("A", "upper")]
    assert [row.screening for row in rows] == pytest.approx([2, 1, 0.25])

"""Columns are confirmed, not guessed: the doubt, the long form of [columns], and the lines that are suggested."""

import csv
import io
import math
import random
import re
import tomllib
from dataclasses import replace

import pytest
from helpers import DATA, doubts_of, level, refusal, screened, worm, write
from pytest import approx

import fugunc
from fugunc.models.catalogue import MODELS
from fugunc.reading.cases import case_table, frozen_inputs, headers, overview
from fugunc.reading.cases.case_columns import ColumnMapping
from fugunc.reading.notices import Notices
from fugunc.reading.tables import Source

FOLDER = DATA / "columns"
WORM = tomllib.loads((FOLDER / "worm.toml").read_text("utf-8"))
KOC = {"input": "koc", "unit": "L/kg"}
LINE = re.compile(r'"[^"]+" = (?:\{.*?\}|"[^"]*")')


def in_worm(kow=1e4, koc=250, half_life=math.inf, rate=1):
    """Kow × 0.01 × Cs / (Koc × 0.02), after three sprays 14 days apart, mixed into 5 cm of 1.3 g/cm3."""
    soil = sum(10 * rate / (5 * 1.3) * 0.5 ** (14 * spray / half_life) for spray in range(3))
    return kow * 0.01 * soil / (koc * 0.02)


def load(path, columns=None, **options):
    return fugunc.load(WORM | {"columns": columns or {}}, cases=path, **options)


def figures(scenario):
    return [case.screening["worm_concentration"] for case in scenario.cases]


def unused(scenario):
    return {doubt.subject for doubt in scenario.cases[0].doubts if doubt.code == "unused-column" and doubt.is_open}


def table(columns):
    text = io.StringIO()
    pairs = list(columns.items()) if isinstance(columns, dict) else columns
    csv.writer(text).writerows(zip(*([header, *cells] for header, cells in pairs), strict=True))
    return write("cases.csv", text.getvalue())


def with_column(header, *cells, koc=True):
    count = len(cells)
    columns = {"name": "abc"[:count], "log_kow": [4] * count} | ({"koc (L/kg)": [250] * count} if koc else {})
    return table(columns | {header: cells})


@pytest.mark.parametrize(
    ("file", "doubted", "before", "columns", "after"),
    [
        (
            "unread-column",
            {"Sorption coeff", "t1/2"},
            in_worm(koc=5000),
            {"Sorption coeff": "koc (L/kg)", "t1/2": "half_life_soil (d)"},
            in_worm(half_life=12),
        ),
        (
            "rate-units",
            {"Aufwand"},
            in_worm(),
            {"Aufwand": {"input": "application_rate", "unit_column": "Einheit"}},
            in_worm(rate=0.25),
        ),
        ("stops-now", {"DT50 lab (d)"}, in_worm(), {"DT50 lab (d)": "half_life_soil"}, in_worm(half_life=12)),
        ("read-now", set(), in_worm(rate=0.2), {"Interception (%)": "ignore"}, in_worm()),
        (
            "wrong-line",
            {"ln Koc", "DT50 hrs lab"},
            in_worm(koc=5000),
            {"ln Koc": KOC | {"scale": "ln"}, "DT50 hrs lab": "half_life_soil (h)"},
            in_worm(koc=math.exp(5.52), half_life=12),
        ),
        ("logarithms", set(), in_worm(koc=2.4), {"Koc (L/kg)": KOC | {"scale": "log10"}}, in_worm(koc=10**2.4)),
        ("footnote", set(), in_worm(), {}, in_worm()),
    ],
)
def test_the_samples(file, doubted, before, columns, after):
    as_it_is = load(FOLDER / f"{file}.csv")
    assert unused(as_it_is) == doubted and figures(as_it_is)[0] == approx(before)
    mapped = load(FOLDER / f"{file}.csv", columns)
    assert not mapped.open_doubts() and figures(mapped)[0] == approx(after)
    assert figures(fugunc.load(mapped.resolved)) == figures(mapped)


def test_each_row_has_its_own_unit():
    scenario = load(FOLDER / "rate-units.csv", {"AUFWAND": {"input": "application_rate", "unit_column": "einheit"}})
    assert figures(scenario)[2] == approx(in_worm(kow=1e5, koc=1800, rate=0.4 * 0.45359237 / 0.40468564224))


def test_logarithms_that_were_read_as_values_are_doubted():
    found = doubts_of(WORM, cases=FOLDER / "logarithms.csv")
    assert found & {("implausible-value", "koc"), ("contradiction", "koc"), ("contradiction", "kow")}


@pytest.mark.parametrize("corner", ["name", "Property", ""])
def test_the_remedy_for_a_transposed_table_works(corner):
    path = write("t.csv", (FOLDER / "transposed.csv").read_text("utf-8").replace("name,", f"{corner},"))
    remedy = tomllib.loads(re.search(r"cases = \{.*?\}", refusal(WORM, cases=path))[0])
    assert remedy["cases"] == {"file": "t.csv", "header_row": 4, "transpose": True}
    assert figures(fugunc.load(WORM | remedy))[0] == approx(in_worm(half_life=12))


@pytest.mark.parametrize("cell", ["7", "12 d", ">2000", "-1,5", "1e-3", "12 Tage", "10-20", "ca. 5", "5%"])
def test_a_column_of_numbers_is_doubted_until_it_is_ignored(cell):
    path = with_column("Wert", cell, "n.d.")
    assert unused(load(path)) == {"Wert"}
    assert unused(load(path, {"wert": "ignore"})) == unused(load(path, {"*": "ignore"})) == set()


@pytest.mark.parametrize("cell", ["text", "50-29-3", "2024-03-01", "1.3.2024", "3/1/24", "1 Mar 2024", "2,4-D", "g/ha"])
def test_other_columns_are_not_doubted(cell):
    assert unused(load(with_column("Wert", cell))) == set()


def test_an_input_of_another_model_is_doubted_only_if_it_may_be_ours():
    assert unused(load(with_column("rate_water (1/d)", 2))) == set()
    assert unused(load(with_column("Soil organic carbon", 0.03))) == {"Soil organic carbon"}


@pytest.mark.parametrize("name", ["comptox_batch_opera.csv", "opera26_standalone.csv"])
def test_the_real_exports_raise_no_doubt_of_a_column(public, name):
    assert unused(load(public / name, skip_invalid=True)) == set()


def test_a_column_that_was_added_to_an_export_is_doubted():
    path = table({"MoleculeID": "a", "LogP_pred": [4], "BP_pred": [200], "Aufwand": [2]})
    assert unused(load(path)) == {"Aufwand"}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Interception (%)", [80, "high"]),
        ("Interception (%)", [80, 150]),
        ("Interception (kg)", [80, 20]),
        ("Soil degradation DT50 typical", [12, 30]),
        ("Koc mL/g", [90, 90]),
    ],
)
def test_a_fault_in_a_column_that_release_1_passed_over_is_a_doubt(header, cells):
    scenario = load(with_column(header, *cells))
    assert unused(scenario) == {header} and figures(scenario) == approx([in_worm()] * 2)


def test_skipping_invalid_rows_keeps_such_a_column_as_release_2_did():
    path = with_column("Interception (%)", 80, "high")
    assert figures(load(path, skip_invalid=True)) == approx([in_worm(rate=0.2)])
    assert figures(load(path).reload({})) == approx([in_worm()] * 2)


def test_a_missing_input_names_the_columns_that_were_not_read():
    without_koc = WORM | {"inputs": {key: value for key, value in WORM["inputs"].items() if key != "koc"}}
    assert '"Sorption coeff" = {' in refusal(without_koc, cases=FOLDER / "unread-column.csv")


@pytest.mark.parametrize(
    ("scale", "cell", "written"),
    [("log10", ">2", ">100"), ("-log10", ">-2", "<100"), ("-log10", "≤-2", "≥100"), ("linear", "100", "100")],
)
def test_a_scale_suits_any_input_and_keeps_the_sense_of_a_limit(scale, cell, written):
    scenario = load(with_column("x", cell), {"x": {"input": "bird_ld50", "unit": "mg/kg", "scale": scale}})
    assert scenario.cases[0].given["bird_ld50"].written == f"{written} mg/kg"


def test_a_sign_that_may_be_of_two_columns_is_doubted_until_it_is_placed():
    path = table({"name": "a", "log_kow": [4], "bird_ld50 (mg/kg)": [50], "q": ">", "mammal_ld50 (mg/kg)": [70]})
    assert unused(load(path)) == {"q"}
    placed = load(path, {"bird_ld50": {"input": "bird_ld50", "sign_column": "Q"}})
    given = placed.cases[0].given
    assert not unused(placed) and (given["bird_ld50"].sign, given["mammal_ld50"].sign) == (">", "")


@pytest.mark.parametrize(
    ("line", "code"),
    [
        (KOC | {"units": "L/kg"}, "unknown-key"),
        ({"unit": "L/kg"}, "missing-key"),
        ({"input": "koc", "unit": ""}, "blank"),
        (KOC | {"scale": ""}, "blank"),
        ({"input": ""}, "blank"),
        (KOC | {"scale": "log"}, "invalid-value"),
        (KOC | {"scale": 10}, "wrong-type"),
        (KOC | {"sign_column": "y"}, "unknown-column"),
        ({"input": "koc", "unit_column": "y"}, "unknown-column"),
        (KOC | {"unit_column": "name"}, "given-twice"),
        ({"input": "log_koc", "scale": "ln"}, "given-twice"),
        ({"input": "koc", "scale": "ln"}, "column-unclear"),
        (3, "wrong-type"),
    ],
)
def test_a_mistake_in_the_long_form(line, code):
    with pytest.raises(fugunc.InputError) as caught:
        load(with_column("x", 5, koc=False), {"x": line})
    (problem,) = caught.value.problems
    assert problem.code == code and problem.remedy


def test_a_confirmed_column_does_no_harm_to_the_resolved_scenario():
    confirmed = [{"code": "unused-column", "subject": "wert", "reason": "It is the price."}]
    scenario = fugunc.load(WORM | {"confirmed": confirmed}, cases=with_column("Wert", 7))
    again = fugunc.load(scenario.resolved)
    assert not scenario.open_doubts() and figures(again) == figures(scenario) and not again.resolved["confirmed"]


# A header, its cell, the input that it holds with the true value, and what the user knows of it.
SUGGESTED = [
    ("ln Koc", math.log(250), "koc", 250, KOC),
    ("ln Koc (m3/kg)", math.log(0.25), "koc", 250, {}),
    ("log Koc lab", math.log10(250), "koc", 250, KOC),
    ("-log Koc lab", -math.log10(250), "koc", 250, KOC | {"scale": "-log10"}),
    ("pKoc", -math.log10(250), "koc", 250, KOC | {"scale": "-log10"}),
    ("Koc lab (L/kg)", math.log10(250), "koc", 250, {"scale": "log10"}),
    ("Koc x1000 (L/kg)", 0.25, "koc", 250, {"input": "koc", "unit": "m3/kg", "scale": "linear"}),
    ("DT50 hrs lab", 288, "half_life_soil", 12, {}),
    ("DT50 lab", 288, "half_life_soil", 12, {"unit": "h"}),
    ("DT50 lab (weeks)", 2, "half_life_soil", 14, {}),
    ("DT50 lab", "288 h", "half_life_soil", 12, {}),
    ("kdeg.soil", 1e-6, "rate_soil", 0.0864, {"unit": "1/s"}),
    ("OC lab", 0.9, "organic_carbon", 0.009, {"unit": "%"}),
    ("dpeth (mm)", 20, "depth", 2, {}),
    ("depth", 20, "depth", 2, {"unit": "mm"}),
    ("LD50 (g/kg)", 2, "bird_ld50", 2000, {"input": "bird_ld50"}),
    ("Aufwand (g/ha)", 250, "application_rate", 0.25, {"input": "application_rate"}),
]


@pytest.mark.parametrize(("header", "cell", "name", "value", "known"), SUGGESTED)
def test_a_suggested_line_is_right_or_has_blanks_that_are_refused(cli, header, cell, name, value, known):
    path = with_column(header, cell, koc=name != "koc")
    try:
        told = next(doubt.remedy for doubt in load(path).cases[0].doubts if doubt.code == "unused-column")
    except fugunc.InputError as error:
        told = str(error)
    printed = cli("columns", path, "--model", "earthworm").stdout.splitlines()[-1]
    assert LINE.search(told)[0] == LINE.search(printed)[0]
    line = tomllib.loads(printed.removeprefix("# "))[header]
    if isinstance(line, dict) and "" in line.values():
        assert "is filled in" in refusal(WORM | {"columns": {header: line}}, cases=path)
        line = {key: text or known[key] for key, text in line.items()}
    assert load(path, {header: line}).cases[0].given[name].value == approx(value)


@pytest.mark.parametrize("header", ["DT90 soil (d)", "log Koa", "Mouse LD50 (mg/kg)", "max depth (cm)", "Kfoc lab"])
def test_another_quantity_is_never_offered_as_an_input(header):
    source = Source(with_column(header, 20, koc=False))
    assert overview.describe(source, MODELS["earthworm"].with_defaults())[-1].suggestion["input"] == ""


GOOD = [
    {"name": "ab", "log_kow": [4, 3], "koc (L/kg)": [250, 90], "Soil DT50 (d)": [12, 35], "Interception (%)": [80, 5]},
    {"name": "ab", "Kow": [1e4, 1e3], "log Koc": [2.4, 2], "application_rate": [250, 2], "Unit": ["g/ha", "kg/ha"]},
    {"name": "ab", "logP": [4, 3], "organic_carbon": [0.9, 0.5], "Unit": ["%", "%"], "depth": ["2 cm", "30 mm"]},
    {"name": "ab", "log_kow": [4, 3], "note": "xy", "op": [">", "="], "bird_ld50 (mg/kg)": [2000, 50]},
    {"MoleculeID": "ab", "LogP_pred": [4, 3], "AD_LogP": [1, 1], "LogKoc_pred": [2.4, 2], "BP_pred": [200, 300]},
]


def given(scenario):
    return [{name: (each.value, each.sign) for name, each in case.given.items()} for case in scenario.cases]


@pytest.mark.parametrize("columns", GOOD)
def test_what_the_command_prints_changes_nothing_when_pasted(cli, columns):
    path = table([*columns.items(), ("", [1, 2]), ('odd\n"one"', [1, 2]), ("x", [1, 2]), ("X", [3, 4])])
    printed = cli("columns", path).stdout
    pasted = load(path, tomllib.loads(printed)["columns"])
    assert given(pasted) == given(load(path)) and pasted.resolved["cases"] == load(path).resolved["cases"]
    assert len(printed.splitlines()) == 2 + len(columns) + 4
    doubts = [doubt for doubt in pasted.cases[0].doubts if doubt.code == "unused-column"]
    lines = [line for doubt in doubts for line in LINE.findall(doubt.remedy) if line.endswith('"ignore"')]
    assert {'"column 6" = "ignore"', '"column 8" = "ignore"', '"column 9" = "ignore"'} <= set(lines)
    ignored = {f"column {number}": "ignore" for number in range(6, 10)}
    assert not unused(load(path, ignored))


def test_the_command_takes_a_layout(cli):
    done = cli("columns", FOLDER / "transposed.csv", "--header-row", "4", "--transpose")
    assert tomllib.loads(done.stdout)["columns"]["half_life_soil (d)"] == "half_life_soil (d)"
    assert "# 12 | 35 | 140" in done.stdout


@pytest.mark.parametrize("columns", GOOD)
def test_a_lost_header_never_gives_another_number_in_silence(columns):
    expected = given(load(table(columns)))
    outcomes = set()
    for seed in range(40):
        chance = random.Random(seed)
        lost = chance.sample(list(columns), chance.randint(1, 3))
        words = {header: "".join(chance.choices("abcdefghiklmnoprstuw", k=chance.randint(3, 9))) for header in lost}
        renamed = [(words.get(header, header), cells) for header, cells in columns.items()]
        try:
            scenario = load(table(renamed))
        except fugunc.InputError:
            outcomes.add("error")
            continue
        same = given(scenario) == expected
        assert same or unused(scenario), renamed
        outcomes.add("same" if same else "doubt")
    assert {"same", "doubt"} <= outcomes


def test_an_input_that_came_later_is_read_only_by_its_name_and_on_request(monkeypatch):
    monkeypatch.setattr(headers, "RELEASE_2", {k: v for k, v in frozen_inputs.RELEASE_2.items() if k != "interception"})
    for header in ("Crop interception", "Interception (%)", "interception"):
        scenario = load(with_column(header, 0.8))
        assert unused(scenario) == {header} and figures(scenario) == approx([in_worm()])
    assert figures(load(with_column("x", 0.8), {"x": "interception"})) == approx([in_worm(rate=0.2)])

    model = MODELS["earthworm"].with_defaults()
    mapping = ColumnMapping(model, rests_on=lambda _: model.inputs)
    for header, is_read in (("interception", True), ("Crop interception", False)):
        source = Source(with_column(header, 0.8))
        (case,) = case_table.read(source, replace(mapping, newer_than_release_2=True), Notices())
        assert ("interception" in case.given) == is_read


def test_a_table_of_later_inputs_alone_is_read_as_it_could_not_run_before():
    path = table({"name": ["a", "b"], "years_of_use": [1, 3]})
    scenario = fugunc.load(worm({"half_life_soil": "365 d"}), cases=path)
    first, third = (case.screening["soil_concentration"] for case in scenario.cases)
    assert third / first == approx(1 + 1 / 2 + 1 / 4)


def test_what_makes_a_scenario_newer_than_release_2():
    assert not frozen_inputs.is_newer("Level3", {"environment": "EQC", "estimate": True}, ["log_kow", "koc_origin"])
    assert frozen_inputs.is_newer("pond", {}, [])
    assert frozen_inputs.is_newer("earthworm", {"uptake": "other"}, [])
    assert frozen_inputs.is_newer("earthworm", {}, ["other"])


def test_a_natural_logarithm_of_a_rate():
    path = table({"name": "a", "k": [math.log(0.5)]})
    scenario = level(2, columns={"k": {"input": "rate_water", "unit": "1/d", "scale": "ln"}})
    assert screened(scenario, cases=path)["rate_water"] == approx(0.5)

"""The columns of a table of cases, and of data to fit, are settled in the form. The chemicals are made up."""

import re
import tomllib

import pytest

pytest.importorskip("starlette")

from explore.form_steps import bring, edit, field, opened, page

from fugunc.explore.form import Form

USE = """
[options]
uptake = "soil"

[inputs]
application_rate = "1 kg/ha"
applications = 3
application_interval = "14 d"
depth = "5 cm"
organic_carbon = 0.02
koc = "5000 L/kg"
"""
UNREAD = "name,log_kow,Sorption coeff,t1/2\nAlphazine,4,250,12\nBetathion,3,90,35\nGammuron,5,1800,140\nD,2,9,1\n"
RATES = "name,log_kow,Aufwand,Einheit,LD50,Q\nAlphazine,4,250,g/ha,2000,>\nBetathion,3,1.5,kg/ha,90,\n"
LOGARITHMS = "name,log_kow,ln Koc,DT50 hrs lab\nAlphazine,4,5.52,288\nBetathion,3,4.5,840\n"
TRANSPOSED = "Two herbicides,,\nFor the review,,\n,,\nname,Alphazine,Betathion\nlog_kow,4,3\nkoc (L/kg),250,90\n"
OF_THE_TERMINAL = re.compile(
    r"\[columns\]|\[\[confirmed\]\]|TOML|--[a-z]|fugunc columns|\w = [\"{\[]|= true|\w_(column|row|per)"
)


def with_table(drafts, table, more=""):
    draft = opened(drafts, USE + more)
    bring(draft, "cases.csv", table, "cases")
    return draft


def column(draft, header):
    return next(each for each in Form(draft).table.columns if each.header == header)


def in_doubt(draft):
    return [each.header for each in Form(draft).table.columns if each.in_doubt]


def choose(draft, header, **fields):
    for key, value in fields.items():
        edit(draft, "column", key=header, field=key, value=value)


def first_case(draft, name):
    assert not draft.problems
    return draft.scenario.cases[0].screening[name]


def assert_in_the_form_s_words(draft, lines):
    assert lines
    for line in [*lines, *map(draft.worded, draft.problems)]:
        assert not OF_THE_TERMINAL.search(line), line


def test_each_column_has_three_values_and_an_unused_one_asks_for_a_choice(drafts):
    draft = with_table(drafts, UNREAD)
    assert list(column(draft, "t1/2").samples) == ["12", "35", "140"]
    assert in_doubt(draft) == ["Sorption coeff", "t1/2"] and "columns" not in draft.content
    choose(draft, "Sorption coeff", input="koc", unit="L/kg")
    assert in_doubt(draft) == ["t1/2"] and first_case(draft, "koc") == 250
    choose(draft, "t1/2", input="ignore")
    assert not in_doubt(draft)
    assert tomllib.loads(draft.text)["columns"] == {"sorption coeff": "koc (L/kg)", "t1/2": "ignore"}


def test_a_chosen_column_that_still_is_not_used_stands_out(drafts):
    draft = with_table(drafts, "name,log_kow,S\na,4,12\nb,3,35\n")
    choose(draft, "S", input="solubility")
    assert draft.scenario and in_doubt(draft) == ["S"] and "Give its unit" in page(drafts, draft)["form"]


def test_all_the_other_columns_can_be_ignored_and_asked_about_again(drafts):
    draft = with_table(drafts, UNREAD)
    edit(draft, "other-columns", value="on")
    assert draft.content["columns"] == {"*": "ignore"} and not in_doubt(draft) and first_case(draft, "kow") == 1e4
    edit(draft, "other-columns")
    assert len(in_doubt(draft)) == 2


def test_units_and_signs_come_from_other_columns(drafts):
    draft = with_table(drafts, RATES)
    choose(draft, "Aufwand", input="application_rate", unit_column="Einheit")
    choose(draft, "LD50", input="bird_ld50", unit="mg/kg", sign_column="Q")
    assert first_case(draft, "application_rate") == pytest.approx(0.25)
    assert draft.scenario.cases[0].given["bird_ld50"].sign == ">"
    choose(draft, "Aufwand", input="ignore")
    assert draft.content["columns"]["aufwand"] == "ignore"


@pytest.mark.parametrize(
    "fields", [{"unit": "kg"}, {"unit": "g/ha"}, {"unit": "g/ha", "unit_column": "Einheit"}, {"sign_column": "name"}]
)
def test_a_wrong_choice_is_refused_beside_its_column(drafts, fields):
    draft = with_table(drafts, "name,log_kow,Aufwand,Einheit\na,4,250,g/ha\nb,3,1.5,kg/ha\n")
    choose(draft, "Aufwand", input="application_rate", **fields)
    assert_in_the_form_s_words(draft, column(draft, "Aufwand").problems)


def test_a_suggestion_is_taken_only_on_request_and_its_blanks_must_be_filled_in(drafts):
    draft = with_table(drafts, LOGARITHMS)
    assert "Koc" in column(draft, "ln Koc").suggestion and first_case(draft, "koc") == 5000
    edit(draft, "suggestion", key="ln Koc")
    assert not draft.scenario and "<em>needed</em>" in page(drafts, draft)["form"]
    assert_in_the_form_s_words(draft, column(draft, "ln Koc").problems)
    choose(draft, "ln Koc", unit="L/kg", scale="ln")
    assert first_case(draft, "koc") == pytest.approx(249.635, abs=1e-3)  # e to the 5.52


def test_choosing_an_input_does_not_drop_a_logarithm(drafts):
    draft = with_table(drafts, LOGARITHMS)
    choose(draft, "ln Koc", input="koc", unit="L/kg")
    assert not draft.scenario and column(draft, "ln Koc").fields["scale"] == ""
    assert_in_the_form_s_words(draft, column(draft, "ln Koc").problems)


def test_a_refused_table_is_transposed_in_the_form(drafts):
    draft = with_table(drafts, TRANSPOSED)
    assert not draft.scenario and 'id="layout-transpose"' in page(drafts, draft)["form"]
    assert_in_the_form_s_words(draft, Form(draft).table.problems)
    edit(draft, "layout", field="header_row", value="4")
    edit(draft, "layout", field="transpose", value="on")
    assert draft.content["cases"] == {"file": "cases.csv", "header_row": 4, "transpose": True}
    assert first_case(draft, "koc") == 250 and list(column(draft, "log_kow").samples) == ["4", "3"]


@pytest.mark.parametrize("row", ["0", "x", "2.5", "99"])
def test_a_header_row_that_cannot_be_is_refused_beside_its_field(drafts, row):
    draft = with_table(drafts, UNREAD)
    edit(draft, "layout", field="header_row", value=row)
    assert 'id="layout-header_row"' in page(drafts, draft)["form"]
    assert_in_the_form_s_words(draft, Form(draft).table.problems)


def test_the_long_form_opens_and_survives_edits(drafts):
    line = '"ln Koc" = { input = "koc", unit = "L/kg", scale = "ln" }  # as the study gives it'
    draft = opened(drafts, f'cases = "cases.csv"\n{USE}\n[columns]\n{line}\n')
    bring(draft, "cases.csv", LOGARITHMS, "cases")
    assert '<option value="ln" selected>' in page(drafts, draft)["form"]
    choose(draft, "DT50 hrs lab", input="half_life_soil", unit="h")
    assert line in draft.text and first_case(draft, "half_life_soil") == pytest.approx(12)
    choose(draft, "ln Koc", unit="mL/g")
    assert tomllib.loads(draft.text)["columns"]["ln Koc"] == {"input": "koc", "unit": "mL/g", "scale": "ln"}


def test_a_choice_for_a_column_that_has_gone_can_be_forgotten(drafts):
    draft = with_table(drafts, UNREAD)
    choose(draft, "t1/2", input="half_life_soil", unit="d")
    bring(draft, "cases.csv", UNREAD.replace("t1/2", "Other"), "cases")
    assert list(Form(draft).table.strays) == ["t1/2"]
    edit(draft, "discard", "columns", "t1/2")
    assert in_doubt(draft) == ["Sorption coeff", "Other"]


def test_headers_that_differ_only_in_a_sign_have_a_choice_each(drafts):
    draft = with_table(drafts, "name,log_kow,x,x %\na,4,1,2\nb,3,3,4\n")
    choose(draft, "x", input="ignore")
    assert column(draft, "x %").meaning == "" and in_doubt(draft) == ["x %"]


def test_headers_and_values_stay_text(drafts):
    form = page(drafts, with_table(drafts, "name,log_kow,<i>'x\n<u>a,4,1\nb,3,2\n"))["form"]
    assert "&lt;i&gt;" in form and "&lt;u&gt;a" in form and "<i>" not in form and "<u>" not in form


@pytest.mark.parametrize("kind", ["", "chance", "share"])
def test_another_goal_keeps_what_is_counted_and_confirmed(drafts, kind):
    goal = '[goal]\nleave_out = ["rq_bird_chronic"]\ninclude = ["rq_worm_acute"]\n'
    confirmed = '[[confirmed]]\ncode = "outside-model"\nsubject = "koc"\nreason = "Measured."\n'
    draft = opened(drafts, USE + goal + confirmed)
    assert 'id="value-goal-chance"' not in page(drafts, draft)["form"]
    edit(draft, "goal", value=kind)
    written = tomllib.loads(draft.text)
    assert written["goal"].items() >= tomllib.loads(goal)["goal"].items()
    assert written["confirmed"] == tomllib.loads(confirmed)["confirmed"]


MEASURED = [0.034, 0.061, 0.09, 0.15, 0.33, 0.8]
DATA = {
    "flags": (
        "Result (ug/L),Lab code\n0.05,U\n0.02,ND\n" + "".join(f"{value},\n" for value in MEASURED),
        {"nondetect": "Lab code = U | ND"},
        8,
    ),
    "zeros": (
        "Result (ug/L),Censored,LOD\n0,TRUE,0.02\n" + "".join(f"{value},FALSE,0.02\n" for value in MEASURED),
        {"nondetect": "Censored = TRUE", "limit_column": "LOD"},
        7,
    ),
    "units": (
        "Result,Batch,Einheit\n34,1,ng/L\n" + "".join(f"{value},2,ug/L\n" for value in MEASURED),
        {"unit_column": "Einheit", "ignore": "Batch"},
        7,
    ),
    "studies": (
        "Result (ug/L),Study\n0.5,S0\n" + "".join(f"{value},S{n}\n" for n, value in enumerate(MEASURED)),
        {"one_per": "Study"},
        6,
    ),
}


@pytest.mark.parametrize(("table", "fields", "values"), DATA.values(), ids=DATA)
def test_a_doubt_or_a_refusal_of_data_is_settled_in_the_form(drafts, table, fields, values):
    draft = drafts.empty("aquatic")
    edit(draft, "value", "inputs", "water_concentration", value="1 ug/L")
    bring(draft, "fish.csv", table, "variability", "fish_lc50")
    edit(draft, "parameter", "variability", "fish_lc50", "column", "Result")
    (editor,) = field(draft, "fish_lc50").editors
    assert_in_the_form_s_words(draft, editor.problems + editor.doubts)
    for key, value in fields.items():
        assert f'id="parameter-variability-fish_lc50-{key}"' in page(drafts, draft)["form"]
        edit(draft, "parameter", "variability", "fish_lc50", key, value)
    (editor,) = field(draft, "fish_lc50").editors
    assert editor.kind == "fit" and not editor.problems and not editor.doubts
    assert f"{values} values" in draft.previews["fish_lc50"].descriptions["variability"]


def test_data_that_are_logarithms_are_said_to_be_in_the_form(drafts):
    draft = drafts.empty("aquatic")
    edit(draft, "value", "inputs", "water_concentration", value="1 ug/L")
    bring(draft, "fish.csv", "Fish\nlog10 LC50 (ug/L)\n1\n1.5\n2\n2.5\n3\n", "variability", "fish_lc50")
    edit(draft, "parameter", "variability", "fish_lc50", "header_row", "2")
    assert_in_the_form_s_words(draft, field(draft, "fish_lc50").editors[0].doubts)
    edit(draft, "parameter", "variability", "fish_lc50", "scale", "log10")
    assert not field(draft, "fish_lc50").editors[0].doubts
    preview = draft.previews["fish_lc50"]
    assert preview.percentiles[1] == pytest.approx({"ug/L": 100, "mg/L": 0.1}[preview.unit], rel=0.01)

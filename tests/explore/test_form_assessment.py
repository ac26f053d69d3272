import re

import pytest

pytest.importorskip("starlette")

from explore.form_steps import bring, edit, field, opened, page

from fugunc.explore.form import Form
from fugunc.messages.problems import Place, Problem
from fugunc.models.catalogue import MODELS

OF_THE_TERMINAL = re.compile(r"(?i)toml|\[+[a-z_]+\]|(?<![\w-])--[a-z]|[{}]|\w = (\"|true|false)")
PRZM = (
    "EPA PRZM5 Version 5.080\n \nYear Mo Dy  DCON1  ACON1  TCON1\n2000  1  1  5.0000E+000  7.0000E+000  8.0000E+000\n"
)


def of_the_terminal(draft):
    return [line for line in map(draft.worded, draft.problems) if OF_THE_TERMINAL.search(line)]


def test_another_model_keeps_the_values_and_lists_those_that_it_does_not_take(drafts):
    draft = drafts.example("oxyfluorfen")
    edit(draft, "option", key="uptake", value="jager")
    inputs = dict(draft.content["inputs"])
    edit(draft, "model", value="foliar")
    assert "“jager” for uptake" in draft.remark
    assert draft.content["inputs"] == inputs
    assert "Mixing depth: " in page(drafts, draft)["form"]
    edit(draft, "model", value="earthworm")
    assert draft.scenario and not Form(draft).strays
    edit(draft, "model", value="foliar")
    edit(draft, "discard-strays")
    assert "depth" not in draft.content["inputs"]
    assert draft.content["inputs"]["application_rate"] == inputs["application_rate"]


@pytest.mark.parametrize("model", MODELS)
def test_each_field_of_each_model_has_help(drafts, model):
    draft = drafts.example("oxyfluorfen-refined")
    edit(draft, "correlation", field="add")
    bring(draft, "uses.csv", "name,kow\na,100\n", "cases")
    edit(draft, "column", key="kow", field="input", value="kow")
    edit(draft, "model", value=model)
    form = page(drafts, draft)["form"]
    ids = re.findall(r' id="([^"]*)"', form)
    for control in re.findall(r"<(?:input|select) [^>]*>", form):
        described = re.search(r'aria-describedby="([^" ]+)', control)
        assert described and ids.count(described[1]) == 1, control
    assert not of_the_terminal(draft)


def test_koc_and_organic_carbon_are_in_plain_view(drafts):
    first = {each.spec.name for each in Form(drafts.empty("earthworm")).groups[""]}
    assert {"koc", "organic_carbon"} <= first


def test_the_set_evidence_asks_for_origins_and_they_end_the_assumption(drafts):
    text = '[inputs]\nlog_kow = 4\nkoc = "900 L/kg"\norganic_carbon = "2 %"\napplication_rate = "1 kg/ha"\n'
    draft = opened(drafts, text + 'depth = "5 cm"\nlipid_fraction = 0.01\n')
    assert not Form(draft).origins_needed
    edit(draft, "set", key="evidence", value="on")

    def assumed():
        return {each.name for each in draft.scenario.cases[0].varied if each.entry.assumed} & {"koc", "kow"}

    assert {spec.name for spec in Form(draft).origins_needed} == assumed() == {"koc", "kow"}
    for name in ("koc", "kow"):
        edit(draft, "origin", "inputs", name, value="measured")
    assert not Form(draft).origins_needed and not assumed() and not Form(draft).kept
    assert field(draft, "kow").origin.chosen == "measured"
    bring(draft, "uses.csv", "name,kow\na,100\n", "cases")
    assert [spec.name for spec in Form(draft).origins_needed_in_cases] == ["kow"]
    bring(draft, "uses.csv", "name,kow,kow_origin\na,100,EPI Suite\n", "cases")
    assert draft.scenario and not Form(draft).origins_needed_in_cases
    assert Form(draft).table.columns[1].fate == f"It is read as {field(draft, 'kow').spec.label}."


def test_the_ticks_say_what_counts(drafts):
    draft = drafts.example("oxyfluorfen")
    edit(draft, "value", "inputs", "worm_lc50", value="100 mg/kg")
    before = draft.scenario.goal.not_counted
    ticks = Form(draft).ticks
    chronic = [tick for tick in ticks["Levels"] if "chronic" in tick.name]
    assert chronic and not all(tick.counts for tick in ticks["Results"])
    for tick in [*chronic, *ticks["Results"]]:
        edit(draft, "count", key=tick.name, value="" if tick.counts else "on")
        assert draft.content["goal"] == {"leave_out" if tick.counts else "include": [tick.name]}
        assert draft.scenario.goal.not_counted != before
        edit(draft, "count", key=tick.name, value="on" if tick.counts else "")
        assert "goal" not in draft.content


@pytest.mark.parametrize("example", ["oxyfluorfen", "foliar", "forest-kinetic", "food-web"])
def test_no_mistake_is_told_in_the_terminals_words(drafts, example):
    draft = drafts.example(example)
    said = []
    for mistake in ("", "x", "-1", "3", "1e99", "2 kg", ">5", "1-2", "inf", "150 %"):
        draft.content["inputs"] = dict.fromkeys(draft.model.inputs, mistake) if mistake else {}
        draft.refresh()
        assert draft.problems or not mistake
        said += of_the_terminal(draft)
    draft = drafts.example(example)
    for option, choices in MODELS[draft.model_name].options.items():
        for choice in reversed(choices):
            edit(draft, "option", key=option, value=str(choice).lower())
            said += of_the_terminal(draft)
    assert not said


@pytest.mark.parametrize(
    "text",
    [
        "[inputs]\nyears_of_use = 3\ntillage_depth = 2\npka = 4\nspray_to_water = 0.1\nkow_origin = 'x'",
        "[uncertainty]\nkow = {dist = 'normal', sd = 0}\nkd = 3\napplications = {orders = 1}\ndepth = {gsd = 0.5}",
        "[uncertainty]\nkow = {dist = 'uniform', min = 3, max = 1}\ndepth = {dist = 'normal', sd = 2}",
        "[uncertainty]\nkow = {dist = 'empirical'}\nkd = {dist = 'fit'}\ndepth = {orders = 1, colour = 2}",
        "[uncertainty]\nkow = {orders = 1}\n[variability]\nkow = {median = 3, gsd = 2}",
        "[uncertainty]\nhalf_life_soil = {orders = 1}\nlipid_fraction = {dist = 'normal', sd = 5}",
        "[uncertainty]\nkow = {gsd = 2}\n[variability]\nkd = {gsd = 2}\n"
        "[[correlations]]\nbetween = ['kow', 'kd']\nrank = 0.5\nwithin = 'variability'",
        "[goal]\nshare = 0.1",
        "[goal]\nshare = 1e-9\nconfidence = 0.9",
        "[goal]\nchance = 'x'\n[analysis]\nsamples = 'x'\nseed = -1\n[report]\ndate = 'x'",
        "[series]\nsoil_concentration = 'absent.csv'",
        "[thresholds]\nnothing = 1",
    ],
)
def test_nor_is_one_in_a_spread_a_goal_or_a_series(drafts, text):
    draft = drafts.example("oxyfluorfen")
    for table, entries in opened(drafts, text).content.items():
        draft.content[table] = draft.content.get(table, {}) | entries if isinstance(entries, dict) else entries
    draft.refresh()
    assert draft.problems and not of_the_terminal(draft)


def test_a_przm_file_asks_for_a_column_that_fits(drafts):
    draft = drafts.example("oxyfluorfen")
    bring(draft, "soil.zts", PRZM, "series", "soil_concentration")
    assert draft.problems_beside("series", "soil_concentration")[0].endswith("type TCON1 into the field column")
    edit(draft, "parameter", "series", "soil_concentration", "column", "TCON1")
    assert draft.problems_beside("series", "soil_concentration")[0].endswith("fill in the field unit")


def test_the_remedy_of_an_unknown_code_is_not_shown(drafts):
    place = Place("a.toml, [inputs] depth = 3", ("inputs", "depth"))
    problem = Problem("new-kind", "it is odd", "add odd = true under [options], or use --odd", places=(place,))
    assert drafts.empty("earthworm").worded(problem).startswith("Mixing depth: it is odd; change or empty that entry")

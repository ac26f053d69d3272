from dataclasses import replace

import pytest

pytest.importorskip("starlette")

from explore.form_steps import bring, edit, field, opened, page

import fugunc
from fugunc.errors import InputError
from fugunc.explore import edits, spreads
from fugunc.explore.form import Form
from fugunc.explore.runs import Runs
from fugunc.models.catalogue import CHOICES, MODELS


@pytest.mark.parametrize("model", MODELS)
def test_an_empty_form_takes_a_table_and_explains_its_options(drafts, model):
    assert 'data-upload data-table="cases"' in page(drafts, drafts.empty(model))["form"]
    for option, choices in MODELS[model].options.items():
        assert set(CHOICES[option]) == set(choices)


@pytest.mark.parametrize("entry", ["3", "[1]", "{dist = 3}", "{evidence = [1]}", '{dist = "posterior", data = "a.nc"}'])
def test_an_entry_that_the_form_cannot_edit_is_shown_as_kept(drafts, entry):
    assert "As in the file" in page(drafts, opened(drafts, f"[uncertainty]\nkd = {entry}"))["form"]


def test_a_limit_keeps_its_sign(drafts):
    draft = drafts.example("oxyfluorfen")
    edit(draft, "value", "inputs", "bird_ld50", value=">2150 mg/kg")
    assert 'value="&gt;2150 mg/kg"' in page(drafts, draft)["form"]
    assert draft.scenario.cases[0].given["bird_ld50"].sign == ">"


def test_a_key_with_no_field_can_be_removed(drafts):
    draft = opened(drafts, "[inputs]\nkoww = 3\nkow = 5")
    assert Form(draft).strays == [("inputs", "koww")]
    edit(draft, "discard", "inputs", "koww")
    assert draft.content["inputs"] == {"kow": 5}


def test_a_set_can_be_switched_while_the_form_is_incomplete(drafts):
    draft = drafts.empty("earthworm")
    edit(draft, "set", key="literature-1-order", value="on")
    edit(draft, "switch", "uncertainty", "kow")
    assert draft.content["variability"]["kow"]["orders"] == 1


def test_an_input_in_both_tables_shows_both_and_has_no_switch(drafts):
    editors = field(drafts.example("oxyfluorfen-refined"), "kd").editors
    assert {each.table: each.can_switch for each in editors} == {"uncertainty": False, "variability": False}


def test_another_family_keeps_the_unit_of_the_numbers_that_it_keeps(drafts):
    draft = opened(drafts, '[uncertainty]\nlipid_fraction = {dist = "uniform", min = 0.5, max = 1, unit = "%"}')
    edit(draft, "kind", "uncertainty", "lipid_fraction", value="triangular min mode max")
    assert draft.content["uncertainty"]["lipid_fraction"] == {"dist": "triangular", "min": 0.5, "max": 1, "unit": "%"}


def test_a_table_that_sets_the_rate_says_so_and_has_no_slider(drafts):
    draft = drafts.example("oxyfluorfen")
    bring(draft, "uses.csv", "name,kow\na,100\nb,200\n", "cases")
    assert Form(draft).slider and not field(draft, "application_rate").overridden
    bring(draft, "uses.csv", "name,application_rate (kg/ha)\na,1\nb,1\n", "cases")
    assert not Form(draft).slider and field(draft, "application_rate").overridden


def test_a_rate_drawn_between_its_own_bounds_has_no_slider(drafts):
    draft = drafts.example("oxyfluorfen")
    draft.content["variability"] = {"application_rate": {"dist": "uniform", "min": "1 kg/ha", "max": "3 kg/ha"}}
    draft.refresh()
    assert draft.scenario and not Form(draft).slider


def test_a_refused_table_is_mended_in_the_form(drafts):
    draft = drafts.example("oxyfluorfen")
    bring(draft, "uses.csv", "name,depth\na,3\nb,x\n", "cases")
    assert "such as depth, and give its unit" in Form(draft).table.columns[1].problems[0]
    edit(draft, "column", key="depth", field="input", value="depth")
    edit(draft, "column", key="depth", field="unit", value="cm")
    (row,) = Form(draft).table.columns[1].problems
    (count,) = Form(draft).table.problems
    assert "row 3" in row and count.endswith("choose the file again")
    bring(draft, "uses.csv", "name,depth\na,3\nb,4\n", "cases")
    assert draft.scenario


@pytest.mark.parametrize(("kind", "remedy"), [("uniform min max", "fill them in"), ("fit", "choose the file")])
def test_a_new_distribution_asks_for_what_the_form_shows(drafts, kind, remedy):
    draft = drafts.example("oxyfluorfen")
    edit(draft, "kind", "uncertainty", "kd", value=kind)
    assert remedy in field(draft, "kd").editors[0].problems[0]


def test_a_series_names_the_value_that_it_replaces_and_gives_it_back(drafts):
    draft = drafts.empty("aquatic")
    edit(draft, "value", "inputs", "water_concentration", value='"3 ug/L"')
    bring(draft, "pond.csv", "date,value\n", "series", "water_concentration")
    assert "water_concentration, 3 ug/L" in page(drafts, draft)["form"]
    edit(draft, "file", "series", "water_concentration")
    assert draft.content["inputs"] == {"water_concentration": "3 ug/L"}


def test_an_upload_does_not_change_the_file_of_another_input(drafts):
    draft = drafts.example("oxyfluorfen")
    bring(draft, "data.csv", "value\n1\n", "variability", "bird_noaec")
    path = draft.folder.root / "data.csv"
    assert draft.folder.spare(path, draft.content, edits.file_of(draft, "variability", "bird_noaec")) == path
    assert draft.folder.spare(path, draft.content, edits.file_of(draft, "variability", "kd")).name == "data-2.csv"


def test_pinning_a_stale_answer_keeps_the_pin():
    runs = Runs(answer="stale", pinned="earlier")
    with pytest.raises(InputError, match="out of date"):
        runs.pin(True)
    assert runs.pinned == "earlier"


def test_a_rate_that_no_output_rests_on_has_no_slider(drafts):
    draft = drafts.example("oxyfluorfen")
    edit(draft, "value", "inputs", "soil_concentration", value="1 mg/kg")
    assert draft.scenario and "Application rate" not in Form(draft).slider


def test_a_group_opens_when_an_option_needs_one_of_its_inputs(drafts):
    draft = drafts.empty("level3")
    assert "data-reveal" not in page(drafts, draft)["form"]
    edit(draft, "option", key="environment", value="eqc")
    assert "data-reveal" in page(drafts, draft)["form"]


def test_a_group_opens_when_a_remedy_names_one_of_its_inputs(drafts):
    draft = drafts.empty("level2")
    assert "data-reveal" not in page(drafts, draft)["form"]
    for key, value in {"henry": "1 Pa m3/mol", "koc": "9 L/kg", "kow": "9", "emission_air": "1 kg/day"}.items():
        edit(draft, "value", "inputs", key, value=value)
    assert "half_life_water" in draft.problems[0].remedy and "data-reveal" in page(drafts, draft)["form"]


@pytest.fixture
def reworded(monkeypatch):
    """Every cause, remedy and place that the loader gives has other words."""
    load = fugunc.load

    def in_other_words(problem):
        places = tuple(replace(place, text="somewhere") for place in problem.places)
        return replace(problem, cause="reworded", remedy="mend it", places=places)

    def load_in_other_words(path):
        try:
            return load(path)
        except InputError as error:
            raise InputError.of(map(in_other_words, error.problems)) from None

    monkeypatch.setattr(fugunc, "load", load_in_other_words)


def test_a_reworded_problem_still_stands_beside_its_field(drafts, reworded):
    draft = drafts.example("oxyfluorfen")
    edit(draft, "value", "inputs", "depth", value="15 kg")
    edit(draft, "kind", "uncertainty", "kd", value="fit")
    assert field(draft, "depth").problems == ["reworded; mend it"]
    assert field(draft, "kd").editors[0].problems == ["reworded; choose the file that holds the data"]
    assert not field(draft, "kd").problems and not field(draft, "kow").editors[0].problems


def test_a_reworded_problem_still_stands_beside_its_column(drafts, reworded):
    draft = drafts.example("oxyfluorfen")
    bring(draft, "uses.csv", "name,depth\na,3\nb,4\n", "cases")
    name, depth = Form(draft).table.columns
    assert not name.problems
    assert depth.problems == ["reworded; choose what the column is, such as depth, and give its unit, or ignore it"]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("[goal]\nchance = 7", ("goal",)),
        ("[analysis]\nsamples = -1", ("analysis",)),
    ],
)
def test_a_group_of_fields_shows_the_problems_of_its_keys(drafts, text, keys):
    draft = opened(drafts, text)
    (line,) = draft.problems_beside(*keys)
    assert draft.path.name not in line


def test_level_4_takes_a_share_of_the_spray(drafts):
    draft = drafts.example("forest-kinetic")
    assert "Spray fraction landing on water" in page(drafts, draft)["form"]
    edit(draft, "value", "inputs", "spray_to_water", value="4 %")
    assert draft.scenario.cases[0].screening["spray_to_air"] == pytest.approx(0.96)


def test_the_form_offers_ionisation_and_no_factor_on_a_logarithm(drafts):
    draft = drafts.example("oxyfluorfen")
    assert "ionisation" in page(drafts, draft)["form"]
    edit(draft, "option", "options", "ionisation", value="acid")
    assert draft.scenario is None
    edit(draft, "value", "inputs", "pka", value="4.5")
    edit(draft, "value", "inputs", "soil_ph", value="7")
    assert draft.scenario.model.ionisation == "acid"
    offered = spreads.kinds(field(draft, "pka").spec)
    assert "normal mean sd" in offered
    assert "lognormal median orders" not in offered


def test_the_form_has_the_years_of_use_and_the_worms_rates(drafts):
    form = page(drafts, drafts.empty("earthworm"))["form"]
    for name in ("years_of_use", "tillage_depth", "worm_elimination_rate", "worm_metabolism_rate"):
        assert name in form
    draft = drafts.example("oxyfluorfen")
    edit(draft, "value", "inputs", "half_life_soil", value="300 d")
    edit(draft, "value", "inputs", "years_of_use", value="inf")
    assert draft.scenario.cases[0].screening["years_of_use"] == float("inf")


def test_the_form_still_shows_when_amphibians_are_chosen_with_granules(drafts):
    draft = drafts.example("foliar")
    edit(draft, "option", "options", "amphibians", value="true")
    edit(draft, "option", "options", "use", value="granules")
    assert "only for a spray, and this is" in "".join(map(str, page(drafts, draft).values()))

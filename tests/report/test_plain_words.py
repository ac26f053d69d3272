"""What the report's body takes from models, checks and the engine has no code name, TOML or flag."""

import re

import pytest
from helpers import DATA, doubtful, level, worm

import fugunc
from fugunc.models import catalogue
from fugunc.report import robustness_listing
from fugunc.report.lookup import Lookup
from fugunc.report.sections import remarks
from fugunc.report.sentences import robustness
from fugunc.results.rows import DoubtRow, RankingRow, VerdictRow, WarningRow

pytestmark = pytest.mark.filterwarnings("ignore::fugunc.FuguncWarning")
QUICK = {"samples": 256, "sensitivity": False, "draws": False}
# Every name of several words has an underscore. These are the names of one word that are not English.
CODE = re.compile(r"\w_\w|\[\w|--\w| = |\b(kow|koc|kd|kaw|henry|lc50|noec|bcf|porewater|jager|two-route)\b")
SPREAD = {"kow": {"orders": 1}}
ESTIMATED = {"kd": None, "solubility": "1 mg/L", "organic_carbon": 0.02, "molecular_weight": "300 g/mol"}
CROWDED = {"kow": 2, "kd": "0.01 L/kg", "temperature": "10 degC", "mammal_noaec": "5 mg/kg", "diet_fraction": 0.5}
SCENARIOS = {
    "estimated": worm(ESTIMATED, options={"estimate": True, "soil_basis": "mass"}, uncertainty=SPREAD),
    "crowded": worm(
        CROWDED | {"porosity": 0.6, "henry": "1e-6 atm m3/mol", "solubility": "0.001 mg/L", "koc": "5 L/kg"},
        {"outputs": ["rq_bird_chronic_diet", "rq_mammal_chronic_diet"]},
        options={},
        uncertainty={"kow": {"orders": 1}, "depth": {"median": "5 cm", "gsd": 2, "max": "6 cm"}},
    ),
    "cases": worm(uncertainty=SPREAD, cases=[{"name": "a", "kow": 2}, {"name": "b"}, {"name": "c", "kow": 3}]),
    "level1": level(1, {"area": "5 km2"}, uncertainty={"area": {"gsd": 2}}),
    "level2": level(2, {"temperature": "10 degC"}, uncertainty=SPREAD),
    "level3": level(
        3,
        {"rain_velocity": "2e-4 m/h", "water_area": "2e10 m2", "vapor_pressure": "0.01 Pa", "melting_point": "300 K"},
        options={"environment": "eqc"},
        uncertainty=SPREAD,
    ),
    "level4": level(4, uncertainty=SPREAD),
}
DOUBTFUL = ["60-day-above-21-day", "borrowed-value", "kd-mutes-cropland", "limit-endpoint", "log-as-koc", "no-spread",
            "no-carry-over", "porewater-contradicts-soil", "twa-against-nominal-noec"]  # fmt: skip


def with_code(lookup):
    table = robustness_listing.listing(lookup)
    texts = [*remarks.for_reader(lookup), *lookup.about.assumptions, *lookup.about.cautions]
    texts += [robustness.sentence(lookup), *table.notes, *(row[0] for row in table.rows)]
    texts += [row.plain for row in lookup.across(WarningRow)]
    texts += [row.doubt.cause for row in lookup.across(DoubtRow)]
    texts += [row.hindrance + row.caveat for row in lookup.across(VerdictRow)]
    texts += [row.note for row in lookup.across(RankingRow)]
    return [text for text in texts if CODE.search(text)]


@pytest.mark.parametrize("name", [*SCENARIOS, *DOUBTFUL])
def test_a_run_has_plain_words_for_the_reader(name):
    scenario = SCENARIOS.get(name) or doubtful(name)
    lookup = Lookup.of(fugunc.run(scenario, robustness=name in SCENARIOS, **QUICK))
    assert with_code(lookup) == []
    assert all(row.plain for row in lookup.across(WarningRow))
    assert len(remarks.for_reader(lookup)) <= max(remarks.MOST_POINTS, len(lookup.about.cautions) + 5) + 1


@pytest.mark.parametrize("folder", ["format-1", "format-2"])
def test_an_old_result_has_plain_words_and_loses_no_warning(folder):
    lookup = Lookup.of(fugunc.open_result(DATA / folder))
    assert with_code(lookup) == []
    unworded = lookup.about.notes or list(lookup.across(WarningRow))
    assert bool(unworded) == any("annexes" in text for text in remarks.for_reader(lookup))


def test_no_model_declares_a_code_name_for_the_reader():
    texts = []
    for _, _, model in catalogue.declarations():
        texts += [*model.assumptions, *(step.caution for step in model.steps)]
        texts += [spec.given_caution + spec.default_caution for spec in model.inputs.values()]
        texts += [each.name for spec in model.outputs.values() for each in spec.levels]
        texts += [check.plain for check in model.checks]
        assert all(check.plain for check in model.checks)
    assert [text for text in texts if CODE.search(text)] == []


def test_a_half_life_that_raises_a_doubt_is_not_called_unused():
    def codes(half_life):
        return [note.code for note in fugunc.load(worm({"half_life_soil": half_life})).notices]

    assert "unused-input" in codes("10 d")
    assert "unused-input" not in codes("1000 d")


def test_a_warning_is_said_once_with_its_cases():
    found = remarks.for_reader(Lookup.of(fugunc.run(SCENARIOS["cases"], **QUICK)))
    (text,) = (text for text in found if "log Kow is outside" in text)
    assert text.endswith("This applies to a and c.")

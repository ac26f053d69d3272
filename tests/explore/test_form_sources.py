import datetime
import tomllib

import pytest

pytest.importorskip("starlette")

from explore.form_steps import edit, field, opened, page

from fugunc.explore.form import Form

SCENARIO = """\
[report]
date = 2026-03-01
[inputs]
application_rate = { value = "2 kg/ha", source = "The label" }
depth = "5 cm"
kd = "10 L/kg"
log_kow = { value = 4, source = "Study 1" }
"""


def written(draft, table):
    return tomllib.loads(draft.text)[table]


def test_a_value_and_its_source_have_a_field_each(drafts):
    draft = opened(drafts, SCENARIO)
    kow = field(draft, "kow")
    assert kow.typed == {"kow": "", "log_kow": "4"} and kow.sources == {"log_kow": "Study 1"}
    edit(draft, "source", "inputs", "depth", value="2024")
    assert draft.scenario.cases[0].value_source("depth") == "2024"
    assert 'id="source-inputs-depth"' in page(drafts, draft)["form"]
    edit(draft, "source", "inputs", "depth", value="")
    assert written(draft, "inputs")["depth"] == "5 cm"


def test_a_source_stays_while_its_value_is_typed_anew(drafts):
    draft = opened(drafts, SCENARIO)
    edit(draft, "value", "inputs", "log_kow", value="")
    assert "log_kow" not in written(draft, "inputs")
    edit(draft, "value", "inputs", "log_kow", value="4.5")
    assert written(draft, "inputs")["log_kow"] == {"value": 4.5, "source": "Study 1"}
    assert "Study 1" in draft.remark


def test_the_slider_cites_no_source_for_a_rate_that_it_moved(drafts):
    draft = opened(drafts, SCENARIO)
    assert Form(draft).slider == {"Application rate": "2 kg/ha"}
    edit(draft, "rate", value="-1")
    assert written(draft, "inputs")["application_rate"] == "0.2 kg/ha"
    edit(draft, "rate", value="0")
    assert written(draft, "inputs")["application_rate"] == {"value": "2 kg/ha", "source": "The label"}


def test_the_keys_of_the_report_are_edited(drafts):
    draft = opened(drafts, SCENARIO)
    for key, value in {"author": "The assessor", "purpose": "42", "detail": "full"}.items():
        edit(draft, "value", "report", key, value=value)
    expected = {"date": datetime.date(2026, 3, 1), "author": "The assessor", "purpose": "42", "detail": "full"}
    assert written(draft, "report") == draft.scenario.report.model_dump() == expected
    assert 'value="2026-03-01"' in page(drafts, draft)["form"] and not Form(draft).kept

    edit(draft, "value", "report", "date", value="1 March")
    assert "year-month-day" in draft.problems_beside("report")[0]
    edit(draft, "value", "report", "date", value="2026-04-02")
    assert draft.scenario.report.date == datetime.date(2026, 4, 2)


def test_an_unknown_key_of_the_report_can_be_removed(drafts):
    draft = opened(drafts, SCENARIO.replace("date", "day"))
    assert Form(draft).strays == [("report", "day")]
    edit(draft, "discard", "report", "day")
    assert draft.scenario


def test_observations_survive_an_edit(drafts):
    observations = '[[observations]]\noutput = "worm_concentration"\nvalues = ["1 mg/kg", "<0.5 mg/kg"]\ngsd = 1.4\n'
    draft = opened(drafts, SCENARIO + observations)
    edit(draft, "value", "inputs", "depth", value="10 cm")
    assert written(draft, "inputs")["depth"] == "10 cm" and observations in draft.text
    assert draft.scenario.observations[0].values == (1, 0.5)

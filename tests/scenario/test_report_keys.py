import datetime
import json

import pytest
from helpers import refusal, tables, worm, write

import fugunc
from fugunc.scenario.schema import ScenarioFile

FEW = {"samples": 256}


def run(scenario):
    return fugunc.run(scenario, sensitivity=False)


def record(result):
    return json.loads(result.tree.attrs["about"])["report"]


@pytest.mark.parametrize("date", [datetime.date(2026, 3, 1), "2026-03-01"])
def test_the_keys_are_stored_and_survive_the_resolved_scenario(date):
    keys = {"author": "The assessor", "date": date, "purpose": "A refinement.", "detail": "Full"}
    result = run(worm(analysis=FEW, report=keys))
    expected = {"author": "The assessor", "date": "2026-03-01", "purpose": "A refinement.", "detail": "full"}
    assert record(result) == expected
    assert record(run(result.scenario)) == expected


def test_a_toml_date_is_read():
    write("a.toml", 'model = "aquatic"\n[report]\ndate = 2026-03-01\n[inputs]\nwater_concentration = "1 ug/L"')
    assert fugunc.load("a.toml").report.date == datetime.date(2026, 3, 1)


def test_without_a_date_the_day_of_the_run_is_stored_and_no_table_shows_it():
    before = datetime.date.today().isoformat()
    undated = run(worm(analysis=FEW))
    assert before <= record(undated)["date"] <= datetime.date.today().isoformat()
    assert record(undated)["detail"] == "brief" and "report" not in undated.scenario
    dated = run(worm(analysis=FEW, report={"date": "1999-01-01"}))
    assert tables(undated.save("undated", report=False)) == tables(dated.save("dated", report=False))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"date": "01/03/2026"}, "year-month-day"),
        ({"date": "2026-02-30"}, "year-month-day"),
        ({"date": 2026}, "year-month-day"),
        ({"date": datetime.datetime(2026, 3, 1, 12)}, "no time of day"),
        ({"detail": "long"}, "'brief' or 'full'"),
        ({"author": ["A", "B"]}, "must be text"),
        ({"auther": "A"}, "author"),
        ({"title": "A"}, "at the top of a scenario"),
    ],
)
def test_a_bad_key_or_value_is_refused(keys, said):
    message = refusal(worm(report=keys))
    assert "[report]" in message and said in message


def test_a_key_outside_its_table_is_sent_there():
    assert "put it under [report]" in refusal(worm(author="A"))


def test_the_json_schema_has_the_keys():
    section = ScenarioFile.model_json_schema()["$defs"]["ReportSection"]
    assert list(section["properties"]) == ["author", "date", "purpose", "detail"]

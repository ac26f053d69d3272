"""What a program can tell of a mistake in a scenario without reading its words."""

import typing

import pytest

import fugunc


def problems(**scenario):
    with pytest.raises(fugunc.InputError) as caught:
        fugunc.load(scenario)
    return caught.value.problems


@pytest.mark.parametrize(
    ("scenario", "keys", "subject"),
    [
        ({"inputs": {"depth": 15}}, ("inputs", "depth"), "depth"),
        ({"analysis": {"samples": "many"}}, ("analysis", "samples"), "samples"),
        ({"analysis": {"sample": 8}}, ("analysis", "sample"), "sample"),
        ({"correlations": [{"between": ["kow", "koc"]}]}, ("correlations", "1", "rank"), "rank"),
        ({"options": {"colour": "red"}}, ("options", "colour"), "colour"),
        ({"thresholds": {"colour": 1}}, ("thresholds", "colour"), "colour"),
        ({"goal": {"share": 0.1}}, ("goal",), "goal"),
        ({"series": {"kow": "daily.csv"}}, ("series", "kow"), "kow"),
        ({"cases": []}, ("cases",), "cases"),
    ],
)
def test_a_mistake_has_the_keys_that_lead_to_it(scenario, keys, subject):
    (problem,) = problems(model="earthworm", **scenario)
    assert (problem.places[0].keys, problem.subject) == (keys, subject)
    assert problem.code != "other" and problem.remedy


def test_an_error_names_the_inputs_that_it_asks_for():
    (problem,) = problems(model="earthworm")
    assert problem.code == "missing-input" and problem.places[0].keys == ("scenario",)
    assert problem.names and all(name in problem.cause for name in problem.names)


def cases_of_which_two_are_empty():
    inputs = fugunc.load("oxyfluorfen").resolved["inputs"]
    return {"model": "earthworm", "cases": [{"name": "a"}, {"name": "b"}, {"name": "c", **inputs}]}


def test_a_fault_of_several_cases_is_told_once_and_they_are_counted():
    fault, count = problems(**cases_of_which_two_are_empty())
    assert fault.code == "missing-input" and str(fault).endswith("(likewise b)")
    assert (count.code, count.places[0].keys) == ("invalid-cases", ("cases",))
    assert count.message == "2 of 3 cases are invalid; --skip-invalid runs the others"


def test_a_skipped_case_keeps_its_problems():
    with pytest.warns(fugunc.FuguncWarning):
        scenario = fugunc.load(cases_of_which_two_are_empty(), skip_invalid=True)
    assert [(each.case, each.problems[0].code) for each in scenario.skipped] == [
        ("a", "missing-input"),
        ("b", "missing-input"),
    ]


def test_the_type_hints_of_a_scenario_resolve():
    assert typing.get_type_hints(fugunc.Scenario)["title"] is str

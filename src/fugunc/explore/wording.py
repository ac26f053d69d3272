"""Words a problem for the form. The terminal speaks of a file and of flags, and the form of its fields."""

from dataclasses import replace

from fugunc.messages.phrases import listed
from fugunc.messages.problems import Place, Problem
from fugunc.reading.cases.database_headers import words
from fugunc.scenario.entries.entry import TABLES

_REMEDIES = {
    "data-needed": "choose the file that holds the data",
    "invalid-cases": "correct or delete their rows, and choose the file again",
    "sheet-needed": "name one in the field sheet",
}
_KEYS_THAT_CHOOSE_DATA = ("column", "chemical", "endpoint", "duration")
_FROM_A_TABLE = ("cases", "columns")


def in_full(problem: Problem, file: str) -> str:
    """For the list of all problems. ``file`` is the scenario's, which the user of the form never sees."""
    places = [_without_file(place) for place in problem.places if place.text not in (file, "")]
    return str(replace(_for_the_form(problem), places=tuple(places)))


def beside(problems: list[Problem], keys: tuple[str, ...]) -> list[str]:
    """The problems of the field, or the group of fields, that has these keys. What the field shows is left out."""
    lines = []
    for problem in problems:
        steps = [step for step, place in enumerate(problem.places) if place.keys[: len(keys)] == keys]
        if not steps:
            continue
        further = problem.places[steps[0] :]
        # A column's cells have its keys, and only their place tells the row.
        if keys[0] != "cases" or problem.code == "column-unclear":
            further = tuple(_without_file(place) for place in further if place.keys != keys)
        lines.append(str(replace(_for_the_form(problem), places=further)))
    return lines


def innermost_keys(problem: Problem) -> tuple[str, ...]:
    """Those of its innermost place in the scenario."""
    return next((place.keys for place in reversed(problem.places) if place.keys), ())


def _without_file(place: Place) -> Place:
    if not place.keys or place.keys[0] in _FROM_A_TABLE:
        return place
    table, *within = place.keys
    return replace(place, text=" ".join([f"[{table}]", *within]))


def _for_the_form(problem: Problem) -> Problem:
    if problem.code in _REMEDIES:
        return replace(problem, remedy=_REMEDIES[problem.code])
    if problem.code == "file-not-found":
        return replace(problem, cause="it has not been brought yet", remedy="choose it at the top of the form")
    if problem.code == "parameters-unclear":
        cause = f"a {problem.names[0]} distribution needs each of its parameters"
        return replace(problem, cause=cause, remedy="fill them in")
    if problem.code == "column-unclear" and problem.names:
        return replace(problem, remedy=_correction(problem))
    if problem.code == "key-needed" and _chooses_data(problem):
        return replace(problem, remedy=f"choose one in the field {problem.names[0]}")
    return problem


def _chooses_data(problem: Problem) -> bool:
    """Other remedies for a missing key give examples from the user's file, and are kept."""
    keys = innermost_keys(problem)
    return bool(keys) and keys[0] in TABLES and problem.names[0] in _KEYS_THAT_CHOOSE_DATA


def _correction(problem: Problem) -> str:
    remedy = f"correct it to {listed(problem.names, 'or')}, or ignore it"
    keys = innermost_keys(problem)
    if keys and "ln" in words(keys[-1]):
        remedy = f"convert it to log10 first, or, if it is log10 already, {remedy}"
    return remedy[0].upper() + remedy[1:] if problem.cause.endswith(".") else remedy

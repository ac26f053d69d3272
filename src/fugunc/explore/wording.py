"""Words a problem for the form. The terminal speaks of a file and of flags, and the form of its fields."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fugunc.explore import form_words
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Place, Problem
from fugunc.models.catalogue import all_inputs
from fugunc.reading import origins
from fugunc.reading.values import keys_of
from fugunc.scenario.entries.entry import TABLES

_PARTS = {"goal": "The goal", "analysis": "The run", "report": "The report", "distributions": "Sets of distributions"}
_FOR_A_TABLE = {
    "transposed-table": "tick “The table is transposed”, and give the row that holds the cases' names",
    "no-input-columns": "choose what each column is, or give the row of the headers, or tick “The table is transposed”",
    "conflicting-units": "keep one unit, or choose what the column is and name the column of its units",
    "duplicate-column": "ignore one of the two",
    "limit-as-value": "write one number in the cell, or ignore any column that holds its sign",
}
_OF_A_UNIT = ("column-unclear", "missing-unit", "unknown-unit", "wrong-unit", "ambiguous-unit")
_FOR_A_COLUMN = {
    "given-twice": "give either a unit or a column of units, and a scale only for an input that is not a log10 already",
    "invalid-value": "make another choice",
    "duplicate-column": "make another choice",
    "unknown-input": "make another choice",
}
# By the key that a problem of data to fit asks for, and else by its code.
_FIELDS_OF_DATA = {
    "column": "choose one in the field column",
    "chemical": "choose one in the field chemical",
    "endpoint": "choose one in the field endpoint",
    "duration": "choose one in the field duration",
    "unit": "give the unit in the field unit",
    "unit_column": "name the “column of units”",
    "sign_column": "name the “column of signs”",
    "limit_column": "name the “column of detection limits”",
    "nondetect": "fill in “non-detects are the rows where”",
    "scale": "say whether they are logarithms, under “its numbers are”",
    "where": "choose rows with “only rows where”",
    "one_per": "name a column under “one value for each”",
    "ignore": "list the column under “columns that do not matter”",
    "header_row": "give the “row of the headers”",
}
_FOR_DATA = {
    "missing-unit": "give the unit in the field unit",
    "mixed-units": "convert the values to one kind, or choose rows with “only rows where”",
    "needless-key": "empty that field",
    "missing-header": "add a header above it, such as LC50 (mg/L), or give the “row of the headers”",
    "no-usable-rows": "choose other rows with “only rows where”, or another file",
    "unknown-column": "correct its name, or give the “row of the headers”",
    "possible-logarithm": "say whether it is one, under “its numbers are”",
    "conflicting-units": "correct the file or the field unit, or name the “column of units”",
    "not-positive": "correct it, or name the “column of detection limits”, or say that the numbers are logarithms",
}

Content = Mapping[str, Any]  # of the scenario


def in_full(problem: Problem, file: str, content: Content) -> str:
    """For the list of all problems. ``file`` is the scenario's, which the user of the form never sees."""
    places = [_without_file(place) for place in problem.places if place.text not in (file, "")]
    return str(replace(_for_the_form(problem, content), places=tuple(places)))


def beside(problems: list[Problem], keys: tuple[str, ...], content: Content) -> list[str]:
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
        lines.append(str(replace(_for_the_form(problem, content), places=further)))
    return lines


def of_doubt_about_data(doubt: Problem) -> str:
    return f"Open doubt: {doubt.cause} To settle it, {_fields_to_fill(doubt) or 'correct the file'}."


def of_entry(entry: object) -> str:
    """A distribution or a series, without the marks that a file would have."""
    if isinstance(entry, dict):
        return ", ".join(f"{key} {of_entry(value)}" for key, value in entry.items())
    return ", ".join(map(of_entry, entry)) if isinstance(entry, list) else str(entry)


def field_name(keys: tuple[str, ...]) -> str:
    """What the form calls the field, or the part, that has these keys in the scenario."""
    table, *within = keys
    if not within:
        return _PARTS.get(table, table.replace("_", " ").capitalize())
    label = _label(within[0])
    if table == "inputs":
        return label
    if table in (*TABLES, "series"):
        return f"{label}, its {table}"
    return f"{field_name((table,))}, {within[0].replace('_', ' ')}"


def _label(key: str) -> str:
    inputs = keys_of(all_inputs())
    name = key.removesuffix(origins.SUFFIX)
    if name not in inputs:
        return key
    spec, is_logarithm = inputs[name]
    if name != key:
        return f"{spec.label}, its origin"
    return f"log10 of {spec.label}" if is_logarithm else spec.label


def innermost_keys(problem: Problem) -> tuple[str, ...]:
    """Those of its innermost place in the scenario."""
    return next((place.keys for place in reversed(problem.places) if place.keys), ())


def _without_file(place: Place) -> Place:
    if place.keys[:1] == ("columns",):
        return replace(place, text=" ".join(["column", *place.keys[1:]]))
    if place.keys == ("cases", "header_row"):
        return replace(place, text="Row of the headers")
    if not place.keys or place.keys[0] == "cases":
        return place
    return replace(place, text=field_name(place.keys))


def _for_the_form(problem: Problem, content: Content) -> Problem:
    cause = form_words.CAUSES.get(problem.code, problem.cause)
    if problem.code == "parameters-unclear":
        cause = f"a {problem.names[0]} distribution needs each of its parameters"
    remedy = _remedy(problem, content) or form_words.REMEDIES.get(problem.code)
    if not remedy and _suits_the_form(problem):
        return replace(problem, cause=cause)
    remedy = remedy or form_words.ANY_OTHER_REMEDY
    if cause.endswith("."):
        remedy = f"{remedy[0].upper()}{remedy[1:]}."
    return replace(problem, cause=cause, remedy=remedy)


def _suits_the_form(problem: Problem) -> bool:
    """Whether the terminal's remedy does."""
    keys = innermost_keys(problem)
    if keys[:1] == ("inputs",) and problem.code in form_words.SAME_REMEDY_IF_TYPED:
        return True
    if keys[:1] in (("goal",), ("analysis",), ("report",), ("correlations",)) and problem.code == "invalid-value":
        return True
    return problem.code in form_words.SAME_REMEDY


def _for_a_series(problem: Problem) -> str | None:
    if problem.code == "conflicting-units":
        return "empty the field unit, which is only for a file that states none"
    if problem.code != "key-needed" or not problem.names:
        return None
    key, *columns = problem.names
    if columns:
        return f"type {listed(columns, 'or', most=20)} into the field column"
    return f"fill in the field {key}"


def _remedy(problem: Problem, content: Content) -> str | None:
    """Where it depends on the problem's place or names."""
    keys = innermost_keys(problem)
    if problem.code == "missing-input" and problem.names:
        return f"fill in what it lacks, such as “{_label(problem.names[0].split()[0])}”"
    if problem.code in ("data-needed", "sheet-needed", "empty-header-row"):
        return None
    if keys[:1] == ("series",):
        return _for_a_series(problem)
    if keys[:1] == ("correlations",) and problem.code == "key-needed":
        return "choose one under “Within”"
    if keys[:1] == ("columns",):
        if problem.code == "blank":
            return "fill in what is marked as needed"
        return _FOR_A_COLUMN.get(problem.code)
    if keys[:1] == ("cases",):
        if len(keys) > 1 and problem.code in _OF_A_UNIT:
            return _correction(problem)
        return _FOR_A_TABLE.get(problem.code)
    if len(keys) > 1 and keys[0] in TABLES:
        entry = content.get(keys[0], {}).get(keys[1])
        if isinstance(entry, dict) and "data" in entry:
            return _fields_to_fill(problem) or _FOR_DATA.get(problem.code)
        if problem.code == "missing-unit":
            return "type it after the number"
    return None


def _fields_to_fill(problem: Problem) -> str:
    """Empty where the names are not keys, but such as the headers of the file."""
    if problem.code == "unknown-column" or not _FIELDS_OF_DATA.keys() >= set(problem.names):
        return ""
    return ", or ".join(_FIELDS_OF_DATA[key] for key in problem.names)


def _correction(problem: Problem) -> str:
    if problem.code == "ambiguous-unit":
        return "write the unit so that it has one meaning"
    if problem.code != "column-unclear" or not problem.names:
        return "choose what the column is and give its unit, or ignore it"
    return f"choose what the column is, such as {listed(problem.names, 'or')}, and give its unit, or ignore it"

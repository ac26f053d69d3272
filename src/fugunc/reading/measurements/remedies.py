"""Words for the flag of `fugunc fit`, and the key of a scenario's entry, that settle a refusal or a doubt."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from fugunc.errors import InputError
from fugunc.messages.problems import Place, Problem
from fugunc.reading.measurements.observations import Placed


def give(key: str, value: str = "") -> str:
    """
    >>> print(give("unit_column", "Einheit"))
    --unit-column "Einheit" (in a scenario, unit_column = "Einheit")
    >>> print(give("one_per"))
    --one-per (in a scenario, one_per)
    """
    flag = f"--{key.replace('_', '-')}"
    if not value:
        return f"{flag} (in a scenario, {key})"
    in_scenario = f"[{_quoted(value)}]" if key == "ignore" else _quoted(value)
    return f"{flag} {_quoted(value)} (in a scenario, {key} = {in_scenario})"


def give_rows(key: str, header: str, values: Sequence[str]) -> str:
    """
    >>> print(give_rows("where", "Media Type", ["Soil"]))
    --where "Media Type=Soil" (in a scenario, where = { "Media Type" = "Soil" })
    """
    flags = " ".join(f"--{key} {_quoted(f'{header}={value}')}" for value in values)
    in_scenario = ", ".join(map(_quoted, values))
    if len(values) > 1:
        in_scenario = f"[{in_scenario}]"
    return f"{flags} (in a scenario, {key} = {{ {_quoted(header)} = {in_scenario} }})"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


FOR_ZERO = (
    f"if it is a non-detect, name the column of limits with {give('limit_column')}, "
    f"and any column that marks such rows with {give('nondetect')}"
)
FOR_LOGARITHMS = f"if the values are logarithms, say which with {give('scale')}: log10, ln or -log10"
FOR_UNIT = f"give the unit with {give('unit')}, or name the column of units with {give('unit_column')}"


@contextmanager
def for_table(found: Placed, notes: Sequence[Problem]) -> Iterator[None]:
    """What converts and fits values knows of no table. Its refusals get the row and the key that settles them."""
    try:
        yield
    except InputError as error:
        raise InputError.of(_with_key(problem, found, notes) for problem in error.problems) from None


def _with_key(problem: Problem, found: Placed, notes: Sequence[Problem]) -> Problem:
    if problem.code == "missing-unit":
        return replace(problem, remedy=FOR_UNIT, names=("unit", "unit_column"))
    if problem.code in ("not-positive", "out-of-bounds"):
        return _not_positive(problem, found)
    averaged = [note for note in notes if note.code in ("species-averaged", "rows-averaged")]
    if problem.code in ("number-of-values", "too-few-values") and averaged:
        remedy = (
            f"the rows were averaged by {averaged[-1].subject}, so add data, or name another column to average by "
            f"with {give('one_per')}, or count each row with {give('one_per', 'row')}"
        )
        return replace(problem, remedy=remedy, names=("one_per",))
    return problem


def _not_positive(problem: Problem, found: Placed) -> Problem:
    below_zero = [place for place, each in found if each.high < 0]
    zeros = [place for place, each in found if each.high == 0]
    if below_zero:
        place = below_zero[0]
        problem = replace(problem, remedy=f"correct it, or {FOR_LOGARITHMS}", names=("scale",))
    elif zeros:
        place = zeros[0]
        problem = replace(problem, remedy=FOR_ZERO, names=("limit_column", "nondetect"))
    else:
        return problem
    if problem.code == "out-of-bounds":  # it has its row
        return problem
    return replace(problem, places=(Place(place),))

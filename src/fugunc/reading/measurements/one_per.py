"""One geometric mean for each species, study or other group of rows."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fugunc.errors import InputError
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.models.declaration import InputSpec
from fugunc.reading.measurements import data_headers, observations, remedies, species
from fugunc.reading.measurements.mixed_rows import Groups, groups_of
from fugunc.reading.measurements.observations import ColumnProblems, Observation, Placed
from fugunc.reading.tables import Table

MEANING = "the groups that each give one value"


def species_groups(table: Table, naming: Sequence[int]) -> Groups:
    groups: Groups = {}
    for row, cells in table.rows:
        groups.setdefault(species.name([cells[place] for place in naming]), []).append(row)
    return _with_unnamed_apart(table, groups, naming[-1], "unnamed-species", "each counts as a species")


def column_groups(table: Table, place: int) -> Groups:
    return _with_unnamed_apart(table, groups_of(table, place), place, "unnamed-group", "each counts once")


def _with_unnamed_apart(table: Table, groups: Groups, place: int, code: str, outcome: str) -> Groups:
    if unnamed := groups.pop("", []):
        header = data_headers.title(table, place)
        note = Problem(code, f"no {header} in row {listed(map(str, unnamed), most=10)}", outcome, subject=header)
        table.notices.append(note.at(table.name))
    groups |= {f"row {row}": [row] for row in unnamed}
    return dict(sorted(groups.items(), key=lambda group: group[1][0]))


def means(table: Table, found: Placed, groups: Groups, spec: InputSpec | None) -> Placed:
    """``found`` has one observation for each row of ``table``."""
    if len(groups) == len(found):
        return found
    _require_positive(found)
    in_one_unit, _ = observations.in_commonest_unit(found, spec)
    by_row = dict(zip((row for row, _ in table.rows), in_one_unit, strict=True))
    return [(f"{table.name}, {name}", _mean([by_row[row] for row in rows])) for name, rows in groups.items()]


def _mean(found: list[Observation]) -> Observation:
    mean = species.geometric_mean(found)
    is_of_one_species = len({each.species for each in found}) == 1
    return mean if is_of_one_species else replace(mean, species="", group="")


def _require_positive(found: Placed) -> None:
    problems = ColumnProblems()
    for place, each in found:
        with problems.at(place):
            if each.high <= 0 or (each.low <= 0 and math.isinf(each.high)):
                hint = remedies.FOR_ZERO if each.high == 0 else remedies.FOR_LOGARITHMS
                raise InputError(
                    "a value must be above 0 for a geometric mean", code="not-positive", remedy=f"correct it, or {hint}"
                )
    problems.raise_all()


def tell(table: Table, groups: Groups, place: int, of_species: bool) -> None:
    repeated = [f"{name} ({len(rows)} rows)" for name, rows in groups.items() if len(rows) > 1]
    if not repeated:
        return
    header = data_headers.title(table, place)
    code, noun = ("species-averaged", "species") if of_species else ("rows-averaged", "values")
    cause = (
        f"{len(table.rows)} rows give {len(groups)} {noun}, by {header}; "
        f"one geometric mean stands for {listed(repeated, most=6)}"
    )
    table.notices.append(Problem(code, cause, subject=header).at(table.name))

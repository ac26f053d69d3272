"""The doubt on a column that has no role and splits the rows. It goes by what the column holds, not its header."""

import math
import statistics
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from fugunc.errors import InputError
from fugunc.messages.doubts import MIXED_ROWS, Doubt
from fugunc.messages.phrases import count, listed
from fugunc.messages.words import number
from fugunc.reading.grids import Cell
from fugunc.reading.measurements import data_headers, observations
from fugunc.reading.measurements.companion_columns import holds_only_signs, holds_units_in_cells
from fugunc.reading.measurements.observations import Observation
from fugunc.reading.measurements.remedies import give, give_rows
from fugunc.reading.measurements.row_selection import comparable
from fugunc.reading.tables import Table, as_text, is_missing

_GROUPS_SHOWN = 12

Groups = dict[str, list[int]]  # the rows that have each value


@dataclass(frozen=True)
class PooledRows:
    table: Table  # the rows to judge
    values: Mapping[int, Observation]  # by row, in one unit; a row that lacks the value to fit is absent
    averaged_by: Groups  # the rows that become one value, if any do
    is_export: bool = False  # whose units, signs and limits are known


def doubts(pooled: PooledRows, places: Iterable[int]) -> list[Doubt]:
    """For those of the columns that split the rows. Those whose groups differ most come first."""
    ranked = []
    for place in places:
        groups = groups_of(pooled.table, place)
        if rows := _numbers_without_value(pooled, place):
            ranked.append((math.inf, _of_rows_left_out(pooled, place, groups, rows)))
        elif _splits(pooled, place, groups):
            ranked.append((_difference(pooled, groups), _of_groups(pooled, place, groups)))
    ranked.sort(key=lambda each: each[0], reverse=True)
    return [doubt.at(pooled.table.name) for _, doubt in ranked]


def groups_of(table: Table, place: int) -> Groups:
    """Each value is under its first spelling. The empty cells are a group too, as beside a flag."""
    spellings: dict[str, str] = {}
    names: dict[Cell, str] = {}
    for cell in dict.fromkeys(cells[place] for _, cells in table.rows):
        names[cell] = spellings.setdefault(comparable(cell), "" if is_missing(cell) else as_text(cell))
    groups: Groups = {}
    for row, cells in table.rows:
        groups.setdefault(names[cells[place]], []).append(row)
    return groups


def _splits(pooled: PooledRows, place: int, groups: Groups) -> bool:
    table = pooled.table
    if len(groups) < 2:
        return False
    if pooled.is_export or holds_units_in_cells(table, place) or holds_only_signs(table, place):
        return True
    # A common name beside the scientific one says nothing new.
    is_second_name = sorted(groups.values()) == sorted(pooled.averaged_by.values())
    return len(groups) < len(table.rows) and not is_second_name


def _numbers_without_value(pooled: PooledRows, place: int) -> list[int]:
    return [row for row, cells in pooled.table.rows if row not in pooled.values and _is_number(cells[place])]


def _is_number(cell: Cell) -> bool:
    try:
        unit = observations.read_one(cell).unit
    except InputError as error:
        return any(problem.code == "ambiguous-number" for problem in error.problems)
    return not unit or observations.looks_like_unit(unit)


def _figures(pooled: PooledRows, rows: Iterable[int]) -> list[float]:
    """One number for each value: a limit stands for itself, and a range for its middle."""
    figures = []
    for row in rows:
        if value := pooled.values.get(row):
            figures.append(statistics.fmean(end for end in (value.low, value.high) if math.isfinite(end)))
    return figures


def _difference(pooled: PooledRows, groups: Groups) -> float:
    """The share of the variance of the ranks that the groups explain, less what so many would explain by chance."""
    samples = [figures for rows in groups.values() if (figures := _figures(pooled, rows))]
    every = np.sort([figure for sample in samples for figure in sample])
    if len(every) <= len(samples) or every[0] == every[-1]:
        return 0.0
    ranks = [(every.searchsorted(sample, "left") + every.searchsorted(sample, "right")) / 2 for sample in samples]
    within = sum(each.var() * len(each) for each in ranks) / (len(every) - len(samples))
    return float(1 - within / np.concatenate(ranks).var(ddof=1))


def _largest_first(groups: Groups) -> list[str]:
    return sorted(groups, key=lambda name: len(groups[name]), reverse=True)


def _lowest(pooled: PooledRows, groups: Groups) -> str:
    """The group that is most like non-detects."""
    medians = {name: statistics.median(_figures(pooled, rows) or [-math.inf]) for name, rows in groups.items() if name}
    return min(medians, key=lambda name: medians[name])


def _in_words(pooled: PooledRows, groups: Groups) -> str:
    unit = next((each.unit for each in pooled.values.values()), "")
    described = []
    for name in _largest_first(groups):
        figures = _figures(pooled, groups[name])
        median = f"median {number(statistics.median(figures))} {unit}".strip() if figures else "no value"
        described.append(f"{name or 'empty'} ({count(len(groups[name]), 'row')}, {median})")
    return listed(described, most=_GROUPS_SHOWN)


def _of_rows_left_out(pooled: PooledRows, place: int, groups: Groups, rows: list[int]) -> Doubt:
    header = data_headers.title(pooled.table, place)
    cause = (
        f"{header} has a number in {count(len(rows), 'row')} with no value to fit "
        f"({listed(map(str, rows), most=10)}). Such rows were left out. If they are non-detects, the rest are too high."
    )
    if len(groups) < len(pooled.table.rows):
        cause += f" Its groups are {_in_words(pooled, groups)}."
    remedy = f"If it holds their limits, give {give('limit_column', header)}. {_if_harmless(header)}"
    return Doubt(MIXED_ROWS, cause, remedy, header, names=("limit_column", "ignore"))


def _of_groups(pooled: PooledRows, place: int, groups: Groups) -> Doubt:
    table = pooled.table
    header = data_headers.title(table, place)
    cause = f"{header} splits the rows into groups that were taken as one sample: {_in_words(pooled, groups)}."
    commonest = next(name for name in _largest_first(groups) if name)
    advice = {}
    if holds_units_in_cells(table, place):
        advice["unit_column"] = f"If it holds the values' units, give {give('unit_column', header)}."
    elif holds_only_signs(table, place):
        advice["sign_column"] = f"If it holds the values' signs, give {give('sign_column', header)}."
    else:
        advice["where"] = f"To keep one group, choose it as with {give_rows('where', header, [commonest])}."
        if not pooled.is_export:
            advice["one_per"] = f"For one value a group, give {give('one_per', header)}."
            code = _lowest(pooled, groups)
            marked = give_rows("nondetect", header, [code])
            advice["nondetect"] = f"If {code} marks a non-detect, give {marked}, and likewise any other such code."
    advice["ignore"] = _if_harmless(header)
    return Doubt(MIXED_ROWS, cause, " ".join(advice.values()), header, names=tuple(advice))


def _if_harmless(header: str) -> str:
    return f"If it does not matter, give {give('ignore', header)}."

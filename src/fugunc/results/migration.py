"""Brings a results.nc of an earlier format up to the current one, in memory. The file stays as it is."""

import dataclasses
import itertools
import json
import math
from collections.abc import Callable, Mapping

import numpy as np
import xarray as xr

from fugunc.estimators import goal, intervals
from fugunc.models.declaration import reaches
from fugunc.results import old_wording, tables
from fugunc.results.about import GoalRecord
from fugunc.results.rows import (
    TABLES,
    ExceedanceRow,
    Follows,
    OverallRow,
    RobustnessRow,
    Row,
    StudyRow,
    SummaryRow,
    VerdictRow,
)
from fugunc.results.tables import DIMENSIONS

FORMAT_VERSION = 3


def _learns(note: str) -> str:
    if "median" in note:
        return "the median of its fitted distribution"
    return "its central value" if note else "it"


# Format 1 had these facts only in the words of another column, which are now fixed for good.
_FROM_WORDS: Mapping[str, Mapping[str, tuple[str, Callable[[str], bool | str]]]] = {
    "sensitivity": {"too_wide": ("note", lambda note: note.startswith("interval too wide"))},
    "shapley": {"too_wide": ("note", lambda note: note.startswith("interval too wide"))},
    "variability": {"both_kinds": ("note", lambda note: not note)},
    "studies": {"learns": ("note", _learns)},
    "input_summary": {
        "used": ("note", lambda note: not note.startswith("not used")),
        "follows_parents": ("note", lambda note: "follows its parents" in note),
        "assumed": ("source", lambda source: "assum" in source.lower()),
    },
}


def upgrade(tree: xr.DataTree) -> None:
    if tree.attrs["format_version"] == 1:
        _from_format_1(tree)
    if tree.attrs["format_version"] <= 2:
        _from_format_2(tree)
    tree.attrs["format_version"] = FORMAT_VERSION


def _from_format_2(tree: xr.DataTree) -> None:
    if VerdictRow.table in tree.children and "doubt" in tree[VerdictRow.table]:
        tree[VerdictRow.table] = xr.DataTree(_with_caveats(tree[VerdictRow.table].to_dataset()))
    if RobustnessRow.table in tree.children:
        tree[RobustnessRow.table] = xr.DataTree(_with_plain_changes(tree[RobustnessRow.table].to_dataset()))
    _add_new_columns(tree)
    _add_overall(tree)
    about = json.loads(tree.attrs["about"])
    about["notes"] = [{"code": "", "cause": text} for text in about["notices"]]
    for key in ("assumptions", "cautions"):
        about[key] = [old_wording.ASSUMPTIONS_AND_CAUTIONS.get(text, text) for text in about[key]]
    tree.attrs["about"] = json.dumps(about)


def _with_plain_changes(robustness: xr.Dataset) -> xr.Dataset:
    words = [old_wording.CHANGES.get(change, change) for change in robustness["change"].values.tolist()]
    codes = np.tile(np.arange(len(words), dtype=np.int32), (robustness.sizes["case"], 1))
    return robustness.assign(
        plain_change=(DIMENSIONS, codes),
        plain_change_text=("plain_change_code", np.array(words, object)),
    )


def _with_caveats(verdicts: xr.Dataset) -> xr.Dataset:
    """Format 2 called an output's caveat its doubt, and counted such an output like any other."""
    verdicts = verdicts.rename(doubt="caveat", doubt_text="caveat_text", doubt_code="caveat_code")
    has_no_caveat = verdicts["caveat_text"].values[verdicts["caveat"].values] == ""
    return verdicts.assign(counted=(DIMENSIONS, has_no_caveat.astype(np.int8)))


def _add_overall(tree: xr.DataTree) -> None:
    cases = list(tree[SummaryRow.table].variables["case"].values)
    levels: dict[str, list[VerdictRow]] = {case: [] for case in cases}
    for row in tables.rows(tables.StoredTable(tree, VerdictRow), VerdictRow):
        levels[row.case].append(row)
    collected = tables.TableCollector(cases)
    for position, case in enumerate(cases):
        p_any = _chance_of_any(tree, position, [row for row in levels[case] if row.decides])
        collected.add(position, [OverallRow.of(case, levels[case], p_any, doubts=math.nan)])
    tree[OverallRow.table] = xr.DataTree(collected.datasets()[OverallRow.table])


def _chance_of_any(tree: xr.DataTree, position: int, levels: list[VerdictRow]) -> list[float]:
    """From the stored draws of one case, with its interval. It is NaN where they were not kept."""
    if not levels or "draws" not in tree.children:
        return [math.nan] * 3
    draws = tree["draws"].to_dataset().isel(case=position)
    reached = np.any([reaches(draws[row.output].values, row.threshold) for row in levels], axis=0)
    return [float(each) for each in intervals.probability(reached.sum(axis=-1), reached.shape[-1])]


def _add_new_columns(tree: xr.DataTree) -> None:
    for name in TABLES.keys() & tree.children.keys():
        tree[name] = xr.DataTree(_with_new_columns(tree[name].to_dataset(), TABLES[name]))


def _with_new_columns(stored: xr.Dataset, table: type[Row]) -> xr.Dataset:
    """A column that the table has gained holds its default in every row."""
    defaults = {field.name: field.default for field in dataclasses.fields(table)}
    shape = stored["present"].shape
    for field in tables.fields(table):
        if field.name in stored.variables:
            continue
        if field.kind is str:
            stored[field.name] = (DIMENSIONS, np.zeros(shape, np.int32))
            stored[f"{field.name}_text"] = (f"{field.name}_code", np.array([defaults[field.name]], object))
        else:
            stored[field.name] = (DIMENSIONS, np.full(shape, defaults[field.name], tables.STORED_AS[field.kind]))
    return stored.assign_attrs(columns=" ".join(tables.columns(table)))


def _from_format_1(tree: xr.DataTree) -> None:
    for name in _FROM_WORDS.keys() & tree.children.keys():
        table = tree[name].to_dataset()
        for field, (column, meaning) in _FROM_WORDS[name].items():
            found, codes = [meaning(text) for text in table[f"{column}_text"].values], table[column].values
            if isinstance(found[0], str):
                table[field], table[f"{field}_text"] = (DIMENSIONS, codes), (f"{field}_code", np.array(found, object))
            else:
                table[field] = (DIMENSIONS, np.array(found, np.int8)[codes])
        tree[name] = xr.DataTree(table)
    if StudyRow.table in tree.children:
        table = tree[StudyRow.table].to_dataset().assign_attrs(columns=" ".join(tables.columns(StudyRow)))
        tree[StudyRow.table] = xr.DataTree(table.assign(p_met_after=xr.full_like(table["wrong_after"], np.nan)))
    _add_new_columns(tree)
    _add_verdicts(tree)
    tree.attrs["about"] = json.dumps(json.loads(tree.attrs["about"]) | {"species_affected": ["species_affected"]})


def _add_verdicts(tree: xr.DataTree) -> None:
    """For the default goal, which is what the rate factors of format 1 aimed at."""
    cases, needed = list(tree[SummaryRow.table].variables["case"].values), GoalRecord().needed
    places, collected = {case: place for place, case in enumerate(cases)}, tables.TableCollector(cases)
    summary = tables.rows(tables.StoredTable(tree, SummaryRow), SummaryRow)
    margins = {(row.case, row.output): row.p95 / row.p95_high for row in summary if row.p95_high > 0}
    exceedance = tables.rows(tables.StoredTable(tree, ExceedanceRow), ExceedanceRow)
    for case, grouped in itertools.groupby(exceedance, key=lambda row: row.case):
        rows = [(row, "multiple of the given concentrations" in row.note) for row in grouped]
        has_rate = any(not given and not math.isnan(row.rate_factor) for row, given in rows)
        verdicts = []
        for row, given in rows:
            low, high = 1 - row.high, 1 - row.low
            found = VerdictRow(
                case,
                row.output,
                row.threshold,
                "",
                1 - row.probability,
                low,
                high,
                needed,
                goal.verdict(low, high, needed),
            )
            if row.output == "rq_worm_acute":
                found.counted, found.caveat = False, "compares tissue with an LC50 in soil"
            if given and has_rate:
                found.follows, found.hindrance = Follows.NOTHING.value, "it rests on given concentrations"
            elif math.isnan(row.rate_factor):
                found.follows, found.hindrance = Follows.OTHERWISE.value, "it is not proportional to the applied amount"
            else:
                found.follows = (Follows.CONCENTRATIONS if given else Follows.RATE).value
                found.rate_factor, found.rate, found.rate_unit = row.rate_factor, row.rate, row.rate_unit
                found.sure_factor = row.rate_factor * margins[case, row.output] * (1 - 1e-8)
            verdicts.append(found)
        collected.add(places[case], verdicts)
    for name, table in collected.datasets().items():
        tree[name] = xr.DataTree(table)

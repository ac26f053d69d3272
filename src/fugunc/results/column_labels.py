"""What each column of the tables is, and its unit, for the attributes of a Dataset."""

from enum import Enum
from typing import NamedTuple


class UnitOf(Enum):
    """A unit that differs from row to row."""

    OUTPUT = "output"  # the row's output has it
    ROW = "unit"  # this column of the row has it
    RATE = "rate_unit"


class ColumnLabel(NamedTuple):
    long_name: str
    unit: str | UnitOf | None = None  # None for text


_NUMBERS = {
    "threshold": ColumnLabel("Level of concern", UnitOf.OUTPUT),
    "screening": ColumnLabel("Screening value", UnitOf.ROW),
    "screening_percentile": ColumnLabel("Percentile of the draws at which the screening value falls", "%"),
    "value": ColumnLabel("Value", UnitOf.ROW),
    "mean": ColumnLabel("Mean", UnitOf.ROW),
    "p5": ColumnLabel("5th percentile", UnitOf.ROW),
    "p50": ColumnLabel("Median", UnitOf.ROW),
    "p95": ColumnLabel("95th percentile", UnitOf.ROW),
    "prior_p5": ColumnLabel("5th percentile before calibration", UnitOf.ROW),
    "prior_p50": ColumnLabel("Median before calibration", UnitOf.ROW),
    "prior_p95": ColumnLabel("95th percentile before calibration", UnitOf.ROW),
    "rate": ColumnLabel("Application rate that just meets the goal", UnitOf.RATE),
    "hc5": ColumnLabel("Hazardous concentration for 5% of species", UnitOf.ROW),
    "up_to": ColumnLabel("Upper end of the range", UnitOf.ROW),
    "time": ColumnLabel("Time since the first application", "d"),
    "window": ColumnLabel("Length of the running mean", "d"),
}
_PURE_NUMBERS = {
    "probability": "Chance of reaching the level of concern",
    "stated_probability": "Chance of reaching the level of concern, with no change",
    "low": "Lower limit of the 95% interval",
    "high": "Upper limit of the 95% interval",
    "rate_factor": "Multiple of the applied amount that just meets the goal",
    "p_any": "Chance that at least one counted level of concern is reached",
    "doubts": "Number of open doubts",
    "p_met": "Chance that the goal is met",
    "needed": "Chance that the goal asks for",
    "s1": "First-order Sobol index",
    "st": "Total Sobol index",
    "s2": "Second-order Sobol index",
    "effect": "Shapley effect",
    "wrong_now": "Chance of a wrong call now",
    "wrong_after": "Chance of a wrong call once the input is known",
    "p_met_after": "Chance that the goal is met once the input is known",
    "relative_hazard": "Hazard relative to the benchmark",
    "rank": "Rank by screening hazard",
    "rank_p5": "5th percentile of the rank",
    "rank_p50": "Median rank",
    "rank_p95": "95th percentile of the rank",
    "p_above_benchmark": "Chance of a hazard above the benchmark's",
    "p_above_low": "Lower limit of the 95% interval of that chance",
    "p_above_high": "Upper limit of the 95% interval of that chance",
    "point": "Number of the point in time",
    "year": "Calendar year in which the year starts",
    "years": "Number of years",
    "years_reached": "Number of years in which the level is reached",
    "samples": "Number of draws",
    "n": "Number of species",
    "share": "Share of species with a lower value",
    "step": "Number of the step",
    "number": "Number of the row within its case",
}
_TEXTS = {
    "rate_unit": "Unit of the rate",
    "level": "Name of the level of concern",
    "stated_verdict": "Verdict with no change",
    "other": "The other input of the pair",
    "share_of": "What the share is of",
    "which": "Years in which the level is reached",
    "listed_under": "The case under which the species and the curve are listed",
    "written": "The value as it was written",
}
_OF_ONE_TABLE = {
    ("exceedance", "rate_factor"): ColumnLabel("Multiple of the applied amount at which the chance is 5%", "1"),
    ("exceedance", "rate"): ColumnLabel("Application rate at which the chance is 5%", UnitOf.RATE),
    ("species", "number"): ColumnLabel("Rank of the species, from the most sensitive", "1"),
    ("variability", "mean"): ColumnLabel("Mean share that reaches the level", "1"),
    ("variability", "p5"): ColumnLabel("5th percentile of the share that reaches the level", "1"),
    ("variability", "p50"): ColumnLabel("Median share that reaches the level", "1"),
    ("variability", "p95"): ColumnLabel("95th percentile of the share that reaches the level", "1"),
}


def label_of(table: str, column: str) -> ColumnLabel:
    if (table, column) in _OF_ONE_TABLE:
        return _OF_ONE_TABLE[table, column]
    if column in _NUMBERS:
        return _NUMBERS[column]
    if column in _PURE_NUMBERS:
        return ColumnLabel(_PURE_NUMBERS[column], "1")
    estimate, _, end = column.rpartition("_")
    if end in ("low", "high"):
        of_estimate = label_of(table, estimate)
        limit = "lower" if end == "low" else "upper"
        return of_estimate._replace(long_name=f"{of_estimate.long_name}, {limit} limit of the 95% interval")
    return ColumnLabel(_TEXTS.get(column, column.capitalize()))

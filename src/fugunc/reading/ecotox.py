"""Toxicity values from a web export of EPA's ECOTOX: one for each species."""

import math
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from fugunc.errors import InputError, at, listed, suggest
from fugunc.models.declaration import Input
from fugunc.reading import numbers, units
from fugunc.reading.grids import Cell
from fugunc.reading.observations import Observation
from fugunc.reading.tables import Table, as_text, is_missing, squeezed

MEAN = "Conc 1 Mean (Standardized)"
_COLUMNS = {
    "chemical": ["Chemical Name"],
    "cas": ["CAS Number"],
    "species": ["Species Scientific Name"],
    "endpoint": ["Endpoint"],
    "duration": ["Observed Duration (Days)", "Observed Duration Mean (Days)"],
    "duration_op": ["Observed Duration Op (Days)", "Observed Duration Mean Op (Days)"],
    "duration_unit": ["Observed Duration Units (Days)"],
    "unit": ["Conc 1 Units (Standardized)"],
    "mean": [MEAN],
    "mean_op": ["Conc 1 Mean Op (Standardized)"],
    "min": ["Conc Min 1 (Standardized)", "Conc 1 Min (Standardized)"],
    "min_op": ["Conc 1 Min Op (Standardized)"],
    "max": ["Conc 1 Max (Standardized)"],
    "max_op": ["Conc 1 Max Op (Standardized)"],
}
HEADERS = {squeezed(header): field for field, headers in _COLUMNS.items() for header in headers}
_REQUIRED = ("chemical", "species", "endpoint", "duration", "unit", "mean")
_WATER = Input("a concentration in water", "mg/L", "", medium="water")
_DAYS = Input("duration", "d", "")
_SAME_DURATION = 0.005  # ECOTOX rounds days to four decimals, and 95 hours is not 96

Record = dict[str, Cell]


@dataclass(frozen=True)
class Selection:
    chemical: str | None = None
    endpoint: str | None = None
    duration: object = None  # with its unit, or in days


class _Unusable(Exception):
    """Why a selected row is left out."""


def is_export(table: Table) -> bool:
    return set(_REQUIRED) <= {HEADERS.get(squeezed(header)) for header in table.headers}


def by_species(table: Table, selection: Selection) -> list[tuple[str, Observation]]:
    places = {HEADERS[key]: place for place, key in enumerate(map(squeezed, table.headers)) if key in HEADERS}
    marks = table.marks(places[field] for field in ("mean", "min", "max", "duration") if field in places)
    records = []
    for row, cells in table.rows:
        with at(table.place(row)):
            table.check_row(cells)
        record: Record = dict.fromkeys(_COLUMNS, "") | {field: cells[place] for field, place in places.items()}
        records.append((row, record))
    left_out: Counter[str] = Counter()
    with at(table.name):
        chosen = _select(records, selection, marks[places["duration"]], left_out)
    species: dict[str, list[Observation]] = {}
    for row, record in chosen:
        try:
            with at(table.place(row)):
                observation = _observation(record, marks[places["mean"]])
        except _Unusable as reason:
            left_out[str(reason)] += 1
        else:
            species.setdefault(as_text(record["species"]).capitalize(), []).append(observation)
    used = sum(map(len, species.values()))
    reasons = "; ".join(f"{count} {reason}" for reason, count in left_out.items() if count)
    table.notices.append(
        f"{table.name}: {used} of {len(records)} rows used, for {len(species)} species; "
        f"{len(records) - used} left out" + (f": {reasons}" if reasons else "")
    )
    return [(f"{table.name}, {name}", _geometric_mean(found)) for name, found in sorted(species.items())]


def _select(
    records: list[tuple[int, Record]], selection: Selection, marks: numbers.Marks, left_out: Counter[str]
) -> list[tuple[int, Record]]:
    def spelling(field: str, record: Record) -> str:
        if field != "duration":
            return as_text(record[field]).rstrip("*/")
        days = _days(record, marks)
        return "not stated" if days is None else f"{days:g} d"

    def matches(field: str, record: Record, wanted: str | float) -> bool:
        if field == "duration":
            days = _days(record, marks)
            return days is not None and math.isclose(days, float(wanted), rel_tol=_SAME_DURATION)
        cas = field == "chemical" and as_text(record["cas"]).replace("-", "") == str(wanted).replace("-", "")
        return cas or spelling(field, record).casefold() == str(wanted).strip().casefold()

    wishes = {
        "chemical": selection.chemical,
        "endpoint": selection.endpoint,
        "duration": _wanted_days(selection),
    }
    for field, wanted in wishes.items():
        counts = Counter(spelling(field, record) for _, record in records)
        found = listed((f"{name} ({count} rows)" for name, count in counts.most_common()), most=8)
        if wanted is None:
            if len(counts) > 1:
                raise InputError(f"the rows differ in {field}: {found}; choose one with --{field} or {field} =")
            continue
        kept = [(row, record) for row, record in records if matches(field, record, wanted)]
        if not kept:
            remedy = f"there are {found}" if field == "duration" else suggest(str(wanted), counts)
            raise InputError(f"no row has the {field} {wanted}; {remedy}")
        left_out[f"of another {field}" + (", or none" if field == "duration" else "")] = len(records) - len(kept)
        records = kept
    return records


def _wanted_days(selection: Selection) -> float | None:
    if selection.duration is None:
        return None
    with at(f"duration {selection.duration}"):
        number, unit = numbers.split(selection.duration)
        # A bare number is in days, as the export's column is.
        return number * units.conversion(unit or "d", _DAYS).factor


def _days(record: Record, marks: numbers.Marks) -> float | None:
    if record["duration_op"] not in ("", "=") or not re.match(r"(?i)day|$", as_text(record["duration_unit"])):
        return None
    try:
        return numbers.split(record["duration"], marks)[0]
    except InputError:
        return None


def _observation(record: Record, marks: numbers.Marks) -> Observation:
    def number(field: str) -> float | None:
        cell = record[field]
        if is_missing(cell) or as_text(cell).upper() in ("NR", "NC"):
            return None
        value, rest = numbers.split(cell.rstrip("*/") if isinstance(cell, str) else cell, marks)
        if field == "min" and value <= 0:
            return None
        if rest or value <= 0:
            raise _Unusable("with a concentration that is not a number above 0")
        return value

    unit = as_text(record["unit"])
    if is_missing(record["species"]):
        raise _Unusable("with no species")
    try:
        conversion = units.conversion(unit, _WATER)
    except InputError:
        raise _Unusable(f"in {unit or 'no unit'}, which is no mass per volume of water") from None
    if (mean := number("mean")) is not None:
        sign = as_text(record["mean_op"])[:1]
        low, high = (-math.inf if sign == "<" else mean), (math.inf if sign == ">" else mean)
    else:
        low = -math.inf if as_text(record["min_op"]).startswith("<") else number("min") or -math.inf
        high = math.inf if as_text(record["max_op"]).startswith(">") else number("max") or math.inf
    if low > high or (math.isinf(low) and math.isinf(high)):
        raise _Unusable("with no concentration")
    return Observation(low, high, unit).scaled(conversion, _WATER.unit)


def _geometric_mean(found: list[Observation]) -> Observation:
    """Of a species' exact values. With none, the geometric mean is known only between limits."""
    found = [each for each in found if each.exact] or found
    lows, highs = np.array([(each.low, each.high) for each in found]).T
    if np.isinf(lows).any() and np.isinf(highs).any():
        # Limits from both sides: the species lies between the two kinds.
        ends = [np.exp(np.log(limits[np.isfinite(limits)]).mean()) for limits in (lows, highs)]
        return Observation(float(min(ends)), float(max(ends)), _WATER.unit)
    low, high = (
        float(np.exp(np.log(limits).mean())) if np.isfinite(limits).all() else unbounded
        for limits, unbounded in ((lows, -math.inf), (highs, math.inf))
    )
    return Observation(low, high, _WATER.unit)

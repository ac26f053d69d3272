"""Toxicity values from EPA's ECOTOX: one for each species."""

import math
import re
from collections import Counter
from dataclasses import replace

from fugunc.errors import InputError, at
from fugunc.models.declaration import InputSpec
from fugunc.phrases import count, listed, suggest
from fugunc.reading import numbers, units
from fugunc.reading.grids import Cell
from fugunc.reading.measurements import ecotox_media, pooling, species
from fugunc.reading.measurements.companion_columns import sign_of
from fugunc.reading.measurements.data_request import DataRequest
from fugunc.reading.measurements.ecotox_layouts import FIELDS, EcotoxLayout
from fugunc.reading.measurements.ecotox_media import Medium
from fugunc.reading.measurements.observations import ColumnProblems, Observation, Placed
from fugunc.reading.measurements.row_selection import how_to_choose, is_unstated
from fugunc.reading.tables import Table, as_text

_DAYS = InputSpec("duration", "d", "")
_SAME_DURATION = 0.005  # ECOTOX rounds days to four decimals, and 95 hours is not 96
# Its codes: dpf is days after fertilisation, hph hours after hatching.
_IN_DAYS = {r"d|dp[a-z]|day.*": 1, r"h|hp[a-z]|hour.*": 1 / 24, r"mi|minute.*": 1 / 1440, r"wk|week.*": 7}
_MEANINGS = {
    "chemical": "the chemical", "cas": "the chemical's CAS number", "species": "the species",
    "endpoint": "the endpoint", "duration": "the duration", "duration_op": "the sign of the duration",
    "duration_unit": "the unit of the duration", "unit": "the unit of the values", "mean": "the values",
    "mean_op": "the sign of the values", "min": "the lower limit, where there is no value",
    "min_op": "the sign of the lower limit", "max": "the upper limit, where there is no value",
    "max_op": "the sign of the upper limit",
}  # fmt: skip

Record = dict[str, Cell]
Records = list[tuple[int, Record]]  # each with its row


class _Unusable(Exception):
    """Why a selected row is left out."""


def by_species(whole: Table, table: Table, layout: EcotoxLayout, request: DataRequest) -> tuple[Placed, dict[int, str]]:
    """From ``table``, the chosen rows of ``whole``. Also what each column was read as."""
    places = layout.places
    marks = whole.marks(places[field] for field in ("mean", "min", "max", "duration") if field in places)
    left_out = Counter({"that do not match where": len(whole.rows) - len(table.rows)})
    records = _records(table, layout)
    with at(table.name):
        records = _select(records, layout, request, marks[places["duration"]], left_out)
        medium = _one_medium(records, layout, request.spec, table.headers[places["unit"]])
    groups: dict[str, list[Observation]] = {}
    problems, used = ColumnProblems(), {}
    for row, record in records:
        try:
            with problems.at(table.place(row, places["mean"], record["mean"])):
                if not (name := species.name([record["species"]]) if "species" in places else f"row {row}"):
                    raise _Unusable("with no species")
                observation = _observation(record, layout, medium, marks[places["mean"]])
                groups.setdefault(name, []).append(observation)
                used[row] = record
        except _Unusable as reason:
            left_out[str(reason)] += 1
    problems.raise_all()
    reasons = "; ".join(f"{rows} {reason}" for reason, rows in left_out.items() if rows)
    if not used:
        raise InputError(f"{table.name}: no row can be used: {reasons}; choose other rows or another file")
    table.notices.append(
        f"{table.name}: {len(used)} of {len(whole.rows)} rows used"
        + (f", for {len(groups)} species" if "species" in places else "")
        + f"; {len(whole.rows) - len(used)} left out"
        + (f": {reasons}" if reasons else "")
    )
    table.notices.extend(f"{table.name}: {caution}" for caution in _cautions(list(used.values()), layout, medium))
    meanings = {place: _MEANINGS[field] for field, place in places.items() if field in _MEANINGS}
    pooled = replace(table, rows=[row for row in table.rows if row[0] in used])
    pooling.warn(pooled, meanings, toxicity=True, of_unknown_columns=False)
    unit = medium.unit if request.spec else medium.full_unit
    means = {name: replace(species.geometric_mean(group), unit=unit) for name, group in sorted(groups.items())}
    return [(f"{table.name}, {name}", mean) for name, mean in means.items()], meanings


def _records(table: Table, layout: EcotoxLayout) -> Records:
    blank: Record = dict.fromkeys(FIELDS, "")
    for row, cells in table.rows:
        with at(table.place(row)):
            table.check_row(cells)
    return [(row, blank | {field: cells[place] for field, place in layout.places.items()}) for row, cells in table.rows]


def _cautions(used: list[Record], layout: EcotoxLayout, medium: Medium) -> list[str]:
    cautions = []
    if "species" not in layout.places:
        cautions.append("no column names the species, so each row counts once; join latin_name on for one value each")
    if not {"chemical", "cas"} & set(layout.places):
        cautions.append("no column names the chemical, so all rows are taken to be of one")
    bare = [unit for record in used if ecotox_media.is_bare(unit := as_text(record["unit"]))]
    if bare and layout.habitat != "aquatic":
        cautions.append(f"{listed(dict.fromkeys(bare))} in {count(len(bare), 'row')} is read as {medium.words}")
    return cautions


def _medium_of(record: Record, layout: EcotoxLayout) -> Medium | None:
    unit, media_type, exposure_type = (as_text(record[field]) for field in ("unit", "medium", "exposure"))
    return ecotox_media.of(unit, layout.habitat, media_type, exposure_type)


def _one_medium(records: Records, layout: EcotoxLayout, spec: InputSpec | None, unit_header: str) -> Medium:
    """That of the input; or else the only one that the rows have."""
    suited = [medium for medium in ecotox_media.MEDIA if spec is None or medium.suits(spec)]
    if spec and not suited:
        raise InputError(f"ECOTOX gives concentrations and doses, and {spec.name} is neither; name another file")
    spellings: dict[Medium, Counter[str]] = {}
    for _, record in records:
        if (medium := _medium_of(record, layout)) and medium in suited:
            spellings.setdefault(medium, Counter())[as_text(record["unit"])] += 1
    if layout.habitat == "aquatic" and ecotox_media.WATER in spellings:
        return ecotox_media.WATER
    if len(spellings) > 1:
        found = listed(f"{medium.full_unit} in {count(rows.total(), 'row')}" for medium, rows in spellings.items())
        commonest = max(spellings.values(), key=Counter.total)
        raise InputError(
            f"the rows differ in what the values are of ({found}), and cannot be pooled; choose rows by their "
            f"exposure type or unit, as with {how_to_choose(unit_header, list(commonest))}"
        )
    return next(iter(spellings), suited[0])


def _select(
    records: Records, layout: EcotoxLayout, request: DataRequest, marks: numbers.Marks, left_out: Counter[str]
) -> Records:
    def spelling(field: str, record: Record) -> str:
        if field == "chemical":
            return as_text(record["chemical"] or record["cas"]).rstrip("*/")
        if field != "duration":
            return as_text(record[field]).rstrip("*/")
        days = _days(record, layout, marks)
        return "not stated" if days is None else f"{days:g} d"

    def matches(field: str, record: Record, wanted: str | float) -> bool:
        if field == "duration":
            days = _days(record, layout, marks)
            return days is not None and math.isclose(days, float(wanted), rel_tol=_SAME_DURATION)
        cas = field == "chemical" and as_text(record["cas"]).replace("-", "") == str(wanted).replace("-", "")
        return cas or spelling(field, record).casefold() == str(wanted).strip().casefold()

    if request.chemical and not {"chemical", "cas"} & set(layout.places):
        raise InputError("no column names the chemical; join test_cas or chemical_name on, or leave chemical out")
    mapping = {
        "chemical": request.chemical,
        "endpoint": request.endpoint,
        "duration": _wanted_days(request),
    }
    for field, wanted in mapping.items():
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


def _wanted_days(request: DataRequest) -> float | None:
    if request.duration is None:
        return None
    with at(f"duration {request.duration}"):
        number, unit = numbers.split(request.duration)
        # A bare number is in days, as the export's column is.
        return number * units.conversion(unit or "d", _DAYS).factor


def _days(record: Record, layout: EcotoxLayout, marks: numbers.Marks) -> float | None:
    unit = as_text(record["duration_unit"]).lower()
    codes = {r"day.*|": 1} if layout.in_days else _IN_DAYS
    factor = next((days for code, days in codes.items() if re.fullmatch(code, unit)), None)
    if factor is None or not (record["duration_op"] == "=" or is_unstated(record["duration_op"])):
        return None
    try:
        return numbers.split(_unflagged(record["duration"]), marks)[0] * factor
    except InputError:
        return None


def _unflagged(cell: Cell) -> Cell:
    return cell.rstrip("*/") if isinstance(cell, str) else cell


def _observation(record: Record, layout: EcotoxLayout, medium: Medium, marks: numbers.Marks) -> Observation:
    def number(field: str) -> float | None:
        cell = record[field]
        if is_unstated(cell):
            return None
        value, rest = numbers.split(_unflagged(cell), marks)
        if field == "min" and value <= 0:
            return None
        if rest or value <= 0:
            raise _Unusable("with a concentration that is not a number above 0")
        return value

    unit = as_text(record["unit"])
    conversion = medium.conversion(unit)
    if _medium_of(record, layout) != medium or conversion is None:
        raise _Unusable(f"in {unit or 'no unit'}, which is no {medium.words}")
    if (mean := number("mean")) is not None:
        sign = sign_of(record["mean_op"])
        low, high = (-math.inf if sign == "<" else mean), (math.inf if sign == ">" else mean)
    else:
        low = -math.inf if as_text(record["min_op"]).startswith("<") else number("min") or -math.inf
        high = math.inf if as_text(record["max_op"]).startswith(">") else number("max") or math.inf
    if low > high or (math.isinf(low) and math.isinf(high)):
        raise _Unusable("with no concentration")
    return Observation(low, high, unit).scaled(conversion, medium.unit)

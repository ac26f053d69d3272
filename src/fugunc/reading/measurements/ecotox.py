"""Toxicity values from EPA's ECOTOX: one for each species."""

import math
import re
from collections import Counter
from dataclasses import replace

from fugunc.errors import InputError, at
from fugunc.messages.phrases import count, listed, suggest
from fugunc.messages.problems import Place, Problem
from fugunc.models.declaration import InputSpec
from fugunc.reading import numbers, units
from fugunc.reading.grids import Cell
from fugunc.reading.measurements import data_headers, ecotox_media, one_per, species
from fugunc.reading.measurements.companion_columns import sign_of
from fugunc.reading.measurements.data_request import DataRequest, Where
from fugunc.reading.measurements.ecotox_layouts import FIELDS, EcotoxLayout
from fugunc.reading.measurements.ecotox_media import Medium
from fugunc.reading.measurements.mixed_rows import Groups, PooledRows
from fugunc.reading.measurements.observations import ColumnProblems, Observation, Placed
from fugunc.reading.measurements.remedies import give, give_rows
from fugunc.reading.measurements.row_selection import comparable, in_words, is_unstated, stated, tally
from fugunc.reading.tables import Table, as_text, squeezed
from fugunc.reading.text import tidy, unescaped

_DAYS = InputSpec("duration", "d", "")
_SAME_DURATION = 0.005  # ECOTOX rounds days to four decimals, and 95 hours is not 96
# Its codes: dpf is days after fertilisation, hph hours after hatching.
_IN_DAYS = {r"d|dp[a-z]|day.*": 1, r"h|hp[a-z]|hour.*": 1 / 24, r"mi|minute.*": 1 / 1440, r"wk|week.*": 7}
_IN_WATER = r"(?i)(semi[ -]?)?static([ -]renewal)?|renewal|flow[ -]?through|[srf]"  # exposures that may be pooled
_MEANINGS = {
    "chemical": "the chemical",
    "cas": "the chemical's CAS number",
    "species": "the species",
    "endpoint": "the endpoint",
    "duration": "the duration",
    "duration_op": "the sign of the duration",
    "duration_unit": "the unit of the duration",
    "unit": "the unit of the values",
    "mean": "the values",
    "mean_op": "the sign of the values",
    "min": "the lower limit, where there is no value",
    "min_op": "the sign of the lower limit",
    "max": "the upper limit, where there is no value",
    "max_op": "the sign of the upper limit",
}

Record = dict[str, Cell]
Records = list[tuple[int, Record]]  # each with its row


class _Unusable(Exception):
    """Why a selected row is left out."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


def with_plain_groups(table: Table, layout: EcotoxLayout, where: Where) -> Table:
    """The group "Fish; Standard Test Species" becomes Fish, unless ``where`` asks for it in full."""
    if (place := layout.places.get("group")) is None:
        return table
    asked = {comparable(value) for values in where.values() for value in values if ";" in value}
    rows = []
    for row, cells in table.rows:
        group = cells[place] if comparable(cells[place]) in asked else species.group(cells[place])
        rows.append((row, [*cells[:place], group, *cells[place + 1 :]]))
    return replace(table, rows=rows)


def unlike_tests(table: Table, unused: list[int]) -> list[Problem]:
    """A note for each of the export's effect and exposure type in which the rows differ."""
    notes = []
    for place in unused:
        header = table.headers[place]
        if squeezed(header) not in ("effect", "exposuretype") or len(found := tally(table, place)) < 2:
            continue
        if all(re.fullmatch(_IN_WATER, cell) for cell in stated(table, place)):
            continue
        commonest = next(value for value, _ in found.most_common() if value)
        cause = f"the rows differ in {header} ({in_words(found)}), and all are pooled"
        remedy = f"to keep one kind, choose it as with {give_rows('where', header, [commonest])}"
        notes.append(Problem("pooled-rows", cause, remedy, subject=header).at(table.name))
    return notes


def by_species(
    whole: Table, table: Table, layout: EcotoxLayout, request: DataRequest
) -> tuple[Placed, dict[int, str], PooledRows]:
    """From ``table``, the chosen rows of ``whole``. Also what each column was read as, and the rows used."""
    places = layout.places
    marks = whole.marks(places[field] for field in ("mean", "min", "max", "duration") if field in places)
    left_out = Counter({"that do not match where": len(whole.rows) - len(table.rows)})  # rows, by reason
    records = _records(table, layout)
    with at(Place(table.name, subject=table.name)):
        records = _select(records, layout, request, marks[places["duration"]], left_out)
        medium = _one_medium(records, layout, request.spec, table.headers[places["unit"]])
    values = _values(table, records, layout, medium, marks[places["mean"]], left_out)
    if not values:
        raise InputError(
            f"no row can be used: {_reasons(left_out)}",
            code="no-usable-rows",
            remedy=f"choose other rows with {give('where')}, or another file",
            subject=table.name,
            place=table.name,
        )
    unit = medium.unit if request.spec else medium.full_unit
    values = {row: replace(value, unit=unit) for row, value in values.items()}
    used = replace(table, rows=[(row, cells) for row, cells in table.rows if row in values])
    species_rows: Groups = {}
    for row, value in values.items():
        species_rows.setdefault(value.species or f"row {row}", []).append(row)

    cautions = _cautions([record for row, record in records if row in values], layout, medium)
    notes = [_rows_used(len(values), len(species_rows), layout, left_out), *cautions]
    table.notices.extend(note.at(Place(table.name, subject=table.name)) for note in notes)
    meanings = {place: _MEANINGS[field] for field, place in places.items() if field in _MEANINGS}

    found = [(table.place(row), value) for row, value in values.items()]
    if request.averaging_column:
        place = data_headers.find(table, request.averaging_column)
        meanings.setdefault(place, one_per.MEANING)
        groups = one_per.column_groups(used, place)
        one_per.tell(used, groups, place, of_species=False)
        found = one_per.means(used, found, groups, request.spec)
    elif not request.counts_each_row:
        found = []
        for name, rows in sorted(species_rows.items()):
            found.append((f"{table.name}, {name}", species.geometric_mean([values[row] for row in rows])))
    return found, meanings, PooledRows(used, values, averaged_by={}, is_export=True)


def _values(
    table: Table, records: Records, layout: EcotoxLayout, medium: Medium, marks: numbers.Marks, left_out: Counter[str]
) -> dict[int, Observation]:
    """By row. The records that give none are counted in ``left_out``."""
    values = {}
    column = layout.places["mean"]
    problems = ColumnProblems(table.headers[column])
    for row, record in records:
        name = species.name([record["species"]])
        if "species" in layout.places and not name:
            left_out["with no species"] += 1
            continue
        try:
            with problems.at(table.place(row, column, record["mean"])):
                observation = _observation(record, layout, medium, marks)
                values[row] = replace(observation, species=name, group=species.group(record["group"]))
        except _Unusable as unusable:
            left_out[unusable.reason] += 1
    problems.raise_all()
    return values


def _reasons(left_out: Counter[str]) -> str:
    return "; ".join(f"{rows} {reason}" for reason, rows in left_out.items() if rows)


def _rows_used(used: int, species_count: int, layout: EcotoxLayout, left_out: Counter[str]) -> Problem:
    unused = left_out.total()
    cause = f"{used} of {used + unused} rows used"
    if "species" in layout.places:
        cause += f", for {species_count} species"
    cause += f"; {unused} left out"
    if unused:
        cause += f": {_reasons(left_out)}"
    return Problem("rows-selected", cause)


def _records(table: Table, layout: EcotoxLayout) -> Records:
    blank: Record = dict.fromkeys(FIELDS, "")
    for row, cells in table.rows:
        with at(table.place(row)):
            table.check_row(cells)
    return [(row, blank | {field: cells[place] for field, place in layout.places.items()}) for row, cells in table.rows]


def _cautions(used: list[Record], layout: EcotoxLayout, medium: Medium) -> list[Problem]:
    cautions = []
    if "species" not in layout.places:
        cautions.append(
            Problem(
                "no-species-column",
                "no column names the species, so each row counts once",
                "join latin_name on for one value each",
            )
        )
    if not {"chemical", "cas"} & set(layout.places):
        cautions.append(
            Problem("no-chemical-column", "no column names the chemical, so all rows are taken to be of one")
        )
    written_units = [as_text(record["unit"]) for record in used]
    bare = [unit for unit in written_units if ecotox_media.is_bare(unit)]
    if bare and layout.habitat != "aquatic":
        cautions.append(
            Problem(
                "assumed-medium",
                f"{listed(dict.fromkeys(bare))} in {count(len(bare), 'row')} is read as {medium.words}",
            )
        )
    return cautions


def _medium_of(record: Record, layout: EcotoxLayout) -> Medium | None:
    unit, media_type, exposure_type = (as_text(record[field]) for field in ("unit", "medium", "exposure"))
    return ecotox_media.of(unit, layout.habitat, media_type, exposure_type)


def _one_medium(records: Records, layout: EcotoxLayout, spec: InputSpec | None, unit_header: str) -> Medium:
    """That of the input; or else the only one that the rows have."""
    suited = [medium for medium in ecotox_media.MEDIA if spec is None or medium.suits(spec)]
    if spec and not suited:
        raise InputError(
            f"ECOTOX gives concentrations and doses, and {spec.name} is neither",
            code="wrong-kind-of-data",
            remedy="name another file",
            subject=spec.name,
        )
    spellings: dict[Medium, Counter[str]] = {}
    for _, record in records:
        if (medium := _medium_of(record, layout)) and medium in suited:
            spellings.setdefault(medium, Counter())[as_text(record["unit"])] += 1
    if layout.habitat == "aquatic" and ecotox_media.WATER in spellings:
        return ecotox_media.WATER
    if len(spellings) > 1:
        found = listed(f"{medium.full_unit} in {count(rows.total(), 'row')}" for medium, rows in spellings.items())
        commonest = max(spellings.values(), key=Counter.total)
        choice = give_rows("where", unit_header, list(commonest))
        raise InputError(
            f"the rows differ in what the values are of ({found}), and cannot be pooled",
            code="key-needed",
            remedy=f"choose rows by their exposure type or unit, as with {choice}",
            subject=unit_header,
            names=("where",),
        )
    return next(iter(spellings), suited[0])


def _select(
    records: Records, layout: EcotoxLayout, request: DataRequest, marks: numbers.Marks, left_out: Counter[str]
) -> Records:
    """The records of one chemical, endpoint and duration. The rest are counted in ``left_out``."""
    if request.chemical and not {"chemical", "cas"} & set(layout.places):
        raise InputError(
            "no column names the chemical",
            code="missing-column",
            remedy="join test_cas or chemical_name on, or leave chemical out",
            subject="chemical",
        )
    wanted_days = _wanted_days(request)
    records = _select_by_name(records, "chemical", request.chemical, left_out)
    records = _select_by_name(records, "endpoint", request.endpoint, left_out)
    return _select_by_duration(records, wanted_days, layout, marks, left_out)


def _select_by_name(records: Records, field: str, wanted: str | None, left_out: Counter[str]) -> Records:
    present = Counter(_name(record, field) for _, record in records)
    if wanted is None:
        _require_one(field, present)
        return records
    kept = [(row, record) for row, record in records if _is_named(record, field, wanted)]
    if not kept:
        raise InputError(
            f"no row has the {field} {wanted}", code="no-matching-rows", remedy=suggest(wanted, present), subject=field
        )
    left_out[f"of another {field}"] = len(records) - len(kept)
    return kept


def _name(record: Record, field: str) -> str:
    cell = record[field]
    if field == "chemical" and not cell:
        cell = record["cas"]
    return as_text(cell).rstrip("*/")


def _is_named(record: Record, field: str, wanted: str) -> bool:
    if field == "chemical" and as_text(record["cas"]).replace("-", "") == wanted.replace("-", ""):
        return True
    return _name(record, field).casefold() in (wanted.strip().casefold(), tidy(unescaped(wanted)).casefold())


def _select_by_duration(
    records: Records, wanted_days: float | None, layout: EcotoxLayout, marks: numbers.Marks, left_out: Counter[str]
) -> Records:
    durations = [_days(record, layout, marks) for _, record in records]
    present = Counter("not stated" if days is None else f"{days:g} d" for days in durations)
    if wanted_days is None:
        _require_one("duration", present)
        return records
    kept = []
    for (row, record), days in zip(records, durations, strict=True):
        if days is not None and math.isclose(days, wanted_days, rel_tol=_SAME_DURATION):
            kept.append((row, record))
    if not kept:
        raise InputError(
            f"no row has the duration {wanted_days}",
            code="no-matching-rows",
            remedy=f"there are {_with_counts(present)}",
            subject="duration",
        )
    left_out["of another duration, or none"] = len(records) - len(kept)
    return kept


def _require_one(field: str, present: Counter[str]) -> None:
    if len(present) > 1:
        raise InputError(
            f"the rows differ in {field}: {_with_counts(present)}",
            code="key-needed",
            remedy=f"choose one with {give(field)}",
            subject=field,
            names=(field,),
        )


def _with_counts(present: Counter[str]) -> str:
    return listed((f"{name} ({rows} rows)" for name, rows in present.most_common()), most=8)


def _wanted_days(request: DataRequest) -> float | None:
    if request.duration is None:
        return None
    with at(Place(f"duration {request.duration}", subject="duration")):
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
        low = -math.inf if sign == "<" else mean
        high = math.inf if sign == ">" else mean
    else:
        low = -math.inf if as_text(record["min_op"]).startswith("<") else number("min") or -math.inf
        high = math.inf if as_text(record["max_op"]).startswith(">") else number("max") or math.inf
    if low > high or (math.isinf(low) and math.isinf(high)):
        raise _Unusable("with no concentration")
    return Observation(low, high, unit).scaled(conversion, medium.unit)

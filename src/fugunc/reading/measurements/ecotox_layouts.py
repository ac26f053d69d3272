"""Where ECOTOX keeps each field: in its aquatic and terrestrial web exports, and in its pipe-separated files."""

from collections.abc import Sequence
from dataclasses import dataclass

from fugunc.reading.measurements.data_headers import names_column
from fugunc.reading.tables import Table, squeezed

# Each field's headers, the preferred one first.
_TEST = {
    "chemical": ["Chemical Name"],
    "cas": ["CAS Number", "test_cas"],
    "species": ["Species Scientific Name", "latin_name", "Species", "species_number", "Species Common Name"],
    "group": ["Species Group", "ecotox_group"],
    "endpoint": ["Endpoint"],
    "medium": ["Media Type"],
    "exposure": ["Exposure Type"],
}
_IN_DAYS = {
    "duration": ["Observed Duration (Days)", "Observed Duration Mean (Days)"],
    "duration_op": ["Observed Duration Op (Days)", "Observed Duration Mean Op (Days)"],
    "duration_unit": ["Observed Duration Units (Days)", "Observed Duration Unit (Days)"],
}
_AS_REPORTED = {
    "duration": ["obs_duration_mean"],
    "duration_op": ["obs_duration_mean_op"],
    "duration_unit": ["obs_duration_unit"],
}


def _concentration(pattern: str) -> dict[str, list[str]]:
    fields = {field: [pattern.format(field)] for field in ("mean", "mean_op", "min", "min_op", "max", "max_op")}
    return fields | {"unit": [pattern.format("units"), pattern.format("unit")]}


_AQUATIC = _concentration("Conc 1 {} (Standardized)")
_AQUATIC["min"].append("Conc Min 1 (Standardized)")
_CONCENTRATIONS = (
    ("aquatic", _AQUATIC),
    ("terrestrial", _concentration("Observed Response {}")),
    ("any", _concentration("conc1_{}")),
    ("any", _concentration("Conc 1 {} (Author)")),
)


def _known_headers() -> set[str]:
    groups = [_TEST, _IN_DAYS, _AS_REPORTED] + [fields for _, fields in _CONCENTRATIONS]
    known: set[str] = set()
    for fields in groups:
        for headers in fields.values():
            known.update(map(squeezed, headers))
    return known - {"species", "speciesgroup"}  # any table may have those


_KNOWN = _known_headers()
FIELDS = (*_TEST, *_IN_DAYS, *_AQUATIC)


@dataclass(frozen=True)
class EcotoxLayout:
    places: dict[str, int]  # of the fields that the file has
    habitat: str  # aquatic, terrestrial or any
    in_days: bool


def knows(header: str) -> bool:
    return squeezed(header) in _KNOWN


def of(table: Table, value_columns: Sequence[str]) -> EcotoxLayout | None:
    """None if the table is no export, or if another column than its concentration is asked for."""
    for habitat, concentration in _CONCENTRATIONS:
        for duration in (_IN_DAYS, _AS_REPORTED):
            places = _places(table, _TEST | duration | concentration)
            if not {"endpoint", "duration", "mean", "unit"} <= set(places):
                continue
            if all(names_column(column, table.headers[places["mean"]]) for column in value_columns):
                return EcotoxLayout(places, habitat, in_days=duration is _IN_DAYS)
    return None


def _places(table: Table, fields: dict[str, list[str]]) -> dict[str, int]:
    """The column of each field that the table has."""
    columns = {squeezed(header): place for place, header in enumerate(table.headers)}
    places = {}
    for field, headers in fields.items():
        present = [key for key in map(squeezed, headers) if key in columns]
        if present:
            places[field] = columns[present[0]]
    return places

"""A line of [columns], as the fields that the form shows for it and back."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from fugunc.reading.cases.column_lines import ALL_OTHERS
from fugunc.reading.tables import squeezed
from fugunc.reading.text import label_and_unit
from fugunc.scenario.schema import normalised

FIELDS = ("input", "unit", "scale", "unit_column", "sign_column")
SCALES = {
    "": "as fugunc finds them",
    "linear": "the values themselves",
    "log10": "logarithms to base 10",
    "ln": "natural logarithms",
    "-log10": "negative logarithms to base 10",
}


def key_of(header: str, lines: Collection[str], headers: Iterable[str]) -> str:
    """That of the header's line, however the scenario spells it, or else the key for a new line."""
    own = _as_key(header)
    if own in lines:
        return own
    spellings = (squeezed(header), squeezed(label_and_unit(header)[0]))
    alike = [key for key in lines if key != ALL_OTHERS and squeezed(key) in spellings]
    if not alike:
        return own
    of_other_columns = set(map(_as_key, headers))
    return next((key for key in alike if key not in of_other_columns), own)


def _as_key(header: str) -> str:
    (key,) = normalised({header: ""})
    return str(key)


def fields_of(line: object) -> dict[str, Any]:
    """The keys of the long form. One that is there but blank is still to be filled in."""
    if isinstance(line, Mapping):
        return dict(line)
    meaning, _, unit = str(line or "").partition("(")
    fields = {"input": meaning.strip(), "unit": unit.strip().removesuffix(")")}
    return {key: value for key, value in fields.items() if value}


def line_of(fields: Mapping[str, Any]) -> str | dict[str, Any]:
    """The short form, where that can say it all. It is empty if no meaning is chosen."""
    if not fields.get("input"):
        return ""
    if fields.keys() == {"input"}:
        return str(fields["input"])
    if fields.keys() == {"input", "unit"} and fields["unit"]:
        return f"{fields['input']} ({fields['unit']})"
    return dict(fields)


def with_field(fields: Mapping[str, Any], key: str, value: str) -> dict[str, Any]:
    """After one of `FIELDS` is changed."""
    if key not in FIELDS:
        raise KeyError(key)
    changed = {**fields, key: value}
    if not value:
        del changed[key]
    # A column of units settles a blank unit, and another input may need none.
    if key in ("input", "unit_column") and changed.get("unit") == "":
        del changed["unit"]
    return changed

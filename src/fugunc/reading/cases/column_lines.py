"""A line of [columns], in its short or its long form: how it is read, and how it is written."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass

from fugunc.errors import InputError
from fugunc.messages.phrases import listed, shown, suggest
from fugunc.reading.tables import Table, squeezed
from fugunc.reading.text import label_and_unit, plain, unescaped

IGNORE, NAME, CHEMICAL, SERIES = "ignore", "name", "chemical", "series"
ALL_OTHERS = "*"
SCALES = ("log10", "ln", "-log10", "linear")
_ANY_SCALE = listed(map(shown, SCALES), "or")
_TO_FILL_IN = {
    "input": 'name the input that the column holds, such as "koc", or write "ignore" in place of the braces',
    "unit": 'give the unit of the column\'s numbers, such as "L/kg" or "%", or delete the key if they have none',
    "scale": f"write {_ANY_SCALE}",
    "unit_column": "give the header of the column of units, or delete the key",
    "sign_column": "give the header of the column of signs, or delete the key",
}

WrittenLine = str | dict[str, str]


@dataclass(frozen=True)
class ColumnLine:
    """A key that is left out is None. An empty one is a blank, which the user must fill in."""

    input: str  # or "name", "chemical", "series" or "ignore"
    unit: str | None = None
    scale: str | None = None
    unit_column: str | None = None
    sign_column: str | None = None
    long_form: bool = False

    @property
    def blanks(self) -> list[str]:
        return [key for key, value in asdict(self).items() if value == ""]

    @property
    def written(self) -> WrittenLine:
        """As a scenario has it, in the short form where that can say it."""
        keys = {key: value for key, value in asdict(self).items() if isinstance(value, str)}
        if self.long_form or self.blanks or keys.keys() - {"input", "unit"}:
            return keys
        return f"{self.input} ({self.unit})" if self.unit else self.input


def read(written: object) -> ColumnLine:
    keys = {"input": written} if isinstance(written, str) else written
    if not isinstance(keys, Mapping):
        remedy = 'write "koc (L/kg)", "ignore" or { input = "koc", unit = "L/kg" }'
        raise InputError("must be text or a table", code="wrong-type", remedy=remedy)
    for key, value in keys.items():
        if key not in _TO_FILL_IN:
            raise InputError(f"{key} is not a key here", code="unknown-key", remedy=suggest(key, _TO_FILL_IN))
        if not isinstance(value, str):
            raise InputError(f"{key} must be text, in quotation marks", code="wrong-type", remedy=_TO_FILL_IN[key])
    if "input" not in keys:
        raise InputError("input is missing", code="missing-key", remedy=_TO_FILL_IN["input"], names=["input"])
    given = {key: value.strip() for key, value in keys.items()}
    if "scale" in given:
        given["scale"] = plain(given["scale"]).lower()
    line = ColumnLine(**given, long_form=not isinstance(written, str))
    if line.blanks:
        remedy = "; ".join(_TO_FILL_IN[key] for key in line.blanks)
        raise InputError(f"no {listed(line.blanks, 'or')} is filled in", code="blank", remedy=remedy, names=line.blanks)
    if line.scale not in (None, *SCALES):
        raise InputError(f"{line.scale} is not a scale", code="invalid-value", remedy=f"write {_ANY_SCALE}")
    if line.input.lower() == IGNORE and len(given) > 1:
        raise InputError("an ignored column has no other key", code="unknown-key", remedy='write "ignore" alone')
    return line


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def as_toml(key: str, written: WrittenLine) -> str:
    """
    >>> print(as_toml("ln Koc", {"input": "koc", "scale": "ln"}))
    "ln Koc" = { input = "koc", scale = "ln" }
    """
    if isinstance(written, str):
        return f"{quoted(key)} = {quoted(written)}"
    pairs = ", ".join(f"{name} = {quoted(value)}" for name, value in written.items())
    return f"{quoted(key)} = {{ {pairs} }}"


def columns_named(table: Table, key: str) -> list[int]:
    """By the header in any letter case, or else by its letters and digits, without its unit, or as "column 4"."""
    return _columns_named(table, key) or _columns_named(table, unescaped(key))


def _columns_named(table: Table, key: str) -> list[int]:
    headers = list(enumerate(table.headers))
    if exact := [index for index, each in headers if plain(each).casefold() == plain(key).casefold()]:
        return exact
    letters = squeezed(key)
    if alike := [index for index, each in headers if squeezed(each) == letters]:
        return alike
    if without_unit := [index for index, each in headers if squeezed(label_and_unit(each)[0]) == letters]:
        return without_unit
    return [index for index, _ in headers if letters == f"column{index + 1}"]


def key_of(table: Table, index: int) -> str:
    """What names this column and no other: its header, or else its position."""
    header = table.headers[index]
    if header not in ("", ALL_OTHERS) and columns_named(table, header) == [index]:
        return header
    return f"column {index + 1}"

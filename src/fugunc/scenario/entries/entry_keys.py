"""The keys of one entry as they were written, each read as text or as a parameter in the input's unit."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path

from fugunc.errors import InputError, at
from fugunc.messages.phrases import shown, suggest
from fugunc.messages.problems import Problem
from fugunc.models.declaration import Bounds, InputSpec, UnitForm
from fugunc.reading import numbers, values

_PURE_NUMBERS = {
    "orders": Bounds(0, 10, low_allowed=False),
    "gsd": Bounds(1, 1e5, low_allowed=False),
    "cv": Bounds(0, 10, low_allowed=False),
    **dict.fromkeys(("shape", "alpha", "beta"), Bounds(0, 1e9, low_allowed=False)),
}
_SYNONYMS = {"a": "alpha", "b": "beta"}


class EntryKeys(dict[str, object]):
    def __init__(self, written: Mapping[str, object], spec: InputSpec, logarithm: bool, folder: Path) -> None:
        super().__init__({_SYNONYMS.get(key, key): value for key, value in written.items()})
        self.spec, self.logarithm, self.folder = spec, logarithm, folder
        self.forms: set[UnitForm | None] = set()  # the kinds of unit met so far
        self.notes: list[Problem] = []  # on how units were read

    def allow(self, own_keys: Iterable[str], what: str) -> None:
        allowed = list(dict.fromkeys([*own_keys, "min", "max", "unit", "source", "dist"]))
        for key in self:
            if key not in allowed:
                raise InputError(
                    f"{key} is not a key of {what} distribution", code="unknown-key", remedy=suggest(key, allowed)
                )

    def text(self, key: str, default: str = "") -> str:
        value = self.get(key, default)
        if not isinstance(value, str):
            raise InputError(
                f"{key} = {shown(value)} must be text, in quotation marks",
                code="not-text",
                remedy=f'write {key} = "..."',
            )
        return value.strip()

    def parameter(self, key: str) -> float:
        """In the input's unit, or as its logarithm under a key such as log_kow."""
        with at(f"{key} = {shown(self[key])}"):
            number, unit = numbers.split(self[key])
            if key in _PURE_NUMBERS:
                if unit == "%" and key == "cv":
                    number, unit = number / 100, ""
                if unit or number not in _PURE_NUMBERS[key]:
                    remedy = '50% is 0.5 or "50 %"' if key == "cv" else "correct it"
                    raise InputError(
                        f"{key} must be a bare number {_PURE_NUMBERS[key]}",
                        code="parameter-out-of-range",
                        remedy=remedy,
                    )
                return number
            spread = key in ("sd", "scale")
            given = values.convert(number, unit or self.text("unit"), self.spec, self.logarithm, spread)
            self.forms.add(given.form)
            if given.note:
                self.notes.append(given.note)
            if key == "sd" and number <= 0:
                raise InputError(
                    "sd must be above 0", code="parameter-out-of-range", remedy='for no spread use dist = "fixed"'
                )
            if self.logarithm:
                return number if spread else math.log10(given.value)
            return given.value

    def natural(self, key: str) -> float:
        """The quantity itself, also under a key such as log_kow."""
        return float(10.0 ** self.parameter(key)) if self.logarithm else self.parameter(key)

    def truncation(self) -> tuple[float, float]:
        low = self.natural("min") if "min" in self else -math.inf
        high = self.natural("max") if "max" in self else math.inf
        if not low < high:
            raise InputError("min must be below max", code="limits-out-of-order", remedy="swap or correct them")
        return low, high

    def words(self, key: str) -> str:
        value = self[key]
        if isinstance(value, str):
            return value
        return f"{value:g} {'' if key in _PURE_NUMBERS else self.text('unit')}".strip()

    def scale_words(self, family: str) -> str:
        return f"{family} on log10" if self.logarithm else family

"""How rows are kept in xarray, and read back.

A table is a Dataset over ``case`` and ``row``. What names a row is a coordinate. Text is a number in a
list, ``<column>_text``, so that an inventory's tables stay small; ``present`` marks the rows that a case has.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Annotated, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from fugunc import stopping
from fugunc.arrays import Places
from fugunc.results.csv_text import Cell
from fugunc.results.rows import INTERNAL, KEY, Row

R = TypeVar("R", bound=Row)
Columns = dict[str, NDArray[np.generic]]
DIMENSIONS = ("case", "row")
STORED_AS: dict[type, type] = {float: np.float64, bool: np.int8, str: np.int32}
_PIECE = 20_000  # rows


@dataclass(frozen=True)
class StoredField:
    name: str
    kind: type
    role: str = ""


def fields(table: type[Row]) -> list[StoredField]:
    hints = get_type_hints(table, include_extras=True)
    return [
        StoredField(name, *get_args(hints[name]))
        if get_origin(hints[name]) is Annotated
        else StoredField(name, hints[name])
        for name in table.__match_args__
    ]


def columns(table: type[Row]) -> list[str]:
    return [field.name for field in fields(table) if field.role != INTERNAL]


class TableBuilder:
    def __init__(self, table: type[Row], cases: Sequence[str]) -> None:
        self.table, self.cases = table, cases
        _, *own = fields(table)
        self._keys = [field for field in own if field.role == KEY]
        self._rows: dict[tuple[object, ...], int] = {}
        self._codes = {field.name: {"": 0} for field in own if field.kind is str and field.role != KEY}
        kinds = {"present": np.int8} | {field.name: STORED_AS[field.kind] for field in own if field.role != KEY}
        self._values = {name: np.zeros((len(cases), 0), kind) for name, kind in kinds.items()}

    def add(self, case: int, rows: Sequence[Row]) -> None:
        keys = zip(*(map(attrgetter(key.name), rows) for key in self._keys), strict=True) if self._keys else [()]
        places = np.array([self._rows.setdefault(key, len(self._rows)) for key in keys])
        for name, values in self._values.items():
            if (more := len(self._rows) - values.shape[1]) > 0:
                absent = np.full((len(values), more), np.nan if values.dtype.kind == "f" else 0, values.dtype)
                values = self._values[name] = np.concatenate([values, absent], axis=1)
            found = [1] if name == "present" else list(map(attrgetter(name), rows))
            if codes := self._codes.get(name):
                found = [codes.setdefault(str(text), len(codes)) for text in found]
            values[case, places] = found

    def dataset(self) -> xr.Dataset:
        variables = {name: xr.Variable(DIMENSIONS, values) for name, values in self._values.items()}
        for name, codes in self._codes.items():
            variables[f"{name}_text"] = xr.Variable(f"{name}_code", np.array(list(codes), dtype=object))
        coordinates = {"case": xr.Variable("case", np.array(self.cases, dtype=object))}
        for key, values in zip(self._keys, zip(*self._rows, strict=True), strict=True):
            coordinates[key.name] = xr.Variable("row", np.array(values, dtype=object if key.kind is str else float))
        return xr.Dataset(variables, coordinates, attrs={"columns": " ".join(columns(self.table))})


class TableCollector:
    """Takes the rows of one case after another, whichever tables they are of."""

    def __init__(self, cases: Sequence[str]) -> None:
        self._cases = cases
        self._builders: dict[type[Row], TableBuilder] = {}

    def add(self, case: int, rows: Sequence[Row]) -> None:
        by_table: dict[type[Row], list[Row]] = {}
        for row in rows:
            by_table.setdefault(type(row), []).append(row)
        for table, found in by_table.items():
            if table not in self._builders:
                self._builders[table] = TableBuilder(table, self._cases)
            self._builders[table].add(case, found)

    def datasets(self) -> dict[str, xr.Dataset]:
        return {table.table: builder.dataset() for table, builder in self._builders.items()}


class StoredTable:
    """One table of a result. It is empty where the run made none."""

    def __init__(self, tree: xr.DataTree, table: type[Row]) -> None:
        self.table, self.made = table, table.table in tree.children
        self._arrays = {name: each.values for name, each in tree[table.table].variables.items()} if self.made else {}

    def columns(self, names: Sequence[str], places: Places | slice = slice(None)) -> Columns:
        """For the cases at some places."""
        present = self._arrays["present"][places] == 1
        case, row = np.nonzero(present)
        found = {}
        for name in names:
            values = self._arrays[name]
            if values.ndim == 1:
                found[name] = values[places][case] if name == "case" else values[row]
            elif f"{name}_text" in self._arrays:
                found[name] = self._arrays[f"{name}_text"][values[places][present]]
            else:
                found[name] = values[places][present].astype(bool if values.dtype == np.int8 else float, copy=False)
        return found

    @cached_property
    def _place_of_case(self) -> dict[str, int]:
        return {case: place for place, case in enumerate(self._arrays["case"].tolist())}

    def _places(self, cases: Collection[str] | None) -> Places:
        """Of those cases that the table has, in its own order."""
        if cases is None:
            return np.arange(len(self._arrays["case"]))
        known = self._place_of_case
        return np.array(sorted({known[case] for case in cases if case in known}), dtype=np.intp)

    def pieces(self, names: Sequence[str], cases: Collection[str] | None = None) -> Iterator[Columns]:
        if self.made:
            places = self._places(cases)
            step = max(1, _PIECE // self._arrays["present"].shape[1])
            for start in range(0, len(places), step):
                stopping.check()
                yield self.columns(names, places[start : start + step])

    def lines(
        self, names: Sequence[str], cases: Collection[str] | None = None, **equal: object
    ) -> Iterator[tuple[Cell, ...]]:
        for piece in self.pieces(names, cases):
            chosen = (
                np.logical_and.reduce([piece[name] == value for name, value in equal.items()]) if equal else slice(None)
            )
            yield from zip(*(values[chosen].tolist() for values in piece.values()), strict=True)

    def frame(self) -> pd.DataFrame:
        """As it is in its CSV file."""
        names = columns(self.table)
        return pd.DataFrame(self.columns(names)) if self.made else pd.DataFrame(columns=names)


def rows(stored: StoredTable, table: type[R], cases: Collection[str] | None = None, **equal: object) -> Iterator[R]:
    return (table(*line) for line in stored.lines(table.__match_args__, cases, **equal))  # type: ignore[arg-type]


def frame_of(table: type[R], found: Sequence[R]) -> pd.DataFrame:
    names = columns(table)
    return pd.DataFrame(list(map(attrgetter(*names), found)), columns=names)

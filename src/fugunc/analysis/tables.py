"""The result tables: their columns, and how they are kept in xarray.

A table is a Dataset over ``case`` and ``row``. What names a row is a coordinate. Text is a number in a
list, ``<column>_text``, so that an inventory's tables stay small; ``present`` marks the rows that a case has.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

Row = tuple[Any, ...]  # the columns after case


@dataclass(frozen=True)
class Schema:
    """In ``spelled``, * marks a column that names the row and ' one of text."""

    spelled: str

    @property
    def columns(self) -> list[str]:
        return [word.strip("*'") for word in self.spelled.split()]

    def places(self, mark: str) -> list[int]:
        marks = [word[-1] if word[-1] in "*'" else "" for word in self.spelled.split()]
        return [place for place, found in enumerate(marks) if found == mark]


SCHEMAS = {
    "summary": Schema(
        "output* unit* screening screening_percentile mean p5 p50 p95 note' screening_percentile_low "
        "screening_percentile_high mean_low mean_high p5_low p5_high p50_low p50_high p95_low p95_high"
    ),
    "exceedance": Schema("output* threshold* probability low high rate_factor note' rate rate_unit'"),
    "sensitivity": Schema("output* scale* threshold* input* s1 s1_low s1_high st st_low st_high note'"),
    "shapley": Schema("output* input* effect low high note'"),
    "variability": Schema("output* threshold* p5 p50 p95 note' mean share_of'"),
    "studies": Schema("output* threshold* input* wrong_now wrong_after note' wrong_after_low wrong_after_high"),
    "ranking": Schema(
        "relative_hazard rank rank_p5 rank_p50 rank_p95 p_above_benchmark note' p_above_low p_above_high"
    ),
    "time_course": Schema("compartment* unit* point* time screening p5 p50 p95"),
    "convergence": Schema("output* threshold* samples* probability low high"),
    "input_summary": Schema("input* unit* value written' origin' uncertainty' variability' source' p5 p50 p95 note'"),
    "calculation": Schema("step* quantity' formula' value unit'"),
    "warnings": Schema("number* warning'"),
    "skipped": Schema("place' reason'"),
}


class Builder:
    def __init__(self, name: str, cases: Sequence[str]) -> None:
        self.schema, self.cases = SCHEMAS[name], cases
        self._keys, self._numbers, self._texts = (self.schema.places(mark) for mark in ("*", "", "'"))
        self.rows: dict[Row, int] = {}
        self._codes: list[dict[str, int]] = [{"": 0} for _ in self._texts]
        self._values = np.full((len(self._numbers), len(cases), 0), np.nan)
        self._coded = np.zeros((len(self._texts) + 1, len(cases), 0), np.int32)  # the last marks presence

    def add(self, case: int, rows: Sequence[Row]) -> None:
        if not rows:
            return
        columns = list(zip(*rows, strict=True))
        keys = zip(*(columns[place] for place in self._keys), strict=True) if self._keys else [()]
        places = [self.rows.setdefault(key, len(self.rows)) for key in keys]
        if (more := len(self.rows) - self._values.shape[-1]) > 0:
            room = ((0, 0), (0, 0), (0, more))
            self._values, self._coded = (
                np.pad(self._values, room, constant_values=np.nan),
                np.pad(self._coded, room),
            )
        if self._numbers:
            self._values[:, case, places] = [columns[place] for place in self._numbers]
        coded = [
            [codes.setdefault(text, len(codes)) for text in columns[place]]
            for place, codes in zip(self._texts, self._codes, strict=True)
        ]
        self._coded[:, case, places] = [*coded, [1] * len(places)]

    def dataset(self) -> xr.Dataset:
        names, dims = self.schema.columns, ("case", "row")
        variables: dict[str, Any] = {"present": (dims, self._coded[-1].astype(np.int8))}
        variables |= {names[place]: (dims, values) for place, values in zip(self._numbers, self._values, strict=True)}
        for place, coded, codes in zip(self._texts, self._coded, self._codes, strict=False):
            variables[names[place]] = (dims, coded)
            variables[f"{names[place]}_text"] = (f"{names[place]}_code", np.array(list(codes), dtype=object))
        coordinates: dict[str, Any] = {"case": np.array(self.cases, dtype=object)}
        for place, keys in zip(self._keys, zip(*self.rows, strict=True), strict=True):
            coordinates[names[place]] = (
                "row",
                np.array(keys, dtype=object if isinstance(keys[0], str) else float),
            )
        return xr.Dataset(variables, coordinates, attrs={"columns": " ".join(["case", *names])})


def columns_of(table: xr.Dataset, cases: Any = slice(None)) -> dict[str, Any]:
    """The tidy table's columns, for the cases at some places."""
    stored = table.variables
    present = stored["present"].values[cases] == 1
    case, row = np.nonzero(present)
    found = {}
    for name in table.attrs["columns"].split():
        values = stored[name].values
        if values.ndim == 1:
            found[name] = values[cases][case] if name == "case" else values[row]
        elif f"{name}_text" in stored:
            found[name] = stored[f"{name}_text"].values[values[cases][present]]
        else:
            found[name] = values[cases][present]
    return found


def in_pieces(table: xr.Dataset, rows: int = 20_000) -> Iterator[dict[str, Any]]:
    step = max(1, rows // table.sizes["row"])
    for start in range(0, table.sizes["case"], step):
        yield columns_of(table, slice(start, start + step))


def frame(tree: xr.DataTree, name: str, cases: Sequence[str] | None = None) -> pd.DataFrame:
    """A table as it is in its CSV file; empty where the run made none."""
    if name not in tree.children:
        return pd.DataFrame(columns=["case", *SCHEMAS[name].columns])
    table = tree[name].to_dataset()
    wanted = None if cases is None else set(cases)
    places = slice(None) if wanted is None else [p for p, case in enumerate(table["case"].values) if case in wanted]
    return pd.DataFrame(columns_of(table, places))

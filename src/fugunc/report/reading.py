"""Looks things up in a result: labels, rows, and what is of most concern."""

import json
import math
from collections.abc import Sequence
from functools import cached_property
from types import SimpleNamespace
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd
import xarray as xr

from fugunc.analysis import tables
from fugunc.errors import InputError, listed, suggest

MOST_CASES_SHOWN = 30
OF_CONCERN = 0.01  # a chance of exceeding below this is left to the tables


class HasTree(Protocol):
    tree: xr.DataTree


class Driver(NamedTuple):
    input: str
    share: float
    low: float
    high: float
    measure: str


class Reading:
    def __init__(self, tree: xr.DataTree) -> None:
        self.tree = tree
        self.title: str = tree.attrs["title"]
        self.about: dict[str, Any] = json.loads(tree.attrs["about"])
        self.cases: list[str] = list(tree["summary"].to_dataset()["case"].values)
        self.featured: list[str] = self.about["featured"]
        self._datasets = {name: tree[name].to_dataset() for name in tables.SCHEMAS if name in tree.children}
        self._frames: dict[object, pd.DataFrame] = {}
        self._records: dict[tuple[str, str], list[Any]] = {}

    @classmethod
    def of(cls, result: HasTree) -> "Reading":
        return result if isinstance(result, cls) else cls(result.tree)

    def table(self, name: str, case: str | Sequence[str] | None = None, **equal: object) -> pd.DataFrame:
        cases = (case,) if isinstance(case, str) else None if case is None else tuple(case)
        if (name, cases) not in self._frames:
            self._frames[name, cases] = tables.frame(self.tree, name, cases)
        frame = self._frames[name, cases]
        chosen = np.ones(len(frame), bool)
        for column, value in equal.items():
            chosen &= frame[column].to_numpy() == value
        return frame[chosen]

    def rows(self, name: str, case: str, **equal: object) -> list[Any]:
        """The same for one case, as plain records, which are far quicker for a few rows."""
        if (name, case) not in self._records:
            columns = (
                tables.columns_of(self._datasets[name], self._places(name, case)) if name in self._datasets else {}
            )
            lines = zip(*(column.tolist() for column in columns.values()), strict=True)
            self._records[name, case] = [SimpleNamespace(**dict(zip(columns, line, strict=True))) for line in lines]
        return [row for row in self._records[name, case] if all(getattr(row, k) == v for k, v in equal.items())]

    def row(self, name: str, case: str, **equal: object) -> Any:
        return next(iter(self.rows(name, case, **equal)), None)

    def _places(self, name: str, case: str) -> Any:
        return np.flatnonzero(self._datasets[name].variables["case"].values == case)

    def label(self, name: str) -> str:
        known = self.about["quantities"]
        return " + ".join(known[part]["label"] if part in known else part for part in name.split("+"))

    def unit(self, name: str) -> str:
        return str(self.about["quantities"].get(name, {}).get("unit", ""))

    def label_with_unit(self, name: str) -> str:
        return self.label(name) + (f" ({unit})" if (unit := self.unit(name)) else "")

    def case(self, case: str | None) -> str:
        if case is not None and case not in self.cases:
            raise InputError(f"there is no case {case}; {suggest(case, self.cases)}")
        return self.featured[0] if case is None else case

    def output(self, output: str | None, case: str) -> str:
        present = list(self.table("summary", case)["output"])
        if output is not None and output not in present:
            raise InputError(f"case {case} has no output {output}; {suggest(output, present)}")
        return self.by_concern(case)[0] if output is None else output

    def details(self, case: str) -> xr.Dataset:
        kept = self.tree["details"].to_dataset()
        if case not in kept["case"].values:
            raise InputError(
                f"curves were kept only for {listed(kept['case'].values, most=5)}; run again with "
                f'detail_cases = ["{case}"] under [analysis]'
            )
        return kept.sel(case=case)

    def by_concern(self, case: str) -> list[str]:
        """The outputs that have levels of concern, the most likely to exceed first; or else the main output."""
        # Among equal chances, the one that is furthest over its level.
        rows = sorted(
            self.rows("exceedance", case), key=lambda r: (-r.probability, np.nan_to_num(r.rate_factor, nan=np.inf))
        )
        if rows:
            return list(dict.fromkeys(row.output for row in rows))
        present = [row.output for row in self.rows("summary", case)]
        return [self.about["main_output"] if self.about["main_output"] in present else present[0]]

    def of_concern(self, case: str, most: int) -> list[str]:
        """At least one."""
        likely = {row.output for row in self.rows("exceedance", case) if row.probability >= OF_CONCERN}
        return [name for name in self.by_concern(case) if name in likely][:most] or self.by_concern(case)[:1]

    def open_level(self, case: str, output: str) -> Any:
        """The exceedance row of the level on which the call is least sure."""
        rows = self.rows("exceedance", case, output=output)
        return min(rows, key=lambda row: abs(row.probability - 0.5), default=None)

    @cached_property
    def lead_output(self) -> str:
        return self.by_concern(self.featured[0])[0]

    @cached_property
    def worst_rows(self) -> pd.DataFrame:
        """Each case's highest chance of exceeding, the highest first."""
        rows = self.table("exceedance").sort_values(["probability", "rate_factor"], ascending=[False, True])
        return rows.drop_duplicates("case")

    def leading_cases(self, output: str) -> list[str]:
        """Those with the highest median, as many as a page can show."""
        rows = self.table("summary", output=output).sort_values("p50", ascending=False, kind="stable")
        return list(rows["case"][:MOST_CASES_SHOWN])

    def drivers(self, case: str, output: str) -> list[Driver]:
        """Inputs by their effect on the output: by Shapley effects where there are any."""
        effects, indices = (self.rows(name, case, output=output) for name in ("shapley", "sensitivity"))
        measures = [[Driver(r.input, r.effect, r.low, r.high, "Shapley effect") for r in effects]] + [
            [
                Driver(r.input, r.st, r.st_low, r.st_high, f"total Sobol index, {scale} scale")
                for r in indices
                if r.scale == scale
            ]
            for scale in ("log10", "linear")
        ]
        found = next((each for each in measures if each and not math.isnan(each[0].share)), [])
        return sorted(found, key=lambda driver: -driver.share)

    def main_drivers(self, case: str, output: str) -> list[Driver]:
        """The first, and any that its interval does not set apart from it."""
        found = self.drivers(case, output)
        return [driver for driver in found if driver.high >= found[0].low]

    def alike_on_log_scale(self, case: str, outputs: Sequence[str]) -> list[list[str]]:
        """Outputs that differ by a constant have the same indices."""
        groups: list[tuple[Any, list[str]]] = []
        for output in outputs:
            found = self.table("sensitivity", case, output=output, scale="log10")[["s1", "st"]].to_numpy(float)
            if found.size and not np.isnan(found).any():
                group = next((names for known, names in groups if np.allclose(known, found, atol=1e-7)), None)
                if group is None:
                    groups.append((found, [output]))
                else:
                    group.append(output)
        return [names for _, names in groups]

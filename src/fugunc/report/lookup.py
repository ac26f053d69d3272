"""Looks things up in a result: labels, rows, and what is of most concern."""

import itertools
import math
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple, Protocol, cast

import numpy as np
import xarray as xr

from fugunc.errors import InputError
from fugunc.estimators.goal import MET, NOT_ASSESSED, NOT_MET
from fugunc.messages.doubts import Doubt, by_kind
from fugunc.messages.phrases import listed, suggest
from fugunc.messages.words import exact, from_name, with_unit, within
from fugunc.reading.calibration_record import RESULT_ATTRIBUTE, USED_CALIBRATIONS, UsedCalibration
from fugunc.results import tables
from fugunc.results.about import About, GridPlace
from fugunc.results.rows import (
    DoubtRow,
    ExceedanceRow,
    InputRow,
    InteractionRow,
    OverallRow,
    Row,
    SensitivityRow,
    ShapleyRow,
    SummaryRow,
    VerdictRow,
)
from fugunc.results.tables import R

MOST_CASES_SHOWN = 30
_MOST_WITHOUT_GRID = 8  # RQs
OF_CONCERN = 0.01  # a chance of exceeding below this is left to the tables


class HasTree(Protocol):
    tree: xr.DataTree


class Driver(NamedTuple):
    input: str
    share: float
    low: float
    high: float
    measure: str


def _concern(row: VerdictRow) -> tuple[float, ...]:
    return row.concern


def descending(value: float) -> float:
    """A key that sorts the highest first, and what is undefined last."""
    return math.inf if math.isnan(value) else -value


class Lookup:
    def __init__(self, tree: xr.DataTree) -> None:
        self.tree = tree
        self.title: str = tree.attrs["title"]
        self.about = About.model_validate_json(tree.attrs["about"])
        self.cases: list[str] = list(tree[SummaryRow.table].variables["case"].values)
        self.featured = self.about.featured
        self._stored: dict[type[Row], tables.StoredTable] = {}
        self._of_case: dict[tuple[type[Row], str], list[Row]] = {}
        self._of_output: dict[tuple[type[Row], str], dict[object, list[Row]]] = {}

    @classmethod
    def of(cls, result: HasTree) -> "Lookup":
        return result if isinstance(result, cls) else cls(result.tree)

    def across(self, table: type[R], cases: Collection[str] | None = None, **equal: object) -> Iterator[R]:
        """The matching rows of some cases, or of all. They are made as they are asked for."""
        if table not in self._stored:
            self._stored[table] = tables.StoredTable(self.tree, table)
        return tables.rows(self._stored[table], table, cases, **equal)

    def rows(self, table: type[R], case: str, **equal: object) -> list[R]:
        if (table, case) not in self._of_case:
            self._of_case[table, case] = list(self.across(table, [case]))
        found = cast(list[R], self._of_case[table, case])
        if "output" in equal:
            found = cast(list[R], self._by_output(table, case).get(equal["output"], []))
        return [row for row in found if all(getattr(row, column) == value for column, value in equal.items())]

    def _by_output(self, table: type[Row], case: str) -> dict[object, list[Row]]:
        """A case may have hundreds of outputs, each of which is looked up many times."""
        if (table, case) not in self._of_output:
            grouped: dict[object, list[Row]] = {}
            for row in self._of_case[table, case]:
                grouped.setdefault(attrgetter("output")(row), []).append(row)
            self._of_output[table, case] = grouped
        return self._of_output[table, case]

    def row(self, table: type[R], case: str, **equal: object) -> R | None:
        return next(iter(self.rows(table, case, **equal)), None)

    def summary(self, case: str, output: str) -> SummaryRow:
        return self.rows(SummaryRow, case, output=output)[0]

    def bound(self, case: str, output: str) -> str:
        """Which bound the output's draws are, if they rest on a limit."""
        return self.summary(case, output).bound

    def label(self, name: str) -> str:
        known = self.about.quantities
        return " + ".join(known[part].label if part in known else from_name(part) for part in name.split("+"))

    def name(self, name: str) -> str:
        """The label, inside a sentence."""
        return " + ".join(map(within, self.label(name).split(" + ")))

    def level(self, output: str, threshold: float) -> str:
        return with_unit(exact(threshold), self.unit(output))

    def unit(self, name: str) -> str:
        return self.about.quantities[name].unit if name in self.about.quantities else ""

    def label_with_unit(self, name: str) -> str:
        return self.label(name) + (f" ({unit})" if (unit := self.unit(name)) else "")

    def case(self, case: str | None) -> str:
        if case is not None and case not in self.cases:
            raise InputError(
                f"there is no case {case}", code="unknown-case", remedy=suggest(case, self.cases), subject=case
            )
        return self.featured[0] if case is None else case

    def for_case(self, case: str) -> str:
        """To follow a name in a sentence. It is empty where there is only one case."""
        return f" for {case}" if len(self.cases) > 1 else ""

    def outputs(self, case: str) -> list[str]:
        return [row.output for row in self.rows(SummaryRow, case)]

    def output(self, output: str | None, case: str) -> str:
        if output is not None and output not in self.outputs(case):
            raise InputError(
                f"case {case} has no output {output}",
                code="unknown-output",
                remedy=suggest(output, self.outputs(case)),
                subject=output,
            )
        return self.by_concern(case)[0] if output is None else output

    def species_affected(self, case: str) -> list[str]:
        return [name for name in self.outputs(case) if name in self.about.species_affected]

    def details(self, case: str) -> xr.Dataset:
        kept = self.tree["details"].to_dataset()
        if case not in kept["case"].values:
            raise InputError(
                f"curves were kept only for {listed(kept['case'].values, most=5)}",
                code="no-curves",
                remedy=f'run again with detail_cases = ["{case}"] under [analysis]',
                subject=case,
            )
        return kept.sel(case=case)

    def verdicts(self, case: str) -> list[VerdictRow]:
        """Those that were assessed: the one that governs first, and those that do not count last."""
        return sorted((row for row in self.rows(VerdictRow, case) if row.verdict != NOT_ASSESSED), key=_concern)

    def deciding(self, case: str) -> list[VerdictRow]:
        """The levels that the overall verdict rests on, the one that governs first."""
        return [row for row in self.verdicts(case) if row.counted]

    def overall(self, case: str) -> OverallRow:
        return self.rows(OverallRow, case)[0]

    @cached_property
    def not_counted(self) -> list[VerdictRow]:
        """Of all cases: the levels that were assessed, and that the overall verdict leaves out."""
        return [row for row in self.across(VerdictRow, counted=False) if row.verdict != NOT_ASSESSED]

    @cached_property
    def _doubts(self) -> list[Doubt]:
        return by_kind(((row.case, row.doubt) for row in self.across(DoubtRow)), len(self.cases))

    @property
    def open_doubts(self) -> list[Doubt]:
        """Grouped by kind."""
        return [doubt for doubt in self._doubts if doubt.is_open]

    @property
    def confirmed_doubts(self) -> list[Doubt]:
        return [doubt for doubt in self._doubts if not doubt.is_open]

    @cached_property
    def cases_in_doubt(self) -> set[str]:
        return {row.case for row in self.across(DoubtRow, reason="")}

    def is_fixed(self, case: str, output: str) -> bool:
        """No distribution leads to it, so it has a value and no chances."""
        exact = all(row.low == row.high for row in self.rows(ExceedanceRow, case, output=output))
        return exact and math.isnan(self.summary(case, output).screening_percentile)

    @cached_property
    def calibrations(self) -> list[UsedCalibration]:
        """Those that inputs were taken from."""
        return USED_CALIBRATIONS.validate_json(self.tree.attrs.get(RESULT_ATTRIBUTE, "[]"))

    @cached_property
    def anything_varies(self) -> bool:
        return any(row.uncertainty or row.variability for row in self.across(InputRow))

    def call(self, case: str, verdict: str) -> str:
        """A verdict in a table, which never says "met" alone while a doubt is open."""
        return f"{verdict}, in doubt" if verdict in (MET, NOT_MET) and case in self.cases_in_doubt else verdict

    def by_concern(self, case: str) -> list[str]:
        """The outputs that have levels of concern, the one that governs first; or else the main output."""
        if rows := self.verdicts(case):
            return list(dict.fromkeys(row.output for row in rows))
        present = self.outputs(case)
        return [self.about.main_output if self.about.main_output in present else present[0]]

    @cached_property
    def grid(self) -> dict[str, GridPlace]:
        """By output. Where a model has one panel only, its columns are the kinds of RQ, as "Acute dose" of "RQ"."""
        places = self.about.grid
        if len({place.kind for place in places.values()}) > 1:
            return places
        return {
            name: GridPlace(kind=f"{place.food} {place.kind}", animal=place.animal, food="")
            for name, place in places.items()
        }

    def has_grid(self, case: str) -> bool:
        """Whether its RQs are too many to list, and have places in a grid."""
        if not self.about.grid:
            return False
        return sum(name in self.about.grid for name in self.by_concern(case)) > _MOST_WITHOUT_GRID

    def foremost(self, case: str) -> list[str]:
        """As `by_concern`, but of the RQs in a grid only the first of each kind."""
        if not self.has_grid(case):
            return self.by_concern(case)
        first_of_kind: dict[str, str] = {}
        for name in self.by_concern(case):
            place = self.grid.get(name)
            first_of_kind.setdefault(place.kind if place else name, name)
        return list(first_of_kind.values())

    def food_chain(self, case: str) -> dict[str, str]:
        """The trophic levels whose concentrations were asked for, if they are two or more."""
        present = {level: name for level, name in self.about.food_chain.items() if name in self.outputs(case)}
        return present if len(present) > 1 else {}

    def of_concern(self, case: str, most: int) -> list[str]:
        """At least the one that governs."""
        first, *others = self.foremost(case)
        likely = {row.output for row in self.rows(ExceedanceRow, case) if row.probability >= OF_CONCERN}
        return [first, *(name for name in others if name in likely)][:most]

    def held_fixed(self, case: str) -> list[str]:
        """The inputs in use that neither have a distribution nor follow another."""
        rows = self.rows(InputRow, case)
        return [
            row.input for row in rows if row.used and not (row.source or row.follows_parents or row.origin == "derived")
        ]

    def thresholds(self, case: str, output: str) -> list[float]:
        return [row.threshold for row in self.rows(ExceedanceRow, case, output=output)]

    def open_level(self, case: str, output: str) -> ExceedanceRow | None:
        """The level on which the call is least sure."""
        rows = self.rows(ExceedanceRow, case, output=output)
        return min(rows, key=lambda row: abs(row.probability - 0.5), default=None)

    @property
    def lead_case(self) -> str:
        """The one that the body of the report is about."""
        return self.featured[0]

    @cached_property
    def lead_output(self) -> str:
        return self.by_concern(self.featured[0])[0]

    @cached_property
    def governing(self) -> list[VerdictRow]:
        """The row that governs each case that was assessed, the one of most concern first."""
        by_case = itertools.groupby(self.across(VerdictRow), key=lambda row: row.case)
        found = (min(rows, key=_concern) for _, rows in by_case)
        return sorted((row for row in found if row.decides), key=_concern)

    def leading(self, output: str) -> list[SummaryRow]:
        """The cases with the highest median, as many as a page can show."""
        return sorted(self.across(SummaryRow, output=output), key=lambda row: descending(row.p50))[:MOST_CASES_SHOWN]

    def indices(self, case: str, output: str, scale: str, **equal: object) -> list[SensitivityRow]:
        """Those that are defined."""
        rows = self.rows(SensitivityRow, case, output=output, scale=scale, **equal)
        return [row for row in rows if not math.isnan(row.st)]

    def interactions(self, case: str, output: str, scale: str, **equal: object) -> list[InteractionRow]:
        """Those that are defined."""
        rows = self.rows(InteractionRow, case, output=output, scale=scale, **equal)
        return [row for row in rows if not math.isnan(row.s2)]

    def effects(self, case: str, output: str) -> list[ShapleyRow]:
        """Those that are defined."""
        return [row for row in self.rows(ShapleyRow, case, output=output) if not math.isnan(row.effect)]

    def drivers(self, case: str, output: str) -> list[Driver]:
        """Inputs by their effect on the output: by Shapley effects where there are any."""
        found = [Driver(r.input, r.effect, r.low, r.high, "Shapley effect") for r in self.effects(case, output)] or [
            Driver(r.input, r.st, r.st_low, r.st_high, f"total Sobol index, {r.scale} scale")
            for r in self.indices(case, output, "log10") or self.indices(case, output, "linear")
        ]
        return sorted(found, key=lambda driver: -driver.share)

    def main_drivers(self, case: str, output: str) -> list[Driver]:
        """The first, and any that its interval does not set apart from it."""
        found = self.drivers(case, output)
        return [driver for driver in found if driver.high >= found[0].low]

    def alike_on_log_scale(self, case: str, outputs: Sequence[str]) -> list[list[str]]:
        """Outputs that differ by a constant have the same indices."""
        groups: list[tuple[list[tuple[float, float]], list[str]]] = []
        for output in outputs:
            if found := [(row.s1, row.st) for row in self.indices(case, output, "log10")]:
                group = next((names for known, names in groups if np.allclose(known, found, atol=1e-7)), None)
                if group is None:
                    groups.append((found, [output]))
                else:
                    group.append(output)
        return [names for _, names in groups]

"""The tables of the endpoints that were fitted to species. A fit that cases share is listed once."""

import math
from collections.abc import Iterator, Sequence

import xarray as xr

from fugunc.distributions.species_sensitivity import SpeciesFit, SpeciesSensitivity
from fugunc.messages.phrases import printable
from fugunc.results.rows import Hc5Row, Row, SpeciesCurveRow, SpeciesRow
from fugunc.results.tables import TableCollector
from fugunc.scenario.scenario import Case


def datasets(cases: Sequence[Case]) -> dict[str, xr.Dataset]:
    first_uses: dict[SpeciesFit, tuple[str, SpeciesSensitivity]] = {}
    hc5_rows: dict[str, list[Row]] = {}
    listed_rows: dict[str, list[Row]] = {}
    for case in cases:
        for varied in case.varied:
            if (fit := varied.entry.species_fit) is None:
                continue
            if fit not in first_uses:
                found = fit.sensitivity()
                first_uses[fit] = (case.name, found)
                listed_rows.setdefault(case.name, []).extend(_species_and_curve(case.name, varied.name, found))
            first_case, found = first_uses[fit]
            row = Hc5Row(
                case.name,
                varied.name,
                hc5=found.hc5,
                hc5_low=found.hc5_low,
                hc5_high=found.hc5_high,
                unit=found.unit,
                family=found.family,
                n=len(found.values),
                listed_under=first_case,
                truncated=varied.distribution.truncated,
            )
            hc5_rows.setdefault(case.name, []).append(row)
    return _collected(hc5_rows) | _collected(listed_rows)


def _species_and_curve(case: str, name: str, found: SpeciesSensitivity) -> Iterator[Row]:
    for number, each in enumerate(found.values, 1):
        yield SpeciesRow(
            case,
            name,
            number,
            species=printable(each.species),
            group=printable(each.group),
            sign=each.sign,
            value=each.high if each.sign == "<" else each.low,
            up_to=each.high if each.is_range else math.nan,
            unit=found.unit,
        )
    for share, value in zip(found.curve_shares.tolist(), found.curve_values.tolist(), strict=True):
        yield SpeciesCurveRow(case, name, share, value, found.unit)


def _collected(rows_by_case: dict[str, list[Row]]) -> dict[str, xr.Dataset]:
    tables = TableCollector(list(rows_by_case))
    for position, rows in enumerate(rows_by_case.values()):
        tables.add(position, rows)
    return tables.datasets()

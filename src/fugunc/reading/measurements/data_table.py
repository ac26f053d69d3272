"""Finds the observations that an entry or `fugunc fit` asks for, in a plain table or an ECOTOX export."""

import re
from dataclasses import replace

from fugunc.errors import InputError
from fugunc.messages.phrases import listed
from fugunc.reading import tables
from fugunc.reading.measurements import (
    data_headers,
    ecotox,
    ecotox_layouts,
    mixed_rows,
    plain_data,
    remedies,
    row_selection,
)
from fugunc.reading.measurements.data_request import DataRequest
from fugunc.reading.measurements.observations import Placed
from fugunc.reading.notices import ColumnFate, Notices


def read(source: tables.Source, request: DataRequest, notices: Notices) -> Placed:
    named = request.named_columns

    def recognises(header: str) -> bool:
        return ecotox_layouts.knows(header) or any(data_headers.names_column(name, header) for name in named)

    table = tables.read(source, recognises)
    layout = ecotox_layouts.of(table, request.value_columns)
    if layout is None:
        _check_plain(table, request)
        chosen, choosing = row_selection.select(table, request.where)
        found, meanings, pooled = plain_data.read(table, chosen, request)
        may_split = list(range(len(table.headers)))
    else:
        _check_export(table, request)
        table = ecotox.with_plain_groups(table, layout, request.where)
        chosen, choosing = row_selection.select(table, request.where)
        found, meanings, pooled = ecotox.by_species(table, chosen, layout, request)
        may_split = [layout.places[field] for field in ("group", "medium") if field in layout.places]

    meanings = choosing | meanings
    ignored = data_headers.ignored(table, request.ignore)
    unused = []
    for place in range(len(table.headers)):
        header = data_headers.title(table, place)
        if place in meanings:
            notices.columns.append(ColumnFate(table.name, header, "read", meanings[place]))
        elif place in ignored or "*" in request.ignore:
            notices.columns.append(ColumnFate(table.name, header, "ignored"))
        else:
            notices.columns.append(ColumnFate(table.name, header, "unused"))
            unused.append(place)
    notices += dict.fromkeys(table.notices)
    if layout is not None:
        notices += ecotox.unlike_tests(pooled.table, unused)
    notices += mixed_rows.doubts(pooled, [place for place in unused if place in may_split])
    return _named_if_one_per_species(found)


def _named_if_one_per_species(found: Placed) -> Placed:
    """Where `one_per` lets a species count twice, the values are no distribution of species."""
    if len({each.species for _, each in found}) == len(found):
        return found
    return [(place, replace(each, species="", group="")) for place, each in found]


def _check_export(table: tables.Table, request: DataRequest) -> None:
    given = {
        "unit_column": request.unit_column,
        "sign_column": request.sign_column,
        "nondetect": request.nondetect,
        "limit_column": request.limit_column,
        "scale": request.scale not in (None, "linear"),
    }
    for key, value in given.items():
        if value:
            raise InputError(
                "an ECOTOX export has its own units, signs and limits, and no logarithms",
                code="needless-key",
                remedy=f"leave out {remedies.give(key)}",
                subject=key,
                place=table.name,
            )


def _check_plain(table: tables.Table, request: DataRequest) -> None:
    if request.chemical or request.endpoint or request.duration is not None:
        raise InputError(
            f"{table.name} is not an ECOTOX export, or another column than its concentration is named, so chemical, "
            "endpoint and duration select nothing",
            code="key-needed",
            remedy='choose rows with --where COLUMN=VALUE (in a scenario, where = { COLUMN = "VALUE" })',
            subject=table.name,
            names=("where",),
        )
    if request.value_columns:
        return
    if re.match(r"[<>+-]? ?[.,]?\d[\d.,]*( |e|E|$)", table.headers[0]):
        raise InputError(
            "the first row is a value",
            code="missing-header",
            remedy=f"add a header above it, such as LC50 (mg/L), or name its row with {remedies.give('header_row')}",
            subject=table.name,
            place=table.name,
        )
    if len(table.headers) > 1:
        raise InputError(
            f"name the column to use, from {listed(table.headers, 'or', most=20)}",
            code="key-needed",
            remedy=f"give it with {remedies.give('column')}",
            subject=table.name,
            place=table.name,
            names=("column",),
        )

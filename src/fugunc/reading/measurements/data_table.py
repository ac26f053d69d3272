"""Finds the observations that an entry or `fugunc fit` asks for, in a plain table or an ECOTOX export."""

import re

from fugunc.errors import InputError
from fugunc.messages.phrases import listed
from fugunc.reading import tables
from fugunc.reading.measurements import data_headers, ecotox, ecotox_layouts, plain_data, row_selection
from fugunc.reading.measurements.data_request import DataRequest
from fugunc.reading.measurements.observations import Placed
from fugunc.reading.notices import ColumnFate, Notices


def read(source: tables.Source, request: DataRequest, notices: Notices) -> Placed:
    named = [*request.value_columns, *request.where]

    def recognises(header: str) -> bool:
        return ecotox_layouts.knows(header) or any(data_headers.names_column(name, header) for name in named)

    table = tables.read(source, recognises)
    layout = ecotox_layouts.of(table, request.value_columns)
    if layout is None:
        _check_plain(table, request)
    chosen, choosing = row_selection.select(table, request.where)
    if layout is None:
        found, meanings = plain_data.read(table, chosen, request)
    else:
        found, meanings = ecotox.by_species(table, chosen, layout, request)
    meanings = choosing | meanings
    notices += dict.fromkeys(table.notices)
    for place in range(len(table.headers)):
        meaning = meanings.get(place, "")
        header = data_headers.title(table, place)
        notices.columns.append(ColumnFate(table.name, header, "read" if meaning else "unused", meaning))
    return found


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
            remedy="add a header above it, such as LC50 (mg/L)",
            subject=table.name,
            place=table.name,
        )
    if len(table.headers) > 1:
        raise InputError(
            f"name the column to use, from {listed(table.headers, 'or', most=20)}",
            code="key-needed",
            remedy="give it with --column or column =",
            subject=table.name,
            place=table.name,
            names=("column",),
        )

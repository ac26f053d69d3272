"""Finds the observations that an entry or `fugunc fit` asks for, in a plain table or an ECOTOX export."""

import re

from fugunc.errors import InputError, listed
from fugunc.reading import ecotox, observations, tables
from fugunc.reading.notices import Notices
from fugunc.reading.observations import Observation, names_column


def read(
    source: tables.Source, column: str | None, unit: str, selection: ecotox.Selection, notices: Notices
) -> list[tuple[str, Observation]]:
    def recognises(header: str) -> bool:
        return tables.squeezed(header) in ecotox.HEADERS or bool(column and names_column(column, header))

    table = tables.read(source, recognises)
    if ecotox.is_export(table):
        if column and not names_column(column, ecotox.MEAN):
            raise InputError(f"{table.name} is an ECOTOX export, whose values are in {ecotox.MEAN}; name no column")
        found = ecotox.by_species(table, selection)
    elif selection != ecotox.Selection():
        raise InputError(
            f"{table.name} is not an ECOTOX export, so chemical, endpoint and duration select nothing; leave them out"
        )
    elif column is None and re.match(r"[<>+-]? ?[.,]?\d[\d.,]*( |e|E|$)", table.headers[0]):
        raise InputError(f"{table.name}: the first row is a value; add a header above it, such as LC50 (mg/L)")
    elif column is None and len(table.headers) > 1:
        raise InputError(f"{table.name}: name the column to use, from {listed(table.headers, 'or', most=20)}")
    else:
        found = observations.from_table(table, column or table.headers[0], unit)
    notices += table.notices
    return found

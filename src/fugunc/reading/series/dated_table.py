"""Any table or sheet with one row a day: which columns give the date, and which may be concentrations."""

import re
from dataclasses import replace
from functools import partial

from fugunc.errors import InputError
from fugunc.messages.phrases import listed, shown
from fugunc.messages.problems import Problem
from fugunc.reading import units
from fugunc.reading.cells import is_value
from fugunc.reading.measurements.data_headers import name_and_unit
from fugunc.reading.series import columns, dates, przm, written_dates
from fugunc.reading.series.columns import Contents, Offer
from fugunc.reading.series.daily import SeriesRequest
from fugunc.reading.series.table_columns import TableColumns
from fugunc.reading.tables import squeezed


class NoDates(InputError):
    """The file may be of another kind altogether."""


def read(table: TableColumns, request: SeriesRequest, remarks: list[Problem]) -> Contents:
    headers = table.table.headers
    # With no words to go by, the first row may not even have been split.
    if dated := next(filter(written_dates.is_date, [*headers, *re.split(r"[,\t|]", headers[0])]), None):
        raise InputError(
            f"the header has the date {shown(dated)}",
            code="missing-header",
            remedy="give one row a day, under a header such as date,conc (ug/L)",
        )
    roles = [written_dates.role(header) for header in headers]
    used = _date_columns(table, roles)
    table.check_rows(remarks)
    written = [table.texts(column) for column in used]
    found = _calendar(written, roles[used[0]], request, remarks)
    start = dates.start_of(found, lambda day: " ".join(part[day] for part in written), table.place, request, remarks)
    others = [
        place for place, header in enumerate(headers) if place not in used and not written_dates.is_header(header)
    ]
    _refuse_qualifiers(table, others)
    names = columns.numbered([header or f"column {place + 1}" for place, header in enumerate(headers)])
    unit = _unit_in_column(table)
    offers = [_offer(table, names[place], place, unit) for place in others if headers[place] or place]
    shared = unit and sum(not offer.refusal for offer in offers) > 1
    must_name = "the column of units may belong to any of several columns" if shared else ""
    return Contents("dated table", start, offers, partial(table.values, remarks=remarks), table.place, must_name)


def _date_columns(table: TableColumns, roles: list[str]) -> list[int]:
    headers = table.table.headers
    firsts = ([str(cell) for cell in table.cells[place][:5]] for place in range(len(headers)))
    dated = [place for place, cells in enumerate(firsts) if any(map(written_dates.is_date, cells))]
    if headed_date := [place for place in dated if roles[place] == "date"]:
        dated = headed_date
    if len(dated) > 1:
        raise InputError(
            f"the columns {listed((headers[p] for p in dated), most=10)} all hold dates",
            code="ambiguous-column",
            remedy="keep one",
        )
    if dated:
        return dated
    for parts in (["year", "month", "day"], ["year", "day of year"], ["year", "day"], ["date"], ["day"]):
        if set(parts) <= set(roles):
            return [roles.index(part) for part in parts]
    raise NoDates(
        "this is not a daily file of PRZM or VVWM, and no column holds dates",
        code="missing-dates",
        remedy="give a table with a column date, or year, month and day, and with commas, semicolons or tabs "
        "between the columns",
    )


def _calendar(written: list[list[str]], role: str, request: SeriesRequest, remarks: list[Problem]) -> dates.Calendar:
    first = written[0]
    if len(written) == 3:
        years, days = dates.whole_numbers(first), dates.whole_numbers(written[2])
        return dates.calendar(years, written_dates.months(written[1]), days, request)
    if len(written) == 2:
        return written_dates.from_year_and_day(dates.whole_numbers(first), dates.whole_numbers(written[1]), request)
    if not (number := re.fullmatch(r"([0-9]{1,5})([.,][0-9]+)?", first[0])):
        return written_dates.calendar(first, request, remarks)
    if role == "date" and int(number[1]) in written_dates.SPREADSHEET_DAYS:
        return written_dates.from_spreadsheet_numbers(first, remarks)
    return written_dates.from_day_count(dates.whole_numbers(first), dates.required_start(request))


def _refuse_qualifiers(table: TableColumns, others: list[int]) -> None:
    for place in others:
        if days := [table.cells[place].index(sign) for sign in "<>≤≥" if sign in table.cells[place]]:
            raise InputError(
                f"{table.cells[place][min(days)]} marks a censored value, which cannot be averaged",
                code="censored-value",
                remedy="put the number that you want used in its place, and delete the sign",
                subject=table.table.headers[place],
                place=table.place(min(days)),
            )


def _unit_in_column(table: TableColumns) -> str:
    places = [place for place, header in enumerate(table.table.headers) if re.search(r"units?$", squeezed(header))]
    if not places:
        return ""
    if len(places) > 1:
        raise InputError(
            "several columns give units",
            code="ambiguous-column",
            remedy="put each unit in its column's header, as in conc (ug/L)",
        )
    cells = table.texts(places[0])
    unit = next(filter(None, cells), "")
    if (day := next((day for day, cell in enumerate(cells) if cell not in ("", unit)), None)) is not None:
        raise InputError(
            f"the unit changes from {unit} to {cells[day]}",
            code="mixed-units",
            remedy="give all values in one",
            subject=table.table.headers[places[0]],
            place=table.place(day),
        )
    return unit


def _offer(table: TableColumns, name: str, place: int, unit_in_column: str) -> Offer:
    if przm.is_name(name):
        return przm.offer(name, place)
    header = table.table.headers[place]
    label, unit = name_and_unit(header)
    if "/" not in unit and not units.is_unit(unit):
        unit = ""  # a remark, as in "conc (pond)"
    if unit and not columns.factors(unit):
        return Offer(name, place, refusal=f"is in {unit}, which is not a mass per volume or per mass")
    if not unit and not any(map(is_value, dict.fromkeys(table.cells[place]))):
        return Offer(name, place, refusal="holds no numbers")
    if unit and unit_in_column and (ours := columns.factors(unit_in_column)) and ours != columns.factors(unit):
        return Offer(name, place, refusal=f"is in {unit} by its header, but in {unit_in_column} by the column of units")
    offer = przm.offer(label, place) if przm.is_name(label) else Offer(name, place)
    return replace(offer, name=name, unit=unit or unit_in_column)

"""PRZM's time series: .zts in versions 3 and 5, .out in PWC 3."""

import re
from collections.abc import Sequence

import numpy as np

from fugunc.errors import InputError
from fugunc.messages.problems import Problem
from fugunc.reading.series import columns, dates, fortran
from fugunc.reading.series.columns import Contents, Offer
from fugunc.reading.series.daily import SeriesRequest

_NAMES = re.compile(r"\s*(?P<lead>TSR|Year\s+Mo\s+Dy)?(?P<names>(?:\s*\b[A-Z][A-Z0-9]{3}\d\b)+)\s*", re.ASCII)
_NO_DEPTH = "the file records no depth, so check in PRZM's input that {name} is the mean (TAVE) of the layers you want"
_PORE_WATER = f"{_NO_DEPTH}. PWC's default DCON1 is groundwater, in ug/L, and not the pore water of the topsoil"
# By the first four letters: the medium, and what the reader should know.
_CONCENTRATIONS = {
    "DCON": ("water", _PORE_WATER),
    "DLYS": ("water", "{name} is a weighted pore water value, and the file records no depth; check PRZM's input"),
    "ACON": ("soil", f"{_NO_DEPTH}. ACON is only what is sorbed: it leaves out the pore water and the soil air"),
    "TCON": (
        "soil",
        f"{_NO_DEPTH}. PRZM does not divide the water and air shares of TCON by the bulk density, so TCON runs high "
        "in a soil above 1 g/cm3, and most for a weakly sorbed chemical",
    ),
}
_OTHERS = dict.fromkeys(("RUNF", "ESLS", "RFLX", "EFLX", "INFL"), "is a flow, not a concentration") | {
    "TPST": "is a mass per area, not a concentration",
    "STMP": "is a temperature, not a concentration",
}


def recognises(top: Sequence[str]) -> bool:
    return _names_line(top) is not None


def _names_line(top: Sequence[str]) -> tuple[int, re.Match[str]] | None:
    for number, line in enumerate(top[:5], 1):
        if (match := _NAMES.fullmatch(line)) and (match["lead"] or "PRZM" in "".join(top[: number - 1])):
            return number, match
    return None


def is_name(header: str) -> bool:
    return bool(re.fullmatch(r"[A-Z]{4}\d(#\d+)?", header)) and header[:4] in _CONCENTRATIONS | _OTHERS


def offer(name: str, place: int) -> Offer:
    if name[:4] not in _CONCENTRATIONS:
        return Offer(name, place, refusal=_OTHERS.get(name[:4], "is not one of PRZM's concentrations in soil or water"))
    medium, caution = _CONCENTRATIONS[name[:4]]
    advice = f"PRZM writes {name[:4]} in {columns.UNITS[medium]}, times the multiplier in its input"
    if name.startswith("DCON"):
        advice += "; PWC's default DCON1 is groundwater, in ug/L, and not topsoil"
    note = Problem("unrecorded-depth", caution.format(name=name), subject=name)
    shortfall = "is only what is sorbed, where TCON is the total" if name.startswith("ACON") else ""
    return Offer(name, place, medium=medium, caution=note, unit_advice=advice, shortfall=shortfall)


def read(content: str, request: SeriesRequest, remarks: list[Problem]) -> Contents:
    top = content.split("\n", 5)[:5]
    if (header := _names_line(top)) is None:
        raise InputError(
            "the names of the columns cannot be read", code="bad-header", remedy="use the file as PRZM wrote it"
        )
    header_lines, match = header
    names = columns.numbered(match["names"].split())
    is_przm3 = match["lead"] == "TSR"
    if is_przm3:  # it prints 19 before the year, so year 5 is "19 5"
        content = re.sub(r"(?m)^( *TSR +\S+ +19) (?=\d )", r"\g<1>0", content)
    year = 2 if is_przm3 else 0
    rows = fortran.rows(content, header_lines, year + 3 + len(names), None, remarks)
    written = [rows.column(year + part) for part in range(3)]
    years, months, days = map(dates.whole_numbers, written)
    if is_przm3 and _hides_century(years, request):
        years = np.where(years // 100 == 19, years % 100, years)
    found = dates.calendar(years, months, days, request)
    start = dates.start_of(found, lambda day: " ".join(part[day] for part in written), rows.place, request, remarks)
    offers = [offer(name, place) for place, name in enumerate(names, year + 3)]
    return Contents(
        _layout(top[0], is_przm3), start, offers, rows.values, rows.place, "the file records no unit or depth"
    )


def _hides_century(years: dates.Whole, request: SeriesRequest) -> bool:
    """Whether PRZM3's fixed 19 is in doubt."""
    given = dates.given_start(request)
    return bool(np.any(years < dates.EARLIEST_WEATHER) or (given and given.year != years[0]))


def _layout(first_line: str, is_przm3: bool) -> str:
    if is_przm3:
        return "PRZM 3 time series"
    if "VVWM" in first_line:
        return "PRZM time series of PWC 3"
    version = re.search(r"Version +(5\.\d\d)", first_line)
    return f"PRZM {version[1]} time series" if version else "PRZM time series"

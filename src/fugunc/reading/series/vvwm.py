"""VVWM's daily files: _daily.csv in versions 1.02 to 1.032, .out in PWC 3."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from fugunc.errors import InputError
from fugunc.messages.problems import Problem
from fugunc.reading.series import dates, fortran
from fugunc.reading.series.columns import Contents, Offer
from fugunc.reading.series.daily import SeriesRequest

_DAY_ZERO = date(1900, 1, 1)
_HEADER = (
    r"col 1:.*depth",
    r"col 2:.*average.*water colum.*kg/m3",
    r"col 3:.*average.*benthic.*kg/m3",
    r"col 4:.*peak",
    r"^\W*?(?<![-.\d])(\d{1,6}) *= *start day",
)
_PWC3_HEADER = re.compile(r"(?i)depth\(m\),watercol\(kg/m3\),benthic\(kg/m3\),*")
_PWC3_ROW = re.compile(r"[\d.]+(E[+-]\d+)?(,(-?\d\.\d+E[+-]\d+|NaN|\*+)){2},")
_OFFERS = (
    Offer("depth", 0, refusal="is the depth of the water, not a concentration"),
    Offer("water_concentration", 1, "kg/m3", "water"),
    Offer("benthic_porewater_concentration", 2, "kg/m3", "water"),
    Offer("peak", 3, refusal="is not a daily mean, which the 1-in-10-year values are made from"),
)


def recognises(top: Sequence[str]) -> bool:
    first = "".join(top[0].split())
    return bool(re.match(r'(?i)"?col1:', first) or _PWC3_HEADER.fullmatch(first) or _PWC3_ROW.fullmatch(first))


def read(content: str, request: SeriesRequest, remarks: list[Problem]) -> Contents:
    top = content.split("\n", 5)[:5]
    if ":" in top[0]:
        start = _start(top, request, remarks)
        rows = fortran.rows(content, len(_HEADER), 4, ",", remarks)
        return Contents("VVWM daily file", start, _OFFERS, rows.values, rows.place)
    has_header = "(" in top[0]
    rows = fortran.rows(content, int(has_header), 3, ",", remarks)
    start = dates.required_start(request, ", which is the first day of PWC's weather file")
    if not has_header:
        remarks.append(
            Problem(
                "assumed-columns",
                "with no header, it was read as PWC 3's depth, water column and benthic pore water, in kg/m3",
            )
        )
    return Contents("VVWM daily file of PWC 3", start, _OFFERS[:3], rows.values, rows.place)


def _start(top: list[str], request: SeriesRequest, remarks: list[Problem]) -> date:
    matches = [re.search(pattern, line[:200], re.IGNORECASE) for pattern, line in zip(_HEADER, top, strict=False)]
    whole = [match for match in matches if match]
    if len(whole) < len(_HEADER):
        raise InputError(
            "this is not the header of VVWM 1.02 to 1.032, which has the lines col 1 to col 4 and then the start day",
            code="bad-header",
            remedy="use the file as VVWM wrote it, or make a dated table",
            place=f"line {[*matches, None].index(None) + 1}",
        )
    start = _DAY_ZERO + timedelta(int(whole[-1][1]))
    given = dates.given_start(request)
    # Old weather files have two-digit years, which VVWM puts after 1900.
    later = f"{start.year + 100}-{start:%m-%d}"
    if given and start.year < 2000 and str(given) == later:
        remarks.append(
            Problem("moved-century", f"the file starts on {start}, and was moved by a century to {given}, as asked")
        )
        return given
    dates.check_start(start, request)
    if not given and start.year < dates.EARLIEST_WEATHER:
        remarks.append(
            Problem(
                "assumed-century",
                f"the file starts on {start}, which after an old weather file means {start.year + 100}",
                f"to date it so, give {request.option('start', later)}",
            )
        )
    return start

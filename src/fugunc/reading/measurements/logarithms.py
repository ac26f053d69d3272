"""Data that are written as logarithms."""

import math
import re
from dataclasses import replace

from fugunc.errors import InputError
from fugunc.messages import words
from fugunc.messages.doubts import IMPLAUSIBLE_VALUE, Doubt
from fugunc.reading.measurements import data_headers, remedies
from fugunc.reading.measurements.data_request import DataRequest
from fugunc.reading.measurements.observations import Observation

_TO_LOG10 = {"log10": 1.0, "ln": 1 / math.log(10), "-log10": -1.0}
_LARGEST_POWER = 300
_JOINED_NAME = rf"k[a-z]{{0,2}}|[pds]|b[ac]f|dt|conc\w*|{data_headers.ENDPOINT}"  # as in logkow and lnDT50


def scale_in(header: str) -> str | None:
    """The logarithm that a header speaks of.

    >>> [scale_in(header) for header in ("logKow", "LN_DT50", "pLD50", "-log(LC50)", "Logger", "pH")]
    ['log10', 'ln', '-log10', '-log10', None, None]
    """
    if re.search(rf"(?i)(?<![a-z])p({data_headers.ENDPOINT})|(^|[ (])[-−] ?log|(?<![a-z])log\w* ?\(?1/", header):
        return "-log10"
    spaced = " ".join(data_headers.words(header))
    if re.search(rf"\b(ln|loge|natural log\w*)({_JOINED_NAME}|[lei][cd])?\b", spaced):
        return "ln"
    if re.search(rf"\b(log|lg|logarithm\w*)({_JOINED_NAME}|[lei][cd])?\b", spaced):
        return "log10"
    return None


def doubts(header: str, request: DataRequest) -> list[Doubt]:
    scale = scale_in(header)
    if request.scale or scale is None or scale == request.written_scale:
        return []
    taken_for = "base-10 logarithms" if request.logarithm else "the values themselves"
    data = f"The data for {words.within(request.spec.label)}" if request.spec else "The data"
    cause = f"{data} are headed {header}, which speaks of a logarithm, but the numbers were taken for {taken_for}."
    remedy = (
        f"Say what they are with {remedies.give('scale', scale)}, if that is their scale. "
        "The choices are log10, ln, -log10 and linear."
    )
    return [Doubt(IMPLAUSIBLE_VALUE, cause, remedy, request.spec.name if request.spec else header, names=("scale",))]


def undone(written: Observation, scale: str) -> Observation:
    """The value itself. A negative logarithm turns a lower limit into an upper one."""
    if scale == "linear":
        return written
    low, high = sorted(limit * _TO_LOG10[scale] for limit in (written.low, written.high))
    if any(_LARGEST_POWER < abs(limit) < math.inf for limit in (low, high)):
        raise InputError(
            "too large or small for a logarithm",
            code="extreme-number",
            remedy=f"if it is the value itself, give {remedies.give('scale', 'linear')}",
            names=("scale",),
        )
    return replace(written, low=10**low if math.isfinite(low) else low, high=10**high)


def as_log10(value: Observation) -> Observation:
    if value.high <= 0:
        raise InputError("a value must be above 0 to have a logarithm", code="not-positive", remedy="correct it")
    return replace(value, low=math.log10(value.low) if value.low > 0 else -math.inf, high=math.log10(value.high))

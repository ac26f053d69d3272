"""Splits a number from its unit, as people type them. Nothing is evaluated."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Literal

from fugunc.errors import InputError
from fugunc.reading.cells import ERROR_CODE, NoNumber, Percentage, failed_formula
from fugunc.reading.text import plain

Role = Literal["decimal", "thousands", "unknown"]

_NUMBER = re.compile(
    r"""(?P<sign>[+-]?) [ ]?
    (?: 10 [ ]? (?:\^|\*\*) [ ]? [({]? (?P<bare>[+-]?\d{1,4}) [)}]?                      # 10^-7
      | (?P<digits> \d{1,3}(?:[ '’]\d{3})+(?!\d)(?:[.,]\d+)? | \d[\d.,]* | [.,]\d+ )     # 29 400, 1,3, .5
        (?: [ ]? [eE] (?P<e>[+-]?\d{1,4})
          | [ ]? [xX×*·⋅] [ ]? 10 [ ]? (?:(?:\^|\*\*) [ ]? | (?=[+-])) [({]? (?P<times>[+-]?\d{1,4}) [)}]?
        )?
    ) (?![\d.,]) [ ]? (?P<unit>.*)""",
    re.VERBOSE | re.ASCII,
)
_LIMIT = re.compile(r"(?P<sign>>>?=?|<<?=?|≥|≤) ?(?P<rest>.*)")
_SIGNS = {">>": ">", "<<": "<", ">=": "≥", "<=": "≤", ">>=": "≥", "<<=": "≤"}
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Marks:
    """What the mark means in 1,234 and in 1.234. Other forms show it themselves."""

    comma: Role = "unknown"
    point: Role = "decimal"


USUAL = Marks()


def split(written: object, marks: Marks = USUAL) -> tuple[float, str]:
    """
    >>> split("3.8 x 10^-7 torr"), split("1,3 g/cm3"), split("−2")
    ((3.8e-07, 'torr'), (1.3, 'g/cm3'), (-2.0, ''))
    """
    check_readable(written)
    if isinstance(written, str):
        number, unit = _split_text(plain(written), marks)
    elif isinstance(written, Real | Decimal) and not isinstance(written, bool):
        try:
            number, unit = float(written), ""
        except OverflowError:
            number, unit = math.inf, ""
    else:
        raise InputError(
            "not a number", code="not-a-number", remedy='write one such as 0.5, or with its unit in quotes, "15 cm"'
        )
    if not math.isfinite(number):
        raise InputError("not a finite number", code="not-a-number", remedy="give a value")
    return number, unit


def split_limit(written: object) -> tuple[str, object]:
    """The sign of a limit, which is empty for any other value, and what follows it.

    >>> split_limit(">= 2150 mg/kg"), split_limit(5)
    (('≥', '2150 mg/kg'), ('', 5))
    """
    check_readable(written)
    match = _LIMIT.fullmatch(plain(written)) if isinstance(written, str) else None
    if match is None:
        return "", written
    return _SIGNS.get(match["sign"], match["sign"]), match["rest"]


def check_readable(written: object) -> None:
    """Call it before changing a cell's text, which loses what the cell knows of itself."""
    if isinstance(written, NoNumber):
        raise InputError.of([written.problem])


def _split_text(text: str, marks: Marks) -> tuple[float, str]:
    match = _NUMBER.fullmatch(text)
    if match is None:
        if ERROR_CODE.fullmatch(text):
            raise InputError.of([failed_formula(text).problem])
        if text[:1] in tuple("<>≤≥~≈"):
            raise InputError(
                "a limit or a rough value cannot stand here",
                code="limit-as-value",
                remedy=f"give one number, without {text[0]}",
            )
        raise InputError("not a number", code="not-a-number", remedy="write one such as 0.5 or 3.8e-7")
    if match["unit"].startswith("^"):
        raise InputError(
            "a power or a footnote's mark follows it",
            code="power-or-footnote",
            remedy="write a power as in 1e4, or delete the mark",
        )
    if re.match(r"(-|to|±|\+/?-) ?[\d.]", match["unit"]):
        raise InputError(
            "a range cannot stand here",
            code="range-as-value",
            remedy="give one number, and put the range in a distribution",
        )
    if re.fullmatch(r"[+-]|\d+", match["unit"]):
        raise InputError(
            "a sign or a second number follows it",
            code="not-a-number",
            remedy="write one number, with any sign in front",
        )
    exponent = match["bare"] or match["e"] or match["times"]
    digits = _decimal(match["digits"] or "1", Marks("decimal") if exponent else marks)
    number = float(f"{match['sign']}{digits}e{exponent or 0}")
    if number == 0 and digits.strip("0."):
        raise InputError("too small to compute with", code="extreme-number", remedy="check the exponent")
    return number, match["unit"]


def _decimal(digits: str, marks: Marks) -> str:
    digits = re.sub(r"[ '’]", "", digits)
    if _EITHER_WAY.fullmatch(digits):
        whole, part = digits[:-4], digits[-3:]
        role = marks.comma if "," in digits else marks.point
        if role == "unknown":
            raise InputError(
                f"{digits} may be {whole}{part} or {whole}.{part}",
                code="ambiguous-number",
                remedy=f"write {whole}{part} for the first, or {digits}0 for the second",
            )
        return f"{whole}.{part}" if role == "decimal" else whole + part
    if mark := _grouping_mark(digits):
        digits = digits.replace(mark, "")
    if digits.count(",") + digits.count(".") > 1:
        raise InputError(
            "its commas and points make no number", code="not-a-number", remedy="write it without thousands separators"
        )
    return digits.replace(",", ".")


def _grouping_mark(digits: str) -> str | None:
    """The thousands separator, where the digits leave no doubt of it."""
    for mark, other in (",.", ".,"):
        group = rf"[{mark}]\d{{3}}"
        if re.fullmatch(rf"[1-9]\d{{0,2}}{group}(?:(?:{group})+|(?:{group})*[{other}]\d+)", digits):
            return mark
    return None


def _digits_in(cell: object) -> re.Match[str] | None:
    if not isinstance(cell, str) or isinstance(cell, Percentage):
        return None
    match = _NUMBER.fullmatch(plain(cell).lstrip("<>≤≥~= "))
    # "2,4-D" is a name, not 2.4 with a unit.
    return match if match and match["digits"] and not match["unit"].startswith("-") else None


def first_in_doubt(cells: Iterable[object], mark: str) -> str | None:
    """The first number such as 1,234, whose mark may be either kind."""
    found = (match["digits"] for match in map(_digits_in, cells) if match and not match["e"] and not match["times"])
    return next((digits for digits in found if mark in digits and _EITHER_WAY.fullmatch(digits)), None)


def evidence(cells: Iterable[object]) -> set[str]:
    """What the numbers among the cells show: "decimal ,", "thousands ." and so on."""
    found = set()
    for match in filter(None, map(_digits_in, cells)):
        digits = match["digits"]
        if mark := _grouping_mark(digits):
            found.add(f"thousands {mark}")
            digits = digits.replace(mark, "")
        if match["e"] or not _EITHER_WAY.fullmatch(digits):
            found.update(f"decimal {mark}" for mark in ".," if re.fullmatch(rf"[^.,]*[{mark}]\d+", digits))
    return found

"""The rows of numbers that PRZM and VVWM write, with the ways in which they get damaged."""

import re
from dataclasses import dataclass, replace

from fugunc import limits
from fugunc.errors import InputError
from fugunc.messages.phrases import count
from fugunc.messages.problems import Problem
from fugunc.models.declaration import Array
from fugunc.reading import numbers
from fugunc.reading.series import values
from fugunc.reading.series.columns import Offer

CUT = Problem("file-cut-short", "the last line is cut short, as when a run or a copy was stopped", "get the whole file")
_DROPPED_E = re.compile(r"(\.\d+)([+-]\d{3})\b")
_SHAPE = str.maketrans("123456789-", "000000000+")


@dataclass(frozen=True)
class Rows:
    first_line: int
    width: int
    fields: list[str]  # row after row

    def place(self, day: int) -> str:
        return f"line {self.first_line + day}"

    def column(self, place: int) -> list[str]:
        return self.fields[place :: self.width]

    def values(self, offer: Offer) -> Array:
        cells = self.column(offer.place)
        if (found := values.plain(cells)) is None:
            cells = _DROPPED_E.sub(r"\1E\2", "\n".join(cells)).split("\n")
            found = values.plain(cells)
        return values.one_by_one(cells, offer.name, self.place, numbers.USUAL) if found is None else found


def rows(content: str, header_lines: int, width: int, separator: str | None, remarks: list[Problem]) -> Rows:
    """A ``separator`` of None stands for spaces."""
    lines = content.split("\n")[header_lines:]
    ends_in_newline = bool(lines) and not lines[-1]
    while lines and not lines[-1].strip():
        lines.pop()
    if not lines:
        raise InputError(
            "there is a header but no daily value", code="no-values", remedy="check that the model ran to its end"
        )
    if len(lines) * width > limits.TABLE_CELLS:
        raise InputError(
            f"more than the limit of {limits.TABLE_CELLS:,} cells",
            code="too-large",
            remedy="have the model write fewer columns",
        )
    fields: list[str] = []
    last = header_lines + len(lines)
    for number, line in enumerate(lines, header_lines + 1):
        cells = line.rstrip(", \t").split(separator)
        if len(cells) != width:
            raise InputError.of([_misfit(line, len(cells), width, is_last=number == last).at(f"line {number}")])
        fields += cells
    if _is_cut(lines[-31:], ends_in_newline):
        raise InputError.of([CUT.at(f"line {last}")])
    if "*" in content or "NaN" in content:
        failed = (number for number, line in enumerate(lines, header_lines + 1) if "*" in line or "NaN" in line)
        if number := next(failed, 0):
            remarks.append(
                Problem(
                    "damaged-row",
                    f"line {number} has stars or NaN in a column that was not read",
                    "check that the run is sound",
                )
            )
    return Rows(header_lines + 1, width, fields)


def _misfit(line: str, found: int, width: int, is_last: bool) -> Problem:
    if not line.strip():
        return Problem(
            "damaged-row", "it is empty, so a day may be lost", "restore the day, or delete the line if none is"
        )
    fields = f"{count(found, 'field')} in place of {width}"
    if is_last and found < width:
        return replace(CUT, cause=f"{fields}: {CUT.cause}")
    stars = ", with stars for a number too large for its field" if "*" in line else ""
    return Problem("damaged-row", f"{fields}{stars}", "use the file as the model wrote it, or run the model again")


def _is_cut(lines: list[str], ends_in_newline: bool) -> bool:
    """1.2775E-013 cut to 1.2775E-01 is still a number, so the last line is compared with those before it."""
    *before, last = lines
    if not before:
        return False
    long_exponent = re.compile(r"[+-]\d{3}[, \t]*$")
    if all(map(long_exponent.search, before)) and not long_exponent.search(last) and re.search(r"[\dE.+-]$", last):
        return True
    if len(set(map(len, before))) > 1 or len(last) >= len(before[-1]):
        return False
    return not ends_in_newline or begins_like(last, before[-1])


def begins_like(short: str, whole: str) -> bool:
    """Whether they differ only in their digits, their signs and what ``short`` has lost at its end."""
    return whole.translate(_SHAPE).startswith(short.translate(_SHAPE))

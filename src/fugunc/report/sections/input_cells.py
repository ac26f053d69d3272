"""The value, the spread and the source of one input, in words. Each takes the input's distinct rows over the cases."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from fugunc.messages.words import exact, number, with_unit
from fugunc.report.references import References
from fugunc.results.rows import InputRow

ORIGINS = {
    "given": "The assessor's own",
    "default": "Default",
    "derived": "Derived from other inputs",
    "estimated": "Estimated from solubility",
    "predicted": "Predicted",
    "median": "The median of its spread",
    "series": "From the series",
}
_NO_REFERENCE = ("", "assumption", "assumed", "an assumption", "no source given")
_MOST_SOURCES = 4  # of one input's values, over the cases


class StatedSpread(NamedTuple):
    adjective: str
    noun: str
    shape: str
    source: str
    assumed: bool


def has_spread(row: InputRow) -> bool:
    return bool(row.uncertainty or row.variability)


def differs(rows: Sequence[InputRow]) -> bool:
    return len({figure(row) for row in rows}) > 1


def cite(source: str, references: References) -> str:
    """Empty where the source names nothing to look up."""
    parts = [part for part in source.split("; ") if part.strip(" .").lower() not in _NO_REFERENCE]
    text = "; ".join(parts).strip()
    if text.startswith("assum"):  # any other small letter may belong to a name or an address
        text = "A" + text[1:]
    return references.cite(text) if text else ""


def figure(row: InputRow, digits: int = 6) -> str:
    return row.sign + exact(float(f"{row.value:.{digits}g}"))


def value(rows: Sequence[InputRow]) -> str:
    first = rows[0]
    if differs(rows):
        known = sorted((row for row in rows if not math.isnan(row.value)), key=lambda row: row.value)
        return "By case: " + with_unit(f"{figure(known[0], 4)} to {figure(known[-1], 4)}", first.unit)
    if _is_as_written(first):
        return with_unit(figure(first), first.unit)
    converted = with_unit(figure(first, 5), first.unit)
    if first.written and len({row.written for row in rows}) == 1:
        return f"{converted} ({first.written})"
    return converted


def _is_as_written(row: InputRow) -> bool:
    try:
        return math.isclose(float(row.written.removeprefix(row.sign).split(" ")[0]), row.value)
    except ValueError:
        return False


def _stated_spreads(row: InputRow) -> list[StatedSpread]:
    uncertain = StatedSpread(
        "uncertain", "Uncertainty", row.uncertainty_shape, row.uncertainty_source, row.uncertainty_assumed
    )
    variable = StatedSpread(
        "variable", "Variability", row.variability_shape, row.variability_source, row.variability_assumed
    )
    found = [each for each, stated in ((uncertain, row.uncertainty), (variable, row.variability)) if stated]
    if found and not any(each.shape for each in found):  # formats 1 and 2 have one source for both kinds
        adjectives = " and ".join(each.adjective for each in found)
        return [StatedSpread(adjectives, "Spread", "", row.source, row.assumed)]
    return found


def spread(rows: Sequence[InputRow]) -> str:
    kinds = list(dict.fromkeys(_kinds(row) for row in rows))
    if kinds == ["none"]:
        return "None"
    if len(kinds) > 1:
        return "By case: " + "; or ".join(kinds)
    return f"{kinds[0][0].upper()}{kinds[0][1:]}: {_range(rows)}"


def _kinds(row: InputRow) -> str:
    kinds = [", ".join(filter(None, [each.adjective, each.shape])) for each in _stated_spreads(row)]
    if row.follows_parents:
        kinds.append("follows other inputs")
    return "; ".join(kinds) or "none"


def _range(rows: Sequence[InputRow]) -> str:
    ranges = {with_unit(_from_to(row.p5, row.p95), row.unit) for row in rows}
    if len(ranges) == 1:
        return ranges.pop()
    if all(row.value > 0 for row in rows):
        factors = {_from_to(row.p5 / row.value, row.p95 / row.value) for row in rows}
        if len(factors) == 1:
            return f"{factors.pop()} times the value"
    return "the range differs by case"


def _from_to(low: float, high: float) -> str:
    digits = next((digits for digits in (2, 3, 4) if high - low > abs(high) * 10 ** (1.5 - digits)), 5)
    return f"90% from {number(low, digits)} to {number(high, digits)}"


def source(rows: Sequence[InputRow], references: References) -> str:
    lines = [_source_of_value(rows, references)]
    for row in rows:
        stated = _stated_spreads(row)
        for each in stated:
            basis = " ".join(filter(None, ["assumed" if each.assumed else "", cite(each.source, references)]))
            name = each.noun if len(stated) > 1 else "Spread"
            lines.append(f"{name}: {basis}" if basis else f"{name}: the assessor's own")
    return "\n".join(dict.fromkeys(lines))


def _source_of_value(rows: Sequence[InputRow], references: References) -> str:
    too_many = len({row.value_source for row in rows}) > _MOST_SOURCES
    by_case = differs(rows)
    marks = []
    others = []
    for origin, cited in dict.fromkeys((row.origin, row.value_source) for row in rows):
        mark = "cited case by case in the table of cases" if cited and too_many else cite(cited, references)
        if origin == "given" and mark:
            marks.append(mark)
        elif origin == "given" and by_case:
            others.append("The assessor's table of cases")
        else:
            others.append(f"{ORIGINS[origin]} {mark}".strip())
    found = list(dict.fromkeys(others))
    if marks:
        found.insert(0, f"Value: {', '.join(dict.fromkeys(marks))}")
    return found[0] if len(found) == 1 else "By case: " + "; ".join(each[0].lower() + each[1:] for each in found)

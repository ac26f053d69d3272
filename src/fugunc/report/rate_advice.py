"""What the report says of the rate at which the goal is met."""

import math
from collections.abc import Sequence

from fugunc.estimators.goal import NOT_MET
from fugunc.messages.bounds import LOWER, NEITHER
from fugunc.messages.words import at_most, with_unit
from fugunc.report.lookup import Lookup
from fugunc.results.rows import Follows, VerdictRow

_LOADS = {Follows.CONCENTRATIONS.value: "given concentrations", Follows.SERIES.value: "series"}


def rate(lookup: Lookup, case: str) -> str:
    rows = lookup.deciding(case)
    where = lookup.for_case(case)
    if unbounded := [row for row in rows if lookup.bound(case, row.output) in (LOWER, NEITHER)]:
        output = lookup.name(unbounded[0].output)
        return f"No rate can be promised{where}: the {output} rests on a limit, and may be higher than shown."
    proportional = sorted((row for row in rows if not row.hindrance), key=lambda row: row.sure_factor)
    obstacles = [row for row in rows if row.bars_a_rate]
    if proportional and not obstacles:
        return f"The goal {_met_at(lookup, proportional, where)}"

    stuck = [row for row in obstacles if row.follows == Follows.NOTHING and row.verdict == NOT_MET]
    if stuck:
        text = (
            f"No rate meets the goal{where}: the {lookup.name(stuck[0].output)} rests on given concentrations, and no "
            "rate lowers it."
        )
    else:
        row = (obstacles or rows)[0]
        text = f"No rate can be given for the {lookup.name(row.output)}{where}: {row.hindrance}."
    if proportional:
        text += f" For the outputs that are proportional to the load, the goal {_met_at(lookup, proportional, '')}"
    return text


def _met_at(lookup: Lookup, rows: Sequence[VerdictRow], where: str) -> str:
    first = rows[0]
    verb = "would be met" if first.sure_factor < 1 else "stays met"
    proviso = ", unless an open doubt changes that" if first.case in lookup.cases_in_doubt else ""
    text = f"{verb}{where} at {_amount(first)} or less{proviso}. The {lookup.name(first.output)} sets that limit"
    sound = next((row for row in rows if not row.caveat), first)
    if sound is first:
        return f"{text}."
    return f"{text}, but it {first.caveat}; the other outputs allow {_amount(sound)}."


def _amount(row: VerdictRow) -> str:
    if math.isnan(row.rate):
        return f"{at_most(row.sure_factor, row.rate_factor)} times the {_LOADS.get(row.follows, 'load')}"
    return with_unit(at_most(row.sure_factor / row.rate_factor * row.rate, row.rate), row.rate_unit)

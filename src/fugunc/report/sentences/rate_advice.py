"""What the report says of the rate at which the goal is met."""

import math
from collections.abc import Sequence

from fugunc.estimators.goal import NOT_MET
from fugunc.messages.bounds import LOWER, NEITHER
from fugunc.messages.words import at_most, number, with_unit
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
    held = [row for row in rows if row.follows == Follows.NOTHING]
    if proportional and not obstacles:
        if held and proportional[0].sure_factor >= 1:
            return _no_higher_rate(lookup, held[0], where) + _if_following(lookup, proportional, held)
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
    if proportional and held and all(row in held for row in obstacles):
        text += _if_following(lookup, proportional, held)
    return text


def _no_higher_rate(lookup: Lookup, held: VerdictRow, where: str) -> str:
    return (
        f"The goal stays met{where} at the rate that was assessed or less{_proviso(lookup, held)}. No higher rate can "
        f"be given, because the {lookup.name(held.output)} rests on given concentrations, which would be higher too."
    )


def _if_following(lookup: Lookup, proportional: Sequence[VerdictRow], held: Sequence[VerdictRow]) -> str:
    """The limit if the given concentrations were in proportion to the rate."""
    factors = [(row.factor_on_given, row.output) for row in held]
    factors += [(row.rate_factor, row.output) for row in proportional]
    if any(math.isnan(factor) for factor, _ in factors):
        return ""
    factor, output = min(factors)
    with_rate = proportional[0]
    if math.isnan(with_rate.rate):
        amount = f"{number(factor)} times the load"
    else:
        amount = with_unit(number(factor * with_rate.rate / with_rate.rate_factor), with_rate.rate_unit)
    return (
        f" If the given concentrations are in proportion to the rate, the {lookup.name(output)} sets a limit of "
        f"about {amount}."
    )


def _proviso(lookup: Lookup, row: VerdictRow) -> str:
    return ", unless an open doubt changes that" if row.case in lookup.cases_in_doubt else ""


def _met_at(lookup: Lookup, rows: Sequence[VerdictRow], where: str) -> str:
    first = rows[0]
    verb = "would be met" if first.sure_factor < 1 else "stays met"
    proviso = _proviso(lookup, first)
    text = f"{verb}{where} at {_amount(first)} or less{proviso}. The {lookup.name(first.output)} sets that limit"
    sound = next((row for row in rows if not row.caveat), first)
    if sound is first:
        return f"{text}.{_assessed(first)}"
    return f"{text}, but it {first.caveat}; the other outputs allow {_amount(sound)}."


def _assessed(row: VerdictRow) -> str:
    """The rate of the scenario, in the same unit."""
    if math.isnan(row.rate) or not 0 < row.rate_factor < math.inf:
        return ""
    return f" The rate assessed was {with_unit(number(row.rate / row.rate_factor), row.rate_unit)}."


def _amount(row: VerdictRow) -> str:
    if math.isnan(row.rate):
        return f"{at_most(row.sure_factor, row.rate_factor)} times the {_LOADS.get(row.follows, 'load')}"
    return with_unit(at_most(row.sure_factor / row.rate_factor * row.rate, row.rate), row.rate_unit)

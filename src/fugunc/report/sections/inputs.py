"""The inputs as the body shows them: each with its value, its spread and its source."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, fields
from operator import attrgetter

from fugunc.messages.phrases import listed
from fugunc.messages.words import ABSENT, exact, with_unit
from fugunc.report.blocks import Block, Strong, TableBlock, paragraph
from fugunc.report.listings import Listing
from fugunc.report.lookup import Lookup
from fugunc.report.references import References
from fugunc.report.sections import input_cells as cells
from fugunc.results.rows import CalibrationRow, InputRow

# What fits the table of values by case, in under half a page.
_MOST_ACROSS = 7
_MOST_DOWN = 20
_MOST_CASES_ACROSS = 4
_MOST_IN_A_SENTENCE = 20

_all_but_the_case = attrgetter(*(field.name for field in fields(InputRow) if field.name != "case"))


@dataclass(frozen=True)
class UsedInput:
    name: str
    rows: list[InputRow]  # one for each way in which the cases have it
    cases: int  # that use it

    @property
    def has_spread(self) -> bool:
        return any(map(cells.has_spread, self.rows))

    def is_only(self, origin: str) -> bool:
        """It has that origin in every case, and no spread of its own."""
        return not self.has_spread and all(row.origin == origin for row in self.rows)


def blocks(lookup: Lookup, references: References) -> Iterator[Block]:
    used = _used(lookup)
    defaults = [each for each in used if each.is_only("default") and not cells.differs(each.rows)]
    derived = [each for each in used if each.is_only("derived")]
    in_short = {each.name for each in defaults + derived}
    in_table = sorted((each for each in used if each.name not in in_short), key=lambda each: not each.has_spread)

    yield paragraph(_terms(used))
    yield TableBlock.of(_table(lookup, in_table, references))
    yield from _defaults(lookup, defaults, references)
    yield from _derived(lookup, derived)
    yield paragraph(_correlations(lookup, used, references))
    yield from _by_case(lookup, [each.name for each in in_table if cells.differs(each.rows)])


def _used(lookup: Lookup) -> list[UsedInput]:
    distinct: dict[str, dict[object, InputRow]] = {}
    cases: Counter[str] = Counter()
    for row in lookup.across(InputRow, used=True):
        distinct.setdefault(row.input, {}).setdefault(_all_but_the_case(row), row)
        cases[row.input] += 1
    return [UsedInput(name, list(rows.values()), cases[name]) for name, rows in distinct.items()]


def _terms(used: list[UsedInput]) -> str:
    rows = [row for each in used for row in each.rows]
    if not any(map(cells.has_spread, rows)):
        return "Each input has one value, and none was given a spread of possible values."
    terms = "The value of an input gives the screening result. Its spread is the range of values that it could take."
    if any(row.uncertainty for row in rows) and any(row.variability for row in rows):
        terms += (
            " An uncertain input has one true value, which a study could find; a variable one really differs, such as "
            "from field to field or year to year."
        )
    return terms


def _table(lookup: Lookup, inputs: list[UsedInput], references: References) -> Listing:
    listing = Listing("The inputs, with their spreads and sources", ["Input", "Value", "Spread", "Source"], [])
    for each in inputs:
        label = lookup.label(each.name)
        if each.cases < len(lookup.cases):
            label += listing.mark(f"Used in {each.cases:,} of the {len(lookup.cases):,} cases.")
        listing.rows.append(
            [label, cells.value(each.rows), cells.spread(each.rows), cells.source(each.rows, references)]
        )
    return listing


def _in_short(lookup: Lookup, each: UsedInput) -> str:
    first = each.rows[0]
    value = "by case" if cells.differs(each.rows) else with_unit(cells.figure(first, 5), first.unit)
    if each.cases < len(lookup.cases):
        value += f" (in {each.cases:,} of the cases)"
    return f"{lookup.name(each.name)} {value}"


def _in_a_sentence(lookup: Lookup, values: list[str]) -> str:
    """A food chain has a dozen values for each of its levels, which would fill a page."""
    if lookup.about.food_chain and len(values) > _MOST_IN_A_SENTENCE:
        return f"{len(values)} values, which the annex of inputs lists"
    return "; ".join(values)


def _defaults(lookup: Lookup, defaults: list[UsedInput], references: References) -> Iterator[Block]:
    by_source: dict[str, list[str]] = {}
    for each in defaults:
        by_source.setdefault(cells.cite(each.rows[0].value_source, references), []).append(_in_short(lookup, each))
    uncited = by_source.pop("", [])
    sentences = [f"From {mark}: {_in_a_sentence(lookup, values)}." for mark, values in by_source.items()]
    if uncited:
        sentences.append(f"With no source cited: {_in_a_sentence(lookup, uncited)}.")
    if sentences:
        yield paragraph(Strong("Default values, with no spread."), " " + " ".join(sentences))


def _derived(lookup: Lookup, derived: list[UsedInput]) -> Iterator[Block]:
    if derived:
        values = _in_a_sentence(lookup, [_in_short(lookup, each) for each in derived])
        follows = any(row.follows_parents for each in derived for row in each.rows)
        ending = " A derived value follows any spread in the inputs that it comes from." if follows else ""
        yield paragraph(Strong("Derived from other inputs:"), f" {values}.{ending}")


def _correlations(lookup: Lookup, used: list[UsedInput], references: References) -> str:
    sentences = []
    for each in lookup.about.correlations:
        mark = cells.cite(each.source, references)
        verb = "are assumed to be" if each.assumed or not mark else "are"
        what = "The errors in" if each.table == "uncertainty" else "The values of"
        way = "they tend to rise together" if each.rank > 0 else "one tends to fall as the other rises"
        pair = listed(map(lookup.name, each.between))
        if each.rank == 0:
            claim = f"{what} {pair} {verb} uncorrelated"
        else:
            claim = f"{what} {pair} {verb} correlated: {way}, with a rank correlation of {exact(each.rank)}"
        sentences.append(f"{claim} {mark}".strip() + ".")
    if len({row.input for row in lookup.across(CalibrationRow)}) > 1:
        sentences.append("Inputs that were calibrated together are drawn together, which keeps their correlation.")
    if sum(each.has_spread for each in used) > 1:
        sentences.append(
            "No other correlation was stated." if sentences else "No correlation was stated between inputs."
        )
    if sum(any(row.origin == "series" for row in each.rows) for each in used) > 1:
        sentences.append("Values from a series are drawn together, from the same year.")
    return " ".join(sentences)


def _by_case(lookup: Lookup, names: list[str]) -> Iterator[Block]:
    if not names:
        return
    cases = lookup.cases
    cases_across = len(cases) <= _MOST_CASES_ACROSS and len(names) <= _MOST_DOWN
    if not cases_across and (len(cases) > _MOST_DOWN or len(names) > _MOST_ACROSS):
        yield paragraph("Each case's own values are in the file input_summary.csv, which comes with this report.")
        return
    listing = Listing("The values that differ between cases", [], [])
    by_input = [_values_of(lookup, name, listing) for name in names]
    labels = [lookup.label_with_unit(name) for name in names]
    if cases_across:
        listing.columns = ["Input", *(f"{case}#" for case in cases)]
        listing.rows = [[label, *values] for label, values in zip(labels, by_input, strict=True)]
    else:
        listing.columns = ["Case", *(f"{label}#" for label in labels)]
        listing.rows = [list(line) for line in zip(cases, *by_input, strict=True)]
    yield TableBlock.of(listing)


def _values_of(lookup: Lookup, name: str, listing: Listing) -> list[str]:
    """One for each case. Where their origins differ, those that were not given are marked."""
    rows = list(lookup.across(InputRow, input=name, used=True))
    is_mixed = len({row.origin for row in rows}) > 1
    values = dict.fromkeys(lookup.cases, ABSENT)
    for row in rows:
        note = f"{cells.ORIGINS[row.origin]}." if is_mixed and row.origin != "given" else ""
        values[row.case] = cells.figure(row, 4) + listing.mark(note)
    return list(values.values())

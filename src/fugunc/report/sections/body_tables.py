"""The few tables of the report's body. The annexes have the full ones."""

import math
from collections.abc import Sequence

from fugunc.estimators.goal import MET
from fugunc.messages.bounds import bounded, bounded_chance, opposite
from fugunc.messages.doubts import Doubt
from fugunc.messages.words import ABSENT, exact, stated_percent
from fugunc.report import listings
from fugunc.report.listings import Listing
from fugunc.report.lookup import Lookup
from fugunc.report.sentences.findings import rough_share
from fugunc.results.rows import ExceedanceRow, Learns, StudyRow, VerdictRow

_MOST_RESULTS = 20
_MOST_RATES = 6
_MOST_STUDIES = 5


def results(lookup: Lookup) -> Listing:
    """Each output that has a level; for many cases, the one that governs each."""
    pairs = listings.main_results(lookup)
    has_levels = any(lookup.thresholds(case, output) for case, output in pairs[:_MOST_RESULTS])
    share = lookup.about.goal.share
    columns = ["Case", "Result", "Screening value#", "90% range#"]
    if has_levels:
        columns += ["Level of concern#", "Chance of reaching it#"]
        columns += ["Goal"] if share is None else ["Confidence#", "Goal"]
    listing = Listing("The main results", columns, [], verdict_column="Goal")
    if len(pairs) > _MOST_RESULTS:
        listing.caption += f": the {_MOST_RESULTS} of most concern, of {len(pairs):,}"
    listing.caption += listing.mark("The 90% range runs from the 5th to the 95th percentile of the draws.")
    listing.caption += listing.mark(listings.beyond_main_results(lookup))
    if has_levels and share is not None:
        listing.caption += listing.mark(
            "The chance is for one site, year or species picked at random. The goal is judged by the confidence that "
            f"at most {stated_percent(share)} of them reach the level."
        )
    for case, output in pairs[:_MOST_RESULTS]:
        summary = lookup.summary(case, output)
        row = [case, lookup.label_with_unit(output), listings.screening(summary), listings.middle_range(summary)]
        listing.rows.append(row + (_at_each_level(lookup, case, output) if has_levels else []))
    if len(lookup.cases) == 1:
        _drop_column(listing, 0)
    elif len({output for _, output in pairs}) == 1:
        listing.caption = f"{listing.rows[0][1]}. {listing.caption}"
        _drop_column(listing, 1)
    return listing


def _drop_column(listing: Listing, place: int) -> None:
    listing.columns = [*listing.columns[:place], *listing.columns[place + 1 :]]
    for row in listing.rows:
        del row[place]


def _at_each_level(lookup: Lookup, case: str, output: str) -> list[str]:
    """Cells with one line for each level."""
    levels = lookup.rows(ExceedanceRow, case, output=output)
    verdicts = lookup.rows(VerdictRow, case, output=output)
    cells = [[exact(row.threshold) for row in levels], [listings.chance_of(lookup, row) for row in levels]]
    if lookup.about.goal.share is not None:
        bound = opposite(lookup.bound(case, output))
        cells.append([bounded_chance(row.p_met, row.low, row.high, bound, row.needed) for row in verdicts])
    cells.append([listings.call(lookup, row) for row in verdicts])
    return ["\n".join(lines) or ABSENT for lines in cells]


def rates(lookup: Lookup, case: str) -> Listing:
    """Empty unless it says more than the first page, which gives the lowest."""
    rows = [row for row in lookup.deciding(case) if not row.hindrance]
    caption = f"The rate at which each result would just meet the goal{lookup.for_case(case)}"
    listing = Listing(caption, ["Result", "Level of concern#", "Rate#"], [])
    if len(rows) < 2:
        return listing
    if len(rows) > _MOST_RATES:
        listing.caption += f": the lowest {_MOST_RATES}"
    note = "These are best estimates. The rate on the first page is lower, to allow for their numerical error."
    if any(math.isnan(row.rate) for row in rows):
        note += " A figure with × is a multiple of the load or the concentrations that were assessed."
    listing.caption += listing.mark(note)
    for row in sorted(rows, key=lambda row: row.rate_factor)[:_MOST_RATES]:
        rate = bounded(listings.rate(row), opposite(lookup.bound(case, row.output)))
        listing.rows.append([lookup.label_with_unit(row.output), exact(row.threshold), rate])
    return listing


def studies(lookup: Lookup, case: str) -> Listing:
    """Those inputs first whose study is likeliest to change the verdict."""
    by_input = {row.input: row for row in lookup.rows(StudyRow, case) if not math.isnan(row.p_all_met_after)}
    listing = Listing(
        f"What a study of one input could do{lookup.for_case(case)}",
        ["If this were known exactly", "Chance that the goal would then be met#"],
        [],
    )
    if not by_input:
        return listing
    listing.caption += listing.mark(
        "Real studies are not exact, and so settle less. The chances are good to about "
        "2 percentage points at the default number of draws."
    )
    is_met = lookup.overall(case).verdict == MET
    for row in sorted(by_input.values(), key=lambda row: row.p_all_met_after, reverse=not is_met)[:_MOST_STUDIES]:
        note = "" if row.learns == Learns.VALUE else f"A study settles {row.learns}; the input itself still varies."
        listing.rows.append([lookup.label(row.input) + listing.mark(note), rough_share(row.p_all_met_after)])
    return listing


def doubts(found: Sequence[Doubt]) -> Listing:
    listing = Listing(
        "Doubts: what the answer rests on, and could be wrong", ["What was seen", "The assessor's reason"], []
    )
    for doubt in found:
        seen = f"{doubt.place}: {doubt.cause}" if doubt.place else doubt.cause
        listing.rows.append([seen, "Open: none was given." if doubt.is_open else f"Confirmed. {doubt.reason}"])
    return listing

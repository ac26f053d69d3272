"""The report's tables, as text that is ready to show."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from string import ascii_lowercase
from typing import TypeVar

from fugunc.estimators.goal import MET, NOT_ASSESSED
from fugunc.messages.bounds import bounded, bounded_chance, opposite
from fugunc.messages.phrases import listed
from fugunc.messages.words import (
    ABSENT,
    at_most,
    chance,
    estimate,
    exact,
    index,
    number,
    percent,
    percent_span,
    stated_percent,
    with_unit,
)
from fugunc.report.lookup import MOST_CASES_SHOWN, Lookup, descending
from fugunc.report.sentences import findings, many_quotients
from fugunc.results.rows import (
    ExceedanceRow,
    InputRow,
    Learns,
    RankingRow,
    SensitivityRow,
    SkippedRow,
    StudyRow,
    SummaryRow,
    VariabilityRow,
    VerdictRow,
    YearsRow,
)

_MOST_ROWS = 60
_MOST_CASES_LISTED = 60
_MOST_COLUMNS = 6  # of numbers, to fit a printed page
_ORIGINS = {
    "median": "median of its distribution",
    "estimated": "ESTIMATED from solubility",
    "predicted": "PREDICTED",
    "series": "from the series",
}


@dataclass
class Listing:
    """In ``columns``, a header that ends in # is of numbers."""

    caption: str
    columns: Sequence[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    verdict_column: str | None = None

    def mark(self, note: str) -> str:
        """A footnote's mark, so that a note on many rows stands once."""
        if note and note not in self.notes:
            self.notes.append(note)
        return f" {note_mark(self.notes.index(note))}" if note else ""


def note_mark(place: int) -> str:
    """A letter, since a number in brackets is a reference.

    >>> note_mark(0), note_mark(27)
    ('(a)', '(bb)')
    """
    repeats, letter = divmod(place, len(ascii_lowercase))
    return f"({ascii_lowercase[letter] * (repeats + 1)})"


def _span(low: float, high: float, form: Callable[[float], str] = number) -> str:
    return ABSENT if math.isnan(low) else f"{form(low)} to {form(high)}"


OfOutput = TypeVar("OfOutput", SummaryRow, ExceedanceRow, VerdictRow, VariabilityRow, StudyRow, YearsRow)


def _by_concern(lookup: Lookup, table: type[OfOutput], case: str) -> list[OfOutput]:
    order = {name: place for place, name in enumerate(lookup.by_concern(case))}
    return sorted(lookup.rows(table, case), key=lambda row: order.get(row.output, len(order)))


def _of_foremost(lookup: Lookup, table: type[OfOutput], case: str, listing: Listing) -> list[OfOutput]:
    """The rows for a table that would run to pages if it had all of a grid's RQs. Its caption then says so."""
    rows = _by_concern(lookup, table, case)
    if not lookup.has_grid(case):
        return rows
    listing.caption += listing.mark("Each kind of RQ is shown by the one of most concern. The CSV tables have all.")
    foremost = lookup.foremost(case)
    return [row for row in rows if row.output in foremost]


def chance_of(lookup: Lookup, row: ExceedanceRow) -> str:
    bound = lookup.bound(row.case, row.output)
    if lookup.is_fixed(row.case, row.output):
        answer = "yes" if row.probability else "no"
        return f"{answer} at the limit (no spread)" if bound else f"{answer} (no spread)"
    return bounded_chance(row.probability, row.low, row.high, bound)


def call(lookup: Lookup, row: VerdictRow) -> str:
    return lookup.call(row.case, row.verdict) + ("" if row.counted else " (not counted)")


def screening(row: SummaryRow) -> str:
    return bounded(number(row.screening), row.screening_bound)


def doubts(lookup: Lookup) -> Listing:
    listing = Listing("Doubts", ["What was seen", "The assessor's reason, or what to do"], [])
    for doubt in [*lookup.open_doubts, *lookup.confirmed_doubts]:
        seen = f"{doubt.place}: {doubt.cause}" if doubt.place else doubt.cause
        listing.rows.append([seen, f"Open. {doubt.remedy}" if doubt.is_open else f"Confirmed. {doubt.reason}"])
    return listing


def main_results(lookup: Lookup) -> list[tuple[str, str]]:
    """Cases and outputs: each that has a level, or for many cases each one's worst."""
    if len(lookup.cases) <= len(lookup.featured):
        return [(case, output) for case in lookup.featured for output in lookup.foremost(case)]
    if lookup.governing:
        return [(row.case, row.output) for row in lookup.governing]
    return [(row.case, row.output) for row in lookup.leading(lookup.lead_output)]


def beyond_main_results(lookup: Lookup) -> str:
    """How many RQs the main results leave to a grid, and how many of those fail."""
    if len(lookup.cases) > len(lookup.featured):
        return ""
    return " ".join(filter(None, (many_quotients.others(lookup, case) for case in lookup.featured)))


def middle_range(row: SummaryRow) -> str:
    p5, _, p95 = _percentiles(row)
    return ABSENT if p5 == ABSENT else f"{p5} to {p95}"


def headline(lookup: Lookup, most: int = MOST_CASES_SHOWN) -> Listing:
    """Each main result's screening value, range, chances and main driver."""
    pairs = main_results(lookup)
    cases = list(dict.fromkeys(case for case, _ in pairs[:most]))
    rows = []
    for case, output in pairs[:most]:
        found, levels = lookup.summary(case, output), lookup.rows(ExceedanceRow, case, output=output)
        chances = [f"≥ {exact(row.threshold)}: {chance_of(lookup, row)}" for row in levels]
        verdicts = [call(lookup, row) for row in lookup.rows(VerdictRow, case, output=output)]
        drivers = [lookup.label(row.input) for row in lookup.main_drivers(case, output)]
        rows.append([
            case, lookup.label_with_unit(output), screening(found), middle_range(found),
            "\n".join(chances) or ABSENT, "\n".join(verdicts) or ABSENT, " or ".join(drivers[:3]) or ABSENT,
        ])  # fmt: skip
    columns = ["Case", "Output", "Screening#", "5th to 95th percentile#", "Chance of exceeding#", "Goal", "Main driver"]
    first = 0 if len(lookup.cases) > 1 else 1
    shown = len(cases) < len(lookup.cases) or len(pairs) > most
    caption = f"The {len(rows)} of most concern; the CSV tables have all." if shown else ""
    if not shown and (others := beyond_main_results(lookup)):
        caption = f"{others} The CSV tables have all."
    return Listing(caption, columns[first:], [row[first:] for row in rows], verdict_column="Goal")


def verdict(lookup: Lookup, case: str) -> Listing:
    on_share = lookup.about.goal.share is not None
    columns = [
        "Output",
        "Level#",
        "Its name",
        "Confidence#" if on_share else "Chance of staying below#",
        "Needed#",
        "Goal",
        "Rate that just meets it#",
    ]
    listing = Listing("The verdict at each level of concern", columns, [], verdict_column="Goal")
    for row in _by_concern(lookup, VerdictRow, case):
        if row.verdict != NOT_ASSESSED:
            bound = opposite(lookup.bound(case, row.output))
            listing.rows.append([
                lookup.label_with_unit(row.output) + listing.mark(row.note), exact(row.threshold),
                row.level + listing.mark(lookup.about.level_sources.get(row.level, "")),
                bounded_chance(row.p_met, row.low, row.high, bound, row.needed), stated_percent(row.needed),
                call(lookup, row), bounded(rate(row), bound),
            ])  # fmt: skip
    return listing


def rate(row: VerdictRow) -> str:
    """The rate that just meets the goal, or else the factor on the load."""
    if not math.isnan(row.rate):
        return with_unit(_rate(row.rate, row), row.rate_unit)
    return ABSENT if row.hindrance else f"{_rate(row.rate_factor, row)} ×"


def _rate(value: float, row: VerdictRow) -> str:
    """Rounded down, to the digits that its margin supports."""
    return at_most(value, value * row.rate_factor / row.sure_factor)


def not_assessed(lookup: Lookup) -> Listing:
    found: dict[tuple[str, str], list[str]] = {}
    for row in lookup.across(VerdictRow, verdict=NOT_ASSESSED):
        found.setdefault((row.output, row.lacks), []).append(row.case)
    many = len(lookup.cases) > 1
    listing = Listing(
        "Not assessed: these have neither passed nor failed", ["Output", "Needs", *(["In"] if many else [])], []
    )
    for (output, lacks), cases in found.items():
        where = "every case" if len(cases) == len(lookup.cases) else listed(cases, most=8)
        listing.rows.append([lookup.label(output), listed(lacks.splitlines()), *([where] if many else [])])
    return listing


def _percentiles(row: SummaryRow) -> list[str]:
    return [
        bounded(estimate(row.p5, row.p5_low, row.p5_high), row.bound),
        bounded(estimate(row.p50, row.p50_low, row.p50_high), row.bound),
        bounded(estimate(row.p95, row.p95_low, row.p95_high), row.bound),
    ]


def summary(lookup: Lookup, case: str) -> Listing:
    columns = ["Output", "Screening#", "Its percentile#", "5th#", "Median#", "95th#", "Mean#"]
    listing = Listing("Screening and refined values", columns, [])
    for row in _by_concern(lookup, SummaryRow, case):
        place = percent(row.screening_percentile / 100).removesuffix("%")
        name, mean = (
            lookup.label_with_unit(row.output) + listing.mark(row.note),
            bounded(estimate(row.mean, row.mean_low, row.mean_high), row.bound),
        )
        listing.rows.append([name, screening(row), place, *_percentiles(row), mean])
    return listing


def exceedance(lookup: Lookup, case: str) -> Listing:
    listing = Listing(
        "The chance of reaching each level of concern", ["Output", "Level#", "Chance#", "95% interval#"], []
    )
    for row in _of_foremost(lookup, ExceedanceRow, case, listing):
        odds = bounded_chance(row.probability, row.low, row.high, lookup.bound(case, row.output))
        listing.rows.append(
            [lookup.label_with_unit(row.output), exact(row.threshold), odds, percent_span(row.low, row.high)]
        )
    return listing


def years(lookup: Lookup, case: str) -> Listing:
    caption = "The years in which each level is reached, with the other inputs at their screening values"
    listing = Listing(caption, ["Output", "Level#", "Years#", "Which"], [])
    for row in _by_concern(lookup, YearsRow, case):
        which = "all" if row.years_reached == row.years else listed(row.which.split(), most=12) or ABSENT
        listing.rows.append(
            [
                lookup.label_with_unit(row.output),
                exact(row.threshold),
                f"{row.years_reached:,.0f} of {row.years:,.0f}",
                which,
            ]
        )
    return listing


def _index(value: float, low: float, high: float) -> list[str]:
    return [index(value, low, high), _span(low, high, lambda end: index(end, 0, (high - low) / 4))]


def sensitivity(lookup: Lookup, case: str) -> Listing:
    output = lookup.by_concern(case)[0]
    level = lookup.open_level(case, output)
    columns = ["Scale", "Input", "First order#", "95% interval#", "Total#", "95% interval#"]
    listing = Listing(f"Sobol indices: {lookup.label(output)}", columns, [])
    if fixed := findings.held_fixed(lookup, case):
        listing.caption += listing.mark(f"These are shares of what was varied. Held fixed, and so given none: {fixed}.")
    for row in lookup.rows(SensitivityRow, case, output=output):
        if math.isnan(row.threshold) or (level and row.threshold == level.threshold):
            scale = row.scale if math.isnan(row.threshold) else f"reaching {exact(row.threshold)}"
            first, total = _index(row.s1, row.s1_low, row.s1_high), _index(row.st, row.st_low, row.st_high)
            listing.rows.append([scale, lookup.label(row.input) + listing.mark(row.note), *first, *total])
    return listing


def variability(lookup: Lookup, case: str) -> Listing:
    columns = ["Output", "Level#", "Share of", "5th#", "Median#", "95th#"]
    listing = Listing("The share that reaches each level, by percentile of the uncertainty", columns, [])
    for row in _of_foremost(lookup, VariabilityRow, case, listing):
        name = lookup.label_with_unit(row.output) + listing.mark(row.note)
        listing.rows.append([name, exact(row.threshold), row.share_of, *map(percent, (row.p5, row.p50, row.p95))])
    return listing


def studies(lookup: Lookup, case: str) -> Listing:
    """The overall verdict, and then each level. The inputs likeliest to change the verdict come first."""
    rows = [row for row in _by_concern(lookup, StudyRow, case) if not math.isnan(row.p_met_after)]
    levels = {(row.output, row.threshold): row for row in lookup.verdicts(case)}
    overall = lookup.overall(case).verdict

    def chances_of_change(row: StudyRow) -> tuple[float, float]:
        level_is_met = levels[row.output, row.threshold].verdict == MET
        return descending(abs(row.p_all_met_after - (overall == MET))), -abs(row.p_met_after - level_is_met)

    by_input = {row.input: row for row in sorted(rows, key=chances_of_change)}
    shown = list(by_input.values())[:5]
    caption = "The chance that the goal is met once one input is known exactly"
    listing = Listing(caption, [], [], verdict_column="Goal now")
    columns = ["Output", "Level#", "Goal now"]
    for row in shown:
        note = "" if row.learns == Learns.VALUE else f"a study settles {row.learns}; the input itself still varies"
        columns.append(f"Knowing {lookup.label(row.input)}{listing.mark(note)}#")
    listing.columns = columns

    if shown and not math.isnan(shown[0].p_all_met_after):
        known = [f"{row.p_all_met_after:.0%}" for row in shown]
        listing.rows.append(["Overall verdict", "all counted", lookup.call(case, overall), *known])
    after = {(row.output, row.threshold, row.input): row.p_met_after for row in rows}
    foremost = [row for row in _of_foremost(lookup, StudyRow, case, listing) if not math.isnan(row.p_met_after)]
    for output, threshold in dict.fromkeys((row.output, row.threshold) for row in foremost):
        level = levels[output, threshold]
        label = lookup.label_with_unit(output) + listing.mark("" if level.counted else "not counted in the verdict")
        known = [f"{after[output, threshold, row.input]:.0%}" for row in shown]
        listing.rows.append([label, exact(threshold), lookup.call(case, level.verdict), *known])
    return listing


def ranking(lookup: Lookup) -> Listing:
    every = sorted(lookup.across(RankingRow), key=lambda row: descending(row.rank))
    beyond_last = 1 + sum(not math.isnan(row.rank) for row in every)  # ranking.csv counts from the least hazardous
    columns = ["Case", "Relative hazard#", "Place#", "90% range of the place#", "Chance above the benchmark#"]
    caption = "Hazard relative to the benchmark" + (
        f": the highest {MOST_CASES_SHOWN}" if len(every) > MOST_CASES_SHOWN else ""
    )
    listing = Listing(caption, columns, [])
    listing.caption += listing.mark(
        f"The benchmark is {lookup.about.benchmark}. Place 1 is the most hazardous. The hazard and the place are at "
        "the screening values. For the range, the cases were ranked anew in each draw."
    )
    for row in every[:MOST_CASES_SHOWN]:
        above = (
            ABSENT
            if row.case == lookup.about.benchmark
            else chance(row.p_above_benchmark, row.p_above_low, row.p_above_high)
        )
        spread = _span(beyond_last - row.rank_p95, beyond_last - row.rank_p5, exact)
        listing.rows.append(
            [
                row.case + listing.mark(row.note),
                number(row.relative_hazard),
                exact(beyond_last - row.rank),
                spread,
                above,
            ]
        )
    return listing


def inputs(lookup: Lookup, case: str) -> Listing:
    listing = Listing("Inputs", ["Input", "Screening value#", "Origin", "Distribution and source"], [])
    for row in sorted(lookup.rows(InputRow, case), key=lambda row: (not row.source, not row.used)):
        label, value = lookup.label(row.input), with_unit(row.sign + exact(row.value), row.unit)
        origin = _ORIGINS.get(row.origin, row.origin)
        if row.written and row.written.replace(",", "") != value.replace(",", ""):
            origin += f" as {row.written}"
        lines = [
            f"{kind}: {text}" for kind, text in (("Uncertain", row.uncertainty), ("Variable", row.variability)) if text
        ]
        if row.p95 > row.p5:
            lines.append(f"5th to 95th percentile: {_span(row.p5, row.p95)}")
        if row.source:
            lines.append(f"Source{', with an ASSUMPTION' if row.assumed else ''}{listing.mark(row.source)}")
        listing.rows.append([label, value, origin, "\n".join(filter(None, [*lines, row.note])) or "fixed"])
    return listing


def inputs_by_case(lookup: Lookup) -> list[Listing]:
    """The values that differ between cases, where they fit on a page or two."""
    few = len(lookup.featured) < len(lookup.cases) <= _MOST_CASES_LISTED
    by_input: dict[str, dict[str, InputRow]] = {}
    for row in lookup.across(InputRow, lookup.cases if few else []):
        if row.used and row.origin in ("given", "predicted", "estimated"):
            by_input.setdefault(row.input, {})[row.case] = row
    cases = [case for case in lookup.cases if any(case in rows for rows in by_input.values())]
    differing = [
        n
        for n, rows in by_input.items()
        if len(rows) < len(cases) or len({(r.sign, r.value) for r in rows.values()}) > 1
    ]

    def cell(listing: Listing, row: InputRow | None) -> str:
        if row is None:
            return ABSENT
        return row.sign + exact(float(f"{row.value:.4g}")) + listing.mark(_ORIGINS.get(row.origin, ""))

    found = []
    for names in (differing[start : start + _MOST_COLUMNS] for start in range(0, len(differing), _MOST_COLUMNS)):
        listing = Listing(
            "Values that differ between cases", ["Case", *(f"{lookup.label_with_unit(n)}#" for n in names)], []
        )
        listing.rows += [[case, *(cell(listing, by_input[name].get(case)) for name in names)] for case in cases]
        found.append(listing)
    return found


def correlations(lookup: Lookup) -> Listing:
    rows = [
        [listed(map(lookup.label, each.between)), exact(each.rank), each.table, each.source]
        for each in lookup.about.correlations
    ]
    return Listing(
        "Correlations; all other pairs are independent",
        ["Inputs", "Spearman rank#", "Within", "Source"],
        rows,
    )


def skipped(lookup: Lookup) -> Listing:
    every = list(lookup.across(SkippedRow))
    caption = "Cases skipped as invalid" + (f": the first {_MOST_ROWS}" if len(every) > _MOST_ROWS else "")
    return Listing(caption, ["Case", "Reason"], [[row.case, row.reason] for row in every[:_MOST_ROWS]])


def columns(lookup: Lookup) -> Listing:
    """Unused columns with nothing to say of them share a row, as an export may have hundreds."""
    listing = Listing("What became of each column of the tables read", ["File", "Column", "Fate", "As"], [])
    for file in dict.fromkeys(each.file for each in lookup.about.columns):
        own = [each for each in lookup.about.columns if each.file == file]
        listing.rows += [[file, c.column, c.fate, c.meaning] for c in own if c.fate != "unused" or c.meaning]
        if unused := [each.column for each in own if each.fate == "unused" and not each.meaning]:
            listing.rows.append([file, "; ".join(unused), "unused", ""])
    return listing

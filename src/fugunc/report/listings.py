"""The report's tables, as text that is ready to show."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fugunc.analysis.accounts import NOT_USED
from fugunc.errors import listed
from fugunc.report.reading import MOST_CASES_SHOWN, Reading
from fugunc.report.words import ABSENT, at_most, chance, exact, index, number, percent, with_unit

_MOST_ROWS = 60
_MOST_CASES_LISTED = 60
_MOST_COLUMNS = 6  # of numbers, to fit a printed page
_ORIGINS = {
    "median": "median of its distribution",
    "estimated": "ESTIMATED from solubility",
    "predicted": "PREDICTED by OPERA",
}


@dataclass
class Listing:
    """In ``columns``, a header that ends in # is of numbers."""

    caption: str
    columns: Sequence[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)

    def mark(self, note: str) -> str:
        """A footnote's mark, so that a note on many rows stands once."""
        if note and note not in self.notes:
            self.notes.append(note)
        return f" [{self.notes.index(note) + 1}]" if note else ""


def _span(low: float, high: float, form: Any = number) -> str:
    return ABSENT if math.isnan(low) else f"{form(low)} to {form(high)}"


def _by_concern(reading: Reading, table: str, case: str) -> list[Any]:
    order = {name: place for place, name in enumerate(reading.by_concern(case))}
    return sorted(reading.rows(table, case), key=lambda row: order.get(row.output, len(order)))


def headline(reading: Reading, most: int = MOST_CASES_SHOWN) -> Listing:
    """Each RQ's screening value, range, chances and main driver; for many cases, each one's worst."""
    if len(reading.cases) <= len(reading.featured):
        pairs = [(case, output) for case in reading.featured for output in reading.by_concern(case)]
    elif len(reading.worst_rows):
        pairs = list(zip(reading.worst_rows["case"], reading.worst_rows["output"], strict=True))
    else:
        pairs = [(case, reading.lead_output) for case in reading.leading_cases(reading.lead_output)]
    cases = list(dict.fromkeys(case for case, _ in pairs[:most]))
    rows = []
    for case, output in pairs[:most]:
        found, levels = reading.row("summary", case, output=output), reading.rows("exceedance", case, output=output)
        chances = [f"≥ {exact(row.threshold)}: {chance(row.probability, row.low, row.high)}" for row in levels]
        drivers = [reading.label(row.input) for row in reading.main_drivers(case, output)]
        rows.append([
            case, reading.label_with_unit(output), number(found.screening), _span(found.p5, found.p95),
            "\n".join(chances) or ABSENT, " or ".join(drivers[:3]) or ABSENT,
        ])  # fmt: skip
    columns = [
        "Case",
        "Output",
        "Screening#",
        "5th to 95th percentile#",
        "Chance of exceeding#",
        "Main driver",
    ]
    first = 0 if len(reading.cases) > 1 else 1
    shown = len(cases) < len(reading.cases) or len(pairs) > most
    caption = f"The {len(rows)} of most concern; the CSV tables have all." if shown else ""
    return Listing(caption, columns[first:], [row[first:] for row in rows])


def summary(reading: Reading, case: str) -> Listing:
    columns = ["Output", "Screening#", "Its percentile#", "5th#", "Median#", "95th#", "Mean#"]
    listing = Listing("Screening and refined values", columns, [])
    for row in _by_concern(reading, "summary", case):
        place = ABSENT if math.isnan(row.screening_percentile) else f"{row.screening_percentile:.1f}"
        refined = map(number, (row.p5, row.p50, row.p95, row.mean))
        listing.rows.append(
            [reading.label_with_unit(row.output) + listing.mark(row.note), number(row.screening), place, *refined]
        )
    return listing


def exceedance(reading: Reading, case: str) -> Listing:
    columns = ["Output", "Level#", "Chance#", "95% interval#", "Rate factor#", "Rate for a 5% chance#"]
    listing = Listing("The chance of reaching each level of concern", columns, [])
    for row in _by_concern(reading, "exceedance", case):
        listing.rows.append([
            reading.label_with_unit(row.output) + listing.mark(row.note), exact(row.threshold),
            percent(row.probability), _span(row.low, row.high, percent),
            at_most(row.rate_factor), with_unit(at_most(row.rate), row.rate_unit),
        ])  # fmt: skip
    return listing


def sensitivity(reading: Reading, case: str) -> Listing:
    output = reading.by_concern(case)[0]
    level, fine = reading.open_level(case, output), partial(index, decimals=3)
    columns = ["Scale", "Input", "First order#", "95% interval#", "Total#", "95% interval#"]
    listing = Listing(f"Sobol indices: {reading.label(output)}", columns, [])
    for row in reading.table("sensitivity", case, output=output).itertuples():
        if math.isnan(row.threshold) or row.threshold == level.threshold:
            scale = row.scale if math.isnan(row.threshold) else f"reaching {exact(row.threshold)}"
            listing.rows.append([
                scale, reading.label(row.input) + listing.mark(row.note), fine(row.s1),
                _span(row.s1_low, row.s1_high, fine), fine(row.st), _span(row.st_low, row.st_high, fine),
            ])  # fmt: skip
    return listing


def variability(reading: Reading, case: str) -> Listing:
    columns = ["Output", "Level#", "Share of", "5th#", "Median#", "95th#"]
    listing = Listing("The share that reaches each level, by percentile of the uncertainty", columns, [])
    for row in _by_concern(reading, "variability", case):
        name = reading.label_with_unit(row.output) + listing.mark(row.note)
        listing.rows.append([name, exact(row.threshold), row.share_of, *map(percent, (row.p5, row.p50, row.p95))])
    return listing


def studies(reading: Reading, case: str) -> Listing:
    rows = _by_concern(reading, "studies", case)
    inputs = list(dict.fromkeys(row.input for row in sorted(rows, key=lambda row: row.wrong_after - row.wrong_now)))[:5]
    listing = Listing("The chance of a wrong call, now and once one input is known exactly", [], [])
    marks = {row.input: listing.mark(row.note) for row in rows if row.input in inputs}
    listing.columns = [
        "Output",
        "Level#",
        "Now#",
        *(f"Knowing {reading.label(name)}{marks[name]}#" for name in inputs),
    ]
    after = {(row.output, row.threshold, row.input): row.wrong_after for row in rows}
    for output, level, now in dict.fromkeys((row.output, row.threshold, row.wrong_now) for row in rows):
        known = [percent(after[output, level, name]) for name in inputs]
        listing.rows.append([reading.label_with_unit(output), exact(level), percent(now), *known])
    return listing


def ranking(reading: Reading) -> Listing:
    every = reading.table("ranking").sort_values("rank", ascending=False, kind="stable")
    columns = ["Case", "Relative hazard#", "Rank#", "5th to 95th percentile#", "Chance above the benchmark#"]
    caption = "Hazard relative to the benchmark" + f": the highest {MOST_CASES_SHOWN}" * (len(every) > MOST_CASES_SHOWN)
    listing = Listing(caption, columns, [])
    for row in every[:MOST_CASES_SHOWN].itertuples():
        above = (
            ABSENT
            if row.case == reading.about["benchmark"]
            else chance(row.p_above_benchmark, row.p_above_low, row.p_above_high)
        )
        spread = _span(row.rank_p5, row.rank_p95, exact)
        listing.rows.append(
            [row.case + listing.mark(row.note), number(row.relative_hazard), exact(row.rank), spread, above]
        )
    return listing


def inputs(reading: Reading, case: str) -> Listing:
    listing = Listing("Inputs", ["Input", "Screening value#", "Origin", "Distribution and source"], [])
    for row in sorted(reading.rows("input_summary", case), key=lambda row: (not row.source, row.note == NOT_USED)):
        label, value = reading.label(row.input), with_unit(exact(row.value), row.unit)
        origin = _ORIGINS.get(row.origin, row.origin)
        if row.written and row.written.replace(",", "") != value.replace(",", ""):
            origin += f" as {row.written}"
        lines = [
            f"{kind}: {text}" for kind, text in (("Uncertain", row.uncertainty), ("Variable", row.variability)) if text
        ]
        if row.p95 > row.p5:
            lines.append(f"5th to 95th percentile: {_span(row.p5, row.p95)}")
        if row.source:
            lines.append(f"Source{', with an ASSUMPTION' * ('assum' in row.source.lower())}{listing.mark(row.source)}")
        symbol = f"\n({row.input})" * (label.lower().replace(" ", "_") != row.input)  # as the equations call it
        listing.rows.append([label + symbol, value, origin, "\n".join(filter(None, [*lines, row.note])) or "fixed"])
    return listing


def inputs_by_case(reading: Reading) -> list[Listing]:
    """The values that differ between cases, where they fit on a page or two."""
    few = len(reading.featured) < len(reading.cases) <= _MOST_CASES_LISTED
    rows = reading.table("input_summary", reading.cases if few else [])
    rows = rows[(rows["note"] != NOT_USED) & rows["origin"].isin(["given", "predicted", "estimated"])]
    values, origins = (rows.pivot(index="case", columns="input", values=column) for column in ("value", "origin"))
    differing = [name for name in dict.fromkeys(rows["input"]) if values[name].nunique(dropna=False) > 1]
    found = []
    for names in (differing[start : start + _MOST_COLUMNS] for start in range(0, len(differing), _MOST_COLUMNS)):
        listing = Listing(
            "Values that differ between cases", ["Case", *(f"{reading.label_with_unit(n)}#" for n in names)], []
        )
        for case in (case for case in reading.cases if case in values.index):
            marks = [listing.mark(_ORIGINS.get(origins.at[case, name], "")) for name in names]
            cells = [ABSENT if math.isnan(value) else exact(float(f"{value:.4g}")) for value in values.loc[case, names]]
            listing.rows.append([case, *(cell + mark for cell, mark in zip(cells, marks, strict=True))])
        found.append(listing)
    return found


def correlations(reading: Reading) -> Listing:
    rows = [
        [listed(map(reading.label, each["between"])), exact(each["rank"]), each["table"], each["source"]]
        for each in reading.about["correlations"]
    ]
    return Listing(
        "Correlations; all other pairs are independent",
        ["Inputs", "Spearman rank#", "Within", "Source"],
        rows,
    )


def calculation(reading: Reading, case: str) -> Listing:
    rows = [
        [
            reading.label(row.quantity),
            f"{row.quantity} = {row.formula}",
            with_unit(number(row.value, 5), row.unit),
        ]
        for row in reading.table("calculation", case).itertuples()
    ]
    return Listing(
        "The screening calculation, in the units of the table of inputs",
        ["Quantity", "Equation", "Value#"],
        rows,
    )


def skipped(reading: Reading) -> Listing:
    every = reading.table("skipped")
    caption = "Cases skipped as invalid" + f": the first {_MOST_ROWS}" * (len(every) > _MOST_ROWS)
    return Listing(caption, ["Case", "Reason"], [[row.case, row.reason] for row in every[:_MOST_ROWS].itertuples()])

"""What a reviewer may look up: the other figures, the full tables, the equations and the scenario."""

import json
import math
import re
import shlex
from collections.abc import Callable, Iterator
from dataclasses import replace
from string import ascii_uppercase

from fugunc.messages import words
from fugunc.messages.phrases import listed
from fugunc.messages.problems import by_cases
from fugunc.report import listings, species
from fugunc.report.blocks import (
    Annex,
    Block,
    Box,
    Bullets,
    Code,
    Emphasis,
    Figures,
    Heading,
    Preformatted,
    TableBlock,
    paragraph,
    pictures,
    shown,
)
from fugunc.report.equations import calculation
from fugunc.report.listings import Listing
from fugunc.report.lookup import Lookup
from fugunc.report.sections import calibration
from fugunc.report.sentences import findings
from fugunc.results.rows import ExceedanceRow, SensitivityRow, SeriesRow, SummaryRow, WarningRow

_MOST_SCENARIO_CHARACTERS = 20_000
_MOST_WARNINGS = 40


def annexes(lookup: Lookup, figures: Figures) -> list[Annex]:
    """Those that have something to show, lettered in order."""
    every = [
        ("Full results", "full-results", _full_results(lookup, figures)),
        ("Sensitivity", "sensitivity", _sensitivity(lookup, figures)),
        ("Inputs in full", "all-inputs", _inputs(lookup, figures)),
        ("Calibration in full", "all-calibration", calibration.in_full(lookup)),
        ("Species sensitivity", "species", _species(lookup, figures)),
        ("Equations and the screening calculation", "equations", _equations(lookup)),
        ("Numerical accuracy", "accuracy", _stability(lookup, figures)),
        ("The scenario, and how to repeat the run", "repeat", _repetition(lookup)),
    ]
    found: list[Annex] = []
    for title, anchor, blocks in every:
        if filled := shown(blocks):
            found.append(Annex(f"Annex {ascii_uppercase[len(found)]}. {title}", anchor, filled))
    return found


def _full_results(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield from _verdict(lookup, figures)
    yield from _refined(lookup, figures)
    yield from _exceedance(lookup, figures)
    yield from _variability(lookup, figures)
    yield from _studies(lookup)


def _verdict(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    if _many(lookup):
        yield from _all_cases(lookup, figures)
    if tables := _per_case(lookup, listings.verdict):
        yield Heading("The verdict at each level", 2, anchor="verdict")
        yield paragraph(
            "A call is too close where its numerical interval holds what is needed. The rates here just meet the "
            "goal; the rate in a sentence is a little lower, so that it holds whatever the numerical error."
        )
        yield from tables
    yield TableBlock.of(listings.not_assessed(lookup))


def _all_cases(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield Heading("All cases", 2)
    yield TableBlock.of(listings.headline(lookup), name="The main results")
    yield pictures(figures, "overview")
    yield pictures(figures, "ranking")
    if len(lookup.featured) < lookup.about.cases:
        yield paragraph(
            f"The annexes show {listed(lookup.featured)} in full. The CSV tables and the workbook have the same for "
            "every case."
        )
    for case in lookup.featured:
        if case != lookup.lead_case:
            yield Heading(case, 2)
            yield Bullets(findings.of_case(lookup, case))


def _quoted(argument: str) -> str:
    """Double quotation marks mean the same to sh, cmd and PowerShell, unless they hold what one of them expands."""
    if re.search(r'["$`!\\]', argument):
        return shlex.quote(argument)
    return argument if re.fullmatch(r"[\w.+=:/-]+", argument) else f'"{argument}"'


def _many(lookup: Lookup) -> bool:
    return len(lookup.cases) > 1


def _per_case(lookup: Lookup, make: Callable[[Lookup, str], Listing]) -> list[TableBlock]:
    """A table for each case that is shown in full and has rows for it."""
    tables = {case: TableBlock.of(make(lookup, case)) for case in lookup.featured}
    return [
        replace(table, caption=f"{case}. {table.caption}") if _many(lookup) else table
        for case, table in tables.items()
        if table.rows
    ]


def _has_series(lookup: Lookup) -> bool:
    return any(lookup.rows(SeriesRow, case) for case in lookup.featured)


def warnings(lookup: Lookup) -> Box:
    every = [
        *map(str, lookup.about.notes),
        *map(str, by_cases((row.case, row.problem) for row in lookup.across(WarningRow))),
    ]
    more = ["More are in warnings.csv."] if len(every) > _MOST_WARNINGS else []
    return Box("warnings", [*every[:_MOST_WARNINGS], *more], heading="Warnings and notices")


def _refined(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield Heading("Screening and refined values", 2, anchor="refined")
    yield paragraph(
        "The screening value comes from one value of each input. Its percentile is the share of draws below it: near "
        "50 it is a middle estimate, and near 95 a cautious one."
    )
    yield from _per_case(lookup, listings.summary)
    yield pictures(figures, "refined")
    if figures.get("fate"):
        yield Heading("Fate", 2)
        yield pictures(figures, "fate")


def _exceedance(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield Heading("Exceedance", 2, anchor="exceedance")
    if tables := _per_case(lookup, listings.exceedance):
        yield paragraph(
            "The interval is numerical: it narrows with more draws, and says nothing of whether the distributions are "
            "right."
        )
        yield from tables
    else:
        yield paragraph(
            "No output has a level of concern here, so there is no chance of exceeding one. That takes a toxicity "
            "endpoint or a threshold."
        )
    yield pictures(figures, "exceedance")
    if _has_series(lookup):
        yield Heading("Year by year", 2)
        yield from _per_case(lookup, listings.years)
        yield pictures(figures, "years")


def _sensitivity(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    if tables := _per_case(lookup, listings.sensitivity):
        yield paragraph(
            "A Sobol index is the share of the variance that comes from an input: alone (first order), or with its "
            "interactions (total). The log10 scale shows what sets the size of the result; the exceedance scale shows "
            "what decides whether it reaches the level. Inputs joined by + are correlated or paired, and count as one. "
            "A star marks an interval too wide to rank."
        )
    else:
        reason = "no input has a distribution" if lookup.about.sensitivity_samples else "they were not asked for"
        yield paragraph(f"There are no sensitivity indices: {reason}.")
    yield pictures(figures, "sensitivity")
    yield from tables


def _variability(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    if (tables := _per_case(lookup, listings.variability)) or figures.get("variability"):
        yield Heading("Uncertainty and variability", 2, anchor="variability")
        yield paragraph(
            "What is uncertain has one true value that a study could find. What is variable really differs, between "
            "sites, years or species. Here they are kept apart: each draw of the uncertain inputs gives one share that "
            "reaches the level. The other sections pool the two, and so speak of one picked at random."
        )
        yield from tables
        yield pictures(figures, "variability")


def _studies(lookup: Lookup) -> Iterator[Block]:
    if tables := _per_case(lookup, listings.studies):
        yield Heading("Which study to run", 2, anchor="studies")
        yield paragraph(
            "A study would settle one uncertain input, at a value that is not known beforehand. Its column gives the "
            "chance that the goal would then be met. The overall verdict needs every counted level to be met at once, "
            "so its chance can be lower than that of any one level. The chances are good to about 2 percentage points "
            "at the default draws. Real studies are not exact, and so settle less."
        )
        yield from tables


def _inputs(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield paragraph(
        "A value is ",
        Emphasis("given"),
        " by the assessor, a ",
        Emphasis("default"),
        " of the model, or ",
        Emphasis("derived"),
        " from other inputs. A lognormal with “orders 1” has 95% of its values within a factor of 10 of the median.",
    )
    yield from _per_case(lookup, listings.inputs)
    correlations = listings.correlations(lookup)
    yield TableBlock.of(correlations) if correlations.rows else paragraph("No correlation between inputs was set.")
    yield pictures(figures, "inputs")
    yield from map(TableBlock.of, listings.inputs_by_case(lookup))
    yield TableBlock.of(listings.columns(lookup))


def _species(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    if not (fits := species.shown_fits(lookup)):
        return
    yield paragraph(species.MEANING)
    for fit in fits:
        found = species.stored(lookup, fit.row)
        yield Heading(species.title(lookup, fit), 2)
        yield paragraph(species.hc5_sentences(found))
        if fit.row.truncated:
            yield paragraph("The draws come from this fit after truncation. The HC5 and the curve are from before it.")
        yield pictures(figures, fit.section)
        yield TableBlock.of(species.listing(found, lookup.label(fit.row.input)))


def _equations(lookup: Lookup) -> Iterator[Block]:
    yield paragraph(
        "Each draw goes through these same equations. The key gives the inputs, and each step names the quantity that "
        "it gives, with its screening value. The equations hold in the units shown."
    )
    for case in lookup.featured:
        if (worked := calculation.of_case(lookup, case)).steps:
            yield worked


def _stability(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield paragraph(" ".join(_sampling(lookup)))
    yield Bullets([f"The widest interval on {what}: {width}." for what, width in _widest_intervals(lookup)])
    yield pictures(figures, "stability")


def _sampling(lookup: Lookup) -> Iterator[str]:
    about = lookup.about
    yield (
        f"The draws are scrambled Sobol points in {about.replicates} independent replicates, and each 95% interval "
        "comes from the spread between replicates."
    )
    if about.sensitivity_samples:
        yield f"The Sobol indices use {about.sensitivity_samples:,} base points."
    if about.nested_samples:
        outer, inner = about.nested_samples
        fewer = ", or the nearest fewer that hold each year equally often" if _has_series(lookup) else ""
        yield (
            f"The nested run has {outer:,} draws of the uncertain inputs, each with {inner:,} of the variable "
            f"ones{fewer}."
        )
    if about.precision:
        yield f"Draws were added with the aim of a half-width of {about.precision} on every chance."


def _widest_intervals(lookup: Lookup) -> Iterator[tuple[str, str]]:
    shown = lookup.featured
    widths = (max(row.high - row.probability, row.probability - row.low) for row in lookup.across(ExceedanceRow))
    if (widest := max(widths, default=None)) is not None:
        yield "any chance of exceeding", f"±{words.number(100 * widest, 2)} percentage points"
    if tails := [row.p95_high / row.p95 - 1 for row in lookup.across(SummaryRow, shown) if row.p95 > 0]:
        yield "a 95th percentile shown here", f"±{words.number(100 * max(round(max(tails), 9), 0), 2)}% of its value"
    if indices := [row for row in lookup.across(SensitivityRow, shown) if not math.isnan(row.st)]:
        widest = max(max(row.s1_high - row.s1, row.st_high - row.st) for row in indices)
        yield "a Sobol index of the cases shown here", f"±{widest:.3f}"


def _repetition(lookup: Lookup) -> Iterator[Block]:
    attrs = lookup.tree.attrs
    versions = ", ".join(f"{name} {version}" for name, version in json.loads(attrs["versions"]).items())
    yield paragraph(
        f"Seed {int(attrs['seed'])}. Versions: {versions}. The file results.nc holds the scenario with its "
        "distribution sets, cases and data."
    )
    if lookup.about.arguments:
        yield Preformatted(" ".join(["fugunc", "run", *map(_quoted, lookup.about.arguments)]))
    else:
        yield paragraph("It was run from Python, with ", Code("fugunc.run"), ".")
    yield TableBlock.of(listings.doubts(lookup))
    yield warnings(lookup)
    yield TableBlock.of(listings.skipped(lookup))
    yield Heading("Scenario", 2)
    text = attrs["scenario_text"] or json.dumps(json.loads(attrs["scenario"]), indent=1)
    rest = "\n… the whole scenario is in results.nc" if len(text) > _MOST_SCENARIO_CHARACTERS else ""
    yield Preformatted(text[:_MOST_SCENARIO_CHARACTERS].strip() + rest)

"""What the report says, and in what order. The HTML and the Word file both show these blocks."""

import json
import math
import re
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

from fugunc.messages import words
from fugunc.messages.problems import by_cases
from fugunc.report import findings, listings, opening, robustness_listing, species
from fugunc.report.blocks import (
    Block,
    Box,
    Bullets,
    Code,
    Emphasis,
    Heading,
    Link,
    Paragraph,
    Pictures,
    Preformatted,
    Report,
    Span,
    TableBlock,
    is_empty,
)
from fugunc.report.listings import Listing
from fugunc.report.lookup import Lookup
from fugunc.results.rows import ExceedanceRow, SensitivityRow, SeriesRow, SummaryRow, WarningRow

if TYPE_CHECKING:  # it imports matplotlib
    from fugunc.report.figures.gallery import Picture

Figures: TypeAlias = Mapping[str, Sequence["Picture"]]  # by the gallery's names for its sections

_MOST_SCENARIO_CHARACTERS = 20_000
_MOST_WARNINGS = 40


def describe(lookup: Lookup, figures: Figures) -> Report:
    """The whole report, less any list, table or set of pictures that is empty. ``figures`` may be empty too."""
    blocks = [
        *_answer(lookup),
        *_verdict(lookup, figures),
        *_robustness(lookup),
        *_refined(lookup, figures),
        *_exceedance(lookup, figures),
        *_sensitivity(lookup, figures),
        *_variability(lookup, figures),
        *_studies(lookup),
        *_inputs(lookup, figures),
        *_species(lookup, figures),
        *_not_quantified(lookup),
        *_equations(lookup),
        *_stability(lookup, figures),
        *_repetition(lookup),
    ]
    return Report(lookup.title, _lede(lookup), [block for block in blocks if not is_empty(block)])


def summary(lookup: Lookup) -> list[Block]:
    """The opening lines and the headline table."""
    return [block for block in (Bullets(opening.lines(lookup)), _headline(lookup)) if not is_empty(block)]


def _quoted(argument: str) -> str:
    """Double quotation marks mean the same to sh, cmd and PowerShell, unless they hold what one of them expands."""
    if re.search(r'["$`!\\]', argument):
        return shlex.quote(argument)
    return argument if re.fullmatch(r"[\w.+=:/-]+", argument) else f'"{argument}"'


def _paragraph(*spans: Span) -> Paragraph:
    return Paragraph(spans)


def _pictures(figures: Figures, section: str) -> Pictures:
    return Pictures(figures.get(section, []))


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


def _headline(lookup: Lookup) -> TableBlock:
    return TableBlock.of(listings.headline(lookup), name="The main results")


def _has_series(lookup: Lookup) -> bool:
    return any(lookup.rows(SeriesRow, case) for case in lookup.featured)


def _lede(lookup: Lookup) -> Paragraph:
    about = lookup.about
    if not lookup.anything_varies:
        return _paragraph(f"A screening assessment, in which no input has a distribution. {about.model}.")
    each = f" for each of {about.cases:,} cases" if _many(lookup) else ""
    return _paragraph(
        f"A probabilistic refinement of a screening assessment. {about.model}. The model was run {about.samples:,} "
        f"times{each}, each time with inputs drawn from their distributions; one such run is a ",
        Emphasis("draw"),
        ".",
    )


def _answer(lookup: Lookup) -> Iterator[Block]:
    yield Heading("The answer", anchor="answer", in_menu="Answer")
    yield Box("answer", opening.lines(lookup))
    yield _paragraph(
        "A risk quotient (RQ) or index is an exposure divided by a toxicity endpoint; one at its level of concern "
        "counts as exceeding it. These chances hold for the ",
        Link("stated distributions", "inputs"),
        " and leave out ",
        Link("what was not quantified", "not-quantified"),
        ". Whether the goal is the right one is for the assessor to decide.",
    )
    yield TableBlock.of(listings.doubts(lookup))
    yield warnings(lookup)
    yield TableBlock.of(listings.skipped(lookup))


def warnings(lookup: Lookup) -> Box:
    every = [
        *map(str, lookup.about.notes),
        *map(str, by_cases((row.case, row.problem) for row in lookup.across(WarningRow))),
    ]
    more = ["More are in warnings.csv."] if len(every) > _MOST_WARNINGS else []
    return Box("warnings", [*every[:_MOST_WARNINGS], *more], heading="Warnings and notices")


def _verdict(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield Heading("The verdict in detail", anchor="verdict", in_menu="Verdict")
    if _many(lookup):
        yield from _all_cases(lookup, figures)
    for case in lookup.featured:
        if _many(lookup):
            yield Heading(case, 2)
        yield Bullets(findings.of_case(lookup, case))
    if tables := _per_case(lookup, listings.verdict):
        yield _paragraph(
            f"The goal is {opening.goal_words(lookup)}. A call is too close where its numerical interval holds what is "
            "needed. The rates here just meet the goal; the rate in a sentence is a little lower, so that it holds "
            "whatever the numerical error."
        )
        yield from tables
    yield TableBlock.of(listings.not_assessed(lookup))


def _all_cases(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield Heading("All cases", 2)
    yield Bullets(findings.across_cases(lookup))
    yield _headline(lookup)
    yield _pictures(figures, "overview")
    if (ranking := listings.ranking(lookup)).rows:
        yield Heading("Ranking", 2)
        yield _paragraph(
            f"Hazard is set against that of {lookup.about.benchmark}, and the cases are ranked anew in each draw. "
            "Rank 1 is the least hazardous."
        )
        yield TableBlock.of(ranking)
        yield _pictures(figures, "ranking")
    if len(lookup.featured) < lookup.about.cases:
        yield _paragraph(
            f"The sections below show {' and '.join(lookup.featured)} in full. The CSV tables and the workbook have "
            "the same for every case."
        )


def _robustness(lookup: Lookup) -> Iterator[Block]:
    if (listing := robustness_listing.listing(lookup)).rows:
        yield Heading("Does the verdict survive its assumptions?", 2, anchor="robustness")
        yield _paragraph(
            "A width or a correlation counts as assumed where its source says so, or where it has neither a source nor "
            "data. All assumed widths are changed together, each about its median. Changes are not combined, and two "
            "at once may do more."
        )
        yield TableBlock.of(listing)


def _refined(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield Heading("Screening and refined values", anchor="refined", in_menu="Screening and refined")
    yield _paragraph(
        "The screening value comes from one value of each input. Its percentile is the share of draws below it: near "
        "50 it is a middle estimate, and near 95 a cautious one."
    )
    yield from _per_case(lookup, listings.summary)
    yield _pictures(figures, "refined")
    if figures.get("fate"):
        yield Heading("Fate", 2)
        yield _pictures(figures, "fate")


def _exceedance(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield Heading("Exceedance", anchor="exceedance", in_menu="Exceedance")
    if tables := _per_case(lookup, listings.exceedance):
        yield _paragraph(
            "The interval is numerical: it narrows with more draws, and says nothing of whether the distributions are "
            "right."
        )
        yield from tables
    else:
        yield _paragraph(
            "No output has a level of concern here, so there is no chance of exceeding one. That takes a toxicity "
            "endpoint or a threshold."
        )
    yield _pictures(figures, "exceedance")
    if _has_series(lookup):
        yield Heading("Year by year", 2)
        yield from _per_case(lookup, listings.years)
        yield _pictures(figures, "years")


def _sensitivity(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield Heading("Sensitivity", anchor="sensitivity", in_menu="Sensitivity")
    if tables := _per_case(lookup, listings.sensitivity):
        yield _paragraph(
            "A Sobol index is the share of the variance that comes from an input: alone (first order), or with its "
            "interactions (total). The log10 scale shows what sets the size of the result; the exceedance scale shows "
            "what decides whether it reaches the level. Inputs joined by + are correlated or paired, and count as one. "
            "A star marks an interval too wide to rank."
        )
    else:
        reason = "no input has a distribution" if lookup.about.sensitivity_samples else "they were not asked for"
        yield _paragraph(f"There are no sensitivity indices: {reason}.")
    yield _pictures(figures, "sensitivity")
    yield from tables


def _variability(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    if (tables := _per_case(lookup, listings.variability)) or figures.get("variability"):
        yield Heading("Uncertainty and variability", anchor="variability")
        yield _paragraph(
            "What is uncertain has one true value that a study could find. What is variable really differs, between "
            "sites, years or species. Here they are kept apart: each draw of the uncertain inputs gives one share that "
            "reaches the level. The other sections pool the two, and so speak of one picked at random."
        )
        yield from tables
        yield _pictures(figures, "variability")


def _studies(lookup: Lookup) -> Iterator[Block]:
    if tables := _per_case(lookup, listings.studies):
        yield Heading("Which study to run", anchor="studies")
        yield _paragraph(
            "A study would settle one uncertain input, at a value that is not known beforehand. Its column gives the "
            "chance that the goal would then be met. The overall verdict needs every counted level to be met at once, "
            "so its chance can be lower than that of any one level. The chances are good to about 2 percentage points "
            "at the default draws. Real studies are not exact, and so settle less."
        )
        yield from tables


def _inputs(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield Heading("Inputs", anchor="inputs", in_menu="Inputs")
    yield _paragraph(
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
    yield TableBlock.of(correlations) if correlations.rows else _paragraph("No correlation between inputs was set.")
    yield _pictures(figures, "inputs")
    yield from map(TableBlock.of, listings.inputs_by_case(lookup))
    yield TableBlock.of(listings.columns(lookup))


def _species(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    if not (fits := species.shown_fits(lookup)):
        return
    yield Heading("Species sensitivity", anchor="species", in_menu="Species")
    yield _paragraph(species.MEANING)
    for fit in fits:
        found = species.stored(lookup, fit.row)
        yield Heading(species.title(lookup, fit), 2)
        yield _paragraph(species.hc5_sentences(found))
        if fit.row.truncated:
            yield _paragraph("The draws come from this fit after truncation. The HC5 and the curve are from before it.")
        yield _pictures(figures, fit.section)
        yield TableBlock.of(species.listing(found, lookup.label(fit.row.input)))


def _not_quantified(lookup: Lookup) -> Iterator[Block]:
    yield Heading("What was not quantified", anchor="not-quantified", in_menu="Not quantified")
    for case in lookup.featured:
        if names := findings.held_fixed(lookup, case):
            where = f" in {case}" if _many(lookup) else ""
            yield _paragraph(f"Held fixed{where}, as if known exactly: {names}.")
    assumptions = lookup.about.assumptions
    yield _paragraph(findings.model_error(lookup) + (" The model assumes that:" if assumptions else ""))
    yield Bullets(assumptions)


def _equations(lookup: Lookup) -> Iterator[Block]:
    yield Heading("Equations and the screening calculation", anchor="equations", in_menu="Equations")
    yield _paragraph("Each draw goes through these same equations.")
    yield from _per_case(lookup, listings.calculation)
    if lookup.about.cautions:
        yield Heading("Cautions", 2)
        yield Bullets(lookup.about.cautions)


def _stability(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    yield Heading("Numerical stability, and how to repeat the run", anchor="repeat", in_menu="Stability and repetition")
    yield _paragraph(" ".join(_sampling(lookup)))
    yield Bullets([f"The widest interval on {what}: {width}." for what, width in _widest_intervals(lookup)])
    yield _pictures(figures, "stability")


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
    yield _paragraph(
        f"Seed {int(attrs['seed'])}. Versions: {versions}. The file results.nc holds the scenario with its "
        "distribution sets, cases and data."
    )
    if lookup.about.arguments:
        yield Preformatted(" ".join(["fugunc", "run", *map(_quoted, lookup.about.arguments)]))
    else:
        yield _paragraph("It was run from Python, with ", Code("fugunc.run"), ".")
    yield Heading("Scenario", 2)
    text = attrs["scenario_text"] or json.dumps(json.loads(attrs["scenario"]), indent=1)
    rest = "\n… the whole scenario is in results.nc" if len(text) > _MOST_SCENARIO_CHARACTERS else ""
    yield Preformatted(text[:_MOST_SCENARIO_CHARACTERS].strip() + rest)

"""The body of the report, in the order of an assessment. It names nothing by its name in the code."""

import json
import math
from collections.abc import Iterator

from fugunc.messages.phrases import listed
from fugunc.report import listings, robustness_listing, species
from fugunc.report.blocks import (
    Block,
    Bullets,
    Figures,
    Heading,
    Strong,
    TableBlock,
    paragraph,
    pictures,
    shown,
)
from fugunc.report.lookup import Lookup
from fugunc.report.references import References
from fugunc.report.sections import body_tables, calibration, first_page, inputs, remarks
from fugunc.report.sentences import findings, opening, years
from fugunc.results.rows import SkippedRow, VerdictRow

_METHOD_OF_INDICES = (
    "Saltelli, A. and others (2010). Variance based sensitivity analysis of model output. Design and estimator for "
    "the total sensitivity index. Computer Physics Communications 181, 259–270."
)


def blocks(lookup: Lookup, figures: Figures) -> list[Block]:
    references = References()
    sections = [
        ("The question and the goal", "question", "Goal", _question(lookup, references)),
        ("Inputs", "inputs", "Inputs", inputs.blocks(lookup, references)),
        ("Method", "method", "Method", _method(lookup, references)),
        (
            "Calibration to measurements",
            "calibration",
            "Calibration",
            calibration.in_short(lookup, figures, references),
        ),
        ("Results", "results", "Results", _results(lookup, figures)),
        ("What drives the results", "drivers", "Drivers", _drivers(lookup, figures)),
        ("What would change the verdict", "changes", "What would change it", _changes(lookup)),
        ("Limits", "not-quantified", "Limits", _limits(lookup)),
    ]
    found: list[Block] = []
    number = 0
    for title, anchor, in_menu, section in sections:
        if filled := shown(section):
            number += 1
            found += [Heading(f"{number}. {title}", anchor=anchor, in_menu=in_menu), *filled]
    return [*found, Heading("References", anchor="references", in_menu="References"), references.block()]


def _question(lookup: Lookup, references: References) -> Iterator[Block]:
    if not lookup.governing:
        which = " in each case" if len(lookup.cases) > 1 else ""
        yield paragraph(
            f"This assessment asks how high the {lookup.name(lookup.lead_output)} could be{which}. No protection goal "
            "applies, because no result that counts was set against a level of concern."
        )
        return
    subject = f"each of {len(lookup.cases):,} cases" if len(lookup.cases) > 1 else "this use"
    yield paragraph(
        f"This assessment asks whether {subject} meets the protection goal, once the spread of the inputs is allowed "
        f"for. {opening.goal_sentence(lookup)} A value that equals its level counts as reaching it. ",
        _levels(lookup, references),
    )


def _levels(lookup: Lookup, references: References) -> str:
    levels: dict[str, None] = {}
    for row in lookup.across(VerdictRow, lookup.featured):
        if not math.isnan(row.threshold):
            source = lookup.about.level_sources.get(row.level)
            origin = f" {references.cite(source)}" if source else ""
            name = row.level or "set by the assessor"
            levels[f"{lookup.level(row.output, row.threshold)} ({name}){origin}"] = None
    return f"The {'levels of concern are' if len(levels) > 1 else 'level of concern is'} {listed(levels, most=12)}."


def _method(lookup: Lookup, references: References) -> Iterator[Block]:
    about = lookup.about
    version = json.loads(lookup.tree.attrs["versions"]).get("fugunc", "")
    program = references.cite(
        f"fugunc {version}, a program for the uncertainty analysis of fugacity-based risk screening. Its "
        "manual gives each equation with its source."
    )
    sentences = [f"The model is: {about.model}. It was run with the program fugunc {program}."]
    if lookup.anything_varies:
        each = " for each case" if len(lookup.cases) > 1 else ""
        sentences.append(
            f"It was run once with the screening values, and then {about.samples:,} times{each} with inputs drawn at "
            "random from their spreads. Each such run is called a draw, and a chance is a share of the draws."
        )
    else:
        sentences.append("No input was given a spread, so each result is a single value.")
    if about.nested_samples and lookup.about.goal.share is not None:
        sentences.append(
            f"For the goal, what is uncertain was drawn {about.nested_samples[0]:,} times, and what varies was drawn "
            "anew within each. The confidence is the share of those draws in which the goal holds."
        )
    output = lookup.by_concern(lookup.lead_case)[0]
    if lookup.effects(lookup.lead_case, output):
        sentences.append(
            "The influence of an input is its share of the variance of the result. What correlated inputs cause "
            "together is divided between them, as Shapley effects."
        )
    elif lookup.drivers(lookup.lead_case, output):
        sentences.append(
            "The influence of an input is its share of the variance of the result, with its interactions "
            f"{references.cite(_METHOD_OF_INDICES)}."
        )
    yield paragraph(" ".join(sentences))


def _results(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    case = lookup.lead_case
    yield TableBlock.of(listings.ranking(lookup))
    yield TableBlock.of(body_tables.results(lookup))
    yield paragraph(" ".join(findings.beyond_the_table(lookup, case)))
    for fit in species.shown_fits(lookup):
        yield paragraph(
            Strong(f"{species.title(lookup, fit)}."), " ", species.hc5_sentences(species.stored(lookup, fit.row))
        )
    yield pictures(figures, "results")


def _drivers(lookup: Lookup, figures: Figures) -> Iterator[Block]:
    case = lookup.lead_case
    if lookup.drivers(case, lookup.by_concern(case)[0]):
        yield paragraph("Only an input that has a spread can have a share. One with none may matter just as much.")
    yield pictures(figures, "drivers")


def _changes(lookup: Lookup) -> Iterator[Block]:
    yield TableBlock.of(body_tables.rates(lookup, lookup.lead_case))
    yield TableBlock.of(body_tables.studies(lookup, lookup.lead_case))
    if (listing := robustness_listing.listing(lookup)).rows:
        yield paragraph(
            "The assessment was also run again with one assumption changed at a time. A spread or a correlation "
            "counts as assumed where its source says so, or where it has neither a source nor data. All assumed "
            "spreads are changed together, each about its median. Two changes at once may do more."
        )
        yield TableBlock.of(listing)


def _limits(lookup: Lookup) -> Iterator[Block]:
    yield TableBlock.of(body_tables.doubts([*first_page.doubts_left_over(lookup), *lookup.confirmed_doubts]))
    if skipped := [row.case for row in lookup.across(SkippedRow)]:
        yield paragraph(f"These cases were skipped, because their inputs were invalid: {listed(skipped, most=20)}.")
    sentences = [findings.model_error(lookup), years.tail(lookup, lookup.lead_case)]
    if lookup.anything_varies:
        sentences.insert(
            0,
            "The chances hold only for the spreads in the table of inputs. An input with no spread "
            "is taken as known exactly.",
        )
    assumptions = lookup.about.assumptions
    if assumptions:
        sentences.append("The model makes these assumptions:")
    yield paragraph(" ".join(filter(None, sentences)))
    yield Bullets(assumptions)
    if found := remarks.for_reader(lookup):
        yield paragraph("These points apply to this run:")
        yield Bullets(found)

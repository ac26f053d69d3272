"""report.html: one file that needs no network."""

import json
import math
import shlex
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

import jinja2

from fugunc.errors import by_message
from fugunc.report import findings, listings, opening, robustness_listing, words
from fugunc.report.listings import Listing
from fugunc.report.lookup import Lookup
from fugunc.results.rows import (
    ExceedanceRow,
    SensitivityRow,
    SummaryRow,
    WarningRow,
)

_MOST_SCENARIO_CHARACTERS = 20_000
_MOST_WARNINGS = 40
_PER_CASE: dict[str, Callable[[Lookup, str], Listing]] = {
    "verdict": listings.verdict,
    "summary": listings.summary,
    "exceedance": listings.exceedance,
    "years": listings.years,
    "sensitivity": listings.sensitivity,
    "variability": listings.variability,
    "studies": listings.studies,
    "inputs": listings.inputs,
    "calculation": listings.calculation,
}


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.PackageLoader("fugunc.report")
    return jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )


def notebook_summary(lookup: Lookup) -> str:
    return (
        _templates()
        .get_template("notebook.html")
        .render(title=lookup.title, sentences=opening.lines(lookup), headline=listings.headline(lookup))
    )


def write(lookup: Lookup, folder: Path, docx: bool = False) -> None:
    from fugunc.report.figures.gallery import Gallery

    attrs, many = lookup.tree.attrs, len(lookup.cases) > 1
    tables = {name: [_of_case(lookup, make, case) for case in lookup.featured] for name, make in _PER_CASE.items()}
    warnings = [*lookup.about.notices, *by_message((row.case, row.warning) for row in lookup.across(WarningRow))]
    html = (
        _templates()
        .get_template("report.html")
        .render(
            title=lookup.title,
            about=lookup.about,
            many=many,
            opening=opening.lines(lookup),
            model_error=findings.model_error(lookup),
            goal=opening.goal_words(lookup),
            overview=findings.across_cases(lookup),
            not_assessed=listings.not_assessed(lookup),
            robustness=robustness_listing.listing(lookup),
            answers={case: findings.of_case(lookup, case) for case in lookup.featured},
            tables={name: [each for each in made if each.rows] for name, made in tables.items()},
            headline=listings.headline(lookup),
            ranking=listings.ranking(lookup),
            by_case=listings.inputs_by_case(lookup),
            correlations=listings.correlations(lookup),
            columns=listings.columns(lookup),
            skipped=listings.skipped(lookup),
            figures=Gallery(lookup, folder / "figures").sections,
            fixed={case: findings.held_fixed(lookup, case) for case in lookup.featured},
            warnings=warnings[:_MOST_WARNINGS]
            + (["More are in warnings.csv."] if len(warnings) > _MOST_WARNINGS else []),
            stability=_stability(lookup),
            seed=int(attrs["seed"]),
            versions=json.loads(attrs["versions"]),
            command=shlex.join(["fugunc", "run", *lookup.about.arguments]) if lookup.about.arguments else "",
            scenario=_scenario_text(attrs["scenario_text"], attrs["scenario"]),
        )
    )
    (folder / "report.html").write_text(html, encoding="utf-8", newline="\n")


def _of_case(lookup: Lookup, make: Callable[[Lookup, str], Listing], case: str) -> Listing:
    listing = make(lookup, case)
    return replace(listing, caption=f"{case}. {listing.caption}") if len(lookup.cases) > 1 else listing


def _stability(lookup: Lookup) -> dict[str, str]:
    found, shown = {}, lookup.featured
    widths = (max(row.high - row.probability, row.probability - row.low) for row in lookup.across(ExceedanceRow))
    if (widest := max(widths, default=None)) is not None:
        found["any chance of exceeding"] = f"±{words.number(100 * widest, 2)} percentage points"
    if tails := [row.p95_high / row.p95 - 1 for row in lookup.across(SummaryRow, shown) if row.p95 > 0]:
        found["a 95th percentile shown here"] = f"±{words.number(100 * max(round(max(tails), 9), 0), 2)}% of its value"
    if indices := [row for row in lookup.across(SensitivityRow, shown) if not math.isnan(row.st)]:
        widest = max(max(row.s1_high - row.s1, row.st_high - row.st) for row in indices)
        found["a Sobol index of the cases shown here"] = f"±{widest:.3f}"
    return found


def _scenario_text(written: str, resolved: str) -> str:
    text = written or json.dumps(json.loads(resolved), indent=1)
    rest = "\n… the whole scenario is in results.nc" if len(text) > _MOST_SCENARIO_CHARACTERS else ""
    return text[:_MOST_SCENARIO_CHARACTERS].strip() + rest

"""report.html: one file that needs no network."""

import json
import shlex
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from fugunc.analysis.accounts import NOT_USED
from fugunc.errors import by_message
from fugunc.report import listings, words
from fugunc.report.answer import Answer
from fugunc.report.listings import Listing
from fugunc.report.reading import Reading

_MOST_SCENARIO_CHARACTERS = 20_000
_MOST_WARNINGS = 40
_PER_CASE: dict[str, Callable[[Reading, str], Listing]] = {
    "summary": listings.summary,
    "exceedance": listings.exceedance,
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


def notebook_summary(reading: Reading) -> str:
    return (
        _templates()
        .get_template("notebook.html")
        .render(title=reading.title, sentences=Answer(reading).sentences(), headline=listings.headline(reading))
    )


def write(reading: Reading, folder: Path) -> None:
    from fugunc.report.gallery import Gallery

    answer, attrs, many = Answer(reading), reading.tree.attrs, len(reading.cases) > 1
    tables = {name: [_of_case(reading, make, case) for case in reading.featured] for name, make in _PER_CASE.items()}
    found = reading.table("warnings")
    warnings = [*reading.about["notices"], *by_message(zip(found["case"], found["warning"], strict=True))]
    html = (
        _templates()
        .get_template("report.html")
        .render(
            title=reading.title,
            about=reading.about,
            many=many,
            overview=answer.overview(),
            answers={case: answer.of_case(case) for case in reading.featured},
            tables={name: [each for each in made if each.rows] for name, made in tables.items()},
            headline=listings.headline(reading),
            ranking=listings.ranking(reading),
            by_case=listings.inputs_by_case(reading),
            correlations=listings.correlations(reading),
            skipped=listings.skipped(reading),
            figures=Gallery(reading, folder / "figures").sections,
            fixed={case: _held_fixed(reading, case) for case in reading.featured},
            warnings=warnings[:_MOST_WARNINGS] + ["More are in warnings.csv."] * (len(warnings) > _MOST_WARNINGS),
            stability=_stability(reading),
            seed=int(attrs["seed"]),
            versions=json.loads(attrs["versions"]),
            command=shlex.join(["fugunc", "run", *reading.about["arguments"]]) if reading.about["arguments"] else "",
            scenario=_scenario_text(attrs),
        )
    )
    (folder / "report.html").write_text(html, encoding="utf-8", newline="\n")


def _of_case(reading: Reading, make: Callable[[Reading, str], Listing], case: str) -> Listing:
    listing = make(reading, case)
    return replace(listing, caption=f"{case}. {listing.caption}") if len(reading.cases) > 1 else listing


def _held_fixed(reading: Reading, case: str) -> list[str]:
    rows = reading.table("input_summary", case).itertuples()
    held = [row for row in rows if not row.source and not row.note.startswith(("follows", NOT_USED))]
    return [words.within(reading.label(row.input)) for row in held if row.origin != "derived"]


def _stability(reading: Reading) -> dict[str, str]:
    found, shown = {}, reading.featured
    chances = reading.table("exceedance")
    if len(chances):
        widest = max((chances["high"] - chances["probability"]).max(), (chances["probability"] - chances["low"]).max())
        found["any chance of exceeding"] = f"±{words.number(100 * widest, 2)} percentage points"
    tails = reading.table("summary", shown).query("p95 > 0")
    if len(tails):
        widest = (tails["p95_high"] / tails["p95"]).max() - 1
        found["a 95th percentile shown here"] = f"±{words.number(100 * max(round(widest, 9), 0), 2)}% of its value"
    indices = reading.table("sensitivity", shown).dropna(subset="st")
    if len(indices):
        widest = max((indices[f"{order}_high"] - indices[order]).max() for order in ("s1", "st"))
        found["a Sobol index of the cases shown here"] = f"±{widest:.3f}"
    return found


def _scenario_text(attrs: dict[Any, Any]) -> str:
    text = attrs["scenario_text"] or json.dumps(json.loads(attrs["scenario"]), indent=1)
    rest = "\n… the whole scenario is in results.nc" * (len(text) > _MOST_SCENARIO_CHARACTERS)
    return str(text[:_MOST_SCENARIO_CHARACTERS].strip() + rest)

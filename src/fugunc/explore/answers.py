"""What the page shows of a result. Every sentence, table and figure is the report's."""

import base64
import copy
from dataclasses import dataclass, field, replace
from typing import Any

import fugunc
from fugunc.report import listings, page
from fugunc.report.blocks import Bullets, TableBlock
from fugunc.report.figures import drawing
from fugunc.report.figures.selection import FigureSpec, Selection
from fugunc.report.lookup import Lookup
from fugunc.report.sections import remarks
from fugunc.report.sentences import findings, opening

_MOST_DOUBTS = 3  # so that the figure stays on the first screen; the form shows every one
_FURTHER_FIGURES = ("exceedance", "drivers", "intervals", "grid", "food_chain")  # the report's first of each


@dataclass(eq=False)
class Answer:
    result: fugunc.Result
    content: dict[str, Any]  # of the scenario that it answers
    quick: bool
    lines: str
    table: str
    warnings: list[str]
    samples: int
    text: str = ""  # of the scenario that it answers
    parts: dict[str, list[str]] = field(default_factory=dict)  # the sentences that are folded away, by heading
    figure: tuple[str, str] | None = None  # of the answer, with its address and caption
    figure_is_its_own: bool = False
    pictures: list[tuple[str, str]] = field(default_factory=list)  # each one's address and caption
    pictures_are_its_own: bool = False  # until they are drawn, those of the answer before hold their place

    @classmethod
    def of(cls, result: fugunc.Result, content: dict[str, Any], quick: bool, text: str = "") -> "Answer":
        lookup = Lookup(result.tree)
        said = opening.of(lookup, most_doubts=_MOST_DOUBTS)
        case = lookup.lead_case
        parts = {
            "What drives it": [said.driver, findings.assumed(lookup, case, lookup.by_concern(case)[0])],
            "What to do next": [said.rate, said.study],
            "What it leaves out": [said.not_counted, said.not_assessed],
        }
        return cls(
            result,
            copy.deepcopy(content),
            quick,
            lines=page.fragment([Bullets(said.answer())]),
            table=page.fragment([TableBlock.of(listings.headline(lookup), name="The main results")]),
            warnings=remarks.for_reader(lookup),
            samples=lookup.about.samples,
            text=text,
            parts={heading: list(filter(None, sentences)) for heading, sentences in parts.items()},
        )


def figure(result: fugunc.Result) -> tuple[str, str]:
    """The one on the report's first page."""
    lookup = Lookup(result.tree)
    return _drawn(lookup, next(each for each in Selection(lookup).figures if each.section == "answer"))


def pictures(result: fugunc.Result, pinned: fugunc.Result | None) -> list[tuple[str, str]]:
    lookup = Lookup(result.tree)
    every = Selection(lookup).figures
    found = []
    for function in _FURTHER_FIGURES:
        if chosen := next((each for each in every if each.function == function), None):
            if function == "exceedance":
                chosen = replace(chosen, options=chosen.options | {"pinned": pinned})
            found.append(_drawn(lookup, chosen))
    return found


def _drawn(lookup: Lookup, chosen: FigureSpec) -> tuple[str, str]:
    svg = base64.b64encode(drawing.svg(lookup, chosen)).decode()
    return f"data:image/svg+xml;base64,{svg}", chosen.caption


def differences(before: Any, after: Any, place: str = "") -> list[tuple[str, Any, Any]]:
    """Each key in which two scenarios differ, with both values."""
    if isinstance(before or {}, dict) and isinstance(after or {}, dict) and (before or after):
        before, after = before or {}, after or {}
        return [
            found for key in before | after for found in differences(before.get(key), after.get(key), f"{place} {key}")
        ]
    return [] if before == after else [(place.strip(), before, after)]

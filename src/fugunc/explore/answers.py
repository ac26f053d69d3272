"""What the page shows of a result. Every sentence, table and figure is the report's."""

import base64
import copy
from dataclasses import dataclass, field, replace
from typing import Any

import fugunc
from fugunc.report import contents, page
from fugunc.report.figures import drawing
from fugunc.report.figures.selection import Selection
from fugunc.report.lookup import Lookup
from fugunc.report.sections import annexes

_FIGURES = (("intervals",), ("exceedance",), ("shapley", "sobol"))  # of each group, the first that the report has


@dataclass(eq=False)
class Answer:
    result: fugunc.Result
    content: dict[str, Any]  # of the scenario that it answers
    quick: bool
    lines: str
    table: str
    warnings: str
    samples: int
    text: str = ""  # of the scenario that it answers
    pictures: list[tuple[str, str]] = field(default_factory=list)  # each one's address and caption
    pictures_are_its_own: bool = False  # until they are drawn, those of the answer before hold their place

    @classmethod
    def of(cls, result: fugunc.Result, content: dict[str, Any], quick: bool, text: str = "") -> "Answer":
        lookup = Lookup(result.tree)
        lines, *table = contents.summary(lookup)
        parts = (page.fragment(blocks) for blocks in ([lines], table, [annexes.warnings(lookup)]))
        return cls(
            result, copy.deepcopy(content), quick, next(parts), next(parts), next(parts), lookup.about.samples, text
        )


def pictures(result: fugunc.Result, pinned: fugunc.Result | None) -> list[tuple[str, str]]:
    lookup, found = Lookup(result.tree), []
    every = Selection(lookup).figures
    # A few cases are compared well enough by the table.
    for functions in _FIGURES if len(lookup.cases) > len(lookup.featured) else _FIGURES[1:]:
        if chosen := next((each for function in functions for each in every if each.function == function), None):
            if chosen.function == "exceedance":
                chosen = replace(chosen, options=chosen.options | {"pinned": pinned})
            svg = base64.b64encode(drawing.svg(lookup, chosen)).decode()
            found.append((f"data:image/svg+xml;base64,{svg}", chosen.caption))
    return found


def differences(before: Any, after: Any, place: str = "") -> list[tuple[str, Any, Any]]:
    """Each key in which two scenarios differ, with both values."""
    if isinstance(before or {}, dict) and isinstance(after or {}, dict) and (before or after):
        before, after = before or {}, after or {}
        return [
            found for key in before | after for found in differences(before.get(key), after.get(key), f"{place} {key}")
        ]
    return [] if before == after else [(place.strip(), before, after)]

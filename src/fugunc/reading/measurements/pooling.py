"""Warns where the rows that are pooled differ in chemical, endpoint, medium or another condition of the test."""

import re
from collections.abc import Container
from dataclasses import dataclass

from fugunc.messages.problems import Problem
from fugunc.reading.measurements import data_headers
from fugunc.reading.measurements.row_selection import how_to_choose, in_words, stated, tally
from fugunc.reading.tables import Table, squeezed


@dataclass(frozen=True)
class _Condition:
    name: str
    header: str  # patterns: of the whole squeezed header, and of the start of a cell
    cell: str
    of_toxicity_only: bool = False

    def is_in(self, header: str, cells: list[str]) -> bool:
        matches = sum(bool(re.match(self.cell, cell, re.IGNORECASE)) for cell in cells)
        return bool(re.fullmatch(self.header, squeezed(header))) or 2 * matches > len(cells)


_ENDPOINT = _Condition("endpoint", r".*endpoint(type|name)?", rf"(\d+ ?-?[hd]\w*[ -])?({data_headers.ENDPOINT})\b")
_CONDITIONS = (
    _Condition(
        "chemical",
        r".*(chem(ical)?|compound|substance|pesticide|analyte|toxicant|ingredient|testitem)(name|id)?"
        r"|(test)?cas(rn|no|nr|number)?|dtxsid",
        r"\d{2,7}-\d\d-\d$|[\w,' -]*(azine|thion|uron|[fp]h?os|thrin|azole|carb|chlor|cloprid|strobin|sulfan|oate)$",
    ),
    _ENDPOINT,
    _Condition(
        "medium",
        r"(test|exposure)?(medium|media|matrix|compartment)(type)?|watertype",
        r"(fresh|salt|sea)[ -]?(water)?$|marine|brackish|estuarine|[fs]w$|(water|soil|sediment)$",
    ),
    _Condition(
        "exposure type",
        r"exposure(type|route|method)|route(ofexposure)?",
        r"(semi-?)?static|renewal|flow|food|diet|oral|dermal|topical|contact|gavage|inject",
        of_toxicity_only=True,
    ),
    _Condition(
        "effect",
        r"effect(type|group)?",
        r"mortality|survival|growth|reproduction|immobili|intoxication|behaviou?r|biochem|population|development",
        of_toxicity_only=True,
    ),
    _Condition(
        "duration",
        r".*duration.*|(test|exposure|exp)?(time|period|dur|hours|days)(h|d|hours|days)?|exposure[hd]",
        r"[\d.,]+[ -]?(h|hrs?|hours?|d|days?|wk|weeks?)$|acute$|chronic$",
        of_toxicity_only=True,
    ),
)
_IN_WATER = r"(?i)(semi[ -]?)?static([ -]renewal)?|renewal|flow[ -]?through|[srf]"  # these may be pooled
# What is expected to differ between the species of one distribution, or between its sources.
_HARMLESS_HEADER = (
    r"species|taxon|taxa|common|genus|family|order|class|phylum|kingdom|trophic|organism"
    r"|^ref|source|author|citation|study|title|^lab|date"
)
_HARMLESS_CELL = r"(?i)fish|(in)?vertebrate|alga|plant|amphibian|crustacea|insect|mollus|bird|mammal|worm|macrophyte"


def has_endpoints(table: Table) -> bool:
    """Whether a column holds such words as LC50 and NOEC."""
    return any(_ENDPOINT.is_in("", stated(table, place)) for place in range(len(table.headers)))


def warn(table: Table, read: Container[int], toxicity: bool, of_unknown_columns: bool) -> None:
    for place, header in enumerate(table.headers):
        if place in read or len(found := tally(table, place)) < 2:
            continue
        cells, label = stated(table, place), data_headers.name_and_unit(header)[0]
        if not cells or all(re.fullmatch(_IN_WATER, cell) for cell in cells):
            continue
        conditions = (each for each in _CONDITIONS if toxicity or not each.of_toxicity_only)
        if condition := next((each for each in conditions if each.is_in(label, cells)), None):
            advice = f"for one {condition.name}"
        elif of_unknown_columns and len(found) < len(table.rows) and _may_name_groups(header, cells):
            advice = "if it names the species, head it Species; if it is the chemical or the kind of test"
        else:
            continue
        commonest = next(value for value, _ in found.most_common() if value)
        note = Problem(
            "pooled-rows",
            f"the rows differ in {data_headers.title(table, place)} ({in_words(found)}), and all are pooled",
            f"{advice}, choose rows as with {how_to_choose(header, [commonest])}",
            subject=data_headers.title(table, place),
        )
        table.notices.append(note.at(table.name))


def _may_name_groups(header: str, cells: list[str]) -> bool:
    if len(cells) < 2 or re.search(_HARMLESS_HEADER, squeezed(header)):
        return False
    names = [cell for cell in cells if re.search(r"[^\W\d_]{2}|^[^\W\d_]", cell) and not re.match(_HARMLESS_CELL, cell)]
    return 2 * len(names) > len(cells)

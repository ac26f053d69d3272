"""The resolved scenario: a dict that loads as the same scenario, with no other file."""

import math
from typing import Any

from fugunc.messages.doubts import UNUSED_COLUMN
from fugunc.reading import origins
from fugunc.reading.cases.case_columns import CHEMICAL, SERIES
from fugunc.reading.cases.case_table import WrittenCase
from fugunc.scenario.document import ScenarioDocument
from fugunc.scenario.entries.entry import TABLES
from fugunc.scenario.entries.sets import Layer
from fugunc.scenario.sections import Sections


def resolved_scenario(document: ScenarioDocument, sections: Sections) -> dict[str, Any]:
    """Call it once the cases are built, which puts their own data and series in line."""
    *set_layers, _ = sections.layers
    *set_tables, own_tables = sections.distributions.written
    resolved = {key: value for key, value in document.content.items() if key not in (*TABLES, "columns")}
    resolved |= own_tables
    if "inputs" in resolved:
        resolved["inputs"] = _with_inf_as_text(resolved["inputs"])
    resolved["distributions"] = [_set(layer, tables) for layer, tables in zip(set_layers, set_tables, strict=True)]
    resolved["cases"] = [_case(case) for case in sections.cases if not case.problems]
    if confirmed := resolved.get("confirmed"):
        # With the cases in line there are no columns, and these would confirm nothing.
        entries = zip(confirmed, sections.confirmations, strict=True)
        resolved["confirmed"] = [written for written, entry in entries if entry.code != UNUSED_COLUMN]
    if sections.series.shared:
        resolved[SERIES] = sections.series.written()
    return resolved


def _with_inf_as_text(written: object) -> object:
    """JSON has no infinity."""
    if isinstance(written, dict):
        return {key: _with_inf_as_text(value) for key, value in written.items()}
    return "inf" if written == math.inf else written


def _set(layer: Layer, tables: dict[str, Any]) -> dict[str, Any]:
    correlations = [each.model_dump(exclude_defaults=True) for each in layer.content.correlations]
    return {"description": layer.place, **tables, "correlations": correlations}


def _case(case: WrittenCase) -> dict[str, Any]:
    written: dict[str, Any] = {"name": case.name}
    if case.chemical:
        written[CHEMICAL] = case.chemical
    for name, value in case.given.items():
        written[value.key(name)] = {"value": value.written, "source": value.source} if value.source else value.written
    for name, origin in case.origins.items():
        written[name + origins.SUFFIX] = origin
    written |= case.tables
    if case.series:
        written[SERIES] = case.series
    return written

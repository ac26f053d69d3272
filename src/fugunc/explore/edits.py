"""What each control of the form does to a draft's scenario."""

import json
import math
import re
from collections.abc import Callable, Collection
from typing import Any

from pydantic import BaseModel

from fugunc.errors import InputError
from fugunc.explore import column_fields, counted_levels, doubt_cards, model_change, spreads
from fugunc.explore.drafts import Draft
from fugunc.explore.table_form import TableForm
from fugunc.messages.phrases import shown
from fugunc.models.catalogue import MODELS, all_inputs
from fugunc.reading import numbers, origins
from fugunc.reading.cases.column_lines import ALL_OTHERS, IGNORE
from fugunc.reading.values import keys_of
from fugunc.scenario.cases.written_cases import value_of
from fugunc.scenario.entries.entry import TABLES
from fugunc.scenario.schema import ReportSection, normalised

_TEXTS = (
    *("title", "source", "sheet", "chemical", "endpoint", "unit", "start", "data", "family", "scale"),
    *("author", "date", "purpose", "detail"),
    *("column", "unit_column", "sign_column", "limit_column", "one_per"),
)
_GOALS = {"chance": {"chance": "5 %"}, "share": {"share": "10 %", "confidence": "90 %"}}


class Edit(BaseModel):
    action: str
    table: str = ""
    key: str = ""
    field: str = ""
    value: str = ""


def apply(draft: Draft, edit: Edit) -> None:
    if edit.action not in _ACTIONS:
        raise InputError(
            f"the form has no action {edit.action}", code="stale-page", remedy="reload the page", subject=edit.action
        )
    draft.remark = ""
    _ACTIONS[edit.action](draft, edit)
    emptied = [key for key, value in draft.content.items() if value in ({}, [])]
    draft.content = normalised({key: value for key, value in draft.content.items() if key not in emptied})


def _typed(text: str, key: str = "") -> Any:
    """As it would be written in the file: a bare number as one, and anything else as text."""
    text = text.strip()
    if key not in ("title", "source", "author", "purpose") and re.fullmatch(r'"[^"]*"', text):  # as a message shows it
        text = text[1:-1]
    if key == "ignore":
        return [header.strip() for header in text.split(";") if header.strip()] or ""
    if key in ("where", "nondetect"):
        pairs = (pair.partition("=") for pair in text.split(";") if pair.strip())
        return {column.strip(): [each.strip() for each in value.split("|")] for column, _, value in pairs} or ""
    if key not in _TEXTS and re.fullmatch(r"-?(0|[1-9]\d{0,17})(\.\d+)?([eE][-+]?\d{1,2})?", text):
        return int(text) if text.lstrip("-").isdecimal() else float(text)
    return text


def as_typed(value: object) -> str:
    if isinstance(value, dict):  # of where or nondetect
        return "; ".join(f"{key} = {' | '.join(map(str, v)) if isinstance(v, list) else v}" for key, v in value.items())
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return (
        ""
        if value is None
        else json.dumps(value, default=str, ensure_ascii=False)
        if isinstance(value, list)
        else str(value)
    )


def as_list(value: object) -> str:
    """Names, as they are typed into one field."""
    return "; ".join(map(str, value)) if isinstance(value, list) else as_typed(value)


def _put(holder: dict[str, Any], key: str, value: Any) -> None:
    if value == "":
        holder.pop(key, None)
    else:
        holder[key] = value


def _table(draft: Draft, name: str) -> dict[str, Any]:
    table: dict[str, Any] = draft.content.setdefault(name, {})
    return table


def _entry(table: dict[str, Any], key: str) -> dict[str, Any]:
    return found if isinstance(found := table.get(key), dict) else {}


def _value(draft: Draft, edit: Edit) -> None:
    """Of [inputs], [goal], [analysis] or [report], or the title."""
    if edit.table not in ("inputs", "goal", "analysis", "report") and edit.key != "title":
        raise InputError("the form has no such field", code="stale-page", remedy="reload the page", subject=edit.key)
    typed = _typed(edit.value, edit.key)
    if edit.table == "inputs":
        typed = _with_its_source(draft, edit.key, typed)
    _put(_table(draft, edit.table) if edit.table else draft.content, edit.key, typed)
    if edit.table == "goal":  # so that its field stays while it is empty
        draft.chosen_kinds["goal", ""] = "chance" if edit.key == "chance" else "share"
    _reset_slider(draft, edit.key)


def _reset_slider(draft: Draft, edited: str) -> None:
    if edited in (draft.base_loads or {}) or edited in loads(draft):
        draft.base_loads, draft.slider = None, 0.0


def value_and_source(entry: object) -> tuple[Any, str]:
    """Of an entry of [inputs], for its two fields."""
    if isinstance(entry, dict) and ("value" in entry or entry.keys() == {"source"}):
        return entry.get("value", ""), as_typed(entry.get("source"))
    return "" if entry is None else entry, ""


def _with_its_source(draft: Draft, key: str, value: Any) -> Any:
    """A field is often emptied on the way to a new value, so its source waits for that."""
    before, source = value_and_source(_table(draft, "inputs").get(key))
    source = source or draft.idle_sources.pop(key, "")
    if not source:
        return value
    if value == "":
        draft.idle_sources[key] = source
        return value
    if value != before:
        draft.remark = f"The source of {key} is still “{source}”. Change it if the new value comes from elsewhere."
    return {"value": value, "source": source}


def _source(draft: Draft, edit: Edit) -> None:
    inputs = _table(draft, "inputs")
    value, _ = value_and_source(inputs.get(edit.key))
    source = edit.value.strip()
    _put(inputs, edit.key, {"value": value, "source": source} if source and value != "" else value)
    _reset_slider(draft, edit.key)


def _origin(draft: Draft, edit: Edit) -> None:
    inputs = _table(draft, "inputs")
    for key, (spec, _) in keys_of(draft.model.inputs).items():
        if spec.name == edit.key:
            inputs.pop(key + origins.SUFFIX, None)
    _put(inputs, edit.key + origins.SUFFIX, edit.value)


def _model(draft: Draft, edit: Edit) -> None:
    model_change.change(draft, edit.value)


def _count(draft: Draft, edit: Edit) -> None:
    counted_levels.count(draft, edit.key, bool(edit.value))


def strays(draft: Draft) -> list[tuple[str, str]]:
    """By table and key, what has no field and is not used, as after a change of model or environment."""
    keys = keys_of(draft.model.inputs)
    with_field: dict[str, Collection[str]] = dict.fromkeys(("series", *TABLES), keys)
    with_field["inputs"] = {*keys, *(key + origins.SUFFIX for key in keys)}
    with_field["thresholds"] = draft.model.outputs
    with_field["report"] = ReportSection.model_fields
    found = []
    for table, known in with_field.items():
        for key in draft.content.get(table, {}):
            of_another_model = key.removesuffix(origins.SUFFIX) in keys_of(all_inputs())
            if key not in known and (of_another_model or draft.problems_beside(table, key)):
                found.append((table, key))
    return found


def _discard_strays(draft: Draft, edit: Edit) -> None:
    for table, key in strays(draft):
        del draft.content[table][key]


def _discard(draft: Draft, edit: Edit) -> None:
    del _table(draft, edit.table)[edit.key]


def _option(draft: Draft, edit: Edit) -> None:
    choices = {str(choice).lower(): choice for choice in MODELS[draft.model_name].options[edit.key]}
    _table(draft, "options")[edit.key] = choices[edit.value]


def _robustness(draft: Draft, edit: Edit) -> None:
    _put(_table(draft, "analysis"), "robustness", bool(edit.value) or "")


def _goal(draft: Draft, edit: Edit) -> None:
    draft.chosen_kinds["goal", ""] = edit.value
    counted = {key: value for key, value in _table(draft, "goal").items() if key in ("leave_out", "include")}
    draft.content["goal"] = _GOALS.get(edit.value, {}) | counted


def _set(draft: Draft, edit: Edit) -> None:
    others = [each for each in draft.chosen_sets if not (isinstance(each, str) and each.lower() == edit.key.lower())]
    draft.content["distributions"] = [*others, edit.key] if edit.value else others


def _kind(draft: Draft, edit: Edit) -> None:
    if edit.value == spreads.KEPT:
        return
    kind, table = spreads.kinds(keys_of(draft.model.inputs)[edit.key][0])[edit.value], _table(draft, edit.table)
    before = _entry(table, edit.key)
    # A source speaks of the spread that it came with, and so is not carried over.
    kept = {key: value for key, value in before.items() if key in kind.fields and key != "source"}
    if kept and "unit" in before and "data" not in before and "unit" not in kind.fields:
        kept["unit"] = before["unit"]  # which the kept numbers are in
    _put(table, edit.key, dict(kind.start) | kept if kind.start else "")
    draft.chosen_kinds[edit.table, edit.key] = edit.value
    if edit.value == spreads.FROM_SETS and is_fixed(_table(draft, _other(edit.table)).get(edit.key)):
        del _table(draft, _other(edit.table))[edit.key]


def _other(table: str) -> str:
    return TABLES[1 - TABLES.index(table)]


def is_fixed(entry: object) -> bool:
    return isinstance(entry, dict) and str(entry.get("dist")).lower() == "fixed"


def _parameter(draft: Draft, edit: Edit) -> None:
    """Of a distribution or a series."""
    table = _table(draft, edit.table)
    if isinstance(table[edit.key], str):
        table[edit.key] = {"data": table[edit.key]}
    _put(table[edit.key], edit.field, _typed(edit.value, edit.field))


def _switch(draft: Draft, edit: Edit) -> None:
    """From uncertain to variable, or back. What a set says in the table that it leaves is held off."""
    leaving, joining = _table(draft, edit.table), _table(draft, _other(edit.table))
    from_set = draft.from_sets(edit.table, edit.key)
    if entry := leaving.pop(edit.key, None) or from_set:
        joining[edit.key] = dict(entry)
        draft.chosen_kinds[_other(edit.table), edit.key] = draft.chosen_kinds.pop((edit.table, edit.key), "")
    if from_set:
        leaving[edit.key] = {"dist": "fixed"}


def _correlation(draft: Draft, edit: Edit) -> None:
    every = draft.content.setdefault("correlations", [])
    if edit.field == "add":
        every.append({"between": [*draft.previews, *draft.model.inputs][:2], "rank": 0.5})
    elif edit.field == "remove":
        del every[int(edit.key)]
    elif edit.field in ("first", "second"):
        every[int(edit.key)]["between"][edit.field == "second"] = edit.value
    else:
        _put(every[int(edit.key)], edit.field, _typed(edit.value, edit.field))


def loads(draft: Draft) -> dict[str, tuple[float, str]]:
    """What the slider multiplies: the applied amounts under [inputs], or else the concentrations there."""
    written, specs = draft.base_loads or draft.content.get("inputs", {}), keys_of(draft.model.inputs)
    for kind in ("applied", "measured"):
        try:
            found = {
                key: numbers.split(value_of(value))
                for key, value in written.items()
                if key in specs and specs[key][0].load == kind
            }
        except InputError:
            return {}
        if found:
            return found
    return {}


def _rate(draft: Draft, edit: Edit) -> None:
    base, inputs = loads(draft), _table(draft, "inputs")
    draft.base_loads = draft.base_loads or {key: inputs[key] for key in base}
    draft.slider = float(edit.value)
    for key, (number, unit) in base.items():
        # With no source, as that is for the rate that was typed.
        moved = f"{float(f'{number * 10**draft.slider:.3g}'):.12g} {unit}".strip()
        inputs[key] = draft.base_loads[key] if math.isclose(draft.slider, 0, abs_tol=1e-9) else moved


def _column(draft: Draft, edit: Edit) -> None:
    """One field of a column's line."""
    columns = _table(draft, "columns")
    key = TableForm(draft).key_of(edit.key)
    fields = column_fields.with_field(column_fields.fields_of(columns.get(key)), edit.field, edit.value.strip())
    if edit.field == "input":
        fields = _for_its_meaning(draft, edit.key, fields)
    _put(columns, key, column_fields.line_of(fields))


def _for_its_meaning(draft: Draft, header: str, fields: dict[str, Any]) -> dict[str, Any]:
    """Only an input has a unit or a scale. The scale is asked for where the column may hold logarithms."""
    meaning, inputs = fields.get("input", ""), keys_of(draft.model.inputs)
    if meaning not in inputs:
        return {"input": meaning}
    _, is_logarithm = inputs[meaning]
    if is_logarithm:
        return {key: value for key, value in fields.items() if key != "scale"}
    suggested = TableForm(draft).suggested(header)
    _, suggests_logarithm = inputs.get(suggested.get("input", ""), (None, False))
    if suggests_logarithm or "scale" in suggested:
        return fields | {"scale": fields.get("scale", "")}
    return fields


def _suggestion(draft: Draft, edit: Edit) -> None:
    """With its blanks, which the scenario is refused for until they are filled in."""
    table = TableForm(draft)
    _put(_table(draft, "columns"), table.key_of(edit.key), column_fields.line_of(table.suggested(edit.key)))


def _other_columns(draft: Draft, edit: Edit) -> None:
    _put(_table(draft, "columns"), ALL_OTHERS, IGNORE if edit.value else "")


def _layout(draft: Draft, edit: Edit) -> None:
    """The sheet or the header row of the table of cases, or whether it is transposed."""
    values = {"sheet": edit.value.strip(), "header_row": _typed(edit.value), "transpose": bool(edit.value) or ""}
    if isinstance(draft.content["cases"], str):
        draft.content["cases"] = {"file": draft.content["cases"]}
    _put(draft.content["cases"], edit.field, values[edit.field])


def file_of(draft: Draft, table: str, key: str) -> object:
    """The name of the file that the cases, a series or a distribution now come from."""
    entry = draft.content.get(table) if table == "cases" else draft.content.get(table, {}).get(key)
    return entry.get("file", entry.get("data")) if isinstance(entry, dict) else entry


def _use_file(draft: Draft, edit: Edit) -> None:
    """``value`` is a file that was uploaded, or nothing to do without it."""
    if edit.value == file_of(draft, edit.table, edit.key):
        return  # a corrected copy, which keeps what was said of it
    if edit.table == "cases":
        _use_table(draft, edit)
    elif edit.table == "series":
        _use_series(draft, edit)
    elif edit.table in TABLES:
        table = _table(draft, edit.table)
        before = _entry(table, edit.key)
        of_data = before.get("dist") in ("fit", "empirical") and "values" not in before
        if before and not of_data and not is_fixed(before):
            draft.remark = f"The data take the place of the spread that {edit.key} had: {shown(before)}."
        table[edit.key] = (before if of_data else {"dist": "fit", "family": "lognormal"}) | {"data": edit.value}


def _use_table(draft: Draft, edit: Edit) -> None:
    if isinstance(draft.content.get("cases"), list):
        raise InputError(
            "this scenario has cases of its own, which a table would replace",
            code="cases-in-scenario",
            remedy="start from another",
            subject="cases",
        )
    if draft.content.pop("columns", None) and edit.value:
        draft.remark = "The choices for the columns of the earlier table do not apply to this one."
    _put(draft.content, "cases", edit.value)


def _use_series(draft: Draft, edit: Edit) -> None:
    series, inputs = _table(draft, "series"), _table(draft, "inputs")
    if not edit.value:
        del series[edit.key]
        inputs |= draft.set_aside.pop(edit.key, {}) | inputs
        return
    # The other settings describe the earlier file.
    kept = {key: value for key, value in _entry(series, edit.key).items() if key == "return_period"}
    series[edit.key] = {"data": edit.value} | kept
    replaced = [name for name in (edit.key, *draft.model.means_of(edit.key)) if name in inputs]
    draft.set_aside.setdefault(edit.key, {}).update({name: inputs.pop(name) for name in replaced})
    draft.base_loads, draft.slider = None, 0.0


def _confirm(draft: Draft, edit: Edit) -> None:
    doubt_cards.confirm(draft, edit.key, reason=edit.value)


def _withdraw(draft: Draft, edit: Edit) -> None:
    doubt_cards.withdraw(draft, edit.key)


_ACTIONS: dict[str, Callable[[Draft, Edit], None]] = {
    "value": _value, "option": _option, "robustness": _robustness, "goal": _goal, "set": _set, "kind": _kind,
    "parameter": _parameter, "switch": _switch, "correlation": _correlation, "rate": _rate, "column": _column,
    "suggestion": _suggestion, "other-columns": _other_columns, "layout": _layout,
    "file": _use_file, "discard": _discard, "source": _source, "origin": _origin, "model": _model,
    "count": _count, "discard-strays": _discard_strays, "confirm": _confirm, "withdraw": _withdraw,
}  # fmt: skip

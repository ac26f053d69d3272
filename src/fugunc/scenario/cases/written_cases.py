"""The values that a scenario gives: its [inputs], and its cases in line or from a table."""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

from fugunc import limits
from fugunc.errors import InputError, Problems
from fugunc.messages.phrases import listed, printable, shown, suggest
from fugunc.messages.problems import Place, Problem
from fugunc.models.catalogue import all_inputs
from fugunc.models.declaration import Declaration, InputSpec, UnitForm
from fugunc.models.plan import Plan, Planner
from fugunc.reading import origins, tables, text, units, values
from fugunc.reading.cases import case_table, frozen_inputs
from fugunc.reading.cases.case_columns import CHEMICAL, SERIES, ColumnMapping
from fugunc.reading.cases.case_table import WrittenCase
from fugunc.reading.cases.headers import InputColumn
from fugunc.reading.notices import Notices
from fugunc.reading.values import GivenValue
from fugunc.scenario import schema
from fugunc.scenario.document import LoadArguments, ScenarioDocument
from fugunc.scenario.entries.entry import TABLES

ONLY_CASE = "base"  # not the file's name, so that a copy of a scenario gives the same tables


def read_inputs(
    written: Mapping[str, object], model: Declaration, table: Place, notices: Notices
) -> dict[str, GivenValue]:
    keys = values.keys_of(model.inputs)
    problems = Problems()
    given: dict[str, GivenValue] = {}
    for key, entry in written.items():
        place = _place_of(key, table)
        with problems.at(_with_value(place, value_of(entry))):
            if key in model.refused:
                raise InputError.of([model.refused[key]])
            if key not in keys:
                _check_input_of_another_model(key, entry, keys)
                notices.append(Problem("unused-input", "this model does not use it").at(place))
                continue
            spec, logarithm = keys[key]
            if spec.name in given:
                cause = f"{spec.name} is given twice, also as a logarithm"
                raise InputError(cause, code="given-twice", remedy="keep one")
            given[spec.name] = _read_with_source(entry, spec, logarithm)
            if note := given[spec.name].note:
                notices.append(note.at(place))
    problems.raise_all()
    return given


def _place_of(key: str, table: Place) -> Place:
    return Place(f"{table} {key}", (*table.keys, key), key)


def _with_value(place: Place, value: object) -> Place:
    return replace(place, text=f"{place} = {shown(value)}")


def _check_input_of_another_model(key: str, entry: object, own_keys: Collection[str]) -> None:
    keys = values.keys_of(all_inputs())
    if key not in keys:
        raise InputError("not an input of this model", code="unknown-input", remedy=_remedy(key, own_keys))
    _read_with_source(entry, *keys[key])


def value_of(entry: object) -> object:
    """An input's value as it is written, whether by itself or with its source."""
    return entry.get("value", entry) if isinstance(entry, Mapping) else entry


def _read_with_source(entry: object, spec: InputSpec, logarithm: bool) -> GivenValue:
    source = ""
    if isinstance(entry, Mapping) and not _is_distribution_or_series(entry):
        entry, source = _value_and_source(entry)
    _check_one_value(entry)
    return replace(values.read(entry, spec, logarithm), source=source)


def _is_distribution_or_series(entry: Mapping[str, object]) -> bool:
    return "value" not in entry and bool(entry.keys() - {"source"})


def _value_and_source(entry: Mapping[str, object]) -> tuple[object, str]:
    if "value" not in entry:
        remedy = "give the value that the source is for, or remove the source"
        raise InputError("the value is missing", code="missing-key", remedy=remedy, names=["value"])
    if others := [key for key in entry if key not in ("value", "source")]:
        raise InputError(
            f"a value takes only its source beside it, and not {listed(others)}",
            code="unknown-key",
            remedy='write { value = ..., source = "..." }, and put a spread under [uncertainty] or [variability]',
        )
    source = entry.get("source", "")
    if not isinstance(source, str):
        raise InputError("the source must be text", code="wrong-type", remedy="put it in quotation marks")
    return entry["value"], printable(text.tidy(source))


def _check_one_value(value: object) -> None:
    if not isinstance(value, Mapping):
        return
    if "data" in value and "dist" not in value:
        cause = "a file of daily values goes under [series]"
    else:
        cause = "a distribution goes under [uncertainty] or [variability]"
    raise InputError(cause, code="misplaced-entry", remedy="give one value here")


def split_origins(
    written: Mapping[str, object], model: Declaration, table: Place
) -> tuple[dict[str, object], dict[str, str]]:
    """The keys of values, and what keys such as kow_origin say."""
    keys = values.keys_of(model.inputs)
    problems = Problems()
    other_keys = {}
    stated = {}
    for key, value in written.items():
        input_key = key.removesuffix(origins.SUFFIX)
        if key in keys or input_key not in keys:
            other_keys[key] = value
            continue
        spec, _ = keys[input_key]
        with problems.at(_with_value(_place_of(key, table), value)):
            stated[spec.name] = origins.read(value)
    problems.raise_all()
    return other_keys, stated


def _remedy(key: str, keys: Collection[str]) -> str:
    if key in ("cases", "title", "model", "distributions"):
        return "it belongs at the top of a scenario, above its first [table]"
    if key == CHEMICAL:
        return "it is a key of a case, or a column of the table of cases"
    return suggest(key, keys)


def read(
    file: schema.ScenarioFile,
    model: Declaration,
    document: ScenarioDocument,
    arguments: LoadArguments,
    mapping: ColumnMapping,
    notices: Notices,
) -> list[WrittenCase]:
    newer = frozen_inputs.is_newer(file.model, file.options, [*file.inputs, *file.uncertainty, *file.variability])
    mapping = replace(mapping, skip_invalid=arguments.skip_invalid, newer_than_release_2=newer)
    if arguments.cases is not None:
        source = tables.Source(Path(arguments.cases), arguments.sheet)
        found = case_table.read(source, replace(mapping, made_for_it=False), notices)
    elif isinstance(file.cases, str | Mapping):
        written = {"file": file.cases} if isinstance(file.cases, str) else file.cases
        table = schema.validate(schema.CaseFile, written, _place_of_cases(document))
        path = text.path_in(document.folder, table.file)
        sheet = arguments.sheet or table.sheet
        source = tables.Source(path, sheet, table.encoding, header_row=table.header_row, transpose=table.transpose)
        found = case_table.read(source, replace(mapping, ignore=table.ignore), notices)
    elif arguments.sheet is not None:
        cause = f"{document.place} has no table of cases, so there is no sheet to choose"
        raise InputError(cause, code="no-case-table", remedy="name one with --cases", subject="sheet")
    else:
        if file.columns:
            note = Problem("no-case-table", "there is no table of cases, so it has no effect")
            notices.append(note.at(document.place_of("columns")))
        found = _cases_in_line(file.cases, model, document, notices)
    _refuse_namesakes(found)
    return found


def _place_of_cases(document: ScenarioDocument) -> Place:
    return Place(f"{document.place}, cases", ("cases",), "cases")


def _refuse_namesakes(cases: list[WrittenCase]) -> None:
    counts = Counter(case.name for case in cases)
    for case in cases:
        if counts[case.name] > 1:
            problem = Problem("duplicate-name", f"two cases are called {case.name}", "rename one", subject=case.name)
            case.refuse(problem.at(Place(case.place, ("cases",))), fault=problem)


def _cases_in_line(
    written: object, model: Declaration, document: ScenarioDocument, notices: Notices
) -> list[WrittenCase]:
    if written is None:
        return [WrittenCase(ONLY_CASE, document.place)]
    if not isinstance(written, list) or not 0 < len(written) <= limits.CASES:
        raise InputError(
            "these cannot be read as cases",
            code="invalid-value",
            remedy=f"give a table's path, or from 1 to {limits.CASES:,} [[cases]]",
            place=_place_of_cases(document),
        )
    return [_case_in_line(each, number, model, document.place, notices) for number, each in enumerate(written, 1)]


def _case_in_line(written: object, number: int, model: Declaration, place: str, notices: Notices) -> WrittenCase:
    case = WrittenCase(f"case {number}", f"{place}, [[cases]] {number}")
    with case.problems.at(Place(case.place, ("cases",), "name")):
        if not isinstance(written, Mapping) or not isinstance(written.get("name"), str | int):
            cause = "a case is a table with a name"
            raise InputError(cause, code="missing-key", remedy='add name = "..."', names=["name"])
        case.name = text.read_name(str(written["name"]))
    if case.problems:
        return case

    case.place = f"{place}, case {case.name}"
    case.tables = {table: written[table] for table in TABLES if table in written}
    given = {key: value for key, value in written.items() if key not in ("name", *TABLES)}
    table = Place(f"{case.place},", ("cases",))
    input_keys = values.keys_of(model.inputs)  # a user's model may have inputs called series or chemical
    if SERIES not in input_keys:
        case.series = given.pop(SERIES, None)
    if CHEMICAL in given and CHEMICAL not in input_keys:
        chemical = given.pop(CHEMICAL)
        with case.problems.at(_with_value(_place_of(CHEMICAL, table), chemical)):
            case.chemical = _chemical(chemical)
    with case.problems.at():
        given, case.origins = split_origins(given, model, table)
        case.given = read_inputs(given, model, table, notices)
    return case


def _chemical(written: object) -> str:
    if not isinstance(written, str | int) or isinstance(written, bool):
        raise InputError("not a name", code="wrong-type", remedy="give the chemical's name, in quotation marks")
    return text.read_name(str(written))


def inputs_in_use(
    model: Declaration, inputs: Mapping[str, GivenValue], wanted: Collection[str], columns: Collection[InputColumn]
) -> set[str]:
    """What an output would rest on, were these columns read."""
    planner = Planner(model)
    targets = [*wanted, model.hazard or ""]
    every = {column.spec.name: _unit_form(column) for column in columns}
    plan = _plan_with_columns(planner, inputs, every)
    if model.main_output not in plan:
        return set(model.inputs)  # something is missing, and any of them may be that
    in_use = set(plan.leading_to(name for name in targets if name in plan))

    # A gap in a column that can be derived brings its parents into use.
    underived = {name: form for name, form in every.items() if name not in model.steps_giving}
    plan = _plan_with_columns(planner, inputs, underived)
    in_use.update(plan.leading_to(name for name in targets if name in plan))

    # A unit that stands in the cells may be one that needs another input, such as the molecular weight.
    if any(column.lacks_unit and column.spec.name in in_use for column in columns):
        for name in (name for name, form in every.items() if not form):
            for possible in model.inputs[name].forms:
                in_use.update(possible.needs)
    return in_use


def _unit_form(column: InputColumn) -> UnitForm | None:
    return units.conversion(column.unit, column.spec).form if units.fits(column.unit, column.spec) else None


def _plan_with_columns(planner: Planner, inputs: Mapping[str, GivenValue], columns: dict[str, UnitForm | None]) -> Plan:
    forms = {name: value.form for name, value in inputs.items()} | columns
    seen = {name: value.value for name, value in inputs.items()} | dict.fromkeys(columns, math.nan)
    return planner.plan(forms, seen)

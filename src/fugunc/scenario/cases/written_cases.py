"""The values that a scenario gives: its [inputs], and its cases in line or from a table."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from fugunc import limits
from fugunc.errors import InputError, Problems
from fugunc.models.catalogue import all_inputs
from fugunc.models.declaration import Declaration
from fugunc.models.plan import Planner
from fugunc.phrases import listed, shown, suggest
from fugunc.reading import origins, tables, text, units, values
from fugunc.reading.cases import case_table
from fugunc.reading.cases.case_columns import CHEMICAL, SERIES, ColumnMapping
from fugunc.reading.cases.case_table import WrittenCase
from fugunc.reading.cases.headers import InputColumn
from fugunc.reading.notices import Notices
from fugunc.reading.values import GivenValue
from fugunc.scenario import schema
from fugunc.scenario.entries.entry import TABLES

ONLY_CASE = "base"  # not the file's name, so that a copy of a scenario gives the same tables


def read_inputs(
    written: Mapping[str, object], model: Declaration, place: str, notices: Notices
) -> dict[str, GivenValue]:
    keys, problems, given = values.keys_of(model.inputs), Problems(), {}
    for key, value in written.items():
        with problems.at(f"{place} {key} = {shown(value)}"):
            if key in model.refused:
                raise InputError(model.refused[key])
            if key not in keys and key in (others := values.keys_of(all_inputs())):
                values.read(value, *others[key])
                notices.append(f"{place} {key}: this model does not use it")
            elif key not in keys:
                raise InputError(f"not an input of this model; {_remedy(key, keys)}")
            elif keys[key][0].name in given:
                raise InputError(f"{keys[key][0].name} is given twice, also as a logarithm; keep one")
            elif isinstance(value, Mapping):
                if "data" in value and "dist" not in value:
                    raise InputError("a file of daily values goes under [series]; give one value here")
                raise InputError("a distribution goes under [uncertainty] or [variability]; give one value here")
            else:
                found = given[keys[key][0].name] = values.read(value, *keys[key])
                notices += [found.note.at(f"{place} {key}")] if found.note else []
    problems.raise_all()
    return given


def split_origins(
    written: Mapping[str, object], model: Declaration, place: str
) -> tuple[dict[str, object], dict[str, str]]:
    """The keys of values, and what keys such as kow_origin say."""
    keys, problems, found = values.keys_of(model.inputs), Problems(), {}
    own = [key for key in written if key not in keys and key.removesuffix(origins.SUFFIX) in keys]
    for key in own:
        with problems.at(f"{place} {key} = {shown(written[key])}"):
            found[keys[key.removesuffix(origins.SUFFIX)][0].name] = origins.read(written[key])
    problems.raise_all()
    return {key: value for key, value in written.items() if key not in own}, found


def _remedy(key: str, keys: Collection[str]) -> str:
    if key in ("cases", "title", "model", "distributions"):
        return "it belongs at the top of a scenario, above its first [table]"
    if key == CHEMICAL:
        return "it is a key of a case, or a column of the table of cases"
    return suggest(key, keys)


@dataclass(frozen=True)
class CasesOverride:
    """What was given beside the scenario, in place of its own."""

    table: str | PathLike[str] | None = None
    sheet: str | None = None


def read(
    file: schema.ScenarioFile,
    elsewhere: CasesOverride,
    place: str,
    folder: Path,
    mapping: ColumnMapping,
    notices: Notices,
) -> list[WrittenCase]:
    if elsewhere.table is not None:
        source = tables.Source(Path(elsewhere.table), elsewhere.sheet)
        found = case_table.read(source, replace(mapping, made_for_it=False), notices)
    elif isinstance(file.cases, str | Mapping):
        written = {"file": file.cases} if isinstance(file.cases, str) else file.cases
        table = schema.validate(schema.CaseFile, written, f"{place}, cases")
        source = tables.Source(text.path_in(folder, table.file), elsewhere.sheet or table.sheet, table.encoding)
        found = case_table.read(source, replace(mapping, ignore=table.ignore), notices)
    elif elsewhere.sheet is not None:
        raise InputError(f"{place} has no table of cases, so there is no sheet to choose; name one with --cases")
    else:
        notices += [f"{place}, [columns]: there is no table of cases, so it has no effect"] if file.columns else []
        found = _in_line(file.cases, mapping.model, place, notices)
    counts = Counter(case.name for case in found)
    for case in (case for case in found if counts[case.name] > 1):
        case.refuse(f"{case.place}: two cases are called {case.name}; rename one", ("name", case.name))
    return found


def _in_line(written: object, model: Declaration, place: str, notices: Notices) -> list[WrittenCase]:
    if written is None:
        return [WrittenCase(ONLY_CASE, place)]
    if not isinstance(written, list) or not 0 < len(written) <= limits.CASES:
        raise InputError(f"{place}, cases: give a table's path, or from 1 to {limits.CASES:,} [[cases]]")
    return [_inline(each, number, model, place, notices) for number, each in enumerate(written, 1)]


def inputs_in_use(
    model: Declaration, inputs: Mapping[str, GivenValue], wanted: Collection[str], columns: Collection[InputColumn]
) -> set[str]:
    """What an output would rest on, were these columns read. A gap in one column can bring its parents into use."""
    planner, found = Planner(model), set[str]()
    every = {
        c.spec.name: units.conversion(c.unit, c.spec).form if units.fits(c.unit, c.spec) else None for c in columns
    }
    needs = {need for name in every for form in model.inputs[name].forms for need in form.needs if not every[name]}
    for forms in (every, {name: form for name, form in every.items() if name not in model.steps_giving}):
        given = {name: value.form for name, value in inputs.items()} | forms
        seen = {name: value.value for name, value in inputs.items()} | dict.fromkeys(forms, math.nan)
        plan = planner.plan(given, seen)
        if forms is every and model.main_output not in plan:
            return set(model.inputs)  # something is missing, and any of them may be that
        found.update(plan.leading_to(name for name in [*wanted, model.hazard or ""] if name in plan))
    return found | (needs if any(c.lacks_unit and c.spec.name in found for c in columns) else set())


def summary_of_problems(cases: Sequence[WrittenCase]) -> list[str]:
    """One line for a fault that several cases share."""
    sharing: dict[object, list[tuple[str, WrittenCase]]] = {}
    for case in cases:
        for problem in case.problems:
            sharing.setdefault(case.faults.get(problem, problem), []).append((problem, case))
    lines = []
    for (problem, _), *others in sharing.values():
        also = listed((case.short_place or case.name for _, case in others), most=5)
        lines.append(f"{problem} (likewise {also})" if also else str(problem))
    return lines


def _chemical(written: object) -> str:
    if not isinstance(written, str | int) or isinstance(written, bool):
        raise InputError("give the chemical's name, in quotation marks")
    return text.read_name(str(written))


def _inline(written: object, number: int, model: Declaration, place: str, notices: Notices) -> WrittenCase:
    case = WrittenCase(f"case {number}", f"{place}, [[cases]] {number}")
    with case.problems.at(case.place):
        if not isinstance(written, Mapping) or not isinstance(written.get("name"), str | int):
            raise InputError('a case is a table with a name; add name = "..."')
        case.name = text.read_name(str(written["name"]))
    if not case.problems:
        case.place = f"{place}, case {case.name}"
        case.tables = {table: written[table] for table in TABLES if table in written}
        with case.problems.at():
            given = {key: value for key, value in written.items() if key not in ("name", *TABLES)}
            if SERIES not in values.keys_of(model.inputs):
                case.series = given.pop(SERIES, None)
            if CHEMICAL in given and CHEMICAL not in values.keys_of(model.inputs):
                with case.problems.at(f"{case.place}, {CHEMICAL} = {shown(given[CHEMICAL])}"):
                    case.chemical = _chemical(given.pop(CHEMICAL))
            given, case.origins = split_origins(given, model, f"{case.place},")
            case.given = read_inputs(given, model, f"{case.place},", notices)
    return case

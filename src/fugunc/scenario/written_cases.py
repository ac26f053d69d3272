"""The values that a scenario gives: its [inputs], and its cases in line or from a table."""

from collections import Counter
from collections.abc import Collection, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from fugunc import limits
from fugunc.errors import InputError, Problems, shown, suggest
from fugunc.models.catalogue import all_inputs
from fugunc.models.declaration import Declaration
from fugunc.reading import case_table, tables, text, values
from fugunc.reading.case_table import WrittenCase
from fugunc.reading.notices import Notices
from fugunc.reading.values import Given
from fugunc.scenario import schema
from fugunc.scenario.entries import TABLES

ONLY_CASE = "base"  # not the file's name, so that a copy of a scenario gives the same tables


def read_inputs(written: Mapping[str, Any], model: Declaration, place: str, notices: Notices) -> dict[str, Given]:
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
                raise InputError("a distribution goes under [uncertainty] or [variability]; give one value here")
            else:
                given[keys[key][0].name] = values.read(value, *keys[key])
    problems.raise_all()
    return given


def _remedy(key: str, keys: Collection[str]) -> str:
    if key in ("cases", "title", "model", "distributions"):
        return "it belongs at the top of a scenario, above its first [table]"
    return suggest(key, keys)


def read(
    listed_cases: Any,
    override: str | PathLike[str] | None,
    place: str,
    folder: Path,
    model: Declaration,
    notices: Notices,
) -> list[WrittenCase]:
    if override is not None:
        found = case_table.read(tables.Source(Path(override)), model, (), notices)
    elif listed_cases is None:
        return [WrittenCase(ONLY_CASE, place)]
    elif isinstance(listed_cases, str | Mapping):
        written = {"file": listed_cases} if isinstance(listed_cases, str) else listed_cases
        table = schema.validate(schema.CaseFile, written, f"{place}, cases")
        source = tables.Source(text.path_in(folder, table.file), table.sheet, table.encoding)
        found = case_table.read(source, model, table.ignore, notices)
    elif isinstance(listed_cases, list) and 0 < len(listed_cases) <= limits.CASES:
        found = [_inline(each, number, model, place, notices) for number, each in enumerate(listed_cases, 1)]
    else:
        raise InputError(f"{place}, cases: give a table's path, or from 1 to {limits.CASES:,} [[cases]]")
    counts = Counter(case.name for case in found)
    if twice := [f"{c.place}: two cases are called {c.name}; rename one" for c in found if counts[c.name] > 1]:
        raise InputError("\n".join([*twice, *(problem for case in found for problem in case.problems)]))
    return found


def _inline(written: Any, number: int, model: Declaration, place: str, notices: Notices) -> WrittenCase:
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
            case.given = read_inputs(given, model, f"{case.place},", notices)
    return case

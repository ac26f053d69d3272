"""Builds every case of a scenario, and refuses or skips those that are invalid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fugunc.errors import InputError
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Place, Problem
from fugunc.reading.cases.case_table import WrittenCase
from fugunc.scenario import schema
from fugunc.scenario.cases.builder import CaseBuilder
from fugunc.scenario.document import ScenarioDocument
from fugunc.scenario.entries import correlations, sets
from fugunc.scenario.entries.sets import Entries, Layer
from fugunc.scenario.scenario import Case, Skipped
from fugunc.scenario.sections import Sections


@dataclass(frozen=True)
class BuiltCases:
    cases: list[Case]
    skipped: list[Skipped]
    inputs_used: set[str]  # by any of the cases


def build_cases(sections: Sections, document: ScenarioDocument, skip_invalid: bool) -> BuiltCases:
    builder = CaseBuilder(
        model=sections.model,
        inputs=sections.inputs,
        wanted=sections.outputs,
        ranked="benchmark" in sections.file.options,
        scenario_layer=sections.scenario_layer,
        stated_origins=sections.origins,
        correlated=correlations.by_evidence(sections.layers),
        series=sections.series,
    )
    cases = []
    for written in sections.cases:
        entries = _entries(written, sections, document)
        if written.problems:
            continue
        try:
            cases.append(builder.build(written, entries))
        except InputError as error:
            for problem in error.problems:
                placed = _placed(problem, written, entries, sections, document)
                written.refuse(placed, fault=problem)

    invalid = [written for written in sections.cases if written.problems]
    if invalid and not (skip_invalid and cases):
        raise InputError.of(_refusal(invalid, total=len(sections.cases), place=document.place))
    skipped = [Skipped(written.name, written.place, tuple(written.problems)) for written in invalid]
    return BuiltCases(cases, skipped, builder.used)


def _entries(case: WrittenCase, sections: Sections, document: ScenarioDocument) -> Entries:
    """The scenario's distributions, with the case's own over them. A mistake in those joins the case's problems."""
    distributions = sections.distributions
    if case.tables and not case.problems:
        with case.problems.at():
            content = schema.validate(schema.Distributions, case.tables, Place(case.place, ("cases",)))
            distributions = distributions.with_layer(Layer(case.place, content, document.folder, from_set=False))
            sets.check_posteriors(list(distributions.entries.values()))
            case.tables = distributions.written[-1]
    return distributions.entries


def _placed(
    problem: Problem, case: WrittenCase, entries: Entries, sections: Sections, document: ScenarioDocument
) -> Problem:
    """The problem at its case, unless the place that it has says as much already."""
    if case.short_place and case.name != case.short_place:  # a row of a table, whose place lacks its name
        return problem.at(Place(f"{case.place} ({case.name})", ("cases",), case.name))
    if case.place == document.place:  # the scenario is its own only case
        place = Place(case.place, schema.WHOLE_SCENARIO, case.name)
        own_layer = sections.scenario_layer
        own_series = "series"
    else:
        place = Place(case.place, ("cases",), case.name)
        own_layer = sections.scenario_layer + 1
        own_series = "cases"
    if problem.places:
        outermost = problem.places[0]
        own_entries = [entry.place for entry in entries.values() if entry.layer == own_layer]
        if outermost in own_entries or outermost.keys[:1] == (own_series,):
            return problem
    return problem.at(place)


def _refusal(invalid: Sequence[WrittenCase], total: int, place: str) -> list[Problem]:
    problems = _each_fault_once(invalid)
    if len(invalid) < total:
        count = Problem(
            "invalid-cases",
            f"{len(invalid)} of {total} cases are invalid",
            remedy="--skip-invalid runs the others",
            subject="cases",
        )
        problems.append(count.at(Place(place, ("cases",))))
    return problems


def _each_fault_once(cases: Sequence[WrittenCase]) -> list[Problem]:
    """A fault that several cases share is told for the first of them, and names the others."""
    first: dict[object, Problem] = {}
    others: dict[object, list[str]] = {}
    for case in cases:
        for problem in case.problems:
            fault = case.faults.get(problem, problem)
            if fault in first:
                others[fault].append(case.short_place or case.name)
            else:
                first[fault] = problem
                others[fault] = []
    return [_likewise(problem, others[fault]) for fault, problem in first.items()]


def _likewise(problem: Problem, others: Sequence[str]) -> Problem:
    if not others:
        return problem
    also = f"(likewise {listed(others, most=5)})"
    if problem.remedy:
        return replace(problem, remedy=f"{problem.remedy} {also}")
    return replace(problem, cause=f"{problem.cause} {also}")

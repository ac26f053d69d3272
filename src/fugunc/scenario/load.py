"""Reads a scenario from a file, an example's name or a dict, and checks all of it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any

from fugunc.errors import InputError
from fugunc.messages.doubts import OUTSIDE_MODEL, UNUSED_COLUMN, Doubt
from fugunc.messages.phrases import printable
from fugunc.reading import text
from fugunc.reading.notices import Notices
from fugunc.scenario import model_choice, schema, unused
from fugunc.scenario.cases import chemicals, named_cases
from fugunc.scenario.cases.valid_cases import build_cases
from fugunc.scenario.checks import drawn_ranks
from fugunc.scenario.document import LoadArguments, ScenarioDocument, read_document
from fugunc.scenario.doubts.gather import with_doubts
from fugunc.scenario.entries import correlations
from fugunc.scenario.resolved import resolved_scenario
from fugunc.scenario.scenario import Case, Correlation, Scenario
from fugunc.scenario.sections import Sections, read_sections
from fugunc.scenario.slots import all_slots

Source = str | PathLike[str] | Mapping[str, Any]


def load(
    source: Source,
    distributions: Sequence[str | PathLike[str]] | None = None,
    cases: str | PathLike[str] | None = None,
    skip_invalid: bool = False,
    sheet: str | None = None,
) -> Scenario:
    notices = Notices()
    document = read_document(source, notices)
    arguments = LoadArguments(distributions=distributions, cases=cases, sheet=sheet, skip_invalid=skip_invalid)
    scenario = _load(document, arguments, notices)
    # By full paths, as the working folder may be another by then.
    document = document.with_full_paths()
    arguments = arguments.with_full_paths()
    scenario = replace(scenario, reload=partial(_reload, document, arguments))

    asked = scenario.settings.outputs
    observed = [table.output.lower() for table in scenario.observations]
    if asked is None or set(observed) <= set(asked):
        return scenario
    return replace(scenario, with_observed_outputs=partial(_with_outputs, document, arguments, [*asked, *observed]))


def _with_outputs(document: ScenarioDocument, arguments: LoadArguments, outputs: list[str]) -> Scenario:
    content = document.content | {"analysis": document.content["analysis"] | {"outputs": outputs}}
    return _load(replace(document, content=content), arguments, Notices())


def _reload(document: ScenarioDocument, arguments: LoadArguments, options: Mapping[str, str]) -> Scenario:
    return _load(document, replace(arguments, reloading=True, other_options=options), Notices())


def _load(document: ScenarioDocument, arguments: LoadArguments, notices: Notices) -> Scenario:
    # The file: its keys, its model, and then each of its tables.
    file = _validated(document, arguments.other_options)
    model = model_choice.declare(file, document.place)
    sections = read_sections(file, model, document, arguments, notices)

    # The cases, and whatever the scenario says that none of them uses.
    with _naming_unused_columns(notices):
        built = build_cases(sections, document, arguments.skip_invalid or arguments.reloading)
    if not arguments.other_options:
        unused.check(sections, built.cases, document)

    # The draws: their columns, and how those are correlated.
    correlated = _correlations(sections, built.cases, arguments, notices)
    cases = [correlations.applied(case, correlated) for case in built.cases]
    cases = chemicals.sharing_draws(cases, correlated)
    slots = all_slots(sections, correlated)
    copula = correlations.copula_matrix(slots, correlated, document.place)
    cases = drawn_ranks.compared(cases, correlated, slots, copula, document.place)

    # The settings that name a case.
    settings = named_cases.with_detail_cases(sections.settings, cases, document)
    benchmark = named_cases.benchmark(sections, cases, document, arguments, notices)

    # What the answer would rest on that the user has not confirmed.
    from_reading = [each for each in notices if isinstance(each, Doubt)]
    notes = [each for each in notices if not isinstance(each, Doubt)]
    cases = with_doubts(cases, sections, from_reading)
    # An input that shows the case to be outside the model, such as a long half-life, is not idle.
    telling = {doubt.subject for case in cases for doubt in case.doubts if doubt.code == OUTSIDE_MODEL}
    notes += unused.notes(sections, {*built.inputs_used, *telling}, document)

    return Scenario(
        name=document.name,
        title=printable(text.tidy(file.title)) or document.name,
        model=model,
        cases=tuple(cases),
        thresholds=sections.thresholds,
        settings=settings,
        goal=sections.goal,
        report=file.report,
        confirmations=sections.confirmations,
        observations=sections.observations,
        slots=slots,
        correlations=tuple(correlated),
        copula=copula,
        benchmark=benchmark,
        skipped=tuple(built.skipped),
        notices=tuple(dict.fromkeys(notes)),
        resolved=resolved_scenario(document, sections),
        text=printable(document.text),
        arguments=arguments.command_line(document),
        columns=tuple(dict.fromkeys(notices.columns)),
        other_forms=model_choice.other_forms(file),
    )


@contextmanager
def _naming_unused_columns(notices: Notices) -> Iterator[None]:
    """An input that is missing may stand in a column that was not read."""
    try:
        yield
    except InputError as error:
        if not any(problem.code == "missing-input" for problem in error.problems):
            raise
        unread = [each for each in notices if each.code == UNUSED_COLUMN]
        raise InputError.of([*error.problems, *unread]) from None


def _validated(document: ScenarioDocument, other_options: Mapping[str, str]) -> schema.ScenarioFile:
    file = schema.validate(schema.ScenarioFile, document.content, document.place)
    if not other_options:
        return file
    # A case that is to be shown in detail may be invalid with the other options.
    analysis = file.analysis.model_copy(update={"detail_cases": []})
    return file.model_copy(update={"options": {**file.options, **other_options}, "analysis": analysis})


def _correlations(
    sections: Sections, cases: Sequence[Case], arguments: LoadArguments, notices: Notices
) -> list[Correlation]:
    layers = sections.layers
    if arguments.other_options:
        # As for a set, a correlation that has no effect is then passed over and not refused.
        layers = [replace(layer, from_set=True) for layer in layers]
    return correlations.read(layers, sections.distributions.entries, cases, notices)

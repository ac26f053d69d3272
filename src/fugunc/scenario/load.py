"""Reads a scenario from a file, an example's name or a dict, and checks all of it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from fugunc.errors import InputError, Problems, at
from fugunc.models.declaration import Declaration
from fugunc.phrases import listed, printable, shown, suggest
from fugunc.problems import as_problem
from fugunc.reading import origins, text
from fugunc.reading.cases.case_columns import CHEMICAL, SERIES, ColumnMapping
from fugunc.reading.cases.case_table import WrittenCase
from fugunc.reading.notices import Notices
from fugunc.reading.values import GivenValue
from fugunc.scenario import goal, model_choice, schema
from fugunc.scenario.cases import assign_distributions, chemicals, written_cases
from fugunc.scenario.cases.builder import CaseBuilder
from fugunc.scenario.cases.series import SeriesReader
from fugunc.scenario.cases.written_cases import ONLY_CASE, read_inputs
from fugunc.scenario.checks import drawn_ranks
from fugunc.scenario.entries import correlations, evidence, sets
from fugunc.scenario.entries.entry import TABLES, VARIABILITY, YEARS
from fugunc.scenario.entries.sets import DistributionLayers, Layer
from fugunc.scenario.scenario import Case, Correlation, Scenario, Skipped, Slot
from fugunc.shipped import shipped

Source = str | PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class _Origin:
    name: str
    place: str
    folder: Path
    content: dict[str, Any]
    text: str = ""


def load(
    source: Source,
    distributions: Sequence[str | PathLike[str]] | None = None,
    cases: str | PathLike[str] | None = None,
    skip_invalid: bool = False,
    sheet: str | None = None,
) -> Scenario:
    notices = Notices()
    origin = _read(source, notices)
    scenario = _load(origin, notices, Path(), distributions, cases, skip_invalid, sheet)
    # By full paths, as the working folder may be another by then.
    anchored = replace(origin, folder=origin.folder.absolute())
    table = None if cases is None else Path(cases).absolute()
    named = None if distributions is None else tuple(distributions)
    return replace(scenario, reload=partial(_reload, anchored, Path().absolute(), named, table, sheet))


def _reload(
    origin: _Origin,
    working: Path,
    distributions: Sequence[str | PathLike[str]] | None,
    cases: Path | None,
    sheet: str | None,
    options: Mapping[str, str],
) -> Scenario:
    return _load(origin, Notices(), working, distributions, cases, True, sheet, options)


def _load(
    origin: _Origin,
    notices: Notices,
    working: Path,
    distributions: Sequence[str | PathLike[str]] | None,
    cases: str | PathLike[str] | None,
    skip_invalid: bool,
    sheet: str | None,
    other_options: Mapping[str, str] | None = None,
) -> Scenario:
    """With ``other_options``, what the scenario says may be left without effect, as it was not written for them."""
    place = origin.place
    file = schema.validate(schema.ScenarioFile, origin.content, place)
    if other_options:
        analysis = file.analysis.model_copy(update={"detail_cases": []})
        file = file.model_copy(update={"options": {**file.options, **other_options}, "analysis": analysis})
    model = model_choice.declare(file, place)

    problems, stack = Problems(), DistributionLayers(model, notices)
    inputs, stated, wanted = {}, dict[str, str](), tuple(model.outputs)
    with problems.at():
        values, stated = written_cases.split_origins(file.inputs, model, f"{place}, [inputs]")
        inputs = read_inputs(values, model, f"{place}, [inputs]", notices)
    with problems.at():
        thresholds = model_choice.thresholds(file, model, place)
        wanted = model_choice.wanted_outputs(file.analysis, model, place)
    with problems.at():
        aim = goal.read(file.goal, place)
        settings = goal.settings_for(aim, file.analysis, place)
    with problems.at():
        # Paths given beside the scenario, and not in it, are from the working folder.
        named, folder = (file.distributions, origin.folder) if distributions is None else (distributions, working)
        laid = [sets.read_set(schema.normalised(s), folder, f"{place}, distributions", notices) for s in named]
        laid.append(Layer(place, file, origin.folder, from_set=False))
        for layer in laid:
            stack.add(layer)
        sets.check_posteriors(list(stack.entries.values()))
    series = SeriesReader(model, origin.folder, notices)
    with problems.at():
        series.share(file.series, f"{place}, [series]")
    with problems.at():
        # To tell which columns are needed, any value stands in for a series.
        at_hand = dict.fromkeys(series.shared, GivenValue(1.0, None, 1.0, "")) | inputs
        mapping = ColumnMapping(model, partial(written_cases.inputs_in_use, model, at_hand, wanted), file.columns)
        written = written_cases.read(
            file, written_cases.CasesOverride(cases, sheet), place, origin.folder, mapping, notices
        )
    problems.raise_all()

    builder = CaseBuilder(
        model,
        inputs,
        wanted,
        "benchmark" in file.options,
        len(laid) - 1,
        stated,
        correlations.by_evidence(laid),
        series,
    )
    built, skipped = _build(written, builder, stack, origin, skip_invalid)
    if other_options:
        laid = [replace(layer, from_set=True) for layer in laid]  # whose correlations are passed over, if idle
    else:
        _check_use(file, stack, built, place)
    if idle := [name for name in inputs if name not in builder.used]:
        notices.append(f"{place}, [inputs]: no output rests on {listed(idle)}, with these inputs and options")
    if stated and not any(entry.evidence == evidence.BY_ORIGIN for entry in stack.entries.values()):
        notices.append(f'{place}, [inputs]: an origin sets no spread by itself; add "evidence" to distributions')
    linked = correlations.read(laid, stack.entries, built, notices)
    built = chemicals.sharing_draws([correlations.applied(case, linked) for case in built], linked)
    slots = _slots(stack, linked, model) + ((Slot(VARIABILITY, YEARS),) if series.shared else ())
    copula = correlations.copula_matrix(slots, linked, place)
    built = drawn_ranks.compared(built, linked, slots, copula, place)
    resolved = _resolved(origin, laid, stack, [case for case in written if not case.problems])
    resolved |= {SERIES: series.written()} if series.shared else {}
    return Scenario(
        name=origin.name,
        title=printable(text.tidy(file.title)) or origin.name,
        model=model,
        cases=tuple(replace(case, warnings=tuple(map(as_problem, case.warnings))) for case in built),
        thresholds=thresholds,
        settings=_with_cases_named(settings, built, place),
        goal=aim,
        slots=slots,
        correlations=tuple(linked),
        copula=copula,
        benchmark=_benchmark(file.options.get("benchmark"), model, built, place, notices, cases is not None),
        skipped=tuple(skipped),
        notices=tuple(map(as_problem, dict.fromkeys(notices))),
        resolved=resolved,
        text=printable(origin.text),
        arguments=_arguments(origin, distributions, cases, skip_invalid, sheet),
        columns=tuple(dict.fromkeys(notices.columns)),
        other_forms=model_choice.other_forms(file),
    )


def _read(source: Source, notices: Notices) -> _Origin:
    if isinstance(source, Mapping):
        with at("scenario"):
            return _Origin("scenario", "scenario", Path(), schema.normalised(source))
    if not isinstance(source, str | PathLike):
        raise InputError(f"a scenario is a path, an example's name or a dict, not a {type(source).__name__}")
    path, examples = Path(source), shipped("examples")
    is_example = not text.is_file(path) and fspath(source).lower() in examples
    if is_example:
        path = examples[fspath(source).lower()]
    elif not path.suffix and not text.is_file(path):
        remedy = suggest(path.name, [*examples, *(other.name for other in Path().glob("*.toml"))])
        raise InputError(f"{source} is neither a scenario file nor an example; {remedy}")
    content, written = schema.read_toml(path, notices)
    name = printable(path.stem).strip(". ") or "scenario"
    return _Origin(name, name if is_example else printable(path.name), path.parent, content, written)


def _slots(stack: DistributionLayers, linked: Sequence[Correlation], model: Declaration) -> tuple[Slot, ...]:
    slots: set[Slot] = set()
    first_variable: dict[str, Slot] = {}  # a posterior file's column takes that one's place
    for slot, entry in sorted(pair for pair in stack.entries.items() if not pair[1].fixed):
        if entry.posterior_file:
            first_variable.setdefault(entry.posterior_file, slot)
        for name in filter(None, (entry.name, model.inputs[entry.name].stands_in_for)):
            slots.update(filter(None, assign_distributions.slots_of(entry, name)))
    slots -= set(first_variable.values())
    slots |= {slot for correlation in linked for slot in correlation.slots}
    order = {name: place for place, name in enumerate(model.inputs)}
    order |= {fingerprint: order[slot.name] for fingerprint, slot in first_variable.items()}
    return tuple(sorted(slots, key=lambda slot: (order[slot.name], slot)))


def _build(
    written: list[WrittenCase], builder: CaseBuilder, stack: DistributionLayers, origin: _Origin, skip_invalid: bool
) -> tuple[list[Case], list[Skipped]]:
    built = []
    for case in (case for case in written if not case.problems):
        own = stack
        if case.tables:
            with case.problems.at():
                content = schema.validate(schema.Distributions, case.tables, case.place)
                own = stack.with_layer(Layer(case.place, content, origin.folder, from_set=False))
                sets.check_posteriors(list(own.entries.values()))
                case.tables = own.written[-1]
        if not case.problems:
            with _placed(case):
                built.append(builder.build(case, own.entries))
    invalid = [case for case in written if case.problems]
    if invalid and not (skip_invalid and built):
        lines = written_cases.summary_of_problems(invalid)
        if built:
            lines.append(f"{len(invalid)} of {len(written)} cases are invalid; --skip-invalid runs the others")
        raise InputError.of(lines)
    return built, [Skipped(case.name, case.place, printable(" | ".join(map(str, case.problems)))) for case in invalid]


@contextmanager
def _placed(case: WrittenCase) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        named = case.name in case.place or case.name == ONLY_CASE
        place = case.place if named else f"{case.place} ({case.name})"
        case.refuse(str(error) if str(error).startswith(place) else f"{place}: {error}", str(error))


def _check_use(file: schema.ScenarioFile, stack: DistributionLayers, cases: Sequence[Case], place: str) -> None:
    """What the scenario itself asks for must have an effect in some case."""
    problems, used = Problems(), {each.entry.as_written for case in cases for each in case.possible}
    for entry in stack.entries.values():
        if not entry.from_set and not entry.fixed and entry not in used:
            problems.append(
                f"{entry.place}: no output rests on a value of {entry.name}, so its distribution would have no "
                "effect; give it a value under [inputs] that the model uses, or remove the entry"
            )
    names = {name.lower(): name for name in stack.model.outputs}
    asked = {"[thresholds]": list(file.thresholds), "[analysis] outputs": file.analysis.outputs or []}
    for where, name in ((where, names[key]) for where, keys in asked.items() for key in keys if key in names):
        if not any(name in case.screening_plan for case in cases):
            problems.append(f"{place}, {where}: {name} needs {listed(cases[0].screening_plan.missing(name))}; give it")
    problems.raise_all()


def _case_named(name: object, cases: Sequence[Case]) -> Case:
    wanted = text.tidy(str(name))
    matches = [c for c in cases if c.name == wanted] or [c for c in cases if c.name.casefold() == wanted.casefold()]
    if len(matches) != 1:
        raise InputError(f"there is no valid case {shown(name)}; {suggest(wanted, (case.name for case in cases))}")
    return matches[0]


def _with_cases_named(settings: schema.Settings, cases: Sequence[Case], place: str) -> schema.Settings:
    with at(f"{place}, [analysis] detail_cases"):
        return settings.model_copy(update={"detail_cases": [_case_named(n, cases).name for n in settings.detail_cases]})


def _benchmark(
    name: object, model: Declaration, cases: Sequence[Case], place: str, notices: Notices, other_cases: bool
) -> str | None:
    if name is None:
        return None
    with at(place := f"{place}, [options] benchmark"):
        if model.hazard is None:
            raise InputError("this model has no hazard to rank cases by; remove the option")
        if other_cases and not any(case.name.casefold() == text.tidy(str(name)).casefold() for case in cases):
            notices.append(f"{place}: {name} is not among these cases, so they are not ranked")
            return None
        case = _case_named(name, cases)
        if model.hazard not in case.screening:
            raise InputError(f"{case.name} needs {listed(case.screening_plan.missing(model.hazard))} to be ranked")
        if not case.screening[model.hazard] > 0:
            raise InputError(f"the hazard of {case.name} is not above 0, so none is relative to it; choose another")
    return case.name


def _resolved(
    origin: _Origin, laid: Sequence[Layer], stack: DistributionLayers, cases: Sequence[WrittenCase]
) -> dict[str, Any]:
    def as_written(given: Mapping[str, GivenValue]) -> dict[str, str]:
        return {value.key(name): value.written for name, value in given.items()}

    resolved = {key: value for key, value in origin.content.items() if key not in (*TABLES, "columns")} | stack.written[
        -1
    ]
    resolved["distributions"] = [
        {"description": layer.place, **written}
        | {"correlations": [each.model_dump(exclude_defaults=True) for each in layer.content.correlations]}
        for layer, written in zip(laid[:-1], stack.written, strict=False)
    ]
    resolved["cases"] = [
        {"name": case.name, **({CHEMICAL: case.chemical} if case.chemical else {})}
        | as_written(case.given)
        | {name + origins.SUFFIX: said for name, said in case.origins.items()}
        | case.tables
        | ({SERIES: case.series} if case.series else {})
        for case in cases
    ]
    return resolved


def _arguments(
    origin: _Origin,
    distributions: Sequence[str | PathLike[str]] | None,
    cases: str | PathLike[str] | None,
    skip_invalid: bool,
    sheet: str | None,
) -> tuple[str, ...]:
    """With files by name alone: the results are handed on, and folders mean nothing elsewhere."""
    if not origin.text:
        return ()
    arguments = [origin.place]
    for each in distributions or ():
        arguments += ["--distributions", Path(each).name]
    arguments += ["--cases", Path(cases).name] if cases is not None else []
    arguments += ["--sheet", sheet] if sheet is not None else []
    return tuple(map(printable, [*arguments, *(["--skip-invalid"] if skip_invalid else [])]))

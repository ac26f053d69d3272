"""What a result says of itself, so that it can be reported and repeated with no other file."""

import datetime
import json
import platform
from collections.abc import Sequence
from dataclasses import asdict
from functools import cache
from importlib import metadata

from fugunc.engine.analyses import calculation, calibrated_inputs, nested
from fugunc.engine.jobs import JobSpec
from fugunc.messages.phrases import printable
from fugunc.messages.problems import Problem
from fugunc.messages.words import within
from fugunc.models.catalogue import model_named
from fugunc.models.declaration import Declaration
from fugunc.reading.text import tidy
from fugunc.results.about import About, ColumnRecord, GoalRecord, GridPlace, Label, ReportRecord, StatedCorrelation
from fugunc.results.migration import FORMAT_VERSION
from fugunc.scenario.scenario import Case, Scenario, Slot
from fugunc.version import __version__

_LIBRARIES = ("numpy", "scipy", "SALib", "xarray", "arviz", "matplotlib")


def attributes(
    scenario: Scenario, spec: JobSpec, featured: Sequence[str], notices: Sequence[Problem]
) -> dict[str, str | int]:
    """The root's attributes. What netCDF cannot hold as such is JSON."""
    settings = scenario.settings
    resolved = dict(scenario.resolved) | {"analysis": settings.model_dump(exclude_none=True)}
    if isinstance(resolved["model"], str):
        resolved["model"] = model_named(resolved["model"])  # as the report looks it up
    else:
        resolved["model"] = scenario.model.title  # a function is not stored
    return {
        "format_version": FORMAT_VERSION,
        "title": scenario.title,
        "seed": settings.seed,
        "scenario": _json(resolved),
        "scenario_text": scenario.text,
        "versions": _versions(),
        "about": _about(scenario, spec, featured, notices).model_dump_json(),
        **calibrated_inputs.attributes(scenario.cases),
    }


@cache
def _versions() -> str:
    own = {"fugunc": __version__, "python": platform.python_version()}
    return _json(own | {name: metadata.version(name) for name in _LIBRARIES})


def _json(value: object) -> str:
    return json.dumps(value, default=str)


def _about(scenario: Scenario, spec: JobSpec, featured: Sequence[str], notices: Sequence[Problem]) -> About:
    model, cases = scenario.model, scenario.cases
    alike = list({(case.screening_plan, case.outputs): case for case in cases}.values())
    outer, inner = nested.sizes(scenario.settings)
    has_nested_run = any(nested.applies(case, scenario.goal) for case in scenario.cases)
    affected = [name for name in model.reported if name not in model.outputs]
    judged = [name for name, thresholds in scenario.thresholds.items() if thresholds]
    levels = [model.outputs[name].level_at(value) for name in judged for value in scenario.thresholds[name]]
    used = {*affected, *judged, *(name for case in cases for name in (*case.screening, *case.given))}
    return About(
        name=scenario.name,
        model=model.title,
        cases=len(cases),
        main_output=model.main_output,
        quantities={name: _label(model, name) for name in model.quantities if name in used or name in model.inputs},
        assumptions=model.assumptions_of([case.screening_plan.leading_to(case.outputs) for case in alike]),
        cautions=list(dict.fromkeys(filter(None, (text for case in alike for text in calculation.cautions(case))))),
        shares=dict(model.shares),
        species_affected=affected,
        benchmark=scenario.benchmark,
        hazard=model.hazard_meaning or (within(model.quantities[model.hazard].label) if model.hazard else ""),
        correlations=_correlations(scenario),
        replicates=spec.layout.replicates,
        samples=spec.layout.total,
        sensitivity_samples=spec.sensitivity.total if spec.sensitivity else 0,
        nested_samples=(outer.total, inner) if has_nested_run else None,
        precision=scenario.settings.precision,
        arguments=_arguments(scenario, spec),
        featured=list(featured),
        notices=list(map(str, notices)),
        notes=list(notices),
        goal=GoalRecord(needed=scenario.goal.needed, share=scenario.goal.share, stated=scenario.goal.stated),
        level_sources={level.name: level.source for level in levels},
        only_some_outputs=any(name.lower() not in (scenario.settings.outputs or [name.lower()]) for name in judged),
        model_errors=list(
            dict.fromkeys(e.name for case in cases for e in case.varied if model.inputs[e.name].model_error)
        ),
        lists_unassessed=True,
        grid=_grid(model),
        food_chain=dict(model.food_chain),
        columns=[ColumnRecord(**asdict(each)) for each in scenario.columns],
        report=_report(scenario),
    )


def _grid(model: Declaration) -> dict[str, GridPlace]:
    places = {}
    for name, output in model.outputs.items():
        if output.grid:
            kind, animal, food = output.grid
            places[name] = GridPlace(kind=kind, animal=animal, food=food)
    return places


def _report(scenario: Scenario) -> ReportRecord:
    """The day of the run is stored, so that a report that is rebuilt later is the same."""
    stated = scenario.report
    date = stated.date or datetime.date.today()
    return ReportRecord(
        author=printable(tidy(stated.author)),
        date=date.isoformat(),
        purpose=printable(tidy(stated.purpose)),
        detail=stated.detail,
    )


def _correlations(scenario: Scenario) -> list[StatedCorrelation]:
    def name_in(case: Case, slot: Slot) -> str:
        return next((each.name for each in case.varied if each.slot == slot), "")

    return [
        StatedCorrelation(
            between=list(pair),
            table=each.slots[0].table,
            rank=each.rank,
            source=each.source or "no source given",
            assumed=each.assumed,
        )
        for each in scenario.correlations
        for pair in dict.fromkeys(tuple(name_in(case, slot) for slot in each.slots) for case in scenario.cases)
        if all(pair)
    ]


def _arguments(scenario: Scenario, spec: JobSpec) -> list[str]:
    if not scenario.arguments:
        return []
    settings = scenario.settings
    flags = ["--seed", settings.seed, "--samples", settings.samples]
    flags += ["--sensitivity-samples", settings.sensitivity_samples] if spec.sensitivity else ["--no-sensitivity"]
    flags += ["--precision", settings.precision] if settings.precision else []
    flags += ["--robustness"] if settings.robustness else []
    return [*scenario.arguments, *map(str, flags)]


def _label(model: Declaration, name: str) -> Label:
    quantity = model.quantities[name]
    risk = model.outputs[name].risk if name in model.outputs else None
    return Label(label=quantity.label, unit=quantity.unit, risk=risk)

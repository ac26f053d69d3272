"""From a scenario's model, options, receptors and thresholds to a declaration."""

import re
from collections.abc import Mapping
from typing import Any

from fugunc import limits
from fugunc.errors import InputError, Problems, at
from fugunc.models import custom, wildlife
from fugunc.models.catalogue import MODELS
from fugunc.models.declaration import Bounds, Declaration, InputSpec, ModelError
from fugunc.phrases import listed, shown, suggest
from fugunc.reading import text, values
from fugunc.scenario import schema

_WEIGHT = InputSpec("weight", "g", "")
_INTAKE = InputSpec("intake_fraction", "", "", Bounds(0, 10, low_allowed=False))


def declare(file: schema.ScenarioFile, place: str) -> Declaration:
    if isinstance(file.model, custom.Model):
        choices, has_receptors, name = {}, False, "a model of your own"
    else:
        name = text.as_choice(str(file.model))
        if name not in MODELS:
            raise InputError(f"{place}, model = {shown(file.model)}: there is no such model; {suggest(name, MODELS)}")
        choices, has_receptors = dict(MODELS[name].options), MODELS[name].has_receptors
    problems, chosen = Problems(), {}
    for key, value in file.options.items():
        with problems.at(f"{place}, [options] {key} = {shown(value)}"):
            if key != "benchmark":
                chosen[key] = _option(key, value, choices, name)
    if file.receptors and not has_receptors:
        problems.append(f"{place}, [[receptors]]: {name} has no receptors; remove them")
    elif file.receptors:
        with problems.at():
            chosen["receptors"] = _receptors(file.receptors, place)
    problems.raise_all()
    if not isinstance(file.model, custom.Model):
        return MODELS[name].with_defaults(**chosen)
    try:
        return custom.declare(file.model)
    except ModelError as error:
        raise InputError(f"{place}, model: {error}") from None


def other_forms(file: schema.ScenarioFile) -> tuple[tuple[str, str], ...]:
    """Each rival of the equations that were chosen, as an option and its choice."""
    if isinstance(file.model, custom.Model):
        return ()
    name = text.as_choice(str(file.model))
    choices = MODELS[name].options
    chosen = {key: _option(key, file.options.get(key, choices[key][0]), choices, name) for key in MODELS[name].forms}
    return tuple((key, str(choice)) for key in chosen for choice in choices[key] if choice != chosen[key])


def _option(key: str, value: object, choices: Mapping[str, tuple[Any, ...]], model: str) -> Any:
    if key not in choices:
        raise InputError(f"not an option of {model}; {suggest(key, [*choices, 'benchmark'])}")
    spelt = {text.as_choice(str(choice)): choice for choice in choices[key]}
    word = text.as_choice(text.tidy(str(value)))
    if word not in spelt:
        raise InputError(f"not a choice; {suggest(word, [str(choice).lower() for choice in choices[key]])}")
    return spelt[word]


def _receptors(written: list[schema.ReceptorSection], place: str) -> list[wildlife.Receptor]:
    problems, receptors = Problems(), {}
    for number, each in enumerate(written, 1):
        with problems.at(f"{place}, [[receptors]] {number}"):
            label, taxon = text.read_name(each.name), each.taxon.strip().lower()
            # It becomes part of the outputs' names, which netCDF and file names must hold.
            name = re.sub(r"[\W_]+", "_", label.lower())[:40].strip("_") or f"receptor_{number}"
            if name in receptors:
                raise InputError(f"two receptors would both be called {name} in the results; rename one")
            if taxon not in wildlife.ALLOMETRY:
                raise InputError(f"there is no taxon {shown(each.taxon)}; {suggest(taxon, wildlife.ALLOMETRY)}")
            with at(f"weight = {shown(each.weight)}"):
                weight = values.read(each.weight, _WEIGHT).value
            with at(f"intake_fraction = {shown(each.intake_fraction)}"):
                intake = None if each.intake_fraction is None else values.read(each.intake_fraction, _INTAKE).value
            label = (
                f"{weight:g} g {taxon}" if name == f"{taxon}_{weight:g}g" else label.replace("_", " ").strip() or name
            )
            receptors[name] = wildlife.Receptor(name, label, taxon, weight, intake)
    problems.raise_all()
    return list(receptors.values())


def thresholds(file: schema.ScenarioFile, model: Declaration, place: str) -> dict[str, tuple[float, ...]]:
    found = {name: output.thresholds for name, output in model.outputs.items()}
    problems = Problems()
    for key, written in file.thresholds.items():
        with problems.at(f"{place}, [thresholds] {key} = {shown(written)}"):
            output = model.outputs[output_name(key, list(model.outputs))]
            levels = written if isinstance(written, list) else [written]
            if len(levels) > limits.THRESHOLDS:
                raise InputError(f"more than the limit of {limits.THRESHOLDS} levels; give fewer")
            # A built-in output is above 0, and a share is at most 1.
            high = 1 if output.name in model.shares.values() else float("inf")
            bounds = Bounds() if isinstance(file.model, custom.Model) else Bounds(0, high, low_allowed=False)
            spec = InputSpec(output.name, output.unit, output.label, bounds, medium=output.medium)
            found[output.name] = tuple(sorted({values.read(level, spec).value for level in levels}))
    problems.raise_all()
    return found


def output_name(key: str, names: list[str]) -> str:
    by_lower_case = {name.lower(): name for name in names}
    if key not in by_lower_case:
        raise InputError(f"{key} is not an output of this model; {suggest(key, names)}")
    return by_lower_case[key]


def wanted_outputs(settings: schema.Settings, model: Declaration, place: str) -> tuple[str, ...]:
    names = [*model.outputs, *([model.time_course.name] if model.time_course else [])]
    if settings.outputs is None:
        return tuple(names)
    with at(f"{place}, [analysis] outputs"):
        wanted = {output_name(key, names) for key in settings.outputs}
        if wanted.isdisjoint(model.outputs):
            raise InputError(f"{listed(wanted)} comes beside an output; add one, such as {model.main_output}")
    return tuple(name for name in names if name in wanted)

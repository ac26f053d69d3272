"""From a scenario's model, options, receptors and thresholds to a declaration."""

import re
from collections.abc import Mapping
from typing import Any

from fugunc import limits
from fugunc.errors import InputError, Problems, at
from fugunc.messages.phrases import listed, shown, suggest
from fugunc.messages.problems import Place, Problem
from fugunc.models import custom, wildlife
from fugunc.models.catalogue import MODELS, BuiltIn, model_named
from fugunc.models.declaration import Bounds, Declaration, InputSpec, ModelError
from fugunc.models.food_web.diets import DIET_TOLERANCE, adds_up
from fugunc.reading import text, values
from fugunc.scenario import schema

_WEIGHT = InputSpec("weight", "g", "")
_INTAKE = InputSpec("intake_fraction", "", "", Bounds(0, 10, low_allowed=False))
_SHARE = InputSpec("diet", "", "", Bounds(0, 1))


def declare(file: schema.ScenarioFile, place: str) -> Declaration:
    if isinstance(file.model, custom.Model):
        _options(file, "a model of your own", built_in=None, place=place)
        with at(Place(f"{place}, model", ("model",), "model")):
            return _own_model(file.model)
    name = model_named(file.model)
    if name not in MODELS:
        raise InputError(
            "there is no such model",
            code="unknown-model",
            remedy=suggest(name, MODELS),
            place=Place(f"{place}, model = {shown(file.model)}", ("model",), "model"),
        )
    model = MODELS[name]
    chosen = _options(file, name, built_in=model, place=place)
    return model.with_defaults(**chosen)


def _own_model(model: custom.Model) -> Declaration:
    try:
        return custom.declare(model)
    except ModelError as error:
        raise InputError.of(error.problems) from None


def _options(file: schema.ScenarioFile, model: str, built_in: BuiltIn | None, place: str) -> dict[str, Any]:
    """What [options] and [[receptors]] choose."""
    problems = Problems()
    choices = built_in.options if built_in else {}
    chosen = {}
    for key, value in file.options.items():
        with problems.at(Place(f"{place}, [options] {key} = {shown(value)}", ("options", key), key)):
            if key != "benchmark":
                chosen[key] = _option(key, value, choices, model)
    if file.receptors and built_in and built_in.has_receptors:
        with problems.at():
            chosen["receptors"] = _receptors(file.receptors, built_in, place)
    elif file.receptors:
        problem = Problem("unused-receptors", f"{model} has no receptors", "remove them", subject="receptors")
        problems.append(problem.at(Place(f"{place}, [[receptors]]", ("receptors",))))
    problems.raise_all()
    return chosen


def other_forms(file: schema.ScenarioFile) -> tuple[tuple[str, str], ...]:
    """Each rival of the equations that were chosen, as an option and its choice."""
    if isinstance(file.model, custom.Model):
        return ()
    name = model_named(file.model)
    choices = MODELS[name].options
    rivals = []
    for key in MODELS[name].forms:
        default = choices[key][0]
        chosen = _option(key, file.options.get(key, default), choices, name)
        rivals += [(key, str(choice)) for choice in choices[key] if choice != chosen]
    return tuple(rivals)


def _option(key: str, value: object, choices: Mapping[str, tuple[Any, ...]], model: str) -> Any:
    if key not in choices:
        raise InputError(f"not an option of {model}", code="unknown-key", remedy=suggest(key, [*choices, "benchmark"]))
    spelt = {text.as_choice(str(choice)): choice for choice in choices[key]}
    word = text.as_choice(text.tidy(str(value)))
    if word not in spelt:
        words = [str(choice).lower() for choice in choices[key]]
        raise InputError("not a choice", code="unknown-choice", remedy=suggest(word, words), names=words)
    return spelt[word]


def _receptors(written: list[schema.ReceptorSection], model: BuiltIn, place: str) -> list[wildlife.Receptor]:
    problems = Problems()
    receptors: dict[str, wildlife.Receptor] = {}
    for number, each in enumerate(written, 1):
        with problems.at(Place(f"{place}, [[receptors]] {number}", ("receptors", str(number)), each.name)):
            label = text.read_name(each.name)
            # It becomes part of the outputs' names, which netCDF and file names must hold.
            name = re.sub(r"[\W_]+", "_", label.lower())[:40].strip("_") or f"receptor_{number}"
            if name in receptors:
                cause = f"two receptors would both be called {name} in the results"
                raise InputError(cause, code="duplicate-name", remedy="rename one")
            receptors[name] = _receptor(each, name, label, model)
    problems.raise_all()
    return list(receptors.values())


def _receptor(written: schema.ReceptorSection, name: str, label: str, model: BuiltIn) -> wildlife.Receptor:
    taxon = written.taxon.strip().lower()
    if taxon not in wildlife.ALLOMETRY:
        remedy = suggest(taxon, wildlife.ALLOMETRY)
        cause = f"there is no taxon {shown(written.taxon)}"
        raise InputError(cause, code="unknown-choice", remedy=remedy, subject="taxon", names=wildlife.ALLOMETRY)
    if taxon not in model.taxa:
        raise InputError(
            f"this model has no equations for the taxon {taxon}",
            code="unknown-choice",
            remedy=f"use {listed(model.taxa, 'or')}",
            subject="taxon",
            names=model.taxa,
        )
    with at(Place(f"weight = {shown(written.weight)}", subject="weight")):
        weight = values.read(written.weight, _WEIGHT).value
    intake = None
    if written.intake_fraction is not None:
        with at(Place(f"intake_fraction = {shown(written.intake_fraction)}", subject="intake_fraction")):
            intake = values.read(written.intake_fraction, _INTAKE).value
    label = label.replace("_", " ").strip() or name
    if name == f"{taxon}_{weight:g}g":
        label = f"{weight:g} g {taxon}"
    return wildlife.Receptor(name, label, taxon, weight, intake, _diet(written.diet, model.foods))


def _diet(written: Mapping[str, object] | None, foods: tuple[str, ...]) -> tuple[tuple[str, float], ...]:
    if not foods:
        if written is not None:
            raise InputError(
                "this model sets what a receptor eats", code="unused-diet", remedy="remove diet", subject="diet"
            )
        return ()
    if not written:
        raise InputError(
            "it has no diet",
            code="missing-key",
            remedy=f"add one such as diet = {{ {foods[-1]} = 1 }}, with shares of {', '.join(foods)}",
            subject="diet",
            names=["diet"],
        )
    shares = {}
    for food, share in written.items():
        with at(Place(f"diet, {food} = {shown(share)}", subject="diet")):
            if food not in foods:
                raise InputError(
                    "not a food of a receptor", code="unknown-choice", remedy=suggest(food, foods), names=foods
                )
            shares[food] = values.read(share, _SHARE).value
    total = sum(shares.values())
    if not adds_up(total):
        raise InputError(
            f"the shares of its diet add up to {total:g}",
            code="diet-not-whole",
            remedy=f"make them add up to 1, within {DIET_TOLERANCE}",
            subject="diet",
        )
    return tuple(shares.items())


def thresholds(file: schema.ScenarioFile, model: Declaration, place: str) -> dict[str, tuple[float, ...]]:
    found = {name: output.thresholds for name, output in model.outputs.items()}
    problems = Problems()
    for key, written in file.thresholds.items():
        with problems.at(Place(f"{place}, [thresholds] {key} = {shown(written)}", ("thresholds", key), key)):
            output = model.outputs[output_name(key, list(model.outputs))]
            levels = written if isinstance(written, list) else [written]
            if len(levels) > limits.THRESHOLDS:
                cause = f"more than the limit of {limits.THRESHOLDS} levels"
                raise InputError(cause, code="over-limit", remedy="give fewer")
            bounds = _bounds_of_level(output.name, file, model)
            spec = InputSpec(output.name, output.unit, output.label, bounds, medium=output.medium)
            found[output.name] = tuple(sorted({values.read(level, spec).value for level in levels}))
    problems.raise_all()
    return found


def _bounds_of_level(output: str, file: schema.ScenarioFile, model: Declaration) -> Bounds:
    """A built-in output is above 0, and a share is at most 1."""
    if isinstance(file.model, custom.Model):
        return Bounds()
    if output in model.shares.values():
        return Bounds(0, 1, low_allowed=False)
    return Bounds(0, low_allowed=False)


def output_name(key: str, names: list[str]) -> str:
    by_lower_case = {name.lower(): name for name in names}
    if key not in by_lower_case:
        raise InputError(
            f"{key} is not an output of this model", code="unknown-output", remedy=suggest(key, names), subject=key
        )
    return by_lower_case[key]


def wanted_outputs(settings: schema.Settings, model: Declaration, place: str) -> tuple[str, ...]:
    names = list(model.outputs)
    if model.time_course:
        names.append(model.time_course.name)
    if settings.outputs is None:
        return tuple(names)
    with at(Place(f"{place}, [analysis] outputs", ("analysis", "outputs"), "outputs")):
        wanted = {output_name(key, names) for key in settings.outputs}
        if wanted.isdisjoint(model.outputs):
            raise InputError(
                f"{listed(wanted)} comes beside an output",
                code="missing-output",
                remedy=f"add one, such as {model.main_output}",
            )
    return tuple(name for name in names if name in wanted)

"""Gives a draft another model. Its values stay, and the form lists those that the new model does not take."""

from typing import Any

from fugunc.errors import InputError
from fugunc.explore import counted_levels
from fugunc.explore.drafts import Draft
from fugunc.messages.phrases import listed
from fugunc.models.catalogue import MODELS
from fugunc.models.declaration import Declaration
from fugunc.scenario import model_choice, schema


def change(draft: Draft, name: str) -> None:
    taken = (*MODELS[name].options, "benchmark")
    content, earlier = draft.content, draft.model
    content["model"] = name

    # No form can be made of a model with options or receptors that it refuses, so those cannot wait to be removed.
    removed = []
    options = content.get("options", {})
    for key in [key for key in options if key not in taken]:
        removed.append(f"the choice “{str(options.pop(key)).lower()}” for {key.replace('_', ' ')}")
    try:
        model = _declared(content)
    except InputError:
        removed += [f"the animal {receptor['name']}" for receptor in content.pop("receptors")]
        model = _declared(content)
    removed += _remove_unknown_outputs(draft, model, earlier)

    draft.in_front = None
    draft.base_loads = None
    draft.slider = 0.0
    if removed:
        draft.remark = f"Removed, as this model has no place for them: {listed(removed)}."


def _declared(content: dict[str, Any]) -> Declaration:
    chosen = {key: content[key] for key in ("model", "options", "receptors") if key in content}
    return model_choice.declare(schema.validate(schema.ScenarioFile, chosen, ""), "")


def _remove_unknown_outputs(draft: Draft, model: Declaration, earlier: Declaration) -> list[str]:
    known = {name for name, output in model.outputs.items() if output.levels}
    for output in model.outputs.values():
        known.update(level.name.lower() for level in output.levels)
    removed = []
    for key, counted in (("leave_out", True), ("include", False)):
        for name in counted_levels.named(draft, key):
            if name not in known:
                counted_levels.count(draft, name, counted)
                label = earlier.outputs[name].label if name in earlier.outputs else name
                removed.append(f"your choice of whether “{label}” counts")
    wanted = draft.content.get("analysis", {}).get("outputs", [])
    if not set(wanted if isinstance(wanted, list) else [wanted]) <= model.outputs.keys():
        del draft.content["analysis"]["outputs"]
        removed.append("the list of the results to compute")
    return removed

"""The ticks that say which outputs and levels of concern count in the overall verdict."""

from dataclasses import dataclass

from fugunc.explore.drafts import Draft
from fugunc.messages.words import exact
from fugunc.models.declaration import Level, OutputSpec


@dataclass
class Tick:
    name: str  # as the goal has it
    label: str
    help: str
    counts: bool


def named(draft: Draft, key: str) -> list[str]:
    """What the goal has under ``leave_out`` or ``include``."""
    written = draft.content.get("goal", {}).get(key, [])
    return [str(name).strip().lower() for name in (written if isinstance(written, list) else [written])]


def _levels(draft: Draft, output: OutputSpec) -> list[Level]:
    thresholds = draft.scenario.thresholds[output.name] if draft.scenario else output.thresholds
    return [output.level_at(value) for value in thresholds]


def _outputs(draft: Draft) -> list[OutputSpec]:
    """Those with a level that are assessed or named; all that have a level, until the form is complete."""
    with_level = [output for output in draft.model.outputs.values() if _levels(draft, output)]
    if not draft.scenario:
        return with_level
    shown = {*named(draft, "leave_out"), *named(draft, "include")}
    for case in draft.scenario.cases:
        shown.update(case.outputs)
    return [output for output in with_level if output.name in shown]


def of_outputs(draft: Draft) -> list[Tick]:
    ticks = []
    for output in _outputs(draft):
        levels = "; ".join(f"{exact(level.value)} ({level.name})" for level in _levels(draft, output))
        words = f"Judged against {levels}."
        counts = output.name not in named(draft, "leave_out")
        if output.caveat:
            words += " It is a poor guide, so it counts only if you tick it."
            counts = counts and output.name in named(draft, "include")
        ticks.append(Tick(output.name, output.label, words, counts))
    return ticks


def of_levels(draft: Draft) -> list[Tick]:
    labels: dict[str, str] = {}
    for output in _outputs(draft):
        labels |= {level.name.lower(): level.name for level in _levels(draft, output)}
    # One that is left out keeps its tick, also while no assessed output has it.
    labels |= {name: name for name in named(draft, "leave_out") if name not in (*labels, *draft.model.outputs)}
    words = "This level, for each ticked result that has it."
    return [Tick(name, label, words, name not in named(draft, "leave_out")) for name, label in labels.items()]


def count(draft: Draft, name: str, counts: bool) -> None:
    output = draft.model.outputs.get(name)
    only_on_request = bool(output and output.caveat)
    belongs = {"leave_out": not counts and not only_on_request, "include": counts and only_on_request}
    for key, is_listed in belongs.items():
        names = [each for each in named(draft, key) if each != name]
        if is_listed:
            names.append(name)
        goal = draft.content.setdefault("goal", {})
        if names:
            goal[key] = names
        else:
            goal.pop(key, None)

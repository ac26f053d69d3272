"""The protection goal that each output and level is judged against."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from fugunc import limits
from fugunc.errors import InputError, at
from fugunc.messages.phrases import listed, shown, suggest
from fugunc.messages.problems import Place
from fugunc.models.declaration import Declaration
from fugunc.scenario import schema

DEFAULT_CHANCE = 0.05
_OUTER_SAMPLES = 4096  # the verdict then rests on these draws alone
_FEWEST_SITES = 4  # on either side of the share, among the inner samples
_ENOUGH_SITES = 16  # the same, for the defaults
_COSTLY_INNER_SAMPLES = 8192  # the defaults go beyond this only for the fewest sites


@dataclass(frozen=True)
class Goal:
    needed: float = 1 - DEFAULT_CHANCE  # of p_met
    share: float | None = None  # None for a goal on the pooled chance
    stated: bool = False
    not_counted: frozenset[tuple[str, float]] = (
        frozenset()
    )  # the outputs and levels that the overall verdict leaves out

    def counts(self, output: str, threshold: float) -> bool:
        return (output, threshold) not in self.not_counted


def read(
    written: schema.GoalSection | None, model: Declaration, thresholds: Mapping[str, Sequence[float]], place: Place
) -> Goal:
    written = written or schema.GoalSection.model_validate({})
    goal = _chances(written, place)
    with at(place):
        return replace(goal, not_counted=_not_counted(written, model, thresholds))


def _not_counted(
    written: schema.GoalSection, model: Declaration, thresholds: Mapping[str, Sequence[float]]
) -> frozenset[tuple[str, float]]:
    level_names = {}
    for name, values in thresholds.items():
        for value in values:
            level_names[name, value] = model.outputs[name].level_at(value).name.lower()
    outputs = list(dict.fromkeys(name.lower() for name, _ in level_names))
    _check_names("leave_out", written.leave_out, [*outputs, *dict.fromkeys(level_names.values())])
    _check_names("include", written.include, outputs)
    if both := [name for name in written.include if name in written.leave_out]:
        cause = f"{listed(both)} is under both include and leave_out"
        raise InputError(cause, code="given-twice", remedy="keep it under one", subject=both[0])

    found = set()
    for (name, value), level_name in level_names.items():
        left_out = name.lower() in written.leave_out or level_name in written.leave_out
        poor_guide = bool(model.outputs[name].caveat) and name.lower() not in written.include
        if left_out or poor_guide:
            found.add((name, value))
    return frozenset(found)


def _check_names(key: str, names: Sequence[str], choices: Sequence[str]) -> None:
    what = "an output with a level of concern" + (", nor the name of a level" if key == "leave_out" else "")
    for name in names:
        if name not in choices:
            remedy = suggest(name, choices)
            raise InputError(
                f"{shown(name)} is not {what}", code="unknown-output", remedy=remedy, subject=key, place=key
            )


def _chances(written: schema.GoalSection, place: Place) -> Goal:
    if written.chance is None and written.share is None and written.confidence is None:
        return Goal()
    if written.chance is not None and written.share is None and written.confidence is None:
        return Goal(needed=1 - written.chance, stated=True)
    if written.chance is None and written.share is not None and written.confidence is not None:
        return Goal(needed=written.confidence, share=written.share, stated=True)
    raise InputError(
        "these keys do not make one goal",
        code="unclear-goal",
        remedy="give either chance = 0.05, or both share = 0.1 and confidence = 0.9",
        place=place,
    )


def settings_for(goal: Goal, settings: schema.Settings, place: Place) -> schema.Settings:
    """A goal on a share needs a finer nested run than the defaults give."""
    if goal.share is None:
        return settings
    stated = settings.model_fields_set
    smaller_side = min(goal.share, 1 - goal.share)
    fewest = math.ceil(_FEWEST_SITES / smaller_side)
    allowed = settings.inner_samples if "inner_samples" in stated else limits.NESTED_SAMPLES
    if fewest > allowed:
        raise InputError(
            f"a share of {goal.share:g} takes at least {fewest:,} inner_samples to see",
            code="too-few-draws",
            remedy="raise them under [analysis], or the share",
            subject="share",
            place=place,
        )
    enough = min(math.ceil(_ENOUGH_SITES / smaller_side), _COSTLY_INNER_SAMPLES)
    next_power_of_two = 1 << (max(fewest, enough) - 1).bit_length()
    finer = {"outer_samples": _OUTER_SAMPLES, "inner_samples": max(settings.inner_samples, next_power_of_two)}
    return settings.model_copy(update={key: value for key, value in finer.items() if key not in stated})

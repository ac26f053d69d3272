"""The protection goal that each output and level is judged against."""

import math
from dataclasses import dataclass

from fugunc import limits
from fugunc.errors import InputError
from fugunc.problems import Place
from fugunc.scenario import schema

DEFAULT_CHANCE = 0.05
_OUTER_SAMPLES = 4096  # the verdict then rests on these draws alone
_FEWEST_SITES = 4  # on either side of the share, among the inner samples


@dataclass(frozen=True)
class Goal:
    needed: float = 1 - DEFAULT_CHANCE  # of p_met
    share: float | None = None  # None for a goal on the pooled chance
    stated: bool = False


def read(written: schema.GoalSection | None, place: Place) -> Goal:
    if written is None:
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
    fewest = math.ceil(_FEWEST_SITES / min(goal.share, 1 - goal.share))
    allowed = settings.inner_samples if "inner_samples" in stated else limits.NESTED_SAMPLES
    if fewest > allowed:
        raise InputError(
            f"a share of {goal.share:g} takes at least {fewest:,} inner_samples to see",
            code="too-few-draws",
            remedy="raise them under [analysis], or the share",
            subject="share",
            place=place,
        )
    next_power_of_two = 1 << (fewest - 1).bit_length()
    finer = {"outer_samples": _OUTER_SAMPLES, "inner_samples": max(settings.inner_samples, next_power_of_two)}
    return settings.model_copy(update={key: value for key, value in finer.items() if key not in stated})

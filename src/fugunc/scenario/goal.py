"""The protection goal that each output and level is judged against."""

import math
from dataclasses import dataclass

from fugunc import limits
from fugunc.errors import InputError, at
from fugunc.scenario import schema

DEFAULT_CHANCE = 0.05
_OUTER_SAMPLES = 4096  # the verdict then rests on these draws alone
_FEWEST_SITES = 4  # on either side of the share, among the inner samples


@dataclass(frozen=True)
class Goal:
    needed: float = 1 - DEFAULT_CHANCE  # of p_met
    share: float | None = None  # None for a goal on the pooled chance
    stated: bool = False


def read(written: schema.GoalSection | None, place: str) -> Goal:
    if written is None:
        return Goal()
    with at(f"{place}, [goal]"):
        if written.chance is not None and written.share is None and written.confidence is None:
            return Goal(1 - written.chance, stated=True)
        if written.chance is None and written.share is not None and written.confidence is not None:
            return Goal(written.confidence, written.share, stated=True)
        raise InputError("give either chance = 0.05, or both share = 0.1 and confidence = 0.9")


def settings_for(goal: Goal, settings: schema.Settings, place: str) -> schema.Settings:
    """A goal on a share needs a finer nested run than the defaults give."""
    if goal.share is None:
        return settings
    fewest = math.ceil(_FEWEST_SITES / min(goal.share, 1 - goal.share))
    if fewest > (settings.inner_samples if "inner_samples" in settings.model_fields_set else limits.NESTED_SAMPLES):
        raise InputError(
            f"{place}, [goal]: a share of {goal.share:g} takes at least {fewest:,} inner_samples to see; raise "
            "them under [analysis], or the share"
        )
    finer = {
        "outer_samples": _OUTER_SAMPLES,
        "inner_samples": max(settings.inner_samples, 1 << (fewest - 1).bit_length()),
    }
    return settings.model_copy(
        update={key: value for key, value in finer.items() if key not in settings.model_fields_set}
    )

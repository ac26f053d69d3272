"""Warns where the treated area, which sets only the load, is out of step with the sizes that take that load."""

from collections.abc import Iterator, Mapping

from fugunc.messages.problems import Problem
from fugunc.models.declaration import CaseFacts
from fugunc.models.fugacity.environment import Environment

_TOLERANCE = 1.05  # lets through sizes that were rounded to two digits


def advice(environment: Environment, case: CaseFacts) -> Iterator[Problem]:
    if "area" not in case.in_use:
        return
    volumes = list(dict.fromkeys(each.volume for each in environment.at_equilibrium if each.volume in case.in_use))
    contacts = [name for name in environment.contact_areas if name in case.in_use]
    defaults = {spec.name: spec.default for spec in environment.inputs if spec.default}
    scale = {name: case.screening[name] / defaults[name] for name in ("area", *volumes, *contacts)}
    resized = _differs(scale["area"])

    apart = {name: ratio for name in volumes if _differs(ratio := scale[name] / scale["area"])}
    forgotten = any(name not in case.given for name in apart)
    # One volume of its own is a choice, such as deeper water. In a place of the default size so are two: a pond.
    if (len(apart) > 1 or forgotten) if resized else len(apart) > 2:
        which = "the volumes" if len(apart) == len(volumes) else ", ".join(apart)
        yield Problem(
            code="size-out-of-step",
            cause=f"area is out of step with {which}, so the load is {_effect(apart)}",
            remedy=f"area sets only the amount applied, so scale it together with {', '.join(volumes + contacts)}",
            subject="area",
            names=(*volumes, *contacts),
            plain=f"The treated area is out of step with {case.in_words(*apart)}, so the load is {_effect(apart)}.",
        )
    for name in contacts if resized else ():
        ratio = scale[name] / scale["area"]
        if _differs(ratio) and _differs(scale[name] / scale[environment.contact_areas[name]]):
            speed = "fast" if ratio > 1 else "slow"
            yield Problem(
                code="size-out-of-step",
                cause=f"{name} is out of step with area, so transfer across it is too {speed} for a place of this size",
                remedy="scale it with area",
                subject=name,
                plain=f"The treated area is out of step with {case.in_words(name)}, so transfer across that "
                f"is too {speed} for a place of this size.",
            )
    if "area" in case.varied:
        yield Problem(
            code="varied-area",
            cause="area has a distribution, but sets only the amount applied: the load is diluted in the draws where "
            "it is small for the volumes, and concentrated where it is large",
            remedy="to vary the load, vary application_rate",
            subject="area",
            names=("application_rate",),
            plain="The treated area varies, but sets only the amount applied. The load is diluted in "
            "the draws where the area is small for the volumes, and concentrated where it is "
            "large.",
        )


def _differs(ratio: float) -> bool:
    return not 1 / _TOLERANCE <= ratio <= _TOLERANCE


def _effect(ratios: Mapping[str, float]) -> str:
    """``ratios`` has each volume over the one that would go with the area."""
    if min(ratios.values()) > 1:
        return "diluted"
    return "concentrated" if max(ratios.values()) < 1 else "diluted by the larger and concentrated by the smaller"

"""Level IV: where each dose starts. Shares of it may land straight on water or soil, and the rest is in air."""

from collections.abc import Mapping, Sequence

import numpy as np

from fugunc.messages.problems import Problem
from fugunc.models import ranges
from fugunc.models.declaration import Array, Bounds, InputSpec, ModelError, Plausible, Quantity, Refinement, Step, step

_ROUND_OFF = 1e-12  # of shares that add up to 1

_SHARES = {
    surface: InputSpec(
        f"spray_to_{surface}",
        "",
        f"Spray fraction landing on {surface}",
        Bounds(0, 1),
        default=0.0,
        meaning=f"Share of each dose that starts in {surface} and not in air; it does not follow the areas",
        plausible=Plausible(0, 1, ranges.JUDGEMENT),
    )
    for surface in ("water", "soil")
}
_IN_AIR = Quantity("spray_to_air", "", "Spray fraction starting in air")
LANDING = Quantity("landing", "", "Where each dose starts")
ALL_IN_AIR = "Each dose starts in the air, all at once. None falls straight on water."
REFINEMENT = Refinement(
    _IN_AIR.name,
    "Where spray fractions are given, those shares of each dose start where they land, and the "
    "rest starts in the air, all at once. The shares do not follow the areas.",
    instead_of=ALL_IN_AIR,
)


def inputs(compartments: Sequence[str]) -> list[InputSpec]:
    return [share for surface, share in _SHARES.items() if surface in compartments]


def refused(compartments: Sequence[str]) -> dict[str, Problem]:
    if "soil" in compartments:
        return {}
    name = _SHARES["soil"].name
    cause = f"this environment has no soil at Level IV, only {', '.join(compartments)}"
    return {name: Problem("refused-input", cause, 'remove it, or choose environment = "eqc" under [options]', name)}


def is_given(given: Mapping[str, float]) -> bool:
    return any(share.name in given for share in _SHARES.values())


def share_in_air(*landed: Array) -> Array:
    """The share of a dose that is left for the air, from the shares that land on water and soil."""
    left = 1 - sum(landed[1:], landed[0])
    if np.any(left < -_ROUND_OFF):
        raise ModelError(
            f"spray_to_water and spray_to_soil add up to {1 - np.min(left):.12g}, which is more than the whole dose",
            code="impossible-state",
            remedy="lower them, or narrow their distributions with max, so that their sum is at most 1",
            subject="spray_to_water",
        )
    return np.maximum(left, 0)


def steps(compartments: Sequence[str]) -> list[Step]:
    """They give the landing: each share of a dose, by the place of its compartment in the network."""
    air = compartments.index("air")
    surfaces = [surface for surface in _SHARES if surface in compartments]
    landed = [_SHARES[surface].name for surface in surfaces]
    places = [air, *map(compartments.index, surfaces)]

    def split(*shares: Array) -> dict[int, Array]:
        """The share in air, and then those that land, each at its place."""
        return dict(zip(places, shares, strict=True))

    def all_in_air() -> dict[int, Array]:
        """The whole dose."""
        return {air: np.ones(())}

    return [
        step(_IN_AIR, share_in_air, " − ".join(["1", *landed]), landed, applies=is_given),
        step(LANDING, split, formula="", needs=[_IN_AIR.name, *landed]),
        step(LANDING, all_in_air, formula=""),
    ]

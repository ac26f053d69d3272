"""What lies on the ground, and how many LD50s that is on a square foot."""

from collections.abc import Mapping
from functools import partial

from fugunc.messages.problems import Problem
from fugunc.models import chemical, wildlife
from fugunc.models.declaration import OutputSpec, Quantity, Refinement, Refusal, Step, step
from fugunc.models.equations.foliar import (
    SQUARE_FOOT,
    banded_surface_load,
    broadcast_surface_load,
    highest_rate,
    ld50s_per_square_foot,
    seed_surface_load,
)
from fugunc.models.foliar.inputs import BAND_WIDTH, ROW_SPACING
from fugunc.models.wildlife import Receptor

SURFACE_LOAD = OutputSpec("surface_load", "mg/m2", "Load on the surface", linear=True)
_HIGHEST_RATE = Quantity("highest_rate", "kg/ha", "Highest single rate")
_ROUND_OFF = 1e-9  # of widths in different units


def _from_rate(rate: str, repeated: bool) -> list[Step]:
    def applies(given: Mapping[str, float]) -> bool:
        return chemical.repeated(given) == repeated

    def applies_in_bands(given: Mapping[str, float]) -> bool:
        return applies(given) and BAND_WIDTH.name in given

    banded = step(
        SURFACE_LOAD,
        banded_surface_load,
        f"100 × {rate} × row_spacing / band_width × (1 − incorporated_fraction)",
        [rate, "row_spacing", "band_width", "incorporated_fraction"],
        applies=applies_in_bands,
        caution="The application rate is per area of the whole field, and all of it lands in the bands. The bands "
        "raise only the load on the surface and the area RQs.",
    )
    broadcast = step(
        SURFACE_LOAD,
        broadcast_surface_load,
        f"100 × {rate} × (1 − incorporated_fraction)",
        [rate, "incorporated_fraction"],
        applies=applies,
    )
    return [banded, broadcast]


FROM_RATE = (
    step(_HIGHEST_RATE, highest_rate, "max(first_application_rate, application_rate × min(1, applications − 1))"),
    *_from_rate("first_application_rate", repeated=False),
    *_from_rate(_HIGHEST_RATE.name, repeated=True),
)
FROM_SEED = step(SURFACE_LOAD, seed_surface_load, "seed_concentration × seeding_rate / 10000")
REFINEMENT = Refinement(
    SURFACE_LOAD.name,
    "An area RQ is the number of LD50s that one application leaves on a square foot. It is an index, and no dose.",
)


def area_quotient(receptor: Receptor) -> Step:
    rq = OutputSpec(
        f"rq_{receptor.name}_acute_area",
        "",
        f"{receptor.label}, acute area RQ",
        wildlife.LEVELS["acute"],
        linear=True,
        longest_mean=1,
        risk=("acute", f"{receptor.taxon}s"),
        grid=("Acute area RQ", receptor.label, "Treated ground"),
    )
    ld50 = f"ld50_{receptor.name}"
    return step(
        rq,
        partial(ld50s_per_square_foot, body_weight=receptor.weight),
        f"surface_load × {SQUARE_FOOT} / ({ld50} × {receptor.weight:g} / 1000)",
        [SURFACE_LOAD.name, ld50],
    )


def _one_width_alone(width: str, other: str) -> Refusal:
    return Refusal(
        needs=(),
        applies=lambda given: width in given and other not in given,
        broken=lambda: True,
        problem=Problem(
            "missing-input",
            f"{width} is given without {other}, and a band needs both",
            f"give {other} too, or remove {width} if the whole field is treated",
            subject=width,
            names=(other,),
        ),
    )


REFUSALS = (
    _one_width_alone(ROW_SPACING.name, BAND_WIDTH.name),
    _one_width_alone(BAND_WIDTH.name, ROW_SPACING.name),
    Refusal(
        needs=(BAND_WIDTH.name, ROW_SPACING.name),
        applies=lambda given: True,
        broken=lambda band, row: band > row * (1 + _ROUND_OFF),
        problem=Problem(
            "impossible-state",
            "band_width is above row_spacing, but a band cannot be wider than its row",
            "check both values and their units, and keep any distribution of band_width below row_spacing",
            subject=BAND_WIDTH.name,
        ),
    ),
)

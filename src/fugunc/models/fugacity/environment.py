"""What an environment tells the network. It is data: the solvers are in network.py and kinetics.py."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fugunc.models import ranges
from fugunc.models.declaration import (
    FRACTION,
    POSITIVE,
    Advice,
    Bounds,
    InputSpec,
    Ordering,
    Plausible,
    Quantity,
    Step,
    step,
)
from fugunc.models.equations.capacities import solids_capacity, water_capacity

CAPACITY_UNIT = "mol/(m3 atm)"


@dataclass(frozen=True)
class Compartment:
    """Names the quantities that describe it."""

    name: str
    volume: str
    capacity: str
    residence_time: str | None = None  # in days; None where nothing flows out


@dataclass(frozen=True)
class Environment:
    """Its steps must also give z_air and z_water, and its inputs each solid's organic carbon."""

    title: str
    inputs: tuple[InputSpec, ...]
    steps: tuple[Step, ...]
    at_equilibrium: tuple[Compartment, ...]  # Levels I and II
    connected: tuple[Compartment, ...]  # Levels III and IV
    transfers: Mapping[tuple[str, str], str]  # (origin, destination): the quantity that holds its D
    days_per_time_unit: float  # of the D values
    carried_by_water: tuple[str, ...]  # phases at the water's fugacity where they are no compartment
    contact_areas: Mapping[str, str] = field(default_factory=dict)  # each with the volume that lies under it
    advice: tuple[Advice, ...] = ()
    assumptions: tuple[str, ...] = ()
    orderings: tuple[Ordering, ...] = ()


def words(compartment: str) -> str:
    return compartment.replace("_", " ")


def capacity(phase: str) -> Quantity:
    return Quantity(f"z_{phase}", CAPACITY_UNIT, f"Fugacity capacity of {words(phase)}")


def constant(
    name: str,
    unit: str,
    default: float,
    label: str = "",
    *,
    bounds: Bounds | None = None,
    meaning: str = "",
    medium: str = "",
    source: str = "",
    given_caution: str = "",
    plausible: Plausible | None = None,
) -> InputSpec:
    """An input that describes the environment. Without ``bounds`` it is positive, or a fraction if it has no unit."""
    label = label or words(name).capitalize()
    bounds = bounds or (POSITIVE if unit else FRACTION)
    return InputSpec(
        name,
        unit,
        label,
        bounds,
        default=default,
        meaning=meaning,
        medium=medium,
        default_source=source,
        given_caution=given_caution,
        plausible=plausible,
    )


def transport_constant(
    name: str, unit: str, default: float, label: str = "", *, source: str = "", given_caution: str = ""
) -> InputSpec:
    return constant(
        name, unit, default, label, source=source, given_caution=given_caution, plausible=ranges.around(default)
    )


def solid_phase(name: str) -> Step:
    needs = ["koc", f"{name}_organic_carbon", f"{name}_density", "z_water"]
    return step(capacity(name), solids_capacity, " × ".join(needs), needs)


Z_WATER = step(capacity("water"), water_capacity, "1 / henry")

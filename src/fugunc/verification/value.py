"""One published value beside ours."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fugunc.scenario.load import load


@dataclass(frozen=True)
class Erratum:
    """A known cause of a difference. It excuses only the value that it leads to."""

    cause: str
    corrected: float
    factor: float


@dataclass(frozen=True)
class Value:
    source: str
    item: str
    printed: float
    ours: float
    digits: int = 0  # ours must round to the printed value at so many significant digits,
    factor: float = 1.0  # or else lie within this factor of it
    erratum: Erratum | None = None

    @property
    def rounds_to_printed(self) -> bool:
        if not self.digits:
            return False
        # A value on the very edge may have been rounded either way.
        return any(
            float(f"{self.ours * nudge:.{self.digits - 1}e}") == self.printed for nudge in (1 - 1e-12, 1 + 1e-12)
        )

    @property
    def agrees(self) -> bool:
        return self.rounds_to_printed or _within(self.ours, self.printed, self.factor)

    @property
    def accepted(self) -> bool:
        return self.agrees or bool(self.erratum and _within(self.ours, self.erratum.corrected, self.erratum.factor))

    @property
    def verdict(self) -> str:
        if self.rounds_to_printed:
            return "agrees"
        if self.agrees:
            margin = f"{100 * (self.factor - 1):.2g}%" if self.factor < 1.2 else f"a factor of {self.factor:g}"
            return f"agrees within {margin}"
        return self.erratum.cause if self.erratum and self.accepted else "DIFFERS"


def summary(values: Sequence[Value]) -> str:
    """How many values have each kind of verdict. Each is counted once."""
    rounding = sum(each.rounds_to_printed for each in values)
    agreeing = sum(each.agrees for each in values)
    accepted = sum(each.accepted for each in values)
    return (
        f"{len(values)} values: {rounding} agree to the printed digits, "
        f"{agreeing - rounding} agree only within a factor or a percentage, "
        f"{accepted - agreeing} differ for a known cause, {len(values) - accepted} DIFFER"
    )


def _within(ours: float, expected: float, factor: float) -> bool:
    return ours > 0 and abs(math.log(ours / expected)) <= math.log(factor)


def screened(source: Any) -> dict[str, Mapping[str, float]]:
    """Every quantity of every case."""
    return {case.name: case.screening for case in load(source).cases}

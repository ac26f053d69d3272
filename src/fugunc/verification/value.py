"""One published value beside ours."""

import math
from collections.abc import Mapping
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
    def agrees(self) -> bool:
        if not self.digits:
            return _within(self.ours, self.printed, self.factor)
        # A value on the very edge may have been rounded either way.
        return any(
            float(f"{self.ours * nudge:.{self.digits - 1}e}") == self.printed for nudge in (1 - 1e-12, 1 + 1e-12)
        )

    @property
    def accepted(self) -> bool:
        return self.agrees or bool(self.erratum and _within(self.ours, self.erratum.corrected, self.erratum.factor))

    @property
    def verdict(self) -> str:
        if self.agrees:
            if self.digits or self.factor < 1.0001:
                return "agrees"
            margin = f"{100 * (self.factor - 1):.2g}%" if self.factor < 1.2 else f"a factor of {self.factor:g}"
            return f"agrees within {margin}"
        return self.erratum.cause if self.erratum and self.accepted else "DIFFERS"


def _within(ours: float, expected: float, factor: float) -> bool:
    return ours > 0 and abs(math.log(ours / expected)) <= math.log(factor)


def screened(source: Any) -> dict[str, Mapping[str, float]]:
    """Every quantity of every case."""
    return {case.name: case.screening for case in load(source).cases}

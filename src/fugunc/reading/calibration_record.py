"""What a calibration says of itself, in the file that holds its draws.

The record is JSON in the root attribute `calibration`. Its numbers are finite, as JSON has no others.
"""

from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, model_validator

ATTRIBUTE = "calibration"
RESULT_ATTRIBUTE = "calibrations"  # of a run's results: a list, of each calibration that the run read

Chance = Annotated[float, Field(ge=0, le=1)]


class _Stored(BaseModel):
    # A later release may add fields, and its files must still open.
    model_config = ConfigDict(frozen=True, extra="ignore", allow_inf_nan=False)


class Prediction(_Stored):
    """Percentiles of an output at one site, with the variability between sites and without the error of measuring."""

    p5: float
    p50: float
    p95: float


class ObservedTable(_Stored):
    """One table of [[observations]], and how the model compares with it. Every amount is in `unit`."""

    case: str
    output: str
    #: The output in a reader's words, for a run whose model does not have it.
    label: str = ""
    unit: str
    #: A non-detect is here at its limit.
    values: tuple[Annotated[float, Field(gt=0)], ...] = Field(min_length=1)
    #: For each value, whether it is a non-detect.
    nondetects: tuple[bool, ...]
    gsd: float = Field(gt=1)
    source: str = ""
    #: The prior chance of a lower geometric mean than was measured, with the non-detects at their limits.
    p_at_limits: Chance
    #: The same without the non-detects; None where nothing was detected.
    p_detected: Chance | None
    conflicts: bool
    prior: Prediction
    posterior: Prediction

    @model_validator(mode="after")
    def _one_flag_a_value(self) -> Self:
        if len(self.nondetects) != len(self.values):
            raise ValueError("nondetects must have one entry for each value")
        return self


class CalibrationRecord(_Stored):
    """The observations to which a file's draws were calibrated."""

    observations: tuple[ObservedTable, ...] = Field(min_length=1)
    #: Those to which its prior had been calibrated before.
    earlier: tuple[ObservedTable, ...] = ()

    @property
    def value_count(self) -> int:
        return sum(len(table.values) for table in self.observations)


class UsedCalibration(CalibrationRecord):
    """The record with what else its file says, as a run keeps it."""

    file: str
    draws: int
    ess: float
    #: None where the weights were not smoothed.
    pareto_k: float | None
    stages: int


USED_CALIBRATIONS = TypeAdapter(list[UsedCalibration])

"""The spreads that were fitted to measurements. `tools/fit_evidence.py` writes them to evidence.json.

An error is log10(measured) - log10(given or predicted), so a draw is the given value times 10^error.
"""

from functools import cache
from pathlib import Path

from pydantic import BaseModel

FILE = Path(__file__).with_name("evidence.json")


class Errors(BaseModel, frozen=True):
    shares: tuple[float, ...]
    percentiles: tuple[float, ...]  # of the error, at the shares
    bias: float  # its mean
    sd: float
    n: int  # chemicals; 0 for an assumption


class Spread(BaseModel, frozen=True):
    """Of one input whose value has one origin."""

    evidence: str
    input: str
    errors: Errors
    source: str
    assumed: bool  # neither fitted to data nor quoted
    valid: tuple[float, float] | None  # the given values that the data cover, in the input's unit


class Band(BaseModel, frozen=True):
    up_to: float | None  # log Kow; a band includes its lower end, and the last has no upper one
    errors: Errors  # around the trend
    without_kow: float  # the factor on them that takes out what the error of a measured Kow put in


class FishBcf(BaseModel, frozen=True):
    """Of a measured BCF against lipid × Kow. Beyond the trend's ends, the BCF itself is level."""

    lipid: float  # the fraction that the errors are counted against
    trend_log_kow: tuple[float, ...]
    trend_bias: tuple[float, ...]  # straight between these points
    bands: tuple[Band, ...]
    source: str
    valid: tuple[float, float]  # Kow


class Figures(BaseModel, frozen=True):
    spreads: tuple[Spread, ...]
    fish_bcf: FishBcf


@cache
def figures() -> Figures:
    return Figures.model_validate_json(FILE.read_bytes())

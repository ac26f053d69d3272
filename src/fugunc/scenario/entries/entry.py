"""One entry of [uncertainty] or [variability], once it is read and checked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from fugunc.distributions.marginals import Distribution
from fugunc.messages.problems import Place
from fugunc.models.declaration import Array, UnitForm

if TYPE_CHECKING:  # only an entry from data has these, and they are slow to import
    from fugunc.distributions.fitting import ParameterError
    from fugunc.distributions.species_sensitivity import SpeciesFit
    from fugunc.reading.posterior_file import CalibratedVariable

UNCERTAINTY, VARIABILITY = TABLES = ("uncertainty", "variability")
YEARS = "the years"  # names the column that every series draws its year from


@dataclass(frozen=True, eq=False)
class Years:
    """One window of a series."""

    labels: range
    window: int  # days
    return_period: float
    values: Array
    screening: float


@dataclass(frozen=True, eq=False)
class Entry:
    name: str
    table: str
    place: Place
    layer: int  # which file it came from; a later one wins
    from_set: bool
    source: str = ""
    description: str = ""
    written: Mapping[str, object] = field(default_factory=dict)  # with data from a table put in line
    distribution: Distribution | None = None
    around: Callable[[float], Distribution] | None = None  # where it needs the screening value
    statistics: tuple[str, ...] = ()  # that it states, of p5, median, mean and p95
    form: UnitForm | None = None
    parameter_error: "ParameterError | None" = None
    species_fit: "SpeciesFit | None" = None
    posterior_path: Path | None = None
    from_data: bool = False
    assumed: bool = False  # its width is a judgement
    evidence: str = ""  # the kind that its spread was fitted to
    valid: tuple[str, float, float] | None = None  # an input, and the values of it that the evidence covers
    general: "Entry | None" = None  # what was written, where this was made from it for one case
    posterior_file: str = ""  # the fingerprint of its content
    chains: Array | None = None  # to diagnose; a calibration's are shuffled draws, which pass whatever their worth
    calibrated: "CalibratedVariable | None" = None
    years: Years | None = None

    @property
    def paired_by(self) -> str:
        """The column that it shares with a posterior's other variables, or with the other series."""
        return YEARS if self.years else self.posterior_file

    @property
    def as_written(self) -> "Entry":
        return self.general or self

    @property
    def fixed(self) -> bool:
        return self.distribution is None and self.around is None

    @property
    def relative(self) -> bool:
        return self.distribution is not None and self.distribution.relative


def is_assumed(source: str, has_data: bool = False) -> bool:
    """Whether a width or a correlation is an assumption: its author says so, or gives neither a source nor data."""
    return "assum" in source.lower() or not (source.strip() or has_data)

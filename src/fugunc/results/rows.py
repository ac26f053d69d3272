"""One dataclass for each result table. Its fields are the table's columns, in order.

Defining a subclass of Row is all that it takes to have a table stored, written and offered by a Result.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, ClassVar, TypeVar

from fugunc.estimators import goal
from fugunc.messages.doubts import Doubt
from fugunc.messages.phrases import printable
from fugunc.messages.problems import Problem

T = TypeVar("T")
KEY, INTERNAL = "key", "internal"
Key = Annotated[T, KEY]  # names the row within its case
Internal = Annotated[T, INTERNAL]  # is in results.nc, for the report, but is no column of the table

TABLES: dict[str, type["Row"]] = {}


@dataclass(slots=True)
class Row:
    table: ClassVar[str]
    always_written: ClassVar[bool] = False  # as a header alone, where the run has no row for it

    case: str

    def __init_subclass__(cls) -> None:
        TABLES[cls.table] = cls


@dataclass(slots=True)
class SummaryRow(Row):
    table = "summary"
    always_written = True

    output: Key[str]
    unit: Key[str]
    screening: float
    screening_percentile: float
    mean: float
    p5: float
    p50: float
    p95: float
    note: str
    screening_percentile_low: float
    screening_percentile_high: float
    mean_low: float
    mean_high: float
    p5_low: float
    p5_high: float
    p50_low: float
    p50_high: float
    p95_low: float
    p95_high: float
    bound: Internal[str] = ""  # of messages.bounds, where its draws rest on a limit
    screening_bound: Internal[str] = ""


@dataclass(slots=True)
class ExceedanceRow(Row):
    table = "exceedance"
    always_written = True

    output: Key[str]
    threshold: Key[float]
    probability: float
    low: float
    high: float
    rate_factor: float
    note: str
    rate: float
    rate_unit: str


class Follows(StrEnum):
    """How an output follows the load."""

    RATE = "rate"  # in proportion
    CONCENTRATIONS = "concentrations"  # in proportion to those given, in a case that has no rate
    SERIES = "series"  # in proportion to every day of the series
    NOTHING = "nothing"  # no rate changes it
    OTHERWISE = "otherwise"


@dataclass(slots=True)
class VerdictRow(Row):
    table = "verdict"
    always_written = True

    output: Key[str]
    threshold: Key[float]  # math.nan where it was not assessed
    level: str
    p_met: float = math.nan
    low: float = math.nan
    high: float = math.nan
    needed: float = math.nan
    verdict: str = goal.NOT_ASSESSED
    rate_factor: float = math.nan
    rate: float = math.nan
    rate_unit: str = ""
    note: str = ""
    doubts: float = math.nan  # the open ones of its case; NaN in a result that is older than the doubts
    counted: Internal[bool] = True  # in the overall verdict
    sure_factor: Internal[float] = math.nan  # at or below it the goal is met, numerical error and all
    factor_on_given: Internal[float] = math.nan  # on the given concentrations, where it follows no rate
    follows: Internal[str] = ""
    hindrance: Internal[str] = ""  # why there is no rate_factor
    share_of: Internal[str] = ""
    lacks: Internal[str] = ""  # the inputs, one a line
    caveat: Internal[str] = ""  # the output's, from its declaration

    @property
    def decides(self) -> bool:
        """Whether it is one of the levels that the overall verdict rests on."""
        return self.counted and self.verdict != goal.NOT_ASSESSED

    @property
    def bars_a_rate(self) -> bool:
        """It has no rate factor, and may fail at some rate. What no rate changes, and is met, bars no lower one."""
        return bool(self.hindrance) and (self.follows != Follows.NOTHING or self.verdict != goal.MET)

    @property
    def concern(self) -> tuple[bool, int, float, float]:
        """Sorts first what counts and fails; among those, what needs the lowest rate, or can be helped by none."""
        rank = (goal.NOT_MET, goal.TOO_CLOSE, goal.MET, goal.NOT_ASSESSED).index(self.verdict)
        unscaled = 0.0 if self.verdict == goal.NOT_MET else math.inf
        factor = unscaled if math.isnan(self.rate_factor) else self.rate_factor
        return not self.decides, rank, factor, 1.0 if math.isnan(self.p_met) else self.p_met


@dataclass(slots=True)
class OverallRow(Row):
    table = "overall"
    always_written = True
    verdict: str
    p_any: float  # the chance that at least one counted level is reached
    low: float
    high: float
    rate_factor: float
    doubts: float  # the open ones; NaN in a result that is older than the doubts

    @classmethod
    def of(cls, case: str, levels: Sequence[VerdictRow], p_any: Sequence[float], doubts: float) -> "OverallRow":
        """``p_any`` comes with the limits of its interval."""
        deciding = [row for row in levels if row.decides]
        if not deciding:
            return cls(case, goal.NOT_ASSESSED, math.nan, math.nan, math.nan, rate_factor=math.nan, doubts=doubts)
        verdict = min(deciding, key=lambda row: row.concern).verdict
        factors = [row.rate_factor for row in deciding if not row.hindrance]
        has_rate = factors and not any(row.bars_a_rate for row in deciding)
        if any(row.follows == Follows.NOTHING for row in deciding):
            factors.append(1.0)  # at a higher rate, the given concentrations would be higher too
        chance, low, high = p_any
        return cls(case, verdict, chance, low, high, rate_factor=min(factors) if has_rate else math.nan, doubts=doubts)


@dataclass(slots=True)
class DoubtRow(Row):
    table = "doubts"
    always_written = True
    code: Key[str]
    subject: Key[str]
    message: str
    remedy: str
    reason: str  # empty while the doubt is open

    @classmethod
    def of(cls, case: str, doubt: Doubt) -> "DoubtRow":
        message = f"{doubt.place}: {doubt.cause}" if doubt.place else doubt.cause
        return cls(
            case, doubt.code, printable(doubt.subject), printable(message), printable(doubt.remedy), doubt.reason
        )

    @property
    def doubt(self) -> Doubt:
        return Doubt(self.code, self.message, self.remedy, self.subject, reason=self.reason)


@dataclass(slots=True)
class RobustnessRow(Row):
    table = "robustness"

    output: Key[str]
    threshold: Key[float]
    change: Key[str]
    probability: float = math.nan
    verdict: str = goal.NOT_ASSESSED
    low: float = math.nan
    high: float = math.nan
    p_met: float = math.nan
    stated_probability: float = math.nan  # with no change
    stated_verdict: str = ""
    note: str = ""
    idle: Internal[str] = ""  # why the change does not bear on this output
    held: Internal[str] = ""  # the inputs whose assumed width could not be changed, one a line
    plain_change: Internal[str] = ""  # as the report words the change


@dataclass(slots=True)
class SensitivityRow(Row):
    table = "sensitivity"

    output: Key[str]
    scale: Key[str]
    threshold: Key[float]  # math.nan itself where there is none: only that one NaN is found again as a key
    input: Key[str]
    s1: float
    s1_low: float
    s1_high: float
    st: float
    st_low: float
    st_high: float
    note: str
    too_wide: Internal[bool]


@dataclass(slots=True)
class InteractionRow(Row):
    table = "interactions"
    output: Key[str]
    scale: Key[str]
    threshold: Key[float]
    input: Key[str]
    other: Key[str]
    s2: float
    low: float
    high: float


@dataclass(slots=True)
class ShapleyRow(Row):
    table = "shapley"

    output: Key[str]
    input: Key[str]
    effect: float
    low: float
    high: float
    note: str
    too_wide: Internal[bool]


@dataclass(slots=True)
class VariabilityRow(Row):
    table = "variability"

    output: Key[str]
    threshold: Key[float]
    p5: float
    p50: float
    p95: float
    note: str
    mean: float
    share_of: str
    both_kinds: Internal[bool]  # the output rests on an uncertain input and on a variable one


class Learns(StrEnum):
    """What a study of an input would settle."""

    VALUE = "it"
    CENTRAL_VALUE = "its central value"
    FIT = "the median and spread of its fitted distribution"


@dataclass(slots=True)
class StudyRow(Row):
    table = "studies"

    output: Key[str]
    threshold: Key[float]
    input: Key[str]
    wrong_now: float
    wrong_after: float
    note: str
    wrong_after_low: float
    wrong_after_high: float
    p_met_after: float
    learns: Internal[str]  # one of Learns; an older result may have other words
    p_all_met_after: Internal[float] = math.nan  # of every counted level at once, so the same in each row of an input


@dataclass(slots=True)
class RankingRow(Row):
    table = "ranking"

    relative_hazard: float
    rank: float
    rank_p5: float
    rank_p50: float
    rank_p95: float
    p_above_benchmark: float
    note: str
    p_above_low: float
    p_above_high: float
    bound: Internal[str] = ""  # of messages.bounds, where its own screening hazard rests on a limit


@dataclass(slots=True)
class TimeCourseRow(Row):
    table = "time_course"

    compartment: Key[str]
    unit: Key[str]
    point: Key[float]
    time: float
    screening: float
    p5: float
    p50: float
    p95: float


@dataclass(slots=True)
class SeriesRow(Row):
    table = "series"

    input: Key[str]
    year: Key[float]  # in which it starts
    window: float  # days
    value: float
    unit: str


@dataclass(slots=True)
class YearsRow(Row):
    table = "years"

    output: Key[str]
    threshold: Key[float]
    years: float
    years_reached: float  # with the other inputs at their screening values
    which: str


@dataclass(slots=True)
class Hc5Row(Row):
    table = "hc5"

    input: Key[str]
    hc5: float
    hc5_low: float
    hc5_high: float
    unit: str
    family: str
    n: float
    listed_under: str  # the first case with this fit, which alone has its species and its curve
    truncated: Internal[bool]  # in the draws; the HC5 and the curve are of the whole fit


@dataclass(slots=True)
class SpeciesRow(Row):
    table = "species"

    input: Key[str]
    number: Key[float]  # 1 is the most sensitive
    species: str
    group: str
    sign: str  # where the value is a limit
    value: float
    up_to: float  # where the value is the lower end of a range
    unit: str


@dataclass(slots=True)
class SpeciesCurveRow(Row):
    table = "species_curve"

    input: Key[str]
    share: Key[float]
    value: float
    unit: str


@dataclass(slots=True)
class CalibrationRow(Row):
    table = "calibration"

    input: Key[str]
    unit: Key[str]
    prior_p5: float
    prior_p50: float
    prior_p95: float
    p5: float  # of its uncertainty alone, as are the prior's
    p50: float
    p95: float


@dataclass(slots=True)
class ConvergenceRow(Row):
    table = "convergence"

    output: Key[str]
    threshold: Key[float]
    samples: Key[float]
    probability: float
    low: float
    high: float


@dataclass(slots=True)
class InputRow(Row):
    table = "input_summary"

    input: Key[str]
    unit: Key[str]
    value: float
    written: str
    origin: str
    uncertainty: str
    variability: str
    source: str
    p5: float
    p50: float
    p95: float
    note: str
    used: Internal[bool]  # some output rests on it
    follows_parents: Internal[bool]
    assumed: Internal[bool]  # its source says so
    sign: Internal[str] = ""  # where the value is a limit
    value_source: str = ""  # of the value, given or default; ``source`` is that of its distributions
    # Each kind of spread apart, for the report. Formats 1 and 2 have none of these.
    uncertainty_shape: Internal[str] = ""  # in plain words, with no parameters
    uncertainty_source: Internal[str] = ""
    uncertainty_assumed: Internal[bool] = False
    variability_shape: Internal[str] = ""
    variability_source: Internal[str] = ""
    variability_assumed: Internal[bool] = False


@dataclass(slots=True)
class CalculationRow(Row):
    table = "calculation"

    step: Key[float]
    quantity: str
    formula: str
    value: float
    unit: str


@dataclass(slots=True)
class WarningRow(Row):
    table = "warnings"

    number: Key[float]
    warning: str  # as the terminal prints it
    code: str = ""  # empty in results older than the codes
    subject: Internal[str] = ""
    place: Internal[str] = ""
    cause: Internal[str] = ""
    remedy: Internal[str] = ""
    plain: Internal[str] = ""  # for the report's body

    @classmethod
    def of(cls, case: str, number: int, problem: Problem) -> "WarningRow":
        return cls(
            case,
            number,
            warning=str(problem),
            code=problem.code,
            subject=problem.subject,
            place=printable(problem.place),
            cause=printable(problem.cause),
            remedy=printable(problem.remedy),
            plain=printable(problem.plain),
        )

    @property
    def problem(self) -> Problem:
        return Problem(self.code, self.cause or self.warning, self.remedy, self.subject, plain=self.plain).at(
            self.place
        )


@dataclass(slots=True)
class SkippedRow(Row):
    table = "skipped"

    place: str
    reason: str

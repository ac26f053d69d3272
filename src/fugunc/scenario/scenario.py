"""A scenario once it is read: checked, in fixed units and frozen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from fugunc.distributions.marginals import Distribution
from fugunc.messages.doubts import LOST_SPREAD, Confirmation, Doubt, by_kind
from fugunc.messages.phrases import count, printable
from fugunc.messages.problems import Problem
from fugunc.models.declaration import Array, Check, Declaration
from fugunc.models.plan import Plan
from fugunc.reading.notices import ColumnFate
from fugunc.reading.values import GivenValue
from fugunc.scenario.entries.entry import Entry
from fugunc.scenario.goal import Goal
from fugunc.scenario.observed import ObservedOutput
from fugunc.scenario.schema import ReportSection, Settings


class Slot(NamedTuple):
    """One column of the unit hypercube."""

    table: str
    name: str  # of an input, or what pairs several: the years, or a posterior file's fingerprint
    evidence: str = ""  # where the column is kept for values of one origin, as only their errors are correlated


class SharedDraws(NamedTuple):
    """The first case of a chemical to draw from a slot: what it takes to draw that column again."""

    order: str | None  # the name that keys the order of the draws, where the slot is that case's own
    slots: tuple[Slot, ...]  # all that it draws from


@dataclass(frozen=True, slots=True)
class VariedInput:
    """A distribution as it falls on one input of one case."""

    name: str
    entry: Entry
    distribution: Distribution
    slot: Slot
    error_slot: Slot | None = None  # of a fit's parameters
    remark: str = ""

    @property
    def slots(self) -> tuple[Slot, ...]:
        return (self.slot, self.error_slot) if self.error_slot else (self.slot,)


@dataclass(frozen=True)
class Correlation:
    slots: tuple[Slot, Slot]
    names: list[str]  # as written
    rank: float
    source: str
    from_set: bool
    assumed: bool


class Skipped(NamedTuple):
    case: str
    place: str
    problems: tuple[Problem, ...]

    @property
    def reason(self) -> str:
        return printable(" | ".join(map(str, self.problems)))


@dataclass(frozen=True)
class Case:
    name: str
    given: Mapping[str, GivenValue]
    origins: Mapping[str, str]  # where it is not what the plan says
    screening_plan: Plan
    screening: Mapping[str, float]
    plan: Plan  # of the draws: a distribution with values of its own replaces a derivation
    outputs: tuple[str, ...]
    varied: tuple[VariedInput, ...]  # an input's uncertainty comes before its variability
    possible: tuple[VariedInput, ...]  # with those that only outputs not asked for rest on
    own_slots: frozenset[Slot]
    warnings: tuple[Problem, ...] = ()
    doubts: tuple[Doubt, ...] = ()  # those that can be told before any draw
    passed_limits: tuple[Check, ...] = ()  # by the screening values
    chemical: str = ""
    shared_draws: Mapping[Slot, SharedDraws] = field(default_factory=dict)  # from earlier cases of its chemical

    @cached_property
    def start(self) -> dict[str, float]:
        """The given values, for either plan; 1 stands in where a distribution replaces a derivation."""
        return dict.fromkeys(self.plan.given, 1.0) | {name: given.value for name, given in self.given.items()}

    @cached_property
    def moving(self) -> frozenset[str]:
        """What differs from draw to draw: the inputs with a distribution, and all that rests on them."""
        return self.plan.following(each.name for each in self.varied)

    @property
    def slots(self) -> list[Slot]:
        slots: list[Slot] = []
        for each in self.varied:
            slots += each.slots
        return list(dict.fromkeys(slots))

    @property
    def years(self) -> range:
        """Of its series; empty where it has none."""
        return next((each.entry.years.labels for each in self.varied if each.entry.years), range(0))

    def goes_with_its_peak(self, varied: VariedInput) -> bool:
        """A mean that is drawn with the input that it is a mean of, and so is no input apart."""
        mean = self.plan.model.inputs[varied.name].mean
        return mean is not None and (varied.entry.name == mean.of or varied.entry.years is not None)

    def origin(self, name: str) -> str:
        return self.origins.get(name) or self.screening_plan.origin(name)

    def value_source(self, name: str) -> str:
        """What is cited for an input's value: by the user, or by the model for its default."""
        if name in self.given:
            return self.given[name].source
        return self.plan.model.inputs[name].default_source if self.origin(name) == "default" else ""


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """A checked scenario, as `fugunc.load` returns it.

    Only the attributes below are for programs. The others may change from one release to the next.

    Attributes
    ----------
    name : str
        The name of its file or example, without the ending. It is ``"scenario"`` for a dict.
    title : str
        Its title, or its name if it has none.
    case_names : list of str
        The names of its valid cases, in the order in which they were given.
    columns : tuple
        What became of each column of each table that was read. Each has a ``file``, a ``column``, a ``fate``
        (``"read"``, ``"ignored"`` or ``"unused"``) and a ``meaning``, which says what it was read as.

    Examples
    --------
    >>> import fugunc
    >>> scenario = fugunc.load("oxyfluorfen")
    >>> scenario.name
    'oxyfluorfen'
    """

    name: str
    title: str
    model: Declaration
    cases: tuple[Case, ...]
    thresholds: Mapping[str, tuple[float, ...]]
    settings: Settings
    slots: tuple[Slot, ...]  # the same whatever the cases are, so that adding one changes no other
    correlations: tuple[Correlation, ...]
    copula: Array  # the correlation of the slots' normal scores
    goal: Goal = field(default_factory=Goal)
    report: ReportSection = field(default_factory=lambda: ReportSection.model_validate({}))
    confirmations: tuple[Confirmation, ...] = ()
    observations: tuple[ObservedOutput, ...] = ()
    benchmark: str | None = None
    skipped: tuple[Skipped, ...] = ()
    notices: tuple[Problem, ...] = ()
    resolved: Mapping[str, Any] = field(default_factory=dict)  # loads as the same scenario, with no other file
    text: str = ""
    arguments: tuple[str, ...] = ()  # of the command that loads it
    columns: tuple[ColumnFate, ...] = ()  # of every table that was read
    other_forms: tuple[tuple[str, str], ...] = ()  # of the model, as an option and its choice
    reload: "Callable[[Mapping[str, str]], Scenario] | None" = None  # with these options changed
    # Loads it again with the observed outputs, where [analysis] outputs leaves one of them out.
    with_observed_outputs: "Callable[[], Scenario] | None" = None

    @property
    def case_names(self) -> list[str]:
        """The names of the valid cases, in the order in which they were given."""
        return [case.name for case in self.cases]

    @property
    def posterior_paths(self) -> set[Path]:
        """The files of the posteriors that it reads."""
        return {each.entry.posterior_path for case in self.cases for each in case.possible if each.entry.posterior_path}

    def open_doubts(self, with_draws: bool = True) -> list[Doubt]:
        """Grouped by kind. Without draws, as for the screening values alone, no spread can be lost."""
        found = []
        for case in self.cases:
            for doubt in case.doubts:
                if doubt.is_open and (with_draws or doubt.code != LOST_SPREAD):
                    found.append((case.name, doubt))
        return by_kind(found, len(self.cases))

    def __repr__(self) -> str:
        return f"<fugunc.Scenario {self.title!r}: {count(len(self.cases), 'case')}>"

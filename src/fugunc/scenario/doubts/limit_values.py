"""The doubt on an endpoint that is a limit, where the verdict could differ beyond it."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from fugunc.messages.bounds import LOWER, UPPER
from fugunc.messages.doubts import LIMIT_VALUE, Doubt, by_kind, settled
from fugunc.messages.phrases import listed
from fugunc.messages.words import within
from fugunc.models.declaration import reaches
from fugunc.scenario import bounds
from fugunc.scenario.bounds import OutputBound
from fugunc.scenario.scenario import Case, Scenario

_MOST_OUTPUTS_NAMED = 3


class CountedLevel(NamedTuple):
    """How an output stands to one level, with the endpoints at their limits. Too close to call, it may do either."""

    output: str
    may_pass: bool
    may_fail: bool


def doubts(case: Case, output_bounds: Mapping[str, OutputBound], levels: Iterable[CountedLevel]) -> Iterator[Doubt]:
    may_be_lower: dict[str, list[str]] = {}  # the outputs, by the limit that they rest on
    may_be_higher: dict[str, list[str]] = {}
    for level in levels:
        for name, direction in output_bounds.get(level.output, OutputBound()).by_limit.items():
            if level.may_fail and direction != LOWER:
                may_be_lower.setdefault(name, []).append(level.output)
            if level.may_pass and direction != UPPER:
                may_be_higher.setdefault(name, []).append(level.output)
    for name, outputs in may_be_lower.items():
        yield _doubt(case, name, f"{_named(case, outputs)} may be lower than shown, so a fail may be a pass")
    for name, outputs in may_be_higher.items():
        yield _doubt(case, name, f"{_named(case, outputs)} may be higher than shown, so a pass may be a fail")


def _named(case: Case, outputs: Iterable[str]) -> str:
    labels = dict.fromkeys(within(case.plan.model.outputs[name].label) for name in outputs)
    return listed((f"the {label}" for label in labels), most=_MOST_OUTPUTS_NAMED)


def _doubt(case: Case, name: str, consequence: str) -> Doubt:
    given = case.given[name]
    label = within(case.plan.model.inputs[name].label)
    doses = "higher" if given.is_above else "lower"
    return Doubt(
        LIMIT_VALUE,
        f"The {label} is known only as a limit, {given.written}, and the limit was used as its value. "
        f"Beyond the limit, {consequence}.",
        f"Give {name} from a study that tested {doses} doses, or confirm that the decision can rest on the limit.",
        name,
    )


def open_at_screening(scenario: Scenario) -> list[Doubt]:
    """Where there is no verdict, the screening value is set against the levels. Grouped by kind."""
    found = []
    for case in scenario.cases:
        output_bounds = bounds.of_screening(case)
        levels = []
        for output in output_bounds:
            for threshold in scenario.thresholds[output]:
                if scenario.goal.counts(output, threshold):
                    reached = reaches(case.screening[output], threshold)
                    levels.append(CountedLevel(output, may_pass=not reached, may_fail=reached))
        of_case = settled(doubts(case, output_bounds, levels), case.name, scenario.confirmations)
        found += [(case.name, doubt) for doubt in of_case if doubt.is_open]
    return by_kind(found, len(scenario.cases))

"""Which outputs are bounds, because an endpoint is a limit. The model itself is asked, and no name is."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fugunc.messages.bounds import KINDS, LOWER, NEITHER, UPPER
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem, cases_named
from fugunc.models.declaration import InputSpec, ModelError
from fugunc.reading.values import GivenValue
from fugunc.scenario.scenario import Case, Scenario

_FACTORS = (1.01, 2, 10, 1e3, 1e6)  # how far beyond its limit an endpoint is tried


@dataclass(frozen=True)
class OutputBound:
    by_limit: Mapping[str, str] = field(default_factory=dict)  # the bound that each limit alone makes of the output

    @property
    def direction(self) -> str:
        """Empty where the output rests on no limit."""
        directions = set(self.by_limit.values())
        return NEITHER if len(directions) > 1 else next(iter(directions), "")

    @property
    def note(self) -> str:
        limits = "is a limit" if len(self.by_limit) == 1 else "are limits"
        return f"{KINDS[self.direction]}, as {listed(self.by_limit)} {limits}"


def of_screening(case: Case, outputs: Sequence[str] = ()) -> dict[str, OutputBound]:
    """For each output whose screening value rests on a limit. The outputs are the case's, unless some are named."""
    outputs = outputs or case.outputs
    found: dict[str, dict[str, str]] = {}
    for name, given in case.given.items():
        if given.sign:
            for output, direction in _directions(case, name, outputs).items():
                found.setdefault(output, {})[name] = direction
    return {output: OutputBound(found[output]) for output in outputs if output in found}


def of_draws(case: Case) -> dict[str, OutputBound]:
    """A distribution with values of its own takes the place of a limit, and the draws are then no bounds."""
    replaced = {each.name for each in case.varied if not each.entry.relative}
    found = {}
    for output, bound in of_screening(case).items():
        reaching = set(case.plan.leading_to([output])) - replaced
        if by_limit := {name: direction for name, direction in bound.by_limit.items() if name in reaching}:
            found[output] = OutputBound(by_limit)
    return found


def notes(scenario: Scenario) -> Iterator[Problem]:
    """Says which screening values are bounds, where they are printed as plain numbers."""
    cases: dict[tuple[str, str], list[str]] = {}
    for case in scenario.cases:
        outputs: dict[str, list[str]] = {}
        for output, bound in of_screening(case).items():
            outputs.setdefault(bound.note, []).append(output)
        for note, names in outputs.items():
            subject = names[0] if len(names) == 1 else f"each of {listed(names, most=len(names))}"
            cases.setdefault((subject, note), []).append(case.name)
    for (subject, note), names in cases.items():
        problem = Problem("bounded-output", f"{subject} is {note}")
        yield problem.at(cases_named(names)) if len(scenario.cases) > 1 else problem


def _directions(case: Case, name: str, wanted: Sequence[str]) -> dict[str, str]:
    plan = case.screening_plan
    following = plan.following([name])
    outputs = [output for output in wanted if output in following]
    found: dict[str, str] = {}
    for moved in _beyond(case.given[name], plan.model.inputs[name]):
        try:
            values = plan.evaluate(outputs, case.start | {name: moved})
        except ModelError:
            continue  # the endpoint cannot lie there
        for output in outputs:
            at_limit, beyond = case.screening[output], float(values[output])
            if math.isnan(beyond - at_limit) or math.isclose(beyond, at_limit):
                continue
            direction = UPPER if beyond < at_limit else LOWER
            found[output] = direction if found.get(output, direction) == direction else NEITHER
    return found


def _beyond(limit: GivenValue, spec: InputSpec) -> Iterator[float]:
    for factor in _FACTORS:
        if limit.value > 0:
            moved = limit.value * factor if limit.is_above else limit.value / factor
        else:  # a user's model may take an endpoint as its logarithm
            moved = limit.value + math.log10(factor) * (1 if limit.is_above else -1)
        if moved in spec.bounds:
            yield moved

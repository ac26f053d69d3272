"""What a scenario says that has no effect in any of its cases."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from fugunc.errors import Problems
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.scenario.checks import calibrated_inputs
from fugunc.scenario.document import ScenarioDocument
from fugunc.scenario.entries import evidence
from fugunc.scenario.entries.entry import Entry
from fugunc.scenario.scenario import Case
from fugunc.scenario.sections import Sections


def check(sections: Sections, cases: Sequence[Case], document: ScenarioDocument) -> None:
    """A distribution, a threshold or an output that the scenario itself asks for must have an effect in some case."""
    problems = Problems(_unused_distributions(sections, cases))
    for key in sections.file.thresholds:
        place = replace(document.place_of("thresholds"), keys=("thresholds", key))
        problems += [problem.at(place) for problem in _output_of_no_case(key, sections, cases)]
    for key in sections.file.analysis.outputs or []:
        place = document.place_of("analysis", "outputs")
        problems += [problem.at(place) for problem in _output_of_no_case(key, sections, cases)]
    problems.raise_all()


def _unused_distributions(sections: Sections, cases: Sequence[Case]) -> Iterator[Problem]:
    used: set[Entry] = set()
    for case in cases:
        used.update(each.entry.as_written for each in case.possible)
    for entry in sections.distributions.entries.values():
        if entry.calibrated and any(calibrated_inputs.is_held_by_another(case, entry) for case in cases):
            continue
        if not entry.from_set and not entry.fixed and entry not in used:
            yield Problem(
                "unused-distribution",
                f"no output rests on a value of {entry.name}, so its distribution would have no effect",
                remedy="give it a value under [inputs] that the model uses, or remove the entry",
                subject=entry.name,
            ).at(entry.place)


def _output_of_no_case(key: str, sections: Sections, cases: Sequence[Case]) -> Iterator[Problem]:
    name = {name.lower(): name for name in sections.model.outputs}.get(key)
    if name and not any(name in case.screening_plan for case in cases):
        missing = tuple(cases[0].screening_plan.missing(name))
        yield Problem("missing-input", f"{name} needs {listed(missing)}", "give it", subject=name, names=missing)


def notes(sections: Sections, inputs_used: Collection[str], document: ScenarioDocument) -> Iterator[Problem]:
    place = document.place_of("inputs")
    if idle := tuple(name for name in sections.inputs if name not in inputs_used):
        cause = f"no output rests on {listed(idle)}, with these inputs and options"
        yield Problem(
            "unused-input",
            cause,
            subject=idle[0],
            names=idle,
            plain=f"No result rests on the value given for {sections.model.in_words(*idle)}.",
        ).at(place)
    entries = sections.distributions.entries.values()
    if sections.origins and not any(entry.evidence == evidence.BY_ORIGIN for entry in entries):
        yield Problem(
            "unused-origin",
            "an origin sets no spread by itself",
            remedy='add "evidence" to distributions',
            subject=next(iter(sections.origins)),
            plain="The origins of some values were stated, but no spread was taken from them.",
        ).at(place)

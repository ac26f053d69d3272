"""The verdict again, with one assumption changed at a time."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from fugunc.engine.case_runs import CaseRun, run_cases
from fugunc.engine.jobs import JobSpec
from fugunc.engine.runners import Runner
from fugunc.engine.sampling import SampleLayout
from fugunc.errors import InputError
from fugunc.messages.phrases import listed
from fugunc.results.rows import ExceedanceRow, RobustnessRow, VerdictRow
from fugunc.scenario.scenario import Case, Scenario
from fugunc.scenario.variants import ChangedCase, Variant, variants

JudgedLevels = dict[tuple[str, float], tuple[ExceedanceRow, VerdictRow]]  # of a case, by output and threshold


def judged_levels(run: CaseRun) -> JudgedLevels:
    pairs = zip(run.outputs.exceedance, run.verdicts.assessed, strict=True)
    return {(chance.output, chance.threshold): (chance, call) for chance, call in pairs}


@dataclass
class Reruns:
    layout: SampleLayout
    runner: Runner
    progress: Callable[[str, int, int], None]

    def rows(self, scenario: Scenario, stated: Mapping[str, JudgedLevels]) -> Iterator[tuple[int, list[RobustnessRow]]]:
        """For one change after another, each case's place and its rows."""
        judged = [(place, case) for place, case in enumerate(scenario.cases) if stated[case.name]]
        for variant in variants(_without_idle_nesting(scenario)):
            changed: dict[str, ChangedCase] = {}
            found: dict[str, JudgedLevels | InputError] = {}
            for _, case in judged:
                try:
                    changed[case.name] = variant.of_case(case)
                except InputError as error:
                    found[case.name] = error
            moved: dict[Scenario, list[Case]] = {}
            for name, each in changed.items():
                if any(output in each.outputs for output, _ in stated[name]):
                    moved.setdefault(each.scenario or variant.scenario, []).append(each.case)
            for changed_scenario, cases in moved.items():
                found |= self._judged(replace(variant, scenario=changed_scenario), cases)
            for place, case in judged:
                before, again = stated[case.name], found.get(case.name, {})
                if isinstance(again, InputError):
                    yield place, [_blank(variant, *pair, str(again)) for pair in before.values()]
                else:
                    yield place, [_row(variant, changed[case.name], *pair, again) for pair in before.values()]

    def _judged(self, variant: Variant, cases: Sequence[Case]) -> dict[str, JudgedLevels | InputError]:
        """A case whose draws the model refuses does not stop the others."""
        found: dict[str, JudgedLevels | InputError] = {}
        alone = False
        while len(found) < len(cases):
            waiting = cases[len(found) : len(found) + 1 if alone else None]
            try:
                for case, each in zip(waiting, self._rerun(variant.scenario, waiting), strict=True):
                    found[case.name] = each
                    self.progress(f"With {variant.change}", len(found), len(cases))
                alone = False
            except InputError as error:
                # A worker has several cases at once, so only a run by itself shows which is at fault.
                if alone:
                    found[waiting[0].name] = error
                alone = not alone
        return found

    def _rerun(self, scenario: Scenario, cases: Sequence[Case]) -> Iterator[JudgedLevels]:
        runs = run_cases(self.runner, scenario, JobSpec(self.layout, refinements=True), cases)
        return map(judged_levels, runs)


def _without_idle_nesting(scenario: Scenario) -> Scenario:
    """The nested run is most of the work, and only a goal on a share rests on it."""
    if scenario.goal.share is not None:
        return scenario
    return replace(scenario, settings=scenario.settings.model_copy(update={"outer_samples": 1, "inner_samples": 1}))


def _blank(variant: Variant, chance: ExceedanceRow, call: VerdictRow, note: str) -> RobustnessRow:
    return RobustnessRow(
        call.case,
        call.output,
        call.threshold,
        variant.change,
        stated_probability=chance.probability,
        stated_verdict=call.verdict,
        note=note,
        plain_change=variant.plain_change or variant.change,
    )


def _row(
    variant: Variant, changed: ChangedCase, chance: ExceedanceRow, call: VerdictRow, again: JudgedLevels
) -> RobustnessRow:
    row, plan = _blank(variant, chance, call, ""), changed.case.plan
    if row.output not in changed.case.outputs:
        return replace(row, note=f"needs {listed(changed.case.screening_plan.missing(row.output))}")
    upstream = plan.leading_to([row.output])
    held = {name: reason for name, reason in changed.unchanged.items() if name in upstream}
    notes = [f"{name} is {text}" for name, texts in changed.remarks.items() if name in upstream for text in texts]
    notes += [f"{name} keeps its width, as {reason}" for name, reason in held.items()]
    row.note, row.held = "; ".join(notes), "\n".join(held)
    if row.output in changed.outputs:
        chance, call = again[row.output, row.threshold]
    elif held:
        return row
    else:
        row.note, row.idle = f"unchanged: {variant.idle}", variant.idle
    return replace(
        row, probability=chance.probability, low=chance.low, high=chance.high, verdict=call.verdict, p_met=call.p_met
    )

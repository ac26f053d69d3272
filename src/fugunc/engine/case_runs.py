"""Sends the batches of each case to a runner, and gathers what comes back, case by case."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fugunc.engine.analyses import sensitivity
from fugunc.engine.analyses.output_tables import OutputTables
from fugunc.engine.goal import limit_endpoints, overall, studies
from fugunc.engine.goal.verdicts import Verdicts
from fugunc.engine.jobs import JobResult, JobSpec
from fugunc.engine.runners import Runner
from fugunc.messages.doubts import Doubt, settled
from fugunc.results.rows import DoubtRow, OverallRow, Row
from fugunc.scenario.scenario import Case, Scenario

OnBatch = Callable[[int, int, JobResult], None]  # is told the positions of the case and the batch, and its result


@dataclass
class CaseRun:
    """All the batches of one case."""

    scenario: Scenario
    case: Case
    spec: JobSpec
    batches: list[JobResult]

    @cached_property
    def outputs(self) -> OutputTables:
        statistics = [batch.statistics for batch in self.batches if batch.statistics]
        return OutputTables(self.scenario, self.case, self.spec.layout, statistics)

    @cached_property
    def verdicts(self) -> Verdicts:
        critical = [batch.critical for batch in self.batches if batch.statistics]
        return Verdicts(self.scenario, self.outputs, critical, self.batches[0].nested)

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        on_limits = limit_endpoints.doubts(self.case, self.verdicts.assessed)
        return (*self.case.doubts, *settled(on_limits, self.case.name, self.scenario.confirmations))

    def _verdict_rows(self) -> list[Row]:
        levels = [*self.verdicts.assessed, *self.verdicts.not_assessed()]
        open_doubts = sum(doubt.is_open for doubt in self.doubts)
        for row in levels:
            row.doubts = open_doubts
        any_reached = [batch.any_reached for batch in self.batches if batch.any_reached is not None]
        p_any = overall.chance_of_any(self.scenario, self.outputs, any_reached)
        doubts = [DoubtRow.of(self.case.name, doubt) for doubt in self.doubts]
        return [*levels, OverallRow.of(self.case.name, levels, p_any, open_doubts), *doubts]

    def rows(self) -> list[Row]:
        first = self.batches[0]
        rows = [*first.rows, *first.nested.rows, *self.outputs.summary, *self.outputs.exceedance]
        rows += self._verdict_rows()

        study_counts = [batch.study_counts for batch in self.batches if batch.study_counts is not None]
        if study_counts:
            counts = np.concatenate(study_counts, axis=-1)
            binned = self.verdicts.met_after(counts)
            rows += studies.rows(self.case, self.verdicts.assessed, counts, binned, first.fit_studies)

        if self.spec.sensitivity and self.case.varied:
            estimates = [batch.indices for batch in self.batches if batch.indices is not None]
            rows += sensitivity.rows(self.scenario, self.case, self.spec.sensitivity, estimates)
        return list(limit_endpoints.with_bounds(self.case, rows))


def run_cases(
    runner: Runner, scenario: Scenario, spec: JobSpec, cases: Sequence[Case], on_batch: OnBatch | None = None
) -> Iterator[CaseRun]:
    batch_numbers = range(spec.batch_count)
    jobs = [(case, number) for case in cases for number in batch_numbers]
    results = runner(scenario, spec, jobs)
    for position, case in enumerate(cases):
        batches = []
        for number in batch_numbers:
            batch = next(results)
            if on_batch:
                on_batch(position, number, batch)
            # Only on_batch has a use for these, and they are large.
            batch.draws = {}
            batch.hazard = None
            batches.append(batch)
        yield CaseRun(scenario, case, spec, batches)

"""The unit of work: one batch of one case. Its result does not depend on where or beside what it runs."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fugunc.arrays import Counts
from fugunc.engine import reported
from fugunc.engine.analyses import by_year, input_summary, nested, sensitivity, shapley_effects, time_course, validity
from fugunc.engine.goal import studies, verdicts
from fugunc.engine.sampling import SampleLayout, Sampler
from fugunc.engine.simulation import following_inputs, levels, simulate
from fugunc.estimators import batch_statistics, sobol
from fugunc.estimators.goal import CriticalValue
from fugunc.estimators.percentiles import CURVE, PERCENTILES
from fugunc.models.declaration import Array, reaches
from fugunc.results.rows import Row
from fugunc.scenario.scenario import Case, Scenario
from fugunc.version import __version__

SAMPLE = 2048  # draws kept of a case shown in detail, for its scatter plots and densities


@dataclass(frozen=True)
class JobSpec:
    """What to do for each case."""

    layout: SampleLayout
    sensitivity: SampleLayout | None = None
    refinements: bool = False
    details: bool = False
    keep_draws: bool = False
    hazard_draws: int = 0  # of each replicate

    def batches(self) -> int:
        return max(len(self.layout.batches), len(self.sensitivity.batches) if self.sensitivity else 0)


@dataclass
class JobResult:
    statistics: batch_statistics.Batch | None = None
    study_counts: Counts | None = None
    critical: dict[str, CriticalValue] = field(default_factory=dict)
    indices: list[sobol.Estimate] | None = None
    hazard: Array | None = None
    draws: dict[str, dict[str, Array]] = field(default_factory=dict)  # by group, then by name
    # The rest comes with a case's first batch.
    rows: list[Row] = field(default_factory=list)
    sample: dict[str, Array] = field(default_factory=dict)
    over_sites: nested.Nested = field(default_factory=nested.Nested)


def run_job(sampler: Sampler, order: JobSpec, case: Case, batch: int) -> JobResult:
    part = JobResult()
    if batch < len(order.layout.batches):
        _draw(part, sampler, order, case, order.layout.batches[batch])
    if order.sensitivity and case.varied and batch < len(order.sensitivity.batches):
        part.indices = sensitivity.estimate(sampler, case, order.sensitivity, order.sensitivity.batches[batch])
        if batch == 0:
            part.rows += shapley_effects.rows(sampler, case, order.sensitivity)
    if batch == 0 and (order.refinements or order.details):
        part.over_sites = nested.run(sampler, case, order.details)
    return part


def run_jobs(scenario: Scenario, order: JobSpec, jobs: Sequence[tuple[Case, int]], version: str) -> list[JobResult]:
    """What a worker is sent."""
    if version != __version__:
        raise RuntimeError(f"a worker has fugunc {__version__} and this is {version}; install the same on all")
    sampler = Sampler(scenario)
    return [run_job(sampler, order, case, batch) for case, batch in jobs]


def _draw(part: JobResult, sampler: Sampler, order: JobSpec, case: Case, replicates: range) -> None:
    scenario, shape = sampler.scenario, (len(replicates), order.layout.draws)
    points, inputs = sampler.draws(case, order.layout, replicates), following_inputs(case)
    hazard = scenario.model.hazard if order.hazard_draws and scenario.model.hazard in case.screening else None
    values = simulate(case, points, [*case.outputs, *inputs, *([hazard] if hazard else [])])
    outputs = reported.draws(case, values, points, shape)
    exceeding = [reaches(outputs[name], threshold) for name, threshold in levels(case, scenario.thresholds)]
    shares = np.concatenate([PERCENTILES, CURVE]) if order.details else PERCENTILES
    screening = list(reported.screening(case).values())
    part.statistics = batch_statistics.of_batch(
        list(outputs.values()), screening, exceeding, order.layout.prefixes, shares
    )
    drawn = {name: np.broadcast_to(values[name], shape) for name in inputs}
    if hazard:
        part.hazard = np.broadcast_to(values[hazard], shape)[:, : order.hazard_draws].copy()
    if order.keep_draws:
        part.draws = {"draws": outputs, "inputs": drawn}
    if order.refinements:
        part.critical = verdicts.critical_values(scenario, case, outputs)
        part.study_counts = studies.count(case, points, values, exceeding)
    if replicates.start == 0 and order.refinements:
        part.rows += input_summary.rows(sampler, case, values)
        part.rows += validity.rows(case, values)
        part.rows += by_year.rows(scenario, case)
        part.rows += time_course.rows(scenario, case, points, shape)
    if replicates.start == 0 and order.details:
        # The first replicate is a balanced sample by itself.
        part.sample = {name: np.array(each.ravel()[:SAMPLE]) for name, each in (drawn | outputs).items()}

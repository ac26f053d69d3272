"""The unit of work: one batch of one case. Its result does not depend on where or beside what it runs."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from fugunc.arrays import Counts
from fugunc.engine import reported
from fugunc.engine.analyses import by_year, input_summary, nested, sensitivity, shapley_effects, time_course, validity
from fugunc.engine.analyses.nested import Nested
from fugunc.engine.goal import fit_studies, overall, studies, verdicts
from fugunc.engine.sampling import SampleLayout, Sampler
from fugunc.engine.simulation import following_inputs, levels, simulate
from fugunc.errors import RunError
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
    _: KW_ONLY
    sensitivity: SampleLayout | None = None  # of the Sobol analysis, if there is one
    refinements: bool = False  # the verdict, the studies and the tables of inputs
    details: bool = False  # what the figures are drawn from
    keep_draws: bool = False
    hazard_draws: int = 0  # of each replicate, for the ranking

    @property
    def batch_count(self) -> int:
        if self.sensitivity is None:
            return len(self.layout.batches)
        return max(len(self.layout.batches), len(self.sensitivity.batches))


@dataclass
class JobResult:
    statistics: batch_statistics.Batch | None = None
    any_reached: Counts | None = None  # by replicate: the draws that reach a counted level
    study_counts: Counts | None = None
    critical: dict[str, CriticalValue] = field(default_factory=dict)
    indices: list[sobol.Estimate] | None = None
    hazard: Array | None = None
    draws: dict[str, dict[str, Array]] = field(default_factory=dict)  # by group, then by name
    # The rest comes with a case's first batch.
    rows: list[Row] = field(default_factory=list)
    sample: dict[str, Array] = field(default_factory=dict)
    nested: Nested = field(default_factory=Nested)
    fit_studies: dict[str, studies.MetByLevel] = field(default_factory=dict)


def run_job(sampler: Sampler, spec: JobSpec, case: Case, batch: int) -> JobResult:
    result = JobResult()
    if batch < len(spec.layout.batches):
        result = _run_draws(sampler, spec, case, spec.layout.batches[batch])
    if spec.sensitivity and case.varied and batch < len(spec.sensitivity.batches):
        result.indices = sensitivity.estimate(sampler, case, spec.sensitivity, spec.sensitivity.batches[batch])
        if batch == 0:
            result.rows += shapley_effects.rows(sampler, case, spec.sensitivity)
    if batch == 0 and (spec.refinements or spec.details):
        result.nested = nested.run(sampler, case, with_bands=spec.details)
    return result


def run_jobs(scenario: Scenario, spec: JobSpec, jobs: Sequence[tuple[Case, int]], version: str) -> list[JobResult]:
    """What a worker is sent."""
    if version != __version__:
        raise RunError(
            f"a worker has fugunc {__version__} and this is {version}",
            code="version-mismatch",
            remedy="install the same on all",
            subject="scheduler",
        )
    sampler = Sampler(scenario)
    return [run_job(sampler, spec, case, batch) for case, batch in jobs]


def _run_draws(sampler: Sampler, spec: JobSpec, case: Case, replicates: range) -> JobResult:
    scenario = sampler.scenario
    shape = (len(replicates), spec.layout.draws)
    input_names = following_inputs(case)
    hazard = scenario.model.hazard if spec.hazard_draws and scenario.model.hazard in case.screening else None

    points = sampler.draws(case, spec.layout, replicates)
    values = simulate(case, points, [*case.outputs, *input_names, *filter(None, [hazard])])
    inputs = {name: np.broadcast_to(values[name], shape) for name in input_names}
    outputs = reported.draws(case, values, points, shape)
    exceeding = [reaches(outputs[name], threshold) for name, threshold in levels(case, scenario.thresholds)]

    result = JobResult()
    result.statistics = batch_statistics.of_batch(
        outputs=list(outputs.values()),
        screening=list(reported.screening(case).values()),
        exceeding=exceeding,
        prefixes=spec.layout.prefixes,
        shares=np.concatenate([PERCENTILES, CURVE]) if spec.details else PERCENTILES,
    )
    if hazard:
        result.hazard = np.broadcast_to(values[hazard], shape)[:, : spec.hazard_draws].copy()
    if spec.keep_draws:
        result.draws = {"draws": outputs, "inputs": inputs}
    if spec.refinements:
        result.critical = verdicts.critical_values(scenario, case, outputs)
        result.any_reached = overall.count_any(scenario, case, exceeding, shape)
        result.study_counts = studies.count(case, points, values, exceeding)

    is_first_batch = replicates.start == 0
    if is_first_batch and spec.refinements:
        result.fit_studies = fit_studies.run(sampler, case)
        result.rows += input_summary.rows(sampler, case, values)
        result.rows += validity.rows(case, values)
        result.rows += by_year.rows(scenario, case)
        result.rows += time_course.rows(scenario, case, points, shape)
    if is_first_batch and spec.details:
        # The first replicate is a balanced sample by itself.
        result.sample = {name: np.array(each.ravel()[:SAMPLE]) for name, each in (inputs | outputs).items()}
    return result

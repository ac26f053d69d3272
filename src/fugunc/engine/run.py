"""Runs the analysis of a scenario and gathers it into one DataTree."""

from collections.abc import Callable, Iterator, Sequence

import xarray as xr

from fugunc.distributions import posterior
from fugunc.engine import featured, provenance, sizes
from fugunc.engine.analyses import calculation, calibrated_inputs, curves, species
from fugunc.engine.analyses.ranking import Ranking
from fugunc.engine.case_runs import CaseRun, run_cases
from fugunc.engine.draw_store import DrawStore
from fugunc.engine.goal import robustness
from fugunc.engine.jobs import JobResult, JobSpec
from fugunc.engine.runners import Runner
from fugunc.engine.sampling import SampleLayout
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.results.rows import SkippedRow
from fugunc.results.tables import TableCollector
from fugunc.scenario import confirmations, observed
from fugunc.scenario.scenario import Case, Scenario

Progress = Callable[[str, int, int], None]  # is told the stage, the jobs done and the number of all


class Analysis:
    """One run. `tree` does the work, and `notices` then holds what the run has to tell."""

    def __init__(self, scenario: Scenario, runner: Runner, progress: Progress) -> None:
        self.scenario = scenario
        self.notices: list[Problem] = []
        self._runner = runner
        self._progress = progress
        self._tables = TableCollector(scenario.case_names)
        self._store: DrawStore | None = None
        self._ranking: Ranking | None = None

    def tree(self, with_sensitivity: bool, keep_draws: bool) -> xr.DataTree:
        try:
            spec = self._prepare(with_sensitivity, keep_draws)
            return self._run(spec)
        except BaseException:
            if self._store:
                self._store.discard()
            raise

    def _prepare(self, with_sensitivity: bool, keep_draws: bool) -> JobSpec:
        scenario = self.scenario
        settings = scenario.settings
        self.notices += posterior_notices(scenario)
        self.notices += observed.not_used(scenario.observations)
        sizes.check_memory(scenario, with_sensitivity)
        self.notices += sizes.rounding_notes(scenario, with_sensitivity)

        layout = SampleLayout.fitting(settings.samples)
        if settings.precision:
            layout = self._enough_draws(layout, settings.precision)
        if scenario.benchmark:
            self._ranking = Ranking(scenario, layout)
        if keep_draws:
            self._store = DrawStore(scenario, layout)
        return JobSpec(
            layout,
            sensitivity=SampleLayout.fitting(settings.sensitivity_samples) if with_sensitivity else None,
            refinements=True,
            details=len(scenario.cases) <= curves.MOST_CASES,
            keep_draws=keep_draws,
            hazard_draws=self._ranking.draws if self._ranking else 0,
        )

    def _run(self, spec: JobSpec) -> xr.DataTree:
        scenario = self.scenario
        standings = []
        detailed = []
        stated_verdicts = {}
        doubts = []
        for position, run in enumerate(self._run_cases("Running", spec, scenario.cases)):
            self._tables.add(position, [*run.rows(), *calibrated_inputs.rows(run.case)])
            standings.append(featured.standing(run.case, run.outputs.summary, run.verdicts.assessed))
            doubts += [(run.case.name, doubt) for doubt in run.doubts]
            if spec.details:
                detailed.append(run)
            if scenario.settings.robustness:
                stated_verdicts[run.case.name] = robustness.judged_levels(run)

        self.notices += confirmations.unused(scenario.confirmations, doubts)
        if self._ranking:
            for position, row in enumerate(self._ranking.rows()):
                self._tables.add(position, [row])
        if scenario.settings.robustness:
            self._test_robustness(spec.layout, stated_verdicts)

        shown = featured.shown_in_full(scenario, standings)
        if not spec.details:  # there were too many cases to keep the curves of all, so a few are run again
            chosen = featured.with_curves(standings, shown)
            detailed = list(self._run_cases("Details", JobSpec(spec.layout, details=True), chosen))

        groups = self._tables.datasets() | _details(detailed) | _skipped(scenario) | species.datasets(scenario.cases)
        if self._store:
            groups |= self._store.datasets()
        root = xr.Dataset(attrs=provenance.attributes(scenario, spec, shown, [*scenario.notices, *self.notices]))
        return xr.DataTree.from_dict({"/": root, **groups})

    def _run_cases(self, stage: str, spec: JobSpec, cases: Sequence[Case]) -> Iterator[CaseRun]:
        jobs = len(cases) * spec.batch_count

        def on_batch(position: int, number: int, batch: JobResult) -> None:
            case = cases[position]
            if self._store and batch.draws:
                self._store.add(position, case, spec.layout.batches[number], batch.draws)
            if self._ranking and batch.hazard is not None:
                self._ranking.add(case.name, spec.layout.batches[number], batch.hazard)
            self._progress(stage, position * spec.batch_count + number + 1, jobs)

        self._progress(stage, 0, jobs)
        return run_cases(self._runner, self.scenario, spec, cases, on_batch)

    def _enough_draws(self, layout: SampleLayout, precision: float) -> SampleLayout:
        """Doubles the draws until every exceedance interval is narrow enough, or the cap is reached."""
        cap = self.scenario.settings.max_samples
        while too_wide := self._too_wide(layout, precision):
            if 2 * layout.total > cap:
                cause = (
                    f"stopped at {layout.total:,} draws, by the cap max_samples = {cap:,}; not within "
                    f"±{precision:g}: {listed(too_wide, most=20)}"
                )
                self.notices.append(
                    Problem(
                        "precision-not-reached",
                        cause,
                        subject="precision",
                        plain=f"The run stopped at its limit of {layout.total:,} draws. Some chances are less "
                        f"precise than the ±{precision:g} that was asked for.",
                    ).at("precision")
                )
                break
            layout = SampleLayout.fitting(2 * layout.total)
        return layout

    def _too_wide(self, layout: SampleLayout, precision: float) -> list[str]:
        found = []
        for run in self._run_cases(f"Trying {layout.total:,} draws", JobSpec(layout), self.scenario.cases):
            for row in run.outputs.exceedance:
                half_width = max(row.high - row.probability, row.probability - row.low)
                if half_width > precision:
                    found.append(f"{row.output} at {row.threshold:g} in {row.case} (±{half_width:.2g})")
        return found

    def _test_robustness(self, layout: SampleLayout, stated: dict[str, robustness.JudgedLevels]) -> None:
        if not any(stated.values()):
            cause = "no output was set against a level of concern, so there is no verdict to test"
            self.notices.append(
                Problem(
                    "no-verdict",
                    cause,
                    subject="robustness",
                    plain="Robustness was not tested, as no result was set against a level of concern.",
                ).at("robustness")
            )
            return
        reruns = robustness.Reruns(layout, self._runner, self._progress)
        for position, rows in reruns.rows(self.scenario, stated):
            self._tables.add(position, rows)


def posterior_notices(scenario: Scenario) -> list[Problem]:
    """What is poor about the chains of each posterior in use."""
    entries = dict.fromkeys(each.entry for case in scenario.cases for each in case.varied)
    notices = []
    for entry in entries:
        if entry.chains is not None:
            notices += [problem.at(entry.place) for problem in posterior.diagnose(entry.chains)]
    return notices


def _details(runs: Sequence[CaseRun]) -> dict[str, xr.Dataset]:
    kept = curves.Curves()
    tables = TableCollector([run.case.name for run in runs])
    for position, run in enumerate(runs):
        kept.add(run.outputs, run.batches[0])
        tables.add(position, [*run.outputs.convergence(), *calculation.rows(run.case)])
    return {"details": kept.dataset()} | tables.datasets()


def _skipped(scenario: Scenario) -> dict[str, xr.Dataset]:
    tables = TableCollector([each.case for each in scenario.skipped])
    for position, each in enumerate(scenario.skipped):
        tables.add(position, [SkippedRow(each.case, str(each.place), each.reason)])
    return tables.datasets()

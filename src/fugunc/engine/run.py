"""Runs the analysis of a scenario and gathers it into one DataTree."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from fugunc.distributions import posterior
from fugunc.engine import provenance
from fugunc.engine.analyses import calculation, curves, nested, ranking, sensitivity
from fugunc.engine.analyses.output_tables import OutputTables
from fugunc.engine.draw_store import DrawStore
from fugunc.engine.goal import robustness, studies
from fugunc.engine.goal.verdicts import Verdicts
from fugunc.engine.jobs import JobResult, JobSpec
from fugunc.engine.sampling import BATCH, SampleLayout
from fugunc.engine.workers import runners
from fugunc.engine.workers.memory import free_bytes
from fugunc.errors import InputError
from fugunc.phrases import listed
from fugunc.results.rows import Row, SkippedRow
from fugunc.results.tables import TableCollector
from fugunc.scenario.scenario import Case, Scenario

Progress = Callable[[str, int, int], None]  # the stage, the jobs done and all of them
_ALL_SHOWN = 3  # cases; of more, the report shows in full the one of most concern and the closest call


@dataclass
class Analysis:
    scenario: Scenario
    runner: runners.Runner
    progress: Progress
    notices: list[str] = field(default_factory=list)
    store: DrawStore | None = None

    def tree(self, with_sensitivity: bool, keep_draws: bool) -> xr.DataTree:
        scenario, settings = self.scenario, self.scenario.settings
        self.notices += [*scenario.notices, *posterior_notices(scenario)]
        self._check_memory(with_sensitivity)
        layout = self._rounded("samples", settings.samples)
        base_points = self._rounded("sensitivity_samples", settings.sensitivity_samples) if with_sensitivity else None
        self._nested_rounding()
        if settings.precision:
            layout = self._settled(layout, settings.precision)
        ranks = ranking.Ranking(scenario, layout) if scenario.benchmark else None
        self.store = DrawStore(scenario, layout) if keep_draws else None
        few = len(scenario.cases) <= curves.MOST_CASES
        order = JobSpec(layout, base_points, True, few, keep_draws, ranks.draws if ranks else 0)

        tables = TableCollector(scenario.case_names)
        detailed: list[tuple[OutputTables, JobResult]] = []
        concern, doubt, stated = [], [], {}
        for place, (outputs, parts) in enumerate(self._cases("Running", order, scenario.cases, ranks)):
            verdicts = Verdicts(
                scenario, outputs, [part.critical for part in parts if part.statistics], parts[0].over_sites
            )
            tables.add(place, self._rows(order, outputs, verdicts, parts))
            concern.append(_concern(scenario, outputs, verdicts))
            doubt.append(_doubt(verdicts))
            if settings.robustness:
                stated[outputs.case.name] = robustness.calls(outputs, verdicts)
            if few:
                detailed.append((outputs, replace(parts[0], draws={})))
        for place, row in enumerate(ranks.rows() if ranks else ()):
            tables.add(place, [row])
        if any(stated.values()):
            for place, rows in robustness.Reruns(layout, self.runner, self.progress).rows(scenario, stated):
                tables.add(place, rows)
        elif settings.robustness:
            self.notices.append(
                "robustness: no output was set against a level of concern, so there is no verdict to test"
            )

        by_concern = [scenario.cases[place] for place in sorted(range(len(concern)), key=concern.__getitem__)]
        most_open = scenario.cases[doubt.index(max(doubt))] if max(doubt) else by_concern[0]
        shown = by_concern if len(by_concern) <= _ALL_SHOWN else [by_concern[0], most_open]
        featured = list(dict.fromkeys(settings.detail_cases or [case.name for case in shown]))
        if not few:
            chosen = sorted(by_concern, key=lambda case: case.name not in featured)[: curves.MOST_CASES]
            again = self._cases("Details", JobSpec(layout, details=True), chosen)
            detailed = [(outputs, parts[0]) for outputs, parts in again]
        groups = tables.datasets()
        groups |= _details(detailed) | _skipped(scenario) | (self.store.datasets() if self.store else {})
        root = xr.Dataset(attrs=provenance.attributes(scenario, order, featured, self.notices))
        return xr.DataTree.from_dict({"/": root, **groups})

    def _cases(
        self, stage: str, order: JobSpec, cases: Sequence[Case], ranks: ranking.Ranking | None = None
    ) -> Iterator[tuple[OutputTables, list[JobResult]]]:
        count, batches = order.batches(), order.layout.batches
        jobs = list(itertools.product(cases, range(count)))
        results = self.runner(self.scenario, order, jobs)
        self.progress(stage, 0, len(jobs))
        for place, case in enumerate(cases):
            parts = []
            for batch, part in enumerate(itertools.islice(results, count)):
                if self.store and part.draws:
                    self.store.add(place, case, batches[batch], part.draws)
                if ranks and part.hazard is not None:
                    ranks.add(case.name, batches[batch], part.hazard)
                part.draws, part.hazard = {}, None
                parts.append(part)
                self.progress(stage, place * count + batch + 1, len(jobs))
            yield (
                OutputTables(self.scenario, case, order.layout, [part.statistics for part in parts if part.statistics]),
                parts,
            )

    def _rows(self, order: JobSpec, outputs: OutputTables, verdicts: Verdicts, parts: list[JobResult]) -> list[Row]:
        case, first = outputs.case, parts[0]
        rows = [*first.rows, *first.over_sites.rows, *outputs.summary, *outputs.exceedance]
        rows += [*verdicts.assessed, *verdicts.not_assessed()]
        if batches := [part.study_counts for part in parts if part.study_counts is not None]:
            counts = np.concatenate(batches, axis=-1)
            rows += studies.rows(case, outputs.levels, counts, verdicts.met_after(counts))
        if order.sensitivity and case.varied:
            estimates = [part.indices for part in parts if part.indices is not None]
            rows += sensitivity.rows(self.scenario, case, order.sensitivity, estimates)
        return rows

    def _rounded(self, key: str, asked: int) -> SampleLayout:
        layout = SampleLayout.fitting(asked)
        if layout.total != asked:
            self.notices.append(
                f"{key}: {asked:,} is rounded up to {layout.total:,}, as {layout.replicates} replicates of "
                f"{layout.draws:,} (a power of 2)"
            )
        return layout

    def _nested_rounding(self) -> None:
        settings = self.scenario.settings
        if any(map(nested.applies, self.scenario.cases)):
            self._rounded("outer_samples", settings.outer_samples)
            if (inner := nested.sizes(settings)[1]) != settings.inner_samples:
                self.notices.append(f"inner_samples: {settings.inner_samples:,} is rounded up to {inner:,}")

    def _settled(self, layout: SampleLayout, precision: float) -> SampleLayout:
        """Doubles the draws until every exceedance interval is narrow enough, or the cap is reached."""
        cap = self.scenario.settings.max_samples
        while True:
            wide = [
                f"{row.output} at {row.threshold:g} in {row.case} (±{half:.2g})"
                for outputs, _ in self._cases(f"Trying {layout.total:,} draws", JobSpec(layout), self.scenario.cases)
                for row in outputs.exceedance
                if (half := max(row.high - row.probability, row.probability - row.low)) > precision
            ]
            if not wide:
                return layout
            if 2 * layout.total > cap:
                self.notices.append(
                    f"precision: stopped at {layout.total:,} draws, by the cap max_samples = {cap:,}; not within "
                    f"±{precision:g}: {listed(wide, most=20)}"
                )
                return layout
            layout = SampleLayout.fitting(2 * layout.total)

    def _check_memory(self, with_sensitivity: bool) -> None:
        scenario = self.scenario
        widest = max(scenario.cases, key=lambda case: len(case.outputs) * (1 + len(case.varied)))
        views = len(widest.outputs) + sum(len(scenario.thresholds[name]) for name in widest.outputs)
        rows = views * (2 + len(widest.varied) * (1 + with_sensitivity)) + len(widest.screening)
        batch = min(SampleLayout.fitting(scenario.settings.samples).total, BATCH) * len(widest.screening) * 8
        needed, free = 100 * rows * len(scenario.cases) + 2 * batch, free_bytes()
        if needed > free:
            raise InputError(
                f"this run needs about {needed / 2**30:.1f} GiB of memory and {free / 2**30:.1f} GiB are free; "
                "split the cases, name fewer outputs under [analysis], or use --no-sensitivity"
            )


def posterior_notices(scenario: Scenario) -> list[str]:
    entries = dict.fromkeys(each.entry for case in scenario.cases for each in case.varied)
    return [f"{e.place}: {text}" for e in entries if e.chains is not None for text in posterior.diagnose(e.chains)]


def _concern(scenario: Scenario, outputs: OutputTables, verdicts: Verdicts) -> tuple[float, ...]:
    """Sorts first the case whose verdict is of most concern, or else the one with the highest main output."""
    main = next((row.p50 for row in outputs.summary if row.output == scenario.model.main_output), 0)
    return *min((row.concern for row in verdicts.assessed), default=(math.inf,)), -main


def _doubt(verdicts: Verdicts) -> float:
    """How close the call is that governs the case: 1 where the chance of failing is just what the goal allows."""
    row = min(verdicts.assessed, key=lambda row: row.concern, default=None)
    return 0.0 if row is None else min(row.p_met / row.needed, (1 - row.p_met) / (1 - row.needed))


def _details(detailed: Sequence[tuple[OutputTables, JobResult]]) -> dict[str, xr.Dataset]:
    kept, tables = curves.Curves(), TableCollector([outputs.case.name for outputs, _ in detailed])
    for place, (outputs, first) in enumerate(detailed):
        kept.add(outputs, first)
        tables.add(place, [*outputs.convergence(), *calculation.rows(outputs.case)])
    return {"details": kept.dataset()} | tables.datasets()


def _skipped(scenario: Scenario) -> dict[str, xr.Dataset]:
    tables = TableCollector([each.case for each in scenario.skipped])
    for place, each in enumerate(scenario.skipped):
        tables.add(place, [SkippedRow(each.case, each.place, each.reason)])
    return tables.datasets()

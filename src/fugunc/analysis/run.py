"""Runs the analysis of a scenario and gathers it into one DataTree."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import psutil
import xarray as xr

from fugunc.analysis import accounts, description, details, nested, ranking, sobol, studies, tables, workers
from fugunc.analysis.draw_store import DrawStore
from fugunc.analysis.findings import Findings
from fugunc.analysis.jobs import Order, Part
from fugunc.analysis.sampling import BATCH, Layout
from fugunc.analysis.tables import Builder, Row
from fugunc.errors import InputError, listed
from fugunc.reading import posterior_file
from fugunc.scenario.scenario import Case, Scenario

Progress = Callable[[str, int, int], None]  # the stage, the jobs done and all of them
_ALL_SHOWN = 3  # cases; of more, the report shows in full the one of most concern and the closest call


@dataclass
class Run:
    scenario: Scenario
    runner: workers.Runner
    progress: Progress
    notices: list[str] = field(default_factory=list)
    store: DrawStore | None = None

    def tree(self, sensitivity: bool, keep_draws: bool) -> xr.DataTree:
        scenario, settings = self.scenario, self.scenario.settings
        self.notices += [*scenario.notices, *posterior_notices(scenario)]
        self._check_memory(sensitivity)
        layout = self._rounded("samples", settings.samples)
        base_points = self._rounded("sensitivity_samples", settings.sensitivity_samples) if sensitivity else None
        self._nested_rounding()
        if settings.precision:
            layout = self._settled(layout, settings.precision)
        ranks = ranking.Ranking(scenario, layout) if scenario.benchmark else None
        self.store = DrawStore(scenario, layout) if keep_draws else None
        few = len(scenario.cases) <= details.MOST_CASES
        order = Order(layout, base_points, True, few, keep_draws, ranks.draws if ranks else 0)

        builders = {name: Builder(name, scenario.case_names) for name in tables.SCHEMAS}
        detailed: list[tuple[Findings, Part]] = []
        concern, doubt = [], []
        for place, (findings, parts) in enumerate(self._cases("Running", order, scenario.cases, ranks)):
            rows = self._rows(order, findings, parts)
            for name, found in rows.items():
                builders[name].add(place, found)
            concern.append(_concern(scenario, rows))
            doubt.append(_doubt(rows["exceedance"]))
            if few:
                detailed.append((findings, replace(parts[0], draws={})))
        for place, row in enumerate(ranks.rows() if ranks else ()):
            builders["ranking"].add(place, [row])

        by_concern = [scenario.cases[place] for place in sorted(range(len(concern)), key=concern.__getitem__)]
        most_open = scenario.cases[doubt.index(max(doubt))] if max(doubt) else by_concern[0]
        shown = by_concern if len(by_concern) <= _ALL_SHOWN else [by_concern[0], most_open]
        featured = list(dict.fromkeys(settings.detail_cases or [case.name for case in shown]))
        if not few:
            chosen = sorted(by_concern, key=lambda case: case.name not in featured)[: details.MOST_CASES]
            again = self._cases("Details", Order(layout, details=True), chosen)
            detailed = [(findings, parts[0]) for findings, parts in again]
        groups = {name: builder.dataset() for name, builder in builders.items() if builder.rows}
        groups |= _details(detailed) | _skipped(scenario) | (self.store.datasets() if self.store else {})
        root = xr.Dataset(attrs=description.attributes(scenario, order, featured, self.notices))
        return xr.DataTree.from_dict({"/": root, **groups})

    def _cases(
        self, stage: str, order: Order, cases: Sequence[Case], ranks: ranking.Ranking | None = None
    ) -> Iterator[tuple[Findings, list[Part]]]:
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
                Findings(self.scenario, case, order.layout, [part.counted for part in parts if part.counted]),
                parts,
            )

    def _rows(self, order: Order, findings: Findings, parts: list[Part]) -> dict[str, list[Row]]:
        case, counts = findings.case, [part.study_counts for part in parts if part.counted]
        rows = parts[0].rows | {"summary": findings.summary(), "exceedance": findings.exceedance()}
        rows["studies"] = studies.rows(case, findings.levels, counts)
        if order.sensitivity and case.varied:
            estimates = [part.indices for part in parts if part.indices is not None]
            rows["sensitivity"] = sobol.rows(self.scenario, case, order.sensitivity, estimates)
        return rows

    def _rounded(self, key: str, asked: int) -> Layout:
        layout = Layout.fitting(asked)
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

    def _settled(self, layout: Layout, precision: float) -> Layout:
        """Doubles the draws until every exceedance interval is narrow enough, or the cap is reached."""
        cap = self.scenario.settings.max_samples
        while True:
            wide = [
                f"{name} at {threshold:g} in {findings.case.name} (±{half:.2g})"
                for findings, _ in self._cases(f"Trying {layout.total:,} draws", Order(layout), self.scenario.cases)
                for name, threshold, probability, low, high, *_ in findings.exceedance()
                if (half := max(high - probability, probability - low)) > precision
            ]
            if not wide:
                return layout
            if 2 * layout.total > cap:
                self.notices.append(
                    f"precision: stopped at {layout.total:,} draws, by the cap max_samples = {cap:,}; not within "
                    f"±{precision:g}: {listed(wide, most=20)}"
                )
                return layout
            layout = Layout.fitting(2 * layout.total)

    def _check_memory(self, sensitivity: bool) -> None:
        scenario = self.scenario
        widest = max(scenario.cases, key=lambda case: len(case.outputs) * (1 + len(case.varied)))
        views = len(widest.outputs) + sum(len(scenario.thresholds[name]) for name in widest.outputs)
        rows = views * (2 + len(widest.varied) * (1 + sensitivity)) + len(widest.screening)
        batch = min(Layout.fitting(scenario.settings.samples).total, BATCH) * len(widest.screening) * 8
        needed, free = 100 * rows * len(scenario.cases) + 2 * batch, psutil.virtual_memory().available
        if needed > free:
            raise InputError(
                f"this run needs about {needed / 2**30:.1f} GiB of memory and {free / 2**30:.1f} GiB are free; "
                "split the cases, name fewer outputs under [analysis], or use --no-sensitivity"
            )


def posterior_notices(scenario: Scenario) -> list[str]:
    entries = dict.fromkeys(each.entry for case in scenario.cases for each in case.varied)
    return [f"{e.place}: {text}" for e in entries if e.chains is not None for text in posterior_file.diagnose(e.chains)]


def _concern(scenario: Scenario, rows: dict[str, list[Row]]) -> tuple[float, ...]:
    """Sorts first the case most likely to exceed, and among equals the one furthest over."""
    medians = {row[0]: row[6] for row in rows["summary"]}
    highest = {name: (threshold, chance) for name, threshold, chance, *_ in rows["exceedance"]}
    chances = [chance for _, chance in highest.values()]
    over = [medians[name] / threshold for name, (threshold, _) in highest.items() if threshold > 0]
    return -max(chances, default=0), -max(over, default=0), -medians.get(scenario.model.main_output, 0)


def _doubt(exceedance: list[Row]) -> float:
    """How close the closest call is, on the output that is most likely to exceed."""
    lead = max(exceedance, key=lambda row: row[2], default=[None])[0]
    return max((min(chance, 1 - chance) for name, _, chance, *_ in exceedance if name == lead), default=0.0)


def _details(detailed: Sequence[tuple[Findings, Part]]) -> dict[str, xr.Dataset]:
    kept, names = details.Details(), [findings.case.name for findings, _ in detailed]
    builders = {name: Builder(name, names) for name in ("convergence", "calculation")}
    for place, (findings, first) in enumerate(detailed):
        kept.add(findings, first)
        builders["convergence"].add(place, findings.convergence())
        builders["calculation"].add(place, accounts.calculation_rows(findings.case))
    return {"details": kept.dataset()} | {name: each.dataset() for name, each in builders.items() if each.rows}


def _skipped(scenario: Scenario) -> dict[str, xr.Dataset]:
    builder = Builder("skipped", [name for name, _, _ in scenario.skipped])
    for place, (_, where, reason) in enumerate(scenario.skipped):
        builder.add(place, [(where, reason)])
    return {"skipped": builder.dataset()} if scenario.skipped else {}

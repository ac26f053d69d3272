"""The functions that `fugunc` offers. Heavy libraries are imported by the functions that need them."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from fugunc import limits
from fugunc.errors import InputError, RunError, warn
from fugunc.phrases import in_one_line
from fugunc.problems import Problem, as_problem, by_cases
from fugunc.scenario import load as loading
from fugunc.scenario import schema
from fugunc.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from fugunc.engine.previews import Preview
    from fugunc.result import Result


def load(
    source: loading.Source,
    *,
    distributions: Sequence[str | PathLike[str]] | None = None,
    cases: str | PathLike[str] | None = None,
    skip_invalid: bool = False,
    sheet: str | None = None,
) -> Scenario:
    """Read and check a scenario: a path, an example's name, or a dict shaped like the file.

    ``distributions``, ``cases`` and ``sheet`` replace the scenario's own. Raises InputError with every mistake found.
    """
    if isinstance(distributions, str | PathLike):
        distributions = [distributions]
    scenario = loading.load(source, distributions, cases, skip_invalid, sheet)
    warn(scenario.notices)
    warn(Problem("case-skipped", each.reason, subject=each.case).at("skipped") for each in scenario.skipped)
    warn(by_cases((case.name, each) for case in scenario.cases for each in case.warnings))
    return scenario


def screen(scenario: Scenario | loading.Source) -> xr.Dataset:
    """The deterministic value of each output, over ``case``. It is NaN where a case lacks the inputs."""
    import xarray as xr

    scenario = _loaded(scenario)
    variables = {}
    for name, spec in scenario.model.outputs.items():
        if any(name in case.outputs for case in scenario.cases):
            values = [case.screening[name] if name in case.outputs else math.nan for case in scenario.cases]
            finite = [value if math.isfinite(value) else math.nan for value in values]
            variables[name] = ("case", finite, {"units": spec.unit or "1", "long_name": spec.label})
    return xr.Dataset(variables, {"case": scenario.case_names}, {"title": scenario.title})


def check(scenario: Scenario | loading.Source) -> pd.DataFrame:
    """Each input's value, origin, distribution and percentiles, without running the model."""
    from fugunc.engine import run, sampling
    from fugunc.engine.analyses import input_summary
    from fugunc.results import tables
    from fugunc.results.rows import InputRow

    scenario = _loaded(scenario)
    warn(run.posterior_notices(scenario))
    sampler = sampling.Sampler(scenario)
    rows = [row for case in scenario.cases for row in input_summary.without_running(sampler, case)]
    return tables.frame_of(InputRow, rows)


def previews(scenario: Scenario) -> dict[str, Preview]:
    """The varying inputs of the first case, for a form to show."""
    from fugunc.engine.previews import of_case

    return of_case(scenario, scenario.cases[0])


def run(
    scenario: Scenario | loading.Source,
    *,
    samples: int | None = None,
    sensitivity_samples: int | None = None,
    seed: int | None = None,
    precision: float | None = None,
    robustness: bool | None = None,
    sensitivity: bool = True,
    draws: bool = True,
    workers: int = 1,
    scheduler: str | None = None,
    chunk_size: int | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> Result:
    """Run the whole analysis. Nothing is written until `Result.save`.

    The first five options replace those under [analysis]. ``workers``, ``scheduler`` (a Dask address) and
    ``chunk_size`` (batches sent to a worker at once) change only the speed. ``progress`` is called with the
    stage, the steps done and their number.
    """
    from fugunc.engine import run as analysis
    from fugunc.engine.workers import runners as running
    from fugunc.result import Result

    scenario = _loaded(scenario)
    changes = {
        "samples": samples,
        "sensitivity_samples": sensitivity_samples,
        "seed": seed,
        "precision": precision,
        "robustness": robustness,
    }
    chosen = schema.normalised({key: value for key, value in changes.items() if value is not None})
    settings = schema.validate(schema.Settings, scenario.settings.model_dump() | chosen, "run")
    if not 1 <= workers <= limits.WORKERS or (chunk_size is not None and chunk_size < 1):
        raise InputError(f"run: workers must be from 1 to {limits.WORKERS}, and chunk_size at least 1")
    if workers > 1 and scheduler is not None:
        raise InputError("run: a scheduler brings its own workers; give --workers or --scheduler, not both")
    with running.runner(workers, scheduler, chunk_size) as runner:
        work = analysis.Analysis(replace(scenario, settings=settings), runner, progress or (lambda *_: None))
        try:
            tree = work.tree(sensitivity, draws)
        except BaseException:
            if work.store:
                work.store.discard()
            raise
    warn(notice for notice in work.notices if notice not in scenario.notices)
    before = {(case.name, str(text)) for case in scenario.cases for text in case.warnings}
    found = Result(tree).warnings
    warn(
        by_cases(
            (c, as_problem(w)) for c, w in zip(found["case"], found["warning"], strict=True) if (c, w) not in before
        )
    )
    return Result(tree)


def open_result(path: str | PathLike[str]) -> Result:
    """Open a saved results.nc, or the folder that holds it."""
    from fugunc.result import Result
    from fugunc.results import folder, storage

    return Result(storage.read(Path(path) / folder.RESULTS if Path(path).is_dir() else Path(path)))


def rebuild_report(path: Path, out: Path | None, docx: bool = False) -> Path:
    """Write the tables, workbook, figures and report of a saved result. Returns their folder."""
    from fugunc.report import spreadsheets
    from fugunc.result import figures_begun, write_report
    from fugunc.results import folder

    path = path / folder.RESULTS if path.is_dir() else path
    result, out = open_result(path), out or path.parent
    there = out / folder.RESULTS
    if there.is_file() and not there.samefile(path) and folder.checksum(there) != folder.checksum(path):
        raise InputError(f"{out} holds the results of another run, which are left as they are; name another folder")
    with folder.replacing(out, keep=[folder.RESULTS]) as staging, figures_begun(result.tree, staging):
        spreadsheets.write_csv_files(result.tree, staging)
        if failure := write_report(result.tree, staging, docx):
            raise RunError(f"The report could not be made ({in_one_line(failure)}). No file was changed.") from failure
    return out


def _loaded(scenario: Scenario | loading.Source) -> Scenario:
    return scenario if isinstance(scenario, Scenario) else load(scenario)

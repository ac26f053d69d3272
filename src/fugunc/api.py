"""The functions that `fugunc` offers. Each imports the engine itself, as that loads SciPy's statistics and is slow."""

import math
from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from fugunc import limits, stopping
from fugunc.errors import InputError, RunError, refuse_open, tell_doubts, warn
from fugunc.loading import loaded
from fugunc.messages.phrases import in_one_line, suggest
from fugunc.messages.problems import Problem, by_cases
from fugunc.report import spreadsheets
from fugunc.report.lookup import Lookup
from fugunc.result import Result, figures_begun, write_report
from fugunc.results import folder, storage, tables
from fugunc.results.rows import InputRow, WarningRow
from fugunc.scenario import bounds, observed, schema
from fugunc.scenario.doubts import limit_values
from fugunc.scenario.load import Source
from fugunc.scenario.scenario import Case, Scenario


def screen(scenario: Scenario | Source, *, strict: bool = False) -> xr.Dataset:
    """Compute the screening value of each output, from one value of each input.

    Parameters
    ----------
    scenario
        A `Scenario`, or what `load` takes.
    strict
        Whether an open doubt is an error.

    Returns
    -------
    xarray.Dataset
        One variable for each output, over ``case``, with its units. It is NaN where a case lacks the inputs.
        Where an endpoint is a limit, the attribute ``bound`` is ``"upper"``, ``"lower"`` or ``"neither"``, or
        ``"differs between cases"``.

    Examples
    --------
    EPA's appendix for oxyfluorfen prints 1.7 for the smallest mammal.

    >>> import fugunc
    >>> round(fugunc.screen("oxyfluorfen")["rq_mammal_15g_chronic_dose"].item(), 1)
    1.7
    """
    scenario = loaded(scenario)
    warn(observed.not_used(scenario.observations))
    tell_doubts(scenario.open_doubts(with_draws=False) + limit_values.open_at_screening(scenario), strict)
    bounds_by_case = {case.name: bounds.of_screening(case) for case in scenario.cases}
    variables = {}
    for name, spec in scenario.model.outputs.items():
        if any(name in case.outputs for case in scenario.cases):
            values = [_screening_value(case, name) for case in scenario.cases]
            attrs = {"units": spec.unit or "1", "long_name": spec.label}
            variables[name] = ("case", values, attrs | _bound_attrs(scenario, name, bounds_by_case))
    return xr.Dataset(variables, coords={"case": scenario.case_names}, attrs={"title": scenario.title})


def _bound_attrs(scenario: Scenario, output: str, by_case: dict[str, dict[str, bounds.OutputBound]]) -> dict[str, str]:
    directions = set()
    for case in scenario.cases:
        if output in case.outputs:
            directions.add(by_case[case.name].get(output, bounds.OutputBound()).direction)
    if directions == {""}:
        return {}
    return {"bound": directions.pop() if len(directions) == 1 else "differs between cases"}


def _screening_value(case: Case, output: str) -> float:
    if output in case.outputs and math.isfinite(case.screening[output]):
        return case.screening[output]
    return math.nan


def check(scenario: Scenario | Source, *, strict: bool = False) -> pd.DataFrame:
    """List the inputs as they will be drawn, without running the model.

    Parameters
    ----------
    scenario
        A `Scenario`, or what `load` takes.
    strict
        Whether an open doubt is an error.

    Returns
    -------
    pandas.DataFrame
        A row for each input of each case, with its value, origin, distribution, source and percentiles.
    """
    from fugunc.engine.analyses import input_summary
    from fugunc.engine.run import posterior_notices
    from fugunc.engine.sampling import Sampler

    scenario = loaded(scenario)
    warn(posterior_notices(scenario))
    tell_doubts(scenario.open_doubts() + limit_values.open_at_screening(scenario), strict)
    sampler = Sampler(scenario)
    rows = []
    for case in scenario.cases:
        rows += input_summary.without_running(sampler, case)
    return tables.frame_of(InputRow, rows)


def run(
    scenario: Scenario | Source,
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
    strict: bool = False,
) -> Result:
    """Run the whole analysis. Nothing is written until `Result.save`.

    Parameters
    ----------
    scenario
        A `Scenario`, or what `load` takes.
    samples, sensitivity_samples, seed, precision, robustness
        Each replaces the key of that name under ``[analysis]``.
    sensitivity
        Whether to compute the Sobol indices and Shapley effects.
    draws
        Whether to keep the draws in the result.
    workers
        The number of processes on this machine. It changes only the speed.
    scheduler
        The address of a Dask scheduler to run on, in place of ``workers``.
    chunk_size
        The number of batches that a worker is sent at once. It changes only the speed.
    progress
        A function that is called with the stage, the steps done and the number of all.
    strict
        Whether an open doubt is an error.

    Returns
    -------
    Result
        The verdict, the tables and the draws.

    Raises
    ------
    InputError
        For a mistake in the scenario or the options.
    RunError
        Where a worker or a cluster fails.

    Examples
    --------
    >>> import fugunc
    >>> result = fugunc.run("oxyfluorfen", samples=1024, sensitivity=False)
    >>> dict(result.draws.sizes)
    {'case': 1, 'replicate': 8, 'draw': 128}
    """
    from fugunc.engine import runners
    from fugunc.engine.run import Analysis

    scenario = _with_settings(
        loaded(scenario),
        "run",
        samples=samples,
        sensitivity_samples=sensitivity_samples,
        seed=seed,
        precision=precision,
        robustness=robustness,
    )
    _check_workers(workers, scheduler, chunk_size)
    if strict:
        refuse_open(scenario.open_doubts())
    with stopping.on_ctrl_c(), runners.runner(scenario, workers, scheduler, chunk_size) as runner:
        analysis = Analysis(scenario, runner, progress or _no_progress)
        tree = analysis.tree(with_sensitivity=sensitivity, keep_draws=draws)
    warn(analysis.notices)
    warn(_warnings_from_the_draws(scenario, tree))
    tell_doubts(Lookup(tree).open_doubts, strict)  # some can be told only from the verdict
    return Result(tree)


def calibrate(
    scenario: Scenario | Source, *, samples: int | None = None, seed: int | None = None, strict: bool = False
) -> xr.DataTree:
    """Narrow the uncertain inputs with the scenario's ``[[observations]]``. Nothing is written.

    Parameters
    ----------
    scenario
        A `Scenario`, or what `load` takes.
    samples, seed
        Each replaces the key of that name under ``[analysis]``. At least 4,096 draws are made.
    strict
        Whether an open doubt is an error. Observations that conflict with the prior raise one.

    Returns
    -------
    xarray.DataTree
        The groups ``posterior``, ``prior`` and ``observed_data``, and the attributes ``ess``, ``pareto_k`` and
        ``stages``. Saved by ``to_netcdf(path, engine="h5netcdf")``, it is a file that ArviZ opens and that an entry
        with ``dist = "posterior"`` reads.

    Raises
    ------
    InputError
        For a mistake in the scenario, and for observations that the prior cannot reach.

    Examples
    --------
    >>> import fugunc
    >>> scenario = {
    ...     "model": "earthworm",
    ...     "options": {"uptake": "soil"},
    ...     "inputs": {"soil_concentration": "2 mg/kg", "kow": 1e4, "kd": "50 L/kg"},
    ...     "uncertainty": {"kow": {"gsd": 2}, "kd": {"gsd": 1.5}},
    ...     "observations": [{"output": "worm_concentration", "values": ["2 mg/kg", "<1 mg/kg"], "gsd": 2}],
    ... }
    >>> list(fugunc.calibrate(scenario)["posterior"].data_vars)
    ['kow', 'kd']
    """
    from fugunc.engine.calibration.calibration import Calibration
    from fugunc.engine.run import posterior_notices

    scenario = loaded(scenario)
    if scenario.with_observed_outputs:
        scenario = scenario.with_observed_outputs()
    scenario = _with_settings(scenario, "calibrate", samples=samples, seed=seed)
    calibration = Calibration(scenario)
    tell_doubts(scenario.open_doubts() + calibration.doubts, strict)
    tree = calibration.tree()
    warn(posterior_notices(scenario) + calibration.notices)
    return tree


def _with_settings(scenario: Scenario, place: str, **changes: object) -> Scenario:
    chosen = schema.normalised({key: value for key, value in changes.items() if value is not None})
    settings = schema.validate(schema.Settings, scenario.settings.model_dump() | chosen, place)
    return replace(scenario, settings=settings)


def _check_workers(workers: int, scheduler: str | None, chunk_size: int | None) -> None:
    if not 1 <= workers <= limits.WORKERS:
        cause = f"workers must be from 1 to {limits.WORKERS}"
        raise InputError(cause, code="out-of-bounds", remedy="correct it", subject="workers", place="run")
    if chunk_size is not None and chunk_size < 1:
        cause = "chunk_size must be at least 1"
        raise InputError(cause, code="out-of-bounds", remedy="correct it", subject="chunk_size", place="run")
    if workers > 1 and scheduler is not None:
        raise InputError(
            "a scheduler brings its own workers",
            code="conflicting-options",
            remedy="give --workers or --scheduler, not both",
            subject="workers",
            place="run",
        )


def _no_progress(stage: str, done: int, total: int) -> None:
    pass


def _warnings_from_the_draws(scenario: Scenario, tree: xr.DataTree) -> list[Problem]:
    """Those that `load` has not given already."""
    given: set[tuple[str, Problem]] = set()
    for case in scenario.cases:
        given.update((case.name, WarningRow.of(case.name, 0, warning).problem) for warning in case.warnings)
    rows = tables.rows(tables.StoredTable(tree, WarningRow), WarningRow)
    return by_cases((row.case, row.problem) for row in rows if (row.case, row.problem) not in given)


def salib_problem(
    scenario: Scenario | Source, case: str | None = None
) -> tuple[dict[str, Any], Callable[[ArrayLike], xr.Dataset]]:
    """Hand one case to SALib, for Morris, PAWN, delta or any other of its methods.

    Parameters
    ----------
    scenario
        A `Scenario`, or what `load` takes.
    case
        The name of the case. If there are several and none is named, it is the first, and a note says so.

    Returns
    -------
    problem : dict
        A SALib problem over the unit cube, with one name for each input that has a distribution. A value in a
        column is a probability: 0.5 stands for the input's median.
    evaluate : callable
        A function from SALib's sample to an ``xarray.Dataset`` of the outputs over ``draw``. The inputs' own values
        are its coordinates.

    Notes
    -----
    SALib's methods take their columns as independent. ``evaluate`` applies the scenario's correlations itself, so the
    outputs have the same distribution as in `run`. Correlated inputs are one of the problem's ``groups``, and get one
    index together, as in ``sensitivity.csv``. Do not read an index for one of them alone.

    An input that is both uncertain and variable has two columns in one group, such as ``"kd (uncertainty)"`` and
    ``"kd (variability)"``. Inputs that are drawn as pairs, from a posterior or by year, share one column.

    Most distributions have no end, so a value of exactly 0 or 1 is taken as 0.005 or 0.995, and a note says so.

    Examples
    --------
    >>> import fugunc
    >>> from SALib.analyze import morris
    >>> from SALib.sample.morris import sample
    >>> problem, evaluate = fugunc.salib_problem("endosulfan")
    >>> problem["names"]
    ['kow', 'kd']
    >>> points = sample(problem, 20, seed=1)
    >>> effects = morris.analyze(problem, points, evaluate(points)["worm_concentration"].values, seed=1)
    """
    from fugunc.engine.salib_problem import SalibProblem

    scenario = loaded(scenario)
    warn(scenario.open_doubts())
    problem = SalibProblem(scenario, _case_named(scenario, case))
    return problem.description(), problem.evaluate


def _case_named(scenario: Scenario, name: str | None) -> Case:
    first = scenario.cases[0]
    if name is None:
        if len(scenario.cases) > 1:
            cause = f"the problem is that of the first case, {first.name}"
            warn([Problem("first-case", cause, "name another with case=", first.name)])
        return first
    if name not in scenario.case_names:
        remedy = suggest(str(name), scenario.case_names)
        raise InputError(f"there is no case {name}", code="unknown-case", remedy=remedy, subject=str(name))
    return scenario.cases[scenario.case_names.index(name)]


def open_result(path: str | PathLike[str]) -> Result:
    """Open the saved result of a run, from this release or any earlier one.

    Parameters
    ----------
    path
        A ``results.nc``, or the folder that holds it.

    Returns
    -------
    Result
        The result as `run` returned it.

    Raises
    ------
    InputError
        Where the file is absent, damaged, or of a later release.
    """
    return Result(storage.read(_results_file(Path(path))))


def _results_file(path: Path) -> Path:
    return path / folder.RESULTS if path.is_dir() else path


def rebuild_report(path: Path, out: Path | None, docx: bool = False) -> Path:
    """Write the tables, workbook, figures and report of a saved result. Returns their folder."""
    path = _results_file(path)
    read = folder.checksum(path) if path.is_file() else None  # first, in case a run replaces it meanwhile
    result = open_result(path)
    out = out or path.parent
    with folder.replacing(out, keep=[folder.RESULTS]) as staging, figures_begun(result.tree, staging) as figures:
        # Only now, as no other run can save there any more.
        there = out / folder.RESULTS
        if there.is_file() and folder.checksum(there) != read:
            raise InputError(
                f"{out} holds the results of another run, which are left as they are",
                code="another-run",
                remedy="name another folder",
                subject=str(out),
            )
        spreadsheets.write_csv_files(result.tree, staging)
        if failure := write_report(result.tree, staging, figures, docx):
            raise RunError(
                f"The report could not be made ({in_one_line(failure)}). No file was changed.",
                code="report-failed",
                remedy="Mend that cause, and try again",
                subject=str(out),
            ) from failure
    return out

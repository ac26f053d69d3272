"""The commands. Each imports what it needs itself, so that --help starts at once."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Annotated

import typer

import fugunc
from fugunc import file_names, machine, quick_xarray, shipped, stopping
from fugunc.cli import terminal
from fugunc.cli.application import Cases, Csv, Docx, Scenario, Sets, Sheet, SkipInvalid, Strict, app, command
from fugunc.errors import InputError, RunError, tell_doubts, warn
from fugunc.messages.bounds import bounded
from fugunc.messages.phrases import count
from fugunc.messages.words import exact, number, with_unit
from fugunc.parallel import processes
from fugunc.report.figures import side_drawing
from fugunc.report.figures.sizes import LONGEST_STEM
from fugunc.results import saves
from fugunc.version import __version__

_MANY_CASES = 500
# Stands for them all, as their names are known only after the run.
_LONGEST_FIGURE = f"figures/00-{'x' * LONGEST_STEM}.png"


def _version(asked: bool) -> None:
    if asked:
        terminal.say(f"fugunc {__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Probabilistic uncertainty analysis of fugacity-based risk screening. Try: fugunc run oxyfluorfen"""


@command
def run(
    scenario: Scenario,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write; results/<name> if not given.")
    ] = None,
    samples: Annotated[int | None, typer.Option(help="Draws per case.")] = None,
    sensitivity_samples: Annotated[int | None, typer.Option(help="Base points per case for the indices.")] = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same tables.")] = None,
    distributions: Sets = None,
    cases: Cases = None,
    sheet: Sheet = None,
    precision: Annotated[float | None, typer.Option(help="Add draws until each chance is within this.")] = None,
    robustness: Annotated[
        bool, typer.Option("--robustness", help="Rerun the verdict with each assumption changed.")
    ] = False,
    no_sensitivity: Annotated[
        bool, typer.Option("--no-sensitivity", help="No Sobol indices or Shapley effects.")
    ] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="No workbook, figures or report.")] = False,
    docx: Docx = False,
    no_draws: Annotated[bool, typer.Option("--no-draws", help="Do not keep the draws.")] = False,
    skip_invalid: SkipInvalid = False,
    workers: Annotated[int, typer.Option(metavar="N", help="Processes on this machine.")] = 1,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to run on.")] = None,
    strict: Strict = False,
) -> None:
    """Run the whole analysis, and write its tables and report."""
    if docx and no_report:
        raise InputError(
            "--docx is a form of the report",
            code="conflicting-options",
            remedy="give it or --no-report, not both",
            subject="docx",
        )
    with ExitStack() as early_workers:
        if scheduler is None and 1 < workers <= machine.cores():
            early_workers.enter_context(processes.started(workers, preload="fugunc.engine.jobs"))
        elif not no_report:
            early_workers.enter_context(_worker_for_figures())
        loaded = fugunc.load(
            scenario, distributions=distributions or None, cases=cases, sheet=sheet, skip_invalid=skip_invalid
        )
        if len(loaded.cases) > _MANY_CASES and workers == 1:
            early_workers.close()  # it would hold memory all through a long run
        quick_xarray.load()
        out = out or file_names.results_folder(loaded.name)
        _check_folder(out, report=not no_report, docx=docx)
        with terminal.progress() as progress, terminal.without_doubts():  # they are printed with the verdict
            result = fugunc.run(
                loaded,
                samples=samples,
                sensitivity_samples=sensitivity_samples,
                seed=seed,
                precision=precision,
                robustness=robustness or None,
                sensitivity=not no_sensitivity,
                draws=not no_draws,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
                strict=strict,
            )
        with _answer_first(result), terminal.progress() as progress:
            if progress:
                progress("Writing", 0, 1)
            result.save(out, report=not no_report, docx=docx)
    terminal.say(f"Tables: {out}" if no_report else _report_files(out, docx))
    _note_on_excel(out)


@contextmanager
def _worker_for_figures() -> Iterator[None]:
    """It loads the libraries for the figures while this process loads its own, and computes."""
    with ExitStack() as stack:
        if machine.cores() > 1:
            with suppress(OSError, NotImplementedError, RunError):  # the figures can be drawn without it
                stack.enter_context(processes.started(1)).submit(side_drawing.warm_up)
        yield


@contextmanager
def _answer_first(result: "fugunc.Result") -> Iterator[None]:
    """Prints the answer before the files are written. They are written even if it cannot be printed."""
    unprinted = None
    try:
        _say_answer(result)
    except OSError as error:
        unprinted = error
    yield
    if unprinted:
        raise unprinted


def _check_folder(out: Path, report: bool, docx: bool) -> None:
    """Before the run, so that no work is lost."""
    from fugunc.results import folder

    names = [folder.RESULTS, "summary.csv", "exceedance.csv", "verdict.csv", "input_summary.csv"]
    if report:
        names += ["report.html", "results.xlsx", _LONGEST_FIGURE]
    if docx:
        names.append("report.docx")
    folder.check(out, names)


def _say_answer(result: "fugunc.Result") -> None:
    from fugunc.report import listings
    from fugunc.report.lookup import Lookup
    from fugunc.report.sentences import opening

    lookup = Lookup(result.tree)
    headline = listings.headline(lookup, most=40)
    terminal.say("\n".join([lookup.title, "", *opening.lines(lookup, for_terminal=True), ""]))
    terminal.table(headline.columns, headline.rows)
    terminal.say(f"\n{headline.caption}" if headline.caption else "")


def _report_files(folder: Path, docx: bool) -> str:
    html = f"Report: {folder / 'report.html'}"
    return f"{html} and {folder / 'report.docx'}" if docx else html


def _note_on_excel(folder: Path) -> None:
    """The summary has the name of every case and output, and their units."""
    with (folder / "summary.csv").open("rb") as summary:
        if not all(line.isascii() for line in summary):
            terminal.tell(
                "Note: Excel garbles some names or units if a CSV file is opened by a double click. Open results.xlsx "
                "(written with the report), or use Data > From Text/CSV and choose UTF-8."
            )


@command
def screen(
    scenario: Scenario,
    csv: Csv = False,
    cases: Cases = None,
    sheet: Sheet = None,
    skip_invalid: SkipInvalid = False,
    strict: Strict = False,
) -> None:
    """Show the deterministic screening values."""
    from fugunc.models.declaration import reaches
    from fugunc.scenario import bounds, observed
    from fugunc.scenario.doubts import limit_values

    loaded = fugunc.load(scenario, cases=cases, sheet=sheet, skip_invalid=skip_invalid)
    warn(observed.not_used(loaded.observations))
    tell_doubts(loaded.open_doubts(with_draws=False) + limit_values.open_at_screening(loaded), strict)
    specs = loaded.model.outputs
    rows = [(case.name, name, specs[name].unit, case.screening[name]) for case in loaded.cases for name in case.outputs]
    if csv:
        warn(bounds.notes(loaded))
        return terminal.csv(["case", "output", "unit", "value"], rows)
    bounds_by_case = {case.name: bounds.of_screening(case) for case in loaded.cases}
    shown = []
    for case, name, unit, value in rows:
        bound = bounds_by_case[case].get(name, bounds.OutputBound())
        reached = ", ".join(exact(level) for level in loaded.thresholds[name] if reaches(value, level))
        shown.append([case, name, bounded(number(value, 4), bound.direction), unit, reached])
    return terminal.table(["Case", "Output", "Value#", "Unit", "Levels reached"], shown)


@command
def check(
    scenario: Scenario,
    distributions: Sets = None,
    cases: Cases = None,
    sheet: Sheet = None,
    skip_invalid: SkipInvalid = False,
    strict: Strict = False,
) -> None:
    """Validate a scenario, and show each input's value, origin, source and percentiles."""
    from fugunc.scenario.doubts import limit_values

    loaded = fugunc.load(
        scenario, distributions=distributions or None, cases=cases, sheet=sheet, skip_invalid=skip_invalid
    )
    limits = {(case.name, name) for case in loaded.cases for name, given in case.given.items() if given.sign}
    rows = []
    citations: dict[str, str] = {}  # by source, which is too long for a cell
    for row in fugunc.check(loaded, strict=strict).itertuples():
        spread = [number(value, 4) if row.p95 > row.p5 else "" for value in (row.p5, row.p50, row.p95)]
        kinds = [
            f"{kind}: {text}" for kind, text in (("uncertain", row.uncertainty), ("variable", row.variability)) if text
        ]
        value = with_unit(exact(row.value), row.unit) if not math.isnan(row.value) else row.written
        if (row.case, row.input) in limits:
            value = row.written
        origin = row.origin
        if row.value_source:
            origin += " " + citations.setdefault(row.value_source, f"[{len(citations) + 1}]")
        rows.append([row.case, row.input, value, origin, *spread, "\n".join(filter(None, [*kinds, row.note]))])
    first = 0 if len(loaded.cases) > 1 else 1
    terminal.table(
        ["Case", "Input", "Value", "Origin", "p5#", "p50#", "p95#", "Distribution"][first:],
        [row[first:] for row in rows],
    )
    if citations:
        terminal.say("\n" + "\n".join(f"{citation} {source}" for source, citation in citations.items()))
    if loaded.columns:
        terminal.say("")
        terminal.table(
            ["File", "Column", "Fate", "As"], [[c.file, c.column, c.fate, c.meaning] for c in loaded.columns]
        )
    if open_doubts := loaded.open_doubts() + limit_values.open_at_screening(loaded):
        terminal.tell(f"{scenario} can run, but has {count(len(open_doubts), 'open doubt')}.")
    else:
        terminal.tell(f"{scenario} is valid.")


@command
def new(
    example: Annotated[str, typer.Argument(help="One of those that `fugunc examples` lists.")],
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path(),
) -> None:
    """Copy an example, with its tables, as a start. Never overwrites."""
    with stopping.postponed():
        copies = shipped.copy_example(example, folder)
        saves.record(folder)
    scenario = f'"{copies[0]}"' if " " in str(copies[0]) else copies[0]
    terminal.say("\n".join([*(f"Wrote {path}" for path in copies), f"Edit it, then: fugunc run {scenario}"]))


@command
def examples() -> None:
    """List the examples and the distribution sets."""
    terminal.table(["Example", "What it is"], list(shipped.described("examples").items()))
    terminal.say("")
    terminal.table(["Distribution set", "What it is"], list(shipped.described("distributions").items()))


@command
def report(
    results: Annotated[Path, typer.Argument(help="The results.nc of a run.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write; beside the file if not given.")
    ] = None,
    docx: Docx = False,
) -> None:
    """Rebuild the tables, workbook, figures and report from saved results."""
    with _worker_for_figures():
        from fugunc import api

        folder = api.rebuild_report(results, out, docx)
    terminal.say(_report_files(folder, docx))


@command
def verify() -> None:
    """Recompute the published values, and show them beside the printed ones."""
    from fugunc import verification
    from fugunc.verification.value import summary

    found = verification.compare_all()
    rows = [[each.source, each.item, exact(each.printed), number(each.ours, 5), each.verdict] for each in found]
    terminal.table(["Source", "Value", "Printed#", "Ours#", "Verdict"], rows)
    terminal.say(f"\n{summary(found)}")
    if not all(each.accepted for each in found):
        raise typer.Exit(1)

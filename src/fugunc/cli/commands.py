"""The commands. Each imports what it needs itself, so that --help starts at once."""

import atexit
import functools
import gc
import math
import os
import signal
import sys
import threading
from collections.abc import Callable
from dataclasses import astuple
from pathlib import Path
from typing import Annotated, ParamSpec

import typer

from fugunc import shipped
from fugunc.cli import terminal
from fugunc.errors import InputError, at
from fugunc.report.words import exact, number, with_unit
from fugunc.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
P = ParamSpec("P")

Scenario = Annotated[str, typer.Argument(help="A scenario file, or the name of an example.")]
Cases = Annotated[Path | None, typer.Option(metavar="FILE", help="A table of cases, in place of the scenario's.")]
SkipInvalid = Annotated[bool, typer.Option("--skip-invalid", help="Leave out invalid cases, and list them.")]
Sets = Annotated[
    list[str] | None,
    typer.Option(
        "--distributions",
        metavar="NAME",
        help="A set's name or file; repeatable. Replaces the scenario's list.",
    ),
]
Csv = Annotated[bool, typer.Option("--csv", help="Print CSV.")]


def command(function: Callable[P, None]) -> Callable[P, None]:
    """Registers a command, and turns its errors into messages and exit statuses."""

    @functools.wraps(function)
    def guarded(*arguments: P.args, **options: P.kwargs) -> None:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a kill stops the workers too
        # The libraries bring many objects and next to no garbage, so search them seldom, and not at exit.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        try:
            with terminal.plain_warnings():
                return function(*arguments, **options)
        except InputError as error:
            message, status = str(error), 2
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(1) from None
        except KeyboardInterrupt:
            message, status = "Interrupted.", 1
        except MemoryError:
            message, status = "Out of memory; use fewer cases or outputs, or --no-draws.", 1
        except OSError as error:
            message, status = f"Failed: {error}. Earlier results are as they were.", 1
        terminal.tell(message)
        raise typer.Exit(status)

    app.command()(guarded)
    return guarded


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
    precision: Annotated[float | None, typer.Option(help="Add draws until each chance is within this.")] = None,
    no_sensitivity: Annotated[
        bool, typer.Option("--no-sensitivity", help="No Sobol indices or Shapley effects.")
    ] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="No workbook, figures or report.")] = False,
    no_draws: Annotated[bool, typer.Option("--no-draws", help="Do not keep the draws.")] = False,
    skip_invalid: SkipInvalid = False,
    workers: Annotated[int, typer.Option(metavar="N", help="Processes on this machine.")] = 1,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to run on.")] = None,
) -> None:
    """Run the whole analysis, and write its tables and report."""
    from fugunc import api
    from fugunc.report import listings, lookup
    from fugunc.results import folder

    loaded = api.load(scenario, distributions=distributions or None, cases=cases, skip_invalid=skip_invalid)
    out = out or Path("results", loaded.name)
    for_people = [] if no_report else ["report.html", "results.xlsx"]
    folder.check(out, [folder.RESULTS, "summary.csv", "exceedance.csv", "input_summary.csv", *for_people])
    with terminal.progress() as progress:
        result = api.run(
            loaded, samples=samples, sensitivity_samples=sensitivity_samples, seed=seed, precision=precision,
            sensitivity=not no_sensitivity, draws=not no_draws, workers=workers, scheduler=scheduler, progress=progress,
        )  # fmt: skip
        if progress:
            progress("Writing", 0, 1)
        result.save(out, report=not no_report)
    headline = listings.headline(lookup.Lookup(result.tree), most=40)
    terminal.say(f"{loaded.title}\n")
    terminal.table(headline.columns, headline.rows)
    where = f"Tables: {out}" if no_report else f"Report: {out / 'report.html'}"
    terminal.say("\n".join(["", *filter(None, [headline.caption]), where]))


@command
def screen(scenario: Scenario, csv: Csv = False, cases: Cases = None, skip_invalid: SkipInvalid = False) -> None:
    """Show the deterministic screening values."""
    from fugunc import api
    from fugunc.models.declaration import reaches

    loaded = api.load(scenario, cases=cases, skip_invalid=skip_invalid)
    specs = loaded.model.outputs
    rows = [(case.name, name, specs[name].unit, case.screening[name]) for case in loaded.cases for name in case.outputs]
    if csv:
        return terminal.csv(["case", "output", "unit", "value"], rows)
    shown = [
        [
            case,
            name,
            number(value, 4),
            unit,
            ", ".join(exact(level) for level in loaded.thresholds[name] if reaches(value, level)),
        ]
        for case, name, unit, value in rows
    ]
    return terminal.table(["Case", "Output", "Value#", "Unit", "Levels reached"], shown)


@command
def check(
    scenario: Scenario, distributions: Sets = None, cases: Cases = None, skip_invalid: SkipInvalid = False
) -> None:
    """Validate a scenario, and show each input's value, origin and percentiles."""
    from fugunc import api

    loaded = api.load(scenario, distributions=distributions or None, cases=cases, skip_invalid=skip_invalid)
    rows = []
    for row in api.check(loaded).itertuples():
        spread = [number(value, 4) if row.p95 > row.p5 else "" for value in (row.p5, row.p50, row.p95)]
        kinds = [
            f"{kind}: {text}" for kind, text in (("uncertain", row.uncertainty), ("variable", row.variability)) if text
        ]
        value = with_unit(exact(row.value), row.unit) if not math.isnan(row.value) else row.written
        rows.append([row.case, row.input, value, row.origin, *spread, "\n".join(filter(None, [*kinds, row.note]))])
    first = 0 if len(loaded.cases) > 1 else 1
    terminal.table(
        ["Case", "Input", "Value", "Origin", "p5#", "p50#", "p95#", "Distribution"][first:],
        [row[first:] for row in rows],
    )
    terminal.tell(f"{scenario} is valid.")


@command
def new(
    example: Annotated[str, typer.Argument(help="One of those that `fugunc examples` lists.")],
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path(),
) -> None:
    """Copy an example, with its tables, as a start. Never overwrites."""
    copies = shipped.copy_example(example, folder)
    terminal.say("\n".join([*(f"Wrote {path}" for path in copies), f"Edit it, then: fugunc run {copies[0]}"]))


@command
def examples() -> None:
    """List the examples and the distribution sets."""
    terminal.table(["Example", "What it is"], list(shipped.described("examples").items()))
    terminal.say("")
    terminal.table(["Distribution set", "What it is"], list(shipped.described("distributions").items()))


@command
def fit(
    file: Annotated[Path, typer.Argument(help="A table, or an ECOTOX export.")],
    column: Annotated[str | None, typer.Option(metavar="NAME", help="The column of values; not for ECOTOX.")] = None,
    chemical: Annotated[str | None, typer.Option(help="ECOTOX: a name or CAS number.")] = None,
    endpoint: Annotated[str | None, typer.Option(help="ECOTOX: such as LC50.")] = None,
    duration: Annotated[str | None, typer.Option(help='ECOTOX: such as "96 h"; a bare number is in days.')] = None,
    family: Annotated[list[str] | None, typer.Option(help="Fit only this family; repeatable.")] = None,
    sheet: Annotated[str | None, typer.Option(help="Of a workbook.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Of a text file that is not UTF-8.")] = None,
    csv: Csv = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the plot; results/<file>-fit, or none with --csv.")
    ] = None,
) -> None:
    """Fit distributions to data, and compare them by AICc."""
    from fugunc import api
    from fugunc.distributions import comparison, fitting
    from fugunc.reading import data_table, ecotox, observations, tables
    from fugunc.results import folder

    notices: list[str] = []
    try:
        selection = ecotox.Selection(chemical, endpoint, duration)
        found = data_table.read(tables.Source(file, sheet, encoding), column, "", selection, notices)
        converted, unit = observations.in_commonest_unit(found)
        data = fitting.Censored(*observations.limits_of(converted))
        with at(file.name):
            compared = comparison.compare(data, family or ())
        notices += [f"{file.name}: left out: {reason}" for reason in compared.left_out]
    finally:
        api.warn(notices)
    rows, unit = compared.rows(), f" ({unit})" if unit else ""
    if csv:
        terminal.csv(comparison.FitRow.__match_args__, map(astuple, rows))
    else:
        columns = [
            "Family",
            "n#",
            "Log-likelihood#",
            "AICc#",
            "Weight#",
            f"5th percentile{unit}#",
            "95% interval#",
        ]
        shown = [
            [
                row.family,
                str(row.n),
                *map("{:.3f}".format, (row.log_likelihood, row.aicc, row.weight)),
                number(row.p5, 5),
                f"{number(row.p5_low)} to {number(row.p5_high)}",
            ]
            for row in rows
        ]
        terminal.table(columns, shown)
    if out := out or (None if csv else Path("results", f"{file.stem}-fit")):
        from fugunc.report.figures import fits

        label = tables.label_and_unit(column or endpoint or "Value")[0] + unit
        with folder.replacing(out, keep=folder.ours(out)) as staging:
            fits.save(compared.fits, data, label, staging / "fits")
        terminal.tell(f"Plot: {out / 'fits.png'}")


@command
def report(
    results: Annotated[Path, typer.Argument(help="The results.nc of a run.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write; beside the file if not given.")
    ] = None,
) -> None:
    """Rebuild the tables, workbook, figures and report from saved results."""
    from fugunc import api

    terminal.say(f"Report: {api.rebuild_report(results, out) / 'report.html'}")


@command
def verify() -> None:
    """Recompute the published values, and show them beside the printed ones."""
    from fugunc import verification

    found = verification.compare_all()
    rows = [[each.source, each.item, exact(each.printed), number(each.ours, 5), each.verdict] for each in found]
    terminal.table(["Source", "Value", "Printed#", "Ours#", "Verdict"], rows)
    agreeing, failing = sum(each.agrees for each in found), sum(not each.accepted for each in found)
    explained = len(found) - agreeing - failing
    terminal.say(f"\n{len(found)} values: {agreeing} agree, {explained} differ for a known cause, {failing} DIFFER")
    if failing:
        raise typer.Exit(1)

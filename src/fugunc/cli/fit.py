"""`fugunc fit`."""

import math
from dataclasses import astuple
from pathlib import Path
from typing import Annotated

import typer

from fugunc import file_names
from fugunc.cli import terminal
from fugunc.cli.application import Csv, command
from fugunc.errors import InputError, at, warn
from fugunc.phrases import listed
from fugunc.reading.notices import Notices
from fugunc.report.words import number


@command
def fit(
    file: Annotated[Path, typer.Argument(help="A table, or an ECOTOX export.")],
    column: Annotated[str | None, typer.Option(metavar="NAME", help="The column of values; not for ECOTOX.")] = None,
    left: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Lower limits of censored values, in place of --column.")
    ] = None,
    right: Annotated[str | None, typer.Option(metavar="COLUMN", help="Their upper limits.")] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Use only such rows; repeatable.")
    ] = None,
    chemical: Annotated[str | None, typer.Option(help="ECOTOX: a name or CAS number.")] = None,
    endpoint: Annotated[str | None, typer.Option(help="ECOTOX: such as LC50.")] = None,
    duration: Annotated[str | None, typer.Option(help='ECOTOX: such as "96 h"; a bare number is in days.')] = None,
    family: Annotated[
        list[str] | None,
        typer.Option(
            help="Fit only this family; repeatable. Beside the usual ones: average, loggumbel, lognormal-mixture, "
            "and ssdtools for its six."
        ),
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="Of a workbook.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Of a text file that is not UTF-8.")] = None,
    csv: Csv = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the plot; results/<file>-fit, or none with --csv.")
    ] = None,
) -> None:
    """Fit distributions to data, and compare them by AICc."""
    from fugunc.distributions import comparison, fitting
    from fugunc.reading import tables
    from fugunc.reading.measurements import data_headers, data_table, observations
    from fugunc.reading.measurements.data_request import DataRequest
    from fugunc.results import folder

    notices = Notices()
    try:
        request = DataRequest(
            column, left, right, _where(where or []), chemical=chemical, endpoint=endpoint, duration=duration
        )
        found = data_table.read(tables.Source(file, sheet, encoding), request, notices)
        if unused := [each.column for each in notices.columns if each.fate == "unused"]:
            notices.append(f"{file.name}: columns not used: {listed(unused)}")
        converted, unit = observations.in_commonest_unit(found)
        data = fitting.Censored(*observations.limits_of(converted))
        with at(file.name):
            compared = comparison.compare(data, family or ())
        notices += [f"{file.name}: left out: {reason}" for reason in compared.left_out]
    finally:
        warn(notices)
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
                *("-" if math.isnan(x) else f"{x:.3f}" for x in (row.log_likelihood, row.aicc, row.weight)),
                number(row.p5, 5),
                f"{number(row.p5_low)} to {number(row.p5_high)}",
            ]
            for row in rows
        ]
        terminal.table(columns, shown)
    if out := out or (None if csv else file_names.results_folder(f"{file.stem}-fit")):
        from fugunc.report.figures import fits

        label = data_headers.name_and_unit(column or endpoint or "Value")[0] + unit
        with folder.replacing(out, keep=folder.ours(out)) as staging:
            fits.save(compared.fits, data, label, staging / "fits")
        terminal.tell(f"Plot: {out / 'fits.png'}")


def _where(options: list[str]) -> dict[str, list[str]]:
    where: dict[str, list[str]] = {}
    for option in options:
        column, equals, value = option.partition("=")
        if not equals or not column.strip():
            raise InputError(f'--where {option}: write a column and its value, as in --where "Endpoint=LC50"')
        where.setdefault(column.strip(), []).append(value.strip())
    return where

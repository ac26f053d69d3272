"""`fugunc fit`."""

from dataclasses import astuple
from pathlib import Path
from typing import Annotated

import typer

from fugunc.cli import terminal
from fugunc.cli.application import Csv, command
from fugunc.errors import at
from fugunc.reading.notices import Notices
from fugunc.report.words import number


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

    notices = Notices()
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

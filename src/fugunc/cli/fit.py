"""`fugunc fit`."""

from dataclasses import astuple
from pathlib import Path
from typing import Annotated

import typer

from fugunc import file_names
from fugunc.cli import terminal
from fugunc.cli.application import Csv, Strict, command
from fugunc.errors import InputError, at, tell_doubts, warn
from fugunc.messages.doubts import Doubt
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Place, Problem
from fugunc.reading.notices import Notices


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
    unit: Annotated[str | None, typer.Option(help="Of values that state none.")] = None,
    unit_column: Annotated[str | None, typer.Option(metavar="COLUMN", help="Where each row's unit is.")] = None,
    sign_column: Annotated[str | None, typer.Option(metavar="COLUMN", help="Where each row's < or > is.")] = None,
    nondetect: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Such rows are below their value; repeatable.")
    ] = None,
    limit_column: Annotated[str | None, typer.Option(metavar="COLUMN", help="Where a non-detect's limit is.")] = None,
    scale: Annotated[str | None, typer.Option(help="How the values are written: log10, ln, -log10 or linear.")] = None,
    one_per: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="One geometric mean for each of its values; row for none.")
    ] = None,
    ignore: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="It does not matter; repeatable. * for all that have no role."),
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
    header_row: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="The row of the headers, counted from 1 as saved.")
    ] = None,
    strict: Strict = False,
    csv: Csv = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the plot; results/<file>-fit, or none with --csv.")
    ] = None,
) -> None:
    """Fit distributions to data, and compare them by AICc."""
    from fugunc.cli import fit_output
    from fugunc.distributions import comparison, fitting
    from fugunc.reading import tables
    from fugunc.reading.measurements import data_headers, data_table, observations, remedies
    from fugunc.reading.measurements.data_request import DataRequest

    request = DataRequest(
        column=column,
        left=left,
        right=right,
        where=_by_column("where", where or [], example="Endpoint=LC50"),
        unit=(unit or "").strip(),
        unit_column=unit_column,
        sign_column=sign_column,
        nondetect=_by_column("nondetect", nondetect or [], example="Flag=U"),
        limit_column=limit_column,
        scale=scale and scale.strip().lower(),
        one_per=one_per,
        ignore=ignore or (),
        chemical=chemical,
        endpoint=endpoint,
        duration=duration,
    )
    place = Place(file.name, subject=file.name)
    notices = Notices()
    try:
        found = data_table.read(tables.Source(file, sheet, encoding, header_row), request, notices)
        if unused := [each.column for each in notices.columns if each.fate == "unused"]:
            notices.append(Problem("columns-not-read", f"columns not used: {listed(unused)}").at(place))
        converted, unit = observations.in_commonest_unit(found)
        data = fitting.Censored(*observations.limits_of(converted))
        with remedies.for_table(found, notices), at(place):
            compared = comparison.compare(data, family or ())
        rows = compared.rows()
        notices += [problem.at("left out").at(place) for problem in compared.left_out]
        notices += [note.at(place) for note in fit_output.notes_on_negatives(rows, converted)]
    except InputError:
        warn(notices)  # they may explain the error
        raise
    warn(each for each in notices if not isinstance(each, Doubt))
    tell_doubts([each for each in notices if isinstance(each, Doubt)], strict)

    name, _ = data_headers.name_and_unit(column or endpoint or "Value")
    if csv:
        terminal.csv(comparison.FitRow.__match_args__, map(astuple, rows))
    else:
        fit_output.print_fits(compared, rows, converted, name, unit)

    if out is None and not csv:
        out = file_names.results_folder(f"{file.stem}-fit")
    if out is not None:
        fit_output.save_plots(compared, converted, name, unit, out)


def _by_column(flag: str, options: list[str], example: str) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for option in options:
        column, equals, value = option.partition("=")
        if not equals or not column.strip():
            raise InputError(
                "this is not COLUMN=VALUE",
                code="bad-option",
                remedy=f'write a column and its value, as in --{flag} "{example}"',
                subject=flag,
                place=f"--{flag} {option}",
            )
        values.setdefault(column.strip(), []).append(value.strip())
    return values

"""`fugunc series`."""

from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from fugunc import file_names
from fugunc.cli import terminal
from fugunc.cli.application import Csv, command
from fugunc.errors import InputError, at, warn
from fugunc.messages.phrases import count
from fugunc.messages.problems import Place, Problem
from fugunc.messages.words import number
from fugunc.reading.notices import Notices

if TYPE_CHECKING:
    from fugunc.reading.series import DailySeries

_FORMATS = (".png", ".svg")
_FORMATS_NOT_WRITTEN = (".pdf", ".jpg", ".jpeg", ".tif", ".tiff", ".eps", ".gif")


class _ReturnValue(NamedTuple):
    column: str
    window: int  # days
    unit: str
    value: float


@command
def series(
    file: Annotated[Path, typer.Argument(help="Daily output of PRZM, VVWM or PWC, or a dated table.")],
    return_period: Annotated[float, typer.Option(metavar="YEARS", help="10 gives the 1-in-10-year values.")] = 10,
    column: Annotated[str | None, typer.Option(metavar="NAME", help="Only this column; needed for PRZM.")] = None,
    unit: Annotated[str | None, typer.Option(help="Of the file's values, where it records none.")] = None,
    start: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="The first day, where the file records none.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="Of a workbook.")] = None,
    csv: Csv = False,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH", help="A .png or .svg file, or a folder; results/<file>-series, or none with --csv."
        ),
    ] = None,
) -> None:
    """Show the 1-in-10-year values of a daily series, and plot it."""
    from fugunc.distributions import yearly_maxima
    from fugunc.reading.series import SeriesRequest, read

    if plot is not None:
        _check_plot_path(plot)
    notices = Notices()
    request = SeriesRequest(column=column, unit=unit, start=start, sheet=sheet, spelling="command")
    found = read(file, request, notices)
    rows = _return_values(found, return_period)

    days = len(found.columns[0].values)
    years = len(yearly_maxima.year_starts(found.start, days))
    place = Place(found.file, subject=found.file)
    if note := yearly_maxima.partial_year_note(found.start, days):
        notices.append(note.at(place))
    label = f"1-in-{return_period:g}-year value"
    if years < return_period:
        notices.append(_too_few_years(years, return_period).at(place))
        label = f"Highest of {count(years, 'year')}"
    warn(notices)

    if csv:
        terminal.csv(_ReturnValue._fields, rows)
    else:
        last = found.start + timedelta(days - 1)
        terminal.say(f"{found.file}: {found.layout}, {found.start} to {last}, {count(years, 'year')}\n")
        lines = [[row.column, count(row.window, "day"), number(row.value, 4), row.unit] for row in rows]
        terminal.table(["Column", "Mean over#", f"{label}#", "Unit"], lines)

    if plot is None and not csv:
        plot = file_names.results_folder(f"{file.stem}-series")
    if plot is not None:
        _save_plot(found, return_period, label, plot)


def _check_plot_path(plot: Path) -> None:
    if plot.suffix.lower() in _FORMATS_NOT_WRITTEN:
        raise InputError(
            "that format is not written",
            code="bad-option",
            remedy="name a .png or .svg file, or a folder",
            subject="plot",
            place=f"--plot {plot}",
        )
    file_names.check(plot)


def _return_values(found: "DailySeries", return_period: float) -> list[_ReturnValue]:
    from fugunc.distributions import yearly_maxima

    rows = []
    for column in found.columns:
        for window in yearly_maxima.WINDOWS:
            yearly = yearly_maxima.yearly_values(column.values, found.start, window)
            with at(Place("--return-period", subject="return_period")):
                value = yearly_maxima.return_value(yearly, return_period)
            rows.append(_ReturnValue(column.name, window, column.unit, value))
    return rows


def _too_few_years(years: int, return_period: float) -> Problem:
    return Problem(
        "too-few-years",
        f"with {count(years, 'year')}, fewer than the return period of {return_period:g}, "
        f"the highest year is given, as in VVWM; the true 1-in-{return_period:g}-year value may be higher",
    )


def _save_plot(found: "DailySeries", return_period: float, label: str, plot: Path) -> None:
    """A folder gets the figure in each format, and a file only in its own."""
    from fugunc.report.figures import series as figure
    from fugunc.results import folder

    panels = [figure.Panel(column.name, column.unit, column.values) for column in found.columns]
    suffix = plot.suffix.lower()
    is_file = suffix in _FORMATS
    target = plot if is_file else plot / "series.png"
    with folder.adding(target.parent) as staging:
        figure.save(panels, found.start, return_period, label, staging / "series")
        if is_file:
            for written in list(staging.iterdir()):
                if written.suffix != suffix:
                    written.unlink()
            (staging / f"series{suffix}").rename(staging / plot.name)
    cut = f" (the first {figure.MOST_PANELS} columns)" if len(panels) > figure.MOST_PANELS else ""
    terminal.tell(f"Plot: {target}{cut}")

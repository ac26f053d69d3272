"""`fugunc series`."""

from datetime import timedelta
from pathlib import Path
from typing import Annotated

import typer

from fugunc import file_names
from fugunc.cli import terminal
from fugunc.cli.application import Csv, command
from fugunc.errors import InputError, at, warn
from fugunc.phrases import count
from fugunc.reading.notices import Notices
from fugunc.report.words import number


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

    if plot and plot.suffix.lower() in (".pdf", ".jpg", ".jpeg", ".tif", ".tiff", ".eps", ".gif"):
        raise InputError(f"--plot {plot}: that format is not written; name a .png or .svg file, or a folder")
    if plot:
        file_names.check(plot)
    notices = Notices()
    found = read(file, SeriesRequest(column, unit, start, sheet, spelling="command"), notices)
    days = len(found.columns[0].values)
    years = len(yearly_maxima.year_starts(found.start, days))
    rows = []
    for each in found.columns:
        for window in yearly_maxima.WINDOWS:
            yearly = yearly_maxima.yearly_values(each.values, found.start, window)
            with at("--return-period"):
                rows.append((each.name, window, each.unit, yearly_maxima.return_value(yearly, return_period)))
    if note := yearly_maxima.partial_year_note(found.start, days):
        notices.append(f"{found.file}: {note}")
    label = f"1-in-{return_period:g}-year value"
    if years < return_period:
        notices.append(
            f"{found.file}: with {count(years, 'year')}, fewer than the return period of {return_period:g}, "
            f"the highest year is given, as in VVWM; the true {label} may be higher"
        )
        label = f"Highest of {count(years, 'year')}"
    warn(notices)
    if csv:
        terminal.csv(["column", "window", "unit", "value"], rows)
    else:
        last = found.start + timedelta(days - 1)
        terminal.say(f"{found.file}: {found.layout}, {found.start} to {last}, {count(years, 'year')}\n")
        shown = [[name, count(window, "day"), number(value, 4), own] for name, window, own, value in rows]
        terminal.table(["Column", "Mean over#", f"{label}#", "Unit"], shown)
    if plot := plot or (None if csv else file_names.results_folder(f"{file.stem}-series")):
        from fugunc.report.figures import series as figure
        from fugunc.results import folder

        panels = [figure.Panel(each.name, each.unit, each.values) for each in found.columns]
        is_file = plot.suffix.lower() in (".png", ".svg")
        target = plot if is_file else plot / "series.png"
        with folder.replacing(target.parent, keep=folder.ours(target.parent)) as staging:
            figure.save(panels, found.start, return_period, label, staging / "series")
            if is_file:
                for written in list(staging.iterdir()):
                    if written.suffix != plot.suffix.lower():
                        written.unlink()
                (staging / f"series{plot.suffix.lower()}").rename(staging / plot.name)
        cut = f" (the first {figure.MOST_PANELS} columns)" if len(panels) > figure.MOST_PANELS else ""
        terminal.tell(f"Plot: {target}{cut}")

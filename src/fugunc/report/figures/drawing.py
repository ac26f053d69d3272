"""Draws the chosen figures."""

from collections.abc import Iterable
from pathlib import Path

from matplotlib.figure import Figure

from fugunc import stopping
from fugunc.report.figures import answer, bars, calibration, curves, interactions, species, style
from fugunc.report.figures.selection import FigureSpec
from fugunc.report.lookup import Lookup
from fugunc.report.wildlife import pictures


def _made(lookup: Lookup, chosen: FigureSpec) -> Figure:
    if chosen.function == "densities":
        inputs = chosen.options["inputs"]
        figure, panels = style.blank(chosen.height, len(inputs), min(len(inputs), 2))
        for name, ax in zip(inputs, panels, strict=True):
            style.fewer_ticks(curves.density_panel(lookup, name, chosen.options["case"], style.prepared(ax), 28))
    elif chosen.function == "calibration":
        quantities = chosen.options["panels"]
        figure, panels = style.blank(chosen.height, len(quantities), columns=2, width=chosen.width)
        for quantity, ax in zip(quantities, panels, strict=True):
            calibration.panel(quantity, style.prepared(ax))
    else:
        figure, (ax,) = style.blank(chosen.height, width=chosen.width)
        modules = (answer, bars, curves, interactions, species, pictures)
        (module,) = (each for each in modules if hasattr(each, chosen.function))
        function = getattr(module, chosen.function)
        function(lookup, *chosen.names, ax=ax, **chosen.options)
    return figure


def draw(lookup: Lookup, chosen: FigureSpec, folder: Path) -> None:
    stopping.check()
    with style.own_settings():
        style.save(_made(lookup, chosen), folder / chosen.stem)


def svg(lookup: Lookup, chosen: FigureSpec) -> bytes:
    stopping.check()
    with style.own_settings():
        return style.as_svg(_made(lookup, chosen))


def draw_unclaimed(lookup: Lookup, figures: Iterable[FigureSpec], folder: Path) -> None:
    """For processes side by side: whichever creates a figure's PNG file draws it."""
    for each in figures:
        folder.mkdir(exist_ok=True)
        try:
            (folder / f"{each.stem}.png").touch(exist_ok=False)
        except FileExistsError:
            continue
        draw(lookup, each, folder)

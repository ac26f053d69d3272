"""One look for all figures, set on each artist so that matplotlib's settings stay as they are.

The colours are Okabe and Ito's. Lines, marks or hatching always differ too, for print in grey.
"""

import io
import math
import re
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence, Sized
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import ticker, transforms
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import TightLayoutEngine
from numpy.typing import ArrayLike

from fugunc.errors import InputError
from fugunc.messages import words
from fugunc.report.figures.sizes import WIDTH
from fugunc.report.lookup import Lookup

BLUE, SKY, VERMILION, GREEN, ORANGE, PURPLE = "#0072B2", "#56B4E9", "#D55E00", "#009E73", "#E69F00", "#CC79A7"
INK, GREY, PALE = "#1a1a1a", "#666666", "#e3e3e3"
SERIES = [(BLUE, "-"), (VERMILION, "--"), (GREEN, "-."), (INK, ":"), (PURPLE, (0, (6, 2, 1, 2, 1, 2)))]
SMALL = 9
_ONE_AT_A_TIME = threading.RLock()  # matplotlib's settings and fonts belong to the whole process
SCREENING: dict[str, Any] = {
    "marker": "D",
    "color": INK,
    "mfc": "white",
    "ms": 5.5,
    "ls": "none",
    "zorder": 5,
}


def prepared(ax: Axes | None, height: float = 3.4) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(WIDTH, height), layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=SMALL, color=GREY)
    ax.set_axisbelow(True)
    return ax


def text(label: str, width: int = 52, lines: int = 2) -> str:
    """Wrapped, and never read as mathematics."""
    label = re.sub(r"(?<=\d) (?=g )", "\u00a0", label)  # keeps "15 g" on one line
    wrapped = textwrap.wrap(label, width, max_lines=lines, placeholder="…")
    if wrapped == ["…"] or (len(label) > width * lines):
        half = (width * lines - 2) // 2
        wrapped = textwrap.wrap(f"{label[: half - 2]}…{label[2 - half :]}", width)
    return "\n".join(wrapped).replace("$", r"\$")


def axis_label(lookup: Lookup, name: str, width: int = 52) -> str:
    return text(lookup.label_with_unit(name), width, 3)


def name_case(ax: Axes, lookup: Lookup, case: str) -> None:
    if len(lookup.cases) > 1:
        ax.set_title(text(case, 44, 1), loc="left", fontsize=10)


def scale(ax: Axes, which: str, values: ArrayLike, always_log: bool = False) -> bool:
    """Logarithmic where the values allow it and span enough. Returns whether it is."""
    finite = np.asarray(values, float)
    finite = finite[np.isfinite(finite)]
    axis = ax.xaxis if which == "x" else ax.yaxis
    logarithmic = bool(finite.size and finite.min() > 0 and (always_log or finite.max() > 8 * finite.min()))
    if logarithmic:
        (ax.set_xscale if which == "x" else ax.set_yscale)("log")
        decades = math.log10(finite.max() / finite.min())
        narrow = (
            ticker.MaxNLocator(4) if decades < 0.7 else ticker.LogLocator(subs=(1, 2, 5) if decades < 1.4 else (1, 3))
        )
        axis.set_major_locator(narrow if decades < 2.2 else ticker.LogLocator(numticks=6))
        axis.set_minor_locator(ticker.NullLocator())
    else:
        axis.set_major_locator(ticker.MaxNLocator(5))
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: _tick(value, logarithmic)))
    return logarithmic


def _tick(value: float, logarithmic: bool) -> str:
    if logarithmic and not 5e-4 < value < 5e4:
        mantissa, exponent = f"{value:.2e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return words.exact(value)


def fewer_ticks(ax: Axes) -> None:
    """For a panel of half the width."""
    low, high = ax.get_xlim()
    ticks = [tick for tick in ax.get_xticks() if low <= tick <= high]
    ax.set_xticks(ticks[:: math.ceil(len(ticks) / 4) or 1])


def percent_axis(axis: Axis) -> None:
    axis.set_major_formatter(ticker.PercentFormatter(1))


def rows_axis(ax: Axes, labels: Sequence[str], width: int = 22, lines: int = 1) -> None:
    ax.set_yticks(range(len(labels)), [text(label, width, lines) for label in labels])
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x", color=PALE)


def levels(ax: Axes, thresholds: Sequence[float], horizontal: bool = False) -> None:
    name = (
        f"Level of concern: {', '.join(map(words.exact, thresholds))}" if len(thresholds) < 4 else "Levels of concern"
    )
    for place, level in enumerate(thresholds):
        (ax.axhline if horizontal else ax.axvline)(
            level, color=VERMILION, ls="--", lw=1.1, label=None if place else name
        )


def legend(ax: Axes, columns: int = 2) -> None:
    """Below the axis label, where it can hide nothing."""
    lines = ax.get_xlabel().count("\n") + 1
    below = transforms.offset_copy(ax.transAxes, ax.get_figure(root=True), y=-20 - 13 * lines, units="points")
    ax.legend(
        loc="upper right", bbox_to_anchor=(1, 0), bbox_transform=below, ncols=columns, frameon=False,
        fontsize=SMALL, borderaxespad=0, columnspacing=1.2, handletextpad=0.5,
    )  # fmt: skip


def legend_across(ax: Axes) -> None:
    """At the foot of the whole figure, with each label once."""
    handles, labels = ax.get_legend_handles_labels()
    by_label = dict(zip(labels, handles, strict=True))
    figure = ax.get_figure(root=True)
    assert figure is not None
    figure.legend(
        by_label.values(),
        by_label.keys(),
        loc="lower center",
        ncols=3,
        frameon=False,
        fontsize=SMALL - 0.5,
        borderaxespad=0.1,
        labelspacing=0.3,
        handletextpad=0.5,
    )


def absent(what: str) -> InputError:
    return InputError(
        f"this result has no {what}",
        code="nothing-to-plot",
        remedy="see the note in its tables, or run with what it needs",
        subject=what,
    )


def require(rows: Sized, what: str) -> None:
    if not len(rows):
        raise absent(what)


@contextmanager
def own_settings() -> Iterator[None]:
    """For the files that fugunc saves: the same whatever the user's matplotlibrc says."""
    fixed = {"svg.hashsalt": "fugunc", "svg.fonttype": "none", "font.sans-serif": ["DejaVu Sans", "Verdana"]}
    defaults = {
        key: value for key, value in mpl.rcParamsDefault.items() if not key.startswith(("backend", "interactive"))
    }
    with _ONE_AT_A_TIME, mpl.rc_context(defaults | fixed), warnings.catch_warnings():  # type: ignore[arg-type]
        # The SVG keeps such text, and the browser finds a font for it.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def blank(height: float, panels: int = 1, columns: int = 1, width: float = WIDTH) -> tuple[Figure, list[Axes]]:
    figure = Figure((width, height), dpi=150)
    grid = figure.add_gridspec(math.ceil(panels / columns), columns)
    return figure, [figure.add_subplot(grid[place]) for place in range(panels)]


def warm_up() -> None:
    """Loads the fonts and the two writers, which the first figure would otherwise wait for."""
    with own_settings():
        figure, (ax,) = blank(2)
        ax.plot([0, 1], label="warm")
        legend(ax)
        for kind in ("png", "svg"):
            figure.savefig(io.BytesIO(), format=kind)


def _lay_out(figure: Figure) -> None:
    FigureCanvasAgg(figure)
    foot = max((each.get_window_extent().y1 / figure.bbox.height for each in figure.legends), default=0)
    TightLayoutEngine(pad=0.5, rect=(0, foot, 1, 1)).execute(figure)


def _svg(figure: Figure) -> bytes:
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return svg.getvalue()


def as_svg(figure: Figure) -> bytes:
    _lay_out(figure)
    return _svg(figure)


def save(figure: Figure, stem: Path) -> bytes:
    """As PNG and SVG, laid out once for both. Returns the SVG."""
    stem.parent.mkdir(exist_ok=True)
    _lay_out(figure)
    figure.savefig(f"{stem}.png", metadata={"Software": None}, pil_kwargs={"compress_level": 3})
    Path(f"{stem}.svg").write_bytes(svg := _svg(figure))
    return svg

"""The exceedance curves of all the runs, for one output of one case."""

import base64
import itertools
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from fugunc.messages.bounds import KINDS
from fugunc.messages.phrases import listed
from fugunc.messages.words import stated_percent
from fugunc.report.blocks import Block, Pictures, paragraph
from fugunc.report.comparison.runs import NamedRun
from fugunc.report.figures import style
from fugunc.report.figures.gallery import Picture
from fugunc.results.rows import ExceedanceRow

_MARKERS = "osD^vPX"


class ComparedCurves:
    """Of the leading output of one run: that which most runs have a curve for, and the earliest of equals."""

    def __init__(self, runs: Sequence[NamedRun]) -> None:
        self.runs = runs
        judged = [run for run in runs if run.lookup.governing] or runs
        self.lead = max(judged, key=lambda lead: sum(not self._hindrance(run, lead) for run in runs))
        self.output = _leading(self.lead)[1]
        self.drawn = [run for run in runs if not self._hindrance(run, self.lead)]

    def _case(self, run: NamedRun, lead: NamedRun) -> str:
        if len(run.lookup.cases) == len(lead.lookup.cases) == 1:
            return run.lookup.cases[0]
        return _leading(lead)[0]

    def _hindrance(self, run: NamedRun, lead: NamedRun) -> str:
        """Why the run has no curve, if it has none."""
        lookup, case, output = run.lookup, self._case(run, lead), _leading(lead)[1]
        if case not in lookup.cases:
            return f"it has no case {case}"
        if output not in lookup.outputs(case):
            return f"it did not calculate the {lead.lookup.name(output)}"
        if lookup.unit(output) != lead.lookup.unit(output):
            return "its output is in another unit"
        if case not in lookup.tree["details"].variables["case"].values:
            return f"it kept no curves for {case}"
        return ""

    def block(self, folder: Path) -> Block:
        if not self.drawn:
            return paragraph(" ".join(self._left_out()))
        with style.own_settings():
            figure, (ax,) = style.blank(2.9 + 0.2 * len(self.drawn))
            self._draw(style.prepared(ax))
            svg = style.save(figure, folder / "comparison")
        source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
        return Pictures([Picture(source, self._caption(), folder / "comparison.png")])

    def _allowed_chance(self) -> float | None:
        """Where all the runs have one goal, and it is on the chance that the curves show."""
        goals = {(run.lookup.about.goal.share, run.lookup.about.goal.needed) for run in self.drawn}
        share, needed = next(iter(goals))
        return 1 - needed if len(goals) == 1 and share is None and self._levels() else None

    def _levels(self) -> list[float]:
        levels: set[float] = set()
        for run in self.drawn:
            levels.update(run.lookup.thresholds(self._case(run, self.lead), self.output))
        return sorted(levels)

    def _draw(self, ax: Axes) -> None:
        everything = self._levels()
        looks = zip(self.drawn, itertools.cycle(style.SERIES), itertools.cycle(_MARKERS))
        for run, (colour, dashes), marker in looks:
            case = self._case(run, self.lead)
            kept = run.lookup.details(case)["quantiles"].sel(output=self.output, limit="estimate")
            values, chances = kept.values, 1 - kept["share"].values
            ax.plot(values, chances, color=colour, ls=dashes, lw=1.6)
            rows = run.lookup.rows(ExceedanceRow, case, output=self.output)
            levels, reached = [row.threshold for row in rows], [row.probability for row in rows]
            ax.plot(levels, reached, marker, color=colour, ms=5, clip_on=False, zorder=4)
            ax.plot([], [], color=colour, ls=dashes, marker=marker, ms=5, label=style.text(f" {run.name}", 48))
            everything += list(values[np.isfinite(values)])
        for place, level in enumerate(self._levels()):
            ax.axvline(level, color=style.GREY, lw=1.1, label=None if place else " Level of concern")
        if allowed := self._allowed_chance():
            label = f" The goal allows {stated_percent(allowed)}"
            ax.axhline(allowed, color=style.GREY, lw=0.9, ls=":", label=label)
        style.scale(ax, "x", everything)
        style.percent_axis(ax.yaxis)
        ax.set(ylim=(0, 1), xlabel=style.axis_label(self.lead.lookup, self.output), ylabel="Chance of reaching it")
        style.legend(ax, columns=1 if max(len(run.name) for run in self.drawn) > 22 else 2)

    def _caption(self) -> str:
        lookup = self.lead.lookup
        what = lookup.name(self.output) + lookup.for_case(_leading(self.lead)[0])
        sentences = [
            f"The chance that the {what} reaches each value, in each run. A curve further left means lower values."
        ]
        if self._levels():
            sentences.append("Each mark is a run's chance of reaching its level of concern, the upright line.")
        if self._allowed_chance():
            sentences.append("The goal asks for a mark on or below the dotted line.")
        for run in self.drawn:
            case = self._case(run, self.lead)
            if bound := run.lookup.bound(case, self.output):
                sentences.append(f"The curve of “{run.name}” rests on a limit, and is {KINDS[bound]}.")
            if run.lookup.governing and _leading(run) != (case, self.output):
                other_case, other = _leading(run)
                governing = run.lookup.name(other) + run.lookup.for_case(other_case)
                sentences.append(f"The verdict of “{run.name}” is governed by the {governing}, which is not shown.")
        if on_share := [f"“{run.name}”" for run in self.drawn if run.lookup.about.goal.share is not None]:
            sentences.append(
                f"The goal of {listed(on_share)} is on a share, and is judged by a confidence, not by the curve."
            )
        return " ".join([*sentences, *self._left_out()])

    def _left_out(self) -> list[str]:
        reasons = {run.name: self._hindrance(run, self.lead) for run in self.runs}
        return [f"“{name}” has no curve here, because {reason}." for name, reason in reasons.items() if reason]


def _leading(run: NamedRun) -> tuple[str, str]:
    """The case and the output that govern."""
    if rows := run.lookup.governing:
        return rows[0].case, rows[0].output
    return run.lookup.lead_case, run.lookup.lead_output

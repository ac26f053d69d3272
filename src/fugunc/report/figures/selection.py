"""Chooses the report's figures. It names their functions, and so needs no matplotlib."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from fugunc.report import calibration, species
from fugunc.report.figures import answer_rows, captions
from fugunc.report.figures.sizes import (
    LONGEST_STEM,
    MOST_DRIVERS,
    MOST_INPUTS,
    PAGE_WIDTH,
    WIDTH,
    answer_height,
    grid_height,
    rows_height,
    species_height,
)
from fugunc.report.lookup import MOST_CASES_SHOWN, Lookup
from fugunc.report.wildlife import grid_cells
from fugunc.results.rows import InputRow, RankingRow, SensitivityRow, SeriesRow, TimeCourseRow, VariabilityRow

_MOST_PANELS = 8
_ACROSS_THE_PAGE = ("answer", "results", "drivers", "calibration")


@dataclass(frozen=True)
class FigureSpec:
    section: str
    stem: str  # of its files
    caption: str
    function: str  # of drawing.py
    names: tuple[str, ...]
    height: float
    options: dict[str, Any]
    width: float = WIDTH


class Selection:
    def __init__(self, lookup: Lookup) -> None:
        self.lookup = lookup
        self.figures: list[FigureSpec] = []
        if len(lookup.cases) > 1:
            self._overview()
        for case in lookup.featured:
            # The first case gets more figures than those after it.
            outputs = lookup.of_concern(case, 4 if case == lookup.featured[0] else 1)
            self._distributions(case, [output for output in outputs if self._varies(case, output)])
            self._sensitivity(case, outputs)
            self._refinements(case, outputs[0])
        self._species()
        self._convergence()
        # These come last, so that the files of the others keep the numbers that they have always had.
        self._answer()
        self._drivers()
        self._calibration()
        self._food_chain()
        self._grid()

    def _add(
        self, section: str, name: str, caption: str, function: str, *names: str, height: float = 3.4, **options: Any
    ) -> None:
        name = "-".join([name, *names])
        if "case" in options and len(self.lookup.cases) > 1:
            name = f"{name}-{options['case']}"
        stem = re.sub(r"[^a-z0-9_]+", "-", name.lower())[:LONGEST_STEM].strip("-")
        numbered = f"{len(self.figures) + 1:02}-{stem}"
        width = PAGE_WIDTH if section in _ACROSS_THE_PAGE else WIDTH
        self.figures.append(FigureSpec(section, numbered, caption, function, names, height, options, width))

    def _varies(self, case: str, output: str) -> bool:
        return not np.isnan(self.lookup.summary(case, output).screening_percentile)

    def _answer(self) -> None:
        shown = answer_rows.of(self.lookup)
        caption = captions.answer(self.lookup, shown)
        self._add("answer", "answer", caption, "answer", height=answer_height(len(shown.rows)))

    def _drivers(self) -> None:
        case, output = self.lookup.lead_case, self.lookup.lead_output
        if found := self.lookup.drivers(case, output):
            caption = captions.drivers(self.lookup, case, output)
            height = 0.75 + 0.2 * min(len(found), MOST_DRIVERS)
            self._add("drivers", "drivers", caption, "drivers", output, case=case, height=height)

    def _calibration(self) -> None:
        if panels := calibration.panels(self.lookup):
            caption = calibration.caption(self.lookup)
            height = 1.2 * ((len(panels) + 1) // 2)
            self._add("calibration", "calibration", caption, "calibration", panels=panels, height=height)

    def _food_chain(self) -> None:
        case = self.lookup.lead_case
        if levels := len(self.lookup.food_chain(case)):
            caption = captions.food_chain(self.lookup, case)
            self._add("results", "food-chain", caption, "food_chain", case=case, height=0.85 + 0.17 * levels)

    def _grid(self) -> None:
        case = self.lookup.lead_case
        if self.lookup.has_grid(case):
            panels = grid_cells.panels(self.lookup, case)
            height = grid_height(len(panels), sum(len(panel.rows) for panel in panels))
            self._add("results", "grid", captions.grid(self.lookup, case, panels), "grid", case=case, height=height)

    def _overview(self) -> None:
        lookup, output = self.lookup, self.lookup.lead_output
        cases = [row.case for row in lookup.leading(output)]
        height = rows_height(len(cases), 0.2)
        self._add("overview", "intervals", captions.intervals(lookup, output), "intervals", output, height=height)
        if any(lookup.indices(case, output, "log10") for case in cases):
            caption = captions.heat_map(lookup, output)
            self._add("overview", "heat-map", caption, "heat_map", output, height=max(height, 3))
        if ranked := sum(not np.isnan(row.rank) for row in lookup.across(RankingRow)):
            height = rows_height(min(ranked, MOST_CASES_SHOWN), 0.2)
            self._add("ranking", "ranks", captions.ranks(lookup), "ranks", height=height)

    def _distributions(self, case: str, outputs: list[str]) -> None:
        lookup = self.lookup
        quotients = [name for name in lookup.by_concern(case) if not lookup.unit(name)][:MOST_CASES_SHOWN]
        if len(quotients) > 2 and not lookup.has_grid(case):
            height = rows_height(len(quotients), 0.34)
            self._add("refined", "outputs", captions.outputs(lookup, case), "outputs", case=case, height=height)
        for output in outputs[:1] if case == lookup.lead_case else []:
            self._add("refined", "density", captions.density(lookup, case, output), "density", output, case=case)
        for output in outputs:
            caption = captions.exceedance(lookup, case, output)
            # A grid takes the curve's room in the body.
            if (case, output) == (lookup.lead_case, lookup.lead_output) and not lookup.has_grid(case):
                self._add("results", "exceedance", caption, "exceedance", output, case=case, height=2.7)
            else:
                self._add("exceedance", "exceedance", caption, "exceedance", output, case=case)
        inputs = lookup.rows(InputRow, case)
        varying = [row.input for row in inputs if row.p95 > row.p5 * (1 + 1e-9 * np.sign(row.p5))]
        if varying and case == lookup.lead_case:
            shown = varying[:_MOST_PANELS]
            caption = captions.densities(lookup, case, len(shown), len(varying))
            height = 1.35 * ((len(shown) + 1) // 2) + 0.2
            self._add("inputs", "input-densities", caption, "densities", inputs=shown, case=case, height=height)

    def _sensitivity(self, case: str, outputs: list[str]) -> None:
        self._indices_on_log_scale(case, outputs)
        self._indices_on_other_scales(case, outputs[0])
        self._interactions(case, outputs[0])
        self._scatter_plots(case, outputs[0])

    def _sobol_height(self, case: str) -> float:
        factors = {row.input for row in self.lookup.rows(SensitivityRow, case)}
        return rows_height(min(len(factors), MOST_INPUTS), 0.36) + 0.2

    def _indices_on_log_scale(self, case: str, outputs: list[str]) -> None:
        lookup = self.lookup
        for output, *alike in lookup.alike_on_log_scale(case, lookup.by_concern(case)):
            if output not in outputs:
                continue
            caption = captions.sobol(lookup, case, output, "log10", multiples=len(alike))
            self._add(
                "sensitivity", "sobol-log10", caption, "sobol", output, case=case, height=self._sobol_height(case)
            )
            if effects := len(lookup.effects(case, output)):
                caption = captions.shapley(lookup, case, output)
                height = rows_height(min(effects, MOST_INPUTS), 0.32)
                self._add("sensitivity", "shapley", caption, "shapley", output, case=case, height=height)

    def _scales(self, case: str, output: str) -> dict[str, dict[str, Any]]:
        """For each scale, what picks out its rows."""
        scales: dict[str, dict[str, Any]] = {"log10": {}, "linear": {}}
        if level := self.lookup.open_level(case, output):
            scales["exceedance"] = {"threshold": level.threshold}
        return scales

    def _indices_on_other_scales(self, case: str, output: str) -> None:
        for scale, level in self._scales(case, output).items():
            if scale != "log10" and self.lookup.indices(case, output, scale, **level):
                caption = captions.sobol(self.lookup, case, output, scale)
                options = {"scale": scale, "case": case, "height": self._sobol_height(case), **level}
                self._add("sensitivity", f"sobol-{scale}", caption, "sobol", output, **options)

    def _interactions(self, case: str, output: str) -> None:
        for scale, level in self._scales(case, output).items():
            if self.lookup.interactions(case, output, scale, **level):
                caption = captions.interactions(self.lookup, case, output, scale)
                options = {"scale": scale, "case": case, **level}
                self._add("sensitivity", f"interactions-{scale}", caption, "interactions", output, **options)

    def _scatter_plots(self, case: str, output: str) -> None:
        lookup = self.lookup
        drivers = []
        for driver in lookup.drivers(case, output):
            if driver.share > 0.05:
                drivers += driver.input.split("+")
        most = 3 if case == lookup.lead_case else 1
        for name in drivers[:most]:
            caption = captions.scatter(lookup, case, name, output)
            self._add("sensitivity", "scatter", caption, "scatter", name, output, case=case)

    def _refinements(self, case: str, output: str) -> None:
        lookup = self.lookup
        present = set(lookup.outputs(case))
        if self._varies(case, output) and (row := lookup.row(VariabilityRow, case, output=output)):
            self._add("variability", "nested", captions.nested(lookup, row), "nested", output, case=case)
        from_series = list(dict.fromkeys(row.input for row in lookup.rows(SeriesRow, case)))
        for each in from_series[: _MOST_PANELS if case == lookup.lead_case else 1]:
            self._add("years", "years", captions.years(lookup, case, each), "years", each, case=case, height=2.8)
        if lookup.species_affected(case):
            caption = captions.joint_probability(lookup, case)
            self._add("variability", "joint-probability", caption, "joint_probability", case=case)
        if shares := len(present.intersection(lookup.about.shares.values())):
            height = rows_height(shares) + 0.3
            self._add("fate", "shares", captions.shares(lookup, case), "shares", case=case, height=height)
        for compartment in dict.fromkeys(row.compartment for row in lookup.rows(TimeCourseRow, case)):
            caption = captions.time_course(lookup, case, compartment)
            self._add("fate", "time-course", caption, "time_course", compartment, case=case)

    def _species(self) -> None:
        for fit in species.shown_fits(self.lookup):
            row = fit.row
            caption = captions.species(self.lookup, row.case, row.input)
            height = species_height(species.stored(self.lookup, row))
            self._add(fit.section, "species", caption, "species_sensitivity", row.input, case=row.case, height=height)

    def _convergence(self) -> None:
        """Of the closest call, where the draws matter most."""
        lookup = self.lookup
        levels = [lookup.open_level(case, lookup.by_concern(case)[0]) for case in lookup.featured]
        moving = [row for row in levels if row and self._varies(row.case, row.output)]
        for row in sorted(moving, key=lambda row: abs(row.probability - 0.5))[:1]:
            caption = captions.convergence(lookup, row)
            self._add("stability", "convergence", caption, "convergence", row.output, case=row.case)

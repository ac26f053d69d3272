"""Chooses the report's figures. It names their functions, and so needs no matplotlib."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from fugunc.messages.phrases import count
from fugunc.messages.words import within
from fugunc.report import species
from fugunc.report.figures.sizes import LONGEST_STEM, MOST_INPUTS, rows_height, species_height
from fugunc.report.lookup import MOST_CASES_SHOWN, Lookup
from fugunc.results.rows import InputRow, RankingRow, SensitivityRow, SeriesRow, TimeCourseRow, VariabilityRow

_MOST_PANELS = 8


@dataclass(frozen=True)
class FigureSpec:
    section: str
    stem: str  # of its files
    caption: str
    function: str  # of drawing.py
    names: tuple[str, ...]
    height: float
    options: dict[str, Any]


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

    def _add(
        self, section: str, name: str, caption: str, function: str, *names: str, height: float = 3.4, **options: Any
    ) -> None:
        name = "-".join([name, *names])
        if "case" in options and len(self.lookup.cases) > 1:
            name, caption = f"{name}-{options['case']}", f"{options['case']}. {caption}"
        stem = re.sub(r"[^a-z0-9_]+", "-", name.lower())[:LONGEST_STEM].strip("-")
        numbered = f"{len(self.figures) + 1:02}-{stem}"
        self.figures.append(FigureSpec(section, numbered, caption, function, names, height, options))

    def _varies(self, case: str, output: str) -> bool:
        return not np.isnan(self.lookup.summary(case, output).screening_percentile)

    def _overview(self) -> None:
        lookup, output = self.lookup, self.lookup.lead_output
        cases = [row.case for row in lookup.leading(output)]
        height, name = rows_height(len(cases), 0.2), within(lookup.label(output))
        which = f"the {len(cases)} cases with the highest median" if len(cases) == MOST_CASES_SHOWN else "each case"
        self._add("overview", "intervals", f"The {name} of {which}.", "intervals", output, height=height)
        if any(lookup.indices(case, output, "log10") for case in cases):
            caption = f"What drives the {name} of {which}: 1 is all of the variance."
            self._add("overview", "heat-map", caption, "heat_map", output, height=max(height, 3))
        if ranked := sum(not np.isnan(row.rank) for row in lookup.across(RankingRow)):
            height = rows_height(min(ranked, MOST_CASES_SHOWN), 0.2)
            caption = "The hazard rank of the highest cases, and its spread over the draws."
            self._add("ranking", "ranks", caption, "ranks", height=height)

    def _distributions(self, case: str, outputs: list[str]) -> None:
        lookup = self.lookup
        quotients = [name for name in lookup.by_concern(case) if not lookup.unit(name)][:MOST_CASES_SHOWN]
        if len(quotients) > 2:
            caption, height = "Screening values and refined ranges.", rows_height(len(quotients), 0.34)
            self._add("refined", "outputs", caption, "outputs", case=case, height=height)
        for output in outputs[:1] if case == lookup.featured[0] else []:
            caption = f"The density of the {within(lookup.label(output))}, with its highest-density interval."
            self._add("refined", "density", caption, "density", output, case=case)
        for output in outputs:
            caption = f"The chance that the {within(lookup.label(output))} reaches each value."
            self._add("exceedance", "exceedance", caption, "exceedance", output, case=case)
        inputs = lookup.rows(InputRow, case)
        varying = [row.input for row in inputs if row.p95 > row.p5 * (1 + 1e-9 * np.sign(row.p5))][:_MOST_PANELS]
        if varying and case == lookup.featured[0]:
            caption = "Densities of the inputs. Shaded: the 90% highest-density interval. Dotted: the screening value."
            height = 1.35 * ((len(varying) + 1) // 2) + 0.2
            self._add("inputs", "input-densities", caption, "densities", inputs=varying, case=case, height=height)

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
            name = within(lookup.label(output))
            caption = f"Sobol indices of the {name}, on log10."
            if alike:
                caption += f" They hold for its constant multiples too: {count(len(alike), 'other output')}."
            self._add(
                "sensitivity", "sobol-log10", caption, "sobol", output, case=case, height=self._sobol_height(case)
            )
            if effects := len(lookup.effects(case, output)):
                caption = f"Shapley effects on the {name}, which share the variance out among correlated inputs."
                height = rows_height(min(effects, MOST_INPUTS), 0.32)
                self._add("sensitivity", "shapley", caption, "shapley", output, case=case, height=height)

    def _scales(self, case: str, output: str) -> dict[str, tuple[str, dict[str, Any]]]:
        """For each scale, what it is in words, and what picks out its rows."""
        name = within(self.lookup.label(output))
        scales: dict[str, tuple[str, dict[str, Any]]] = {
            "log10": (f"the {name}, on log10", {}),
            "linear": (f"the {name} itself, which its highest draws dominate", {}),
        }
        if level := self.lookup.open_level(case, output):
            scales["exceedance"] = (f"whether the {name} reaches its level", {"threshold": level.threshold})
        return scales

    def _indices_on_other_scales(self, case: str, output: str) -> None:
        for scale, (what, level) in self._scales(case, output).items():
            if scale != "log10" and self.lookup.indices(case, output, scale, **level):
                options = {"scale": scale, "case": case, "height": self._sobol_height(case), **level}
                self._add("sensitivity", f"sobol-{scale}", f"Sobol indices of {what}.", "sobol", output, **options)

    def _interactions(self, case: str, output: str) -> None:
        for scale, (what, level) in self._scales(case, output).items():
            if self.lookup.interactions(case, output, scale, **level):
                caption = (
                    f"Second-order Sobol indices of {what}. Each is the share of the variance that two inputs cause "
                    "only together. One in brackets cannot be told from 0."
                )
                options = {"scale": scale, "case": case, **level}
                self._add("sensitivity", f"interactions-{scale}", caption, "interactions", output, **options)

    def _scatter_plots(self, case: str, output: str) -> None:
        lookup = self.lookup
        drivers = []
        for driver in lookup.drivers(case, output):
            if driver.share > 0.05:
                drivers += driver.input.split("+")
        most = 3 if case == lookup.featured[0] else 1
        for name in drivers[:most]:
            caption = (
                f"The {within(lookup.label(output))} against {within(lookup.label(name))}, for a sample of the draws."
            )
            self._add("sensitivity", "scatter", caption, "scatter", name, output, case=case)

    def _refinements(self, case: str, output: str) -> None:
        lookup, name = self.lookup, within(self.lookup.label(output))
        present = set(lookup.outputs(case))
        if self._varies(case, output) and (row := lookup.row(VariabilityRow, case, output=output)):
            caption = f"The share of {row.share_of} where the {name} reaches each value. Studies narrow the band."
            self._add("variability", "nested", caption, "nested", output, case=case)
        from_series = list(dict.fromkeys(row.input for row in lookup.rows(SeriesRow, case)))
        for each in from_series[: _MOST_PANELS if case == lookup.featured[0] else 1]:
            self._add("years", "years", f"The {lookup.name(each)}, year by year.", "years", each, case=case, height=2.8)
        if lookup.species_affected(case):
            caption = "The joint probability curve of exposure and species sensitivity."
            self._add("variability", "joint-probability", caption, "joint_probability", case=case)
        if shares := len(present.intersection(lookup.about.shares.values())):
            height = rows_height(shares) + 0.3
            self._add("fate", "shares", "Where the chemical is.", "shares", case=case, height=height)
        for compartment in dict.fromkeys(row.compartment for row in lookup.rows(TimeCourseRow, case)):
            caption = f"The concentration in {compartment} over time. Peaks between the points shown are in the tables."
            self._add("fate", "time-course", caption, "time_course", compartment, case=case)

    def _species(self) -> None:
        for fit in species.shown_fits(self.lookup):
            row = fit.row
            caption = f"The species sensitivity distribution of the {self.lookup.name(row.input)}, with its HC5."
            height = species_height(species.stored(self.lookup, row))
            self._add(fit.section, "species", caption, "species_sensitivity", row.input, case=row.case, height=height)

    def _convergence(self) -> None:
        """Of the closest call, where the draws matter most."""
        lookup = self.lookup
        levels = [lookup.open_level(case, lookup.by_concern(case)[0]) for case in lookup.featured]
        moving = [row for row in levels if row and self._varies(row.case, row.output)]
        for row in sorted(moving, key=lambda row: abs(row.probability - 0.5))[:1]:
            caption = "How the chance of exceeding settled as draws were added."
            self._add("stability", "convergence", caption, "convergence", row.output, case=row.case)

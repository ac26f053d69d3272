"""Chooses the report's figures, and saves them."""

import base64
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fugunc.analysis.tally import SPECIES_AFFECTED
from fugunc.report import bar_figures, curve_figures, style
from fugunc.report.reading import MOST_CASES_SHOWN, Reading
from fugunc.report.words import count, within

_MOST_PANELS = 8


@dataclass(frozen=True)
class Picture:
    source: str  # a data address, so that the report is one file
    caption: str


class Gallery:
    def __init__(self, reading: Reading, folder: Path) -> None:
        self.reading, self.folder = reading, folder
        self.sections: dict[str, list[Picture]] = defaultdict(list)
        self._count = 0
        with style.own_settings():
            if len(reading.cases) > 1:
                self._overview()
            for case in reading.featured:
                # The first case gets more figures than those after it.
                outputs = reading.of_concern(case, 4 if case == reading.featured[0] else 1)
                self._distributions(case, [output for output in outputs if self._varies(case, output)])
                self._sensitivity(case, outputs)
                self._refinements(case, outputs[0])
            self._convergence()

    def _add(
        self,
        section: str,
        name: str,
        caption: str,
        draw: Callable[..., Any],
        *names: str,
        height: float = 3.4,
        **options: Any,
    ) -> None:
        figure, (ax,) = style.blank(height)
        draw(self.reading, *names, ax=ax, **options)
        self._save(section, "-".join([name, *names]), caption, figure, options.get("case"))

    def _save(self, section: str, name: str, caption: str, figure: Figure, case: str | None) -> None:
        self._count += 1
        if case and len(self.reading.cases) > 1:
            name, caption = f"{name}-{case}", f"{case}. {caption}"
        stem = re.sub(r"[^a-z0-9_]+", "-", name.lower())[:90].strip("-")
        svg = style.save(figure, self.folder / f"{self._count:02}-{stem}")
        self.sections[section].append(Picture(f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}", caption))

    def _varies(self, case: str, output: str) -> bool:
        return not np.isnan(self.reading.row("summary", case, output=output).screening_percentile)

    def _overview(self) -> None:
        reading, output = self.reading, self.reading.lead_output
        cases = reading.leading_cases(output)
        height, name = style.rows_height(len(cases), 0.2), within(reading.label(output))
        which = f"the {len(cases)} cases with the highest median" if len(cases) == MOST_CASES_SHOWN else "each case"
        self._add("overview", "intervals", f"The {name} of {which}.", bar_figures.intervals, output, height=height)
        if reading.table("sensitivity", cases, output=output, scale="log10")["st"].notna().any():
            caption = f"What drives the {name} of {which}: 1 is all of the variance."
            self._add("overview", "heat-map", caption, bar_figures.heat_map, output, height=max(height, 3))
        if ranked := int(reading.table("ranking")["rank"].notna().sum()):
            height = style.rows_height(min(ranked, MOST_CASES_SHOWN), 0.2)
            caption = "The hazard rank of the highest cases, and its spread over the draws."
            self._add("ranking", "ranks", caption, bar_figures.ranks, height=height)

    def _distributions(self, case: str, outputs: list[str]) -> None:
        reading = self.reading
        quotients = [name for name in reading.by_concern(case) if not reading.unit(name)][:MOST_CASES_SHOWN]
        if len(quotients) > 2:
            caption, height = "Screening values and refined ranges.", style.rows_height(len(quotients), 0.34)
            self._add("refined", "outputs", caption, bar_figures.outputs, case=case, height=height)
        for output in outputs[: case == reading.featured[0]]:
            caption = f"The density of the {within(reading.label(output))}, with its highest-density interval."
            self._add("refined", "density", caption, curve_figures.density, output, case=case)
        for output in outputs:
            caption = f"The chance that the {within(reading.label(output))} reaches each value."
            self._add("exceedance", "exceedance", caption, curve_figures.exceedance, output, case=case)
        inputs = reading.table("input_summary", case)
        varying = list(inputs[inputs["p95"] > inputs["p5"] * (1 + 1e-9 * np.sign(inputs["p5"]))]["input"])[
            :_MOST_PANELS
        ]
        if varying and case == reading.featured[0]:
            figure, panels = style.blank(1.35 * ((len(varying) + 1) // 2) + 0.2, len(varying), min(len(varying), 2))
            for name, ax in zip(varying, panels, strict=True):
                curve_figures.density_panel(reading, name, case, style.prepared(ax), 28)
                style.fewer_ticks(ax)
            caption = "Densities of the inputs. Shaded: the 90% highest-density interval. Dotted: the screening value."
            self._save("inputs", "input-densities", caption, figure, case)

    def _sensitivity(self, case: str, outputs: list[str]) -> None:
        reading, lead = self.reading, outputs[0]
        factors = min(reading.table("sensitivity", case)["input"].nunique(), bar_figures.MOST_INPUTS)
        look: dict[str, Any] = {"case": case, "height": style.rows_height(factors, 0.36) + 0.2}
        for output, *alike in reading.alike_on_log_scale(case, reading.by_concern(case)):
            if output not in outputs:
                continue
            shared = f" They hold for its constant multiples too: {count(len(alike), 'other output')}." * bool(alike)
            name = within(reading.label(output))
            caption = f"Sobol indices of the {name}, on log10.{shared}"
            self._add("sensitivity", "sobol-log10", caption, bar_figures.sobol, output, **look)
            if effects := int(reading.table("shapley", case, output=output)["effect"].notna().sum()):
                caption = f"Shapley effects on the {name}, which share the variance out among correlated inputs."
                height = style.rows_height(min(effects, bar_figures.MOST_INPUTS), 0.32)
                self._add("sensitivity", "shapley", caption, bar_figures.shapley, output, case=case, height=height)
        level, name = reading.open_level(case, lead), within(reading.label(lead))
        others: dict[str, tuple[dict[str, float], str]] = {
            "linear": ({}, f"Sobol indices of the {name} itself, which its highest draws dominate.")
        }
        if level:
            others["exceedance"] = (
                {"threshold": level.threshold},
                f"Sobol indices of whether the {name} reaches its level.",
            )
        for scale, (which, caption) in others.items():
            if reading.table("sensitivity", case, output=lead, scale=scale, **which)["st"].notna().any():
                self._add(
                    "sensitivity",
                    f"sobol-{scale}",
                    caption,
                    bar_figures.sobol,
                    lead,
                    scale=scale,
                    **which,
                    **look,
                )
        drivers = [part for row in reading.drivers(case, lead) if row.share > 0.05 for part in row.input.split("+")]
        for driver in drivers[: 3 if case == reading.featured[0] else 1]:
            caption = f"The {name} against {within(reading.label(driver))}, for a sample of the draws."
            self._add("sensitivity", "scatter", caption, curve_figures.scatter, driver, lead, case=case)

    def _refinements(self, case: str, output: str) -> None:
        reading, name = self.reading, within(self.reading.label(output))
        present = set(reading.table("summary", case)["output"])
        if self._varies(case, output) and (row := reading.row("variability", case, output=output)):
            caption = f"The share of {row.share_of} where the {name} reaches each value. Studies narrow the band."
            self._add("variability", "nested", caption, curve_figures.nested, output, case=case)
        if SPECIES_AFFECTED.name in present:
            caption = "The joint probability curve of exposure and species sensitivity."
            self._add("variability", "joint-probability", caption, curve_figures.joint_probability, case=case)
        if shares := len(present.intersection(reading.about["shares"].values())):
            height = style.rows_height(shares) + 0.3
            self._add("fate", "shares", "Where the chemical is.", bar_figures.shares, case=case, height=height)
        for compartment in dict.fromkeys(reading.table("time_course", case)["compartment"]):
            caption = f"The concentration in {compartment} over time. Peaks between the points shown are in the tables."
            self._add("fate", "time-course", caption, curve_figures.time_course, compartment, case=case)

    def _convergence(self) -> None:
        """Of the closest call, where the draws matter most."""
        reading = self.reading
        levels = [reading.open_level(case, reading.by_concern(case)[0]) for case in reading.featured]
        moving = [row for row in levels if row and self._varies(row.case, row.output)]
        for row in sorted(moving, key=lambda row: abs(row.probability - 0.5))[:1]:
            caption = "How the chance of exceeding settled as draws were added."
            self._add("stability", "convergence", caption, curve_figures.convergence, row.output, case=row.case)

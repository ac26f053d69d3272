"""Fits and validates everything, and gives the text of each file that holds the results."""

import re
from dataclasses import dataclass
from pathlib import Path

from evidence_fit import cropland, page, validation
from evidence_fit.fish import fit_fish, read_fish
from evidence_fit.samples import error_correlations, read_samples
from evidence_fit.spreads import all_spreads
from fugunc.scenario.entries.evidence_figures import Figures

ROOT = Path(__file__).parents[2]
FIGURES = ROOT / "src" / "fugunc" / "scenario" / "entries" / "evidence.json"
SETS = ROOT / "distributions"
PAGE = ROOT / "docs" / "evidence.md"
CHART = ROOT / "docs" / "images" / "evidence-coverage.png"


@dataclass(frozen=True)
class Rebuilt:
    texts: dict[Path, str]
    panels: dict[str, list[validation.Coverage]]


def json_text(figures: Figures) -> str:
    """With each list of numbers on one line."""
    text = figures.model_dump_json(indent=2)
    return re.sub(r"\[\s+([-+\d.e,\s]+?)\s+\]", lambda found: f"[{' '.join(found[1].split())}]", text) + "\n"


def rebuild(folder: Path) -> Rebuilt:
    samples, fish, sites = read_samples(folder), read_fish(folder), cropland.read_sites(folder)
    spreads = all_spreads(samples)
    measured_kow, literature_kow = spreads["measured", "kow"].errors, spreads["literature", "kow"].errors
    figures = Figures(spreads=list(spreads.values()), fish_bcf=fit_fish(fish, measured_kow))

    def validated(*origins: str) -> list[validation.Coverage]:
        return [validation.of_sample(sample) for sample in samples if sample.evidence in origins]

    panels = {
        "Measured and published values": validated("measured", "literature"),
        "Predicted and estimated values": validated("episuite", "from-solubility", "from-vapor-pressure"),
        "Soils": [*validated("between-soils"), *validation.of_cropland(sites)],
        "Fish BCF": [
            *validation.of_fish(fish, measured_kow, literature_kow),
            validation.of_other_species(fish, measured_kow),
        ],
    }
    tables = {
        "widths": page.widths_table(figures.spreads, samples),
        "trend": page.trend_table(figures.fish_bcf),
        "bands": page.bands_table(figures.fish_bcf),
        "coverage": page.coverage_table([found for panel in panels.values() for found in panel]),
        "sets": page.assumed_sets_table(samples, SETS),
        "correlations": page.correlations_table(error_correlations(folder)),
    }
    texts = {
        FIGURES: json_text(figures),
        SETS / "cropland.toml": cropland.set_text(sites),
        PAGE: page.with_tables(PAGE.read_text("utf-8"), tables),
    }
    return Rebuilt(texts, panels)
